//! Shielding zones that are derived from buildings or receptors. All towns here are made up.

use proptest::prelude::*;

use crate::by_hand::freight;
use crate::case::*;

const FROM_RECEPTORS: &str = "[shielding]\nbuilt_up = 'receptors'\ncondition = 'rural'";
const FROM_BUILDINGS: &str = "[shielding]\nbuilt_up = 'buildings'\ncondition = 'rural'";

/// Six houses in each of five rows, 100 ft apart. The first row is 350 ft from the track.
fn town() -> Vec<Point> {
    let row = |row: u8| {
        let north = 350.0 + 100.0 * f64::from(row);
        (0..6).map(move |house| (5_000.0 + 100.0 * f64::from(house), north))
    };
    (0..5).flat_map(row).collect()
}

/// A house 40 ft square, with the middle of its south wall at a place.
fn outline((x, y): Point) -> String {
    rectangle((x - 20.0, y), (x + 20.0, y + 40.0))
}

/// Rural in Table G-4: 3 dB from 300 ft, and 1.5 dB more every 200 ft up to 9 dB.
fn rural_loss(feet: f64) -> f64 {
    (3.0 + 1.5 * ((feet - 300.0) / 200.0).floor()).min(9.0)
}

/// The level at each house of the town, if those from some distance on are shielded.
fn town_levels(shielded_from_ft: f64) -> Vec<f64> {
    let level = |(_, feet): Point| {
        if feet >= shielded_from_ft {
            freight(feet) - rural_loss(feet)
        } else {
            freight(feet)
        }
    };
    town().into_iter().map(level).collect()
}

/// How many rings each zone has.
fn ring_counts(run: &Run) -> Vec<usize> {
    let zones = run.shapes("shielding", "1 = 1");
    let rings = |zone: &gdal::vector::Geometry| {
        assert!(zone.is_valid() && zone.geometry_count() == 1);
        zone.get_geometry(0).geometry_count()
    };
    zones.iter().map(rings).collect()
}

fn has_zones(run: &Run) -> bool {
    run.number("SELECT count(*) FROM gpkg_contents WHERE table_name = 'shielding'") > 0.0
}

fn notes(run: &Run) -> String {
    run.record["notes"].to_string()
}

#[test]
fn a_town_is_shielded_behind_its_first_row_and_a_farm_is_not() {
    let farm = [(12_000.0, 450.0), (12_050.0, 550.0), (11_950.0, 650.0)];
    let case = Case::straight(&[town(), farm.to_vec()].concat());
    let run = case.more(FROM_RECEPTORS).run();

    let mut expected = town_levels(450.0);
    expected.extend(farm.map(|(_, feet)| freight(feet)));
    all_near(&run.levels(), &expected, 0.02);
    assert_eq!(ring_counts(&run), [1]);
    assert_eq!(run.warnings, "");
    mentions(&notes(&run), &["derived 1 zone", "33 buildings"]);
}

#[test]
fn each_setting_moves_the_zone() {
    let run = |setting| {
        let case = Case::straight(&town());
        let run = case.more(FROM_RECEPTORS).more(setting).run();
        (run.levels(), has_zones(&run))
    };

    all_near(&run("first_row_ft = 0").0, &town_levels(0.0), 0.02);
    all_near(&run("first_row_ft = 150").0, &town_levels(550.0), 0.02);
    // There are 24 houses behind the first row.
    assert!(run("min_buildings = 24").1);
    assert!(!run("min_buildings = 25").1);
    assert!(!run("gap_ft = 90").1);
}

#[test]
fn a_vacant_block_is_no_hole_and_a_large_park_is() {
    let rings_with_vacant = |side_ft: f64| {
        let places = (0..18 * 18).map(|i| (f64::from(i % 18) * 100.0, f64::from(i / 18) * 100.0));
        let is_vacant = |feet: f64| feet > 300.0 && feet < 300.0 + side_ft;
        let homes: Vec<Point> = places
            .filter(|&(x, y)| !(is_vacant(x) && is_vacant(y)))
            .map(|(x, y)| (5_000.0 + x, 350.0 + y))
            .collect();
        ring_counts(&Case::straight(&homes).more(FROM_RECEPTORS).run())
    };
    assert_eq!(rings_with_vacant(600.0), [1]);
    assert_eq!(rings_with_vacant(1_100.0), [2]);
}

#[test]
fn a_line_without_trains_does_not_turn_the_town_around() {
    let main_line: &[Point] = &[(0.0, 0.0), (4.0 * MILE, 0.0)];
    let case = Case::network(&[("A", main_line)], &town());
    let disused = line(&[(0.0, 600.0), (4.0 * MILE, 600.0)]);
    case.file(
        "track.csv",
        format!("{}B,{disused}\n", case.read("track.csv")),
    );
    all_near(
        &case.more(FROM_RECEPTORS).run().levels(),
        &town_levels(450.0),
        0.02,
    );
}

#[test]
fn the_buildings_section_gives_the_outlines_and_its_heights_are_not_read() {
    let case = Case::straight(&town());
    let rows = town().into_iter().map(|at| format!("tall,{}", outline(at)));
    let run = case
        .section("buildings", "height_ft,wkt", rows)
        .more(FROM_BUILDINGS)
        .run();

    all_near(&run.levels(), &town_levels(450.0), 0.02);
    assert_eq!(run.warnings, "");
    mentions(&run.record["inputs"].to_string(), &["buildings.csv"]);
}

/// The town as outlines with OpenStreetMap's tags. Only the last house is a home.
fn town_of(building_and_amenity: &str) -> Case {
    let mut places = town();
    let home = places.pop().unwrap();
    let others = places
        .into_iter()
        .map(|at| format!("{building_and_amenity},{}", outline(at)));
    let rows = others.chain([format!("house,,{}", outline(home))]);

    let case = Case::straight(&[]);
    case.table("homes.csv", "building,amenity,wkt", rows).edit(
        "study.toml",
        "kind = 'residence'",
        "",
    );
    case
}

#[test]
fn sheds_are_buildings_but_not_receptors_and_car_parks_are_neither() {
    let level = |tags, shielding| town_of(tags).more(shielding).run().levels();
    all_near(
        &level("shed,", FROM_BUILDINGS),
        &[freight(750.0) - 6.0],
        0.02,
    );
    all_near(&level("shed,", FROM_RECEPTORS), &[freight(750.0)], 0.02);
    all_near(&level(",parking", FROM_BUILDINGS), &[freight(750.0)], 0.02);
}

#[test]
fn reading_the_receptors_twice_adds_no_warning_and_counts_no_building_twice() {
    let case = town_of("wigwam,");
    let bow_tie = polygon(&[
        (900.0, 300.0),
        (950.0, 350.0),
        (950.0, 300.0),
        (900.0, 350.0),
    ]);
    let more_rows = format!("house,,{bow_tie}\nshed,,{bow_tie}\nhouse,,\nshed,,\n");
    case.file("homes.csv", case.read("homes.csv") + &more_rows);

    let without_zones = case.run().warnings;
    mentions(
        &without_zones,
        &["unknown-kind", "invalid-polygon", "empty-geometry"],
    );
    let run = case.more(FROM_BUILDINGS).run();
    assert_eq!(run.warnings, without_zones);
    // The town, and the two halves of the bow tie.
    mentions(
        &notes(&run),
        &["32 buildings", "2 features with no outline"],
    );
}

#[test]
fn what_cannot_give_zones_is_refused() {
    let refuses =
        |section: &str, parts: &[&str]| Case::straight(&town()).more(section).refuses(parts);
    refuses(
        FROM_BUILDINGS,
        &["no building outlines", "[buildings]", "\"receptors\""],
    );
    refuses(
        "[shielding]\nbuilt_up = 'receptors'",
        &["condition", "missing"],
    );
    refuses("[shielding]\ngap_ft = 100", &["built_up", "missing"]);
    refuses(&format!("{FROM_RECEPTORS}\nfile = 'zones.shp'"), &["both"]);
    refuses(
        &format!("{FROM_RECEPTORS}\nmin_buildings = 2.5"),
        &["whole number"],
    );
    refuses(
        &format!("{FROM_BUILDINGS}\n[buildings]\nfile = 'homes.csv'\n{CRS}"),
        &["homes.csv", "points, where polygons are needed"],
    );

    let case = Case::straight(&town());
    case.more(FROM_BUILDINGS)
        .edit("study.toml", "homes.csv", "lost.csv");
    let errors = case.call("check study.toml").errors;
    assert_eq!(errors.matches("error: ").count(), 1, "{errors}");
}

#[test]
fn buildings_that_nothing_uses_get_a_warning() {
    let case = Case::straight(&town());
    let run = case
        .section("buildings", "wkt", town().into_iter().map(outline))
        .run();
    mentions(&run.warnings, &["ignored-setting", "built_up"]);
}

#[test]
fn the_appendix_states_the_rule() {
    let case = Case::straight(&town());
    let settings = "gap_ft = 250\nmin_buildings = 12\nfirst_row_ft = 40\n[figures]";
    let run = case.more(FROM_RECEPTORS).more(settings).run();

    let appendix = run.folder.join("appendix.pdf");
    let text = case.tool("pdftotext", &format!("{} -", appendix.display()));
    let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
    mentions(
        &text,
        &[
            "from the receptors",
            "250 ft across",
            "750 ft square",
            "40 ft more",
            "12 buildings",
        ],
    );
}

/// Houses strewn on both sides of the track.
fn strewn_houses() -> impl Strategy<Value = Vec<Point>> {
    prop::collection::vec((5_000.0..6_500.0, -600.0..900.0), 100..160)
}

proptest! {
    #![proptest_config(seeded(3))]

    #[test]
    fn the_layer_gives_the_same_results_when_it_is_fed_back(homes in strewn_houses()) {
        let derived_case = Case::straight(&homes);
        let derived = derived_case.more(FROM_RECEPTORS).run();

        let package = derived.folder.join("noise.gpkg");
        let section = format!("[shielding]\nfile = '{}'\nlayer = 'shielding'", package.display());
        let drawn_case = Case::straight(&homes);
        let drawn = drawn_case.more(&section).run();

        prop_assert!(derived.number("SELECT max(shielding_db) FROM receptors") > 0.0);
        prop_assert_eq!(drawn.levels(), derived.levels());
        prop_assert_eq!(&drawn.record["totals"], &derived.record["totals"]);
        prop_assert_eq!(drawn.warnings, derived.warnings);
    }

    #[test]
    fn neither_the_order_of_the_rows_nor_the_threads_change_a_zone(homes in strewn_houses()) {
        let zones = |homes: &[Point], threads: u8| {
            let case = Case::straight(&[(100.0, 100.0)]);
            case.section("buildings", "wkt", homes.iter().copied().map(outline))
                .more(FROM_BUILDINGS);
            let record = case.json(&format!("run study.toml --out out --threads {threads}"));
            let package = case.path(record["folder"].as_str().unwrap()).join("noise.gpkg");
            case.tool("ogr2ogr", &format!("-f GeoJSON /vsistdout/ {} shielding", package.display()))
        };

        let backwards: Vec<Point> = homes.iter().rev().copied().collect();
        prop_assert_eq!(zones(&homes, 1), zones(&backwards, 4));
    }
}

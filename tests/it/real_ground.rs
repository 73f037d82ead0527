//! ISO 9613-2 through the command: the published cases, the level at 100 ft, buildings, and all
//! that works on a summed field.

use serde_json::{Value, json};

use crate::by_hand;
use crate::case::*;

const ISO: &str = "[model]\npropagation = 'iso9613'";
/// The middle of the straight track.
const X: f64 = 2.0 * MILE;
const BANDS: [u32; 8] = [63, 125, 250, 500, 1_000, 2_000, 4_000, 8_000];

fn straight(homes: &[Point]) -> Case {
    let case = Case::straight(homes);
    case.more(ISO);
    case
}

/// A barrier in the first scenario. It must come before any other section.
fn with_wall(case: &Case, height_ft: f64, ends: &[Point]) {
    case.table(
        "wall.csv",
        "name,height_ft,wkt",
        [format!("north,{height_ft},{}", line(ends))],
    )
    .study(&format!("barriers = {{ file = 'wall.csv', {CRS} }}\n{ISO}"));
}

/// 40 ft wide and 30 ft deep, with the middle of its front wall at a place.
fn house((x, y): Point) -> String {
    rectangle((x - 20.0, y), (x + 20.0, y + 30.0))
}

fn with_buildings(case: &Case, rows: &[(f64, String)]) {
    let rows = rows
        .iter()
        .map(|(height, outline)| format!("{height},{outline}"));
    case.section("buildings", "height_ft,wkt", rows);
}

/// In the first scenario.
fn explained(case: &Case, id: &str) -> Value {
    case.json(&format!("explain study.toml --receptor {id}"))["places"][0]["scenarios"][0].clone()
}

fn ldn(case: &Case) -> f64 {
    number(&explained(case, "H0000")["ldn"])
}

#[test]
#[ignore = "needs the reference studies"]
fn every_published_case_is_met_in_every_band() {
    /// From a steady level to its Ldn.
    const ALL_DAY_DB: f64 = 6.4;
    let folder = std::env::var("RAILNOISE_REFERENCE").unwrap();
    let report = std::fs::read_to_string(format!("{folder}/reference/iso17534.json")).unwrap();
    let report: Value = serde_json::from_str(&report).unwrap();
    let cases = report["cases"].as_array().unwrap();
    assert!(cases.len() >= 14);

    for published in cases {
        let id = published["id"].as_str().unwrap();
        let case = Case::empty();
        case.tool("python3", &format!("{folder}/tools/iso_study.py {id} ."));
        // A receptor is listed only if it reaches 45 dBA, or a contour.
        case.edit("study.toml", "[contours]", "[contours]\nlevels = [35]");
        let tolerance = if id == "T18" { 0.15 } else { 0.05 };
        let expected = &published["expected"];
        near(
            case.run().levels()[0],
            number(&expected["LA_total"]) + ALL_DAY_DB,
            tolerance,
        );
        let bands = &explained(&case, "R")["sources"][0]["bands"];
        for band in 0..8 {
            near(
                number(&bands[band]["ldn"]),
                number(&expected["LA"][band]) + ALL_DAY_DB,
                tolerance,
            );
        }
    }
}

#[test]
fn at_100_ft_over_open_ground_the_level_is_the_methods() {
    near(ldn(&straight(&[(X, 100.0)])), by_hand::freight(100.0), 0.05);

    for model in [
        "method = 'stb'",
        "method = 'epa'\nbuildings = 'none'",
        "method = 'ontario'",
        "ground = 'hard'",
    ] {
        let flat = Case::straight(&[(X, 100.0)]);
        flat.more(&format!("[model]\n{model}"));
        let case = straight(&[(X, 100.0)]);
        case.more(model)
            .more("c0_db = 2\ncars = { height_ft = 1, spectrum = [0, 0, 0, 0, 0, 0, 0, 0] }");
        near(ldn(&case), ldn(&flat), 0.07);
    }
}

/// A source with 100 dB in one band, which runs all day.
fn with_tone(case: &Case, band: u32, shape: &str) {
    let headings = BANDS.map(|hz| format!("lw_{hz}")).join(",");
    let powers = BANDS
        .map(|hz| if hz == band { "100" } else { "0" })
        .join(",");
    case.file(
        "trains.csv",
        format!("sub_segment,begin,end,{TRAFFIC}\nA,0,4,0,2,98,49,8,CWR\n"),
    )
    .table(
        "sources.csv",
        &format!("kind,minutes_day,minutes_night,height_ft,{headings},wkt"),
        [format!("custom,900,540,5,{powers},{shape}")],
    )
    .study(&format!(
        "sources = {{ file = 'sources.csv', {CRS} }}\n{ISO}\nground = 'hard'"
    ));
}

#[test]
fn a_line_source_is_the_integral_of_its_points() {
    // Within 91 m of the receiver, hard ground gives 3 dB; at 63 Hz the air takes nothing.
    let case = Case::straight(&[(X, 550.0)]);
    with_tone(&case, 63, &line(&[(X - 100.0, 500.0), (X + 250.0, 500.0)]));
    let [distance, length] = [50.0 * 0.3048, 350.0 * 0.3048];
    let mean_of_inverse_square = (2f64.atan() + 5f64.atan()) / (distance * length);
    let steady = 100.0 - 26.2 - 11.0 + 3.0 + by_hand::level(mean_of_inverse_square);
    near(ldn(&case), steady + 6.41, 0.03);
}

#[test]
fn ground_polygons_and_the_weather_by_hand() {
    // 2 kHz over 1,000 ft, between two points 5 ft up: each end region is 150 ft, and q is 0.7.
    let case = Case::straight(&[(X, 1_500.0)]);
    with_tone(&case, 2_000, &point((X, 500.0)));
    let over_hard =
        100.0 + 1.2 - (20.0 * 304.8f64.log10() + 11.0) - 9.66 * 0.3048 + 3.0 + 2.1 + 6.41;
    near(ldn(&case), over_hard, 0.03);

    // Cmet is 2 (1 - 100/1000). The lawn is all of the source's region, and half of the middle.
    let lawn = rectangle((X - 50.0, 400.0), (X + 50.0, 1_000.0));
    case.more("c0_db = 2")
        .section("ground", "g,wkt", [format!("1,{lawn}")]);
    near(ldn(&case), over_hard - 1.8 - 1.5 - 1.05, 0.03);
}

#[test]
fn a_house_neither_screens_nor_echoes_itself() {
    let in_front = ldn(&straight(&[(X, 197.0)]));

    let inside = straight(&[(X + 5.0, 220.0)]);
    inside.more("reflections = 1");
    with_buildings(&inside, &[(25.0, house((X, 200.0)))]);
    let run = inside.run();
    near(run.levels()[0], in_front, 0.01);
    near(run.number("SELECT distance_ft FROM receptors"), 197.0, 0.1);
    mentions(
        &inside
            .call("explain study.toml --receptor H0000")
            .fine()
            .out,
        &["outside its loudest wall"],
    );

    // An outline from another survey, two feet off, is the same building.
    inside.table(
        "homes.csv",
        "id,wkt",
        [format!("H0000,{}", house((X + 2.0, 198.0)))],
    );
    near(ldn(&inside), in_front, 0.01);
}

#[test]
fn a_ground_factor_leaves_the_level_at_100_ft_as_it_is() {
    let case = straight(&[(X, 100.0)]);
    case.more("ground = 0.6");
    near(ldn(&case), by_hand::freight(100.0), 0.05);
}

#[test]
fn a_house_that_is_drawn_twice_does_not_echo_itself() {
    let case = straight(&[(X, 220.0)]);
    case.more("reflections = 1");
    with_buildings(
        &case,
        &[(20.0, house((X, 200.0))), (25.0, house((X, 200.0)))],
    );
    near(ldn(&case), ldn(&straight(&[(X, 197.0)])), 0.01);
    mentions(
        &case.call("check study.toml").fine().out,
        &["left out 1 building"],
    );
}

#[test]
fn what_is_inside_a_building_and_a_roof_far_above_no_terrain_are_warned_of() {
    let warnings = |case: &Case| case.call("check study.toml").fine().errors;
    let case = straight(&[(X, 220.0)]);
    with_buildings(&case, &[(20.0, house((X, -1.0)))]);
    mentions(
        &warnings(&case),
        &["inside-building", "through 1 building", "lat "],
    );

    with_tone(&case, 63, &point((X, 510.0)));
    case.section(
        "buildings",
        "roof_elevation_m,wkt",
        [format!("190,{}", house((X, 500.0)))],
    );
    mentions(
        &warnings(&case),
        &["inside-building", "sources.csv", "implausible", "623 ft"],
    );
}

#[test]
fn the_loudest_wall_need_not_be_the_front() {
    // A warehouse hides the front and the west, and the track can be seen from the east.
    let case = straight(&[(X, 215.0)]);
    let warehouse = rectangle((X - 900.0, 150.0), (X + 20.0, 190.0));
    with_buildings(
        &case,
        &[(25.0, house((X, 200.0))), (40.0, warehouse.clone())],
    );

    let at_east_wall = straight(&[(X + 23.0, 215.0)]);
    with_buildings(&at_east_wall, &[(40.0, warehouse)]);
    near(ldn(&case), ldn(&at_east_wall), 0.01);
}

#[test]
fn an_upper_floor_looks_over_a_wall() {
    let case = Case::straight(&[]);
    let rows = ["H0000,", "H0001,60"].map(|row| format!("{row},{}", point((X, 100.0))));
    case.table("homes.csv", "id,receiver_height_ft,wkt", rows);
    with_wall(&case, 16.0, &[(0.0, 70.0), (4.0 * MILE, 70.0)]);
    let losses: Vec<f64> = case
        .run()
        .column("SELECT shielding_db FROM receptors ORDER BY receptor_id");
    assert!(losses[0] > 8.0 && losses[1] < 0.5, "{losses:?}");

    let upstairs = explained(&case, "H0001")["ldn"].clone();
    case.edit(
        "study.toml",
        "kind = 'residence'",
        "kind = 'residence'\nreceiver_height_ft = 60",
    );
    assert_eq!(explained(&case, "H0000")["ldn"], upstairs);
}

#[test]
fn heights_come_from_feet_metres_storeys_or_the_default() {
    let level = |column: &str, value: &str, more: &str| {
        let case = straight(&[(X, 250.0)]);
        let block = rectangle((X - 300.0, 150.0), (X + 300.0, 190.0));
        case.section(
            "buildings",
            &format!("{column},wkt"),
            [format!("{value},{block}")],
        )
        .more(more);
        ldn(&case)
    };
    let thirty_ft = level("height_ft", "30", "");
    assert!(thirty_ft < ldn(&straight(&[(X, 250.0)])) - 8.0);
    for (column, value, more) in [
        ("height_m", "9.144", ""),
        ("roof_elevation_ft", "30", ""),
        ("storeys", "3", ""),
        ("height_ft", "-1", "default_height_ft = 30"),
        ("height", "9.144", "fields = { height_m = 'height' }"),
    ] {
        near(level(column, value, more), thirty_ft, 0.002);
    }
}

#[test]
fn a_height_without_a_unit_is_not_guessed() {
    let case = straight(&[(X, 250.0)]);
    case.section(
        "buildings",
        "height,wkt",
        [format!("9,{}", house((X, 100.0)))],
    );
    mentions(
        &case.call("check study.toml").fine().errors,
        &["assumed-value", "height_m"],
    );
}

#[test]
fn a_zone_and_real_buildings_never_both_count() {
    for (width, height) in [(600.0, 30.0), (20.0, 12.0)] {
        let level = |has_zone: bool, has_building: bool| {
            let case = straight(&[(X, 400.0)]);
            if has_zone {
                case.more("[shielding]\ndefault = 'dense suburban'");
            }
            if has_building {
                with_buildings(
                    &case,
                    &[(height, rectangle((X - width, 300.0), (X + width, 340.0)))],
                );
            }
            ldn(&case)
        };
        assert!(level(true, false) < level(false, false) - 2.0);
        near(
            level(true, true),
            level(true, false).min(level(false, true)),
            0.002,
        );
    }
}

#[test]
fn explain_adds_up_by_term_and_by_band_and_draws_the_section() {
    let case = Case::straight(&[(X, 200.0)]);
    with_wall(&case, 12.0, &[(X - 500.0, 30.0), (X + 500.0, 30.0)]);
    let scenario = explained(&case, "H0000");

    let mut total = 0.0;
    for source in scenario["sources"].as_array().unwrap() {
        let mut of_bands = 0.0;
        for band in source["bands"].as_array().unwrap() {
            let terms = [
                "sound_power",
                "distance",
                "air",
                "ground",
                "screening",
                "a_weighting",
            ];
            near(
                terms.map(|term| number(&band[term])).iter().sum(),
                number(&band["ldn"]),
                1e-6,
            );
            of_bands += by_hand::energy(number(&band["ldn"]));
        }
        near(by_hand::level(of_bands), number(&source["ldn"]), 1e-4);
        total += of_bands;
    }
    near(by_hand::level(total), number(&scenario["ldn"]), 0.1);
    assert_eq!(scenario["receiver"]["height_ft"], json!(5.0));

    let text = case
        .call("explain study.toml --receptor H0000 --plot section.svg")
        .fine()
        .out;
    mentions(
        &text,
        &["8,000 Hz", "screening by terrain, buildings and barriers"],
    );
    assert!(case.read("section.svg").contains("<svg"));
}

/// 1,500 ft of track with a crossing, a wall and some houses.
fn village(homes: &[Point]) -> Case {
    let case = Case::network(&[("A", &[(0.0, 0.0), (1_500.0, 0.0)])], homes);
    with_wall(&case, 14.0, &[(200.0, 30.0), (700.0, 30.0)]);
    with_buildings(
        &case,
        &[
            (25.0, house((900.0, 80.0))),
            (30.0, rectangle((300.0, -140.0), (600.0, -80.0))),
        ],
    );
    case
}

#[test]
fn contours_and_rasters_agree_with_the_receptors() {
    let homes = Vec::from_iter(
        (0..120).map(|i| (f64::from(i % 12) * 131.0, f64::from(i / 12) * 83.0 - 370.0)),
    );
    let case = village(&homes);
    case.more("[contours]\nraster_cell_ft = 400");
    let run = case.run();
    let levels = run.levels();
    assert_eq!(levels.len(), homes.len());
    let inside = run.holds("level = 65", &homes);
    for (level, is_inside) in levels.iter().zip(&inside) {
        assert!(
            (level - 65.0).abs() < 0.4 || (*level > 65.0) == *is_inside,
            "{level}"
        );
    }
    assert!(inside.contains(&true) && inside.contains(&false));
    assert!(run.folder.read_dir().unwrap().any(|file| {
        file.unwrap()
            .path()
            .extension()
            .is_some_and(|ending| ending == "tif")
    }));
}

#[test]
fn walls_finds_the_least_height_that_a_run_confirms() {
    let case = Case::straight(&[(X, 150.0)]);
    let ends = [(X - 1_500.0, 30.0), (X + 1_500.0, 30.0)];
    with_wall(&case, 5.0, &ends);
    let height = number(&case.json("walls study.toml")["walls"][0]["height_ft"]);
    with_wall(&case, height, &ends);
    assert!(ldn(&case) < 65.0);
    with_wall(&case, height - 1.0, &ends);
    assert!(ldn(&case) >= 65.0);
}

#[test]
fn a_quiet_zone_frees_those_that_a_run_without_the_horn_frees() {
    let homes = Vec::from_iter((1..=12).map(|i| (750.0, 70.0 * f64::from(i))));
    let case = village(&homes);
    case.section(
        "crossings",
        "crossing_id,wkt",
        [format!("100001A,{}", point((750.0, 0.0)))],
    );
    let loud = case.run();
    case.edit("study.toml", "name = 'a'", "name = 'a'\nquiet = 'all'");
    let freed = loud.total("receptors") - case.run().total("receptors");
    assert!(freed > 0.0);
    assert_eq!(
        loud.number("SELECT receptors_freed FROM quiet_crossings"),
        freed
    );
}

#[test]
fn compare_moves_the_ground_and_keeps_the_buildings() {
    let case = Case::network(&[("A", &[(0.0, 0.0), (300.0, 0.0)])], &[(150.0, 90.0)]);
    case.edit("trains.csv", FREIGHT, "2,2,50,30,5,CWR")
        .more(ISO)
        .more("ground = 0.8");
    with_buildings(&case, &[(20.0, house((150.0, 30.0)))]);
    let text = case.call("compare study.toml").fine().out;
    mentions(&text, &["ground hard", "ground soft"]);
}

#[test]
fn the_appendix_says_that_the_spectra_are_stand_ins() {
    let case = village(&[(900.0, 90.0)]);
    case.more("[figures]");
    let pdf = case.run().folder.join("appendix.pdf");
    let text = case
        .tool("pdftotext", &format!("{} -", pdf.display()))
        .replace('\n', " ");
    mentions(
        &text,
        &["stand-ins", "ISO/TR 17534-3", "2 buildings", "loudest wall"],
    );
    assert!(!text.contains("No shielding by buildings"));
}

#[test]
fn what_only_one_propagation_can_use_is_refused_by_the_other() {
    straight(&[])
        .more("[contours]\nshape = 'buffer'")
        .refuses(&["buffer", "summed"]);
    let flat = || Case::straight(&[(X, 100.0)]);
    flat()
        .section("ground", "g,wkt", [format!("1,{}", house((X, 50.0)))])
        .refuses(&["ground", "iso9613"]);
    flat()
        .edit(
            "study.toml",
            "kind = 'residence'",
            "kind = 'residence'\nreceiver_height_ft = 15",
        )
        .refuses(&["receiver_height_ft", "iso9613"]);
    let said = flat().call("explain study.toml --receptor H0000 --plot a.png");
    assert_eq!(said.code, Some(2));
    mentions(&said.errors, &["--plot", "iso9613"]);
}

#[test]
fn bad_ground_and_sound_powers_are_refused_with_their_place() {
    straight(&[(X, 100.0)])
        .section("ground", "g,wkt", [format!("70,{}", house((X, 50.0)))])
        .refuses(&["ground.csv", "row 2", "g"]);

    let case = Case::straight(&[(X, 100.0)]);
    with_tone(&case, 63, &point((X, 500.0)));
    case.edit("sources.csv", "custom", "substation")
        .refuses(&["sources.csv", "lw_63", "custom"]);
}

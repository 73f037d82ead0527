//! Where each adjustment comes from, and what is refused.

use super::*;

#[test]
fn the_rows_of_the_operations_adjust_the_level() {
    let case = homes_at(&[100.0]);
    case.more("[vibration]");
    for (cells, db) in [
        ("jointed,passenger,,,,", 5.0),
        ("aerial,passenger,,,,", -10.0),
        ("jointed,passenger,wheel flats,,,", 10.0),
        ("CWR,passenger,,ballast mat,stiff,", -10.0 + 8.0),
        ("CWR,passenger,,,,-2.5", -2.5),
        ("CWR,freight,,ballast mat,,", 0.0),
    ] {
        let headings = ",service,wheel_rail,track_treatment,suspension,vibration_db";
        trains(
            &case,
            "trains.csv",
            headings,
            &[&format!("17,1,6,49,8,{cells}")],
        );
        let run = case.run();
        all_near(&vdb(&run), &[freight_vdb(100.0) + db], 0.01);
        assert_eq!(
            run.warnings.contains("ignored-setting"),
            cells.contains("freight"),
            "{cells}"
        );
    }
}

#[test]
fn a_crossover_adds_10_db_around_itself_in_place_of_the_5_of_jointed_track() {
    let case = Case::straight(&[(MILE, 100.0), (MILE + 240.0, 70.0), (2.0 * MILE, 100.0)]);
    let crossover = format!("X,crossover,10,7,{}", point((MILE, 0.0)));
    case.edit("trains.csv", "49,8,CWR", "20,8,jointed")
        .table(
            "sources.csv",
            "name,kind,events_day,events_night,wkt",
            [crossover],
        )
        .more(&format!("sources = {{ file = 'sources.csv', {CRS} }}"))
        .more("[contours]\nshape = 'summed'\n[vibration]");
    let run = case.run();
    let level = |feet, db: f64| ground_vdb(feet, 20.0) + HOUSE_DB + db;
    all_near(
        &vdb(&run),
        &[level(100.0, 10.0), level(70.0, 5.0), level(100.0, 5.0)],
        0.01,
    );
    assert_eq!(
        in_zone(&run, &[(MILE, 200.0), (2.0 * MILE, 200.0)]),
        [true, false]
    );

    let run = case
        .edit("sources.csv", &point((MILE, 0.0)), &point((MILE, -500.0)))
        .run();
    mentions(&run.warnings, &["\"X\"", "adds no vibration"]);
}

#[test]
fn over_a_tunnel_the_distance_is_slant_and_ground_borne_noise_can_govern() {
    let case = Case::straight(&[(3.0 * MILE, 80.0), (0.5 * MILE, 100.0)]);
    let lines = [
        format!("0,1,no,{}", line(&[(0.0, 0.0), (MILE, 0.0)])),
        format!("1,4,yes,{}", line(&[(MILE, 0.0), (4.0 * MILE, 0.0)])),
    ];
    case.table("track.csv", "begin,end,tunnel,wkt", lines)
        .more("[vibration]");
    let open = ground_vdb(100.0, 50.0) + HOUSE_DB;

    // The limits are 80 VdB and 43 dBA, and the open track gives 77.5 VdB.
    for (tunnel, db, to_noise, expected) in [
        ("cut and cover", -3.0, -35.0, "none"),
        ("rock", -15.0 + 4.0, -20.0, "impact"),
    ] {
        let row = format!("17,1,6,50,8,CWR,{tunnel},60");
        trains(&case, "trains.csv", ",tunnel_type,tunnel_depth_ft", &[&row]);
        let run = case.run();
        all_near(&vdb(&run), &[open + db, open], 0.01);
        let noise: Vec<Option<f64>> = field(&run, "ground_noise_dba");
        near(noise[0].unwrap(), open + db + to_noise, 0.01);
        assert_eq!(noise[1], None);
        assert_eq!(impacts(&run), [expected, "none"]);
        assert_eq!(in_zone(&run, &[(3.0 * MILE, 80.0)]), [expected == "impact"]);
    }
}

#[test]
fn a_receptor_comes_before_its_zone_and_the_last_zone_before_the_study() {
    let case = homes_at(&[]);
    let rows = [(0.5, ",,"), (1.5, ",,"), (1.5, "sand,piles,3"), (2.5, ",,")];
    let rows = rows.iter().enumerate();
    let rows =
        rows.map(|(id, (miles, own))| format!("{id},{own},{}", point((miles * MILE, 100.0))));
    let from = |miles: f64| rectangle((miles * MILE, -MILE), (3.0 * MILE, MILE));
    let zones = [
        format!("stiff clay,,{}", from(1.0)),
        format!(",0,{}", from(2.0)),
    ];
    case.table("homes.csv", "id,GEOLOGY,foundation,floor,wkt", rows)
        .edit(
            "study.toml",
            "kind = ",
            "fields = { soil = 'GEOLOGY' }\nkind = ",
        )
        .section("vibration", "soil,floor,wkt", zones)
        .more("foundation = 'masonry'");

    let run = case.run();
    // Soil, foundation and floor.
    let added = [
        0.0 - 7.0 - 2.0,
        10.0 - 7.0 - 2.0,
        0.0 - 10.0 - 6.0,
        0.0 - 7.0 - 0.0,
    ];
    all_near(
        &vdb(&run),
        &added.map(|db| ground_vdb(100.0, 49.0) + db + 6.0),
        0.01,
    );
    let places = [0.5, 1.5, 2.5].map(|miles| (miles * MILE, 250.0));
    assert_eq!(in_zone(&run, &places), [false, true, false]);
}

#[test]
fn an_outline_is_judged_at_its_nearest_wall_unless_the_study_asks_for_its_centroid() {
    let case = homes_at(&[]);
    let house = rectangle((MILE, 60.0), (MILE + 40.0, 140.0));
    case.table("homes.csv", "id,wkt", [format!("H,{house}")])
        .more("[vibration]");
    all_near(&vdb(&case.run()), &[freight_vdb(60.0)], 0.01);
    case.edit("study.toml", "kind = ", "at = 'centroid'\nkind = ");
    all_near(&vdb(&case.run()), &[freight_vdb(100.0)], 0.01);
}

#[test]
fn a_building_keeps_its_own_place_when_its_noise_is_taken_outside_a_wall() {
    let case = Case::network(&[("A", &[(0.0, 0.0), (1_000.0, 0.0)])], &[(500.0, 100.0)]);
    let house = rectangle((480.0, 60.0), (520.0, 140.0));
    case.section("buildings", "height_ft,wkt", [format!("20,{house}")])
        .more("[contours]\nshape = 'summed'\nlevels = [75]\n[model]\npropagation = 'iso9613'")
        .more("[vibration]");
    let run = case.run();
    assert!(run.number("SELECT distance_ft FROM receptors") < 61.0);
    all_near(&vdb(&run), &[freight_vdb(100.0)], 0.01);
}

#[test]
fn bad_values_are_refused_by_their_place() {
    let with_home = |heading: &str, value: &str| {
        let case = homes_at(&[]);
        let row = format!("H,{value},{}", point((MILE, 100.0)));
        case.table("homes.csv", &format!("id,{heading},wkt"), [row])
            .more("[vibration]");
        case
    };
    with_home("soil", "loam").refuses(&["homes.csv", "row 2", "soil", "loam", "stiff clay"]);
    with_home("floor", "1.5").refuses(&["homes.csv", "row 2", "floor", "whole number"]);
    with_home("floor", "-1").refuses(&["homes.csv", "row 2", "floor"]);
    with_home("vibration_category", "4").refuses(&["homes.csv", "row 2", "theater"]);

    let with_key = |key: &str| {
        let case = homes_at(&[100.0]);
        case.more(&format!("[vibration]\n{key}"));
        case
    };
    with_key("foundation = 'straw'").refuses(&["study.toml", "straw", "wood frame"]);
    with_key("soyl = 'sand'").refuses(&["study.toml", "soyl", "soil"]);
    with_key("floor = 2.5").refuses(&["study.toml", "whole number"]);

    let case = with_key("");
    trains(
        &case,
        "trains.csv",
        ",track_treatment",
        &[&format!("{FREIGHT},springs")],
    );
    case.refuses(&["trains.csv", "row 2", "springs", "ballast mat"]);

    let zone = rectangle((0.0, 0.0), (MILE, MILE));
    homes_at(&[100.0])
        .section("vibration", "geology,wkt", [format!("sand,{zone}")])
        .refuses(&["vibration.csv", "`soil`"]);
}

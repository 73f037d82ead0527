//! Which limit holds, and whose impact it is.

use super::*;

#[test]
fn locomotives_and_cars_are_judged_apart() {
    // The locomotives give 83.6, 79.9 and 77.3 VdB, against 80; and the cars 6 dB less, against 72.
    let feet = [50.0, 76.0, 100.0];
    let case = homes_at(&feet);
    let run = case.more("[vibration]\nfreight_cars_db = -6").run();
    all_near(&vdb(&run), &feet.map(freight_vdb), 0.01);
    assert_eq!(impacts(&run), ["impact", "impact", "none"]);
    assert_eq!(field::<String>(&run, "vibration_source"), ["cars"; 3]);

    let run = case.edit("study.toml", "-6", "-12").run();
    assert_eq!(impacts(&run), ["impact", "none", "none"]);
    assert_eq!(
        field::<String>(&run, "vibration_source"),
        ["locomotives"; 3]
    );
    assert_eq!(field::<f64>(&run, "vibration_limit_vdb"), [80.0; 3]);
}

#[test]
fn the_limit_goes_by_the_category_and_by_all_the_trains_of_one_curve() {
    let case = homes_at(&[]);
    let at = point((MILE, 100.0));
    let uses = [
        "residence,",
        "school,",
        "other,1",
        "other,theater",
        "other,outdoor",
    ];
    let rows = uses
        .iter()
        .enumerate()
        .map(|(id, of)| format!("{id},{of},{at}"));
    case.table("homes.csv", "id,kind,vibration_category,wkt", rows)
        .edit("study.toml", "kind = 'residence'\n", "")
        .more("[vibration]");

    for (second_row, expected) in [
        ("9,1,6,50,8,CWR,commuter 2,diesel", [80.0, 83.0, 65.0, 80.0]),
        (
            "10,1,6,50,8,CWR,commuter 2,diesel",
            [75.0, 78.0, 65.0, 80.0],
        ),
        (
            "51,1,6,50,8,CWR,commuter 2,diesel",
            [72.0, 75.0, 65.0, 72.0],
        ),
        ("51,0,2,20,,CWR,tram,transit", [80.0, 83.0, 65.0, 80.0]),
    ] {
        let rows = ["20,1,6,50,8,CWR,commuter 1,diesel", second_row];
        trains(&case, "trains.csv", ",train,power", &rows);
        let limits: Vec<Option<f64>> = field(&case.run(), "vibration_limit_vdb");
        assert_eq!(limits[..4], expected.map(Some), "{second_row}");
        assert_eq!(limits[4], None);
    }
}

#[test]
fn double_track_counts_its_trains_once_and_another_line_beside_it_adds_its_own() {
    let along = |y| [(0.0, y), (2.0 * MILE, y)];
    let limit = |second_id, shape: &str| {
        let case = Case::network(
            &[("A", &along(0.0)), (second_id, &along(-15.0))],
            &[(MILE, 100.0)],
        );
        case.edit("trains.csv", FREIGHT, "20,1,6,50,8,CWR").edit(
            "study.toml",
            "[[receptors]]",
            &format!("{shape}\n[[receptors]]"),
        );
        let run = case.more("[vibration]").run();
        all_near(&vdb(&run), &[ground_vdb(100.0, 50.0) + HOUSE_DB], 0.01);
        run.number("SELECT vibration_limit_vdb FROM receptors")
    };
    assert_eq!(limit("A", ""), 80.0);
    assert_eq!(limit("A", "parallel = 'share'"), 80.0);
    assert_eq!(limit("B", ""), 75.0);
}

#[test]
fn a_line_that_already_vibrates_is_judged_by_section_8_1_2() {
    let freight = |trains: u32, mph: u32| format!("{trains},2,98,{mph},8,CWR,freight");
    let commuter = |mph: u32| format!("10,1,6,{mph},8,CWR,commuter");
    // At 20 ft, 40 mph gives 88.3 VdB, and 20 mph 82.3.
    let case = homes_at(&[20.0]);
    case.more("[[scenario]]\nname = 'b'\noperations = 'after.csv'\n[vibration]");

    for (before, after, expected) in [
        (
            freight(8, 40),
            vec![freight(8, 40)],
            "existing: no change over the limit",
        ),
        (
            freight(8, 40),
            vec![freight(6, 30)],
            "existing: no change over the limit",
        ),
        (
            freight(4, 40),
            vec![freight(4, 40), commuter(20)],
            "impact: under 5 trains before",
        ),
        (
            freight(8, 40),
            vec![freight(8, 40), commuter(20)],
            "existing: 5 VdB below existing",
        ),
        (
            freight(8, 40),
            vec![freight(9, 40)],
            "impact: 5 to 12 trains before",
        ),
        (
            freight(13, 40),
            vec![freight(25, 55)],
            "existing: no significant increase",
        ),
        (
            freight(13, 40),
            vec![freight(26, 40)],
            "impact: events doubled",
        ),
        (
            freight(13, 40),
            vec![freight(13, 57)],
            "impact: 3 VdB above existing",
        ),
        (
            freight(13, 5),
            vec![freight(13, 7)],
            "impact: newly over the limit",
        ),
        (
            freight(13, 40),
            vec![freight(13, 5)],
            "none: under the limit",
        ),
    ] {
        trains(&case, "trains.csv", ",train", &[&before]);
        trains(
            &case,
            "after.csv",
            ",train",
            &Vec::from_iter(after.iter().map(String::as_str)),
        );
        let found: Vec<String> = field(&case.run(), "vibration_impact || ': ' || vibration_basis");
        assert_eq!(found[1], expected, "{before} to {after:?}");
        assert!(!found[0].starts_with("impact"));
    }
}

#[test]
fn a_change_ends_where_the_baselines_rows_do() {
    let border = 2.03 * MILE;
    let case = Case::straight(&[(border - 60.0, 20.0), (border + 60.0, 20.0)]);
    let rows = ["A,0,2.03,8,2,98,40,8,CWR", "A,2.03,4,6,2,98,40,8,CWR"];
    case.table(
        "trains.csv",
        &format!("sub_segment,begin,end,{TRAFFIC}"),
        rows,
    );
    trains(&case, "after.csv", "", &["8,2,98,40,8,CWR"]);
    case.more("[[scenario]]\nname = 'b'\noperations = 'after.csv'\n[vibration]");
    // At the first home the added trains are 63 ft away, and 8.6 VdB under the 8 beside it.
    let found: Vec<String> = field(&case.run(), "vibration_basis");
    assert_eq!(
        found[2..],
        ["5 VdB below existing", "5 to 12 trains before"]
    );
}

#[test]
fn track_that_is_moved_is_an_impact_where_it_adds_over_3_vdb() {
    let along = |y| [(0.0, y), (2.0 * MILE, y)];
    // From 70 to 40 ft adds 4.7 dB, from 150 to 120 ft 2.1 dB, and from 190 to 160 ft passes 72.
    let homes = [70.0, 150.0, 190.0, -50.0].map(|y| (MILE, y));
    let case = Case::network(&[("old", &along(0.0)), ("new", &along(30.0))], &homes);
    let headings = format!("sub_segment,{TRAFFIC}");
    case.table("trains.csv", &headings, [format!("old,{FREIGHT}")])
        .table("after.csv", &headings, [format!("new,{FREIGHT}")])
        .more("[[scenario]]\nname = 'b'\noperations = 'after.csv'\n[vibration]");
    let found = impacts(&case.run());
    assert_eq!(found[..4], ["existing", "existing", "none", "existing"]);
    assert_eq!(found[4..], ["impact", "existing", "impact", "existing"]);
}

#[test]
fn a_new_line_far_from_the_old_one_doubles_the_trains_only_if_the_old_one_stays() {
    let along = |y| [(0.0, y), (2.0 * MILE, y)];
    // The home is 130 ft from the old line, and 120 ft from the new.
    let case = Case::network(
        &[("old", &along(0.0)), ("new", &along(250.0))],
        &[(MILE, 130.0)],
    );
    let headings = format!("sub_segment,{TRAFFIC}");
    case.table("trains.csv", &headings, [format!("old,{FREIGHT}")])
        .more("[[scenario]]\nname = 'b'\noperations = 'after.csv'\n[vibration]");
    for (lines, expected) in [
        (&["new"][..], "no significant increase"),
        (&["old", "new"], "events doubled"),
    ] {
        case.table(
            "after.csv",
            &headings,
            lines.iter().map(|id| format!("{id},{FREIGHT}")),
        );
        assert_eq!(field::<String>(&case.run(), "vibration_basis")[1], expected);
    }
}

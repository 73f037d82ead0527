//! Warnings that can be read: about what affects the result, the worst first, and grouped.

use crate::case::*;

#[test]
fn only_the_gaps_of_studied_lines_are_told_and_every_one_is_recorded() {
    let dashes = |id: &'static str, y: f64| {
        (0..26).map(move |i| {
            (
                id,
                [
                    (f64::from(i * i) * 50.0, y),
                    (f64::from(i * i) * 50.0 + 10.0, y),
                ],
            )
        })
    };
    let lines: Vec<_> = dashes("Old", 9_000.0).chain(dashes("Main", 0.0)).collect();
    let case = Case::network(
        &lines
            .iter()
            .map(|(id, ends)| (*id, &ends[..]))
            .collect::<Vec<_>>(),
        &[(0.0, 90.0)],
    );
    let run = case
        .table(
            "trains.csv",
            &format!("sub_segment,{TRAFFIC}"),
            [format!("Main,{FREIGHT}")],
        )
        .run();
    assert!(
        run.warnings
            .starts_with("warning[track-gap]: track.csv, row 53: \"Main\" has a gap of 2,440 ft"),
        "{}",
        run.warnings
    );
    assert_eq!(
        (
            run.warnings.matches("warning[track-gap]").count(),
            run.warnings.contains("Old")
        ),
        (1, false)
    );
    let recorded = run.record["warnings"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|warning| warning["code"] == "track-gap");
    assert_eq!(recorded.count(), 25);
}

#[test]
fn faults_of_a_route_beyond_the_studied_mileposts_are_not_told() {
    let case = Case::straight(&[(MILE, 100.0)]);
    let part = |posts: &str, from: f64, to: f64| {
        format!("{posts},{}", line(&[(from * MILE, 0.0), (to * MILE, 0.0)]))
    };
    case.table(
        "track.csv",
        "begin,end,wkt",
        [
            part("0,4", 0.0, 4.0),
            part("4,6", 4.5, 9.0),
            part("5,7", 9.0, 11.0),
        ],
    );
    let run = case.run();
    assert_eq!(
        run.record["warnings"].as_array().unwrap().len(),
        1,
        "{}",
        run.warnings
    );
    mentions(&run.warnings, &["unused-track"]);
}

#[test]
fn a_crossing_of_a_spur_is_not_missed_but_a_misplaced_one_is() {
    let case = Case::straight(&[(MILE, 100.0)]);
    let lines = [
        format!("0,4,{}", line(&[(0.0, 0.0), (4.0 * MILE, 0.0)])),
        format!(",,{}", line(&[(MILE, 0.0), (MILE + 400.0, 400.0)])),
        format!(",,{}", line(&[(3.0 * MILE, 90.0), (3.2 * MILE, 90.0)])),
    ];
    let crossings = [
        ("Spur", (MILE + 200.0, 210.0)),
        ("Astray", (2.0 * MILE, 200.0)),
        ("Siding", (3.1 * MILE, 90.0)),
    ];
    case.table("track.csv", "begin,end,wkt", lines).section(
        "crossings",
        "id,wkt",
        crossings.map(|(id, at)| format!("{id},{}", point(at))),
    );
    let warnings = case.run().warnings;
    mentions(
        &warnings,
        &[
            "crossing-missed]: crossings.csv, row 4: the crossing \"Siding\"",
            "Astray",
        ],
    );
    assert!(!warnings.contains("Spur"));
}

#[test]
fn flaws_in_what_is_not_counted_are_not_told() {
    let case = Case::straight(&[]);
    let bow_tie = |y: f64| {
        polygon(&[
            (MILE, y),
            (MILE + 50.0, y + 50.0),
            (MILE + 50.0, y),
            (MILE, y + 50.0),
        ])
    };
    let rows = [
        format!("1,shed,{}", bow_tie(90.0)),
        "2,shed,".into(),
        format!("3,house,{}", point((MILE, 90.0))),
    ];
    case.table("homes.csv", "id,building,wkt", rows)
        .edit("study.toml", "kind = 'residence'", "");
    let zones = [
        format!("rural,{}", rectangle((0.0, 0.0), (MILE, MILE))),
        format!("wooded,{}", bow_tie(12.0 * MILE)),
    ];
    assert_eq!(
        case.section("shielding", "condition,wkt", zones)
            .run()
            .warnings,
        ""
    );
}

#[test]
fn an_error_about_a_row_names_its_sub_segment() {
    let case = Case::straight(&[(MILE, 100.0)]);
    case.edit("trains.csv", "A,0,4,17,2,98,49", "North 7,0,4,17,2,98,0")
        .refuses(&["row 2, \"speed_mph\"", "(sub-segment \"North 7\")"]);
    case.edit("trains.csv", "0,4,17,2,98,0", "0,9,17,2,98,49")
        .refuses(&["no track from milepost 4", "(sub-segment \"North 7\")"]);
}

#[test]
fn a_refused_row_leaves_no_gap_to_warn_of() {
    let case = Case::straight(&[(MILE, 100.0)]);
    let headings = format!("sub_segment,begin,end,{TRAFFIC}");
    let first = format!("A,0,1,{FREIGHT}");
    let last = format!("C,2,4,{FREIGHT}");

    case.table(
        "trains.csv",
        &headings,
        [&*first, "B,1,2,many,2,98,49,8,CWR", &last],
    );
    let said = case.call("check study.toml");
    assert_eq!(said.code, Some(2));
    assert!(!said.errors.contains("warning"), "{}", said.errors);

    case.table("trains.csv", &headings, [first, last]);
    mentions(&case.run().warnings, &["operations-gap", "unused-track"]);
}

#[test]
fn every_blank_that_lets_a_horn_sound_is_named() {
    let case = Case::straight(&[(MILE, 100.0)]);
    let row = format!("X,,,{}", point((MILE, 0.0)));
    let run = case
        .section("crossings", "id,type,position,wkt", [row])
        .run();
    mentions(&run.warnings, &["has no `position` or `type`"]);
}

#[test]
fn a_repeated_receptor_is_told_of_under_its_own_section() {
    let case = Case::straight(&[]);
    let home = format!("H,{}", point((MILE, 100.0)));
    case.table("homes.csv", "id,wkt", [&home, &home]);
    case.table(
        "more.csv",
        "id,wkt",
        [format!("M,{}", point((MILE, 150.0)))],
    );
    let section = format!("[[receptors]]\nfile = 'more.csv'\n{CRS}\nkind = 'residence'");
    let run = case.more(&section).run();
    mentions(
        &run.warnings,
        &["study.toml, line 5", "\"H\" is given twice"],
    );

    let run = case.more(&section).run();
    mentions(&run.warnings, &["line 17", "the other is from line 13"]);
}

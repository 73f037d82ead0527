//! Census tables, and the Bureau's marks.

use crate::case::*;

/// Three blocks that lie wholly inside the contour.
fn blocks(headings: &str, values: [&str; 3]) -> Case {
    let case = Case::straight(&[(MILE, 100.0)]);
    let block = |(own, i): (&&str, u32)| {
        let west = f64::from(i) * MILE;
        format!(
            "0100{i},{own},{}",
            rectangle((west, 0.0), (west + 500.0, 100.0))
        )
    };
    case.section(
        "census",
        &format!("GEOID20,{headings},wkt"),
        values.iter().zip(1..).map(block),
    );
    case.edit(
        "study.toml",
        "[track]",
        "accept_warnings = ['census-coverage']\n[track]",
    );
    case
}

#[test]
fn tables_add_to_the_polygons_column_by_column() {
    let case = blocks("POP20,HOUSING20", ["10,4", "20,8", "30,12"]);
    case.table(
        "p2.csv",
        "GEO_ID,P2_001N,P2_002N",
        ["1000000US01001,10,1", "1000000US01002,20,2"],
    );
    case.table(
        "p2-more.csv",
        "GEO_ID,P2_002N",
        ["1000000US01003,3", "1000000US09999,many"],
    );
    case.table(
        "h1.csv",
        "GEO_ID,H1_001N",
        ["1000000US01001,5", "1000000US01002,9", "1000000US01003,13"],
    );
    let run = case
        .more("carry = ['P2_002N']\ntable = ['p2.csv', 'p2-more.csv', 'h1.csv']")
        .run();
    all_near(
        &["population", "housing_units", "census_p2_002n"].map(|field| run.total(field)),
        &[60.0, 27.0, 6.0],
        0.01,
    );
    assert_eq!(run.warnings, "");
    case.edit("p2-more.csv", "US01003,3", "US01002,3")
        .refuses(&["p2-more.csv, row 2", "p2.csv, row 3"]);
    case.edit("p2-more.csv", "US01002,3", "US01003,3")
        .edit("study.toml", "['P2_002N']", "['P2_002N', 'P2_02N']")
        .refuses(&["P2_02N"]);
}

#[test]
fn a_mark_neither_stops_a_run_nor_voids_a_total_in_silence() {
    for mark in [
        "",
        "N",
        "(X)",
        "-",
        "**",
        "null",
        "-666666666",
        "\"2,500+\"",
    ] {
        let case = blocks(
            "pop,poor",
            [
                "1000(r12345),300",
                &format!("50,{mark}"),
                &format!("0,{mark}"),
            ],
        );
        let run = case.more("carry = ['poor']").run();
        all_near(
            &[run.total("population"), run.total("census_poor")],
            &[1_050.0, 300.0],
            0.1,
        );
        mentions(&run.warnings, &["census-join", "\"poor\"", "\"01002\""]);
        assert!(!run.warnings.contains("01003"), "{mark}");
    }
    let run = blocks("pop", ["10", "N", "30"]).run();
    near(run.total("population"), 40.0, 0.01);
    mentions(&run.warnings, &["census-join", "\"01002\""]);
}

#[test]
fn rows_with_one_geoid_and_counts_of_their_own_stay_apart() {
    let case = blocks("pop", ["10", "20", "30"]);
    let run = case.edit("census.csv", "01002", "01001").run();
    near(run.total("population"), 60.0, 0.01);
    assert_eq!(run.warnings, "");
}

//! What a run and `explain` say of vibration, and that they say nothing without `[vibration]`.

use super::*;

/// A home that is over the limit before and after, and one that is so only after.
fn faster_trains() -> Case {
    let case = homes_at(&[50.0, 130.0, 1_500.0]);
    trains(&case, "trains.csv", "", &["17,2,98,30,8,CWR"]);
    trains(&case, "after.csv", "", &["17,2,98,40,8,CWR"]);
    case.more("[[scenario]]\nname = 'b'\noperations = 'after.csv'");
    case
}

#[test]
fn without_the_section_nothing_is_read_or_written_and_with_it_the_noise_is_the_same() {
    let case = faster_trains();
    let plain = case.run();
    let schema: Vec<String> = plain.column("SELECT coalesce(sql, '') FROM sqlite_master");
    assert!(!schema.concat().contains("vibration"));
    assert!(!plain.text("run.json").contains("vibration"));
    assert!(!plain.folder.join("vibration-distances.csv").exists());
    let explained = case.call("explain study.toml --receptor H0000").fine();
    assert!(!explained.out.contains("ibration"));

    let vibrating = case.more("[vibration]").run();
    assert_eq!(vibrating.levels(), plain.levels());
    assert_eq!(vibrating.record["impact"], plain.record["impact"]);
    for file in ["summary.csv", "distances.csv"] {
        assert_eq!(vibrating.text(file), plain.text(file));
    }

    let row = format!("H,loam,first,{}", point((MILE, 50.0)));
    case.edit("study.toml", "[vibration]", "")
        .table("homes.csv", "id,soil,floor,wkt", [row]);
    assert_eq!(case.run().levels(), [plain.levels()[0], plain.levels()[3]]);
}

#[test]
fn explain_shows_every_term_and_the_rule_of_the_finding() {
    let case = faster_trains();
    case.edit("after.csv", "CWR", "jointed")
        .more("[vibration]\nsoil = 'stiff clay'\nfloor = 2");
    let expected = [
        ground_vdb(50.0, 50.0),
        20.0 * 0.8_f64.log10(),
        5.0,
        10.0,
        -5.0,
        -4.0,
        6.0,
    ];

    let working = case.json("explain study.toml --receptor H0000");
    let vibration = &working["places"][0]["scenarios"][1]["vibration"];
    let terms = vibration["events"][0]["terms"].as_array().unwrap();
    all_near(
        &Vec::from_iter(terms.iter().map(|term| number(&term["db"]))),
        &expected,
        0.01,
    );
    assert!(
        terms
            .iter()
            .all(|term| term["source"].as_str().unwrap().starts_with("FTA 2006"))
    );
    near(number(&vibration["vdb"]), expected.iter().sum(), 0.01);
    near(
        number(&vibration["vdb"]),
        case.run()
            .number("SELECT max(vibration_vdb) FROM receptors"),
        1e-9,
    );

    mentions(
        &case.call("explain study.toml --receptor H0000").fine().out,
        &[
            "jointed track",
            "Limit 72 VdB",
            "Limit 80 VdB",
            "Lv − 35",
            "section 8.1.2",
            "Finding: impact",
        ],
    );
}

#[test]
fn the_appendix_has_the_findings_the_equation_and_the_defaults() {
    let case = faster_trains();
    case.more("[vibration]\n[figures]\nsheets = 'exposed'")
        .run();
    let reach =
        (100..300).rfind(|feet| ground_vdb(f64::from(*feet) - 0.5, 40.0) + HOUSE_DB >= 72.0);
    mentions(
        &crate::appendix::words(&case),
        &[
            "noise and vibration",
            "1 receptor would have an impact from ground-borne vibration",
            &format!("up to {} ft from the track", reach.unwrap()),
            "92.28 + 14.81 x − 14.17 x² + 1.65 x³ + 20 log(S / 50)",
            "the first floor of a wooden house on ordinary soil",
            "Receptors with a vibration impact: b",
            "Vibration decibel",
        ],
    );
}

#[test]
#[ignore = "needs QGIS"]
fn qgis_draws_the_zones() {
    let case = faster_trains();
    let run = case.more("[vibration]").run();
    let mut check = case.command("/usr/bin/python3", "");
    check
        .arg(format!("{PROJECT}/tests/check_qgis.py"))
        .arg(run.folder);
    Said::by(check.env("QT_QPA_PLATFORM", "offscreen")).fine();
}

#[test]
fn diff_tells_of_a_finding_that_changes() {
    let case = faster_trains();
    let before = case.more("[vibration]").run().folder;
    case.edit("after.csv", ",40,", ",30,").run();
    let said = case.call(&format!("diff {} out/latest", before.display()));
    mentions(&said.out, &["H0001", "vibration impact", "vibration none"]);
}

#[test]
fn every_layer_and_field_is_described() {
    let run = faster_trains().more("[vibration]").run();
    let pages = ["outputs.md", "methods/vibration.md"];
    let docs = pages.map(|page| std::fs::read_to_string(format!("{PROJECT}/docs/{page}")).unwrap());
    for layer in ["receptors", "vibration", "vibration_distances"] {
        let fields: Vec<String> = run.column(&format!(
            "SELECT '`' || name || '`' FROM pragma_table_info('{layer}') \
             WHERE name NOT IN ('fid', 'geom')"
        ));
        mentions(
            &docs.concat(),
            &Vec::from_iter(fields.iter().map(String::as_str)),
        );
    }
}

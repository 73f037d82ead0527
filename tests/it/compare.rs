//! `railnoise compare`.

use proptest::prelude::*;
use serde_json::Value;

use crate::by_hand::{G, reach, with_horn};
use crate::case::*;

/// Homes every 10 ft out from the second mile, and others beside a crossing at the third.
fn homes() -> Vec<Point> {
    let wayside = (2..60).map(|step| (MILE, 10.0 * f64::from(step) + 0.5));
    let by_crossing = (1..40).map(|step| (3.0 * MILE + 1_150.0, 30.0 * f64::from(step)));
    wayside.chain(by_crossing).collect()
}

/// `FREIGHT`, and then more of it, through a town with a crossing and a census.
fn town(homes: &[Point], more_trains: f64) -> Case {
    let case = Case::straight(homes);
    let more = case
        .read("trains.csv")
        .replace(",17,", &format!(",{more_trains},"));
    case.file("more.csv", more);
    case.more("[[scenario]]\nname = 'b'\noperations = 'more.csv'");
    case.section(
        "crossings",
        "id,wkt",
        [format!("X,{}", point((3.0 * MILE, 0.0)))],
    );
    let around = rectangle((-2.0 * MILE, -2.0 * MILE), (6.0 * MILE, 2.0 * MILE));
    case.section("census", "population,wkt", [format!("9000,{around}")]);
    let zone = rectangle((2.5 * MILE, 0.0), (3.5 * MILE, MILE));
    case.section(
        "shielding",
        "condition,wkt",
        [format!("light suburban,{zone}")],
    );
    case
}

fn cases(case: &Case) -> Vec<Value> {
    let report = case.json("compare study.toml");
    report["cases"].as_array().unwrap().clone()
}

fn named<'a>(cases: &'a [Value], name: &str) -> &'a Value {
    let found = cases.iter().find(|case| case["name"] == name);
    found.unwrap_or_else(|| panic!("no case {name}"))
}

/// Holds one case to a whole run of a study that says the same.
#[track_caller]
fn equals_run(found: &Value, edited: &Case, flags: &str) {
    let run = edited.json(&format!("run study.toml --out out {flags}"));
    let totals = run["totals"].as_array().unwrap();
    assert_eq!(found["totals"].as_array().unwrap().len(), totals.len());
    for (position, expected) in totals.iter().enumerate() {
        let total = &found["totals"][position];
        for key in ["scenario", "level", "receptors"] {
            assert_eq!(total[key], expected[key], "{key} of {}", found["name"]);
        }
        for key in ["acres", "population"] {
            let [found, expected] = [total, expected].map(|row| row[key].as_f64());
            assert_eq!(found.is_some(), expected.is_some(), "{key}");
            near(found.unwrap_or(0.0), expected.unwrap_or(0.0), 0.01);
        }
    }
    for key in ["stb_both", "mitigation"] {
        assert_eq!(found["impact"][0][key], run["impact"][0][key], "{key}");
    }
}

#[test]
fn each_case_gives_what_a_run_of_it_gives() {
    let study = || town(&homes(), 60.0);
    let cases = cases(&study());
    assert_eq!(cases[0]["name"], "as it stands");
    equals_run(&cases[0], &study(), "");

    for method in ["stb", "create", "epa", "ontario", "hud"] {
        let found = named(&cases, &format!("method {method}"));
        assert_eq!(found["method"], method);
        equals_run(found, &study(), &format!("--method {method}"));
    }
    for (name, old, new) in [
        ("notch 5", ",8,", ",5,"),
        ("speed +20%", ",49,", ",58.8,"),
        ("train length -25%", ",98,", ",73.5,"),
    ] {
        let edited = study();
        edited
            .edit("trains.csv", old, new)
            .edit("more.csv", old, new);
        equals_run(named(&cases, name), &edited, "");
    }
    for (name, key) in [
        ("ground hard", "ground = 'hard'"),
        ("horn time 15 s", "horn_seconds = 15"),
    ] {
        equals_run(
            named(&cases, name),
            study().more(&format!("[model]\n{key}")),
            "",
        );
    }
    let unshielded = study();
    unshielded.edit("shielding.csv", "light suburban", "none");
    equals_run(named(&cases, "shielding none"), &unshielded, "");
    let denser = study();
    denser.edit("shielding.csv", "light", "dense");
    denser.edit(
        "study.toml",
        "[shielding]",
        "[shielding]\ndefault = 'rural'",
    );
    equals_run(named(&cases, "shielding denser"), &denser, "");
}

#[test]
fn feet_and_receptors_follow_from_the_equations() {
    let homes = &homes()[..58];
    let cases = cases(&Case::straight(homes));
    // A share s at night weighs 1 + 9 s, against 4.375 for an even spread.
    for (name, weight) in [
        ("as it stands", 4.375),
        ("night share 15%", 2.35),
        ("night share 50%", 5.5),
    ] {
        let feet = reach(65.0) * f64::powf(weight / 4.375, 1.0 / (1.0 + G));
        let total = &named(&cases, name)["totals"][0];
        near(number(&total["wayside_ft"]), feet, 0.1);
        assert_eq!(
            total["receptors"],
            homes.iter().filter(|home| home.1 <= feet).count()
        );
    }
    // It has no crossing, is at notch 8, and has no shielding to take away.
    for name in ["horn time 15 s", "notch 8", "shielding none", "method fta"] {
        assert!(cases.iter().all(|case| case["name"] != name), "{name}");
    }
}

#[test]
fn a_loud_case_finds_homes_that_the_study_itself_does_not_reach() {
    // Over hard ground the level falls by 10 log of the distance alone, so 46 dBA carries for
    // miles.
    let case = Case::straight(&[(2.0 * MILE, 100.0), (2.0 * MILE, 4.0 * MILE)]);
    case.more("[contours]\nlevels = [46]");
    let cases = cases(&case);
    assert_eq!(cases[0]["totals"][0]["receptors"], 1);
    let hard = case
        .more("[model]\nground = 'hard'")
        .run()
        .total("receptors");
    assert_eq!(hard, 2.0);
    assert_eq!(named(&cases, "ground hard")["totals"][0]["receptors"], 2);
}

#[test]
fn fixed_sources_take_each_methods_own_levels() {
    let case = Case::example("yard");
    let study = case.read("study.toml");
    let (start, _) = study
        .split_once("[[scenario]]\nname = \"yard with wall\"")
        .unwrap();
    case.file(
        "study.toml",
        format!("{start}[contours]\nshape = 'summed'\n"),
    );
    let cases = cases(&case);
    equals_run(named(&cases, "method epa"), &case, "--method epa");
    equals_run(
        named(&cases, "ground hard"),
        case.more("[model]\nground = 'hard'"),
        "",
    );
}

#[test]
fn the_findings_say_what_holds_and_what_does_not() {
    // 60 trains for 17 is a rise of 5.5 dB in every case, but one home at 620 ft is at 70 dBA only
    // over hard ground.
    let case = town(&[(MILE, 100.0), (MILE, 620.0)], 60.0);
    case.homes(&[(MILE, 620.0)]);
    let said = case.call("compare study.toml --plot cases.svg").fine().out;
    mentions(
        &said,
        &[
            "In every case of “b”, the traffic calls for a noise analysis.",
            "no receptor is a candidate for mitigation, but that does not hold with",
            "The input most worth pinning down is the ground",
        ],
    );
    mentions(&case.read("cases.svg"), &["ground hard", "As it stands: 0"]);
    assert!(!case.path("out").exists());
}

#[test]
fn a_project_that_moves_trains_to_the_night_keeps_that_in_every_case() {
    let case = Case::straight(&[(MILE, 100.0)]);
    let headings =
        "sub_segment,begin,end,trains_day,trains_night,locomotives,cars,speed_mph,throttle,track";
    case.table("trains.csv", headings, ["A,0,4,20,0,2,98,49,5,CWR"]);
    case.table("night.csv", headings, ["A,0,4,10,10,2,98,49,6,CWR"]);
    case.more("[[scenario]]\nname = 'b'\noperations = 'night.csv'");
    let cases = cases(&case);
    assert!(
        cases
            .iter()
            .all(|case| case["impact"][0]["stb_both"] == 1 || case["name"] == "night share 50%")
    );

    case.edit("trains.csv", "20,0", "17,3")
        .edit("night.csv", "10,10", "7,13");
    equals_run(named(&cases, "night share 15%"), &case, "");
}

#[test]
fn feet_at_a_crossing_are_of_track_on_which_a_horn_sounds() {
    let case = Case::straight(&[]);
    let rows = [format!("A,0,2,{FREIGHT}"), "B,2,4,170,2,98,49,8,CWR".into()];
    case.table(
        "trains.csv",
        &format!("sub_segment,begin,end,{TRAFFIC}"),
        rows,
    );
    case.section("crossings", "id,wkt", [format!("X,{}", point((MILE, 0.0)))]);
    let feet = number(&cases(&case)[0]["totals"][0]["crossing_ft"]);
    near(with_horn(113.0, feet), 65.0, 0.01);
}

#[test]
fn notes_tell_of_what_was_not_changed_and_of_methods_outside_their_range() {
    let case = Case::straight(&[(MILE, 100.0)]);
    case.edit("trains.csv", "CWR", "embedded");
    let said = case.call("compare study.toml").fine().out;
    mentions(
        &said,
        &[
            "no use for it: horn time.",
            "Outside its range, method hud:",
        ],
    );
    let said = case.call("compare study.toml --method hud").fine().out;
    mentions(&said, &["no use for it: notch, ground, horn time."]);
}

#[test]
fn an_offset_stays_with_its_method() {
    let case = Case::straight(&[(MILE, 100.0)]);
    let said = case
        .more("[model]\noffset_db = 5")
        .call("check study.toml --method hud");
    assert_eq!(said.code, Some(2));
    mentions(&said.errors, &["offset_db", "--method"]);
}

#[test]
fn a_custom_section_is_of_use_to_a_study_that_compares_it() {
    let case = Case::straight(&[(MILE, 100.0)]);
    case.more(
        "[model.custom]\nsource = 'made up'\ndistance_ft = 100\nspeed_mph = 40\nspreading = 15\n\
         locomotive = { sel = 95, speed = -10 }\ncar = { sel = 80, speed = 20 }\n\
         [figures]\ncompare = true",
    );
    assert_eq!(case.call("check study.toml --strict").fine().errors, "");
    assert_eq!(named(&cases(&case), "method custom")["method"], "custom");
}

#[test]
fn bad_input_and_a_bad_name_for_the_chart_are_refused() {
    let case = Case::straight(&[(MILE, 100.0)]);
    let said = case.call("compare study.toml --plot cases.doc");
    assert_eq!(said.code, Some(2));
    mentions(&said.errors, &["cases.doc", ".png or .svg"]);
    let said = case
        .edit("trains.csv", ",49,", ",fast,")
        .call("compare study.toml");
    assert_eq!(said.code, Some(2));
    mentions(&said.errors, &["trains.csv, row 2", "speed_mph"]);
}

#[test]
fn the_appendix_has_the_cases_on_request() {
    let case = town(&homes(), 60.0);
    case.more("[figures]\nscale_ft = 9000\ncompare = true")
        .run();
    let text = case.tool("pdftotext", "out/latest/appendix.pdf -");
    mentions(
        &text,
        &[
            "How far to trust the count",
            "most worth pinning down",
            "method ontario",
            "As it stands:",
        ],
    );
}

proptest! {
    #![proptest_config(seeded(3))]

    #[test]
    fn cases_are_in_order_of_effect_and_move_the_right_way(
        homes in prop::collection::vec((0.0..4.0 * MILE, -900.0..900.0), 20..60),
        more_trains in 18.0..60.0,
    ) {
        let cases = cases(&town(&homes, more_trains));
        let receptors = |case: &Value| number(&case["totals"][1]["receptors"]);
        let own = receptors(&cases[0]);
        let effects: Vec<f64> = cases[1..].iter().map(|case| (receptors(case) - own).abs()).collect();
        prop_assert!(effects.is_sorted_by(|a, b| a >= b));
        for quieter in ["notch 5", "night share 15%", "horn time 15 s", "shielding denser"] {
            prop_assert!(receptors(named(&cases, quieter)) <= own, "{}", quieter);
        }
        for louder in ["ground hard", "night share 50%", "train length +25%", "shielding none"] {
            prop_assert!(receptors(named(&cases, louder)) >= own, "{}", louder);
        }
    }
}

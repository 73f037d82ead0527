//! HUD's method, and a method of the user's own. The custom constants here are made up.

use proptest::prelude::*;

use crate::by_hand::{G, energy, level};
use crate::case::*;

const MIDDLE: f64 = 2.0 * MILE;
const HUD: &str = "[model]\nmethod = 'hud'";
/// With a contour so high that it takes no time to draw.
const SUMMED: &str = "[contours]\nshape = 'summed'\nlevels = [100]";
const CITATION: &str = "Made-up EA (2020), Table <3> & =1+1";
const EQUATIONS: &str = "[model.custom]\nname = 'Our own'\n\
    source = 'Made-up EA (2020), Table <3> & =1+1'\n\
    distance_ft = 100\nspeed_mph = 40\nspreading = 15\n\
    locomotive = { sel = 95, speed = -10 }\ncar = { leq = 80, speed = 30 }\n\
    horn = { sel = 110, far_sel = 104 }\njointed_db = 7";

/// Straight track with one row of trains that has no throttle.
fn with_trains(homes: &[Point], row: &str) -> Case {
    let case = Case::straight(homes);
    case.table(
        "trains.csv",
        "sub_segment,begin,end,trains_day,trains_night,locomotives,cars,speed_mph,track",
        [format!("A,0,4,{row}")],
    );
    case
}

fn with_crossing(case: &Case) -> &Case {
    let row = format!("X,{}", point((MIDDLE, 0.0)));
    case.section("crossings", "id,wkt", [row])
}

/// Ten trains by day, each of 2 locomotives and 44 cars at 20 mph. `model` goes in `[model]`.
fn custom(homes: &[Point], model: &str) -> Case {
    let case = with_trains(homes, "10,0,2,44,20,CWR");
    case.more(&format!("[model]\nmethod = 'custom'\n{model}\n{EQUATIONS}"));
    case
}

/// 95 + 10 log 2 − 10 log(20/40).
const LOCOMOTIVES: f64 = 101.0206;
/// 3,080 ft of cars take 105 s at 20 mph: 80 + 10 log 105 + 30 log(20/40).
const CARS: f64 = 91.1810;

/// Of the trains of [`custom`], from some SELs at 100 ft.
fn custom_ldn(sels: &[f64], feet: f64) -> f64 {
    let sel = level(sels.iter().copied().map(energy).sum());
    sel + 10.0 - 49.4 - 15.0 * (feet / 100.0).log10()
}

#[test]
fn hud_gives_the_worked_values_and_needs_no_throttle() {
    for (row, feet, has_horns, dnl) in [
        ("8.5,1.5,2,50,30,CWR", 100.0, false, 64.5),
        ("3.4,0.6,2,50,10,bolted", 100.0, false, 65.1),
        ("8.5,1.5,2,50,30,CWR", 300.0, true, 67.1),
    ] {
        // The second home is near the end of the horn zone, where the level is the same.
        let case = with_trains(&[(MIDDLE, feet), (MIDDLE + 1_250.0, feet)], row);
        if has_horns {
            with_crossing(&case);
        }
        let run = case.more(HUD).run();
        all_near(&run.levels(), &[dnl; 2], 0.05);
        assert_eq!(run.warnings, "");
    }
}

#[test]
fn hud_notes_a_night_share_that_was_not_given() {
    let notes_it = |case: Case| {
        let said = case.call("check study.toml --method hud").fine();
        (said.out + &said.errors).contains("HUD's usual 15%")
    };
    let homes = [(MIDDLE, 100.0)];
    assert!(notes_it(Case::straight(&homes)));
    assert!(!notes_it(with_trains(&homes, "8.5,1.5,2,50,30,CWR")));
}

#[test]
fn only_hud_rates_receptors_and_it_does_so_in_every_scenario() {
    // 64.5 dBA at 100 ft, so 78.0 at 12.5 ft and 69.0 at 50 ft. Ten times the trains add 10 dB.
    let homes = [12.5, 50.0, 100.0].map(|feet| (MIDDLE, feet));
    let case = with_trains(&homes, "8.5,1.5,2,50,30,CWR");
    case.file(
        "more.csv",
        case.read("trains.csv").replace("8.5,1.5", "85,15"),
    )
    .more("[[scenario]]\nname = 'b'\noperations = 'more.csv'");
    let has_field = "SELECT count(*) FROM pragma_table_info('receptors') WHERE name = 'hud_rating'";
    assert_eq!(case.run().number(has_field), 0.0);

    let run = case.more(HUD).run();
    let [fine, doubtful, bad] = ["acceptable", "normally unacceptable", "unacceptable"];
    assert_eq!(
        run.column::<String>("SELECT hud_rating FROM receptors ORDER BY scenario, receptor_id"),
        [bad, doubtful, fine, bad, bad, doubtful]
    );
    for (sheet, total) in [("HUD ratings a", "1,1,1"), ("HUD ratings b", "0,1,2")] {
        let mut command = case.command("ogr2ogr", "-f CSV /vsistdout/");
        command.arg(run.folder.join("tables.xlsx")).arg(sheet);
        let table = Said::by(&mut command).fine().out.replace('"', "");
        mentions(&table, &[&format!("Total,{total}")]);
    }
}

#[test]
fn a_custom_horn_steps_down_halfway_along_a_zone_of_any_length() {
    // 30 s at 20 mph is 880 ft.
    for (model, zone) in [("", 1_320.0), ("horn_seconds = 30", 880.0)] {
        let along = [-0.49, 0.0, 0.49, -0.6, 0.6, 0.99, 1.5];
        let case = custom(&along.map(|share| (MIDDLE + share * zone, 20.0)), model);
        let run = with_crossing(&case).run();

        let close = custom_ldn(&[LOCOMOTIVES, CARS, 110.0], 20.0);
        let far = custom_ldn(&[LOCOMOTIVES, CARS, 104.0], 20.0);
        let beyond = custom_ldn(&[LOCOMOTIVES, CARS], 20.0);
        let expected = [close, close, close, far, far, far, beyond];
        all_near(&run.levels(), &expected, 0.01);
        assert_eq!(run.warnings, "");

        let reach = run.number(
            "SELECT max(distance_ft) FROM distances \
             WHERE source != 'wayside' AND shielding = 'none'",
        );
        near(custom_ldn(&[LOCOMOTIVES, CARS, 110.0], reach), 65.0, 0.01);
    }
}

#[test]
fn a_custom_horn_is_even_without_far_sel_and_the_ftas_without_sel() {
    let case = custom(&[(MIDDLE + 1_000.0, 50.0)], "");
    let run = with_crossing(&case)
        .edit("study.toml", ", far_sel = 104", "")
        .run();
    let even = custom_ldn(&[LOCOMOTIVES, CARS, 110.0], 50.0);
    near(run.levels()[0], even, 0.01);

    // 110 dBA at 50 ft in the outer half of the zone, less the FTA's ground effect.
    let horn = 110.0 - 10.0 * G * (50.0_f64 / 29.0).log10() - 39.4;
    let trains = custom_ldn(&[LOCOMOTIVES, CARS], 50.0);
    let run = case.edit("study.toml", "horn = { sel = 110 }", "").run();
    near(run.levels()[0], level(energy(horn) + energy(trains)), 0.01);
}

#[test]
fn a_stepped_horn_sums_as_two_strengths_along_the_track() {
    let case = custom(&[(MIDDLE + 500.0, 300.0)], "");
    case.edit("study.toml", "spreading = 15", "spreading = 10");
    let run = with_crossing(&case).more(SUMMED).run();

    // Under 10 log D, a length of track brings the share of 180° that it takes up.
    let share = |half: f64| {
        let angle = ((half - 500.0) / 300.0).atan() + ((half + 500.0) / 300.0).atan();
        angle / std::f64::consts::PI
    };
    let at_100_ft = (energy(LOCOMOTIVES) + energy(CARS)) * share(MIDDLE)
        + energy(110.0) * share(660.0)
        + energy(104.0) * (share(1_320.0) - share(660.0));
    near(run.levels()[0], level(at_100_ft / 3.0) - 39.4, 0.05);
}

#[test]
fn jointed_track_takes_the_studys_figure_or_else_warns_of_the_ftas() {
    let case = custom(&[(MIDDLE, 100.0)], "");
    let run = case.edit("trains.csv", "CWR", "jointed").run();
    near(
        run.levels()[0],
        custom_ldn(&[LOCOMOTIVES, CARS + 7.0], 100.0),
        0.01,
    );

    let run = case.edit("study.toml", "jointed_db = 7", "").run();
    near(
        run.levels()[0],
        custom_ldn(&[LOCOMOTIVES, CARS + 5.0], 100.0),
        0.01,
    );
    mentions(&run.warnings, &["outside-range", "jointed"]);
}

#[test]
fn explain_and_the_appendix_cite_the_users_source() {
    let case = custom(&[(MIDDLE + 900.0, 50.0)], "offset_db = -2.5");
    let working = with_crossing(&case).json("explain study.toml --receptor H0000");
    let sources = working["places"][0]["scenarios"][0]["sources"].as_array();
    assert_eq!(sources.unwrap().len(), 3);
    for source in sources.unwrap() {
        for term in source["terms"].as_array().unwrap() {
            let label = term["label"].as_str().unwrap();
            let is_of_every_method = ["trains:", "shielding:", "offset"]
                .iter()
                .any(|start| label.starts_with(start));
            assert!(is_of_every_method || term["source"] == CITATION, "{term}");
        }
    }

    case.more("[figures]").run();
    mentions(
        &crate::appendix::words(&case),
        &[
            CITATION,
            "Our own",
            "95 + 10 log n − 10 log(S/40)",
            "80 + 10 log(L/v) + 30 log(S/40)",
            "6 dB less over the rest",
            "lowered by 2.5 dB",
        ],
    );
}

#[test]
fn a_custom_section_that_is_short_or_contradictory_is_refused() {
    for (old, new, words) in [
        ("source =", "# source =", ["source", "missing"]),
        (CITATION, " ", ["source", "blank"]),
        ("spreading = 15", "", ["spreading", "missing"]),
        (
            "spreading = 15",
            "spreading = 4.5",
            ["spreading", "10 to 30"],
        ),
        (", speed = -10", "", ["speed", "missing"]),
        ("leq = 80", "leq = 80, sel = 82", ["both", "`leq`"]),
        ("leq = 80,", "", ["neither", "`leq`"]),
        ("sel = 95", "leq = 95", ["leq", "unknown key"]),
        ("far_sel = 104", "far_sel = 114", ["far_sel", "swapped"]),
        (EQUATIONS, "", ["method", "[model.custom]"]),
    ] {
        let case = custom(&[(MIDDLE, 100.0)], "");
        case.edit("study.toml", old, new).refuses(&words);
    }
}

#[test]
fn what_cannot_work_under_a_method_is_refused() {
    let case = Case::straight(&[(MIDDLE, 100.0)]);
    let train = "--locomotives 2 --cars 44 --speed 20";
    for command in [
        "check study.toml --method custom".to_owned(),
        format!("passby --method custom {train} --distance 100"),
        format!("passby --study study.toml {train} --distance 100"),
        format!("passby --method hud --study study.toml {train} --distance 100"),
        format!("screen line --method custom --trains 9 {train} --miles 1 --density 1"),
    ] {
        let said = case.call(&command);
        assert_eq!(said.code, Some(2), "{command}");
        mentions(&said.errors, &["custom", "study"]);
    }

    case.more(HUD)
        .more("[[model.measured]]\nsource = 'cars'\nlevel = 82")
        .refuses(&["measured", "1 ft and 1 mph"]);
}

#[test]
fn a_spare_section_warns_unless_the_command_line_made_it_spare() {
    let case = custom(&[(MIDDLE, 100.0)], "");
    let warns = |flags: &str| {
        let said = case.call(&format!("check study.toml {flags}")).fine();
        said.errors.contains("ignored-setting")
    };
    assert!(!warns("") && !warns("--method hud"));

    case.edit("study.toml", "method = 'custom'", "method = 'create'");
    assert!(warns("") && warns("--method hud") && !warns("--method custom"));
}

#[test]
fn passby_takes_a_studys_equations_or_huds() {
    let case = custom(&[(MIDDLE, 100.0)], "");
    let train = "--locomotives 2 --cars 44 --speed 20 --distance 100";
    let levels = case.json(&format!("passby --study study.toml {train}"));
    near(number(&levels["sel_locomotives"]), LOCOMOTIVES, 0.001);
    near(number(&levels["sel_cars"]), CARS, 0.001);
    // Beside a long train the cars' Lmax is their steady level: 80 + 30 log(20/40).
    near(number(&levels["lmax_cars"]), 70.97, 0.05);
    let in_a_run = case.run().number("SELECT lmax FROM receptors");
    near(number(&levels["lmax"]), in_a_run, 0.02);

    // 141.7 − 10 log 20 + 10 log 2 − 30.
    let levels = case.json(&format!("passby --method hud {train}"));
    near(number(&levels["sel_locomotives"]), 101.7, 0.001);
}

#[test]
fn an_offset_moves_the_ldn_and_the_lmax_and_leaves_a_barriers_loss() {
    let wall = line(&[(MIDDLE - 900.0, 40.0), (MIDDLE + 900.0, 40.0)]);
    for method in ["fta", "ontario", "hud", "custom"] {
        let results = |offset: f64| {
            let case = Case::straight(&[(MIDDLE, 100.0)]);
            let run = with_crossing(
                case.table("wall.csv", "height_ft,wkt", [format!("20,{wall}")])
                    .more(&format!("barriers = {{ file = 'wall.csv', {CRS} }}"))
                    .more(&format!(
                        "[model]\nmethod = '{method}'\noffset_db = {offset}"
                    ))
                    .more(&format!("{EQUATIONS}\n{SUMMED}")),
            )
            .run();
            ["ldn", "lmax", "shielding_db"]
                .map(|field| run.number(&format!("SELECT {field} FROM receptors")))
        };
        let [ldn, lmax, loss] = results(0.0);
        assert!(loss > 5.0, "{method}");
        all_near(&results(3.0), &[ldn + 3.0, lmax + 3.0, loss], 0.02);
    }
}

proptest! {
    #![proptest_config(seeded(4))]

    #[test]
    fn any_custom_law_holds_under_both_shapes(
        spreading in 10.0..30.0_f64,
        slope in -20.0..40.0_f64,
        reference in 25.0..200.0_f64,
        feet in 15.0..60.0_f64,
    ) {
        let case = custom(&[(MIDDLE, feet)], "");
        case.edit("study.toml", "spreading = 15", &format!("spreading = {spreading}"))
            .edit("study.toml", "distance_ft = 100", &format!("distance_ft = {reference}"))
            .edit("study.toml", "leq = 80, speed = 30", &format!("sel = 85, speed = {slope}"));
        let cars = 85.0 + level(44.0) + slope * 0.5_f64.log10();
        let ldn = custom_ldn(&[LOCOMOTIVES, cars], 100.0) - spreading * (feet / reference).log10();

        near(case.run().levels()[0], ldn, 0.02);
        near(case.more(SUMMED).run().levels()[0], ldn, 0.1);
    }
}

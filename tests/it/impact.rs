//! The findings.

use crate::by_hand::{G, WEIGHTED_TRAINS, energy, freight, level, reach};
use crate::case::*;

/// A second scenario, "b", with this many trains in place of 17.
fn growing(case: &Case, trains: &str) {
    case.file(
        "more.csv",
        case.read("trains.csv")
            .replace(",17,", &format!(",{trains},")),
    )
    .more("[[scenario]]\nname = 'b'\noperations = 'more.csv'");
}

fn of_b(run: &Run, field: &str) -> Vec<String> {
    run.column(&format!(
        "SELECT coalesce(CAST({field} AS TEXT), 'NULL') FROM receptors WHERE scenario = 'b' \
         ORDER BY receptor_id"
    ))
}

#[test]
fn the_stb_thresholds() {
    // 67.9, 63.0 and 56.5 dBA at first.
    for (trains, findings, mitigation, analysis) in [
        ("68", ["both", "both", "increase"], ["1", "0", "0"], 1.0),
        ("30", ["level", "level", "none"], ["0"; 3], 1.0),
        ("20", ["level", "none", "none"], ["0"; 3], 0.0),
    ] {
        let case = Case::straight(&[(MILE, 100.0), (MILE, 200.0), (MILE, 500.0)]);
        growing(&case, trains);
        let run = case.run();
        assert_eq!(
            (of_b(&run, "stb_impact"), of_b(&run, "mitigation")),
            (
                findings.map(String::from).into(),
                mitigation.map(String::from).into()
            )
        );
        assert_eq!(
            run.number("SELECT needs_analysis FROM segments WHERE scenario = 'b'"),
            analysis
        );
        let both = findings
            .iter()
            .filter(|finding| **finding == "both")
            .count() as f64;
        assert_eq!(
            run.number(
                "SELECT stb_both FROM impact \
                 WHERE scenario = 'b' AND sub_segment = 'all' AND kind = 'all'"
            ),
            both
        );
    }
}

#[test]
fn the_fta_criteria_use_a_measured_level_and_say_when_background_is_missing() {
    // The 17 added trains give 63.0 dBA. By Table 3-1 that is severe over 50 dBA, moderate over 62,
    // and nothing over 70.
    let case = Case::straight(&[]);
    case.table(
        "homes.csv",
        "id,existing_ldn,wkt",
        ["50", "62", "70", ""]
            .iter()
            .enumerate()
            .map(|(i, ldn)| format!("{i},{ldn},{}", point((MILE + 50.0 * i as f64, 200.0)))),
    );
    growing(&case, "34");
    let run = case.run();
    assert_eq!(
        of_b(&run, "fta_impact"),
        ["severe", "moderate", "none", "moderate"]
    );
    all_near(
        &run.column(
            "SELECT existing_noise FROM receptors WHERE scenario = 'b' ORDER BY receptor_id",
        ),
        &[50.0, 62.0, 70.0, freight(200.0)],
        0.01,
    );
    mentions(&run.warnings, &["no-background"]);

    // 10,000 people to the square mile are a background of 62 dBA.
    let run = case
        .section(
            "census",
            "geoid,pop,wkt",
            [format!(
                "1,10000,{}",
                rectangle((0.5 * MILE, 0.0), (1.5 * MILE, MILE))
            )],
        )
        .run();
    near(
        run.number(
            "SELECT existing_noise FROM receptors WHERE scenario = 'b' AND receptor_id = '3'",
        ),
        level(energy(freight(200.0)) + energy(62.0)),
        0.01,
    );
    assert!(!run.warnings.contains("no-background"));
}

#[test]
fn people_placed_on_homes_are_conserved() {
    let case = Case::straight(&[
        (MILE, 100.0),
        (MILE, 300.0),
        (MILE, 600.0),
        (MILE, 4.0 * MILE),
    ]);
    case.section(
        "census",
        "geoid,pop,wkt",
        [format!(
            "1,40,{}",
            rectangle((0.0, 0.0), (2.0 * MILE, 5.0 * MILE))
        )],
    );
    let run = case
        .more("placement = 'residences'\n[contours]\nlevels = [50, 65]")
        .run();
    all_near(
        &run.column("SELECT population FROM summary WHERE sub_segment = 'all' ORDER BY level"),
        &[30.0, 10.0],
        0.001,
    );
}

/// The EPA's measures for 2 miles at 2,500 people to the square mile. The census stops short of the
/// ends of the track, as a strip does.
fn among_even_population(case: &Case) -> Run {
    let block = format!(
        "1,5000,{}",
        rectangle((MILE, -0.5 * MILE), (3.0 * MILE, 0.5 * MILE))
    );
    case.section("census", "geoid,pop,wkt", [block])
        .more("[impact]\nepa = true")
        .run()
}

#[test]
fn a_map_of_even_population_gives_the_strip_models_eni() {
    let case = Case::straight(&[(MILE, 100.0)]);
    let run = among_even_population(&case);
    let strips = case.json(&format!(
        "screen line --ldn {} --miles 2 --density 2500 --spreading {} --bands 55,60,65,70,75,80",
        freight(100.0),
        10.0 * (1.0 + G)
    ));
    // Within 18 ft it is over 80 dBA, where the map has one more band, whose FI is 1.375.
    let innermost = 2.0 * 2.0 * reach(80.0) / MILE * 2_500.0 * 1.375;
    let mapped =
        run.number("SELECT eni_linear FROM impact WHERE sub_segment = 'all' AND kind = 'all'");
    near(mapped / (number(&strips["eni"]) + innermost), 1.0, 0.003);
}

#[test]
fn the_epa_bands_index_and_change_for_twice_the_trains() {
    let case = Case::straight(&[(MILE, 100.0)]);
    growing(&case, "34");
    let run = among_even_population(&case);
    let of = |scenario: &str, field: &str| {
        run.number(&format!(
            "SELECT {field} FROM impact \
             WHERE scenario = '{scenario}' AND sub_segment = 'all' AND kind = 'all'"
        ))
    };
    let people = |ldn: f64| 2.0 * 2.0 * reach(ldn) / MILE * 2_500.0;
    near(of("a", "people_65_70"), people(65.0) - people(70.0), 0.5);
    near(of("a", "nii"), of("a", "eni") / people(55.0), 0.001);
    // No distance counts as less than 10 ft, so a band that would lie nearer than that is empty.
    let rci = |fi: fn(f64) -> f64| {
        let eni = |gain: f64| -> f64 {
            let over = |ldn: f64| {
                if reach(ldn - gain) < 10.0 {
                    0.0
                } else {
                    people(ldn - gain)
                }
            };
            (55..90)
                .step_by(5)
                .map(f64::from)
                .map(|ldn| (over(ldn) - over(ldn + 5.0)) * fi(ldn + 2.5))
                .sum()
        };
        100.0 * (eni(level(2.0)) / eni(0.0) - 1.0)
    };
    let curvilinear = |ldn| {
        3.364e-6 * energy(1.03 * ldn) / (0.2 * energy(0.3 * ldn) + 1.43e-4 * energy(0.8 * ldn))
    };
    all_near(
        &[of("b", "rci"), of("b", "rci_linear")],
        &[rci(curvilinear), rci(|ldn| 0.05 * (ldn - 55.0))],
        0.05,
    );
}

#[test]
fn a_quiet_site_under_45_ldn_still_gets_its_fta_finding() {
    // All 17 trains run in one hour by day. Its Leq is SEL + 10 log 17 - 35.6, and the Ldn is 13.8
    // dB less.
    let by_day = |feet: f64| freight(feet) - level(WEIGHTED_TRAINS / 17.0);
    let feet = reach(52.0 - 13.8 + level(WEIGHTED_TRAINS / 17.0));
    let case = Case::straight(&[]);
    let rows = [
        ("Quiet,1,40", feet),
        ("Louder,1,55", feet),
        ("Remote,1,25", 4.0 * feet),
    ];
    case.table(
        "homes.csv",
        "id,category,existing_leq,wkt",
        rows.map(|(own, y)| format!("{own},{}", point((2.0 * MILE, y)))),
    );
    let headings = "sub_segment,begin,end,trains_day,trains_night,trains_peak_hour,locomotives,\
                    cars,speed_mph,throttle,track";
    case.table("trains.csv", headings, ["A,0,4,0,0,0,,,,,"])
        .table("more.csv", headings, ["A,0,4,17,0,17,2,98,49,8,CWR"]);
    let run = case
        .more("[[scenario]]\nname = 'b'\noperations = 'more.csv'")
        .run();
    assert_eq!(of_b(&run, "receptor_id"), ["Quiet", "Remote"]);
    assert_eq!(of_b(&run, "fta_impact"), ["moderate", "severe"]);
    let quiet = |field: &str| {
        run.number(&format!(
            "SELECT {field} FROM receptors WHERE scenario = 'b' AND receptor_id = 'Quiet'"
        ))
    };
    all_near(
        &["ldn", "project_noise", "existing_noise"].map(quiet),
        &[by_day(feet), 52.0, 40.0],
        0.05,
    );
    assert_eq!(run.record["receptors_left_out"], 1);
}

#[test]
fn a_measured_ldn_at_a_school_is_converted_to_the_peak_hour() {
    let case = Case::straight(&[]);
    case.table(
        "homes.csv",
        "id,category,existing_ldn,wkt",
        [format!("S,3,66,{}", point((MILE, 200.0)))],
    );
    growing(&case, "34");
    let run = case.run();
    // The peak hour has 17/24 of a train.
    let trains_leq = freight(200.0) + 13.8 + level(17.0 / 24.0 / WEIGHTED_TRAINS);
    let expected = level(energy(66.0) - energy(freight(200.0)) + energy(trains_leq));
    near(
        run.number("SELECT existing_noise FROM receptors WHERE scenario = 'b'"),
        expected,
        0.02,
    );
    assert_eq!(
        of_b(&run, "existing_basis"),
        ["converted from a measured Ldn"]
    );
}

//! The commands that need no map. Their equations are tested beside the code; this is the way in
//! and out.

use crate::by_hand::{WEIGHTED_TRAINS, energy, freight, level};
use crate::case::*;

#[test]
fn calc_takes_sources_by_name_or_number() {
    let case = Case::empty();
    let headings = "source,distance_ft,speed_mph,per_hour_day,per_hour_night,units";
    // One freight locomotive an hour at the reference speed of 40 mph: 97 − 35.6 dBA.
    let found = case
        .table(
            "a.csv",
            headings,
            ["Freight Locomotive,50,40,1,0.1,1", "9,50,40,1,0.1,1"],
        )
        .json("calc a.csv");
    all_near(
        &["leq_day", "leq_night", "ldn"].map(|key| number(&found[key])),
        &[64.41, 54.41, 64.41],
        0.02,
    );
    assert_eq!(found["sources"].as_array().unwrap().len(), 2);
    let said = case
        .table(
            "a.csv",
            headings,
            ["rocket,50,40,1,1,1", "9,-50,40,1,1,1", "9,50,,1,1,1"],
        )
        .call("calc a.csv");
    assert_eq!(said.code, Some(2));
    mentions(
        &said.errors,
        &[
            "row 2",
            "freight locomotive",
            "row 3",
            "distance_ft",
            "row 4",
            "speed_mph",
        ],
    );
}

#[test]
fn the_ontario_profile_is_saved_and_integrates_to_its_sel() {
    let case = Case::empty();
    let found = case.json(
        "passby --method ontario --locomotives 2 --cars 60 --speed 45 --distance 150 --csv a.csv \
         --plot a.png",
    );
    let rows: Vec<Vec<f64>> = case
        .read("a.csv")
        .lines()
        .skip(1)
        .map(|row| row.split(',').map(|cell| cell.parse().unwrap()).collect())
        .collect();
    let integral: f64 = rows
        .windows(2)
        .map(|pair| (pair[1][0] - pair[0][0]) * (energy(pair[0][3]) + energy(pair[1][3])) / 2.0)
        .sum();
    near(level(integral), number(&found["sel"]), 0.5);
    near(
        rows.iter().map(|row| row[3]).fold(0.0, f64::max),
        number(&found["lmax"]),
        0.05,
    );
    assert!(
        std::fs::read(case.path("a.png"))
            .unwrap()
            .starts_with(b"\x89PNG")
    );
}

#[test]
fn one_fta_train_has_the_sel_that_a_study_uses() {
    let found = Case::empty().json(
        "passby --locomotives 2 --cars 98 --speed 49 --throttle 8 --ground soft --distance 200",
    );
    near(
        number(&found["sel"]),
        freight(200.0) + 49.4 - level(WEIGHTED_TRAINS),
        0.01,
    );
    near(
        number(&found["lmax"]),
        number(&found["lmax_locomotives"]).max(number(&found["lmax_cars"])),
        1e-9,
    );
}

#[test]
fn passby_refuses_bad_values_and_warns_outside_the_fitted_range() {
    let case = Case::empty();
    for values in [
        "--speed 0 --distance 100",
        "--speed 40 --distance -5",
        "--distance 100",
    ] {
        assert_eq!(
            case.call(&format!("passby --locomotives 2 --cars 50 {values}"))
                .code,
            Some(2)
        );
    }
    mentions(
        &case
            .call("passby --method ontario --locomotives 2 --cars 50 --speed 110 --distance 100")
            .fine()
            .errors,
        &["outside-range"],
    );
}

#[test]
fn a_strip_worked_by_hand() {
    // At 20 log, 60 dBA at 100 ft is 55 dBA at 177.8 ft. The band's FI is 0.125.
    let found = Case::empty().json("screen line --ldn 60 --miles 10 --density 1000 --bands 55,60");
    let people = 2.0 * 10.0 * 77.828 / MILE * 1_000.0;
    all_near(
        &[number(&found["bands"][0]["people"]), number(&found["eni"])],
        &[people, 0.125 * people],
        0.01,
    );
}

#[test]
fn a_strip_from_its_traffic_beside_half_of_it() {
    let found = Case::empty().json(
        "screen line --method fta --trains 17 --locomotives 2 --cars 98 --speed 49 --miles 1 \
         --density 1000 --baseline-trains 8.5",
    );
    // At 20 log, twice the energy moves every edge out by √2.
    all_near(
        &[number(&found["ldn"]), number(&found["rci"])],
        &[freight(100.0), 41.42],
        0.06,
    );
}

#[test]
fn a_measured_level_replaces_the_reference_and_the_appendix_says_so() {
    let case = Case::straight(&[(MILE, 100.0)]);
    let before = case.edit("trains.csv", ",2,98,", ",2,0,").run().levels()[0];
    let run = case
        .more(
            "[[model.measured]]\nsource = 'locomotive'\nlevel = 95.5\nnote = 'made-up survey'\n\
             [figures]\nscale_ft = 3000",
        )
        .run();
    near(run.levels()[0], before + 3.5, 0.002);
    mentions(&crate::appendix::words(&case), &["95.5", "made-up survey"]);
}

#[test]
fn ontario_locomotives_are_louder_accelerating_and_quieter_idling() {
    let lmax = |motion: &str, mph: u32| {
        let train = "--method ontario --locomotives 1 --cars 20 --distance 50";
        let found = Case::empty().json(&format!("passby {train} --speed {mph} --motion {motion}"));
        number(&found["lmax_locomotives"])
    };
    near(lmax("accelerating", 45) - lmax("steady", 45), 3.0, 0.01);
    all_near(&[lmax("idling", 20), lmax("idling", 45)], &[83.6; 2], 0.01);
}

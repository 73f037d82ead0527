//! `railnoise screen yard` on made-up yards, worked by hand from section 4 of the EPA's report.

use serde_json::Value;

use crate::by_hand::{energy, level};
use crate::case::*;

fn screen(file: &str) -> Value {
    Case::empty()
        .file("yard.toml", file)
        .json("screen yard yard.toml")
}

fn numbers<const N: usize>(of: &Value, keys: [&str; N]) -> [f64; N] {
    keys.map(|key| number(&of[key]))
}

/// People and ENI from a boundary out to 55 dBA, in steps of a hundredth of a foot. `width` is the
/// length of the line or arc at a distance.
fn walked(
    boundary: f64,
    density: f64,
    ldn: impl Fn(f64) -> f64,
    width: impl Fn(f64) -> f64,
) -> [f64; 2] {
    let steps = (0..)
        .map(|i| boundary + 0.01 * (f64::from(i) + 0.5))
        .take_while(|feet| ldn(*feet) > 55.0);
    steps.fold([0.0; 2], |[people, eni], feet| {
        let top = ldn(boundary) - (ldn(boundary) - ldn(feet)).floor();
        let middle = (top + (top - 1.0).max(55.0)) / 2.0;
        let here = 0.01 * width(feet) * density / (MILE * MILE);
        [people + here, eni + here * (middle - 55.0) / 20.0]
    })
}

#[test]
fn a_switcher_fills_strips_and_car_impacts_fill_circle_segments() {
    let found = screen(
        "[[yard]]\ntype = 'industrial'\ndensity = 1000\nsource = [
        { kind = 'industrial switcher', events_day = 10, events_night = 5, \
            near_ft = 100, far_ft = 200, length_ft = 1000 },
        { kind = 'car impact', events_day = 1000, events_night = 300, \
            near_ft = 100, far_ft = 200 }]",
    );
    // The background is 22 + 10 log 1,000. A switcher passes twice. Half of the cars bang, shared
    // between two places.
    let with_background = |own: f64| level(energy(own) + energy(52.0));
    let switcher = |feet: f64| {
        with_background(
            94.0 + level(2.0 * 60.0) - 49.4 - level(feet / 100.0) - 0.001 * (feet - 100.0),
        )
    };
    let impacts = |feet: f64| {
        with_background(
            94.0 + level(4_000.0 / 4.0) - 49.4 - 2.0 * level(feet / 100.0) - 0.005 * (feet - 100.0),
        )
    };
    let strips = [100.0, 200.0].map(|side| walked(side, 1_000.0, switcher, |_| 1_000.0));
    let segments = [100.0, 200.0].map(|side| {
        walked(side, 1_000.0, impacts, |feet| {
            4.0 * feet * (side / feet).acos()
        })
    });
    let yard = &found["yards"][0];
    let groups = [strips, segments].concat();
    for (i, expected) in groups.iter().enumerate() {
        all_near(
            &numbers(&yard["groups"][i], ["people", "eni"]),
            expected,
            0.003,
        );
    }
    let total = [0, 1].map(|i| groups.iter().map(|group| group[i]).sum::<f64>());
    all_near(&numbers(yard, ["people", "eni"]), &total, 0.01);
    near(number(&found["national"]["eni"]), 1_381.0 * total[1], 5.0);
}

#[test]
fn a_group_shares_its_impact_by_energy_behind_buildings_and_a_sample_is_scaled() {
    let yard = "[[yard]]\ntype = 'small industrial'\nplace = 'over 250,000'\ndensity = 2500\n\
                depth_ft = 200\nsource = [
        { kind = 'inbound train', events_night = 30 }, { kind = 'outbound train', \
            events_night = 10 }]\n";
    let found = screen(&yard.repeat(2));
    // Figure 4-2 gives 52 m to the boundary and 1,007 m of track. Buildings take 4 dB, and the
    // background stops at 54.
    let yard = &found["yards"][0];
    let boundary = 52.0 / 0.3048;
    let own =
        95.0 + level(400.0) - 49.4 - level(boundary / 100.0) - 0.002 * (boundary - 100.0) - 4.0;
    let at_boundary = numbers(&yard["groups"][0], ["ldn", "ldn_with_background"]);
    all_near(
        &at_boundary,
        &[own, level(energy(own) + energy(54.0))],
        0.002,
    );
    // The homes end before the level is down to 55.
    let people = 2.0 * 200.0 * 1_007.0 / 0.3048 * 2_500.0 / (MILE * MILE);
    all_near(
        &[0, 1].map(|i| number(&yard["sources"][i]["people"])),
        &[0.75 * people, 0.25 * people],
        0.002,
    );
    all_near(
        &numbers(&found["national"], ["yards", "people"]),
        &[156.0, 156.0 * people],
        0.01,
    );
}

#[test]
fn the_boundary_wall_is_the_lowest_that_meets_each_limit() {
    let found = screen(
        "limits = [70, 58, 45]\n[[yard]]\ntype = 'flat'\ntraffic = 'low'\ndensity = 1000
        source = [{ kind = 'load test', minutes_day = 60, near_ft = 100 }]",
    );
    // 50 ft behind the boundary the Ldn is 69.5. From a stack 16.1 ft high, a wall of 15 ft makes a
    // detour of 0.59 ft and takes off 10.6 dB, and one of 16 ft makes 0.79 ft and takes off 11.7.
    // None takes off more than 20.
    let height = |limit: f64| {
        let walls = found["yards"][0]["walls"].as_array().unwrap();
        walls.iter().find(|wall| wall["limit"] == limit).unwrap()["near_height_ft"].as_f64()
    };
    assert_eq!(
        [70.0, 58.0, 45.0].map(height),
        [Some(0.0), Some(16.0), None]
    );
}

#[test]
fn the_template_runs_and_a_source_in_the_wrong_unit_is_refused() {
    let case = Case::example("screening");
    mentions(
        &case.call("screen yard screen-yard.toml").fine().out,
        &["Illustrative hump yard", "Table 4-1"],
    );
    let said = case
        .edit("screen-yard.toml", "minutes_day = 120", "events_day = 2")
        .call("screen yard screen-yard.toml");
    assert_eq!(said.code, Some(2));
    mentions(
        &said.errors,
        &["screen-yard.toml", "load test", "minutes_day"],
    );
}

//! Sidings, stationary sources and barriers.

use proptest::prelude::*;

use crate::by_hand::{G, energy, freight, level};
use crate::case::*;
use crate::strategies::{Offset, offsets, scattered};

pub(crate) fn with(
    case: &Case,
    key: &str,
    headings: &str,
    rows: impl IntoIterator<Item = impl AsRef<str>>,
) {
    let system = if key == "sidings" {
        String::new()
    } else {
        format!(", {CRS}")
    };
    case.table(&format!("{key}.csv"), headings, rows)
        .study(&format!(
            "{key} = {{ file = '{key}.csv'{system} }}\n[contours]\nshape = 'summed'"
        ));
}

const ACTIVITY: &str =
    "name,kind,events_day,events_night,minutes_day,minutes_night,level,distance_ft,wkt";

#[test]
fn stationary_sources_follow_their_documents() {
    let places = [
        (0.0, 9.0 * MILE),
        (9.0 * MILE, 9.0 * MILE),
        (-9.0 * MILE, 9.0 * MILE),
    ];
    let case = Case::straight(&places.map(|(x, y)| (x, y + 100.0)));
    let rows = [
        "idle,idling locomotive,,,60,60,,",
        "hump,master retarder,1000,500,,,,",
        "fan,custom,,,900,540,70,100",
    ];
    with(
        &case,
        "sources",
        ACTIVITY,
        rows.iter()
            .zip(places)
            .map(|(row, at)| format!("{row},{}", point(at))),
    );
    let idling = 109.0 + level(11.0) - 49.4 - (2.0 + G) * level(2.0);
    // 96.4 is worked in the docs, from the EPA's Table 4-3. A steady 70 dBA is an Ldn of 76.4.
    all_near(
        &case.run().levels(),
        &[idling, 96.4, 70.0 + level(105.0 / 24.0)],
        0.06,
    );
}

#[test]
fn the_rows_of_table_6_7_are_known_by_the_manuals_names() {
    // Table 6-8: 30 events by day and 3 by night, each of 10 minutes if its duration counts.
    let timed = |sel: f64| (",,300,30", sel + level(600.0 / 3_600.0));
    let counted = |sel: f64| ("30,3,,", sel);
    let kinds = [
        ("Auxiliary Equipment", timed(101.0)),
        ("Rail Transit Idling", timed(106.0)),
        ("Buses Idling", timed(111.0)),
        ("Ferry Boat Landing, Idling and Departing", counted(91.0)),
        ("Ferry Boat Fog Horn", counted(90.0)),
        ("Car Washes", timed(111.0)),
        ("Substations", timed(99.0)),
    ];
    let mut homes = Vec::new();
    let mut rows = Vec::new();
    let mut expected = Vec::new();
    for (index, (kind, (activity, sel))) in kinds.into_iter().enumerate() {
        let (x, y) = (index as f64 * MILE, 9.0 * MILE);
        homes.push((x, y + 25.0));
        rows.push(format!(",\"{kind}\",{activity},,,{}", point((x, y))));
        expected.push(sel + level(30.0 + 10.0 * 3.0) - 49.4 - 2.66 * level(25.0 / 50.0));
    }

    let case = Case::straight(&homes);
    with(&case, "sources", ACTIVITY, rows);
    all_near(&case.run().levels(), &expected, 0.06);

    let at = point((MILE, 300.0));
    let wrong_units = [
        format!("a,ferry landing,,,60,,,,{at}"),
        format!("b,substation,1,,,,,,{at}"),
    ];
    with(&case, "sources", ACTIVITY, wrong_units);
    case.refuses(&[
        "\"ferry landing\" is counted in events",
        "\"substation\" is counted in minutes",
    ]);
}

#[test]
fn locomotives_idle_at_both_ends_of_a_siding() {
    let case = Case::straight(&[(MILE, 15.0), (2.0 * MILE, 15.0), (3.0 * MILE, 15.0)]);
    with(&case, "sidings", "name,begin,end", ["Pass,1,3"]);
    case.edit(
        "study.toml",
        "name = 'a'",
        "name = 'a'\nidle_share = 1\nidle_minutes = 60",
    );
    let run = case.run();
    let minutes: Vec<f64> = run.column("SELECT minutes_day + minutes_night FROM sources");
    // Half of the 17 trains at each end, with two locomotives each.
    assert_eq!(minutes, [510.0; 4]);
    let idling = |feet: f64| {
        energy(109.0 + level(8.5 * 105.0 / 24.0) - 49.4 - (2.0 + G) * level(feet / 50.0))
    };
    let at_an_end = level(energy(freight(15.0)) + idling(15.0) + idling(15f64.hypot(70.0)));
    all_near(&run.levels(), &[at_an_end, freight(15.0), at_an_end], 0.1);
}

#[test]
fn a_wall_cuts_only_the_paths_that_cross_it() {
    let case = Case::straight(&[
        (2.0 * MILE, 150.0),
        (2.0 * MILE, -150.0),
        (2.0 * MILE, 30.0),
    ]);
    with(
        &case,
        "barriers",
        "height_ft,wkt",
        [format!("15,{}", line(&[(-MILE, 50.0), (5.0 * MILE, 50.0)]))],
    );
    case.edit("trains.csv", ",2,98,", ",2,0,");
    let walled = case.run().levels();
    let open = case.study("[contours]\nshape = 'summed'").run().levels();
    // FTA Table 6-9 for an exhaust 8 ft high, less the soft ground that the raised path loses.
    let detour = 50f64.hypot(7.0) + 100f64.hypot(10.0) - 150f64.hypot(3.0);
    let screened = 20.0 * (2.51 * detour.sqrt() / (4.46 * detour.sqrt()).tanh()).log10() + 5.0;
    let loss = screened - (G - 0.75 * (1.0 - 21.5 / 42.0)) * level(150.0 / 50.0);
    all_near(&walled, &[open[0] - loss, open[1], open[2]], 0.05);
}

/// Four vertices 300 ft apart, each 20 to 80 ft from the track.
fn barrier() -> impl Strategy<Value = [Point; 4]> {
    [0.0, 300.0, 600.0, 900.0].map(|along| (Just(MILE + along), 20.0..80.0))
}

proptest! {
    #![proptest_config(seeded(1))]

    #[test]
    fn a_higher_wall_is_never_louder(wall in barrier(), homes in offsets(200.0, 60)) {
        check_rising_wall(&wall, &homes);
    }
}

fn check_rising_wall(wall: &[Point], homes: &[Offset]) {
    for (kind, method) in [("wall", "fta"), ("berm", "epa"), ("absorptive wall", "stb")] {
        let case = Case::straight(&scattered(wall, homes));
        let mut before = vec![f64::MAX; homes.len()];
        let mut first = None;
        for height in [2, 7, 12, 25, 50] {
            with(
                &case,
                "barriers",
                "kind,height_ft,wkt",
                [format!("{kind},{height},{}", line(wall))],
            );
            let levels = case
                .more(&format!("levels = [80]\n[model]\nmethod = '{method}'"))
                .run()
                .levels();
            assert!(
                levels
                    .iter()
                    .zip(&before)
                    .all(|(now, before)| *now <= before + 0.001),
                "{kind} at {height} ft"
            );
            first.get_or_insert(levels.clone());
            before = levels;
        }
        assert!(
            first
                .unwrap()
                .iter()
                .zip(&before)
                .any(|(low, high)| low - high > 5.0)
        );
    }
}

#[test]
fn a_wrong_source_or_wall_is_refused() {
    let case = Case::straight(&[(MILE, 100.0)]);
    let at = point((MILE, 300.0));
    with(
        &case,
        "sources",
        ACTIVITY,
        [
            format!("a,master retardr,1,1,,,,,{at}"),
            format!("b,crossing bell,,,,,,,{at}"),
        ],
    );
    case.refuses(&[
        "sources.csv, row 2",
        "master retarder",
        "sources.csv, row 3",
        "no activity",
    ]);
    with(
        &case,
        "barriers",
        "height_ft,wkt",
        [format!("12,{}", line(&[(MILE, -50.0), (MILE, 50.0)]))],
    );
    case.refuses(&["barriers.csv, row 2", "track"]);
    with(&case, "sidings", "name,begin,end", ["Pass,1,3"]);
    case.edit("study.toml", "'summed'", "'buffer'")
        .refuses(&["summed"]);
}

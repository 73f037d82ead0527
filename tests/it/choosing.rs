//! What the manual says of where the methods differ. Each table is worked by hand, and then both
//! the page and the command are held to it.

mod equations;

use equations::Beside::{self, Crossing, Wayside};
use equations::Traffic;

use crate::case::*;

const METHODS: [&str; 6] = ["fta", "stb", "create", "epa", "ontario", "hud"];
const CHOOSING: &str = include_str!("../../docs/methods/choosing.md");
const VALIDATION: &str = include_str!("../../docs/validation.md");

fn eight_trains(mph: f64) -> Traffic {
    Traffic {
        trains: 8.0,
        mph,
        notch: 8.0,
        jointed: false,
    }
}

/// Each method at notch 8, and at notch 5 too if it has a throttle.
fn methods_and_notches() -> impl Iterator<Item = (&'static str, f64)> {
    METHODS.into_iter().flat_map(|method| {
        let notches: &[f64] = match method {
            "fta" | "stb" => &[8.0, 5.0],
            _ => &[8.0],
        };
        notches.iter().map(move |notch| (method, *notch))
    })
}

/// The first cells of a row of the validation page.
fn row_heading(method: &str, notch: f64) -> String {
    match method {
        "fta" | "stb" => format!("| `{method}`, notch {notch} |"),
        _ => format!("| `{method}` |"),
    }
}

fn whole_feet(feet: f64) -> String {
    match feet.round() as u32 {
        feet @ 1_000.. => format!("{},{:03}", feet / 1_000, feet % 1_000),
        feet => feet.to_string(),
    }
}

#[track_caller]
fn holds(page: &str, table: &str) {
    assert!(page.contains(table), "the page should hold:\n{table}");
}

/// The crossing is at milepost 1.
fn home(beside: Beside, feet: f64) -> Point {
    match beside {
        Crossing => (MILE, feet),
        Wayside => (3.0 * MILE, feet),
    }
}

/// Straight track with one crossing. The study file ends in its `[model]` section.
fn study(method: &str, traffic: Traffic, homes: &[Point], levels: &str) -> Case {
    let case = Case::straight(homes);
    case.edit("trains.csv", FREIGHT, &traffic.row())
        .section("crossings", "id,wkt", [format!("X,{}", point((MILE, 0.0)))])
        .more(&format!(
            "[contours]\nlevels = {levels}\n[model]\nmethod = '{method}'"
        ));
    case
}

#[track_caller]
fn reaches(run: &Run, beside: Beside, ldn: f64, feet: f64) {
    let source = format!("{beside:?}").to_lowercase();
    let found = run.number(&format!(
        "SELECT distance_ft FROM distances \
         WHERE source = '{source}' AND level = {ldn} AND shielding = 'none'"
    ));
    near(found, feet, 0.5 + 0.002 * feet);
}

#[test]
fn the_methods_differ_as_the_page_says() {
    let jointed = Traffic {
        jointed: true,
        ..eight_trains(10.0)
    };
    let notch_5 = Traffic {
        notch: 5.0,
        ..eight_trains(10.0)
    };
    let all = [
        (Wayside, 100.0),
        (Wayside, 1_000.0),
        (Crossing, 100.0),
        (Crossing, 1_000.0),
    ];
    let trains = [
        ("10 mph", eight_trains(10.0), &all[..]),
        ("10 mph, jointed", jointed, &all[..1]),
        ("10 mph, notch 5", notch_5, &all[..1]),
        ("25 mph", eight_trains(25.0), &all[..]),
        ("50 mph", eight_trains(50.0), &all[..]),
    ];

    let mut table = String::new();
    for place @ (beside, feet) in all {
        for (name, traffic, _) in trains.iter().filter(|train| train.2.contains(&place)) {
            let source = format!("{beside:?}").to_lowercase();
            table += &format!("| {source}, {} ft | {name} |", whole_feet(feet));
            for method in METHODS {
                table += &format!(" {:.1} |", traffic.ldn(method, beside, feet));
            }
            table += "\n";
        }
    }
    holds(CHOOSING, &table);

    for method in METHODS {
        for (_, traffic, places) in trains {
            let homes: Vec<Point> = places.iter().map(|at| home(at.0, at.1)).collect();
            let by_hand = places.iter().map(|at| traffic.ldn(method, at.0, at.1));
            let run = study(method, traffic, &homes, "[42]").run();
            all_near(&run.levels(), &by_hand.collect::<Vec<_>>(), 0.06);
        }
    }
}

#[test]
fn the_gaps_that_the_page_names_are_those_of_its_table() {
    let gap = |louder, quieter, traffic: Traffic, beside, feet| {
        (traffic.ldn(louder, beside, feet) - traffic.ldn(quieter, beside, feet)).round()
    };
    let [slow, fast] = [10.0, 50.0].map(eight_trains);
    let jointed = Traffic {
        jointed: true,
        ..slow
    };

    let sentences = [
        format!(
            "is {} dB under `create` and {} dB under `epa`",
            gap("create", "fta", fast, Wayside, 100.0),
            gap("epa", "fta", fast, Wayside, 100.0)
        ),
        format!(
            "by {} dB at 50 mph and {} dB at 10 mph. At 1,000 ft that is {} and {} dB",
            gap("stb", "fta", fast, Crossing, 100.0),
            gap("stb", "fta", slow, Crossing, 100.0),
            gap("stb", "fta", fast, Crossing, 1_000.0),
            gap("stb", "fta", slow, Crossing, 1_000.0)
        ),
        format!(
            "is {} dB under `hud` on welded rail, and {} dB on jointed",
            gap("hud", "create", slow, Wayside, 100.0),
            gap("hud", "create", jointed, Wayside, 100.0)
        ),
        format!(
            "is {} dB above `fta` at 1,000 ft",
            gap("ontario", "fta", fast, Wayside, 1_000.0)
        ),
        format!(
            "is {} dB above `fta` at 10 mph, and {} dB at 50 mph",
            gap("hud", "fta", slow, Crossing, 100.0),
            gap("hud", "fta", fast, Crossing, 100.0)
        ),
    ];
    for sentence in sentences {
        holds(CHOOSING, &sentence);
    }
}

#[test]
fn bucyrus_is_missed_by_as_much_as_the_page_says() {
    let published = [(Wayside, 50.0), (Crossing, 250.0)];
    let homes = published.map(|(beside, feet)| home(beside, feet));

    let mut table = String::new();
    for (method, notch) in methods_and_notches() {
        let traffic = Traffic {
            notch,
            ..eight_trains(25.0)
        };
        let run = study(method, traffic, &homes, "[65]").run();
        table += &row_heading(method, notch);
        for ((beside, feet), found) in published.into_iter().zip(run.levels()) {
            let reach = traffic.reach(method, beside, 65.0);
            let ldn = traffic.ldn(method, beside, feet);
            reaches(&run, beside, 65.0, reach);
            near(found, ldn, 0.06);
            table += &format!(" {} | {:+.1} |", whole_feet(reach), ldn - 65.0).replace('-', "−");
        }
        table += "\n";
    }
    holds(VALIDATION, &table);
}

#[test]
fn table_5_7_is_met_and_missed_as_the_page_says() {
    let bands = [
        (75.0, 10.0..=30.0),
        (70.0, 30.0..=60.0),
        (65.0, 60.0..=120.0),
        (60.0, 120.0..=240.0),
        (55.0, 240.0..=500.0),
        (50.0, 500.0..=800.0),
    ];

    let mut table = String::new();
    for (method, notch) in methods_and_notches() {
        let traffic = Traffic {
            trains: 7.5,
            notch,
            ..eight_trains(35.0)
        };
        let homes = [home(Wayside, 100.0)];
        let run = study(method, traffic, &homes, "[50, 55, 60, 65, 70, 75]").run();
        table += &row_heading(method, notch);
        for (ldn, band) in &bands {
            if traffic.ldn(method, Wayside, 10.0) < *ldn {
                reaches(&run, Wayside, *ldn, 0.0);
                table += " **never** |";
                continue;
            }
            let reach = traffic.reach(method, Wayside, *ldn);
            reaches(&run, Wayside, *ldn, reach);
            let bold = if band.contains(&reach.round()) {
                ""
            } else {
                "**"
            };
            table += &format!(" {bold}{}{bold} |", whole_feet(reach));
        }
        table += "\n";
    }
    holds(VALIDATION, &table);
}

/// The notes of `check` on the method and on horn zones. None of them fails a strict check.
fn advice(case: &Case) -> Vec<String> {
    let report = case.json("check study.toml --strict");
    let notes = report["notes"].as_array().unwrap().iter();
    notes
        .map(|note| note.as_str().unwrap().to_owned())
        .filter(|note| note.starts_with("method ") || note.starts_with("horns: "))
        .collect()
}

fn at_speed(method: &str, mph: f64) -> Case {
    study(method, eight_trains(mph), &[home(Wayside, 100.0)], "[65]")
}

/// There is one note, and it says all of this.
#[track_caller]
fn advises(case: &Case, parts: &[&str]) {
    let notes = advice(case);
    assert_eq!(notes.len(), 1, "{notes:?}");
    mentions(&notes[0], parts);
}

#[track_caller]
fn advises_nothing(case: &Case) {
    assert_eq!(advice(case), [""; 0]);
}

#[test]
fn freight_under_fta_gets_a_note_unless_its_levels_are_measured() {
    let case = at_speed("fta", 50.0);
    advises(&case, &["commuter", "`railnoise compare`"]);
    case.more("[[model.measured]]\nsource = 'locomotives'\nlevel = 95");
    advises(&case, &["commuter"]);
    advises_nothing(case.more("[[model.measured]]\nsource = 'cars'\nlevel = 85"));

    let case = at_speed("fta", 50.0);
    case.edit("trains.csv", "track", "track,service")
        .edit("trains.csv", "CWR", "CWR,passenger")
        .edit("trains.csv", ",75,", ",6,");
    advises_nothing(&case);
}

#[test]
fn stb_horns_get_a_note_where_they_sound_and_are_loud() {
    // At 10 mph, 144 dB of power makes an SEL of 116.8 at 100 ft and 103.7 at 1,000 ft. The FTA's
    // horn has 106.6 and 90.2.
    let case = at_speed("stb", 10.0);
    case.more("horn_seconds = 20");
    advises(
        &case,
        &[
            "10 mph",
            "is 10 dB above",
            "13 dB at 1,000 ft",
            "choosing.md",
        ],
    );
    advises_nothing(case.edit("study.toml", "name = 'a'", "name = 'a'\nquiet = ['X']"));

    // On hard ground at 50 mph they are 2.5 dB apart, or less.
    advises_nothing(at_speed("stb", 50.0).more("ground = 'hard'"));
}

#[test]
fn slow_freight_under_create_gets_a_note() {
    advises(
        at_speed("create", 10.0).more("horn_seconds = 20"),
        &["quieter", "10 mph", "choosing.md"],
    );
    advises_nothing(at_speed("create", 20.0).more("horn_seconds = 20"));
}

#[test]
fn the_full_horn_zone_gets_one_note_for_the_slowest_train_that_sounds() {
    advises_nothing(&at_speed("epa", 45.0));

    // The crossing's zone ends at milepost 1.25, so it reaches B and not C.
    let case = at_speed("epa", 45.0);
    let rows = [("A,0,1.2", 45.0), ("B,1.2,1.3", 30.0), ("C,1.3,4", 10.0)];
    case.table(
        "trains.csv",
        &format!("sub_segment,begin,end,{TRAFFIC}"),
        rows.map(|(place, mph)| format!("{place},{}", eight_trains(mph).row())),
    )
    .more("[[scenario]]\nname = 'b'\noperations = 'trains.csv'");
    // 30 mph is 44 ft/s.
    advises(
        &case,
        &["1,320 ft", "880 ft at 30 mph", "`railnoise compare`"],
    );
    advises_nothing(case.edit("study.toml", "'epa'", "'epa'\nhorn_seconds = 120"));
}

#[test]
fn each_template_states_its_method_and_its_horn_zone() {
    let template = Case::example("line").read("study.toml");
    mentions(&template, &["\nmethod = ", "\nhorn_seconds = 20"]);
    for example in ["appendix-g", "yard"] {
        mentions(
            &Case::example(example).read("study.toml"),
            &["\nmethod = ", "last 1,320 ft", "\n# horn_seconds = 20"],
        );
    }
}

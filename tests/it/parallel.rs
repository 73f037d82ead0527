//! Trains that are shared among lines that run side by side.

use proptest::prelude::*;

use crate::by_hand::{energy, freight, level, reach, summed, with_horn};
use crate::case::*;
use crate::strategies::{bends, winding};

const SHAPES: [&str; 2] = ["buffer", "summed"];
const END: f64 = 4.0 * MILE;
const MIDDLE: f64 = 2.0 * MILE;

fn along(y: f64, from: f64, to: f64) -> Vec<Point> {
    vec![(from, y), (to, y)]
}

fn share(case: &Case, shape: &str) {
    case.edit("study.toml", "[track]\n", "[track]\nparallel = 'share'\n")
        .more(&format!("[contours]\nshape = '{shape}'"));
}

/// Lines that all have the ID A.
fn lines_of_a(lines: &[Vec<Point>], homes: &[Point]) -> Case {
    let lines: Vec<(&str, &[Point])> = lines.iter().map(|line| ("A", &line[..])).collect();
    Case::network(&lines, homes)
}

fn shared(lines: &[Vec<Point>], homes: &[Point], shape: &str) -> Case {
    let case = lines_of_a(lines, homes);
    share(&case, shape);
    case
}

fn double(spacing: f64) -> [Vec<Point>; 2] {
    [along(0.0, 0.0, END), along(-spacing, END, 0.0)]
}

/// The level beside long lines at these distances, nearest first, with an equal share on each.
fn by_hand(shape: &str, distances: &[f64], at: impl Fn(f64) -> f64) -> f64 {
    if shape == "buffer" {
        return at(distances[0]);
    }
    let sum: f64 = distances.iter().map(|feet| energy(at(*feet))).sum();
    level(sum / distances.len() as f64)
}

fn miles(run: &Run) -> f64 {
    run.number("SELECT sum(miles) FROM segments")
}

fn notes(case: &Case) -> String {
    let said = case.call("check study.toml").fine();
    said.out + &said.errors
}

fn add_crossings(case: &Case, points: &[Point], snap_ft: f64) {
    let row = |(number, at): (usize, &Point)| format!("X{number},{}", point(*at));
    case.section("crossings", "id,wkt", points.iter().enumerate().map(row))
        .more(&format!("snap_ft = {snap_ft}"));
}

#[test]
fn one_two_and_three_lines_carry_the_same_trains() {
    // The second line is in pieces that are drawn both ways. No line touches another.
    let lines = [
        along(-60.0, 3.0 * MILE, 4.0 * MILE),
        along(-120.0, 5.0 * MILE, 4.0 * MILE),
        along(-60.0, 6.0 * MILE, 4.0 * MILE),
        along(-60.0, 3.0 * MILE, 2.0 * MILE),
        along(0.0, 0.0, 8.0 * MILE),
    ];
    let homes = [1.0, 3.0, 4.5].map(|mile| (mile * MILE, 100.0));
    for shape in SHAPES {
        let case = shared(&lines, &homes, shape);
        let run = case.run();
        let distances: [&[f64]; 3] = [&[100.0], &[100.0, 160.0], &[100.0, 160.0, 220.0]];
        let expected = distances.map(|distances| by_hand(shape, distances, freight));
        all_near(&run.levels(), &expected, 0.03);
        assert_eq!(run.warnings, "");

        near(miles(&run), 8.0, 0.005);
        near(run.number("SELECT trains FROM segments"), 17.0, 0.0);
        let tabled = run.number("SELECT ldn_100ft FROM segments");
        near(tabled, freight(100.0), 0.01);
        mentions(
            &notes(&case),
            &["shared along 4.00 miles of route, on 9.00 miles", "up to 3"],
        );
    }
}

#[test]
fn the_contour_is_that_of_a_centre_line() {
    let edge = reach(65.0) - 7.5;
    let places = [(MIDDLE, edge - 12.0), (MIDDLE, edge + 12.0)];
    for shape in SHAPES {
        let case = shared(&double(15.0), &places, shape);
        let run = case.run();
        assert_eq!(run.holds("level = 65", &places), [true, false]);
    }
}

#[test]
fn lines_share_through_those_between_them() {
    let lines = [0.0, -100.0, -200.0, -300.0].map(|y| along(y, 0.0, END));
    let run = shared(&lines, &[(MIDDLE, 100.0)], "summed").run();
    let expected = by_hand("summed", &[100.0, 200.0, 300.0, 400.0], freight);
    all_near(&run.levels(), &[expected], 0.03);
    near(miles(&run), 4.0, 0.005);
}

#[test]
fn a_siding_and_a_crossover_add_no_trains() {
    let siding = vec![
        (MILE, 0.0),
        (MILE + 150.0, -15.0),
        (3.0 * MILE - 150.0, -15.0),
        (3.0 * MILE, 0.0),
    ];
    let crossover = vec![(MIDDLE - 80.0, 0.0), (MIDDLE + 80.0, -15.0)];
    let lines = [siding, crossover, along(0.0, 0.0, END)];
    let homes = [1.0, 2.0, 3.0].map(|mile| (mile * MILE, 300.0));
    let run = shared(&lines, &homes, "summed").run();
    for found in run.levels() {
        assert!((freight(315.0)..freight(300.0) + 0.02).contains(&found));
    }
    near(miles(&run), 4.0, 0.005);
    assert_eq!(run.warnings, "");
}

#[test]
fn a_y_a_hairpin_and_lines_far_apart_share_nothing() {
    let main = along(0.0, 0.0, END);
    let y = vec![main.clone(), vec![(MIDDLE, 0.0), (END, -2_000.0)]];
    let hairpin = vec![
        main.clone(),
        vec![(END, 0.0), (END + 50.0, -50.0), (END, -100.0)],
        along(-100.0, 0.0, END),
    ];
    let home = (MIDDLE + 300.0, 100.0);
    let cases = [
        (y, "They draw apart"),
        (hairpin, "turns back beside itself"),
        (double(160.0).to_vec(), "no trains are shared"),
    ];
    for (lines, said) in cases {
        let case = shared(&lines, &[home], "summed");
        let lines: Vec<&[Point]> = lines.iter().map(Vec::as_slice).collect();
        all_near(&case.run().levels(), &[summed(&lines)(home)], 0.05);
        mentions(&notes(&case), &["no trains are shared", said]);
    }
}

#[test]
fn a_note_says_where_shared_lines_part() {
    let branch = vec![(0.0, -15.0), (MIDDLE, -15.0), (END, -2_000.0)];
    let case = shared(&[along(0.0, 0.0, END), branch], &[(MILE, 100.0)], "buffer");
    mentions(&notes(&case), &["part by more than 150 ft at 1 place"]);
}

#[test]
fn trains_in_a_tunnel_are_not_heard() {
    let homes = [(MILE, 100.0), (3.0 * MILE, 100.0)];
    let rows = [
        ("no", along(0.0, 0.0, END)),
        ("yes", along(-15.0, 0.0, MIDDLE)),
        ("no", along(-15.0, MIDDLE, END)),
    ];
    for shape in SHAPES {
        let case = shared(&double(15.0), &homes, shape);
        let row = |(tunnel, points): &(&str, Vec<Point>)| format!("A,{tunnel},{}", line(points));
        case.table("track.csv", "sub_segment,tunnel,wkt", rows.iter().map(row));
        let both = by_hand(shape, &[100.0, 115.0], freight);
        let one = freight(100.0) + level(0.5);
        all_near(&case.run().levels(), &[one, both], 0.03);
    }
}

#[test]
fn horns_are_neither_doubled_nor_halved() {
    let homes = [(MIDDLE, 200.0), (MIDDLE - 900.0, 200.0)];
    let on_each = [(MIDDLE, -15.0), (MIDDLE, 0.0)];
    for shape in SHAPES {
        let levels_of = |lines: &[Vec<Point>], points: &[Point]| {
            let case = shared(lines, &homes, shape);
            case.edit("study.toml", "[track]\n", "[track]\ngap_ft = 1\n");
            add_crossings(&case, points, 5.0);
            case.run().levels()
        };
        let single = levels_of(&[along(0.0, 0.0, END)], &on_each[1..]);
        if shape == "buffer" {
            near(single[0], with_horn(113.0, 200.0), 0.02);
        }

        // Half of the trains are 15 ft farther off, which takes 0.25 dB from a sum.
        let stops_short = [along(0.0, 0.0, END), along(-15.0, 0.0, MIDDLE - 300.0)];
        all_near(&levels_of(&double(15.0), &on_each[..1]), &single, 0.3);
        all_near(&levels_of(&double(15.0), &on_each), &single, 0.3);
        all_near(&levels_of(&stops_short, &on_each[1..]), &single, 0.3);
    }
}

#[test]
fn trains_run_the_same_way_on_each_line() {
    // One line ends a little east of where it starts, and the other a little west.
    let lines = [vec![(0.0, 0.0), (2.0, END)], vec![(16.0, 9.0), (14.0, END)]];
    let homes = [(300.0, MIDDLE - 700.0), (300.0, MIDDLE + 700.0)];
    let [single, double] = [&lines[..1], &lines].map(|lines| {
        let case = shared(lines, &homes, "summed");
        add_crossings(&case, &[(1.0, MIDDLE)], 50.0);
        case.more("[model]\nhorn_share_up = 1").run().levels()
    });
    all_near(&double, &single, 0.3);
}

#[test]
fn a_road_with_a_point_on_each_line_is_ranked_once() {
    let home = (MIDDLE, reach(65.0) + 100.0);
    for shape in SHAPES {
        let case = shared(&double(15.0), &[home], shape);
        add_crossings(&case, &[(MIDDLE, 0.0), (MIDDLE + 10.0, -15.0)], 50.0);
        let freed: Vec<f64> = case
            .run()
            .column("SELECT receptors_freed FROM quiet_crossings");
        assert_eq!(freed, [1.0]);

        case.edit("study.toml", "name = 'a'", "name = 'a'\nquiet = ['X0']");
        mentions(&case.run().warnings, &["\"X1\" on the next track"]);
    }
}

#[test]
fn explain_has_a_term_for_the_share() {
    for shape in SHAPES {
        let case = shared(&double(15.0), &[(MIDDLE, 100.0)], shape);
        let working = case.json("explain study.toml --receptor H0000");
        let mut sum = 0.0;
        for source in working["places"][0]["scenarios"][0]["sources"]
            .as_array()
            .unwrap()
        {
            let terms = source["terms"].as_array().unwrap();
            let is_share = |term: &&serde_json::Value| term["label"].to_string().contains("share");
            near(
                number(&terms.iter().find(is_share).unwrap()["db"]),
                -3.01,
                0.001,
            );
            sum += energy(terms.iter().map(|term| number(&term["db"])).sum());
        }
        near(level(sum), by_hand(shape, &[100.0, 115.0], freight), 0.03);
    }
}

#[test]
fn the_warnings_tell_shared_lines_from_faults() {
    let home = [(MIDDLE, 100.0)];
    let unshared = lines_of_a(&double(15.0), &home).run();
    mentions(
        &unshared.warnings,
        &["parallel-lines", "parallel = \"share\""],
    );

    let broken = [0.0, -80.0].map(|y| [along(y, 0.0, MILE), along(y, MILE + 400.0, END)]);
    let warnings = shared(&broken.concat(), &home, "buffer").run().warnings;
    assert_eq!(
        warnings.matches("has a gap of 400 ft").count(),
        1,
        "{warnings}"
    );

    // Another sub-segment is in earshot, but it is not a second line.
    let ends = [("A", 0.0, MIDDLE), ("B", MIDDLE, END)];
    let lines = ends.map(|(id, from, to)| [0.0, -15.0].map(|y| (id, along(y, from, to))));
    let lines: Vec<(&str, &[Point])> = lines
        .iter()
        .flatten()
        .map(|(id, line)| (*id, &line[..]))
        .collect();
    let case = Case::network(&lines, &[(MIDDLE - 50.0, 100.0)]);
    share(&case, "buffer");
    assert_eq!(case.run().warnings, "");
}

/// A line from one milepost to another, with both its fields and its M values.
fn measured(y: f64, begin: f64, end: f64) -> [String; 2] {
    let vertex = |mile: f64| format!("{} {} {mile}", ORIGIN.0 + mile * MILE, ORIGIN.1 + y);
    let fields = format!(
        "{begin},{end},{}",
        line(&along(y, begin * MILE, end * MILE))
    );
    let m_values = format!("x,\"LINESTRING M ({},{})\"", vertex(begin), vertex(end));
    [fields, m_values]
}

#[test]
fn lines_with_the_same_mileposts_share() {
    let lines = [
        measured(0.0, 0.0, 2.0),
        measured(-60.0, 4.0, 2.5),
        measured(0.0, 2.0, 4.0),
        measured(-60.0, 2.0, 2.5),
    ];
    for (form, headings) in ["begin,end,wkt", "name,wkt"].into_iter().enumerate() {
        let case = Case::straight(&[(MILE, 100.0), (3.0 * MILE, 100.0)]);
        case.table("track.csv", headings, lines.iter().map(|line| &line[form]));
        case.refuses(&["also on another line", "parallel = \"share\""]);

        share(&case, "summed");
        let run = case.run();
        let expected = [freight(100.0), by_hand("summed", &[100.0, 160.0], freight)];
        all_near(&run.levels(), &expected, 0.03);
        near(miles(&run), 4.0, 0.005);
        assert_eq!(run.warnings, "");
    }
}

#[test]
fn the_same_mileposts_elsewhere_and_gaps_are_still_refused() {
    let case = Case::straight(&[(MILE, 100.0)]);
    share(&case, "buffer");
    let refuses = |lines: [[String; 2]; 2], said: &str| {
        case.table(
            "track.csv",
            "begin,end,wkt",
            lines.iter().map(|line| &line[0]),
        )
        .refuses(&[said]);
    };
    refuses(
        [measured(0.0, 0.0, 4.0), measured(900.0, 1.0, 2.0)],
        "not side by side",
    );
    refuses(
        [measured(0.0, 0.0, 2.0), measured(900.0, 2.0, 4.0)],
        "a gap of 900 ft",
    );
}

#[test]
fn milepost_points_keep_all_trains_on_one_line() {
    let case = Case::straight(&[(MIDDLE, 100.0)]);
    let track = double(60.0).map(|points| format!("main,{}", line(&points)));
    let posts = (0..5).map(|mile| format!("{mile},{}", point((f64::from(mile) * MILE, 10.0))));
    case.table("track.csv", "name,wkt", track)
        .section("mileposts", "milepost,wkt", posts);
    share(&case, "summed");
    all_near(&case.run().levels(), &[freight(100.0)], 0.03);
    mentions(&notes(&case), &["a route follows one line"]);
}

/// However a winding double line is cut up and drawn, each of its tracks has half of the trains.
fn halves_a_winding_line(bends: &[f64], spacing: f64, cut: usize) {
    let first = winding((0.0, 0.0), 0.0, bends);
    let second: Vec<Point> = first.iter().map(|(x, y)| (*x, y - spacing)).collect();
    let mut turned = second[cut..].to_vec();
    turned.reverse();
    let homes = [3, 6, 9].map(|vertex| (first[vertex].0, first[vertex].1 + 200.0));

    let both = summed(&[&first, &second]);
    let lines = [turned, first, second[..=cut].to_vec()];
    let run = shared(&lines, &homes, "summed").run();
    all_near(
        &run.levels(),
        &homes.map(|home| both(home) + level(0.5)),
        0.05,
    );
    assert_eq!(run.warnings, "");
}

proptest! {
    #![proptest_config(seeded(6))]

    #[test]
    fn a_winding_double_line_is_halved(
        bends in bends(12),
        spacing in 13.0..100.0,
        cut in 1..11usize,
    ) {
        halves_a_winding_line(&bends, spacing, cut);
    }
}

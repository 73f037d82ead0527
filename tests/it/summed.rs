//! The summed field and its contours, against a sum in steps of a foot.

use proptest::prelude::*;

use crate::by_hand::{self, freight, level};
use crate::case::*;
use crate::strategies::{Offset, bends, offsets, scattered, winding};

const SUMMED: &str = "[contours]\nshape = 'summed'";

/// A line that starts anywhere in a square of 12,000 ft, in any direction.
fn track() -> impl Strategy<Value = Vec<Point>> {
    let start = (0.0..12_000.0, 0.0..12_000.0);
    (start, 0.0..6.3, bends(30)).prop_map(|(start, heading, bends)| winding(start, heading, &bends))
}

fn case_of(lines: &[Vec<Point>], homes: &[Point]) -> Case {
    let names: Vec<String> = (0..lines.len()).map(|i| format!("L{i}")).collect();
    let case = Case::network(
        &names
            .iter()
            .zip(lines)
            .map(|(name, line)| (name.as_str(), &line[..]))
            .collect::<Vec<_>>(),
        homes,
    );
    case.more(SUMMED);
    case
}

proptest! {
    #![proptest_config(seeded(4))]

    #[test]
    fn levels_are_within_a_tenth_of_a_decibel_on_random_networks(
        lines in prop::collection::vec(track(), 2..=11),
        homes in [60.0, 600.0, 3_000.0].map(|reach| offsets(reach, 25)),
    ) {
        check_levels(&lines, &homes.concat());
    }
}

fn check_levels(lines: &[Vec<Point>], homes: &[Offset]) {
    let homes = scattered(&lines.concat(), homes);
    let exact = by_hand::summed(&lines.iter().map(Vec::as_slice).collect::<Vec<_>>());
    let case = case_of(lines, &homes);
    let run = case.run();
    for (i, expected) in homes
        .iter()
        .map(|at| exact(*at))
        .enumerate()
        .filter(|(_, expected)| *expected >= 45.1)
    {
        near(
            run.number(&format!(
                "SELECT ldn FROM receptors WHERE receptor_id = 'H{i:04}'"
            )),
            expected,
            0.1,
        );
    }
}

proptest! {
    #![proptest_config(seeded(1))]

    #[test]
    fn contours_lie_within_three_feet_and_keep_their_holes(
        lines in prop::collection::vec(track(), 2),
    ) {
        check_contours_with_a_loop(lines);
    }
}

fn check_contours_with_a_loop(mut lines: Vec<Vec<Point>>) {
    lines.push(
        (0..=36)
            .map(|i| f64::from(i) / 36.0 * std::f64::consts::TAU)
            .map(|turn| (-3_000.0 + 700.0 * turn.cos(), 700.0 * turn.sin()))
            .collect(),
    );
    let exact = by_hand::summed(&lines.iter().map(Vec::as_slice).collect::<Vec<_>>());
    let case = case_of(&lines, &[(-3_000.0, 0.0)]);
    let run = case.run();
    assert_eq!(
        run.holds("level = 65", &[(-3_000.0, 0.0), (-3_000.0, 650.0)]),
        [false, true]
    );
    let whole = run
        .shapes("contours", "level = 65")
        .into_iter()
        .reduce(|all, shape| all.union(&shape).unwrap())
        .unwrap();
    let mut points = Vec::new();
    whole
        .get_geometry(0)
        .get_geometry(0)
        .get_points(&mut points);
    assert!(points.len() > 30);
    // The middles of edges stray the most.
    for pair in points.windows(2).step_by(points.len() / 30) {
        let (x, y) = (
            (pair[0].0 + pair[1].0) / 2.0 - ORIGIN.0,
            (pair[0].1 + pair[1].1) / 2.0 - ORIGIN.1,
        );
        let here = exact((x, y));
        let slope = (exact((x + 1.0, y)) - here).hypot(exact((x, y + 1.0)) - here);
        near((here - 65.0) / slope, 0.0, 3.0);
    }
}

#[test]
fn long_straight_track_gives_the_buffered_answer_by_every_method() {
    for method in ["fta", "stb", "create", "epa", "ontario"] {
        let case = Case::network(
            &[("A", &[(-15.0 * MILE, 0.0), (15.0 * MILE, 0.0)])],
            &[(0.0, 40.0), (77.0, 150.0), (500.0, 600.0)],
        );
        case.section(
            "census",
            "geoid,pop,wkt",
            [format!(
                "1,9000,{}",
                rectangle((-MILE, -MILE), (MILE, MILE))
            )],
        );
        let buffered = case.more(&format!("[model]\nmethod = '{method}'")).run();
        let summed = case.more(SUMMED).run();
        all_near(&summed.levels(), &buffered.levels(), 0.1);
        near(
            summed.total("population") / buffered.total("population"),
            1.0,
            0.015,
        );
    }
}

#[test]
fn two_equal_lines_add_three_decibels_and_a_buffered_run_warns() {
    let case = Case::network(
        &[
            ("A", &[(-4.0 * MILE, 120.0), (4.0 * MILE, 120.0)]),
            ("B", &[(-4.0 * MILE, -120.0), (4.0 * MILE, -120.0)]),
        ],
        &[(0.0, 0.0)],
    );
    let buffered = case.run();
    near(buffered.levels()[0], freight(120.0), 0.01);
    mentions(&buffered.warnings, &["close-lines", "summed"]);
    near(
        case.more(SUMMED).run().levels()[0],
        freight(120.0) + level(2.0),
        0.03,
    );
}

#[test]
fn a_contour_stops_sharply_at_a_step_of_shielding() {
    // Unshielded, 65 dBA carries 151 ft. From 100 ft, dense urban shielding takes 5 dB, which is
    // too much.
    let case = Case::straight(&[(MILE, 50.0)]);
    let run = case
        .more(SUMMED)
        .more("[shielding]\ndefault = 'dense urban'")
        .run();
    assert_eq!(
        run.holds(
            "level = 65",
            &[
                (MILE, 98.5),
                (MILE, 101.5),
                (2.3 * MILE, -98.5),
                (2.3 * MILE, -101.5)
            ]
        ),
        [true, false, true, false]
    );
}

#[test]
fn the_raster_holds_the_level_at_the_middle_of_each_cell() {
    let case = Case::straight(&[(MILE, 50.0)]);
    let run = case.more(SUMMED).more("raster_cell_ft = 50").run();
    let raster = gdal::Dataset::open(run.folder.join("ldn-1-a.tif")).unwrap();
    let [west, width, _, north, _, height] = raster.geo_transform().unwrap();
    near(width, 50.0, 0.001);
    let column = ((ORIGIN.0 + 2.0 * MILE - west) / width).floor();
    let row = ((ORIGIN.1 + 220.0 - north) / height).floor();
    let value = raster
        .rasterband(1)
        .unwrap()
        .read_as::<f64>((column as isize, row as isize), (1, 1), (1, 1), None)
        .unwrap()
        .data()[0];
    near(value, freight(north + (row + 0.5) * height - ORIGIN.1), 0.1);
}

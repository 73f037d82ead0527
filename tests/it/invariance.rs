//! What must not change a result, and what must hold of any, on random track.

use proptest::prelude::*;

use crate::case::*;
use crate::strategies::{bends, offsets, scattered, winding};

/// Two lines that cross, and the homes along them.
#[derive(Clone, Debug)]
struct Town {
    lines: [Vec<Point>; 2],
    homes: Vec<Point>,
}

fn town() -> impl Strategy<Value = Town> {
    (bends(40), bends(25), offsets(450.0, 300)).prop_map(|(eastward, northward, homes)| {
        let lines = [
            winding((-6_000.0, 0.0), 0.0, &eastward),
            winding((0.0, -4_000.0), 1.5, &northward),
        ];
        let homes = scattered(&lines.concat(), &homes);
        Town { lines, homes }
    })
}

/// The study of a town, with crossings, a shielding zone and census polygons.
fn case_of(town: &Town, shape: &str) -> Case {
    let Town { lines, homes } = town;
    let case = Case::network(&[("A", &lines[0]), ("B", &lines[1])], homes);
    case.section(
        "crossings",
        "id,wkt",
        [5, 8, 30].map(|i| format!("X{i},{}", point(lines[0][i]))),
    );
    case.section(
        "shielding",
        "condition,wkt",
        [format!(
            "light urban,{}",
            polygon(&[
                (-5_000.0, -3_000.0),
                (-1_000.0, -2_500.0),
                (-3_500.0, 4_000.0)
            ])
        )],
    );
    let strips = (-10..10).map(f64::from).map(|i| {
        format!(
            "{i},900,400,{}",
            rectangle((i * 1_000.0, -9_000.0), ((i + 1.0) * 1_000.0, 9_000.0))
        )
    });
    case.section("census", "geoid,population,housing,wkt", strips)
        .more(&format!("[contours]\nlevels = [65, 70]\nshape = '{shape}'"));
    case
}

#[track_caller]
fn agree(one: &Run, other: &Run, decibels: f64) {
    all_near(&one.levels(), &other.levels(), decibels);
    for field in ["acres", "population"] {
        near(one.total(field) / other.total(field), 1.0, 0.003);
    }
}

/// A stretch of a line that is saved as a row of its own.
#[derive(Clone, Debug)]
struct Piece {
    edges: usize,
    is_reversed: bool,
    /// The rows are sorted by this.
    rank: u16,
}

/// Enough pieces for both lines of a town, even if each is a single edge.
fn pieces() -> impl Strategy<Value = Vec<Piece>> {
    let piece =
        (1..9usize, any::<bool>(), any::<u16>()).prop_map(|(edges, is_reversed, rank)| Piece {
            edges,
            is_reversed,
            rank,
        });
    prop::collection::vec(piece, 40 + 25)
}

/// The rows of `track.csv` for a town whose lines are cut into these pieces.
fn cut_rows(town: &Town, pieces: &[Piece]) -> Vec<String> {
    let mut pieces = pieces.iter();
    let mut rows = Vec::new();
    for (id, points) in ["A", "B"].iter().zip(&town.lines) {
        let mut start = 0;
        while start + 1 < points.len() {
            let piece = pieces.next().unwrap();
            let end = (start + piece.edges).min(points.len() - 1);
            let mut vertices = points[start..=end].to_vec();
            if piece.is_reversed {
                vertices.reverse();
            }
            rows.push((piece.rank, format!("{id},{}", line(&vertices))));
            start = end;
        }
    }
    rows.sort_by_key(|(rank, _)| *rank);
    rows.into_iter().map(|(_, row)| row).collect()
}

proptest! {
    #![proptest_config(seeded(2))]

    #[test]
    fn the_order_direction_and_cutting_of_lines_change_nothing(town in town(), pieces in pieces()) {
        check_cut_lines(&town, &pieces);
    }
}

fn check_cut_lines(town: &Town, pieces: &[Piece]) {
    for (shape, within) in [("buffer", 0.005), ("summed", 0.05)] {
        let case = case_of(town, shape);
        let whole = case.run();
        let rows = cut_rows(town, pieces);
        agree(
            &whole,
            &case.table("track.csv", "sub_segment,wkt", rows).run(),
            within,
        );
    }
}

proptest! {
    #![proptest_config(seeded(1))]

    #[test]
    fn the_coordinate_systems_of_the_inputs_change_nothing(town in town()) {
        check_coordinate_systems(&town);
    }
}

fn check_coordinate_systems(town: &Town) {
    let expected = case_of(town, "buffer").run();
    // Degrees, Web Mercator, UTM in metres, and Michigan South in international feet.
    let systems = [4269, 3857, 26916, 2253];
    for turn in 0..systems.len() {
        let case = case_of(town, "buffer");
        for (layer, system) in ["track", "homes", "crossings", "shielding", "census"]
            .iter()
            .zip(systems.iter().cycle().skip(turn))
        {
            case.convert(
                layer,
                &format!("{layer}.shp"),
                &format!("-t_srs EPSG:{system}"),
            )
            .swap(layer, &format!("{layer}.shp"));
        }
        agree(&case.run(), &expected, 0.02);
    }
}

proptest! {
    #![proptest_config(seeded(1))]

    #[test]
    fn twice_the_trains_add_three_decibels_by_every_method(town in town()) {
        check_twice_the_trains(&town);
    }
}

fn check_twice_the_trains(town: &Town) {
    for (method, shape) in ["fta", "stb", "create", "epa", "ontario"]
        .into_iter()
        .zip(["buffer", "summed"].into_iter().cycle())
    {
        let case = case_of(town, shape);
        case.file("twice.csv", case.read("trains.csv").replace(",17,", ",34,"));
        let run = case
            .more(&format!(
                "[model]\nmethod = '{method}'\n[[scenario]]\nname = 'b'\noperations = 'twice.csv'"
            ))
            .run();
        all_near(
            &run.column("SELECT change_db FROM receptors WHERE scenario = 'b'"),
            &[3.01; 300],
            0.003,
        );
        all_near(
            &run.column("SELECT change_db FROM segments WHERE scenario = 'b'"),
            &[3.01; 2],
            0.003,
        );
    }
}

proptest! {
    #![proptest_config(seeded(2))]

    #[test]
    fn a_receptor_is_in_a_contour_when_its_level_says_so(town in town()) {
        check_receptors_in_contours(&town);
    }
}

fn check_receptors_in_contours(town: &Town) {
    let homes = &town.homes;
    for (shape, tolerance) in [("buffer", 0.03), ("summed", 0.15)] {
        let case = case_of(town, shape);
        let run = case.run();
        for (i, level) in [65.0, 70.0].into_iter().enumerate() {
            let inside = run.holds(&format!("level = {level}"), homes);
            let levels = run.levels();
            assert_eq!(levels.len(), homes.len());
            assert!(
                levels
                    .iter()
                    .zip(&inside)
                    .all(|(ldn, inside)| (*ldn >= level) == *inside
                        || (ldn - level).abs() < tolerance),
                "{shape}"
            );
            assert_eq!(
                run.record["totals"][i]["receptors"],
                levels.iter().filter(|ldn| **ldn >= level).count()
            );
        }
    }
}

proptest! {
    #![proptest_config(seeded(1))]

    #[test]
    fn sub_segments_add_up_to_the_total_and_their_contours_are_valid_and_apart(town in town()) {
        check_sub_segments(&town);
    }
}

fn check_sub_segments(town: &Town) {
    for shape in ["buffer", "summed"] {
        let case = case_of(town, shape);
        let run = case.run();
        for field in ["acres", "receptors", "population", "housing_units"] {
            near(
                run.number(&format!(
                    "SELECT total({field}) FROM summary WHERE level = 65 AND sub_segment != 'all'"
                )),
                run.total(field),
                0.01,
            );
        }
        let shapes = run.shapes("contours", "level = 65");
        assert!(shapes.len() > 1 && shapes.iter().all(|shape| shape.is_valid()));
        let union = shapes
            .into_iter()
            .reduce(|all, shape| all.union(&shape).unwrap())
            .unwrap();
        near(union.area() / 43_560.0 / run.total("acres"), 1.0, 0.0005);
    }
}

proptest! {
    #![proptest_config(seeded(1))]

    #[test]
    fn any_number_of_threads_gives_the_same_rows(town in town()) {
        check_threads(&town);
    }
}

fn check_threads(town: &Town) {
    for shape in ["buffer", "summed"] {
        let case = case_of(town, shape);
        let dump = |threads: u32| {
            case.call(&format!("run study.toml --out out --threads {threads}"))
                .fine();
            let layers = case.tool(
                "ogrinfo",
                "-q out/latest/noise.gpkg receptors contours census crossings segments",
            );
            (layers, case.read("out/latest/summary.csv"))
        };
        assert!(dump(1) == dump(5), "{shape}");
    }
}

proptest! {
    #![proptest_config(seeded(1))]

    #[test]
    fn three_feet_to_either_side_of_an_edge_the_level_agrees_with_the_contour(
        bends in bends(200),
        shares in prop::collection::vec(0.25..0.75, 50),
    ) {
        check_contour_edges(&bends, &shares);
    }
}

/// `shares` says how far along its edge each pair of homes stands, and repeats.
fn check_contour_edges(bends: &[f64], shares: &[f64]) {
    for (shape, method) in [
        ("buffer", "fta"),
        ("summed", "fta"),
        ("summed", "stb"),
        ("summed", "epa"),
    ] {
        // One long line, most of whose summed contour is found by rays.
        let track = winding((0.0, 0.0), 0.3, bends)
            .iter()
            .enumerate()
            .map(|(i, (x, y))| (x * 0.3 + 200.0 * i as f64, y * 0.3))
            .collect::<Vec<_>>();
        let case = Case::network(&[("A", &track)], &track[..1]);
        case.section(
            "crossings",
            "id,wkt",
            [40, 44, 90, 150].map(|i| format!("X{i},{}", point(track[i]))),
        );
        case.section(
            "shielding",
            "condition,wkt",
            [format!(
                "light urban,{}",
                rectangle((track[85].0, -40_000.0), (track[120].0, 40_000.0))
            )],
        );
        let run = case
            .more(&format!(
                "[model]\nmethod = '{method}'\n[contours]\nshape = '{shape}'"
            ))
            .run();
        let shapes = run.shapes("contours", "level = 65");
        let mut outline = Vec::new();
        assert_eq!(
            (shapes.len(), shapes[0].get_geometry(0).geometry_count()),
            (1, 1),
            "a crack, {shape} {method}"
        );
        shapes[0]
            .get_geometry(0)
            .get_geometry(0)
            .get_points(&mut outline);
        let edges = outline
            .windows(2)
            .map(|pair| (pair[0], (pair[1].0 - pair[0].0, pair[1].1 - pair[0].1)))
            .filter(|(_, (dx, dy))| dx.hypot(*dy) > 20.0);
        let mut shares = shares.iter().cycle();
        let beside = |((x, y, _), (dx, dy)): ((f64, f64, f64), Point)| {
            let share = shares.next().unwrap();
            [3.0, -3.0].map(|feet| feet / dx.hypot(dy)).map(|off| {
                (
                    x + dx * share - dy * off - ORIGIN.0,
                    y + dy * share + dx * off - ORIGIN.1,
                )
            })
        };
        let homes: Vec<Point> = edges.flat_map(beside).collect();
        let inside = run.holds("level = 65", &homes);
        let levels = case.homes(&homes).run().levels();
        assert!(homes.len() > 300 && levels.len() == homes.len());
        let wrong: Vec<_> = (0..homes.len())
            .filter(|i| inside[*i] != (levels[*i] >= 65.0))
            .map(|i| (homes[i], levels[i]))
            .collect();
        assert!(wrong.is_empty(), "{shape} {method}: {wrong:?}");
    }
}

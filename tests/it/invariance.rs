//! What must not change a result, and what must hold of any, on random track.

use fastrand::Rng;

use crate::case::*;

/// Two lines that cross, with crossings, a shielding zone, census polygons and homes.
fn town(seed: u64, shape: &str) -> (Case, [Vec<Point>; 2], Vec<Point>) {
    let mut random = Rng::with_seed(seed);
    let lines = [
        winding(&mut random, (-6_000.0, 0.0), 0.0, 40),
        winding(&mut random, (0.0, -4_000.0), 1.5, 25),
    ];
    let homes = scattered(&mut random, &lines.concat(), 450.0, 300);
    let case = Case::network(&[("A", &lines[0]), ("B", &lines[1])], &homes);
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
    (case, lines, homes)
}

#[track_caller]
fn agree(one: &Run, other: &Run, decibels: f64) {
    all_near(&one.levels(), &other.levels(), decibels);
    ["acres", "population"]
        .iter()
        .for_each(|field| near(one.total(field) / other.total(field), 1.0, 0.003));
}

#[test]
fn the_order_direction_and_cutting_of_lines_change_nothing() {
    for (seed, shape, within) in [
        (1, "buffer", 0.005),
        (2, "buffer", 0.005),
        (3, "summed", 0.05),
    ] {
        let ((case, lines, _), mut random, mut rows) =
            (town(seed, shape), Rng::with_seed(seed), Vec::new());
        let whole = case.run();
        for (id, points) in ["A", "B"].iter().zip(&lines) {
            let mut start = 0;
            while start + 1 < points.len() {
                let end = (start + random.usize(1..9)).min(points.len() - 1);
                let mut piece = points[start..=end].to_vec();
                if random.bool() {
                    piece.reverse();
                }
                rows.push(format!("{id},{}", line(&piece)));
                start = end;
            }
        }
        random.shuffle(&mut rows);
        agree(
            &whole,
            &case.table("track.csv", "sub_segment,wkt", rows).run(),
            within,
        );
    }
}

#[test]
fn the_coordinate_systems_of_the_inputs_change_nothing() {
    let expected = town(4, "buffer").0.run();
    // Degrees, Web Mercator, UTM in metres, and Michigan South in international feet.
    let systems = [4269, 3857, 26916, 2253];
    for turn in 0..systems.len() {
        let (case, ..) = town(4, "buffer");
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

#[test]
fn twice_the_trains_add_three_decibels_by_every_method() {
    for (method, shape) in ["fta", "stb", "create", "epa", "ontario"]
        .into_iter()
        .zip(["buffer", "summed"].into_iter().cycle())
    {
        let (case, ..) = town(5, shape);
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

#[test]
fn a_receptor_is_in_a_contour_when_its_level_says_so() {
    for (seed, shape, doubt) in [
        (6, "buffer", 0.03),
        (7, "buffer", 0.03),
        (8, "summed", 0.15),
    ] {
        let (case, _, homes) = town(seed, shape);
        let run = case.run();
        for (i, level) in [65.0, 70.0].into_iter().enumerate() {
            let (inside, levels) = (run.holds(&format!("level = {level}"), &homes), run.levels());
            assert_eq!(levels.len(), homes.len());
            assert!(
                levels
                    .iter()
                    .zip(&inside)
                    .all(|(ldn, inside)| (*ldn >= level) == *inside || (ldn - level).abs() < doubt),
                "{shape} {seed}"
            );
            assert_eq!(
                run.record["totals"][i]["receptors"],
                levels.iter().filter(|ldn| **ldn >= level).count()
            );
        }
    }
}

#[test]
fn sub_segments_add_up_to_the_total_and_their_contours_are_valid_and_apart() {
    for shape in ["buffer", "summed"] {
        let (case, ..) = town(9, shape);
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

#[test]
fn any_number_of_threads_gives_the_same_rows() {
    for shape in ["buffer", "summed"] {
        let (case, ..) = town(10, shape);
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

#[test]
fn three_feet_to_either_side_of_an_edge_the_level_agrees_with_the_contour() {
    for (seed, shape, method) in [
        (1, "buffer", "fta"),
        (2, "summed", "fta"),
        (3, "summed", "stb"),
        (4, "summed", "epa"),
    ] {
        // One long line, most of whose summed contour is found by rays.
        let mut random = Rng::with_seed(seed);
        let track = winding(&mut random, (0.0, 0.0), 0.3, 200)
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
        let (shapes, mut outline) = (run.shapes("contours", "level = 65"), Vec::new());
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
        let beside = |((x, y, _), (dx, dy)): ((f64, f64, f64), Point)| {
            let share = 0.25 + 0.5 * random.f64();
            [3.0, -3.0].map(|feet| feet / dx.hypot(dy)).map(|off| {
                (
                    x + dx * share - dy * off - ORIGIN.0,
                    y + dy * share + dx * off - ORIGIN.1,
                )
            })
        };
        let homes: Vec<Point> = edges.flat_map(beside).collect();
        let (inside, levels) = (
            run.holds("level = 65", &homes),
            case.homes(&homes).run().levels(),
        );
        assert!(homes.len() > 300 && levels.len() == homes.len());
        let wrong: Vec<_> = (0..homes.len())
            .filter(|i| inside[*i] != (levels[*i] >= 65.0))
            .map(|i| (homes[i], levels[i]))
            .collect();
        assert!(wrong.is_empty(), "{shape} {method}: {wrong:?}");
    }
}

//! Coordinate systems and datums.

use crate::by_hand::freight;
use crate::case::*;

/// Freight on one line and one home, each as WKT in its own system.
fn study(track: &str, track_crs: &str, home: &str, home_crs: &str) -> Case {
    let case = Case::network(&[("A", &[(0.0, 0.0), (1.0, 0.0)])], &[]);
    case.table(
        "track.csv",
        "sub_segment,wkt",
        [format!("A,\"LINESTRING ({track})\"")],
    );
    case.table("homes.csv", "id,wkt", [format!("H,POINT ({home})")]);
    case.edit(
        "study.toml",
        &format!("track.csv'\n{CRS}"),
        &format!("track.csv'\ncrs = '{track_crs}'"),
    );
    case.edit("study.toml", CRS, &format!("crs = '{home_crs}'"));
    case
}

/// Where `gdaltransform` puts a point.
fn transformed(case: &Case, at: &str, from: &str, to: &str) -> String {
    let script = format!("echo {at} | gdaltransform -output_xy -s_srs {from} -t_srs {to}");
    Said::by(case.command("sh", "-c").arg(script))
        .fine()
        .out
        .trim()
        .to_owned()
}

#[test]
fn a_long_edge_keeps_to_its_parallel() {
    // A degree of latitude is 364,286 ft at 40 degrees north. The chord of 20 miles passes 56 ft
    // north of the parallel.
    let home = format!("-86 {}", 40.0 + 200.0 / 364_286.0);
    let run = study("-86.19 40,-85.81 40", "EPSG:4326", &home, "EPSG:4326").run();
    near(run.number("SELECT distance_ft FROM receptors"), 200.0, 0.2);
    all_near(&run.levels(), &[freight(200.0)], 0.01);
}

#[test]
fn track_may_cross_the_180th_meridian() {
    // A degree of latitude is 365,050 ft at 52 degrees north, and one of longitude is 225,321 ft.
    for home in [179.995, -179.995] {
        let run = study(
            "179.98 52,-179.98 52",
            "EPSG:4326",
            &format!("{home} {}", 52.0 + 100.0 / 365_050.0),
            "EPSG:4326",
        )
        .run();
        all_near(&run.levels(), &[freight(100.0)], 0.01);
        near(
            run.number("SELECT miles FROM segments"),
            0.04 * 225_321.0 / MILE,
            0.002,
        );
    }
}

#[test]
fn results_on_another_datum_are_shifted_and_their_error_is_stated() {
    // Puerto Rico and Old Hawaiian, to NAD83(2011) and NAD83(PA11).
    for (old, new, [x, y]) in [
        ("EPSG:3991", "EPSG:6566", [600_000.0, 200_000.0]),
        ("EPSG:3564", "EPSG:6634", [520_000.0, 60_000.0]),
    ] {
        let home = format!("{x} {}", y + 100.0);
        let case = study(
            &format!("{} {y},{} {y}", x - MILE, x + MILE),
            old,
            &home,
            old,
        );
        let run = case
            .edit("study.toml", "[track]", &format!("crs = '{new}'\n[track]"))
            .run();
        let by_way_of_wgs84 = transformed(
            &case,
            &transformed(&case, &home, old, "EPSG:4326"),
            "EPSG:4326",
            new,
        );
        let expected: Vec<f64> = by_way_of_wgs84
            .split(' ')
            .map(|part| part.parse().unwrap())
            .collect();
        let (x, y, _) = run.shapes("receptors", "1 = 1")[0].get_point(0);
        // In metres. With its grids, PROJ knows a better way, which lies a few metres from this
        // one.
        all_near(&[x, y], &expected, 15.0);
        all_near(&run.levels(), &[freight(100.0)], 0.01);
        let has_no_grids = run.warnings.contains("datum");
        assert!(
            !has_no_grids || run.warnings.contains("may be off by"),
            "{}",
            run.warnings
        );
    }
}

#[test]
fn a_shift_that_proj_does_not_know_is_called_that() {
    let unknown = "+proj=longlat +ellps=clrk66";
    let run = study(
        "-86.02 40,-85.98 40",
        unknown,
        "-9573476 4866000",
        "EPSG:3857",
    )
    .run();
    mentions(
        &run.warnings,
        &["datum]: homes.csv", "Pseudo-Mercator", "none was made"],
    );
    assert_eq!(
        study(
            "-86.02 40,-85.98 40",
            "EPSG:6318",
            "-9573476 4866000",
            "EPSG:3857"
        )
        .run()
        .warnings,
        ""
    );
}

#[test]
fn no_grid_is_fetched_and_no_library_prints() {
    let server = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    server.set_nonblocking(true).unwrap();
    let case = study(
        "-86.02 40,-85.98 40",
        "EPSG:4267",
        "-86 40.0003",
        "EPSG:4269",
    );
    let mut command = case.command("railnoise", "run study.toml --out out --quiet");
    command.env("PROJ_NETWORK", "ON").env(
        "PROJ_NETWORK_ENDPOINT",
        format!("http://{}", server.local_addr().unwrap()),
    );
    let said = Said::by(
        command
            .env("CPL_DEBUG", "ON")
            .env("PROJ_USER_WRITABLE_DIRECTORY", case.path("proj")),
    )
    .fine();
    assert!(server.accept().is_err());
    assert!(
        said.errors
            .lines()
            .all(|line| line.starts_with("warning[datum]") || line.starts_with("  ")),
        "{}",
        said.errors
    );
}

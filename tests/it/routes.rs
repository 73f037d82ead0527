//! The four ways of laying rows along the track give one answer.

use crate::by_hand::{freight, level};
use crate::case::*;

/// Twice the trains from milepost 11 on. The track runs from milepost 10 at the origin to 14.
fn two_rows() -> Case {
    let case = Case::straight(&[(0.5 * MILE, 100.0), (3.0 * MILE, 100.0)]);
    case.table(
        "trains.csv",
        &format!("sub_segment,begin,end,{TRAFFIC}"),
        [
            format!("A,10,11,{FREIGHT}"),
            "B,11,14,34,2,98,49,8,CWR".into(),
        ],
    );
    case
}

fn between(from: f64, to: f64) -> String {
    line(&[(from * MILE, 0.0), (to * MILE, 0.0)])
}

#[track_caller]
fn is_laid_right(case: &Case) -> Run {
    let run = case.run();
    all_near(
        &run.levels(),
        &[freight(100.0), freight(100.0) + level(2.0)],
        0.01,
    );
    all_near(
        &run.column("SELECT miles FROM segments ORDER BY sub_segment"),
        &[1.0, 3.0],
        0.005,
    );
    run
}

#[test]
fn by_begin_and_end_even_if_drawn_backwards() {
    is_laid_right(two_rows().table(
        "track.csv",
        "BEGIN_MP,END_MP,wkt",
        [
            format!("14,12,{}", between(4.0, 2.0)),
            format!("10,12,{}", between(0.0, 2.0)),
        ],
    ));
}

#[test]
fn by_m_values_with_z_too() {
    let case = two_rows();
    let (x, y) = ORIGIN;
    case.table(
        "track.csv",
        "name,wkt",
        [format!(
            "main,\"LINESTRING ZM ({x} {y} 700 10,{} {y} 900 14)\"",
            x + 4.0 * MILE
        )],
    );
    is_laid_right(
        case.convert("track", "track.shp", "-nlt LINESTRINGZM")
            .swap("track", "track.shp"),
    );
}

#[test]
fn by_milepost_points_past_a_spur_that_meets_mid_line() {
    let case = two_rows();
    let spur = line(&[(0.4 * MILE, 0.0), (0.6 * MILE, -400.0)]);
    case.table(
        "track.csv",
        "name,wkt",
        [
            format!("a,{}", between(2.0, 0.0)),
            format!("spur,{spur}"),
            format!("b,{}", between(2.0, 4.0)),
        ],
    );
    case.section(
        "mileposts",
        "milepost,wkt",
        (0..=4).map(|mile| format!("{},{}", 10 + mile, point((f64::from(mile) * MILE, 15.0)))),
    );
    mentions(&is_laid_right(&case).warnings, &["unused-track"]);
}

#[test]
fn by_ids_which_are_text() {
    let case = two_rows();
    case.table(
        "track.csv",
        "sub_segment,wkt",
        [
            format!("01.10,{}", between(0.0, 1.0)),
            format!("1.1,{}", between(1.0, 4.0)),
        ],
    );
    is_laid_right(case.table(
        "trains.csv",
        &format!("sub_segment,{TRAFFIC}"),
        [format!("01.10,{FREIGHT}"), "1.1,34,2,98,49,8,CWR".into()],
    ));
}

#[test]
fn by_the_attributes_of_the_track_itself() {
    let case = two_rows();
    case.table(
        "track.csv",
        &format!("sub_segment,{TRAFFIC},wkt"),
        [
            format!("A,{FREIGHT},{}", between(0.0, 1.0)),
            format!("B,34,2,98,49,8,CWR,{}", between(1.0, 4.0)),
        ],
    );
    // A shapefile cuts "sub_segment" and "locomotives" to ten letters.
    is_laid_right(
        case.convert("track", "track.shp", "")
            .swap("track", "track.shp")
            .edit("study.toml", "trains.csv", "track.shp"),
    );
}

#[test]
fn routes_keep_their_own_mileposts() {
    let case = two_rows();
    case.table(
        "track.csv",
        "route,begin,end,wkt",
        [
            format!("West,0,1,{}", between(0.0, 1.0)),
            format!("East,0,3,{}", between(1.0, 4.0)),
        ],
    );
    is_laid_right(case.table(
        "trains.csv",
        &format!("route,sub_segment,begin,end,{TRAFFIC}"),
        [
            format!("West,A,0,1,{FREIGHT}"),
            "East,B,0,3,34,2,98,49,8,CWR".into(),
        ],
    ));
}

#[test]
fn small_gaps_are_bridged_and_a_duplicate_counts_once() {
    let case = two_rows();
    let rows = [
        format!("10,12,{}", between(0.0, 1.998)),
        format!("12,14,{}", between(2.0, 4.0)),
        format!("12,14,{}", between(2.0, 4.0)),
    ];
    case.table("track.csv", "begin,end,wkt", rows)
        .more("[contours]\nshape = 'summed'");
    let run = case.run();
    all_near(
        &run.levels(),
        &[freight(100.0), freight(100.0) + level(2.0)],
        0.06,
    );
    mentions(&run.warnings, &["duplicate-line"]);
}

#[test]
fn a_multipart_line_and_an_arc_are_followed() {
    let case = two_rows();
    let (x, y) = ORIGIN;
    let [a, b] = [x + 2.0 * MILE, x + 4.0 * MILE];
    is_laid_right(case.table(
        "track.csv",
        "begin,end,wkt",
        [format!(
            "10,14,\"MULTILINESTRING (({x} {y},{a} {y}),({a} {y},{b} {y}))\""
        )],
    ));

    let case = Case::network(&[("A", &[])], &[(0.0, 0.0)]);
    case.table(
        "track.csv",
        "sub_segment,wkt",
        [format!(
            "A,\"CIRCULARSTRING ({} {y},{x} {},{} {y})\"",
            x - 500.0,
            y + 500.0,
            x + 500.0
        )],
    );
    let run = case
        .convert("track", "track.gpkg", "")
        .swap("track", "track.gpkg")
        .run();
    near(
        run.number("SELECT miles FROM segments"),
        500.0 * std::f64::consts::PI / MILE,
        0.001,
    );
    near(run.levels()[0], freight(500.0), 0.02);
}

#[test]
fn a_crossing_with_only_a_milepost_is_placed_or_reported() {
    let case = two_rows();
    case.table(
        "track.csv",
        "route,begin,end,wkt",
        [format!("Main,10,14,{}", between(0.0, 4.0))],
    );
    case.table(
        "trains.csv",
        &format!("route,sub_segment,begin,end,{TRAFFIC}"),
        [format!("Main,A,10,14,{FREIGHT}")],
    );
    let rows = [
        "on,Main Sub,10.5,".into(),
        "past,Main Sub,14.1,".into(),
        "elsewhere,Main Sub,30,".into(),
        format!("astray,Main Sub,12,{}", point((2.0 * MILE, 700.0))),
    ];
    let run = case
        .section("crossings", "id,RrSubDiv,milepost,wkt", rows)
        .run();
    assert_eq!(
        run.column::<String>("SELECT crossing_id FROM crossings WHERE horn = 'always'"),
        ["on"]
    );
    mentions(
        &run.warnings,
        &[
            "row 3: the crossing \"past\" has no usable coordinates",
            "\"astray\" misses the track by 700 ft",
        ],
    );
    assert!(!run.warnings.contains("elsewhere"));
}

#[test]
fn mileposts_that_are_mirrored_or_bunched_are_warned_of() {
    let case = two_rows();
    let (x, y) = ORIGIN;
    case.table(
        "track.csv",
        "begin,end,wkt",
        [format!("10,14,{}", between(4.0, 0.0))],
    );
    case.section(
        "crossings",
        "id,milepost,wkt",
        [0.5, 3.0].map(|mile| format!("X{mile},{},{}", 10.0 + mile, point((mile * MILE, 0.0)))),
    );
    mentions(
        &case.run().warnings,
        &["milepost-spacing", "has 10.5, where the track has 13.50"],
    );
    case.study("").table(
        "track.csv",
        "name,wkt",
        [format!(
            "main,\"LINESTRING M ({x} {y} 10,{} {y} 12,{} {y} 14)\"",
            x + 0.2 * MILE,
            x + 4.0 * MILE
        )],
    );
    mentions(
        &case.run().warnings,
        &["mileposts 10 to 12 are 0.20 miles apart"],
    );
}

#[test]
fn buffers_warn_of_two_routes_on_one_track() {
    let case = Case::network(
        &[
            ("A", &[(0.0, 0.0), (2.0 * MILE, 0.0)]),
            ("B", &[(MILE, 0.0), (3.0 * MILE, 0.0)]),
        ],
        &[(0.0, 900.0)],
    );
    mentions(&case.run().warnings, &["\"A\" and \"B\" share track"]);
}

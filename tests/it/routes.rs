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

/// Mileposts 10 to 14 on track that nothing names, and crossings with these columns.
fn unnamed_line(rows: &[&str]) -> Case {
    let case = two_rows();
    let track = format!("10,14,{}", between(0.0, 4.0));
    case.table("track.csv", "begin,end,wkt", [track]);
    let on_track = point((0.2 * MILE, 0.0));
    let rows = rows.iter().map(|row| row.replace("HERE", &on_track));
    case.section(
        "crossings",
        "id,railroad,RrSubDiv,State Code,milepost,wkt",
        rows,
    );
    case
}

fn name_the_track(case: &Case) {
    let other = line(&[(0.0, 9_000.0), (MILE, 9_000.0)]);
    let rows = [
        format!("ELK RIVER,10,14,{}", between(0.0, 4.0)),
        format!("Hill,50,51,{other}"),
    ];
    case.table("track.csv", "route,begin,end,wkt", rows);
}

fn name_the_posts(case: &Case) {
    case.table("track.csv", "id,wkt", [format!("1,{}", between(0.0, 4.0))]);
    let post = |mile: u8| {
        let at = point((f64::from(mile) * MILE, 0.0));
        format!("ELK RIVER,{},{at}", 10 + mile)
    };
    case.section("mileposts", "subdiv,milepost,wkt", (0..=4).map(post));
}

fn name_the_operations(case: &Case) {
    let headings = format!("route,sub_segment,begin,end,{TRAFFIC}");
    case.table(
        "trains.csv",
        &headings,
        [format!("ELK RIVER,A,10,14,{FREIGHT}")],
    );
}

fn sounding(run: &Run) -> Vec<String> {
    run.column("SELECT crossing_id FROM crossings WHERE horn = 'always' ORDER BY crossing_id")
}

#[test]
fn a_milepost_places_a_crossing_whichever_input_names_its_line() {
    let rows = [
        "a,UP,Elk River Sub,,10.5,",
        "b,UP,ElkRiver Subdivision,,12,",
        "c,UP,Hill Sub,,13,",
    ];
    for name_the_line in [name_the_track, name_the_posts, name_the_operations] {
        let case = unnamed_line(&rows);
        name_the_line(&case);
        let run = case.run();
        assert_eq!(sounding(&run), ["a", "b"]);
        let mileposts = run.column("SELECT milepost FROM crossings ORDER BY crossing_id");
        all_near(&mileposts, &[10.5, 12.0], 0.001);
        assert!(!run.warnings.contains("crossing-"), "{}", run.warnings);
        let said = case.call("check study.toml").fine();
        mentions(&said.out, &["placed by milepost: \"a\", \"b\""]);
    }

    let run = unnamed_line(&rows).run();
    assert_eq!(run.total("residence"), 2.0);
    mentions(
        &run.warnings,
        &["crossing-unplaced", "several lines", "`where`"],
    );
    assert!(!run.warnings.contains("crs") && !run.warnings.contains("crossing-missed"));
}

#[test]
fn a_namesake_of_another_railroad_is_not_placed() {
    let run = unnamed_line(&[
        "a,UP,Elk River Sub,,10.2,HERE",
        "b,UP,ELK RIVER,,12,",
        "c,BNSF,Elk River Sub,,13,",
        "d,UP,Elk River Branch,,13.5,",
    ])
    .run();
    assert_eq!(sounding(&run), ["a", "b"]);
    mentions(
        &run.warnings,
        &["\"c\" has no usable", "\"d\" has no usable"],
    );

    let case = unnamed_line(&["b,UP,Elk River,,12,", "c,BNSF,Elk River,,13,"]);
    name_the_track(&case);
    mentions(
        &case.run().warnings,
        &["\"b\" has no usable", "\"c\" has no usable"],
    );
}

#[test]
fn a_crossing_of_another_state_is_not_placed() {
    let case = unnamed_line(&["a,UP,,18,10.2,HERE", "b,UP,,Indiana,12,", "c,UP,,TX,13,"]);
    let run = case.run();
    assert_eq!(sounding(&run), ["a", "b"]);
    assert_eq!(run.warnings, "");
    mentions(
        &case.call("check study.toml").out,
        &["in other states: \"c\""],
    );

    // The subdivision may run on over the border.
    let case = unnamed_line(&["a,UP,Elk,IN,10.2,HERE", "c,UP,Elk,OH,13,"]);
    let run = case.run();
    assert_eq!(sounding(&run), ["a"]);
    mentions(&run.warnings, &["track is in Ohio", "state = \"\""]);
    assert_eq!(
        sounding(&case.more("fields = { state = '' }").run()),
        ["a", "c"]
    );

    let run = unnamed_line(&["b,UP,,IN,12,", "c,UP,,TX,13,"]).run();
    mentions(&run.warnings, &["track is in Indiana", "track is in Texas"]);
}

#[test]
fn a_timetable_has_the_lmax_of_its_loudest_train() {
    let case = Case::straight(&[(MILE, 100.0), (2.0 * MILE, 180.0)]);
    let lmax = || -> Vec<f64> {
        let sql = "SELECT lmax FROM receptors ORDER BY receptor_id";
        case.run().column(sql)
    };
    let alone = lmax();

    let mut rows: Vec<String> = (0..30)
        .map(|number| format!("A,slow {number},0,4,1,1,20,25,3,CWR"))
        .collect();
    rows.push("A,cancelled,0,4,0,2,98,49,8,CWR".into());
    rows.push("A,never,0,4,0,6,98,70,8,CWR".into());
    rows.push(format!("A,fast,0,4,{FREIGHT}"));
    case.table(
        "trains.csv",
        &format!("sub_segment,train,begin,end,{TRAFFIC}"),
        rows,
    );
    assert_eq!(lmax(), alone);
}

#[test]
fn each_of_two_routes_may_have_its_own_railroad() {
    let case = unnamed_line(&["a,UP,Elk Sub,,10.2,HERE", "b,BNSF,Hill Sub,,10.5,"]);
    let hill = line(&[(0.0, 9_000.0), (MILE, 9_000.0)]);
    let lines = [
        format!("Elk,10,14,{}", between(0.0, 4.0)),
        format!("Hill,10,11,{hill}"),
    ];
    case.table("track.csv", "route,begin,end,wkt", lines);
    let rows = [
        format!("Elk,E,10,14,{FREIGHT}"),
        format!("Hill,H,10,11,{FREIGHT}"),
    ];
    case.table(
        "trains.csv",
        &format!("route,sub_segment,begin,end,{TRAFFIC}"),
        rows,
    );
    let sql = "SELECT sub_segment FROM crossings ORDER BY crossing_id";
    assert_eq!(case.run().column::<String>(sql), ["E", "H"]);
}

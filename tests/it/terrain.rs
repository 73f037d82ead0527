//! Terrain as users download it, and the track on it.

use crate::case::*;

const LENGTH: f64 = 4_000.0;
const CELL: f64 = 25.0;
const NO_DATA: f64 = -9_999.0;
const FOOT: f64 = 0.3048;
/// West, south, east and north.
const WHOLE: [f64; 4] = [-500.0, -1_500.0, LENGTH + 500.0, 1_500.0];

/// An ESRI ASCII grid.
fn grid([west, south, east, north]: [f64; 4], ground: impl Fn(Point) -> f64) -> String {
    let [columns, rows] = [east - west, north - south].map(|feet| (feet / CELL) as u32);
    let mut text = format!(
        "ncols {columns}\nnrows {rows}\nxllcorner {}\nyllcorner {}\ncellsize {CELL}\n\
         NODATA_value {NO_DATA}\n",
        ORIGIN.0 + west,
        ORIGIN.1 + south
    );
    for row in 0..rows {
        let y = north - CELL * (f64::from(row) + 0.5);
        for column in 0..columns {
            let x = west + CELL * (f64::from(column) + 0.5);
            text += &format!("{:.3} ", ground((x, y)));
        }
        text += "\n";
    }
    text
}

/// Track along the x axis, over some ground in feet.
fn on(ground: impl Fn(Point) -> f64) -> Case {
    let case = Case::network(&[("A", &[(0.0, 0.0), (LENGTH, 0.0)])], &[(2_000.0, 200.0)]);
    case.file("dem.asc", grid(WHOLE, ground)).more(&format!(
        "[contours]\nshape = 'summed'\n[model]\npropagation = 'iso9613'\n\
         [terrain]\nfile = 'dem.asc'\n{CRS}\nunit = 'ft'"
    ));
    case
}

fn one_percent((x, _): Point) -> f64 {
    500.0 + 0.01 * x
}

/// 60 ft deep, and 600 ft from rim to rim.
fn valley(at: Point) -> f64 {
    one_percent(at) - (100.0 - (at.0 - 2_000.0).abs() / 3.0).clamp(0.0, 60.0)
}

fn line_z(points: &[(f64, f64, f64)]) -> String {
    let vertices = points
        .iter()
        .map(|(x, y, z)| format!("{} {} {z}", ORIGIN.0 + x, ORIGIN.1 + y));
    format!("\"LINESTRING Z ({})\"", Vec::from_iter(vertices).join(","))
}

/// What `check` understood, which must be without a warning.
#[track_caller]
fn notes(case: &Case) -> String {
    case.call("check study.toml --strict").fine().out
}

#[track_caller]
fn warnings(case: &Case) -> String {
    case.call("check study.toml").fine().errors
}

/// The first place that a text names is within 0.0005 degrees, or 150 ft, of this one.
#[track_caller]
fn names_place(text: &str, at: Point) {
    let number_after = |word: &str| -> f64 {
        let rest = text.split_once(word).unwrap().1;
        rest.split([',', ')']).next().unwrap().parse().unwrap()
    };
    let expected = Vec::from_iter(degrees(at).split(' ').map(|each| each.parse().unwrap()));
    all_near(
        &[number_after("lon "), number_after("lat ")],
        &expected,
        0.0005,
    );
}

#[test]
fn the_rails_follow_a_grade_in_feet_or_in_metres() {
    let rails = "the rails are at 500 to 540 ft, and their steepest grade is 1.0%";
    mentions(
        &notes(&on(one_percent)),
        &["elevations in feet, about 25 ft apart", rails],
    );

    let case = on(|at| one_percent(at) * FOOT);
    case.edit("study.toml", "'ft'", "'m'");
    mentions(&notes(&case), &["elevations in metres", rails]);
}

#[test]
fn feet_that_are_taken_for_metres_make_a_steep_grade() {
    let case = on(one_percent);
    case.edit("study.toml", "'ft'", "'m'");
    mentions(&warnings(&case), &["steep-grade", "3.3%", "unit = \"ft\""]);
}

#[test]
fn feet_in_a_raster_with_metric_coordinates_get_a_note() {
    let case = on(one_percent);
    assert!(!notes(&case).contains("mostly in metres"));

    case.tool(
        "gdalwarp",
        "-s_srs EPSG:2965 -t_srs EPSG:26916 -r bilinear dem.asc utm.tif",
    );
    case.edit("study.toml", &format!("'dem.asc'\n{CRS}"), "'utm.tif'");
    mentions(&notes(&case), &["mostly in metres", "500 to 540 ft"]);
}

#[test]
fn the_unit_comes_from_the_file_or_the_study_and_is_never_guessed() {
    let case = on(one_percent);
    case.edit("study.toml", "unit = 'ft'", "");
    case.refuses(&["dem.asc", "does not say what unit"]);

    // NAVD88 heights in US survey feet.
    case.tool("gdal_translate", "-a_srs EPSG:2965+6360 dem.asc dem.tif");
    case.edit("study.toml", &format!("'dem.asc'\n{CRS}"), "'dem.tif'");
    mentions(&notes(&case), &["500 to 540 ft"]);

    case.more("unit = 'm'")
        .refuses(&["dem.tif", "are in feet, and `unit` says metres"]);
}

#[test]
fn a_valley_is_spanned_whether_or_not_its_bridge_is_marked() {
    let case = on(valley);
    let spanned = [
        "500 to 540 ft",
        "steepest grade is 1.0%",
        "1 bridge: 60 ft up",
    ];
    mentions(&notes(&case), &spanned);

    let pieces = [
        (0.0, 1_700.0, "no"),
        (1_700.0, 2_300.0, "viaduct"),
        (2_300.0, LENGTH, ""),
    ];
    let rows =
        pieces.map(|(from, to, bridge)| format!("A,{bridge},{}", line(&[(from, 0.0), (to, 0.0)])));
    case.table("track.csv", "sub_segment,bridge,wkt", rows);
    mentions(&notes(&case), &spanned);
}

#[test]
fn a_marked_bridge_spans_a_dip_that_rails_could_follow() {
    let case = on(|(x, _)| 500.0 - (25.0 - (x - 2_000.0).abs() / 40.0).clamp(0.0, 20.0));
    mentions(&notes(&case), &["the rails are at 480 to 500 ft"]);

    let pieces = [
        (0.0, 1_000.0, "no"),
        (1_000.0, 3_000.0, "yes"),
        (3_000.0, LENGTH, "no"),
    ];
    let rows =
        pieces.map(|(from, to, bridge)| format!("A,{bridge},{}", line(&[(from, 0.0), (to, 0.0)])));
    case.table("track.csv", "sub_segment,bridge,wkt", rows);
    mentions(&notes(&case), &["500 to 500 ft", "1 bridge: 20 ft up"]);
}

#[test]
fn the_rails_do_not_climb_over_an_overpass() {
    let overpass = |at: Point| {
        one_percent(at)
            + if (at.0 - 1_000.0).abs() < 50.0 {
                25.0
            } else {
                0.0
            }
    };
    let said = notes(&on(overpass));
    mentions(&said, &["steepest grade is 1.0%", "25 ft down"]);
    names_place(said.split_once("25 ft down").unwrap().1, (1_000.0, 0.0));
}

#[test]
fn track_takes_its_own_z_and_wrong_z_values_are_reported() {
    let case = on(valley);
    case.edit(
        "study.toml",
        "[track]\n",
        "[track]\nelevation = 'z'\nunit = 'm'\n",
    );
    case.refuses(&["track.csv", "no Z values"]);

    let with_z = |west: f64, east: f64| {
        let line = line_z(&[(0.0, 0.0, west), (LENGTH, 0.0, east)]);
        case.table("track.csv", "sub_segment,wkt", [format!("A,{line}")])
    };
    with_z(501.0 * FOOT, 541.0 * FOOT);
    mentions(&notes(&case), &["501 to 541 ft", "1 bridge: 61 ft up"]);

    with_z(0.0, 0.0).refuses(&["Z values are all 0"]);
    mentions(
        &warnings(with_z(501.0, 541.0)),
        &["implausible", "above the ground"],
    );
}

#[test]
fn a_hole_is_named_with_its_place() {
    let is_in_hole = |(x, y): Point| (x - 3_000.0).abs() < 100.0 && (300.0..500.0).contains(&y);
    let said = warnings(&on(|at| {
        if is_in_hole(at) {
            NO_DATA
        } else {
            one_percent(at)
        }
    }));
    mentions(&said, &["terrain-gap", "dem.asc", "a hole of 0.9"]);
    names_place(&said, (3_000.0, 300.0));
}

#[test]
fn track_that_the_tiles_do_not_cover_is_named_with_its_place() {
    let case = on(one_percent);
    case.file(
        "dem.asc",
        grid([-500.0, -1_500.0, 3_000.0, 1_500.0], one_percent),
    );
    let said = warnings(&case);
    mentions(&said, &["terrain-gap", "beyond the edge of the data under"]);
    names_place(&said, (3_000.0, 0.0));

    case.file(
        "east.asc",
        grid([3_000.0, -1_500.0, 4_500.0, 1_500.0], one_percent),
    );
    case.edit("study.toml", "'dem.asc'", "['dem.asc', 'east.asc']");
    mentions(&notes(&case), &["500 to 540 ft"]);

    case.file(
        "dem.asc",
        grid([90_000.0, 0.0, 91_000.0, 1_000.0], one_percent),
    );
    case.edit("study.toml", ", 'east.asc'", "");
    case.refuses(&["no elevations near the track"]);
}

#[test]
fn a_strip_that_is_too_narrow_or_a_home_beyond_the_data_is_a_gap() {
    let case = on(one_percent);
    case.file(
        "dem.asc",
        grid([-500.0, -250.0, 4_500.0, 250.0], one_percent),
    );
    mentions(&warnings(&case), &["terrain-gap"]);

    case.file(
        "dem.asc",
        grid([-25.0, -1_500.0, 4_025.0, 1_500.0], one_percent),
    );
    notes(&case);
    case.homes(&[(2_000.0, 200.0), (4_060.0, 40.0), (6_000.0, 0.0)]);
    mentions(
        &warnings(&case),
        &["terrain-gap", "under 1 receptor", "H0001"],
    );
}

#[test]
fn each_tile_of_a_folder_is_recorded() {
    let case = on(one_percent);
    std::fs::create_dir(case.path("tiles")).unwrap();
    case.file(
        "tiles/west.asc",
        grid([-500.0, -1_500.0, 2_000.0, 1_500.0], one_percent),
    );
    case.file(
        "tiles/east.asc",
        grid([2_000.0, -1_500.0, 4_500.0, 1_500.0], one_percent),
    );
    case.file("tiles/notes.txt", "Downloaded in May.");
    case.edit("study.toml", "'dem.asc'", "'tiles'");
    case.edit("study.toml", "[contours]\n", "[contours]\nlevels = [80]\n");

    let run = case.run();
    assert_eq!(run.warnings, "");
    let inputs = run.record["inputs"].to_string();
    mentions(&inputs, &["tiles/west.asc", "tiles/east.asc"]);
    assert!(!inputs.contains("notes.txt"));

    std::fs::create_dir(case.path("none")).unwrap();
    case.edit("study.toml", "'tiles'", "'none'")
        .refuses(&["the folder is empty"]);

    case.edit("study.toml", "'none'", "'tiles'");
    case.file("tiles/broken.tif", "<html>Not found</html>");
    case.refuses(&["tiles/broken.tif"]);
}

#[test]
fn a_hillshade_is_no_terrain() {
    let case = on(valley);
    case.tool("gdaldem", "hillshade dem.asc shade.tif");
    case.edit("study.toml", "dem.asc", "shade.tif");
    case.refuses(&["shade.tif", "hillshade"]);
}

#[test]
fn contour_lines_in_a_shapefile_carry_the_rails() {
    let case = on(one_percent);
    case.tool("gdal_contour", "-a ELEV -i 2 dem.asc contours.shp");
    case.edit("study.toml", "dem.asc", "contours.shp");
    mentions(&notes(&case), &["500 to 540 ft"]);

    case.tool("gdal_contour", "-i 2 dem.asc bare.shp");
    case.edit("study.toml", "contours.shp", "bare.shp");
    case.refuses(&["bare.shp", "neither Z values nor an `elevation`"]);
}

#[test]
fn flat_propagation_refuses_elevations() {
    let case = on(one_percent);
    case.edit("study.toml", "iso9613", "flat");
    case.refuses(&["flat propagation has no use for [terrain]"]);
}

#[test]
fn a_barrier_whose_z_is_its_height_and_not_its_top_is_refused() {
    let case = on(one_percent);
    let barriers = format!("barriers = {{ file = 'wall.csv', {CRS}, top = 'z', unit = 'ft' }}");
    case.edit(
        "study.toml",
        "[contours]",
        &format!("{barriers}\n[contours]"),
    );
    let with_top = |z: f64| {
        let line = line_z(&[(1_900.0, 50.0, z), (2_100.0, 50.0, z)]);
        case.table("wall.csv", "name,wkt", [format!("W,{line}")])
    };
    notes(with_top(532.0));
    with_top(12.0).refuses(&["wall.csv", "508 ft below the ground"]);
}

#[test]
fn compare_hears_the_terrain_as_a_run_does() {
    let case = on(|(_, y)| 500.0 + (30.0 - (y - 62.5).abs()).max(0.0));
    let track = line(&[(1_900.0, 0.0), (2_100.0, 0.0)]);
    case.table("track.csv", "sub_segment,wkt", [format!("A,{track}")]);
    case.homes(&[(2_000.0, 110.0), (2_000.0, -110.0)]);
    case.edit("study.toml", "[contours]\n", "[contours]\nlevels = [62]\n");

    let own_case = &case.json("compare study.toml")["cases"][0]["totals"][0];
    near(number(&own_case["acres"]), case.run().total("acres"), 0.01);
    // The home behind the berm is as far off as the other.
    assert_eq!(number(&own_case["receptors"]), 1.0);
}

#[test]
fn the_hills_example_has_no_warning_and_has_its_bridge() {
    let said = notes(&Case::example("hills"));
    mentions(
        &said,
        &["595 to 620 ft", "1 bridge: 30 ft up", "127 buildings"],
    );
}

#[test]
fn z_values_and_tunnels_keep_their_places_on_lines_with_mileposts_drawn_either_way() {
    // A hill over the tunnel, and a valley under the line that is drawn from east to west.
    let case = on(|at| valley(at) + (80.0 - (at.0 - 500.0).abs() / 4.0).max(0.0));
    let rails = |x: f64| (x, 0.0, one_percent((x, 0.0)));
    let row = |from: f64, to: f64, tunnel: &str| {
        let line = line_z(&[rails(from), rails(to)]);
        format!("{},{},{tunnel},{line}", from / MILE, to / MILE)
    };
    let rows = [row(0.0, 1_000.0, "yes"), row(LENGTH, 1_000.0, "no")];
    case.table("track.csv", "begin,end,tunnel,wkt", rows);
    let trains = format!("A,0,{},{FREIGHT}", LENGTH / MILE);
    case.table(
        "trains.csv",
        &format!("sub_segment,begin,end,{TRAFFIC}"),
        [trains],
    );

    for keys in ["", "elevation = 'z'\nunit = 'ft'\n"] {
        let said = notes(case.edit("study.toml", "[track]\n", &format!("[track]\n{keys}")));
        mentions(
            &said,
            &["500 to 540 ft", "grade is 1.0%", "1 bridge: 60 ft up"],
        );
        names_place(said.split_once("60 ft up").unwrap().1, (2_000.0, 0.0));
        assert!(!said.contains("under the ground"));
    }
}

//! Layers as people really have them.

use crate::by_hand::freight;
use crate::case::*;

fn case() -> Case {
    Case::straight(&[(MILE, 100.0), (2.0 * MILE, 300.0)])
}

#[track_caller]
fn reads_right(case: &Case) -> Run {
    let run = case.run();
    all_near(&run.levels(), &[freight(100.0), freight(300.0)], 0.03);
    run
}

#[test]
fn every_format_gives_the_same_levels() {
    for (ending, options) in [
        ("shp", ""),
        ("shp.zip", ""),
        ("gpkg", ""),
        ("geojson", "-t_srs EPSG:4326"),
        ("gdb", "-f OpenFileGDB"),
        ("kml", "-t_srs EPSG:4326"),
    ] {
        let case = case();
        case.edit("track.csv", "begin,end", "BEGIN_MP,END_MP");
        for (layer, shape) in [("track", "MULTILINESTRING"), ("homes", "POINT")] {
            case.convert(
                layer,
                &format!("{layer}.{ending}"),
                &format!("{options} -nlt {shape}"),
            )
            .swap(layer, &format!("{layer}.{ending}"));
        }
        reads_right(&case);
    }
    let case = case();
    reads_right(
        case.convert(
            "homes",
            "degrees.csv",
            "-t_srs EPSG:4269 -lco GEOMETRY=AS_XY",
        )
        .edit("degrees.csv", "X,Y", "Longitude,Latitude")
        .swap("homes", "degrees.csv"),
    );
}

#[test]
fn a_shapefile_in_capitals_and_in_a_folder_of_a_zip() {
    let case = case();
    std::fs::create_dir(case.path("inner")).unwrap();
    case.convert("track", "t.shp", "");
    for ending in ["shp", "shx", "dbf", "prj"] {
        std::fs::rename(
            case.path(&format!("t.{ending}")),
            case.path(&format!("inner/TRACK.{}", ending.to_uppercase())),
        )
        .unwrap();
    }
    reads_right(case.swap("track", "inner/TRACK.SHP"));
    case.tool("/usr/bin/python3", "-m zipfile -c Track.ZIP inner");
    reads_right(case.edit("study.toml", "inner/TRACK.SHP", "Track.ZIP"));
}

#[test]
fn accents_survive_with_a_cpg_or_without() {
    for (encoding, keeps_cpg) in [
        ("UTF-8", true),
        ("UTF-8", false),
        ("CP1252", true),
        ("CP1252", false),
    ] {
        let case = case();
        case.edit("homes.csv", "H0000", "Café")
            .convert("homes", "homes.shp", &format!("-lco ENCODING={encoding}"))
            .swap("homes", "homes.shp");
        if !keeps_cpg {
            std::fs::remove_file(case.path("homes.cpg")).unwrap();
        }
        assert_eq!(
            reads_right(&case).column::<String>("SELECT receptor_id FROM receptors ORDER BY 1")[0],
            "Café"
        );
    }
}

#[test]
fn several_files_several_layers_and_a_filter() {
    let case = case();
    case.table(
        "more.csv",
        "wkt,id,state",
        [
            format!("{},H1,IN", point((2.0 * MILE, 300.0))),
            format!("{},H2,KY", point((MILE, 50.0))),
        ],
    );
    case.table(
        "homes.csv",
        "id,state,wkt",
        [format!("H0,IN,{}", point((MILE, 100.0)))],
    );
    reads_right(case.edit(
        "study.toml",
        "'homes.csv'",
        "['homes.csv', 'more.csv']\nwhere = \"state = 'IN'\"",
    ));

    case.convert("track", "all.gpkg", "-nln main")
        .convert("track", "all.gpkg", "-update -nln branch")
        .swap("track", "all.gpkg");
    case.refuses(&["all.gpkg", "main", "branch", "layer"]);
    reads_right(case.edit("study.toml", "'all.gpkg'", "'all.gpkg'\nlayer = 'main'"));
}

#[test]
fn a_bow_tie_is_repaired_and_an_empty_geometry_skipped() {
    let case = case();
    case.edit("homes.csv", "H0001", "H9,POINT EMPTY\nH0001");
    let bow_tie = polygon(&[
        (MILE, 0.0),
        (MILE + 500.0, 100.0),
        (MILE + 500.0, 0.0),
        (MILE, 100.0),
    ]);
    let run = reads_right(case.section("census", "geoid,pop,wkt", [format!("1,80,{bow_tie}")]));
    near(run.total("population"), 80.0, 0.01);
    mentions(
        &run.warnings,
        &[
            "invalid-polygon]: census.csv, row 2",
            "empty-geometry]: homes.csv, row 3",
        ],
    );
}

#[test]
fn kinds_come_from_each_source_and_the_study_can_override_them() {
    let case = case();
    for (column, values) in [
        (
            "PRIM_OCC",
            [
                "Single Family Dwelling",
                "Pre-K - 12 Schools",
                "Hospital",
                "Retail Trade",
            ],
        ),
        ("occtype", ["RES1-1SNB", "EDU1", "COM6", "COM1"]),
        ("building", ["house", "school", "hospital", "retail"]),
    ] {
        case.table(
            "homes.csv",
            &format!("id,{column},wkt"),
            values.iter().enumerate().map(|(i, value)| {
                format!("{i},{value},{}", point((MILE + 90.0 * i as f64, 100.0)))
            }),
        );
        let run = case
            .study("")
            .edit("study.toml", "kind = 'residence'", "")
            .run();
        assert_eq!(
            run.column::<String>("SELECT kind FROM receptors ORDER BY receptor_id"),
            ["residence", "school", "hospital"]
        );
        mentions(
            &case.call("check study.toml").fine().out,
            &[
                &format!("\"{}\" (1)", values[0]),
                &format!("\"{}\" (1)", values[3]),
            ],
        );
    }
    let run = case
        .edit(
            "study.toml",
            "[[scenario]]",
            "kinds = { retail = 'library', school = 'none' }\n[[scenario]]",
        )
        .run();
    assert_eq!(
        run.column::<String>("SELECT kind FROM receptors ORDER BY receptor_id"),
        ["residence", "hospital", "library"]
    );
}

#[test]
fn points_share_their_units_and_flats_over_a_cafe_are_homes() {
    let case = case();
    let (x, y) = (ORIGIN.0 + MILE, ORIGIN.1 + 90.0);
    case.table(
        "homes.csv",
        "id,units,amenity,building,wkt",
        [format!(
            "H,10,cafe,apartments,\"MULTIPOINT ({x} {y},{} {y})\"",
            x + 50.0
        )],
    );
    let run = case.edit("study.toml", "kind = 'residence'", "").run();
    assert_eq!(
        (
            run.total("residence"),
            run.number("SELECT units FROM summary")
        ),
        (2.0, 10.0)
    );
}

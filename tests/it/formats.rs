//! One answer, whatever a file's size or format.

use proptest::prelude::*;

use crate::by_hand::{freight, reach};
use crate::case::*;

/// An ending, and what ogr2ogr needs to write it.
const FORMATS: [(&str, &str); 9] = [
    ("shp", "-lco ENCODING=ISO-8859-1"),
    ("shp.zip", "-lco ENCODING=UTF-8"),
    ("gpkg", ""),
    ("geojson", "-t_srs EPSG:4269 -lco COORDINATE_PRECISION=10"),
    (
        "geojsonl",
        "-f GeoJSONSeq -t_srs EPSG:4326 -lco COORDINATE_PRECISION=10",
    ),
    ("fgb", "-lco SPATIAL_INDEX=NO"),
    ("gdb", "-f OpenFileGDB"),
    ("kml", "-t_srs EPSG:4326"),
    ("kmz", "-f LIBKML -t_srs EPSG:4326"),
];
const USES: [&str; 6] = ["Shop", "SHOP", "unknown", "", "Café", "Home"];
/// Each filter, and whether it keeps a row with each of those uses.
const FILTERS: [(&str, [bool; 6]); 4] = [
    ("use <> 'Shop'", [false, false, true, false, true, true]),
    (
        "use NOT IN ('shop', 'café')",
        [false, false, true, false, false, true],
    ),
    (
        "use IS NULL OR use LIKE 'caf_'",
        [false, false, false, true, true, false],
    ),
    (
        "\\\"USE\\\" IN ('unknown', 'home', 'shop')",
        [true, true, true, false, false, true],
    ),
];
/// Too far to add to any level, and farther than any contour may reach.
const FAR: f64 = 60.0 * MILE;

#[derive(Clone, Debug)]
struct Home {
    at: Point,
    /// Its position in `USES`.
    usage: usize,
}

#[derive(Clone, Debug)]
struct Study {
    homes: Vec<Home>,
    filter: usize,
    /// That of a crossing with no coordinates.
    milepost: f64,
    /// The people of a census unit that has a second part of the same size far away.
    people: u32,
}

fn study() -> impl Strategy<Value = Study> {
    let home = (0.2 * MILE..3.8 * MILE, 30.0..900.0, 0..USES.len())
        .prop_map(|(x, y, usage)| Home { at: (x, y), usage });
    (
        prop::collection::vec(home, 12..30),
        0..FILTERS.len(),
        2.0..3.0,
        10..900u32,
    )
        .prop_map(|(homes, filter, milepost, people)| Study {
            homes,
            filter,
            milepost,
            people,
        })
}

/// As CSV files, each with `padding` far rows, half of them before its own and half after.
fn saved(study: &Study, padding: usize) -> Case {
    let case = Case::straight(&[]);
    let far = |i: usize| (FAR + 40.0 * (i % 250) as f64, FAR + 40.0 * (i / 250) as f64);
    let padded = |own: Vec<String>, far_row: &dyn Fn(usize) -> String| {
        (0..padding / 2)
            .map(far_row)
            .chain(own)
            .chain((padding / 2..padding).map(far_row))
            .collect::<Vec<_>>()
    };
    let track = line(&[(0.0, 0.0), (4.0 * MILE, 0.0)]);
    let far_line = |i: usize| format!("Far,{i},,{}", line(&[far(i), far(i + 250)]));
    let lines = (0..padding.min(20))
        .map(far_line)
        .chain([format!("Main,0,4,{track}")]);
    case.table("track.csv", "route,BEGIN_MP,END_MP,wkt", lines);
    case.table(
        "trains.csv",
        &format!("route,sub_segment,begin,end,{TRAFFIC}"),
        [format!("Main,A,0,4,{FREIGHT}")],
    );

    let home =
        |(i, home): (usize, &Home)| format!("H{i:04},{},{}", USES[home.usage], point(home.at));
    let homes = padded(study.homes.iter().enumerate().map(home).collect(), &|i| {
        format!("F{i},Home,{}", point(far(i)))
    });
    case.table("homes.csv", "code,use,wkt", homes);
    let filter = FILTERS[study.filter].0;
    case.edit(
        "study.toml",
        "kind = 'residence'",
        &format!("kind = 'residence'\nfields = {{ id = 'code' }}\nwhere = \"{filter}\""),
    );

    let crossings = vec![
        format!("X1,ZZ,East,1,{}", point((MILE, 0.0))),
        format!("X2,ZZ,East,{},", study.milepost),
    ];
    let crossings = padded(crossings, &|i| {
        format!("F{i},YY,West,2.5,{}", point(far(i)))
    });
    case.section(
        "crossings",
        "crossing,railroad,subdiv,milepost,wkt",
        crossings,
    );

    let part = |y: f64| {
        format!(
            "18001,{},{}",
            study.people,
            rectangle((0.3 * MILE, y), (0.5 * MILE, y + 100.0))
        )
    };
    let far_block = |i: usize| {
        format!(
            "9{i},5,{}",
            rectangle(far(i), (far(i).0 + 30.0, far(i).1 + 30.0))
        )
    };
    case.section(
        "census",
        "geoid,pop,wkt",
        padded(vec![part(0.0), part(FAR)], &far_block),
    );
    case
}

fn convert(case: &Case, ending: &str, options: &str) {
    for (layer, shape) in [
        ("track", "MULTILINESTRING"),
        ("homes", "POINT"),
        ("crossings", "POINT"),
        ("census", "POLYGON"),
    ] {
        // FlatGeobuf has no feature without geometry.
        if !(ending == "fgb" && layer == "crossings") {
            let file = format!("{layer}.{ending}");
            case.convert(layer, &file, &format!("{options} -nlt {shape}"))
                .swap(layer, &file);
        }
    }
}

/// Holds a run to what the study must give, and returns its levels and its acres.
#[track_caller]
fn check(study: &Study, run: &Run) -> Vec<f64> {
    let kept = study
        .homes
        .iter()
        .enumerate()
        .filter(|(_, home)| FILTERS[study.filter].1[home.usage]);
    let ids: Vec<String> = kept.clone().map(|(i, _)| format!("H{i:04}")).collect();
    assert_eq!(
        run.column::<String>("SELECT receptor_id FROM receptors ORDER BY 1"),
        ids
    );
    let horns_at = [MILE, study.milepost * MILE];
    for ((_, Home { at: (x, y), .. }), level) in kept.zip(run.levels()) {
        if horns_at.iter().all(|horn| (x - horn).abs() > 0.9 * MILE) && *y < 200.0 {
            near(level, freight(*y), 0.05);
        }
    }
    all_near(
        &run.column("SELECT milepost FROM crossings WHERE horn = 'always' ORDER BY 1"),
        &[1.0, study.milepost],
        0.002,
    );
    // The near part lies wholly inside the contour.
    assert!(reach(65.0) > 100.0);
    near(
        run.total("population"),
        f64::from(study.people) / 2.0,
        0.001 * f64::from(study.people),
    );
    [run.levels(), vec![run.total("acres")]].concat()
}

proptest! {
    #![proptest_config(seeded(2))]

    #[test]
    fn a_study_gives_the_same_in_every_format_and_among_far_rows(study in study()) {
        let plain = check(&study, &saved(&study, 0).run());
        all_near(&check(&study, &saved(&study, 300).run()), &plain, 0.002);
        for (ending, options) in FORMATS {
            let case = saved(&study, 300);
            convert(&case, ending, options);
            all_near(&check(&study, &case.run()), &plain, 0.05);
        }
    }
}

proptest! {
    #![proptest_config(seeded(1))]

    #[test]
    fn a_study_gives_the_same_in_a_layer_of_national_size(study in study()) {
        let plain = check(&study, &saved(&study, 0).run());
        let case = saved(&study, 51_000);
        convert(&case, "shp", "-lco SPATIAL_INDEX=YES");
        all_near(&check(&study, &case.run()), &plain, 0.002);
    }
}

#[test]
fn a_stale_spatial_index_is_not_believed() {
    let far: Vec<Point> = (0..50_100).map(|i| (FAR + f64::from(i), FAR)).collect();
    let case = Case::straight(&far);
    case.convert("homes", "old.shp", "-lco SPATIAL_INDEX=YES");
    case.homes(&[&[(MILE, 100.0)], &far[1..]].concat())
        .convert("homes", "homes.shp", "")
        .swap("homes", "homes.shp");
    std::fs::copy(case.path("old.qix"), case.path("homes.qix")).unwrap();
    assert_eq!(case.run().total("receptors"), 1.0);
}

#[test]
fn a_filter_leaves_row_numbers_as_they_are_and_names_a_misspelt_column() {
    for (ending, options) in [
        ("geojson", "-t_srs EPSG:4326"),
        ("fgb", "-lco SPATIAL_INDEX=NO"),
        ("gpkg", ""),
        ("kml", "-t_srs EPSG:4326"),
    ] {
        let case = Case::straight(&[]);
        let rows = ["Shop", "Home", "Home"]
            .iter()
            .zip(1..)
            .map(|(usage, i)| format!("{usage},{}", point((f64::from(i) * MILE, 90.0))));
        let file = format!("homes.{ending}");
        case.table("homes.csv", "use,wkt", rows)
            .convert("homes", &file, options)
            .swap("homes", &file);
        let run = case
            .edit(
                "study.toml",
                "kind =",
                "where = '''\"use\" = 'home' '''\nkind =",
            )
            .run();
        assert_eq!(
            run.column::<String>("SELECT receptor_id FROM receptors ORDER BY 1"),
            ["2", "3"],
            "{ending}"
        );
        case.edit("study.toml", "\"use\"", "\"usee\"").refuses(&[
            &file,
            "usee",
            "Did you mean \"use\"",
        ]);
    }
}

#[test]
fn kml_loses_nothing_however_it_is_nested() {
    let case = Case::straight(&[]);
    let at = |mile: f64| {
        format!(
            "<Point><coordinates> {}, 0 </coordinates></Point>",
            degrees((mile * MILE, 90.0)).replace(' ', ", ")
        )
    };
    let main = format!(
        "<kml xsi:schemaLocation='undeclared'><Document><Folder><name>Town</name><Folder>\
         <name>North</name><Placemark><ExtendedData><Data name='id'><value>A &amp; B</value></Data>\
         <Data name='kind'><value>school</value></Data></ExtendedData>{}</Placemark><Document>\
         <Placemark><ExtendedData><SchemaData><SimpleData name='id'>Caf\u{e9}</SimpleData>\
         <SimpleData name='kind'>library</SimpleData></SchemaData></ExtendedData><MultiGeometry>\
         <MultiGeometry>{}</MultiGeometry></MultiGeometry></Placemark></Document></Folder>\
         <Placemark><name>A path</name><LineString>\
         <coordinates>-86,39 -86,40</coordinates></LineString></Placemark></Folder><NetworkLink>\
         <name>Linked</name><Link><href>more.kml</href></Link></NetworkLink></Document></kml>",
        at(1.0),
        at(2.0)
    );
    let linked = format!(
        "<kml><Placemark><description><![CDATA[<table><tr><td>C</td></tr><tr><td><table><tr>\
         <td>id</td><td><b>C</b></td></tr><tr><td>kind</td>\
         <td>hospital</td></tr></table></td></tr></table>]]></description>{}</Placemark></kml>",
        at(3.0)
    );
    case.file("doc.kml", main)
        .file("more.kml", linked)
        .tool("/usr/bin/python3", "-m zipfile -c all.kmz doc.kml more.kml");
    let found = |file: &str, more: &str| {
        case.study("")
            .swap("homes", file)
            .edit("study.toml", "kind = 'residence'", more);
        case.run()
            .column::<String>("SELECT receptor_id || ': ' || kind FROM receptors ORDER BY 1")
    };
    for file in ["doc.kml", "all.kmz"] {
        assert_eq!(
            found(file, ""),
            ["A & B: school", "C: hospital", "Café: library"]
        );
        assert_eq!(
            found(file, "layer = 'Town'"),
            ["A & B: school", "Café: library"]
        );
    }
    std::fs::remove_file(case.path("more.kml")).unwrap();
    mentions(
        &case.edit("study.toml", "all.kmz", "doc.kml").run().warnings,
        &["incomplete-download", "more.kml"],
    );
}

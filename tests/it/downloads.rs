//! Public data, as it is downloaded. All of it here is made up.

use crate::by_hand::{freight, reach};
use crate::case::*;

const SQUARE_FEET_PER_ACRE: f64 = 43_560.0;

pub(crate) fn node(id: u32, at: Point, tags: &str) -> String {
    let (lon, lat) = degrees(at)
        .split_once(' ')
        .map(|(lon, lat)| (lon.to_owned(), lat.to_owned()))
        .unwrap();
    format!(
        "<node id='{id}' lon='{lon}' lat='{lat}'>{}</node>",
        osm_tags(tags)
    )
}

pub(crate) fn way(id: u32, nodes: &[u32], tags: &str) -> String {
    format!(
        "<way id='{id}'>{}{}</way>",
        nodes
            .iter()
            .map(|id| format!("<nd ref='{id}'/>"))
            .collect::<String>(),
        osm_tags(tags)
    )
}

fn osm_tags(tags: &str) -> String {
    tags.split_whitespace()
        .filter_map(|tag| tag.split_once('='))
        .map(|(k, v)| format!("<tag k='{k}' v='{v}'/>"))
        .collect()
}

pub(crate) fn square(first: u32, (x, y): Point, side: f64) -> String {
    let corners = [(x, y), (x + side, y), (x + side, y + side), (x, y + side)];
    (first..)
        .zip(corners)
        .map(|(id, at)| node(id, at, ""))
        .collect()
}

/// Ways come before their nodes, as they do from Overpass. The last of four miles is a tunnel.
fn town() -> String {
    [
        way(1, &[1, 2, 5, 6, 3], "railway=rail name=A"),
        way(2, &[3, 4], "railway=rail name=A tunnel=yes"),
        way(3, &[1, 10], "railway=abandoned name=A"),
        way(4, &[10, 11, 12, 13, 10], "building=house"),
        way(5, &[20, 21, 22], ""),
        way(6, &[20, 23, 22], ""),
        way(7, &[30, 31, 32, 33, 30], "building=school"),
        way(8, &[40, 41, 42, 43, 40], "building=house"),
        format!(
            "<relation id='1'><member type='way' ref='5' role='outer'/>\
             <member type='way' ref='6' role='outer'/>{}</relation>",
            osm_tags("type=multipolygon amenity=school")
        ),
        node(4, (4.0 * MILE, 0.0), ""),
        node(3, (3.0 * MILE, 0.0), ""),
        node(6, (2.3 * MILE, 0.0), ""),
        node(5, (2.0 * MILE, 0.0), ""),
        node(
            2,
            (0.2 * MILE, 0.0),
            "railway=level_crossing crossing=uncontrolled",
        ),
        node(1, (0.0, 0.0), "railway=crossing"),
        square(10, (2.0 * MILE, 100.0), 40.0),
        square(20, (2.3 * MILE, 80.0), 500.0),
        square(30, (2.3 * MILE + 50.0, 120.0), 60.0),
        square(40, (3.5 * MILE, 20.0), 40.0),
    ]
    .concat()
}

fn osm_case(content: &str) -> Case {
    let case = Case::empty();
    case.file(
        "town.osm",
        format!("<?xml version='1.0'?><osm version='0.6'>{content}</osm>"),
    );
    case.table(
        "trains.csv",
        &format!("sub_segment,{TRAFFIC}"),
        [format!("A,{FREIGHT}")],
    );
    let study = "track = { file = 'town.osm', fields = { sub_segment = 'name' } }\n\
                 crossings.file = 'town.osm'\nreceptors = [{ file = 'town.osm' }]\n[[scenario]]\n\
                 name = 'a'\noperations = 'trains.csv'\n";
    case.file("study.toml", study);
    case
}

#[test]
fn one_openstreetmap_file_gives_the_track_the_crossings_and_the_buildings() {
    let case = osm_case(&town());
    let run = case.run();
    assert_eq!(run.warnings, "");
    assert_eq!((run.total("residence"), run.total("school")), (1.0, 1.0));
    near(
        run.number("SELECT ldn FROM receptors WHERE receptor_id = 'way/4'"),
        freight(100.0),
        0.03,
    );
    near(
        run.number("SELECT ldn FROM receptors WHERE receptor_id = 'relation/1'"),
        freight(80.0),
        0.03,
    );
    assert_eq!(
        run.column::<String>("SELECT reason FROM crossings ORDER BY crossing_id"),
        ["pathway", "public at grade"]
    );
    let run = case
        .edit(
            "study.toml",
            "crossings.file = 'town.osm'",
            "crossings = { file = 'town.osm', pathway = true }",
        )
        .run();
    assert_eq!(
        run.column::<String>("SELECT horn FROM crossings"),
        ["always"; 2]
    );
}

#[test]
fn a_download_that_was_cut_short_is_warned_of() {
    let timed_out = town() + "<remark>runtime error: Query timed out</remark>";
    mentions(
        &osm_case(&timed_out).run().warnings,
        &["incomplete-download", "timed out"],
    );
    let clipped = town().replace("<nd ref='4'/>", "<nd ref='4'/><nd ref='99'/>");
    mentions(
        &osm_case(&clipped).run().warnings,
        &["incomplete-download", "lacks some"],
    );

    let feature = format!(
        "{{\"type\":\"Feature\",\"properties\":{{}},\"geometry\":{{\"type\":\"Point\",\
         \"coordinates\":[{}]}}}}",
        degrees((MILE, 90.0)).replace(' ', ",")
    );
    for (mark, is_short) in [
        (r#""properties":{"exceededTransferLimit" : true}"#, true),
        (r#""exceededTransferLimit":false"#, false),
        (r#""numberMatched":9,"numberReturned":1"#, true),
        (r#""numberMatched":1,"numberReturned":1"#, false),
    ] {
        let case = Case::straight(&[]);
        case.file(
            "homes.geojson",
            format!(r#"{{"type":"FeatureCollection","features":[{feature}],{mark}}}"#),
        );
        assert_eq!(
            case.swap("homes", "homes.geojson")
                .run()
                .warnings
                .contains("incomplete-download]: homes.geojson"),
            is_short,
            "{mark}"
        );
    }
}

#[test]
fn esri_json_and_a_zip_inside_a_zip() {
    let case = Case::straight(&[(MILE, 100.0)]);
    let (x, y) = (ORIGIN.0 + MILE, ORIGIN.1 + 100.0);
    let esri = format!(
        "{{\"features\":[{{\"attributes\":{{\"id\":\"E\"}},\
         \"geometry\":{{\"x\":{x},\"y\":{y}}}}}],\"spatialReference\":{{\"wkid\":2965}},
            \"fields\":[{{\"name\":\"id\",\"type\":\"esriFieldTypeString\"}}],\
                \"geometryType\":\"esriGeometryPoint\",\"exceededTransferLimit\":true}}"
    );
    let run = case
        .file("query.json", esri)
        .swap("homes", "query.json")
        .run();
    all_near(&run.levels(), &[freight(100.0)], 0.01);
    mentions(&run.warnings, &["incomplete-download]: query.json"]);

    case.convert("homes", "inner.shp.zip", "")
        .file("codebook.txt", "About this download");
    case.tool(
        "/usr/bin/python3",
        "-m zipfile -c outer.zip inner.shp.zip codebook.txt",
    );
    case.tool(
        "/usr/bin/python3",
        "-m zipfile -c trains.zip trains.csv codebook.txt",
    );
    case.edit("study.toml", "query.json", "outer.zip").edit(
        "study.toml",
        "trains.csv",
        "trains.zip",
    );
    all_near(&case.run().levels(), &[freight(100.0)], 0.01);
}

#[test]
fn a_sound_file_that_cannot_be_read_is_named_for_what_it_is() {
    let case = Case::straight(&[(MILE, 100.0)]);
    case.convert("homes", "homes.gml", "")
        .convert("homes", "homes.tab", "")
        .tool("gzip", "-k homes.csv");
    case.file("overpass.json", r#"{"version":0.6,"elements":[]}"#)
        .file("page.geojson", "<!DOCTYPE html><html></html>");
    case.file("failed.geojson", r#"{"error":{"code":400}}"#)
        .file("other.geojson", r#"{"crossings":[{"id":1}]}"#)
        .file(
            "plain.json",
            r#"{"type":"FeatureCollection","features":[{"id":"a","lat":40}]}"#,
        )
        .file("homes.7z", b"7z\xbc\xaf\x27\x1c");
    let pack = "import zipfile\nwith zipfile.ZipFile('packed.zip', 'w', zipfile.ZIP_BZIP2) as z: \
                z.write('homes.csv')";
    case.file("pack.py", pack)
        .tool("/usr/bin/python3", "pack.py");
    for (file, name, fix) in [
        ("homes.gml", "GML", "ogr2ogr"),
        ("homes.tab", "MapInfo", "ogr2ogr"),
        ("homes.csv.gz", "gzip", "Unpack"),
        ("homes.7z", "7-Zip", "Unpack"),
        ("overpass.json", "Overpass", "out:xml"),
        ("other.geojson", "no list of GeoJSON", "CSV"),
        ("packed.zip", "compress", "Unpack"),
        ("plain.json", "plain records", "CSV"),
        ("page.geojson", "web page", "download"),
        ("failed.geojson", "error message", "Download"),
    ] {
        let said = case.study("").swap("homes", file).call("check study.toml");
        mentions(&said.errors, &[file, name, fix]);
        assert!(
            said.code == Some(2) && !said.errors.contains("damaged"),
            "{}",
            said.errors
        );
    }
}

#[test]
fn a_tunnel_is_silent_however_the_rows_find_their_track() {
    let part = |from: f64, to: f64| line(&[(from * MILE, 0.0), (to * MILE, 0.0)]);
    let packed = r#""""layer""=>""-1"",""tunnel""=>""yes""""#;
    for (headings, [open, tunnel], has_posts) in [
        (
            "begin,end,tunnel",
            ["0,1,no".to_owned(), "1,4,yes".to_owned()],
            false,
        ),
        ("name,TUNNEL", ["a,F".to_owned(), "b,T".to_owned()], true),
        (
            "sub_segment,other_tags",
            ["A,".to_owned(), format!("A,{packed}")],
            false,
        ),
    ] {
        let case = Case::straight(&[(0.5 * MILE, 100.0), (2.5 * MILE, 30.0)]);
        case.table(
            "track.csv",
            &format!("{headings},wkt"),
            [
                format!("{open},{}", part(0.0, 1.0)),
                format!("{tunnel},{}", part(1.0, 4.0)),
            ],
        );
        case.convert("track", "track.gpkg", "")
            .swap("track", "track.gpkg");
        if has_posts {
            case.section(
                "mileposts",
                "milepost,wkt",
                [0.0, 4.0].map(|mile| format!("{mile},{}", point((mile * MILE, 0.0)))),
            );
        }
        let run = case.run();
        let strip = 2.0 * reach(65.0) * MILE + std::f64::consts::PI * reach(65.0).powi(2);
        near(run.total("acres"), strip / SQUARE_FEET_PER_ACRE, 0.05);
        assert_eq!(
            (run.total("receptors"), run.warnings.as_str()),
            (1.0, ""),
            "{headings}"
        );
        near(run.number("SELECT miles FROM segments"), 4.0, 0.001);
        assert_eq!(
            case.more("[contours]\nshape = 'summed'")
                .run()
                .total("receptors"),
            1.0
        );
    }
}

#[test]
fn no_locomotive_horn_sounds_at_a_pathway_or_by_a_wayside_horn() {
    for (headings, values) in [
        ("XPurpose,AwhornChk", ["1,2", "2,2", "3,", "1,1"]),
        (
            "Crossing Purpose,Wayside Horn",
            [
                "Highway,No",
                "\"Pathway, Ped.\",No",
                "\"Station, Ped.\",",
                "Highway,Yes",
            ],
        ),
    ] {
        let case = Case::straight(&[]);
        let rows = values
            .iter()
            .zip(1..)
            .map(|(own, i)| format!("X{i},{own},{}", point((f64::from(i) * 4_000.0, 0.0))));
        let run = case
            .homes(&[(MILE, 90.0)])
            .section("crossings", &format!("id,{headings},wkt"), rows)
            .run();
        let reasons = ["public at grade", "pathway", "pathway", "wayside horn"];
        assert_eq!(
            run.column::<String>("SELECT reason FROM crossings ORDER BY crossing_id"),
            reasons
        );
        assert_eq!(
            run.number("SELECT count(*) FROM crossings WHERE horn = 'always'"),
            1.0
        );
        mentions(&run.warnings, &["wayside-horn", "\"X4\"", "`sources`"]);

        case.table(
            "poles.csv",
            "kind,minutes_day,wkt",
            [format!("wayside horn,6,{}", point((16_000.0, 30.0)))],
        );
        case.edit(
            "study.toml",
            "[crossings]",
            &format!(
                "sources = {{ file = 'poles.csv', {CRS} }}\n[contours]\nshape = 'summed'\n\
                 [crossings]"
            ),
        );
        assert_eq!(case.run().warnings, "");
    }
}

#[test]
fn an_apartment_class_has_its_least_units() {
    let case = Case::straight(&[]);
    let classes = [
        "RES1-1SNB,",
        "RES3A,",
        "RES3B,",
        "RES3C,",
        "RES3D,",
        "RES3E,",
        "RES3F,",
        "RES3F,120",
    ];
    case.table(
        "homes.csv",
        "id,occtype,units,wkt",
        classes
            .iter()
            .zip(1..)
            .map(|(own, i)| format!("{i},{own},{}", point((f64::from(i) * 900.0, 90.0)))),
    );
    for _ in ["with the kind given", "with the kind from the class"] {
        assert_eq!(
            case.run()
                .column::<f64>("SELECT units FROM receptors ORDER BY receptor_id"),
            [1.0, 2.0, 3.0, 5.0, 10.0, 20.0, 50.0, 120.0]
        );
        case.file(
            "study.toml",
            case.read("study.toml").replace("kind = 'residence'", ""),
        );
    }
}

#[test]
fn a_hospital_that_is_an_outline_in_one_file_and_a_point_in_another_is_one() {
    let case = Case::straight(&[]);
    case.table(
        "homes.csv",
        "id,kind,wkt",
        [
            format!("P,hospital,{}", point((MILE + 50.0, 90.0))),
            format!("S,school,{}", point((MILE + 60.0, 90.0))),
        ],
    );
    case.table(
        "sites.csv",
        "id,kind,wkt",
        [format!(
            "O,hospital,{}",
            rectangle((MILE, 60.0), (MILE + 200.0, 300.0))
        )],
    );
    let run = case
        .edit("study.toml", "kind = 'residence'", "")
        .more(&format!("[[receptors]]\nfile = 'sites.csv'\n{CRS}"))
        .run();
    assert_eq!(
        run.column::<String>("SELECT receptor_id FROM receptors ORDER BY 1"),
        ["O", "S"]
    );
}

#[test]
fn a_bad_row_that_is_far_away_or_closed_stops_nothing() {
    let case = Case::straight(&[(MILE, 100.0)]);
    let here = |at: Point| degrees(at).replace(' ', ",");
    let rows = [
        format!("Good,No,3,ZZ,East,1,{}", here((MILE, 0.0))),
        "Unplaced,No,3,ZZ,East,3,0,0".to_owned(),
        "Swapped,No,3,YY,West,1,38.1,-87.5".to_owned(),
        "NoPoint,No,3,YY,West,2,-875123456,381234567".to_owned(),
        "Words,No,3,YY,West,#N/A,unknown,see map".to_owned(),
        format!("Unsigned,Yes,3,ZZ,East,2,{}", &here((2.0 * MILE, 0.0))[1..]),
        format!("OddType,No,7,YY,West,2,{}", here((MILE, 3.0 * MILE))),
        format!("ClosedOddType,Yes,7,ZZ,East,2,{}", here((2.0 * MILE, 0.0))),
    ];
    case.table(
        "fra.csv",
        "CrossingID,Crossing Closed,TypeXing,Railroad,RrSubDiv,MilePost,Longitude,Latitude",
        rows,
    );
    let run = case.more("[crossings]\nfile = 'fra.csv'").run();
    assert_eq!(
        run.column::<String>("SELECT crossing_id FROM crossings WHERE horn = 'always' ORDER BY 1"),
        ["Good", "Unplaced"]
    );
    assert_eq!(run.warnings, "");
    case.edit("fra.csv", "Good,No,3", "Good,No,7")
        .refuses(&["fra.csv, row 2", "TypeXing"]);
}

#[test]
fn an_unnumbered_milepost_and_a_stray_line_stop_nothing() {
    let case = Case::straight(&[(MILE, 100.0)]);
    let vertices = [0.0, 1.0, 4.0].map(|mile| degrees((mile * MILE, 0.0)));
    let main = format!("\"LINESTRING ({})\"", vertices.join(","));
    let strays = [
        "\"LINESTRING (86 39,86.1 39)\"",
        "\"LINESTRING (39 -86,39 -86.1)\"",
        "\"POINT (-100 40)\"",
    ];
    case.table(
        "lines.csv",
        "name,wkt",
        [&*main, &main]
            .into_iter()
            .chain(strays)
            .map(|wkt| format!("x,{wkt}")),
    )
    .swap("track", "lines.csv");
    let posts = [("0", 0.0), ("", 1.0), ("WYE", 2.0), ("4", 4.0)]
        .map(|(post, mile)| format!("{post},{}", point((mile * MILE, 0.0))));
    all_near(
        &case
            .section("mileposts", "milepost,wkt", posts)
            .run()
            .levels(),
        &[freight(100.0)],
        0.01,
    );
    mentions(
        &case.call("check study.toml").fine().out,
        &["2 points with no number"],
    );
}

#[test]
fn esri_json_needs_to_state_nothing_that_its_features_show() {
    let case = Case::straight(&[]);
    case.swap("homes", "homes.json");
    let write = |systems: [&str; 2]| {
        let feature = |attributes: &str, distance: f64, system: &str| {
            let x = ORIGIN.0 + MILE;
            let y = ORIGIN.1 + distance;
            format!(r#"{{"attributes":{{{attributes}}},"geometry":{{"x":{x},"y":{y}{system}}}}}"#)
        };
        let first = feature(r#""id":180030001001001"#, 100.0, systems[0]);
        let second = feature(r#""id":"B","units":4"#, 150.0, systems[1]);
        case.file(
            "homes.json",
            format!(r#"{{"features":[{first},{second}]}}"#),
        )
    };

    let indiana = r#","spatialReference":{"wkid":2965}"#;
    let run = write([indiana, indiana]).run();
    all_near(&run.levels(), &[freight(100.0), freight(150.0)], 0.01);
    assert_eq!(
        run.column::<String>("SELECT receptor_id FROM receptors ORDER BY receptor_id"),
        ["180030001001001", "B"]
    );
    near(run.number("SELECT SUM(units) FROM receptors"), 5.0, 0.0);

    write(["", ""]).refuses(&["no coordinate system", "`crs"]);
    write([indiana, r#","spatialReference":{"wkid":2966}"#])
        .refuses(&["several coordinate systems"]);
}

#[test]
fn messages_about_openstreetmap_name_its_elements_and_its_tags() {
    let clipped = [
        town(),
        way(71, &[10, 11, 98, 99, 10], "building=house"),
        way(72, &[20, 21, 98, 99, 20], "building=house"),
    ];
    let case = osm_case(&clipped.concat());
    let run = case.run();
    mentions(
        &run.warnings,
        &["town.osm, way/71, way/72: the file lacks", "skipped"],
    );
    assert!(!run.warnings.contains("invalid-polygon"));
    assert_eq!(run.record["warnings"][0]["feature"], "way/71");

    case.edit(
        "study.toml",
        "fields =",
        "where = 'servise IS NULL', fields =",
    )
    .refuses(&["Did you mean \"service\"?"]);
}

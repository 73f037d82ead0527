//! What is refused, and what is warned of.

use crate::case::*;

fn case() -> Case {
    Case::straight(&[(MILE, 100.0)])
}

#[test]
fn every_problem_is_told_at_once_with_its_place() {
    let case = case();
    case.table(
        "trains.csv",
        &format!("sub_segment,begin,end,{TRAFFIC}"),
        ["A,0,2,17,2,98,fast,8,CWR", "B,2,4,-3,2,98,49,8,wood"],
    );
    case.section(
        "census",
        "geoid,pop,wkt",
        [format!("1,many,{}", rectangle((0.0, 0.0), (90.0, 90.0)))],
    );
    case.refuses(&[
        "trains.csv, row 2",
        "speed_mph",
        "trains.csv, row 3",
        "-3",
        "wood",
        "jointed",
        "census.csv, row 2",
        "many",
    ]);
}

#[test]
fn a_wrong_key_gets_the_right_one() {
    case()
        .more("[contours]\nlevel = [65]\n[model]\nmethod = 'fra'")
        .refuses(&["study.toml", "levels", "fta"]);
}

#[test]
fn a_missing_or_doubtful_column_names_the_fields_entry() {
    case()
        .edit("trains.csv", "cars", "wagons")
        .refuses(&["trains.csv", "fields", "cars"]);
    let case = case();
    case.section(
        "census",
        "geoid,POP2010,POP2020,wkt",
        [format!("1,5,7,{}", rectangle((0.0, 0.0), (90.0, 90.0)))],
    )
    .refuses(&["POP2010", "POP2020", "fields"]);
    near(
        case.more("fields = { population = 'POP2020' }")
            .run()
            .total("population"),
        7.0,
        0.01,
    );
}

#[test]
fn a_shapefile_that_is_not_whole() {
    for ending in ["prj", "dbf"] {
        let case = case();
        std::fs::remove_file(
            case.convert("homes", "homes.shp", "")
                .path(&format!("homes.{ending}")),
        )
        .unwrap();
        case.swap("homes", "homes.shp")
            .refuses(&["homes.shp", ending]);
    }
    for (file, cut) in [
        ("homes.shp", "homes.shp"),
        ("homes.shp", "homes.dbf"),
        ("homes.gpkg", "homes.gpkg"),
        ("homes.geojson", "homes.geojson"),
    ] {
        let case = Case::straight(
            &(0..200)
                .map(|i| (100.0 * f64::from(i), 100.0))
                .collect::<Vec<_>>(),
        );
        let bytes = std::fs::read(case.convert("homes", file, "").path(cut)).unwrap();
        case.file(cut, &bytes[..bytes.len() * 2 / 3])
            .swap("homes", file)
            .refuses(&["homes."]);
    }
}

#[test]
fn a_layer_in_the_wrong_place() {
    let case = case();
    case.swap("homes", "wrong.csv")
        .table("wrong.csv", "id,longitude,latitude", ["H,39.23,-85.65"])
        .refuses(&["wrong.csv", "swapped"]);
    case.table("wrong.csv", "id,longitude,latitude", ["H,-120.1,44.0"])
        .refuses(&["wrong.csv", "nowhere near"]);
}

#[test]
fn track_that_cannot_carry_the_rows() {
    let case = case();
    let half = |from: f64, to: f64| line(&[(from, 0.0), (to, 0.0)]);
    case.edit("trains.csv", "A,0,4", "A,0,5")
        .refuses(&["trains.csv, row 2", "5"]);
    case.edit("trains.csv", "A,0,5", "A,0,4");
    case.table(
        "track.csv",
        "begin,end,wkt",
        [
            format!("0,2,{}", half(0.0, 2.0 * MILE - 400.0)),
            format!("2,4,{}", half(2.0 * MILE, 4.0 * MILE)),
        ],
    );
    case.refuses(&["track.csv", "400 ft", "lat 39.", "gap_ft"]);
    case.table(
        "track.csv",
        "name,wkt",
        [format!("main,{}", half(0.0, 4.0 * MILE))],
    );
    case.section(
        "mileposts",
        "milepost,wkt",
        [0, 1, 3, 2, 4]
            .iter()
            .enumerate()
            .map(|(i, post)| format!("{post},{}", point((i as f64 * MILE, 0.0)))),
    );
    case.refuses(&["mileposts.csv", "order"]);
}

#[test]
fn what_would_skew_the_answer_is_warned_of() {
    let blocks = [0.0, 500.0].map(|x| format!("7,80,{}", rectangle((x, 0.0), (x + 400.0, 90.0))));
    mentions(
        &case()
            .section("census", "geoid,pop,wkt", blocks)
            .run()
            .warnings,
        &["census-repeated"],
    );
    mentions(
        &case().edit("track.csv", "0,4,", "0,8,").run().warnings,
        &["milepost-spacing"],
    );
    mentions(
        &case().edit("trains.csv", ",49,", ",190,").run().warnings,
        &["implausible", "speed_mph"],
    );
    mentions(
        &case().edit("trains.csv", ",17,", ",1700,").run().warnings,
        &["implausible", "trains"],
    );
    let double = Case::network(
        &[
            ("A", &[(0.0, 0.0), (MILE, 0.0)]),
            ("A", &[(0.0, 15.0), (MILE, 15.0)]),
        ],
        &[(90.0, 90.0)],
    );
    mentions(&double.run().warnings, &["parallel-lines"]);
}

#[test]
fn sizes_past_the_limits() {
    let levels: Vec<String> = (50..80).map(|level| level.to_string()).collect();
    case()
        .more(&format!("[contours]\nlevels = [{}]", levels.join(",")))
        .refuses(&["levels", "20"]);
    let scenarios: String = (0..60)
        .map(|i| format!("[[scenario]]\nname = 's{i}'\noperations = 'trains.csv'\n"))
        .collect();
    case().more(&scenarios).refuses(&["scenario", "50"]);
    case()
        .edit("trains.csv", ",17,", ",900,")
        .more("[model]\nground = 'hard'\n[contours]\nlevels = [45]")
        .refuses(&["100,000 ft"]);
    case()
        .table(
            "trains.csv",
            &format!("sub_segment,begin,end,{TRAFFIC}"),
            std::iter::repeat_n("A,0,4,1,2,9,9,8,CWR", 500_001),
        )
        .refuses(&["trains.csv", "500,000"]);
    let vertices: Vec<String> = (0..1_000_001)
        .map(|i| format!("{} 1450000", 328_000 + i / 50))
        .collect();
    case()
        .table(
            "track.csv",
            "begin,end,wkt",
            [format!("0,4,\"LINESTRING ({})\"", vertices.join(","))],
        )
        .refuses(&["track.csv", "1,000,000"]);
}

#[test]
fn no_input_is_fetched_from_a_server() {
    let server = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    server.set_nonblocking(true).unwrap();
    let url = format!("http://{}/homes.geojson", server.local_addr().unwrap());
    let vrt = format!(
        "<OGRVRTDataSource><OGRVRTLayer name='homes'>\
         <SrcDataSource>/vsicurl/{url}</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>"
    );
    for file in [
        url.clone(),
        format!("/vsicurl/{url}"),
        "homes.vrt".into(),
        "disguised.geojson".into(),
    ] {
        case()
            .file("homes.vrt", &vrt)
            .file("disguised.geojson", &vrt)
            .swap("homes", &file)
            .refuses(&[&file]);
    }
    let band = format!(
        "<VRTRasterBand dataType='Byte' band='1'><SimpleSource>\
         <SourceFilename>/vsicurl/{url}</SourceFilename></SimpleSource></VRTRasterBand>"
    );
    let photo = format!(
        "<VRTDataset rasterXSize='9' rasterYSize='9'><SRS>EPSG:2965</SRS>\
         <GeoTransform>328000,99,0,1450400,0,-99</GeoTransform>{band}</VRTDataset>"
    );
    case()
        .file("photo.vrt", photo)
        .more("[figures]\naerial = 'photo.vrt'")
        .refuses(&["photo.vrt"]);
    assert!(server.accept().is_err());
}

#[test]
fn what_is_doubtful_in_a_table_is_warned_of() {
    mentions(
        &case().edit("trains.csv", ",2,98,", ",0,98,").run().warnings,
        &["no locomotive"],
    );
    let dashed = [format!("A,0,4,{FREIGHT},-")];
    mentions(
        &case()
            .table(
                "trains.csv",
                &format!("sub_segment,begin,end,{TRAFFIC},trains_night"),
                dashed,
            )
            .run()
            .warnings,
        &["assumed-value", "9/24"],
    );
    let at = point((MILE, 0.0));
    let run = case()
        .section(
            "crossings",
            "id,QZ,Status,wkt",
            [format!("X,yes,Closed,{at}")],
        )
        .run();
    mentions(
        &run.warnings,
        &["quiet_zone = \"QZ\"", "closed = \"Status\""],
    );
    mentions(
        &case()
            .section(
                "crossings",
                "id,closed,wkt",
                [format!("X,no,{at}"), format!("X,yes,{at}")],
            )
            .run()
            .warnings,
        &["duplicate-feature"],
    );
    let again = format!("[[receptors]]\nfile = 'homes.csv'\n{CRS}\nkind = 'residence'");
    mentions(
        &case().more(&again).run().warnings,
        &["duplicate-feature", "H0000"],
    );
    let block = [format!(
        "1,80,60000,{}",
        rectangle((0.0, 0.0), (90.0, 90.0))
    )];
    mentions(
        &case()
            .section("census", "geoid,pop,income,wkt", block)
            .more("carry = ['income']")
            .run()
            .warnings,
        &["does not look like a count"],
    );
}

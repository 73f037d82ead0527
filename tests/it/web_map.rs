//! What `map.html` holds. `scripts/check-web-map` tries it in a browser.

use base64::Engine;
use serde_json::{Value, json};

use crate::by_hand::{freight, reach, with_horn};
use crate::case::*;

const FIGURES: &str = "[figures]\nscale_ft = 9000\nformats = ['html']";

fn data(page: &str) -> Value {
    let (_, rest) = page.split_once(r#"id="data">"#).unwrap();
    serde_json::from_str(rest.split_once("</script>").unwrap().0).unwrap()
}

/// The vertices of some shapes, in steps of the page's grid.
fn vertices(shapes: &Value) -> Vec<Point> {
    let shapes: Vec<Vec<Vec<f64>>> = serde_json::from_value(shapes.clone()).unwrap();
    let moves = shapes.concat().concat();
    let advance = |at: &mut Point, step: &[f64]| {
        *at = (at.0 + step[0], at.1 + step[1]);
        Some(*at)
    };
    moves.chunks(2).scan((0.0, 0.0), advance).collect()
}

/// A place by the formula of spherical Mercator, with 2^28 steps around the world.
fn on_grid(at: Point) -> Point {
    let text = degrees(at);
    let (lon, lat) = text.split_once(' ').unwrap();
    let [lon, lat] = [lon, lat].map(|angle| angle.parse::<f64>().unwrap());
    let north = lat.to_radians().tan().asinh() / std::f64::consts::TAU;
    let world = f64::from(1 << 28);
    ((lon / 360.0 + 0.5) * world, (0.5 - north) * world)
}

/// About, at the latitude of the cases.
const FEET_PER_STEP: f64 = 0.3794;

fn layer<'a>(data: &'a Value, kind: &str) -> Option<&'a Value> {
    let mut layers = data["layers"].as_array().unwrap().iter();
    layers.find(|layer| layer["kind"] == kind)
}

#[test]
fn receptors_and_contours_lie_where_they_are_and_have_their_levels() {
    let home = (2.0 * MILE, 60.0);
    let case = Case::straight(&[home, (2.0 * MILE, 1.5 * MILE)]);
    case.file("few.csv", case.read("trains.csv").replace(",17,", ",4.25,"))
        .edit("study.toml", "trains.csv", "few.csv")
        .more("[[scenario]]\nname = 'b'\noperations = 'trains.csv'");
    let data = data(
        &case
            .more(FIGURES)
            .more("[vibration]")
            .run()
            .text("map.html"),
    );

    let receptors = &data["receptors"];
    assert_eq!(receptors["ids"], json!(["H0000"]));
    near(number(&receptors["ldn"][0][0]), freight(60.0) - 6.02, 0.05);
    near(number(&receptors["ldn"][1][0]), freight(60.0), 0.05);
    let finding = receptors["finding"][1][0].as_u64().unwrap() as usize;
    mentions(
        &receptors["findings"][finding].to_string(),
        &[
            "both of the STB's tests",
            "candidate for mitigation",
            "vibration",
        ],
    );

    // NAD83 and WGS 84 are up to a few feet apart.
    let [found, expected] = [vertices(&receptors["points"])[0], on_grid(home)];
    all_near(&[found.0, found.1], &[expected.0, expected.1], 12.0);

    let contour = vertices(&data["scenarios"][1]["contours"][0]);
    let abreast = contour.iter().filter(|at| (at.0 - found.0).abs() < 8_000.0);
    let northern_edge = abreast.map(|at| at.1).fold(f64::MAX, f64::min);
    let beyond_home_ft = (found.1 - northern_edge) * FEET_PER_STEP;
    near(beyond_home_ft, reach(65.0) - 60.0, 5.0);
}

#[test]
fn a_crossing_has_its_horn_and_the_level_beside_it_in_each_scenario() {
    let case = Case::straight(&[(MILE, 100.0)]);
    let crossing = format!(
        "X1,Main St,public,at grade,no,{}",
        point((2.0 * MILE, 20.0))
    );
    case.more("[[scenario]]\nname = 'b'\noperations = 'trains.csv'\nquiet = 'all'")
        .section(
            "crossings",
            "id,name,type,position,quiet_zone,wkt",
            [crossing],
        );
    let data = data(&case.more(FIGURES).run().text("map.html"));

    let [crossing] = &data["crossings"]["details"].as_array().unwrap()[..] else {
        panic!("two scenarios share one crossing");
    };
    assert_eq!(crossing["street"], "Main St");
    assert_eq!(crossing["horns"][0]["sounds"], "always");
    assert_eq!(crossing["horns"][1]["sounds"], "never");
    near(number(&crossing["ldn"][0]), with_horn(113.0, 100.0), 0.05);
    near(number(&crossing["ldn"][1]), freight(100.0), 0.05);
}

#[test]
fn a_users_text_stays_text_and_no_address_is_in_the_page() {
    const NAME: &str = "</script><script>alert(1)</script><!--{{about}}";
    let case = Case::straight(&[(MILE, 100.0)]);
    case.edit("homes.csv", "H0000", NAME)
        .edit("study.toml", "'a'", &format!("'{NAME}'"))
        .edit(
            "study.toml",
            "[track]",
            &format!("title = '{NAME}'\n[track]\ncredit = '{NAME}'"),
        );
    let page = case.more(FIGURES).run().text("map.html");

    assert_eq!(data(&page)["receptors"]["ids"][0], NAME);
    assert_eq!(page.matches("<script").count(), 2);
    assert!(!page.contains("<!--{") && !page.contains("http:") && !page.contains("https:"));
}

#[test]
fn tiles_are_allowed_only_from_a_whole_address_with_a_credit() {
    let with_tiles = |tiles: &str| {
        let case = Case::straight(&[(MILE, 100.0)]);
        case.more(FIGURES).more(&format!("tiles = {{ {tiles} }}"));
        case
    };
    let url = "https://tiles.example/{z}/{x}/{y}.png";
    let case = with_tiles(&format!("url = '{url}', credit = 'Made-up tiles'"));
    let page = case.run().text("map.html");
    assert_eq!(data(&page)["tiles"]["url"], url);
    mentions(&page, &["img-src data: https:\"", "</span> Made-up tiles"]);

    with_tiles(&format!("url = '{url}'")).refuses(&["credit"]);
    with_tiles("url = 'tiles/{z}/{x}/{y}.png', credit = 'a'").refuses(&["not the address"]);
    with_tiles("url = 'https://{s}.tiles.example/{z}/{x}/{y}', credit = 'a'").refuses(&["{s}"]);
}

#[test]
fn the_background_has_outlines_and_streets_or_else_the_census() {
    let case = Case::straight(&[]);
    let house = rectangle((MILE, 100.0), (MILE + 40.0, 140.0));
    let block = rectangle((0.0, -2_000.0), (4.0 * MILE, 2_000.0));
    case.table("homes.csv", "id,wkt", [format!("A,{house}")])
        .section("census", "geoid,pop,wkt", [format!("1,10,{block}")]);
    let plain = data(&case.more(FIGURES).run().text("map.html"));
    assert_eq!(
        vertices(&layer(&plain, "receptorOutline").unwrap()["shapes"]).len(),
        5
    );
    assert!(layer(&plain, "census").is_some());

    let street = line(&[(MILE, -900.0), (MILE, 900.0)]);
    case.table(
        "roads.csv",
        "highway,name,wkt",
        [format!("primary,Elm St,{street}")],
    )
    .convert("roads", "roads.gpkg", "")
    .more("basemap = 'roads.gpkg'");
    let page = case.run().text("map.html");
    let with_streets = data(&page);
    assert_eq!(
        layer(&with_streets, "mainRoad").unwrap()["names"],
        json!([[0, "Elm St"]])
    );
    assert!(layer(&with_streets, "census").is_none());
    mentions(&page, &["© OpenStreetMap contributors"]);
}

#[test]
fn an_aerial_photo_is_in_the_page_where_it_belongs() {
    // Green, over 600 ft by 600 ft north of the track.
    let case = Case::straight(&[(MILE, 100.0)]);
    let [west, south] = [ORIGIN.0 + MILE, ORIGIN.1];
    let corners = format!("{west} {} {} {south}", south + 600.0, west + 600.0);
    let colour = "-bands 3 -burn 0 -burn 255 -burn 0";
    case.tool(
        "gdal_create",
        &format!("-outsize 30 30 {colour} -a_srs EPSG:2965 -a_ullr {corners} photo.tif"),
    );
    let data = data(
        &case
            .more(FIGURES)
            .more("aerial = 'photo.tif'")
            .run()
            .text("map.html"),
    );

    let red_at = |at: Point| {
        let (x, y) = on_grid(at);
        let shares = |photo: &Value| {
            let size = number(&photo["size"]);
            [
                (x - number(&photo["x"])) / size,
                (y - number(&photo["y"])) / size,
            ]
        };
        let mut photos = data["photos"].as_array().unwrap().iter();
        let photo = photos.find(|photo| shares(photo).iter().all(|n| (0.0..1.0).contains(n)))?;

        let (_, encoded) = photo["url"].as_str().unwrap().split_once(',').unwrap();
        let jpeg = base64::engine::general_purpose::STANDARD.decode(encoded);
        case.file("square.jpg", jpeg.unwrap());
        let [column, row] = shares(photo).map(|share| (512.0 * share) as usize);
        let red = case.tool(
            "gdallocationinfo",
            &format!("-valonly -b 1 square.jpg {column} {row}"),
        );
        Some(red.trim().parse::<u8>().unwrap())
    };
    assert!(red_at((MILE + 300.0, 560.0)).unwrap() < 30);
    assert!(red_at((MILE + 300.0, 640.0)).is_none_or(|red| red > 220));
    assert!(red_at((MILE + 40.0, 40.0)).unwrap() < 30);
}

#[test]
fn a_study_that_is_too_large_says_so_on_the_page_and_passes_a_strict_run() {
    let home = |i: i32| (f64::from(i % 1_000) * 20.0, 100.0 + f64::from(i / 1_000));
    let case = Case::straight(&Vec::from_iter((0..250_001).map(home)));
    let said = case
        .more(FIGURES)
        .call("run study.toml --out out --strict")
        .fine();

    let parts = ["too large for a map", "250,001 receptors", "noise.qgz"];
    let page = case.read("out/latest/map.html");
    mentions(&said.out, &parts);
    mentions(&page, &parts);
    assert!(!page.contains("<script") && page.contains("at or above 65 dBA Ldn"));
}

#[test]
fn formats_can_leave_the_page_out() {
    let case = Case::straight(&[(MILE, 100.0)]);
    let run = case.more(&FIGURES.replace("html", "docx")).run();
    assert!(run.folder.join("appendix.docx").exists() && !run.folder.join("map.html").exists());
}

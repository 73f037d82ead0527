//! The figures and the appendix.

use crate::by_hand::reach;
use crate::case::*;

/// The text of the latest appendix, with single spaces.
pub(crate) fn words(case: &Case) -> String {
    case.tool("pdftotext", "-layout out/latest/appendix.pdf -")
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ")
}

fn sheets(run: &Run, ending: &str) -> Vec<String> {
    let files = run.record["files"]
        .as_array()
        .unwrap()
        .iter()
        .map(|file| file.as_str().unwrap().to_owned());
    files
        .filter(|file| file.ends_with(&format!("sheet.{ending}")))
        .collect()
}

/// The points of each path of an SVG that has these attributes.
fn paths(svg: &str, attributes: &[(&str, &str)]) -> Vec<Vec<Point>> {
    let document = roxmltree::Document::parse(svg).unwrap();
    let found = document.descendants().filter(|node| {
        node.has_tag_name("path")
            && attributes
                .iter()
                .all(|(name, value)| node.attribute(*name) == Some(value))
    });
    let pair = |text: &str| {
        text.split_once(' ')
            .map(|(x, y)| (x.parse().unwrap(), y.parse().unwrap()))
    };
    found
        .map(|path| {
            path.attribute("d")
                .unwrap()
                .split(['M', 'L', 'Z'])
                .filter_map(pair)
                .collect()
        })
        .collect()
}

fn extent(values: impl Iterator<Item = f64>) -> f64 {
    let (low, high) = values.fold((f64::MAX, f64::MIN), |(low, high), value| {
        (low.min(value), high.max(value))
    });
    high - low
}

#[test]
fn a_known_length_matches_the_scale_bar_and_the_stated_scale() {
    let case = Case::straight(&[(2.0 * MILE, 100.0)]);
    // Web Mercator is 29% too large here, so a sheet that took its units for ground would show it.
    case.convert("track", "track.shp", "-t_srs EPSG:3857")
        .swap("track", "track.shp");
    let run = case
        .more("[figures]\nscale_ft = 400\nsvg = true\nsheets = 'exposed'")
        .run();
    let svg = run.text(&sheets(&run, "svg")[0]);
    let width = extent(
        paths(&svg, &[("stroke", "#c45200"), ("fill-opacity", "0.24")])[0]
            .iter()
            .map(|at| at.1),
    );
    let bar = paths(&svg, &[("stroke-width", "0.5"), ("fill-opacity", "1")])
        .into_iter()
        .filter(|path| path.len() == 4)
        .flatten();
    mentions(
        &svg,
        &[">200</text>", ">feet</text>", ">1 inch = 400 feet</text>"],
    );
    near(
        width / extent(bar.map(|at| at.0)) * 200.0,
        2.0 * reach(65.0),
        1.0,
    );
    near(width / 72.0 * 400.0, 2.0 * reach(65.0), 1.0);

    let png = png::Decoder::new(std::io::Cursor::new(
        std::fs::read(run.folder.join(&sheets(&run, "png")[0])).unwrap(),
    ))
    .read_info()
    .unwrap();
    assert_eq!(
        (
            png.info().width,
            png.info().height,
            png.info().pixel_dims.unwrap().xppu
        ),
        (3_300, 2_550, 11_811)
    );
}

#[test]
fn sheets_cover_the_whole_line_or_only_the_exposed() {
    let case = Case::straight(&[(3.0 * MILE, 100.0), (MILE, 900.0)]);
    let everywhere = sheets(
        &case
            .more("[figures]\nprefix = 'N-'\npage = 'a4'\norientation = 'portrait'")
            .run(),
        "png",
    )
    .len();
    let text = words(&case);
    let mut reached = 0.0;
    for sheet in 1..=everywhere {
        let after = text
            .split(&format!(
                "Figure N-{}. Ldn contours, sheet {sheet} of {everywhere}",
                sheet + 1
            ))
            .nth(1)
            .unwrap();
        let range: Vec<f64> = after
            .split("MP ")
            .nth(1)
            .unwrap()
            .split(';')
            .next()
            .unwrap()
            .split(" to ")
            .map(|mile| mile.parse().unwrap())
            .collect();
        assert!(range[0] <= reached && range[1] > reached);
        reached = range[1];
    }
    assert_eq!(reached, 4.0);
    assert_eq!(
        sheets(&case.more("sheets = 'exposed'").run(), "png").len(),
        1
    );
}

#[test]
fn too_many_sheets_are_refused_before_any_is_drawn() {
    Case::network(
        &[("A", &[(0.0, 0.0), (150.0 * MILE, 0.0)])],
        &[(MILE, 90.0)],
    )
    .more("[figures]\nscale_ft = 100")
    .refuses(&["500", "scale_ft", "exposed"]);
}

#[test]
fn the_examples_appendix_has_the_summarys_numbers_and_embedded_fonts() {
    let case = Case::example("line");
    let run = case
        .edit("study.toml", "scale_ft = 500", "scale_ft = 8000")
        .run();
    let text = words(&case).replace(',', "");
    for level in [65, 70] {
        for id in run.column::<String>("SELECT DISTINCT sub_segment FROM summary") {
            let values = |field| {
                run.column::<f64>(&format!(
                    "SELECT {field} FROM summary WHERE level = {level} AND sub_segment = '{id}' \
                     ORDER BY scenario"
                ))
            };
            let title = format!("Land receptors and people at or above {level} dBA");
            let row = text
                .split(&title)
                .nth(1)
                .unwrap()
                .split(&format!(" {} ", if id == "all" { "Total" } else { &id }))
                .nth(1)
                .unwrap();
            let printed: Vec<f64> = row
                .split(' ')
                .take(12)
                .map(|cell| cell.parse().unwrap())
                .collect();
            let expected = ["acres", "receptors", "population", "housing_units"].map(values);
            for ((printed, expected), step) in
                printed.chunks(3).zip(expected).zip([0.1, 0.0, 1.0, 1.0])
            {
                all_near(&printed[..2], &expected, 0.501 * step);
                near(printed[2], printed[1] - printed[0], 1e-6);
            }
        }
    }
    let fonts = case.tool("pdffonts", "out/latest/appendix.pdf");
    assert_eq!(
        (fonts.lines().count(), fonts.matches("yes yes yes").count()),
        (4, 2)
    );
    assert_eq!(run.warnings, "");
}

#[test]
fn a_long_table_repeats_its_headings_and_loses_no_row() {
    let case = Case::straight(&[(MILE, 100.0)]);
    case.table(
        "trains.csv",
        &format!("sub_segment,begin,end,{TRAFFIC}"),
        (0..80).map(|i| {
            format!(
                "S{i:02},{},{},{FREIGHT}",
                f64::from(i) / 20.0,
                f64::from(i + 1) / 20.0
            )
        }),
    );
    case.more("[figures]\nscale_ft = 3000").run();
    let text = words(&case);
    let (_, rest) = text.split_once("Rail line operations").unwrap();
    let (table, _) = rest.split_once("Unshielded Ldn").unwrap();
    assert!(table.contains(", continued. Rail line") && table.matches("Throttle").count() > 1);
    for i in 0..80 {
        assert_eq!(table.matches(&format!("S{i:02} ")).count(), 1);
    }
}

#[test]
fn text_shows_as_typed_and_each_method_describes_itself() {
    const TITLE: &str = "=Río <b> & \"Łódź\" (\\x)";
    for (method, document) in [
        ("stb", "ISO 9613-2"),
        ("create", "CREATE"),
        ("epa", "Environmental Protection Agency"),
        ("ontario", "Hemingway"),
    ] {
        let case = Case::straight(&[(MILE, 100.0)]);
        case.edit(
            "study.toml",
            "[track]",
            &format!("title = '{TITLE}'\n[track]"),
        );
        let run = case
            .more(&format!(
                "[model]\nmethod = '{method}'\n[figures]\nscale_ft = 3000\nsvg = true"
            ))
            .run();
        mentions(&words(&case), &[TITLE, document, "Page 1 of"]);
        let svg = run.text(&sheets(&run, "svg")[0]);
        assert!(
            roxmltree::Document::parse(&svg)
                .unwrap()
                .descendants()
                .any(|node| node.text() == Some(TITLE))
        );
    }
    mentions(
        &Case::straight(&[(MILE, 9.0)])
            .edit("study.toml", "'a'", "'鉄道'")
            .more("[figures]\nscale_ft = 3000")
            .run()
            .warnings,
        &["missing-glyph"],
    );
}

#[test]
fn an_aerial_photo_in_another_system_lies_where_it_belongs() {
    // Green, from the track to 600 ft north of it.
    let case = Case::straight(&[(2.0 * MILE, 100.0)]);
    let (x, y) = ORIGIN;
    case.tool(
        "gdal_create",
        &format!(
            "-outsize 900 30 -bands 3 -burn 0 -burn 255 -burn 0 -a_srs EPSG:2965 -a_ullr {x} {} {} \
             {y} flat.tif",
            y + 600.0,
            x + 4.0 * MILE
        ),
    );
    case.tool("gdalwarp", "-t_srs EPSG:4326 -dstalpha flat.tif photo.tif");
    let run = case
        .more("[figures]\nsheets = 'exposed'\naerial = 'photo.tif'")
        .run();
    let picture = gdal::Dataset::open(run.folder.join(&sheets(&run, "png")[0])).unwrap();
    let column = |band| {
        picture
            .rasterband(band)
            .unwrap()
            .read_as::<u8>((1_400, 0), (1, 2_550), (1, 2_550), None)
            .unwrap()
            .data()
            .to_vec()
    };
    let red = column(1);
    let green = column(2);
    let first = (0..2_550)
        .find(|y| green[*y] > 240 && red[*y] < 130)
        .unwrap();
    let track = (200..2_550).find(|y| green[*y] < 40).unwrap();
    near((track - first) as f64 / 300.0 * 500.0, 600.0, 25.0);
    mentions(
        &case.tool("pdfimages", "-list out/latest/appendix.pdf"),
        &["jpeg"],
    );
}

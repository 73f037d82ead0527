//! What the map sheets show.

use std::fs::File;
use std::io::{Write, read_to_string};

use geo::Intersects;
use zip::write::SimpleFileOptions;

use crate::by_hand::reach;
use crate::case::*;
use crate::downloads::{node, square, way};

/// At this scale a point is ten feet, and a mile of track is one sheet.
const FIGURES: &str = "[figures]\nscale_ft = 720\nsvg = true\nformats = ['docx']";
const MIDDLE: f64 = MILE / 2.0;

/// A mile of track along the x axis, with freight on it.
fn mile(homes: &[Point]) -> Case {
    Case::network(&[("A", &[(0.0, 0.0), (MILE, 0.0)])], homes)
}

fn with_scenario<'a>(case: &'a Case, name: &str, traffic: &str) -> &'a Case {
    let file = format!("{name}.csv");
    case.file(&file, format!("sub_segment,{TRAFFIC}\nA,{traffic}\n"))
        .more(&format!(
            "[[scenario]]\nname = '{name}'\noperations = '{file}'"
        ))
}

/// A line of text on a figure.
struct Text {
    words: String,
    start: Point,
    /// Clockwise from level.
    degrees: f64,
    length: f64,
    size: f64,
}

impl Text {
    /// From the baseline to the top of the capitals.
    fn outline(&self) -> geo::Polygon {
        let (sin, cos) = self.degrees.to_radians().sin_cos();
        let corner = |(along, up): Point| {
            (
                self.start.0 + along * cos + up * sin,
                self.start.1 + along * sin - up * cos,
            )
        };
        let height = 0.73 * self.size;
        let corners = [
            (0.0, 0.0),
            (self.length, 0.0),
            (self.length, height),
            (0.0, height),
        ];
        geo::Polygon::new(corners.map(corner).to_vec().into(), vec![])
    }
}

/// A figure, as its SVG has it.
struct Figure(String);

impl Figure {
    /// `name` is that of its file, without the ending.
    fn of(run: &Run, name: &str) -> Self {
        Self(run.text(&format!("figures/{name}.svg")))
    }

    fn texts(&self) -> Vec<Text> {
        let document = roxmltree::Document::parse(&self.0).unwrap();
        let nodes = document
            .descendants()
            .filter(|node| node.has_tag_name("text"));
        let read = |node: roxmltree::Node<'_, '_>| {
            let numbers = |name| numbers_in(node.attribute(name).unwrap());
            let transform = numbers("transform");
            Text {
                words: node.text().unwrap().into(),
                start: (transform[0], transform[1]),
                degrees: transform[2],
                length: numbers("textLength")[0],
                size: numbers("font-size")[0],
            }
        };
        nodes.map(read).collect()
    }

    #[track_caller]
    fn text(&self, words: &str) -> Text {
        let found = self.texts().into_iter().find(|text| text.words == words);
        found.unwrap_or_else(|| panic!("{words:?} is not on the figure"))
    }

    fn times(&self, words: &str) -> usize {
        self.texts()
            .iter()
            .filter(|text| text.words == words)
            .count()
    }

    #[track_caller]
    fn says(&self, all: &[&str]) -> &Self {
        for words in all {
            self.text(words);
        }
        self
    }

    /// The lines and rings of each path with this attribute.
    fn all_shapes(&self, name: &str, value: &str) -> Vec<Vec<Vec<Point>>> {
        let document = roxmltree::Document::parse(&self.0).unwrap();
        let points = |line| {
            numbers_in(line)
                .chunks(2)
                .map(|xy| (xy[0], xy[1]))
                .collect()
        };
        document
            .descendants()
            .filter(|node| node.attribute(name) == Some(value))
            .filter_map(|path| path.attribute("d"))
            .map(|lines| lines.split('M').skip(1).map(points).collect())
            .collect()
    }

    /// Those of the first, which is on the map.
    fn shapes(&self, name: &str, value: &str) -> Vec<Vec<Point>> {
        self.all_shapes(name, value).remove(0)
    }

    /// Where a place lies on a sheet of [`mile`].
    fn place(&self, (x, y): Point) -> Point {
        let track = &self.shapes("stroke", "#1c1c1c")[0];
        (track[0].0 + x / 10.0, track[0].1 - y / 10.0)
    }

    #[track_caller]
    fn has_no_overlaps(&self) {
        let texts = self.texts();
        let outlines = Vec::from_iter(texts.iter().map(Text::outline));
        for (later, outline) in outlines.iter().enumerate() {
            for (earlier, other) in outlines[..later].iter().enumerate() {
                let words = [&texts[earlier].words, &texts[later].words];
                assert!(!outline.intersects(other), "{words:?}");
            }
        }
    }
}

fn numbers_in(text: &str) -> Vec<f64> {
    let pieces = text.split(|c: char| !c.is_ascii_digit() && c != '.' && c != '-');
    pieces.filter_map(|piece| piece.parse().ok()).collect()
}

/// That of every figure, as the Word document has it.
fn alt_texts(case: &Case) -> String {
    let file = File::open(case.path("out/latest/appendix.docx")).unwrap();
    let mut archive = zip::ZipArchive::new(file).unwrap();
    let xml = read_to_string(archive.by_name("word/document.xml").unwrap()).unwrap();
    let document = roxmltree::Document::parse(&xml).unwrap();
    let texts = document
        .descendants()
        .filter_map(|node| node.attribute("descr"));
    Vec::from_iter(texts).join("\n")
}

/// The colour of the pixel of a figure's PNG at a point of its page.
fn colour_at(run: &Run, name: &str, (x, y): Point) -> [u8; 3] {
    let picture = gdal::Dataset::open(run.folder.join(format!("figures/{name}.png"))).unwrap();
    let [column, row] = [x, y].map(|points| (points * 300.0 / 72.0) as isize);
    [1, 2, 3].map(|band| {
        let band = picture.rasterband(band).unwrap();
        band.read_as::<u8>((column, row), (1, 1), (1, 1), None)
            .unwrap()
            .data()[0]
    })
}

#[test]
fn a_sheet_shows_quiet_receptors_and_unused_track_and_else_the_census() {
    // One short, slow train, which none of the receptors hears.
    let case = mile(&[(MIDDLE, 1_500.0)]);
    let spur = line(&[(1_000.0, 0.0), (1_500.0, 900.0)]);
    case.edit("trains.csv", FREIGHT, "1,1,2,10,1,CWR")
        .file("track.csv", case.read("track.csv") + &format!(",{spur}\n"))
        .section(
            "census",
            "geoid,population,housing_units,wkt",
            [format!(
                "1,9,3,{}",
                rectangle((-500.0, -800.0), (6_000.0, 800.0))
            )],
        )
        .more(FIGURES);
    let run = case.run();
    assert_eq!(run.number("SELECT count(*) FROM receptors"), 0.0);
    let sheet = Figure::of(&run, "002-sheet");
    sheet.says(&["Other residence", "Other track", "Census boundary"]);
    let dot = sheet.shapes("fill", "#a0a0a0")[0][0];
    let home = sheet.place((MIDDLE, 1_500.0));
    all_near(&[dot.0, dot.1], &[home.0, home.1], 1.2);

    let rows = [
        format!(
            "House,residence,{}",
            rectangle((1_000.0, 1_400.0), (1_060.0, 1_440.0))
        ),
        format!(
            "Far School,school,{}",
            rectangle((3_000.0, 1_400.0), (3_200.0, 1_500.0))
        ),
        format!(
            "Shed,none,{}",
            rectangle((2_000.0, 1_400.0), (2_030.0, 1_430.0))
        ),
    ];
    case.table("homes.csv", "id,kind,wkt", rows)
        .edit("study.toml", "kind = 'residence'", "");
    let sheet = Figure::of(&case.run(), "002-sheet");
    sheet.says(&["Outline of a receptor", "Other building", "Far School"]);
    assert_eq!(sheet.shapes("stroke", "#989898").len(), 2);
    assert_eq!(sheet.times("Census boundary"), 0);
}

/// A street at 45° in two pieces, a pond, a park and a town.
fn osm_town() -> String {
    let street = "<tag k='highway' v='residential'/><tag k='name' v='North Elm Street'/></way>";
    let content = [
        node(1, (500.0, 600.0), ""),
        node(2, (800.0, 900.0), ""),
        node(3, (1_100.0, 1_200.0), ""),
        node(4, (MIDDLE, 1_300.0), "place=town name=Harlow"),
        square(10, (3_000.0, -1_500.0), 700.0),
        square(20, (1_000.0, -1_500.0), 700.0),
        way(1, &[1, 2], "").replace("</way>", street),
        way(2, &[3, 2], "").replace("</way>", street),
        way(3, &[10, 11, 12, 13, 10], "natural=water name=Millpond"),
        way(4, &[20, 21, 22, 23, 20], "leisure=park name=Commons"),
    ];
    format!(
        "<?xml version='1.0'?><osm version='0.6'>{}</osm>",
        content.concat()
    )
}

/// What [`osm_town`] has must be on the sheet, each thing in its place.
#[track_caller]
fn assert_shows_the_town(run: &Run, credit: &str) {
    assert_eq!(run.warnings, "");
    let credit = format!("Base map: {credit}");
    Figure::of(run, "001-index")
        .says(&["Harlow", &credit])
        .has_no_overlaps();

    let sheet = Figure::of(run, "002-sheet");
    sheet
        .says(&["Millpond", "Commons", &credit])
        .has_no_overlaps();
    let name = sheet.text("N Elm St");
    near(name.degrees, -45.0, 0.5);
    let street = geo::Line::new(sheet.place((500.0, 600.0)), sheet.place((1_100.0, 1_200.0)));
    assert!(name.outline().intersects(&street));
    assert_eq!(sheet.times("N Elm St"), 1);

    let [red, _, blue] = colour_at(run, "002-sheet", sheet.place((3_060.0, -1_440.0)));
    assert!(blue > red + 20);
    let [red, green, _] = colour_at(run, "002-sheet", sheet.place((1_060.0, -1_440.0)));
    assert!(green > red + 8);
}

#[test]
fn openstreetmap_is_a_base_map_as_it_is_or_as_a_geopackage() {
    let case = mile(&[(MIDDLE, 100.0)]);
    case.file("town.osm", osm_town())
        .more(FIGURES)
        .more("basemap = 'town.osm'");
    assert_shows_the_town(&case.run(), "© OpenStreetMap contributors");

    case.tool("ogr2ogr", "town.gpkg town.osm");
    case.edit("study.toml", "town.osm", "town.gpkg");
    assert_shows_the_town(&case.run(), "© OpenStreetMap contributors");
}

#[test]
fn tigers_zipped_layers_are_a_base_map() {
    let case = mile(&[(MIDDLE, 100.0)]);
    let street = line(&[(500.0, 600.0), (1_100.0, 1_200.0)]);
    let block = |x, y| rectangle((x, y), (x + 700.0, y + 700.0));
    for (layer, name_column, row) in [
        ("roads", "FULLNAME", format!("N Elm St,S1400,{street}")),
        (
            "areawater",
            "FULLNAME",
            format!("Millpond,H2030,{}", block(3_000.0, -1_500.0)),
        ),
        (
            "arealm",
            "FULLNAME",
            format!("Commons,K2180,{}", block(1_000.0, -1_500.0)),
        ),
        (
            "place",
            "NAME",
            format!("Harlow,G4110,{}", block(2_500.0, 900.0)),
        ),
    ] {
        case.table(
            &format!("{layer}.csv"),
            &format!("{name_column},MTFCC,wkt"),
            [row],
        )
        .convert(layer, &format!("{layer}.shp.zip"), "-t_srs EPSG:4269");
        std::fs::rename(
            case.path(&format!("{layer}.shp.zip")),
            case.path(&format!("tl_{layer}.zip")),
        )
        .unwrap();
    }
    case.more(FIGURES)
        .more("basemap = ['tl_roads.zip', 'tl_areawater.zip', 'tl_arealm.zip', 'tl_place.zip']");
    let run = case.run();
    assert_shows_the_town(&run, "U.S. Census Bureau, TIGER/Line");
    Figure::of(&run, "002-sheet").says(&["Town limit"]);
}

#[test]
fn geofabriks_layers_in_one_zip_are_a_base_map() {
    let case = mile(&[(MIDDLE, 100.0)]);
    let street = line(&[(500.0, 600.0), (1_100.0, 1_200.0)]);
    let block = |x| rectangle((x, -1_500.0), (x + 700.0, -800.0));
    let mut zip = zip::ZipWriter::new(File::create(case.path("state.shp.zip")).unwrap());
    for (layer, row) in [
        ("roads", format!("North Elm Street,residential,{street}")),
        ("water_a", format!("Millpond,water,{}", block(3_000.0))),
        ("landuse_a", format!("Commons,park,{}", block(1_000.0))),
        (
            "places",
            format!("Harlow,town,{}", point((MIDDLE, 1_300.0))),
        ),
    ] {
        case.table(&format!("{layer}.csv"), "name,fclass,wkt", [row]);
        case.convert(layer, &format!("{layer}.shp"), "-t_srs EPSG:4326");
        for ending in ["shp", "shx", "dbf", "prj"] {
            let name = format!("{layer}.{ending}");
            zip.start_file(&name, SimpleFileOptions::default()).unwrap();
            zip.write_all(&std::fs::read(case.path(&name)).unwrap())
                .unwrap();
        }
    }
    zip.finish().unwrap();
    case.more(FIGURES).more("basemap = 'state.shp.zip'");
    assert_shows_the_town(&case.run(), "© OpenStreetMap contributors");
}

#[test]
fn mbtiles_lie_where_they_belong_on_the_sheets_and_the_index_with_their_credit() {
    // Green, from 600 to 1,500 ft north of the track.
    let case = mile(&[(MIDDLE, 100.0)]);
    let (x, y) = ORIGIN;
    let corners = format!("{x} {} {} {}", y + 1_500.0, x + MILE, y + 600.0);
    case.tool("gdal_create", &format!("-outsize 264 45 -bands 3 -burn 0 -burn 255 -burn 0 -a_srs EPSG:2965 -a_ullr {corners} flat.tif"));
    case.tool("gdal_translate", "-of MBTILES flat.tif tiles.mbtiles");
    let tiles = rusqlite::Connection::open(case.path("tiles.mbtiles")).unwrap();
    let credit = "INSERT INTO metadata VALUES ('attribution', '<b>&copy; Tile Makers</b>')";
    tiles.execute(credit, []).unwrap();

    let run = case.more(FIGURES).more("basemap = 'tiles.mbtiles'").run();
    let sheet = Figure::of(&run, "002-sheet");
    let is_green = |north| colour_at(&run, "002-sheet", sheet.place((MIDDLE, north)))[0] < 130;
    assert_eq!(
        [550.0, 650.0, 1_450.0, 1_550.0].map(is_green),
        [false, true, true, false]
    );
    for figure in [sheet, Figure::of(&run, "001-index")] {
        mentions(&figure.says(&["Base map: © Tile Makers"]).0, &["<image"]);
    }
}

#[test]
fn a_base_map_with_nothing_to_draw_is_refused() {
    let case = mile(&[(MIDDLE, 100.0)]);
    case.convert("track", "lines.shp", "")
        .more(FIGURES)
        .more("basemap = 'lines.shp'")
        .refuses(&["lines.shp", "no road, water, park or place", "context"]);
    case.file("town.osm.pbf", "not a map")
        .edit("study.toml", "lines.shp", "town.osm.pbf")
        .refuses(&["town.osm.pbf"]);
}

#[test]
fn a_ridge_is_lit_on_its_left_and_shaded_on_its_right() {
    // A short and quiet line, since paths over terrain are slow. The ridge crosses it at 100 ft.
    let case = Case::network(&[("A", &[(0.0, 0.0), (200.0, 0.0)])], &[(100.0, 100.0)]);
    case.edit("trains.csv", FREIGHT, "1,1,2,10,1,CWR");
    let height = |column: i32| (20 - 5 * (column - 40).abs()).max(0).to_string();
    let row = Vec::from_iter((0..80).map(height)).join(" ") + "\n";
    let [west, south] = [ORIGIN.0 + 100.0 - 1_012.5, ORIGIN.1 - 750.0];
    let header = format!("ncols 80\nnrows 60\nxllcorner {west}\nyllcorner {south}\ncellsize 25\n");
    case.file("dem.asc", header + &row.repeat(60))
        .more("[contours]\nshape = 'summed'\n[model]\npropagation = 'iso9613'")
        .more(&format!("[terrain]\nfile = 'dem.asc'\n{CRS}\nunit = 'ft'"));

    let run = case.more(FIGURES).run();
    let sheet = Figure::of(&run, "002-sheet");
    sheet.says(&["Shaded relief"]);
    let grey = |east| colour_at(&run, "002-sheet", sheet.place((100.0 + east, -150.0)))[0];
    let [level, left, right] = [-170.0, -50.0, 50.0].map(grey);
    assert!(left > level && right < level - 10, "{level} {left} {right}");
}

#[test]
fn on_a_crowded_sheet_every_crossing_and_school_is_named_and_nothing_overlaps() {
    let row_of_homes = |y| (0..130).map(move |i| (40.0 * f64::from(i), y));
    let homes = Vec::from_iter(
        [-200.0, -100.0, 100.0, 200.0]
            .into_iter()
            .flat_map(row_of_homes),
    );
    let case = mile(&homes);
    let crossing = |i: i32| {
        format!(
            "X{i},Crossing Street {i},{}",
            point((2_000.0 + 25.0 * f64::from(i), 0.0))
        )
    };
    let school = |i: i32| {
        format!(
            "Elementary School {i},{}",
            point((2_200.0 + 60.0 * f64::from(i), 150.0))
        )
    };
    case.section("crossings", "id,name,wkt", (0..40).map(crossing))
        .table("schools.csv", "id,wkt", (0..10).map(school))
        .more(&format!(
            "[[receptors]]\nfile = 'schools.csv'\n{CRS}\nkind = 'school'"
        ));

    let sheet = Figure::of(&case.more(FIGURES).run(), "002-sheet");
    sheet.says(&["Numbered places"]).has_no_overlaps();
    let crossings = (0..40).map(|i| format!("Crossing Street {i}"));
    for name in crossings.chain((0..10).map(|i| format!("Elementary School {i}"))) {
        assert_eq!(sheet.times(&name), 1, "{name}");
    }
    // Once on the map, and once in the key.
    assert!(sheet.times("1") >= 2);
}

#[test]
fn the_map_of_the_rise_counts_the_receptors_between_the_two_contours() {
    // Four times the trains are 6.02 dB louder, and a quarter of them as much quieter.
    let [quiet, before, loud] = [71.02, 65.0, 58.98].map(reach);
    let distances = [
        quiet - 3.0,
        quiet + 3.0,
        before + 3.0,
        loud - 3.0,
        loud + 3.0,
    ];
    let case = mile(&distances.map(|feet| (MIDDLE, feet)));
    with_scenario(&case, "more", "68,2,98,49,8,CWR");
    with_scenario(&case, "fewer", "4.25,2,98,49,8,CWR");
    let run = case.more(FIGURES).run();

    let more = Figure::of(&run, "003-rise");
    more.says(&[
        "From a to more: 2 receptors newly at 65 dBA Ldn or more",
        "2 in A",
        "up 5 to 10 dB",
        "Land newly at 65 dBA",
    ])
    .has_no_overlaps();
    assert_eq!(more.shapes("fill", "#b20030").len(), 2);

    Figure::of(&run, "004-rise").says(&[
        "From a to fewer: 0 receptors newly at 65 dBA Ldn or more, and 1 no longer",
        "down 1 dB or more",
        "Land no longer at 65 dBA",
    ]);
    mentions(
        &alt_texts(&case),
        &[
            "at 100 feet: 1.00 up 5 to 10 dB.",
            "at 100 feet: 1.00 down 1 dB or more.",
            "Receptors on this sheet at 65 dBA or more: 2 in a, 4 in more, 1 in fewer.",
        ],
    );
}

#[test]
fn the_rise_along_a_long_line_is_in_strips_that_show_each_receptor_once() {
    let homes = Vec::from_iter((0..40).map(|mile| (f64::from(mile) * MILE + MIDDLE, reach(62.0))));
    let case = Case::network(&[("A", &[(0.0, 0.0), (40.0 * MILE, 0.0)])], &homes);
    with_scenario(&case, "more", "68,2,98,49,8,CWR");
    let run = case.more(&FIGURES.replace("720", "30000")).run();

    let map = Figure::of(&run, "003-rise");
    map.says(&["The strips join end to end"]).has_no_overlaps();
    assert_eq!(map.times("40 in A"), 1);
    let dots = map.all_shapes("fill", "#b20030");
    let [first, second, third, _in_legend] = &dots[..] else {
        panic!("{} paths of dots", dots.len());
    };
    assert_eq!(first.len() + second.len() + third.len(), 40);
}

#[test]
fn the_charts_say_which_scenarios_coincide() {
    let case = mile(&[(MIDDLE, 100.0)]);
    with_scenario(&case, "same", FREIGHT);
    with_scenario(&case, "more", "18,2,98,49,8,CWR");
    let run = case.more(FIGURES).run();

    Figure::of(&run, "003-rise").says(&["within 1 dB"]);
    Figure::of(&run, "005-width")
        .says(&["(a and same coincide)"])
        .has_no_overlaps();
    Figure::of(&run, "006-distance")
        .says(&["A (a and same coincide)"])
        .has_no_overlaps();
}

#[test]
fn a_sheet_of_vibration_has_the_zone_and_the_findings_of_the_layers() {
    let case = mile(&[(MIDDLE, 30.0), (MIDDLE + 200.0, -40.0), (MIDDLE, 900.0)]);
    let run = case.more("[vibration]").more(FIGURES).run();
    let sheet = Figure::of(&run, "005-vibration");
    sheet
        .says(&[
            "Figure G-5. Vibration zones, sheet 1 of 1",
            "Category 2: residences, a",
            "Vibration impact",
        ])
        .has_no_overlaps();

    let zone = run.shapes("vibration", "1 = 1")[0].envelope();
    let drawn = &sheet.shapes("fill", "#8c50c0")[0];
    let top = drawn.iter().map(|at| at.1).fold(f64::MAX, f64::min);
    near(top, sheet.place((0.0, zone.MaxY - ORIGIN.1)).1, 0.1);

    let acres = run.shapes("vibration", "1 = 1")[0].area() / 43_560.0;
    mentions(
        &alt_texts(&case),
        &[
            &format!("its limit: {acres:.1} in a."),
            "Vibration impact: 2.",
        ],
    );
}

#[test]
fn a_sheet_says_where_a_zone_stops_only_because_the_curves_do() {
    let note =
        "Zones stop at 300 ft, where the FTA's curves end. In places a limit is still passed there";
    let case = mile(&[(MIDDLE, 30.0)]);
    case.more(FIGURES).more("[vibration]");
    assert_eq!(Figure::of(&case.run(), "005-vibration").times(note), 0);

    case.more("soil = 'efficient'");
    Figure::of(&case.run(), "005-vibration").says(&[note]);
}

#[test]
fn only_receptors_over_a_limit_get_a_sheet_of_vibration_when_sheets_are_for_the_exposed() {
    // One train is too few for any noise contour to reach the home that it shakes.
    let case = Case::straight(&[(3.5 * MILE, 40.0), (MILE, 900.0)]);
    case.edit("trains.csv", FREIGHT, "1,1,20,49,1,CWR")
        .more("[vibration]")
        .more(FIGURES);
    let run = case.more("sheets = 'exposed'").run();

    let files = run.record["files"].to_string();
    assert_eq!(files.matches("-sheet.png").count(), 0);
    assert_eq!(files.matches("-vibration.png").count(), 1);
    mentions(&alt_texts(&case), &["Vibration impact: 1."]);
}

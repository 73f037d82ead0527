//! A small study in a scratch folder. Places are in feet from a point near the middle of Indiana
//! East.

use std::path::{Path, PathBuf};
use std::process::Command;

use rusqlite::Connection;
use rusqlite::types::FromSql;
use serde_json::Value;

pub(crate) type Point = (f64, f64);

pub(crate) const ORIGIN: Point = (328_000.0, 1_450_000.0);
pub(crate) const CRS: &str = "crs = 'EPSG:2965'";
pub(crate) const TRAFFIC: &str = "trains,locomotives,cars,speed_mph,throttle,track";
pub(crate) const FREIGHT: &str = "17,2,98,49,8,CWR";
pub(crate) const MILE: f64 = 5_280.0;
pub(crate) const PROJECT: &str = env!("CARGO_MANIFEST_DIR");

fn listed(points: &[Point]) -> String {
    points
        .iter()
        .map(|(x, y)| format!("{} {}", ORIGIN.0 + x, ORIGIN.1 + y))
        .collect::<Vec<_>>()
        .join(",")
}

pub(crate) fn point(at: Point) -> String {
    format!("POINT ({})", listed(&[at]))
}

/// The longitude and the latitude of a place, with a space between them.
pub(crate) fn degrees((x, y): Point) -> String {
    use gdal::spatial_ref::{AxisMappingStrategy, CoordTransform, SpatialRef};
    let [indiana, mut nad83] = [2965, 4269].map(|code| SpatialRef::from_epsg(code).unwrap());
    nad83.set_axis_mapping_strategy(AxisMappingStrategy::TraditionalGisOrder);
    let mut lon = [ORIGIN.0 + x];
    let mut lat = [ORIGIN.1 + y];
    CoordTransform::new(&indiana, &nad83)
        .unwrap()
        .transform_coords(&mut lon, &mut lat, &mut [])
        .unwrap();
    format!("{:.9} {:.9}", lon[0], lat[0])
}

/// A property test that tries the same few cases each time. Each is a whole run, so a failure is
/// shrunk only a little.
pub(crate) fn seeded(cases: u32) -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        max_shrink_iters: 24,
        failure_persistence: None,
        ..Default::default()
    }
}

pub(crate) fn line(points: &[Point]) -> String {
    format!("\"LINESTRING ({})\"", listed(points))
}

pub(crate) fn polygon(points: &[Point]) -> String {
    format!(
        "\"POLYGON (({},{}))\"",
        listed(points),
        listed(&points[..1])
    )
}

pub(crate) fn rectangle((west, south): Point, (east, north): Point) -> String {
    polygon(&[(west, south), (east, south), (east, north), (west, north)])
}

#[track_caller]
pub(crate) fn number(value: &Value) -> f64 {
    value
        .as_f64()
        .unwrap_or_else(|| panic!("{value} is no number"))
}

#[track_caller]
pub(crate) fn near(found: f64, expected: f64, within: f64) {
    assert!(
        (found - expected).abs() <= within,
        "{found} is not within {within} of {expected}"
    );
}

#[track_caller]
pub(crate) fn all_near(found: &[f64], expected: &[f64], within: f64) {
    assert!(
        !found.is_empty() && found.len() == expected.len(),
        "{} values for {}",
        found.len(),
        expected.len()
    );
    for (found, expected) in found.iter().zip(expected) {
        near(*found, *expected, within);
    }
}

#[track_caller]
pub(crate) fn mentions(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "{part:?} is not in:\n{text}");
    }
}

pub(crate) struct Said {
    pub code: Option<i32>,
    pub out: String,
    pub errors: String,
}

impl Said {
    pub(crate) fn by(command: &mut Command) -> Self {
        let output = command.output().unwrap_or_else(|cause| {
            panic!("{command:?}: {cause}. scripts/test installs what the tests need.")
        });
        let [out, errors] = [output.stdout, output.stderr]
            .map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Self {
            code: output.status.code(),
            out,
            errors,
        }
    }

    #[track_caller]
    pub(crate) fn fine(self) -> Self {
        assert_eq!(self.code, Some(0), "{}{}", self.out, self.errors);
        self
    }
}

pub(crate) struct Case(tempfile::TempDir);

impl Case {
    pub(crate) fn empty() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// Four miles of straight track along the x axis, from milepost 0 at the origin, with freight
    /// on all of it.
    pub(crate) fn straight(homes: &[Point]) -> Self {
        let case = Self::empty();
        case.file(
            "track.csv",
            format!(
                "begin,end,wkt\n0,4,{}\n",
                line(&[(0.0, 0.0), (4.0 * MILE, 0.0)])
            ),
        );
        case.file(
            "trains.csv",
            format!("sub_segment,begin,end,{TRAFFIC}\nA,0,4,{FREIGHT}\n"),
        );
        case.homes(homes).study("");
        case
    }

    /// Lines with their sub-segment IDs, each with freight.
    pub(crate) fn network(lines: &[(&str, &[Point])], homes: &[Point]) -> Self {
        let case = Self::empty();
        let mut ids = lines.iter().map(|(id, _)| *id).collect::<Vec<_>>();
        ids.sort();
        ids.dedup();
        case.table(
            "track.csv",
            "sub_segment,wkt",
            lines
                .iter()
                .map(|(id, points)| format!("{id},{}", line(points))),
        );
        case.table(
            "trains.csv",
            &format!("sub_segment,{TRAFFIC}"),
            ids.iter().map(|id| format!("{id},{FREIGHT}")),
        );
        case.homes(homes).study("");
        case
    }

    pub(crate) fn example(name: &str) -> Self {
        let case = Self::empty();
        case.call(&format!("init --example {name} .")).fine();
        case
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub(crate) fn file(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    pub(crate) fn table(
        &self,
        name: &str,
        headings: &str,
        rows: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> &Self {
        self.file(
            name,
            rows.into_iter().fold(format!("{headings}\n"), |text, row| {
                text + row.as_ref() + "\n"
            }),
        )
    }

    #[track_caller]
    pub(crate) fn edit(&self, name: &str, old: &str, new: &str) -> &Self {
        mentions(&self.read(name), &[old]);
        self.file(name, self.read(name).replace(old, new))
    }

    /// With IDs that sort in this order.
    pub(crate) fn homes(&self, homes: &[Point]) -> &Self {
        self.table(
            "homes.csv",
            "id,wkt",
            homes
                .iter()
                .enumerate()
                .map(|(i, at)| format!("H{i:04},{}", point(*at))),
        )
    }

    /// The study of `track.csv`, `homes.csv` and `trains.csv`. `more` goes on in the scenario's
    /// section.
    pub(crate) fn study(&self, more: &str) -> &Self {
        let inputs = format!(
            "[track]\nfile = 'track.csv'\n{CRS}\n[[receptors]]\nfile = 'homes.csv'\n{CRS}\n\
             kind = 'residence'\n"
        );
        self.file(
            "study.toml",
            format!("{inputs}[[scenario]]\nname = 'a'\noperations = 'trains.csv'\n{more}\n"),
        )
    }

    /// Adds to the study a section with one CSV file.
    pub(crate) fn section(
        &self,
        name: &str,
        headings: &str,
        rows: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> &Self {
        self.table(&format!("{name}.csv"), headings, rows)
            .more(&format!("[{name}]\nfile = '{name}.csv'\n{CRS}"))
    }

    pub(crate) fn more(&self, lines: &str) -> &Self {
        self.file("study.toml", self.read("study.toml") + lines + "\n")
    }

    /// Names another file in place of one of the CSV layers.
    pub(crate) fn swap(&self, layer: &str, file: &str) -> &Self {
        self.edit(
            "study.toml",
            &format!("file = '{layer}.csv'\n{CRS}"),
            &format!("file = '{file}'"),
        )
    }

    pub(crate) fn command(&self, program: &str, arguments: &str) -> Command {
        let mut command = Command::new(if program == "railnoise" {
            env!("CARGO_BIN_EXE_railnoise")
        } else {
            program
        });
        command
            .current_dir(self.0.path())
            .args(arguments.split_whitespace());
        command
    }

    #[track_caller]
    pub(crate) fn tool(&self, program: &str, arguments: &str) -> String {
        Said::by(&mut self.command(program, arguments)).fine().out
    }

    /// Saves one of the CSV layers in the format of `file`.
    #[track_caller]
    pub(crate) fn convert(&self, layer: &str, file: &str, options: &str) -> &Self {
        // A long edge is straight only in the system that it was drawn in, so it gets more
        // vertices.
        let system = if options.contains("-t_srs") {
            "-segmentize 1000 -s_srs"
        } else {
            "-a_srs"
        };
        self.tool(
            "ogr2ogr",
            &format!("{file} {layer}.csv -oo KEEP_GEOM_COLUMNS=NO {system} EPSG:2965 {options}"),
        );
        self
    }

    pub(crate) fn call(&self, arguments: &str) -> Said {
        Said::by(&mut self.command("railnoise", arguments))
    }

    #[track_caller]
    pub(crate) fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.call(&format!("{arguments} --json")).fine().out).unwrap()
    }

    #[track_caller]
    pub(crate) fn run(&self) -> Run {
        self.run_study(Path::new("study.toml"))
    }

    #[track_caller]
    pub(crate) fn run_study(&self, study: &Path) -> Run {
        let said = Said::by(self.command("railnoise", "run --out out --json").arg(study)).fine();
        let record: Value = serde_json::from_str(&said.out).unwrap();
        let folder = self.path(record["folder"].as_str().unwrap());
        Run {
            package: Connection::open(folder.join("noise.gpkg")).unwrap(),
            folder,
            record,
            warnings: said.errors,
        }
    }

    /// The run exits 2, says all of this, and writes nothing.
    #[track_caller]
    pub(crate) fn refuses(&self, parts: &[&str]) {
        let said = self.call("run study.toml --out refused");
        assert_eq!(said.code, Some(2), "{}{}", said.out, said.errors);
        mentions(&said.errors, parts);
        assert!(!self.path("refused").exists());
    }
}

pub(crate) struct Run {
    pub folder: PathBuf,
    pub record: Value,
    pub warnings: String,
    pub package: Connection,
}

impl Run {
    #[track_caller]
    pub(crate) fn column<T: FromSql>(&self, sql: &str) -> Vec<T> {
        self.package
            .prepare(sql)
            .unwrap()
            .query_map([], |row| row.get(0))
            .unwrap()
            .map(Result::unwrap)
            .collect()
    }

    #[track_caller]
    pub(crate) fn number(&self, sql: &str) -> f64 {
        self.column(sql)[0]
    }

    /// By scenario name, then ID.
    pub(crate) fn levels(&self) -> Vec<f64> {
        self.column("SELECT ldn FROM receptors ORDER BY scenario, receptor_id")
    }

    /// Of the first scenario, at the lowest level.
    pub(crate) fn total(&self, field: &str) -> f64 {
        number(&self.record["totals"][0][field])
    }

    pub(crate) fn text(&self, file: &str) -> String {
        std::fs::read_to_string(self.folder.join(file)).unwrap()
    }

    /// The shapes of a layer's rows that pass a filter, as GDAL reads them.
    pub(crate) fn shapes(&self, layer: &str, filter: &str) -> Vec<gdal::vector::Geometry> {
        use gdal::vector::LayerAccess;
        let dataset = gdal::Dataset::open(self.folder.join("noise.gpkg")).unwrap();
        let mut layer = dataset.layer_by_name(layer).unwrap();
        layer.set_attribute_filter(filter).unwrap();
        layer
            .features()
            .map(|feature| feature.geometry().unwrap().clone())
            .collect()
    }

    /// Whether each place lies in the contours that pass a filter.
    pub(crate) fn holds(&self, filter: &str, places: &[Point]) -> Vec<bool> {
        let shapes = self.shapes("contours", filter);
        let holds = |at: &Point| {
            let at = gdal::vector::Geometry::from_wkt(&point(*at)).unwrap();
            shapes.iter().any(|shape| shape.intersects(&at))
        };
        places.iter().map(holds).collect()
    }
}

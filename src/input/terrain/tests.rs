//! The terrain that is read, against the formula from which its files were made.

use std::f64::consts::TAU;
use std::path::PathBuf;

use gdal::DriverManager;
use gdal::raster::Buffer;
use gdal::spatial_ref::SpatialRef;

use crate::acoustics::model::AcousticModel;
use crate::acoustics::units::METRES_PER_FOOT;
use crate::base::log::Log;
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, length, point};
use crate::input::{Crs, RailroadSettings, Transform, read_railroad};
use crate::study::{Overrides, load};

const UTM: u32 = 26916;
const DEGREES: u32 = 4269;
const STATE_PLANE: u32 = 2965;
/// Places are in metres of UTM from here, and elevations are in metres.
const ORIGIN: Point = Point {
    x: 590_000.0,
    y: 4_350_000.0,
};

type Ground<'a> = &'a dyn Fn(Point) -> f64;

fn crs(code: u32) -> Crs {
    Crs::parse(&format!("EPSG:{code}")).unwrap()
}

fn hills(at: Point) -> f64 {
    200.0 + 0.01 * at.x + 6.0 * (TAU * (at.y + 0.3 * at.x) / 400.0).sin()
}

/// A study in a scratch folder, with track along the x axis.
struct Site(tempfile::TempDir);

impl Site {
    fn new(track_m: f64) -> Self {
        let site = Self(tempfile::tempdir().unwrap());
        let line = listed(&[point(0.0, 0.0), point(track_m, 0.0)]);
        site.write(
            "track.csv",
            &format!(
                "sub_segment,trains,locomotives,cars,speed_mph,throttle,track,wkt\n\
                 A,9,2,50,30,8,CWR,\"LINESTRING ({line})\"\n"
            ),
        );
        site
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: &str) {
        std::fs::write(self.path(name), text).unwrap();
    }

    /// A GeoTIFF that covers a rectangle. `pixel` is in the units of the system.
    fn raster(
        &self,
        name: &str,
        code: u32,
        pixel: f64,
        [min, max]: [Point; 2],
        ground: Ground<'_>,
    ) {
        let transform = |from, to| Transform::new(&crs(from), &crs(to), &[]).unwrap();
        let corners = [min, max, point(min.x, max.y), point(max.x, min.y)];
        let from_utm = transform(UTM, code);
        let extent = Bounds::of(corners.map(|at| from_utm.exact(ORIGIN + at).unwrap()));
        let [columns, rows] =
            [extent.size().x, extent.size().y].map(|side| (side / pixel).round() as usize);

        let to_utm = transform(code, UTM);
        let value = |index: usize| {
            let x = extent.min.x + pixel * ((index % columns) as f64 + 0.5);
            let y = extent.max.y - pixel * ((index / columns) as f64 + 0.5);
            let in_utm = if code == UTM {
                point(x, y)
            } else {
                to_utm.exact(point(x, y)).unwrap()
            };
            ground(in_utm - ORIGIN) as f32
        };
        let mut values = Buffer::new((columns, rows), (0..columns * rows).map(value).collect());

        let driver = DriverManager::get_driver_by_name("GTiff").unwrap();
        let mut raster = driver
            .create_with_band_type::<f32, _>(self.path(name), columns, rows, 1)
            .unwrap();
        raster
            .set_spatial_ref(&SpatialRef::from_epsg(code).unwrap())
            .unwrap();
        raster
            .set_geo_transform(&[extent.min.x, pixel, 0.0, extent.max.y, 0.0, -pixel])
            .unwrap();
        let mut band = raster.rasterband(1).unwrap();
        band.write((0, 0), (columns, rows), &mut values).unwrap();
    }

    /// The ground as it is read, with some keys under `[terrain]`.
    fn read(&self, keys: &str) -> impl Fn(Point) -> f64 + use<> {
        self.write(
            "study.toml",
            &format!(
                "track = {{ file = 'track.csv', crs = 'EPSG:{UTM}' }}\n\
                 scenario = [{{ name = 'a', operations = 'track.csv' }}]\n\
                 contours.shape = 'summed'\nmodel.propagation = 'iso9613'\n[terrain]\n{keys}"
            ),
        );
        let study = load(&self.path("study.toml"), Overrides::default()).unwrap();
        let model = AcousticModel::new(&study.model);
        let mut log = Log::default();
        let read = read_railroad(RailroadSettings::new(&study), &model, &mut log);
        log.stop_on_errors().unwrap();

        let terrain = read.railroad.terrain.unwrap();
        let plane = read.frame.unwrap().plane;
        let to_plane = plane.transform(&crs(UTM), &plane.crs).unwrap();
        move |at| {
            terrain
                .elevation(to_plane.exact(ORIGIN + at).unwrap())
                .unwrap()
                * METRES_PER_FOOT
        }
    }
}

fn listed(places: &[Point]) -> String {
    let pairs = places
        .iter()
        .map(|at| format!("{} {}", ORIGIN.x + at.x, ORIGIN.y + at.y));
    Vec::from_iter(pairs).join(",")
}

/// The largest difference at 2,000 places that are spread evenly over a rectangle.
fn greatest_error(read: Ground<'_>, ground: Ground<'_>, [min, max]: [Point; 2]) -> f64 {
    let error = |step: i32| {
        let [east, north] =
            [0.754_877_666, 0.569_840_291].map(|ratio| f64::fract(f64::from(step) * ratio));
        let at = point(
            min.x + east * (max.x - min.x),
            min.y + north * (max.y - min.y),
        );
        (read(at) - ground(at)).abs()
    };
    (0..2_000).map(error).fold(0.0, f64::max)
}

fn rectangle(west: f64, south: f64, east: f64, north: f64) -> [Point; 2] {
    [point(west, south), point(east, north)]
}

#[test]
fn rasters_in_degrees_utm_and_feet_give_the_ground_that_they_were_made_from() {
    let site = Site::new(2_000.0);
    let extent = rectangle(-50.0, -200.0, 550.0, 200.0);
    site.raster("degrees.tif", DEGREES, 1.0 / 10_800.0, extent, &hills);
    site.raster("utm.tif", UTM, 1.0, extent, &hills);
    site.raster("feet.tif", STATE_PLANE, 10.0, extent, &|at| {
        hills(at) / METRES_PER_FOOT
    });

    for (file, unit) in [("degrees", "m"), ("utm", "m"), ("feet", "ft")] {
        let read = site.read(&format!("file = '{file}.tif'\nunit = '{unit}'"));
        let error = greatest_error(&read, &hills, rectangle(0.0, -150.0, 500.0, 150.0));
        // 0.25 ft and a 2,000th of the distance. Half a pixel's shift would make 0.47 m.
        assert!(error < 0.076 + 0.075 + 0.02, "{file}: {error}");
    }
}

#[test]
fn tiles_meet_without_a_seam_and_the_finer_counts() {
    let site = Site::new(300.0);
    std::fs::create_dir(site.path("tiles")).unwrap();
    site.raster(
        "tiles/west.tif",
        UTM,
        1.0,
        rectangle(-50.0, -100.0, 120.0, 100.0),
        &hills,
    );
    site.raster(
        "tiles/east.tif",
        UTM,
        1.0,
        rectangle(120.0, -100.0, 350.0, 100.0),
        &hills,
    );
    let raised = |at| hills(at) + 3.0;
    site.raster(
        "coarse.tif",
        UTM,
        10.0,
        rectangle(-200.0, -400.0, 500.0, 400.0),
        &raised,
    );

    let read = site.read("file = ['coarse.tif', 'tiles']\nunit = 'm'");
    assert!(greatest_error(&read, &hills, rectangle(100.0, -90.0, 140.0, 90.0)) < 0.03);
    assert!(greatest_error(&read, &raised, rectangle(0.0, 120.0, 300.0, 300.0)) < 0.06);
}

#[test]
fn a_small_site_is_followed_to_a_centimetre() {
    let site = Site::new(100.0);
    let ramp = |at: Point| (10.0 * (at.x - 120.0) / 65.0).clamp(0.0, 10.0);
    site.raster(
        "ramp.tif",
        UTM,
        1.0,
        rectangle(-20.5, -10.5, 240.5, 110.5),
        &ramp,
    );

    let read = site.read("file = 'ramp.tif'\nunit = 'm'");
    for [west, east] in [[-20.0, 119.0], [121.0, 184.0], [186.0, 240.0]] {
        let error = greatest_error(&read, &ramp, rectangle(west, -10.0, east, 110.0));
        assert!(error < 0.01, "{west}: {error}");
    }
}

#[test]
fn a_narrow_berm_keeps_its_height_where_the_ground_is_thinned() {
    let site = Site::new(2_000.0);
    let berm = |at: Point, y: f64| (4.0 - (at.y - y).abs() / 1.5).max(0.0);
    let ground = |at| 100.0 + berm(at, 30.5) + berm(at, 200.5) + berm(at, 600.5);
    site.raster(
        "berms.tif",
        UTM,
        1.0,
        rectangle(-20.0, -20.0, 200.0, 700.0),
        &ground,
    );

    let read = site.read("file = 'berms.tif'\nunit = 'm'");
    for (x, y) in [(20.0, 30.0), (77.0, 200.0), (131.0, 600.0)] {
        let across = (-100..100).map(|step| read(point(x, y + f64::from(step) / 5.0)));
        let top = across.fold(0.0, f64::max);
        assert!((top - 104.0).abs() < 0.1 + y / 1_000.0, "{y}: {top}");
    }
}

#[test]
fn no_hole_is_taken_for_sea_level() {
    let site = Site::new(300.0);
    let slope = |at: Point| 200.0 + 0.02 * at.x;
    for no_data in [-3.4e38, 0.0] {
        let is_in_hole = |at: Point| length(at - point(150.0, 20.0)) < 50.0;
        let ground = |at| if is_in_hole(at) { no_data } else { slope(at) };
        site.raster(
            "holed.tif",
            UTM,
            5.0,
            rectangle(-100.0, -200.0, 400.0, 200.0),
            &ground,
        );

        let read = site.read("file = 'holed.tif'\nunit = 'm'");
        let error = greatest_error(&read, &slope, rectangle(80.0, -50.0, 220.0, 90.0));
        assert!(error < 0.4, "{no_data}: {error}");
        assert!((198.0..208.0).contains(&read(point(150.0, 500.0))));
    }
}

#[test]
fn the_ground_is_straight_between_contour_lines_and_spot_heights() {
    let site = Site::new(300.0);
    let ridge = |at: Point| 110.0 - (at.y - 60.0).abs() / 8.0;
    let mut in_column = String::from("ContourElevation,wkt\n");
    let mut in_z = String::from("id,wkt\n");
    for y in [-100.0, -20.0, 60.0, 140.0] {
        let ends = [point(-100.0, y), point(400.0 + y, y)];
        let z = ridge(ends[0]);
        in_column += &format!(
            "{},\"LINESTRING ({})\"\n",
            z / METRES_PER_FOOT,
            listed(&ends)
        );
        for end in [point(-100.0, y), point(400.0, y)] {
            in_z += &format!("1,POINT Z ({} {z})\n", listed(&[end]));
        }
    }
    site.write("lines.csv", &in_column);
    site.write("points.csv", &in_z);

    for (file, unit) in [("lines", "ft"), ("points", "m")] {
        let read = site.read(&format!(
            "file = '{file}.csv'\ncrs = 'EPSG:{UTM}'\nunit = '{unit}'"
        ));
        let error = greatest_error(&read, &ridge, rectangle(0.0, -90.0, 290.0, 130.0));
        assert!(error < 0.05, "{file}: {error}");
    }
}

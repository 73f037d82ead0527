//! The plane that a study is worked in: a stereographic projection in feet, centred on the track.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use crate::base::format::round;
use crate::base::log::Fault;
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, length, point, unit};
use crate::input::coordinates::crs::Crs;
use crate::input::coordinates::transform::Transform;

/// At how many places along the track, at most, a datum shift is judged.
const MAX_DATUM_SAMPLES: usize = 16;
/// A line that lies this far from most of the others has wrong coordinates, and must not move the
/// plane.
const OUTLIER_DEGREES: f64 = 80.0;
/// The step along a meridian that gives the direction of north.
const NORTH_STEP_DEGREES: f64 = 0.001;

/// A transform that the first thread to need it makes, while others that need it wait.
type LazyTransform = Arc<OnceLock<Result<Arc<Transform>, Fault>>>;

/// The working coordinate system of a study, and the transforms that the study has needed.
pub(crate) struct Plane {
    pub crs: Crs,
    /// Longitude and latitude on the plane's datum.
    pub(super) geographic_crs: Crs,
    /// That of the track's file.
    pub(super) track_crs: Crs,
    /// The longitude and latitude of the origin.
    pub(super) centre: Point,
    /// A few longitudes and latitudes along the track, at which a datum shift is judged.
    datum_samples: Vec<Point>,
    /// By the definitions of the source and of the target.
    transforms: Mutex<FxHashMap<[String; 2], LazyTransform>>,
}

impl Plane {
    /// `line_ends` are longitudes and latitudes along the track, at least one. The centre is
    /// rounded, so that a small edit to the track leaves the plane as it is.
    pub(crate) fn new(track_crs: &Crs, line_ends: Vec<Point>) -> Result<Self, Fault> {
        let line_ends = without_outliers(line_ends);
        let middle = Bounds::of(line_ends.iter().copied()).centre();
        let centre = point(round(wrap_longitude(middle.x), 1), round(middle.y, 1));
        let datum_samples = line_ends
            .iter()
            .step_by(line_ends.len().div_ceil(MAX_DATUM_SAMPLES))
            .map(|at| point(wrap_longitude(at.x), at.y))
            .collect();

        Ok(Self {
            crs: track_crs.plane_around(centre)?,
            geographic_crs: track_crs.to_geographic()?,
            track_crs: track_crs.clone(),
            centre,
            datum_samples,
            transforms: Mutex::default(),
        })
    }

    /// The transform between any two systems, with the datum shift that holds along the track.
    pub(crate) fn transform(&self, from: &Crs, to: &Crs) -> Result<Arc<Transform>, Fault> {
        let key = [from.definition.clone(), to.definition.clone()];
        let mut transforms = self
            .transforms
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        let transform = Arc::clone(transforms.entry(key).or_default());
        // Making a transform is slow, and must not hold up those between other systems.
        drop(transforms);

        transform
            .get_or_init(|| Transform::new(from, to, &self.datum_samples).map(Arc::new))
            .clone()
    }

    /// The longitude (x) and latitude (y) of a point of the plane.
    pub(crate) fn to_lon_lat(&self, at: Point) -> Option<Point> {
        let transform = self.transform(&self.crs, &self.geographic_crs).ok()?;
        transform.exact(at)
    }

    /// A point of the plane, as it can be pasted into a map.
    pub(crate) fn describe(&self, at: Point) -> String {
        match self.to_lon_lat(at) {
            Some(Point { x: lon, y: lat }) => format!("lat {lat:.5}, lon {lon:.5}"),
            None => "an unknown place".into(),
        }
    }

    /// The direction of true north, as a unit vector.
    pub(crate) fn north(&self, at: Point) -> Point {
        match self.step_north(at) {
            Some(ahead) => unit(ahead - at),
            None => point(0.0, 1.0),
        }
    }

    fn step_north(&self, at: Point) -> Option<Point> {
        let lon_lat = self.to_lon_lat(at)?;
        let to_plane = self.transform(&self.geographic_crs, &self.crs).ok()?;
        to_plane.exact(lon_lat + point(0.0, NORTH_STEP_DEGREES))
    }
}

/// The same longitude, from -180 to 180.
fn wrap_longitude(longitude: f64) -> f64 {
    (longitude + 180.0).rem_euclid(360.0) - 180.0
}

/// The places that lie around the one of median longitude, with longitudes that run on across the
/// 180th meridian.
fn without_outliers(mut places: Vec<Point>) -> Vec<Point> {
    let mut by_longitude = places.clone();
    let (_, &mut median, _) =
        by_longitude.select_nth_unstable_by(places.len() / 2, |a, b| a.x.total_cmp(&b.x));

    for at in &mut places {
        if (at.x - median.x).abs() > 180.0 {
            at.x = median.x + wrap_longitude(at.x - median.x);
        }
    }
    places.retain(|at| length(*at - median) < OUTLIER_DEGREES);
    places
}

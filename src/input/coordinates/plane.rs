//! The plane that a study is worked in, and the system that its results are written in.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use crate::acoustics::units::METRES_PER_FOOT;
use crate::base::format::{quoted, round};
use crate::base::log::{Fault, fault};
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, ground, length, point};
use crate::input::coordinates::crs::{CRS_FIX, Crs, Registration};
use crate::input::coordinates::transform::Transform;

/// A projection counts as true to scale within this share. CONUS Albers just does; Web Mercator does not.
const TRUE_SCALE: f64 = 0.015;

const PROBES: usize = 16;
/// A line that lies this many degrees from most of the others has wrong coordinates, and must not move the plane.
const STRAY_DEGREES: f64 = 80.0;

type Slot = Arc<OnceLock<Result<Arc<Transform>, Fault>>>;

pub(crate) struct Plane {
    pub crs: Crs,
    /// Longitude and latitude on the plane's datum.
    pub degrees: Crs,
    /// That of the track's file.
    track: Crs,
    centre: Point,
    /// A few places along the track, in degrees, at which a change of datum is judged.
    probes: Vec<Point>,
    transforms: Mutex<FxHashMap<[String; 2], Slot>>,
}

/// The system of the outputs, and the ways between it and the plane.
#[derive(Clone)]
pub(crate) struct Projection {
    pub system: Registration,
    pub from_plane: Arc<Transform>,
    pub to_plane: Arc<Transform>,
}

/// A longitude from -180 to 180.
fn wrapped(longitude: f64) -> f64 {
    (longitude + 180.0).rem_euclid(360.0) - 180.0
}

/// The places that lie around the middle one, with longitudes that run on across the 180th meridian.
fn around_median(mut places: Vec<Point>) -> Vec<Point> {
    let mut sorted = places.clone();
    let (_, median, _) =
        sorted.select_nth_unstable_by(places.len() / 2, |a, b| a.x.total_cmp(&b.x));
    for at in places
        .iter_mut()
        .filter(|at| (at.x - median.x).abs() > 180.0)
    {
        at.x = median.x + wrapped(at.x - median.x);
    }
    places.retain(|at| length(*at - *median) < STRAY_DEGREES);
    places
}

impl Plane {
    /// `ends` are longitudes and latitudes along the track, at least one. The centre is rounded, so that a small
    /// edit to the track leaves the plane as it is.
    pub(crate) fn new(track: &Crs, ends: Vec<Point>) -> Result<Self, Fault> {
        let ends = around_median(ends);
        let middle = Bounds::of(ends.iter().copied()).centre();
        let centre = point(round(wrapped(middle.x), 1), round(middle.y, 1));
        let probes = ends
            .iter()
            .step_by(ends.len().div_ceil(PROBES))
            .map(|at| point(wrapped(at.x), at.y))
            .collect();
        Ok(Self {
            crs: track.plane_around(centre)?,
            degrees: track.degrees()?,
            track: track.clone(),
            centre,
            probes,
            transforms: Mutex::default(),
        })
    }

    pub(crate) fn between(&self, from: &Crs, to: &Crs) -> Result<Arc<Transform>, Fault> {
        let key = [from.definition.clone(), to.definition.clone()];
        let slot = self
            .transforms
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .entry(key)
            .or_default()
            .clone();
        slot.get_or_init(|| Transform::new(from, to, &self.probes).map(Arc::new))
            .clone()
    }

    pub(crate) fn to_degrees(&self, at: Point) -> Option<Point> {
        self.between(&self.crs, &self.degrees).ok()?.exact(at)
    }

    /// A place as it can be pasted into a map.
    pub(crate) fn describe(&self, at: Point) -> String {
        self.to_degrees(at).map_or_else(
            || "an unknown place".into(),
            |at| format!("lat {:.5}, lon {:.5}", at.y, at.x),
        )
    }

    /// The direction of true north.
    pub(crate) fn north(&self, at: Point) -> Point {
        let ahead = |at: Point| {
            self.between(&self.degrees, &self.crs)
                .ok()?
                .exact(at + point(0.0, 0.001))
        };
        self.to_degrees(at)
            .and_then(ahead)
            .map_or(point(0.0, 1.0), |ahead| crate::geometry::unit(ahead - at))
    }

    fn is_true_to_scale(&self, crs: &Crs, samples: &[Point]) -> bool {
        let Ok(transform) = self.between(&self.crs, crs) else {
            return false;
        };
        let holds = |at: Point, step: Point| {
            let drawn = length(transform.exact(at + step)? - transform.exact(at)?) * crs.metres
                / METRES_PER_FOOT;
            Some((drawn / ground::distance(at, at + step) - 1.0).abs() < TRUE_SCALE)
        };
        let steps = [point(100.0, 0.0), point(0.0, 100.0)];
        !crs.geographic
            && samples
                .iter()
                .all(|at| steps.iter().all(|step| holds(*at, *step) == Some(true)))
    }

    /// The system that the study names; else the track's if it is true to scale at the samples; else a UTM zone,
    /// CONUS Albers or the plane itself, whichever comes first that is.
    pub(crate) fn projection(
        &self,
        named: Option<Crs>,
        samples: &[Point],
    ) -> Result<Projection, Fault> {
        let crs = match named {
            Some(crs) => crs,
            None if self.is_true_to_scale(&self.track, samples) => self.track.clone(),
            None => {
                let zone = ((self.centre.x + 180.0) / 6.0) as u32 % 60 + 1;
                let nad83 = self.degrees.name.contains("83") && zone <= 23;
                let utm = zone
                    + if self.centre.y < 0.0 {
                        32_700
                    } else if nad83 {
                        26_900
                    } else {
                        32_600
                    };
                let is_narrow = Bounds::of(samples.iter().copied()).size().x < 2.5e6;
                let codes = is_narrow.then_some(utm).into_iter().chain([5_070]);
                let mut systems = codes.filter_map(|code| Crs::parse(&code.to_string()).ok());
                systems
                    .find(|crs| self.is_true_to_scale(crs, samples))
                    .unwrap_or_else(|| self.crs.clone())
            }
        };
        let from_plane = self.between(&self.crs, &crs)?;
        if samples.iter().any(|at| from_plane.exact(*at).is_none()) {
            return Err(fault(
                format!("{} does not reach the track", quoted(&crs.name)),
                CRS_FIX,
            ));
        }
        Ok(Projection {
            system: crs.registered()?,
            from_plane,
            to_plane: self.between(&crs, &self.crs)?,
        })
    }
}

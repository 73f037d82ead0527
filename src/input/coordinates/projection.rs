//! Chooses the coordinate system that the results are written in.

use std::sync::Arc;

use crate::acoustics::units::METRES_PER_FOOT;
use crate::base::format::quoted;
use crate::base::log::{Fault, fault};
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, ground, length, point};
use crate::input::coordinates::crs::{CRS_FIX, Crs};
use crate::input::coordinates::datum::DatumShift;
use crate::input::coordinates::plane::Plane;
use crate::input::coordinates::registered::RegisteredCrs;
use crate::input::coordinates::transform::Transform;

/// A system counts as true to scale if its scale factor is this near to 1. CONUS Albers just does;
/// Web Mercator does not.
const SCALE_TOLERANCE: f64 = 0.015;
/// The length over which a scale factor is measured.
const SCALE_STEP_FT: f64 = 100.0;

/// No UTM zone is tried for a study that is this wide from east to west.
const MAX_UTM_WIDTH_FT: f64 = 2.5e6;
const UTM_ZONE_DEGREES: f64 = 6.0;
const UTM_ZONES: u32 = 60;
const LAST_NAD83_UTM_ZONE: u32 = 23;

// The EPSG code of a UTM zone is the zone's number plus one of these.
const EPSG_NAD83_UTM: u32 = 26_900;
const EPSG_WGS84_UTM_NORTH: u32 = 32_600;
const EPSG_WGS84_UTM_SOUTH: u32 = 32_700;

const EPSG_CONUS_ALBERS: u32 = 5_070;

/// The system of the results, and the transforms between it and the plane.
#[derive(Clone)]
pub(crate) struct Projection {
    pub registered: RegisteredCrs,
    pub from_plane: Arc<Transform>,
    pub to_plane: Arc<Transform>,
}

impl Projection {
    /// The system that the study names, or else one that is true to scale at the samples, which
    /// are points of the plane along the track.
    pub(crate) fn choose(
        plane: &Plane,
        named: Option<Crs>,
        samples: &[Point],
    ) -> Result<Self, Fault> {
        let crs = named.unwrap_or_else(|| default_crs(plane, samples));
        let from_plane = plane.transform(&plane.crs, &crs)?;
        if samples.iter().any(|at| from_plane.exact(*at).is_none()) {
            let message = format!("{} does not reach the track", quoted(&crs.name));
            return Err(fault(message, CRS_FIX));
        }

        Ok(Self {
            registered: RegisteredCrs::look_up(&crs)?,
            from_plane,
            to_plane: plane.transform(&crs, &plane.crs)?,
        })
    }

    pub(crate) fn crs(&self) -> &Crs {
        &self.registered.crs
    }

    /// That from the track's datum to the results'.
    pub(crate) fn datum_shift(&self) -> DatumShift {
        self.from_plane.datum_shift
    }
}

/// The first that is true to scale of the track's own system, its UTM zone and CONUS Albers. If
/// none is, the plane itself.
fn default_crs(plane: &Plane, samples: &[Point]) -> Crs {
    if is_true_to_scale(plane, &plane.track_crs, samples) {
        return plane.track_crs.clone();
    }

    let mut codes = Vec::new();
    let width_ft = Bounds::of(samples.iter().copied()).size().x;
    if width_ft < MAX_UTM_WIDTH_FT {
        codes.push(utm_code(plane));
    }
    codes.push(EPSG_CONUS_ALBERS);

    codes
        .into_iter()
        .filter_map(|code| Crs::parse(&code.to_string()).ok())
        .find(|crs| is_true_to_scale(plane, crs, samples))
        .unwrap_or_else(|| plane.crs.clone())
}

/// The EPSG code of the UTM zone at the centre of the plane.
fn utm_code(plane: &Plane) -> u32 {
    let Point { x: lon, y: lat } = plane.centre;
    let zone = ((lon + 180.0) / UTM_ZONE_DEGREES) as u32 % UTM_ZONES + 1;
    let is_nad83 = plane.geographic_crs.name.contains("83");

    if lat < 0.0 {
        EPSG_WGS84_UTM_SOUTH + zone
    } else if is_nad83 && zone <= LAST_NAD83_UTM_ZONE {
        EPSG_NAD83_UTM + zone
    } else {
        EPSG_WGS84_UTM_NORTH + zone
    }
}

/// Whether lengths in a system are those on the ground, eastward and northward, at every sample.
fn is_true_to_scale(plane: &Plane, crs: &Crs, samples: &[Point]) -> bool {
    let Ok(transform) = plane.transform(&plane.crs, crs) else {
        return false;
    };
    if crs.is_geographic {
        return false;
    }

    let scale_factor = |from: Point, to: Point| {
        let map_length = length(transform.exact(to)? - transform.exact(from)?);
        let map_length_ft = map_length * crs.metres_per_unit / METRES_PER_FOOT;
        Some(map_length_ft / ground::distance(from, to))
    };
    let steps = [point(SCALE_STEP_FT, 0.0), point(0.0, SCALE_STEP_FT)];
    samples.iter().all(|&at| {
        steps.iter().all(|&step| {
            scale_factor(at, at + step).is_some_and(|scale| (scale - 1.0).abs() < SCALE_TOLERANCE)
        })
    })
}

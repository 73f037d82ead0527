//! Coordinate reference systems, held as text so that they can pass between threads.

use std::ffi::CStr;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::ptr::{null, null_mut};

use gdal::spatial_ref::SpatialRef;

use crate::acoustics::units::METRES_PER_FOOT;
use crate::base::format::quoted;
use crate::base::log::{Fault, fault};
use crate::base::words::with_plain_spaces;
use crate::geometry::Point;
use crate::input::files::{extension, locate};

/// Along the equator.
const METRES_PER_DEGREE: f64 = 111_320.0;
const WGS84_SEMI_MAJOR_M: f64 = 6_378_137.0;
/// No more than this is read of a file that should hold a definition.
const MAX_DEFINITION_BYTES: u64 = 1 << 17;

/// What to tell a user whose coordinate system is missing or wrong.
pub(crate) const CRS_FIX: &str = "Give the system's code, such as `crs = \"EPSG:4326\"`. \
                                  QGIS shows it in the layer's properties.";

/// A two-dimensional coordinate reference system that is tied to the earth.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Crs {
    /// In WKT 2.
    pub definition: String,
    pub name: String,
    /// Whether its coordinates are longitude and latitude.
    pub is_geographic: bool,
    /// The nominal length of one unit.
    pub metres_per_unit: f64,
    /// The unit of elevations, if the system was given with a vertical part.
    pub metres_per_vertical_unit: Option<f64>,
    /// The semi-major axis of its ellipsoid, which tells an old datum from a modern one.
    semi_major_m: f64,
}

impl Crs {
    /// A system as a study gives it: a code, a definition, or a file with one, which is relative
    /// to `folder`.
    pub(crate) fn from_setting(text: &str, folder: &Path) -> Result<Self, Fault> {
        match definition_file(text, folder) {
            Some(file) => Self::from_file(&file),
            None => Self::parse(&with_plain_spaces(text)),
        }
    }

    fn from_file(path: &Path) -> Result<Self, Fault> {
        let mut bytes = Vec::new();
        let file = File::open(path).map_err(unusable)?;
        file.take(MAX_DEFINITION_BYTES)
            .read_to_end(&mut bytes)
            .map_err(unusable)?;
        let (definition, ..) = encoding_rs::UTF_8.decode(&bytes);

        let is_old_esri = definition.starts_with("Projection");
        if is_old_esri && let Ok(system) = SpatialRef::from_esri(&definition) {
            return Self::from_spatial_ref(&system);
        }
        Self::parse(&definition)
    }

    /// From a code or a definition. A bare number is an EPSG code.
    pub(crate) fn parse(text: &str) -> Result<Self, Fault> {
        crate::input::gdal::start();
        let text = text.trim();
        let unknown = || {
            let message = format!("{} is not a coordinate system", quoted(text));
            fault(message, CRS_FIX)
        };
        let epsg_code = text.parse::<u32>().map(|code| format!("EPSG:{code}"));
        let definition = epsg_code.as_deref().unwrap_or(text);

        // GDAL would also take a file in the working directory, or an address, and follow it.
        let as_path = Path::new(definition.trim_start_matches("ESRI::"));
        if as_path.is_file() || matches!(extension(as_path).as_str(), "prj" | "wkt") {
            let message = format!("there is no file {} beside the study", quoted(text));
            return Err(fault(message, "Paths are relative to the study file."));
        }
        let is_address = text.contains("://") && !text.contains(['[', '{']);
        if text.starts_with(['/', '\\']) || is_address {
            return Err(unknown());
        }

        let system = SpatialRef::from_definition(definition).map_err(|_| unknown())?;
        Self::from_spatial_ref(&system)
    }

    /// Longitude and latitude, as KML, OpenStreetMap and most tables have them.
    pub(crate) fn wgs84() -> Result<Self, Fault> {
        Self::parse("EPSG:4326")
    }

    /// From GDAL's form of a system, without any vertical part.
    pub(crate) fn from_spatial_ref(system: &SpatialRef) -> Result<Self, Fault> {
        let name = system.name().unwrap_or_default();
        let mut system = system.clone();
        if !(system.is_geographic() || system.is_projected()) || name.starts_with("Undefined") {
            let reason = format!("{} is not tied to the earth", quoted(&name));
            return Err(unusable(reason));
        }

        let metres_per_vertical_unit = vertical_unit(&system);
        demote_to_2d(&mut system);
        let definition = wkt2(&system).ok_or_else(|| unusable("it has no definition"))?;
        let is_geographic = system.is_geographic();
        let metres_per_unit = if is_geographic {
            METRES_PER_DEGREE
        } else {
            system.linear_units()
        };
        Ok(Self {
            definition,
            name,
            is_geographic,
            metres_per_unit,
            metres_per_vertical_unit,
            semi_major_m: system.semi_major().map_err(unusable)?,
        })
    }

    pub(super) fn to_spatial_ref(&self) -> Result<SpatialRef, Fault> {
        SpatialRef::from_wkt(&self.definition).map_err(unusable)
    }

    /// Whether its ellipsoid is that of NAD83 and WGS 84. Web Mercator's sphere counts, since it
    /// stands for WGS 84.
    pub(super) fn has_modern_datum(&self) -> bool {
        (self.semi_major_m - WGS84_SEMI_MAJOR_M).abs() < 1.0
    }

    /// Longitude and latitude on the same datum.
    pub(crate) fn to_geographic(&self) -> Result<Self, Fault> {
        let geographic = self.to_spatial_ref()?.geog_cs().map_err(unusable)?;
        Self::from_spatial_ref(&geographic)
    }

    /// An oblique stereographic plane in feet, on the same datum, around a longitude and latitude.
    pub(super) fn plane_around(&self, centre: Point) -> Result<Self, Fault> {
        let Point { x: lon, y: lat } = centre;
        let definition = format!(
            "+proj=sterea +lon_0={lon} +lat_0={lat} +k=1 +datum=WGS84 +to_meter={METRES_PER_FOOT}"
        );
        let mut plane = SpatialRef::from_proj4(&definition).map_err(unusable)?;

        let datum = self.to_spatial_ref()?;
        // SAFETY: both handles live to the end of this function.
        unsafe { gdal_sys::OSRCopyGeogCSFrom(plane.to_c_hsrs(), datum.to_c_hsrs()) };
        plane
            .set_attr_value("PROJCS", Some(&format!("Stereographic at {lat} {lon}")))
            .map_err(unusable)?;
        Self::from_spatial_ref(&plane)
    }
}

/// The file that a study's `crs` names, if it names one.
pub(crate) fn definition_file(text: &str, folder: &Path) -> Option<PathBuf> {
    let name = text.trim().trim_start_matches("ESRI::");
    let is_code = name.parse::<u32>().is_ok();
    let is_definition = name.contains(['[', '{']) || name.starts_with('+');
    if is_code || is_definition {
        return None;
    }

    let path = locate(folder, name).ok()?;
    path.is_file().then_some(path)
}

/// In metres. `None` for a system without a vertical part.
fn vertical_unit(system: &SpatialRef) -> Option<f64> {
    // SAFETY: the handle is live, and the unit's name is not asked for.
    system.is_vertical().then(|| unsafe {
        gdal_sys::OSRGetTargetLinearUnits(system.to_c_hsrs(), c"VERT_CS".as_ptr(), null_mut())
    })
}

fn demote_to_2d(system: &mut SpatialRef) {
    // SAFETY: the handle is live, and nothing else is using it.
    unsafe { gdal_sys::OSRDemoteTo2D(system.to_c_hsrs(), null()) };
}

fn wkt2(system: &SpatialRef) -> Option<String> {
    let mut text = null_mut();
    let options = [c"FORMAT=WKT2_2019".as_ptr(), null()];
    // SAFETY: the handle is live, the options end in null, and the text is copied before it is
    // freed.
    unsafe {
        gdal_sys::OSRExportToWktEx(system.to_c_hsrs(), &mut text, options.as_ptr());
        let copy = (!text.is_null()).then(|| CStr::from_ptr(text).to_string_lossy().into_owned());
        gdal_sys::VSIFree(text.cast());
        copy
    }
}

fn unusable(reason: impl std::fmt::Display) -> Fault {
    let message = format!("the coordinate system cannot be used: {reason}");
    fault(message, CRS_FIX)
}

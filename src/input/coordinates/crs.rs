//! Coordinate reference systems, held as text so that they can pass between threads.

use std::ffi::CStr;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::ptr::null_mut;

use gdal::spatial_ref::SpatialRef;

use crate::acoustics::units::METRES_PER_FOOT;
use crate::base::format::quoted;
use crate::base::log::{Fault, fault};
use crate::base::words::with_plain_spaces;
use crate::geometry::Point;
use crate::input::files::{extension, locate};

const METRES_PER_DEGREE: f64 = 111_320.0;
const WGS84_SEMI_MAJOR_M: f64 = 6_378_137.0;
const MOST_DEFINITION_BYTES: u64 = 1 << 17;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Crs {
    /// WKT 2.
    pub definition: String,
    pub name: String,
    pub geographic: bool,
    /// The nominal length of one unit.
    pub metres: f64,
    /// That of the ellipsoid, which tells an old datum from a modern one.
    pub semi_major: f64,
}

/// A system as GIS files record it.
#[derive(Clone, Debug)]
pub(crate) struct Registration {
    pub crs: Crs,
    /// Such as ("EPSG", 2965).
    pub authority: Option<(String, i32)>,
    pub wkt1: String,
    pub proj4: String,
}

pub(crate) const CRS_FIX: &str = "Give the system's code, such as `crs = \"EPSG:4326\"`. QGIS shows it in the layer's properties.";

fn unusable(why: impl std::fmt::Display) -> Fault {
    fault(
        format!("the coordinate system cannot be used: {why}"),
        CRS_FIX,
    )
}

/// The file that a study's `crs` names, if it names one.
pub(crate) fn definition_file(text: &str, folder: &Path) -> Option<PathBuf> {
    let name = text.trim().trim_start_matches("ESRI::");
    let may_be_file =
        name.parse::<u32>().is_err() && !name.contains(['[', '{']) && !name.starts_with('+');
    may_be_file
        .then(|| locate(folder, name).ok())
        .flatten()
        .filter(|path| path.is_file())
}

impl Crs {
    /// A system as a study gives it: a code, a definition, or a file with one, which is relative to `folder`.
    pub(crate) fn named(text: &str, folder: &Path) -> Result<Self, Fault> {
        let Some(file) = definition_file(text, folder) else {
            return Self::parse(&with_plain_spaces(text));
        };
        let mut bytes = Vec::new();
        File::open(&file)
            .and_then(|file| file.take(MOST_DEFINITION_BYTES).read_to_end(&mut bytes))
            .map_err(unusable)?;
        let definition = encoding_rs::UTF_8.decode(&bytes).0.into_owned();
        let is_old_esri = definition.starts_with("Projection");
        let system = if is_old_esri {
            SpatialRef::from_esri(&definition)
                .ok()
                .map(|own| Self::of(&own))
        } else {
            None
        };
        system.unwrap_or_else(|| Self::parse(&definition))
    }

    /// A code or a definition.
    pub(crate) fn parse(text: &str) -> Result<Self, Fault> {
        crate::input::format::gdal::start();
        let text = text.trim();
        let unknown = || {
            fault(
                format!("{} is not a coordinate system", quoted(text)),
                CRS_FIX,
            )
        };
        let code = text.parse::<u32>().map(|code| format!("EPSG:{code}"));
        let definition = code.as_deref().unwrap_or(text);
        // GDAL would also take a file in the working directory, or an address, and follow it.
        let as_path = Path::new(definition.trim_start_matches("ESRI::"));
        if as_path.is_file() || ["prj", "wkt"].contains(&&*extension(as_path)) {
            let message = format!("there is no file {} beside the study", quoted(text));
            return Err(fault(message, "Paths are relative to the study file."));
        }
        if text.starts_with(['/', '\\']) || (text.contains("://") && !text.contains(['[', '{'])) {
            return Err(unknown());
        }
        Self::of(&SpatialRef::from_definition(definition).map_err(|_| unknown())?)
    }

    /// Longitude and latitude, as KML, OpenStreetMap and most tables have them.
    pub(crate) fn wgs84() -> Result<Self, Fault> {
        Self::parse("EPSG:4326")
    }

    /// Whether its ellipsoid is that of NAD83 and WGS 84. Web Mercator's sphere counts, since it stands for WGS 84.
    pub(crate) fn has_modern_datum(&self) -> bool {
        (self.semi_major - WGS84_SEMI_MAJOR_M).abs() < 1.0
    }

    pub(crate) fn of(system: &SpatialRef) -> Result<Self, Fault> {
        let (system, name) = (system.clone(), system.name().unwrap_or_default());
        if !(system.is_geographic() || system.is_projected()) || name.starts_with("Undefined") {
            return Err(unusable(format!(
                "{} is not tied to the earth",
                quoted(&name)
            )));
        }
        let mut text = null_mut();
        let options = [c"FORMAT=WKT2_2019".as_ptr(), std::ptr::null()];
        // SAFETY: the handle is our own copy, the options end in null, and the text is copied before it is freed.
        let definition = unsafe {
            gdal_sys::OSRDemoteTo2D(system.to_c_hsrs(), std::ptr::null());
            gdal_sys::OSRExportToWktEx(system.to_c_hsrs(), &mut text, options.as_ptr());
            let copy =
                (!text.is_null()).then(|| CStr::from_ptr(text).to_string_lossy().into_owned());
            gdal_sys::VSIFree(text.cast());
            copy.ok_or_else(|| unusable("it has no definition"))?
        };
        let geographic = system.is_geographic();
        Ok(Self {
            definition,
            name,
            geographic,
            metres: if geographic {
                METRES_PER_DEGREE
            } else {
                system.linear_units()
            },
            semi_major: system.semi_major().map_err(unusable)?,
        })
    }

    pub(crate) fn spatial_ref(&self) -> Result<SpatialRef, Fault> {
        SpatialRef::from_wkt(&self.definition).map_err(unusable)
    }

    /// Longitude and latitude on the same datum.
    pub(crate) fn degrees(&self) -> Result<Self, Fault> {
        Self::of(&self.spatial_ref()?.geog_cs().map_err(unusable)?)
    }

    /// An oblique stereographic plane in feet, on the same datum.
    pub(crate) fn plane_around(&self, Point { x, y }: Point) -> Result<Self, Fault> {
        let text = format!(
            "+proj=sterea +lon_0={x} +lat_0={y} +k=1 +datum=WGS84 +to_meter={METRES_PER_FOOT}"
        );
        let (mut plane, datum) = (
            SpatialRef::from_proj4(&text).map_err(unusable)?,
            self.spatial_ref()?,
        );
        // SAFETY: both handles live to the end of this function.
        unsafe { gdal_sys::OSRCopyGeogCSFrom(plane.to_c_hsrs(), datum.to_c_hsrs()) };
        plane
            .set_attr_value("PROJCS", Some(&format!("Stereographic at {y} {x}")))
            .map_err(unusable)?;
        Self::of(&plane)
    }

    /// The system under its code, where it has one. An Esri .prj file gives none, so it is looked up.
    pub(crate) fn registered(&self) -> Result<Registration, Fault> {
        let written = self.spatial_ref()?;
        let system = if written.auth_code().is_ok() {
            written
        } else {
            best_match(&written).unwrap_or(written)
        };
        Ok(Registration {
            crs: Self::of(&system)?,
            authority: system.auth_name().zip(system.auth_code().ok()),
            wkt1: system.to_wkt().unwrap_or_else(|_| self.definition.clone()),
            proj4: system.to_proj4().unwrap_or_default(),
        })
    }
}

fn best_match(system: &SpatialRef) -> Option<SpatialRef> {
    let (mut count, mut confidence) = (0, null_mut());
    // SAFETY: GDAL returns two arrays of `count` entries, best first. The first is cloned before both are freed.
    unsafe {
        let matches =
            gdal_sys::OSRFindMatches(system.to_c_hsrs(), null_mut(), &mut count, &mut confidence);
        let best = (count > 0 && *confidence >= 90)
            .then(|| SpatialRef::from_c_obj(*matches).ok())
            .flatten();
        gdal_sys::OSRFreeSRSArray(matches);
        gdal_sys::VSIFree(confidence.cast());
        best
    }
}

//! A coordinate system in all the forms that GIS files record, with its code in a registry.

use std::ptr::null_mut;

use gdal::spatial_ref::SpatialRef;

use crate::base::log::Fault;
use crate::input::coordinates::crs::Crs;

/// GDAL's confidence, in percent, from which a registered system is taken for the one given.
const MIN_MATCH_CONFIDENCE: i32 = 90;

/// A system as GIS files record it.
#[derive(Clone, Debug)]
pub(crate) struct RegisteredCrs {
    pub crs: Crs,
    /// `None` if no registry has the system.
    pub authority: Option<AuthorityCode>,
    pub wkt1: String,
    pub proj4: String,
}

/// A system's entry in a registry, such as EPSG:2965.
#[derive(Clone, Debug)]
pub(crate) struct AuthorityCode {
    pub name: String,
    pub code: i32,
}

impl RegisteredCrs {
    /// The system under its code, where it has one. An Esri .prj file gives none, so it is looked
    /// up.
    pub(super) fn look_up(crs: &Crs) -> Result<Self, Fault> {
        let given = crs.to_spatial_ref()?;
        let system = if given.auth_code().is_ok() {
            given
        } else {
            best_match(&given).unwrap_or(given)
        };

        let authority = match (system.auth_name(), system.auth_code()) {
            (Some(name), Ok(code)) => Some(AuthorityCode { name, code }),
            _ => None,
        };
        Ok(Self {
            crs: Crs::from_spatial_ref(&system)?,
            authority,
            wkt1: system.to_wkt().unwrap_or_else(|_| crs.definition.clone()),
            proj4: system.to_proj4().unwrap_or_default(),
        })
    }
}

/// The registered system that is most like one without a code, if it is all but the same.
fn best_match(system: &SpatialRef) -> Option<SpatialRef> {
    let mut count = 0;
    let mut confidences = null_mut();
    // SAFETY: GDAL returns two arrays of `count` entries, best first. The first entry is cloned
    // before both are freed.
    unsafe {
        let matches =
            gdal_sys::OSRFindMatches(system.to_c_hsrs(), null_mut(), &mut count, &mut confidences);
        let best = if count > 0 && *confidences >= MIN_MATCH_CONFIDENCE {
            SpatialRef::from_c_obj(*matches).ok()
        } else {
            None
        };
        gdal_sys::OSRFreeSRSArray(matches);
        gdal_sys::VSIFree(confidences.cast());
        best
    }
}

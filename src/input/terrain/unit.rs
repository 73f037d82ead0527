//! The unit of the elevations, from the study or from the file. It is never guessed.

use crate::acoustics::units::METRES_PER_FOOT;
use crate::base::format::short;
use crate::base::log::{Fault, fault};
use crate::base::words::plain;
use crate::study::settings::LengthUnit;

const METRES_PER_SURVEY_FOOT: f64 = 1_200.0 / 3_937.0;
/// No land lies outside this range, in feet. A value beyond it, such as -9999, stands for no data.
pub(super) const LAND_FT: std::ops::RangeInclusive<f64> = -900.0..=30_000.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct ElevationUnit {
    /// The length of one.
    metres: f64,
    is_in_file: bool,
}

impl ElevationUnit {
    /// `in_file` has the length in metres of each unit that the file names.
    pub(super) fn settle(in_study: Option<LengthUnit>, in_file: &[f64]) -> Result<Self, Fault> {
        let of_study = in_study.map(|unit| unit.feet() * METRES_PER_FOOT);
        let Some(&metres) = in_file.first().or(of_study.as_ref()) else {
            return Err(fault(
                "the file does not say what unit its elevations are in",
                "Add `unit = \"m\"` or `unit = \"ft\"` under [terrain]. USGS 3DEP rasters are in \
                 metres.",
            ));
        };

        if let Some(other) = in_file.iter().find(|other| !are_alike(**other, metres)) {
            let message = format!(
                "the file gives its elevations both in {} and in {}",
                name_of(metres),
                name_of(*other)
            );
            let fix =
                "Correct the band's unit or the vertical coordinate system, as with gdal_edit.";
            return Err(fault(message, fix));
        }
        if let Some(other) = of_study.filter(|other| !are_alike(*other, metres)) {
            let message = format!(
                "the file says that its elevations are in {}, and `unit` says {}",
                name_of(metres),
                name_of(other)
            );
            let fix = "Take `unit` out. If it is the file that is wrong, correct that.";
            return Err(fault(message, fix));
        }
        Ok(Self {
            metres,
            is_in_file: !in_file.is_empty(),
        })
    }

    /// The length of one.
    pub(super) fn feet(self) -> f64 {
        self.metres / METRES_PER_FOOT
    }

    pub(super) fn name(self) -> String {
        name_of(self.metres)
    }

    /// Whether only the study says that it is the metre.
    pub(super) fn may_be_feet(self) -> bool {
        !self.is_in_file && are_alike(self.metres, 1.0)
    }
}

/// The length in metres of a raster band's unit. `None` for a name that is not one of length.
pub(super) fn metres_in(unit_name: &str) -> Option<f64> {
    match plain(unit_name).as_str() {
        "m" | "metre" | "metres" | "meter" | "meters" => Some(1.0),
        "dm" | "decimetre" | "decimetres" | "decimeter" | "decimeters" => Some(0.1),
        "cm" | "centimetre" | "centimetres" | "centimeter" | "centimeters" => Some(0.01),
        "ft" | "foot" | "feet" | "internationalfoot" | "internationalfeet" | "footintl" => {
            Some(METRES_PER_FOOT)
        }
        "ussurveyfoot" | "ussurveyfeet" | "usfoot" | "usfeet" | "usft" | "ftus" | "footus" => {
            Some(METRES_PER_SURVEY_FOOT)
        }
        _ => None,
    }
}

/// The two feet count as one.
fn are_alike(metres: f64, other: f64) -> bool {
    (metres / other - 1.0).abs() < 1e-4
}

fn name_of(metres: f64) -> String {
    if are_alike(metres, 1.0) {
        "metres".into()
    } else if are_alike(metres, METRES_PER_FOOT) {
        "feet".into()
    } else {
        format!("units of {} m", short(metres))
    }
}

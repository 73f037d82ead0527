//! The shift from one datum to another, and how far off it may be.
//!
//! Between an old datum and a recent one, such as Puerto Rico and NAD83(2011), PROJ may know no
//! shift, and then makes none: the result lies hundreds of feet off. It often knows the shift from
//! each to WGS 84, so that way is taken.

use crate::acoustics::units::METRES_PER_FOOT;
use crate::base::format::grouped;
use crate::base::log::{Fault, fault};
use crate::geometry::{Point, length};
use crate::input::coordinates::crs::Crs;
use crate::input::coordinates::proj::{Accuracy, CoordinateOperation};

/// NAD83, WGS 84 and their realisations agree within this many metres in the contiguous states.
const BETWEEN_MODERN_DATUMS_M: f64 = 2.0;
/// A shift that is this accurate needs no warning.
const NEGLIGIBLE_M: f64 = 1.0;

/// The coordinate operations that lead from one system to another, in order.
pub(super) struct OperationChain {
    steps: Vec<CoordinateOperation>,
    pub datum_shift: DatumShift,
}

impl OperationChain {
    /// `datum_samples` are longitudes and latitudes along the track, since PROJ chooses a shift by
    /// the place.
    pub(super) fn new(from: &Crs, to: &Crs, datum_samples: &[Point]) -> Result<Self, Fault> {
        let direct = CoordinateOperation::new(from, to)?;
        if datum_samples.is_empty() || (from.has_modern_datum() && to.has_modern_datum()) {
            return Ok(Self::direct(direct, Accuracy::Metres(0.0)));
        }

        let into_source = CoordinateOperation::new(&from.to_geographic()?, from)?;
        let samples = apply_to_all(&into_source, datum_samples);
        let accuracy = worst_accuracy(&direct, from, to, &samples);
        if accuracy == Accuracy::Ballpark
            && let Some(better) = Self::by_way_of_wgs84(from, to, &samples, &direct)
        {
            return Ok(better);
        }
        Ok(Self::direct(direct, accuracy))
    }

    fn direct(operation: CoordinateOperation, accuracy: Accuracy) -> Self {
        Self {
            steps: vec![operation],
            datum_shift: DatumShift {
                accuracy,
                ballpark_error_ft: None,
            },
        }
    }

    /// `None` if PROJ knows no shift for one of the two steps either. `samples` are in the system
    /// `from`.
    fn by_way_of_wgs84(
        from: &Crs,
        to: &Crs,
        samples: &[Point],
        direct: &CoordinateOperation,
    ) -> Option<Self> {
        let wgs84 = Crs::wgs84().ok()?;
        let to_wgs84 = CoordinateOperation::new(from, &wgs84).ok()?;
        let from_wgs84 = CoordinateOperation::new(&wgs84, to).ok()?;

        let samples_in_wgs84 = apply_to_all(&to_wgs84, samples);
        let accuracy = in_sequence(
            worst_accuracy(&to_wgs84, from, &wgs84, samples),
            worst_accuracy(&from_wgs84, &wgs84, to, &samples_in_wgs84),
        );
        if accuracy == Accuracy::Ballpark {
            return None;
        }

        let sample = *samples.first()?;
        let lon_lat = to_wgs84.apply(sample)?;
        let mut ballpark_error = from_wgs84.apply(lon_lat)? - direct.apply(sample)?;
        if to.is_geographic {
            // A degree of longitude shrinks with the latitude.
            ballpark_error.x *= lon_lat.y.to_radians().cos();
        }
        let ballpark_error_ft = length(ballpark_error) * to.metres_per_unit / METRES_PER_FOOT;

        Some(Self {
            steps: vec![to_wgs84, from_wgs84],
            datum_shift: DatumShift {
                accuracy,
                ballpark_error_ft: Some(ballpark_error_ft),
            },
        })
    }

    /// `None` where one of the systems has no such place.
    pub(super) fn apply(&self, at: Point) -> Option<Point> {
        self.steps.iter().try_fold(at, |at, step| step.apply(at))
    }
}

/// Leaves out the points that the operation does not reach.
fn apply_to_all(operation: &CoordinateOperation, points: &[Point]) -> Vec<Point> {
    points
        .iter()
        .filter_map(|at| operation.apply(*at))
        .collect()
}

/// The worst accuracy of an operation at some samples, which are in the system `from`.
fn worst_accuracy(
    operation: &CoordinateOperation,
    from: &Crs,
    to: &Crs,
    samples: &[Point],
) -> Accuracy {
    if from.has_modern_datum() && to.has_modern_datum() {
        return Accuracy::Metres(BETWEEN_MODERN_DATUMS_M);
    }
    samples
        .iter()
        .filter_map(|at| operation.accuracy_at(*at))
        .fold(Accuracy::Metres(0.0), worse)
}

/// The accuracy of two shifts, one after the other.
fn in_sequence(first: Accuracy, second: Accuracy) -> Accuracy {
    match (first, second) {
        (Accuracy::Metres(a), Accuracy::Metres(b)) => Accuracy::Metres(a + b),
        _ => worse(first, second),
    }
}

fn worse(first: Accuracy, second: Accuracy) -> Accuracy {
    match (first, second) {
        (Accuracy::Ballpark, _) | (_, Accuracy::Ballpark) => Accuracy::Ballpark,
        (Accuracy::Metres(a), Accuracy::Metres(b)) => Accuracy::Metres(a.max(b)),
        _ => Accuracy::Unstated,
    }
}

/// What is known of the change of datum between two systems.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct DatumShift {
    accuracy: Accuracy,
    /// If it goes by way of WGS 84: how many feet from there PROJ's own choice would put a place.
    pub ballpark_error_ft: Option<f64>,
}

impl DatumShift {
    /// Whether no shift is made although one is needed.
    pub(crate) fn is_missing(&self) -> bool {
        self.accuracy == Accuracy::Ballpark
    }

    /// What to say of data that goes between the track's datum and that of `other`. `None` if all
    /// is well.
    pub(crate) fn warning(&self, other: &Crs) -> Option<Fault> {
        let error = match self.accuracy {
            Accuracy::Metres(..=NEGLIGIBLE_M) => return None,
            Accuracy::Metres(metres) => {
                let feet = grouped(metres / METRES_PER_FOOT, 0);
                format!("the shift may be off by {feet} ft")
            }
            Accuracy::Unstated => "the accuracy of the shift is not stated".to_owned(),
            Accuracy::Ballpark => "PROJ knows no shift between the two here, so none was made: \
                                   places may be off by 100 to 1,500 ft or more"
                .to_owned(),
        };

        let mut message = format!(
            "{} is on another datum than the track, and {error}",
            other.name
        );
        if let Some(feet) = self.ballpark_error_ft {
            message += &format!(
                ". It was made by way of WGS 84; a program that makes none is off by {} ft",
                grouped(feet, 0)
            );
        }
        let fix = "Put both on one datum in QGIS, choosing the transformation there, or install \
                   PROJ's grids with `projsync`.";
        Some(fault(message, fix))
    }
}

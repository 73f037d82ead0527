//! The way from one datum to another, and how far off it may be.
//!
//! Between an old datum and a recent one, such as Puerto Rico and NAD83(2011), PROJ may know no shift, and then makes
//! none: the result lies hundreds of feet off. It often knows the shift from each to WGS 84, so that way is taken.

use crate::acoustics::units::METRES_PER_FOOT;
use crate::base::format::grouped;
use crate::base::log::{Fault, fault};
use crate::geometry::{Point, length};
use crate::input::coordinates::crs::Crs;
use crate::input::coordinates::proj::{Accuracy, Operation};

/// NAD83, WGS 84 and their realisations agree within this many metres in the contiguous states.
const BETWEEN_MODERN_DATUMS_M: f64 = 2.0;
/// A shift that is this good, in metres, is not worth a word.
const NEGLIGIBLE_M: f64 = 1.0;

/// The operations that lead from one system to another, in order.
pub(crate) struct Route {
    steps: Vec<Operation>,
    pub shift: Shift,
}

/// What is known of the change of datum along a [`Route`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Shift {
    accuracy: Accuracy,
    /// If it goes by way of WGS 84: how many feet from there PROJ's own choice would put a place.
    pub ballpark_error_ft: Option<f64>,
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

/// The worst at some places, which are in the operation's first system.
fn accuracy(operation: &Operation, [from, to]: [&Crs; 2], places: &[Point]) -> Accuracy {
    if from.has_modern_datum() && to.has_modern_datum() {
        return Accuracy::Metres(BETWEEN_MODERN_DATUMS_M);
    }
    places
        .iter()
        .filter_map(|at| operation.accuracy_at(*at))
        .fold(Accuracy::Metres(0.0), worse)
}

impl Route {
    /// `probes` are longitudes and latitudes along the track, since PROJ chooses a shift by the place.
    pub(crate) fn new(from: &Crs, to: &Crs, probes: &[Point]) -> Result<Self, Fault> {
        let direct = Operation::new(from, to)?;
        let route = |step, accuracy| Self {
            steps: vec![step],
            shift: Shift {
                accuracy,
                ballpark_error_ft: None,
            },
        };
        if probes.is_empty() || (from.has_modern_datum() && to.has_modern_datum()) {
            return Ok(route(direct, Accuracy::Metres(0.0)));
        }
        let into_source = Operation::new(&from.degrees()?, from)?;
        let places: Vec<Point> = probes
            .iter()
            .filter_map(|at| into_source.apply(*at))
            .collect();
        let direct_accuracy = accuracy(&direct, [from, to], &places);
        if direct_accuracy == Accuracy::Ballpark
            && let Some(better) = Self::by_way_of_wgs84([from, to], &places, &direct)
        {
            return Ok(better);
        }
        Ok(route(direct, direct_accuracy))
    }

    fn by_way_of_wgs84(
        [from, to]: [&Crs; 2],
        places: &[Point],
        direct: &Operation,
    ) -> Option<Self> {
        let wgs84 = Crs::wgs84().ok()?;
        let there = Operation::new(from, &wgs84).ok()?;
        let onward = Operation::new(&wgs84, to).ok()?;
        let halfway: Vec<Point> = places.iter().filter_map(|at| there.apply(*at)).collect();
        let total = in_sequence(
            accuracy(&there, [from, &wgs84], places),
            accuracy(&onward, [&wgs84, to], &halfway),
        );
        if total == Accuracy::Ballpark {
            return None;
        }
        let start = *places.first()?;
        let mut apart = onward.apply(there.apply(start)?)? - direct.apply(start)?;
        if to.geographic {
            apart.x *= there.apply(start)?.y.to_radians().cos();
        }
        let ballpark_error_ft = Some(length(apart) * to.metres / METRES_PER_FOOT);
        Some(Self {
            steps: vec![there, onward],
            shift: Shift {
                accuracy: total,
                ballpark_error_ft,
            },
        })
    }

    pub(crate) fn apply(&self, at: Point) -> Option<Point> {
        self.steps.iter().try_fold(at, |at, step| step.apply(at))
    }
}

impl Shift {
    /// Whether no shift is made although one is needed.
    pub(crate) fn is_missing(&self) -> bool {
        self.accuracy == Accuracy::Ballpark
    }

    /// What to tell of data that goes between the track's datum and that of `other`. `None` if all is well.
    pub(crate) fn doubt(&self, other: &Crs) -> Option<Fault> {
        let error = match self.accuracy {
            Accuracy::Metres(..=NEGLIGIBLE_M) => return None,
            Accuracy::Metres(metres) => format!("the shift may be off by {} ft", grouped(metres / METRES_PER_FOOT, 0)),
            Accuracy::Unstated => "the accuracy of the shift is not stated".to_owned(),
            Accuracy::Ballpark => {
                "PROJ knows no shift between the two here, so none was made: places may be off by 100 to 1,500 ft or more"
                    .to_owned()
            }
        };
        let aside = self.ballpark_error_ft.map(|feet| {
            format!(
                ". It was made by way of WGS 84; a program that makes none is off by {} ft",
                grouped(feet, 0)
            )
        });
        Some(fault(
            format!(
                "{} is on another datum than the track, and {error}{}",
                other.name,
                aside.unwrap_or_default()
            ),
            "Put both on one datum in QGIS, choosing the transformation there, or install PROJ's grids with `projsync`.",
        ))
    }
}

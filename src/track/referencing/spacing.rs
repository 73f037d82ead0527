//! Checks that mileposts are about as far apart as their numbers say.

use crate::acoustics::units::FEET_PER_MILE;
use crate::base::format::{grouped, short};
use crate::base::log::{FileLocation, Log, WarningCode};
use crate::track::alignment::CalibrationPoint;

/// Mileposts that rise this many times faster than the miles are in another unit...
const WRONG_UNIT_RATIO: f64 = 100.0;
/// ...if they rise by more than this.
const WRONG_UNIT_LEAST_RISE: f64 = 20.0;
/// Mileposts may be off by this much...
const TOLERANCE_MILES: f64 = 0.1;
/// ...or by this share of the distance between them.
const TOLERANCE_SHARE: f64 = 0.25;

/// Compares the difference of two mileposts with the length of the track between them.
pub(super) fn check_spacing(
    from: CalibrationPoint,
    to: CalibrationPoint,
    location: &FileLocation,
    log: &mut Log,
) {
    let posted_miles = to.milepost - from.milepost;
    let drawn_miles = (to.along - from.along) / FEET_PER_MILE;
    let difference = (posted_miles - drawn_miles).abs();
    let message = || {
        format!(
            "mileposts {} to {} are {} miles apart along the track",
            short(from.milepost),
            short(to.milepost),
            grouped(drawn_miles, 2)
        )
    };

    if posted_miles > WRONG_UNIT_RATIO * drawn_miles && posted_miles > WRONG_UNIT_LEAST_RISE {
        let fix =
            "Mileposts and M values are in miles. Convert them, if they are in feet or metres.";
        log.error(location, message(), fix);
    } else if difference > TOLERANCE_MILES
        && difference > TOLERANCE_SHARE * posted_miles.min(drawn_miles)
    {
        let fix = "Check the mileposts, and the track's coordinate system.";
        log.warn(WarningCode::MilepostSpacing, location, message(), fix);
    }
}

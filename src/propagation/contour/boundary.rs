//! The line on which two sub-segments are equally loud, in the form that the tracer takes.

use crate::acoustics::units::NEAREST;
use crate::geometry::trace::Sample;
use crate::propagation::interface::SubSegmentLevel;

/// This line changes no total, so it is drawn more coarsely than a contour.
pub(super) const SMALLEST_CELL_FT: f64 = 16.0;
/// Land narrower than about this may go to a neighbour. Where two sub-segments meet end to end they
/// are nearly level over a wide band, and searching all of it finely would cost more than the
/// contours do.
const NARROWEST_FT: f64 = 91.0;
const LEAST_SPACING_FT: f64 = 64.0;
const TOLERANCE_FT: f64 = 4.0;
/// Keeps the arithmetic finite for a sub-segment that is silent.
const FARTHEST_FT: f64 = 1e5;

/// Feet from the receiver to a sub-segment.
pub(super) fn distance_to(level: &SubSegmentLevel) -> f64 {
    level.distance_squared.sqrt().clamp(NEAREST.0, FARTHEST_FT)
}

/// Not negative where `own` is at least as loud as `other`. The receiver lies `outside` feet from
/// the land to be shared, and the line need be no truer than that.
pub(super) fn sample(own: &SubSegmentLevel, other: &SubSegmentLevel, outside: f64) -> Sample {
    let is_louder = own.energy >= other.energy;
    let [louder, quieter] = if is_louder {
        [own, other]
    } else {
        [other, own]
    };
    let near = distance_to(louder);
    let far = distance_to(quieter);
    // How far one must go, away from the one and towards the other, for them to be level by
    // inverse squares.
    let ratio = (louder.energy / quieter.energy.max(1e-30))
        .sqrt()
        .clamp(1.0, 1e6);
    let margin = near * far * (ratio - 1.0) / (far + ratio * near);
    let sign = if is_louder { 1.0 } else { -1.0 };
    Sample {
        value: (sign * margin.max(1e-9)) as f32,
        certain: margin.max(outside).max(NARROWEST_FT) as f32,
        spacing: (near.min(far) / 2.0).max(LEAST_SPACING_FT) as f32,
        tolerance: (TOLERANCE_FT + outside) as f32,
    }
}

//! Carries horn zones over the ends of alignments: a train sounds for a crossing that lies ahead
//! of it, on whichever alignment that is.

use typed_index_collections::TiSlice;

use super::zones::HornPoint;
use crate::acoustics::horn::LONGEST_ZONE;
use crate::study::ids::AlignmentId;
use crate::track::direction::Direction;
use crate::track::network::Network;

/// Two horn points of one crossing that are this close along an alignment are the same.
const SAME_POINT_FT: f64 = 500.0;

/// An alignment's own horn points, and those that its trains approach past either end, in order.
pub(super) fn with_points_beyond_ends(
    alignment: AlignmentId,
    own_points: &TiSlice<AlignmentId, Vec<HornPoint>>,
    network: &Network,
) -> Vec<HornPoint> {
    let mut points = own_points[alignment].clone();
    for outward in Direction::BOTH {
        add_points_beyond(alignment, outward, own_points, network, &mut points);
    }
    points.sort_by(|a, b| a.along.total_cmp(&b.along));
    points
}

/// Whether the points of an alignment have this one already.
pub(super) fn is_known(point: &HornPoint, points: &[HornPoint]) -> bool {
    points.iter().any(|known| {
        known.crossing == point.crossing && (known.along - point.along).abs() < SAME_POINT_FT
    })
}

/// Follows the track past one end of an alignment, as far as the longest horn zone.
fn add_points_beyond(
    alignment: AlignmentId,
    outward: Direction,
    own_points: &TiSlice<AlignmentId, Vec<HornPoint>>,
    network: &Network,
    points: &mut Vec<HornPoint>,
) {
    let end = outward.end_of(&network.alignment(alignment).line);
    let mut continuation = network.continuation(alignment, outward);
    let mut travelled_ft = 0.0;

    while let Some(next) = continuation
        && travelled_ft < LONGEST_ZONE.0
    {
        travelled_ft += next.gap_ft;
        for point in &own_points[next.line] {
            let past_end_ft = travelled_ft + next.direction.sign() * (point.along - next.along);
            let along = end + outward.sign() * past_end_ft;
            let ahead = HornPoint { along, ..*point };
            if (travelled_ft..=LONGEST_ZONE.0).contains(&past_end_ft) && !is_known(&ahead, points) {
                points.push(ahead);
            }
        }

        let next_line = &network.alignment(next.line).line;
        travelled_ft += next.direction.feet_left(next_line, next.along);
        continuation = network.continuation(next.line, next.direction);
    }
}

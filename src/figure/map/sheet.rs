//! One sheet of the map series: the ground that it covers, and the sheets that adjoin it.

use super::viewport::Viewport;
use crate::base::id::id_types;
use crate::geometry::Point;

id_types! {
    /// A map sheet, in the order in which they follow the track.
    SheetId,
}

/// A large-scale map of part of the study.
#[derive(Clone, Debug)]
pub(crate) struct MapSheet {
    pub viewport: Viewport,
    pub match_lines: Vec<MatchLine>,
}

/// Where the track goes on to another sheet.
#[derive(Clone, Copy, Debug)]
pub(crate) struct MatchLine {
    /// On the track, in the plane.
    pub at: Point,
    /// The unit vector of the plane towards the other sheet.
    pub heading: Point,
    pub adjoining: SheetId,
}

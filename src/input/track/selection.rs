//! Which lines of the track layer the operations use.

use rustc_hash::FxHashSet;

use crate::base::words::key;
use crate::input::operations::sub_segment_of_line;
use crate::input::table::row::Row;
use crate::study::inputs::{Operation, TrackLine};

/// How surely the operations use a line.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Usage {
    Unused,
    /// Mileposts will tell.
    Possible,
    /// An operation names its sub-segment or its route.
    Named,
}

/// What the operation tables ask of the track. A national layer has much else, and none of that
/// may stop a run.
pub(crate) struct TrackSelection {
    /// The keys of all the sub-segment IDs.
    sub_segments: FxHashSet<String>,
    /// The keys of the routes of the operations that give mileposts.
    routes: FxHashSet<String>,
    /// Whether any operation gives mileposts.
    uses_mileposts: bool,
    /// Whether the study has a layer of milepost points.
    pub(super) has_milepost_points: bool,
    /// Whether some operations are attributes of the track.
    carries_operations: bool,
}

impl TrackSelection {
    /// From the operations of all scenarios.
    pub(crate) fn new<'a>(
        operations: impl Iterator<Item = &'a Operation>,
        has_milepost_points: bool,
        carries_operations: bool,
    ) -> Self {
        let mut selection = Self {
            sub_segments: FxHashSet::default(),
            routes: FxHashSet::default(),
            uses_mileposts: false,
            has_milepost_points,
            carries_operations,
        };
        for operation in operations {
            selection.sub_segments.insert(key(&operation.sub_segment));
            if operation.mileposts.is_some() {
                selection.uses_mileposts = true;
                if let Some(route) = &operation.route {
                    selection.routes.insert(key(route));
                }
            }
        }
        selection
    }

    /// Whether the operations name routes, and this is none of them.
    pub(crate) fn excludes_route(&self, route: &str) -> bool {
        !self.routes.is_empty() && !self.routes.contains(&key(route))
    }

    /// The lines on which trains may run. Mileposts may yet leave some of them without.
    pub(crate) fn lines_in_use<'a>(&self, lines: &'a [TrackLine]) -> Vec<&'a TrackLine> {
        let is_used = |line: &&TrackLine| {
            let id = line.sub_segment.as_deref();
            let is_named = id.is_some_and(|id| self.sub_segments.contains(&key(id)));
            let route = line.route.as_deref();
            let is_on_other_route = route.is_some_and(|route| self.excludes_route(route));
            // Milepost points may name their route otherwise than the lines do.
            is_named || (self.uses_mileposts && (self.has_milepost_points || !is_on_other_route))
        };
        let used: Vec<&TrackLine> = lines.iter().filter(is_used).collect();
        if used.is_empty() {
            lines.iter().collect()
        } else {
            used
        }
    }

    /// The ID by which an operation could name a line.
    pub(super) fn sub_segment(&self, line: &Row<'_>) -> Option<String> {
        if let Some(id) = line.string("sub_segment") {
            Some(id)
        } else if self.carries_operations {
            Some(sub_segment_of_line(line))
        } else if line.file.has("sub_segment") {
            None
        } else {
            line.string("segment")
        }
    }

    pub(super) fn usage(&self, line: &Row<'_>) -> Usage {
        let route = line.text("route").map(|route| key(&route));
        let is_sub_segment_named = self
            .sub_segment(line)
            .is_some_and(|id| self.sub_segments.contains(&key(&id)));
        let is_route_named = route
            .as_ref()
            .is_some_and(|route| self.routes.contains(route));
        if is_sub_segment_named || is_route_named {
            return Usage::Named;
        }

        let may_have_the_mileposts =
            self.has_milepost_points || self.routes.is_empty() || route.is_none();
        // No operation could be read, so any line may be meant.
        let has_no_operations = self.sub_segments.is_empty();
        if (self.uses_mileposts && may_have_the_mileposts) || has_no_operations {
            Usage::Possible
        } else {
            Usage::Unused
        }
    }
}

//! All the alignments of a study, and how their ends lead on to one another.

use rustc_hash::FxHashMap;
use typed_index_collections::{TiSlice, TiVec};

use super::alignment::Alignment;
use super::direction::Direction;
use super::elevation::Profile;
use super::indexed_lines::{Continuation, IndexedLines, LineEdge, LinePosition, NearbyLines};
use super::parallel::sections::SideBySide;
use super::parallel::shared_ranges::shared_ranges;
use crate::base::log::FileLocation;
use crate::geometry::Point;
use crate::geometry::bounds::Bounds;
use crate::study::ids::AlignmentId;

/// The advice of every message about a gap in the track.
pub(super) const GAP_FIX: &str =
    "Close the gap in the track, or raise `gap_ft` under [track] to bridge it.";

/// A break in a route that is too wide to bridge.
#[derive(Debug)]
pub(super) struct Gap {
    pub route_key: String,
    pub milepost: f64,
    pub width_ft: f64,
    /// Where the track stops.
    pub at: Point,
    /// The line with which it resumes.
    pub location: FileLocation,
}

/// The track as alignments, which are found by place, by key or by milepost.
#[derive(Debug, Default)]
pub(super) struct Network {
    alignments: IndexedLines<AlignmentId, Alignment>,
    pub gaps: Vec<Gap>,
    /// From each end of each alignment, in the order of [`Direction::BOTH`].
    continuations: TiVec<AlignmentId, [Option<Continuation<AlignmentId>>; 2]>,
    by_key: FxHashMap<String, Vec<AlignmentId>>,
    /// Empty unless the study shares trains.
    side_by_side: SideBySide,
}

impl Network {
    /// Ends within `gap_ft` of another alignment lead on to it.
    pub(super) fn new(
        alignments: TiVec<AlignmentId, Alignment>,
        gaps: Vec<Gap>,
        gap_ft: f64,
    ) -> Self {
        let alignments = IndexedLines::new(alignments);
        let mut continuations = TiVec::with_capacity(alignments.all().len());
        let mut by_key: FxHashMap<String, Vec<AlignmentId>> = FxHashMap::default();

        for (id, alignment) in alignments.all().iter_enumerated() {
            let continuation = |direction| alignments.continuation(id, direction, gap_ft);
            continuations.push(Direction::BOTH.map(continuation));
            by_key.entry(alignment.key.clone()).or_default().push(id);
        }

        Self {
            alignments,
            gaps,
            continuations,
            by_key,
            side_by_side: SideBySide::default(),
        }
    }

    #[inline]
    pub(super) fn alignments(&self) -> &TiSlice<AlignmentId, Alignment> {
        self.alignments.all()
    }

    #[inline]
    pub(super) fn alignment(&self, id: AlignmentId) -> &Alignment {
        &self.alignments()[id]
    }

    pub(super) fn set_tunnels(&mut self, id: AlignmentId, tunnels: Vec<[f64; 2]>) {
        self.alignments.all_mut()[id].tunnels = tunnels;
    }

    pub(super) fn set_rails(&mut self, id: AlignmentId, rails: Profile, bridges: Vec<[f64; 2]>) {
        let alignment = &mut self.alignments.all_mut()[id];
        alignment.rails = rails;
        alignment.bridges = bridges;
    }

    /// Finds where the alignments of each studied key run side by side.
    pub(super) fn find_side_by_side(&mut self, is_studied: impl Fn(&str) -> bool) {
        let may_share = |id: &AlignmentId| {
            let key = &self.alignment(*id).key;
            is_studied(key) && self.with_key(key).len() > 1
        };
        let wanted: Vec<AlignmentId> = self.alignments().keys().filter(may_share).collect();
        self.side_by_side = SideBySide::find(&self.alignments, &wanted);
    }

    pub(super) fn side_by_side(&self) -> &SideBySide {
        &self.side_by_side
    }

    /// Divides the trains among the lines that were found side by side, once the tunnels are set.
    pub(super) fn share_trains(&mut self) {
        if self.side_by_side.is_empty() {
            return;
        }
        let ranges = shared_ranges(&self.side_by_side, &self.alignments);
        for (alignment, shared) in self.alignments.all_mut().iter_mut().zip(ranges) {
            alignment.shared = shared;
        }
    }

    /// Each time that an alignment comes within `reach_ft` of a point, nearest first.
    pub(super) fn near(&self, at: Point, reach_ft: f64) -> NearbyLines<AlignmentId> {
        self.alignments.near(at, reach_ft)
    }

    /// The edges that may touch a rectangle, in order.
    pub(super) fn edges_touching(
        &self,
        bounds: &Bounds,
    ) -> impl Iterator<Item = LineEdge<AlignmentId>> + use<'_> {
        self.alignments.edges_touching(bounds)
    }

    /// Where a train goes on when it runs off an alignment.
    pub(super) fn continuation(
        &self,
        id: AlignmentId,
        direction: Direction,
    ) -> Option<Continuation<AlignmentId>> {
        self.continuations[id][direction as usize]
    }

    /// The alignments of one route or sub-segment.
    pub(super) fn with_key(&self, key: &str) -> &[AlignmentId] {
        self.by_key.get(key).map_or(&[], Vec::as_slice)
    }

    /// The mileposts that each alignment of a route covers, from the lowest up.
    pub(super) fn milepost_ranges(&self, route_key: &str) -> Vec<[f64; 2]> {
        self.with_key(route_key)
            .iter()
            .filter_map(|id| self.alignment(*id).milepost_range())
            .collect()
    }

    /// Where a milepost of a route is.
    pub(super) fn locate(
        &self,
        route_key: &str,
        milepost: f64,
    ) -> Option<LinePosition<AlignmentId>> {
        let has_milepost = |id: &AlignmentId| {
            let range = self.alignment(*id).milepost_range();
            range.is_some_and(|[low, high]| (low..=high).contains(&milepost))
        };
        let id = self
            .with_key(route_key)
            .iter()
            .copied()
            .find(has_milepost)?;
        Some(LinePosition {
            line: id,
            along: self.alignment(id).along(milepost),
        })
    }
}

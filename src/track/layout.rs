//! Which trains run where, in one scenario.

use std::sync::Arc;

use typed_index_collections::{TiSlice, TiVec};

use super::alignment::Alignment;
use super::indexed_lines::NearbyLines;
use super::network::Network;
use super::sharing::SharedRange;
use crate::acoustics::shielding::ShieldingCondition;
use crate::acoustics::units::FEET_PER_MILE;
use crate::geometry::Point;
use crate::geometry::bounds::Bounds;
use crate::study::ids::{AlignmentId, OperationId, StretchId, SubSegmentId};
use crate::study::inputs::Operation;

/// The track of the rows of an operation table that have one ID. Results are reported by it.
#[derive(Debug)]
pub(crate) struct SubSegment {
    pub id: String,
    pub segment: Option<String>,
    pub route: Option<String>,
    /// The lowest and the highest of its rows, if all of them have mileposts.
    pub mileposts: Option<[f64; 2]>,
    pub stretches: Vec<StretchId>,
}

/// A part of one alignment with the same trains all along it.
#[derive(Debug)]
pub(crate) struct Stretch {
    pub alignment: AlignmentId,
    /// Feet along the alignment, less than `to`.
    pub from: f64,
    pub to: f64,
    pub sub_segment: SubSegmentId,
    /// At least one, in the order of the table.
    pub operations: Vec<OperationId>,
    /// What its rows say, if any does.
    pub shielding: Option<ShieldingCondition>,
}

impl Stretch {
    pub(crate) fn length_ft(&self) -> f64 {
        self.to - self.from
    }
}

/// The operations of one scenario, laid along the track.
#[derive(Debug, Default)]
pub(crate) struct TrackLayout {
    pub(super) network: Arc<Network>,
    pub operations: TiVec<OperationId, Operation>,
    /// In the order of the table.
    pub sub_segments: TiVec<SubSegmentId, SubSegment>,
    /// By alignment, then along it.
    pub stretches: TiVec<StretchId, Stretch>,
}

impl TrackLayout {
    /// All of them, with trains or without.
    #[inline]
    pub(crate) fn alignments(&self) -> &TiSlice<AlignmentId, Alignment> {
        self.network.alignments()
    }

    #[inline]
    pub(crate) fn alignment_of(&self, stretch: &Stretch) -> &Alignment {
        &self.alignments()[stretch.alignment]
    }

    /// Each time that an alignment comes within `reach_ft` of a point, nearest first.
    pub(crate) fn near(&self, at: Point, reach_ft: f64) -> NearbyLines<AlignmentId> {
        self.network.near(at, reach_ft)
    }

    /// The alignments that may touch a rectangle, in order. Each may come several times.
    pub(crate) fn alignments_touching(
        &self,
        bounds: &Bounds,
    ) -> impl Iterator<Item = AlignmentId> + use<'_> {
        self.network.edges_touching(bounds).map(|edge| edge.line)
    }

    /// The centre line of a stretch.
    pub(crate) fn points(&self, stretch: &Stretch) -> Vec<Point> {
        self.alignment_of(stretch)
            .line
            .slice(stretch.from, stretch.to)
    }

    pub(crate) fn stretches_of(
        &self,
        sub_segment: SubSegmentId,
    ) -> impl Iterator<Item = &Stretch> + Clone {
        let ids = &self.sub_segments[sub_segment].stretches;
        ids.iter().map(|id| &self.stretches[*id])
    }

    /// A stretch, cut wherever its share of the trains changes.
    pub(crate) fn ranges_of(&self, stretch: &Stretch) -> impl Iterator<Item = SharedRange> + use<> {
        let alignment = self.alignment_of(stretch);
        alignment
            .cut_by_sharing([stretch.from, stretch.to])
            .into_iter()
    }

    /// The parts of a stretch along which its route is measured: all, but for those beside a longer
    /// line that shares their trains.
    pub(crate) fn route_ranges(
        &self,
        stretch: &Stretch,
    ) -> impl Iterator<Item = SharedRange> + use<> {
        self.ranges_of(stretch)
            .filter(|range| range.sharing.is_main)
    }

    /// Whether any of a scenario's lines share their trains.
    pub(crate) fn has_shared_lines(&self) -> bool {
        let mut ranges = self
            .stretches
            .iter()
            .flat_map(|stretch| self.ranges_of(stretch));
        ranges.any(|range| range.sharing.is_shared())
    }

    /// The length of a sub-segment, tunnels included. Lines that share their trains count once.
    pub(crate) fn miles(&self, sub_segment: SubSegmentId) -> f64 {
        let stretches = self.stretches_of(sub_segment);
        let ranges = stretches.flat_map(|stretch| self.route_ranges(stretch));
        let feet = ranges.fold(0.0, |feet, range| feet + range.length_ft());
        feet / FEET_PER_MILE
    }

    /// How much of the track that has trains is in tunnels. Each line counts by its share.
    pub(crate) fn tunnel_miles(&self) -> f64 {
        let tunnel_ft = |stretch: &Stretch| {
            let alignment = self.alignment_of(stretch);
            let in_range = |range: SharedRange| {
                let open = alignment.in_the_open([range.from, range.to]);
                let open_ft: f64 = open.iter().map(|[from, to]| to - from).sum();
                (range.length_ft() - open_ft) * range.sharing.own_share()
            };
            self.ranges_of(stretch).map(in_range).sum::<f64>()
        };
        self.stretches.iter().map(tunnel_ft).sum::<f64>() / FEET_PER_MILE
    }

    /// The stretch of an alignment that is nearest to a place on it, if that is within `reach_ft`.
    pub(crate) fn stretch_near(
        &self,
        alignment: AlignmentId,
        along: f64,
        reach_ft: f64,
    ) -> Option<&Stretch> {
        let stretches = &self.stretches.raw;
        let next = stretches
            .partition_point(|stretch| (stretch.alignment, stretch.from) <= (alignment, along));
        let either_side = stretches[next.saturating_sub(1)..].iter().take(2);

        // Negative within the stretch.
        let gap_ft = |stretch: &Stretch| (stretch.from - along).max(along - stretch.to);
        either_side
            .filter(|stretch| stretch.alignment == alignment && gap_ft(stretch) <= reach_ft)
            .min_by(|a, b| gap_ft(a).total_cmp(&gap_ft(b)))
    }
}

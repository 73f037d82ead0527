//! The summed level at a receiver.

use typed_index_collections::TiVec;

use super::cell_tree::CellTree;
use super::integral::SummedReceiver;
use crate::acoustics::shielding::ShieldingCondition;
use crate::acoustics::units::{Energy, Feet};
use crate::geometry::Point;
use crate::propagation::interface::{LevelSampler, ReceiverLevel, SecondLine, SubSegmentLevels};
use crate::propagation::sources::index::SourceIndex;
use crate::study::ids::{BarrierId, SubSegmentId};
use crate::study::inputs::Receiver;

/// The level at a receiver, and what each sub-segment brings to it.
pub(super) struct Sum {
    pub level: ReceiverLevel,
    pub by_sub_segment: SubSegmentLevels,
}

pub(super) struct SummedSampler<'a> {
    sources: &'a SourceIndex,
    barrier_heights: TiVec<BarrierId, Feet>,
    cells: CellTree,
}

impl<'a> SummedSampler<'a> {
    pub(super) fn new(sources: &'a SourceIndex) -> Self {
        let barrier_heights = sources.model.barrier_index.heights.clone();
        Self {
            sources,
            barrier_heights,
            cells: CellTree::default(),
        }
    }

    /// `zone` is the shielding of the zone that the receiver is taken to stand in. `None` if the
    /// scenario makes no sound at all.
    pub(super) fn sum_at(&mut self, at: Point, zone: Option<ShieldingCondition>) -> Option<Sum> {
        let sources = self.sources;
        let cell = self.cells.cell_at(sources, at);
        let nearest = cell.nearest(at)?;
        let nearest_span = sources.tree.span_of(nearest.element);
        let condition = zone.unwrap_or(nearest_span.condition);
        let receiver = SummedReceiver {
            at,
            shielding_factor: sources.model.shielding_factor(condition, nearest.distance),
            barrier_heights: &self.barrier_heights,
        };

        let by_sub_segment = cell.sum(sources, receiver);
        let level = ReceiverLevel {
            receiver: Receiver::at(at),
            total: Energy(by_sub_segment.iter().map(|level| level.energy).sum()),
            unshielded: Energy(by_sub_segment.iter().map(|level| level.unshielded).sum()),
            loudest: loudest(&by_sub_segment).unwrap_or(nearest_span.sub_segment),
            condition,
            nearest,
            governing: nearest,
        };
        Some(Sum {
            level,
            by_sub_segment,
        })
    }
}

/// Of two that are equally loud, the first in the table.
fn loudest(levels: &SubSegmentLevels) -> Option<SubSegmentId> {
    let named = levels.iter().filter(|level| level.sub_segment.is_some());
    let loudest = named.max_by(|a, b| {
        a.energy
            .total_cmp(&b.energy)
            .then(b.sub_segment.cmp(&a.sub_segment))
    });
    loudest?.sub_segment
}

impl LevelSampler for SummedSampler<'_> {
    fn level_at(&mut self, at: Point) -> Option<ReceiverLevel> {
        let zone = self.sources.model.shielding_zones().at(at);
        self.sum_at(at, zone).map(|sum| sum.level)
    }

    fn set_barrier_height(&mut self, barrier: BarrierId, height: Feet) {
        self.barrier_heights[barrier] = height;
    }

    /// Every line is in the sum.
    fn second_line(&mut self, _: Point, _: SubSegmentId, _: Energy) -> Option<SecondLine> {
        None
    }
}

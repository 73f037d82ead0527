//! What contouring needs of a summed field in one tile. Its contours are the level function itself,
//! traced.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use typed_index_collections::TiSlice;

use super::integral::{SummedReceiver, upper_bound};
use super::margin::{MarginEstimator, PowerLaw, SILENT};
use super::sampler::SummedSampler;
use super::screened::{self, NodeView};
use super::strip::Strip;
use crate::acoustics::shielding::ShieldingCondition;
use crate::acoustics::units::{Decibels, Energy};
use crate::geometry::area::Area;
use crate::geometry::bounds::Bounds;
use crate::geometry::trace::{Sample, region};
use crate::geometry::{Point, ground};
use crate::propagation::interface::{
    Comparison, Outlines, SubSegmentLevel, SubSegmentLevels, TileContours, TileZone,
};
use crate::propagation::sources::index::SourceIndex;
use crate::propagation::sources::sub_segment_tree::{SubSegmentGroup, SubSegmentSources, separate};
use crate::study::ids::{LevelId, SubSegmentId};

const SMALLEST_CELL_FT: f64 = 1.0;
/// A sub-segment by itself has all of its track that could bring this share of a contour's energy,
/// were that track an endless line.
const FAINTEST_TRACK: f64 = 0.01;

pub(super) struct SummedTile<'a> {
    sources: &'a SourceIndex,
    bounds: Bounds,
    /// The level of the lowest contour.
    lowest: Energy,
    sampler: SummedSampler<'a>,
    steepest: PowerLaw,
    /// Those that rows give to the land of the tile outside the zones.
    conditions: Vec<ShieldingCondition>,
    /// Those that cross the tile, or have been the loudest near a contour.
    sub_segments: BTreeSet<SubSegmentId>,
    /// The whole of each sub-segment by itself, once they have been grouped.
    roots: FxHashMap<SubSegmentId, NodeView>,
}

impl<'a> SummedTile<'a> {
    pub(super) fn new(sources: &'a SourceIndex, bounds: Bounds, lowest: Energy) -> Self {
        let tree = &sources.tree;
        let clearance = sources
            .nearest(bounds.centre())
            .map_or(0.0, |point| point.distance.0);
        let mut conditions = Vec::new();
        let mut sub_segments = BTreeSet::new();
        // Whatever is the nearest source to some place in the tile lies within this.
        for element in tree.within(clearance + bounds.size().x * 1.5, &bounds) {
            let span = tree.span_of(element);
            if !conditions.contains(&span.condition) {
                conditions.push(span.condition);
            }
            if tree.elements[element].edge.bounds().touches(&bounds) {
                sub_segments.insert(span.sub_segment);
            }
        }
        Self {
            sources,
            bounds,
            lowest,
            sampler: SummedSampler::new(sources),
            steepest: PowerLaw::steepest(&sources.model.laws),
            conditions,
            sub_segments,
            roots: FxHashMap::default(),
        }
    }

    /// How far beyond a place the contour lies, were that place in the zone.
    fn sample(&mut self, at: Point, zone: &TileZone, threshold: Energy) -> Sample {
        let Some(sum) = self.sampler.sum_at(at, zone.condition) else {
            return SILENT;
        };
        let estimator = MarginEstimator {
            model: &self.sources.model,
            threshold,
            conditions: zone
                .condition
                .as_ref()
                .map_or(&self.conditions, std::slice::from_ref),
            steepest: self.steepest,
        };
        let margin = estimator.at(at, &sum.level);
        if margin.is_near_contour {
            self.sub_segments.insert(sum.level.loudest);
        }
        margin.sample
    }

    /// The land of one zone that reaches the threshold.
    fn trace(&mut self, zone: &TileZone, threshold: Energy) -> Area {
        let tile = self.bounds;
        let wanted = zone.bounds(&tile);
        if upper_bound(self.sources, &wanted, 0.0, threshold.0) < threshold.0 {
            return Area::default();
        }
        if let Some(strip) = Strip::find(self.sources, tile, threshold)
            && let Some(area) = strip.draw(|at| self.sample(at, zone, threshold))
        {
            return zone.clip(area);
        }
        let area = region(&tile, SMALLEST_CELL_FT, |at| {
            let sample = self.sample(at, zone, threshold);
            // Far from the zone, nothing needs to be drawn well.
            let outside = wanted.gap_squared(&Bounds::at(at)).sqrt() as f32;
            Sample {
                certain: sample.certain.max(outside),
                spacing: sample.spacing.max(outside / 2.0),
                tolerance: sample.tolerance.max(outside),
                ..sample
            }
        });
        zone.clip(area)
    }

    /// A receiver at which sub-segments are compared. Buildings take the same off each of them, and
    /// so do not matter, unless a barrier takes more off some.
    fn receiver(&self, at: Point) -> SummedReceiver<'a> {
        let SourceIndex { model, tree, .. } = self.sources;
        let mut shielding_factor = 1.0;
        if !model.barrier_index.is_empty()
            && let Some(nearest) = self.sources.nearest(at)
        {
            let zone = model.shielding_zones().at(at);
            let condition = zone.unwrap_or(tree.span_of(nearest.element).condition);
            shielding_factor = model.shielding_factor(condition, nearest.distance);
        }
        SummedReceiver {
            at,
            shielding_factor,
            barrier_heights: &model.barrier_index.heights,
        }
    }

    /// No one sub-segment of a group brings more energy than this.
    fn ceiling(&self, group: &SubSegmentGroup, receiver: SummedReceiver<'_>) -> f64 {
        let gap_squared = group.bounds.gap_squared(&Bounds::at(receiver.at));
        let squared = gap_squared / ground::scale(receiver.at).powi(2);
        let by_law = group.powers.iter().zip(&self.sources.model.laws.kernels);
        let unshielded: f64 = by_law
            .map(|(power, kernel)| power * kernel.energy.at(squared))
            .sum();
        unshielded * receiver.shielding_factor
    }

    fn level_of(
        &self,
        member: &SubSegmentSources,
        receiver: SummedReceiver<'_>,
    ) -> Option<SubSegmentLevel> {
        let root = std::slice::from_ref(self.roots.get(&member.sub_segment)?);
        let mut levels = SubSegmentLevels::new();
        screened::add_nodes(&member.sources, &self.bounds, root, receiver, &mut levels);
        levels.pop()
    }
}

impl TileContours for SummedTile<'_> {
    fn outlines(&mut self, zones: &[TileZone], levels: &TiSlice<LevelId, Decibels>) -> Outlines {
        let in_each_zone = |level: &Decibels| {
            zones
                .iter()
                .map(|zone| self.trace(zone, Energy::of(*level)))
                .collect()
        };
        let parts = levels.iter().map(in_each_zone).collect();
        Outlines {
            parts,
            sub_segments: self.sub_segments.iter().copied().collect(),
        }
    }

    fn compare(&mut self, at: Point, sub_segments: &[SubSegmentId]) -> Comparison {
        let zone = self.sources.model.shielding_zones().at(at);
        let sum = self.sampler.sum_at(at, zone);
        let all = sum.as_ref().map_or(&[][..], |sum| &sum.by_sub_segment);
        let level_of = |sub_segment: Option<SubSegmentId>| {
            let found = all.iter().find(|level| level.sub_segment == sub_segment);
            found
                .copied()
                .unwrap_or(SubSegmentLevel::silent(sub_segment))
        };
        Comparison {
            levels: sub_segments.iter().map(|id| level_of(Some(*id))).collect(),
            unshielded: sum.as_ref().map_or(Energy(0.0), |sum| sum.level.unshielded),
        }
    }

    fn group(&mut self, sub_segments: &[SubSegmentId]) -> Option<SubSegmentGroup> {
        let faintest = Energy(FAINTEST_TRACK * self.lowest.0);
        let members = separate(self.sources, &self.bounds, sub_segments, faintest);
        for SubSegmentSources {
            sub_segment,
            sources,
        } in &members
        {
            if let Some(root) = sources.tree.root() {
                self.roots
                    .insert(*sub_segment, NodeView::new(sources, &self.bounds, root));
            }
        }
        SubSegmentGroup::new(members)
    }

    fn loudest_in_each(&self, at: Point, halves: &[SubSegmentGroup; 2]) -> [SubSegmentLevel; 2] {
        let receiver = self.receiver(at);
        halves.each_ref().map(|half| {
            let mut loudest = SubSegmentLevel::silent(None);
            half.search(0.0, &|group| self.ceiling(group, receiver), &mut |member| {
                if let Some(level) = self.level_of(member, receiver)
                    && level.energy > loudest.energy
                {
                    loudest = level;
                }
                loudest.energy
            });
            loudest
        })
    }
}

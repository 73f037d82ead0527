//! What contouring needs of a buffered field in one tile.

use typed_index_collections::TiSlice;

use super::loudest::BufferedReceiver;
use super::outline;
use crate::acoustics::units::{Decibels, Energy};
use crate::geometry::Point;
use crate::geometry::area::Area;
use crate::geometry::bounds::Bounds;
use crate::propagation::interface::{
    Comparison, Outlines, SubSegmentLevel, SubSegmentLevels, TileContours, TileZone,
};
use crate::propagation::sources::elements::ElementId;
use crate::propagation::sources::index::SourceIndex;
use crate::propagation::sources::sub_segment_tree::{SubSegmentGroup, SubSegmentSources, separate};
use crate::propagation::sources::tree::NodeId;
use crate::study::ids::{LevelId, SubSegmentId};

pub(super) struct BufferedTile<'a> {
    sources: &'a SourceIndex,
    bounds: Bounds,
    /// The level of the lowest contour.
    lowest: Energy,
    /// Each sub-segment by itself. Empty until they are first compared.
    separated: Vec<SubSegmentSources>,
}

impl<'a> BufferedTile<'a> {
    pub(super) fn new(sources: &'a SourceIndex, bounds: Bounds, lowest: Energy) -> Self {
        Self {
            sources,
            bounds,
            lowest,
            separated: Vec::new(),
        }
    }

    /// The land of one zone that some elements bring to the threshold.
    fn buffer(&self, elements: &[ElementId], zone: &TileZone, threshold: Energy) -> Area {
        let zone_bounds = zone.bounds(&self.bounds);
        let carries = self.sources.carries_to(&zone_bounds, threshold);
        let mut near = elements.to_vec();
        near.retain(|element| carries(&self.sources.tree.node(NodeId::leaf(*element))));

        let rings = outline::rings(self.sources, &near, zone.condition, threshold);
        match &zone.land {
            _ if rings.is_empty() => Area::default(),
            Some(land) => Area(vec![rings]).intersection(land),
            None => Area::fill(&rings, Some(&self.bounds)),
        }
    }
}

impl TileContours for BufferedTile<'_> {
    fn outlines(&mut self, zones: &[TileZone], levels: &TiSlice<LevelId, Decibels>) -> Outlines {
        let tree = &self.sources.tree;
        let mut elements = tree.select(self.sources.carries_to(&self.bounds, self.lowest));
        elements.sort_by_key(|element| tree.elements[*element].track_order());

        let mut sub_segments: Vec<SubSegmentId> = elements
            .iter()
            .map(|element| tree.span_of(*element).sub_segment)
            .collect();
        sub_segments.sort_unstable();
        sub_segments.dedup();

        let elements = outline::thinned(tree, &elements);
        let in_each_zone = |level: &Decibels| {
            zones
                .iter()
                .map(|zone| self.buffer(&elements, zone, Energy::of(*level)))
                .collect()
        };
        Outlines {
            parts: levels.iter().map(in_each_zone).collect(),
            sub_segments,
        }
    }

    fn compare(&mut self, at: Point, sub_segments: &[SubSegmentId]) -> Comparison {
        if self.separated.is_empty() {
            self.separated = separate(self.sources, &self.bounds, sub_segments, self.lowest);
        }
        let receiver = BufferedReceiver::new(&self.sources.model, at);
        let level_of = |member: &SubSegmentSources| {
            let silent = SubSegmentLevel::silent(Some(member.sub_segment));
            level_above(&receiver, member, 0.0).unwrap_or(silent)
        };
        let compared = &self.separated[self.separated.len() - sub_segments.len()..];
        let levels: SubSegmentLevels = compared.iter().map(level_of).collect();
        let unshielded = levels
            .iter()
            .map(|level| level.unshielded)
            .fold(0.0, f64::max);
        Comparison {
            levels,
            unshielded: Energy(unshielded),
        }
    }

    fn group(&mut self, sub_segments: &[SubSegmentId]) -> Option<SubSegmentGroup> {
        SubSegmentGroup::new(separate(
            self.sources,
            &self.bounds,
            sub_segments,
            self.lowest,
        ))
    }

    fn loudest_in_each(&self, at: Point, halves: &[SubSegmentGroup; 2]) -> [SubSegmentLevel; 2] {
        let receiver = BufferedReceiver::new(&self.sources.model, at);
        let node_ceiling = receiver.ceiling(self.sources);
        let ceiling = |group: &SubSegmentGroup| {
            let gap_squared = group.bounds.gap_squared(&Bounds::at(at));
            f64::from(node_ceiling(gap_squared as f32, group.peak))
        };
        halves.each_ref().map(|half| {
            let mut loudest = SubSegmentLevel::silent(None);
            half.search(0.0, &ceiling, &mut |member| {
                loudest = level_above(&receiver, member, loudest.energy).unwrap_or(loudest);
                loudest.energy
            });
            loudest
        })
    }
}

/// What a sub-segment brings to a receiver, if that is more energy than `floor`.
fn level_above(
    receiver: &BufferedReceiver,
    member: &SubSegmentSources,
    floor: f64,
) -> Option<SubSegmentLevel> {
    let loudest = receiver.loudest_above(&member.sources, floor)?;
    Some(SubSegmentLevel {
        sub_segment: Some(member.sub_segment),
        energy: loudest.energy,
        unshielded: loudest.unshielded,
        distance_squared: loudest.point.distance.0.powi(2),
    })
}

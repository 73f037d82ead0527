//! The plain sum: each element's strength times its kernel, integrated along it.

use smallvec::SmallVec;

use super::quadrature::{ElementView, GaussPoint};
use crate::geometry::bounds::Bounds;
use crate::geometry::{Edge, Point, dot, ground, mix};
use crate::propagation::interface::{SubSegmentLevel, SubSegmentLevels};
use crate::propagation::sources::barriers::{BarrierHeights, BarrierIndex, LossCache, PanelId};
use crate::propagation::sources::elements::{Element, ElementId};
use crate::propagation::sources::index::SourceIndex;
use crate::study::ids::SubSegmentId;

/// The running total of one sub-segment, which is added to the list if it is new.
pub(super) fn total_of(
    levels: &mut SubSegmentLevels,
    sub_segment: Option<SubSegmentId>,
) -> &mut SubSegmentLevel {
    let known = levels
        .iter()
        .position(|level| level.sub_segment == sub_segment);
    let position = known.unwrap_or_else(|| {
        levels.push(SubSegmentLevel::silent(sub_segment));
        levels.len() - 1
    });
    &mut levels[position]
}

#[derive(Clone, Copy)]
pub(super) struct SummedReceiver<'a> {
    pub at: Point,
    /// The share of the energy that buildings let through. Behind a barrier too, the larger of the
    /// two losses counts.
    pub shielding_factor: f64,
    pub barrier_heights: &'a BarrierHeights,
}

impl SummedReceiver<'_> {
    /// The sum with no short cut.
    pub(super) fn sum_every_element(&self, sources: &SourceIndex) -> SubSegmentLevel {
        let barriers = &sources.model.barrier_index;
        let here = Bounds::at(self.at);
        let mut total = SubSegmentLevel::silent(None);
        for (id, element) in sources.tree.elements.iter_enumerated() {
            let panels: Vec<PanelId> = barriers.between(&here, &element.edge.bounds()).collect();
            self.add_element(sources, id, &panels, &mut LossCache::default(), &mut total);
        }
        total
    }

    /// Adds the sound of one element to `total`. Only `panels` may stand in its way.
    #[inline]
    pub(super) fn add_element(
        &self,
        sources: &SourceIndex,
        id: ElementId,
        panels: &[PanelId],
        cache: &mut LossCache,
        total: &mut SubSegmentLevel,
    ) {
        if panels.is_empty() && !sources.tree.elements[id].is_point() {
            self.add_unscreened_line(sources, id, total);
        } else {
            self.add_path_by_path(sources, id, panels, cache, total);
        }
    }

    #[inline]
    fn view_of(&self, element: &Element) -> ElementView {
        let foot = element.edge.foot(self.at);
        let across = self.at - element.edge.at(foot);
        ElementView {
            length: element.length.into(),
            foot,
            offset_squared: dot(across, across) * ground::scale(self.at).powi(-2),
        }
    }

    #[inline]
    fn add_unscreened_line(
        &self,
        sources: &SourceIndex,
        id: ElementId,
        total: &mut SubSegmentLevel,
    ) {
        let element = &sources.tree.elements[id];
        let view = self.view_of(element);
        let mut mean = 0.0;
        for strength in &sources.tree.span_of(id).strengths {
            let kernel = &sources.model.laws.kernels[strength.law].energy;
            let [first, last] = element.shares.map(|share| strength.at(share.into()));
            view.graded_points([0.0, 1.0], &mut |GaussPoint { share, weight }| {
                mean += weight * mix(first, last, share) * kernel.at(view.distance_squared(share));
            });
        }
        let unshielded = mean * view.length;
        let nearest_squared = view.distance_squared(view.foot.clamp(0.0, 1.0));
        total.unshielded += unshielded;
        total.energy += unshielded * self.shielding_factor;
        total.distance_squared = total.distance_squared.min(nearest_squared);
    }

    /// Each point of the element has its own path to the receiver, and its own loss by barriers.
    fn add_path_by_path(
        &self,
        sources: &SourceIndex,
        id: ElementId,
        panels: &[PanelId],
        cache: &mut LossCache,
        total: &mut SubSegmentLevel,
    ) {
        let element = &sources.tree.elements[id];
        let laws = &sources.model.laws;
        let barriers = &sources.model.barrier_index;
        let to_ground_squared = ground::scale(self.at).powi(-2);
        let mut add_path = |GaussPoint { share, weight }| {
            let path = Edge {
                a: element.edge.at(share),
                b: self.at,
            };
            let squared = dot(path.b - path.a, path.b - path.a) * to_ground_squared;
            let feet = weight * f64::from(element.length);
            for strength in &sources.tree.span_of(id).strengths {
                let power = feet * strength.at(element.share_of_span(share));
                let unshielded = power * laws.kernels[strength.law].energy.at(squared);
                let height = laws.source_heights[strength.law];
                let past_barriers =
                    barriers.transmission(panels, self.barrier_heights, &path, height, cache);
                total.unshielded += unshielded;
                total.energy += unshielded * past_barriers.min(self.shielding_factor);
            }
            total.distance_squared = total.distance_squared.min(squared);
        };

        if element.is_point() {
            return add_path(GaussPoint {
                share: 0.0,
                weight: 1.0,
            });
        }
        // A barrier's loss changes along the element faster than the kernel does. So the steps are
        // those for a receiver at half the offset.
        let mut view = self.view_of(element);
        view.offset_squared /= 4.0;
        for piece in self
            .shadow_edges(&element.edge, barriers, panels)
            .windows(2)
        {
            view.graded_points([piece[0], piece[1]], &mut add_path);
        }
    }

    /// The shares of a source at which it passes behind the end of a panel, as the receiver sees
    /// it. They rise, and include 0 and 1.
    fn shadow_edges(
        &self,
        source: &Edge,
        barriers: &BarrierIndex,
        panels: &[PanelId],
    ) -> SmallVec<[f64; 8]> {
        let mut shares = SmallVec::from_slice(&[0.0, 1.0]);
        for panel in panels.iter().map(|panel| barriers.panels[*panel].edge) {
            for end in [panel.a, panel.b] {
                if let Some(meeting) = source.meeting(&Edge { a: self.at, b: end })
                    && meeting.other_share >= 1.0
                    && meeting.share > 0.0
                    && meeting.share < 1.0
                {
                    shares.push(meeting.share);
                }
            }
        }
        shares.sort_unstable_by(f64::total_cmp);
        shares
    }
}

/// No place in a rectangle gets more energy than this from the elements that lie at least `beyond`
/// feet from it. The sum stops once it is `enough`.
pub(super) fn upper_bound(sources: &SourceIndex, bounds: &Bounds, beyond: f64, enough: f64) -> f64 {
    let kernels = &sources.model.laws.kernels;
    let to_ground_squared = ground::scale_at_most(bounds).powi(-2);
    let mut most = 0.0;
    sources.tree.walk(|id, node| {
        let gap_squared = node.bounds.gap_squared(bounds);
        let size = node.bounds.size();
        let is_taken_whole =
            id.is_leaf() || gap_squared > (4.0 * dot(size, size)).max(beyond * beyond);
        if is_taken_whole && gap_squared >= beyond * beyond {
            sources.tree.for_each_equivalent_source(id, |source| {
                most += source.power
                    * kernels[source.law]
                        .energy
                        .at(gap_squared * to_ground_squared);
            });
        }
        !is_taken_whole && most < enough
    });
    most
}

//! All the sound that reaches one square cell of land, in the four forms in which it is summed:
//! near elements, points, planes, and nodes that a barrier may screen.

use super::integral::{SummedReceiver, total_of};
use super::quadrature::{GaussPoint, gauss, is_short};
use super::screened::{self, NodeView};
use crate::geometry::bounds::Bounds;
use crate::geometry::{Edge, Point, dot, ground, length, point};
use crate::propagation::interface::SubSegmentLevels;
use crate::propagation::sources::barriers::LossCache;
use crate::propagation::sources::elements::ElementId;
use crate::propagation::sources::index::{Candidate, SourceIndex, SourcePoint};
use crate::propagation::sources::laws::LawId;
use crate::propagation::sources::tree::{EquivalentSource, NodeId};
use crate::study::ids::SubSegmentId;

/// Keeps a plane that slopes away from giving a negative energy.
const LEAST_ENERGY: f64 = 1e-30;

/// The energy of far sources, taken as linear over the cell.
#[derive(Clone, Copy)]
struct TangentPlane {
    /// At the centre of the cell.
    energy: f64,
    /// For each foot on the ground.
    gradient: Point,
    /// From the centre to the nearest of those sources, in square feet.
    distance_squared: f64,
}

/// The points and the plane of one law and one sub-segment.
struct FarSources {
    law: LawId,
    /// `None` for all that is too faint to make a sub-segment the loudest.
    sub_segment: Option<SubSegmentId>,
    /// The x and the y of each, in feet on the ground from the centre of the cell, and its power.
    points: Vec<[f32; 3]>,
    plane: TangentPlane,
}

/// An element that may be the nearest to some place in a cell. It has a copy of the edge, to save
/// looking it up for each receiver.
#[derive(Clone, Copy)]
struct NearbyElement {
    id: ElementId,
    edge: Edge,
}

pub(super) struct Cell {
    pub bounds: Bounds,
    centre: Point,
    /// Feet on the ground for each foot in the plane.
    pub to_ground: f64,
    /// From the centre to the nearest source, in the plane.
    pub clearance: f64,
    far_sources: Vec<FarSources>,
    /// Elements in the open that are integrated for each receiver.
    near_elements: Vec<ElementId>,
    screened: Vec<NodeView>,
    may_be_nearest: Vec<NearbyElement>,
}

impl Cell {
    /// With the planes of the larger cell around it, and nothing else yet.
    pub(super) fn new(sources: &SourceIndex, outer: Option<&Self>, bounds: Bounds) -> Self {
        let centre = bounds.centre();
        let mut cell = Self {
            bounds,
            centre,
            to_ground: 1.0 / ground::scale(centre),
            clearance: f64::INFINITY,
            far_sources: outer
                .map(|outer| outer.planes_about(centre))
                .unwrap_or_default(),
            near_elements: Vec::new(),
            screened: Vec::new(),
            may_be_nearest: Vec::new(),
        };
        let nearest = match outer {
            Some(outer) => outer.nearest(centre),
            None => sources.nearest(centre),
        };
        if let Some(nearest) = nearest {
            let edge = sources.tree.elements[nearest.element].edge;
            cell.clearance = length(centre - edge.at(edge.nearest(centre).share));
            cell.may_be_nearest = may_be_nearest(sources, outer, &bounds, &edge);
        }
        cell
    }

    /// The same planes, for a smaller cell with another centre.
    fn planes_about(&self, centre: Point) -> Vec<FarSources> {
        let moved = |far: &FarSources| {
            let rise = dot(far.plane.gradient, centre - self.centre) * self.to_ground;
            FarSources {
                law: far.law,
                sub_segment: far.sub_segment,
                points: Vec::new(),
                plane: TangentPlane {
                    energy: far.plane.energy + rise,
                    ..far.plane
                },
            }
        };
        self.far_sources.iter().map(moved).collect()
    }

    fn far_sources_of(&mut self, law: LawId, sub_segment: Option<SubSegmentId>) -> &mut FarSources {
        let is_same = |far: &FarSources| far.law == law && far.sub_segment == sub_segment;
        let position = self
            .far_sources
            .iter()
            .position(is_same)
            .unwrap_or_else(|| {
                let plane = TangentPlane {
                    energy: 0.0,
                    gradient: point(0.0, 0.0),
                    distance_squared: f64::INFINITY,
                };
                self.far_sources.push(FarSources {
                    law,
                    sub_segment,
                    points: Vec::new(),
                    plane,
                });
                self.far_sources.len() - 1
            });
        &mut self.far_sources[position]
    }

    /// Adds a source as its tangent plane at the centre of the cell.
    pub(super) fn add_plane(
        &mut self,
        sources: &SourceIndex,
        sub_segment: Option<SubSegmentId>,
        source: &EquivalentSource,
    ) {
        let kernel = &sources.model.laws.kernels[source.law].energy;
        let offset = (self.centre - source.centroid) * self.to_ground;
        let squared = dot(offset, offset).max(1.0);
        // Twice the derivative by the squared distance, from a central difference.
        let slope = (kernel.at(1.02 * squared) - kernel.at(0.98 * squared)) / (0.02 * squared);

        let plane = &mut self.far_sources_of(source.law, sub_segment).plane;
        plane.energy += source.power * kernel.at(squared);
        plane.gradient = plane.gradient + offset * (source.power * slope);
        plane.distance_squared = plane.distance_squared.min(squared);
    }

    pub(super) fn add_point(
        &mut self,
        law: LawId,
        sub_segment: Option<SubSegmentId>,
        at: Point,
        power: f64,
    ) {
        const USUAL_POINTS: usize = 32;

        let offset = (at - self.centre) * self.to_ground;
        let points = &mut self.far_sources_of(law, sub_segment).points;
        if points.is_empty() {
            points.reserve(USUAL_POINTS);
        }
        points.push([offset.x as f32, offset.y as f32, power as f32]);
    }

    pub(super) fn add_screened(&mut self, sources: &SourceIndex, id: NodeId) {
        self.screened.push(NodeView::new(sources, &self.bounds, id));
    }

    /// Adds an element whole. If one quadrature rule serves the whole cell, it becomes its points.
    pub(super) fn add_element(&mut self, sources: &SourceIndex, id: ElementId) {
        let element = &sources.tree.elements[id];
        let element_bounds = element.edge.bounds();
        if sources
            .model
            .barrier_index
            .any_between(&self.bounds, &element_bounds)
        {
            return self.add_screened(sources, NodeId::leaf(id));
        }
        let length = f64::from(element.length);
        let gap_squared = element_bounds.gap_squared(&self.bounds) * self.to_ground.powi(2);
        if !is_short(length, gap_squared) {
            return self.near_elements.push(id);
        }
        let span = sources.tree.span_of(id);
        gauss(
            [0.0, 1.0],
            length * length,
            gap_squared,
            &mut |GaussPoint { share, weight }| {
                for strength in &span.strengths {
                    let power = weight * length * strength.at(element.share_of_span(share));
                    self.add_point(
                        strength.law,
                        Some(span.sub_segment),
                        element.edge.at(share),
                        power,
                    );
                }
            },
        );
    }

    /// The nearest point that makes sound, to a place in the cell.
    pub(super) fn nearest(&self, at: Point) -> Option<SourcePoint> {
        let here = Bounds::at(at);
        let mut least_squared = f64::INFINITY;
        let mut best = None;
        for &NearbyElement { id, edge } in &self.may_be_nearest {
            if edge.bounds().gap_squared(&here) >= least_squared {
                continue;
            }
            let nearest = edge.nearest(at);
            if nearest.distance_squared < least_squared {
                least_squared = nearest.distance_squared;
                best = Some(Candidate {
                    element: id,
                    share: nearest.share,
                    distance_squared: least_squared,
                });
            }
        }
        best.map(|best| best.seen_from(at))
    }

    /// What each sub-segment brings to a receiver in the cell.
    pub(super) fn sum(
        &self,
        sources: &SourceIndex,
        receiver: SummedReceiver<'_>,
    ) -> SubSegmentLevels {
        let mut levels = SubSegmentLevels::new();
        let offset = (receiver.at - self.centre) * self.to_ground;
        for FarSources {
            law,
            sub_segment,
            points,
            plane,
        } in &self.far_sources
        {
            let kernel = &sources.model.laws.kernels[*law].energy;
            let of_points = kernel.sum(points, [offset.x as f32, offset.y as f32]);
            let of_plane = (plane.energy + dot(plane.gradient, offset)).max(LEAST_ENERGY);
            let unshielded = of_points.energy + of_plane;
            let nearest_squared = of_points.least_squared_distance.min(plane.distance_squared);

            let total = total_of(&mut levels, *sub_segment);
            total.energy += unshielded * receiver.shielding_factor;
            total.unshielded += unshielded;
            total.distance_squared = total.distance_squared.min(nearest_squared);
        }

        let mut cache = LossCache::default();
        for &element in &self.near_elements {
            let total = total_of(&mut levels, Some(sources.tree.span_of(element).sub_segment));
            receiver.add_element(sources, element, &[], &mut cache, total);
        }
        if !self.screened.is_empty() {
            screened::add_nodes(sources, &self.bounds, &self.screened, receiver, &mut levels);
        }
        levels
    }
}

/// The elements that may be the nearest somewhere in a cell: those no farther from it than `known`
/// is from its farthest corner.
fn may_be_nearest(
    sources: &SourceIndex,
    outer: Option<&Cell>,
    bounds: &Bounds,
    known: &Edge,
) -> Vec<NearbyElement> {
    let from_corners = bounds
        .corners()
        .map(|corner| known.nearest(corner).distance_squared);
    let farthest_squared = from_corners.into_iter().fold(0.0, f64::max);
    let is_near = |other: &Bounds| other.gap_squared(bounds) <= farthest_squared;
    match outer {
        Some(outer) => {
            let of_outer = outer.may_be_nearest.iter().copied();
            of_outer
                .filter(|element| is_near(&element.edge.bounds()))
                .collect()
        }
        None => {
            let ids = sources
                .tree
                .select(|node| is_near(&node.bounds))
                .into_iter();
            ids.map(|id| NearbyElement {
                id,
                edge: sources.tree.elements[id].edge,
            })
            .collect()
        }
    }
}

//! All that is heard in one square of land, as elements to integrate, points to add, planes, and branches.

use super::branch::{Branch, Receiver};
use super::quadrature::{self, gauss};
use super::summed::{Share, Shares, share_of};
use super::tree::{Cluster, Id};
use super::walls::Memo;
use super::{SoundField, SourcePoint};
use crate::acoustics::units::{Feet, NEAREST};
use crate::geometry::bounds::Bounds;
use crate::geometry::{Edge, Point, dot, ground, length, point};

/// The owner of all that is too faint to make a sub-segment the loudest.
pub(crate) const NOBODY: u32 = u32::MAX;

/// The sound of one law and one owner. Places are relative to the middle of the block, in feet on the ground.
struct Group {
    law: u32,
    owner: u32,
    points: Vec<[f32; 3]>,
    /// The energy of the rest in the middle, its gradient, and the squared distance to the nearest of it.
    plane: (f64, Point, f64),
}

pub(crate) struct Block {
    pub bounds: Bounds,
    centre: Point,
    /// Feet on the ground for each foot in the plane.
    pub to_ground: f64,
    /// From the middle to the nearest sound.
    pub clearance: f64,
    groups: Vec<Group>,
    /// Elements in the open that are integrated for each listener.
    near: Vec<u32>,
    /// The sound that barriers may hide.
    screened: Vec<Branch>,
    /// The elements that may be the nearest to some point of the block.
    candidates: Vec<(u32, Edge)>,
}

/// The elements that may be the nearest somewhere in a square, and how far the nearest is from its middle.
fn candidates(
    field: &SoundField,
    outer: Option<&Block>,
    bounds: &Bounds,
) -> (Vec<(u32, Edge)>, f64) {
    let centre = bounds.centre();
    let entry = |index: u32| (index, field.tree.elements[index as usize].edge);
    let nearest = match outer {
        Some(outer) => outer.nearest(centre),
        None => field.nearest(centre, None),
    };
    let Some((_, edge)) = nearest.map(|spot| entry(spot.element)) else {
        return (Vec::new(), f64::INFINITY);
    };
    let farthest = bounds
        .corners()
        .iter()
        .map(|corner| edge.nearest(*corner).1)
        .fold(0.0, f64::max);
    let found = match outer {
        Some(outer) => outer
            .candidates
            .iter()
            .filter(|(_, edge)| edge.bounds().gap_squared(bounds) <= farthest)
            .copied()
            .collect(),
        None => field
            .tree
            .select(|node| node.bounds.gap_squared(bounds) <= farthest)
            .into_iter()
            .map(entry)
            .collect(),
    };
    (found, length(centre - edge.at(edge.nearest(centre).0)))
}

impl Block {
    /// With the planes of the block around it, and nothing else yet.
    pub(crate) fn new(field: &SoundField, outer: Option<&Self>, bounds: Bounds) -> Self {
        let ((candidates, clearance), centre) =
            (candidates(field, outer, &bounds), bounds.centre());
        let inherited = outer.into_iter().flat_map(|outer| {
            outer.groups.iter().map(
                move |&Group {
                          law,
                          owner,
                          plane: (energy, gradient, nearest),
                          ..
                      }| Group {
                    law,
                    owner,
                    points: Vec::new(),
                    plane: (
                        energy + dot(gradient, centre - outer.centre) * outer.to_ground,
                        gradient,
                        nearest,
                    ),
                },
            )
        });
        Self {
            bounds,
            centre,
            to_ground: 1.0 / ground::scale(centre),
            clearance,
            groups: inherited.collect(),
            near: Vec::new(),
            screened: Vec::new(),
            candidates,
        }
    }

    fn group(&mut self, law: u32, owner: u32) -> &mut Group {
        let index = self
            .groups
            .iter()
            .position(|group| (group.law, group.owner) == (law, owner))
            .unwrap_or_else(|| {
                self.groups.push(Group {
                    law,
                    owner,
                    points: Vec::new(),
                    plane: (0.0, point(0.0, 0.0), f64::INFINITY),
                });
                self.groups.len() - 1
            });
        &mut self.groups[index]
    }

    pub(crate) fn add_plane(&mut self, field: &SoundField, owner: u32, cluster: &Cluster) {
        let (curve, from) = (
            &field.source_model.laws.kernels[cluster.law as usize].energy,
            (self.centre - cluster.centre) * self.to_ground,
        );
        let squared = dot(from, from).max(1.0);
        let slope = (curve.at(1.02 * squared) - curve.at(0.98 * squared)) / (0.02 * squared);
        let (energy, gradient, nearest) = &mut self.group(cluster.law, owner).plane;
        (*energy, *gradient, *nearest) = (
            *energy + cluster.mass * curve.at(squared),
            *gradient + from * (cluster.mass * slope),
            nearest.min(squared),
        );
    }

    pub(crate) fn add_point(&mut self, law: u32, owner: u32, at: Point, mass: f64) {
        let (offset, points) = (
            (at - self.centre) * self.to_ground,
            &mut self.group(law, owner).points,
        );
        points.reserve(if points.is_empty() { 32 } else { 0 });
        points.push([offset.x as f32, offset.y as f32, mass as f32]);
    }

    pub(crate) fn add_screened(&mut self, field: &SoundField, id: Id) {
        self.screened.push(Branch::new(field, &self.bounds, id));
    }

    pub(crate) fn add_element(&mut self, field: &SoundField, index: u32) {
        let (element, span) = field.tree.element(index);
        if field
            .source_model
            .walls
            .between(&self.bounds, &element.edge.bounds())
            .next()
            .is_some()
        {
            return self.add_screened(field, Id { height: 0, index });
        }
        let (size, gap) = (
            f64::from(element.size),
            element.edge.bounds().gap_squared(&self.bounds) * self.to_ground.powi(2),
        );
        if gap < (size / quadrature::LONGEST).max(NEAREST.0).powi(2) {
            return self.near.push(index);
        }
        gauss([0.0, 1.0], size * size, gap, &mut |share, part| {
            for weight in &span.weights {
                self.add_point(
                    weight.law,
                    span.owner,
                    element.edge.at(share),
                    part * size * weight.at(element.in_span(share)),
                );
            }
        });
    }

    pub(crate) fn nearest(&self, at: Point) -> Option<SourcePoint> {
        let (here, mut least, mut best) = (Bounds::at(at), f64::INFINITY, None);
        for (element, edge) in &self.candidates {
            if edge.bounds().gap_squared(&here) < least {
                let (share, squared) = edge.nearest(at);
                if squared < least {
                    (least, best) = (squared, Some((*element, share)));
                }
            }
        }
        best.map(|(element, share)| SourcePoint {
            element,
            share,
            feet: least.sqrt() / ground::scale(at),
        })
    }

    /// `buildings` is the share of the energy that they let through. Behind a barrier too, the larger loss counts.
    pub(crate) fn sum(
        &self,
        field: &SoundField,
        at: Point,
        buildings: f64,
        heights: &[Feet],
    ) -> Shares {
        let (mut shares, offset) = (Shares::new(), (at - self.centre) * self.to_ground);
        for Group {
            law,
            owner,
            points,
            plane: (energy, gradient, nearest),
        } in &self.groups
        {
            let (open, squared) = field.source_model.laws.kernels[*law as usize]
                .energy
                .sum(points, [offset.x as f32, offset.y as f32]);
            let (open, share) = (
                open + (energy + dot(*gradient, offset)).max(1e-30),
                share_of(&mut shares, *owner),
            );
            *share = Share {
                energy: share.energy + open * buildings,
                open: share.open + open,
                squared: share.squared.min(squared).min(*nearest),
                ..*share
            };
        }
        let mut memo = Memo::default();
        for index in &self.near {
            field.integrate(
                *index,
                at,
                (buildings, &[], heights),
                &mut memo,
                share_of(&mut shares, field.tree.element(*index).1.owner),
            );
        }
        if !self.screened.is_empty() {
            Receiver {
                field,
                square: &self.bounds,
                at,
                buildings,
                heights,
            }
            .add(&self.screened, &mut shares);
        }
        shares
    }
}

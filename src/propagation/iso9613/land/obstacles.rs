//! The walls of buildings, and barriers: upright faces that stand on the ground.

use geo::LineString;
use typed_index_collections::TiSlice;

use super::Landscape;
use super::grid::{Found, Grid};
use crate::geometry::bounds::Bounds;
use crate::geometry::{Edge, Point, cross, dot, edges, mix, unit};
use crate::study::ids::{BarrierId, BuildingId};
use crate::study::inputs::{Barrier, Buildings};

/// A barrier's top follows the ground in panels no longer than this.
const LONGEST_PANEL_FT: f64 = 16.0;
/// A barrier is cut into obstacles of this many panels, so that no path pays for a mile of it.
const PANELS_IN_AN_OBSTACLE: usize = 16;

/// What an obstacle is a part of.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::propagation::iso9613) enum Owner {
    Building(BuildingId),
    Barrier(BarrierId),
}

/// Where two panels meet, or one ends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::propagation::iso9613) struct Corner {
    pub at: Point,
    /// The elevation of the top, in feet.
    pub top: f64,
    /// The width of the flat face that the next panel is a part of.
    pub face_ft: f64,
}

/// A chain of panels. That of a building is a ring, with its first corner again at the end and the
/// inside on the left.
#[derive(Debug, PartialEq)]
pub(in crate::propagation::iso9613) struct Obstacle {
    pub corners: Box<[Corner]>,
    pub owner: Owner,
    /// Whether its first panel is also the last of the obstacle before, so that nothing slips
    /// between the two.
    pub overlaps_last: bool,
}

/// Where a line passes through a panel, in plan.
#[derive(Clone, Copy)]
pub(in crate::propagation::iso9613) struct Crossing {
    /// Of the way along the line.
    pub share: f64,
    /// The elevation of the top there, in feet.
    pub top: f64,
    /// The corner at which the panel starts.
    pub panel: usize,
    /// Whether the panel runs from the right of the line to its left.
    pub runs_left: bool,
}

impl Obstacle {
    pub(in crate::propagation::iso9613) fn is_ring(&self) -> bool {
        matches!(self.owner, Owner::Building(_))
    }

    /// A corner that lies on the line counts as right of it, so no line slips between two panels.
    #[inline]
    pub(in crate::propagation::iso9613) fn for_each_crossing(
        &self,
        line: &Edge,
        mut visit: impl FnMut(Crossing),
    ) {
        let direction = line.b - line.a;
        let leftness = |corner: &Corner| cross(direction, corner.at - line.a);

        let mut before = leftness(&self.corners[0]);
        for (panel, [start, end]) in self.corners.array_windows().enumerate() {
            let after = leftness(end);
            if (before > 0.0) != (after > 0.0) {
                let of_panel = before / (before - after);
                let share = line.foot(start.at + (end.at - start.at) * of_panel);
                if share > 0.0 && share < 1.0 {
                    visit(Crossing {
                        share,
                        top: mix(start.top, end.top, of_panel),
                        panel,
                        runs_left: after > 0.0,
                    });
                }
            }
            before = after;
        }
    }

    fn bounds(&self) -> Bounds {
        Bounds::of(self.corners.iter().map(|corner| corner.at))
    }
}

/// Obstacles that can be found by place.
#[derive(Default)]
pub(in crate::propagation::iso9613) struct Obstacles {
    list: Vec<Obstacle>,
    grid: Grid,
}

impl PartialEq for Obstacles {
    fn eq(&self, other: &Self) -> bool {
        self.list == other.list
    }
}

impl Obstacles {
    fn new(list: Vec<Obstacle>) -> Self {
        Self {
            grid: Grid::new(list.iter().map(Obstacle::bounds)),
            list,
        }
    }

    pub(super) fn of_buildings(buildings: &Buildings) -> Self {
        let mut list = Vec::new();
        for (id, building) in buildings.all().iter_enumerated() {
            let ring = |ring: &LineString| Obstacle {
                corners: corners(ring.coords().map(|at| (*at, building.roof_ft))).into(),
                owner: Owner::Building(id),
                overlaps_last: false,
            };
            list.extend(building.rings().map(ring));
        }
        Self::new(list)
    }

    /// A barrier of no height is not there.
    pub(in crate::propagation::iso9613) fn of_barriers(
        barriers: &TiSlice<BarrierId, Barrier>,
        landscape: &Landscape,
    ) -> Self {
        let mut list = Vec::new();
        let standing = barriers
            .iter_enumerated()
            .filter(|(_, barrier)| barrier.height.0 > 0.0);
        for (id, barrier) in standing {
            for part in 0..barrier.parts.len() {
                let corners = corners(barrier_top(barrier, part, landscape).into_iter());
                let panels = corners.len().saturating_sub(1);
                for first in (0..panels).step_by(PANELS_IN_AN_OBSTACLE) {
                    let last = panels.min(first + PANELS_IN_AN_OBSTACLE);
                    list.push(Obstacle {
                        corners: corners[first.saturating_sub(1)..=last].into(),
                        owner: Owner::Barrier(id),
                        overlaps_last: first > 0,
                    });
                }
            }
        }
        Self::new(list)
    }

    pub(in crate::propagation::iso9613) fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    /// Visits those that a line may cross.
    #[inline]
    pub(in crate::propagation::iso9613) fn for_each_along<'a>(
        &'a self,
        line: &Edge,
        mut visit: impl FnMut(&'a Obstacle),
    ) {
        let mut found = Found::new();
        self.grid.along(line, &mut found);
        for &item in &found {
            visit(&self.list[item as usize]);
        }
    }

    /// Those that may come within some distance of a point.
    pub(in crate::propagation::iso9613) fn near(
        &self,
        at: Point,
        distance_ft: f64,
    ) -> impl Iterator<Item = &Obstacle> {
        self.grid
            .near(at, distance_ft)
            .into_iter()
            .map(|item| &self.list[item as usize])
    }
}

/// Points along one part of a barrier, each with the elevation of its top.
fn barrier_top(barrier: &Barrier, part: usize, landscape: &Landscape) -> Vec<(Point, f64)> {
    let mut top = Vec::new();
    for (index, edge) in edges(&barrier.parts[part]).enumerate() {
        let elevation = |at: Point| match &barrier.tops {
            Some(tops) => mix(tops[part][index], tops[part][index + 1], edge.foot(at)),
            // The terrain is read around every barrier.
            None => landscape.elevation(at).unwrap_or(0.0) + barrier.height.0,
        };
        for panel in edge.cut_evenly(LONGEST_PANEL_FT) {
            if top.is_empty() {
                top.push((panel.a, elevation(panel.a)));
            }
            top.push((panel.b, elevation(panel.b)));
        }
    }
    top
}

/// From the points of a chain, each with the elevation of its top.
fn corners(top: impl Iterator<Item = (Point, f64)>) -> Vec<Corner> {
    /// Panels within 5° of one another are one face.
    const LEAST_COSINE: f64 = 0.996;
    /// A face is followed for this many panels each way. Its height decides long before that.
    const MOST_PANELS: usize = 32;

    let (points, tops): (Vec<Point>, Vec<f64>) = top.unzip();
    let panels: Vec<Edge> = edges(&points).collect();
    let face_ft = |index: usize| {
        let Some(own) = panels.get(index) else {
            return 0.0;
        };
        let heading = unit(own.b - own.a);
        let is_in_line = |panel: &&Edge| dot(heading, unit(panel.b - panel.a)) >= LEAST_COSINE;
        let behind = panels[..index]
            .iter()
            .rev()
            .take(MOST_PANELS)
            .take_while(is_in_line);
        let ahead = panels[index..]
            .iter()
            .take(MOST_PANELS)
            .take_while(is_in_line);
        behind.chain(ahead).map(Edge::length).sum()
    };
    let corner = |index: usize| Corner {
        at: points[index],
        top: tops[index],
        face_ft: face_ft(index),
    };
    (0..points.len()).map(corner).collect()
}

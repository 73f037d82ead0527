//! The ways round the sides of walls, by the rules of ISO/TR 17534-3.
//!
//! They lie in the plane through the source and the receiver that is level from side to side, so
//! only the part of a wall that rises above that plane is in their way. Each is a string pulled
//! taut round the walls that block it: while some leg of it is blocked, the outermost corner of
//! what blocks that leg is added. This gives the convex hull where there is one, and also finds the
//! way out of a courtyard.

use smallvec::{SmallVec, smallvec};

use super::over_top::Ray;
use super::scene::Sight;
use crate::acoustics::iso9613::screening::{Detour, SIDE_PATH_FACTOR};
use crate::geometry::{Edge, Point, cross, dot, left, length, point, unit};
use crate::propagation::iso9613::land::obstacles::{Corner, Crossing, Obstacle};

/// The string passes this far outside a corner, so that it is never in doubt on which side.
const CLEARANCE_FT: f64 = 0.000_1;
/// It passes a little askew, or it would end on a wall that goes on square to it, and slip through.
const CLEARANCE_SKEW: f64 = 0.137;
/// A way that is given the same corner this often is going round and round, as in a closed yard.
const MOST_VISITS: usize = 4;

/// The other buildings are taken to make the detour round the first and the last this many times as
/// long. It is the factor with which a real town's levels come out, on average, as without a short cut.
const WANDERING: f64 = 6.0;

/// The left way and the right, where they count.
pub(super) type Sides = [Option<Detour>; 2];
/// The source, the corners and the receiver.
type Way = SmallVec<[Point; 12]>;

/// Among many buildings a way can wander far, and it takes long to follow for the little that it
/// brings. So it is first pulled round the first and the last of them alone.
#[derive(Clone, Copy)]
pub(super) struct ShortCut<'a> {
    pub first_and_last: [&'a Obstacle; 2],
    /// A way round those two alone that is this much longer than the ray is followed no farther.
    pub faint_extra_m: f64,
}

/// `top_offset_ft` is how far the way over the top strays from the ray.
pub(super) fn find(
    sight: &Sight<'_>,
    line: &Edge,
    ray: &Ray,
    top_offset_ft: f64,
    short_cut: Option<ShortCut<'_>>,
) -> Sides {
    let to_ground = ray.plan_ft / line.length();
    let heading = unit(line.b - line.a);
    let gradient = heading * (ray.slope * to_ground);
    let detour = |way: &Way| {
        let leg = |[from, to]: &[Point; 2]| {
            let rise = dot(*to - *from, gradient);
            length(point(length(*to - *from) * to_ground, rise))
        };
        let legs: SmallVec<[f64; 11]> = way.array_windows().map(leg).collect();
        (legs.len() > 1).then(|| ray.detour(&legs))
    };

    [1.0, -1.0].map(|side| {
        let search = |walls| Search {
            walls,
            line,
            heading,
            source_elevation: ray.source.elevation(),
            gradient,
            side,
            widest_ft: SIDE_PATH_FACTOR * top_offset_ft / to_ground,
        };
        let mut way: Way = smallvec![line.a, line.b];
        if let Some(short_cut) = short_cut {
            way = search(Walls::Only(short_cut.first_and_last)).pull_taut(way)?;
            let mut least = detour(&way)?;
            if least.extra >= short_cut.faint_extra_m {
                least.extra *= WANDERING;
                return Some(least);
            }
        }
        detour(&search(Walls::All(sight)).pull_taut(way)?)
    })
}

/// What a way must keep clear of.
#[derive(Clone, Copy)]
enum Walls<'a> {
    All(&'a Sight<'a>),
    Only([&'a Obstacle; 2]),
}

/// The search for the way on one side.
struct Search<'a> {
    walls: Walls<'a>,
    /// From the source to the receiver.
    line: &'a Edge,
    heading: Point,
    source_elevation: f64,
    /// Of the plane.
    gradient: Point,
    /// 1 for the left, and -1 for the right.
    side: f64,
    /// A way that strays farther than this from the line does not count.
    widest_ft: f64,
}

impl Search<'_> {
    /// From a way that goes round some of the walls to one that goes round all. `None` if there is
    /// none that counts.
    fn pull_taut(&self, way: Way) -> Option<Way> {
        // The legs of `behind` are clear. `ahead` has the rest, from the receiver backwards.
        let mut ahead = way;
        ahead.reverse();
        let mut behind: Way = smallvec![ahead.pop()?];
        let mut added: SmallVec<[Point; 32]> = SmallVec::new();
        loop {
            let (Some(&a), Some(&b)) = (behind.last(), ahead.last()) else {
                return Some(behind);
            };
            let Some(corner) = self.outermost_corner(&Edge { a, b }) else {
                behind.extend(ahead.pop());
                continue;
            };
            if cross(self.heading, corner - self.line.a).abs() > self.widest_ft {
                return None;
            }
            let is_same = |other: &&Point| {
                dot(**other - corner, **other - corner) < (10.0 * CLEARANCE_FT).powi(2)
            };
            if added.iter().filter(is_same).count() >= MOST_VISITS {
                return None;
            }
            added.push(corner);

            while matches!(behind[..], [.., before, last] if self.is_slack(before, last, corner)) {
                behind.pop();
            }
            while matches!(ahead[..], [.., after, next] if self.is_slack(corner, next, after)) {
                ahead.pop();
            }
            ahead.push(corner);
        }
    }

    /// Whether the string would come away from the middle one of three points.
    fn is_slack(&self, before: Point, middle: Point, after: Point) -> bool {
        self.side * cross(middle - before, after - middle) >= 0.0
    }

    /// How far a top rises above the plane.
    #[inline]
    fn above_plane(&self, at: Point, top: f64) -> f64 {
        top - self.source_elevation - dot(at - self.line.a, self.gradient)
    }

    /// Of all the walls that block a leg. `None` if it is clear.
    fn outermost_corner(&self, leg: &Edge) -> Option<Point> {
        let forward = unit(leg.b - leg.a);
        let outward = left(forward) * self.side;
        let mut outermost = None;
        let mut greatest_offset = f64::NEG_INFINITY;
        let mut go_round = |obstacle: &Obstacle| {
            obstacle.for_each_crossing(leg, |crossing| {
                if self.above_plane(leg.at(crossing.share), crossing.top) <= 0.0 {
                    return;
                }
                self.follow_wall(obstacle, crossing, |at| {
                    let offset = dot(at - leg.a, outward);
                    if offset > greatest_offset {
                        greatest_offset = offset;
                        outermost = Some(at);
                    }
                    offset > 0.0
                });
            });
        };
        match self.walls {
            Walls::All(sight) => sight.for_each_along(leg, go_round),
            Walls::Only(walls) => walls.into_iter().for_each(&mut go_round),
        }
        outermost.map(|corner| corner + (outward + forward * CLEARANCE_SKEW) * CLEARANCE_FT)
    }

    /// Visits the corners of a wall from a crossing outward, for as long as `visit` says so, and
    /// until the wall ends or sinks below the plane.
    #[inline]
    fn follow_wall(
        &self,
        obstacle: &Obstacle,
        crossing: Crossing,
        mut visit: impl FnMut(Point) -> bool,
    ) {
        let corners = &obstacle.corners;
        let last = corners.len() - 1;
        let goes_forward = crossing.runs_left == (self.side > 0.0);
        let above_plane = |corner: &Corner| self.above_plane(corner.at, corner.top);

        let mut index = crossing.panel + usize::from(!goes_forward);
        for _ in 0..last {
            let end = if goes_forward { last } else { 0 };
            if index == end {
                if !obstacle.is_ring() {
                    return;
                }
                index = last - end;
            }
            let from = &corners[index];
            index = if goes_forward { index + 1 } else { index - 1 };
            let to = &corners[index];

            if above_plane(to) <= 0.0 {
                let share = above_plane(from) / (above_plane(from) - above_plane(to));
                visit(from.at + (to.at - from.at) * share);
                return;
            }
            if !visit(to.at) {
                return;
            }
        }
    }
}

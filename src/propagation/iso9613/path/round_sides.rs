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
use crate::acoustics::units::METRES_PER_FOOT;
use crate::geometry::{Edge, Point, cross, dot, edges, left, length, point, unit};
use crate::propagation::iso9613::land::obstacles::{Corner, Crossing, Obstacle};

/// The string passes this far outside a corner, so that it is never in doubt on which side.
const CLEARANCE_FT: f64 = 0.000_1;
/// A way that is not found in this many steps is taken not to exist, as from a closed yard.
const MOST_STEPS: usize = 64;

type Way = SmallVec<[Point; 12]>;

/// The left way and the right. `top_offset_ft` is how far the way over the top strays from the ray.
///
/// A way only grows as it is found. Once it is `faint_extra_m` longer than the ray, it matters too
/// little to be followed, and is taken to end up twice that much longer.
pub(super) fn find(
    sight: &Sight<'_>,
    line: &Edge,
    ray: &Ray,
    top_offset_ft: f64,
    faint_extra_m: f64,
) -> [Option<Detour>; 2] {
    let to_ground = ray.plan_ft / line.length();
    let heading = unit(line.b - line.a);
    [1.0, -1.0].map(|side| {
        let search = Search {
            sight,
            line,
            heading,
            source_elevation: ray.source.elevation(),
            gradient: heading * (ray.slope * to_ground),
            side,
            longest_ft: line.length() + faint_extra_m / METRES_PER_FOOT,
            widest_ft: SIDE_PATH_FACTOR * top_offset_ft / to_ground,
        };
        let (way, is_whole) = search.pull_taut()?;
        let leg = |[from, to]: &[Point; 2]| {
            let rise = dot(*to - *from, search.gradient);
            length(point(length(*to - *from) * to_ground, rise))
        };
        let legs: SmallVec<[f64; 11]> = way.array_windows().map(leg).collect();
        let mut detour = (legs.len() > 1).then(|| ray.detour(&legs))?;
        if !is_whole {
            detour.extra *= super::super::stats::knob(5);
        }
        Some(detour)
    })
}

/// The search for the way on one side.
struct Search<'a> {
    sight: &'a Sight<'a>,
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
    /// A way that is longer than this in plan is followed no farther.
    longest_ft: f64,
}

impl Search<'_> {
    /// The source, the corners and the receiver, and whether that is the whole way. `None` if there is no way that counts.
    fn pull_taut(&self) -> Option<(Way, bool)> {
        // The legs of `behind` are clear. `ahead` has the rest, from the receiver backwards.
        let mut behind: Way = smallvec![self.line.a];
        let mut ahead: Way = smallvec![self.line.b];
        for _ in 0..MOST_STEPS {
            let (Some(&a), Some(&b)) = (behind.last(), ahead.last()) else {
                return Some((behind, true));
            };
            let Some(corner) = self.outermost_corner(&Edge { a, b }) else {
                behind.extend(ahead.pop());
                continue;
            };
            if cross(self.heading, corner - self.line.a).abs() > self.widest_ft {
                return None;
            }

            while matches!(behind[..], [.., before, last] if self.is_slack(before, last, corner)) {
                behind.pop();
            }
            while matches!(ahead[..], [.., after, next] if self.is_slack(corner, next, after)) {
                ahead.pop();
            }
            ahead.push(corner);

            let way: Way = behind.iter().chain(ahead.iter().rev()).copied().collect();
            if edges(&way).map(|leg| leg.length()).sum::<f64>() > self.longest_ft {
                return Some((way, false));
            }
        }
        None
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
        super::super::stats::add(2, 1);
        let outward = left(unit(leg.b - leg.a)) * self.side;
        let mut outermost = None;
        let mut greatest_offset = f64::NEG_INFINITY;
        self.sight.for_each_along(leg, |obstacle| {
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
        });
        outermost.map(|corner| corner + outward * CLEARANCE_FT)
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

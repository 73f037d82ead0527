//! The outline of a line buffered by a distance that changes along it, which geo's `Buffer` cannot
//! do.
//!
//! An outline may cross itself. Filled by its winding number, it is the union of the discs along
//! the line.

use std::f64::consts::{PI, TAU};

use super::area::{Ring, Vertex, snap, unsnap};
use super::edge::Edge;
use super::ground;
use super::vector::{Point, cross, dot, left, length, point};

/// Where the radius changes faster than this along the line, one disc all but swallows the next.
const STEEPEST_TAPER: f64 = 0.98;
/// How far an arc may stray from its circle...
const ARC_TOLERANCE_FT: f64 = 0.3;
/// ...or this share of the radius, if that is more.
const ARC_TOLERANCE_SHARE: f64 = 0.002;
/// No chord spans more than this, however small its circle.
const WIDEST_CHORD_RADIANS: f64 = 0.5;
/// Room for the vertices of the two ends of an outline.
const END_CAP_VERTICES: usize = 48;
/// Two sides whose ends are this close together on the inside of a bend need only one vertex.
const NEGLIGIBLE_BEND_FT: f64 = 0.1;
/// The sides on the inside of a bend are cut off where they meet only if it is less than this.
const GENTLE_BEND_RADIANS: f64 = 1.0;
/// A ring doubles back where it turns within this of a half turn.
const SPIKE_RADIANS: f64 = 1e-3;

/// A point of the line, and the distance by which it is buffered there, in feet of the plane.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Disc {
    pub centre: Point,
    pub radius: f64,
}

impl Disc {
    /// The point of its circle in the direction of a unit vector.
    fn rim(&self, direction: Point) -> Point {
        self.centre + direction * self.radius
    }
}

/// Adds the outlines of a line of discs to `rings`.
pub(crate) fn outlines(discs: &[Disc], rings: &mut Vec<Ring>) {
    // Where one disc swallows the next there is no tangent, and the line is drawn in parts.
    let have_tangent = |a: &Disc, b: &Disc| {
        (a.radius - b.radius).abs() < STEEPEST_TAPER * length(b.centre - a.centre)
    };
    for run in discs.chunk_by(have_tangent) {
        if run.iter().any(|disc| disc.radius > 0.0) {
            rings.push(outline(run));
        }
    }
}

/// A ring with each edge moved to its right, which is outward, by some feet of ground. A ring of
/// one vertex gives a circle. No vertex may be the same as the next.
pub(super) fn offset(ring: &[Vertex], feet: f64) -> Ring {
    let disc_at = |step: usize| {
        let centre = unsnap(ring[step % ring.len()]);
        Disc {
            centre,
            radius: feet * ground::scale(centre),
        }
    };
    if ring.len() < 3 {
        let discs: Vec<Disc> = (0..ring.len()).map(disc_at).collect();
        return outline(&discs);
    }

    let mut moved = Ring::with_capacity(ring.len() + END_CAP_VERTICES);
    for step in 0..ring.len() {
        let [before, disc, after] = [step, step + 1, step + 2].map(disc_at);
        let arriving = tangent_normal(&before, &disc);
        let leaving = tangent_normal(&disc, &after);

        // A ring that doubles back has a spike there, and the offset goes round its tip.
        let turn = angle_between(arriving, leaving);
        let is_spike = turn < SPIKE_RADIANS - PI;
        let turn = if is_spike { turn + TAU } else { turn };
        add_corner(
            [&before, &disc, &after],
            [arriving, leaving],
            turn,
            &mut moved,
        );
    }
    moved
}

/// Goes out along the right side of the line, round its far end, and back along the other side.
fn outline(discs: &[Disc]) -> Ring {
    let mut ring = Ring::with_capacity(2 * discs.len() + END_CAP_VERTICES);
    if let [only] = discs {
        add_arc(only, point(1.0, 0.0), TAU, &mut ring);
        return ring;
    }

    let last = discs.len() - 1;
    let step_count = 2 * last;
    let disc_at = |step: usize| &discs[last - last.abs_diff(step % step_count)];

    let mut arriving = tangent_normal(disc_at(step_count - 1), disc_at(0));
    for step in 0..step_count {
        let disc = disc_at(step);
        let before = disc_at(step + step_count - 1);
        let after = disc_at(step + 1);
        let leaving = tangent_normal(disc, after);

        // A tangent's angle is its edge's angle, less a quarter turn, plus its taper. The line's
        // own bend tells on which branch the difference of two such angles lies.
        let is_end = step % last == 0;
        let bend = if is_end {
            PI
        } else {
            angle_between(disc.centre - before.centre, after.centre - disc.centre)
        };
        let turn = angle_between(arriving, leaving);
        let turn = turn + TAU * ((bend - turn) / TAU).round();

        add_corner([before, disc, after], [arriving, leaving], turn, &mut ring);
        arriving = leaving;
    }
    ring
}

/// Joins the two sides that touch a disc in the directions `arriving` and `leaving`. `turn` is the
/// angle between those in radians, anticlockwise.
#[inline]
fn add_corner(
    [before, disc, after]: [&Disc; 3],
    [arriving, leaving]: [Point; 2],
    turn: f64,
    ring: &mut Ring,
) {
    if turn >= 0.0 {
        add_arc(disc, arriving, turn, ring);
    } else {
        let side_in = Edge {
            a: before.rim(arriving),
            b: disc.rim(arriving),
        };
        let side_out = Edge {
            a: disc.rim(leaving),
            b: after.rim(leaving),
        };
        add_inner_corner(disc, &side_in, &side_out, -turn, ring);
    }
}

/// The direction from the centres to where the tangent on the right of the way from `a` to `b`
/// touches the discs.
fn tangent_normal(a: &Disc, b: &Disc) -> Point {
    let distance = length(b.centre - a.centre);
    let ahead = (b.centre - a.centre) / distance;
    let taper = (a.radius - b.radius) / distance;
    ahead * taper - left(ahead) * (1.0 - taper * taper).sqrt()
}

/// Anticlockwise, in radians from −π to π.
fn angle_between(from: Point, to: Point) -> f64 {
    cross(from, to).atan2(dot(from, to))
}

/// Joins two sides on the inside of a bend of `angle` radians.
fn add_inner_corner(disc: &Disc, side_in: &Edge, side_out: &Edge, angle: f64, ring: &mut Ring) {
    if angle * disc.radius < NEGLIGIBLE_BEND_FT {
        ring.push(snap(side_in.b));
    } else if let Some(meeting) = side_in.meeting(side_out)
        && angle < GENTLE_BEND_RADIANS
        && (0.5..=1.0).contains(&meeting.share)
        && (0.0..=0.5).contains(&meeting.other_share)
    {
        ring.push(snap(side_in.at(meeting.share)));
    } else {
        // The way through the centre keeps the winding number right.
        ring.extend([side_in.b, disc.centre, side_out.a].map(snap));
    }
}

/// An arc of `angle` radians, anticlockwise from a direction. Its corners stand a little outside
/// the circle and its chords a little inside, which keeps the area true.
fn add_arc(disc: &Disc, from: Point, angle: f64, ring: &mut Ring) {
    // With chords of θ radians, the corners stand θ² / 12 of the radius outside.
    let tolerance = (ARC_TOLERANCE_FT / disc.radius.max(1.0)).max(ARC_TOLERANCE_SHARE);
    let widest_chord = (12.0 * tolerance).sqrt().min(WIDEST_CHORD_RADIANS);
    let rotated = |direction: Point, sin: f64, cos: f64| direction * cos + left(direction) * sin;

    if angle < widest_chord / 2.0 {
        // One corner, where the two tangents meet.
        let (sin, cos) = (angle / 2.0).sin_cos();
        ring.push(snap(
            disc.centre + rotated(from, sin, cos) * (disc.radius / cos),
        ));
        return;
    }

    let chord_count = (angle / widest_chord).ceil().max(2.0);
    let chord_angle = angle / chord_count;
    let (sin, cos) = chord_angle.sin_cos();
    let corner_radius = disc.radius * (1.0 + chord_angle.powi(2) / 12.0);

    let last = chord_count as usize;
    let mut direction = from;
    for corner in 0..=last {
        let is_end = corner == 0 || corner == last;
        let radius = if is_end { disc.radius } else { corner_radius };
        ring.push(snap(disc.centre + direction * radius));
        direction = rotated(direction, sin, cos);
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::sample::Index;

    use super::*;
    use crate::geometry::area::Area;
    use crate::geometry::mix;

    /// A line that is nearly straight, or winding, or that doubles back on itself.
    fn line_of_discs() -> impl Strategy<Value = Vec<Disc>> {
        let wildness = prop::sample::select(vec![0.05, 0.5, 3.1]);
        let steps = prop::collection::vec((-1.0..1.0, 1.0..301.0, -0.5..0.5), 1..9);

        (wildness, 20.0..420.0, steps).prop_map(|(wildness, radius, steps)| {
            let mut disc = Disc {
                centre: point(0.0, 0.0),
                radius,
            };
            let mut heading = 0.0f64;
            let mut discs = Vec::new();
            for step in steps {
                let (turn, feet, growth): (f64, f64, f64) = step;
                heading += wildness * turn;
                disc.centre = disc.centre + point(heading.cos(), heading.sin()) * feet;
                disc.radius *= 1.0 + 0.2 * wildness * growth;
                discs.push(disc);
            }
            discs
        })
    }

    /// How far a point is inside the discs and those between them. Negative outside.
    fn depth_in(discs: &[Disc], at: Point) -> f64 {
        let between = discs.array_windows().flat_map(|[from, to]| {
            let edge = Edge {
                a: from.centre,
                b: to.centre,
            };
            let shares = (0..100).map(|step| f64::from(step) / 100.0);
            shares.map(move |share| Disc {
                centre: edge.at(share),
                radius: mix(from.radius, to.radius, share),
            })
        });
        between
            .chain(discs.iter().copied())
            .map(|disc| disc.radius - length(at - disc.centre))
            .fold(f64::MIN, f64::max)
    }

    proptest! {
        #![proptest_config(crate::base::testing::seeded(300))]

        #[test]
        fn the_filled_outline_is_the_union_of_the_discs(
            discs in line_of_discs(),
            probes in prop::collection::vec((any::<Index>(), -1.5..1.5, -1.5..1.5), 200),
        ) {
            let mut rings = Vec::new();
            outlines(&discs, &mut rings);
            let area = Area::fill(&rings, None);

            let radius = discs[discs.len() - 1].radius;
            for (disc, x, y) in probes {
                let at = disc.get(&discs).centre + point(x, y) * radius;
                let depth = depth_in(&discs, at);
                let is_on_outline = depth.abs() < 0.5 + 0.006 * radius;
                prop_assert!(is_on_outline || area.holds(at) == (depth > 0.0), "{depth} at {at:?}");
            }
        }
    }
}

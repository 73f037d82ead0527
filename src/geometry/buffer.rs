//! The outline of a line buffered by a distance that changes along it, which geo's `Buffer` cannot do.
//!
//! An outline may cross itself. Filled by its winding number, it is the union of the discs along the line.

use super::area::{Ring, snap};
use super::{Edge, Point, cross, dot, left, length, point};

/// A point of the line, and the distance by which it is buffered there.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Disc {
    pub centre: Point,
    pub radius: f64,
}

/// Adds the outlines of a line of discs to `rings`.
pub(crate) fn outlines(discs: &[Disc], rings: &mut Vec<Ring>) {
    // Where one disc swallows the next there is no tangent between them, and the line is drawn in parts.
    for run in
        discs.chunk_by(|a, b| (a.radius - b.radius).abs() < 0.98 * length(b.centre - a.centre))
    {
        if run.iter().any(|disc| disc.radius > 0.0) {
            rings.push(outline(run));
        }
    }
}

/// The direction from the centres to where the tangent on the right of the way from `a` to `b` touches.
fn tangent(a: &Disc, b: &Disc) -> Point {
    let span = length(b.centre - a.centre);
    let (ahead, narrowing) = ((b.centre - a.centre) / span, (a.radius - b.radius) / span);
    ahead * narrowing - left(ahead) * (1.0 - narrowing * narrowing).sqrt()
}

fn outline(discs: &[Disc]) -> Ring {
    let mut ring = Ring::with_capacity(2 * discs.len() + 48);
    if let [only] = discs {
        arc(only, point(1.0, 0.0), std::f64::consts::TAU, &mut ring);
        return ring;
    }
    // Out along the right side, round the far end, and back.
    let last = discs.len() - 1;
    let visit = |step: usize| &discs[last - last.abs_diff(step % (2 * last))];
    let mut arriving = tangent(visit(2 * last - 1), visit(0));
    for step in 0..2 * last {
        let (before, disc, after) = (visit(step + 2 * last - 1), visit(step), visit(step + 1));
        let leaving = tangent(disc, after);
        let turn = cross(arriving, leaving).atan2(dot(arriving, leaving));
        // A tangent's angle is its edge's angle, less a quarter turn, plus its narrowing. The line's own turn
        // tells on which branch the difference lies.
        let (into, out_of) = (disc.centre - before.centre, after.centre - disc.centre);
        let bend = if step % last == 0 {
            std::f64::consts::PI
        } else {
            cross(into, out_of).atan2(dot(into, out_of))
        };
        let turn = turn + std::f64::consts::TAU * ((bend - turn) / std::f64::consts::TAU).round();
        if turn >= 0.0 {
            arc(disc, arriving, turn, &mut ring);
        } else {
            let touch = |disc: &Disc, direction: Point| disc.centre + direction * disc.radius;
            let sides = [
                Edge {
                    a: touch(before, arriving),
                    b: touch(disc, arriving),
                },
                Edge {
                    a: touch(disc, leaving),
                    b: touch(after, leaving),
                },
            ];
            // On the inside of a gentle bend the sides meet close by. Else the way through the centre keeps the
            // winding number right.
            match sides[0].meeting(&sides[1]) {
                _ if -turn * disc.radius < 0.1 => ring.push(snap(sides[0].b)),
                Some((first, second))
                    if turn > -1.0
                        && (0.5..=1.0).contains(&first)
                        && (0.0..=0.5).contains(&second) =>
                {
                    ring.push(snap(sides[0].at(first)));
                }
                _ => ring.extend([sides[0].b, disc.centre, sides[1].a].map(snap)),
            }
        }
        arriving = leaving;
    }
    ring
}

/// An arc anticlockwise from a direction. Its corners stand a little outside the circle and its chords a little
/// inside, which keeps the area true. Neither strays more than about 0.3 ft or 0.2% of the radius.
fn arc(disc: &Disc, from: Point, turn: f64, ring: &mut Ring) {
    let widest = (12.0 * (0.3 / disc.radius.max(1.0)).max(0.002))
        .sqrt()
        .min(0.5);
    let turned = |direction: Point, (sin, cos): (f64, f64)| direction * cos + left(direction) * sin;
    if turn < widest / 2.0 {
        // One corner, where the two tangents meet.
        let half = (turn / 2.0).sin_cos();
        return ring.push(snap(
            disc.centre + turned(from, half) * (disc.radius / half.1),
        ));
    }
    let steps = (turn / widest).ceil().max(2.0);
    let (step, radius) = (
        (turn / steps).sin_cos(),
        disc.radius * (1.0 + (turn / steps).powi(2) / 12.0),
    );
    let mut direction = from;
    for i in 0..=steps as usize {
        ring.push(snap(
            disc.centre
                + direction
                    * if i == 0 || i == steps as usize {
                        disc.radius
                    } else {
                        radius
                    },
        ));
        direction = turned(direction, step);
    }
}

#[cfg(test)]
mod tests {
    use super::super::area::Area;
    use super::super::mix;
    use super::*;

    #[test]
    fn the_filled_outline_is_the_union_of_the_discs() {
        let mut random = fastrand::Rng::with_seed(4);
        for case in 0..300 {
            let (mut centre, mut angle, mut radius) =
                (point(0.0, 0.0), 0.0f64, 20.0 + 400.0 * random.f64());
            let wildness = [0.05, 0.5, 3.1][case % 3];
            let discs: Vec<Disc> = (0..random.usize(1..9))
                .map(|_| {
                    angle += wildness * (2.0 * random.f64() - 1.0);
                    centre =
                        centre + point(angle.cos(), angle.sin()) * (1.0 + 300.0 * random.f64());
                    radius *= 1.0 + 0.2 * wildness * (random.f64() - 0.5);
                    Disc { centre, radius }
                })
                .collect();
            let mut rings = Vec::new();
            outlines(&discs, &mut rings);
            let area = Area::fill(&rings, None);
            for _ in 0..200 {
                let at = discs[random.usize(..discs.len())].centre
                    + point(random.f64() - 0.5, random.f64() - 0.5) * 3.0 * radius;
                let between = discs.windows(2).flat_map(|pair| {
                    let edge = Edge {
                        a: pair[0].centre,
                        b: pair[1].centre,
                    };
                    (0..100).map(f64::from).map(move |i| Disc {
                        centre: edge.at(i / 100.0),
                        radius: mix(pair[0].radius, pair[1].radius, i / 100.0),
                    })
                });
                let depth = between
                    .chain(discs.iter().copied())
                    .map(|disc| disc.radius - length(at - disc.centre))
                    .fold(f64::MIN, f64::max);
                assert!(
                    depth.abs() < 0.5 + 0.006 * radius || area.holds(at) == (depth > 0.0),
                    "case {case}: {depth} at {at:?}"
                );
            }
        }
    }
}

//! The places along a line, or inside an area, at which a label could be centred.

use crate::figure::drawing::HORIZONTAL;
use crate::figure::map::viewport::Viewport;
use crate::geometry::area::Area;
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, cross, edges, length, point, unit};

/// A line is sampled this far apart to find where it is straight.
const SAMPLE_SPACING: f64 = 4.0;
/// A name is tried at one in this many of those samples.
const SAMPLES_PER_ANCHOR: usize = 3;
/// How far a line may stray from the middle of the name that lies on it.
const GREATEST_BEND: f64 = 1.5;
/// An area is sampled on a grid with this many columns and rows.
const GRID_SIZE: u32 = 12;

/// A point of a line on the page, where a label could be centred.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Anchor {
    pub at: Point,
    /// The unit vector along the line.
    pub direction: Point,
}

impl Anchor {
    pub(crate) fn level(at: Point) -> Self {
        Self {
            at,
            direction: HORIZONTAL,
        }
    }
}

/// Anchors on some lines, `spacing` apart.
pub(crate) fn anchors_along(lines: &[Vec<Point>], spacing: f64) -> Vec<Anchor> {
    let mut anchors = Vec::new();
    // From the start of the current edge.
    let mut next_distance = spacing / 2.0;

    for edge in lines.iter().flat_map(|line| edges(line)) {
        while next_distance < edge.length() {
            anchors.push(Anchor {
                at: edge.at(next_distance / edge.length()),
                direction: (edge.b - edge.a) / edge.length(),
            });
            next_distance += spacing;
        }
        next_distance -= edge.length();
    }
    anchors
}

/// Anchors wherever some lines run straight for the `width` of a name.
pub(crate) fn anchors_where_straight(lines: &[Vec<Point>], width: f64) -> Vec<Anchor> {
    let samples_under_name = (width / SAMPLE_SPACING).ceil() as usize + 2;

    let mut anchors = Vec::new();
    for line in lines.chunks(1) {
        let samples = anchors_along(line, SAMPLE_SPACING);
        let runs = samples.windows(samples_under_name);
        anchors.extend(runs.step_by(SAMPLES_PER_ANCHOR).filter_map(chord_anchor));
    }
    anchors
}

/// The middle of the chord of some samples. `None` if they stray from it.
fn chord_anchor(run: &[Anchor]) -> Option<Anchor> {
    let start = run.first()?.at;
    let end = run.last()?.at;
    let direction = unit(end - start);

    let is_on_chord = |sample: &Anchor| cross(direction, sample.at - start).abs() <= GREATEST_BEND;
    (start != end && run.iter().all(is_on_chord)).then_some(Anchor {
        at: (start + end) / 2.0,
        direction,
    })
}

/// Level anchors at which the middle half of a name of some `width` lies inside an area of the
/// plane. Those near the middle of what shows come first.
pub(crate) fn anchors_inside(area: &Area, viewport: &Viewport, width: f64) -> Vec<Anchor> {
    let frame = viewport.frame;
    let within_frame = |at: Point| {
        point(
            at.x.clamp(frame.min.x, frame.max.x),
            at.y.clamp(frame.min.y, frame.max.y),
        )
    };
    let rings = viewport.project_area(area);
    let bounds = Bounds::of(rings.into_iter().flatten().map(within_frame));
    if bounds.size().x < width / 2.0 {
        return Vec::new();
    }

    let share = |step: u32| (f64::from(step) + 0.5) / f64::from(GRID_SIZE);
    let grid = (0..GRID_SIZE * GRID_SIZE).map(|cell| {
        let size = bounds.size();
        bounds.min
            + point(
                size.x * share(cell % GRID_SIZE),
                size.y * share(cell / GRID_SIZE),
            )
    });
    let has_room = |at: &Point| {
        let is_inside = |offset: f64| area.holds(viewport.to_plane(*at + HORIZONTAL * offset));
        [0.0, -width / 4.0, width / 4.0].into_iter().all(is_inside)
    };
    let mut inside: Vec<Point> = grid.filter(has_room).collect();

    let sum = inside.iter().fold(point(0.0, 0.0), |sum, at| sum + *at);
    let middle = sum / inside.len() as f64;
    inside.sort_by_key(|at| length(*at - middle) as u64);
    inside.into_iter().map(Anchor::level).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_lies_on_one_leg_of_a_corner_and_only_if_it_fits() {
        let corner = [vec![point(0.0, 0.0), point(100.0, 0.0), point(100.0, 30.0)]];

        let anchors = anchors_where_straight(&corner, 50.0);
        assert!(!anchors.is_empty());
        for Anchor { at, direction } in anchors {
            assert!((25.0..=75.0).contains(&at.x) && at.y.abs() < 1.5, "{at:?}");
            assert!(direction.x > 0.99);
        }
        assert!(anchors_where_straight(&corner, 110.0).is_empty());
    }
}

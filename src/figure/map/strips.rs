//! A long, thin subject cut into strips that lie side by side, so that it fills its page.

use super::viewport::Viewport;
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, point};

const MOST_STRIPS: u32 = 3;
/// A map with fewer feet than this in a point is detailed enough as it is.
const LEAST_FEET_PER_POINT: f64 = 60.0;
/// The room for labels on each side of the subject.
const MARGIN: f64 = 24.0;

/// The strips of a map that holds some points of the plane, from its left or its top. Each goes on
/// where the last ends. It stays whole if the points would not fit in strips.
pub(crate) fn cut_into_strips(whole: Viewport, subject: &[Point]) -> Vec<Viewport> {
    if subject.is_empty() || whole.feet_per_point() < LEAST_FEET_PER_POINT {
        return vec![whole];
    }
    let on_page: Vec<Point> = subject.iter().map(|at| whole.to_page(*at)).collect();
    let cut = |count| {
        (0..count)
            .map(|position| strip(whole, &on_page, position, count))
            .collect()
    };
    let most = (2..=MOST_STRIPS).rev().find_map(cut);
    most.unwrap_or_else(|| vec![whole])
}

/// One of `count` strips, whose scale is `count` times as large. `None` if its part of the subject
/// is too wide for it. `subject` is on the page of the whole.
fn strip(whole: Viewport, subject: &[Point], position: u32, count: u32) -> Option<Viewport> {
    // With x and y exchanged on an upright page, the subject runs along x.
    let is_landscape = whole.frame.size().x > whole.frame.size().y;
    let turned = |at: Point| if is_landscape { at } else { point(at.y, at.x) };
    let corner = turned(whole.frame.min);
    let size = turned(whole.frame.size());
    let [position, count] = [position, count].map(f64::from);

    let start = corner.x + size.x * position / count;
    let end = start + size.x / count;
    let in_strip = subject
        .iter()
        .copied()
        .map(turned)
        .filter(|at| (start..=end).contains(&at.x));
    let part = Bounds::of(in_strip);
    let depth = size.y / count;
    if part.is_empty() || part.size().y * count > depth - 2.0 * MARGIN {
        return None;
    }

    let top_left = corner + point(0.0, depth * position);
    let frame = Bounds::of([top_left, top_left + point(size.x, depth)].map(turned));
    let centre = turned(point((start + end) / 2.0, part.centre().y));
    Some(whole.enlarged(centre, count, frame))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::figure::drawing::rectangle;

    proptest! {
        #![proptest_config(crate::base::testing::seeded(40))]

        #[test]
        fn every_point_of_a_long_line_is_in_just_one_strip(
            is_landscape: bool,
            bends in prop::collection::vec(-400.0..400.0, 300),
        ) {
            let mut at = point(0.0, 0.0);
            let line = Vec::from_iter(bends.iter().map(|bend| {
                at = at + point(1_000.0, *bend);
                at
            }));
            let (up, frame) = match is_landscape {
                true => (point(0.0, 1.0), rectangle(36.0, 36.0, 756.0, 460.0)),
                false => (point(1.0, 0.0), rectangle(36.0, 36.0, 576.0, 640.0)),
            };

            let strips = cut_into_strips(Viewport::fitted_to(&line, up, frame), &line);
            prop_assert_eq!(strips.len(), 3);
            for at in line {
                prop_assert_eq!(strips.iter().filter(|strip| strip.shows(at, 0.0)).count(), 1);
            }
        }
    }
}

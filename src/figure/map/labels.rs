//! Label placement: finds each label a position where it touches no other. One that has none is
//! left out.
//!
//! Placement is greedy, so the labels that matter most must be placed first.

use std::f64::consts::TAU;

use crate::figure::drawing::{Drawing, Fill, HORIZONTAL, Pen};
use crate::figure::font::{CAP_HEIGHT_EM, Font};
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, edges, left, length, point, unit};
use crate::report::palette::{Colour, INK, PAPER};

/// The room at each end of the text. There is half as much above and below.
const PADDING: f64 = 1.2;
/// Fades the map behind the text.
const MASK_FILL: Fill = Fill::translucent(PAPER, 85);
/// Labels keep this far from the edge of the map.
const FRAME_CLEARANCE: f64 = 2.0;
/// A feature this near a label counts as hidden by it.
const FEATURE_CLEARANCE: f64 = 2.0;

/// How far from its symbol a label is tried. Past the first, it gets a leader.
const OFFSETS: [f64; 6] = [6.0, 16.0, 28.0, 44.0, 64.0, 90.0];
/// The directions in which a label is tried, in sixteenths of a turn clockwise from the right:
/// above, below, the diagonals, the sides, and then those between.
const DIRECTIONS: [u8; 16] = [12, 4, 14, 2, 10, 6, 0, 8, 13, 3, 11, 5, 15, 1, 9, 7];
/// Hiding one feature is as bad as moving out by this many of the [`OFFSETS`].
const HIDDEN_FEATURE_COST: usize = 2;

const LEADER_PEN: Pen = Pen::solid(INK, 0.35);
/// How far from the centre of its symbol a leader starts.
const LEADER_START: f64 = 3.5;
/// How far from there it starts to need free room, which is clear of the symbol's own.
const LEADER_TESTED_FROM: f64 = 8.0;
const LEADER_HALF_WIDTH: f64 = 0.3;

/// A slanting strip is covered by upright boxes, each for at most this much of its length.
const STRIP_STEP: f64 = 5.0;
/// A baseline whose unit vector has less x than this is taken as upright.
const UPRIGHT_BELOW: f64 = 0.2;

/// Text that names something on a map.
pub(super) struct Label {
    pub text: String,
    pub font: Font,
    pub colour: Colour,
}

impl Label {
    pub(super) fn new(text: impl Into<String>, font: Font, colour: Colour) -> Self {
        Self {
            text: text.into(),
            font,
            colour,
        }
    }

    /// Half the width and half the height of its mask.
    fn half_size(&self) -> Point {
        point(
            self.font.width(&self.text) / 2.0 + PADDING,
            self.font.size / 2.0 + PADDING / 2.0,
        )
    }
}

/// A point of a line on the page, where a label could be centred.
#[derive(Clone, Copy, Debug)]
pub(super) struct Anchor {
    pub at: Point,
    /// The unit vector along the line.
    pub direction: Point,
}

/// Anchors on some lines, `spacing` apart.
pub(super) fn anchors_along(lines: &[Vec<Point>], spacing: f64) -> Vec<Anchor> {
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

/// A position that is tried for the label of a line.
struct LineCandidate {
    anchor: Anchor,
    /// Boxes that together cover the label.
    boxes: Vec<Bounds>,
}

impl LineCandidate {
    fn new(anchor: Anchor, half_size: Point) -> Self {
        // Text reads from left to right, or upward where it is nearly upright.
        let Anchor { at, direction } = anchor;
        let direction = if direction.x.abs() < UPRIGHT_BELOW {
            direction * -direction.y.signum()
        } else {
            direction * direction.x.signum()
        };

        let half_length = direction * half_size.x;
        Self {
            anchor: Anchor { at, direction },
            boxes: strip_boxes(at - half_length, at + half_length, half_size.y),
        }
    }
}

/// A position that is tried for the label of a symbol.
struct PointCandidate {
    /// How many of the [`OFFSETS`] are nearer than this one.
    nearer_offsets: usize,
    /// The unit vector from the symbol.
    direction: Point,
    /// Where the edge of the label faces the symbol.
    leader_end: Point,
    text_box: Bounds,
    /// Boxes that together cover the leader, if there is one.
    leader_boxes: Vec<Bounds>,
}

impl PointCandidate {
    fn new(symbol: Point, nearer_offsets: usize, direction: Point, half_size: Point) -> Self {
        let leader_end = symbol + direction * OFFSETS[nearer_offsets];

        // The label lies beyond the end of the leader, which meets a corner or a side of it.
        let shift = |component: f64| (component * 2.0).clamp(-1.0, 1.0);
        let to_centre = point(
            shift(direction.x) * half_size.x,
            shift(direction.y) * half_size.y,
        );
        let centre = leader_end + to_centre;

        let leader_boxes = if nearer_offsets > 0 {
            let start = symbol + direction * LEADER_TESTED_FROM;
            strip_boxes(start, leader_end, LEADER_HALF_WIDTH)
        } else {
            Vec::new()
        };

        Self {
            nearer_offsets,
            direction,
            leader_end,
            text_box: Bounds {
                min: centre - half_size,
                max: centre + half_size,
            },
            leader_boxes,
        }
    }
}

/// Every position around a symbol, in order of preference.
fn point_candidates(symbol: Point, half_size: Point) -> impl Iterator<Item = PointCandidate> {
    let directions = DIRECTIONS.map(|sixteenths| {
        let angle = f64::from(sixteenths) * TAU / 16.0;
        point(angle.cos(), angle.sin())
    });
    (0..OFFSETS.len()).flat_map(move |nearer_offsets| {
        directions
            .into_iter()
            .map(move |direction| PointCandidate::new(symbol, nearer_offsets, direction, half_size))
    })
}

/// Small upright boxes that together cover a strip around a line.
fn strip_boxes(from: Point, to: Point, half_width: f64) -> Vec<Bounds> {
    let steps = (length(to - from) / STRIP_STEP).ceil().max(1.0);
    let side = left(unit(to - from)) * half_width;
    let point_at = |step: usize| from + (to - from) * (step as f64 / steps);

    (0..steps as usize)
        .map(|step| {
            let start = point_at(step);
            let end = point_at(step + 1);
            Bounds::of([start - side, start + side, end - side, end + side])
        })
        .collect()
}

/// Places the labels of one map, and draws them on a layer of their own.
pub(super) struct LabelPlacer {
    /// Where labels may go.
    frame: Bounds,
    /// What no label may touch: symbols, and the labels so far.
    obstacles: Vec<Bounds>,
    /// What a label should rather not hide. A point that is here twice counts double.
    features: Vec<Point>,
    layer: Drawing,
}

impl LabelPlacer {
    pub(super) fn new(map_frame: Bounds) -> Self {
        Self {
            frame: map_frame.grown(-FRAME_CLEARANCE),
            obstacles: Vec::new(),
            features: Vec::new(),
            layer: Drawing::new(map_frame.max),
        }
    }

    /// Keeps labels off a symbol.
    pub(super) fn add_obstacle(&mut self, at: Point, radius: f64) {
        self.obstacles.push(Bounds::at(at).grown(radius));
    }

    /// Keeps labels off some points where there is a choice.
    pub(super) fn avoid(&mut self, points: impl IntoIterator<Item = Point>) {
        self.features.extend(points);
    }

    /// Centres a label on one of some anchors: the first of those where it hides the least.
    pub(super) fn place_along(&mut self, label: &Label, anchors: &[Anchor]) {
        let half_size = label.half_size();
        let best = anchors
            .iter()
            .filter(|anchor| self.frame.holds(anchor.at))
            .map(|anchor| LineCandidate::new(*anchor, half_size))
            .filter(|candidate| self.is_free(&candidate.boxes))
            .min_by_key(|candidate| self.count_hidden(&candidate.boxes));

        if let Some(LineCandidate { anchor, boxes }) = best {
            self.obstacles.extend(boxes);
            self.draw(label, anchor.at, anchor.direction);
        }
    }

    /// Puts a label beside a symbol, as near as there is room.
    pub(super) fn place_beside(&mut self, label: &Label, symbol: Point) {
        let cost = |candidate: &PointCandidate| {
            let hidden = self.count_hidden(&[candidate.text_box]);
            candidate.nearer_offsets + HIDDEN_FEATURE_COST * hidden
        };
        let best = point_candidates(symbol, label.half_size())
            .filter(|candidate| self.is_free(&[candidate.text_box]))
            .filter(|candidate| self.is_free(&candidate.leader_boxes))
            .min_by_key(cost);
        let Some(best) = best else {
            return;
        };

        if best.nearer_offsets > 0 {
            let start = symbol + best.direction * LEADER_START;
            self.layer.line(start, best.leader_end, LEADER_PEN);
        }
        self.obstacles.extend(best.leader_boxes);
        self.obstacles.push(best.text_box);
        self.draw(label, best.text_box.centre(), HORIZONTAL);
    }

    /// The labels that found room, to be laid over the map.
    pub(super) fn into_layer(self) -> Drawing {
        self.layer
    }

    fn is_free(&self, boxes: &[Bounds]) -> bool {
        let is_blocked = |part| self.obstacles.iter().any(|other| other.touches(part));
        boxes
            .iter()
            .all(|part| self.frame.encloses(part) && !is_blocked(part))
    }

    /// How many features lie under some boxes.
    fn count_hidden(&self, boxes: &[Bounds]) -> usize {
        let envelope = boxes.iter().copied().fold(Bounds::EMPTY, Bounds::with);
        let envelope = envelope.grown(FEATURE_CLEARANCE);
        let hides = |part: &Bounds, feature: Point| part.grown(FEATURE_CLEARANCE).holds(feature);

        self.features
            .iter()
            .filter(|feature| envelope.holds(**feature))
            .filter(|feature| boxes.iter().any(|part| hides(part, **feature)))
            .count()
    }

    /// Draws the mask, and the text on it.
    fn draw(&mut self, label: &Label, centre: Point, direction: Point) {
        let half_size = label.half_size();
        let down = left(direction);

        let level_mask = Bounds {
            min: -half_size,
            max: half_size,
        };
        let corners = level_mask
            .corners()
            .map(|corner| centre + direction * corner.x + down * corner.y);
        self.layer.polygon(corners.to_vec(), MASK_FILL, None);

        let half_cap_height = label.font.size * CAP_HEIGHT_EM / 2.0;
        let origin = centre - direction * (half_size.x - PADDING) + down * half_cap_height;
        self.layer
            .rotated_text(&label.text, origin, direction, label.font, label.colour);
    }
}

#[cfg(test)]
mod tests {
    use geo::Intersects;
    use proptest::prelude::*;

    use super::*;
    use crate::figure::drawing::{Element, rectangle};

    /// Anywhere on a map of 300 by 200 points, in any direction.
    fn anchor() -> impl Strategy<Value = Anchor> {
        (0.0..300.0, 0.0..200.0, 0.0..TAU).prop_map(|(x, y, angle): (f64, f64, f64)| Anchor {
            at: point(x, y),
            direction: point(angle.cos(), angle.sin()),
        })
    }

    fn masks(layer: &Drawing) -> Vec<geo::Polygon> {
        let mask = |element: &Element| match element {
            Element::Shape(shape) if shape.is_closed => {
                Some(geo::Polygon::new(shape.lines[0].clone().into(), vec![]))
            }
            _ => None,
        };
        layer.elements.iter().filter_map(mask).collect()
    }

    proptest! {
        #![proptest_config(crate::base::testing::seeded(4))]

        #[test]
        fn crowded_labels_never_touch_or_leave_the_map(
            anchors in prop::collection::vec(anchor(), 300),
        ) {
            let frame = rectangle(0.0, 0.0, 300.0, 200.0);
            let label = Label::new("Market Street", Font::regular(6.5), INK);
            let mut placer = LabelPlacer::new(frame);
            for pair in anchors.chunks(2) {
                placer.place_beside(&label, pair[0].at);
                placer.place_along(&label, &pair[1..]);
            }

            let masks = masks(&placer.into_layer());
            for (earlier, mask) in masks.iter().enumerate() {
                prop_assert!(mask.exterior().coords().all(|at| frame.holds(*at)));
                prop_assert!(masks[..earlier].iter().all(|other| !mask.intersects(other)));
            }
            prop_assert!((30..300).contains(&masks.len()), "{}", masks.len());
        }
    }
}

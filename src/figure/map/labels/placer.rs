//! Finds one label after another a position where it touches no other.

use std::f64::consts::TAU;

use super::{Anchor, Label};
use crate::figure::drawing::{Drawing, Fill, HORIZONTAL, Pen};
use crate::figure::font::CAP_HEIGHT_EM;
use crate::geometry::bounds::{Bounds, Index};
use crate::geometry::{Point, left, length, point, unit};
use crate::report::palette::{INK, PAPER};

/// The room at each end of the text. There is half as much above and below.
const PADDING: f64 = 1.2;
/// Fades the map behind the text.
const MASK_FILL: Fill = Fill::translucent(PAPER, 85);
/// The corners of a mask are cut off this far along each side.
const MASK_CHAMFER: f64 = 1.5;
/// Labels keep this far from the edge of the map.
const FRAME_CLEARANCE: f64 = 2.0;
/// A feature this near a label counts as hidden by it.
const FEATURE_CLEARANCE: f64 = 2.0;

/// How far from its symbol a label is tried. Past the first, it gets a leader.
const OFFSETS: [f64; 6] = [6.0, 16.0, 28.0, 44.0, 64.0, 90.0];
/// How many of those are near enough for a label that could be left out.
const NEARBY_OFFSETS: usize = 4;
/// Its leader may pass this many protected points.
const MOST_BY_NEARBY_LEADER: usize = 5;
/// The directions in which a label is tried, in sixteenths of a turn clockwise from the right:
/// above, below, the diagonals, the sides, and then those between.
const DIRECTIONS: [u8; 16] = [12, 4, 14, 2, 10, 6, 0, 8, 13, 3, 11, 5, 15, 1, 9, 7];
/// How bad it is to move out by one of the [`OFFSETS`], and to hide a protected point. To hide one
/// point of any other line costs 1.
const OFFSET_COST: usize = 2;
const PROTECTED_POINT_COST: usize = 100;

const LEADER_PEN: Pen = Pen::solid(INK, 0.35);
/// How far from the centre of its symbol a leader starts.
const LEADER_START: f64 = 3.5;
/// How far from there it starts to need free room, which is clear of the symbol's own.
const LEADER_TESTED_FROM: f64 = 8.0;
const LEADER_HALF_WIDTH: f64 = 0.3;
/// A leader should keep this much farther from a protected point than text must.
const LEADER_CLEARANCE: f64 = 2.0;

/// A slanting strip is covered by upright boxes, each for at most this much of its length.
const STRIP_STEP: f64 = 5.0;
/// A baseline whose unit vector has less x than this is taken as upright.
const UPRIGHT_BELOW: f64 = 0.2;

/// Half the width and half the height of a label's mask.
fn half_size(label: &Label) -> Point {
    point(
        label.width() / 2.0 + PADDING,
        label.font.size / 2.0 + PADDING / 2.0,
    )
}

/// Points of the page that labels keep off.
pub(super) struct Features(Index<Point>);

impl Features {
    pub(super) fn new(points: &[Point]) -> Self {
        Self(Index::new(points.iter().map(|at| (Bounds::at(*at), *at))))
    }

    /// How many lie under some boxes.
    pub(super) fn count_under(&self, boxes: &[Bounds]) -> usize {
        if boxes.is_empty() {
            return 0;
        }
        let hides = |part: &Bounds, feature: Point| part.grown(FEATURE_CLEARANCE).holds(feature);
        self.0
            .touching(&envelope(boxes).grown(FEATURE_CLEARANCE))
            .filter(|feature| boxes.iter().any(|part| hides(part, *feature)))
            .count()
    }
}

fn envelope(boxes: &[Bounds]) -> Bounds {
    boxes.iter().copied().fold(Bounds::EMPTY, Bounds::with)
}

/// How hard room is sought for the label of a symbol.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Effort {
    /// It is better left out than on a long leader.
    Nearby,
    AnyLeader,
    /// It may even lie over the track, or the marker of an exposed receptor.
    Anywhere,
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
#[derive(Clone)]
pub(super) struct LabelPlacer<'a> {
    /// Where labels may go.
    pub frame: Bounds,
    /// What no label may touch: large symbols, and the labels so far.
    obstacles: Vec<Bounds>,
    /// Points of the track, and the markers of exposed receptors.
    protected: &'a Features,
    /// Points of the lines that a label should rather not hide.
    lines: &'a Features,
    pub layer: Drawing,
}

impl<'a> LabelPlacer<'a> {
    pub(super) fn new(
        map_frame: Bounds,
        obstacles: Vec<Bounds>,
        protected: &'a Features,
        lines: &'a Features,
    ) -> Self {
        Self {
            frame: map_frame.grown(-FRAME_CLEARANCE),
            obstacles,
            protected,
            lines,
            layer: Drawing::new(map_frame.max),
        }
    }

    /// Takes the one of some rectangles that hides the least, and keeps labels off it.
    pub(super) fn reserve(&mut self, choices: impl Iterator<Item = Bounds>) -> Option<Bounds> {
        let best = choices.min_by_key(|choice| {
            let touched = self.obstacles.iter().filter(|other| other.touches(choice));
            (touched.count(), self.cost_of_hiding(&[*choice]))
        })?;
        self.obstacles.push(best);
        Some(best)
    }

    /// Centres a label on one of some anchors: the first of those where it hides the least.
    pub(super) fn place_along(&mut self, label: &Label, anchors: &[Anchor]) {
        let half_size = half_size(label);
        let best = anchors
            .iter()
            .filter(|anchor| self.frame.holds(anchor.at))
            .map(|anchor| LineCandidate::new(*anchor, half_size))
            .filter(|candidate| self.takes_text(&candidate.boxes, Effort::Nearby))
            .min_by_key(|candidate| self.cost_of_hiding(&candidate.boxes));
        let Some(LineCandidate { anchor, boxes }) = best else {
            return;
        };

        self.obstacles.extend(boxes);
        self.draw(label, anchor.at, anchor.direction);
    }

    /// Puts a label beside a symbol, as near as there is room. Returns whether there was any.
    pub(super) fn place_beside(&mut self, label: &Label, symbol: Point, effort: Effort) -> bool {
        let cost = |candidate: &PointCandidate| {
            OFFSET_COST * candidate.nearer_offsets
                + self.cost_of_hiding(&[candidate.text_box])
                + self.count_by_leader(candidate)
        };
        let is_nearby = |candidate: &PointCandidate| {
            candidate.nearer_offsets < NEARBY_OFFSETS
                && self.count_by_leader(candidate) <= MOST_BY_NEARBY_LEADER
        };
        let best = point_candidates(symbol, half_size(label))
            .filter(|candidate| effort != Effort::Nearby || is_nearby(candidate))
            .filter(|candidate| self.takes_text(&[candidate.text_box], effort))
            .filter(|candidate| self.is_free(&candidate.leader_boxes))
            .min_by_key(cost);
        let Some(best) = best else {
            return false;
        };

        if best.nearer_offsets > 0 {
            let start = symbol + best.direction * LEADER_START;
            self.layer.line(start, best.leader_end, LEADER_PEN);
        }
        self.obstacles.extend(best.leader_boxes);
        self.obstacles.push(best.text_box);
        self.draw(label, best.text_box.centre(), HORIZONTAL);
        true
    }

    /// The protected points beside a leader. It is lost if it runs along the track, and ambiguous if
    /// it passes a receptor.
    fn count_by_leader(&self, candidate: &PointCandidate) -> usize {
        let boxes = candidate.leader_boxes.iter();
        let widened: Vec<Bounds> = boxes.map(|part| part.grown(LEADER_CLEARANCE)).collect();
        self.protected.count_under(&widened)
    }

    fn takes_text(&self, boxes: &[Bounds], effort: Effort) -> bool {
        let may_hide = effort == Effort::Anywhere;
        self.frame.encloses(&envelope(boxes))
            && self.is_free(boxes)
            && (may_hide || self.protected.count_under(boxes) == 0)
    }

    fn is_free(&self, boxes: &[Bounds]) -> bool {
        let envelope = envelope(boxes);
        let blocks = |obstacle: &Bounds| {
            obstacle.touches(&envelope) && boxes.iter().any(|part| part.touches(obstacle))
        };
        !self.obstacles.iter().any(blocks)
    }

    fn cost_of_hiding(&self, boxes: &[Bounds]) -> usize {
        let protected = self.protected.count_under(boxes);
        self.lines.count_under(boxes) + PROTECTED_POINT_COST * protected
    }

    /// Draws the mask, and the text on it.
    fn draw(&mut self, label: &Label, centre: Point, direction: Point) {
        let (x, y) = half_size(label).x_y();
        let down = left(direction);

        let [inner_x, inner_y] = [x - MASK_CHAMFER, y - MASK_CHAMFER];
        let right_half = [(inner_x, -y), (x, -inner_y), (x, inner_y), (inner_x, y)]
            .map(|(along, across)| direction * along + down * across);
        let left_half = right_half.map(|corner| -corner);
        let corners = right_half.into_iter().chain(left_half);
        let mask = corners.map(|corner| centre + corner).collect();
        self.layer.polygon(mask, MASK_FILL, None);

        let half_cap_height = label.font.size * CAP_HEIGHT_EM / 2.0;
        let origin = centre - direction * (x - PADDING) + down * half_cap_height;
        self.layer
            .rotated_text(&label.text, origin, direction, label.font, label.colour);
    }
}

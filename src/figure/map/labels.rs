//! Finds each label a place where it touches no other. One that has none is left out.

use std::f64::consts::TAU;

use crate::figure::drawing::{ACROSS, Drawing, Fill, pen};
use crate::figure::font::{CAP_HEIGHT, Font};
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, left, length, point};
use crate::report::palette::{Colour, INK, PAPER};

const PADDING: f64 = 1.2;
/// How far from its symbol a label is tried. Past the first, it gets a leader.
const REACHES: [f64; 6] = [6.0, 16.0, 28.0, 44.0, 64.0, 90.0];

#[derive(Clone, Copy)]
pub(crate) struct Label<'a> {
    pub text: &'a str,
    pub font: Font,
    pub colour: Colour,
}

impl Label<'_> {
    fn half(&self) -> Point {
        point(
            self.font.width(self.text) / 2.0 + PADDING,
            self.font.size / 2.0 + PADDING / 2.0,
        )
    }
}

/// Small boxes that together cover a strip around a line.
fn strip(from: Point, to: Point, half_width: f64) -> Vec<Bounds> {
    let (steps, side) = (
        (length(to - from) / 5.0).ceil().max(1.0),
        left(crate::geometry::unit(to - from)) * half_width,
    );
    let at = |i: usize| from + (to - from) * (i as f64 / steps);
    (0..steps as usize)
        .map(|i| {
            Bounds::of([
                at(i) - side,
                at(i) + side,
                at(i + 1) - side,
                at(i + 1) + side,
            ])
        })
        .collect()
}

pub(crate) struct Labels {
    place: Bounds,
    taken: Vec<Bounds>,
    /// What a label should rather not hide.
    valued: Vec<Point>,
    pub drawing: Drawing,
}

impl Labels {
    pub(crate) fn new(place: Bounds) -> Self {
        Self {
            place: place.grown(-2.0),
            taken: Vec::new(),
            valued: Vec::new(),
            drawing: Drawing::new(place.max),
        }
    }

    /// Keeps labels off a symbol.
    pub(crate) fn reserve(&mut self, at: Point, radius: f64) {
        self.taken.push(Bounds::at(at).grown(radius));
    }

    pub(crate) fn value(&mut self, points: impl IntoIterator<Item = Point>) {
        self.valued.extend(points);
    }

    fn is_free(&self, boxes: &[Bounds]) -> bool {
        boxes.iter().all(|part| {
            self.place.encloses(part) && !self.taken.iter().any(|taken| taken.touches(part))
        })
    }

    fn hidden(&self, boxes: &[Bounds]) -> usize {
        let all = boxes
            .iter()
            .fold(Bounds::EMPTY, |all, part| all.with(*part))
            .grown(2.0);
        self.valued
            .iter()
            .filter(|at| all.holds(**at) && boxes.iter().any(|part| part.grown(2.0).holds(**at)))
            .count()
    }

    fn write(&mut self, label: Label<'_>, centre: Point, along: Point) {
        let (half, down) = (label.half(), left(along));
        let corners = Bounds {
            min: -half,
            max: half,
        }
        .corners()
        .map(|corner| centre + along * corner.x + down * corner.y);
        self.drawing.rings(
            vec![corners.to_vec()],
            Fill {
                colour: PAPER,
                opacity: 85,
            },
            None,
        );
        let start =
            centre - along * (half.x - PADDING) + down * (label.font.size * CAP_HEIGHT / 2.0);
        self.drawing
            .turned_text(label.text, start, along, label.font, label.colour);
    }

    /// Centres a label on one of some places, each with its direction: the first of those that hide the least.
    pub(crate) fn along(
        &mut self,
        label: Label<'_>,
        places: impl IntoIterator<Item = (Point, Point)>,
    ) -> bool {
        let half = label.half();
        let tried = places
            .into_iter()
            .filter(|(at, _)| self.place.holds(*at))
            .map(|(at, along)| {
                let along = if along.x.abs() < 0.2 {
                    along * -along.y.signum()
                } else {
                    along * along.x.signum()
                };
                (
                    at,
                    along,
                    strip(at - along * half.x, at + along * half.x, half.y),
                )
            });
        let best = tried
            .filter(|(.., boxes)| self.is_free(boxes))
            .min_by_key(|(.., boxes)| self.hidden(boxes));
        best.map(|(at, along, boxes)| {
            self.taken.extend(boxes);
            self.write(label, at, along);
        })
        .is_some()
    }

    /// Puts a label beside a symbol, as near as there is room.
    pub(crate) fn beside(&mut self, label: Label<'_>, at: Point) -> bool {
        let half = label.half();
        let ways = [12, 4, 14, 2, 10, 6, 0, 8, 13, 3, 11, 5, 15, 1, 9, 7]
            .map(|i| f64::from(i) * TAU / 16.0)
            .map(|turn| point(turn.cos(), turn.sin()));
        let tried = REACHES
            .iter()
            .enumerate()
            .flat_map(|(rank, reach)| ways.map(|way| (rank, *reach, way)))
            .map(|(rank, reach, way)| {
                let (end, lean) = (at + way * reach, |part: f64| (part * 2.0).clamp(-1.0, 1.0));
                let centre = end + point(lean(way.x) * half.x, lean(way.y) * half.y);
                let leader = if rank > 0 {
                    strip(at + way * 8.0, end, 0.3)
                } else {
                    Vec::new()
                };
                (
                    rank,
                    way,
                    end,
                    Bounds {
                        min: centre - half,
                        max: centre + half,
                    },
                    leader,
                )
            });
        let free =
            tried.filter(|(.., text, leader)| self.is_free(&[*text]) && self.is_free(leader));
        let Some((rank, way, end, text, leader)) =
            free.min_by_key(|(rank, .., text, _)| rank + 2 * self.hidden(&[*text]))
        else {
            return false;
        };
        if rank > 0 {
            self.drawing.line(at + way * 3.5, end, pen(INK, 0.35));
        }
        self.taken.extend(leader.into_iter().chain([text]));
        self.write(label, text.centre(), ACROSS);
        true
    }
}

/// Places on some lines, `spacing` apart, each with the direction of its line.
pub(crate) fn places_on(lines: &[Vec<Point>], spacing: f64) -> Vec<(Point, Point)> {
    let (mut places, mut next) = (Vec::new(), spacing / 2.0);
    for edge in lines.iter().flat_map(|line| crate::geometry::edges(line)) {
        while next < edge.length() {
            places.push((
                edge.at(next / edge.length()),
                (edge.b - edge.a) / edge.length(),
            ));
            next += spacing;
        }
        next -= edge.length();
    }
    places
}

#[cfg(test)]
mod tests {
    use geo::Intersects;

    use super::*;
    use crate::figure::drawing::{Mark, rectangle};
    use crate::figure::font::regular;

    #[test]
    fn crowded_labels_never_touch_or_leave_the_map() {
        let (mut random, place) = (
            fastrand::Rng::with_seed(5),
            rectangle(0.0, 0.0, 300.0, 200.0),
        );
        let (mut labels, label) = (
            Labels::new(place),
            Label {
                text: "Market Street",
                font: regular(6.5),
                colour: INK,
            },
        );
        for i in 0..300 {
            let (at, turn) = (
                point(300.0 * random.f64(), 200.0 * random.f64()),
                TAU * random.f64(),
            );
            _ = if i % 2 == 0 {
                labels.beside(label, at)
            } else {
                labels.along(label, [(at, point(turn.cos(), turn.sin()))])
            };
        }
        let backing = |mark: &Mark| match mark {
            Mark::Shape(shape) if shape.is_closed => {
                Some(geo::Polygon::new(shape.lines[0].clone().into(), vec![]))
            }
            _ => None,
        };
        let boxes: Vec<_> = labels.drawing.marks.iter().filter_map(backing).collect();
        assert!((30..300).contains(&boxes.len()), "{}", boxes.len());
        for (i, one) in boxes.iter().enumerate() {
            assert!(one.exterior().coords().all(|at| place.holds(*at)));
            assert!(boxes[..i].iter().all(|other| !one.intersects(other)));
        }
    }
}

//! A summed contour where one line passes through a tile alone, which is most of any network.
//!
//! There the level falls steadily along each ray from the track, so the contour is found with a sample or two for
//! each ray, about a tenth of what tracing takes. Wherever that cannot be shown, the tile is traced after all.

use crate::geometry::area::{Area, snap};
use crate::geometry::bounds::Bounds;
use crate::geometry::polyline::Polyline;
use crate::geometry::trace::Sample;
use crate::geometry::{Point, dot, edges, ground, left, length, unit};
use crate::propagation::spans::{Origin, Span};
use crate::propagation::{SoundField, laws};

/// All that lies beyond the strip's own track must bring less than this share of the contour's energy.
const REST: f64 = 0.3;
/// The cosine of the most that the track may turn from its general direction.
const STRAIGHT: f64 = 0.6;
/// Rays are no closer than this, even at a step of shielding.
const CLOSEST_FT: f64 = 1.0;

/// Where the contour is on one ray.
#[derive(Clone, Copy)]
struct Station {
    along: f64,
    reach: f64,
    at: Point,
}

pub(super) struct Strip<'a> {
    tile: &'a Bounds,
    line: &'a Polyline,
    spans: &'a [Span],
    range: [f64; 2],
    /// Of the strongest of it, were that an endless line.
    reach: f64,
}

impl<'a> Strip<'a> {
    pub(super) fn of(field: &'a SoundField, tile: &'a Bounds, threshold: f64) -> Option<Self> {
        let (tree, scene) = (&field.tree, &field.source_model);
        let peak = tree
            .select(field.reaches(tile, threshold))
            .into_iter()
            .map(|index| tree.elements[index as usize].peak)
            .reduce(f32::max)?;
        let reach = laws::reach(
            |squared| f64::from(peak) * scene.laws.envelope.at(squared),
            threshold,
        )
        .0;
        let margin = (3.0 * reach + 300.0) * ground::scale_at_most(tile);
        let near = tree.select(|node| node.bounds.gap_squared(tile) <= margin * margin);
        let order = |index: &&u32| tree.elements[**index as usize].order();
        let [first, last] = [
            near.iter().min_by_key(order)?,
            near.iter().max_by_key(order)?,
        ]
        .map(|index| &tree.elements[*index as usize]);
        let spans = &tree.spans[first.span as usize..=last.span as usize];
        let path = |span: &Span| {
            if let Origin::Stretch(i) = span.origin {
                Some(scene.layout.track.stretches[i as usize].alignment)
            } else {
                None
            }
        };
        let is_unbroken = spans.windows(2).all(|pair| {
            path(&pair[0]) == path(&pair[1]) && (pair[1].range[0] - pair[0].range[1]).abs() < 0.1
        });
        let line =
            &scene.layout.track.network.alignments[path(&spans[0]).filter(|_| is_unbroken)?].line;
        let along = |span: &Span, share: f32| {
            crate::geometry::mix(span.range[0], span.range[1], share.into())
        };
        let range = [
            along(&spans[0], first.shares[0]),
            along(&spans[spans.len() - 1], last.shares[1]),
        ];

        let (points, around) = (line.slice(range[0], range[1]), margin + tile.size().x);
        let general = unit(points[points.len() - 1] - points[0]);
        let is_straight = edges(&points)
            .all(|edge| dot(edge.b - edge.a, general) >= STRAIGHT * edge.length() - 0.01);
        let is_alone = || {
            scene.walls.distance(tile.centre(), around) >= around
                && field.most_in(tile, margin, REST * threshold) < REST * threshold
        };
        (is_straight && is_alone()).then_some(Self {
            tile,
            line,
            spans,
            range,
            reach,
        })
    }

    /// Follows one ray by secants, from a guess. `None` if the level does not fall along it, or is never reached.
    fn station(
        &self,
        along: f64,
        side: f64,
        guess: f64,
        sample: &mut impl FnMut(Point) -> Sample,
    ) -> Option<Station> {
        let (from, way) = (
            self.line.at(along),
            left(self.line.heading(along, 2.0 * self.reach)) * side,
        );
        let (mut reach, mut slope, mut before) = (guess, -1.0, None::<(f64, f64)>);
        for _ in 0..8 {
            let Sample {
                value, tolerance, ..
            } = sample(from + way * reach);
            let value = f64::from(value);
            if let Some((last_reach, last_value)) = before.replace((reach, value)) {
                slope = Some((value - last_value) / (reach - last_reach))
                    .filter(|slope| *slope < -0.1)?;
            }
            reach = Some(reach - value / slope)
                .filter(|reach| (12.0..2.0 * self.reach).contains(reach))?;
            if value.abs() < f64::from(tolerance) * if slope == -1.0 { 0.5 } else { 2.0 } {
                return Some(Station {
                    along,
                    reach,
                    at: from + way * reach,
                });
            }
        }
        None
    }

    /// Where the rays start: wherever the strength of the sound changes, and at the corners of the track.
    fn starts(&self) -> Vec<f64> {
        let mut starts = vec![self.range[0]];
        for span in self.spans {
            let (from, to) = (
                span.range[0].max(self.range[0]),
                span.range[1].min(self.range[1]),
            );
            for (_, along) in self.line.between(from, to).skip(1) {
                let gap = along - starts[starts.len() - 1];
                starts.extend((gap > 40.0 || (along == to && gap > CLOSEST_FT)).then_some(along));
            }
        }
        starts
    }

    fn side(
        &self,
        starts: &[f64],
        side: f64,
        sample: &mut impl FnMut(Point) -> Sample,
    ) -> Option<Vec<Station>> {
        let mut stations = vec![self.station(starts[0], side, self.reach, sample)?];
        for along in &starts[1..] {
            let mut ahead =
                vec![self.station(*along, side, stations[stations.len() - 1].reach, sample)?];
            while let (Some(&last), Some(&next)) = (stations.last(), ahead.last()) {
                // Rays that cross would fold the outline.
                if dot(
                    next.at - last.at,
                    self.line.at(next.along) - self.line.at(last.along),
                ) <= 0.0
                {
                    return None;
                }
                // An edge stands once its middle is on the contour.
                let is_short = length(next.at - last.at) < 0.25 * last.reach.min(next.reach)
                    && (next.reach - last.reach).abs() < 2.0;
                let mut is_true = || {
                    Some(sample((last.at + next.at) / 2.0))
                        .is_some_and(|middle| middle.value.abs() < 0.6 * middle.tolerance)
                };
                if is_short || next.along - last.along < CLOSEST_FT || is_true() {
                    stations.extend(ahead.pop());
                } else {
                    ahead.push(self.station(
                        (last.along + next.along) / 2.0,
                        side,
                        (last.reach + next.reach) / 2.0,
                        sample,
                    )?);
                }
            }
        }
        // The strip's own ends must lie outside the tile, as they do unless the line ends there.
        let is_clear = |end: &Station| {
            self.tile.gap_squared(&Bounds::at(self.line.at(end.along))) > (1.5 * end.reach).powi(2)
        };
        (is_clear(&stations[0]) && is_clear(&stations[stations.len() - 1])).then_some(stations)
    }

    /// `sample` says how far beyond a place the contour lies.
    pub(super) fn draw(&self, mut sample: impl FnMut(Point) -> Sample) -> Option<Area> {
        let starts = self.starts();
        let (right, left) = (
            self.side(&starts, -1.0, &mut sample)?,
            self.side(&starts, 1.0, &mut sample)?,
        );
        let ring = right
            .iter()
            .chain(left.iter().rev())
            .map(|station| snap(station.at))
            .collect();
        Some(Area::fill([&ring], Some(self.tile)))
    }
}

//! A summed contour where one line passes through a tile alone, which is most of any network.
//!
//! There the level falls steadily along each ray from the track, so the contour is found with a
//! sample or two for each ray, about a tenth of what tracing takes. Wherever that cannot be shown,
//! the tile is traced after all.

use super::integral::upper_bound;
use crate::acoustics::units::Energy;
use crate::geometry::area::{Area, snap};
use crate::geometry::bounds::Bounds;
use crate::geometry::polyline::Polyline;
use crate::geometry::trace::Sample;
use crate::geometry::{Point, dot, edges, ground, left, length, unit};
use crate::propagation::sources::index::SourceIndex;
use crate::propagation::sources::laws;
use crate::propagation::sources::model::SourceModel;
use crate::propagation::sources::spans::Span;

/// All that lies beyond the strip's own track must bring less than this share of the threshold.
const MOST_FROM_ELSEWHERE: f64 = 0.3;
/// The cosine of the most that the track may turn from its general direction.
const STRAIGHT: f64 = 0.6;
/// Rays are no closer than this, even at a step of shielding.
const CLOSEST_RAYS_FT: f64 = 1.0;
/// A corner of the track gets a ray only if it is this far from the last.
const CORNER_SPACING_FT: f64 = 40.0;
/// A contour nearer to the track than this is left to the tracer.
const NARROWEST_FT: f64 = 12.0;
const MOST_SECANTS: usize = 8;
/// The margin would fall by a foot for each foot along a ray, were its power law the true one.
const IDEAL_SLOPE: f64 = -1.0;
const FLATTEST_SLOPE: f64 = -0.1;

/// The sides of the track, as the signs of an offset to its left.
const LEFT: f64 = 1.0;
const RIGHT: f64 = -1.0;

/// Where the contour is on one ray.
#[derive(Clone, Copy)]
struct Station {
    /// Where the ray starts, in feet along the track.
    along: f64,
    /// Feet along the ray.
    offset: f64,
    at: Point,
}

/// The one piece of track in and around a tile.
pub(super) struct Strip<'a> {
    tile: Bounds,
    line: &'a Polyline,
    spans: &'a [Span],
    /// Its ends, in feet along the line.
    range: [f64; 2],
    /// How far the contour would lie from the strongest of it, were that an endless line.
    reach: f64,
}

impl<'a> Strip<'a> {
    /// `None` unless one nearly straight line has the tile to itself.
    pub(super) fn find(sources: &'a SourceIndex, tile: Bounds, threshold: Energy) -> Option<Self> {
        let SourceIndex { tree, model, .. } = sources;
        let carrying = tree.select(sources.carries_to(&tile, threshold));
        let peak = carrying
            .into_iter()
            .map(|id| tree.elements[id].peak)
            .reduce(f32::max)?;
        let energy_at = |squared| f64::from(peak) * model.laws.envelope.at(squared);
        let reach = laws::reach(energy_at, threshold.0).0;

        let radius = (3.0 * reach + 300.0) * ground::scale_at_most(&tile);
        let near = tree.within(radius, &tile);
        let near = near.iter().map(|id| &tree.elements[*id]);
        let first = near.clone().min_by_key(|element| element.track_order())?;
        let last = near.max_by_key(|element| element.track_order())?;
        let spans = &tree.spans[first.span..=last.span].raw;
        let line = unbroken_line(model, spans)?;
        let range = [
            tree.spans[first.span].along(first.shares[0].into()),
            tree.spans[last.span].along(last.shares[1].into()),
        ];
        if !is_nearly_straight(&line.slice(range[0], range[1])) {
            return None;
        }

        let around = radius + tile.size().x;
        let too_much = MOST_FROM_ELSEWHERE * threshold.0;
        let is_alone = model.barrier_index.distance(tile.centre(), around) >= around
            && upper_bound(sources, &tile, radius, too_much) < too_much;
        is_alone.then_some(Self {
            tile,
            line,
            spans,
            range,
            reach,
        })
    }

    /// The land of the tile inside the contour. `sample` says how far beyond a place that lies.
    pub(super) fn draw(&self, mut sample: impl FnMut(Point) -> Sample) -> Option<Area> {
        let starts = self.ray_starts();
        let right = self.follow_side(&starts, RIGHT, &mut sample)?;
        let left = self.follow_side(&starts, LEFT, &mut sample)?;
        let ring = right
            .iter()
            .chain(left.iter().rev())
            .map(|station| snap(station.at))
            .collect();
        Some(Area::fill([&ring], Some(&self.tile)))
    }

    /// Wherever the strength of the sound changes, and at the corners of the track.
    fn ray_starts(&self) -> Vec<f64> {
        let mut starts = vec![self.range[0]];
        for span in self.spans {
            let from = span.range[0].max(self.range[0]);
            let to = span.range[1].min(self.range[1]);
            for vertex in self.line.between(from, to).skip(1) {
                let gap = vertex.along - starts[starts.len() - 1];
                if gap > CORNER_SPACING_FT || (vertex.along == to && gap > CLOSEST_RAYS_FT) {
                    starts.push(vertex.along);
                }
            }
        }
        starts
    }

    /// The contour on one side, with more rays between `starts` wherever it is not straight.
    fn follow_side(
        &self,
        starts: &[f64],
        side: f64,
        sample: &mut impl FnMut(Point) -> Sample,
    ) -> Option<Vec<Station>> {
        let mut last = self.station(starts[0], side, self.reach, sample)?;
        let mut stations = vec![last];
        for &along in &starts[1..] {
            let mut ahead = vec![self.station(along, side, last.offset, sample)?];
            while let Some(&next) = ahead.last() {
                if self.rays_cross(last, next) {
                    return None;
                }
                if is_true_edge(last, next, sample) {
                    ahead.pop();
                    stations.push(next);
                    last = next;
                } else {
                    let halfway = (last.along + next.along) / 2.0;
                    let guess = (last.offset + next.offset) / 2.0;
                    ahead.push(self.station(halfway, side, guess, sample)?);
                }
            }
        }
        (self.is_clear_of_tile(stations[0]) && self.is_clear_of_tile(last)).then_some(stations)
    }

    /// Follows one ray by secants, from a guess of the offset. `None` if the level does not fall
    /// along it, or is never reached.
    fn station(
        &self,
        along: f64,
        side: f64,
        guess: f64,
        sample: &mut impl FnMut(Point) -> Sample,
    ) -> Option<Station> {
        let start = self.line.at(along);
        let direction = left(self.line.heading(along, 2.0 * self.reach)) * side;
        let mut offset = guess;
        let mut slope = IDEAL_SLOPE;
        let mut before: Option<[f64; 2]> = None;
        for _ in 0..MOST_SECANTS {
            let Sample {
                value, tolerance, ..
            } = sample(start + direction * offset);
            let margin = f64::from(value);
            if let Some([last_offset, last_margin]) = before.replace([offset, margin]) {
                slope = (margin - last_margin) / (offset - last_offset);
            }
            offset -= margin / slope;
            let is_sound =
                slope < FLATTEST_SLOPE && (NARROWEST_FT..2.0 * self.reach).contains(&offset);
            if !is_sound {
                return None;
            }
            // A step along a measured slope lands nearer than one along the ideal slope.
            let allowance = if slope == IDEAL_SLOPE { 0.5 } else { 2.0 };
            if margin.abs() < f64::from(tolerance) * allowance {
                return Some(Station {
                    along,
                    offset,
                    at: start + direction * offset,
                });
            }
        }
        None
    }

    /// Rays that cross would fold the outline.
    fn rays_cross(&self, last: Station, next: Station) -> bool {
        dot(
            next.at - last.at,
            self.line.at(next.along) - self.line.at(last.along),
        ) <= 0.0
    }

    /// The strip's own ends must lie outside the tile, as they do unless the line ends there.
    fn is_clear_of_tile(&self, end: Station) -> bool {
        self.tile.gap_squared(&Bounds::at(self.line.at(end.along))) > (1.5 * end.offset).powi(2)
    }
}

/// The line that some spans lie on, if each starts where the last one ends.
fn unbroken_line<'a>(model: &'a SourceModel, spans: &[Span]) -> Option<&'a Polyline> {
    let goes_on = |pair: &[Span]| {
        pair[0].alignment(model) == pair[1].alignment(model)
            && (pair[1].range[0] - pair[0].range[1]).abs() < 0.1
    };
    let alignment = spans[0].alignment(model)?;
    spans
        .windows(2)
        .all(goes_on)
        .then(|| &model.track().alignments()[alignment].line)
}

fn is_nearly_straight(points: &[Point]) -> bool {
    let direction = unit(points[points.len() - 1] - points[0]);
    edges(points).all(|edge| dot(edge.b - edge.a, direction) >= STRAIGHT * edge.length() - 0.01)
}

/// Whether a straight edge between two stations will do: it is short, or its middle is on the
/// contour.
fn is_true_edge(last: Station, next: Station, sample: &mut impl FnMut(Point) -> Sample) -> bool {
    let is_short = length(next.at - last.at) < 0.25 * last.offset.min(next.offset)
        && (next.offset - last.offset).abs() < 2.0;
    if is_short || next.along - last.along < CLOSEST_RAYS_FT {
        return true;
    }
    let middle = sample((last.at + next.at) / 2.0);
    middle.value.abs() < 0.6 * middle.tolerance
}

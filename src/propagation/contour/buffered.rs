//! Buffered contours: the track widened by the distance that each level carries from it.

use smallvec::{SmallVec, smallvec};

use super::Zone;
use crate::acoustics::shielding::ShieldingSteps;
use crate::acoustics::units::Decibels;
use crate::geometry::area::{Area, Ring};
use crate::geometry::bounds::Bounds;
use crate::geometry::buffer::{Disc, outlines};
use crate::geometry::polyline::interpolate;
use crate::geometry::{ground, length};
use crate::propagation::spans::Span;
use crate::propagation::{SoundField, laws};

/// How far a straight side may stray from the true reach, in feet.
const TOLERANCE_FT: f64 = 0.4;

/// Of the spans that share this much of one stretch, only the strongest is drawn. The edge moves by less than that,
/// and by far less unless the strength jumps there.
const CROWDED_FT: f64 = 3.0;

/// Shares along a span, and the reach at each.
type Profile = SmallVec<[(f64, f64); 4]>;

fn profile(field: &SoundField, span: &Span, bands: &ShieldingSteps, threshold: f64) -> Profile {
    let reach = |share: f64| {
        (
            share,
            bands
                .reach(|band| {
                    laws::reach(
                        |squared| field.energy_of(span, share, squared),
                        threshold / band.factor,
                    )
                })
                .0,
        )
    };
    if span.is_even() {
        let (_, feet) = reach(0.0);
        return smallvec![(0.0, feet), (1.0, feet)];
    }
    // The reach has corners where it stops at the edge of a band of shielding, and where it leaves it again.
    let (mut points, mut i): (Profile, _) = (smallvec![reach(0.0), reach(1.0)], 0);
    while let [a, b, ..] = points[i..] {
        let is_plain = (b.0 - a.0) * (span.range[1] - span.range[0]) < 4.0
            || (bands.all().len() == 1 && a.1.min(b.1) > 0.0);
        match (!is_plain)
            .then(|| reach((a.0 + b.0) / 2.0))
            .filter(|middle| (middle.1 - (a.1 + b.1) / 2.0).abs() > TOLERANCE_FT)
        {
            Some(middle) => points.insert(i + 1, middle),
            None => i += 1,
        }
    }
    points
}

/// The outlines of some elements, which are in order along the track.
fn strokes(field: &SoundField, elements: &[u32], zone: &Zone, threshold: f64) -> Vec<Ring> {
    let (mut rings, mut discs) = (Vec::new(), Vec::<Disc>::new());
    for run in elements.chunk_by(|a, b| {
        field.tree.elements[*a as usize].span == field.tree.elements[*b as usize].span
    }) {
        let span = field.tree.element(run[0]).1;
        let profile = profile(
            field,
            span,
            field
                .source_model
                .environment
                .model
                .bands(zone.condition.unwrap_or(span.condition)),
            threshold,
        );
        for element in run
            .iter()
            .map(|index| &field.tree.elements[*index as usize])
        {
            let [from, to] = element.shares.map(|share| f64::from(share).clamp(0.0, 1.0));
            let disc = |centre, share| Disc {
                centre,
                radius: interpolate(&profile, share).unwrap_or(0.0) * ground::scale(centre),
            };
            let first = disc(element.edge.a, from);
            let goes_on = discs.last().is_some_and(|last| {
                length(last.centre - first.centre) < 0.05
                    && (last.radius - first.radius).abs() < 0.1
            });
            if !goes_on {
                outlines(&discs, &mut rings);
                discs.clear();
                discs.push(first);
            }
            let inner = profile
                .iter()
                .filter(|(share, _)| *share > from && *share < to);
            let next = inner
                .map(|(share, _)| disc(element.edge.at((share - from) / (to - from)), *share))
                .chain([disc(element.edge.b, to)]);
            for disc in next {
                if discs
                    .last()
                    .is_some_and(|last| length(disc.centre - last.centre) > 0.01)
                {
                    discs.push(disc);
                }
            }
        }
    }
    outlines(&discs, &mut rings);
    rings
}

/// Thins out elements, which are in order along the track, where the ends of many horn zones cut it into tiny spans.
/// Each would have its own outline, and every one of those would cross all the others.
fn thinned(field: &SoundField, elements: &[u32]) -> Vec<u32> {
    let place = |index: &u32| {
        let span = field.tree.element(*index).1;
        let [from, to] = span.range;
        (to - from < CROWDED_FT).then(|| (span.origin, ((from + to) / 2.0 / CROWDED_FT).floor()))
    };
    let peak = |index: &&u32| field.tree.elements[**index as usize].peak;
    let together = elements.chunk_by(|a, b| place(a).is_some() && place(a) == place(b));
    together
        .filter_map(|run| run.iter().max_by(|a, b| peak(a).total_cmp(&peak(b))))
        .copied()
        .collect()
}

/// For each level its parts, one for each zone; and the sub-segments that reach the tile.
pub(super) fn draw(
    field: &SoundField,
    tile: &Bounds,
    zones: &[Zone],
    levels: &[Decibels],
) -> (Vec<Vec<Area>>, Vec<u32>) {
    let mut elements = field.tree.select(field.reaches(tile, levels[0].energy()));
    elements.sort_by_key(|index| field.tree.elements[*index as usize].order());
    let mut owners: Vec<u32> = elements
        .iter()
        .map(|index| field.tree.element(*index).1.owner)
        .collect();
    owners.sort_unstable();
    owners.dedup();
    let elements = thinned(field, &elements);
    let part = |level: &Decibels, zone: &Zone| {
        let bounds = zone.land.as_ref().map_or(*tile, Area::bounds);
        let reaches = field.reaches(&bounds, level.energy());
        let near: Vec<u32> = elements
            .iter()
            .copied()
            .filter(|index| {
                reaches(&field.tree.node(crate::propagation::tree::Id {
                    height: 0,
                    index: *index,
                }))
            })
            .collect();
        let rings = strokes(field, &near, zone, level.energy());
        match &zone.land {
            _ if rings.is_empty() => Area::default(),
            Some(land) => Area(vec![rings]).intersection(land),
            None => Area::fill(&rings, Some(tile)),
        }
    };
    (
        levels
            .iter()
            .map(|level| zones.iter().map(|zone| part(level, zone)).collect())
            .collect(),
        owners,
    )
}

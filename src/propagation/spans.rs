//! Cuts the track into spans along which the strength of the sound is linear, and those into straight elements.

use smallvec::{SmallVec, smallvec};

use super::chorus::{Chorus, choruses};
use super::scene::SourceModel;
use crate::acoustics::emitter::TrainPart;
use crate::acoustics::horn::{Horn, LONGEST_ZONE, TAPER};
use crate::acoustics::shielding::ShieldingCondition;
use crate::acoustics::spreading::Extent;
use crate::acoustics::train::Metric;
use crate::acoustics::units::Feet;
use crate::geometry::polyline::Polyline;
use crate::geometry::{Edge, Point, mix};
use crate::track::horns::HornPoint;

/// Straight lines between this many steps follow the horn's taper to within 0.011 dB.
const TAPER_STEPS: u8 = 5;
const LONGEST_ELEMENT_FT: f64 = 1_024.0;
/// Cuts closer than this are one.
const HAIR_FT: f64 = 0.02;

/// The energy of one law at either end of a span: at 100 ft, were the span an endless line or a lone point.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Weight {
    pub law: u32,
    pub ends: [f32; 2],
}

impl Weight {
    #[inline]
    pub(crate) fn at(&self, share: f64) -> f64 {
        mix(self.ends[0].into(), self.ends[1].into(), share)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Origin {
    Stretch(u32),
    Source(u32),
}

#[derive(Clone, Debug)]
pub(crate) struct Span {
    pub origin: Origin,
    /// Feet along its path.
    pub range: [f64; 2],
    pub owner: u32,
    /// Where no zone says otherwise.
    pub condition: ShieldingCondition,
    pub has_horn: bool,
    pub weights: SmallVec<[Weight; 1]>,
}

impl Span {
    #[inline]
    pub(crate) fn strength(&self, share: f64) -> f64 {
        self.weights.iter().map(|weight| weight.at(share)).sum()
    }

    pub(crate) fn is_even(&self) -> bool {
        self.weights
            .iter()
            .all(|weight| weight.ends[0] == weight.ends[1])
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Element {
    pub edge: Edge,
    pub span: u32,
    /// Where its ends are in the span.
    pub shares: [f32; 2],
    /// Feet on the ground, or 1 for a point.
    pub size: f32,
    /// No point of it is stronger than this.
    pub peak: f32,
}

impl Element {
    /// Sorts elements along the track. Shares are not negative, so their bits sort as they do.
    pub(crate) fn order(&self) -> (u32, u32) {
        (self.span, self.shares[0].max(0.0).to_bits())
    }

    /// From a share of the element to a share of its span.
    #[inline]
    pub(crate) fn in_span(&self, share: f64) -> f64 {
        mix(self.shares[0].into(), self.shares[1].into(), share)
    }
}

/// Which sounds go into a field.
#[derive(Clone, Copy)]
pub(crate) struct Mix<'a> {
    pub metric: Metric,
    /// Crossings at which no horn sounds after all.
    pub silent: &'a [usize],
    /// One part of one row, and nothing else.
    pub only: Option<(usize, TrainPart)>,
}

impl Mix<'_> {
    pub(crate) fn all(metric: Metric) -> Self {
        Self {
            metric,
            silent: &[],
            only: None,
        }
    }
}

/// The places at which horns sound by day, and those at which they do by night, near a part of a path.
fn sites(
    scene: &SourceModel,
    path: usize,
    [from, to]: [f64; 2],
    silent: &[usize],
) -> [Vec<f64>; 2] {
    let all = &scene.layout.horns.points[path];
    let near = &all[all.partition_point(|site| site.along < from - LONGEST_ZONE.0)
        ..all.partition_point(|site| site.along <= to + LONGEST_ZONE.0)];
    let sounding = |by_night: bool| {
        let sounds =
            |site: &&HornPoint| (site.at_night || !by_night) && !silent.contains(&site.crossing);
        near.iter().filter(sounds).map(|site| site.along).collect()
    };
    [sounding(false), sounding(true)]
}

/// The horn's gain at either end of a span, as seen from inside it.
fn gains(horn: &Horn, sites: &[f64], [from, to]: [f64; 2]) -> [f64; 2] {
    let after = sites.partition_point(|site| *site < (from + to) / 2.0);
    let (down, up) = (
        after.checked_sub(1).map_or(f64::NEG_INFINITY, |i| sites[i]),
        sites.get(after).copied().unwrap_or(f64::INFINITY),
    );
    let inward = (1.1 * HAIR_FT).min((to - from) / 2.0);
    [from + inward, to - inward]
        .map(|at| horn.gain([Feet((at - down).abs()), Feet((up - at).abs())]))
}

/// The share of a row's horn energy that sounds at one place in a span, by day and night together.
pub(crate) fn horn_gain(
    scene: &SourceModel,
    path: usize,
    span: &Span,
    row: usize,
    share: f64,
) -> f64 {
    let (Some(horn), weights) = (
        &scene.emissions[row].horn,
        scene.layout.track.operations[row]
            .counts
            .weights(Metric::Ldn),
    ) else {
        return 0.0;
    };
    let heard = sites(scene, path, span.range, &[])
        .map(|sites| gains(horn, &sites, span.range))
        .map(|[a, b]| mix(a, b, share));
    (heard[0] * weights[0] + heard[1] * weights[1]) / (weights[0] + weights[1])
}

fn cuts(horns: &[&Horn], sites: &[Vec<f64>; 2], [from, to]: [f64; 2]) -> Vec<f64> {
    let steps = if horns.iter().any(|horn| horn.tapered) {
        TAPER_STEPS
    } else {
        0
    };
    let offsets: Vec<f64> = (0..=steps)
        .map(|i| TAPER.0 * f64::from(i) / f64::from(TAPER_STEPS))
        .chain(horns.iter().map(|horn| horn.zone.0))
        .collect();
    let around = sites[0].iter().flat_map(|site| {
        offsets
            .iter()
            .flat_map(move |offset| [site - offset, site + offset])
    });
    let neighbours = sites
        .iter()
        .flat_map(|sites| sites.windows(2))
        .filter(|pair| pair[1] - pair[0] < 2.0 * LONGEST_ZONE.0);
    let inner = around
        .chain(neighbours.map(|pair| (pair[0] + pair[1]) / 2.0))
        .filter(|cut| (from + HAIR_FT..to - HAIR_FT).contains(cut));
    let mut cuts: Vec<f64> = inner
        .filter(|_| !horns.is_empty())
        .chain([from, to])
        .collect();
    cuts.sort_by(f64::total_cmp);
    cuts.dedup_by(|next, before| *next - *before < HAIR_FT);
    cuts
}

/// Adds the spans of a part of one stretch. A tunnel has none.
pub(crate) fn of_stretch(
    scene: &SourceModel,
    index: usize,
    range: [f64; 2],
    sounds: Mix<'_>,
    spans: &mut Vec<Span>,
) {
    let layout = &scene.layout.track;
    for open in layout.network.alignments[layout.stretches[index].alignment].in_the_open(range) {
        of_open_track(scene, index, open, sounds, spans);
    }
}

fn of_open_track(
    scene: &SourceModel,
    index: usize,
    range: [f64; 2],
    sounds: Mix<'_>,
    spans: &mut Vec<Span>,
) {
    let stretch = &scene.layout.track.stretches[index];
    let sites = sites(scene, stretch.alignment, range, sounds.silent);
    let rows = sounds
        .only
        .as_ref()
        .map_or(&stretch.operations[..], |(row, _)| {
            std::slice::from_ref(row)
        });
    let horns: Vec<&Horn> = rows
        .iter()
        .filter_map(|row| scene.emissions[*row].horn.as_ref())
        .collect();
    let choruses = choruses(scene, rows, sounds);
    let (origin, condition) = (
        Origin::Stretch(index as u32),
        stretch.shielding.unwrap_or(scene.environment.default),
    );
    for range in cuts(&horns, &sites, range)
        .windows(2)
        .map(|pair| [pair[0], pair[1]])
    {
        let mut span = Span {
            origin,
            range,
            owner: stretch.sub_segment as u32,
            condition,
            has_horn: false,
            weights: SmallVec::new(),
        };
        for &Chorus {
            law,
            horn,
            day,
            night,
        } in &choruses
        {
            let [by_day, by_night] = sites
                .each_ref()
                .map(|sites| horn.map_or([1.0; 2], |horn| gains(horn, sites, range)));
            let ends = [0, 1].map(|end| (day * by_day[end] + night * by_night[end]) as f32);
            span.has_horn |= horn.is_some() && ends != [0.0; 2];
            match span.weights.iter_mut().find(|weight| weight.law == law) {
                Some(weight) => weight.ends = [weight.ends[0] + ends[0], weight.ends[1] + ends[1]],
                None if ends != [0.0; 2] => span.weights.push(Weight { law, ends }),
                None => {}
            }
        }
        spans.extend((!span.weights.is_empty()).then_some(span));
    }
}

pub(crate) fn of_source(scene: &SourceModel, index: usize, metric: Metric) -> Option<Span> {
    let (source, (tone, owner)) = (&scene.layout.sources[index], scene.sources[index]);
    let length = Polyline::new(&source.points).length();
    // A point source that is drawn as a line is shared out along it.
    let share = if length > 0.0 && source.emitter.spreading.extent() == Extent::Point {
        1.0 / length
    } else {
        1.0
    };
    let energy = (tone.energy * share * source.counts.weight(metric)) as f32;
    let condition = scene
        .loudest_stretch(owner)
        .shielding
        .unwrap_or(scene.environment.default);
    let weights = smallvec![Weight {
        law: tone.law,
        ends: [energy; 2]
    }];
    (energy > 0.0).then_some(Span {
        origin: Origin::Source(index as u32),
        range: [0.0, length],
        owner: owner as u32,
        condition,
        has_horn: false,
        weights,
    })
}

/// Adds the elements of a span.
pub(crate) fn elements(
    scene: &SourceModel,
    number: usize,
    span: &Span,
    elements: &mut Vec<Element>,
) {
    let own;
    let line = match span.origin {
        Origin::Stretch(i) => {
            &scene.layout.track.network.alignments
                [scene.layout.track.stretches[i as usize].alignment]
                .line
        }
        Origin::Source(i) => {
            own = Polyline::new(&scene.layout.sources[i as usize].points);
            &own
        }
    };
    let mut add = |edge, shares: [f32; 2], size| {
        // The greater end of each law, which may not be the same end for all.
        let peak: f64 = span
            .weights
            .iter()
            .map(|weight| weight.at(shares[0].into()).max(weight.at(shares[1].into())))
            .sum();
        elements.push(Element {
            edge,
            span: number as u32,
            shares,
            size,
            peak: (peak * 1.000_001) as f32,
        });
    };
    let [start, end] = span.range;
    if end == start {
        return add(line.edge(0).0, [0.0; 2], 1.0);
    }
    let mut before: Option<(Point, f64)> = None;
    for (b, to) in line.between(start, end) {
        if let Some((a, from)) = before.replace((b, to)).filter(|(_, from)| to > *from) {
            let (whole, count) = (Edge { a, b }, ((to - from) / LONGEST_ELEMENT_FT).ceil());
            for [first, last] in (0..count as u32)
                .map(f64::from)
                .map(|i| [i / count, (i + 1.0) / count])
            {
                let shares = [first, last]
                    .map(|share| ((mix(from, to, share) - start) / (end - start)) as f32);
                add(
                    Edge {
                        a: whole.at(first),
                        b: whole.at(last),
                    },
                    shares,
                    ((to - from) / count) as f32,
                );
            }
        }
    }
}

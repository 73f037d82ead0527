//! Cuts the track into spans, along which the strength of the sound is linear.

use smallvec::{SmallVec, smallvec};

use super::emission_groups::{EmissionGroup, emission_groups};
use super::horn_shares::{HornShares, SoundingCrossings};
use super::laws::{DistanceLaws, LawId};
use super::model::{FixedSourceEnergy, SourceModel};
use super::selection::Selection;
use crate::acoustics::horn::Horn;
use crate::acoustics::shielding::ShieldingCondition;
use crate::acoustics::spreading::Extent;
use crate::acoustics::train::Metric;
use crate::base::id::id_types;
use crate::geometry::mix;
use crate::geometry::polyline::Polyline;
use crate::study::ids::{AlignmentId, SourceId, StretchId, SubSegmentId};
use crate::track::sharing::Sharing;

id_types! {
    /// A span of one index. Those of the track come first, by alignment and then along it.
    SpanId,
}

/// The strength of the sound that follows one law, at the start and at the end of a span.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Strength {
    pub law: LawId,
    pub ends: [f32; 2],
}

impl Strength {
    /// At some share of the way along the span.
    #[inline]
    pub(crate) fn at(&self, share: f64) -> f64 {
        mix(self.ends[0].into(), self.ends[1].into(), share)
    }
}

/// What a span is a part of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Origin {
    Stretch(StretchId),
    FixedSource(SourceId),
}

/// A length of track, or a fixed source, along which the strength of the sound is linear.
#[derive(Clone, Debug)]
pub(crate) struct Span {
    pub origin: Origin,
    /// Its ends, in feet along its alignment or its source.
    pub range: [f64; 2],
    pub sub_segment: SubSegmentId,
    /// The shielding beside it, where no zone says otherwise.
    pub condition: ShieldingCondition,
    pub has_horn: bool,
    pub strengths: SmallVec<[Strength; 1]>,
}

impl Span {
    /// Of all laws together, at some share of the way along.
    #[inline]
    pub(crate) fn strength_at(&self, share: f64) -> f64 {
        self.strengths
            .iter()
            .map(|strength| strength.at(share))
            .sum()
    }

    /// The unshielded energy of one point of it, taken as a whole source. `squared` is the
    /// distance from it, in square feet on the ground.
    #[inline]
    pub(crate) fn energy_at(&self, laws: &DistanceLaws, share: f64, squared: f64) -> f64 {
        let energy =
            |strength: &Strength| strength.at(share) * laws.curves[strength.law].at(squared);
        self.strengths.iter().map(energy).sum()
    }

    /// Whether it is as strong at one end as at the other.
    pub(crate) fn is_uniform(&self) -> bool {
        self.strengths
            .iter()
            .all(|strength| strength.ends[0] == strength.ends[1])
    }

    /// Feet along its alignment, at some share of the way along the span.
    pub(crate) fn along(&self, share: f64) -> f64 {
        mix(self.range[0], self.range[1], share)
    }

    /// `None` for a fixed source.
    pub(crate) fn alignment(&self, model: &SourceModel) -> Option<AlignmentId> {
        match self.origin {
            Origin::Stretch(stretch) => Some(model.track().stretches[stretch].alignment),
            Origin::FixedSource(_) => None,
        }
    }

    /// How its trains are divided with the lines beside it.
    pub(crate) fn sharing(&self, model: &SourceModel) -> Sharing {
        match self.alignment(model) {
            Some(alignment) => model.track().alignments()[alignment].sharing_at(self.along(0.5)),
            None => Sharing::SINGLE,
        }
    }

    /// `train_share` is the share of the group's trains that it stands for.
    fn add(&mut self, group: &EmissionGroup<'_>, shares: HornShares, train_share: f64) {
        let at_end = |end: usize| {
            let all_trains = group.day * shares.day[end] + group.night * shares.night[end];
            (all_trains * train_share) as f32
        };
        let ends = [at_end(0), at_end(1)];
        if ends == [0.0; 2] {
            return;
        }
        self.has_horn |= group.horn.is_some();
        match self
            .strengths
            .iter_mut()
            .find(|strength| strength.law == group.law)
        {
            Some(known) => known.ends = [known.ends[0] + ends[0], known.ends[1] + ends[1]],
            None => self.strengths.push(Strength {
                law: group.law,
                ends,
            }),
        }
    }
}

/// The share of its rows' trains that a line stands for. Where sources add, that is its own share.
/// Where only the loudest line counts, it must stand for those beside it too.
pub(crate) fn train_share(model: &SourceModel, sharing: Sharing) -> f64 {
    if model.propagation().adds_sources() {
        sharing.own_share()
    } else {
        sharing.open_share()
    }
}

/// The spans of a whole stretch.
pub(crate) fn spans_of_stretch(
    model: &SourceModel,
    id: StretchId,
    selection: Selection<'_>,
) -> Vec<Span> {
    let stretch = &model.track().stretches[id];
    spans_in_range(model, id, [stretch.from, stretch.to], selection)
}

/// The spans of a part of one stretch. A tunnel has none, and neither has silent track.
pub(super) fn spans_in_range(
    model: &SourceModel,
    id: StretchId,
    range: [f64; 2],
    selection: Selection<'_>,
) -> Vec<Span> {
    let stretch = &model.track().stretches[id];
    let operations = match &selection.only {
        Some(only) => std::slice::from_ref(&only.operation),
        None => &stretch.operations[..],
    };
    let horns: Vec<&Horn> = operations
        .iter()
        .filter_map(|operation| model.emission(*operation).horn.as_ref())
        .collect();
    let groups = emission_groups(model, operations, selection);
    let horn_points = &model.horns().points[stretch.alignment];

    let mut spans = Vec::new();
    let alignment = model.track().alignment_of(stretch);
    let open_ranges = alignment.in_the_open(range).into_iter();
    for part in open_ranges.flat_map(|open| alignment.cut_by_sharing(open)) {
        let open_track = [part.from, part.to];
        let train_share = train_share(model, part.sharing);
        let crossings = SoundingCrossings::near(horn_points, open_track, selection.silenced);
        for cuts in crossings.cuts(&horns, open_track).windows(2) {
            let mut span = Span {
                origin: Origin::Stretch(id),
                range: [cuts[0], cuts[1]],
                sub_segment: stretch.sub_segment,
                condition: stretch.shielding.unwrap_or(model.default_shielding()),
                has_horn: false,
                strengths: SmallVec::new(),
            };
            for group in &groups {
                let shares = group.horn.map(|horn| crossings.shares(horn, span.range));
                span.add(group, shares.unwrap_or(HornShares::FULL), train_share);
            }
            if !span.strengths.is_empty() {
                spans.push(span);
            }
        }
    }
    spans
}

/// `None` if the source is silent in this metric.
pub(crate) fn span_of_fixed_source(
    model: &SourceModel,
    id: SourceId,
    metric: Metric,
) -> Option<Span> {
    let source = &model.fixed_sources()[id];
    let FixedSourceEnergy { event, sub_segment } = model.fixed_source_energies[id];
    let length = Polyline::new(&source.points).length();
    // A point source that is drawn as a line is shared out along it.
    let is_shared_out = length > 0.0 && source.emitter.spreading.extent() == Extent::Point;
    let share = if is_shared_out { 1.0 / length } else { 1.0 };
    let strength = (event.energy * share * source.counts.weight(metric)) as f32;
    let shielding = model.loudest_stretch(sub_segment).shielding;
    (strength > 0.0).then_some(Span {
        origin: Origin::FixedSource(id),
        range: [0.0, length],
        sub_segment,
        condition: shielding.unwrap_or(model.default_shielding()),
        has_horn: false,
        strengths: smallvec![Strength {
            law: event.law,
            ends: [strength; 2]
        }],
    })
}

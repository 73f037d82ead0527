//! The level at one receiver, term by term, as a reviewer would write it out.
//!
//! This has the terms that every way to propagate shares. Each adds its own in its `terms.rs`.

use serde::Serialize;

use super::sources::model::SourceModel;
use super::sources::selection::OperationPart;
use crate::acoustics::emitter::Emitter;
use crate::acoustics::shielding::{ShieldingCondition, ShieldingSteps};
use crate::acoustics::term::{Term, term, total};
use crate::acoustics::train::{EventCounts, Metric};
use crate::acoustics::units::{Decibels, Energy, Feet, log};
use crate::base::format::short;
use crate::base::words::Keyword;
use crate::study::ids::{SourceId, StretchId};
use crate::track::sharing::Sharing;

/// A term that is smaller than this is left out.
pub(super) const LEAST_TERM_DB: f64 = 0.002;

/// What one source brings to a receiver: a fixed source, or one part of the trains of one row.
#[derive(Debug, Serialize)]
pub(crate) struct Contribution {
    pub name: String,
    /// The row of traffic or the source, in words, with its place in the file.
    pub given: String,
    pub distance_ft: f64,
    pub terms: Vec<Term>,
    /// The sum of the terms, in dBA.
    pub ldn: f64,
    /// Only under ISO 9613-2.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub bands: Vec<BandTerms>,
    #[serde(skip)]
    pub is_fixed_source: bool,
}

/// One octave of a contribution, in dB. The other numbers add up to `ldn`, so a loss is negative.
/// The names of the fields are those of `explain --json`.
#[derive(Debug, Serialize)]
pub(crate) struct BandTerms {
    pub hz: u32,
    /// Unweighted, and averaged over the day as the Ldn is. Of one foot, for a line.
    pub sound_power: f64,
    pub distance: f64,
    pub air: f64,
    pub ground: f64,
    pub weather: f64,
    pub screening: f64,
    pub reflections: f64,
    pub zone: f64,
    pub a_weighting: f64,
    pub ldn: f64,
}

impl Contribution {
    /// With the first terms of a fixed source, taken as a point or an endless line.
    pub(super) fn of_fixed_source(model: &SourceModel, id: SourceId, distance: Feet) -> Self {
        let source = &model.fixed_sources()[id];
        let events = events_term(source.counts, if source.timed { "hours" } else { "events" });
        let given = format!("{}: {}", source.location, source.kind);
        let mut contribution = Self::new(
            source.name.clone(),
            given,
            &source.emitter,
            events,
            distance,
        );
        contribution.is_fixed_source = true;
        contribution
    }

    /// With the first terms of one part of a row's trains, taken as an endless line. `None` if
    /// those trains have no such part.
    pub(super) fn of_trains(
        model: &SourceModel,
        OperationPart { operation, part }: OperationPart,
        distance: Feet,
    ) -> Option<Self> {
        let emitter = model.emitter(OperationPart { operation, part })?;
        let row = &model.track().operations[operation];
        let mut words = vec![&row.sub_segment, &row.label, part.name()];
        words.retain(|word| !word.is_empty());
        let given = format!("{}: {}", row.location, row.describe());
        let events = events_term(row.counts, "trains");
        Some(Self::new(
            words.join(", "),
            given,
            emitter,
            events,
            distance,
        ))
    }

    fn new(name: String, given: String, emitter: &Emitter, events: Term, distance: Feet) -> Self {
        let mut terms = emitter.terms.clone();
        terms.push(events);
        terms.extend(emitter.spreading.terms(distance));
        Self {
            name,
            given,
            distance_ft: distance.0,
            ldn: total(&terms).0,
            terms,
            bands: Vec::new(),
            is_fixed_source: false,
        }
    }

    pub(super) fn add(&mut self, term: Term) {
        self.terms.push(term);
        self.ldn = total(&self.terms).0;
    }

    /// False for a row with no trains, or a horn outside its zone.
    pub(super) fn is_audible(&self) -> bool {
        self.ldn.is_finite()
    }
}

/// The sources that make up the level at one receiver.
#[derive(Debug, Serialize)]
pub(crate) struct LevelBreakdown {
    pub sources: Vec<Contribution>,
    /// The share of the energy that the listed sources leave over: faint ones, and rounding.
    pub remainder: f64,
}

impl LevelBreakdown {
    pub(super) fn new(sources: Vec<Contribution>, total: Energy) -> Self {
        let listed: f64 = sources
            .iter()
            .map(|source| Decibels(source.ldn).energy())
            .sum();
        Self {
            sources,
            remainder: 1.0 - listed / total.0,
        }
    }
}

/// From the SEL of one event to the Ldn of a day's.
fn events_term(counts: EventCounts, noun: &str) -> Term {
    let day = short(counts.day);
    let night = short(counts.night);
    let label = format!("{noun}: 10 log({day} + 10 × {night}) - 49.4");
    term(
        label,
        Decibels::from_energy(counts.weight(Metric::Ldn)),
        "FTA 2006, Table 6-4",
    )
}

/// Where the division of trains among lines is set out.
pub(super) const SHARING_SOURCE: &str = "docs/methods, Parallel lines";

/// From all of a row's trains to those of one line. `None` where the line is single.
pub(super) fn share_term(sharing: Sharing) -> Option<Term> {
    sharing.is_shared().then(|| {
        let label = format!(
            "share of the trains on this line: 10 log(1/{})",
            sharing.lines
        );
        term(label, log(10.0, sharing.own_share()), SHARING_SOURCE)
    })
}

/// What rows of buildings take off at some distance from the track.
pub(super) fn shielding_term(
    model: &SourceModel,
    condition: ShieldingCondition,
    distance: Feet,
) -> Term {
    let loss = model.shielding_steps(condition).at(distance).loss;
    // The EPA's method has a least loss of its own, which may be greater than the table's.
    let is_from_table = ShieldingSteps::new(condition, Decibels(0.0))
        .at(distance)
        .loss
        == loss;
    let cause = if condition == ShieldingCondition::None && !is_from_table {
        "buildings".into()
    } else {
        condition.to_string()
    };
    let label = format!("shielding: {cause}, at {:.1} ft", distance.0);
    let source = if is_from_table {
        "STB 2013, Table G-4"
    } else {
        "EPA 1987, Table 2-4"
    };
    term(label, Decibels(0.0) - loss, source)
}

/// The locomotives, cars and horn of each row that runs on a stretch.
pub(super) fn parts_on(model: &SourceModel, stretch: StretchId) -> Vec<OperationPart> {
    let mut parts = Vec::new();
    for &operation in &model.track().stretches[stretch].operations {
        let own = model.emission(operation).parts();
        parts.extend(own.map(|(part, _)| OperationPart { operation, part }));
    }
    parts
}

//! One scenario, with what each of its trains and sources gives off.

use std::sync::Arc;

use super::laws::{self, Laws, Register, Tone};
use super::variety;
use super::walls::Walls;
use crate::acoustics::emitter::TrainPart;
use crate::acoustics::model::{AcousticModel, TrainEmission};
use crate::acoustics::shielding::ShieldingCondition;
use crate::acoustics::train::Metric;
use crate::acoustics::units::{Decibels, Feet};
use crate::base::words::keywords;
use crate::study::inputs::ShieldingZones;
use crate::study::settings::ContourShape;
use crate::track::ScenarioLayout;
use crate::track::layout::Stretch;

/// What all scenarios of a study share.
pub(crate) struct Environment {
    pub model: AcousticModel,
    pub zones: ShieldingZones,
    pub default: ShieldingCondition,
    pub shape: ContourShape,
}

/// The locomotives, the cars or the horn of one row. A part that blends two laws has a voice for each.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Voice {
    pub part: TrainPart,
    pub tone: Tone,
}

keywords! {
    /// Beside plain track, or beside a lone crossing at which horns always sound.
    Beside, "a source" { Wayside = "wayside", Crossing = "crossing" }
}

pub(crate) struct SourceModel {
    pub name: String,
    pub layout: ScenarioLayout,
    pub environment: Arc<Environment>,
    /// For each row.
    pub emissions: Vec<TrainEmission>,
    pub(super) voices: Vec<Vec<Voice>>,
    /// For each source, its tone and the sub-segment that it is counted under: the nearest.
    pub(super) sources: Vec<(Tone, usize)>,
    pub(super) laws: Laws,
    pub(super) walls: Walls,
}

impl SourceModel {
    pub(crate) fn new(name: &str, laid: ScenarioLayout, setting: Arc<Environment>) -> Self {
        let (model, mut register) = (&setting.model, Register::new(!laid.barriers.is_empty()));
        let mut sounds: Vec<TrainEmission> = laid
            .track
            .operations
            .iter()
            .map(|row| model.sound(&row.train, &row.label))
            .collect();
        variety::round_zones(&mut sounds);
        let blends_lengths = variety::has_many_lengths(&sounds);
        let voices = |sound: &TrainEmission| {
            let mut voices = Vec::new();
            for (part, emitter) in sound.parts() {
                match blends_lengths
                    .then(|| register.standard_tones(emitter))
                    .flatten()
                {
                    Some(tones) => voices.extend(tones.map(|tone| Voice { part, tone })),
                    None => voices.push(Voice {
                        part,
                        tone: register.tone(emitter),
                    }),
                }
            }
            voices
        };
        let voices = sounds.iter().map(voices).collect();
        let owner = |at| {
            let mut near =
                (0..20).flat_map(|i| laid.track.network.near(at, 1_000.0 * 2f64.powi(i)));
            near.find_map(|near| {
                laid.track
                    .stretch_near(near.line, near.along, f64::INFINITY)
            })
            .map_or(0, |stretch| stretch.sub_segment)
        };
        let sources = laid
            .sources
            .iter()
            .map(|source| {
                (
                    register.tone(&source.emitter),
                    owner(source.points[source.points.len() / 2]),
                )
            })
            .collect();
        let (laws, walls) = (
            register.finish(model, setting.shape == ContourShape::Summed),
            Walls::new(&laid.barriers, model.method.barriers()),
        );
        Self {
            name: name.to_owned(),
            layout: laid,
            environment: setting,
            emissions: sounds,
            voices,
            sources,
            laws,
            walls,
        }
    }

    /// The unshielded energy of a stretch as an endless straight line, by the squared distance.
    fn energy_beside(
        &self,
        stretch: &Stretch,
        beside: Beside,
        metric: Metric,
    ) -> impl Fn(f64) -> f64 {
        let mut by_law = vec![0.0; self.laws.whole.len()];
        for &row in &stretch.operations {
            let trains = self.layout.track.operations[row].counts.weight(metric);
            for voice in &self.voices[row] {
                let gain = match (voice.part, &self.emissions[row].horn) {
                    (TrainPart::Horn, Some(horn)) => {
                        f64::from(beside == Beside::Crossing) * horn.gain_at_crossing()
                    }
                    _ => 1.0,
                };
                by_law[voice.tone.law as usize] += voice.tone.energy * gain * trains;
            }
        }
        let terms: Vec<_> = self
            .laws
            .whole
            .iter()
            .zip(by_law)
            .filter(|(_, weight)| *weight > 0.0)
            .collect();
        move |squared| {
            terms
                .iter()
                .map(|(law, weight)| weight * law.at(squared))
                .sum()
        }
    }

    pub(crate) fn level_beside(
        &self,
        stretch: &Stretch,
        beside: Beside,
        metric: Metric,
        distance: Feet,
    ) -> Option<Decibels> {
        Decibels::audible(self.energy_beside(stretch, beside, metric)(
            distance.0 * distance.0,
        ))
    }

    /// How far a level carries from a stretch, taken as an endless straight line.
    pub(crate) fn reach_beside(
        &self,
        stretch: &Stretch,
        beside: Beside,
        condition: ShieldingCondition,
        level: Decibels,
    ) -> Feet {
        let energy = self.energy_beside(stretch, beside, Metric::Ldn);
        self.environment
            .model
            .bands(condition)
            .reach(|band| laws::reach(&energy, level.energy() / band.factor))
    }

    /// The stretch that stands for a sub-segment in the tables.
    pub(crate) fn loudest_stretch(&self, sub_segment: usize) -> &Stretch {
        let (layout, energy) = (&self.layout.track, |stretch| {
            self.energy_beside(stretch, Beside::Wayside, Metric::Ldn)(1e4)
        });
        let first = &layout.stretches[layout.sub_segments[sub_segment].stretches[0]];
        layout.stretches_of(sub_segment).fold(first, |best, next| {
            if next.operations != best.operations && energy(next) > energy(best) {
                next
            } else {
                best
            }
        })
    }
}

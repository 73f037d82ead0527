//! One scenario, with what each of its trains and fixed sources emits.

use std::sync::Arc;

use typed_index_collections::{TiSlice, TiVec};

use super::barriers::BarrierIndex;
use super::laws::{self, DistanceLaws, EventEnergy, LawId, LawRegistry};
use super::selection::OperationPart;
use super::standard_trains;
use crate::acoustics::emitter::{Emitter, TrainPart};
use crate::acoustics::iso9613::IsoSettings;
use crate::acoustics::iso9613::voice::Voice;
use crate::acoustics::model::{AcousticModel, TrainEmission};
use crate::acoustics::shielding::{ShieldingCondition, ShieldingSteps};
use crate::acoustics::train::Metric;
use crate::acoustics::units::{Decibels, Feet};
use crate::base::words::keywords;
use crate::geometry::terrain::Terrain;
use crate::study::ids::{BarrierId, OperationId, SourceId, SubSegmentId};
use crate::study::inputs::{Barrier, Buildings, FixedSource, LandCover, ShieldingZones};
use crate::study::settings::PropagationKind;
use crate::track::ScenarioLayout;
use crate::track::horns::HornZones;
use crate::track::layout::{Stretch, TrackLayout};

/// What all scenarios of a study share.
pub(crate) struct Environment {
    pub acoustic_model: AcousticModel,
    pub shielding_zones: ShieldingZones,
    /// Where neither a zone nor a row gives a condition.
    pub default_shielding: ShieldingCondition,
    pub propagation: PropagationKind,
    pub terrain: Option<Arc<Terrain>>,
    pub cover: Arc<LandCover>,
}

keywords! {
    /// Beside plain track, or beside a lone crossing at which horns always sound.
    Beside, "a source" { Wayside = "wayside", Crossing = "crossing" }
}

/// The locomotives, the cars or the horn of one train. A part that blends two laws has two.
#[derive(Clone, Copy, Debug)]
pub(super) struct PartEnergy {
    pub part: TrainPart,
    pub event: EventEnergy,
}

/// One event of a fixed source.
#[derive(Clone, Copy)]
pub(super) struct FixedSourceEnergy {
    pub event: EventEnergy,
    /// The nearest, under which it is counted.
    pub sub_segment: SubSegmentId,
}

/// The sources of one scenario: where they are, and what one event of each emits.
pub(crate) struct SourceModel {
    name: String,
    layout: ScenarioLayout,
    environment: Arc<Environment>,
    emissions: TiVec<OperationId, TrainEmission>,
    pub(super) part_energies: TiVec<OperationId, Vec<PartEnergy>>,
    pub(super) fixed_source_energies: TiVec<SourceId, FixedSourceEnergy>,
    pub(in crate::propagation) laws: DistanceLaws,
    pub(in crate::propagation) barrier_index: BarrierIndex,
}

impl SourceModel {
    pub(crate) fn new(name: &str, layout: ScenarioLayout, environment: Arc<Environment>) -> Self {
        let acoustic_model = &environment.acoustic_model;
        let operations = layout.track.operations.iter();
        let mut emissions: TiVec<OperationId, TrainEmission> = operations
            .map(|row| acoustic_model.emission(&row.train, &row.label))
            .collect();
        standard_trains::round_horn_zones(&mut emissions.raw);

        let mut registry = LawRegistry::new(!layout.barriers.is_empty());
        let iso9613 = acoustic_model.settings.iso9613.as_ref();
        let blends_lengths = standard_trains::has_many_lengths(&emissions.raw);
        let part_energies = emissions
            .iter()
            .map(|emission| part_energies(emission, blends_lengths, iso9613, &mut registry))
            .collect();
        let fixed_source_energy = |source: &FixedSource| FixedSourceEnergy {
            event: registry.register(&source.emitter, iso9613.map(|_| source.voice())),
            sub_segment: nearest_sub_segment(&layout.track, source),
        };
        let fixed_source_energies = layout.sources.iter().map(fixed_source_energy).collect();

        let sums_elements = environment.propagation.adds_sources();
        Self {
            name: name.to_owned(),
            laws: registry.tabulate(acoustic_model, sums_elements),
            barrier_index: BarrierIndex::new(&layout.barriers, acoustic_model.method.barriers()),
            layout,
            environment,
            emissions,
            part_energies,
            fixed_source_energies,
        }
    }

    /// That of the scenario.
    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn track(&self) -> &TrackLayout {
        &self.layout.track
    }

    pub(crate) fn horns(&self) -> &HornZones {
        &self.layout.horns
    }

    pub(crate) fn fixed_sources(&self) -> &TiSlice<SourceId, FixedSource> {
        &self.layout.sources
    }

    pub(crate) fn barriers(&self) -> &TiSlice<BarrierId, Barrier> {
        &self.layout.barriers
    }

    pub(crate) fn acoustic_model(&self) -> &AcousticModel {
        &self.environment.acoustic_model
    }

    pub(crate) fn shielding_zones(&self) -> &ShieldingZones {
        &self.environment.shielding_zones
    }

    pub(crate) fn terrain(&self) -> Option<&Terrain> {
        self.environment.terrain.as_deref()
    }

    /// Empty under flat propagation.
    pub(crate) fn buildings(&self) -> &Buildings {
        &self.environment.cover.buildings
    }

    pub(in crate::propagation) fn environment(&self) -> &Arc<Environment> {
        &self.environment
    }

    pub(crate) fn default_shielding(&self) -> ShieldingCondition {
        self.environment.default_shielding
    }

    pub(crate) fn propagation(&self) -> PropagationKind {
        self.environment.propagation
    }

    #[inline]
    pub(crate) fn shielding_steps(&self, condition: ShieldingCondition) -> &ShieldingSteps {
        self.acoustic_model().shielding_steps(condition)
    }

    /// The share of the energy that buildings let through, at some distance from the track.
    #[inline]
    pub(crate) fn shielding_factor(&self, condition: ShieldingCondition, distance: Feet) -> f64 {
        self.shielding_steps(condition).at(distance).factor
    }

    /// What one train of a row emits.
    pub(crate) fn emission(&self, operation: OperationId) -> &TrainEmission {
        &self.emissions[operation]
    }

    /// `None` if the row's trains have no such part.
    pub(crate) fn emitter(&self, wanted: OperationPart) -> Option<&Emitter> {
        let mut parts = self.emission(wanted.operation).parts();
        parts.find_map(|(part, emitter)| (part == wanted.part).then_some(emitter))
    }

    /// The unshielded level of a stretch, taken as an endless straight line. `None` for silence.
    pub(crate) fn level_beside(
        &self,
        stretch: &Stretch,
        beside: Beside,
        metric: Metric,
        distance: Feet,
    ) -> Option<Decibels> {
        let energy_at = self.energy_beside(stretch, beside, metric);
        Decibels::audible(energy_at(distance.0 * distance.0))
    }

    /// How far an Ldn carries from a stretch, taken as an endless straight line.
    pub(crate) fn reach_beside(
        &self,
        stretch: &Stretch,
        beside: Beside,
        condition: ShieldingCondition,
        level: Decibels,
    ) -> Feet {
        let energy_at = self.energy_beside(stretch, beside, Metric::Ldn);
        let steps = self.shielding_steps(condition);
        steps.reach(|step| laws::reach(&energy_at, level.energy() / step.factor))
    }

    /// The stretch that stands for a sub-segment in the tables: the loudest at 100 ft.
    pub(crate) fn loudest_stretch(&self, sub_segment: SubSegmentId) -> &Stretch {
        let track = self.track();
        let energy = |stretch| self.energy_beside(stretch, Beside::Wayside, Metric::Ldn)(1e4);
        let mut loudest = &track.stretches[track.sub_segments[sub_segment].stretches[0]];
        for stretch in track.stretches_of(sub_segment) {
            if stretch.operations != loudest.operations && energy(stretch) > energy(loudest) {
                loudest = stretch;
            }
        }
        loudest
    }

    /// The unshielded energy of a stretch as an endless straight line, by the squared distance.
    fn energy_beside(
        &self,
        stretch: &Stretch,
        beside: Beside,
        metric: Metric,
    ) -> impl Fn(f64) -> f64 {
        let mut strengths: TiVec<LawId, f64> = vec![0.0; self.laws.curves.len()].into();
        for &operation in &stretch.operations {
            let trains = self.track().operations[operation].counts.weight(metric);
            for PartEnergy { part, event } in &self.part_energies[operation] {
                let energy_share = match (part, &self.emission(operation).horn, beside) {
                    (TrainPart::Horn, Some(horn), Beside::Crossing) => {
                        horn.energy_share_at_crossing()
                    }
                    (TrainPart::Horn, Some(_), Beside::Wayside) => 0.0,
                    _ => 1.0,
                };
                strengths[event.law] += event.energy * energy_share * trains;
            }
        }
        let curves = self.laws.curves.iter().zip(strengths);
        let in_use: Vec<_> = curves.filter(|(_, strength)| *strength > 0.0).collect();
        move |squared| {
            in_use
                .iter()
                .map(|(curve, strength)| strength * curve.at(squared))
                .sum()
        }
    }
}

fn part_energies(
    emission: &TrainEmission,
    blends_lengths: bool,
    iso9613: Option<&IsoSettings>,
    registry: &mut LawRegistry,
) -> Vec<PartEnergy> {
    let mut energies = Vec::new();
    for (part, emitter) in emission.parts() {
        let voice = iso9613.map(|settings| Voice::of(part, settings));
        if blends_lengths && let Some(blend) = registry.register_blend(emitter, voice) {
            energies.extend(blend.map(|event| PartEnergy { part, event }));
        } else {
            energies.push(PartEnergy {
                part,
                event: registry.register(emitter, voice),
            });
        }
    }
    energies
}

/// Searches around the middle of a source, doubling the radius until it meets track with trains.
fn nearest_sub_segment(track: &TrackLayout, source: &FixedSource) -> SubSegmentId {
    const FIRST_RADIUS_FT: f64 = 1_000.0;
    const DOUBLINGS: i32 = 20;

    let middle = source.points[source.points.len() / 2];
    let radii = (0..DOUBLINGS).map(|doubling| FIRST_RADIUS_FT * 2f64.powi(doubling));
    let stretch = radii
        .flat_map(|radius| track.near(middle, radius))
        .find_map(|near| track.stretch_near(near.line, near.along, f64::INFINITY));
    stretch.map_or(SubSegmentId::new(0), |stretch| stretch.sub_segment)
}

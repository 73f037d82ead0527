//! The stage that makes the sound field of each scenario.

use std::sync::Arc;

use rayon::prelude::*;
use typed_index_collections::TiVec;

use super::lay_out::RailroadLayout;
use crate::acoustics::model::AcousticModel;
use crate::acoustics::shielding::ShieldingCondition;
use crate::acoustics::train::Metric;
use crate::acoustics::units::Decibels;
use crate::base::format::{grouped, quoted, short};
use crate::base::limits;
use crate::base::log::{FileLocation, Log};
use crate::exposure::ExposureSettings;
use crate::propagation::{Environment, SoundField, SourceModel};
use crate::study::ids::ScenarioId;
use crate::study::settings::{PropagationKind, StudySettings};

/// The part of a study's settings that [`propagate`] uses.
pub(super) struct PropagationSettings<'a> {
    study_file: &'a FileLocation,
    scenario_names: Vec<&'a str>,
    default_shielding: ShieldingCondition,
    propagation: PropagationKind,
    lowest_contour: Decibels,
}

impl<'a> PropagationSettings<'a> {
    pub(super) fn new(study: &'a StudySettings) -> Self {
        Self {
            study_file: &study.location,
            scenario_names: study
                .scenarios
                .iter()
                .map(|scenario| scenario.name.as_str())
                .collect(),
            default_shielding: study.shielding.default,
            propagation: study.contours.shape,
            lowest_contour: Decibels(ExposureSettings::new(study).lowest_drawn_level()),
        }
    }

    pub(super) fn with_default_shielding(self, default_shielding: ShieldingCondition) -> Self {
        Self {
            default_shielding,
            ..self
        }
    }
}

/// The Ldn of each scenario. Empty once an error has been logged.
pub(super) fn propagate(
    railroad: RailroadLayout,
    acoustic_model: AcousticModel,
    settings: PropagationSettings<'_>,
    log: &mut Log,
) -> TiVec<ScenarioId, SoundField> {
    let environment = Arc::new(Environment {
        acoustic_model,
        shielding_zones: railroad.shielding_zones,
        default_shielding: settings.default_shielding,
        propagation: settings.propagation,
        terrain: railroad.terrain,
        cover: railroad.cover,
    });
    let layouts = railroad.scenarios.raw.into_par_iter();
    let models: Vec<Arc<SourceModel>> = layouts
        .zip(&settings.scenario_names)
        .map(|(layout, name)| Arc::new(SourceModel::new(name, layout, environment.clone())))
        .collect();
    let fields = SoundField::of_each(&models, Metric::Ldn);

    let lowest = settings.lowest_contour;
    if let Some(field) = fields
        .iter()
        .find(|field| field.farthest_reach(lowest).0 > limits::REACH_FT)
    {
        let message = format!(
            "in {}, {} dBA carries over {} ft",
            quoted(field.source_model().name()),
            short(lowest.0),
            grouped(limits::REACH_FT, 0)
        );
        let fix = "No method holds that far. Check the traffic, or raise the lowest level.";
        log.error(&settings.study_file.column("levels"), message, fix);
        return TiVec::new();
    }
    fields.into()
}

//! The stage that puts each scenario's trains, horns and sources in their places on the track.

use std::sync::Arc;

use typed_index_collections::TiVec;

use super::advice::note_advice;
use crate::acoustics::model::AcousticModel;
use crate::base::log::Log;
use crate::geometry::terrain::Terrain;
use crate::input::Frame;
use crate::study::ids::ScenarioId;
use crate::study::inputs::{LandCover, Railroad, ShieldingZones};
use crate::study::settings::StudySettings;
use crate::track::{self, Land, LayoutSettings, ScenarioLayout, TrackInputs};

/// The railroad without the track that no scenario uses.
#[derive(Default)]
pub(super) struct RailroadLayout {
    /// Empty once an error has been logged.
    pub scenarios: TiVec<ScenarioId, ScenarioLayout>,
    pub shielding_zones: ShieldingZones,
    pub terrain: Option<Arc<Terrain>>,
    pub cover: Arc<LandCover>,
}

pub(super) fn lay_out(
    railroad: Railroad,
    frame: Option<&Frame>,
    settings: LayoutSettings<'_>,
    model: &AcousticModel,
    log: &mut Log,
) -> RailroadLayout {
    // Rows that are laid on part of the track would only give errors that are not theirs.
    let Some(frame) = frame.filter(|_| railroad.track_is_whole) else {
        return RailroadLayout::default();
    };
    let scenarios = track::lay_out(
        settings,
        TrackInputs {
            lines: &railroad.lines,
            mileposts: railroad.mileposts.as_deref(),
            land: Land::new(
                railroad.terrain.as_deref(),
                railroad.terrain_survey.as_ref(),
            ),
        },
        railroad.scenarios.into(),
        model,
        &|at| frame.plane.describe(at),
        log,
    );
    if log.error_count() > 0 {
        return RailroadLayout::default();
    }
    note_advice(&scenarios.raw, model, log);
    RailroadLayout {
        scenarios,
        shielding_zones: railroad.zones,
        terrain: railroad.terrain,
        cover: railroad.cover,
    }
}

/// The part of a study's settings that [`lay_out`] uses.
pub(super) fn layout_settings(study: &StudySettings) -> LayoutSettings<'_> {
    LayoutSettings {
        track: &study.track,
        crossings: &study.crossings,
        scenarios: &study.scenarios,
        propagation: study.contours.shape,
    }
}

//! The stages of a study of vibration: one before the surroundings are read, and one after.

use typed_index_collections::{TiSlice, TiVec};

use crate::base::log::{FileLocation, Log};
use crate::exposure::vibration::{VibratingTrack, Vibration};
use crate::input::Surroundings;
use crate::propagation::SoundField;
use crate::study::ids::ScenarioId;
use crate::study::settings::VibrationSettings;

/// Empty without `[vibration]`.
pub(super) fn vibrating_tracks(
    settings: Option<&VibrationSettings>,
    fields: &TiSlice<ScenarioId, SoundField>,
    log: &mut Log,
) -> TiVec<ScenarioId, VibratingTrack> {
    let Some(settings) = settings else {
        return TiVec::new();
    };
    let track = |(scenario, field): (ScenarioId, &SoundField)| {
        let baseline = fields[ScenarioId::BASELINE].source_model();
        let baseline = (scenario != ScenarioId::BASELINE).then_some(&**baseline);
        VibratingTrack::new(field.source_model(), baseline, settings.freight_cars, log)
    };
    fields.iter_enumerated().map(track).collect()
}

/// `None` without `[vibration]`.
pub(super) fn assess_vibration(
    tracks: TiVec<ScenarioId, VibratingTrack>,
    surroundings: &mut Surroundings,
    study_file: &FileLocation,
    log: &mut Log,
) -> Option<Vibration> {
    let zones = surroundings.site_zones.take()?;
    let receptors = surroundings.receptors.as_ref();
    let near = receptors.map_or(&[][..], |receptors| &receptors.near);
    Some(Vibration::assess(tracks, zones, near, study_file, log))
}

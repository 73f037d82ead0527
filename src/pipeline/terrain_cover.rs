//! Warns of receptors that matter, and that stand where the terrain has no data.

use typed_index_collections::TiSlice;

use crate::acoustics::units::{Decibels, Energy};
use crate::base::format::{count, quoted, some_of};
use crate::base::log::{Log, WarningCode};
use crate::geometry::bounds::Bounds;
use crate::input::Frame;
use crate::propagation::SoundField;
use crate::study::ids::ScenarioId;
use crate::study::inputs::{Receptor, TerrainSurvey};

const RECEPTORS_LISTED: usize = 3;

/// A receptor matters if it may be in a contour.
pub(super) fn warn_of_receptors_without_ground(
    receptors: &[Receptor],
    survey: &TerrainSurvey,
    fields: &TiSlice<ScenarioId, SoundField>,
    lowest_contour: Decibels,
    frame: &Frame,
    log: &mut Log,
) {
    let Some(terrain) = fields
        .first()
        .and_then(|field| field.source_model().terrain())
    else {
        return;
    };
    let has_no_data = |receptor: &&Receptor| {
        survey.gaps.at(receptor.at).is_some() || terrain.elevation(receptor.at).is_none()
    };
    let threshold = Energy::of(lowest_contour);
    let matters = |receptor: &&Receptor| {
        let place = Bounds::of([receptor.at]);
        fields
            .iter()
            .any(|field| field.may_reach(&place, threshold))
    };
    let found: Vec<&Receptor> = receptors
        .iter()
        .filter(has_no_data)
        .filter(matters)
        .collect();
    if found.is_empty() {
        return;
    }

    let describe = |receptor: &&Receptor| {
        let place = frame.plane.describe(receptor.at);
        format!("{} ({place})", quoted(&receptor.id))
    };
    let message = format!(
        "there are no elevations under {} that may be in a contour: {}",
        count(found.len(), "receptor"),
        some_of(found.iter().map(describe), RECEPTORS_LISTED)
    );
    let fix = "Add a tile that covers the place. Until then, the ground there is made up from the \
               nearest that is known.";
    log.warn(WarningCode::TerrainGap, &survey.location, message, fix);
}

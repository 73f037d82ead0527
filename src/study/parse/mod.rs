//! From the study file to [`StudySettings`].
//!
//! The order in which keys are read shows in the messages: it is the order of the errors, and of
//! the keys that are offered in place of an unknown one.

mod appendix;
mod custom_method;
mod input;
mod iso9613;
mod land;
mod model;
mod results;
mod scenario;
mod vibration;

use std::path::Path;

use super::keys::{self, Keys};
use super::settings::{PropagationKind, StudySettings};
use crate::acoustics::methods::MethodName;
use crate::base::error::Result;

/// What the command line says in place of the study file.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Overrides {
    pub method: Option<MethodName>,
    pub shape: Option<PropagationKind>,
}

/// Reads and checks a study file, but none of the files that it names.
pub(crate) fn load(path: &Path, overrides: Overrides) -> Result<StudySettings> {
    keys::read(path, |root| read_study(root, path, overrides))
}

fn read_study(root: &Keys<'_>, path: &Path, overrides: Overrides) -> StudySettings {
    root.require(
        "track",
        "Add a [track] section with the `file` of your track lines.",
    );
    root.require(
        "scenario",
        "Add a [[scenario]] section with a `name` and its `operations` table.",
    );

    let track_keys = root.table("track");
    let track = input::read_track(track_keys.as_ref());
    let (mut contours, given_shape) =
        results::read_contours(root.table("contours"), overrides.shape);
    let model = model::read_model(root, overrides.method);
    let is_iso9613 = model.iso9613.is_some();
    if is_iso9613 {
        contours.shape = iso9613::shape_under_iso9613(root, given_shape);
    }
    let census = root
        .table("census")
        .map(|keys| input::read_census(&keys, root.has("receptors")));
    let crossing_keys = root.table("crossings");

    let mut study = StudySettings {
        location: root.location("").whole_file(),
        folder: path.parent().unwrap_or(Path::new("")).to_owned(),
        title: root
            .text("title")
            .unwrap_or_else(|| "Rail noise study".into()),
        crs: root.text("crs"),
        accept_warnings: root.words("accept_warnings"),
        mileposts: root.table("mileposts").as_ref().map(input::read_required),
        crossings: input::read_crossings(crossing_keys.as_ref()),
        shielding: root
            .table("shielding")
            .map(|keys| input::read_shielding(&keys, root))
            .unwrap_or_default(),
        buildings: root
            .table("buildings")
            .map(|keys| land::read_buildings(&keys, is_iso9613)),
        ground: land::read_ground_zones(root, is_iso9613),
        terrain: root.table("terrain").as_ref().map(land::read_terrain),
        census,
        receptors: root
            .tables("receptors")
            .iter()
            .map(|keys| input::read_receptors(keys, is_iso9613))
            .collect(),
        monitors: root.table("monitors").as_ref().map(input::read_required),
        scenarios: scenario::read_scenarios(root, &track.input, contours.shape),
        impact: root
            .table("impact")
            .map(|keys| results::read_impact(&keys))
            .unwrap_or_default(),
        vibration: root
            .table("vibration")
            .as_ref()
            .map(vibration::read_vibration),
        figures: root
            .table("figures")
            .map(|keys| results::read_figures(&keys)),
        appendix: root.table("appendix").as_ref().map(appendix::read_appendix),
        track,
        model,
        contours,
    };
    study.model.assesses_vibration = study.vibration.is_some();
    land::check_elevations_are_used(root, &study);
    if study.appendix_has_cases() {
        // The section is then one of the cases.
        study.model.has_spare_custom = false;
    }
    study
}

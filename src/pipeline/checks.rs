//! Settings that are each sound, and that do not fit one another or the inputs.

use crate::acoustics::methods::MethodName;
use crate::acoustics::model::AcousticModel;
use crate::base::format::quoted;
use crate::base::log::{FileLocation, Log, WarningCode};
use crate::study::inputs::Railroad;
use crate::study::settings::{CensusSettings, ImpactSettings};

/// The keys of `[model]` that do nothing: under this method, or for these trains.
pub(super) fn check_model(
    model: &AcousticModel,
    railroad: &Railroad,
    study_file: &FileLocation,
    log: &mut Log,
) {
    let method = model.settings.method;
    let horns = match method {
        MethodName::Hud => "",
        MethodName::Custom => "the FTA's horns, ",
        _ => "horns, ",
    };
    for key in model.ignored_settings() {
        let message = match key {
            "ground" if model.settings.iso9613.is_some() => continue,
            "ground" => format!(
                "the {method} method has no term for ground, so `ground` acts only on \
                 {horns}barriers and stationary sources"
            ),
            _ => format!("the {method} method has no use for `{key}`"),
        };
        let fix = "Take it out of [model], or choose another method.";
        log.warn(
            WarningCode::IgnoredSetting,
            &study_file.column(key),
            message,
            fix,
        );
    }

    // After an error, the row that has the label may be one that was refused.
    if log.error_count() > 0 {
        return;
    }
    let rows = railroad
        .scenarios
        .iter()
        .flat_map(|scenario| &scenario.operations);
    for measured in &model.settings.measured {
        if let Some(label) = &measured.train
            && !rows.clone().any(|row| measured.applies_to(&row.label))
        {
            let message = format!("no row has the `train` label {}", quoted(label));
            let fix = "Use a label from the operation tables.";
            return log.error(&study_file.column("measured"), message, fix);
        }
    }
}

pub(super) fn check_epa_measures(
    impact: &ImpactSettings,
    census: Option<&CensusSettings>,
    study_file: &FileLocation,
    log: &mut Log,
) {
    if impact.epa && census.is_none() {
        let message = "the EPA's measures count people, and the study has no census";
        log.error(
            &study_file.column("epa"),
            message,
            "Add a [census] section.",
        );
    }
}

//! The `[model]` section.

use super::custom_method::read_custom;
use super::iso9613::{read_ground, read_iso9613};
use crate::acoustics::methods::MethodName;
use crate::acoustics::model::{Measured, ModelSettings};
use crate::base::words::{Keyword, key};
use crate::study::keys::Keys;

/// The section, with the method of the command line if that names one.
pub(super) fn read_model(root: &Keys<'_>, method_override: Option<MethodName>) -> ModelSettings {
    let section = root.table("model");
    let mut model = section.as_ref().map(read_section).unwrap_or_default();

    if let Some(other) = method_override {
        // One method's reference is an SEL, another's a sound power.
        if other != model.method && !model.measured.is_empty() {
            let message = format!(
                "the measured levels stand for the {} method's reference levels, not for {other}'s",
                model.method
            );
            root.error(
                "model",
                message,
                "Leave out --method, or take `measured` out of the study.",
            );
        }
        if other != model.method && model.offset_db.is_some() {
            let message = format!(
                "`offset_db` corrects the {} method, not {other}",
                model.method
            );
            root.error(
                "model",
                message,
                "Leave out --method, or take `offset_db` out of the study.",
            );
        }
        model.method = other;
    }

    let has_equations = section.as_ref().is_some_and(|keys| keys.has("custom"));
    if model.method == MethodName::Custom && !has_equations {
        section.as_ref().unwrap_or(root).error(
            "method",
            "the custom method needs a [model.custom] section, and the study has none",
            "Add one with `source`, `distance_ft`, `speed_mph`, `spreading`, `locomotive` and \
             `car`, or choose another method.",
        );
    }
    model
}

fn read_section(keys: &Keys<'_>) -> ModelSettings {
    let measured: Vec<Measured> = keys
        .tables("measured")
        .iter()
        .filter_map(read_measured)
        .collect();
    refuse_repeats(keys, &measured);

    let method = keys.word("method").unwrap_or_default();
    if method == MethodName::Hud && !measured.is_empty() {
        keys.error(
            "measured",
            "the hud method's constants are for 1 ft and 1 mph, so no measured level can stand \
             for them",
            "Take `measured` out of the study, or give your levels under method = \"custom\".",
        );
    }

    let iso9613 = read_iso9613(keys);
    ModelSettings {
        method,
        ground: read_ground(keys, iso9613.as_ref()),
        horn_seconds: keys.number("horn_seconds", 1.0..=120.0),
        horn_share_up: keys.number("horn_share_up", 0.0..=1.0),
        car_power: keys.word("car_power"),
        absorption: keys.word("absorption"),
        frequency_hz: keys.number("frequency_hz", 30.0..=8_000.0),
        buildings: keys.word("buildings"),
        measured,
        offset_db: keys.number("offset_db", -20.0..=20.0),
        custom: keys.table("custom").as_ref().and_then(read_custom),
        has_spare_custom: keys.has("custom") && method != MethodName::Custom,
        assesses_vibration: false,
        iso9613,
    }
}

fn read_measured(keys: &Keys<'_>) -> Option<Measured> {
    keys.require(
        "source",
        "Say what was measured: \"locomotives\", \"cars\" or \"horn\".",
    );
    keys.require("level", "Give the measured level in dBA.");

    // Every key is read before giving up, or the rest would be reported as unknown.
    let source = keys.word("source");
    let level = keys.number("level", 40.0..=160.0);
    let train = keys.text("train");
    let note = keys.text("note");
    Some(Measured {
        source: source?,
        level: level?,
        train,
        note,
    })
}

/// Logs an error for the first level that is of the same source and train as an earlier one.
fn refuse_repeats(keys: &Keys<'_>, measured: &[Measured]) {
    let train = |level: &Measured| level.train.as_deref().map(key);
    let is_repeat = |&i: &usize| {
        let level = &measured[i];
        measured[..i]
            .iter()
            .any(|earlier| earlier.source == level.source && train(earlier) == train(level))
    };

    if let Some(i) = (1..measured.len()).find(is_repeat) {
        let source = measured[i].source.name();
        keys.error(
            "measured",
            format!("two levels are given for the same {source}"),
            "Keep one.",
        );
    }
}

//! The keys of `[model]` that choose ISO 9613-2, and those that go with it.

use std::ops::RangeInclusive;

use crate::acoustics::ground::Ground;
use crate::acoustics::iso9613::{IsoSettings, VoiceSettings};
use crate::base::words::keywords;
use crate::study::keys::Keys;
use crate::study::settings::PropagationKind;

/// The advice for whatever only ISO 9613-2 can use.
pub(super) const CHOOSE_IT: &str =
    "Set `propagation = \"iso9613\"` under [model], or take this out.";

const ITS_KEYS: [&str; 8] = [
    "temperature_c",
    "humidity_percent",
    "c0_db",
    "reflections",
    "ground_method",
    "locomotives",
    "cars",
    "horn",
];

keywords! {
    /// What the sound travels over.
    Land, "a propagation" { Flat = "flat", Iso9613 = "iso9613" | "iso 9613-2" }
}

/// `None` where the land is taken to be flat.
pub(super) fn read_iso9613(keys: &Keys<'_>) -> Option<IsoSettings> {
    let land = keys.word("propagation");
    let default = IsoSettings::default();
    let settings = IsoSettings {
        temperature_c: keys
            .number("temperature_c", -20.0..=50.0)
            .unwrap_or(default.temperature_c),
        humidity_percent: keys
            .number("humidity_percent", 10.0..=100.0)
            .unwrap_or(default.humidity_percent),
        c0_db: keys.number("c0_db", 0.0..=5.0).unwrap_or(default.c0_db),
        reflections: read_reflections(keys),
        ground_method: keys.word("ground_method").unwrap_or_default(),
        ground_factor: keys
            .holds_number("ground")
            .then(|| keys.number("ground", 0.0..=1.0))
            .flatten(),
        locomotives: read_voice(keys, "locomotives"),
        cars: read_voice(keys, "cars"),
        horn: read_voice(keys, "horn"),
    };

    let is_misspelt = land.is_none() && keys.has("propagation");
    if land == Some(Land::Iso9613) || is_misspelt {
        return Some(settings);
    }
    ITS_KEYS
        .into_iter()
        .for_each(|key| refuse_on_flat_land(keys, key));
    None
}

pub(super) fn refuse_on_flat_land(keys: &Keys<'_>, key: &str) {
    if keys.has(key) {
        keys.error(
            key,
            format!("flat propagation has no use for `{key}`"),
            CHOOSE_IT,
        );
    }
}

/// A number that only ISO 9613-2 can use.
pub(super) fn iso9613_number<'a>(
    keys: &Keys<'a>,
    key: &'a str,
    range: RangeInclusive<f64>,
    is_iso9613: bool,
) -> Option<f64> {
    if !is_iso9613 {
        refuse_on_flat_land(keys, key);
    }
    keys.number(key, range)
}

/// `given` is the shape that the study or the command line names.
pub(super) fn shape_under_iso9613(
    root: &Keys<'_>,
    given: Option<PropagationKind>,
) -> PropagationKind {
    if given == Some(PropagationKind::Buffer) {
        root.error(
            "contours",
            "ISO 9613-2 adds up all sources, and the shape is \"buffer\"",
            "Use the shape \"summed\" or leave it out; or take `propagation` out of [model].",
        );
    }
    PropagationKind::Summed
}

/// The ground for which the method gives its levels. A number counts as the nearer word.
pub(super) fn read_ground(keys: &Keys<'_>, iso9613: Option<&IsoSettings>) -> Ground {
    if !keys.holds_number("ground") {
        return keys.word("ground").unwrap_or_default();
    }
    let Some(settings) = iso9613 else {
        keys.error(
            "ground",
            "a number is not a kind of ground that flat propagation knows",
            "Use \"soft\" or \"hard\", or set `propagation = \"iso9613\"`.",
        );
        return Ground::default();
    };
    match settings.ground_factor {
        Some(g) if g < 0.5 => Ground::Hard,
        _ => Ground::Soft,
    }
}

fn read_reflections(keys: &Keys<'_>) -> bool {
    let order = keys.number("reflections", 0.0..=1.0);
    if order.is_some_and(|order| order.fract() != 0.0) {
        keys.error("reflections", "this is not a whole number", "Use 0 or 1.");
    }
    order == Some(1.0)
}

fn read_voice<'a>(model: &Keys<'a>, part: &'a str) -> VoiceSettings {
    let Some(keys) = model.table(part) else {
        return VoiceSettings::default();
    };
    let levels = keys.numbers("spectrum", -100.0..=200.0);
    let spectrum = levels.as_slice().try_into().ok();
    if keys.has("spectrum") && spectrum.is_none() {
        keys.error(
            "spectrum",
            format!("there are {} usable levels", levels.len()),
            "Give eight unweighted levels in dB, for the octaves from 63 Hz to 8 kHz.",
        );
    }
    VoiceSettings {
        height_ft: keys.number("height_ft", 0.0..=100.0),
        spectrum,
    }
}

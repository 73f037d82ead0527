//! The `[vibration]` section.

use super::input::read_optional;
use crate::acoustics::units::Decibels;
use crate::acoustics::vibration::{FreightCars, GivenSite, Site};
use crate::study::keys::Keys;
use crate::study::settings::VibrationSettings;

pub(super) fn read_vibration(keys: &Keys<'_>) -> VibrationSettings {
    let floor = keys.number("floor", 0.0..=GivenSite::HIGHEST_FLOOR);
    if floor.is_some_and(|floor| floor.fract() != 0.0) {
        keys.error("floor", "this is not a whole number", "Round it.");
    }
    let given = GivenSite {
        soil: keys.word("soil"),
        foundation: keys.word("foundation"),
        floor: floor.map(|floor| floor as u8),
    };

    let default = FreightCars::default();
    let freight_cars = FreightCars {
        adjustment: keys
            .number("freight_cars_db", -20.0..=10.0)
            .map_or(default.adjustment, Decibels),
        long_train_seconds: keys
            .number("long_train_seconds", 0.0..=3_600.0)
            .unwrap_or(default.long_train_seconds),
    };

    VibrationSettings {
        site: Site::default().with(given),
        freight_cars,
        zones: read_optional(keys),
    }
}

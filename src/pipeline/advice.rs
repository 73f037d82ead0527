//! Notes for a study whose results rest heavily on its method, or on the length of its horn zones.
//!
//! `docs/methods/choosing.md` has the figures behind each.

use crate::acoustics::emitter::TrainPart;
use crate::acoustics::horn::{self, LONGEST_ZONE};
use crate::acoustics::methods::MethodName;
use crate::acoustics::model::{AcousticModel, ModelSettings};
use crate::acoustics::train::{HornKind, Power, Service, Train};
use crate::acoustics::units::{Decibels, Feet, Mph};
use crate::base::format::{grouped, short};
use crate::base::log::Log;
use crate::study::inputs::Operation;
use crate::track::ScenarioLayout;
use crate::track::layout::Stretch;

const SEE_PAGE: &str = "See docs/methods/choosing.md.";
/// The longest that a horn is to sound before a crossing (49 CFR 222.21).
const FEDERAL_HORN_SECONDS: f64 = 20.0;
/// From this speed, that time fills the longest zone.
const FULL_ZONE_SPEED: Mph = Mph(45.0);
/// Under this speed `create` falls away from the other methods.
const SLOW_FREIGHT: Mph = Mph(20.0);
/// A horn that is this far above the FTA's gets a note.
const LOUD_HORN: Decibels = Decibels(6.0);

/// Gives each note once for the whole study, for the slowest train that it concerns.
pub(super) fn note_advice(scenarios: &[ScenarioLayout], model: &AcousticModel, log: &mut Log) {
    let settings = &model.settings;
    let method_note = match settings.method {
        MethodName::Fta => freight_as_commuter_train(scenarios, settings),
        MethodName::Stb => loud_horn(scenarios, model),
        MethodName::Create => slow_freight(scenarios),
        _ => None,
    };
    if let Some(note) = method_note {
        log.note(format!("method {}", settings.method), note);
    }
    if let Some(note) = long_horn_zone(scenarios, settings) {
        log.note("horns", note);
    }
}

fn freight_as_commuter_train(
    scenarios: &[ScenarioLayout],
    settings: &ModelSettings,
) -> Option<String> {
    let is_all_measured = |row: &Operation| {
        is_measured(row, TrainPart::Locomotives, settings)
            && is_measured(row, TrainPart::Cars, settings)
    };
    diesel_freight(scenarios)
        .any(|row| !is_all_measured(row))
        .then(|| {
            "its reference levels are a commuter train's, and this study has freight. \
             `railnoise compare` shows the other methods."
                .into()
        })
}

/// A measured level does not help here, since it keeps the method's term for speed.
fn slow_freight(scenarios: &[ScenarioLayout]) -> Option<String> {
    let train = slowest(diesel_freight(scenarios))?;
    (train.speed < SLOW_FREIGHT).then(|| {
        format!(
            "slow freight comes out quieter than under most methods, and some here runs at {} \
             mph. {SEE_PAGE}",
            short(train.speed.0)
        )
    })
}

fn loud_horn(scenarios: &[ScenarioLayout], model: &AcousticModel) -> Option<String> {
    let settings = &model.settings;
    let rows = sounding_horns(scenarios, settings);
    let train = slowest(rows.filter(|row| !is_measured(row, TrainPart::Horn, settings)))?;

    let fta = AcousticModel::new(&ModelSettings {
        method: MethodName::Fta,
        ground: settings.ground,
        ..ModelSettings::default()
    });
    let own_horn = model.method.horn(train)?.emitter;
    let fta_horn = fta.method.horn(train)?.emitter;
    let excess_at = |distance| own_horn.sel(distance) - fta_horn.sel(distance);
    let near = excess_at(Feet(100.0));
    let far = excess_at(Feet(1_000.0));

    (near >= LOUD_HORN || far >= LOUD_HORN).then(|| {
        format!(
            "at {} mph its horn is {} dB above the FTA's at 100 ft, and {} dB at 1,000 ft. \
             {SEE_PAGE}",
            short(train.speed.0),
            grouped(near.0, 0),
            grouped(far.0, 0)
        )
    })
}

fn long_horn_zone(scenarios: &[ScenarioLayout], settings: &ModelSettings) -> Option<String> {
    if settings.horn_seconds.is_some() {
        return None;
    }
    let train = slowest(sounding_horns(scenarios, settings))?;
    let federal_zone = horn::zone(Some(FEDERAL_HORN_SECONDS), train.speed);

    (train.speed < FULL_ZONE_SPEED).then(|| {
        format!(
            "they sound over {} ft, but the federal rule's {FEDERAL_HORN_SECONDS} seconds are {} \
             ft at {} mph. Set `horn_seconds`, or see the effect with `railnoise compare`.",
            grouped(LONGEST_ZONE.0, 0),
            grouped(federal_zone.0, 0),
            short(train.speed.0)
        )
    })
}

fn slowest<'a>(rows: impl Iterator<Item = &'a Operation>) -> Option<&'a Train> {
    rows.map(|row| &row.train)
        .min_by(|a, b| a.speed.0.total_cmp(&b.speed.0))
}

fn is_measured(row: &Operation, part: TrainPart, settings: &ModelSettings) -> bool {
    let mut levels = settings.measured.iter();
    levels.any(|measured| measured.source == part && measured.applies_to(&row.label))
}

/// The rows on which freight trains run behind diesel locomotives.
fn diesel_freight(scenarios: &[ScenarioLayout]) -> impl Iterator<Item = &Operation> {
    scenarios
        .iter()
        .flat_map(|scenario| &scenario.track.operations)
        .filter(|row| row.counts.total() > 0.0)
        .filter(|row| row.train.power == Power::Diesel && row.train.service != Service::Passenger)
}

/// The rows whose trains sound a locomotive horn for some crossing. A row may come several times.
fn sounding_horns<'a>(
    scenarios: &'a [ScenarioLayout],
    settings: &'a ModelSettings,
) -> impl Iterator<Item = &'a Operation> {
    scenarios.iter().flat_map(move |scenario| {
        let track = &scenario.track;
        track.stretches.iter().flat_map(move |stretch| {
            let rows = stretch.operations.iter().map(|id| &track.operations[*id]);
            rows.filter(|row| row.counts.total() > 0.0 && row.train.horn == HornKind::Locomotive)
                .filter(move |row| {
                    let zone = horn::zone(settings.horn_seconds, row.train.speed);
                    is_in_horn_zone(scenario, stretch, zone)
                })
        })
    })
}

/// Whether any of a stretch is within `zone` of a crossing at which horns sound.
fn is_in_horn_zone(scenario: &ScenarioLayout, stretch: &Stretch, zone: Feet) -> bool {
    let Some(points) = scenario.horns.points.get(stretch.alignment) else {
        return false;
    };
    let first = points.partition_point(|point| point.along <= stretch.from - zone.0);
    points
        .get(first)
        .is_some_and(|point| point.along < stretch.to + zone.0)
}

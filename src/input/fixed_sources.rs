//! Sources that are not trains on the line: stationary sources, and those of yards.

use crate::acoustics::emitter::Emitter;
use crate::acoustics::iso9613::bands::OCTAVES;
use crate::acoustics::iso9613::voice::{Spectrum, Voice};
use crate::acoustics::model::AcousticModel;
use crate::acoustics::spreading::Extent;
use crate::acoustics::stationary::{self, Activity, SourceKind};
use crate::acoustics::train::{DAY_HOURS, EventCounts, NIGHT_HOURS};
use crate::acoustics::units::{Decibels, Feet};
use crate::base::format::quoted;
use crate::base::log::{Log, WarningCode};
use crate::base::words::Keyword;
use crate::geometry::{Point, length};
use crate::input::coordinates::shape::{GeometryTypes, Shape};
use crate::input::reader::{Reader, Request};
use crate::input::table::field::{Field, number, quantity, text};
use crate::input::table::row::Row;
use crate::study::inputs::FixedSource;
use crate::study::settings::InputSettings;

static FIELDS: [Field; 9] = [
    text("name", "; id"),
    text("kind", "source_kind; type").required(),
    number("events_day", ""),
    number("events_night", ""),
    number("minutes_day", ""),
    number("minutes_night", ""),
    quantity("level", "level_db", &["dba", "db"]),
    quantity("distance_ft", "distance", &["ft", "feet"]),
    quantity("height_ft", "height", &["ft", "feet"]),
];

/// The unweighted sound power level in each octave, which only ISO 9613-2 can use.
const POWER_FIELDS: [&str; OCTAVES] = [
    "lw_63", "lw_125", "lw_250", "lw_500", "lw_1000", "lw_2000", "lw_4000", "lw_8000",
];
/// The level of a band that makes no sound.
const SILENT_DB: f64 = -200.0;

const HOURS_PER_MINUTE: f64 = 1.0 / 60.0;
/// More engines or cars than this never run in one place around the clock.
const MAX_RUNNING_AT_ONCE: f64 = 100.0;
/// A line that stays this near to its first point is no line.
const MIN_LINE_FT: f64 = 1.0;

/// How much a source operates, by day and by night.
struct DailyActivity {
    unit: Activity,
    /// Events or hours, as `unit` says.
    counts: EventCounts,
}

pub(super) fn read_fixed_sources(
    reader: Reader<'_>,
    input: &InputSettings,
    model: &AcousticModel,
    log: &mut Log,
) -> Vec<FixedSource> {
    let mut fields = FIELDS.to_vec();
    if model.settings.iso9613.is_some() {
        fields.extend(POWER_FIELDS.map(|name| quantity(name, "", &["db"])));
    }
    let request = Request::layer(input, &fields, GeometryTypes::POINTS_OR_LINES);
    let mut sources = Vec::new();
    reader.read(request, log, |row| {
        if let Some(source) = read_source(row, model) {
            sources.push(source);
        }
    });
    sources
}

/// `None` once an error has been logged.
fn read_source(row: &mut Row<'_>, model: &AcousticModel) -> Option<FixedSource> {
    // Both are read before either is given up on, so that both are reported.
    let kind = row.require("kind").keyword::<SourceKind>("kind");
    let activity = read_activity(row);
    let kind = kind?;
    let activity = activity?;
    let powers = read_sound_powers(row, kind, activity.unit);
    let emitter = read_emitter(row, kind, activity.unit, powers, model)?;

    let Some(points) = single_point_or_line(&row.shape) else {
        let fix = "Split it into single parts, each with its own activity.";
        row.error("", "a source is one point or one line", fix);
        return None;
    };
    if points.len() == 1 && emitter.spreading.extent() == Extent::Line {
        let message = format!("{} moves, and is given as a point", quoted(kind.name()));
        row.error("kind", message, "Draw it as the line that it runs along.");
        return None;
    }

    let name = row.string("name");
    Some(FixedSource {
        location: row.location(),
        name: name.unwrap_or_else(|| format!("{} {}", kind.name(), row.number)),
        kind,
        emitter,
        spectrum: powers.unwrap_or(kind.spectrum()),
        counts: activity.counts,
        timed: activity.unit == Activity::Hours,
        points,
    })
}

/// The vertices of a shape that is one point, or one line of some length.
fn single_point_or_line(shape: &Shape) -> Option<Vec<Point>> {
    let has_length = |line: &[Point]| line.iter().any(|at| length(*at - line[0]) > MIN_LINE_FT);
    match (&shape.points[..], &shape.lines[..]) {
        ([only], []) => Some(vec![*only]),
        ([], [line]) if has_length(line) => Some(line.clone()),
        _ => None,
    }
}

/// A source gives either events or minutes.
fn read_activity(row: &mut Row<'_>) -> Option<DailyActivity> {
    let events = read_day_and_night(row, "events_day", "events_night");
    let minutes = read_day_and_night(row, "minutes_day", "minutes_night");
    let hours = minutes.times(HOURS_PER_MINUTE);
    if hours.day > MAX_RUNNING_AT_ONCE * DAY_HOURS
        || hours.night > MAX_RUNNING_AT_ONCE * NIGHT_HOURS
    {
        let message = "that is over 100 of them running all the time";
        let fix = "Check that these are minutes.";
        row.warn(WarningCode::Implausible, "minutes_day", message, fix);
    }

    let has_events = events.total() > 0.0;
    let has_hours = hours.total() > 0.0;
    let fix = "Give `events_day` and `events_night`, or `minutes_day` and `minutes_night`.";
    match (has_events, has_hours) {
        (true, false) => Some(DailyActivity {
            unit: Activity::Events,
            counts: events,
        }),
        (false, true) => Some(DailyActivity {
            unit: Activity::Hours,
            counts: hours,
        }),
        (true, true) => {
            row.error("", "the source has both events and minutes", fix);
            None
        }
        (false, false) => {
            if !row.has_error {
                row.error("", "the source has no activity", fix);
            }
            None
        }
    }
}

/// A blank is a zero.
fn read_day_and_night(row: &mut Row<'_>, day_field: &str, night_field: &str) -> EventCounts {
    let day = row.number(day_field, 0.0..=1e6).unwrap_or(0.0);
    let night = row.number(night_field, 0.0..=1e6).unwrap_or(0.0);
    EventCounts::new(day, night)
}

/// `None` for a source that gives none.
fn read_sound_powers(row: &mut Row<'_>, kind: SourceKind, activity: Activity) -> Option<Spectrum> {
    let given = POWER_FIELDS
        .into_iter()
        .find(|field| row.has_value(field))?;
    if kind != SourceKind::Custom {
        let message = format!("{} has a level of its own", quoted(kind.name()));
        row.error(
            given,
            message,
            "Make its kind \"custom\", or leave the sound powers out.",
        );
    } else if row.has_value("level") {
        row.error(
            "level",
            "the source has both a level and sound powers",
            "Keep one.",
        );
    } else if activity == Activity::Events {
        let fix = "Give `minutes_day` and `minutes_night`.";
        row.error(
            given,
            "a sound power lasts for a time, and the source is counted in events",
            fix,
        );
    }
    if let Some(blank) = POWER_FIELDS.into_iter().find(|field| !row.has_value(field)) {
        let message =
            format!("`{blank}` has no value, and a band without one was taken to be silent");
        row.warn(
            WarningCode::AssumedValue,
            blank,
            message,
            "Give all eight bands. 0 dB is silence.",
        );
    }
    let levels = POWER_FIELDS.map(|field| row.number(field, -1_000.0..=200.0));
    Some(Spectrum(levels.map(|level| {
        level.map_or(SILENT_DB, |level| level.max(SILENT_DB))
    })))
}

fn read_emitter(
    row: &mut Row<'_>,
    kind: SourceKind,
    activity: Activity,
    sound_powers: Option<Spectrum>,
    model: &AcousticModel,
) -> Option<Emitter> {
    let height = row.number("height_ft", 0.0..=200.0).map(Feet);
    if let Some((spectrum, settings)) = sound_powers.zip(model.settings.iso9613.as_ref()) {
        let height = height.unwrap_or(stationary::DEFAULT_HEIGHT);
        let voice = Voice { height, spectrum };
        return Some(stationary::from_sound_power(
            voice,
            settings,
            model.settings.ground_factor(),
        ));
    }
    if kind == SourceKind::Custom {
        let level = row.require("level").number("level", 20.0..=160.0);
        let distance = row
            .require("distance_ft")
            .number("distance_ft", 10.0..=5_000.0);
        return Some(stationary::custom(
            Decibels(level?),
            Feet(distance?),
            activity,
            height.unwrap_or(stationary::DEFAULT_HEIGHT),
            model.settings.ground,
        ));
    }

    let mut emitter = catalogue_emitter(row, kind, activity, model)?;
    if let Some(height) = height {
        emitter.height = height;
    }
    Some(emitter)
}

/// The emitter that the method has for a kind of source.
fn catalogue_emitter(
    row: &mut Row<'_>,
    kind: SourceKind,
    activity: Activity,
    model: &AcousticModel,
) -> Option<Emitter> {
    if row.has_value("level") {
        let message = format!("{} has a level of its own", quoted(kind.name()));
        let fix = "Make its kind \"custom\", or leave the level out.";
        row.error("level", message, fix);
    }
    if kind == SourceKind::Crossover && activity == Activity::Hours {
        let message = "the FTA manual counts a crossover in trains; minutes were read as 100 dBA \
                       SEL for each hour";
        let fix = "Give `events_day` and `events_night` to follow the manual.";
        row.warn(WarningCode::AssumedValue, "kind", message, fix);
    }

    let catalogue = model.method.catalogue();
    let emitter = stationary::emitter(kind, activity, catalogue, model.settings.ground);
    if emitter.is_none() {
        let unit = if activity == Activity::Hours {
            "events"
        } else {
            "minutes"
        };
        let message = format!(
            "the activity of {} is counted in {unit}",
            quoted(kind.name())
        );
        row.error(
            "kind",
            message,
            format!("Give `{unit}_day` and `{unit}_night`."),
        );
    }
    emitter
}

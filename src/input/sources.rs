//! Sidings, stationary and yard sources, and barriers.

use crate::acoustics::emitter::Emitter;
use crate::acoustics::model::AcousticModel;
use crate::acoustics::spreading::Extent;
use crate::acoustics::stationary::{self, Activity, SourceKind};
use crate::acoustics::train::{DAY_HOURS, EventCounts, NIGHT_HOURS};
use crate::acoustics::units::{Decibels, Feet};
use crate::base::format::quoted;
use crate::base::log::{Log, WarningCode};
use crate::base::words::Keyword;
use crate::geometry::length;
use crate::input::coordinates::shape::GeometryTypes;
use crate::input::reader::{Reader, Request};
use crate::input::table::columns::{BEGIN, END, Field, ROUTE, measure, number, text};
use crate::input::table::row::Row;
use crate::study::inputs::{Barrier, FixedSource, Siding};
use crate::study::settings::InputSettings;

const NAME: Field = text("name", "; id");
const HEIGHT: Field = measure("height_ft", "height", &["ft", "feet"]);
const SIDING_FIELDS: [Field; 4] = [
    text("name", "siding, siding_name; id"),
    BEGIN.required(),
    END.required(),
    ROUTE,
];
const SOURCE_FIELDS: [Field; 9] = [
    NAME,
    text("kind", "source_kind; type").required(),
    number("events_day", ""),
    number("events_night", ""),
    number("minutes_day", ""),
    number("minutes_night", ""),
    measure("level", "level_db", &["dba", "db"]),
    measure("distance_ft", "distance", &["ft", "feet"]),
    HEIGHT,
];
const BARRIER_FIELDS: [Field; 3] = [NAME, HEIGHT.required(), text("kind", "; type")];
/// More engines or cars than this never run in one spot around the clock.
const MOST_AT_ONCE: f64 = 100.0;

fn name(row: &Row<'_>, what: &str) -> String {
    row.string("name")
        .unwrap_or_else(|| format!("{what} {}", row.number))
}

pub(crate) fn sidings(reader: Reader<'_>, input: &InputSettings, log: &mut Log) -> Vec<Siding> {
    let mut sidings = Vec::new();
    reader.read(Request::table(input, &SIDING_FIELDS), log, |row| {
        if let Some(mileposts) = row.require("begin").mileposts() {
            sidings.push(Siding {
                location: row.place(),
                name: name(row, "siding"),
                route: row.string("route"),
                mileposts,
            });
        }
    });
    sidings
}

fn activity(row: &mut Row<'_>) -> Option<(Activity, EventCounts)> {
    let mut counts = |day, night| {
        EventCounts::new(
            row.number(day, 0.0..=1e6).unwrap_or(0.0),
            row.number(night, 0.0..=1e6).unwrap_or(0.0),
        )
    };
    let (events, hours) = (
        counts("events_day", "events_night"),
        counts("minutes_day", "minutes_night").times(1.0 / 60.0),
    );
    if hours.day > MOST_AT_ONCE * DAY_HOURS || hours.night > MOST_AT_ONCE * NIGHT_HOURS {
        row.warn(
            WarningCode::Implausible,
            "minutes_day",
            "that is over 100 of them running all the time",
            "Check that these are minutes.",
        );
    }
    let fix = "Give `events_day` and `events_night`, or `minutes_day` and `minutes_night`.";
    match (events.total() > 0.0, hours.total() > 0.0) {
        (true, false) => return Some((Activity::Events, events)),
        (false, true) => return Some((Activity::Hours, hours)),
        (true, true) => row.error("", "the source has both events and minutes", fix),
        (false, false) if !row.failed => row.error("", "the source has no activity", fix),
        (false, false) => {}
    }
    None
}

fn emitter(
    row: &mut Row<'_>,
    kind: SourceKind,
    activity: Activity,
    model: &AcousticModel,
) -> Option<Emitter> {
    let (ground, height) = (
        model.options.ground,
        row.number("height_ft", 0.0..=200.0).map(Feet),
    );
    if kind == SourceKind::Custom {
        let level = row.require("level").number("level", 20.0..=160.0);
        let distance = row
            .require("distance_ft")
            .number("distance_ft", 10.0..=5_000.0);
        return Some(stationary::custom(
            Decibels(level?),
            Feet(distance?),
            activity,
            height.unwrap_or(Feet(5.0)),
            ground,
        ));
    }
    if row.gives("level") {
        row.error(
            "level",
            format!("{} has a level of its own", quoted(kind.name())),
            "Make its kind \"custom\", or leave the level out.",
        );
    }
    if kind == SourceKind::Crossover && activity == Activity::Hours {
        let message = "the FTA manual counts a crossover in trains; minutes were read as 100 dBA SEL for each hour";
        row.warn(
            WarningCode::AssumedValue,
            "kind",
            message,
            "Give `events_day` and `events_night` to follow the manual.",
        );
    }
    let found = stationary::emitter(kind, activity, model.method.catalogue(), ground);
    if found.is_none() {
        let stem = if activity == Activity::Hours {
            "events"
        } else {
            "minutes"
        };
        row.error(
            "kind",
            format!(
                "the activity of {} is counted in {stem}",
                quoted(kind.name())
            ),
            format!("Give `{stem}_day` and `{stem}_night`."),
        );
    }
    found.map(|emitter| Emitter {
        height: height.unwrap_or(emitter.height),
        ..emitter
    })
}

pub(crate) fn sources(
    reader: Reader<'_>,
    input: &InputSettings,
    model: &AcousticModel,
    log: &mut Log,
) -> Vec<FixedSource> {
    let mut sources = Vec::new();
    reader.read(
        Request::layer(
            input,
            &SOURCE_FIELDS,
            GeometryTypes {
                polygons: false,
                ..GeometryTypes::ANY
            },
        ),
        log,
        |row| {
            let (Some(kind), Some((activity, counts))) = (
                row.require("kind").word::<SourceKind>("kind"),
                activity(row),
            ) else {
                return;
            };
            let Some(emitter) = emitter(row, kind, activity, model) else {
                return;
            };
            let points = match (&row.shape.points[..], &row.shape.lines[..]) {
                ([only], []) => vec![*only],
                ([], [line]) if line.iter().any(|at| length(*at - line[0]) > 1.0) => line.clone(),
                _ => {
                    return row.error(
                        "",
                        "a source is one point or one line",
                        "Split it into single parts, each with its own activity.",
                    );
                }
            };
            if points.len() == 1 && emitter.spreading.extent() == Extent::Line {
                return row.error(
                    "kind",
                    format!("{} moves, and is given as a point", quoted(kind.name())),
                    "Draw it as the line that it runs along.",
                );
            }
            let timed = activity == Activity::Hours;
            sources.push(FixedSource {
                location: row.place(),
                name: name(row, kind.name()),
                kind,
                emitter,
                counts,
                timed,
                points,
            });
        },
    );
    sources
}

pub(crate) fn barriers(reader: Reader<'_>, input: &InputSettings, log: &mut Log) -> Vec<Barrier> {
    let mut barriers = Vec::new();
    reader.read(
        Request::layer(input, &BARRIER_FIELDS, GeometryTypes::LINES),
        log,
        |row| {
            let kind = row.word("kind").unwrap_or_default();
            if let Some(height) = row.require("height_ft").number("height_ft", 0.0..=200.0) {
                let parts = std::mem::take(&mut row.shape.lines);
                barriers.push(Barrier {
                    location: row.place(),
                    name: name(row, "barrier"),
                    kind,
                    height: Feet(height),
                    parts,
                });
            }
        },
    );
    barriers
}

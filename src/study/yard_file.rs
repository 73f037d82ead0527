//! The file that `railnoise screen yard` reads.

use std::path::Path;

use super::keys::{self, Keys};
use crate::acoustics::methods::epa::Buildings;
use crate::acoustics::screening::yard::{
    OperatingSource, PlaceSize, Position, TrafficRate, Yard, YardArea, YardType,
};
use crate::acoustics::stationary::{Activity, SourceKind, YardSource};
use crate::acoustics::train::EventCounts;
use crate::acoustics::units::Feet;
use crate::base::error::Result;
use crate::base::format::quoted;
use crate::base::words::{Keyword, offer};

const DEFAULT_LIMITS_DBA: [f64; 5] = [75.0, 70.0, 65.0, 60.0, 55.0];
const DEFAULT_SETBACK_FT: f64 = 50.0;

/// One yard of a sample.
pub(crate) struct SampledYard {
    pub name: String,
    pub kind: YardType,
    pub traffic: Option<TrafficRate>,
    /// The size of the town that it is in.
    pub place: Option<PlaceSize>,
    pub yard: Yard,
}

/// The yards from which national totals are estimated.
pub(crate) struct Sample {
    /// The Ldn limits for which to size a wall.
    pub limits: Vec<f64>,
    pub yards: Vec<SampledYard>,
}

/// Reads and checks a file of yards.
pub(crate) fn load(path: &Path) -> Result<Sample> {
    keys::read(path, read_sample)
}

fn read_sample(root: &Keys<'_>) -> Sample {
    let mut limits = root.numbers("limits", 40.0..=100.0);
    if !root.has("limits") {
        limits = DEFAULT_LIMITS_DBA.to_vec();
    }

    let sections = root.tables("yard");
    if sections.is_empty() {
        root.error(
            "yard",
            "there is no yard",
            "Add a [[yard]] section. `railnoise init --example screening DIR` writes a template.",
        );
    }

    let yards = sections
        .iter()
        .zip(1..)
        .map(|(keys, number)| read_yard(keys, number))
        .collect();
    Sample { limits, yards }
}

/// `number` counts from 1, and names a yard that has no name.
fn read_yard(keys: &Keys<'_>, number: usize) -> SampledYard {
    keys.require("type", &YardType::complaint("").fix);
    keys.require(
        "density",
        "Give the people per square mile around the yard.",
    );

    let kind = keys.word::<YardType>("type");
    let traffic = keys.word("traffic");
    if kind.is_some_and(YardType::is_classification) {
        keys.require(
            "traffic",
            "A classification yard's size goes by its traffic: \"low\", \"medium\" or \"high\".",
        );
    }
    let kind = kind.unwrap_or(YardType::Hump);
    let density = keys.number("density", 0.0..=200_000.0).unwrap_or(0.0);

    let sources = keys.tables("source");
    if sources.is_empty() {
        keys.error(
            "source",
            "the yard has no source",
            "Add a [[yard.source]] section for each, with its activity.",
        );
    }

    SampledYard {
        name: keys
            .text("name")
            .unwrap_or_else(|| format!("yard {number}")),
        kind,
        traffic,
        place: keys.word("place"),
        yard: Yard {
            people_per_square_mile: density,
            buildings: keys
                .word("buildings")
                .unwrap_or_else(|| Buildings::by_density(density)),
            depth: keys.number("depth_ft", 1.0..=100_000.0).map(Feet),
            setback: Feet(
                keys.number("setback_ft", 1.0..=5_000.0)
                    .unwrap_or(DEFAULT_SETBACK_FT),
            ),
            sources: sources
                .iter()
                .filter_map(|keys| read_source(keys, kind, traffic.unwrap_or(TrafficRate::Low)))
                .collect(),
        },
    }
}

/// The activity of a source in one unit, as it is written.
#[derive(Clone, Copy)]
struct WrittenActivity {
    day: Option<f64>,
    night: Option<f64>,
}

impl WrittenActivity {
    fn read<'a>(keys: &Keys<'a>, day_key: &'a str, night_key: &'a str) -> Self {
        Self {
            day: keys.number(day_key, 0.0..=1e6),
            night: keys.number(night_key, 0.0..=1e6),
        }
    }

    fn is_given(self) -> bool {
        self.day.is_some() || self.night.is_some()
    }

    fn counts(self) -> EventCounts {
        EventCounts::new(self.day.unwrap_or(0.0), self.night.unwrap_or(0.0))
    }
}

/// One `[[yard.source]]`. What it leaves out is as in a typical yard of that type and traffic.
fn read_source(keys: &Keys<'_>, yard: YardType, traffic: TrafficRate) -> Option<OperatingSource> {
    keys.require("kind", "Name the source, such as \"car impact\".");

    // Every key is read before giving up, or the rest would be reported as unknown.
    let events = WrittenActivity::read(keys, "events_day", "events_night");
    let minutes = WrittenActivity::read(keys, "minutes_day", "minutes_night");
    let [near, far, length] =
        ["near_ft", "far_ft", "length_ft"].map(|key| keys.number(key, 10.0..=50_000.0).map(Feet));
    let area = keys.word("area");
    let level = keys.number("level", 30.0..=150.0);
    let kind = keys.word::<SourceKind>("kind")?;

    let Some(source) = yard.source(kind) else {
        let typical: Vec<&str> = yard.sources().into_iter().map(Keyword::name).collect();
        keys.error(
            "kind",
            format!("{} is not in the report's Table 4-3", quoted(kind.name())),
            offer("", &typical),
        );
        return None;
    };

    let typical = yard.position(traffic, area.unwrap_or_else(|| YardArea::typical_for(kind)));
    Some(OperatingSource {
        source: YardSource {
            level: level.unwrap_or(source.level),
            ..source
        },
        counts: checked_counts(keys, &source, events, minutes),
        position: Position {
            to_near_side: near.unwrap_or(typical.to_near_side),
            to_far_side: far.unwrap_or(typical.to_far_side),
            length: length.unwrap_or(typical.length),
        },
    })
}

/// The events or the hours of a source. Logs an error unless they are given in its own unit alone.
fn checked_counts(
    keys: &Keys<'_>,
    source: &YardSource,
    events: WrittenActivity,
    minutes: WrittenActivity,
) -> EventCounts {
    let (unit, counts, in_wrong_unit) = match source.activity {
        Activity::Events => ("events", events.counts(), minutes),
        Activity::Hours => ("minutes", minutes.counts().times(1.0 / 60.0), events),
    };

    if counts.total() == 0.0 || in_wrong_unit.is_given() {
        let kind = quoted(source.kind.name());
        keys.error(
            "kind",
            format!("the activity of {kind} is counted in {unit}"),
            format!("Give `{unit}_day` and `{unit}_night`, not both 0."),
        );
    }
    counts
}

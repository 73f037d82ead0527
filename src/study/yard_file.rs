//! The file that `railnoise screen yard` reads.

use std::path::Path;

use super::keys::{self, Keys};
use crate::acoustics::methods::epa::Buildings;
use crate::acoustics::screening::yard::{
    PlaceSize, Position, TrafficRate, Work, Yard, YardArea, YardType,
};
use crate::acoustics::stationary::{Activity, SourceKind, YardSource};
use crate::acoustics::train::EventCounts;
use crate::acoustics::units::Feet;
use crate::base::error::Result;
use crate::base::format::quoted;
use crate::base::words::{Keyword, offer};

/// One yard of a sample.
pub(crate) struct SampledYard {
    pub name: String,
    pub kind: YardType,
    pub traffic: Option<TrafficRate>,
    pub place: Option<PlaceSize>,
    pub yard: Yard,
}

pub(crate) struct Sample {
    /// The Ldn limits for which to size a wall.
    pub limits: Vec<f64>,
    pub yards: Vec<SampledYard>,
}

pub(crate) fn load(path: &Path) -> Result<Sample> {
    keys::read(path, |top| {
        let (limits, yards) = (top.numbers("limits", 40.0..=100.0), top.tables("yard"));
        if yards.is_empty() {
            top.error(
                "yard",
                "there is no yard",
                "Add a [[yard]] section. `railnoise init --example screening DIR` writes a template.",
            );
        }
        Sample {
            limits: if top.has("limits") {
                limits
            } else {
                vec![75.0, 70.0, 65.0, 60.0, 55.0]
            },
            yards: yards
                .iter()
                .enumerate()
                .map(|(i, keys)| yard(keys, i + 1))
                .collect(),
        }
    })
}

fn yard(keys: &Keys<'_>, number: usize) -> SampledYard {
    keys.require("type", &YardType::complaint("").1);
    keys.require(
        "density",
        "Give the people per square mile around the yard.",
    );
    let (written, traffic) = (keys.word::<YardType>("type"), keys.word("traffic"));
    if written.is_some_and(YardType::is_classification) {
        keys.require(
            "traffic",
            "A classification yard's size goes by its traffic: \"low\", \"medium\" or \"high\".",
        );
    }
    let (kind, density) = (
        written.unwrap_or(YardType::Hump),
        keys.number("density", 0.0..=200_000.0).unwrap_or(0.0),
    );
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
            setback: Feet(keys.number("setback_ft", 1.0..=5_000.0).unwrap_or(50.0)),
            work: sources
                .iter()
                .filter_map(|keys| work(keys, kind, traffic.unwrap_or(TrafficRate::Low)))
                .collect(),
        },
    }
}

fn work(keys: &Keys<'_>, yard: YardType, traffic: TrafficRate) -> Option<Work> {
    keys.require("kind", "Name the source, such as \"car impact\".");
    let events = ["events_day", "events_night"].map(|key| keys.number(key, 0.0..=1e6));
    let minutes = ["minutes_day", "minutes_night"].map(|key| keys.number(key, 0.0..=1e6));
    let [near, far, length] =
        ["near_ft", "far_ft", "length_ft"].map(|key| keys.number(key, 10.0..=50_000.0).map(Feet));
    let (area, level, kind) = (
        keys.word("area"),
        keys.number("level", 30.0..=150.0),
        keys.word::<SourceKind>("kind")?,
    );
    let Some(source) = yard.source(kind) else {
        let usual: Vec<&str> = yard.sources().into_iter().map(Keyword::name).collect();
        keys.error(
            "kind",
            format!("{} is not in the report's Table 4-3", quoted(kind.name())),
            offer("", &usual),
        );
        return None;
    };
    let (stem, given, other, scale) = match source.activity {
        Activity::Events => ("events", events, minutes, 1.0),
        Activity::Hours => ("minutes", minutes, events, 1.0 / 60.0),
    };
    let counts = EventCounts::new(given[0].unwrap_or(0.0), given[1].unwrap_or(0.0)).times(scale);
    if counts.total() == 0.0 || other.iter().any(Option::is_some) {
        keys.error(
            "kind",
            format!(
                "the activity of {} is counted in {stem}",
                quoted(kind.name())
            ),
            format!("Give `{stem}_day` and `{stem}_night`, not both 0."),
        );
    }
    let usual = yard.position(traffic, area.unwrap_or_else(|| YardArea::of(kind)));
    Some(Work {
        source: YardSource {
            level: level.unwrap_or(source.level),
            ..source
        },
        counts,
        position: Position {
            sides: [
                near.unwrap_or(usual.sides[0]),
                far.unwrap_or(usual.sides[1]),
            ],
            length: length.unwrap_or(usual.length),
        },
    })
}

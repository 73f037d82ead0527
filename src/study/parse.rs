//! From the study file to [`Settings`].

use std::path::Path;

use super::inputs::ReceptorKind;
use super::keys::{self, Keys};
use super::settings::*;
use crate::acoustics::criteria::Thresholds;
use crate::acoustics::methods::MethodName;
use crate::acoustics::model::{Measured, ModelSettings};
use crate::acoustics::stationary::Idling;
use crate::base::error::Result;
use crate::base::format::quoted;
use crate::base::limits;
use crate::base::words::{Keyword, alike, key};

/// What the command line says in place of the study file.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Overrides {
    pub method: Option<MethodName>,
    pub shape: Option<ContourShape>,
}

pub(crate) fn load(path: &Path, overrides: Overrides) -> Result<StudySettings> {
    keys::read(path, |top| {
        top.require(
            "track",
            "Add a [track] section with the `file` of your track lines.",
        );
        top.require(
            "scenario",
            "Add a [[scenario]] section with a `name` and its `operations` table.",
        );
        let track = top.table("track");
        let track = TrackSettings {
            input: track.as_ref().map(required_input).unwrap_or_default(),
            gap_ft: track
                .as_ref()
                .and_then(|keys| keys.number("gap_ft", 0.0..=1_000.0))
                .unwrap_or(30.0),
        };
        let contours = contours(top.table("contours"), overrides.shape);
        let mut model = top
            .table("model")
            .map(|keys| model(&keys))
            .unwrap_or_default();
        if let Some(other) = overrides
            .method
            .filter(|other| *other != model.method && !model.measured.is_empty())
        {
            // One method's reference is an SEL, another's a sound power.
            let message = format!(
                "the measured levels stand for the {} method's reference levels, not for {other}'s",
                model.method
            );
            top.error(
                "model",
                message,
                "Leave out --method, or take `measured` out of the study.",
            );
        }
        model.method = overrides.method.unwrap_or(model.method);
        let census = top
            .table("census")
            .map(|keys| census(&keys, top.has("receptors")));
        let crossings = top.table("crossings");
        StudySettings {
            location: top.place("").whole_file(),
            folder: path.parent().unwrap_or(Path::new("")).to_owned(),
            title: top
                .text("title")
                .unwrap_or_else(|| "Rail noise study".into()),
            crs: top.text("crs"),
            accept_warnings: top.words("accept_warnings"),
            mileposts: top.table("mileposts").as_ref().map(required_input),
            crossings: CrossingSettings {
                input: crossings.as_ref().and_then(input),
                snap_ft: crossings
                    .as_ref()
                    .and_then(|keys| keys.number("snap_ft", 0.0..=1_000.0))
                    .unwrap_or(75.0),
                private: crossings
                    .as_ref()
                    .and_then(|keys| keys.flag("private"))
                    .unwrap_or(false),
                pathway: crossings
                    .as_ref()
                    .and_then(|keys| keys.flag("pathway"))
                    .unwrap_or(false),
            },
            shielding: top
                .table("shielding")
                .map(|keys| shielding(&keys))
                .unwrap_or_default(),
            census,
            receptors: top.tables("receptors").iter().map(receptors).collect(),
            scenarios: scenarios(top, &track.input, contours.shape),
            impact: top
                .table("impact")
                .map(|keys| impact(&keys))
                .unwrap_or_default(),
            figures: top.table("figures").map(|keys| figures(&keys)),
            track,
            model,
            contours,
        }
    })
}

/// The keys that every input has. `None` without a `file`.
fn input(keys: &Keys<'_>) -> Option<InputSettings> {
    let fields = keys.table("fields").map(|fields| {
        fields
            .names()
            .into_iter()
            .filter_map(|ours| Some((ours.to_owned(), fields.text(ours)?)))
            .collect()
    });
    let input = InputSettings {
        location: keys.place("file"),
        files: keys.texts("file"),
        layer: [keys.text("layer"), keys.text("sheet")]
            .into_iter()
            .flatten()
            .next(),
        filter: keys.text("where"),
        crs: keys.text("crs"),
        fields: fields.unwrap_or_default(),
        encoding: keys.text("encoding"),
        decimal: keys.word("decimal"),
        credit: keys.text("credit"),
    };
    if keys.has("file") && input.files.is_empty() {
        keys.error(
            "file",
            "no file is named",
            "Give a path, or a list of paths.",
        );
    }
    if ["layer", "sheet", "where", "crs", "fields"]
        .into_iter()
        .any(|key| keys.has(key))
    {
        keys.require("file", "Add the `file` that the other keys here tell of.");
    }
    if let Some(twice) =
        (1..input.files.len()).find(|i| input.files[..*i].contains(&input.files[*i]))
    {
        keys.error(
            "file",
            format!("{} is named twice", quoted(&input.files[twice])),
            "Name it once, or it would count twice.",
        );
    }
    (!input.files.is_empty()).then_some(input)
}

fn required_input(keys: &Keys<'_>) -> InputSettings {
    keys.require(
        "file",
        "Add `file = \"...\"`, with a path that is relative to the study file.",
    );
    input(keys).unwrap_or_default()
}

/// An input that is a path, a list of paths, or an inline table.
fn named_input<'a>(keys: &Keys<'a>, key: &'a str) -> Option<InputSettings> {
    if keys.holds_tables(key) {
        return keys.table(key).as_ref().map(required_input);
    }
    let files = keys.texts(key);
    (!files.is_empty()).then(|| InputSettings {
        location: keys.place(key),
        files,
        ..InputSettings::default()
    })
}

fn shielding(keys: &Keys<'_>) -> ShieldingSettings {
    if keys.has("condition") {
        keys.require("file", "Add the polygons that have this condition, or call it `default` to apply it everywhere.");
    }
    ShieldingSettings {
        input: input(keys),
        condition: keys.word("condition"),
        default: keys.word("default").unwrap_or_default(),
    }
}

fn census(keys: &Keys<'_>, has_receptors: bool) -> CensusSettings {
    let placement = keys.word("placement").unwrap_or_default();
    if placement == Placement::Residences && !has_receptors {
        keys.error(
            "placement",
            "there are no residences to place people on",
            "Add a [[receptors]] section.",
        );
    }
    let carry = keys.texts("carry");
    let names: Vec<String> = carry.iter().map(|column| carried_name(column)).collect();
    if let Some(i) = (0..names.len()).find(|i| {
        names[..*i].contains(&names[*i]) || ["census_", "census_cover"].contains(&&*names[*i])
    }) {
        keys.error(
            "carry",
            format!(
                "{} would be written as {}, which is taken",
                quoted(&carry[i]),
                names[i]
            ),
            "Rename the column.",
        );
    }
    CensusSettings {
        input: required_input(keys),
        table: named_input(keys, "table"),
        carry,
        placement,
    }
}

fn receptors(keys: &Keys<'_>) -> ReceptorSettings {
    let kinds = keys.table("kinds").map(|kinds| {
        let kind = |value| {
            if kinds.text(value).is_some_and(|kind| alike(&kind, "none")) {
                None
            } else {
                kinds.word::<ReceptorKind>(value)
            }
        };
        kinds
            .names()
            .into_iter()
            .map(|value| (value.to_owned(), kind(value)))
            .collect()
    });
    let input = required_input(keys);
    if keys.has("kind") && (keys.has("kinds") || input.fields.contains_key("kind")) {
        keys.error(
            "kind",
            "the kind is given both here and by a column",
            "Keep `kind`, or keep `kinds` and `fields`.",
        );
    }
    ReceptorSettings {
        input,
        kind: keys.word("kind"),
        kinds: kinds.unwrap_or_default(),
        at: keys.word("at").unwrap_or_default(),
        category: keys.word("category"),
    }
}

fn scenarios(top: &Keys<'_>, track: &InputSettings, shape: ContourShape) -> Vec<ScenarioSettings> {
    let sections = top.tables("scenario");
    if top.has("scenario") && !(1..=limits::SCENARIOS).contains(&sections.len()) {
        let fix = format!("A study holds 1 to {} scenarios.", limits::SCENARIOS);
        top.error(
            "scenario",
            format!("there are {} scenarios", sections.len()),
            fix,
        );
    }
    let mut scenarios: Vec<ScenarioSettings> = Vec::new();
    for keys in &sections {
        keys.require("name", "Name the scenario, such as `name = \"proposed\"`.");
        let name = keys.text("name").unwrap_or_default();
        if keys.has("name")
            && (name.trim().is_empty()
                || scenarios.iter().any(|other| key(&other.name) == key(&name)))
        {
            keys.error(
                "name",
                format!("{} is empty or names an earlier scenario", quoted(&name)),
                "Give each scenario its own name.",
            );
        }
        for key in ["sidings", "sources", "barriers"]
            .into_iter()
            .filter(|key| keys.has(key) && shape != ContourShape::Summed)
        {
            keys.error(
                key,
                format!("buffered contours cannot show {key}"),
                "Set `shape = \"summed\"` under [contours].",
            );
        }
        let usual = Idling::default();
        scenarios.push(ScenarioSettings {
            name,
            // Without a table of its own, the traffic is in the attributes of the track.
            operations: named_input(keys, "operations").unwrap_or_else(|| track.clone()),
            crossings: named_input(keys, "crossings"),
            quiet: keys.texts("quiet"),
            quiet_location: keys.place("quiet"),
            sidings: named_input(keys, "sidings"),
            idling: Idling {
                share: keys.number("idle_share", 0.0..=1.0).unwrap_or(usual.share),
                minutes: keys
                    .number("idle_minutes", 0.0..=1_440.0)
                    .unwrap_or(usual.minutes),
            },
            sources: named_input(keys, "sources"),
            barriers: named_input(keys, "barriers"),
        });
        if scenarios.len() > 1 {
            keys.require(
                "operations",
                "Name this scenario's table, or the track file with its own `fields`.",
            );
        }
    }
    scenarios
}

fn model(keys: &Keys<'_>) -> ModelSettings {
    let measured = |keys: &Keys<'_>| {
        keys.require(
            "source",
            "Say what was measured: \"locomotives\", \"cars\" or \"horn\".",
        );
        keys.require("level", "Give the measured level in dBA.");
        let (source, level, train, note) = (
            keys.word("source"),
            keys.number("level", 40.0..=160.0),
            keys.text("train"),
            keys.text("note"),
        );
        Some(Measured {
            source: source?,
            level: level?,
            train,
            note,
        })
    };
    let measured: Vec<Measured> = keys
        .tables("measured")
        .iter()
        .filter_map(measured)
        .collect();
    let subject = |m: &Measured| (m.source, m.train.as_deref().map(key));
    if let Some(i) = (1..measured.len()).find(|i| {
        measured[..*i]
            .iter()
            .any(|m| subject(m) == subject(&measured[*i]))
    }) {
        keys.error(
            "measured",
            format!(
                "two levels are given for the same {}",
                measured[i].source.name()
            ),
            "Keep one.",
        );
    }
    ModelSettings {
        method: keys.word("method").unwrap_or_default(),
        ground: keys.word("ground").unwrap_or_default(),
        horn_seconds: keys.number("horn_seconds", 1.0..=120.0),
        horn_share_up: keys.number("horn_share_up", 0.0..=1.0),
        car_power: keys.word("car_power"),
        absorption: keys.word("absorption"),
        frequency_hz: keys.number("frequency_hz", 30.0..=8_000.0),
        buildings: keys.word("buildings"),
        measured,
    }
}

fn contours(keys: Option<Keys<'_>>, shape: Option<ContourShape>) -> ContourSettings {
    let mut contours = ContourSettings {
        levels: vec![65.0],
        shape: ContourShape::default(),
        raster_cell_ft: None,
    };
    if let Some(keys) = keys {
        let mut levels = keys.numbers("levels", 30.0..=120.0);
        levels.sort_by(f64::total_cmp);
        levels.dedup();
        if (1..=limits::LEVELS).contains(&levels.len()) {
            contours.levels = levels;
        } else if keys.has("levels") {
            keys.error(
                "levels",
                format!("there are {} usable levels", levels.len()),
                format!("Give 1 to {}, like [65, 70].", limits::LEVELS),
            );
        }
        contours.shape = keys.word("shape").unwrap_or_default();
        contours.raster_cell_ft = keys.number("raster_cell_ft", 1.0..=5_280.0);
    }
    ContourSettings {
        shape: shape.unwrap_or(contours.shape),
        ..contours
    }
}

fn impact(keys: &Keys<'_>) -> ImpactSettings {
    let usual = Thresholds::default();
    let thresholds = Thresholds {
        level: keys.number("level", 30.0..=120.0).unwrap_or(usual.level),
        increase: keys
            .number("increase", 0.01..=50.0)
            .unwrap_or(usual.increase),
        mitigation_level: keys
            .number("mitigation_level", 45.0..=120.0)
            .unwrap_or(usual.mitigation_level),
        mitigation_increase: keys
            .number("mitigation_increase", 0.0..=50.0)
            .unwrap_or(usual.mitigation_increase),
        trains_added: keys
            .number("trains_added", 0.0..=1_000.0)
            .unwrap_or(usual.trains_added),
        traffic_growth_percent: keys
            .number("traffic_growth_percent", 0.0..=10_000.0)
            .unwrap_or(usual.traffic_growth_percent),
    };
    ImpactSettings {
        thresholds,
        epa: keys.flag("epa").unwrap_or(false),
    }
}

fn figures(keys: &Keys<'_>) -> FigureSettings {
    let context = |input: InputSettings, name: Option<String>| {
        let stem = input
            .files
            .first()
            .and_then(|file| Path::new(file).file_stem())
            .map(|stem| stem.to_string_lossy().replace('_', " "));
        ContextSettings {
            name: name
                .or_else(|| input.layer.clone())
                .or(stem)
                .unwrap_or_default(),
            input,
        }
    };
    let by_path = |file| {
        context(
            InputSettings {
                location: keys.place("context"),
                files: vec![file],
                ..InputSettings::default()
            },
            None,
        )
    };
    let context = keys.mixed(
        "context",
        |keys| context(required_input(keys), keys.text("name")),
        by_path,
    );
    let prefix = keys.text("prefix").unwrap_or_else(|| "G-".into());
    if prefix.chars().count() > 12 {
        keys.error(
            "prefix",
            "the prefix is over 12 characters long",
            "Use a short one, such as \"G-\".",
        );
    }
    FigureSettings {
        page: keys.word("page").unwrap_or_default(),
        orientation: keys.word("orientation").unwrap_or_default(),
        scale_ft: keys.number("scale_ft", 20.0..=1_000_000.0).unwrap_or(500.0),
        prefix,
        sheets: keys.word("sheets").unwrap_or_default(),
        svg: keys.flag("svg").unwrap_or(false),
        date: keys.text("date"),
        context,
        aerial: named_input(keys, "aerial"),
    }
}

//! The sections that say which results to make: `[contours]`, `[impact]` and `[figures]`.

use std::path::Path;

use super::input::{read_inline, read_required};
use crate::acoustics::criteria::Thresholds;
use crate::base::limits;
use crate::study::keys::Keys;
use crate::study::settings::{
    ContextSettings, ContourSettings, FigureSettings, ImpactSettings, InputSettings,
    PropagationKind, TileSettings,
};

const DEFAULT_LEVEL_DBA: f64 = 65.0;
const DEFAULT_SCALE_FT: f64 = 500.0;
const PREFIX_CHARACTERS: usize = 12;

/// The section, with the shape of the command line if that names one; and that shape, unless it is
/// the default.
pub(super) fn read_contours(
    keys: Option<Keys<'_>>,
    shape_override: Option<PropagationKind>,
) -> (ContourSettings, Option<PropagationKind>) {
    let keys = keys.as_ref();
    let levels = keys.and_then(read_levels);
    let shape = keys.and_then(|keys| keys.word("shape"));
    let raster_cell_ft = keys.and_then(|keys| keys.number("raster_cell_ft", 1.0..=5_280.0));

    let given_shape = shape_override.or(shape);
    let settings = ContourSettings {
        levels: levels.unwrap_or_else(|| vec![DEFAULT_LEVEL_DBA]),
        shape: given_shape.unwrap_or_default(),
        raster_cell_ft,
    };
    (settings, given_shape)
}

/// The contour levels, rising and without repeats.
fn read_levels(keys: &Keys<'_>) -> Option<Vec<f64>> {
    let mut levels = keys.numbers("levels", 30.0..=120.0);
    levels.sort_by(f64::total_cmp);
    levels.dedup();
    if (1..=limits::LEVELS).contains(&levels.len()) {
        return Some(levels);
    }

    if keys.has("levels") {
        keys.error(
            "levels",
            format!("there are {} usable levels", levels.len()),
            format!("Give 1 to {}, like [65, 70].", limits::LEVELS),
        );
    }
    None
}

pub(super) fn read_impact(keys: &Keys<'_>) -> ImpactSettings {
    let default = Thresholds::default();
    let thresholds = Thresholds {
        level: keys.number("level", 30.0..=120.0).unwrap_or(default.level),
        increase: keys
            .number("increase", 0.01..=50.0)
            .unwrap_or(default.increase),
        mitigation_level: keys
            .number("mitigation_level", 45.0..=120.0)
            .unwrap_or(default.mitigation_level),
        mitigation_increase: keys
            .number("mitigation_increase", 0.0..=50.0)
            .unwrap_or(default.mitigation_increase),
        trains_added: keys
            .number("trains_added", 0.0..=1_000.0)
            .unwrap_or(default.trains_added),
        traffic_growth_percent: keys
            .number("traffic_growth_percent", 0.0..=10_000.0)
            .unwrap_or(default.traffic_growth_percent),
    };

    ImpactSettings {
        thresholds,
        epa: keys.flag("epa").unwrap_or(false),
    }
}

pub(super) fn read_figures(keys: &Keys<'_>) -> FigureSettings {
    let context = read_context_layers(keys);

    let prefix = keys.text("prefix").unwrap_or_else(|| "G-".into());
    if prefix.chars().count() > PREFIX_CHARACTERS {
        keys.error(
            "prefix",
            format!("the prefix is over {PREFIX_CHARACTERS} characters long"),
            "Use a short one, such as \"G-\".",
        );
    }

    FigureSettings {
        page: keys.word("page").unwrap_or_default(),
        orientation: keys.word("orientation").unwrap_or_default(),
        scale_ft: keys
            .number("scale_ft", 20.0..=1_000_000.0)
            .unwrap_or(DEFAULT_SCALE_FT),
        prefix,
        sheets: keys.word("sheets").unwrap_or_default(),
        svg: keys.flag("svg").unwrap_or(false),
        compare: keys.flag("compare").unwrap_or(false),
        date: keys.text("date"),
        context,
        aerial: read_inline(keys, "aerial"),
        basemap: read_inline(keys, "basemap"),
        formats: Some(keys.words("formats")).filter(|_| keys.has("formats")),
        tiles: keys.table("tiles").as_ref().and_then(read_tiles),
    }
}

fn read_tiles(keys: &Keys<'_>) -> Option<TileSettings> {
    const EXAMPLE: &str = "Give an address such as \"https://example.org/{z}/{x}/{y}.png\".";
    const PLACEHOLDERS: [&str; 3] = ["{z}", "{x}", "{y}"];

    keys.require("url", EXAMPLE);
    keys.require("credit", "Give the credit that the tiles' owner asks for.");

    let url = keys.text("url");
    let credit = keys.text("credit");
    let url = url?;
    let is_web = url.starts_with("https://") || url.starts_with("http://");
    if !is_web || !PLACEHOLDERS.iter().all(|part| url.contains(part)) {
        keys.error("url", "this is not the address of map tiles", EXAMPLE);
    } else if PLACEHOLDERS
        .iter()
        .fold(url.clone(), |rest, part| rest.replace(part, ""))
        .contains('{')
    {
        let fix = "Put a value in place of any other, such as `a` for `{s}`.";
        keys.error("url", "only {z}, {x} and {y} can be filled in", fix);
    }
    Some(TileSettings {
        url,
        credit: credit?,
    })
}

fn read_context_layers(keys: &Keys<'_>) -> Vec<ContextSettings> {
    let from_table = |layer: &Keys<'_>| context_layer(read_required(layer), layer.text("name"));
    let from_path = |file| {
        let input = InputSettings {
            location: keys.location("context"),
            files: vec![file],
            ..InputSettings::default()
        };
        context_layer(input, None)
    };
    keys.tables_or_texts("context", from_table, from_path)
}

/// Without a `name`, it is called after its layer, or else after its file.
fn context_layer(input: InputSettings, name: Option<String>) -> ContextSettings {
    let file_stem = input
        .files
        .first()
        .and_then(|file| Path::new(file).file_stem())
        .map(|stem| stem.to_string_lossy().replace('_', " "));
    let name = name.or_else(|| input.layer.clone()).or(file_stem);

    ContextSettings {
        name: name.unwrap_or_default(),
        input,
    }
}

//! The sections that name input files, and the keys that all inputs share.

use std::collections::BTreeMap;

use super::iso9613::iso9613_number;
use super::land::read_track_z;
use crate::base::format::quoted;
use crate::base::words::alike;
use crate::study::inputs::ReceptorKind;
use crate::study::keys::Keys;
use crate::study::settings::{
    BuiltUpSettings, BuiltUpSource, CensusSettings, CrossingSettings, InputSettings, Placement,
    ReceptorSettings, ShieldingSettings, TrackSettings, carried_name,
};

const DEFAULT_GAP_FT: f64 = 30.0;
const DEFAULT_SNAP_FT: f64 = 75.0;
/// Twice the least distance at which any condition shields. So where a zone spans the track, a
/// first row that stands evenly on both sides gets no loss.
const DEFAULT_BUILDING_GAP_FT: f64 = 200.0;
/// Wider, since a point has no width, and the shops and garages between receptors are missing.
const DEFAULT_RECEPTOR_GAP_FT: f64 = 300.0;
/// More than a farm has, with its barns and bins.
const DEFAULT_MIN_BUILDINGS: f64 = 15.0;
/// The depth of a house.
const DEFAULT_FIRST_ROW_FT: f64 = 50.0;
/// Field names that a carried census column may not get.
const RESERVED_FIELDS: [&str; 2] = ["census_", "census_cover"];

/// The keys that every input has. `None` without a `file`.
pub(super) fn read_optional(keys: &Keys<'_>) -> Option<InputSettings> {
    let fields = keys.table("fields").map(|fields| read_fields(&fields));
    let files = keys.texts("file");
    let layer = keys.text("layer");
    let sheet = keys.text("sheet");
    let input = InputSettings {
        location: keys.location("file"),
        files,
        layer: layer.or(sheet),
        filter: keys.text("where"),
        crs: keys.text("crs"),
        fields: fields.unwrap_or_default(),
        encoding: keys.text("encoding"),
        decimal: keys.word("decimal"),
        credit: keys.text("credit"),
    };

    check_files(keys, &input.files);
    (!input.files.is_empty()).then_some(input)
}

/// Our name for each column, and the file's.
fn read_fields(fields: &Keys<'_>) -> BTreeMap<String, String> {
    fields
        .names()
        .into_iter()
        .filter_map(|ours| Some((ours.to_owned(), fields.text(ours)?)))
        .collect()
}

fn check_files(keys: &Keys<'_>, files: &[String]) {
    if keys.has("file") && files.is_empty() {
        keys.error(
            "file",
            "no file is named",
            "Give a path, or a list of paths.",
        );
    }

    let keys_about_a_file = ["layer", "sheet", "where", "crs", "fields"];
    if keys_about_a_file.into_iter().any(|key| keys.has(key)) {
        keys.require("file", "Add the `file` that the other keys here tell of.");
    }

    let repeated = (1..files.len()).find(|&i| files[..i].contains(&files[i]));
    if let Some(i) = repeated {
        keys.error(
            "file",
            format!("{} is named twice", quoted(&files[i])),
            "Name it once, or it would count twice.",
        );
    }
}

/// An input whose section must name a `file`.
pub(super) fn read_required(keys: &Keys<'_>) -> InputSettings {
    keys.require(
        "file",
        "Add `file = \"...\"`, with a path that is relative to the study file.",
    );
    read_optional(keys).unwrap_or_default()
}

/// An input that is the value of one key: a path, a list of paths, or an inline table.
pub(super) fn read_inline<'a>(keys: &Keys<'a>, key: &'a str) -> Option<InputSettings> {
    if keys.holds_tables(key) {
        return keys.table(key).as_ref().map(read_required);
    }

    let files = keys.texts(key);
    (!files.is_empty()).then(|| InputSettings {
        location: keys.location(key),
        files,
        ..InputSettings::default()
    })
}

pub(super) fn read_track(keys: Option<&Keys<'_>>) -> TrackSettings {
    TrackSettings {
        input: keys.map(read_required).unwrap_or_default(),
        gap_ft: keys
            .and_then(|keys| keys.number("gap_ft", 0.0..=1_000.0))
            .unwrap_or(DEFAULT_GAP_FT),
        parallel: keys.and_then(|keys| keys.word("parallel")),
        z: keys.and_then(read_track_z),
    }
}

pub(super) fn read_crossings(keys: Option<&Keys<'_>>) -> CrossingSettings {
    CrossingSettings {
        input: keys.and_then(read_optional),
        snap_ft: keys
            .and_then(|keys| keys.number("snap_ft", 0.0..=1_000.0))
            .unwrap_or(DEFAULT_SNAP_FT),
        private: keys.and_then(|keys| keys.flag("private")).unwrap_or(false),
        pathway: keys.and_then(|keys| keys.flag("pathway")).unwrap_or(false),
    }
}

/// `root` is the whole study file.
pub(super) fn read_shielding(keys: &Keys<'_>, root: &Keys<'_>) -> ShieldingSettings {
    if keys.has("condition") && !keys.has("built_up") {
        keys.require(
            "file",
            "Add the polygons that have this condition, or call it `default` to apply it \
             everywhere. Or add `built_up = \"buildings\"` to have the polygons drawn.",
        );
    }

    ShieldingSettings {
        input: read_optional(keys),
        condition: keys.word("condition"),
        default: keys.word("default").unwrap_or_default(),
        built_up: read_built_up(keys, root),
    }
}

/// The keys of `[shielding]` that derive its zones. `None` without `built_up`.
fn read_built_up(keys: &Keys<'_>, root: &Keys<'_>) -> Option<BuiltUpSettings> {
    let source = keys.word("built_up");
    let gap_ft = keys.number("gap_ft", 60.0..=1_000.0);
    let min_buildings = keys.number("min_buildings", 1.0..=100_000.0);
    let first_row_ft = keys.number("first_row_ft", 0.0..=500.0);

    if gap_ft.or(min_buildings).or(first_row_ft).is_some() {
        keys.require(
            "built_up",
            "Add `built_up = \"buildings\"` or `\"receptors\"`, or take out `gap_ft`, \
             `min_buildings` and `first_row_ft`.",
        );
    }
    if min_buildings.is_some_and(|number| number.fract() != 0.0) {
        keys.error("min_buildings", "this is not a whole number", "Round it.");
    }

    let source = source?;
    check_built_up(keys, source, root);
    let default_gap_ft = match source {
        BuiltUpSource::Buildings => DEFAULT_BUILDING_GAP_FT,
        BuiltUpSource::Receptors => DEFAULT_RECEPTOR_GAP_FT,
    };
    Some(BuiltUpSettings {
        source,
        gap_ft: gap_ft.unwrap_or(default_gap_ft),
        min_buildings: min_buildings.unwrap_or(DEFAULT_MIN_BUILDINGS) as usize,
        first_row_ft: first_row_ft.unwrap_or(DEFAULT_FIRST_ROW_FT),
    })
}

/// Derived zones need a condition and something to be derived from, and leave no room for a file.
fn check_built_up(keys: &Keys<'_>, source: BuiltUpSource, root: &Keys<'_>) {
    keys.require(
        "condition",
        "Add the condition of the built-up land, such as `condition = \"rural\"`.",
    );
    if keys.has("file") {
        keys.error(
            "built_up",
            "the zones are given both by this rule and by a `file`",
            "Keep one. To change derived zones, run with `built_up`, edit a copy of the \
             `shielding` layer, and name that as the `file`.",
        );
    }

    let has_receptors = root.has("receptors");
    match source {
        BuiltUpSource::Receptors if !has_receptors => keys.error(
            "built_up",
            "there are no receptors to derive the zones from",
            "Add a [[receptors]] section.",
        ),
        BuiltUpSource::Buildings if !has_receptors && !root.has("buildings") => keys.error(
            "built_up",
            "there are no building outlines to derive the zones from",
            "Add a [buildings] section with the `file` of the outlines.",
        ),
        BuiltUpSource::Receptors | BuiltUpSource::Buildings => {}
    }
}

pub(super) fn read_census(keys: &Keys<'_>, has_receptors: bool) -> CensusSettings {
    let placement = keys.word("placement").unwrap_or_default();
    if placement == Placement::Residences && !has_receptors {
        keys.error(
            "placement",
            "there are no residences to place people on",
            "Add a [[receptors]] section.",
        );
    }

    let carry = keys.texts("carry");
    check_carried_names(keys, &carry);

    CensusSettings {
        input: read_required(keys),
        table: read_inline(keys, "table"),
        carry,
        placement,
    }
}

/// Each carried column needs a field of its own in the outputs.
fn check_carried_names(keys: &Keys<'_>, columns: &[String]) {
    let names: Vec<String> = columns.iter().map(|column| carried_name(column)).collect();
    let is_taken =
        |&i: &usize| names[..i].contains(&names[i]) || RESERVED_FIELDS.contains(&names[i].as_str());

    if let Some(i) = (0..names.len()).find(is_taken) {
        keys.error(
            "carry",
            format!(
                "{} would be written as {}, which is taken",
                quoted(&columns[i]),
                names[i]
            ),
            "Rename the column.",
        );
    }
}

pub(super) fn read_receptors(keys: &Keys<'_>, is_iso9613: bool) -> ReceptorSettings {
    let kinds = keys.table("kinds").map(|kinds| read_receptor_kinds(&kinds));
    let input = read_required(keys);

    let has_kind_column = keys.has("kinds") || input.fields.contains_key("kind");
    if keys.has("kind") && has_kind_column {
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
        receiver_height_ft: iso9613_number(
            keys,
            "receiver_height_ft",
            ReceptorSettings::HEIGHT_RANGE_FT,
            is_iso9613,
        ),
    }
}

/// What each value of the kind column stands for. `None` is no receptor.
fn read_receptor_kinds(keys: &Keys<'_>) -> BTreeMap<String, Option<ReceptorKind>> {
    let mut kinds = BTreeMap::new();
    for value in keys.names() {
        let is_no_receptor = keys.text(value).is_some_and(|kind| alike(&kind, "none"));
        let kind = if is_no_receptor {
            None
        } else {
            keys.word(value)
        };
        kinds.insert(value.to_owned(), kind);
    }
    kinds
}

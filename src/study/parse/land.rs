//! The keys that describe the land in three dimensions.

use super::input::read_required;
use super::iso9613::CHOOSE_IT;
use super::iso9613::{iso9613_number, refuse_on_flat_land};
use crate::base::words::keywords;
use crate::study::keys::Keys;
use crate::study::settings::{
    BuildingSettings, InputSettings, LengthUnit, StudySettings, TerrainSettings,
};

keywords! {
    /// Where the elevation of the rails comes from.
    RailElevation, "a source of the track's elevation" { Terrain = "terrain", Z = "z" }
}

keywords! {
    /// Where the top of a barrier comes from.
    BarrierTop, "a source of a barrier's top" { Height = "height", Z = "z" }
}

pub(super) fn read_terrain(keys: &Keys<'_>) -> TerrainSettings {
    TerrainSettings {
        input: read_required(keys),
        unit: keys.word("unit"),
    }
}

pub(super) fn read_buildings(keys: &Keys<'_>, is_iso9613: bool) -> BuildingSettings {
    BuildingSettings {
        input: read_required(keys),
        given_default_height_ft: iso9613_number(keys, "default_height_ft", 1.0..=500.0, is_iso9613),
    }
}

/// `root` is the whole study file.
pub(super) fn read_ground_zones(root: &Keys<'_>, is_iso9613: bool) -> Option<InputSettings> {
    if !is_iso9613 {
        refuse_on_flat_land(root, "ground");
    }
    root.table("ground").as_ref().map(read_required)
}

/// The unit of the track's Z values, if those are the elevations of the rails.
pub(super) fn read_track_z(track: &Keys<'_>) -> Option<LengthUnit> {
    let uses_z = track.word("elevation") == Some(RailElevation::Z);
    read_z_unit(track, "elevation", uses_z)
}

/// The unit of the barriers' Z values, if those are the elevations of their tops.
pub(super) fn read_barrier_z(barriers: &Keys<'_>) -> Option<LengthUnit> {
    let uses_z = barriers.word("top") == Some(BarrierTop::Z);
    read_z_unit(barriers, "top", uses_z)
}

/// `key` is the one that can be set to "z".
fn read_z_unit(keys: &Keys<'_>, key: &str, uses_z: bool) -> Option<LengthUnit> {
    let unit = keys.word("unit");
    if uses_z {
        keys.require("unit", "Say what the Z values are in: \"m\" or \"ft\".");
    } else if unit.is_some() {
        keys.error(
            "unit",
            "`unit` is that of the Z values, which are not used",
            format!("Add `{key} = \"z\"`, or take out `unit`."),
        );
    }
    unit.filter(|_| uses_z)
}

/// Flat propagation would leave every elevation out of the levels.
pub(super) fn check_elevations_are_used(root: &Keys<'_>, study: &StudySettings) {
    if study.model.iso9613.is_some() {
        return;
    }
    let has_tops = study
        .scenarios
        .iter()
        .any(|scenario| scenario.barrier_z.is_some());
    let unused = [
        (study.terrain.is_some(), "terrain", "[terrain]"),
        (study.track.z.is_some(), "track", "`elevation = \"z\"`"),
        (has_tops, "scenario", "`top = \"z\"`"),
    ];
    for (is_given, section, setting) in unused {
        if is_given {
            let message = format!("flat propagation has no use for {setting}");
            root.error(section, message, CHOOSE_IT);
        }
    }
}

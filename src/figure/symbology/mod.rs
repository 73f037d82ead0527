//! The pens and fills of lines and areas, which the figures and their legends share.

#[cfg(test)]
mod tests;

use super::drawing::{Fill, Pen};
use super::map::rise_profile::RiseClass;
use super::map::vibration::ZoneSet;
use crate::acoustics::vibration::VibrationCategory;
use crate::base::id::id_types;
use crate::exposure::Assessment;
use crate::report::palette::{
    self, BARRIER, BASELINE, Colour, GREY, INK, LAST, NEWLY_EXPOSED, PAPER, ZONE,
};
use crate::study::ids::{LevelId, ScenarioId};

id_types! {
    /// A layer that only helps the reader find their way, in the order of the study file.
    ContextLayerId,
}

pub(crate) const TRACK_PEN: Pen = Pen::solid(INK, 1.2);
pub(crate) const OTHER_TRACK_PEN: Pen = Pen::solid([0x78; 3], 0.35);
pub(crate) const MILEPOST_PEN: Pen = Pen::solid(INK, 0.8);
pub(crate) const BARRIER_PEN: Pen = Pen::solid(BARRIER, 2.4);
/// For a fixed source that is spread along a line.
pub(crate) const LINE_SOURCE_PEN: Pen = Pen::dashed(BARRIER, 1.4, &[1.5, 1.5]);
/// For the footprint of a map sheet on a smaller-scale map.
pub(crate) const SHEET_OUTLINE_PEN: Pen = Pen::solid(NEWLY_EXPOSED, 0.5);
pub(crate) const SHIELDING_ZONE_PEN: Pen = Pen::dashed(ZONE, 0.8, &[1.0, 1.6]);
pub(crate) const SHIELDING_ZONE_FILL: Fill = Fill::translucent(ZONE, 7);

/// Translucent, so that a building shows in its parcel and the relief under both.
pub(crate) const RECEPTOR_OUTLINE_FILL: Fill = Fill::translucent([0x80; 3], 16);
pub(crate) const RECEPTOR_OUTLINE_PEN: Pen = Pen::solid([0x98; 3], 0.25);
pub(crate) const BUILDING_FILL: Fill = Fill::translucent([0x80; 3], 20);
pub(crate) const CENSUS_PEN: Pen = Pen::solid([0xbc; 3], 0.6);
pub(crate) const TOWN_LIMIT_PEN: Pen = Pen::dashed([0xa0, 0x98, 0xa8], 0.6, &[4.0, 1.5, 1.0, 1.5]);
pub(crate) const PARK_FILL: Fill = Fill::translucent([0x9c, 0xc8, 0x90], 30);
pub(crate) const WATER_FILL: Fill = Fill::opaque([0xcc, 0xdf, 0xee]);
pub(crate) const SHORE: Colour = [0x9c, 0xbc, 0xd6];
/// The greys of shaded relief.
pub(crate) const LEVEL_GROUND_SHADE: u8 = 0xf8;
pub(crate) const DARKEST_SHADE: u8 = 0xc4;

pub(crate) const STREET_NAME_COLOUR: Colour = [0x55; 3];
pub(crate) const TOWN_NAME_COLOUR: Colour = [0x44; 3];
pub(crate) const WATER_NAME_COLOUR: Colour = [0x36, 0x66, 0x8c];
pub(crate) const PARK_NAME_COLOUR: Colour = [0x3e, 0x6c, 0x3a];

/// The context layers take these in turn.
const CONTEXT_PENS: [Pen; 3] = [
    Pen::solid([0xb4; 3], 1.0),
    Pen::solid(GREY, 0.4),
    Pen::dashed([0x96; 3], 0.7, &[3.0, 1.5]),
];
/// For the lowest and the highest level.
const CONTOUR_TINTS: [Colour; 2] = [[252, 168, 24], [222, 80, 0]];
const CONTOUR_OPACITY_PERCENT: u8 = 24;

const VIBRATION_FILL: Fill = Fill::translucent([0x8c, 0x50, 0xc0], 20);
/// It is light and wide, so that the dashes of a scenario with the same zone show on it.
const VIBRATION_PEN: Pen = Pen::solid([0xb0, 0x88, 0xd0], 1.6);
/// In the order of [`VibrationCategory`].
const CATEGORY_DASHES: [&[f64]; 7] = [
    &[7.0, 2.0],
    &[],
    &[],
    &[1.0, 1.5],
    &[6.0, 1.5, 1.0, 1.5],
    &[2.5, 2.5],
    &[6.0, 1.5, 1.0, 1.5, 1.0, 1.5],
];

pub(crate) fn scenario_pen(assessment: Assessment<'_>, scenario: ScenarioId, width: f64) -> Pen {
    let style = palette::scenario_style(scenario.index(), assessment.scenarios().len());
    Pen::dashed(style.colour, width, style.dashes)
}

/// The fill of one contour, which lies on those of all the lower levels.
pub(crate) fn contour_fill(assessment: Assessment<'_>, level: LevelId) -> Fill {
    contour_tint(level.index(), assessment.levels().len())
}

/// A thin coat of a strong colour, through which the streets and buildings still show.
fn contour_tint(index: usize, count: usize) -> Fill {
    let colour = palette::shade_between(CONTOUR_TINTS, index, count);
    Fill::translucent(colour, CONTOUR_OPACITY_PERCENT)
}

/// The zones for residences are drawn as contours are, and the others as thin lines.
pub(crate) fn vibration_zone_style(
    assessment: Assessment<'_>,
    set: ZoneSet,
) -> (Option<Fill>, Pen) {
    if set.category != VibrationCategory::Residential {
        let dashes = CATEGORY_DASHES[set.category as usize % CATEGORY_DASHES.len()];
        (None, Pen::dashed(BARRIER, 0.55, dashes))
    } else if set.scenario == assessment.last_scenario() {
        (Some(VIBRATION_FILL), VIBRATION_PEN)
    } else {
        (None, scenario_pen(assessment, set.scenario, 1.0))
    }
}

pub(crate) fn context_pen(layer: ContextLayerId) -> Pen {
    CONTEXT_PENS[layer.index() % CONTEXT_PENS.len()]
}

/// The track by the change in level beside it, from the bottom pen up. A rise is darker and wider
/// the greater it is, and a fall is hollow.
pub(crate) fn rise_pens(class: RiseClass) -> Vec<Pen> {
    match class {
        RiseClass::Fall => vec![Pen::solid(ZONE, 3.6), Pen::solid(PAPER, 1.6)],
        RiseClass::Level => vec![Pen::solid(INK, 0.8)],
        RiseClass::From1 => vec![Pen::solid([0xb6, 0xb4, 0xe0], 2.4)],
        RiseClass::From3 => vec![Pen::solid([0x86, 0x82, 0xc6], 3.2)],
        RiseClass::From5 => vec![Pen::solid([0x58, 0x4c, 0xa0], 4.0)],
        RiseClass::From10 => vec![Pen::solid([0x28, 0x14, 0x60], 4.8)],
    }
}

/// Land inside a contour, by which of the baseline and another scenario put it there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum ContourChange {
    Gained,
    Kept,
    Lost,
}

impl ContourChange {
    pub(crate) const ALL: [Self; 3] = [Self::Gained, Self::Kept, Self::Lost];
}

pub(crate) fn contour_change_style(change: ContourChange) -> (Option<Fill>, Option<Pen>) {
    match change {
        ContourChange::Gained => (
            Some(Fill::translucent([0xf6, 0x9c, 0x3c], 65)),
            Some(Pen::solid(LAST, 0.3)),
        ),
        ContourChange::Kept => (Some(Fill::translucent(palette::PALE_ORANGE, 45)), None),
        ContourChange::Lost => (None, Some(Pen::dashed(BASELINE, 0.6, &[2.0, 1.2]))),
    }
}

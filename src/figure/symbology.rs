//! The pens and fills of lines and areas, which the figures and their legends share.

use super::drawing::{Fill, Pen};
use crate::base::id::id_types;
use crate::exposure::Assessment;
use crate::report::palette::{self, BARRIER, GREY, INK, NEWLY_EXPOSED, ZONE};
use crate::study::ids::{LevelId, ScenarioId};

id_types! {
    /// A layer that only helps the reader find their way, in the order of the study file.
    ContextLayerId,
}

pub(crate) const TRACK_PEN: Pen = Pen::solid(INK, 1.2);
pub(crate) const MILEPOST_PEN: Pen = Pen::solid(INK, 0.8);
pub(crate) const BARRIER_PEN: Pen = Pen::solid(BARRIER, 2.4);
/// For a fixed source that is spread along a line.
pub(crate) const LINE_SOURCE_PEN: Pen = Pen::dashed(BARRIER, 1.4, &[1.5, 1.5]);
/// For the footprint of a map sheet on a smaller-scale map.
pub(crate) const SHEET_OUTLINE_PEN: Pen = Pen::solid(NEWLY_EXPOSED, 0.5);
pub(crate) const SHIELDING_ZONE_PEN: Pen = Pen::dashed(ZONE, 0.8, &[1.0, 1.6]);
pub(crate) const SHIELDING_ZONE_FILL: Fill = Fill::translucent(ZONE, 9);

/// The context layers take these in turn.
const CONTEXT_PENS: [Pen; 3] = [
    Pen::solid([0xb4; 3], 1.0),
    Pen::solid(GREY, 0.4),
    Pen::dashed([0x96; 3], 0.7, &[3.0, 1.5]),
];
const CONTOUR_OPACITY_PERCENT: u8 = 45;

pub(crate) fn scenario_pen(assessment: Assessment<'_>, scenario: ScenarioId, width: f64) -> Pen {
    let style = palette::scenario_style(scenario.index(), assessment.scenarios().len());
    Pen::dashed(style.colour, width, style.dashes)
}

/// The fill of one contour, which lies on those of all the lower levels.
pub(crate) fn contour_fill(assessment: Assessment<'_>, level: LevelId) -> Fill {
    let colour = palette::level_colour(level.index(), assessment.levels().len());
    Fill::translucent(colour, CONTOUR_OPACITY_PERCENT)
}

pub(crate) fn context_pen(layer: ContextLayerId) -> Pen {
    CONTEXT_PENS[layer.index() % CONTEXT_PENS.len()]
}

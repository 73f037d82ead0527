//! The map series: which layers a sheet has, and the order in which they are drawn.

use std::collections::BTreeSet;

use super::backdrop::{self, BackdropLayer, MapKind};
use super::canvas::MapCanvas;
use super::contours::ContourLayer;
use super::sheet::{MapSheet, SheetId};
use super::{fixed_features, receptors, shielding_zones, track};
use crate::base::error::Result;
use crate::exposure::Assessment;
use crate::figure::drawing::Drawing;
use crate::figure::legend::LegendEntry;
use crate::input::Backdrop;
use crate::study::ids::ScenarioId;

/// Draws the map of one sheet, from the bottom layer up. Fails if a raster cannot be read.
pub(crate) fn draw_sheet(
    page: &mut Drawing,
    sheet: &MapSheet,
    base: BackdropLayer<'_>,
    contours: &ContourLayer<'_>,
    figure_number: impl Fn(SheetId) -> String,
) -> Result<BTreeSet<LegendEntry>> {
    let assessment = base.assessment;
    let baseline = assessment.source_model(ScenarioId::BASELINE);

    let mut canvas = MapCanvas::new(page, sheet.viewport);
    base.draw(&mut canvas, MapKind::Sheet)?;
    shielding_zones::draw_shielding_zones(&mut canvas, baseline.shielding_zones());
    contours.draw(&mut canvas);

    track::draw_on_sheet(&mut canvas, base, sheet, figure_number);
    receptors::draw_receptors(&mut canvas, assessment, &base.backdrop.study_layers);
    fixed_features::draw_sources_and_barriers(&mut canvas, &assessment.source_models().raw);
    fixed_features::draw_crossings(&mut canvas, assessment);
    Ok(canvas.finish())
}

/// Every entry that a sheet of the study might need. All sheets leave room for these, so that their
/// maps are of one size.
pub(crate) fn possible_legend_entries(
    assessment: Assessment<'_>,
    backdrop: &Backdrop,
) -> BTreeSet<LegendEntry> {
    let mut entries = common_legend_entries(assessment, backdrop);
    entries.extend(assessment.scenarios().map(LegendEntry::Scenario));
    entries.extend(assessment.levels().keys().map(LegendEntry::Contour));
    entries.extend(fixed_features::possible_legend_entries(assessment));
    entries.extend(receptors::possible_legend_entries(
        assessment,
        &backdrop.study_layers,
    ));

    let mut models = assessment.source_models().iter();
    if models.any(|model| !model.shielding_zones().conditions.is_empty()) {
        entries.insert(LegendEntry::ShieldingZone);
    }
    entries
}

/// Those that a sheet of vibration might need too.
pub(super) fn common_legend_entries(
    assessment: Assessment<'_>,
    backdrop: &Backdrop,
) -> BTreeSet<LegendEntry> {
    let mut entries = backdrop::possible_legend_entries(assessment, backdrop);
    entries.extend([
        LegendEntry::Track,
        LegendEntry::OtherTrack,
        LegendEntry::Milepost,
    ]);
    for model in assessment.source_models() {
        let crossings = model.horns().crossings.iter();
        entries.extend(crossings.map(|crossing| LegendEntry::Crossing(crossing.horn)));
    }
    entries
}

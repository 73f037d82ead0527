//! The map series: which layers a sheet has, and the order in which they are drawn.

use std::collections::BTreeSet;

use super::canvas::MapCanvas;
use super::contours::ContourLayer;
use super::sheet::{MapSheet, SheetId};
use super::{basemap, fixed_features, receptors, track};
use crate::base::error::Result;
use crate::exposure::Assessment;
use crate::figure::drawing::Drawing;
use crate::figure::legend::LegendEntry;
use crate::figure::symbology::ContextLayerId;
use crate::input::{Backdrop, Plane};
use crate::report::Results;
use crate::study::ids::ScenarioId;

/// What all sheets are drawn from.
pub(crate) struct MapSeries<'a> {
    assessment: Assessment<'a>,
    backdrop: &'a Backdrop,
    plane: &'a Plane,
    contours: ContourLayer<'a>,
}

impl<'a> MapSeries<'a> {
    pub(crate) fn new(results: Results<'a>, backdrop: &'a Backdrop, plane: &'a Plane) -> Self {
        Self {
            assessment: results.assessment(),
            backdrop,
            plane,
            contours: ContourLayer::new(results),
        }
    }

    /// Draws the map of one sheet, from the bottom layer up.
    pub(crate) fn draw_sheet(
        &self,
        page: &mut Drawing,
        sheet: &MapSheet,
        figure_number: impl Fn(SheetId) -> String,
    ) -> Result<BTreeSet<LegendEntry>> {
        let assessment = self.assessment;
        let viewport = sheet.viewport;
        let baseline = assessment.source_model(ScenarioId::BASELINE);

        basemap::draw_aerial_photo(page, &viewport, self.backdrop, self.plane)?;

        page.clip_to(viewport.frame);
        let mut canvas = MapCanvas::new(page, viewport);
        basemap::draw_context_layers(&mut canvas, self.backdrop);
        basemap::draw_shielding_zones(&mut canvas, baseline.shielding_zones());
        self.contours.draw(&mut canvas);

        track::draw_track(&mut canvas, assessment);
        track::draw_mileposts(&mut canvas, assessment);
        for line in &sheet.match_lines {
            track::draw_match_line(&mut canvas, line, &figure_number(line.adjoining));
        }

        receptors::draw_receptors(&mut canvas, assessment);
        fixed_features::draw_sources_and_barriers(&mut canvas, assessment);
        fixed_features::draw_crossings(&mut canvas, assessment);

        let legend_entries = canvas.finish();
        page.end_clip();

        Ok(legend_entries)
    }
}

/// Every entry that a sheet of the study might need. All sheets leave room for these, so that their
/// maps are of one size.
pub(crate) fn possible_legend_entries(
    assessment: Assessment<'_>,
    backdrop: &Backdrop,
) -> BTreeSet<LegendEntry> {
    let context_layers = (0..backdrop.context_layers.len()).map(ContextLayerId::new);

    let mut entries = BTreeSet::from([LegendEntry::Track, LegendEntry::Milepost]);
    entries.extend(assessment.scenarios().map(LegendEntry::Scenario));
    entries.extend(assessment.levels().keys().map(LegendEntry::Contour));
    entries.extend(context_layers.map(LegendEntry::Context));
    entries.extend(receptors::possible_legend_entries(assessment));

    for model in assessment.source_models() {
        for crossing in &model.horns().crossings {
            entries.insert(LegendEntry::Crossing(crossing.horn));
        }
        if !model.fixed_sources().is_empty() {
            entries.insert(LegendEntry::FixedSource);
        }
        if !model.barriers().is_empty() {
            entries.insert(LegendEntry::Barrier);
        }
        if !model.shielding_zones().conditions.is_empty() {
            entries.insert(LegendEntry::ShieldingZone);
        }
    }
    entries
}

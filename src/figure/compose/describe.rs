//! The words of each figure: its caption, and its alternative text.

use std::ops::Range;

use super::{FigureComposer, FigureDescription};
use crate::base::format::short;
use crate::figure::charts::{distance, sensitivity, width};
use crate::figure::map::sheet::SheetId;
use crate::figure::map::{alt_text, visible_track};
use crate::figure::plan::{Figure, FigureId};
use crate::figure::title_block::Caption;

impl FigureComposer<'_> {
    /// This takes far less time than drawing the figure.
    pub(in crate::figure) fn describe(&self, id: FigureId) -> FigureDescription {
        let Caption { title, subtitle } = self.caption(id);
        FigureDescription {
            number: self.plan.figure_number(id),
            title,
            subtitle,
            alt_text: self.alt_text(id),
        }
    }

    pub(super) fn caption(&self, id: FigureId) -> Caption {
        let plan = self.plan;
        let figure = &plan.figures[id];
        let lowest_level = short(self.assessment.lowest_level());

        let title = match figure {
            Figure::MapSheet(sheet) => {
                let number = sheet.index() + 1;
                format!("Ldn contours, sheet {number} of {}", plan.sheets.len())
            }
            Figure::VibrationSheet(sheet) => {
                let number = sheet.index() + 1;
                format!(
                    "Vibration zones, sheet {number} of {}",
                    plan.vibration_sheets.len()
                )
            }
            _ => figure.heading().into(),
        };
        let subtitle = match figure {
            Figure::IndexMap { numbered, .. } => self.index_subtitle(numbered),
            Figure::MapSheet(sheet) => {
                visible_track::describe(self.assessment, &plan.sheets[*sheet].viewport)
            }
            Figure::RiseMap(profile) => self.rise_map(*profile).subtitle(),
            Figure::VibrationSheet(sheet) => {
                visible_track::describe(self.assessment, &plan.vibration_sheets[*sheet].viewport)
            }
            Figure::WidthChart(_) => format!(
                "From edge to edge of the {lowest_level} dBA Ldn contour, square to the track, \
                 with horns and shielding"
            ),
            Figure::DistanceChart(_) => "Beside long, straight track with no shielding; the grey \
                                         lines mark the contour levels"
                .into(),
            Figure::SensitivityChart => {
                "One change at a time, the largest effect first. Dark bars are other methods".into()
            }
        };
        Caption { title, subtitle }
    }

    fn index_subtitle(&self, numbered: &Range<SheetId>) -> String {
        if self.plan.sheets.is_empty() {
            let ldn = short(self.assessment.lowest_level());
            return format!("No receptor is at {ldn} dBA or more, so there are no sheets");
        }
        if numbered.is_empty() {
            return "The whole study; the next figures number the sheets".into();
        }

        let last_sheet = SheetId::new(numbered.end.index() - 1);
        let first = self.plan.sheet_figure_number(numbered.start);
        let last = self.plan.sheet_figure_number(last_sheet);
        if first == last {
            format!("Figure {first}")
        } else {
            format!("Figures {first} to {last}")
        }
    }

    fn alt_text(&self, id: FigureId) -> String {
        let plan = self.plan;
        let assessment = self.assessment;
        match &plan.figures[id] {
            Figure::IndexMap { numbered, .. } => {
                let subtitle = self.index_subtitle(numbered);
                alt_text::index_map(self.results, plan.sheets.len(), &subtitle)
            }
            Figure::MapSheet(sheet) => alt_text::sheet(assessment, &plan.sheets[*sheet].viewport),
            Figure::RiseMap(profile) => self.rise_map(*profile).alt_text(),
            Figure::VibrationSheet(sheet) => {
                let viewport = &plan.vibration_sheets[*sheet].viewport;
                let series = self.vibration.as_ref();
                series
                    .map(|series| series.alt_text(viewport))
                    .unwrap_or_default()
            }
            Figure::WidthChart(panels) => {
                width::alt_text(assessment, &plan.width_profiles[panels.clone()])
            }
            Figure::DistanceChart(panels) => {
                distance::alt_text(assessment, &plan.sub_segment_names[panels.clone()])
            }
            Figure::SensitivityChart => self
                .sensitivity
                .map(sensitivity::alt_text)
                .unwrap_or_default(),
        }
    }
}

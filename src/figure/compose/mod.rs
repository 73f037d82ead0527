//! Composes the page of each figure: its map or charts, its legend and its title block.

mod describe;

use std::collections::BTreeSet;
use std::ops::Range;

use super::charts::width_profile::WidthProfile;
use super::charts::{distance, sensitivity, width};
use super::drawing::Drawing;
use super::legend::{LegendEntry, LegendWriter};
use super::map::backdrop::BackdropLayer;
use super::map::contours::ContourLayer;
use super::map::overview::{IndexedSheet, Overview};
use super::map::rise::RiseMap;
use super::map::scale::draw_scale_and_north;
use super::map::series;
use super::map::sheet::{MapSheet, SheetId};
use super::map::strips::cut_into_strips;
use super::map::vibration::VibrationSeries;
use super::page_layout::{PageLayout, Template, figure_size};
use super::plan::{Figure, FigureId, FigurePlan};
use super::title_block::TitleBlock;
use crate::base::error::Result;
use crate::exposure::Assessment;
use crate::input::Plane;
use crate::report::Results;
use crate::report::sensitivity::Sensitivity;

/// A figure in words, for the contents and for readers who cannot see it.
pub(super) struct FigureDescription {
    /// As it is printed, with the study's prefix.
    pub number: String,
    pub title: String,
    pub subtitle: String,
    /// What it shows, in numbers.
    pub alt_text: String,
}

/// What goes around the body of a figure, once that is drawn.
struct Marginalia {
    layout: PageLayout,
    legend_entries: BTreeSet<LegendEntry>,
}

/// Draws any figure of a plan, on any thread.
pub(super) struct FigureComposer<'a> {
    plan: &'a FigurePlan<'a>,
    results: Results<'a>,
    assessment: Assessment<'a>,
    sensitivity: Option<&'a Sensitivity>,
    base: BackdropLayer<'a>,
    contours: ContourLayer<'a>,
    /// `None` without `[vibration]`.
    vibration: Option<VibrationSeries<'a>>,
    overview: Overview<'a>,
    legend: LegendWriter<'a>,
    title_block: TitleBlock<'a>,
}

impl<'a> FigureComposer<'a> {
    pub(super) fn new(
        plan: &'a FigurePlan<'a>,
        results: Results<'a>,
        plane: &'a Plane,
        date: &str,
    ) -> Self {
        let assessment = results.assessment();
        let base = BackdropLayer {
            assessment,
            backdrop: plan.backdrop,
            plane,
        };
        Self {
            plan,
            results,
            assessment,
            sensitivity: results.sensitivity(),
            base,
            contours: ContourLayer::new(results),
            vibration: VibrationSeries::new(assessment),
            overview: Overview::new(base),
            legend: LegendWriter::new(assessment, &plan.settings.context),
            title_block: TitleBlock::new(results, date),
        }
    }

    /// Fails if a raster cannot be read.
    pub(super) fn compose(&self, id: FigureId) -> Result<Drawing> {
        let plan = self.plan;
        let figure = &plan.figures[id];
        let mut page = Drawing::new(figure_size(plan.settings));

        let Marginalia {
            layout,
            legend_entries,
        } = match figure {
            Figure::IndexMap {
                numbered,
                shows_whole_study,
            } => self.draw_index_map(&mut page, numbered, *shows_whole_study)?,
            Figure::RiseMap(profile) => self.draw_rise_map(&mut page, &self.rise_map(*profile))?,
            Figure::MapSheet(sheet) => self.draw_map_sheet(&mut page, *sheet)?,
            Figure::WidthChart(panels) => {
                self.draw_width_chart(&mut page, &plan.width_profiles[panels.clone()])
            }
            Figure::VibrationSheet(sheet) => self.draw_vibration_sheet(&mut page, *sheet)?,
            Figure::SensitivityChart => self.draw_sensitivity_chart(&mut page),
            Figure::DistanceChart(panels) => {
                self.draw_distance_chart(&mut page, &plan.sub_segment_names[panels.clone()])
            }
        };

        self.legend
            .draw(&mut page, &legend_entries, layout.inside_legend());
        let number = plan.figure_number(id);
        self.title_block.draw(
            &mut page,
            layout.inside_title_block(),
            &number,
            &self.caption(id),
        );
        layout.draw_rules(&mut page);
        Ok(page)
    }

    fn draw_index_map(
        &self,
        page: &mut Drawing,
        numbered: &Range<SheetId>,
        shows_whole_study: bool,
    ) -> Result<Marginalia> {
        let overview = &self.overview;
        let entries = overview.possible_legend_entries();
        let layout = PageLayout::new(page.size, Template::IndexMap, self.legend, &entries);

        let mut sheets = Vec::new();
        for (id, sheet) in self.plan.sheets.iter_enumerated() {
            let is_numbered = numbered.contains(&id);
            if is_numbered || shows_whole_study {
                sheets.push(IndexedSheet {
                    sheet,
                    figure_number: is_numbered.then(|| self.plan.sheet_figure_number(id)),
                });
            }
        }

        let viewport = overview.index_viewport(layout.body, &sheets, shows_whole_study);
        let legend_entries = overview.draw_index(page, &viewport, &sheets)?;
        draw_scale_and_north(page, layout.scale, &viewport, self.base.plane);

        Ok(Marginalia {
            layout,
            legend_entries,
        })
    }

    fn rise_map(&self, profile: usize) -> RiseMap<'a> {
        RiseMap::new(self.assessment, &self.plan.rise_profiles[profile])
    }

    fn draw_rise_map(&self, page: &mut Drawing, map: &RiseMap<'_>) -> Result<Marginalia> {
        let entries = map.possible_legend_entries(self.base);
        let layout = PageLayout::new(page.size, Template::IndexMap, self.legend, &entries);

        let changes = map.points_to_show(&self.contours);
        let viewport = self.overview.viewport_of_changes(layout.body, &changes);
        let strips = cut_into_strips(viewport, &changes);
        let legend_entries = map.draw(page, &strips, self.base, &self.contours)?;
        let middle_strip = &strips[strips.len() / 2];
        draw_scale_and_north(page, layout.scale, middle_strip, self.base.plane);

        Ok(Marginalia {
            layout,
            legend_entries,
        })
    }

    fn draw_map_sheet(&self, page: &mut Drawing, id: SheetId) -> Result<Marginalia> {
        let sheet = &self.plan.sheets[id];
        let figure_number = |adjoining| self.plan.sheet_figure_number(adjoining);
        let entries = series::draw_sheet(page, sheet, self.base, &self.contours, figure_number)?;
        Ok(self.finish_sheet(page, sheet, entries))
    }

    fn draw_vibration_sheet(&self, page: &mut Drawing, id: SheetId) -> Result<Marginalia> {
        let sheet = &self.plan.vibration_sheets[id];
        let figure_number = |adjoining| self.plan.vibration_figure_number(adjoining);
        let entries = match &self.vibration {
            Some(series) => series.draw_sheet(page, sheet, self.base, figure_number)?,
            None => BTreeSet::new(),
        };
        Ok(self.finish_sheet(page, sheet, entries))
    }

    /// Draws the scale and the locator map.
    fn finish_sheet(
        &self,
        page: &mut Drawing,
        sheet: &MapSheet,
        legend_entries: BTreeSet<LegendEntry>,
    ) -> Marginalia {
        let layout = self.plan.sheet_page;
        draw_scale_and_north(page, layout.scale, &sheet.viewport, self.base.plane);
        self.overview.draw_locator(page, layout.locator, sheet);
        Marginalia {
            layout,
            legend_entries,
        }
    }

    fn draw_width_chart(&self, page: &mut Drawing, profiles: &[WidthProfile<'_>]) -> Marginalia {
        let scenarios = self.assessment.scenarios();
        let legend_entries = scenarios.map(LegendEntry::Curve).collect();
        let layout = PageLayout::new(page.size, Template::Chart, self.legend, &legend_entries);
        width::draw(page, layout.body, self.assessment, profiles);

        Marginalia {
            layout,
            legend_entries,
        }
    }

    fn draw_sensitivity_chart(&self, page: &mut Drawing) -> Marginalia {
        let legend_entries = BTreeSet::new();
        let layout = PageLayout::new(page.size, Template::Chart, self.legend, &legend_entries);
        if let Some(cases) = self.sensitivity {
            sensitivity::draw(page, layout.body, cases);
        }

        Marginalia {
            layout,
            legend_entries,
        }
    }

    fn draw_distance_chart(&self, page: &mut Drawing, sub_segment_names: &[&str]) -> Marginalia {
        let legend_entries = distance::legend_entries(self.assessment);
        let layout = PageLayout::new(page.size, Template::Chart, self.legend, &legend_entries);
        distance::draw(page, layout.body, self.assessment, sub_segment_names);

        Marginalia {
            layout,
            legend_entries,
        }
    }
}

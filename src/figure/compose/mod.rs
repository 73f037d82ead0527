//! Composes the page of each figure: its map or charts, its legend and its title block.

mod describe;

use std::collections::BTreeSet;
use std::ops::Range;

use super::charts::width_profile::WidthProfile;
use super::charts::{distance, sensitivity, width};
use super::drawing::Drawing;
use super::legend::{LegendEntry, LegendWriter};
use super::map::overview::{IndexedSheet, Overview};
use super::map::scale::draw_scale_and_north;
use super::map::series::MapSeries;
use super::map::sheet::SheetId;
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
    plane: &'a Plane,
    series: MapSeries<'a>,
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
        Self {
            plan,
            results,
            assessment,
            sensitivity: results.sensitivity(),
            plane,
            series: MapSeries::new(results, plan.backdrop, plane),
            overview: Overview::new(assessment, plane),
            legend: LegendWriter::new(assessment, &plan.settings.context),
            title_block: TitleBlock::new(results, date),
        }
    }

    /// Fails if an aerial photo cannot be read.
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
            } => self.draw_index_map(&mut page, numbered, *shows_whole_study),
            Figure::MapSheet(sheet) => self.draw_map_sheet(&mut page, *sheet)?,
            Figure::WidthChart(panels) => {
                self.draw_width_chart(&mut page, &plan.width_profiles[panels.clone()])
            }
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
    ) -> Marginalia {
        let mut legend_entries = BTreeSet::from([LegendEntry::Track]);
        if !self.plan.sheets.is_empty() {
            legend_entries.insert(LegendEntry::SheetOutline);
        }
        let layout = PageLayout::new(page.size, Template::IndexMap, self.legend, &legend_entries);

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

        let overview = &self.overview;
        let viewport = overview.index_viewport(layout.body, &sheets, shows_whole_study);
        overview.draw_index(page, &viewport, &sheets);
        draw_scale_and_north(page, layout.scale, &viewport, self.plane);

        Marginalia {
            layout,
            legend_entries,
        }
    }

    fn draw_map_sheet(&self, page: &mut Drawing, id: SheetId) -> Result<Marginalia> {
        let plan = self.plan;
        let layout = plan.sheet_page;
        let sheet = &plan.sheets[id];

        let figure_number = |adjoining| plan.sheet_figure_number(adjoining);
        let legend_entries = self.series.draw_sheet(page, sheet, figure_number)?;
        draw_scale_and_north(page, layout.scale, &sheet.viewport, self.plane);
        self.overview.draw_locator(page, layout.locator, sheet);

        Ok(Marginalia {
            layout,
            legend_entries,
        })
    }

    fn draw_width_chart(&self, page: &mut Drawing, profiles: &[WidthProfile<'_>]) -> Marginalia {
        let scenarios = self.assessment.scenarios();
        let legend_entries = scenarios.map(LegendEntry::Scenario).collect();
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

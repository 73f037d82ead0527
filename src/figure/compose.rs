//! Composes the page of each figure: its map or charts, its legend and its title block.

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
use super::title_block::{Caption, TitleBlock};
use crate::base::error::Result;
use crate::base::format::short;
use crate::exposure::Assessment;
use crate::input::Plane;
use crate::report::Results;
use crate::report::sensitivity::Sensitivity;

/// What goes around the body of a figure, once that is drawn.
struct Marginalia {
    layout: PageLayout,
    legend_entries: BTreeSet<LegendEntry>,
    caption: Caption,
}

/// Draws any figure of a plan, on any thread.
pub(super) struct FigureComposer<'a> {
    plan: &'a FigurePlan<'a>,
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
        let title = figure.heading();
        let mut page = Drawing::new(figure_size(plan.settings));

        let Marginalia {
            layout,
            legend_entries,
            caption,
        } = match figure {
            Figure::IndexMap {
                numbered,
                shows_whole_study,
            } => self.draw_index_map(&mut page, title, numbered, *shows_whole_study),
            Figure::MapSheet(sheet) => self.draw_map_sheet(&mut page, *sheet)?,
            Figure::WidthChart(panels) => {
                self.draw_width_chart(&mut page, title, &plan.width_profiles[panels.clone()])
            }
            Figure::SensitivityChart => self.draw_sensitivity_chart(&mut page, title),
            Figure::DistanceChart(panels) => {
                self.draw_distance_chart(&mut page, title, &plan.sub_segment_names[panels.clone()])
            }
        };

        self.legend
            .draw(&mut page, &legend_entries, layout.inside_legend());
        let number = plan.figure_number(id);
        self.title_block
            .draw(&mut page, layout.inside_title_block(), &number, &caption);
        layout.draw_rules(&mut page);
        Ok(page)
    }

    fn draw_index_map(
        &self,
        page: &mut Drawing,
        title: &str,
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
            caption: Caption {
                title: title.into(),
                subtitle: self.index_subtitle(numbered),
            },
        }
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
        format!("Figures {first} to {last}")
    }

    fn draw_map_sheet(&self, page: &mut Drawing, id: SheetId) -> Result<Marginalia> {
        let plan = self.plan;
        let layout = plan.sheet_page;
        let sheet = &plan.sheets[id];

        let figure_number = |adjoining| plan.sheet_figure_number(adjoining);
        let contents = self.series.draw_sheet(page, sheet, figure_number)?;
        draw_scale_and_north(page, layout.scale, &sheet.viewport, self.plane);
        self.overview.draw_locator(page, layout.locator, sheet);

        let number = id.index() + 1;
        Ok(Marginalia {
            layout,
            legend_entries: contents.legend_entries,
            caption: Caption {
                title: format!("Ldn contours, sheet {number} of {}", plan.sheets.len()),
                subtitle: contents.track_description,
            },
        })
    }

    fn draw_width_chart(
        &self,
        page: &mut Drawing,
        title: &str,
        profiles: &[WidthProfile<'_>],
    ) -> Marginalia {
        let scenarios = self.assessment.scenarios();
        let legend_entries = scenarios.map(LegendEntry::Scenario).collect();
        let layout = PageLayout::new(page.size, Template::Chart, self.legend, &legend_entries);
        width::draw(page, layout.body, self.assessment, profiles);

        let subtitle = format!(
            "From edge to edge of the {} dBA Ldn contour, square to the track, with horns and \
             shielding",
            short(self.assessment.lowest_level())
        );
        Marginalia {
            layout,
            legend_entries,
            caption: Caption {
                title: title.into(),
                subtitle,
            },
        }
    }

    fn draw_sensitivity_chart(&self, page: &mut Drawing, title: &str) -> Marginalia {
        let legend_entries = BTreeSet::new();
        let layout = PageLayout::new(page.size, Template::Chart, self.legend, &legend_entries);
        if let Some(cases) = self.sensitivity {
            sensitivity::draw(page, layout.body, cases);
        }

        let subtitle =
            "One change at a time, the largest effect first. Dark bars are other methods";
        Marginalia {
            layout,
            legend_entries,
            caption: Caption {
                title: title.into(),
                subtitle: subtitle.into(),
            },
        }
    }

    fn draw_distance_chart(
        &self,
        page: &mut Drawing,
        title: &str,
        sub_segment_names: &[&str],
    ) -> Marginalia {
        let legend_entries = distance::legend_entries(self.assessment);
        let layout = PageLayout::new(page.size, Template::Chart, self.legend, &legend_entries);
        distance::draw(page, layout.body, self.assessment, sub_segment_names);

        let subtitle = "Beside long, straight track with no shielding; the grey lines mark the \
                        contour levels";
        Marginalia {
            layout,
            legend_entries,
            caption: Caption {
                title: title.into(),
                subtitle: subtitle.into(),
            },
        }
    }
}

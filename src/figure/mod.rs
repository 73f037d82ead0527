//! The figures and the appendix.

mod appendix;
mod axes;
pub(crate) mod charts;
mod drawing;
mod font;
mod legend;
mod map;
mod page;
mod plan;
mod render;

use std::path::Path;

use appendix::Appendix;
use charts::{distance, width};
use drawing::Drawing;
use legend::{Key, Keys};
use map::overview::Overview;
use map::sheet::Atlas;
use page::{Caption, Plate};
use plan::Figure;
pub(crate) use plan::Plan;
use rayon::prelude::*;
use render::pdf::{Document, Page};

use crate::base::error::{Result, Writing};
use crate::base::format::short;
use crate::input::coordinates::plane::Plane;
use crate::report::Results;
use crate::report::tables::Section;
use crate::study::settings::StudySettings;

/// A picture takes 70 MB while it is drawn, so no more than these are drawn at once.
const AT_ONCE: usize = 8;

impl Figure {
    /// Its kind, for the name of its file and for the contents.
    fn kind(&self) -> (&'static str, &'static str) {
        match self {
            Self::Index(_) => ("index", "Index of map sheets"),
            Self::Sheet(_) => ("sheet", "Map sheets"),
            Self::Width(_) => ("width", "Contour width along the line"),
            Self::Distance(_) => ("distance", "Level against distance"),
        }
    }
}

/// The credit of each input that has one, or else the names of its files.
fn credits(settings: &StudySettings) -> String {
    let mut credits: Vec<String> = Vec::new();
    let inputs = settings.inputs();
    let named = inputs
        .iter()
        .filter(|(_, input)| input.credit.is_none())
        .flat_map(|(_, input)| &input.files);
    let files = named.map(|file| file.rsplit(['/', '\\']).next().unwrap_or(file).to_owned());
    for credit in inputs
        .iter()
        .filter_map(|(_, input)| input.credit.clone())
        .chain(files)
    {
        if !credits.contains(&credit) {
            credits.push(credit);
        }
    }
    format!("Data: {}", credits.join("; "))
}

struct Artist<'a> {
    plan: &'a Plan<'a>,
    results: Results<'a>,
    plane: &'a Plane,
    atlas: Atlas<'a>,
    overview: Overview,
    small_print: [String; 2],
}

impl Artist<'_> {
    fn number(&self, figure: usize) -> String {
        format!("{}{}", self.plan.settings.prefix, figure + 1)
    }

    fn sheet_number(&self, sheet: usize) -> String {
        self.number(
            sheet
                + self
                    .plan
                    .figures
                    .partition_point(|figure| matches!(figure, Figure::Index(_))),
        )
    }

    fn draw(&self, index: usize) -> Result<Drawing> {
        let (plan, study, figure) = (self.plan, self.results.study, &self.plan.figures[index]);
        let (mut page, mut title, level) = (
            plan.plate.page(),
            figure.kind().1.to_owned(),
            short(self.results.levels()[0]),
        );
        let plate = |keys: &Keys, has_scale| {
            Plate::new(study.settings, plan.settings, keys, has_scale, false)
        };
        let (plate, keys, detail) = match figure {
            Figure::Index(range) => {
                let keys: Keys = [Key::Track, Key::Frame]
                    .into_iter()
                    .take(if plan.frames.is_empty() { 1 } else { 2 })
                    .collect();
                let numbered = |sheet: usize| {
                    (
                        range.contains(&sheet).then(|| self.sheet_number(sheet)),
                        &plan.frames[sheet],
                    )
                };
                let sheets: Vec<_> = if index == 0 {
                    0..plan.frames.len()
                } else {
                    range.clone()
                }
                .map(numbered)
                .collect();
                let plate = plate(&keys, true);
                let (feet_per_point, north) = self.overview.index(
                    &mut page,
                    plate.body,
                    study,
                    self.plane,
                    &sheets,
                    index == 0,
                );
                plate.scale_and_north(&mut page, feet_per_point, north);
                let detail = match (range.is_empty(), plan.frames.is_empty()) {
                    (_, true) => {
                        format!("No receptor is at {level} dBA or more, so there are no sheets")
                    }
                    (true, _) => "The whole study; the next figures number the sheets".into(),
                    _ => format!(
                        "Figures {} to {}",
                        self.sheet_number(range.start),
                        self.sheet_number(range.end - 1)
                    ),
                };
                (plate, keys, detail)
            }
            Figure::Sheet(sheet) => {
                let (frame, plate) = (&plan.frames[*sheet], plan.plate);
                let (keys, whereabouts) = self
                    .atlas
                    .draw(&mut page, frame, |other| self.sheet_number(other))?;
                plate.scale_and_north(
                    &mut page,
                    frame.view.feet_per_point(),
                    frame.view.direction(self.plane.north(frame.view.centre)),
                );
                self.overview.locator(&mut page, plate.locator, frame);
                title = format!("Ldn contours, sheet {} of {}", sheet + 1, plan.frames.len());
                (plate, keys, whereabouts)
            }
            Figure::Width(panels) => {
                let keys: Keys = self.results.scenarios().map(Key::Scenario).collect();
                let plate = plate(&keys, false);
                width::draw(&mut page, plate.body, study, &plan.widths[panels.clone()]);
                (
                    plate,
                    keys,
                    format!(
                        "From edge to edge of the {level} dBA Ldn contour, square to the track, with horns and shielding"
                    ),
                )
            }
            Figure::Distance(panels) => {
                let keys = distance::keys(study);
                let plate = plate(&keys, false);
                distance::draw(
                    &mut page,
                    plate.body,
                    study,
                    &plan.sub_segments[panels.clone()],
                );
                (
                    plate,
                    keys,
                    "Beside long, straight track with no shielding; the grey lines mark the contour levels".into(),
                )
            }
        };
        plate.finish(
            &mut page,
            study.settings,
            &keys,
            &Caption {
                number: self.number(index),
                title,
                detail,
            },
            &self.small_print,
        );
        Ok(page)
    }
}

impl Plan<'_> {
    /// The heading of each kind of figure, and how many figures come before its first.
    fn contents(&self) -> Vec<(String, usize)> {
        let mut end = 0;
        let entry = |run: &[Figure]| {
            let (first, prefix) = (end, &self.settings.prefix);
            end += run.len();
            let numbers = if run.len() > 1 {
                format!("Figures {prefix}{} to {prefix}{end}", first + 1)
            } else {
                format!("Figure {prefix}{end}")
            };
            (format!("{} ({numbers})", run[0].kind().1), first)
        };
        self.figures
            .chunk_by(|a, b| a.kind() == b.kind())
            .map(entry)
            .collect()
    }

    /// Writes `figures/` and `appendix.pdf`. `done` is told of each share of them.
    pub(crate) fn write(
        &self,
        results: Results<'_>,
        plane: &Plane,
        sections: &[Section],
        started: jiff::Timestamp,
        done: &dyn Fn(f64),
        draft: &Path,
    ) -> Result<()> {
        let (settings, folder, path) = (
            results.study.settings,
            draft.join("figures"),
            draft.join("appendix.pdf"),
        );
        let date = self
            .settings
            .date
            .clone()
            .unwrap_or_else(|| started.strftime("%B %-d, %Y").to_string());
        let small_print = [
            credits(settings),
            format!(
                "{date}. Drawn with railnoise {}.",
                crate::report::record::VERSION
            ),
        ];
        let (atlas, overview) = (
            Atlas::new(results, self.backdrop, plane),
            Overview::new(results.study, plane),
        );
        let artist = Artist {
            plan: self,
            results,
            plane,
            atlas,
            overview,
            small_print,
        };
        let Appendix { pages, contents } = Appendix::new(
            results,
            sections,
            &self.contents(),
            page::paper(self.settings),
            &self.settings.prefix,
            &date,
        );

        let (before, count) = (pages.len(), pages.len() + self.figures.len());
        let numbered = |index: usize, mut page: Drawing| {
            appendix::footer(&mut page, &settings.title, index, count);
            Page::new(&page).writing(&path)
        };
        let figure = |index: usize| {
            let page = artist.draw(index)?;
            let name = format!("{:03}-{}", index + 1, self.figures[index].kind().0);
            ["png"]
                .into_iter()
                .chain(self.settings.svg.then_some("svg"))
                .try_for_each(|ending| {
                    render::save(&page, &folder.join(format!("{name}.{ending}")))
                })?;
            numbered(before + index, page)
        };
        std::fs::create_dir(&folder).writing(&folder)?;
        let mut document = Document::create(&path).writing(&path)?;
        pages
            .into_iter()
            .enumerate()
            .try_for_each(|(index, page)| document.add(numbered(index, page)?).writing(&path))?;
        for first in (0..self.figures.len()).step_by(AT_ONCE) {
            for page in (first..self.figures.len().min(first + AT_ONCE))
                .into_par_iter()
                .map(figure)
                .collect::<Vec<_>>()
            {
                document.add(page?).writing(&path)?;
                done(1.0 / self.figures.len() as f64);
            }
        }
        document.finish(&settings.title, &contents).writing(&path)
    }
}

//! Writes the figures of a run: each as a picture, and all as pages of the appendix.

use std::path::{Path, PathBuf};

use jiff::Timestamp;
use rayon::prelude::*;

use super::appendix::{Footer, FrontMatter};
use super::compose::FigureComposer;
use super::drawing::Drawing;
use super::page_layout::portrait_size;
use super::plan::{FigureId, FigurePlan};
use super::render;
use super::render::pdf::{Document, EncodedPage, PageId};
use crate::base::error::{Result, Writing};
use crate::input::Plane;
use crate::report::Results;
use crate::report::tables::Section;

/// A picture takes 70 MB while it is drawn, so no more than these are drawn at once.
const FIGURES_AT_ONCE: usize = 8;

impl FigurePlan<'_> {
    /// Writes `figures/` and `appendix.pdf` in `folder`. `done` is told of each share of them.
    pub(crate) fn write(
        &self,
        results: Results<'_>,
        plane: &Plane,
        sections: &[Section],
        started: Timestamp,
        done: &dyn Fn(f64),
        folder: &Path,
    ) -> Result<()> {
        let date = match &self.settings.date {
            Some(date) => date.clone(),
            None => started.strftime("%B %-d, %Y").to_string(),
        };
        let FrontMatter { pages, contents } = FrontMatter::typeset(
            results,
            sections,
            &self.figure_groups(),
            portrait_size(self.settings.page),
            &self.settings.prefix,
            &date,
        );

        let appendix_path = folder.join("appendix.pdf");
        let renderer = PageRenderer {
            plan: self,
            composer: FigureComposer::new(self, results, plane, &date),
            footer: Footer {
                study_title: results.title(),
                page_count: pages.len() + self.figures.len(),
            },
            pages_before_figures: pages.len(),
            picture_folder: folder.join("figures"),
            appendix_path: &appendix_path,
        };
        std::fs::create_dir(&renderer.picture_folder).writing(&renderer.picture_folder)?;

        let mut document = Document::create(&appendix_path).writing(&appendix_path)?;
        for (id, page) in pages.into_iter_enumerated() {
            let encoded = renderer.encode_page(id, page)?;
            document.add_page(encoded).writing(&appendix_path)?;
        }

        let figures: Vec<FigureId> = self.figures.keys().collect();
        for batch in figures.chunks(FIGURES_AT_ONCE) {
            // All are collected before any is checked, so that the error is always the first.
            let rendered: Vec<Result<EncodedPage>> = batch
                .par_iter()
                .map(|figure| renderer.render_figure(*figure))
                .collect();
            for encoded in rendered {
                document.add_page(encoded?).writing(&appendix_path)?;
                done(1.0 / figures.len() as f64);
            }
        }

        document
            .finish(results.title(), &contents)
            .writing(&appendix_path)
    }
}

/// Makes pages ready for the appendix, on any thread.
struct PageRenderer<'a> {
    plan: &'a FigurePlan<'a>,
    composer: FigureComposer<'a>,
    footer: Footer<'a>,
    pages_before_figures: usize,
    picture_folder: PathBuf,
    /// For messages.
    appendix_path: &'a Path,
}

impl PageRenderer<'_> {
    fn encode_page(&self, id: PageId, mut page: Drawing) -> Result<EncodedPage> {
        self.footer.draw(&mut page, id);
        EncodedPage::new(&page).writing(self.appendix_path)
    }

    /// Saves a figure's own pictures, which have no footer, and returns its page of the appendix.
    fn render_figure(&self, figure: FigureId) -> Result<EncodedPage> {
        let page = self.composer.compose(figure)?;

        let suffix = self.plan.figures[figure].file_suffix();
        let stem = format!("{:03}-{suffix}", figure.number());
        render::save(&page, &self.picture_folder.join(format!("{stem}.png")))?;
        if self.plan.settings.svg {
            render::save(&page, &self.picture_folder.join(format!("{stem}.svg")))?;
        }

        let id = PageId::new(self.pages_before_figures + figure.index());
        self.encode_page(id, page)
    }
}

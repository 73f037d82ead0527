//! Writes the figures of a run: each as a picture, and all as pages of the appendix.

use std::path::{Path, PathBuf};

use jiff::Timestamp;
use rayon::prelude::*;

use super::appendix::{Appendix, DocxAppendix, PdfAppendix, WordPicture};
use super::compose::FigureComposer;
use super::drawing::{Drawing, POINTS_PER_INCH};
use super::page_layout::{figure_size, portrait_size};
use super::plan::{FigureId, FigurePlan};
use super::render;
use crate::base::error::{Result, Writing};
use crate::input::Plane;
use crate::report::Results;
use crate::report::document::Document;
use crate::report::tables::Section;
use crate::study::settings::{FigureSettings, Format};

/// The figures that are drawn at once take about this much memory in all. The rest of a gigabyte is
/// left for the results and the PDF.
const DRAWING_MEGABYTES: f64 = 400.0;
/// What a figure takes while it is drawn: 50 MB on letter paper, and twice that over a raster.
const MEGABYTES_PER_SQUARE_INCH: f64 = 0.53;

impl FigurePlan<'_> {
    /// Writes `figures/` in `folder`, and the appendix in each format that the study asks for.
    /// `done` is told of each share of the figures.
    pub(crate) fn write(
        &self,
        results: Results<'_>,
        plane: &Plane,
        sections: &[Section],
        started: Timestamp,
        done: &dyn Fn(f64),
        folder: &Path,
    ) -> Result<()> {
        let date = self.settings.printed_date(started);
        let renderer = FigureRenderer {
            plan: self,
            composer: FigureComposer::new(self, results, plane, &date),
            picture_folder: folder.join("figures"),
        };
        std::fs::create_dir(&renderer.picture_folder).writing(&renderer.picture_folder)?;

        let figures: Vec<FigureId> = self.figures.keys().collect();
        let describe = |figure: &FigureId| renderer.composer.describe(*figure);
        let descriptions: Vec<_> = figures.par_iter().map(describe).collect();
        let appendix = Appendix {
            document: Document::new(results, sections, &self.settings.prefix, &date),
            figures: descriptions.into(),
            figure_groups: self.figure_groups(),
            prefix: &self.settings.prefix,
            portrait: portrait_size(self.settings.page),
            figure_size: figure_size(self.settings),
        };

        let mut files = AppendixFiles::start(&appendix, self.settings, folder)?;
        let mut add = |batch: Vec<Result<RenderedFigure>>| -> Result<()> {
            for figure in batch {
                files.add(figure?)?;
                done(1.0 / figures.len() as f64);
            }
            Ok(())
        };

        // The files take one figure at a time, so each batch is added while the next is drawn.
        let mut waiting = Vec::new();
        for batch in figures.chunks(self.figures_at_once()) {
            let previous = std::mem::take(&mut waiting);
            rayon::in_place_scope(|scope| {
                scope.spawn(|_| waiting = renderer.render_all(batch));
                add(previous)
            })?;
        }
        add(waiting)?;
        files.finish()
    }

    /// Eight on letter paper; and never so few that a second core is idle.
    fn figures_at_once(&self) -> usize {
        let inches = figure_size(self.settings) / POINTS_PER_INCH;
        let mut megabytes = inches.x * inches.y * MEGABYTES_PER_SQUARE_INCH;
        if !self.backdrop.aerial_photos.is_empty() || !self.backdrop.base_map.rasters.is_empty() {
            megabytes *= 2.0;
        }
        ((DRAWING_MEGABYTES / megabytes) as usize).max(2)
    }
}

/// The appendix in each format that the study asks for.
struct AppendixFiles<'a> {
    pdf: Option<PdfAppendix<'a>>,
    docx: Option<DocxAppendix>,
}

impl<'a> AppendixFiles<'a> {
    fn start(appendix: &'a Appendix<'a>, settings: &FigureSettings, folder: &Path) -> Result<Self> {
        let mut files = Self {
            pdf: None,
            docx: None,
        };
        if settings.writes(Format::Pdf) {
            files.pdf = Some(PdfAppendix::start(appendix, folder.join("appendix.pdf"))?);
        }
        if settings.writes(Format::Docx) {
            files.docx = Some(DocxAppendix::start(appendix, folder.join("appendix.docx"))?);
        }
        Ok(files)
    }

    fn add(&mut self, figure: RenderedFigure) -> Result<()> {
        if let Some(pdf) = &mut self.pdf {
            pdf.add_figure(figure.id, figure.drawing)?;
        }
        if let (Some(docx), Some(picture)) = (&mut self.docx, &figure.word_picture) {
            docx.add_figure(figure.id, picture)?;
        }
        Ok(())
    }

    fn finish(self) -> Result<()> {
        if let Some(docx) = self.docx {
            docx.finish()?;
        }
        if let Some(pdf) = self.pdf {
            pdf.finish()?;
        }
        Ok(())
    }
}

/// A figure that is ready for the appendix.
struct RenderedFigure {
    id: FigureId,
    drawing: Drawing,
    /// `None` unless the study asks for a Word document.
    word_picture: Option<WordPicture>,
}

/// Draws figures and saves their pictures, on any thread.
struct FigureRenderer<'a> {
    plan: &'a FigurePlan<'a>,
    composer: FigureComposer<'a>,
    picture_folder: PathBuf,
}

impl FigureRenderer<'_> {
    /// All are drawn before any is checked, so that the error is always that of the first.
    fn render_all(&self, figures: &[FigureId]) -> Vec<Result<RenderedFigure>> {
        figures.par_iter().map(|id| self.render(*id)).collect()
    }

    fn render(&self, id: FigureId) -> Result<RenderedFigure> {
        let settings = self.plan.settings;
        let drawing = self.composer.compose(id)?;

        let suffix = self.plan.figures[id].file_suffix();
        let name = format!("{:03}-{suffix}.png", id.number());
        let path = self.picture_folder.join(name);
        let page = render::png::rasterise(&drawing).writing(&path)?;
        let png = render::png::encode(&page).writing(&path)?;
        std::fs::write(&path, &png).writing(&path)?;
        if settings.svg {
            render::save(&drawing, &path.with_extension("svg"))?;
        }

        let word_picture = if settings.writes(Format::Docx) {
            Some(WordPicture::new(&drawing, &page, png).writing(&path)?)
        } else {
            None
        };
        Ok(RenderedFigure {
            id,
            drawing,
            word_picture,
        })
    }
}

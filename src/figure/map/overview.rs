//! The whole study at a glance: the index maps, and the locator map of each sheet.

use std::collections::BTreeSet;

use super::backdrop::{self, BackdropLayer, MapKind};
use super::canvas::MapCanvas;
use super::labels::{Label, LabelClass};
use super::sheet::MapSheet;
use super::track::draw_track;
use super::track_geometry::{milepost_interval, milepost_ticks};
use super::viewport::Viewport;
use crate::base::error::Result;
use crate::base::format::short;
use crate::exposure::Assessment;
use crate::figure::drawing::{Align, Drawing, Fill, Pen};
use crate::figure::font::Font;
use crate::figure::legend::LegendEntry;
use crate::figure::markers::circle;
use crate::figure::symbology::SHEET_OUTLINE_PEN;
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, left, length, point, simplified, unit};

use crate::report::palette::{GREY, INK, NEWLY_EXPOSED};

/// The sheets that one index map can number.
pub(crate) const SHEETS_PER_INDEX: usize = 20;

/// The generalised track is true to one part in this many of the study's extent.
const GENERALISATION: f64 = 1000.0;

const LOCATOR_PADDING: f64 = 4.0;
const LOCATOR_CAPTION_HEIGHT: f64 = 8.0;
const LOCATOR_CAPTION_FONT: Font = Font::regular(5.5);
const LOCATOR_TRACK_PEN: Pen = Pen::solid(GREY, 0.8);
const LOCATOR_SHEET_FILL: Fill = Fill::translucent(NEWLY_EXPOSED, 30);
/// A sheet that would be narrower than this on its locator is shown by a dot.
const NARROWEST_OUTLINE: f64 = 6.0;
const LOCATOR_DOT_RADIUS: f64 = 2.6;
const LOCATOR_DOT_PEN: Pen = Pen::solid(INK, 0.4);

const INDEX_SHEET_FILL: Fill = Fill::translucent(NEWLY_EXPOSED, 4);
const INDEX_NUMBER_FONT: Font = Font::bold(7.5);
const INDEX_MILEPOST_FONT: Font = Font::regular(7.0);
const INDEX_MILEPOST_SPACING: f64 = 50.0;
const INDEX_TICK_HALF_LENGTH: f64 = 4.0;
/// An index map is rotated only if that brings its feet per point below this share.
const ROTATION_GAIN: f64 = 0.75;

/// A sheet as an index map shows it.
pub(crate) struct IndexedSheet<'a> {
    pub sheet: &'a MapSheet,
    /// `None` if another index map numbers it.
    pub figure_number: Option<String>,
}

/// What the small-scale maps are drawn from.
pub(crate) struct Overview<'a> {
    base: BackdropLayer<'a>,
    /// The track of all scenarios in the plane, with only the vertices that a locator could show.
    generalised_track: Vec<Vec<Point>>,
    /// The unit vector of the plane to true north, at the centre of the study.
    north: Point,
}

impl<'a> Overview<'a> {
    pub(crate) fn new(base: BackdropLayer<'a>) -> Self {
        let mut track = Vec::new();
        for model in base.assessment.source_models() {
            let layout = model.track();
            track.extend(
                layout
                    .stretches
                    .iter()
                    .map(|stretch| layout.points(stretch)),
            );
        }

        let extent = Bounds::of(track.iter().flatten().copied());
        let tolerance = extent.size().x.max(extent.size().y) / GENERALISATION;
        let generalise = |line: &Vec<Point>| {
            let kept = simplified(line, tolerance);
            kept.into_iter().map(|vertex| line[vertex]).collect()
        };

        Self {
            base,
            generalised_track: track.iter().map(generalise).collect(),
            north: base.plane.north(extent.centre()),
        }
    }

    /// Draws the small map that shows where in the study a sheet lies.
    pub(crate) fn draw_locator(&self, page: &mut Drawing, frame: Bounds, sheet: &MapSheet) {
        let mut to_show = self.generalised_track.concat();
        to_show.extend(sheet.viewport.footprint());

        let above_caption = Bounds {
            max: frame.max - point(0.0, LOCATOR_CAPTION_HEIGHT),
            ..frame
        };
        let map_frame = above_caption.grown(-LOCATOR_PADDING);
        let viewport = Viewport::fitted_to(&to_show, self.north, map_frame);

        let track = project_lines(&viewport, &self.generalised_track);
        page.lines(track, LOCATOR_TRACK_PEN);

        let outline = sheet_outline(&viewport, sheet);
        if Bounds::of(outline.iter().copied()).size().x < NARROWEST_OUTLINE {
            let dot = circle(viewport.to_page(sheet.viewport.centre), LOCATOR_DOT_RADIUS);
            page.polygon(dot, Fill::opaque(NEWLY_EXPOSED), LOCATOR_DOT_PEN);
        } else {
            page.polygon(outline, LOCATOR_SHEET_FILL, SHEET_OUTLINE_PEN);
        }

        let caption = "This sheet (north is up)";
        let anchor = point(frame.centre().x, frame.max.y - LOCATOR_PADDING);
        page.text(caption, anchor, LOCATOR_CAPTION_FONT, Align::Centre);
    }

    /// The viewport of an index map, which holds some sheets and, if asked, all of the track.
    pub(crate) fn index_viewport(
        &self,
        frame: Bounds,
        sheets: &[IndexedSheet<'_>],
        shows_whole_study: bool,
    ) -> Viewport {
        let mut to_show: Vec<Point> = sheets
            .iter()
            .flat_map(|indexed| indexed.sheet.viewport.footprint())
            .collect();
        if shows_whole_study {
            to_show.extend(self.generalised_track.iter().flatten());
        }
        self.viewport_around(&to_show, frame)
    }

    /// The viewport that holds some points of the plane, or all of the track if there are none.
    pub(crate) fn viewport_of_changes(&self, frame: Bounds, changes: &[Point]) -> Viewport {
        if changes.is_empty() {
            self.viewport_around(&self.generalised_track.concat(), frame)
        } else {
            self.viewport_around(changes, frame)
        }
    }

    fn viewport_around(&self, to_show: &[Point], frame: Bounds) -> Viewport {
        // A long line is rotated to lie along the page, but never with north down.
        let along = long_axis(to_show);
        let is_landscape = frame.size().x > frame.size().y;
        let upright = if is_landscape { left(along) } else { along };
        let up = upright * 1f64.copysign(upright.y);

        let rotated = Viewport::fitted_to(to_show, up, frame);
        let north_up = Viewport::fitted_to(to_show, self.north, frame);
        if rotated.feet_per_point() < ROTATION_GAIN * north_up.feet_per_point() {
            rotated
        } else {
            north_up
        }
    }

    /// Every entry that an index map might need.
    pub(crate) fn possible_legend_entries(&self) -> BTreeSet<LegendEntry> {
        let base = self.base;
        let mut entries = backdrop::possible_legend_entries(base.assessment, base.backdrop);
        entries.extend([
            LegendEntry::Track,
            LegendEntry::OtherTrack,
            LegendEntry::Milepost,
            LegendEntry::SheetOutline,
        ]);
        entries
    }

    /// Draws the track and its mileposts, with the outlines and the numbers of some sheets. Fails if
    /// a raster cannot be read.
    pub(crate) fn draw_index(
        &self,
        page: &mut Drawing,
        viewport: &Viewport,
        sheets: &[IndexedSheet<'_>],
    ) -> Result<BTreeSet<LegendEntry>> {
        let mut canvas = MapCanvas::new(page, *viewport);
        self.base.draw(&mut canvas, MapKind::Overview)?;

        let outlines: Vec<Vec<Point>> = sheets
            .iter()
            .map(|indexed| sheet_outline(viewport, indexed.sheet))
            .collect();
        if !outlines.is_empty() {
            canvas.add_to_legend(LegendEntry::SheetOutline);
        }
        canvas.labels.avoid(outlines.iter().flatten().copied());
        canvas
            .page
            .rings(outlines, INDEX_SHEET_FILL, SHEET_OUTLINE_PEN);

        for indexed in sheets {
            if let Some(number) = &indexed.figure_number {
                let label = Label::new(number, INDEX_NUMBER_FONT, NEWLY_EXPOSED);
                let centre = viewport.to_page(indexed.sheet.viewport.centre);
                canvas.labels.require(label, centre);
            }
        }

        draw_track(&mut canvas, self.base.assessment, self.base.backdrop);
        draw_sparse_mileposts(&mut canvas, self.base.assessment);
        Ok(canvas.finish())
    }
}

/// The mileposts of a small-scale map, each with its number.
pub(super) fn draw_sparse_mileposts(canvas: &mut MapCanvas<'_>, assessment: Assessment<'_>) {
    let interval_miles = milepost_interval(&canvas.viewport, INDEX_MILEPOST_SPACING);
    for tick in milepost_ticks(assessment, &canvas.viewport, interval_miles) {
        canvas.add_to_legend(LegendEntry::Milepost);
        tick.draw(canvas.page, INDEX_TICK_HALF_LENGTH);
        let text = format!("MP {}", short(tick.milepost));
        let label = Label::new(text, INDEX_MILEPOST_FONT, INK);
        canvas
            .labels
            .add_beside(LabelClass::Milepost, label, tick.at);
    }
}

fn project_lines(viewport: &Viewport, lines: &[Vec<Point>]) -> Vec<Vec<Point>> {
    lines
        .iter()
        .flat_map(|line| viewport.project_line(line))
        .collect()
}

/// The corners of a sheet, on the page of a smaller-scale map.
fn sheet_outline(viewport: &Viewport, sheet: &MapSheet) -> Vec<Point> {
    let corners = sheet.viewport.footprint();
    corners.map(|corner| viewport.to_page(corner)).to_vec()
}

/// The unit vector between two of some points that are about the farthest apart.
fn long_axis(points: &[Point]) -> Point {
    let farthest_from = |from: Point| {
        let farthest = points.iter().max_by_key(|at| length(**at - from) as u64);
        farthest.copied().unwrap_or(from)
    };
    let one_end = farthest_from(points[0]);
    let other_end = farthest_from(one_end);
    unit(other_end - one_end)
}

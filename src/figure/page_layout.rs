//! How a figure's page is divided, and the rules between its parts.
//!
//! ```text
//! ┌──────────────────────────────────────────────────┐
//! │ body                                             │
//! ├────────────────────────────────────────┬─────────┤
//! │ legend                                 │         │
//! ├────────────────────┬───────────────────┤ locator │
//! │ title block        │ scale and north   │         │
//! └────────────────────┴───────────────────┴─────────┘
//! ```

use std::collections::BTreeSet;

use super::drawing::{Drawing, Pen, rectangle};
use super::legend::{LegendEntry, LegendWriter};
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, point};
use crate::report::palette::INK;
use crate::study::settings::{FigureSettings, Orientation, Paper};

const MARGIN: f64 = 36.0;
/// Added to the bottom margin, which holds the page's footer.
const FOOTER_CLEARANCE: f64 = 4.0;
const TITLE_BLOCK_HEIGHT: f64 = 60.0;
const SCALE_WIDTH: f64 = 158.0;
const LOCATOR_WIDTH: f64 = 84.0;
/// Between a rule and the text inside it.
const PADDING: f64 = 5.0;

const RULE_PEN: Pen = Pen::solid(INK, 0.5);
const NEATLINE_PEN: Pen = Pen::solid(INK, 1.0);

/// The width and height of a paper size when it is upright, in points.
pub(crate) fn portrait_size(paper: Paper) -> Point {
    match paper {
        Paper::Letter => point(612.0, 792.0),
        Paper::Legal => point(612.0, 1008.0),
        Paper::Tabloid => point(792.0, 1224.0),
        Paper::A4 => point(595.0, 842.0),
        Paper::A3 => point(842.0, 1191.0),
    }
}

/// The width and height of every figure's page, in points.
pub(crate) fn figure_size(settings: &FigureSettings) -> Point {
    let portrait = portrait_size(settings.page);
    match settings.orientation {
        Orientation::Portrait => portrait,
        Orientation::Landscape => point(portrait.y, portrait.x),
    }
}

/// Which parts a page has besides its body, legend and title block.
#[derive(Clone, Copy)]
pub(crate) enum Template {
    /// No others.
    Chart,
    /// A scale.
    IndexMap,
    /// A scale and a locator map.
    MapSheet,
}

/// The parts of a figure's page. One that its [`Template`] lacks has no width.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PageLayout {
    /// For the map or the charts.
    pub body: Bounds,
    legend: Bounds,
    title_block: Bounds,
    /// For the scale bar and the north arrow.
    pub scale: Bounds,
    pub locator: Bounds,
}

impl PageLayout {
    /// The body takes what is left above a legend of these entries.
    pub(crate) fn new(
        page_size: Point,
        template: Template,
        legend: LegendWriter<'_>,
        entries: &BTreeSet<LegendEntry>,
    ) -> Self {
        let (scale_width, locator_width) = match template {
            Template::Chart => (0.0, 0.0),
            Template::IndexMap => (SCALE_WIDTH, 0.0),
            Template::MapSheet => (SCALE_WIDTH, LOCATOR_WIDTH),
        };

        let right = page_size.x - MARGIN;
        let locator_left = right - locator_width;
        let scale_left = locator_left - scale_width;

        let bottom = page_size.y - MARGIN - FOOTER_CLEARANCE;
        let title_top = bottom - TITLE_BLOCK_HEIGHT;
        let legend_height = legend.height(entries, locator_left - MARGIN - 2.0 * PADDING);
        let legend_top = title_top - legend_height - 2.0 * PADDING;

        Self {
            body: rectangle(MARGIN, MARGIN, right, legend_top),
            legend: rectangle(MARGIN, legend_top, locator_left, title_top),
            title_block: rectangle(MARGIN, title_top, scale_left, bottom),
            scale: rectangle(scale_left, title_top, locator_left, bottom),
            locator: rectangle(locator_left, legend_top, right, bottom),
        }
    }

    /// The room for the entries of the legend.
    pub(crate) fn inside_legend(&self) -> Bounds {
        self.legend.grown(-PADDING)
    }

    /// The room for the text of the title block.
    pub(crate) fn inside_title_block(&self) -> Bounds {
        self.title_block.grown(-PADDING)
    }

    /// Draws the rules between the parts, and the neatline around them all.
    pub(crate) fn draw_rules(&self, page: &mut Drawing) {
        for part in [self.legend, self.title_block, self.scale, self.body] {
            page.rectangle(part, None, RULE_PEN);
        }
        page.rectangle(self.body.with(self.locator), None, NEATLINE_PEN);
    }
}

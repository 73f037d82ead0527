//! What every figure has around it: the border, the legend and the title block, and for a map its scale and north.

use super::axes::round_step;
use super::drawing::{CENTRE, Drawing, LEFT, POINTS_PER_INCH, Pen, pen, rectangle, solid};
use super::font::{bold, regular};
use super::legend::{self, Keys};
use crate::base::format::grouped;
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, left, point};
use crate::report::palette::{INK, PAPER};
use crate::study::settings::{FigureSettings, Orientation, Paper, StudySettings};

const MARGIN: f64 = 36.0;
const TITLE_HEIGHT: f64 = 60.0;
const SCALE_WIDTH: f64 = 158.0;
const LOCATOR_WIDTH: f64 = 84.0;
const INSET: f64 = 5.0;
const RULE: Pen = pen(INK, 0.5);

/// Upright, in points.
pub(crate) fn paper(figures: &FigureSettings) -> Point {
    match figures.page {
        Paper::Letter => point(612.0, 792.0),
        Paper::Legal => point(612.0, 1008.0),
        Paper::Tabloid => point(792.0, 1224.0),
        Paper::A4 => point(595.0, 842.0),
        Paper::A3 => point(842.0, 1191.0),
    }
}

/// What a title block says.
pub(crate) struct Caption {
    pub number: String,
    pub title: String,
    pub detail: String,
}

/// The parts of a figure's page.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Plate {
    size: Point,
    pub body: Bounds,
    legend: Bounds,
    title: Bounds,
    scale: Bounds,
    pub locator: Bounds,
}

impl Plate {
    /// With room for a legend of these keys. Only a map has a scale, and only a sheet a locator.
    pub(crate) fn new(
        settings: &StudySettings,
        figures: &FigureSettings,
        keys: &Keys,
        has_scale: bool,
        has_locator: bool,
    ) -> Self {
        let upright = paper(figures);
        let size = if figures.orientation == Orientation::Portrait {
            upright
        } else {
            point(upright.y, upright.x)
        };
        let (right, bottom) = (size.x - MARGIN, size.y - MARGIN - 4.0);
        let locator = right - if has_locator { LOCATOR_WIDTH } else { 0.0 };
        let (scale, title) = (
            locator - if has_scale { SCALE_WIDTH } else { 0.0 },
            bottom - TITLE_HEIGHT,
        );
        let legend =
            title - legend::height(settings, keys, locator - MARGIN - 2.0 * INSET) - 2.0 * INSET;
        Self {
            size,
            body: rectangle(MARGIN, MARGIN, right, legend),
            legend: rectangle(MARGIN, legend, locator, title),
            title: rectangle(MARGIN, title, scale, bottom),
            scale: rectangle(scale, title, locator, bottom),
            locator: rectangle(locator, legend, right, bottom),
        }
    }

    pub(crate) fn page(&self) -> Drawing {
        Drawing::new(self.size)
    }

    /// `small_print` has the credits and the date.
    pub(crate) fn finish(
        &self,
        page: &mut Drawing,
        settings: &StudySettings,
        keys: &Keys,
        caption: &Caption,
        small_print: &[String; 2],
    ) {
        legend::draw(page, settings, keys, self.legend.grown(-INSET));
        let inside = self.title.grown(-INSET);
        let (mut top, width) = (inside.min.y - 2.0, inside.size().x);
        let heading = format!("Figure {}. {}", caption.number, caption.title);
        for (text, font) in [
            (&heading, bold(10.0)),
            (&caption.detail, regular(8.0)),
            (&settings.title, regular(8.0)),
        ] {
            let (fitted, text) = font.squeeze(text, width);
            page.text(&text, point(inside.min.x, top + font.size), fitted, LEFT);
            top += font.size + 2.0;
        }
        let (font, [credits, date]) = (regular(5.5), small_print);
        let lines = [font.fit(credits, width, 2), font.fit(date, width, 1)].concat();
        page.paragraph(&lines, point(inside.min.x, top + 1.0), font, LEFT);
        [self.legend, self.title, self.scale]
            .into_iter()
            .for_each(|part| page.rectangle(part, None, RULE));
        page.rectangle(self.body, None, RULE);
        page.rectangle(self.body.with(self.locator), None, pen(INK, 1.0));
    }

    /// `north` is a unit vector on the page.
    pub(crate) fn scale_and_north(&self, page: &mut Drawing, feet_per_point: f64, north: Point) {
        let (unit, feet) = if feet_per_point > 200.0 {
            ("miles", 5280.0)
        } else {
            ("feet", 1.0)
        };
        let per_point = feet_per_point / feet;
        let longest = round_step(35.0 * per_point);
        let (start, length) = (self.scale.min + point(12.0, 25.0), longest / per_point);
        for quarter in 0..4 {
            let from = start.x + length * f64::from(quarter) / 4.0;
            page.rectangle(
                rectangle(from, start.y, from + length / 4.0, start.y + 4.0),
                solid([INK, PAPER][quarter as usize % 2]),
                RULE,
            );
        }
        let number = |value: f64| {
            grouped(
                value,
                usize::from(value < 100.0 && (value - value.round()).abs() > 0.05),
            )
        };
        for share in [0.0, 1.0].into_iter().chain((length > 60.0).then_some(0.5)) {
            page.text(
                &number(longest * share),
                start + point(length * share, -3.0),
                regular(6.5),
                CENTRE,
            );
        }
        page.text(unit, start + point(length + 3.0, 4.2), regular(6.5), LEFT);
        page.text(
            &format!("1 inch = {} {unit}", number(per_point * POINTS_PER_INCH)),
            start + point(0.0, 15.0),
            regular(6.5),
            LEFT,
        );

        let (centre, side) = (
            point(self.scale.max.x - 23.0, self.scale.centre().y),
            left(north) * 4.5,
        );
        let (tip, notch, tail) = (
            centre + north * 9.0,
            centre - north * 9.0,
            centre - north * 14.0,
        );
        page.rings(vec![vec![tip, tail + side, notch]], solid(INK), RULE);
        page.rings(vec![vec![tip, tail - side, notch]], solid(PAPER), RULE);
        page.text(
            "N",
            centre + north * 15.0 + point(0.0, 3.0),
            bold(8.0),
            CENTRE,
        );
    }
}

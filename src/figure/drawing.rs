//! A page as a list of graphic elements, before any file format.
//!
//! The unit is the typographic point, and y runs down. Every length in `figure` is in points unless
//! its name says otherwise.

use super::font::{self, Font};
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, point};
use crate::report::palette::{Colour, INK};

pub(crate) const POINTS_PER_INCH: f64 = 72.0;

/// The direction of level text.
pub(crate) const HORIZONTAL: Point = point(1.0, 0.0);

/// How a line is stroked.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pen {
    pub colour: Colour,
    pub width: f64,
    /// Lengths on and off. Empty for a solid line.
    pub dashes: &'static [f64],
}

impl Pen {
    pub(crate) const fn solid(colour: Colour, width: f64) -> Self {
        Self::dashed(colour, width, &[])
    }

    pub(crate) const fn dashed(colour: Colour, width: f64, dashes: &'static [f64]) -> Self {
        Self {
            colour,
            width,
            dashes,
        }
    }
}

/// How the inside of a shape is painted.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fill {
    pub colour: Colour,
    pub opacity_percent: u8,
}

impl Fill {
    pub(crate) const fn opaque(colour: Colour) -> Self {
        Self::translucent(colour, 100)
    }

    pub(crate) const fn translucent(colour: Colour, opacity_percent: u8) -> Self {
        Self {
            colour,
            opacity_percent,
        }
    }
}

/// Polylines, or the rings of polygons, that are painted as one.
#[derive(Clone, Debug)]
pub(crate) struct Shape {
    /// Each has two points or more.
    pub lines: Vec<Vec<Point>>,
    pub is_closed: bool,
    /// By the non-zero rule.
    pub fill: Option<Fill>,
    pub pen: Option<Pen>,
}

/// One line of type.
#[derive(Clone, Debug)]
pub(crate) struct TextRun {
    pub text: String,
    /// The start of the baseline.
    pub origin: Point,
    /// The unit vector along the baseline.
    pub direction: Point,
    pub font: Font,
    pub colour: Colour,
}

/// A raster image, stretched over a rectangle of the page.
#[derive(Clone, Debug)]
pub(crate) struct Image {
    pub frame: Bounds,
    pub columns: usize,
    pub rows: usize,
    /// Row by row, from the top.
    pub pixels: Vec<Colour>,
}

/// One step in painting a page.
#[derive(Clone, Debug)]
pub(crate) enum Element {
    Shape(Shape),
    Text(TextRun),
    Image(Image),
    /// Later elements show only inside the rectangle, or everywhere again.
    Clip(Option<Bounds>),
}

/// Which part of a line of text lies at its anchor.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Align {
    Left,
    Centre,
    Right,
}

impl Align {
    /// The share of the text's width that lies before the anchor.
    pub(crate) fn share_before(self) -> f64 {
        match self {
            Self::Left => 0.0,
            Self::Centre => 0.5,
            Self::Right => 1.0,
        }
    }
}

/// A rectangle of a page, from its four edges.
pub(crate) fn rectangle(left: f64, top: f64, right: f64, bottom: f64) -> Bounds {
    Bounds {
        min: point(left, top),
        max: point(right, bottom),
    }
}

/// One page, which `render` turns into PDF, PNG or SVG.
#[derive(Clone, Debug)]
pub(crate) struct Drawing {
    pub size: Point,
    /// Later ones lie on top.
    pub elements: Vec<Element>,
}

impl Drawing {
    pub(crate) fn new(size: Point) -> Self {
        Self {
            size,
            elements: Vec::new(),
        }
    }

    /// Leaves out what is too short to stroke, so that no renderer meets it.
    fn shape(&mut self, mut shape: Shape) {
        shape.lines.retain(|line| line.len() > 1);
        if !shape.lines.is_empty() {
            self.elements.push(Element::Shape(shape));
        }
    }

    pub(crate) fn lines(&mut self, lines: Vec<Vec<Point>>, pen: Pen) {
        self.shape(Shape {
            lines,
            is_closed: false,
            fill: None,
            pen: Some(pen),
        });
    }

    pub(crate) fn line(&mut self, from: Point, to: Point, pen: Pen) {
        self.lines(vec![vec![from, to]], pen);
    }

    /// Polygons, whose holes wind the other way.
    pub(crate) fn rings(
        &mut self,
        rings: Vec<Vec<Point>>,
        fill: impl Into<Option<Fill>>,
        pen: impl Into<Option<Pen>>,
    ) {
        self.shape(Shape {
            lines: rings,
            is_closed: true,
            fill: fill.into(),
            pen: pen.into(),
        });
    }

    pub(crate) fn polygon(
        &mut self,
        corners: Vec<Point>,
        fill: impl Into<Option<Fill>>,
        pen: impl Into<Option<Pen>>,
    ) {
        self.rings(vec![corners], fill, pen);
    }

    pub(crate) fn rectangle(
        &mut self,
        bounds: Bounds,
        fill: impl Into<Option<Fill>>,
        pen: impl Into<Option<Pen>>,
    ) {
        self.polygon(bounds.corners().to_vec(), fill, pen);
    }

    pub(crate) fn image(&mut self, image: Image) {
        self.elements.push(Element::Image(image));
    }

    /// A level line of black text, whose baseline passes through `anchor`.
    pub(crate) fn text(&mut self, text: &str, anchor: Point, font: Font, align: Align) {
        let origin = anchor - HORIZONTAL * (align.share_before() * font.width(text));
        self.rotated_text(text, origin, HORIZONTAL, font, INK);
    }

    /// A line of text whose baseline runs from `origin` along the unit vector `direction`.
    pub(crate) fn rotated_text(
        &mut self,
        text: &str,
        origin: Point,
        direction: Point,
        font: Font,
        colour: Colour,
    ) {
        if text.trim().is_empty() {
            return;
        }
        self.elements.push(Element::Text(TextRun {
            text: font::normalised(text),
            origin,
            direction,
            font,
            colour,
        }));
    }

    /// Lines of text whose first has its top at `anchor`. Returns the y below the last.
    pub(crate) fn paragraph(
        &mut self,
        lines: &[String],
        anchor: Point,
        font: Font,
        align: Align,
    ) -> f64 {
        let mut top = anchor.y;
        for line in lines {
            self.text(line, point(anchor.x, top + font.size), font, align);
            top += font.line_height();
        }
        top
    }

    /// Lays all of another drawing on top of this one.
    pub(crate) fn overlay(&mut self, other: Self) {
        self.elements.extend(other.elements);
    }

    /// Hides whatever is drawn outside a rectangle, until [`Self::end_clip`].
    pub(crate) fn clip_to(&mut self, bounds: Bounds) {
        self.elements.push(Element::Clip(Some(bounds)));
    }

    pub(crate) fn end_clip(&mut self) {
        self.elements.push(Element::Clip(None));
    }
}

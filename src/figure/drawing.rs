//! A page as a list of marks, before any file format. The unit is the point, and y runs down.

use super::font::{self, Font};
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, point};
use crate::report::palette::{Colour, INK};

pub(crate) const POINTS_PER_INCH: f64 = 72.0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Pen {
    pub colour: Colour,
    pub width: f64,
    /// Lengths on and off. Empty for a solid line.
    pub dashes: &'static [f64],
}

pub(crate) const fn pen(colour: Colour, width: f64) -> Pen {
    Pen {
        colour,
        width,
        dashes: &[],
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Fill {
    pub colour: Colour,
    /// In percent.
    pub opacity: u8,
}

pub(crate) const fn solid(colour: Colour) -> Fill {
    Fill {
        colour,
        opacity: 100,
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Shape {
    pub lines: Vec<Vec<Point>>,
    pub is_closed: bool,
    /// By the non-zero rule.
    pub fill: Option<Fill>,
    pub pen: Option<Pen>,
}

#[derive(Clone, Debug)]
pub(crate) struct Text {
    pub text: String,
    /// The start of the baseline, and the unit vector along it.
    pub at: Point,
    pub along: Point,
    pub font: Font,
    pub colour: Colour,
}

#[derive(Clone, Debug)]
pub(crate) struct Photo {
    pub place: Bounds,
    pub size: (usize, usize),
    pub pixels: Vec<Colour>,
}

#[derive(Clone, Debug)]
pub(crate) enum Mark {
    Shape(Shape),
    Text(Text),
    Photo(Photo),
    /// Later marks show only inside the rectangle, or everywhere again.
    Clip(Option<Bounds>),
}

#[derive(Clone, Debug)]
pub(crate) struct Drawing {
    pub size: Point,
    pub marks: Vec<Mark>,
}

/// How much of a text lies before its anchor.
pub(crate) const LEFT: f64 = 0.0;
pub(crate) const CENTRE: f64 = 0.5;
pub(crate) const RIGHT: f64 = 1.0;
pub(crate) const ACROSS: Point = point(1.0, 0.0);

pub(crate) fn rectangle(left: f64, top: f64, right: f64, bottom: f64) -> Bounds {
    Bounds {
        min: point(left, top),
        max: point(right, bottom),
    }
}

impl Drawing {
    pub(crate) fn new(size: Point) -> Self {
        Self {
            size,
            marks: Vec::new(),
        }
    }

    fn shape(&mut self, mut shape: Shape) {
        shape.lines.retain(|line| line.len() > 1);
        if !shape.lines.is_empty() {
            self.marks.push(Mark::Shape(shape));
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

    pub(crate) fn rings(
        &mut self,
        lines: Vec<Vec<Point>>,
        fill: impl Into<Option<Fill>>,
        pen: impl Into<Option<Pen>>,
    ) {
        self.shape(Shape {
            lines,
            is_closed: true,
            fill: fill.into(),
            pen: pen.into(),
        });
    }

    pub(crate) fn rectangle(
        &mut self,
        bounds: Bounds,
        fill: impl Into<Option<Fill>>,
        pen: impl Into<Option<Pen>>,
    ) {
        self.rings(vec![bounds.corners().to_vec()], fill, pen);
    }

    pub(crate) fn text(&mut self, text: &str, at: Point, font: Font, anchor: f64) {
        self.turned_text(
            text,
            at - ACROSS * (anchor * font.width(text)),
            ACROSS,
            font,
            INK,
        );
    }

    pub(crate) fn turned_text(
        &mut self,
        text: &str,
        at: Point,
        along: Point,
        font: Font,
        colour: Colour,
    ) {
        if !text.trim().is_empty() {
            self.marks.push(Mark::Text(Text {
                text: font::drawn(text),
                at,
                along,
                font,
                colour,
            }));
        }
    }

    /// Lines of text whose first has its top at `at`. Returns the y below the last.
    pub(crate) fn paragraph(
        &mut self,
        lines: &[String],
        at: Point,
        font: Font,
        anchor: f64,
    ) -> f64 {
        lines.iter().fold(at.y, |top, line| {
            self.text(line, point(at.x, top + font.size), font, anchor);
            top + font.line()
        })
    }

    pub(crate) fn clip(&mut self, to: Option<Bounds>) {
        self.marks.push(Mark::Clip(to));
    }
}

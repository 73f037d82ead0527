//! The layers of `context`, which the study names to help the reader find their way.

use super::lines::{LinesByName, joined, name_along};
use super::{MapKind, is_legible};
use crate::figure::drawing::Fill;
use crate::figure::font::Font;
use crate::figure::legend::LegendEntry;
use crate::figure::map::canvas::MapCanvas;
use crate::figure::map::labels::{Label, LabelClass};
use crate::figure::map::viewport::Viewport;
use crate::figure::markers::circle;
use crate::figure::symbology::{ContextLayerId, STREET_NAME_COLOUR, context_pen};
use crate::geometry::Point;
use crate::geometry::area::Area;
use crate::input::Backdrop;
use crate::study::inputs::ContextFeature;

const OPACITY_PERCENT: u8 = 15;
const DOT_RADIUS: f64 = 1.5;
const POINT_FONT: Font = Font::regular(6.5);
const LINE_FONT: Font = Font::regular(5.5);
/// A map of the whole study leaves out the points of a layer that has more than these on it.
const MOST_DOTS_ON_OVERVIEW: usize = 60;
/// Lines are this share of their usual width there.
const OVERVIEW_WIDTH_SHARE: f64 = 0.4;

/// Returns whether any of them shows.
pub(super) fn draw(canvas: &mut MapCanvas<'_>, backdrop: &Backdrop, kind: MapKind) -> bool {
    let extent = canvas.viewport.extent();
    let mut shows = false;
    for (position, layer) in backdrop.context_layers.iter().enumerate() {
        let mut shapes = ContextShapes::default();
        for feature in layer.features_in(&extent) {
            shapes.add_feature(&canvas.viewport, feature);
        }
        if kind == MapKind::Overview {
            shapes.generalise();
        }
        shows |= shapes.draw(canvas, ContextLayerId::new(position), kind);
    }
    shows
}

/// What shows of one context layer, on the page.
#[derive(Default)]
struct ContextShapes<'a> {
    dots: Vec<(Point, Option<&'a str>)>,
    lines: Vec<Vec<Point>>,
    rings: Vec<Vec<Point>>,
    /// Lines and polygons of one name share one label.
    by_name: LinesByName<'a>,
}

impl<'a> ContextShapes<'a> {
    fn add_feature(&mut self, viewport: &Viewport, feature: &'a ContextFeature) {
        let name = feature.label.as_deref();

        let mut lines = Vec::new();
        for line in &feature.lines {
            match line[..] {
                [at] if viewport.shows(at, 0.0) => self.dots.push((viewport.to_page(at), name)),
                _ => lines.extend(viewport.project_line(line)),
            }
        }
        let area = Area::fill(feature.area.rings(), Some(&viewport.extent()));
        let rings = viewport.project_area(&area);

        if let Some(name) = name {
            let named = self.by_name.entry(name).or_default();
            named.extend(lines.iter().chain(&rings).cloned());
        }
        self.lines.extend(lines);
        self.rings.extend(rings);
    }

    /// Leaves out what would be a smudge on a map of the whole study.
    fn generalise(&mut self) {
        if self.dots.len() > MOST_DOTS_ON_OVERVIEW {
            self.dots.clear();
        }
        self.by_name.clear();
        self.lines = joined(std::mem::take(&mut self.lines));
        self.lines.retain(|line| is_legible(line));
        self.rings.retain(|ring| is_legible(ring));
    }

    /// Returns whether there was anything to draw.
    fn draw(mut self, canvas: &mut MapCanvas<'_>, layer: ContextLayerId, kind: MapKind) -> bool {
        for (at, name) in self.dots {
            self.rings.push(circle(at, DOT_RADIUS));
            if let Some(name) = name {
                let label = Label::new(name, POINT_FONT, STREET_NAME_COLOUR);
                canvas.labels.add_beside(LabelClass::Context, label, at);
            }
        }
        for (name, lines) in self.by_name {
            let label = Label::new(name, LINE_FONT, STREET_NAME_COLOUR);
            name_along(canvas, LabelClass::Context, label, lines);
        }
        if self.lines.is_empty() && self.rings.is_empty() {
            return false;
        }

        canvas.add_to_legend(LegendEntry::Context(layer));
        let mut pen = context_pen(layer);
        if kind == MapKind::Overview {
            pen.width *= OVERVIEW_WIDTH_SHARE;
        }
        let fill = Fill::translucent(pen.colour, OPACITY_PERCENT);
        canvas.page.rings(self.rings, fill, pen);
        canvas.page.lines(self.lines, pen);
        true
    }
}

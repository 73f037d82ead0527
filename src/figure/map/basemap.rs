//! What lies under the contours on a sheet: the aerial photo, the context layers and the shielding
//! zones.

use std::collections::{BTreeMap, BTreeSet};

use super::canvas::{LabelClass, MapCanvas};
use super::labels::{Anchor, Label, anchors_along};
use super::viewport::Viewport;
use crate::base::error::{Error, Result};
use crate::base::format::capital;
use crate::figure::drawing::{Drawing, Fill, Image};
use crate::figure::font::Font;
use crate::figure::legend::LegendEntry;
use crate::figure::markers::circle;
use crate::figure::symbology::{
    ContextLayerId, SHIELDING_ZONE_FILL, SHIELDING_ZONE_PEN, context_pen,
};
use crate::geometry::area::{Area, Ring};
use crate::geometry::{Point, left, length, point};
use crate::input::{Backdrop, PixelGrid, Plane};
use crate::report::palette::{Colour, PAPER, ZONE};
use crate::study::inputs::{ContextFeature, ShieldingZones};

/// 180 pixels to the inch.
const PHOTO_PIXELS_PER_POINT: f64 = 2.5;
/// The photo keeps this share of its darkness, so that dark lines read on it.
const PHOTO_STRENGTH: f32 = 0.6;

const CONTEXT_OPACITY_PERCENT: u8 = 15;
const CONTEXT_DOT_RADIUS: f64 = 1.5;
const CONTEXT_LABEL_COLOUR: Colour = [0x55; 3];
const CONTEXT_POINT_FONT: Font = Font::regular(6.0);
const CONTEXT_LINE_FONT: Font = Font::regular(5.5);
const CONTEXT_ANCHOR_SPACING: f64 = 24.0;
/// Labels are wanted this far from the centre of the map: away from the track, where it is least
/// busy.
const CONTEXT_LABEL_RADIUS: f64 = 170.0;

const ZONE_FONT: Font = Font::regular(7.0);
const ZONE_ANCHOR_SPACING: f64 = 30.0;
/// How far a zone's label lies inside its outline, or else inside the map frame.
const ZONE_OUTLINE_INSET: f64 = 7.0;
const ZONE_FRAME_INSET: f64 = 9.0;

/// Fills the map frame with the photos that touch it, if any does.
pub(super) fn draw_aerial_photo(
    page: &mut Drawing,
    viewport: &Viewport,
    backdrop: &Backdrop,
    plane: &Plane,
) -> Result<()> {
    let grid = pixel_grid(viewport);
    let extent = viewport.extent();
    let photos = backdrop.aerial_photos.iter();

    let mut pixels = Vec::new();
    for photo in photos.filter(|photo| photo.bounds.touches(&extent)) {
        pixels.resize(grid.width * grid.height, PAPER);
        if let Err(fault) = photo.paint(&plane.crs, &grid, &mut pixels) {
            let message = format!("{}: {}", photo.path.display(), fault.message);
            return Err(Error::usage(message, fault.fix));
        }
    }
    if pixels.is_empty() {
        return Ok(());
    }

    for channel in pixels.as_flattened_mut() {
        let darkness = f32::from(u8::MAX - *channel);
        *channel = u8::MAX - (darkness * PHOTO_STRENGTH) as u8;
    }
    page.image(Image {
        frame: viewport.frame,
        columns: grid.width,
        rows: grid.height,
        pixels,
    });
    Ok(())
}

/// Where the pixels of an image that fills the map frame lie in the plane.
fn pixel_grid(viewport: &Viewport) -> PixelGrid {
    let frame = viewport.frame;
    let width = (frame.size().x * PHOTO_PIXELS_PER_POINT) as usize;
    let height = (frame.size().y * PHOTO_PIXELS_PER_POINT) as usize;

    let top_left = viewport.to_plane(frame.min);
    let top_right = viewport.to_plane(point(frame.max.x, frame.min.y));
    let bottom_left = viewport.to_plane(point(frame.min.x, frame.max.y));
    PixelGrid {
        corner: top_left,
        right: (top_right - top_left) / width as f64,
        down: (bottom_left - top_left) / height as f64,
        width,
        height,
    }
}

pub(super) fn draw_context_layers(canvas: &mut MapCanvas<'_>, backdrop: &Backdrop) {
    let extent = canvas.viewport.extent();
    for (position, layer) in backdrop.context_layers.iter().enumerate() {
        let mut shapes = ContextShapes::default();
        for feature in layer.features_in(&extent) {
            shapes.add_feature(canvas, feature);
        }
        shapes.draw(canvas, ContextLayerId::new(position));
    }
}

/// What shows of one context layer, on the page.
#[derive(Default)]
struct ContextShapes<'a> {
    lines: Vec<Vec<Point>>,
    /// Of the polygons, and of the dots that stand for points.
    rings: Vec<Vec<Point>>,
    /// Lines and polygons of one name share one label.
    anchors_by_name: BTreeMap<&'a str, Vec<Anchor>>,
}

impl<'a> ContextShapes<'a> {
    fn add_feature(&mut self, canvas: &mut MapCanvas<'_>, feature: &'a ContextFeature) {
        let viewport = canvas.viewport;

        let mut lines = Vec::new();
        for line in &feature.lines {
            match line[..] {
                [at] if viewport.shows(at, 0.0) => {
                    self.add_dot(canvas, viewport.to_page(at), feature.label.as_deref());
                }
                _ => lines.extend(viewport.project_line(line)),
            }
        }
        let area = Area::fill(feature.area.rings(), Some(&viewport.extent()));
        let rings = viewport.project_area(&area);

        if let Some(name) = &feature.label {
            let anchors = self.anchors_by_name.entry(name).or_default();
            anchors.extend(anchors_along(&lines, CONTEXT_ANCHOR_SPACING));
            anchors.extend(anchors_along(&rings, CONTEXT_ANCHOR_SPACING));
        }
        self.lines.extend(lines);
        self.rings.extend(rings);
    }

    fn add_dot(&mut self, canvas: &mut MapCanvas<'_>, at: Point, name: Option<&str>) {
        self.rings.push(circle(at, CONTEXT_DOT_RADIUS));
        if let Some(name) = name {
            let label = Label::new(name, CONTEXT_POINT_FONT, CONTEXT_LABEL_COLOUR);
            canvas.label_beside(LabelClass::Context, label, at);
        }
    }

    fn draw(self, canvas: &mut MapCanvas<'_>, layer: ContextLayerId) {
        let centre = canvas.viewport.frame.centre();
        for (name, mut anchors) in self.anchors_by_name {
            anchors.sort_by_key(|anchor| {
                (length(anchor.at - centre) - CONTEXT_LABEL_RADIUS).abs() as u64
            });
            let label = Label::new(name, CONTEXT_LINE_FONT, CONTEXT_LABEL_COLOUR);
            canvas.label_along(LabelClass::Context, label, anchors);
        }

        if !self.lines.is_empty() || !self.rings.is_empty() {
            canvas.add_to_legend(LegendEntry::Context(layer));
        }

        let pen = context_pen(layer);
        let fill = Fill::translucent(pen.colour, CONTEXT_OPACITY_PERCENT);
        canvas.page.rings(self.rings, fill, pen);
        canvas.page.lines(self.lines, pen);
    }
}

/// Zones of one shielding condition are dissolved into one, and share a label.
pub(super) fn draw_shielding_zones(canvas: &mut MapCanvas<'_>, zones: &ShieldingZones) {
    let extent = canvas.viewport.extent();
    let parts = zones.polygons.touching(&extent);
    let in_view: BTreeSet<_> = parts.map(|part| part.polygon).collect();

    let mut rings_by_name: BTreeMap<String, Vec<&Ring>> = BTreeMap::new();
    for zone in in_view {
        let name = format!("{} shielding", zones.conditions[zone]);
        let rings = zones.polygons.areas()[zone].rings();
        rings_by_name.entry(name).or_default().extend(rings);
    }

    for (name, rings) in rings_by_name {
        let area = Area::fill(rings, Some(&extent));
        let outline = canvas.viewport.project_area(&area);

        let anchors = anchors_inside_zone(&canvas.viewport, &area, &outline);
        if !anchors.is_empty() {
            canvas.add_to_legend(LegendEntry::ShieldingZone);
        }
        let label = Label::new(capital(&name), ZONE_FONT, ZONE);
        canvas.label_along(LabelClass::ShieldingZone, label, anchors);

        canvas
            .page
            .rings(outline, SHIELDING_ZONE_FILL, SHIELDING_ZONE_PEN);
    }
}

/// Just inside the outline of a zone, or else along the top or the foot of the map. `area` is in
/// the plane, and `outline` is its rings on the page.
fn anchors_inside_zone(viewport: &Viewport, area: &Area, outline: &[Vec<Point>]) -> Vec<Anchor> {
    let mut anchors = anchors_along(outline, ZONE_ANCHOR_SPACING);
    for anchor in &mut anchors {
        anchor.at = anchor.at - left(anchor.direction) * ZONE_OUTLINE_INSET;
    }

    let inner_frame = viewport.frame.grown(-ZONE_FRAME_INSET);
    let [top_left, top_right, bottom_right, bottom_left] = inner_frame.corners();
    let top_and_foot = [vec![top_left, top_right], vec![bottom_right, bottom_left]];
    anchors.extend(anchors_along(&top_and_foot, ZONE_ANCHOR_SPACING));

    anchors.retain(|anchor| {
        viewport.frame.holds(anchor.at) && area.holds(viewport.to_plane(anchor.at))
    });
    anchors
}

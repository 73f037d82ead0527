//! The parks and the water of the base map.

use std::collections::BTreeMap;

use super::is_legible;
use super::lines::{LinesByName, name_along};
use crate::figure::drawing::{Fill, Pen};
use crate::figure::font::Font;
use crate::figure::map::canvas::MapCanvas;
use crate::figure::map::labels::{Label, LabelClass, anchors_inside};
use crate::figure::symbology::{PARK_FILL, PARK_NAME_COLOUR, SHORE, WATER_FILL, WATER_NAME_COLOUR};
use crate::geometry::area::{Area, Ring};
use crate::input::backdrop::{BaseMap, Features, Named};
use crate::report::palette::Colour;

const SHORE_PEN: Pen = Pen::solid(SHORE, 0.35);
const RIVER_PEN: Pen = Pen::solid(SHORE, 0.9);
const STREAM_PEN: Pen = Pen::solid(SHORE, 0.5);
/// Streams are drawn up to this many feet to the point.
const STREAMS_UP_TO: f64 = 60.0;
const NAME_FONT: Font = Font::regular(6.2);

/// Over a raster they are only named.
pub(super) fn draw(canvas: &mut MapCanvas<'_>, base_map: &BaseMap, is_over_raster: bool) {
    let viewport = canvas.viewport;
    let extent = viewport.extent();

    let water = Areas::in_view(canvas, &base_map.water);
    let parks = Areas::in_view(canvas, &base_map.parks);
    water.name(canvas, WATER_NAME_COLOUR);
    parks.name(canvas, PARK_NAME_COLOUR);
    if !is_over_raster {
        parks.draw(canvas, PARK_FILL, None);
    }

    let mut watercourses = vec![(&base_map.rivers, RIVER_PEN)];
    if viewport.feet_per_point() <= STREAMS_UP_TO {
        watercourses.push((&base_map.streams, STREAM_PEN));
    }
    let mut by_name = LinesByName::new();
    for (features, pen) in watercourses {
        let mut lines = Vec::new();
        for Named { name, shape } in features.touching(&extent) {
            let parts = viewport.project_line(shape);
            if let Some(name) = name.as_deref().filter(|name| !water.has_name(name)) {
                by_name.entry(name).or_default().extend(parts.clone());
            }
            lines.extend(parts);
        }
        if !is_over_raster {
            canvas.page.lines(lines, pen);
        }
    }
    for (name, lines) in by_name {
        let label = Label::new(name, NAME_FONT, WATER_NAME_COLOUR);
        name_along(canvas, LabelClass::WaterOrPark, label, lines);
    }

    // This hides the centre line of a river that has banks too.
    if !is_over_raster {
        water.draw(canvas, WATER_FILL, Some(SHORE_PEN));
    }
}

/// The rings of the areas of one kind that are large enough to see, under their names.
struct Areas<'a>(BTreeMap<Option<&'a str>, Vec<&'a Ring>>);

impl<'a> Areas<'a> {
    fn in_view(canvas: &MapCanvas<'_>, features: &'a Features<Named<Area>>) -> Self {
        let viewport = canvas.viewport;
        let mut by_name: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for Named { name, shape } in features.touching(&viewport.extent()) {
            if is_legible(&shape.bounds().corners().map(|at| viewport.to_page(at))) {
                let rings = by_name.entry(name.as_deref()).or_default();
                rings.extend(shape.rings());
            }
        }
        Self(by_name)
    }

    fn has_name(&self, name: &'a str) -> bool {
        self.0.contains_key(&Some(name))
    }

    /// They are dissolved, so that no shore shows between two reaches of a river.
    fn draw(&self, canvas: &mut MapCanvas<'_>, fill: Fill, pen: Option<Pen>) {
        let viewport = canvas.viewport;
        let all = self.0.values().flatten().copied();
        let dissolved = Area::fill(all, Some(&viewport.extent())).without_slivers();
        let rings = viewport.project_area(&dissolved);
        canvas.page.rings(rings, fill, pen);
    }

    fn name(&self, canvas: &mut MapCanvas<'_>, colour: Colour) {
        let viewport = canvas.viewport;
        for (name, rings) in &self.0 {
            if let Some(name) = name {
                let area = Area::fill(rings.iter().copied(), Some(&viewport.extent()));
                let label = Label::new(name, NAME_FONT, colour);
                let anchors = anchors_inside(&area, &viewport, label.width());
                let class = LabelClass::WaterOrPark;
                canvas.labels.add_along(class, label, anchors);
            }
        }
    }
}

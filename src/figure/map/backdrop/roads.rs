//! The roads of the base map, by class, with their names along them.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::lines::{joined, name_along};
use crate::figure::drawing::Pen;
use crate::figure::font::Font;
use crate::figure::map::canvas::MapCanvas;
use crate::figure::map::labels::{Label, LabelClass};
use crate::figure::symbology::STREET_NAME_COLOUR;
use crate::geometry::Point;
use crate::input::backdrop::{BaseMap, RoadClass};
use crate::report::palette::PAPER;

/// A road that is narrower than this on the page is one line, and a wider one has two edges.
const NARROWEST_WITH_EDGES: f64 = 1.7;
/// One line is this many grey levels paler than two edges, which are thinner.
const ONE_LINE_PALING: u8 = 0x1c;
const EDGE_WIDTH: f64 = 0.35;
const WIDEST_ROAD: f64 = 12.0;
const PATH_PEN: Pen = Pen::dashed([0xa8; 3], 0.4, &[2.0, 1.5]);
const STREET_FONT: Font = Font::regular(5.5);
const MAIN_ROAD_FONT: Font = Font::regular(6.2);

/// How the roads of one class are drawn. Scales are in feet to the point.
struct RoadStyle {
    width_ft: f64,
    /// On the page.
    least_width: f64,
    /// Of its edges.
    grey: u8,
    drawn_up_to: f64,
    named_up_to: f64,
}

impl RoadStyle {
    fn of(class: RoadClass) -> Self {
        let (width_ft, least_width, grey, drawn_up_to, named_up_to) = match class {
            RoadClass::Path => (6.0, 0.3, 0xc4, 15.0, 10.0),
            RoadClass::Service => (13.0, 0.3, 0xc8, 15.0, 10.0),
            RoadClass::Local => (26.0, 0.25, 0xbc, 70.0, 15.0),
            RoadClass::Ramp => (22.0, 0.3, 0xb0, 120.0, 0.0),
            RoadClass::Collector => (40.0, 0.4, 0xa8, 300.0, 22.0),
            RoadClass::Arterial => (52.0, 0.6, 0x9c, 2_000.0, 2_000.0),
            RoadClass::Freeway => (52.0, 1.1, 0x8c, f64::INFINITY, f64::INFINITY),
        };
        Self {
            width_ft,
            least_width,
            grey,
            drawn_up_to,
            named_up_to,
        }
    }
}

/// Returns whether any shows. Over a raster they are single lines, which hide little of it.
pub(super) fn draw(canvas: &mut MapCanvas<'_>, base_map: &BaseMap, is_over_raster: bool) -> bool {
    let viewport = canvas.viewport;
    let scale = viewport.feet_per_point();

    let mut by_class: BTreeMap<RoadClass, Vec<Vec<Point>>> = BTreeMap::new();
    let mut by_name: BTreeMap<&str, (RoadClass, Vec<Vec<Point>>)> = BTreeMap::new();
    for road in base_map.roads.touching(&viewport.extent()) {
        let style = RoadStyle::of(road.class);
        if scale > style.drawn_up_to {
            continue;
        }
        let parts = viewport.project_line(&road.line);
        if let Some(name) = road.name.as_deref().filter(|_| scale <= style.named_up_to) {
            let (class, lines) = by_name.entry(name).or_insert((road.class, Vec::new()));
            *class = road.class.max(*class);
            lines.extend(parts.iter().cloned());
        }
        by_class.entry(road.class).or_default().extend(parts);
    }

    let shows = by_class.values().any(|lines| !lines.is_empty());
    draw_lines(canvas, by_class, is_over_raster);

    let mut names = Vec::from_iter(by_name);
    names.sort_by_key(|(_, (class, _))| Reverse(*class));
    for (name, (class, lines)) in names {
        let (label_class, font) = match class >= RoadClass::Collector {
            true => (LabelClass::MainRoad, MAIN_ROAD_FONT),
            false => (LabelClass::Street, STREET_FONT),
        };
        let label = Label::new(name, font, STREET_NAME_COLOUR);
        name_along(canvas, label_class, label, lines);
    }
    shows
}

/// All edges are drawn before any surface, so that roads run into one another at junctions.
fn draw_lines(
    canvas: &mut MapCanvas<'_>,
    by_class: BTreeMap<RoadClass, Vec<Vec<Point>>>,
    is_over_raster: bool,
) {
    let scale = canvas.viewport.feet_per_point();
    let mut surfaces = Vec::new();
    for (class, lines) in by_class {
        let style = RoadStyle::of(class);
        let lines = joined(lines);
        let width = (style.width_ft / scale).clamp(style.least_width, WIDEST_ROAD);

        let pen = if class == RoadClass::Path {
            PATH_PEN
        } else if is_over_raster {
            Pen::solid(PAPER, 2.0 * style.least_width)
        } else if width < NARROWEST_WITH_EDGES {
            let grey = style.grey + ONE_LINE_PALING;
            Pen::solid([grey; 3], width.min(2.0 * style.least_width))
        } else {
            surfaces.push((lines.clone(), Pen::solid(PAPER, width - EDGE_WIDTH)));
            Pen::solid([style.grey; 3], width + EDGE_WIDTH)
        };
        canvas.page.lines(lines, pen);
    }

    for (lines, pen) in surfaces {
        canvas.page.lines(lines, pen);
    }
}

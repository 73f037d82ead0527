//! The towns of the base map: their names, and their limits where those are known.

use std::collections::BTreeSet;

use super::is_legible;
use crate::figure::drawing::{Fill, Pen};
use crate::figure::font::Font;
use crate::figure::legend::LegendEntry;
use crate::figure::map::canvas::MapCanvas;
use crate::figure::map::labels::{Anchor, Label, LabelClass, anchors_inside};
use crate::figure::markers::circle;
use crate::figure::symbology::{TOWN_LIMIT_PEN, TOWN_NAME_COLOUR};
use crate::geometry::{Point, point};
use crate::input::backdrop::{BaseMap, Place, PlaceClass};
use crate::report::palette::PAPER;
use crate::track::layout::TrackLayout;

/// More names than these would bury the track.
const MOST_NAMED: usize = 36;
/// Towns that are this near the track on the page are named before any other.
const BESIDE_TRACK: f64 = 20.0;
/// Neighbourhoods are named up to this many feet to the point.
const NEIGHBOURHOODS_UP_TO: f64 = 120.0;
/// From this many feet to the point, a town is a dot with its name beside it.
const DOTS_FROM: f64 = 80.0;
const DOT_RADIUS: f64 = 1.8;
const DOT_PEN: Pen = Pen::solid(TOWN_NAME_COLOUR, 0.7);
/// A name without a dot is tried this far from its point.
const NUDGES: [Point; 5] = [
    point(0.0, 0.0),
    point(0.0, -12.0),
    point(0.0, 12.0),
    point(-30.0, 0.0),
    point(30.0, 0.0),
];
/// A town's limits are in the legend if they show at points this far apart.
const SAMPLE_SPACING: f64 = 10.0;

pub(super) fn draw(canvas: &mut MapCanvas<'_>, base_map: &BaseMap, track: &TrackLayout) {
    let viewport = canvas.viewport;
    let scale = viewport.feet_per_point();
    let mut places: Vec<&Place> = base_map.places.touching(&viewport.extent()).collect();
    places
        .retain(|place| place.class != PlaceClass::Neighbourhood || scale <= NEIGHBOURHOODS_UP_TO);
    draw_limits(canvas, &places);

    places.sort_by_cached_key(|place| {
        let is_away = track.near(place.at, BESIDE_TRACK * scale).is_empty();
        let is_minor = place.class == PlaceClass::Neighbourhood;
        (is_minor, is_away, place.class)
    });
    // A file may have both the point and the limits of a town.
    let mut names = BTreeSet::new();
    places.retain(|place| {
        let may_show = viewport.shows(place.at, 0.0) || !place.limits.is_empty();
        may_show && names.insert(&place.name)
    });
    for place in places.into_iter().take(MOST_NAMED) {
        name(canvas, place);
    }
}

fn draw_limits(canvas: &mut MapCanvas<'_>, places: &[&Place]) {
    let viewport = canvas.viewport;
    let outline = |place: &&Place| viewport.project_outline(&place.limits);
    let mut lines: Vec<Vec<Point>> = places.iter().flat_map(outline).collect();
    lines.retain(|line| is_legible(line));

    if !canvas
        .visible_points_along(&lines, SAMPLE_SPACING)
        .is_empty()
    {
        canvas.add_to_legend(LegendEntry::TownLimit);
        canvas.page.lines(lines, TOWN_LIMIT_PEN);
    }
}

fn name(canvas: &mut MapCanvas<'_>, place: &Place) {
    let viewport = canvas.viewport;
    let label = |text: &str, font| Label::new(text, font, TOWN_NAME_COLOUR);
    let (class, label) = match place.class {
        PlaceClass::City => (LabelClass::Town, label(&place.name, Font::bold(9.0))),
        PlaceClass::Town => (LabelClass::Town, label(&place.name, Font::bold(7.5))),
        PlaceClass::Village => (LabelClass::Town, label(&place.name, Font::regular(7.5))),
        PlaceClass::Neighbourhood => (
            LabelClass::Neighbourhood,
            label(&place.name.to_uppercase(), Font::regular(6.2)),
        ),
    };

    let at = viewport.to_page(place.at);
    if !viewport.frame.holds(at) {
        let anchors = anchors_inside(&place.limits, &viewport, label.width());
        canvas.labels.add_along(class, label, anchors);
    } else if class == LabelClass::Town && viewport.feet_per_point() >= DOTS_FROM {
        let dot = circle(at, DOT_RADIUS);
        canvas.page.polygon(dot, Fill::opaque(PAPER), DOT_PEN);
        canvas.labels.add_beside(class, label, at);
    } else {
        let anchors = NUDGES.map(|nudge| Anchor::level(at + nudge));
        canvas.labels.add_along(class, label, anchors.to_vec());
    }
}

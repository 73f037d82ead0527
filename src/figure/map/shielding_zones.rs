//! The shielding zones on a sheet.

use std::collections::{BTreeMap, BTreeSet};

use super::canvas::MapCanvas;
use super::labels::{Anchor, Label, LabelClass, anchors_along};
use super::viewport::Viewport;
use crate::base::format::capital;
use crate::figure::font::Font;
use crate::figure::legend::LegendEntry;
use crate::figure::symbology::{SHIELDING_ZONE_FILL, SHIELDING_ZONE_PEN};
use crate::geometry::area::{Area, Ring};
use crate::geometry::{Point, left};
use crate::report::palette::ZONE;
use crate::study::inputs::ShieldingZones;

const ZONE_FONT: Font = Font::regular(7.0);
const ZONE_ANCHOR_SPACING: f64 = 30.0;
/// How far a zone's label lies inside its outline, or else inside the map frame.
const ZONE_OUTLINE_INSET: f64 = 7.0;
const ZONE_FRAME_INSET: f64 = 9.0;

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
        canvas
            .labels
            .add_along(LabelClass::ShieldingZone, label, anchors);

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

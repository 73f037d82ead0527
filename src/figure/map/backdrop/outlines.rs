//! Buildings, parcels and census units, in grey.

use std::collections::BTreeSet;

use super::is_legible;
use crate::figure::legend::LegendEntry;
use crate::figure::map::canvas::MapCanvas;
use crate::figure::symbology::{
    BUILDING_FILL, CENSUS_PEN, RECEPTOR_OUTLINE_FILL, RECEPTOR_OUTLINE_PEN,
};
use crate::geometry::area::Area;
use crate::geometry::{Point, length};
use crate::input::Backdrop;
use crate::input::backdrop::StudyLayers;
use crate::study::inputs::Census;

/// Beyond this many feet to the point, a house is too small to see.
const BUILDINGS_UP_TO: f64 = 70.0;
/// An outline of the study's is a parcel, and not the same building as one of the base map's that
/// lies inside it, if it has this many times the area.
const PARCEL_RATIO: f64 = 2.0;

/// On an index map that has roads, houses are a smudge beyond this.
const AMONG_ROADS_UP_TO: f64 = 22.0;
/// An outline that is longer than this is no building, but a tract or the parcel of a town's
/// streets. To fill it would grey the map.
const LONGEST_FILLED_FT: f64 = 1_500.0;

/// Returns whether any shows. Over a raster, only the receptors are outlined.
pub(super) fn draw_buildings(
    canvas: &mut MapCanvas<'_>,
    backdrop: &Backdrop,
    is_over_raster: bool,
    is_among_roads: bool,
) -> bool {
    let viewport = canvas.viewport;
    let smallest_scale = if is_among_roads {
        AMONG_ROADS_UP_TO
    } else {
        BUILDINGS_UP_TO
    };
    if viewport.feet_per_point() > smallest_scale {
        return false;
    }
    let extent = viewport.extent();
    let study = &backdrop.study_layers;

    let mut others = Vec::new();
    if !is_over_raster {
        let mapped = backdrop.base_map.buildings.touching(&extent);
        let mapped = mapped.filter(|building| !is_in_study(building, study));
        others = rings_in_view(
            canvas,
            study.other_buildings.touching(&extent).chain(mapped),
        );
    }
    let is_filled =
        |area: &&Area| !is_over_raster && length(area.bounds().size()) <= LONGEST_FILLED_FT;
    let (filled, open): (Vec<&Area>, Vec<&Area>) = study
        .receptor_outlines
        .touching(&extent)
        .partition(is_filled);
    let filled = rings_in_view(canvas, filled.into_iter());
    let open = rings_in_view(canvas, open.into_iter());

    let shows_others = canvas.shows_any(&others);
    if shows_others {
        canvas.add_to_legend(LegendEntry::Building);
    }
    let shows_receptors = canvas.shows_any(&filled) || canvas.shows_any(&open);
    if shows_receptors {
        canvas.add_to_legend(LegendEntry::ReceptorOutline);
    }

    canvas.page.rings(others, BUILDING_FILL, None);
    canvas
        .page
        .rings(filled, RECEPTOR_OUTLINE_FILL, RECEPTOR_OUTLINE_PEN);
    canvas.page.rings(open, None, RECEPTOR_OUTLINE_PEN);
    shows_others || shows_receptors
}

/// Whether the study has its own outline of a building, which would not quite match.
fn is_in_study(building: &Area, study: &StudyLayers) -> bool {
    let bounds = building.bounds();
    let receptors = study.receptor_outlines.touching(&bounds);
    let mut own = receptors.chain(study.other_buildings.touching(&bounds));
    own.any(|own| {
        own.holds(bounds.centre()) && own.plane_area() < PARCEL_RATIO * building.plane_area()
    })
}

fn rings_in_view<'a>(
    canvas: &MapCanvas<'_>,
    areas: impl Iterator<Item = &'a Area>,
) -> Vec<Vec<Point>> {
    let viewport = canvas.viewport;
    areas
        .filter(|area| viewport.may_show(&area.bounds()))
        .flat_map(|area| viewport.project_area(area))
        .collect()
}

pub(super) fn draw_census_boundaries(canvas: &mut MapCanvas<'_>, census: &Census) {
    let viewport = canvas.viewport;
    let parts = census.polygons.touching(&viewport.extent());
    let units: BTreeSet<_> = parts.map(|part| part.polygon).collect();

    let outline = |unit| viewport.project_outline(&census.polygons.areas()[unit]);
    let mut lines: Vec<Vec<Point>> = units.into_iter().flat_map(outline).collect();
    lines.retain(|line| is_legible(line));

    if !lines.is_empty() {
        canvas.add_to_legend(LegendEntry::CensusBoundary);
        canvas.page.lines(lines, CENSUS_PEN);
    }
}

//! Sources that lie inside a building, which then does not screen them.

use geo::{Intersects, Line};

use crate::base::format::count;
use crate::base::log::{FileLocation, Log, WarningCode};
use crate::geometry::terrain::Terrain;
use crate::geometry::{Edge, Point, edges, length};
use crate::study::inputs::{Buildings, FixedSource, TrackLine};

/// The middle of each building that track runs through at the level of the ground, in order.
pub(super) fn over_track(buildings: &Buildings, lines: &[&TrackLine]) -> Vec<Point> {
    let at_grade = lines
        .iter()
        .filter(|line| !line.is_tunnel && !line.is_bridge);
    let mut crossed = Vec::new();
    for Edge { a, b } in at_grade
        .flat_map(|line| &line.parts)
        .flat_map(|part| edges(part))
    {
        let near = buildings.near((a + b) / 2.0, length(b - a) / 2.0);
        crossed.extend(
            near.filter(|(_, building)| building.outline.intersects(&Line::new(a, b)))
                .map(|(id, _)| id),
        );
    }
    crossed.sort_unstable();
    crossed.dedup();
    crossed
        .into_iter()
        .map(|id| buildings.all()[id].bounds().centre())
        .collect()
}

/// `places` are from [`over_track`].
pub(super) fn warn_of_track(
    places: &[Point],
    describe: &dyn Fn(Point) -> String,
    location: &FileLocation,
    log: &mut Log,
) {
    if let Some(&first) = places.first() {
        let message = format!(
            "the track runs through {}, the first at {}; a building does not screen the trains that are inside it",
            count(places.len(), "building"),
            describe(first)
        );
        let fix = "That suits a canopy. Otherwise move the outline off the track, or mark the track as a `tunnel` or a `bridge`.";
        log.warn(WarningCode::InsideBuilding, location, message, fix);
    }
}

pub(super) fn warn_of_source(
    source: &FixedSource,
    buildings: &Buildings,
    terrain: Option<&Terrain>,
    log: &mut Log,
) {
    let is_enclosed = |&at: &Point| {
        let ground = terrain.and_then(|terrain| terrain.elevation(at));
        let elevation = ground.unwrap_or(0.0) + source.emitter.height.0;
        buildings
            .near(at, 0.0)
            .any(|(_, building)| building.encloses(at, elevation))
    };
    if source.points.iter().any(is_enclosed) {
        let message = "the source is inside a building, which therefore does not screen it";
        let fix = "Move it outside the wall, or give it a `height_ft` above the roof.";
        log.warn(WarningCode::InsideBuilding, &source.location, message, fix);
    }
}

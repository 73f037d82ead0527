//! The points just outside a building's walls, at the loudest of which it is heard.

use super::earshot::Candidate;
use super::scenario::{Scenario, World};
use crate::geometry::{Edge, Point, dot, edges, ground, left, unit};
use crate::study::inputs::{Building, Receiver};

/// How far outside its wall a point lies.
const OUTSIDE_FT: f64 = 3.0;
/// A wall has a point in the middle of each part of at most this length.
const WIDEST_PART_FT: f64 = 50.0;
/// A point is left out if one of a longer wall is nearer than this.
const LEAST_GAP_FT: f64 = 12.0;
/// A building lets its own sound through, so a wall that faces away would seem louder than it is. A
/// wall counts only if this share of the sound would come from in front of it, over open ground.
const LEAST_SHARE_IN_FRONT: f64 = 0.3;

/// For that test, a piece of a line is no longer than this share of its distance.
const PIECE_LENGTH: f64 = 0.3;

/// A point outside a wall.
struct WallPoint {
    at: Point,
    outward: Point,
    wall_ft: f64,
}

/// The points at which a receiver may be heard. That is its own place, unless it is a building that
/// has a wall in the open toward the sound.
///
/// They are the same in every scenario, so that no change in a level comes from a change of points.
pub(super) fn points_of(receiver: Receiver, world: &World) -> Vec<Receiver> {
    let buildings = world.landscape.buildings();
    let Some(building) = receiver.building else {
        return vec![receiver];
    };
    let sources_in = |scenario: &Scenario| {
        let nearest = scenario.sources.nearest(receiver.at)?;
        Some(
            world
                .earshot(&scenario.runs)
                .cut(receiver.at, nearest.distance, PIECE_LENGTH),
        )
    };
    let sources: Vec<Vec<Candidate>> = world.scenarios.iter().filter_map(sources_in).collect();
    let faces_sound = |point: &WallPoint| sources.iter().any(|sources| faces(point, sources));
    let is_in_the_open = |point: &WallPoint| {
        let elevation = world.landscape.elevation(point.at).unwrap_or(0.0) + receiver.height.0;
        !buildings
            .near(point.at, 0.0)
            .any(|(_, other)| other.encloses(point.at, elevation))
    };

    let mut points = wall_points(&buildings.all()[building]);
    points.retain(|point| faces_sound(point) && is_in_the_open(point));
    points.sort_by(|a, b| b.wall_ft.total_cmp(&a.wall_ft));

    let mut kept: Vec<Receiver> = Vec::new();
    for WallPoint { at, .. } in points {
        if kept
            .iter()
            .all(|other| ground::distance(other.at, at) >= LEAST_GAP_FT)
        {
            kept.push(Receiver { at, ..receiver });
        }
    }
    if kept.is_empty() {
        kept.push(receiver);
    }
    kept
}

/// Of the outer walls. A courtyard is never the loudest side.
fn wall_points(building: &Building) -> Vec<WallPoint> {
    let of_wall = |wall: Edge| {
        let outward = -left(unit(wall.b - wall.a));
        wall.cut_evenly(WIDEST_PART_FT).map(move |part| WallPoint {
            at: part.at(0.5) + outward * OUTSIDE_FT,
            outward,
            wall_ft: wall.length(),
        })
    };
    edges(&building.outline.exterior().0)
        .flat_map(of_wall)
        .collect()
}

fn faces(point: &WallPoint, sources: &[Candidate]) -> bool {
    let is_in_front = |source: &&Candidate| dot(source.at - point.at, point.outward) > 0.0;
    let in_front: f64 = sources
        .iter()
        .filter(is_in_front)
        .map(|source| source.most)
        .sum();
    let all: f64 = sources.iter().map(|source| source.most).sum();
    in_front >= LEAST_SHARE_IN_FRONT * all
}

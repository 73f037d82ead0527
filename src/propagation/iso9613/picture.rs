//! The section through the loudest path to a receiver, for a drawing.

use std::collections::BTreeMap;

use super::fineness::Care;
use super::land::obstacles::{Obstacles, Owner};
use super::listener::Listener;
use super::path::over_top;
use super::scenario::{Scenario, World};
use super::terms;
use crate::acoustics::iso9613::bands;
use crate::acoustics::units::Decibels;
use crate::geometry::{Edge, Point, ground, point};
use crate::propagation::interface::ReceiverLevel;
use crate::propagation::section::{PathSection, SectionBarrier, SectionBuilding, SectionRay};
use crate::study::ids::BuildingId;

/// The section goes on for this far beyond each end of the path, to show the receiver's own house.
const BEYOND_FT: f64 = 60.0;
const GROUND_POINTS: u32 = 600;

/// `None` if nothing is heard.
pub(super) fn loudest_path(
    world: &World,
    scenario: &Scenario,
    level: &ReceiverLevel,
) -> Option<PathSection> {
    let loudest = terms::explain(world, scenario, level).into_iter().next()?;
    let piece = loudest.loudest_piece;
    let spot = scenario.runs.spot(piece, &world.landscape);

    let mut listener = Listener::new(world, level.receiver, Care::Full);
    let has_buildings = listener.hear(scenario)?.zone_factor.is_none();
    let tracer = &mut listener.ear(scenario, has_buildings, level.nearest).tracer;
    let receiver = tracer.receiver;

    let mut rays = Vec::new();
    for (voice, _) in scenario.runs.powers(piece) {
        let height = world.voices.height(voice);
        let path = tracer.trace(&spot, &[height])[0].direct;
        let unscreened = world.voices.shares(voice) * path.unscreened();
        let share_passed = bands::sum(unscreened * path.past_screens()) / bands::sum(unscreened);

        let section = tracer.section_from(&spot);
        let ray = section.ray(spot.source(height), receiver);
        rays.push(SectionRay {
            part: world
                .voices
                .part(voice, &scenario.sources.model)
                .filter(|_| !loudest.contribution.is_fixed_source),
            points: over_top::find(section, &ray).points().into_vec(),
            screening_db: -Decibels::from_energy(share_passed).0,
        });
    }

    let view = View::new(spot.at, receiver.at);
    let model = &scenario.sources.model;
    let barriers =
        view.crossings(scenario.barrier_walls())
            .filter_map(|(owner, top)| match owner {
                Owner::Barrier(id) => Some(SectionBarrier {
                    name: model.barriers()[id].name.clone(),
                    top,
                }),
                Owner::Building(_) => None,
            });
    Some(PathSection {
        source_name: loudest.contribution.name,
        foot: spot.foot,
        receiver: point(view.path_ft, receiver.elevation()),
        ground: view.ground(world),
        buildings: if has_buildings {
            view.buildings(world, level.receiver.building)
        } else {
            Vec::new()
        },
        barriers: barriers.collect(),
        rays,
    })
}

/// The line of a path, and some way beyond each end.
struct View {
    line: Edge,
    path_ft: f64,
}

impl View {
    fn new(source: Point, receiver: Point) -> Self {
        let path = Edge {
            a: source,
            b: receiver,
        };
        let path_ft = ground::length(&path).max(f64::EPSILON);
        let beyond = BEYOND_FT / path_ft;
        Self {
            line: Edge {
                a: path.at(-beyond),
                b: path.at(1.0 + beyond),
            },
            path_ft,
        }
    }

    /// Feet from the source, at some share of the way along the line.
    fn along(&self, share: f64) -> f64 {
        share * (self.path_ft + 2.0 * BEYOND_FT) - BEYOND_FT
    }

    fn ground(&self, world: &World) -> Vec<Point> {
        let sample = |step: u32| {
            let share = f64::from(step) / f64::from(GROUND_POINTS);
            let elevation = world.landscape.elevation(self.line.at(share))?;
            Some(point(self.along(share), elevation))
        };
        (0..=GROUND_POINTS).filter_map(sample).collect()
    }

    /// The top of each wall that the line passes through.
    fn crossings(&self, walls: &Obstacles) -> impl Iterator<Item = (Owner, Point)> + use<> {
        let mut tops = Vec::new();
        walls.for_each_along(&self.line, |wall| {
            wall.for_each_crossing(&self.line, |crossing| {
                if crossing.panel > 0 || !wall.overlaps_last {
                    tops.push((wall.owner, point(self.along(crossing.share), crossing.top)));
                }
            });
        });
        tops.into_iter()
    }

    fn buildings(&self, world: &World, own: Option<BuildingId>) -> Vec<SectionBuilding> {
        let mut walls: BTreeMap<BuildingId, Vec<f64>> = BTreeMap::new();
        for (owner, top) in self.crossings(&world.landscape.building_walls) {
            if let Owner::Building(id) = owner {
                walls.entry(id).or_default().push(top.x);
            }
        }

        let mut parts = Vec::new();
        for (id, mut walls) in walls {
            let building = &world.landscape.buildings().all()[id];
            for (end, share) in [(self.line.a, 0.0), (self.line.b, 1.0)] {
                if building.encloses(end, f64::NEG_INFINITY) {
                    walls.push(self.along(share));
                }
            }
            walls.sort_by(f64::total_cmp);
            parts.extend(walls.as_chunks().0.iter().map(|&walls| SectionBuilding {
                walls,
                roof: building.roof_ft,
                is_receptor: own == Some(id),
            }));
        }
        parts
    }
}

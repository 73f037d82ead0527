//! The walls that reflect a source to a receiver, once.

use super::scene::{Scene, Sight, Station};
use crate::acoustics::iso9613::bands::{self, Bands};
use crate::acoustics::iso9613::reflection::{DEFAULT_ABSORPTION, Incidence};
use crate::acoustics::units::Feet;
use crate::geometry::{Edge, Point, cross, ground, length, mix, point, unit};
use crate::propagation::iso9613::land::obstacles::{Corner, Obstacle, Owner};

/// A building reflects if the sound meets it within this of the source or the receiver. Farther off,
/// the wall of a house is too small for all but the highest band.
const BUILDING_REACH_FT: f64 = 330.0;
/// The same for a barrier, of which there are few.
const BARRIER_REACH_FT: f64 = 1_000.0;
/// The reflected legs end this far in front of the wall, so that it does not screen them.
const CLEARANCE_FT: f64 = 0.01;

/// One way by a wall, in plan.
pub(super) struct Bounce {
    /// From the source to the wall, and on to the receiver.
    pub legs: [Edge; 2],
    /// The elevations of the wall's foot and top where it is met, in feet.
    foot: f64,
    top: f64,
    /// The width of the wall's face, times the cosine of the angle of incidence.
    apparent_width_ft: f64,
    absorption: Bands,
}

impl Bounce {
    /// The share of the energy that the wall sends on. `None` if the ray misses it, or it is too
    /// small in every band.
    pub(super) fn reflected_share(&self, source: Station, receiver: Station) -> Option<Bands> {
        let [before_ft, after_ft] = self.legs.each_ref().map(ground::length);
        let plan_ft = before_ft + after_ft;
        let elevation = mix(
            source.elevation(),
            receiver.elevation(),
            before_ft / plan_ft,
        );
        if !(self.foot..=self.top).contains(&elevation) {
            return None;
        }

        let cosine = plan_ft / length(point(plan_ft, receiver.elevation() - source.elevation()));
        let incidence = Incidence {
            before: Feet(before_ft / cosine).metres(),
            after: Feet(after_ft / cosine).metres(),
            apparent_width: Feet(self.apparent_width_ft).metres(),
            apparent_height: Feet((self.top - self.foot) * cosine).metres(),
        };
        let share = incidence.reflected_share(self.absorption);
        (bands::sum(share) > 0.0).then_some(share)
    }
}

/// The walls that may reflect to one receiver.
pub(super) struct Mirrors<'a> {
    scene: Scene<'a>,
    receiver: Point,
    near_receiver: Vec<&'a Obstacle>,
}

impl<'a> Mirrors<'a> {
    pub(super) fn new(scene: Scene<'a>, receiver: Point) -> Self {
        Self {
            scene,
            receiver,
            near_receiver: walls_near(scene, receiver).collect(),
        }
    }

    pub(super) fn bounces(&self, sight: &Sight<'_>, source: Point) -> Vec<Bounce> {
        let mut bounces = Vec::new();
        for wall in self.near_receiver.iter().filter(|wall| sight.sees(wall)) {
            let is_wanted = |bounce: &Bounce| bounce.legs[1].length() <= reach_ft(wall);
            bounces.extend(self.off_wall(wall, source).filter(is_wanted));
        }
        for wall in walls_near(self.scene, source).filter(|wall| sight.sees(wall)) {
            let is_wanted = |bounce: &Bounce| {
                bounce.legs[0].length() <= reach_ft(wall)
                    && bounce.legs[1].length() > reach_ft(wall)
            };
            bounces.extend(self.off_wall(wall, source).filter(is_wanted));
        }
        bounces
    }

    fn off_wall(&self, wall: &Obstacle, source: Point) -> impl Iterator<Item = Bounce> {
        let panels = wall.corners.array_windows().skip(wall.overlaps_last.into());
        panels.filter_map(move |panel| self.off_panel(wall, panel, source))
    }

    #[inline]
    fn off_panel(
        &self,
        wall: &Obstacle,
        [start, end]: &[Corner; 2],
        source: Point,
    ) -> Option<Bounce> {
        let panel = Edge {
            a: start.at,
            b: end.at,
        };
        // A building's outside is on the right of its walls. A barrier has two faces.
        let rightness = |at: Point| cross(at - panel.a, panel.b - panel.a);
        let [of_source, of_receiver] = [source, self.receiver].map(rightness);
        if of_source * of_receiver <= 0.0 || (wall.is_ring() && of_source < 0.0) {
            return None;
        }
        let share_before = of_source / (of_source + of_receiver);
        let of_panel = mix(panel.foot(source), panel.foot(self.receiver), share_before);
        if !(0.0..1.0).contains(&of_panel) {
            return None;
        }

        let on_wall = panel.at(of_panel);
        let to_source = unit(source - on_wall);
        let in_front = on_wall + unit(to_source + unit(self.receiver - on_wall)) * CLEARANCE_FT;
        let cosine = cross(to_source, unit(panel.b - panel.a)).abs();
        Some(Bounce {
            legs: [
                Edge {
                    a: source,
                    b: in_front,
                },
                Edge {
                    a: in_front,
                    b: self.receiver,
                },
            ],
            foot: self.scene.landscape.elevation(on_wall)?,
            top: mix(start.top, end.top, of_panel),
            apparent_width_ft: start.face_ft * cosine,
            absorption: match wall.owner {
                Owner::Building(_) => bands::each(DEFAULT_ABSORPTION),
                Owner::Barrier(id) => bands::from_array(self.scene.barriers[id].absorption),
            },
        })
    }
}

fn reach_ft(wall: &Obstacle) -> f64 {
    match wall.owner {
        Owner::Building(_) => BUILDING_REACH_FT,
        Owner::Barrier(_) => BARRIER_REACH_FT,
    }
}

fn walls_near<'a>(scene: Scene<'a>, at: Point) -> impl Iterator<Item = &'a Obstacle> {
    let buildings = scene.building_walls().into_iter();
    let buildings = buildings.flat_map(move |walls| walls.near(at, BUILDING_REACH_FT));
    scene
        .barrier_walls
        .near(at, BARRIER_REACH_FT)
        .chain(buildings)
}

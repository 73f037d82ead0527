//! The two ends of a path, and what it can meet between them.

use smallvec::SmallVec;
use typed_index_collections::TiSlice;

use crate::acoustics::units::Feet;
use crate::geometry::{Edge, Point};
use crate::propagation::iso9613::fineness::Fineness;
use crate::propagation::iso9613::land::Landscape;
use crate::propagation::iso9613::land::obstacles::{Obstacle, Obstacles, Owner};
use crate::study::ids::{BarrierId, BuildingId};
use crate::study::inputs::Barrier;

/// A source or a receiver.
#[derive(Clone, Copy, Debug)]
pub(in crate::propagation::iso9613) struct Station {
    pub at: Point,
    /// The elevation of the ground below it, in feet.
    pub ground: f64,
    /// Above that ground, in feet.
    pub height: f64,
}

impl Station {
    pub(in crate::propagation::iso9613) fn elevation(&self) -> f64 {
        self.ground + self.height
    }
}

/// A place with one source or more above it.
#[derive(Clone, Copy, Debug)]
pub(in crate::propagation::iso9613) struct Spot {
    pub at: Point,
    /// The elevation of the ground, in feet. It is never above `foot`.
    pub ground: f64,
    /// The elevation from which the sources' heights are measured: the rails, or the ground.
    pub foot: f64,
    pub mount: Mount,
}

/// What the sources of a spot stand on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::propagation::iso9613) enum Mount {
    /// With the direction of the track, as a unit vector.
    Rails(Point),
    /// With the height of the one source.
    Ground(Feet),
}

impl Spot {
    pub(in crate::propagation::iso9613) fn source(&self, height: Feet) -> Station {
        Station {
            at: self.at,
            ground: self.ground,
            height: self.foot - self.ground + height.0,
        }
    }

    /// No source of it is lower than this.
    pub(super) fn lowest_elevation(&self) -> f64 {
        match self.mount {
            Mount::Rails(_) => self.foot,
            Mount::Ground(height) => self.foot + height.0,
        }
    }
}

/// The landscape with the barriers of one scenario.
#[derive(Clone, Copy)]
pub(in crate::propagation::iso9613) struct Scene<'a> {
    pub landscape: &'a Landscape,
    pub barriers: &'a TiSlice<BarrierId, Barrier>,
    pub barrier_walls: &'a Obstacles,
    /// False where a shielding zone stands for the buildings.
    pub has_buildings: bool,
    pub fineness: Fineness,
}

impl<'a> Scene<'a> {
    /// `None` if they are left out, or there are none.
    pub(super) fn building_walls(&self) -> Option<&'a Obstacles> {
        let walls = &self.landscape.building_walls;
        (self.has_buildings && !walls.is_empty()).then_some(walls)
    }

    /// The buildings that a point is inside, below their roofs.
    pub(super) fn buildings_around(&self, at: Point, elevation: f64) -> SmallVec<[BuildingId; 4]> {
        let mut around = SmallVec::new();
        let Some(walls) = self.building_walls() else {
            return around;
        };
        for wall in walls.near(at, 0.0) {
            if let Owner::Building(id) = wall.owner
                && self.landscape.buildings().all()[id].encloses(at, elevation)
            {
                around.push(id);
            }
        }
        around
    }
}

/// A scene as one path meets it.
pub(super) struct Sight<'a> {
    pub scene: Scene<'a>,
    /// The buildings of the two ends, which sound passes through.
    pub unseen: SmallVec<[BuildingId; 4]>,
}

impl<'a> Sight<'a> {
    #[inline]
    pub(super) fn sees(&self, obstacle: &Obstacle) -> bool {
        !matches!(obstacle.owner, Owner::Building(id) if self.unseen.contains(&id))
    }

    /// Visits the obstacles that a line may cross.
    #[inline]
    pub(super) fn for_each_along(&self, line: &Edge, mut visit: impl FnMut(&'a Obstacle)) {
        let walls = [Some(self.scene.barrier_walls), self.scene.building_walls()];
        for walls in walls.into_iter().flatten() {
            walls.for_each_along(line, |wall| {
                if self.sees(wall) {
                    visit(wall);
                }
            });
        }
    }
}

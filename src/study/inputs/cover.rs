//! What covers the land, for ISO 9613-2: buildings, and hard or porous ground.

use std::sync::Arc;

use geo::{Area, Contains, InteriorPoint, LineString, MultiPolygon, Polygon};
use typed_index_collections::{TiSlice, TiVec};

use crate::geometry::bounds::{Bounds, Index};
use crate::geometry::mosaic::Mosaic;
use crate::geometry::{Point, edges};
use crate::study::ids::BuildingId;

/// A point that is this near to a wall belongs to the building.
const ON_WALL_FT: f64 = 0.5;
/// An outline stands for a building that has at least this share of its area. A parcel does not.
const LEAST_SHARE_OF_OUTLINE: f64 = 0.5;

/// Empty under flat propagation.
#[derive(Debug, Default)]
pub(crate) struct LandCover {
    pub buildings: Buildings,
    pub ground: GroundZones,
}

/// Polygons with a ground factor of their own.
#[derive(Clone, Debug, Default)]
pub(crate) struct GroundZones {
    pub polygons: Arc<Mosaic>,
    /// G, for each polygon.
    pub factors: Vec<f64>,
}

/// A block with upright walls and a flat roof.
#[derive(Debug)]
pub(crate) struct Building {
    /// Its inside is on the left of every ring.
    pub outline: Polygon,
    /// The elevation of the roof.
    pub roof_ft: f64,
}

impl Building {
    /// The outer walls, and then those of each courtyard.
    pub(crate) fn rings(&self) -> impl Iterator<Item = &LineString> {
        std::iter::once(self.outline.exterior()).chain(self.outline.interiors())
    }

    pub(crate) fn bounds(&self) -> Bounds {
        Bounds::of(self.outline.exterior().coords().copied())
    }

    /// Whether a point is inside it, below its roof.
    pub(crate) fn encloses(&self, at: Point, elevation_ft: f64) -> bool {
        elevation_ft < self.roof_ft && self.outline.contains(&at)
    }

    fn has_wall_at(&self, at: Point) -> bool {
        let mut walls = self.rings().flat_map(|ring| edges(&ring.0));
        walls.any(|wall| wall.nearest(at).distance_squared <= ON_WALL_FT * ON_WALL_FT)
    }
}

#[derive(Debug, Default)]
pub(crate) struct Buildings {
    all: TiVec<BuildingId, Building>,
    index: Index<BuildingId>,
    /// How many of them were given no height.
    pub with_default_height: usize,
}

impl Buildings {
    pub(crate) fn new(all: Vec<Building>, with_default_height: usize) -> Self {
        let all: TiVec<BuildingId, Building> = all.into();
        Self {
            index: Index::new(all.iter().map(Building::bounds).zip(all.keys())),
            all,
            with_default_height,
        }
    }

    pub(crate) fn all(&self) -> &TiSlice<BuildingId, Building> {
        &self.all
    }

    /// Those that may come within some distance of a point, in order.
    pub(crate) fn near(
        &self,
        at: Point,
        distance_ft: f64,
    ) -> impl Iterator<Item = (BuildingId, &Building)> {
        let ids = self.index.sorted(&Bounds::at(at).grown(distance_ft));
        ids.into_iter().map(|id| (id, &self.all[id]))
    }

    /// The one that a point is inside, or else on a wall of.
    pub(crate) fn at(&self, at: Point) -> Option<BuildingId> {
        let inside = self
            .near(at, 0.0)
            .find(|(_, building)| building.outline.contains(&at));
        let on_wall = || {
            self.near(at, ON_WALL_FT)
                .find(|(_, building)| building.has_wall_at(at))
        };
        inside.or_else(on_wall).map(|(id, _)| id)
    }

    /// The one that an outline stands for, although the two may be from different surveys. Of an
    /// outline in several parts, the part at `receiver` is meant.
    pub(crate) fn with_outline(
        &self,
        outline: &MultiPolygon,
        receiver: Point,
    ) -> Option<BuildingId> {
        let gap_squared = |part: &Polygon| {
            let walls = edges(&part.exterior().0);
            walls
                .map(|wall| wall.nearest(receiver).distance_squared)
                .fold(f64::INFINITY, f64::min)
        };
        let part = outline
            .iter()
            .min_by(|a, b| gap_squared(a).total_cmp(&gap_squared(b)))?;
        let id = self.at(part.interior_point()?.0)?;
        let is_most_of_it =
            self.all[id].outline.unsigned_area() >= LEAST_SHARE_OF_OUTLINE * part.unsigned_area();
        is_most_of_it.then_some(id)
    }
}

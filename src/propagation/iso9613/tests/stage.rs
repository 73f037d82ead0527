//! A scene for one path, in metres as the standard's are.

use std::sync::Arc;

use geo::orient::Direction;
use geo::{LineString, Orient, Polygon};
use rustc_hash::FxHashMap;
use typed_index_collections::TiVec;

use crate::acoustics::iso9613::IsoSettings;
use crate::acoustics::iso9613::bands::{self, OCTAVES};
use crate::acoustics::model::{AcousticModel, ModelSettings};
use crate::acoustics::units::{Feet, METRES_PER_FOOT};
use crate::base::log::FileLocation;
use crate::geometry::area::Area;
use crate::geometry::bounds::Bounds;
use crate::geometry::mosaic::Mosaic;
use crate::geometry::terrain::{PATCH_FT, Patch, Terrain};
use crate::geometry::{Point, point};
use crate::propagation::iso9613::fineness::Fineness;
use crate::propagation::iso9613::land::Landscape;
use crate::propagation::iso9613::land::obstacles::Obstacles;
use crate::propagation::iso9613::path::scene::{Mount, Scene, Spot, Station};
use crate::propagation::iso9613::path::{Paths, Tracer};
use crate::propagation::sources::model::Environment;
use crate::study::inputs::{Barrier, Building, Buildings, GroundZones, LandCover};

/// East and north.
pub(super) type Place = [f64; 2];
/// East, north, and a height or an elevation.
pub(super) type Place3 = [f64; 3];

#[derive(Clone, Default)]
pub(super) struct Stage {
    pub settings: IsoSettings,
    pub terrain: Option<Arc<Terrain>>,
    /// Each with its G.
    pub zones: Vec<(Vec<Place>, f64)>,
    /// Each with the elevation of its roof.
    pub buildings: Vec<(Vec<Place>, f64)>,
    /// The points of each top, with the absorption.
    pub barriers: Vec<(Vec<Place3>, [f64; OCTAVES])>,
}

fn feet(metres: f64) -> f64 {
    metres / METRES_PER_FOOT
}

fn in_plane(place: &[f64]) -> Point {
    point(feet(place[0]), feet(place[1]))
}

/// Cells of 2 ft, between two corners.
pub(super) fn terrain(
    corners: [Place; 2],
    elevation: impl Fn(Place) -> f64,
) -> Option<Arc<Terrain>> {
    const CELLS: usize = 128;
    const CELL_FT: f64 = PATCH_FT / CELLS as f64;

    let patch = |key: [i32; 2]| {
        let south_west = Bounds::cell(key, PATCH_FT).min;
        let at_node = |node: usize| {
            let at = south_west
                + point((node % (CELLS + 1)) as f64, (node / (CELLS + 1)) as f64) * CELL_FT;
            feet(elevation([at.x, at.y].map(|feet| Feet(feet).metres()))) as f32
        };
        (
            key,
            Patch::new(CELLS, (0..(CELLS + 1).pow(2)).map(at_node).collect()),
        )
    };
    let bounds = Bounds::of(corners.iter().map(|corner| in_plane(corner)));
    let patches: FxHashMap<_, _> = bounds.cells(PATCH_FT).map(patch).collect();
    Some(Arc::new(Terrain::new(patches, CELL_FT)))
}

impl Stage {
    /// Over ground with one G.
    pub(super) fn on(g: f64) -> Self {
        let mut stage = Self::default();
        stage.settings.ground_factor = Some(g);
        stage
    }

    pub(super) fn with_wall(mut self, top: &[Place3]) -> Self {
        self.barriers.push((top.to_vec(), [0.1; OCTAVES]));
        self
    }

    pub(super) fn with_building(mut self, outline: &[Place], roof: f64) -> Self {
        self.buildings.push((outline.to_vec(), roof));
        self
    }

    fn landscape(&self) -> Landscape {
        let ring = |outline: &[Place]| Vec::from_iter(outline.iter().map(|place| in_plane(place)));
        let building = |(outline, roof): &(Vec<Place>, f64)| Building {
            outline: Polygon::new(LineString(ring(outline)), Vec::new()).orient(Direction::Default),
            roof_ft: feet(*roof),
        };
        let zone = |(outline, _): &(Vec<Place>, f64)| Area::from_polygons(&[vec![ring(outline)]]);
        let cover = LandCover {
            buildings: Buildings::new(self.buildings.iter().map(building).collect(), 0),
            ground: GroundZones {
                polygons: Mosaic::new(self.zones.iter().map(zone).collect()).into(),
                factors: self.zones.iter().map(|(_, g)| *g).collect(),
            },
        };
        let model = ModelSettings {
            iso9613: Some(self.settings.clone()),
            ..ModelSettings::default()
        };
        let environment = Environment {
            acoustic_model: AcousticModel::new(&model),
            shielding_zones: Default::default(),
            default_shielding: Default::default(),
            propagation: Default::default(),
            terrain: self.terrain.clone(),
            cover: Arc::new(cover),
        };
        Landscape::new(Arc::new(environment), &self.settings)
    }

    /// Each end has its height above the ground.
    pub(super) fn paths(&self, source: Place3, receiver: Place3) -> Paths {
        let barrier = |(top, absorption): &(Vec<Place3>, [f64; OCTAVES])| Barrier {
            location: FileLocation::default(),
            name: String::new(),
            kind: Default::default(),
            height: Feet(1.0),
            parts: vec![top.iter().map(|place| in_plane(place)).collect()],
            tops: Some(vec![top.iter().map(|place| feet(place[2])).collect()]),
            absorption: *absorption,
        };
        let barriers: TiVec<_, Barrier> = self.barriers.iter().map(barrier).collect();
        let landscape = self.landscape();
        let scene = Scene {
            landscape: &landscape,
            barriers: &barriers,
            barrier_walls: &Obstacles::of_barriers(&barriers, &landscape),
            has_buildings: true,
            fineness: Fineness::FULL,
        };

        let ground = |place: Place3| landscape.elevation(in_plane(&place)).unwrap();
        let height = Feet(feet(source[2]));
        let spot = Spot {
            at: in_plane(&source),
            ground: ground(source),
            foot: ground(source),
            mount: Mount::Ground(height),
        };
        let receiver = Station {
            at: in_plane(&receiver),
            ground: ground(receiver),
            height: feet(receiver[2]),
        };
        Tracer::new(scene, receiver, None).trace(&spot, &[height])[0]
    }

    /// What is added to the sound power level in each band.
    pub(super) fn gains(&self, source: Place3, receiver: Place3) -> [f64; OCTAVES] {
        let Paths {
            direct, reflected, ..
        } = self.paths(source, receiver);
        bands::to_array(bands::levels(
            direct.unscreened() * direct.past_screens() + reflected,
        ))
    }

    /// Abar in each band.
    pub(super) fn screening(&self, source: Place3, receiver: Place3) -> [f64; OCTAVES] {
        bands::to_array(self.paths(source, receiver).direct.screening)
    }
}

#[track_caller]
pub(super) fn assert_bands(found: [f64; OCTAVES], expected: [f64; OCTAVES], within: f64) {
    let is_near = found
        .iter()
        .zip(expected)
        .all(|(found, expected)| (found - expected).abs() <= within);
    assert!(
        is_near,
        "{found:.3?} is not within {within} dB of {expected:.3?}"
    );
}

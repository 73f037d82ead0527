//! The land that sound crosses, arranged so that what lies along a line is soon found.

mod grid;
pub(super) mod ground_map;
pub(super) mod obstacles;

use std::sync::Arc;

use ground_map::GroundMap;
use obstacles::Obstacles;

use crate::acoustics::iso9613::IsoSettings;
use crate::acoustics::iso9613::attenuation::Conditions;
use crate::geometry::Point;
use crate::geometry::terrain::Terrain;
use crate::propagation::sources::model::Environment;
use crate::study::inputs::Buildings;

/// All that is the same in every scenario: the ground, the buildings and the weather.
pub(super) struct Landscape {
    environment: Arc<Environment>,
    pub ground: GroundMap,
    pub building_walls: Obstacles,
    pub conditions: Conditions,
    pub reflects: bool,
}

impl Landscape {
    pub(super) fn new(environment: Arc<Environment>, settings: &IsoSettings) -> Self {
        let ground_factor = environment.acoustic_model.settings.ground_factor();
        let cover = &environment.cover;
        Self {
            ground: GroundMap::new(&cover.ground, ground_factor),
            building_walls: Obstacles::of_buildings(&cover.buildings),
            conditions: Conditions::new(settings),
            reflects: settings.reflections,
            environment,
        }
    }

    pub(super) fn terrain(&self) -> Option<&Terrain> {
        self.environment.terrain.as_deref()
    }

    pub(super) fn buildings(&self) -> &Buildings {
        &self.environment.cover.buildings
    }

    /// In feet. Without terrain, the ground is level at 0. `None` beyond the terrain's corridor.
    #[inline]
    pub(super) fn elevation(&self, at: Point) -> Option<f64> {
        self.terrain()
            .map_or(Some(0.0), |terrain| terrain.elevation(at))
    }
}

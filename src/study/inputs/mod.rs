//! What the input files hold, checked, and with their geometry in the study's plane.

mod census;
mod cover;
mod crossing;
mod monitor;
mod operation;
mod receptor;
mod shielding;
mod source;
mod terrain;
mod track;
pub(crate) mod vibration;

use std::sync::Arc;

pub(crate) use census::{Census, CensusCounts, CensusUnit, HOUSING, POPULATION};
pub(crate) use cover::{Building, Buildings, GroundZones, LandCover};
pub(crate) use crossing::{
    Crossing, CrossingPosition, CrossingType, Crossings, LineName, QuietZone,
};
pub(crate) use monitor::{Monitor, PLAUSIBLE_LDN};
pub(crate) use operation::Operation;
pub(crate) use receptor::{Receiver, Receptor, ReceptorKind, Receptors};
pub(crate) use shielding::{Barrier, ShieldingZones};
pub(crate) use source::FixedSource;
pub(crate) use terrain::TerrainSurvey;
pub(crate) use track::{Milepost, Siding, TrackLine};

use crate::geometry::Point;
use crate::geometry::area::Area;
use crate::geometry::terrain::Terrain;

/// One feature of a context layer.
#[derive(Debug)]
pub(crate) struct ContextFeature {
    pub label: Option<String>,
    /// A line of one point is a point.
    pub lines: Vec<Vec<Point>>,
    pub area: Area,
}

/// What one scenario reads.
#[derive(Clone, Debug)]
pub(crate) struct ScenarioInputs {
    pub operations: Vec<Operation>,
    pub crossings: Arc<Crossings>,
    pub sidings: Vec<Siding>,
    pub sources: Vec<FixedSource>,
    pub barriers: Vec<Barrier>,
}

/// All that makes or stops sound.
#[derive(Debug)]
pub(crate) struct Railroad {
    pub lines: Vec<TrackLine>,
    pub mileposts: Option<Vec<Milepost>>,
    /// Whether the lines and the mileposts were read without an error, so that operations can be
    /// placed on them.
    pub track_is_whole: bool,
    pub zones: ShieldingZones,
    pub terrain: Option<Arc<Terrain>>,
    /// There is one with every terrain.
    pub terrain_survey: Option<TerrainSurvey>,
    pub cover: Arc<LandCover>,
    pub scenarios: Vec<ScenarioInputs>,
}

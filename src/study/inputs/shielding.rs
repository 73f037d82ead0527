//! What stands between the sources and the receivers.

use std::sync::Arc;

use crate::acoustics::barrier::BarrierKind;
use crate::acoustics::shielding::ShieldingCondition;
use crate::acoustics::units::Feet;
use crate::base::log::FileLocation;
use crate::geometry::mosaic::Mosaic;
use crate::geometry::{Edge, Point, edges, ground};

/// The polygons in which rows of buildings shield receivers.
#[derive(Clone, Debug, Default)]
pub(crate) struct ShieldingZones {
    pub polygons: Arc<Mosaic>,
    /// One for each polygon.
    pub conditions: Vec<ShieldingCondition>,
}

impl ShieldingZones {
    pub(crate) fn at(&self, at: Point) -> Option<ShieldingCondition> {
        self.polygons.at(at).map(|zone| self.conditions[zone])
    }
}

/// A wall or a berm, of one height all along.
#[derive(Clone, Debug)]
pub(crate) struct Barrier {
    pub location: FileLocation,
    pub name: String,
    pub kind: BarrierKind,
    pub height: Feet,
    pub parts: Vec<Vec<Point>>,
}

impl Barrier {
    /// Its straight pieces.
    pub(crate) fn panels(&self) -> impl Iterator<Item = Edge> {
        self.parts.iter().flat_map(|part| edges(part))
    }

    /// On the ground.
    pub(crate) fn length_ft(&self) -> f64 {
        self.panels().map(|panel| ground::length(&panel)).sum()
    }
}

//! The ground factor G along a line: 0 for hard ground, and 1 for porous.

use smallvec::SmallVec;

use super::grid::{Found, Grid};
use crate::geometry::{Edge, Point};
use crate::study::inputs::GroundZones;

/// The borders of the zones are indexed in pieces no longer than this.
const LONGEST_BORDER_FT: f64 = 256.0;

pub(in crate::propagation::iso9613) struct GroundMap {
    zones: GroundZones,
    /// G outside the zones.
    elsewhere: f64,
    borders: Vec<Edge>,
    grid: Grid,
    /// The least G anywhere.
    pub hardest: f64,
}

/// A length of a line that lies on one kind of ground.
pub(in crate::propagation::iso9613) struct Strip {
    /// Where it ends, as a share of the line. It begins where the last ended.
    pub end: f64,
    pub g: f64,
}

impl GroundMap {
    pub(super) fn new(zones: &GroundZones, elsewhere: f64) -> Self {
        let areas = zones.polygons.areas().iter();
        let borders: Vec<Edge> = areas
            .flat_map(|area| area.edges())
            .flat_map(|edge| edge.cut_evenly(LONGEST_BORDER_FT))
            .collect();
        Self {
            zones: zones.clone(),
            elsewhere,
            grid: Grid::new(borders.iter().map(Edge::bounds)),
            borders,
            hardest: zones.factors.iter().copied().fold(elsewhere, f64::min),
        }
    }

    fn at(&self, at: Point) -> f64 {
        if self.borders.is_empty() {
            return self.elsewhere;
        }
        let zone = self.zones.polygons.at(at);
        zone.map_or(self.elsewhere, |zone| self.zones.factors[zone])
    }

    /// In order, from the start of the line to its end.
    pub(in crate::propagation::iso9613) fn strips(
        &self,
        line: &Edge,
    ) -> impl Iterator<Item = Strip> {
        let mut borders = Found::new();
        self.grid.along(line, &mut borders);
        let crossings = borders
            .iter()
            .filter_map(|&border| line.crossing(&self.borders[border as usize]));
        let mut ends: SmallVec<[f64; 8]> = crossings.map(|crossing| crossing.share).collect();
        ends.push(1.0);
        ends.sort_unstable_by(f64::total_cmp);
        ends.dedup();

        let mut start = 0.0;
        ends.into_iter().map(move |end| {
            let g = self.at(line.at((start + end) / 2.0));
            start = end;
            Strip { end, g }
        })
    }
}

//! Makes up smooth ground where there is no data, from the rim of the ground that is known.
//!
//! This is pull-push interpolation. The rim is averaged on ever coarser grids, and a place takes its
//! elevation from the finest of them that reach it.

use rustc_hash::FxHashMap;

use crate::geometry::{Point, point};

const FINEST_CELL_FT: f64 = 4.0;
/// Each has cells twice as large as the last. Those of the coarsest are wider than any study.
const LEVELS: i32 = 26;

/// The elevations of the rim, at every scale.
pub(super) struct Fill {
    /// The finest first.
    levels: Vec<Level>,
}

/// The nodes of a square grid that have some of the rim in the cells around them.
struct Level {
    cell_ft: f64,
    nodes: FxHashMap<[i32; 2], WeightedMean>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct WeightedMean {
    sum: f64,
    pub weight: f64,
}

impl WeightedMean {
    pub(super) fn add(&mut self, value: f64, weight: f64) {
        self.sum += value * weight;
        self.weight += weight;
    }

    /// `None` if nothing has been added.
    pub(super) fn value(&self) -> Option<f64> {
        (self.weight > 0.0).then(|| self.sum / self.weight)
    }
}

impl Fill {
    /// From the place and the elevation of each point of the rim.
    pub(super) fn new(rim: impl Iterator<Item = (Point, f64)>) -> Self {
        let mut finest = Level::new(FINEST_CELL_FT);
        for (at, elevation) in rim {
            finest.add(at, elevation, 1.0);
        }
        let levels = std::iter::successors(Some(finest), |finer| Some(finer.coarser()));
        Self {
            levels: levels.take(LEVELS as usize).collect(),
        }
    }

    /// In feet. `None` if there is no rim.
    pub(super) fn elevation(&self, at: Point) -> Option<f64> {
        let mut blend = WeightedMean::default();
        for level in &self.levels {
            let mean = level.mean_at(at);
            if let Some(elevation) = mean.value() {
                blend.add(elevation, mean.weight * (1.0 - blend.weight));
            }
            if blend.weight > 0.9999 {
                break;
            }
        }
        blend.value()
    }

    /// The size of the smallest feature at a place: about its distance from the rim.
    pub(super) fn detail_ft(&self, at: Point) -> f64 {
        let reaching = self
            .levels
            .iter()
            .find(|level| level.mean_at(at).weight > 0.0);
        reaching.map_or(f64::INFINITY, |level| level.cell_ft)
    }
}

impl Level {
    fn new(cell_ft: f64) -> Self {
        Self {
            cell_ft,
            nodes: FxHashMap::default(),
        }
    }

    fn add(&mut self, at: Point, elevation: f64, weight: f64) {
        for (node, share) in nodes_around(at / self.cell_ft) {
            if share > 0.0 {
                let mean = self.nodes.entry(node).or_default();
                mean.add(elevation, weight * share);
            }
        }
    }

    fn coarser(&self) -> Self {
        let mut coarser = Self::new(2.0 * self.cell_ft);
        for (&[column, row], mean) in &self.nodes {
            let at = point(column.into(), row.into()) * self.cell_ft;
            coarser.add(at, mean.sum / mean.weight, mean.weight);
        }
        coarser
    }

    /// Its weight is 1 amid the rim, and falls to 0 within two cells of it.
    fn mean_at(&self, at: Point) -> WeightedMean {
        let mut mean = WeightedMean::default();
        for (node, share) in nodes_around(at / self.cell_ft) {
            if let Some(known) = self.nodes.get(&node) {
                mean.add(known.sum / known.weight, share * known.weight.min(1.0));
            }
        }
        mean
    }
}

/// The four nodes of a unit grid around a point, with their bilinear weights.
#[inline]
pub(super) fn nodes_around(at: Point) -> [([i32; 2], f64); 4] {
    let [left, low] = [at.x.floor(), at.y.floor()];
    let [right_share, high_share] = [at.x - left, at.y - low];
    let [column, row] = [left as i32, low as i32];
    [
        ([column, row], (1.0 - right_share) * (1.0 - high_share)),
        ([column + 1, row], right_share * (1.0 - high_share)),
        ([column, row + 1], (1.0 - right_share) * high_share),
        ([column + 1, row + 1], right_share * high_share),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hole_in_a_slope_is_filled_without_a_step_and_far_land_stays_at_its_level() {
        let slope = |at: Point| 900.0 + 0.05 * at.x;
        let rim = (0..314).map(|step| f64::from(step) / 50.0).map(|angle| {
            let at = point(1_030.0 + 200.0 * angle.cos(), 70.0 + 200.0 * angle.sin());
            (at, slope(at))
        });
        let fill = Fill::new(rim);

        let across = |x: i32| point(x.into(), 70.0);
        let filled = |x: i32| fill.elevation(across(x)).unwrap();
        for x in 830..1_230 {
            assert!((filled(x) - slope(across(x))).abs() < 3.0, "{x}");
            assert!((filled(x + 1) - filled(x)).abs() < 0.15, "{x}");
        }
        assert!((filled(830) - 941.5).abs() < 0.1);
        assert!((941.5..961.5).contains(&filled(500_000)));
    }
}

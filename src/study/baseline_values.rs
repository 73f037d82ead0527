//! How a row of any scenario differs from the baseline, in a value that `compare` sets outright.
//!
//! A project may be no more than trains that move to the night. A case that gave every scenario the
//! same night share would then compare the baseline with itself.

use rustc_hash::FxHashMap;

use super::inputs::{Operation, ScenarioInputs};
use crate::base::format::round;
use crate::base::words::key;

/// A mean over rows, weighted by their trains.
#[derive(Default)]
struct Mean {
    sum: f64,
    trains: f64,
}

impl Mean {
    fn add(&mut self, value: f64, trains: f64) {
        self.sum += value * trains;
        self.trains += trains;
    }

    fn value(&self) -> f64 {
        self.sum / self.trains
    }
}

/// The rows of one sub-segment of the baseline.
#[derive(Default)]
struct SubSegmentMeans {
    of_all: Mean,
    by_label: FxHashMap<String, Mean>,
}

pub(super) struct BaselineValues {
    value_of: fn(&Operation) -> Option<f64>,
    by_sub_segment: FxHashMap<String, SubSegmentMeans>,
}

impl BaselineValues {
    /// `value_of` gives `None` for a row that has no such value.
    pub(super) fn new(
        scenarios: &[ScenarioInputs],
        value_of: fn(&Operation) -> Option<f64>,
    ) -> Self {
        let mut by_sub_segment: FxHashMap<String, SubSegmentMeans> = FxHashMap::default();
        for row in scenarios
            .iter()
            .take(1)
            .flat_map(|baseline| &baseline.operations)
        {
            let trains = row.counts.total();
            if let Some(value) = value_of(row)
                && trains > 0.0
            {
                let means = by_sub_segment.entry(key(&row.sub_segment)).or_default();
                means.of_all.add(value, trains);
                means
                    .by_label
                    .entry(key(&row.label))
                    .or_default()
                    .add(value, trains);
            }
        }
        Self {
            value_of,
            by_sub_segment,
        }
    }

    /// A row's value less that of the same trains in the baseline, or else of all the trains on its
    /// sub-segment. It is 0 where the baseline has none, and `None` if the row has no such value.
    pub(super) fn difference(&self, row: &Operation) -> Option<f64> {
        let own = (self.value_of)(row)?;
        let Some(means) = self.by_sub_segment.get(&key(&row.sub_segment)) else {
            return Some(0.0);
        };
        let baseline = means
            .by_label
            .get(&key(&row.label))
            .unwrap_or(&means.of_all);
        // Rounded, so that the error of taking a mean is no difference.
        Some(round(own - baseline.value(), 9))
    }
}

//! Samples a sound field at many receivers, in parallel.

use rayon::prelude::*;

use crate::acoustics::train::Metric;
use crate::acoustics::units::Energy;
use crate::geometry::Point;
use crate::propagation::{LevelSampler, SoundField};

/// Receivers that share one sampler. They are neighbours, and share the work of a summed field.
const RECEIVERS_PER_BATCH: usize = 512;
/// Batches are gathered in rounds, so that they never add up to a second copy of the whole result.
const BATCHES_PER_ROUND: usize = 256;

/// Calls `sample` for each receiver, and returns the results in the order of the receivers.
pub(super) fn sample_each<R: Sync, T: Send>(
    field: &SoundField,
    receivers: &[R],
    sample: impl Fn(&mut dyn LevelSampler, &R) -> T + Sync,
) -> Vec<T> {
    let sample_batch = |batch: &[R]| -> Vec<T> {
        let mut sampler = field.sampler();
        batch
            .iter()
            .map(|receiver| sample(&mut *sampler, receiver))
            .collect()
    };

    let mut results = Vec::with_capacity(receivers.len());
    for round in receivers.chunks(BATCHES_PER_ROUND * RECEIVERS_PER_BATCH) {
        let batches: Vec<Vec<T>> = round
            .par_chunks(RECEIVERS_PER_BATCH)
            .map(sample_batch)
            .collect();
        results.extend(batches.into_iter().flatten());
    }
    results
}

/// The energy that the sources of `field` bring to each point, in another metric than its own.
pub(super) fn sample_in_metric(
    field: &SoundField,
    metric: Metric,
    points: &[Point],
) -> Vec<Energy> {
    // A field is costly to build.
    if points.is_empty() {
        return Vec::new();
    }

    let field = SoundField::new(field.source_model().clone(), metric);
    sample_each(&field, points, |sampler, &at| {
        let level = sampler.level_at(at);
        level.map_or(Energy(0.0), |level| level.total)
    })
}

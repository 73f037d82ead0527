//! Samples a sound field at many receivers, in parallel.

use rayon::prelude::*;
use typed_index_collections::{TiSlice, TiVec};

use crate::acoustics::train::Metric;
use crate::acoustics::units::Energy;
use crate::propagation::{LevelSampler, SoundField};
use crate::study::ids::ScenarioId;
use crate::study::inputs::Receiver;

/// Batches are gathered in rounds, so that they never add up to a second copy of the whole result.
const BATCHES_PER_ROUND: usize = 256;

/// Calls `sample` for each receiver, and returns the results in the order of the receivers.
pub(super) fn sample_each<R: Sync, T: Send>(
    field: &SoundField,
    receivers: &[R],
    sample: impl Fn(&mut dyn LevelSampler, &R) -> T + Sync,
) -> Vec<T> {
    sample_with_progress(field, receivers, &drop, sample)
}

/// The same. `done` is told of each share of the receivers.
pub(super) fn sample_with_progress<R: Sync, T: Send>(
    field: &SoundField,
    receivers: &[R],
    done: &(dyn Fn(f64) + Sync),
    sample: impl Fn(&mut dyn LevelSampler, &R) -> T + Sync,
) -> Vec<T> {
    let sample_batch = |batch: &[R]| -> Vec<T> {
        let mut sampler = field.sampler();
        let results = batch
            .iter()
            .map(|receiver| sample(&mut *sampler, receiver))
            .collect();
        done(batch.len() as f64 / receivers.len() as f64);
        results
    };

    let batch_size = field.receivers_in_a_batch();
    let mut results = Vec::with_capacity(receivers.len());
    for round in receivers.chunks(BATCHES_PER_ROUND * batch_size) {
        let batches: Vec<Vec<T>> = round.par_chunks(batch_size).map(sample_batch).collect();
        results.extend(batches.into_iter().flatten());
    }
    results
}

/// For each scenario, the energy that its sources bring to each receiver, in another metric than
/// that of its field.
pub(super) fn sample_in_metric(
    fields: &TiSlice<ScenarioId, SoundField>,
    metric: Metric,
    receivers: &[Receiver],
) -> TiVec<ScenarioId, Vec<Energy>> {
    // A field is costly to build.
    if receivers.is_empty() {
        return fields.iter().map(|_| Vec::new()).collect();
    }

    let sample = |field: SoundField| {
        sample_each(&field, receivers, |sampler, &receiver| {
            let level = sampler.level_for(receiver);
            level.map_or(Energy(0.0), |level| level.total)
        })
    };
    SoundField::in_metric(&fields.raw, metric)
        .map(sample)
        .collect()
}

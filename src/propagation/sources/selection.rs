//! Which of a scenario's sounds go into a field.

use crate::acoustics::emitter::TrainPart;
use crate::acoustics::train::Metric;
use crate::study::ids::{CrossingId, OperationId};

/// The locomotives, the cars or the horn of one row's trains.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct OperationPart {
    pub operation: OperationId,
    pub part: TrainPart,
}

/// Which sounds are counted, and how the periods of the day are weighted.
#[derive(Clone, Copy)]
pub(crate) struct Selection<'a> {
    pub metric: Metric,
    /// Crossings at which no horn sounds after all.
    pub silenced: &'a [CrossingId],
    /// One part of one row's trains, and nothing else.
    pub only: Option<OperationPart>,
}

impl Selection<'_> {
    pub(crate) fn all(metric: Metric) -> Self {
        Self {
            metric,
            silenced: &[],
            only: None,
        }
    }

    pub(super) fn includes(&self, part: OperationPart) -> bool {
        self.only.is_none_or(|only| only == part)
    }
}

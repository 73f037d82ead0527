//! The Lmax of the loudest train that passes a receptor.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::propagation::{SoundField, SourcePoint};
use crate::study::ids::{AlignmentId, OperationId};
use crate::track::layout::Stretch;

/// Among this many rows or fewer, looking for repeats saves nothing.
const FEW_ROWS: usize = 8;

/// Tells a stretch from the others of its scenario.
#[derive(PartialEq, Eq, Hash)]
struct StretchStart {
    alignment: AlignmentId,
    /// The bits of its feet along that.
    from: u64,
}

impl StretchStart {
    fn of(stretch: &Stretch) -> Self {
        Self {
            alignment: stretch.alignment,
            from: stretch.from.to_bits(),
        }
    }
}

/// The different trains of one scenario. A timetable has many rows for each.
pub(in crate::exposure) struct PassBys<'a> {
    pub(super) field: &'a SoundField,
    /// For each stretch that has many rows, one row for each different train that runs.
    distinct_rows: FxHashMap<StretchStart, Vec<OperationId>>,
}

impl<'a> PassBys<'a> {
    pub(in crate::exposure) fn new(field: &'a SoundField) -> Self {
        let stretches = field.source_model().track().stretches.iter();
        let distinct_rows = stretches
            .filter(|stretch| stretch.operations.len() > FEW_ROWS)
            .map(|stretch| (StretchStart::of(stretch), distinct_rows(field, stretch)))
            .collect();
        Self {
            field,
            distinct_rows,
        }
    }

    /// Without the search for repeats, which pays only for many points.
    pub(super) fn row_by_row(field: &'a SoundField) -> Self {
        Self {
            field,
            distinct_rows: FxHashMap::default(),
        }
    }

    /// The greatest unshielded level of any one train that passes a point, without its horn, in
    /// dBA.
    pub(super) fn lmax(&self, abreast: SourcePoint) -> Option<f64> {
        let source_model = self.field.source_model();
        let method = &source_model.acoustic_model().method;
        let distance = abreast.distance;

        let lmax_of = |&id: &OperationId| {
            let operation = &source_model.track().operations[id];
            let wayside = &source_model.emission(id).wayside;
            let sels = wayside.sels(distance);

            let lmax = method.lmax(&operation.train, wayside, distance, sels)?;
            let has_trains = operation.counts.total() > 0.0;
            has_trains.then_some(lmax.0)
        };

        let stretch = self.field.stretch_at(abreast)?;
        let distinct = self.distinct_rows.get(&StretchStart::of(stretch));
        let rows = distinct.unwrap_or(&stretch.operations);
        rows.iter().filter_map(lmax_of).reduce(f64::max)
    }
}

fn distinct_rows(field: &SoundField, stretch: &Stretch) -> Vec<OperationId> {
    let source_model = field.source_model();
    let mut seen = FxHashSet::default();
    let is_new = |&id: &OperationId| {
        let operation = &source_model.track().operations[id];
        let wayside = &source_model.emission(id).wayside;
        // Floats cannot be hashed, but their text can.
        operation.counts.total() > 0.0 && seen.insert(format!("{:?}{wayside:?}", operation.train))
    };
    stretch.operations.iter().copied().filter(is_new).collect()
}

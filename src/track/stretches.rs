//! Lays the rows of an operation table along the alignments, and cuts those into stretches wherever
//! the rows change.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use typed_index_collections::TiVec;

use super::context::LayoutContext;
use super::coverage;
use super::layout::{Stretch, SubSegment, TrackLayout};
use super::network::Network;
use super::referencing::Referencing;
use crate::base::format::{quoted, short};
use crate::base::log::{Log, WarningCode};
use crate::base::words::key;
use crate::study::ids::{AlignmentId, OperationId, SubSegmentId};
use crate::study::inputs::Operation;

/// Rows that begin or end this close together do so at one place.
const SAME_CUT_MILES: f64 = 1e-6;

/// Puts the operations of one scenario on the track. The layout is whole only without errors.
pub(super) fn lay_out_operations(
    network: Arc<Network>,
    operations: TiVec<OperationId, Operation>,
    referencing: Referencing,
    context: &LayoutContext<'_>,
    log: &mut Log,
) -> TrackLayout {
    let errors_before = log.error_count();
    let by_id = referencing == Referencing::SubSegmentIds;
    let mut builder = StretchBuilder {
        network: &network,
        operations: &operations,
        context,
        sub_segments: TiVec::new(),
        sub_segment_of: TiVec::new(),
        stretches: Vec::new(),
        log,
    };
    builder.group_into_sub_segments(by_id);

    let mut rows_by_key: BTreeMap<String, Vec<OperationId>> = BTreeMap::new();
    for (id, operation) in operations.iter_enumerated() {
        let alignment_key = if by_id {
            key(&operation.sub_segment)
        } else {
            context.route_key(operation.route.as_deref())
        };
        rows_by_key.entry(alignment_key).or_default().push(id);
    }
    for (alignment_key, rows) in &rows_by_key {
        if by_id {
            builder.add_sub_segment(alignment_key, rows);
        } else {
            builder.add_route(alignment_key, rows);
        }
    }

    let StretchBuilder {
        sub_segments,
        stretches,
        ..
    } = builder;
    let mut track = TrackLayout {
        network,
        operations,
        sub_segments,
        stretches: stretches.into(),
    };
    sort_and_link_stretches(&mut track);
    if log.error_count() == errors_before {
        coverage::check_layout(&track, context, log);
    }
    track
}

/// Puts the stretches in their order, and gives each sub-segment its own.
fn sort_and_link_stretches(track: &mut TrackLayout) {
    track.stretches.sort_by(|a, b| {
        a.alignment
            .cmp(&b.alignment)
            .then(a.from.total_cmp(&b.from))
    });
    for (id, stretch) in track.stretches.iter_enumerated() {
        track.sub_segments[stretch.sub_segment].stretches.push(id);
    }
}

struct StretchBuilder<'a> {
    network: &'a Network,
    operations: &'a TiVec<OperationId, Operation>,
    context: &'a LayoutContext<'a>,
    sub_segments: TiVec<SubSegmentId, SubSegment>,
    sub_segment_of: TiVec<OperationId, SubSegmentId>,
    stretches: Vec<Stretch>,
    log: &'a mut Log,
}

/// A row, and the mileposts that it covers.
#[derive(Clone, Copy)]
struct RowExtent {
    row: OperationId,
    begin: f64,
    end: f64,
}

/// Two rows that cover the same track, and whose trains cannot be added up.
struct Conflict {
    earlier: OperationId,
    later: OperationId,
    fix: &'static str,
}

impl StretchBuilder<'_> {
    /// Makes one sub-segment of the rows that have one ID.
    fn group_into_sub_segments(&mut self, by_id: bool) {
        let route_key = |route: &Option<String>| self.context.route_key(route.as_deref());
        let mut by_key = FxHashMap::default();

        for operation in self.operations {
            let id = *by_key
                .entry(key(&operation.sub_segment))
                .or_insert_with(|| {
                    self.sub_segments
                        .push_and_get_key(new_sub_segment(operation))
                });
            self.sub_segment_of.push(id);

            let sub_segment = &mut self.sub_segments[id];
            let ranges = sub_segment.mileposts.zip(operation.mileposts);
            sub_segment.mileposts = ranges.map(|(a, b)| [a[0].min(b[0]), a[1].max(b[1])]);

            if !by_id && route_key(&sub_segment.route) != route_key(&operation.route) {
                let message = format!(
                    "the sub-segment {} is also on another route",
                    quoted(&sub_segment.id)
                );
                self.log
                    .error(&operation.location, message, "Give each its own ID.");
            }
        }
    }

    /// Gives the rows of one sub-segment all the track that has its ID.
    fn add_sub_segment(&mut self, sub_segment_key: &str, rows: &[OperationId]) {
        let first_row = &self.operations[rows[0]];
        let alignments = self.network.with_key(sub_segment_key);
        if alignments.is_empty() {
            coverage::report_unknown_sub_segment(first_row, self.context.lines, self.log);
        }

        let name = quoted(&first_row.sub_segment);
        for &alignment in alignments {
            let length = self.network.alignment(alignment).line.length();
            self.add_stretch(alignment, [0.0, length], rows, &name);
        }
    }

    /// Sweeps along a route from each milepost at which a row begins or ends to the next.
    fn add_route(&mut self, route_key: &str, rows: &[OperationId]) {
        let extents = self.extents_on_track(route_key, rows);
        let mut cuts: Vec<f64> = extents
            .iter()
            .flat_map(|row| [row.begin, row.end])
            .collect();
        cuts.sort_by(f64::total_cmp);
        cuts.dedup_by(|next, previous| *next - *previous < SAME_CUT_MILES);

        let mut ahead = extents.iter().peekable();
        let mut active: Vec<RowExtent> = Vec::new();
        for &[low, high] in cuts.array_windows() {
            let middle = (low + high) / 2.0;
            while let Some(extent) = ahead.next_if(|extent| extent.begin < middle) {
                active.push(*extent);
            }
            active.retain(|extent| extent.end > middle);

            let place = format!("mileposts {} to {}", short(low), short(high));
            if !active.is_empty() {
                let mut rows_here: Vec<OperationId> =
                    active.iter().map(|extent| extent.row).collect();
                rows_here.sort_unstable();
                self.add_between_mileposts(route_key, [low, high], &rows_here, &place);
            } else if let Some(next) = ahead.peek() {
                self.log.warn(
                    WarningCode::OperationsGap,
                    &self.operations[next.row].location,
                    format!("no row covers {place}, which is left silent"),
                    "Add a row, if trains run there.",
                );
            }
        }
    }

    /// The rows that have unbroken track, by their first milepost. The others are reported.
    fn extents_on_track(&mut self, route_key: &str, rows: &[OperationId]) -> Vec<RowExtent> {
        let mut extents = Vec::with_capacity(rows.len());
        for &row in rows {
            let operation = &self.operations[row];
            let checked =
                coverage::check_row(operation, route_key, self.network, self.context, self.log);
            if let Some([begin, end]) = checked {
                extents.push(RowExtent { row, begin, end });
            }
        }
        extents.sort_by(|a, b| a.begin.total_cmp(&b.begin));
        extents
    }

    /// Adds a stretch on each alignment of a route that has some of these mileposts.
    fn add_between_mileposts(
        &mut self,
        route_key: &str,
        mileposts: [f64; 2],
        rows: &[OperationId],
        place: &str,
    ) {
        for &id in self.network.with_key(route_key) {
            let alignment = self.network.alignment(id);
            let [from, to] = mileposts.map(|milepost| alignment.along(milepost));
            if to > from {
                self.add_stretch(id, [from, to], rows, place);
            }
        }
    }

    /// Adds a stretch, unless its rows conflict. They are in the order of the table, and `place`
    /// says in words where they are.
    fn add_stretch(
        &mut self,
        alignment: AlignmentId,
        [from, to]: [f64; 2],
        rows: &[OperationId],
        place: &str,
    ) {
        if let Some(Conflict {
            earlier,
            later,
            fix,
        }) = self.first_conflict(rows)
        {
            let earlier_row = self.operations[earlier].location.row.unwrap_or(0);
            let message = format!("this row and row {earlier_row} both cover {place}");
            self.log
                .error(&self.operations[later].location, message, fix);
        } else if to > from {
            self.stretches.push(Stretch {
                alignment,
                from,
                to,
                sub_segment: self.sub_segment_of[rows[0]],
                operations: rows.to_vec(),
                shielding: rows.iter().find_map(|row| self.operations[*row].shielding),
            });
        }
    }

    /// Rows on one stretch need one sub-segment, different labels, and no different shielding.
    fn first_conflict(&self, rows: &[OperationId]) -> Option<Conflict> {
        // The rows so far agree, so a new one need only be compared with the first of each kind.
        let mut row_with_label: FxHashMap<String, OperationId> = FxHashMap::default();
        let mut first_with_shielding: Option<OperationId> = None;

        for &later in rows {
            let operation = &self.operations[later];
            let conflict = |earlier, fix| Conflict {
                earlier,
                later,
                fix,
            };
            let mut conflicts = Vec::new();

            if self.sub_segment_of[rows[0]] != self.sub_segment_of[later] {
                let fix = "Correct the mileposts. Trains that share track need one `sub_segment`, \
                           and different `train` labels.";
                conflicts.push(conflict(rows[0], fix));
            }
            if let Some(earlier) = row_with_label.insert(key(&operation.label), later) {
                let fix =
                    "Delete one. If they are different trains, give them different `train` labels.";
                conflicts.push(conflict(earlier, fix));
            }
            if operation.shielding.is_some() {
                let earlier = *first_with_shielding.get_or_insert(later);
                if self.operations[earlier].shielding != operation.shielding {
                    conflicts.push(conflict(earlier, "Give both the same `shielding`."));
                }
            }

            if !conflicts.is_empty() {
                return conflicts
                    .into_iter()
                    .min_by_key(|conflict| conflict.earlier);
            }
        }
        None
    }
}

fn new_sub_segment(first_row: &Operation) -> SubSegment {
    SubSegment {
        id: first_row.sub_segment.clone(),
        segment: first_row.segment.clone(),
        route: first_row.route.clone(),
        mileposts: first_row.mileposts,
        stretches: Vec::new(),
    }
}

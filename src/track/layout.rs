//! Lays the rows of an operation table along the paths.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::alignment::Network;
use super::{Context, GAP_FIX, MILEPOST_TOLERANCE};
use crate::acoustics::shielding::ShieldingCondition;
use crate::acoustics::units::FEET_PER_MILE;
use crate::base::format::{grouped, quoted, short, some_of};
use crate::base::log::{Log, WarningCode, fault};
use crate::base::words::{key, nearest};
use crate::geometry::Point;
use crate::study::inputs::Operation;

#[derive(Debug)]
pub(crate) struct SubSegment {
    pub id: String,
    pub segment: Option<String>,
    pub route: Option<String>,
    pub mileposts: Option<[f64; 2]>,
    pub stretches: Vec<usize>,
}

/// A piece of one path with the same trains all along it.
#[derive(Debug)]
pub(crate) struct Stretch {
    pub alignment: usize,
    pub from: f64,
    pub to: f64,
    pub sub_segment: usize,
    pub operations: Vec<usize>,
    pub shielding: Option<ShieldingCondition>,
}

#[derive(Debug, Default)]
pub(crate) struct TrackLayout {
    pub network: Arc<Network>,
    pub operations: Vec<Operation>,
    /// In the order of the table.
    pub sub_segments: Vec<SubSegment>,
    /// By path, then along it.
    pub stretches: Vec<Stretch>,
}

impl TrackLayout {
    pub(crate) fn points(&self, stretch: &Stretch) -> Vec<Point> {
        self.network.alignments[stretch.alignment]
            .line
            .slice(stretch.from, stretch.to)
    }

    pub(crate) fn stretches_of(
        &self,
        sub_segment: usize,
    ) -> impl Iterator<Item = &Stretch> + Clone {
        self.sub_segments[sub_segment]
            .stretches
            .iter()
            .map(|i| &self.stretches[*i])
    }

    pub(crate) fn miles(&self, sub_segment: usize) -> f64 {
        self.stretches_of(sub_segment)
            .map(|stretch| stretch.to - stretch.from)
            .sum::<f64>()
            / FEET_PER_MILE
    }

    /// How much of the track that has rows is in tunnels.
    pub(crate) fn tunnel_miles(&self) -> f64 {
        let feet = |stretch: &Stretch| {
            let open =
                self.network.alignments[stretch.alignment].in_the_open([stretch.from, stretch.to]);
            (stretch.to - stretch.from) - open.iter().map(|[from, to]| to - from).sum::<f64>()
        };
        self.stretches.iter().map(feet).sum::<f64>() / FEET_PER_MILE
    }

    /// The stretch of a path that is nearest to a place on it, if that is within `reach`.
    pub(crate) fn stretch_near(&self, path: usize, along: f64, reach: f64) -> Option<&Stretch> {
        let after = self
            .stretches
            .partition_point(|stretch| (stretch.alignment, stretch.from) <= (path, along));
        let gap = |stretch: &Stretch| (stretch.from - along).max(along - stretch.to);
        let beside = self.stretches[after.saturating_sub(1)..].iter().take(2);
        beside
            .filter(|stretch| stretch.alignment == path && gap(stretch) <= reach)
            .min_by(|a, b| gap(a).total_cmp(&gap(b)))
    }
}

struct Builder<'a> {
    layout: TrackLayout,
    /// The sub-segment of each row.
    owners: Vec<usize>,
    log: &'a mut Log,
}

pub(crate) fn lay(
    network: Arc<Network>,
    rows: Vec<Operation>,
    by_id: bool,
    context: &Context<'_>,
    log: &mut Log,
) -> TrackLayout {
    let mut builder = Builder {
        layout: TrackLayout {
            network,
            operations: rows,
            ..TrackLayout::default()
        },
        owners: Vec::new(),
        log,
    };
    let errors = builder.log.error_count();
    builder.group(by_id, context);
    let mut groups: BTreeMap<String, Vec<usize>> = BTreeMap::new();
    for (i, row) in builder.layout.operations.iter().enumerate() {
        groups
            .entry(if by_id {
                key(&row.sub_segment)
            } else {
                context.route_key(row.route.as_deref())
            })
            .or_default()
            .push(i);
    }
    for (key, rows) in &groups {
        if by_id {
            builder.lay_by_id(key, rows, context)
        } else {
            builder.lay_route(key, rows, context)
        }
    }
    let Builder {
        mut layout, log, ..
    } = builder;
    layout.stretches.sort_by(|a, b| {
        a.alignment
            .cmp(&b.alignment)
            .then(a.from.total_cmp(&b.from))
    });
    layout
        .stretches
        .iter()
        .enumerate()
        .for_each(|(i, stretch)| layout.sub_segments[stretch.sub_segment].stretches.push(i));
    if log.error_count() == errors {
        report_leftovers(&layout, context, log);
    }
    layout
}

impl Builder<'_> {
    fn group(&mut self, by_id: bool, context: &Context<'_>) {
        let (
            TrackLayout {
                operations: rows,
                sub_segments,
                ..
            },
            mut known,
        ) = (&mut self.layout, FxHashMap::default());
        for row in rows.iter() {
            let index = *known
                .entry(key(&row.sub_segment))
                .or_insert(sub_segments.len());
            if index == sub_segments.len() {
                let (id, segment, route) = (
                    row.sub_segment.clone(),
                    row.segment.clone(),
                    row.route.clone(),
                );
                sub_segments.push(SubSegment {
                    id,
                    segment,
                    route,
                    mileposts: row.mileposts,
                    stretches: Vec::new(),
                });
            }
            let own = &mut sub_segments[index];
            own.mileposts = own
                .mileposts
                .zip(row.mileposts)
                .map(|(a, b)| [a[0].min(b[0]), a[1].max(b[1])]);
            if !by_id
                && context.route_key(own.route.as_deref())
                    != context.route_key(row.route.as_deref())
            {
                self.log.error(
                    &row.location,
                    format!(
                        "the sub-segment {} is also on another route",
                        quoted(&own.id)
                    ),
                    "Give each its own ID.",
                );
            }
            self.owners.push(index);
        }
    }

    /// Adds a stretch, unless its rows cannot be added up. They are in the order of the table.
    fn push(&mut self, path: usize, [from, to]: [f64; 2], rows: &[usize], place: &str) {
        let all = &self.layout.operations;
        // The rows so far agree, so a new one need only be held against the first of each kind.
        let mut labelled: FxHashMap<String, usize> = FxHashMap::default();
        let mut shielded: Option<usize> = None;
        for &row in rows {
            let other_owner = Some(rows[0]).filter(|first| self.owners[*first] != self.owners[row]);
            let same_label = labelled.insert(key(&all[row].label), row);
            let other_shielding = shielded.filter(|first| {
                all[row].shielding.is_some() && all[*first].shielding != all[row].shielding
            });
            let clashes = [
                (
                    other_owner,
                    "Correct the mileposts. Trains that share track need one `sub_segment`, and different `train` labels.",
                ),
                (
                    same_label,
                    "Delete one. If they are different trains, give them different `train` labels.",
                ),
                (other_shielding, "Give both the same `shielding`."),
            ];
            let clashes = clashes
                .into_iter()
                .filter_map(|(earlier, fix)| Some((earlier?, fix)));
            if let Some((earlier, fix)) = clashes.min_by_key(|(earlier, _)| *earlier) {
                let message = format!(
                    "this row and row {} both cover {place}",
                    all[earlier].location.row.unwrap_or(0)
                );
                return self.log.error(&all[row].location, message, fix);
            }
            if shielded.is_none() && all[row].shielding.is_some() {
                shielded = Some(row);
            }
        }
        let shielding = rows.iter().find_map(|row| all[*row].shielding);
        if to > from {
            self.layout.stretches.push(Stretch {
                alignment: path,
                from,
                to,
                sub_segment: self.owners[rows[0]],
                operations: rows.to_vec(),
                shielding,
            });
        }
    }

    fn lay_by_id(&mut self, key: &str, rows: &[usize], context: &Context<'_>) {
        let (network, first) = (
            self.layout.network.clone(),
            self.layout.operations[rows[0]].clone(),
        );
        if network.keyed(key).is_empty() {
            let mut known: Vec<&str> = context
                .lines
                .iter()
                .filter_map(|line| line.sub_segment.as_deref())
                .collect();
            known.sort_unstable();
            known.dedup();
            let hint = nearest(key, known.iter().copied())
                .map(|id| format!("Did you mean {}? ", quoted(id)))
                .unwrap_or_default();
            let fix = format!(
                "{hint}The track has {}.",
                some_of(known.iter().map(|id| quoted(id)), 12)
            );
            self.log.error(
                &first.location,
                format!(
                    "no track line has the sub-segment {}",
                    quoted(&first.sub_segment)
                ),
                fix,
            );
        }
        for path in network.keyed(key) {
            self.push(
                *path,
                [0.0, network.alignments[*path].line.length()],
                rows,
                &quoted(&first.sub_segment),
            );
        }
    }

    fn lay_route(&mut self, key: &str, rows: &[usize], context: &Context<'_>) {
        let network = self.layout.network.clone();
        let range = |row: &usize| self.layout.operations[*row].mileposts.unwrap_or_default();
        let mut rows: Vec<(usize, [f64; 2])> = rows.iter().map(|row| (*row, range(row))).collect();
        rows.retain(|(row, range)| {
            check_cover(
                &self.layout.operations[*row],
                *range,
                key,
                &network,
                context,
                self.log,
            )
        });
        rows.sort_by(|a, b| a.1[0].total_cmp(&b.1[0]));
        let mut cuts: Vec<f64> = rows.iter().flat_map(|(_, range)| *range).collect();
        cuts.sort_by(f64::total_cmp);
        cuts.dedup_by(|a, b| *a - *b < 1e-6);
        let (mut active, mut waiting) = (Vec::<(usize, [f64; 2])>::new(), rows.iter().peekable());
        for (low, high) in cuts.windows(2).map(|pair| (pair[0], pair[1])) {
            let middle = (low + high) / 2.0;
            active.retain(|(_, range)| range[1] > middle);
            active.extend(
                std::iter::from_fn(|| waiting.next_if(|(_, range)| range[0] < middle))
                    .filter(|(_, range)| range[1] > middle),
            );
            let mut here: Vec<usize> = active.iter().map(|(row, _)| *row).collect();
            here.sort_unstable();
            let place = format!("mileposts {} to {}", short(low), short(high));
            if let Some((next, _)) = waiting.peek().filter(|_| here.is_empty()) {
                self.log.warn(
                    WarningCode::OperationsGap,
                    &self.layout.operations[*next].location,
                    format!("no row covers {place}, which is left silent"),
                    "Add a row, if trains run there.",
                );
            }
            for path in network.keyed(key).iter().filter(|_| !here.is_empty()) {
                let along = [low, high].map(|milepost| network.alignments[*path].along(milepost));
                if along[1] > along[0] {
                    self.push(*path, along, &here, &place);
                }
            }
        }
    }
}

/// Whether there is unbroken track for all of a row.
fn check_cover(
    row: &Operation,
    [begin, end]: [f64; 2],
    key: &str,
    network: &Network,
    context: &Context<'_>,
    log: &mut Log,
) -> bool {
    if row.mileposts.is_none() {
        log.error(
            &row.location,
            "the row has no mileposts, though others do",
            "Fill in its `begin` and `end`.",
        );
        return false;
    }
    let ranges: Vec<[f64; 2]> = network
        .keyed(key)
        .iter()
        .filter_map(|path| network.alignments[*path].milepost_range())
        .collect();
    let reached = ranges.iter().fold(begin, |reached, [low, high]| {
        if *low <= reached + MILEPOST_TOLERANCE {
            reached.max(*high)
        } else {
            reached
        }
    });
    let inner = begin + MILEPOST_TOLERANCE..end - MILEPOST_TOLERANCE;
    let gap = network
        .gaps
        .iter()
        .find(|gap| gap.key == key && inner.contains(&gap.milepost));
    if let Some(gap) = gap {
        let message = format!(
            "the track has a gap of {} ft at milepost {} ({})",
            grouped(gap.feet, 0),
            short(gap.milepost),
            (context.describe)(gap.at)
        );
        log.error(&gap.location, message, GAP_FIX);
    } else if ranges.is_empty() && context.uses_routes {
        let fix = format!(
            "Routes with mileposts: {}.",
            some_of(context.routes.iter().map(|route| quoted(route)), 12)
        );
        log.error(
            &row.location,
            format!(
                "there is no track for the route {}",
                quoted(row.route.as_deref().unwrap_or_default())
            ),
            fix,
        );
    } else if reached < end - MILEPOST_TOLERANCE {
        let resumes = ranges
            .iter()
            .map(|[low, _]| *low)
            .find(|low| *low > reached)
            .map_or(end, |low| low.min(end));
        let known = some_of(
            ranges
                .iter()
                .map(|[low, high]| format!("{} to {}", short(*low), short(*high))),
            6,
        );
        let fix = format!(
            "Shorten the row, or add the track or its mileposts. The known mileposts are: {known}."
        );
        log.error(
            &row.location,
            format!(
                "there is no track from milepost {} to {}",
                short(reached),
                short(resumes)
            ),
            fix,
        );
    } else {
        return true;
    }
    false
}

fn report_leftovers(layout: &TrackLayout, context: &Context<'_>, log: &mut Log) {
    // Backwards, so that the first row of each sub-segment is the one that stays.
    let first_rows: FxHashMap<&str, &Operation> = layout
        .operations
        .iter()
        .rev()
        .map(|row| (&*row.sub_segment, row))
        .collect();
    for (i, sub_segment) in layout.sub_segments.iter().enumerate() {
        let mut stretches = layout.stretches_of(i);
        match stretches.next() {
            Some(first) if stretches.any(|other| other.operations != first.operations) => {
                let message = format!(
                    "the trains of {} are not the same all along it; its tables show its loudest part",
                    quoted(&sub_segment.id)
                );
                log.warn(
                    WarningCode::UnevenSubSegment,
                    &layout.operations[first.operations[0]].location,
                    message,
                    "Split it where the traffic changes.",
                );
            }
            Some(_) => {}
            None => {
                let row = first_rows
                    .get(&*sub_segment.id)
                    .map(|row| row.location.clone());
                log.error(
                    &row.unwrap_or_default(),
                    format!("{} finds no track of any length", quoted(&sub_segment.id)),
                    "Check its mileposts.",
                );
            }
        }
    }
    for gap in &layout.network.gaps {
        let message = format!(
            "the track has a gap of {} ft between two rows, at milepost {} ({})",
            grouped(gap.feet, 0),
            short(gap.milepost),
            (context.describe)(gap.at)
        );
        log.warn_by_size(
            WarningCode::TrackGap,
            gap.feet,
            &gap.location,
            fault(message, GAP_FIX),
        );
    }
    let laid = layout
        .stretches
        .iter()
        .map(|stretch| stretch.to - stretch.from)
        .sum::<f64>()
        / FEET_PER_MILE;
    if let Some(row) = layout
        .operations
        .first()
        .filter(|_| context.miles - laid > 0.02)
    {
        let message = format!(
            "{} of the track's {} miles have no row, and are silent",
            grouped(context.miles - laid, 2),
            grouped(context.miles, 2)
        );
        let fix = "That is right for sidings, spurs and other lines. To say so, put \"unused-track\" in `accept_warnings`.";
        log.warn(
            WarningCode::UnusedTrack,
            &row.location.whole_file(),
            message,
            fix,
        );
    }
}

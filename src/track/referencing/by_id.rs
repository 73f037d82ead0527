//! Track whose lines name their sub-segment.

use std::collections::BTreeMap;

use typed_index_collections::{TiSlice, TiVec};

use super::chain::{EndGap, join_lines, narrowest_gap};
use super::duplicates::{find_originals, warn_of_duplicate};
use super::shared_ids::{against_the_longest, connected_groups, partners_by_line};
use crate::base::format::{grouped, quoted};
use crate::base::log::{Log, WarningCode, fault};
use crate::base::words::key;
use crate::geometry::{Point, dot};
use crate::study::ids::AlignmentId;
use crate::study::inputs::TrackLine;
use crate::track::alignment::Alignment;
use crate::track::context::LayoutContext;
use crate::track::direction::HEADING_SPAN_FT;
use crate::track::indexed_lines::TOUCHING_FT;
use crate::track::network::{GAP_FIX, Network};
use crate::track::parallel::pairs::GREATEST_SPACING_FT;

/// Lines with one ID that run close together are taken for double track if the cosine of the angle
/// between them is greater than this...
const PARALLEL_COSINE: f64 = 0.97;
/// ...at this many samples...
const FEWEST_DOUBLED_SAMPLES: usize = 5;
/// ...which are this far apart.
const SAMPLE_SPACING_FT: f64 = 100.0;

/// One part of a line of the track layer.
struct LinePart<'a> {
    line: &'a TrackLine,
    points: &'a [Point],
}

/// Joins the lines of each sub-segment into as few alignments as it can.
pub(super) fn build_network(context: &LayoutContext<'_>, log: &mut Log) -> Network {
    let mut alignments: TiVec<AlignmentId, Alignment> = TiVec::new();
    let mut names: TiVec<AlignmentId, &str> = TiVec::new();

    for (key, parts) in parts_by_sub_segment(context.lines) {
        let is_studied = context.studied_sub_segments.contains(&key);
        let parts = without_duplicates(&parts, is_studied, log);
        let lines: Vec<&[Point]> = parts.iter().map(|part| part.points).collect();

        for chain in join_lines(&lines, context.gap_ft) {
            let mut points = chain.points(&lines);
            // From west to east, so that the direction owes nothing to how the lines were drawn.
            if points[0].x > points[points.len() - 1].x {
                points.reverse();
            }
            let first_line = parts[chain.links[0].line].line;
            alignments.push(Alignment::new(
                &points,
                &key,
                Vec::new(),
                &first_line.location,
            ));
            names.push(first_line.sub_segment.as_deref().unwrap_or_default());
        }
    }

    let mut network = Network::new(alignments, Vec::new(), context.gap_ft);
    if context.shares_trains {
        network = with_side_by_side(network, context);
        warn_of_gaps_between_groups(&network, &names, context, log);
    }
    for (id, name) in names.into_iter_enumerated() {
        let key = &network.alignment(id).key;
        if context.studied_sub_segments.contains(key) && network.with_key(key).len() > 1 {
            warn_of_double_track(&network, id, name, context, log);
            if !context.shares_trains {
                warn_of_gap(&network, id, name, context, log);
            }
        }
    }
    network
}

/// Finds the lines that run side by side, and turns them to run the same way.
fn with_side_by_side(mut network: Network, context: &LayoutContext<'_>) -> Network {
    let is_studied = |key: &str| context.studied_sub_segments.contains(key);
    network.find_side_by_side(is_studied);
    let is_against = against_the_longest(&network);
    if !is_against.contains(&true) {
        return network;
    }

    let turn = |(id, alignment): (AlignmentId, &Alignment)| {
        let mut points = alignment.line.points().to_vec();
        if is_against[id] {
            points.reverse();
        }
        Alignment::new(&points, &alignment.key, Vec::new(), &alignment.location)
    };
    let alignments = network.alignments().iter_enumerated().map(turn).collect();
    let mut turned = Network::new(alignments, Vec::new(), context.gap_ft);
    turned.find_side_by_side(is_studied);
    turned
}

fn parts_by_sub_segment(lines: &[TrackLine]) -> BTreeMap<String, Vec<LinePart<'_>>> {
    let mut by_key: BTreeMap<String, Vec<LinePart<'_>>> = BTreeMap::new();
    for line in lines {
        if let Some(id) = &line.sub_segment {
            let parts = line.parts.iter().map(|points| LinePart { line, points });
            by_key.entry(key(id)).or_default().extend(parts);
        }
    }
    by_key
}

/// Leaves out the parts that repeat an earlier one, with a warning if they have trains.
fn without_duplicates<'a, 'b>(
    parts: &'a [LinePart<'b>],
    is_studied: bool,
    log: &mut Log,
) -> Vec<&'a LinePart<'b>> {
    let lines: Vec<&[Point]> = parts.iter().map(|part| part.points).collect();
    let mut kept = Vec::new();
    for (part, original) in parts.iter().zip(find_originals(&lines)) {
        match original {
            None => kept.push(part),
            Some(original) if is_studied => {
                warn_of_duplicate(&part.line.location, &parts[original].line.location, log);
            }
            Some(_) => {}
        }
    }
    kept
}

/// Each track of a double track that has one ID gets all the trains, which counts them twice.
fn warn_of_double_track(
    network: &Network,
    id: AlignmentId,
    name: &str,
    context: &LayoutContext<'_>,
    log: &mut Log,
) {
    let alignment = network.alignment(id);
    let doubled: Vec<f64> = (0..)
        .map(|sample| f64::from(sample) * SAMPLE_SPACING_FT)
        .take_while(|along| *along < alignment.line.length())
        .filter(|along| is_beside_earlier_alignment(network, id, *along))
        .collect();
    if doubled.len() < FEWEST_DOUBLED_SAMPLES {
        return;
    }

    let samples = doubled.len() as f64;
    let message = format!(
        "two lines with the ID {} run side by side for {} ft from {}, and each gets all of its \
         trains",
        quoted(name),
        grouped(samples * SAMPLE_SPACING_FT, 0),
        context.describe(alignment.line.at(doubled[0]))
    );
    let fix = if context.shares_trains {
        "They draw apart or cross, so they share nothing. Give each its own ID and its own trains."
    } else {
        "Set `parallel = \"share\"` under [track] to divide the trains between them. Or keep one \
         line, or give each its own ID and its share."
    };
    log.warn_by_size(
        WarningCode::ParallelLines,
        samples,
        &alignment.location,
        fault(message, fix),
    );
}

/// Whether an earlier alignment of the same sub-segment runs parallel to this one at a place, and
/// does not share its trains.
fn is_beside_earlier_alignment(network: &Network, id: AlignmentId, along: f64) -> bool {
    let alignment = network.alignment(id);
    let nearby = network.near(alignment.line.at(along), GREATEST_SPACING_FT);
    let shares_with = |other: AlignmentId| {
        let section = network.side_by_side().cross_section_at_end(id, along);
        section.iter().any(|place| place.line == other)
    };

    nearby.iter().filter(|near| near.line < id).any(|near| {
        let other = network.alignment(near.line);
        let is_abreast = near.along > 0.0 && near.along < other.line.length();
        let heading = alignment.line.heading(along, HEADING_SPAN_FT);
        let other_heading = other.line.heading(near.along, HEADING_SPAN_FT);
        other.key == alignment.key
            && is_abreast
            && dot(heading, other_heading).abs() > PARALLEL_COSINE
            && !shares_with(near.line)
    })
}

/// Warns of an alignment that is cut off from the earlier ones of its sub-segment.
fn warn_of_gap(
    network: &Network,
    id: AlignmentId,
    name: &str,
    context: &LayoutContext<'_>,
    log: &mut Log,
) {
    let alignment = network.alignment(id);
    let same_key = network.with_key(&alignment.key).iter().copied();
    let earlier = same_key.take_while(|other| *other < id);

    let touched_by = |id| touched_by_ends(network, id, context.gap_ft);
    let ends_on_another =
        touched_by(id).any(|other| other != id && network.alignment(other).key == alignment.key);
    if ends_on_another
        || earlier
            .clone()
            .flat_map(touched_by)
            .any(|touched| touched == id)
    {
        return;
    }

    let earlier_ends = earlier.flat_map(|other| ends_of(network.alignment(other)));
    if let Some(gap) = narrowest_gap(alignment.line.points(), earlier_ends) {
        report_gap(&gap, alignment, name, context, log);
    }
}

/// Where trains are shared, a line that stops beside another leaves no gap. So this warns of each
/// group of lines that is cut off from the earlier groups of its sub-segment.
fn warn_of_gaps_between_groups(
    network: &Network,
    names: &TiSlice<AlignmentId, &str>,
    context: &LayoutContext<'_>,
    log: &mut Log,
) {
    let partners = partners_by_line(network);
    for (first, alignment) in network.alignments().iter_enumerated() {
        let lines = network.with_key(&alignment.key);
        if lines[0] != first || !context.studied_sub_segments.contains(&alignment.key) {
            continue;
        }
        let touched = |id| {
            let touched = touched_by_ends(network, id, context.gap_ft);
            touched
                .filter(|other| network.alignment(*other).has_key_of(alignment))
                .collect()
        };

        let mut earlier_ends: Vec<Point> = Vec::new();
        for group in connected_groups(lines, &partners, touched) {
            let members = group.iter().map(|id| network.alignment(*id));
            let gaps = members.clone().filter_map(|member| {
                let gap = narrowest_gap(member.line.points(), earlier_ends.iter().copied())?;
                Some((gap, member))
            });
            if let Some((gap, member)) = gaps.min_by(|a, b| a.0.width_ft.total_cmp(&b.0.width_ft)) {
                report_gap(&gap, member, names[first], context, log);
            }
            earlier_ends.extend(members.flat_map(ends_of));
        }
    }
}

fn report_gap(
    gap: &EndGap,
    alignment: &Alignment,
    name: &str,
    context: &LayoutContext<'_>,
    log: &mut Log,
) {
    let message = format!(
        "{} has a gap of {} ft at {}, where no train is counted",
        quoted(name),
        grouped(gap.width_ft, 0),
        context.describe(gap.at)
    );
    log.warn_by_size(
        WarningCode::TrackGap,
        gap.width_ft,
        &alignment.location,
        fault(message, GAP_FIX),
    );
}

/// The alignments that are within `gap_ft` of either end of one, itself among them.
fn touched_by_ends(
    network: &Network,
    id: AlignmentId,
    gap_ft: f64,
) -> impl Iterator<Item = AlignmentId> {
    ends_of(network.alignment(id))
        .into_iter()
        .flat_map(move |end| network.near(end, gap_ft.max(TOUCHING_FT)))
        .map(|near| near.line)
}

fn ends_of(alignment: &Alignment) -> [Point; 2] {
    let line = &alignment.line;
    [line.at(0.0), line.at(line.length())]
}

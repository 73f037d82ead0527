//! Track whose lines name their sub-segment.

use std::collections::BTreeMap;

use typed_index_collections::TiVec;

use super::chain::{join_lines, narrowest_gap};
use super::duplicates::{find_originals, warn_of_duplicate};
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

/// Lines with one ID that run this close together are taken for double track...
const SIDE_BY_SIDE_FT: f64 = 150.0;
/// ...if the cosine of the angle between them is greater than this...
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

    let network = Network::new(alignments, Vec::new(), context.gap_ft);
    for (id, name) in names.into_iter_enumerated() {
        let key = &network.alignment(id).key;
        if context.studied_sub_segments.contains(key) && network.with_key(key).len() > 1 {
            warn_of_double_track(&network, id, name, context, log);
            warn_of_gap(&network, id, name, context, log);
        }
    }
    network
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
    let fix = "Keep one line, or give each track its own ID and its share of the trains.";
    log.warn_by_size(
        WarningCode::ParallelLines,
        samples,
        &alignment.location,
        fault(message, fix),
    );
}

/// Whether an earlier alignment of the same sub-segment runs parallel to this one at a place.
fn is_beside_earlier_alignment(network: &Network, id: AlignmentId, along: f64) -> bool {
    let alignment = network.alignment(id);
    let nearby = network.near(alignment.line.at(along), SIDE_BY_SIDE_FT);

    nearby.iter().filter(|near| near.line < id).any(|near| {
        let other = network.alignment(near.line);
        let is_abreast = near.along > 0.0 && near.along < other.line.length();
        let heading = alignment.line.heading(along, HEADING_SPAN_FT);
        let other_heading = other.line.heading(near.along, HEADING_SPAN_FT);
        other.key == alignment.key
            && is_abreast
            && dot(heading, other_heading).abs() > PARALLEL_COSINE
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

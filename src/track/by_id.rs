//! Track whose lines name their sub-segment.

use std::collections::BTreeMap;

use super::Context;
use super::alignment::{Alignment, Network};
use super::chain;
use crate::base::format::{grouped, quoted};
use crate::base::log::{Log, WarningCode, fault};
use crate::base::words::key;
use crate::geometry::polyline::Polyline;
use crate::geometry::{Point, dot};
use crate::study::inputs::TrackLine;

/// Lines with one ID that run this close together are taken for double track.
const SIDE_BY_SIDE_FT: f64 = 150.0;
const STEP_FT: f64 = 100.0;

pub(crate) fn network(context: &Context<'_>, log: &mut Log) -> Network {
    let mut groups: BTreeMap<String, Vec<(&TrackLine, &[Point])>> = BTreeMap::new();
    for (line, id) in context
        .lines
        .iter()
        .filter_map(|line| Some((line, line.sub_segment.as_ref()?)))
    {
        groups
            .entry(key(id))
            .or_default()
            .extend(line.parts.iter().map(|part| (line, &part[..])));
    }
    let (mut paths, mut names) = (Vec::new(), Vec::new());
    for (key, mut parts) in groups {
        let originals =
            chain::duplicates(&parts.iter().map(|(_, points)| *points).collect::<Vec<_>>());
        let copies = originals
            .iter()
            .enumerate()
            .filter_map(|(copy, original)| Some((copy, (*original)?)));
        for (copy, original) in copies.filter(|_| context.sub_segments.contains(&key)) {
            super::warn_of_duplicate(&parts[copy].0.location, &parts[original].0.location, log);
        }
        crate::base::keep(
            &mut parts,
            &originals.iter().map(Option::is_none).collect::<Vec<_>>(),
        );
        let lines: Vec<&[Point]> = parts.iter().map(|(_, points)| *points).collect();
        for chain in chain::chains(&lines, context.gap_ft) {
            let (first, mut points) = (parts[chain[0].0].0, chain::points(&chain, &lines));
            // From west to east, so that the direction owes nothing to how the lines were drawn.
            if points[0].x > points[points.len() - 1].x {
                points.reverse();
            }
            paths.push(Alignment::new(&points, &key, Vec::new(), &first.location));
            names.push(first.sub_segment.as_deref().unwrap_or_default());
        }
    }
    let network = Network::new(paths, Vec::new(), context.gap_ft);
    let needs_check =
        |key: &String| context.sub_segments.contains(key) && network.keyed(key).len() > 1;
    for (i, name) in names
        .into_iter()
        .enumerate()
        .filter(|(i, _)| needs_check(&network.alignments[*i].key))
    {
        warn_of_double_track(&network, i, name, context, log);
        warn_of_gaps(&network, i, name, context, log);
    }
    network
}

fn warn_of_double_track(
    network: &Network,
    index: usize,
    name: &str,
    context: &Context<'_>,
    log: &mut Log,
) {
    let path = &network.alignments[index];
    let is_doubled = |along: &f64| {
        network
            .near(path.line.at(*along), SIDE_BY_SIDE_FT)
            .iter()
            .any(|near| {
                let other = &network.alignments[near.line];
                let is_abreast = near.along > 0.0 && near.along < other.line.length();
                near.line < index
                    && other.key == path.key
                    && is_abreast
                    && dot(
                        path.line.heading(*along, STEP_FT),
                        other.line.heading(near.along, STEP_FT),
                    )
                    .abs()
                        > 0.97
            })
    };
    let steps = (0..)
        .map(|step| f64::from(step) * STEP_FT)
        .take_while(|along| *along < path.line.length());
    let doubled: Vec<f64> = steps.filter(is_doubled).collect();
    if doubled.len() >= 5 {
        let (feet, at) = (
            grouped(doubled.len() as f64 * STEP_FT, 0),
            (context.describe)(path.line.at(doubled[0])),
        );
        let message = format!(
            "two lines with the ID {} run side by side for {feet} ft from {at}, and each gets all of its trains",
            quoted(name)
        );
        let fix = "Keep one line, or give each track its own ID and its share of the trains.";
        log.warn_by_size(
            WarningCode::ParallelLines,
            doubled.len() as f64,
            &path.location,
            fault(message, fix),
        );
    }
}

fn warn_of_gaps(network: &Network, index: usize, name: &str, context: &Context<'_>, log: &mut Log) {
    let path = &network.alignments[index];
    let earlier = network
        .keyed(&path.key)
        .iter()
        .take_while(|other| **other < index)
        .map(|other| &network.alignments[*other].line);
    let touches = |line: &Polyline, wanted: &dyn Fn(usize) -> bool| {
        [0.0, line.length()].iter().any(|end| {
            network
                .near(line.at(*end), context.gap_ft.max(1.0))
                .iter()
                .any(|near| wanted(near.line))
        })
    };
    let is_joined = touches(&path.line, &|other| {
        other != index && network.alignments[other].key == path.key
    }) || earlier
        .clone()
        .any(|line| touches(line, &|other| other == index));
    let ends = earlier.flat_map(|line| [line.at(0.0), line.at(line.length())]);
    if let Some((feet, at)) = chain::narrowest_gap(path.line.points(), ends).filter(|_| !is_joined)
    {
        let message = format!(
            "{} has a gap of {} ft at {}, where no train is counted",
            quoted(name),
            grouped(feet, 0),
            (context.describe)(at)
        );
        log.warn_by_size(
            WarningCode::TrackGap,
            feet,
            &path.location,
            fault(message, super::GAP_FIX),
        );
    }
}

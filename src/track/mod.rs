//! From track lines and operation tables to trains, horns and sources in their places.

pub(crate) mod alignment;
mod by_id;
mod by_measure;
mod by_posts;
mod chain;
mod crossing_posts;
mod doubts;
mod fixtures;
mod graph;
pub(crate) mod horns;
pub(crate) mod layout;
mod misses;
mod tunnels;

use std::collections::BTreeMap;
use std::sync::Arc;

use alignment::Network;
use horns::HornZones;
use layout::TrackLayout;
use rustc_hash::FxHashSet;

use crate::acoustics::model::AcousticModel;
use crate::acoustics::units::FEET_PER_MILE;
use crate::base::format::{count, grouped, short};
use crate::base::log::{FileLocation, Log, WarningCode};
use crate::base::words::key;
use crate::geometry::{Point, edges, ground};
use crate::study::inputs::{Barrier, FixedSource, Milepost, Operation, ScenarioInputs, TrackLine};
use crate::study::settings::StudySettings;

/// Mileposts this close are the same: half of the hundredth that they are usually given to.
const MILEPOST_TOLERANCE: f64 = 0.005_1;
const GAP_FIX: &str = "Close the gap in the track, or raise `gap_ft` under [track] to bridge it.";

/// One scenario, laid out.
#[derive(Debug)]
pub(crate) struct ScenarioLayout {
    pub track: TrackLayout,
    pub horns: HornZones,
    pub sources: Vec<FixedSource>,
    pub barriers: Vec<Barrier>,
}

/// What the ways of laying rows share.
pub(crate) struct Context<'a> {
    lines: &'a [TrackLine],
    /// Of all the lines.
    miles: f64,
    gap_ft: f64,
    uses_routes: bool,
    /// The names of the routes that have mileposts.
    routes: Vec<&'a str>,
    /// The mileposts that some scenario needs of each route.
    wanted: BTreeMap<String, [f64; 2]>,
    /// The keys of the sub-segments that some scenario has.
    sub_segments: FxHashSet<String>,
    describe: &'a dyn Fn(Point) -> String,
}

impl Context<'_> {
    fn route_key(&self, route: Option<&str>) -> String {
        route
            .filter(|_| self.uses_routes)
            .map(key)
            .unwrap_or_default()
    }

    /// Whether some scenario has trains on any of these mileposts of a route.
    fn wants(&self, route_key: &str, [low, high]: [f64; 2]) -> bool {
        self.wanted
            .get(route_key)
            .is_some_and(|[from, to]| low < *to && high > *from)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Way {
    Posts,
    Measures,
    Ids,
}

fn way(rows: &[Operation], lines: &[TrackLine], has_posts: bool) -> Option<Way> {
    let by_milepost = rows.iter().any(|row| row.mileposts.is_some());
    match by_milepost {
        true if has_posts => Some(Way::Posts),
        true if lines.iter().any(|line| line.mileposts.is_some()) => Some(Way::Measures),
        true if lines.iter().any(|line| !line.measures.is_empty()) => Some(Way::Measures),
        _ => lines
            .iter()
            .any(|line| line.sub_segment.is_some())
            .then_some(Way::Ids),
    }
}

fn warn_of_duplicate(copy: &FileLocation, original: &FileLocation, log: &mut Log) {
    log.warn(
        WarningCode::DuplicateLine,
        copy,
        format!("the line repeats another ({original}), and was counted once"),
        "Delete one.",
    );
}

fn check_spacing([low, high]: [f64; 2], feet: f64, place: &FileLocation, log: &mut Log) {
    let (posted, drawn) = (high - low, feet / FEET_PER_MILE);
    let message = format!(
        "mileposts {} to {} are {} miles apart along the track",
        short(low),
        short(high),
        grouped(drawn, 2)
    );
    if posted > 100.0 * drawn && posted > 20.0 {
        log.error(
            place,
            message,
            "Mileposts and M values are in miles. Convert them, if they are in feet or metres.",
        );
    } else if (posted - drawn).abs() > 0.1 && (posted - drawn).abs() > 0.25 * posted.min(drawn) {
        log.warn(
            WarningCode::MilepostSpacing,
            place,
            message,
            "Check the mileposts, and the track's coordinate system.",
        );
    }
}

/// Lays out every scenario. `describe` puts a place into words for a message.
pub(crate) fn lay(
    settings: &StudySettings,
    (lines, posts): (&[TrackLine], Option<&[Milepost]>),
    scenarios: Vec<ScenarioInputs>,
    model: &AcousticModel,
    describe: &dyn Fn(Point) -> String,
    log: &mut Log,
) -> Vec<ScenarioLayout> {
    let rows = || scenarios.iter().flat_map(|scenario| &scenario.operations);
    let mut routes: Vec<&str> = match posts {
        Some(posts) => posts
            .iter()
            .filter_map(|post| post.route.as_deref())
            .collect(),
        None => lines
            .iter()
            .filter_map(|line| line.route.as_deref())
            .collect(),
    };
    routes.sort_unstable();
    routes.dedup();
    let named: std::collections::BTreeSet<String> = rows()
        .filter_map(|row| row.route.as_deref())
        .map(key)
        .collect();
    // One name in the table and none on the track can only mean the same route.
    let uses_routes = named.len() > 1 || (named.len() == 1 && !routes.is_empty());
    let feet: f64 = lines
        .iter()
        .flat_map(|line| &line.parts)
        .flat_map(|part| edges(part))
        .map(|edge| ground::length(&edge))
        .sum();
    let mut context = Context {
        lines,
        miles: feet / FEET_PER_MILE,
        gap_ft: settings.track.gap_ft,
        uses_routes,
        routes,
        wanted: BTreeMap::new(),
        sub_segments: rows().map(|row| key(&row.sub_segment)).collect(),
        describe,
    };
    for (row, [low, high]) in rows().filter_map(|row| Some((row, row.mileposts?))) {
        let range = context
            .wanted
            .entry(context.route_key(row.route.as_deref()))
            .or_insert([low, high]);
        *range = [range[0].min(low), range[1].max(high)];
    }
    log.note(
        settings.track.input.named(),
        format!(
            "{}, {} miles",
            count(lines.len(), "line"),
            grouped(context.miles, 1)
        ),
    );

    let (mut networks, mut laid) = (BTreeMap::<Way, Option<Arc<Network>>>::new(), Vec::new());
    for (scenario, inputs) in settings
        .scenarios
        .iter()
        .zip(scenarios)
        .filter(|(_, inputs)| !inputs.operations.is_empty())
    {
        let Some(way) = way(&inputs.operations, lines, posts.is_some()) else {
            let fix = "Give the rows `begin` and `end`, and the track M values, `begin` and `end` fields or a [mileposts] layer; or give both a `sub_segment`.";
            log.error(
                &scenario.operations.named(),
                "nothing ties these rows to the track",
                fix,
            );
            continue;
        };
        let network = networks.entry(way).or_insert_with(|| {
            let errors = log.error_count();
            let mut network = match way {
                Way::Posts => by_posts::network(posts.unwrap_or_default(), &context, log),
                Way::Measures => by_measure::network(&context, log),
                Way::Ids => by_id::network(&context, log),
            };
            tunnels::mark(&mut network, &context);
            (log.error_count() == errors).then(|| Arc::new(network))
        });
        let (Some(network), errors) = (network.clone(), log.error_count()) else {
            continue;
        };
        let layout = layout::lay(network, inputs.operations, way == Way::Ids, &context, log);
        if log.error_count() > errors {
            continue;
        }
        let by = [
            "milepost points",
            "the mileposts of the lines",
            "sub-segment IDs",
        ][way as usize];
        let miles: f64 = (0..layout.sub_segments.len())
            .map(|i| layout.miles(i))
            .sum();
        log.note(
            &scenario.name,
            format!(
                "{} on {} miles, laid by {by}",
                count(layout.sub_segments.len(), "sub-segment"),
                grouped(miles, 1)
            ),
        );
        let tunnel_miles = layout.tunnel_miles();
        if tunnel_miles > 0.0 {
            log.note(
                &scenario.name,
                format!(
                    "{} of those miles are in tunnels, and are silent",
                    grouped(tunnel_miles, 2)
                ),
            );
        }
        let horns = horns::place(
            &inputs.crossings,
            &layout,
            &settings.crossings,
            scenario,
            &context,
            log,
        );
        doubts::about_crossings(&horns, log);
        if settings.contours.shape == crate::study::settings::ContourShape::Buffer {
            doubts::about_shared_track(&layout, log);
        }
        if settings.crossings.input.is_none() && scenario.crossings.is_none() {
            log.note(&scenario.name, "no crossings are given, so no horn sounds");
        }
        let mut sources = fixtures::idling(
            &inputs.sidings,
            scenario.idling,
            &layout,
            model,
            &context,
            log,
        );
        sources.extend(inputs.sources);
        doubts::about_wayside_horns(&horns, &sources, settings.crossings.snap_ft, log);
        fixtures::check_barriers(&inputs.barriers, &layout, &context, log);
        laid.push(ScenarioLayout {
            track: layout,
            horns,
            sources,
            barriers: inputs.barriers,
        });
    }
    laid
}

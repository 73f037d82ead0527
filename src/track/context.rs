//! What every step of laying out needs to know of the whole study.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use super::elevation::Land;
use crate::acoustics::units::FEET_PER_MILE;
use crate::base::words::key;
use crate::geometry::{Point, edges, ground};
use crate::study::inputs::{Milepost, Operation, TrackLine};
use crate::study::settings::{ParallelLines, TrackSettings};

/// What the scenarios share of the inputs.
#[derive(Clone, Copy)]
pub(crate) struct TrackInputs<'a> {
    pub lines: &'a [TrackLine],
    pub mileposts: Option<&'a [Milepost]>,
    pub land: Option<Land<'a>>,
}

/// The track layer, and what the operations of all scenarios ask of it.
pub(super) struct LayoutContext<'a> {
    pub lines: &'a [TrackLine],
    /// The layer of milepost points, if the study has one.
    pub mileposts: Option<&'a [Milepost]>,
    /// `None` without terrain.
    pub land: Option<Land<'a>>,
    /// Whether the lines' Z values are the elevations of the rails.
    pub uses_z: bool,
    /// The length of all the lines.
    pub track_miles: f64,
    /// Ends of lines this close together are joined.
    pub gap_ft: f64,
    /// Whether lines that run side by side divide their trains.
    pub shares_trains: bool,
    /// Whether routes are told apart. If not, all track is of one route, whose key is empty.
    pub uses_routes: bool,
    /// The names of the routes that have mileposts, sorted.
    pub route_names: Vec<&'a str>,
    /// The keys of the routes that the operations name.
    pub operated_routes: BTreeSet<String>,
    /// By the key of each route, the lowest and highest milepost on which some scenario has trains.
    pub studied_mileposts: BTreeMap<String, [f64; 2]>,
    /// The keys of the sub-segments that some scenario has.
    pub studied_sub_segments: FxHashSet<String>,
    describe: &'a dyn Fn(Point) -> String,
}

impl<'a> LayoutContext<'a> {
    /// `operations` are those of every scenario.
    pub(super) fn new<'b>(
        TrackInputs {
            lines,
            mileposts,
            land,
        }: TrackInputs<'a>,
        operations: impl Iterator<Item = &'b Operation> + Clone,
        settings: &TrackSettings,
        describe: &'a dyn Fn(Point) -> String,
    ) -> Self {
        let route_names = route_names(lines, mileposts);
        let operated_routes: BTreeSet<String> = operations
            .clone()
            .filter_map(|operation| operation.route.as_deref())
            .map(key)
            .collect();
        let uses_routes = match operated_routes.len() {
            0 => false,
            // One name in the table and none on the track can only mean the same route.
            1 => !route_names.is_empty(),
            _ => true,
        };

        let mut context = Self {
            lines,
            mileposts,
            land,
            uses_z: settings.z.is_some(),
            track_miles: length_ft(lines) / FEET_PER_MILE,
            gap_ft: settings.gap_ft,
            shares_trains: settings.parallel == Some(ParallelLines::Share),
            uses_routes,
            route_names,
            operated_routes,
            studied_mileposts: BTreeMap::new(),
            studied_sub_segments: FxHashSet::default(),
            describe,
        };
        for operation in operations {
            context.add_operation(operation);
        }
        context
    }

    fn add_operation(&mut self, operation: &Operation) {
        self.studied_sub_segments
            .insert(key(&operation.sub_segment));

        if let Some([low, high]) = operation.mileposts {
            let route = self.route_key(operation.route.as_deref());
            let range = self.studied_mileposts.entry(route).or_insert([low, high]);
            *range = [range[0].min(low), range[1].max(high)];
        }
    }

    /// The key under which a route's track is found.
    pub(super) fn route_key(&self, route: Option<&str>) -> String {
        match route {
            Some(name) if self.uses_routes => key(name),
            _ => String::new(),
        }
    }

    /// Whether some scenario has trains on any of these mileposts of a route.
    pub(super) fn is_studied(&self, route_key: &str, [low, high]: [f64; 2]) -> bool {
        self.studied_mileposts
            .get(route_key)
            .is_some_and(|[from, to]| low < *to && high > *from)
    }

    /// A place in words, for a message.
    pub(super) fn describe(&self, at: Point) -> String {
        (self.describe)(at)
    }
}

fn route_names<'a>(lines: &'a [TrackLine], mileposts: Option<&'a [Milepost]>) -> Vec<&'a str> {
    let mut names: Vec<&str> = match mileposts {
        Some(posts) => posts
            .iter()
            .filter_map(|post| post.route.as_deref())
            .collect(),
        None => lines
            .iter()
            .filter_map(|line| line.route.as_deref())
            .collect(),
    };
    names.sort_unstable();
    names.dedup();
    names
}

fn length_ft(lines: &[TrackLine]) -> f64 {
    lines
        .iter()
        .flat_map(|line| &line.parts)
        .flat_map(|part| edges(part))
        .map(|edge| ground::length(&edge))
        .sum()
}

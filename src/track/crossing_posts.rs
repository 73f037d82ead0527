//! Places crossings that have only a milepost.
//!
//! An inventory has that milepost on many lines. So where it names railroads and subdivisions, they must be those
//! of crossings that are known to be on this track.

use rustc_hash::FxHashSet;

use super::Context;
use super::alignment::Network;
use crate::acoustics::horn::LONGEST_ZONE;
use crate::acoustics::units::FEET_PER_MILE;
use crate::base::words::plain;
use crate::study::inputs::{Crossing, Crossings, LineName};

/// Words that do not tell one subdivision from another.
const COMMON_WORDS: [&str; 6] = ["sub", "subdivision", "subdiv", "line", "main", "branch"];

pub(super) struct ByMilepost<'a> {
    network: &'a Network,
    context: &'a Context<'a>,
    /// The lines of the crossings whose coordinates are on the track.
    lines_here: FxHashSet<&'a LineName>,
    lines_elsewhere: &'a FxHashSet<LineName>,
    /// Whether the crossings near the track are all of one line, which has none farther off.
    names_one_line: bool,
}

/// Whether two names may be spellings of one subdivision.
fn may_be_same(a: &str, b: &str) -> bool {
    let [a, b] = [a, b].map(|name| {
        name.split_whitespace()
            .map(plain)
            .filter(|word| !COMMON_WORDS.contains(&word.as_str()))
            .collect::<String>()
    });
    a.contains(&b) || b.contains(&a) || strsim::jaro_winkler(&a, &b) > 0.85
}

impl<'a> ByMilepost<'a> {
    pub(super) fn new(
        crossings: &'a Crossings,
        network: &'a Network,
        context: &'a Context<'a>,
        snap_ft: f64,
    ) -> Self {
        let is_needed = crossings
            .near
            .iter()
            .any(|crossing| crossing.points.is_empty() || crossing.milepost.is_some());
        let is_on_track = |crossing: &&Crossing| {
            is_needed
                && crossing
                    .points
                    .iter()
                    .any(|at| !network.near(*at, snap_ft).is_empty())
        };
        let first_line = crossings.near.first().map(|first| &first.line);
        Self {
            network,
            context,
            lines_here: crossings
                .near
                .iter()
                .filter(is_on_track)
                .map(|crossing| &crossing.line)
                .collect(),
            lines_elsewhere: &crossings.lines_elsewhere,
            names_one_line: first_line.is_some_and(|line| {
                crossings.near.iter().all(|crossing| crossing.line == *line)
                    && !crossings.lines_elsewhere.contains(line)
            }),
        }
    }

    fn is_here(&self, line: &LineName) -> bool {
        self.names_one_line
            || (!line.is_blank() && self.lines_here.contains(line))
            || (self.context.uses_routes && self.context.wanted.contains_key(&*line.route))
    }

    /// The key of its route, if it is known to be on this track. An inventory seldom spells a route as the operations do.
    fn route(&self, crossing: &Crossing) -> Option<String> {
        let wanted = &self.context.wanted;
        let own = Some(self.context.route_key(Some(&crossing.line.route)))
            .filter(|own| wanted.contains_key(own));
        let only = || wanted.keys().next().filter(|_| wanted.len() == 1).cloned();
        own.or_else(only).filter(|_| self.is_here(&crossing.line))
    }

    /// The path that has its milepost, and the place on it.
    pub(super) fn locate(&self, crossing: &Crossing) -> Option<(usize, f64)> {
        let milepost = crossing.milepost?;
        self.network.locate(&self.route(crossing)?, milepost)
    }

    /// Whether a crossing with no coordinates is surely not on this track.
    pub(super) fn is_elsewhere(&self, crossing: &Crossing) -> bool {
        match self.route(crossing).zip(crossing.milepost) {
            Some((route, milepost)) => self.is_beyond_the_ends(&route, milepost),
            None => !self.is_here(&crossing.line) && self.is_other_line(&crossing.line),
        }
    }

    /// By more than a horn zone.
    fn is_beyond_the_ends(&self, route: &str, milepost: f64) -> bool {
        let zone = LONGEST_ZONE.0 / FEET_PER_MILE;
        let paths = self.network.keyed(route).iter();
        let ranges: Vec<_> = paths
            .filter_map(|path| self.network.alignments[*path].milepost_range())
            .collect();
        !ranges.is_empty()
            && ranges
                .iter()
                .all(|[low, high]| !(low - zone..=high + zone).contains(&milepost))
    }

    fn is_other_line(&self, line: &LineName) -> bool {
        if self.lines_here.is_empty() {
            return !line.is_blank() && self.lines_elsewhere.contains(line);
        }
        let differs = |here: &&LineName| {
            let has_other_railroad = !line.railroad.is_empty()
                && !here.railroad.is_empty()
                && line.railroad != here.railroad;
            let names_no_route = line.route.is_empty() || here.route.is_empty();
            if names_no_route {
                has_other_railroad
            } else {
                !may_be_same(&line.route, &here.route)
            }
        };
        self.lines_here
            .iter()
            .filter(|here| !here.is_blank())
            .count()
            > 0
            && self
                .lines_here
                .iter()
                .filter(|here| !here.is_blank())
                .all(differs)
    }
}

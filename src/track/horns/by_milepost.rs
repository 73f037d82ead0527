//! Places crossings that have only a milepost.
//!
//! An inventory has that milepost on many lines. So where it names railroads and subdivisions, they
//! must be those of crossings that are known to be on this track.

use rustc_hash::FxHashSet;

use crate::acoustics::horn::LONGEST_ZONE;
use crate::acoustics::units::FEET_PER_MILE;
use crate::base::words::plain;
use crate::geometry::Point;
use crate::study::ids::AlignmentId;
use crate::study::inputs::{Crossing, Crossings, LineName};
use crate::track::context::LayoutContext;
use crate::track::indexed_lines::LinePosition;
use crate::track::network::Network;

/// Words that do not tell one subdivision from another.
const COMMON_WORDS: [&str; 6] = ["sub", "subdivision", "subdiv", "line", "main", "branch"];
/// Names with a greater Jaro-Winkler similarity than this may be spellings of one.
const SAME_NAME_SIMILARITY: f64 = 0.85;

/// Finds the milepost of a crossing on the studied track, if that is the crossing's line.
pub(super) struct MilepostLocator<'a> {
    network: &'a Network,
    context: &'a LayoutContext<'a>,
    /// The lines of the crossings whose coordinates are on the track.
    lines_here: FxHashSet<&'a LineName>,
    /// The lines of the crossings that lie far from it.
    lines_elsewhere: &'a FxHashSet<LineName>,
    /// Whether the crossings near the track are all of one line, which has none farther off.
    names_one_line: bool,
}

impl<'a> MilepostLocator<'a> {
    pub(super) fn new(
        crossings: &'a Crossings,
        network: &'a Network,
        context: &'a LayoutContext<'a>,
        snap_ft: f64,
    ) -> Self {
        let is_needed = crossings
            .near
            .iter()
            .any(|crossing| crossing.points.is_empty() || crossing.milepost.is_some());
        let lines_here = if is_needed {
            lines_on_track(&crossings.near, network, snap_ft)
        } else {
            FxHashSet::default()
        };
        let names_one_line = crossings.near.first().is_some_and(|first| {
            crossings.near.iter().all(|other| other.line == first.line)
                && !crossings.lines_elsewhere.contains(&first.line)
        });

        Self {
            network,
            context,
            lines_here,
            lines_elsewhere: &crossings.lines_elsewhere,
            names_one_line,
        }
    }

    /// Where its milepost is on the track.
    pub(super) fn locate(&self, crossing: &Crossing) -> Option<LinePosition<AlignmentId>> {
        let milepost = crossing.milepost?;
        self.network.locate(&self.route_key(crossing)?, milepost)
    }

    /// Whether a crossing with no coordinates is surely not on this track.
    pub(super) fn is_elsewhere(&self, crossing: &Crossing) -> bool {
        match self.route_key(crossing).zip(crossing.milepost) {
            Some((route_key, milepost)) => self.is_beyond_the_ends(&route_key, milepost),
            None => !self.is_studied_line(&crossing.line) && self.is_other_line(&crossing.line),
        }
    }

    /// The key of its route, if it is known to be on this track.
    fn route_key(&self, crossing: &Crossing) -> Option<String> {
        if !self.is_studied_line(&crossing.line) {
            return None;
        }

        let routes = &self.context.studied_mileposts;
        let own_key = self.context.route_key(Some(&crossing.line.route));
        if routes.contains_key(&own_key) {
            Some(own_key)
        } else if routes.len() == 1 {
            // An inventory seldom spells a route as the operations do.
            routes.keys().next().cloned()
        } else {
            None
        }
    }

    /// Whether a line is surely that of the studied track.
    fn is_studied_line(&self, line: &LineName) -> bool {
        let context = self.context;
        self.names_one_line
            || (!line.is_blank() && self.lines_here.contains(line))
            || (context.uses_routes && context.studied_mileposts.contains_key(&*line.route))
    }

    /// Whether a line is surely not.
    fn is_other_line(&self, line: &LineName) -> bool {
        if self.lines_here.is_empty() {
            return !line.is_blank() && self.lines_elsewhere.contains(line);
        }
        let mut named_here = self
            .lines_here
            .iter()
            .filter(|here| !here.is_blank())
            .peekable();
        named_here.peek().is_some() && named_here.all(|here| are_different_lines(line, here))
    }

    /// Whether a milepost is more than a horn zone from all the track of a route.
    fn is_beyond_the_ends(&self, route_key: &str, milepost: f64) -> bool {
        let zone_miles = LONGEST_ZONE.0 / FEET_PER_MILE;
        let is_near =
            |[low, high]: &[f64; 2]| (low - zone_miles..=high + zone_miles).contains(&milepost);

        let ranges = self.network.milepost_ranges(route_key);
        !ranges.is_empty() && !ranges.iter().any(is_near)
    }
}

/// The lines of the crossings whose coordinates are within `snap_ft` of the track.
fn lines_on_track<'a>(
    crossings: &'a [Crossing],
    network: &Network,
    snap_ft: f64,
) -> FxHashSet<&'a LineName> {
    let is_on_track = |at: &Point| !network.near(*at, snap_ft).is_empty();
    crossings
        .iter()
        .filter(|crossing| crossing.points.iter().any(is_on_track))
        .map(|crossing| &crossing.line)
        .collect()
}

/// By their subdivisions if both name one, and else by their railroads.
fn are_different_lines(a: &LineName, b: &LineName) -> bool {
    if a.route.is_empty() || b.route.is_empty() {
        !a.railroad.is_empty() && !b.railroad.is_empty() && a.railroad != b.railroad
    } else {
        !may_be_same_subdivision(&a.route, &b.route)
    }
}

fn may_be_same_subdivision(a: &str, b: &str) -> bool {
    let a = distinctive_part(a);
    let b = distinctive_part(b);
    a.contains(&b) || b.contains(&a) || strsim::jaro_winkler(&a, &b) > SAME_NAME_SIMILARITY
}

/// A name without its spaces and its common words.
fn distinctive_part(name: &str) -> String {
    name.split_whitespace()
        .map(plain)
        .filter(|word| !COMMON_WORDS.contains(&word.as_str()))
        .collect()
}

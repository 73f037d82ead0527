//! Places crossings that have only a milepost.
//!
//! An inventory has that milepost on many lines. So where it names subdivisions, they must be those
//! of the studied track or of crossings that lie on it, and its railroads and states must agree.

mod route_names;
mod unplaced;

use route_names::RouteNames;
use rustc_hash::FxHashSet;
pub(super) use unplaced::report_unlocated;

use crate::acoustics::horn::LONGEST_ZONE;
use crate::acoustics::units::FEET_PER_MILE;
use crate::base::us_state::UsState;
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
    route_names: RouteNames,
    /// The lines that are surely that of the studied track, as the crossings spell them.
    lines_here: FxHashSet<&'a LineName>,
    /// The lines of the crossings that lie far from it.
    lines_elsewhere: &'a FxHashSet<LineName>,
    /// Whether the crossings near the track are all of one line, which has none farther off.
    names_one_line: bool,
    /// The states of the crossings whose coordinates are on the track, or else near it.
    states_here: FxHashSet<UsState>,
    /// Whether no such crossing tells the state, and the track's mileposts are found in several.
    is_state_in_doubt: bool,
}

impl<'a> MilepostLocator<'a> {
    pub(super) fn new(
        crossings: &'a Crossings,
        network: &'a Network,
        context: &'a LayoutContext<'a>,
        snap_ft: f64,
    ) -> Self {
        let mut locator = Self {
            network,
            context,
            route_names: RouteNames::default(),
            lines_here: FxHashSet::default(),
            lines_elsewhere: &crossings.lines_elsewhere,
            names_one_line: false,
            states_here: FxHashSet::default(),
            is_state_in_doubt: false,
        };

        let near = &crossings.near;
        let is_needed = near
            .iter()
            .any(|crossing| crossing.points.is_empty() || crossing.milepost.is_some());
        if is_needed {
            let on_track = crossings_on_track(near, network, snap_ft);
            locator.route_names = RouteNames::new(network, context);
            locator.names_one_line = names_one_line(crossings);
            locator.states_here = states_here(near, &on_track);
            locator.lines_here = locator.studied_lines(near, &on_track);
            locator.is_state_in_doubt =
                locator.states_here.is_empty() && locator.locates_in_several_states(near);
        }
        locator
    }

    /// The lines of the crossings on the track, and those with the name of one of them or of the
    /// track, unless they may be another railroad's.
    fn studied_lines(
        &self,
        near: &'a [Crossing],
        on_track: &[&'a Crossing],
    ) -> FxHashSet<&'a LineName> {
        let located: FxHashSet<&LineName> =
            on_track.iter().map(|crossing| &crossing.line).collect();
        let bare_routes: FxHashSet<_> = located.iter().map(|line| line.bare().route).collect();

        let in_state = near.iter().filter(|other| !self.is_in_other_state(other));
        let mut namesakes: FxHashSet<&LineName> = in_state.map(|other| &other.line).collect();
        namesakes.retain(|line| {
            let bare = LineName::bare_route(&line.route);
            !bare.is_empty() && (bare_routes.contains(&bare) || self.route_names.contains(&bare))
        });

        let has_one_route = self.context.studied_mileposts.len() == 1;
        let is_railroad_right = |line: &&LineName| {
            let route = line.bare().route;
            let is_alike = |other: &&LineName| other.bare().route == route;
            let on_route = |other: &&LineName| has_one_route || is_alike(other);

            let known = railroads(located.iter().copied().filter(on_route));
            if known.is_empty() {
                railroads(namesakes.iter().copied().filter(is_alike)).len() <= 1
            } else {
                line.railroad.is_empty() || known.contains(&*line.railroad)
            }
        };
        let matched = namesakes.iter().copied().filter(is_railroad_right);
        matched.chain(located.iter().copied()).collect()
    }

    fn locates_in_several_states(&self, near: &[Crossing]) -> bool {
        let located = near.iter().filter(|other| self.locate(other).is_some());
        states(located).len() > 1
    }

    /// Where its milepost is on the track.
    pub(super) fn locate(&self, crossing: &Crossing) -> Option<LinePosition<AlignmentId>> {
        if self.is_state_in_doubt || self.is_in_other_state(crossing) {
            return None;
        }
        let milepost = crossing.milepost?;
        self.network.locate(&self.route_key(crossing)?, milepost)
    }

    /// Whether a crossing with no coordinates is surely not on this track.
    pub(super) fn is_elsewhere(&self, crossing: &Crossing) -> bool {
        let line = &crossing.line;
        // The studied subdivision itself may run on into the next state.
        let names_subdivision = !line.route.is_empty() && self.is_studied_line(line);
        if self.is_in_other_state(crossing) && !names_subdivision {
            return true;
        }

        match self.route_key(crossing).zip(crossing.milepost) {
            Some((route_key, milepost)) => self.is_beyond_the_ends(&route_key, milepost),
            None => !self.is_studied_line(line) && self.is_other_line(line),
        }
    }

    fn is_in_other_state(&self, crossing: &Crossing) -> bool {
        let is_other = |state| !self.states_here.contains(&state);
        !self.states_here.is_empty() && crossing.state.is_some_and(is_other)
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
            self.route_names.route_key(&crossing.line.route).cloned()
        }
    }

    /// Whether a line is surely that of the studied track.
    fn is_studied_line(&self, line: &LineName) -> bool {
        self.names_one_line || (!line.is_blank() && self.lines_here.contains(line))
    }

    /// Whether a line is surely not.
    fn is_other_line(&self, line: &LineName) -> bool {
        if self
            .route_names
            .contains(&LineName::bare_route(&line.route))
        {
            return false;
        }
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

/// The crossings whose coordinates are within `snap_ft` of the track.
fn crossings_on_track<'a>(
    crossings: &'a [Crossing],
    network: &Network,
    snap_ft: f64,
) -> Vec<&'a Crossing> {
    let is_on_track = |at: &Point| !network.near(*at, snap_ft).is_empty();
    crossings
        .iter()
        .filter(|crossing| crossing.points.iter().any(is_on_track))
        .collect()
}

fn names_one_line(crossings: &Crossings) -> bool {
    let spellings: FxHashSet<&LineName> = crossings.near.iter().map(|near| &near.line).collect();
    let lines: FxHashSet<LineName> = spellings.iter().map(|line| line.bare()).collect();
    let is_also_far = |line: &&LineName| crossings.lines_elsewhere.contains(*line);
    lines.len() == 1 && !spellings.iter().any(is_also_far)
}

fn states_here(near: &[Crossing], on_track: &[&Crossing]) -> FxHashSet<UsState> {
    let of_track = states(on_track.iter().copied());
    if of_track.is_empty() {
        states(near.iter().filter(|crossing| !crossing.points.is_empty()))
    } else {
        of_track
    }
}

fn states<'a>(crossings: impl Iterator<Item = &'a Crossing>) -> FxHashSet<UsState> {
    crossings.filter_map(|crossing| crossing.state).collect()
}

fn railroads<'a>(lines: impl Iterator<Item = &'a LineName>) -> FxHashSet<&'a str> {
    let names = lines.map(|line| line.railroad.as_str());
    names.filter(|name| !name.is_empty()).collect()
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

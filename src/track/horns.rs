//! Puts crossings on the track, and says where horns sound.

use rustc_hash::FxHashSet;

use super::Context;
use super::doubts::{report, warn_of_miss};
use super::layout::Layout;
use super::path::Bearing;
use crate::acoustics::horn::LONGEST_ZONE;
use crate::acoustics::units::FEET_PER_MILE;
use crate::base::format::quoted;
use crate::base::log::{Code, Log};
use crate::base::words::{key, words};
use crate::geometry::ground;
use crate::geometry::{Point, dot};
use crate::study::inputs::{Crossing, CrossingType, Crossings, Position, QuietZone};
use crate::study::settings::{self, Scenario};

/// A public crossing this near the track, and yet not on it, is probably misplaced.
const NEAR_MISS_FT: f64 = 500.0;

words! {
    Sounding, "a time for horns" { Always = "always", Day = "day", Never = "never" }
}

/// A crossing on or near track that has trains.
#[derive(Debug)]
pub(crate) struct Placed {
    pub crossing: Crossing,
    pub at: Point,
    pub milepost: Option<f64>,
    pub sub_segment: usize,
    pub offset_ft: f64,
    pub horn: Sounding,
    pub reason: &'static str,
}

/// A place on a path at which horns stop sounding. It may lie beyond either end.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Site {
    pub along: f64,
    pub crossing: usize,
    pub at_night: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Horns {
    pub crossings: Vec<Placed>,
    /// For each path, in order along it.
    pub sites: Vec<Vec<Site>>,
}

fn rule(crossing: &Crossing, private: bool, is_silenced: bool) -> (Sounding, &'static str) {
    match (crossing.kind, crossing.quiet_zone) {
        _ if crossing.closed => (Sounding::Never, "closed"),
        _ if crossing.position == Position::Separated => (Sounding::Never, "grade separated"),
        (CrossingType::Private, _) if !private => (Sounding::Never, "private"),
        (CrossingType::Pedestrian, _) if !private => (Sounding::Never, "pedestrian"),
        _ if is_silenced => (Sounding::Never, "quiet in this scenario"),
        (_, QuietZone::Always) => (Sounding::Never, "quiet zone"),
        (_, QuietZone::Chicago) => (Sounding::Never, "Chicago excused"),
        (_, QuietZone::Partial) => (Sounding::Day, "partial quiet zone"),
        (CrossingType::Public, _) => (Sounding::Always, "public at grade"),
        _ => (Sounding::Always, "private at grade"),
    }
}

/// Places crossings that have only a milepost. A state's inventory has that milepost on many lines, so where it
/// names railroads and subdivisions, they must be those of crossings that are known to be on this track.
struct ByMilepost {
    lines_here: FxHashSet<[String; 2]>,
    names_one_line: bool,
}

fn line_of(crossing: &Crossing) -> [String; 2] {
    [&crossing.railroad, &crossing.route].map(|name| key(name.as_deref().unwrap_or_default()))
}

impl ByMilepost {
    fn new(crossings: &Crossings, layout: &Layout, snap_ft: f64) -> Self {
        let is_needed = crossings.near.iter().any(|crossing| crossing.at.is_none() || crossing.milepost.is_some());
        let on_track = |crossing: &&Crossing| {
            is_needed && crossing.at.is_some_and(|at| !layout.network.near(at, snap_ft).is_empty())
        };
        let all: FxHashSet<_> = crossings.near.iter().filter(|_| is_needed).map(line_of).collect();
        Self {
            lines_here: crossings.near.iter().filter(on_track).map(line_of).collect(),
            names_one_line: all.len() == 1 && crossings.far == 0,
        }
    }

    fn is_here(&self, crossing: &Crossing, context: &Context<'_>) -> bool {
        let line = line_of(crossing);
        let is_named = line.iter().any(|name| !name.is_empty());
        self.names_one_line
            || (is_named && self.lines_here.contains(&line))
            || (context.uses_routes && context.wanted.contains_key(&line[1]))
    }

    /// The key of its route, if it is known to be on this track. An inventory seldom spells a route as the operations do.
    fn route(&self, crossing: &Crossing, context: &Context<'_>) -> Option<String> {
        let own = Some(context.route_key(crossing.route.as_deref())).filter(|own| context.wanted.contains_key(own));
        let only = || context.wanted.keys().next().filter(|_| context.wanted.len() == 1).cloned();
        own.or_else(only).filter(|_| self.is_here(crossing, context))
    }
}

pub(crate) fn place(
    crossings: &Crossings,
    layout: &Layout,
    rules: &settings::Crossings,
    scenario: &Scenario,
    context: &Context<'_>,
    log: &mut Log,
) -> Horns {
    let (network, by_milepost) = (&layout.network, ByMilepost::new(crossings, layout, rules.snap_ft));
    let quiet: FxHashSet<String> = scenario.quiet.iter().map(|id| key(id)).collect();
    let mut horns = Horns { crossings: Vec::new(), sites: vec![Vec::new(); network.paths.len()] };
    let mut unplaced = Vec::new();
    for crossing in &crossings.near {
        let (horn, reason) = rule(
            crossing,
            rules.private,
            !quiet.is_empty() && (quiet.contains("all") || quiet.contains(&key(&crossing.id))),
        );
        let posted = crossing.milepost.and_then(|milepost| Some((by_milepost.route(crossing, context)?, milepost)));
        let on_route = posted.as_ref().and_then(|(route, milepost)| network.locate(route, *milepost));
        let Some(at) = crossing.at.or(on_route.map(|(path, along)| network.paths[path].line.at(along))) else {
            // One whose milepost lies more than a horn zone beyond the track is simply elsewhere.
            let is_elsewhere = posted.is_some_and(|(route, milepost)| {
                let zone = LONGEST_ZONE.0 / FEET_PER_MILE;
                let ranges: Vec<_> =
                    network.keyed(&route).iter().filter_map(|path| network.paths[*path].milepost_range()).collect();
                !ranges.is_empty() && ranges.iter().all(|[low, high]| !(low - zone..=high + zone).contains(&milepost))
            });
            unplaced.extend((horn != Sounding::Never && !is_elsewhere).then_some(crossing));
            continue;
        };
        let near = network.near(at, rules.snap_ft.max(NEAR_MISS_FT));
        let mut sites = Vec::new();
        for near in near.iter().filter(|near| near.offset <= rules.snap_ft && horn != Sounding::Never) {
            // Just past the end of a path, the crossing keeps its distance along the track.
            let line = &network.paths[near.line].line;
            let is_at_end = near.along <= 0.0 || near.along >= line.length();
            let past = if is_at_end { dot(at - line.at(near.along), line.heading(near.along, 100.0)) } else { 0.0 };
            sites.push((
                near.line,
                Site { along: near.along + past, crossing: horns.crossings.len(), at_night: horn == Sounding::Always },
            ));
        }
        let is_on_track = near.first().is_some_and(|near| near.offset <= rules.snap_ft);
        let within =
            |reach: f64| near.iter().find_map(|near| Some((near, layout.stretch_near(near.line, near.along, reach)?)));
        let Some((nearest, stretch)) = within(LONGEST_ZONE.0)
            .or_else(|| Some((near.first().filter(|_| is_on_track)?, nearby_stretch(layout, at)?)))
        else {
            if let Some((path, along)) = on_route
                .filter(|(path, along)| horn != Sounding::Never && layout.stretch_near(*path, *along, 0.0).is_some())
            {
                warn_of_miss(crossing, ground::distance(at, network.paths[path].line.at(along)), log);
            }
            continue;
        };
        if !is_on_track && horn != Sounding::Never {
            warn_of_miss(crossing, nearest.offset, log);
        }
        if let Some(field) = crossing.blank.filter(|_| is_on_track && horn != Sounding::Never) {
            let message =
                format!("the crossing {} has no `{field}`, and was taken as public and at grade", quoted(&crossing.id));
            log.warn(Code::AssumedValue, &crossing.place, message, "Fill it in.");
        }
        let (horn, reason) =
            if is_on_track || horn == Sounding::Never { (horn, reason) } else { (Sounding::Never, "off the track") };
        sites.into_iter().for_each(|(path, site)| horns.sites[path].push(site));
        let milepost = network.paths[nearest.line].milepost(nearest.along).or(crossing.milepost);
        horns.crossings.push(Placed {
            crossing: crossing.clone(),
            at,
            milepost,
            sub_segment: stretch.sub_segment,
            offset_ft: nearest.offset,
            horn,
            reason,
        });
    }
    report(&horns, &unplaced, crossings, scenario, log);
    horns.sites = (0..network.paths.len()).map(|path| with_those_beyond(&horns.sites, layout, path)).collect();
    horns
}

/// A stretch whose trains may sound for a crossing on track that has none.
fn nearby_stretch(layout: &Layout, at: Point) -> Option<&super::layout::Stretch> {
    layout.network.near(at, LONGEST_ZONE.0).iter().find_map(|near| layout.stretch_near(near.line, near.along, 0.0))
}

/// A path's own sites, and those that its trains approach past either end.
fn with_those_beyond(own: &[Vec<Site>], layout: &Layout, path: usize) -> Vec<Site> {
    let (network, mut sites) = (&layout.network, own[path].clone());
    for (side, outward) in [(0, -1.0), (1, 1.0)] {
        let tip = if side == 0 { 0.0 } else { network.paths[path].line.length() };
        let (mut next, mut run) = (network.onward[path][side], 0.0);
        while let Some((Bearing { line, along, sign }, gap)) = next.filter(|_| run < LONGEST_ZONE.0) {
            run += gap;
            for (site, ahead) in own[line].iter().map(|site| (site, run + sign * (site.along - along))) {
                let at = tip + outward * ahead;
                let is_known = sites
                    .iter()
                    .any(|known| known.crossing == site.crossing && (known.along - at).abs() < NEAR_MISS_FT);
                if (run..=LONGEST_ZONE.0).contains(&ahead) && !is_known {
                    sites.push(Site { along: at, ..*site });
                }
            }
            run += if sign > 0.0 { network.paths[line].line.length() - along } else { along };
            next = network.onward[line][usize::from(sign > 0.0)];
        }
    }
    sites.sort_by(|a, b| a.along.total_cmp(&b.along));
    sites
}

//! Puts crossings on the track, and says where horns sound.

use rustc_hash::FxHashSet;

use super::Context;
use super::crossing_posts::ByMilepost;
use super::doubts::report;
use super::layout::{Layout, Stretch};
use super::misses::{self, Miss};
use super::path::{Approach, Bearing};
use crate::acoustics::horn::LONGEST_ZONE;
use crate::base::format::quoted;
use crate::base::log::{Code, Log};
use crate::base::words::{key, words};
use crate::geometry::{Point, dot, ground};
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

/// When locomotive horns sound at a crossing, and why (49 CFR 222.21, 222.25, 222.27 and 222.59).
fn rule(crossing: &Crossing, rules: &settings::Crossings, is_silenced: bool) -> (Sounding, &'static str) {
    match (crossing.kind, crossing.quiet_zone) {
        _ if crossing.closed => (Sounding::Never, "closed"),
        _ if crossing.position == Position::Separated => (Sounding::Never, "grade separated"),
        (CrossingType::Private, _) if !rules.private => (Sounding::Never, "private"),
        (CrossingType::Pedestrian, _) if !rules.private && !rules.pathway => (Sounding::Never, "pedestrian"),
        _ if crossing.is_pathway && !rules.pathway => (Sounding::Never, "pathway"),
        _ if is_silenced => (Sounding::Never, "quiet in this scenario"),
        _ if crossing.has_wayside_horn => (Sounding::Never, "wayside horn"),
        (_, QuietZone::Always) => (Sounding::Never, "quiet zone"),
        (_, QuietZone::Chicago) => (Sounding::Never, "Chicago excused"),
        (_, QuietZone::Partial) => (Sounding::Day, "partial quiet zone"),
        (CrossingType::Public, _) => (Sounding::Always, "public at grade"),
        _ => (Sounding::Always, "private at grade"),
    }
}

/// Puts one scenario's crossings on its track, one by one.
struct Placer<'a> {
    layout: &'a Layout,
    snap_ft: f64,
    by_milepost: ByMilepost<'a>,
    horns: Horns,
    misses: Vec<Miss>,
    /// Those with no coordinates that may be on this track, and whose horns would sound.
    unplaced: Vec<&'a Crossing>,
}

impl<'a> Placer<'a> {
    /// Where track in the open comes near a place, nearest first. No road crosses a line in a tunnel.
    fn approaches(&self, at: Point) -> smallvec::SmallVec<[Approach; 4]> {
        let network = &self.layout.network;
        let mut near = network.near(at, self.snap_ft.max(NEAR_MISS_FT));
        near.retain(|near| !network.paths[near.line].is_in_tunnel(near.along));
        near
    }

    /// The stretch whose trains would sound for a crossing, and where the track comes nearest to it.
    fn stretch_for(&self, at: Point, near: &[Approach]) -> Option<(Approach, &'a Stretch)> {
        let layout = self.layout;
        let own =
            near.iter().find_map(|near| Some((*near, layout.stretch_near(near.line, near.along, LONGEST_ZONE.0)?)));
        own.or_else(|| {
            // Trains may sound for a crossing on track that has none, if they are heading that way.
            let on_track = near.first().filter(|near| near.offset <= self.snap_ft)?;
            let around = layout.network.near(at, LONGEST_ZONE.0);
            Some((*on_track, around.iter().find_map(|near| layout.stretch_near(near.line, near.along, 0.0))?))
        })
    }

    fn add_site(&mut self, at: Point, near: &Approach, horn: Sounding) {
        // Just past the end of a path, the crossing keeps its distance along the track.
        let line = &self.layout.network.paths[near.line].line;
        let is_at_end = near.along <= 0.0 || near.along >= line.length();
        let past = if is_at_end { dot(at - line.at(near.along), line.heading(near.along, 100.0)) } else { 0.0 };
        let site =
            Site { along: near.along + past, crossing: self.horns.crossings.len(), at_night: horn == Sounding::Always };
        self.horns.sites[near.line].push(site);
    }

    fn add(&mut self, crossing: &'a Crossing, horn: Sounding, reason: &'static str, log: &mut Log) {
        let network = &self.layout.network;
        let sounds = horn != Sounding::Never;
        let on_route = self.by_milepost.locate(crossing);
        let posted_at = on_route.map(|(path, along)| network.paths[path].line.at(along));
        let among_several = || crossing.points.iter().skip(1).find(|at| !self.approaches(**at).is_empty());
        let Some(at) = among_several().or(crossing.points.first()).copied().or(posted_at) else {
            if sounds && !self.by_milepost.is_elsewhere(crossing) {
                self.unplaced.push(crossing);
            }
            return;
        };
        let near = self.approaches(at);
        let Some((nearest, stretch)) = self.stretch_for(at, &near) else {
            let has_trains = on_route.is_some_and(|(path, along)| {
                self.layout.stretch_near(path, along, 0.0).is_some() && !network.paths[path].is_in_tunnel(along)
            });
            if let Some(posted_at) = posted_at.filter(|_| sounds && has_trains) {
                misses::warn(crossing, ground::distance(at, posted_at), log);
            }
            return;
        };
        let is_on_track = near[0].offset <= self.snap_ft;
        if let Some(findings) = crossing.findings.as_deref().filter(|_| is_on_track && !crossing.closed) {
            log.absorb(findings.clone());
        }
        if let Some(field) = crossing.blank.filter(|_| is_on_track && sounds) {
            let message =
                format!("the crossing {} has no `{field}`, and was taken as public and at grade", quoted(&crossing.id));
            log.warn(Code::AssumedValue, &crossing.place, message, "Fill it in.");
        }
        if sounds && !is_on_track {
            self.misses.push(Miss { crossing: self.horns.crossings.len(), nearest });
        }
        let snap_ft = self.snap_ft;
        for near in near.iter().filter(|near| sounds && near.offset <= snap_ft) {
            self.add_site(at, near, horn);
        }
        self.horns.crossings.push(Placed {
            crossing: crossing.clone(),
            at,
            milepost: network.paths[nearest.line].milepost(nearest.along).or(crossing.milepost),
            sub_segment: stretch.sub_segment,
            offset_ft: nearest.offset,
            horn,
            reason,
        });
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
    let network = &layout.network;
    let quiet: FxHashSet<String> = scenario.quiet.iter().map(|id| key(id)).collect();
    let mut placer = Placer {
        layout,
        snap_ft: rules.snap_ft,
        by_milepost: ByMilepost::new(crossings, network, context, rules.snap_ft),
        horns: Horns { crossings: Vec::new(), sites: vec![Vec::new(); network.paths.len()] },
        misses: Vec::new(),
        unplaced: Vec::new(),
    };
    for crossing in &crossings.near {
        let is_silenced = !quiet.is_empty() && (quiet.contains("all") || quiet.contains(&key(&crossing.id)));
        let (horn, reason) = rule(crossing, rules, is_silenced);
        placer.add(crossing, horn, reason, log);
    }
    let Placer { mut horns, misses, unplaced, .. } = placer;
    misses::judge(&misses, &mut horns, network, rules.snap_ft, context, log);
    report(&horns, &unplaced, crossings, scenario, log);
    horns.sites = (0..network.paths.len()).map(|path| with_those_beyond(&horns.sites, layout, path)).collect();
    horns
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

//! Puts crossings on the track, and says where horns sound.

use rustc_hash::FxHashSet;

use super::Context;
use super::alignment::{Approach, Bearing};
use super::crossing_posts::ByMilepost;
use super::doubts::report;
use super::layout::{Stretch, TrackLayout};
use super::misses::{self, Miss};
use crate::acoustics::horn::LONGEST_ZONE;
use crate::base::format::quoted;
use crate::base::log::{Log, WarningCode};
use crate::base::words::{key, keywords};
use crate::geometry::{Point, dot, ground};
use crate::study::inputs::{Crossing, CrossingPosition, CrossingType, Crossings, QuietZone};
use crate::study::settings::{self, ScenarioSettings};

/// A public crossing this near the track, and yet not on it, is probably misplaced.
const NEAR_MISS_FT: f64 = 500.0;

keywords! {
    HornUse, "a time for horns" { Always = "always", Day = "day", Never = "never" }
}

/// A crossing on or near track that has trains.
#[derive(Debug)]
pub(crate) struct PlacedCrossing {
    pub crossing: Crossing,
    pub at: Point,
    pub milepost: Option<f64>,
    pub sub_segment: usize,
    pub offset_ft: f64,
    pub horn: HornUse,
    pub reason: &'static str,
}

/// A place on a path at which horns stop sounding. It may lie beyond either end.
#[derive(Clone, Copy, Debug)]
pub(crate) struct HornPoint {
    pub along: f64,
    pub crossing: usize,
    pub at_night: bool,
}

#[derive(Debug, Default)]
pub(crate) struct HornZones {
    pub crossings: Vec<PlacedCrossing>,
    /// For each path, in order along it.
    pub points: Vec<Vec<HornPoint>>,
}

/// When locomotive horns sound at a crossing, and why (49 CFR 222.21, 222.25, 222.27 and 222.59).
fn rule(
    crossing: &Crossing,
    rules: &settings::CrossingSettings,
    is_silenced: bool,
) -> (HornUse, &'static str) {
    match (crossing.kind, crossing.quiet_zone) {
        _ if crossing.closed => (HornUse::Never, "closed"),
        _ if crossing.position == CrossingPosition::Separated => {
            (HornUse::Never, "grade separated")
        }
        (CrossingType::Private, _) if !rules.private => (HornUse::Never, "private"),
        (CrossingType::Pedestrian, _) if !rules.private && !rules.pathway => {
            (HornUse::Never, "pedestrian")
        }
        _ if crossing.is_pathway && !rules.pathway => (HornUse::Never, "pathway"),
        _ if is_silenced => (HornUse::Never, "quiet in this scenario"),
        _ if crossing.has_wayside_horn => (HornUse::Never, "wayside horn"),
        (_, QuietZone::Always) => (HornUse::Never, "quiet zone"),
        (_, QuietZone::Chicago) => (HornUse::Never, "Chicago excused"),
        (_, QuietZone::Partial) => (HornUse::Day, "partial quiet zone"),
        (CrossingType::Public, _) => (HornUse::Always, "public at grade"),
        _ => (HornUse::Always, "private at grade"),
    }
}

/// Puts one scenario's crossings on its track, one by one.
struct Placer<'a> {
    layout: &'a TrackLayout,
    snap_ft: f64,
    by_milepost: ByMilepost<'a>,
    horns: HornZones,
    misses: Vec<Miss>,
    /// Those with no coordinates that may be on this track, and whose horns would sound.
    unplaced: Vec<&'a Crossing>,
}

impl<'a> Placer<'a> {
    /// Where track in the open comes near a place, nearest first. No road crosses a line in a tunnel.
    fn approaches(&self, at: Point) -> smallvec::SmallVec<[Approach; 4]> {
        let network = &self.layout.network;
        let mut near = network.near(at, self.snap_ft.max(NEAR_MISS_FT));
        near.retain(|near| !network.alignments[near.line].is_in_tunnel(near.along));
        near
    }

    /// The stretch whose trains would sound for a crossing, and where the track comes nearest to it.
    fn stretch_for(&self, at: Point, near: &[Approach]) -> Option<(Approach, &'a Stretch)> {
        let layout = self.layout;
        let own = near.iter().find_map(|near| {
            Some((
                *near,
                layout.stretch_near(near.line, near.along, LONGEST_ZONE.0)?,
            ))
        });
        own.or_else(|| {
            // Trains may sound for a crossing on track that has none, if they are heading that way.
            let on_track = near.first().filter(|near| near.offset <= self.snap_ft)?;
            let around = layout.network.near(at, LONGEST_ZONE.0);
            Some((
                *on_track,
                around
                    .iter()
                    .find_map(|near| layout.stretch_near(near.line, near.along, 0.0))?,
            ))
        })
    }

    fn add_site(&mut self, at: Point, near: &Approach, horn: HornUse) {
        // Just past the end of a path, the crossing keeps its distance along the track.
        let line = &self.layout.network.alignments[near.line].line;
        let is_at_end = near.along <= 0.0 || near.along >= line.length();
        let past = if is_at_end {
            dot(at - line.at(near.along), line.heading(near.along, 100.0))
        } else {
            0.0
        };
        let site = HornPoint {
            along: near.along + past,
            crossing: self.horns.crossings.len(),
            at_night: horn == HornUse::Always,
        };
        self.horns.points[near.line].push(site);
    }

    fn add(&mut self, crossing: &'a Crossing, horn: HornUse, reason: &'static str, log: &mut Log) {
        let network = &self.layout.network;
        let sounds = horn != HornUse::Never;
        let on_route = self.by_milepost.locate(crossing);
        let posted_at = on_route.map(|(path, along)| network.alignments[path].line.at(along));
        let among_several = || {
            crossing
                .points
                .iter()
                .skip(1)
                .find(|at| !self.approaches(**at).is_empty())
        };
        let Some(at) = among_several()
            .or(crossing.points.first())
            .copied()
            .or(posted_at)
        else {
            if sounds && !self.by_milepost.is_elsewhere(crossing) {
                self.unplaced.push(crossing);
            }
            return;
        };
        let near = self.approaches(at);
        let Some((nearest, stretch)) = self.stretch_for(at, &near) else {
            let has_trains = on_route.is_some_and(|(path, along)| {
                self.layout.stretch_near(path, along, 0.0).is_some()
                    && !network.alignments[path].is_in_tunnel(along)
            });
            if let Some(posted_at) = posted_at.filter(|_| sounds && has_trains) {
                misses::warn(crossing, ground::distance(at, posted_at), log);
            }
            return;
        };
        let is_on_track = near[0].offset <= self.snap_ft;
        if let Some(findings) = crossing
            .row_log
            .as_deref()
            .filter(|_| is_on_track && !crossing.closed)
        {
            log.absorb(findings.clone());
        }
        if let Some(field) = crossing.blank.filter(|_| is_on_track && sounds) {
            let message = format!(
                "the crossing {} has no `{field}`, and was taken as public and at grade",
                quoted(&crossing.id)
            );
            log.warn(
                WarningCode::AssumedValue,
                &crossing.location,
                message,
                "Fill it in.",
            );
        }
        if sounds && !is_on_track {
            self.misses.push(Miss {
                crossing: self.horns.crossings.len(),
                nearest,
            });
        }
        let snap_ft = self.snap_ft;
        for near in near.iter().filter(|near| sounds && near.offset <= snap_ft) {
            self.add_site(at, near, horn);
        }
        self.horns.crossings.push(PlacedCrossing {
            crossing: crossing.clone(),
            at,
            milepost: network.alignments[nearest.line]
                .milepost(nearest.along)
                .or(crossing.milepost),
            sub_segment: stretch.sub_segment,
            offset_ft: nearest.offset,
            horn,
            reason,
        });
    }
}

pub(crate) fn place(
    crossings: &Crossings,
    layout: &TrackLayout,
    rules: &settings::CrossingSettings,
    scenario: &ScenarioSettings,
    context: &Context<'_>,
    log: &mut Log,
) -> HornZones {
    let network = &layout.network;
    let quiet: FxHashSet<String> = scenario.quiet.iter().map(|id| key(id)).collect();
    let mut placer = Placer {
        layout,
        snap_ft: rules.snap_ft,
        by_milepost: ByMilepost::new(crossings, network, context, rules.snap_ft),
        horns: HornZones {
            crossings: Vec::new(),
            points: vec![Vec::new(); network.alignments.len()],
        },
        misses: Vec::new(),
        unplaced: Vec::new(),
    };
    for crossing in &crossings.near {
        let is_silenced =
            !quiet.is_empty() && (quiet.contains("all") || quiet.contains(&key(&crossing.id)));
        let (horn, reason) = rule(crossing, rules, is_silenced);
        placer.add(crossing, horn, reason, log);
    }
    let Placer {
        mut horns,
        misses,
        unplaced,
        ..
    } = placer;
    misses::judge(&misses, &mut horns, network, rules.snap_ft, context, log);
    report(&horns, &unplaced, crossings, scenario, log);
    horns.points = (0..network.alignments.len())
        .map(|path| with_those_beyond(&horns.points, layout, path))
        .collect();
    horns
}

/// A path's own sites, and those that its trains approach past either end.
fn with_those_beyond(own: &[Vec<HornPoint>], layout: &TrackLayout, path: usize) -> Vec<HornPoint> {
    let (network, mut sites) = (&layout.network, own[path].clone());
    for (side, outward) in [(0, -1.0), (1, 1.0)] {
        let tip = if side == 0 {
            0.0
        } else {
            network.alignments[path].line.length()
        };
        let (mut next, mut run) = (network.onward[path][side], 0.0);
        while let Some((Bearing { line, along, sign }, gap)) = next.filter(|_| run < LONGEST_ZONE.0)
        {
            run += gap;
            for (site, ahead) in own[line]
                .iter()
                .map(|site| (site, run + sign * (site.along - along)))
            {
                let at = tip + outward * ahead;
                let is_known = sites.iter().any(|known| {
                    known.crossing == site.crossing && (known.along - at).abs() < NEAR_MISS_FT
                });
                if (run..=LONGEST_ZONE.0).contains(&ahead) && !is_known {
                    sites.push(HornPoint { along: at, ..*site });
                }
            }
            run += if sign > 0.0 {
                network.alignments[line].line.length() - along
            } else {
                along
            };
            next = network.onward[line][usize::from(sign > 0.0)];
        }
    }
    sites.sort_by(|a, b| a.along.total_cmp(&b.along));
    sites
}

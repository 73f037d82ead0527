//! Puts the crossings of one scenario on its track.

use rustc_hash::FxHashSet;
use typed_index_collections::TiVec;

use super::approaches::with_points_beyond_ends;
use super::by_milepost::MilepostLocator;
use super::near_misses::{self, NearMiss};
use super::rules::HornRule;
use super::shared_lines::{self, SnappedCrossing};
use super::warnings;
use super::zones::{HornPoint, HornUse, HornZones, PlacedCrossing};
use crate::acoustics::horn::LONGEST_ZONE;
use crate::base::log::Log;
use crate::base::words::key;
use crate::geometry::{Point, dot, ground};
use crate::study::ids::{AlignmentId, SubSegmentId};
use crate::study::inputs::{Crossing, Crossings};
use crate::study::settings::{CrossingSettings, ScenarioSettings};
use crate::track::context::LayoutContext;
use crate::track::direction::HEADING_SPAN_FT;
use crate::track::indexed_lines::{LinePosition, NearbyLine, NearbyLines};
use crate::track::layout::TrackLayout;

/// A public crossing this near the track, and yet not on it, is probably misplaced.
const NEAR_MISS_FT: f64 = 500.0;

/// Finds the horn zones of a scenario, and reports the crossings that look wrong.
pub(in crate::track) fn place_crossings(
    crossings: &Crossings,
    track: &TrackLayout,
    settings: &CrossingSettings,
    scenario: &ScenarioSettings,
    context: &LayoutContext<'_>,
    log: &mut Log,
) -> HornZones {
    let snap_ft = settings.snap_ft;
    let mut placer = Placer {
        track,
        snap_ft,
        locator: MilepostLocator::new(crossings, &track.network, context, snap_ft),
        horns: HornZones {
            crossings: TiVec::new(),
            points: vec![Vec::new(); track.alignments().len()].into(),
        },
        snapped: Vec::new(),
        near_misses: Vec::new(),
        unplaced: Vec::new(),
    };

    let quiet: FxHashSet<String> = scenario.quiet.iter().map(|id| key(id)).collect();
    for crossing in &crossings.near {
        let is_quiet =
            !quiet.is_empty() && (quiet.contains("all") || quiet.contains(&key(&crossing.id)));
        placer.place(
            crossing,
            HornRule::for_crossing(crossing, settings, is_quiet),
            log,
        );
    }

    let mut horns = placer.horns;
    let network = &track.network;
    let has_shared_lines = !network.side_by_side().is_empty();
    if has_shared_lines {
        shared_lines::add_points_abreast(&mut horns, network);
    }
    near_misses::resolve(
        &placer.near_misses,
        &mut horns,
        track,
        snap_ft,
        context.lines,
        log,
    );
    warnings::report_placement(&horns, &placer.unplaced, crossings, scenario, log);
    warnings::warn_of_wrong_mileposts(&horns, log);
    warnings::warn_of_conflicting_duplicates(&horns, log);

    horns.points = horns
        .points
        .keys()
        .map(|alignment| with_points_beyond_ends(alignment, &horns.points, network))
        .collect();
    if has_shared_lines {
        shared_lines::add_points_past_ends(&mut horns, network);
        shared_lines::join_points_of_one_road(&placer.snapped, &mut horns, network, log);
    }
    horns
}

/// Puts crossings on the track, one by one.
struct Placer<'a> {
    track: &'a TrackLayout,
    /// A crossing this near the track is on it.
    snap_ft: f64,
    locator: MilepostLocator<'a>,
    horns: HornZones,
    /// Those that are on the track, whether horns sound or not.
    snapped: Vec<SnappedCrossing>,
    near_misses: Vec<NearMiss>,
    /// Those with no coordinates that may be on this track, and whose horns would sound.
    unplaced: Vec<&'a Crossing>,
}

/// The track to which a crossing belongs.
struct TrackMatch {
    nearest: NearbyLine<AlignmentId>,
    /// That of the trains that would sound for it.
    sub_segment: SubSegmentId,
}

impl<'a> Placer<'a> {
    fn place(&mut self, crossing: &'a Crossing, rule: HornRule, log: &mut Log) {
        let by_milepost = self.locator.locate(crossing);
        let point_by_milepost = by_milepost.map(|position| self.point_at(position));
        let Some(at) = self.own_point(crossing).or(point_by_milepost) else {
            if rule.sounds() && !self.locator.is_elsewhere(crossing) {
                self.unplaced.push(crossing);
            }
            return;
        };

        let nearby_track = self.open_track_near(at);
        let Some(TrackMatch {
            nearest,
            sub_segment,
        }) = self.match_track(at, &nearby_track)
        else {
            // Its coordinates are far from the trains, but its milepost may say that it is theirs.
            if let Some(position) = by_milepost
                && rule.sounds()
                && self.has_trains_in_the_open(position)
            {
                let offset_ft = ground::distance(at, self.point_at(position));
                near_misses::warn_of_near_miss(crossing, offset_ft, log);
            }
            return;
        };

        if nearby_track[0].offset <= self.snap_ft {
            warnings::report_row(crossing, rule, log);
            self.snapped.push(SnappedCrossing {
                crossing: self.horns.crossings.next_key(),
                place: nearby_track[0].position(),
            });
            if rule.sounds() {
                self.add_horn_points(at, &nearby_track, rule.horn);
            }
        } else if rule.sounds() {
            let crossing = self.horns.crossings.next_key();
            self.near_misses.push(NearMiss { crossing, nearest });
        }

        let track_milepost = self.track.alignments()[nearest.line].milepost(nearest.along);
        self.horns.crossings.push(PlacedCrossing {
            crossing: crossing.clone(),
            at,
            milepost: track_milepost.or(crossing.milepost),
            sub_segment,
            offset_ft: nearest.offset,
            horn: rule.horn,
            reason: rule.reason,
        });
    }

    /// A crossing's coordinates. Of several, a later point that is near the track comes first.
    fn own_point(&self, crossing: &Crossing) -> Option<Point> {
        let (first, later) = crossing.points.split_first()?;
        let near_track = later
            .iter()
            .find(|at| !self.open_track_near(**at).is_empty());
        Some(*near_track.unwrap_or(first))
    }

    fn point_at(&self, position: LinePosition<AlignmentId>) -> Point {
        self.track.alignments()[position.line]
            .line
            .at(position.along)
    }

    fn has_trains_in_the_open(&self, position: LinePosition<AlignmentId>) -> bool {
        let LinePosition { line, along } = position;
        self.track.stretch_near(line, along, 0.0).is_some()
            && !self.track.alignments()[line].is_in_tunnel(along)
    }

    /// Where track comes near a place, nearest first. No road crosses a line in a tunnel.
    fn open_track_near(&self, at: Point) -> NearbyLines<AlignmentId> {
        let mut nearby = self.track.near(at, self.snap_ft.max(NEAR_MISS_FT));
        nearby.retain(|near| !self.track.alignments()[near.line].is_in_tunnel(near.along));
        nearby
    }

    /// `None` if no trains run near enough to sound for a crossing at this place.
    fn match_track(
        &self,
        at: Point,
        nearby_track: &[NearbyLine<AlignmentId>],
    ) -> Option<TrackMatch> {
        let track = self.track;
        for near in nearby_track {
            if let Some(stretch) = track.stretch_near(near.line, near.along, LONGEST_ZONE.0) {
                return Some(TrackMatch {
                    nearest: *near,
                    sub_segment: stretch.sub_segment,
                });
            }
        }

        // Trains may sound for a crossing on track that has none, if they are heading that way.
        let nearest = *nearby_track.first()?;
        if nearest.offset > self.snap_ft {
            return None;
        }
        let stretch = track
            .near(at, LONGEST_ZONE.0)
            .iter()
            .find_map(|near| track.stretch_near(near.line, near.along, 0.0))?;
        Some(TrackMatch {
            nearest,
            sub_segment: stretch.sub_segment,
        })
    }

    /// Adds a horn point on each alignment that is under the crossing that is being placed.
    fn add_horn_points(
        &mut self,
        at: Point,
        nearby_track: &[NearbyLine<AlignmentId>],
        horn: HornUse,
    ) {
        for near in nearby_track
            .iter()
            .filter(|near| near.offset <= self.snap_ft)
        {
            // Just past the end of an alignment, the crossing keeps its distance along the track.
            let line = &self.track.alignments()[near.line].line;
            let is_at_end = near.along <= 0.0 || near.along >= line.length();
            let past_end_ft = if is_at_end {
                dot(
                    at - line.at(near.along),
                    line.heading(near.along, HEADING_SPAN_FT),
                )
            } else {
                0.0
            };

            self.horns.points[near.line].push(HornPoint {
                along: near.along + past_end_ft,
                crossing: self.horns.crossings.next_key(),
                at_night: horn == HornUse::Always,
            });
        }
    }
}

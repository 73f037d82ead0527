//! Gives each alignment the elevation of its rails, and its bridges.

use rayon::prelude::*;
use typed_index_collections::{TiSlice, TiVec};

use super::grade_line::{LONGEST_SPAN_FT, grade_line};
use super::profile::{Profile, ProfilePoint};
use super::{STATION_FT, stations};
use crate::geometry::terrain::Terrain;
use crate::study::ids::AlignmentId;
use crate::study::inputs::TrackLine;
use crate::track::alignment::{Alignment, is_within};
use crate::track::context::LayoutContext;
use crate::track::direction::Direction;
use crate::track::network::Network;
use crate::track::overlay::{merge_ranges, overlays, ranges_on};

/// Rails that rise this far above the ground are on a bridge, for as long as they are clear of it.
const BRIDGE_HEIGHT_FT: f64 = 8.0;
const CLEAR_FT: f64 = 2.0;

/// Does nothing without terrain. The tunnels must have been marked.
pub(in crate::track) fn set_rails(network: &mut Network, context: &LayoutContext<'_>) {
    let Some(land) = context.land else {
        return;
    };
    let bridge_lines = context.lines.iter().filter(|line| line.is_bridge);
    let marked_bridges = ranges_on(bridge_lines, network, 0.0);

    let profiles = if context.uses_z {
        own_profiles(context.lines, network)
    } else {
        let ground = Ground {
            network,
            terrain: land.terrain,
            marked_bridges: &marked_bridges,
        };
        let ids = Vec::from_iter(network.alignments().keys());
        Vec::from_par_iter(ids.into_par_iter().map(|id| ground.rails(id))).into()
    };

    for ((id, rails), mut bridges) in profiles.into_iter_enumerated().zip(marked_bridges) {
        bridges.extend(high_ranges(network.alignment(id), &rails, land.terrain));
        network.set_rails(id, rails, merge_ranges(bridges, 0.0));
    }
}

/// From the Z values of the lines.
fn own_profiles(lines: &[TrackLine], network: &Network) -> TiVec<AlignmentId, Profile> {
    let mut profiles: TiVec<AlignmentId, Profile> =
        vec![Profile::default(); network.alignments().len()].into();
    for overlay in lines.iter().flat_map(|line| overlays(line, network)) {
        let ends = overlay
            .along
            .into_iter()
            .zip(overlay.elevations.into_iter().flatten());
        let points = ends.map(|(along, elevation)| ProfilePoint { along, elevation });
        profiles[overlay.alignment].points.extend(points);
    }
    for profile in &mut profiles {
        profile.points.sort_by(|a, b| a.along.total_cmp(&b.along));
    }
    profiles
}

/// Where the rails are on a bridge, to judge by their height.
fn high_ranges(alignment: &Alignment, rails: &Profile, terrain: &Terrain) -> Vec<[f64; 2]> {
    let height = |along: f64| {
        let ground = terrain.elevation(alignment.line.at(along));
        rails
            .elevation(along)
            .zip(ground)
            .map_or(0.0, |(rail, ground)| rail - ground)
    };
    let heights: Vec<[f64; 2]> = stations([0.0, alignment.line.length()])
        .map(|along| [along, height(along)])
        .collect();
    heights
        .split(|[_, height]| *height < CLEAR_FT)
        .filter(|run| run.iter().any(|[_, height]| *height >= BRIDGE_HEIGHT_FT))
        .map(|run| {
            [
                run[0][0] - STATION_FT / 2.0,
                run[run.len() - 1][0] + STATION_FT / 2.0,
            ]
        })
        .collect()
}

/// The ground under the track.
struct Ground<'a> {
    network: &'a Network,
    terrain: &'a Terrain,
    marked_bridges: &'a TiSlice<AlignmentId, Vec<[f64; 2]>>,
}

struct Station {
    ground: ProfilePoint,
    /// Whether it is on no marked bridge, and in no tunnel.
    may_bear_rails: bool,
}

impl Ground<'_> {
    /// The track that leads on from each end counts too, since a bridge may be a line of its own.
    fn rails(&self, id: AlignmentId) -> Profile {
        let length = self.network.alignment(id).line.length();
        let own = stations([0.0, length]).filter_map(|along| self.station(id, along, along));
        let mut all: Vec<Station> = own.collect();
        if all.is_empty() {
            return Profile::default();
        }
        all.extend(
            Direction::BOTH
                .into_iter()
                .flat_map(|way| self.beyond(id, way)),
        );
        all.sort_by(|a, b| a.ground.along.total_cmp(&b.ground.along));

        let bearing = all.iter().filter(|station| station.may_bear_rails);
        let mut ground: Vec<ProfilePoint> = bearing.map(|station| station.ground).collect();
        if ground.is_empty() {
            // A bridge with nothing beyond it runs from one abutment to the other.
            ground = vec![all[0].ground, all[all.len() - 1].ground];
        }
        let places = Vec::from_iter(all.iter().map(|station| station.ground.along));
        let mut rails = grade_line(&ground, &places);
        rails
            .points
            .retain(|point| (-1.0..=length + 1.0).contains(&point.along));
        rails.points.shrink_to_fit();
        rails
    }

    /// The stations of the track that leads on from one end, as if the alignment went on along it.
    fn beyond(&self, id: AlignmentId, outward: Direction) -> Vec<Station> {
        let end = outward.end_of(&self.network.alignment(id).line);
        let mut found = Vec::new();
        let mut travelled = 0.0;
        let mut next_station = STATION_FT;
        let mut leads_on = self.network.continuation(id, outward);

        while let Some(next) = leads_on.filter(|_| travelled < LONGEST_SPAN_FT) {
            let line = &self.network.alignment(next.line).line;
            let entered = travelled + next.gap_ft;
            travelled = entered + next.direction.feet_left(line, next.along);
            while next_station <= travelled.min(LONGEST_SPAN_FT) {
                if next_station >= entered {
                    let along = next.along + next.direction.sign() * (next_station - entered);
                    let place = end + outward.sign() * next_station;
                    found.extend(self.station(next.line, along, place));
                }
                next_station += STATION_FT;
            }
            leads_on = self.network.continuation(next.line, next.direction);
        }
        found
    }

    /// `place` is where it comes in the profile that is being made. `None` outside the terrain.
    fn station(&self, id: AlignmentId, along: f64, place: f64) -> Option<Station> {
        let alignment = self.network.alignment(id);
        Some(Station {
            ground: ProfilePoint {
                along: place,
                elevation: self.terrain.elevation(alignment.line.at(along))?,
            },
            may_bear_rails: !alignment.is_in_tunnel(along)
                && !is_within(&self.marked_bridges[id], along),
        })
    }
}

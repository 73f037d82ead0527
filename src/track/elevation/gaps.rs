//! Names the land near the sources for which the terrain has no data.

use rustc_hash::FxHashMap;

use super::{Land, STATION_FT, stations, with_trains};
use crate::base::format::{count, grouped, some_of};
use crate::base::log::{Log, WarningCode, fault};
use crate::geometry::bounds::Bounds;
use crate::geometry::frontage::LineIndex;
use crate::geometry::gaps::{FILLED_REACH_FT, GAP_CELL_FT, Gaps};
use crate::geometry::terrain::{PATCH_FT, PatchKey};
use crate::geometry::{Edge, Point, edges, edges_or_dot, left, length, point};
use crate::study::inputs::FixedSource;
use crate::track::context::LayoutContext;
use crate::track::direction::HEADING_SPAN_FT;
use crate::track::layout::{Stretch, TrackLayout};

/// A hole matters if it is this near to a source, and at least this large.
const NEAR_HOLE_FT: f64 = 1_320.0;
const LEAST_HOLE_SQ_FT: f64 = 2_000.0;
/// Track may end at the edge of the data. So land beyond the edge matters only if more than this
/// much track in a row lies on it,
const LONGEST_OVERRUN_FT: f64 = 50.0;
/// or if it lies within one of these distances to the side of this much track, or of half of all.
const BESIDE_FT: [f64; 5] = [100.0, 200.0, 300.0, 400.0, 500.0];
const LONGEST_BESIDE_FT: f64 = 1_000.0;
const SQ_FT_PER_ACRE: f64 = 43_560.0;
const PLACES_LISTED: usize = 5;
const FIX: &str = "Add a tile that covers it. Until then, the ground there is made up from the \
                   nearest that is known.";

/// Land without data, all of a piece.
#[derive(Default)]
struct Gap {
    /// Its place that is nearest to a source, and how far that is.
    nearest: Point,
    distance_ft: f64,
    area_sq_ft: f64,
    /// Whether there is data all round it.
    is_hole: bool,
    /// Track that lies on it, with its first place there, and track that has it to one side.
    under_ft: f64,
    first_under: Option<Point>,
    beside_ft: f64,
    has_fixed_source: bool,
}

/// Does nothing without terrain.
pub(in crate::track) fn report_gaps(
    track: &TrackLayout,
    sources: &[FixedSource],
    context: &LayoutContext<'_>,
    log: &mut Log,
) {
    let Some(Land { survey, .. }) = context.land.filter(|land| !land.survey.gaps.is_empty()) else {
        return;
    };
    let mut found = FoundGaps::new(&survey.gaps, &source_index(track, sources));
    let Some(track_ft) = found.follow_track(track) else {
        let message = "there are no elevations under any of the track that has trains";
        let fix = "Check that these are the right files, and their `crs`.";
        log.error(&survey.location, message, fix);
        return;
    };
    for at in sources.iter().flat_map(|source| &source.points) {
        if let Some(index) = found.index_at(*at) {
            found.gaps[index].has_fixed_source = true;
        }
    }

    let mut lesser = Vec::new();
    found
        .gaps
        .sort_by(|a, b| a.distance_ft.total_cmp(&b.distance_ft));
    for gap in &found.gaps {
        let description = gap.describe(context);
        if gap.matters(track_ft) {
            let warning = fault(format!("there are no elevations for {description}"), FIX);
            log.warn_by_size(
                WarningCode::TerrainGap,
                gap.area_sq_ft,
                &survey.location,
                warning,
            );
        } else {
            lesser.push(description);
        }
    }
    if !lesser.is_empty() {
        let note = format!(
            "the ground is made up from the nearest that is known in {}: {}",
            count(lesser.len(), "place"),
            some_of(lesser, PLACES_LISTED)
        );
        log.note(&survey.location, note);
    }
}

fn source_index(track: &TrackLayout, sources: &[FixedSource]) -> LineIndex {
    let mut all: Vec<Edge> = Vec::new();
    for stretch in with_trains(track) {
        all.extend(edges(&track.points(stretch)));
    }
    for source in sources {
        all.extend(edges_or_dot(&source.points));
    }
    LineIndex::new(all.into_iter())
}

impl Gap {
    fn matters(&self, track_ft: f64) -> bool {
        let is_near_hole =
            self.is_hole && self.distance_ft < NEAR_HOLE_FT && self.area_sq_ft >= LEAST_HOLE_SQ_FT;
        is_near_hole
            || self.has_fixed_source
            || self.under_ft > 0.0
            || self.beside_ft > LONGEST_BESIDE_FT.min(track_ft / 2.0)
    }

    fn describe(&self, context: &LayoutContext<'_>) -> String {
        let land = if self.is_hole {
            format!(
                "a hole of {} acres",
                grouped(self.area_sq_ft / SQ_FT_PER_ACRE, 2)
            )
        } else {
            "land beyond the edge of the data".into()
        };
        let place = context.describe(self.first_under.unwrap_or(self.nearest));
        if self.under_ft > 0.0 {
            format!(
                "{land} under {} ft of track (from {place})",
                grouped(self.under_ft, 0)
            )
        } else {
            format!(
                "{land} {} ft from a source ({place})",
                grouped(self.distance_ft, 0)
            )
        }
    }
}

/// The gaps within reach of the sources.
struct FoundGaps<'a> {
    cells: &'a Gaps,
    gaps: Vec<Gap>,
    by_patch: FxHashMap<PatchKey, usize>,
}

impl<'a> FoundGaps<'a> {
    fn new(cells: &'a Gaps, sources: &LineIndex) -> Self {
        let distance_ft = |from: Point| {
            let nearest = sources.nearest(from);
            nearest.map_or(f64::INFINITY, |at| length(at - from))
        };
        let patch_distance_ft = |key| distance_ft(Bounds::cell(key, PATCH_FT).centre());

        let mut found = Self {
            cells,
            gaps: Vec::new(),
            by_patch: FxHashMap::default(),
        };
        for group in cells.groups(|key| patch_distance_ft(key) <= FILLED_REACH_FT) {
            let distances = Vec::from_iter(group.iter().map(|key| patch_distance_ft(*key)));
            let by_distance = |a: &(Point, f64), b: &(Point, f64)| a.1.total_cmp(&b.1);
            let nearest_patch = group
                .iter()
                .zip(&distances)
                .min_by(|a, b| a.1.total_cmp(b.1));
            let (nearest, distance_ft) = nearest_patch
                .into_iter()
                .flat_map(|(key, _)| cells.cells_in(*key))
                .map(|at| (at, distance_ft(at)))
                .min_by(by_distance)
                .unwrap_or((point(0.0, 0.0), f64::INFINITY));
            let cell_count: usize = group.iter().map(|key| cells.cells_in(*key).count()).sum();

            let index = found.gaps.len();
            found.by_patch.extend(group.iter().map(|key| (*key, index)));
            found.gaps.push(Gap {
                nearest,
                distance_ft,
                area_sq_ft: cell_count as f64 * GAP_CELL_FT * GAP_CELL_FT,
                is_hole: distances
                    .iter()
                    .all(|feet| *feet < FILLED_REACH_FT - PATCH_FT),
                ..Gap::default()
            });
        }
        found
    }

    fn index_at(&self, at: Point) -> Option<usize> {
        self.by_patch.get(&self.cells.at(at)?).copied()
    }

    /// Measures the track on each gap and beside it. Returns the length of all the track, or `None`
    /// if none of it has data.
    fn follow_track(&mut self, track: &TrackLayout) -> Option<f64> {
        let mut has_data = with_trains(track).next().is_none();
        for stretch in with_trains(track) {
            let line = &track.alignment_of(stretch).line;
            let mut under = Vec::new();
            for along in stations([stretch.from, stretch.to]) {
                let at = line.at(along);
                under.push((at, self.index_at(at)));

                let sideways = left(line.heading(along, HEADING_SPAN_FT));
                let mut beside = BESIDE_FT.iter().flat_map(|feet| [*feet, -feet]);
                if let Some(index) = beside.find_map(|feet| self.index_at(at + sideways * feet)) {
                    self.gaps[index].beside_ft += STATION_FT;
                }
            }

            let step_ft = stretch.length_ft() / under.len() as f64;
            for run in under.chunk_by(|a, b| a.1 == b.1) {
                let run_ft = run.len() as f64 * step_ft;
                match run[0] {
                    (_, None) => has_data = true,
                    (at, Some(index)) if run_ft > LONGEST_OVERRUN_FT => {
                        self.gaps[index].under_ft += run_ft;
                        self.gaps[index].first_under.get_or_insert(at);
                    }
                    _ => {}
                }
            }
        }
        has_data.then(|| with_trains(track).map(Stretch::length_ft).sum())
    }
}

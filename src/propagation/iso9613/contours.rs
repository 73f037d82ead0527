//! The contours of one tile: the level function itself, traced.
//!
//! Which sub-segment the land is counted under is decided by the flat, summed field. That moves no
//! acre in or out of a contour, and costs no paths.

use std::collections::BTreeSet;

use rayon::prelude::*;
use typed_index_collections::TiSlice;

use super::fineness::Care;
use super::known_levels::KnownLevels;
use super::listener;
use crate::acoustics::units::{Decibels, Energy};
use crate::geometry::Point;
use crate::geometry::area::Area;
use crate::geometry::bounds::Bounds;
use crate::geometry::trace::{Sample, region};
use crate::propagation::interface::{
    Comparison, Outlines, SubSegmentLevel, TileContours, TileZone,
};
use crate::propagation::sources::sub_segment_tree::SubSegmentGroup;
use crate::study::ids::{LevelId, SubSegmentId};
use crate::study::inputs::Receiver;

/// A tile is traced in squares of this width, side by side on all cores.
const SQUARE_FT: f64 = 2_048.0;
const SMALLEST_CELL_FT: f64 = 16.0;
/// No paths are traced to a point that falls this far short of the contour with nothing in the way.
const OUT_OF_REACH_DB: f64 = 1.5;
/// Such a point is given a level this much lower, which is nearer to those of the points beside it.
const USUAL_LOSS_DB: f64 = 4.0;
/// Where there is anything to cast a shadow, samples are no farther apart than this at the contour,
/// and twice as far for each [`DOUBLING_DB`] that they are from its level.
const SPACING_FT: f64 = 96.0;
const DOUBLING_DB: f64 = 6.0;
/// The drawn contour may stray by this share of its distance from the source, or by the next.
const TOLERANCE: f64 = 0.03;
const LEAST_TOLERANCE_FT: f64 = 1.5;

pub(super) struct IsoTile<'a> {
    pub known: &'a KnownLevels,
    pub scenario: usize,
    pub bounds: Bounds,
    /// The same tile of the flat, summed field.
    pub flat: Box<dyn TileContours + 'a>,
}

/// One contour of one scenario.
#[derive(Clone, Copy)]
struct Contour<'a> {
    known: &'a KnownLevels,
    scenario: usize,
    level: Decibels,
}

impl Contour<'_> {
    /// The land inside it in one square, and the sub-segments that are the loudest on that land.
    fn trace(&self, square: &Bounds) -> (Area, BTreeSet<SubSegmentId>) {
        let mut loudest = BTreeSet::new();
        let threshold = self.level.energy();
        if self.most_in(square, threshold) < threshold {
            return (Area::default(), loudest);
        }
        let land = region(square, SMALLEST_CELL_FT, |at| self.sample(at, &mut loudest));
        (land, loudest)
    }

    fn most_in(&self, bounds: &Bounds, enough: f64) -> f64 {
        let world = &self.known.world;
        world
            .earshot(&world.scenarios[self.scenario].runs)
            .most_in(bounds, enough)
    }

    /// Its value is the number of decibels by which the point is inside.
    fn sample(&self, at: Point, loudest: &mut BTreeSet<SubSegmentId>) -> Sample {
        let world = &self.known.world;
        let scenario = &world.scenarios[self.scenario];
        let distance_ft = scenario
            .sources
            .nearest(at)
            .map_or(0.0, |nearest| nearest.distance.0);

        let within_reach = (self.level - Decibels(OUT_OF_REACH_DB)).energy();
        let most = self.most_in(&Bounds::at(at), within_reach);
        let mut certain_ft = 0.0;
        let margin_db = if most < within_reach {
            // Near a contour, no energy grows faster than the cube of the nearness of its source.
            certain_ft = distance_ft * (1.0 - (most / self.level.energy()).cbrt());
            db_over(Energy(most), self.level) - USUAL_LOSS_DB
        } else {
            let level =
                listener::level_near(Energy::of(self.level), Care::Contour, |care| match care {
                    Care::Rough => self.known.level(self.scenario, Receiver::at(at), care),
                    // Another scenario has its contour elsewhere, and no use for this.
                    _ => listener::level_at(world, scenario, Receiver::at(at), care),
                });
            let margin_db = db_over(level.map_or(Energy(0.0), |level| level.total), self.level);
            loudest.extend(
                level
                    .filter(|_| margin_db > -DOUBLING_DB)
                    .map(|level| level.loudest),
            );
            margin_db
        };

        // Were the source a lone point, the contour would lie this far from it, or nearer.
        let reach_ft = distance_ft * Decibels(margin_db.max(0.0) / 2.0).energy();
        let landscape = &world.landscape;
        let has_shadows = landscape.terrain().is_some()
            || !landscape.building_walls.is_empty()
            || !scenario.barrier_walls().is_empty();
        let among_shadows_ft = SPACING_FT * (margin_db.abs() / DOUBLING_DB).exp2();
        let spacing_ft = if has_shadows {
            reach_ft.min(among_shadows_ft)
        } else {
            reach_ft
        };
        Sample {
            value: margin_db as f32,
            certain: certain_ft as f32,
            spacing: spacing_ft.max(SMALLEST_CELL_FT / 2.0) as f32,
            tolerance: (TOLERANCE * distance_ft).max(LEAST_TOLERANCE_FT) as f32,
        }
    }
}

/// Silence counts as far below, and not as endlessly so.
fn db_over(energy: Energy, level: Decibels) -> f64 {
    const SILENCE_DB: f64 = -100.0;
    (Decibels::from_energy(energy.0) - level).0.max(SILENCE_DB)
}

impl TileContours for IsoTile<'_> {
    /// The level function knows the zones, so the tile is traced as one.
    fn outlines(&mut self, _: &[TileZone], levels: &TiSlice<LevelId, Decibels>) -> Outlines {
        let squares: Vec<Bounds> = self
            .bounds
            .grown(-SMALLEST_CELL_FT)
            .cells(SQUARE_FT)
            .map(|cell| Bounds::cell(cell, SQUARE_FT))
            .collect();
        let (known, scenario) = (self.known, self.scenario);

        let mut sub_segments = BTreeSet::new();
        let mut in_each_square = |&level: &Decibels| {
            let contour = Contour {
                known,
                scenario,
                level,
            };
            let squares = squares.par_iter().with_max_len(1);
            let (land, loudest): (Vec<Area>, Vec<_>) =
                squares.map(|square| contour.trace(square)).unzip();
            sub_segments.extend(loudest.into_iter().flatten());
            land
        };
        Outlines {
            parts: levels.iter().map(&mut in_each_square).collect(),
            sub_segments: sub_segments.into_iter().collect(),
        }
    }

    fn compare(&mut self, at: Point, sub_segments: &[SubSegmentId]) -> Comparison {
        self.flat.compare(at, sub_segments)
    }

    fn group(&mut self, sub_segments: &[SubSegmentId]) -> Option<SubSegmentGroup> {
        self.flat.group(sub_segments)
    }

    fn loudest_in_each(&self, at: Point, halves: &[SubSegmentGroup; 2]) -> [SubSegmentLevel; 2] {
        self.flat.loudest_in_each(at, halves)
    }
}

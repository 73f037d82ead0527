//! Which ground is read, and how closely it is followed. Detail falls with the distance from the
//! sources, so that a fine raster costs little more than a coarse one.

use std::collections::BTreeSet;
use std::f64::consts::FRAC_1_SQRT_2;

use crate::acoustics::units::FEET_PER_MILE;
use crate::geometry::bounds::Bounds;
use crate::geometry::frontage::LineIndex;
use crate::geometry::gaps::FILLED_REACH_FT;
use crate::geometry::terrain::{PATCH_FT, PatchKey};
use crate::geometry::{Edge, Point, curve_position, length};

/// Ground is read this far from the sources.
pub(in crate::input) const REACH_FT: f64 = 2.0 * FEET_PER_MILE;
/// Patches are read in square blocks, with this many along a side.
const BLOCK_PATCHES: i32 = 8;
const BLOCK_FT: f64 = BLOCK_PATCHES as f64 * PATCH_FT;

/// How far a thinned patch may stray from its samples beside a source, and how that grows.
const NEAR_TOLERANCE_FT: f64 = 0.25;
const TOLERANCE_PER_FOOT: f64 = 1.0 / 2_000.0;
/// The least cell for each foot from the sources, up to the coarsest.
const CELL_PER_FOOT: f64 = 1.0 / 100.0;
const COARSEST_CELL_FT: f64 = 64.0;
/// No ground is sampled more finely than this, or than half of it around a small site.
const FINEST_CELL_FT: f64 = 4.0;
/// Sources that are shorter than this take little memory, so their ground is thinned less in
/// proportion, down to the least share.
const FULLY_THINNED_FT: f64 = FEET_PER_MILE;
const LEAST_THINNING: f64 = 0.1;

/// The land around the sources.
pub(super) struct TerrainCorridor {
    sources: LineIndex,
    /// Places all along the sources, at most a patch apart. At least one.
    pub places: Vec<Point>,
    blocks: BTreeSet<[i32; 2]>,
    thinning: f64,
}

/// Some patches that are read together.
pub(super) struct Block {
    pub bounds: Bounds,
    pub patches: Vec<WantedPatch>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct WantedPatch {
    pub key: PatchKey,
    /// No part of it is nearer than this to a source.
    pub distance_ft: f64,
    /// The share of the usual tolerance and cell size that it gets.
    pub thinning: f64,
}

impl TerrainCorridor {
    /// `None` if there are no edges.
    pub(super) fn around(edges: &[Edge]) -> Option<Self> {
        let places: Vec<Point> = edges.iter().flat_map(places_along).collect();
        let occupied: BTreeSet<[i32; 2]> = places
            .iter()
            .map(|at| Bounds::cell_of(*at, BLOCK_FT))
            .collect();
        let within_reach = |block| {
            Bounds::cell(block, BLOCK_FT)
                .grown(REACH_FT)
                .cells(BLOCK_FT)
        };

        let length_ft: f64 = edges.iter().map(Edge::length).sum();

        (!places.is_empty()).then(|| Self {
            sources: LineIndex::new(edges.iter().copied()),
            places,
            blocks: occupied.into_iter().flat_map(within_reach).collect(),
            thinning: (length_ft / FULLY_THINNED_FT).clamp(LEAST_THINNING, 1.0),
        })
    }

    pub(super) fn first_place(&self) -> Point {
        self.places[0]
    }

    /// Whether some of a rectangle may be in it.
    pub(super) fn may_touch(&self, bounds: &Bounds) -> bool {
        self.distance_ft(bounds.centre()) - length(bounds.size()) / 2.0 <= REACH_FT
    }

    /// Neighbours come together, so that they find their part of a raster still in memory.
    pub(super) fn block_keys(&self) -> Vec<[i32; 2]> {
        let mut keys = Vec::from_iter(self.blocks.iter().copied());
        keys.sort_by_cached_key(|key| curve_position(Bounds::cell(*key, BLOCK_FT).centre()));
        keys
    }

    pub(super) fn block(&self, key: [i32; 2]) -> Block {
        let [west, south] = key.map(|index| index * BLOCK_PATCHES);
        let mut patches = Vec::new();
        for row in south..south + BLOCK_PATCHES {
            for column in west..west + BLOCK_PATCHES {
                let key = [column, row];
                let to_centre = self.distance_ft(Bounds::cell(key, PATCH_FT).centre());
                let distance_ft = (to_centre - PATCH_FT * FRAC_1_SQRT_2).max(0.0);
                if distance_ft <= REACH_FT {
                    patches.push(WantedPatch {
                        key,
                        distance_ft,
                        thinning: self.thinning,
                    });
                }
            }
        }
        Block {
            bounds: Bounds::cell(key, BLOCK_FT),
            patches,
        }
    }

    fn distance_ft(&self, from: Point) -> f64 {
        let nearest = self.sources.nearest(from);
        nearest.map_or(f64::INFINITY, |at| length(at - from))
    }
}

fn places_along(edge: &Edge) -> impl Iterator<Item = Point> + '_ {
    let steps = (edge.length() / PATCH_FT).ceil().max(1.0);
    (0..=steps as usize).map(move |step| edge.at(step as f64 / steps))
}

impl WantedPatch {
    /// How far it may stray from its samples.
    pub(super) fn tolerance_ft(&self) -> f64 {
        self.thinning * self.least_crest_ft()
    }

    /// The least height of a crest that must not be lost between two samples.
    pub(super) fn least_crest_ft(&self) -> f64 {
        NEAR_TOLERANCE_FT + TOLERANCE_PER_FOOT * self.distance_ft
    }

    /// How many cells it is sampled in along each side, where the data calls for none smaller than
    /// `finest_cell_ft`. A power of two.
    pub(super) fn cells(&self, finest_cell_ft: f64) -> usize {
        let cell_ft = finest_cell_ft
            .max(FINEST_CELL_FT * self.thinning.max(0.5))
            .max(CELL_PER_FOOT * self.thinning * self.distance_ft)
            .min(COARSEST_CELL_FT);
        1 << (PATCH_FT / cell_ft).log2().floor() as u32
    }

    /// Whether it must have ground, even if there is no data for it.
    pub(super) fn is_essential(&self) -> bool {
        self.distance_ft <= FILLED_REACH_FT
    }
}

//! Samples a surface all over the corridor, and keeps no more of it than is needed.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::corridor::{Block, TerrainCorridor};
use super::fill::Fill;
use super::grid::Grid;
use crate::base::log::{Fault, FileLocation, Log};
use crate::geometry::Point;
use crate::geometry::bounds::Bounds;
use crate::geometry::gaps::Gaps;
use crate::geometry::terrain::{PATCH_FT, Patch, PatchKey, Terrain};

/// Made-up ground is smooth, and needs no smaller cells.
const FINEST_FILLED_CELL_FT: f64 = 16.0;

/// A file that cannot be read, and why.
pub(super) type FileFault = Box<(FileLocation, Fault)>;

/// A source of elevations.
pub(super) trait Surface: Sync {
    /// Hands a grid to `keep` for each patch of a block, with the spacing of the data there, in
    /// feet.
    fn sample(&self, block: &Block, keep: &mut dyn FnMut(Grid, f64)) -> Result<(), FileFault>;
}

/// The ground as far as it is known.
#[derive(Default)]
pub(super) struct Patches {
    whole: FxHashMap<PatchKey, Patch>,
    /// Those that lack some of their data, or all.
    incomplete: Vec<Grid>,
    /// For each patch with data, its distance from the sources and the spacing of that data.
    resolutions: Vec<[f32; 2]>,
}

impl Patches {
    /// `None` once an error has been logged.
    pub(super) fn sample(
        surface: &dyn Surface,
        corridor: &TerrainCorridor,
        log: &mut Log,
    ) -> Option<Self> {
        let sample_block = |key| {
            let mut patches = Self::default();
            let mut keep = |grid, resolution_ft| patches.add(grid, resolution_ft);
            surface.sample(&corridor.block(key), &mut keep)?;
            Ok(patches)
        };
        let blocks: Vec<Result<Self, FileFault>> = corridor
            .block_keys()
            .into_par_iter()
            .map(sample_block)
            .collect();

        let mut all = Self::default();
        for block in blocks {
            match block {
                Ok(block) => {
                    all.whole.extend(block.whole);
                    all.incomplete.extend(block.incomplete);
                    all.resolutions.extend(block.resolutions);
                }
                Err(failure) => {
                    let (file, fault) = *failure;
                    return log.check(&file, Err(fault));
                }
            }
        }
        Some(all)
    }

    fn add(&mut self, grid: Grid, resolution_ft: f64) {
        if grid.has_data() {
            self.resolutions
                .push([grid.patch.distance_ft as f32, resolution_ft as f32]);
        }
        if grid.is_whole() {
            self.whole.insert(grid.patch.key, grid.thinned());
        } else if grid.has_data() {
            self.incomplete.push(grid);
        } else if grid.patch.is_essential() {
            self.incomplete.push(Grid::without_data(grid.patch));
        }
    }

    pub(super) fn has_no_data(&self) -> bool {
        self.resolutions.is_empty()
    }

    /// Whether the ground is at 0 under most of the sources, as that of a made-up site may be.
    pub(super) fn has_sources_at_zero(&self, corridor: &TerrainCorridor) -> bool {
        let is_at_zero = |at: &Point| {
            let key = Bounds::cell_of(*at, PATCH_FT);
            let share = (*at - Bounds::cell(key, PATCH_FT).min) / PATCH_FT;
            Some(self.whole.get(&key)?.elevation(share.x, share.y).abs() < 1.0)
        };
        let known: Vec<bool> = corridor.places.iter().filter_map(is_at_zero).collect();
        2 * known.iter().filter(|is_zero| **is_zero).count() >= known.len()
    }

    /// The terrain with its gaps filled, and where those are.
    pub(super) fn filled(mut self) -> (Terrain, Gaps) {
        let resolution_ft = self.resolution_at_sources();
        let masks = self.incomplete.iter();
        let gaps = Gaps::new(masks.map(|grid| (grid.patch.key, grid.gap_mask())));

        let fill = Fill::new(self.incomplete.iter().flat_map(Grid::rim));
        let fill_patch = |mut grid: Grid| {
            if grid.has_data() {
                grid.fill(|at| fill.elevation(at));
            } else {
                let centre = Bounds::cell(grid.patch.key, PATCH_FT).centre();
                let cell_ft = FINEST_FILLED_CELL_FT.max(fill.detail_ft(centre) / 8.0);
                let cells = grid.patch.cells(cell_ft);
                grid = Grid::sample(grid.patch, cells, |at| fill.elevation(at));
            }
            grid.is_whole().then(|| (grid.patch.key, grid.thinned()))
        };
        self.whole
            .par_extend(self.incomplete.into_par_iter().filter_map(fill_patch));
        (Terrain::new(self.whole, resolution_ft), gaps)
    }

    /// The median among the patches that are nearest to the sources. There must be some data.
    fn resolution_at_sources(&mut self) -> f64 {
        self.resolutions
            .sort_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
        let least_distance = self.resolutions[0][0];
        let nearest = self
            .resolutions
            .partition_point(|[distance, _]| *distance <= least_distance);
        self.resolutions[nearest / 2][1].into()
    }
}

//! The contours of one scenario with what is inside them, at every level that is drawn.
//!
//! The EPA's measures need contours at levels that the study may not report. Those are drawn and
//! counted with the others, and dropped once the people in each band are known.

use typed_index_collections::{TiSlice, TiVec};

use super::census_shares::{CensusShare, census_shares};
use super::counts::{ContourCounter, LevelCounts};
use super::epa_bands::{EpaBand, PeopleByBand};
use super::receptor_levels::ReceptorLevels;
use super::scenario_result::EpaExposure;
use crate::acoustics::units::Decibels;
use crate::propagation::{Attribution, ContourPiece, SoundField, merge_pieces};
use crate::study::ids::{LevelId, ScenarioId, SubSegmentId};
use crate::study::inputs::Census;

/// Contours, and the land, receptors and people inside them.
pub(super) struct ContourExposure {
    /// Ldn in dBA, rising. Every [`LevelId`] here is a position in these.
    levels: TiVec<LevelId, f64>,
    pub contours: Vec<ContourPiece>,
    pub census_shares: Vec<CensusShare>,
    pub counts: TiVec<LevelId, LevelCounts>,
}

impl ContourExposure {
    /// `done` is told of each share of the contours that has been drawn.
    pub(super) fn draw_and_count(
        field: &SoundField,
        scenario: ScenarioId,
        levels: TiVec<LevelId, f64>,
        census: Option<&Census>,
        receptor_levels: Option<&ReceptorLevels>,
        attribution: Attribution,
        done: &(dyn Fn(f64) + Sync),
    ) -> Self {
        let decibels: TiVec<LevelId, Decibels> = levels.iter().copied().map(Decibels).collect();
        let pieces = field.contours(&decibels, attribution, done);

        // Before they are merged, the pieces are small and each touches few census units.
        let census_shares = match census {
            Some(census) => census_shares(&pieces, &levels, census, receptor_levels, scenario),
            None => Vec::new(),
        };
        let contours = match attribution {
            Attribution::ToLoudest => merge_pieces(pieces),
            // Only their areas are wanted, and those add up as they are.
            Attribution::AllToFirst => pieces,
        };

        let sub_segment_count = field.source_model().track().sub_segments.len();
        let has_receptors = receptor_levels.is_some();
        let mut counter =
            ContourCounter::new(levels.len(), sub_segment_count, census, has_receptors);
        counter.add_land(&contours);
        if let Some(census) = census {
            counter.add_people(&census_shares, census);
        }
        if let Some(receptor_levels) = receptor_levels {
            counter.add_receptors(receptor_levels, scenario, &levels);
        }

        Self {
            levels,
            contours,
            census_shares,
            counts: counter.finish(),
        }
    }

    /// The people in each of the EPA's bands, whose edges must be among the levels.
    pub(super) fn epa_exposure(&self) -> EpaExposure {
        let at_or_above = |band: EpaBand| self.counts_at(band.lower_edge());
        let lowest = at_or_above(EpaBand::LOWEST);

        let under_sub_segment = |id: SubSegmentId| {
            PeopleByBand::from_cumulative(|band| at_or_above(band).by_sub_segment[id].population())
        };
        EpaExposure {
            by_sub_segment: lowest
                .by_sub_segment
                .keys()
                .map(under_sub_segment)
                .collect(),
            total: PeopleByBand::from_cumulative(|band| at_or_above(band).total.population()),
            census_cover: lowest.total.census_cover(),
        }
    }

    /// Keeps only some of the levels, and numbers them as they are in `wanted`.
    pub(super) fn retain_levels(&mut self, wanted: &TiSlice<LevelId, f64>) {
        let new_ids: TiVec<LevelId, Option<LevelId>> = self
            .levels
            .iter()
            .map(|level| wanted.position(|wanted| wanted == level))
            .collect();
        let renumber = |level: &mut LevelId| match new_ids[*level] {
            Some(new_id) => {
                *level = new_id;
                true
            }
            None => false,
        };

        self.contours.retain_mut(|piece| renumber(&mut piece.level));
        self.census_shares
            .retain_mut(|share| renumber(&mut share.level));
        self.counts = wanted
            .iter()
            .map(|&level| self.counts_at(level).clone())
            .collect();
        self.levels = wanted.to_vec();
    }

    /// `level` is in dBA, and must be one of those that were drawn.
    fn counts_at(&self, level: f64) -> &LevelCounts {
        &self.counts[self.levels.partition_point(|lower| *lower < level)]
    }
}

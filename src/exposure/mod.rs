//! Who and what lies inside the contours, how badly they are affected, and what would help.

pub(crate) mod counts;
mod doubts;
pub(crate) mod emission;
pub(crate) mod impact;
pub(crate) mod people;
pub(crate) mod quiet;
pub(crate) mod receptors;
pub(crate) mod walls;

use std::sync::Arc;

use counts::{ContourCount, Counts, EPA_BANDS, EpaBands, epa_level};
use impact::ImpactCounts;
use receptors::ReceptorLevels;

use crate::acoustics::units::Decibels;
use crate::base::log::Log;
use crate::propagation::SoundField;
use crate::propagation::contour::{self, ContourPiece};
use crate::propagation::scene::SourceModel;
use crate::study::inputs::{Census, ReceptorKind};
use crate::study::settings::StudySettings;

/// The results of one scenario. Levels are numbered as in the study.
pub(crate) struct ScenarioResult {
    /// One for each level and sub-segment.
    pub contours: Vec<ContourPiece>,
    /// By level, then sub-segment.
    pub counts: Vec<Vec<ContourCount>>,
    pub totals: Vec<ContourCount>,
    pub census_shares: Vec<people::CensusShare>,
    pub emissions: Vec<emission::Emission>,
    findings: Vec<[ImpactCounts; ReceptorKind::COUNT]>,
    /// By sub-segment, and then the total. Empty unless the study asks for the EPA's measures.
    pub bands: Vec<Option<EpaBands>>,
    epa_cover: Option<f64>,
    pub quiet_zones: Vec<quiet::QuietZoneCandidate>,
}

impl ScenarioResult {
    /// The findings of one sub-segment or all, and of one kind or all.
    pub(crate) fn findings(
        &self,
        sub_segment: Option<usize>,
        kind: Option<ReceptorKind>,
    ) -> ImpactCounts {
        let rows = sub_segment.map_or(&self.findings[..], |i| {
            self.findings.get(i..=i).unwrap_or_default()
        });
        rows.iter()
            .flat_map(|kinds| kind.map_or(&kinds[..], |kind| &kinds[kind as usize..=kind as usize]))
            .fold(ImpactCounts::default(), |a, b| a.plus(*b))
    }
}

pub(crate) fn gives_evenings(scenes: &[Arc<SourceModel>]) -> bool {
    scenes
        .iter()
        .flat_map(|scene| &scene.layout.track.operations)
        .any(|row| row.counts.evening.is_some())
}

/// The levels of the study, with those of the EPA's bands if they are wanted.
pub(crate) fn levels_drawn(settings: &StudySettings) -> Vec<f64> {
    let bands = (0..EPA_BANDS)
        .filter(|_| settings.impact.epa)
        .map(epa_level);
    let mut levels: Vec<f64> = settings
        .contours
        .levels
        .iter()
        .copied()
        .chain(bands)
        .collect();
    levels.sort_by(f64::total_cmp);
    levels.dedup();
    levels
}

/// What every scenario is measured against.
#[derive(Clone, Copy)]
pub(crate) struct Assessment<'a> {
    pub settings: &'a StudySettings,
    pub source_models: &'a [Arc<SourceModel>],
    pub census: Option<&'a Census>,
    pub receptors: Option<&'a ReceptorLevels>,
}

impl Assessment<'_> {
    /// `done` is told of each share of the contours that has been drawn.
    pub(crate) fn of(
        self,
        scenario: usize,
        field: &SoundField,
        done: &(dyn Fn(f64) + Sync),
        log: &mut Log,
    ) -> ScenarioResult {
        let Self {
            settings,
            source_models: scenes,
            census,
            receptors: audience,
        } = self;
        let (levels, shown) = (levels_drawn(settings), &settings.contours.levels);
        let sub_segments = field.source_model.layout.track.sub_segments.len();
        let pieces = contour::draw(
            field,
            &levels.iter().copied().map(Decibels).collect::<Vec<_>>(),
            done,
        );
        let mut portions = census
            .map(|census| people::portions(&pieces, &levels, census, audience, scenario))
            .unwrap_or_default();
        let mut contours = contour::merge(pieces);
        let mut counts = Counts::new(levels.len(), sub_segments, census, audience.is_some());
        counts.add_land(&contours);
        census
            .into_iter()
            .for_each(|census| counts.add_people(&portions, census));
        audience
            .into_iter()
            .for_each(|audience| counts.add_receptors(audience, scenario, &levels));

        let at = |level: f64| &counts.0[levels.partition_point(|lower| *lower < level)];
        let by_sub_segment =
            (0..sub_segments).map(|i| EpaBands::new(|band| at(epa_level(band))[i].clone()));
        let bands = by_sub_segment.chain(std::iter::once_with(|| {
            EpaBands::new(|band| ContourCount::total(at(epa_level(band))))
        }));
        let renumbered = |level: usize| shown.iter().position(|shown| *shown == levels[level]);
        contours.retain_mut(|piece| {
            renumbered(piece.level)
                .map(|level| piece.level = level)
                .is_some()
        });
        portions.retain_mut(|portion| {
            renumbered(portion.level as usize)
                .map(|level| portion.level = level as u32)
                .is_some()
        });
        let outcome = ScenarioResult {
            contours,
            census_shares: portions,
            counts: shown.iter().map(|level| at(*level).clone()).collect(),
            totals: shown
                .iter()
                .map(|level| ContourCount::total(at(*level)))
                .collect(),
            bands: if settings.impact.epa {
                bands.collect()
            } else {
                Vec::new()
            },
            epa_cover: (settings.impact.epa && shown[0] > epa_level(0))
                .then(|| ContourCount::total(at(epa_level(0))).cover())
                .flatten(),
            emissions: emission::emissions(
                &field.source_model,
                &scenes[0],
                &settings.impact.thresholds,
            ),
            findings: audience
                .map(|audience| {
                    impact::count(
                        audience,
                        scenario,
                        sub_segments,
                        &settings.impact.thresholds,
                    )
                })
                .unwrap_or_default(),
            quiet_zones: audience
                .map(|audience| quiet::rank(field, audience, scenario, shown))
                .unwrap_or_default(),
        };
        audience
            .into_iter()
            .for_each(|audience| doubts::about_lines(field, audience, scenario, settings, log));
        census
            .into_iter()
            .for_each(|census| doubts::about_blank_counts(&outcome, census, settings, log));
        doubts::about_counts(&field.source_model.name, &outcome, settings, log);
        outcome
    }
}

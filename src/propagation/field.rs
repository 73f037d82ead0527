//! The sound of one scenario, as the rest of the crate sees it.

use std::sync::Arc;

use rayon::prelude::*;
use typed_index_collections::TiSlice;

use super::breakdown::LevelBreakdown;
use super::buffered::Buffered;
use super::contour::{self, Attribution, ContourPiece};
use super::interface::{LevelSampler, Propagation, ReceiverLevel};
use super::iso9613::Iso9613;
use super::quiet_zone::QuietZoneTrial;
use super::section::PathSection;
use super::sources::index::{SourceIndex, SourcePoint};
use super::sources::model::SourceModel;
use super::sources::silenced_horns::{SilencedHorns, TrackPosition};
use super::summed::Summed;
use crate::acoustics::train::Metric;
use crate::acoustics::units::{Decibels, Energy, Feet};
use crate::geometry::Point;
use crate::geometry::area::Area;
use crate::geometry::bounds::Bounds;
use crate::geometry::edge::ClosestApproach;
use crate::study::ids::{CrossingId, LevelId};
use crate::study::settings::PropagationKind;
use crate::track::layout::Stretch;

/// The sound of one scenario in one metric: its sources, and the way in which they propagate.
pub(crate) struct SoundField {
    sources: Arc<SourceIndex>,
    propagation: Box<dyn Propagation>,
}

impl SoundField {
    /// One for each scenario of a study. They are made together, since they may share their paths.
    pub(crate) fn of_each(models: &[Arc<SourceModel>], metric: Metric) -> Vec<Self> {
        let index = |model: &Arc<SourceModel>| Arc::new(SourceIndex::new(model.clone(), metric));
        let sources: Vec<Arc<SourceIndex>> = models.par_iter().map(index).collect();

        let iso9613 = models
            .first()
            .and_then(|model| model.acoustic_model().settings.iso9613.as_ref());
        let propagations: Vec<Box<dyn Propagation>> = match iso9613 {
            Some(settings) => Iso9613::for_each(&sources, settings)
                .into_iter()
                .map(|one| Box::new(one) as _)
                .collect(),
            None => sources.iter().map(over_flat_ground).collect(),
        };
        let both = sources.into_iter().zip(propagations);
        both.map(|(sources, propagation)| Self {
            sources,
            propagation,
        })
        .collect()
    }

    /// The same scenarios in another metric. Unless they share their paths, each is made only when
    /// it is asked for, since on a large network the fields take the most memory.
    pub(crate) fn in_metric(fields: &[Self], metric: Metric) -> impl Iterator<Item = Self> {
        let share_paths =
            |a: &Self, _: &Self| a.source_model().acoustic_model().settings.iso9613.is_some();
        fields.chunk_by(share_paths).flat_map(move |together| {
            let models: Vec<_> = together
                .iter()
                .map(|field| field.source_model().clone())
                .collect();
            Self::of_each(&models, metric)
        })
    }

    pub(crate) fn source_model(&self) -> &Arc<SourceModel> {
        &self.sources.model
    }

    /// Gives the level at one receiver after another.
    pub(crate) fn sampler(&self) -> Box<dyn LevelSampler + '_> {
        self.propagation.sampler()
    }

    /// How many neighbouring receivers one sampler should serve.
    pub(crate) fn receivers_in_a_batch(&self) -> usize {
        self.propagation.receivers_in_a_batch()
    }

    /// The level at a receiver, term by term.
    pub(crate) fn breakdown(&self, level: &ReceiverLevel) -> LevelBreakdown {
        LevelBreakdown::new(self.propagation.contributions(level), level.total)
    }

    /// The section through the loudest path to a receiver. `None` under flat propagation.
    pub(crate) fn loudest_path(&self, level: &ReceiverLevel) -> Option<PathSection> {
        self.propagation.loudest_path(level)
    }

    /// The land at or above each level, in pieces of at most one tile. `levels` rise. `done` is
    /// told of the share of the work that each tile was.
    pub(crate) fn contours(
        &self,
        levels: &TiSlice<LevelId, Decibels>,
        attribution: Attribution,
        done: &(dyn Fn(f64) + Sync),
    ) -> Vec<ContourPiece> {
        let zones = self.source_model().shielding_zones();
        contour::draw(&*self.propagation, zones, levels, attribution, done)
    }

    /// The column and row of each tile in which a level may be reached.
    pub(crate) fn tiles(&self, level: Decibels) -> Vec<[i32; 2]> {
        contour::tiles(&*self.propagation, Energy::of(level))
    }

    /// False only if no place in the rectangle reaches the threshold.
    pub(crate) fn may_reach(&self, bounds: &Bounds, threshold: Energy) -> bool {
        self.propagation.may_reach(bounds, threshold)
    }

    /// How far a level carries from the strongest source, were that an endless line on flat ground.
    pub(crate) fn farthest_reach(&self, level: Decibels) -> Feet {
        self.sources.farthest_reach(level)
    }

    /// The field without the horns of some crossings, which sound at `positions`.
    pub(crate) fn quiet_zone_trial(
        &self,
        crossings: &[CrossingId],
        positions: &[TrackPosition],
    ) -> QuietZoneTrial<'_> {
        let horns = SilencedHorns::new(&self.sources, crossings, positions);
        QuietZoneTrial::new(&*self.propagation, horns)
    }

    /// The nearest point that makes sound.
    pub(crate) fn nearest_source(&self, at: Point) -> Option<SourcePoint> {
        self.sources.nearest(at)
    }

    /// The point of an outline that is nearest to any source.
    pub(crate) fn nearest_on_outline(&self, outline: &Area) -> Option<ClosestApproach> {
        self.sources.nearest_on_outline(outline)
    }

    /// The nearest point of the track of the sub-segment that is loudest at a receiver.
    pub(crate) fn abreast(&self, level: &ReceiverLevel) -> Option<SourcePoint> {
        let nearest_stretch = self.stretch_at(level.nearest);
        if nearest_stretch.is_some_and(|stretch| stretch.sub_segment == level.loudest) {
            return Some(level.nearest);
        }
        self.sources
            .nearest_track_of(level.loudest, level.receiver.at)
    }

    pub(crate) fn position(&self, point: SourcePoint) -> Point {
        self.sources.position(point)
    }

    /// `None` for a point of a fixed source.
    pub(crate) fn stretch_at(&self, point: SourcePoint) -> Option<&Stretch> {
        self.sources.stretch_at(point)
    }

    /// `None` for a point of a fixed source, or of track that has no mileposts.
    pub(crate) fn milepost(&self, point: SourcePoint) -> Option<f64> {
        let alignment = self
            .source_model()
            .track()
            .alignment_of(self.stretch_at(point)?);
        alignment.milepost(self.sources.along(point))
    }
}

fn over_flat_ground(sources: &Arc<SourceIndex>) -> Box<dyn Propagation> {
    match sources.model.propagation() {
        PropagationKind::Buffer => Box::new(Buffered::new(sources.clone())),
        PropagationKind::Summed => Box::new(Summed::new(sources.clone())),
    }
}

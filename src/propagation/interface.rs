//! What a way to propagate sound must give: the level at a receiver, its terms, and what
//! contouring needs.
//!
//! The traits say nothing of the ground. The sources do: a span's strength is one A-weighted energy
//! at 100 ft over flat ground, with that ground's effect in its distance law. ISO 9613-2 turns it
//! into a sound power.

use std::sync::Arc;

use smallvec::SmallVec;
use typed_index_collections::{TiSlice, TiVec};

use super::breakdown::Contribution;
use super::section::PathSection;
use super::sources::index::SourcePoint;
use super::sources::silenced_horns::SilencedHorns;
use super::sources::sub_segment_tree::SubSegmentGroup;
use crate::acoustics::shielding::ShieldingCondition;
use crate::acoustics::units::{Decibels, Energy, Feet};
use crate::geometry::Point;
use crate::geometry::area::Area;
use crate::geometry::bounds::Bounds;
use crate::study::ids::{BarrierId, LevelId, SubSegmentId};
use crate::study::inputs::Receiver;

/// One way for the sound of one scenario's sources to reach a receiver.
pub(super) trait Propagation: Send + Sync {
    /// Gives the level at one receiver after another.
    fn sampler(&self) -> Box<dyn LevelSampler + '_>;

    /// How many neighbouring receivers one sampler should serve.
    fn receivers_in_a_batch(&self) -> usize {
        512
    }

    /// The terms of each source that add up to the level at a receiver, for `explain`.
    fn contributions(&self, level: &ReceiverLevel) -> Vec<Contribution>;

    /// The section through the loudest path to a receiver. `None` where no paths are traced.
    fn loudest_path(&self, _level: &ReceiverLevel) -> Option<PathSection> {
        None
    }

    /// False only if no place in the rectangle reaches the threshold.
    fn may_reach(&self, bounds: &Bounds, threshold: Energy) -> bool;

    /// What contouring needs in one tile. `lowest` is the level of the lowest contour.
    fn tile(&self, bounds: Bounds, lowest: Energy) -> Box<dyn TileContours + '_>;

    /// How far from some horn zones they can decide whether the threshold is reached.
    fn horn_reach(&self, horns: &SilencedHorns, threshold: Energy) -> Feet;

    /// The test of what becomes of a receiver without some horns.
    fn without_horns(&self, horns: Arc<SilencedHorns>) -> FallsBelow<'_>;
}

/// Whether a receiver that reaches a threshold would fall below it.
pub(super) type FallsBelow<'a> = Box<dyn Fn(&ReceiverLevel, Energy) -> bool + 'a>;

/// The one level function, which serves receptors, contours and rasters alike. It is fastest when
/// each receiver is close to the last.
pub(crate) trait LevelSampler {
    /// `None` if the scenario makes no sound at all.
    fn level_at(&mut self, at: Point) -> Option<ReceiverLevel>;

    /// The same for a receiver with a height or a building, of which flat ground knows nothing.
    #[inline]
    fn level_for(&mut self, receiver: Receiver) -> Option<ReceiverLevel> {
        self.level_at(receiver.at)
    }

    /// Tries another height for a barrier, at the receivers that follow.
    fn set_barrier_height(&mut self, barrier: BarrierId, height: Feet);

    /// Another line whose sound is not in the level at a receiver, although it may matter there.
    /// `loudest` and `level` are those of the receiver.
    fn second_line(
        &mut self,
        at: Point,
        loudest: SubSegmentId,
        level: Energy,
    ) -> Option<SecondLine>;
}

/// The sound that reaches one receiver from all sources.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ReceiverLevel {
    /// Where it is heard, which for a building is outside its loudest wall.
    pub receiver: Receiver,
    pub total: Energy,
    /// As it would be without buildings, barriers and screening by terrain.
    pub unshielded: Energy,
    /// The sub-segment that contributes most. Counts are made under it.
    pub loudest: SubSegmentId,
    /// The shielding by buildings that applies here.
    pub condition: ShieldingCondition,
    pub nearest: SourcePoint,
    /// The point whose distance decides the shielding: the loudest if buffered, else the nearest.
    pub governing: SourcePoint,
}

/// The two loudest lines at a receiver where only one is counted.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SecondLine {
    pub counted: Energy,
    pub left_out: Energy,
}

/// The contours of one tile. [`outlines`](Self::outlines) finds the land inside them, and the
/// other methods tell which sub-segment is the loudest on it.
pub(super) trait TileContours {
    /// The land of each zone that reaches each level. `levels` rise.
    fn outlines(&mut self, zones: &[TileZone], levels: &TiSlice<LevelId, Decibels>) -> Outlines;

    /// What each of some sub-segments brings to a receiver. Those of [`Outlines::sub_segments`]
    /// take their land in turn, so these are all of them at first, and later all but the first few.
    fn compare(&mut self, at: Point, sub_segments: &[SubSegmentId]) -> Comparison;

    /// Groups the sub-segments of [`Outlines::sub_segments`] by where they lie. `None` if none
    /// makes sound near the tile.
    fn group(&mut self, sub_segments: &[SubSegmentId]) -> Option<SubSegmentGroup>;

    /// The loudest sub-segment in each of two parts of that group.
    fn loudest_in_each(&self, at: Point, halves: &[SubSegmentGroup; 2]) -> [SubSegmentLevel; 2];
}

/// The land of one tile that has one shielding condition.
pub(super) struct TileZone {
    /// `None` for the land in no shielding zone.
    pub condition: Option<ShieldingCondition>,
    /// `None` for the whole tile.
    pub land: Option<Area>,
}

impl TileZone {
    pub(super) fn bounds(&self, tile: &Bounds) -> Bounds {
        self.land.as_ref().map_or(*tile, Area::bounds)
    }

    /// The part of an area of the tile that lies in this zone.
    pub(super) fn clip(&self, area: Area) -> Area {
        match &self.land {
            Some(land) => area.intersection(land),
            None => area,
        }
    }
}

/// The land of one tile that lies inside the contours.
pub(super) struct Outlines {
    /// For each level, the part in each zone.
    pub parts: TiVec<LevelId, Vec<Area>>,
    /// Those that may be the loudest somewhere on that land, in order.
    pub sub_segments: Vec<SubSegmentId>,
}

/// What one sub-segment brings to a receiver. Energies are as in [`Energy`].
#[derive(Clone, Copy, Debug)]
pub(super) struct SubSegmentLevel {
    /// `None` for the sound of several, which is too faint to make any of them the loudest.
    pub sub_segment: Option<SubSegmentId>,
    pub energy: f64,
    /// Without buildings and barriers.
    pub unshielded: f64,
    /// Roughly the squared distance to the nearest of it, in square feet.
    pub distance_squared: f64,
}

impl SubSegmentLevel {
    pub(super) fn silent(sub_segment: Option<SubSegmentId>) -> Self {
        Self {
            sub_segment,
            energy: 0.0,
            unshielded: 0.0,
            distance_squared: f64::INFINITY,
        }
    }
}

pub(super) type SubSegmentLevels = SmallVec<[SubSegmentLevel; 4]>;

/// Some sub-segments at one receiver.
pub(super) struct Comparison {
    /// In the order in which they were asked for.
    pub levels: SubSegmentLevels,
    /// The level there without buildings and barriers, which tells how far off the contour is.
    pub unshielded: Energy,
}

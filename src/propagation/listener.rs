//! The one level function, which serves receptors, contours and rasters alike.

use super::block::NOBODY;
use super::blocks::Blocks;
use super::summed::{Share, Shares};
use super::{SoundField, SourcePoint};
use crate::acoustics::shielding::ShieldingCondition;
use crate::acoustics::units::Feet;
use crate::geometry::{Point, ground};

/// What is heard at one place.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ReceiverLevel {
    pub energy: f64,
    /// Without buildings and barriers.
    pub open: f64,
    /// The sub-segment that is loudest here.
    pub loudest: u32,
    pub condition: ShieldingCondition,
    pub nearest: SourcePoint,
    /// The point whose distance decides the shielding: the loudest one if buffered, else the nearest.
    pub governing: SourcePoint,
}

/// Hears a field at one place after another. It is fastest when they are close together.
pub(crate) struct LevelSampler<'a> {
    pub(super) field: &'a SoundField,
    /// Of the barriers. They may be changed, to try others.
    pub heights: Vec<Feet>,
    blocks: Blocks,
    /// The element that was nearest last time. Searches start from it.
    last_nearest: Option<u32>,
}

impl<'a> LevelSampler<'a> {
    pub(super) fn new(field: &'a SoundField) -> Self {
        Self {
            field,
            heights: field.source_model.walls.heights.clone(),
            blocks: Blocks::default(),
            last_nearest: None,
        }
    }

    /// `None` if the scenario makes no sound at all.
    pub(crate) fn level_at(&mut self, at: Point) -> Option<ReceiverLevel> {
        self.hear_in(at, self.field.source_model.environment.zones.at(at))
    }

    /// `zone` is the shielding of the zone that the listener stands in.
    pub(crate) fn hear_in(
        &mut self,
        at: Point,
        zone: Option<ShieldingCondition>,
    ) -> Option<ReceiverLevel> {
        let field = self.field;
        if field.is_summed() {
            return self.sum(at, zone).map(|(heard, _)| heard);
        }
        let nearest = field.nearest_from(at, None, self.last_nearest)?;
        self.last_nearest = Some(nearest.element);
        let abreast = field.loudest_on(nearest.element, at, ground::scale(at).powi(-2), zone);
        let loudest = field
            .loudest(at, zone, abreast.energy, &[])
            .unwrap_or(abreast);
        let owner = field.tree.element(loudest.spot.element).1.owner;

        Some(ReceiverLevel {
            energy: loudest.energy,
            open: loudest.open,
            loudest: owner,
            condition: loudest.condition,
            nearest,
            governing: loudest.spot,
        })
    }

    pub(super) fn sum(
        &mut self,
        at: Point,
        zone: Option<ShieldingCondition>,
    ) -> Option<(ReceiverLevel, Shares)> {
        let (field, block) = (self.field, self.blocks.at(self.field, at));
        let nearest = block.nearest(at)?;
        let condition = zone.unwrap_or(field.tree.element(nearest.element).1.condition);
        let shares = block.sum(
            field,
            at,
            field
                .source_model
                .environment
                .model
                .bands(condition)
                .at(Feet(nearest.feet))
                .factor,
            &self.heights,
        );
        let named = shares.iter().filter(|share| share.owner != NOBODY);
        let loudest =
            named.max_by(|a, b| a.energy.total_cmp(&b.energy).then(b.owner.cmp(&a.owner)));
        let owner = loudest.map_or(field.tree.element(nearest.element).1.owner, |share| {
            share.owner
        });
        let total = |of: fn(&Share) -> f64| shares.iter().map(of).sum();
        Some((
            ReceiverLevel {
                energy: total(|s| s.energy),
                open: total(|s| s.open),
                loudest: owner,
                condition,
                nearest,
                governing: nearest,
            },
            shares,
        ))
    }
}

//! Where a horn sounds, and how loud it is along the approach to a crossing (FTA 2006, Table 6-3).

use super::emitter::Emitter;
use super::units::{Decibels, Feet, Mph};

/// A quarter of a mile, the longest approach (49 CFR 222.21).
pub(crate) const LONGEST_ZONE: Feet = Feet(1_320.0);
/// The level falls by [`TAPER_LOSS`] over this distance from the crossing, then holds.
pub(crate) const TAPER: Feet = Feet(660.0);
const TAPER_LOSS: Decibels = Decibels(3.0);
/// The height of a horn, for barriers.
pub(crate) const HEIGHT: Feet = Feet(15.0);

/// How a horn's level falls away from the crossing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Taper {
    /// It is the same throughout the zone.
    None,
    /// Evenly, by [`TAPER_LOSS`] over [`TAPER`].
    Gradual,
    /// At once, halfway along the zone.
    Step {
        loss: Decibels,
        /// The document that gives it.
        source: &'static str,
    },
}

/// A horn as a method gives it, before the study says where it sounds.
#[derive(Clone, Debug)]
pub(crate) struct HornEmission {
    /// At the crossing.
    pub emitter: Emitter,
    pub taper: Taper,
}

/// The horn of one kind of train.
#[derive(Clone, Debug)]
pub(crate) struct Horn {
    /// At the crossing.
    pub emitter: Emitter,
    pub taper: Taper,
    /// How far before a crossing it starts to sound. A scenario with many different zones rounds
    /// them to half a foot.
    pub zone: Feet,
    /// The share of trains that run towards higher mileposts, each sounding on its own approach
    /// only. With `None` every train counts on both sides.
    pub share_up: Option<f64>,
}

/// The length of track on which a horn sounds for a given time.
pub(crate) fn zone(seconds: Option<f64>, speed: Mph) -> Feet {
    match seconds {
        Some(seconds) => Feet((seconds * speed.feet_per_second()).min(LONGEST_ZONE.0)),
        None => LONGEST_ZONE,
    }
}

impl Horn {
    /// The share of the horn's full energy at a distance before one crossing.
    fn gain_on_approach(&self, to_crossing: Feet) -> f64 {
        let is_in_zone = to_crossing <= self.zone;
        if !is_in_zone {
            return 0.0;
        }
        match self.taper {
            Taper::Gradual => Decibels(-TAPER_LOSS.0 * (to_crossing.0 / TAPER.0).min(1.0)).energy(),
            Taper::Step { loss, .. } if to_crossing > self.half_zone() => (-loss).energy(),
            Taper::Step { .. } | Taper::None => 1.0,
        }
    }

    /// The document behind its level along the zone, and the place in it.
    pub(crate) fn zone_source(&self) -> &'static str {
        match self.taper {
            Taper::Step { source, .. } => source,
            Taper::None | Taper::Gradual => "FTA 2006, Table 6-3",
        }
    }

    /// How far from the crossing a [`Taper::Step`] lies.
    pub(crate) fn half_zone(&self) -> Feet {
        Feet(self.zone.0 / 2.0)
    }

    /// The share of the horn's full energy at a place, from the distances to the nearest crossing
    /// that sounds towards lower and towards higher mileposts. Close crossings never add.
    pub(crate) fn energy_share(&self, [down, up]: [Feet; 2]) -> f64 {
        match self.share_up {
            None => self.gain_on_approach(Feet(down.0.min(up.0))),
            Some(share) => {
                share * self.gain_on_approach(up) + (1.0 - share) * self.gain_on_approach(down)
            }
        }
    }

    /// The gain beside a lone crossing, on its louder side.
    pub(crate) fn energy_share_at_crossing(&self) -> f64 {
        self.share_up.map_or(1.0, |share| share.max(1.0 - share))
    }
}

//! The distance laws that one scenario uses, each tabulated once.

use rayon::prelude::*;
use typed_index_collections::TiVec;

use super::standard_trains;
use crate::acoustics::distance_curve::{
    Ceiling, DistanceCurve, Kernel, NEAREST_SQUARED, STRENGTH_DISTANCE, relative_energy,
};
use crate::acoustics::emitter::Emitter;
use crate::acoustics::iso9613::voice::Voice;
use crate::acoustics::model::AcousticModel;
use crate::acoustics::shielding::ShieldingCondition;
use crate::acoustics::spreading::{Extent, Spreading};
use crate::acoustics::units::{Feet, NEAREST};
use crate::base::id::id_types;
use crate::base::words::Keyword;

id_types! {
    /// One of the distance laws of a scenario.
    LawId,
}

/// The sound of one event, such as the cars of one train.
#[derive(Clone, Copy, Debug)]
pub(crate) struct EventEnergy {
    pub law: LawId,
    /// Of its SEL at 100 ft.
    pub energy: f64,
}

/// What tells one law from another.
#[derive(PartialEq)]
struct LawKey {
    spreading: Spreading,
    source_height: Feet,
    /// Only under ISO 9613-2.
    voice: Option<Voice>,
}

/// Collects the laws of a scenario's emitters.
pub(super) struct LawRegistry {
    /// Heights tell laws apart only where there are barriers.
    has_barriers: bool,
    keys: TiVec<LawId, LawKey>,
}

impl LawRegistry {
    pub(super) fn new(has_barriers: bool) -> Self {
        Self {
            has_barriers,
            keys: TiVec::new(),
        }
    }

    pub(super) fn register(&mut self, emitter: &Emitter, voice: Option<Voice>) -> EventEnergy {
        EventEnergy {
            law: self.law(emitter.spreading, emitter.height, voice),
            energy: emitter.sel(STRENGTH_DISTANCE).energy(),
        }
    }

    /// The emitter as a blend of two trains of standard length. `None` if its law does not depend
    /// on the length of the train.
    pub(super) fn register_blend(
        &mut self,
        emitter: &Emitter,
        voice: Option<Voice>,
    ) -> Option<[EventEnergy; 2]> {
        let blends = standard_trains::standard_lengths(emitter.spreading)?;
        let energy = emitter.sel(STRENGTH_DISTANCE).energy();
        Some(blends.map(|blend| EventEnergy {
            law: self.law(blend.spreading, emitter.height, voice),
            energy: energy * blend.share,
        }))
    }

    fn law(&mut self, spreading: Spreading, height: Feet, voice: Option<Voice>) -> LawId {
        let key = LawKey {
            spreading: spreading.curve(),
            source_height: if self.has_barriers { height } else { Feet(0.0) },
            voice,
        };
        let known = self.keys.iter().position(|known| *known == key);
        known.map_or_else(|| self.keys.push_and_get_key(key), LawId::new)
    }

    /// Kernels take time to work out, and only a sum over elements needs them.
    pub(super) fn tabulate(self, model: &AcousticModel, with_kernels: bool) -> DistanceLaws {
        let spreadings = || self.keys.raw.par_iter().map(|key| key.spreading);
        let curves: Vec<DistanceCurve> = spreadings().map(relative_energy).collect();
        let kernels: Vec<Kernel> = if with_kernels {
            spreadings().map(Kernel::new).collect()
        } else {
            Vec::new()
        };

        let envelope = DistanceCurve::envelope(curves.iter());
        let shielded_envelope = |condition: &ShieldingCondition| {
            let steps = model.shielding_steps(*condition);
            Ceiling::from_fn(|squared| envelope.at(squared) * steps.at(Feet(squared.sqrt())).factor)
        };
        DistanceLaws {
            ceilings: ShieldingCondition::ALL
                .iter()
                .map(shielded_envelope)
                .collect(),
            envelope,
            curves: curves.into(),
            kernels: kernels.into(),
            source_heights: self.keys.iter().map(|key| key.source_height).collect(),
            voices: self
                .keys
                .iter()
                .filter_map(|key| Some((key.voice?, key.spreading.extent())))
                .collect(),
        }
    }
}

/// How energy falls with the squared distance in feet, relative to that at 100 ft.
pub(crate) struct DistanceLaws {
    /// Of a whole source: an endless line, or a point.
    pub curves: TiVec<LawId, DistanceCurve>,
    /// The greatest of `curves` at each distance.
    pub envelope: DistanceCurve,
    /// Of one foot of a line. Empty unless elements are summed.
    pub kernels: TiVec<LawId, Kernel>,
    pub source_heights: TiVec<LawId, Feet>,
    /// With whether the strength is that of a line or a point. Empty unless under ISO 9613-2.
    pub voices: TiVec<LawId, (Voice, Extent)>,
    ceilings: Vec<Ceiling>,
}

impl DistanceLaws {
    /// The envelope with the shielding of one condition, rounded up.
    #[inline]
    pub(crate) fn ceiling(&self, condition: ShieldingCondition) -> &Ceiling {
        &self.ceilings[condition as usize]
    }
}

/// The power of the distance by which a curve falls at a squared distance: 2 for a point source.
pub(crate) fn steepness(curve: &DistanceCurve, squared: f64) -> f64 {
    let squared = squared.max(NEAREST_SQUARED);
    let near = curve.at(squared);
    let far = curve.at(1.1 * squared);
    // The logarithm of a ratio near 1, by the first term of its series.
    4.0 * (near - far) / (near + far) / 1.1f64.ln()
}

/// The distance at which an energy that falls with the squared distance is down to `threshold`.
///
/// It takes secants on logarithmic scales, where most laws are straight lines, and halves the
/// bracket when a secant leaves it.
pub(crate) fn reach(energy_at: impl Fn(f64) -> f64, threshold: f64) -> Feet {
    const FARTHEST_FT: f64 = 1e8;
    /// That of a line over soft ground.
    const USUAL_SLOPE: f64 = -1.63;
    /// As a share of the energy: 0.0001 dB.
    const TOLERANCE: f64 = 2e-5;
    const MOST_STEPS: usize = 60;

    if energy_at(0.0) < threshold {
        return Feet(0.0);
    }
    let excess_at = |log_feet: f64| (energy_at((2.0 * log_feet).exp()) / threshold).ln();
    let mut low = NEAREST.0.ln();
    let mut high = FARTHEST_FT.ln();
    let mut log_feet = STRENGTH_DISTANCE.0.ln();
    let mut excess = excess_at(log_feet);
    let mut slope = USUAL_SLOPE;
    for _ in 0..MOST_STEPS {
        if excess.abs() < TOLERANCE {
            break;
        }
        if excess > 0.0 {
            low = log_feet;
        } else {
            high = log_feet;
        }
        let by_secant = log_feet - excess / slope;
        let next = if (low..high).contains(&by_secant) {
            by_secant
        } else {
            (low + high) / 2.0
        };
        let next_excess = excess_at(next);
        slope = (next_excess - excess) / (next - log_feet);
        log_feet = next;
        excess = next_excess;
    }
    Feet(log_feet.exp())
}

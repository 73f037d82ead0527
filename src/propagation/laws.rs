//! The distance laws that one scenario uses, each held once.

use rayon::prelude::*;

use super::variety;
use crate::acoustics::emitter::Emitter;
use crate::acoustics::law::{self, Ceiling, DistanceCurve, Kernel, UNIT_DISTANCE};
use crate::acoustics::model::AcousticModel;
use crate::acoustics::shielding::ShieldingCondition;
use crate::acoustics::spreading::Spreading;
use crate::acoustics::units::{Feet, NEAREST};
use crate::base::words::Keyword;

/// An emitter as the field sees it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tone {
    pub law: u32,
    /// Of one event, at 100 ft.
    pub energy: f64,
}

/// Collects laws. Heights tell them apart only where there are barriers.
pub(crate) struct Register {
    by_height: bool,
    laws: Vec<(Spreading, Feet)>,
}

impl Register {
    pub(crate) fn new(by_height: bool) -> Self {
        Self {
            by_height,
            laws: Vec::new(),
        }
    }

    pub(crate) fn tone(&mut self, emitter: &Emitter) -> Tone {
        Tone {
            law: self.law(emitter.spreading, emitter.height),
            energy: emitter.sel(UNIT_DISTANCE).energy(),
        }
    }

    /// Two tones with standard laws that add up to an emitter, if its law depends on the length of its train.
    pub(crate) fn standard_tones(&mut self, emitter: &Emitter) -> Option<[Tone; 2]> {
        let blends = variety::standard_lengths(emitter.spreading)?;
        let energy = emitter.sel(UNIT_DISTANCE).energy();
        Some(blends.map(|blend| Tone {
            law: self.law(blend.spread, emitter.height),
            energy: energy * blend.share,
        }))
    }

    fn law(&mut self, spread: Spreading, height: Feet) -> u32 {
        let key = (
            spread.curve(),
            if self.by_height { height } else { Feet(0.0) },
        );
        let law = self
            .laws
            .iter()
            .position(|known| *known == key)
            .unwrap_or_else(|| {
                self.laws.push(key);
                self.laws.len() - 1
            });
        law as u32
    }

    pub(crate) fn finish(self, model: &AcousticModel, summed: bool) -> Laws {
        let whole: Vec<DistanceCurve> = self
            .laws
            .par_iter()
            .map(|(spread, _)| law::whole(*spread))
            .collect();
        let kernels = self
            .laws
            .par_iter()
            .filter(|_| summed)
            .map(|(spread, _)| Kernel::new(*spread))
            .collect();
        let envelope = DistanceCurve::envelope(whole.iter());
        let shielded = |condition: &ShieldingCondition| {
            Ceiling::of(|squared| {
                envelope.at(squared) * model.bands(*condition).at(Feet(squared.sqrt())).factor
            })
        };
        Laws {
            ceilings: ShieldingCondition::ALL.iter().map(shielded).collect(),
            envelope,
            whole,
            kernels,
            heights: self.laws.iter().map(|(_, height)| *height).collect(),
        }
    }
}

pub(crate) struct Laws {
    pub whole: Vec<DistanceCurve>,
    /// The greatest of `whole` at each distance.
    pub envelope: DistanceCurve,
    /// The same with the shielding of each condition, and a little more.
    pub ceilings: Vec<Ceiling>,
    /// Empty unless the field is summed.
    pub kernels: Vec<Kernel>,
    pub heights: Vec<Feet>,
}

/// The power of the distance by which a curve falls there.
pub(crate) fn steepness(curve: &DistanceCurve, squared: f64) -> f64 {
    let squared = squared.max(law::NEAREST_SQUARED);
    // The logarithm of a ratio near 1, by the first term of its series.
    let (near, far) = (curve.at(squared), curve.at(1.1 * squared));
    4.0 * (near - far) / (near + far) / 1.1f64.ln()
}

/// The distance at which an energy that falls with the squared distance is down to `threshold`.
pub(crate) fn reach(energy_at: impl Fn(f64) -> f64, threshold: f64) -> Feet {
    if energy_at(0.0) < threshold {
        return Feet(0.0);
    }
    // Secants on logarithmic scales, where most laws are straight lines, kept within a bracket.
    let excess = |x: f64| (energy_at((2.0 * x).exp()) / threshold).ln();
    let (mut low, mut high) = (NEAREST.0.ln(), 1e8f64.ln());
    let (mut x, mut slope) = (UNIT_DISTANCE.0.ln(), -1.63);
    let mut y = excess(x);
    for _ in 0..60 {
        if y.abs() < 2e-5 {
            break;
        }
        *(if y > 0.0 { &mut low } else { &mut high }) = x;
        let next = Some(x - y / slope)
            .filter(|next| (low..high).contains(next))
            .unwrap_or((low + high) / 2.0);
        let next_y = excess(next);
        (slope, x, y) = ((next_y - y) / (next - x), next, next_y);
    }
    Feet(x.exp())
}

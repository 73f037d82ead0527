//! Distance laws as look-up tables, so that one fast loop serves every method.
//!
//! Tables are indexed by the bits of the squared distance, which gives steps that are even in its
//! logarithm without taking one. Interpolation is off by less than 0.001 dB for the laws without
//! absorption.

use super::spreading::{Extent, Spreading};
use super::units::{Feet, METRES_PER_FOOT, NEAREST};

/// The distance at which every table is 1.
pub(crate) const STRENGTH_DISTANCE: Feet = Feet(100.0);
pub(crate) const NEAREST_SQUARED: f64 = NEAREST.0 * NEAREST.0;

/// Keeps the top six bits of the mantissa: 64 steps for each doubling.
const SHIFT: u32 = 46;
/// The squared distance at which the tables start, in square feet. It is within [`NEAREST`].
const FIRST_SQUARED: f64 = 64.0;
const FIRST: u64 = FIRST_SQUARED.to_bits() >> SHIFT;
/// Enough for 48 doublings of the squared distance.
const STEPS: usize = 64 * 48;
/// Stands in for energies that absorption has taken below what a float holds, so that ratios stay
/// finite.
const FAINTEST: f64 = 1e-60;

/// Where a step of the tables starts, in square feet.
fn squared_distance(step: usize) -> f64 {
    f64::from_bits((FIRST + step as u64) << SHIFT)
}

/// What a set of points gives at one receiver.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PointSum {
    pub energy: f64,
    /// To the nearest of the points, in square feet.
    pub least_squared_distance: f64,
}

/// A function of the squared distance in feet, flat within [`NEAREST`].
#[derive(Clone, Debug)]
pub(crate) struct DistanceCurve(Box<[f64; STEPS + 1]>);

impl DistanceCurve {
    /// Tabulates a function of the distance in feet.
    fn from_fn(function: impl Fn(f64) -> f64) -> Self {
        Self(Box::new(std::array::from_fn(|step| {
            function(squared_distance(step).sqrt()).max(FAINTEST)
        })))
    }

    /// The value at a squared distance, interpolated between two steps.
    #[inline]
    pub(crate) fn at(&self, squared: f64) -> f64 {
        let squared = if squared > NEAREST_SQUARED {
            squared
        } else {
            NEAREST_SQUARED
        };

        // The high bits number the step, and the low bits are the way through it.
        let bits = squared.to_bits();
        let step = (((bits >> SHIFT) - FIRST) as usize).min(STEPS - 1);
        let fraction = (bits & ((1 << SHIFT) - 1)) as i64 as f64 / (1u64 << SHIFT) as f64;
        self.0[step] + fraction * (self.0[step + 1] - self.0[step])
    }

    /// The sum of the curve at a receiver over points, each an x, a y and a weight.
    ///
    /// The distances are taken eight at a time, which the compiler turns into vector instructions
    /// on any CPU.
    pub(crate) fn sum(&self, points: &[[f32; 3]], [x, y]: [f32; 2]) -> PointSum {
        let squared_distance_to = |&[point_x, point_y, _]: &[f32; 3]| {
            (point_x - x) * (point_x - x) + (point_y - y) * (point_y - y)
        };
        let mut energy = 0.0;
        let mut least = f32::INFINITY;
        let mut add = |&[_, _, weight]: &[f32; 3], squared: f32| {
            energy += f64::from(weight) * self.at(squared.into());
            least = if squared < least { squared } else { least };
        };

        let (batches, rest) = points.as_chunks::<8>();
        for batch in batches {
            let squared_distances = batch.each_ref().map(squared_distance_to);
            for (point, squared) in batch.iter().zip(squared_distances) {
                add(point, squared);
            }
        }
        for point in rest {
            add(point, squared_distance_to(point));
        }

        PointSum {
            energy,
            least_squared_distance: least.into(),
        }
    }

    /// The greatest of some curves at each distance.
    pub(crate) fn envelope<'a>(curves: impl Iterator<Item = &'a DistanceCurve>) -> Self {
        let mut envelope = Box::new([FAINTEST; STEPS + 1]);
        for curve in curves {
            for (greatest, value) in envelope.iter_mut().zip(curve.0.iter()) {
                *greatest = greatest.max(*value);
            }
        }
        Self(envelope)
    }

    /// At each distance, the most that the curve bends there or farther out: the norm of its
    /// Hessian in the plane.
    fn bending(&self) -> Self {
        /// The differences are centred one step out, where the curve is up to 5% flatter.
        const MARGIN: f64 = 1.1;

        let r = |step: usize| squared_distance(step).sqrt();
        let slope = |step: usize| (self.0[step + 1] - self.0[step]) / (r(step + 1) - r(step));

        let mut bending = Box::new([0.0; STEPS + 1]);
        for step in (0..STEPS - 2).rev() {
            // The Hessian's eigenvalues are f″ along the radius and f′/r across it.
            let radial = 2.0 * (slope(step + 1) - slope(step)) / (r(step + 2) - r(step));
            let tangential = slope(step).abs() / r(step);
            bending[step] = (MARGIN * radial.abs().max(tangential)).max(bending[step + 1]);
        }
        Self(bending)
    }
}

/// Steps that stay just above a falling function of the squared distance, and are quicker to read
/// than a [`DistanceCurve`].
pub(crate) struct Ceiling(Box<[f32; STEPS]>);

impl Ceiling {
    /// Tabulates a falling function of the squared distance in feet.
    pub(crate) fn from_fn(function: impl Fn(f64) -> f64) -> Self {
        /// Keeps a value above the function when it is rounded to an `f32`.
        const MARGIN: f64 = 1.000_01;

        Self(Box::new(std::array::from_fn(|step| {
            ((MARGIN * function(squared_distance(step))) as f32).max(f32::MIN_POSITIVE)
        })))
    }

    #[inline]
    pub(crate) fn at(&self, squared: f32) -> f32 {
        const F32_SHIFT: u32 = SHIFT - (f64::MANTISSA_DIGITS - f32::MANTISSA_DIGITS);
        const F32_FIRST: u32 = (FIRST_SQUARED as f32).to_bits() >> F32_SHIFT;

        let step = (squared.to_bits() >> F32_SHIFT).saturating_sub(F32_FIRST);
        self.0[(step as usize).min(STEPS - 1)]
    }
}

/// The energy of a whole source, an endless line or a point, over its energy at
/// [`STRENGTH_DISTANCE`].
pub(crate) fn relative_energy(spreading: Spreading) -> DistanceCurve {
    DistanceCurve::from_fn(exact_relative_energy(spreading))
}

/// The function of the distance in feet that [`relative_energy`] tabulates.
fn exact_relative_energy(spreading: Spreading) -> impl Fn(f64) -> f64 {
    let unit_gain = spreading.gain(STRENGTH_DISTANCE);
    move |feet| (spreading.unbounded_gain(Feet(feet)) - unit_gain).energy()
}

/// The law by which the elements of a source are summed.
#[derive(Clone, Debug)]
pub(crate) struct Kernel {
    /// The energy of one foot of a line, or of a whole point source.
    pub energy: DistanceCurve,
    /// A bound on the second derivative of `energy`, at each distance and beyond.
    pub bending: DistanceCurve,
}

impl Kernel {
    /// For a line, the point law whose integral over an endless straight line is the line's own
    /// law.
    pub(crate) fn new(spreading: Spreading) -> Self {
        let energy = match spreading {
            _ if spreading.extent() == Extent::Point => relative_energy(spreading),
            Spreading::Iso { ground, .. } => {
                // The line's law is the integral of this one, over metres.
                let point = Spreading::Iso {
                    extent: Extent::Point,
                    ground,
                };
                let unit_gain = spreading.gain(STRENGTH_DISTANCE);
                DistanceCurve::from_fn(|r| {
                    (point.unbounded_gain(Feet(r)) - unit_gain).energy() * METRES_PER_FOOT
                })
            }
            Spreading::Logarithmic { .. } => {
                let line = exact_relative_energy(spreading);
                DistanceCurve::from_fn(|r| inverse_abel(&line, r))
            }
        };

        Self {
            bending: energy.bending(),
            energy,
        }
    }
}

/// The point law p behind a line law E, by the inverse Abel transform and the trapezoid rule.
///
/// p(r) = −(1/π) ∫ E′(r cosh u) du over u from 0 up. For E = K / D^(1+G) this is K / (B r^(2+G)).
fn inverse_abel(line: &impl Fn(f64) -> f64, r: f64) -> f64 {
    const STEP: f64 = 0.25;
    const STEPS: u32 = 24;

    // −E′, by a central difference.
    let fall = |d: f64| (line(d * 0.9999) - line(d * 1.0001)) / (d * 0.0002);
    let sum: f64 = (1..STEPS)
        .map(|step| fall(r * (f64::from(step) * STEP).cosh()))
        .sum();
    (sum + fall(r) / 2.0) * STEP / std::f64::consts::PI
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::acoustics::spreading::{Excess, Ground};
    use crate::acoustics::units::Decibels;

    #[test]
    fn each_kernel_integrates_to_its_line_law() {
        let line = |slope, excess| Spreading::line(slope, Feet(50.0), excess, "");
        for spreading in [
            line(10.0, Excess::None),
            line(
                10.0,
                Excess::Ground {
                    factor: 0.634,
                    pivot: Feet(29.0),
                },
            ),
            line(15.0, Excess::PerFoot(0.002)),
            line(15.0, Excess::AtFrequency(500.0)),
            line(10.0, Excess::TrainLength(Feet(342.0))),
            Spreading::Iso {
                extent: Extent::Line,
                ground: Ground::Soft,
            },
        ] {
            let kernel = Kernel::new(spreading);
            let table = relative_energy(spreading);
            for d in [10.0, 37.0, 100.0, 555.0, 2_000.0] {
                let step = d / 50.0;
                let half: f64 = (0..200_000)
                    .map(|i| {
                        kernel
                            .energy
                            .at(d * d + ((f64::from(i) + 0.5) * step).powi(2))
                    })
                    .sum();
                let exact = spreading.gain(Feet(d)) - spreading.gain(STRENGTH_DISTANCE);
                assert!(
                    (Decibels::from_energy(2.0 * half * step) - exact).0.abs() < 0.02,
                    "{spreading:?} at {d}"
                );
                assert!(
                    (Decibels::from_energy(table.at(d * d)) - exact).0.abs() < 0.002,
                    "{spreading:?} at {d}"
                );
            }
        }
    }

    #[test]
    fn the_hard_ground_kernel_is_the_closed_form() {
        // G = 0 makes B = π, so E = 100/D comes from 100 / (π r²) per foot, which bends by 6/r² of
        // itself.
        let kernel = Kernel::new(Spreading::line(10.0, Feet(50.0), Excess::None, ""));
        let exact = 100.0 / (std::f64::consts::PI * 300.0 * 300.0);
        assert!((kernel.energy.at(90_000.0) / exact - 1.0).abs() < 2e-4);
        assert!((1.0..1.15).contains(&(kernel.bending.at(90_000.0) / (exact * 6.0 / 90_000.0))));
    }
}

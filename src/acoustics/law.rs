//! Distance laws as look-up tables, so that one fast loop serves every method.
//!
//! Tables are indexed by the bits of the squared distance, which gives steps that are even in its logarithm
//! without taking one. Interpolation is off by less than 0.001 dB for the laws without absorption.

use super::spreading::{Extent, Spreading};
use super::units::{Feet, NEAREST};

/// The distance at which every table is 1.
pub(crate) const UNIT_DISTANCE: Feet = Feet(100.0);
pub(crate) const NEAREST_SQUARED: f64 = NEAREST.0 * NEAREST.0;

/// Keeps the top six bits of the mantissa: 64 steps for each doubling.
const SHIFT: u32 = 46;
const FIRST: u64 = 64f64.to_bits() >> SHIFT;
const STEPS: usize = 64 * 48;
/// Stands in for energies that absorption has taken below what a float holds, so that ratios stay finite.
const FAINTEST: f64 = 1e-60;

fn squared_distance(step: usize) -> f64 {
    f64::from_bits((FIRST + step as u64) << SHIFT)
}

/// A function of the squared distance in feet, flat within [`NEAREST`].
#[derive(Clone, Debug)]
pub(crate) struct DistanceCurve(Box<[f64; STEPS + 1]>);

impl DistanceCurve {
    fn of(function: impl Fn(f64) -> f64) -> Self {
        Self(Box::new(std::array::from_fn(|step| {
            function(squared_distance(step).sqrt()).max(FAINTEST)
        })))
    }

    #[inline]
    pub(crate) fn at(&self, squared: f64) -> f64 {
        let bits = if squared > NEAREST_SQUARED {
            squared
        } else {
            NEAREST_SQUARED
        }
        .to_bits();
        let step = (((bits >> SHIFT) - FIRST) as usize).min(STEPS - 1);
        let fraction = (bits & ((1 << SHIFT) - 1)) as i64 as f64 / (1u64 << SHIFT) as f64;
        self.0[step] + fraction * (self.0[step + 1] - self.0[step])
    }

    /// The sum of the curve over points, each an x, a y and a weight; and the least squared distance to them.
    /// The distances are taken eight at a time, which the compiler turns into vector instructions on any CPU.
    pub(crate) fn sum(&self, points: &[[f32; 3]], [x, y]: [f32; 2]) -> (f64, f64) {
        let squared =
            |point: &[f32; 3]| (point[0] - x) * (point[0] - x) + (point[1] - y) * (point[1] - y);
        let (mut sum, mut least) = (0.0, f32::INFINITY);
        let mut add = |point: &[f32; 3], squared: f32| {
            sum += f64::from(point[2]) * self.at(squared.into());
            least = if squared < least { squared } else { least };
        };
        let (eights, rest) = points.as_chunks::<8>();
        eights.iter().for_each(|eight| {
            eight
                .iter()
                .zip(eight.each_ref().map(squared))
                .for_each(|(point, squared)| add(point, squared))
        });
        rest.iter().for_each(|point| add(point, squared(point)));
        (sum, least.into())
    }

    /// The greatest of some curves at each distance.
    pub(crate) fn envelope<'a>(curves: impl Iterator<Item = &'a DistanceCurve>) -> Self {
        let mut greatest = Box::new([FAINTEST; STEPS + 1]);
        curves.for_each(|curve| {
            greatest
                .iter_mut()
                .zip(curve.0.iter())
                .for_each(|(g, c)| *g = g.max(*c))
        });
        Self(greatest)
    }

    /// At each distance, the most that the curve bends there or farther out: the norm of its Hessian in the plane.
    fn bending(&self) -> Self {
        let mut bending = Box::new([0.0; STEPS + 1]);
        let r = |step: usize| squared_distance(step).sqrt();
        let slope = |from: usize, to: usize| (self.0[to] - self.0[from]) / (r(to) - r(from));
        for step in (0..STEPS - 2).rev() {
            let second =
                2.0 * (slope(step + 1, step + 2) - slope(step, step + 1)) / (r(step + 2) - r(step));
            // The differences are centred one step out, where the curve is up to 5% flatter.
            bending[step] = (1.1 * second.abs().max(slope(step, step + 1).abs() / r(step)))
                .max(bending[step + 1]);
        }
        Self(bending)
    }
}

/// Steps that stay just above a falling function of the squared distance, and are quicker to read than a [`Curve`].
pub(crate) struct Ceiling(Box<[f32; STEPS]>);

impl Ceiling {
    pub(crate) fn of(function: impl Fn(f64) -> f64) -> Self {
        Self(Box::new(std::array::from_fn(|step| {
            ((1.000_01 * function(squared_distance(step))) as f32).max(f32::MIN_POSITIVE)
        })))
    }

    #[inline]
    pub(crate) fn at(&self, squared: f32) -> f32 {
        // An `f32` has 29 bits less of mantissa.
        let step = |squared: f32| squared.to_bits() >> (SHIFT - 29);
        self.0[(step(squared).saturating_sub(step(64.0)) as usize).min(STEPS - 1)]
    }
}

/// The relative energy of a whole source: an endless line, or a point.
pub(crate) fn whole(spread: Spreading) -> DistanceCurve {
    DistanceCurve::of(relative(spread))
}

fn relative(spread: Spreading) -> impl Fn(f64) -> f64 {
    let unit = spread.gain(UNIT_DISTANCE);
    move |d| (spread.unbounded_gain(Feet(d)) - unit).energy()
}

/// The law by which the elements of a source are summed.
#[derive(Clone, Debug)]
pub(crate) struct Kernel {
    /// The energy of one foot of a line, or of a whole point source.
    pub energy: DistanceCurve,
    pub bending: DistanceCurve,
}

impl Kernel {
    /// For a line, the point law whose integral over an endless straight line is the line's own law.
    pub(crate) fn new(spread: Spreading) -> Self {
        let energy = match spread {
            _ if spread.extent() == Extent::Point => whole(spread),
            Spreading::Iso { ground, .. } => {
                let (point, unit) = (
                    Spreading::Iso {
                        extent: Extent::Point,
                        ground,
                    },
                    spread.gain(UNIT_DISTANCE),
                );
                DistanceCurve::of(|r| {
                    (point.unbounded_gain(Feet(r)) - unit).energy() * Feet(1.0).metres()
                })
            }
            Spreading::Logarithmic { .. } => {
                let line = relative(spread);
                DistanceCurve::of(|r| inverse_abel(&line, r))
            }
        };
        Self {
            bending: energy.bending(),
            energy,
        }
    }
}

/// p(r) = −(1/π) ∫ E′(r cosh u) du over u from 0 up. For E = K / D^(1+G) this is K / (B r^(2+G)).
fn inverse_abel(line: &impl Fn(f64) -> f64, r: f64) -> f64 {
    const STEP: f64 = 0.25;
    let fall = |d: f64| (line(d * 0.9999) - line(d * 1.0001)) / (d * 0.0002);
    let sum: f64 = (1..24)
        .map(|i| fall(r * (f64::from(i) * STEP).cosh()))
        .sum();
    (sum + fall(r) / 2.0) * STEP / std::f64::consts::PI
}

#[cfg(test)]
mod tests {
    use super::super::spreading::{Excess, Ground};
    use super::super::units::Decibels;
    use super::*;

    #[test]
    fn each_kernel_integrates_to_its_line_law() {
        let line = |slope, excess| Spreading::line(slope, Feet(50.0), excess, "");
        for spread in [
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
            let (kernel, table) = (Kernel::new(spread), whole(spread));
            for d in [10.0, 37.0, 100.0, 555.0, 2_000.0] {
                let step = d / 50.0;
                let half: f64 = (0..200_000)
                    .map(|i| {
                        kernel
                            .energy
                            .at(d * d + ((f64::from(i) + 0.5) * step).powi(2))
                    })
                    .sum();
                let exact = spread.gain(Feet(d)) - spread.gain(UNIT_DISTANCE);
                assert!(
                    (Decibels::from_energy(2.0 * half * step) - exact).0.abs() < 0.02,
                    "{spread:?} at {d}"
                );
                assert!(
                    (Decibels::from_energy(table.at(d * d)) - exact).0.abs() < 0.002,
                    "{spread:?} at {d}"
                );
            }
        }
    }

    #[test]
    fn the_hard_ground_kernel_is_the_closed_form() {
        // G = 0 makes B = π, so E = 100/D comes from 100 / (π r²) per foot, which bends by 6/r² of itself.
        let kernel = Kernel::new(Spreading::line(10.0, Feet(50.0), Excess::None, ""));
        let exact = 100.0 / (std::f64::consts::PI * 300.0 * 300.0);
        assert!((kernel.energy.at(90_000.0) / exact - 1.0).abs() < 2e-4);
        assert!((1.0..1.15).contains(&(kernel.bending.at(90_000.0) / (exact * 6.0 / 90_000.0))));
    }
}

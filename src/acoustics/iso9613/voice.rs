//! The height and the spectrum of a source, and the sound power that gives it its method's level.
//!
//! No table of spectra for US trains is known. Those here are stand-ins: docs/methods/iso9613.md
//! says where each is from.

use super::attenuation::Conditions;
use super::bands::{self, A_WEIGHTING, Bands, OCTAVES};
use super::ground::Ends;
use super::settings::IsoSettings;
use crate::acoustics::distance_curve::STRENGTH_DISTANCE;
use crate::acoustics::emitter::TrainPart;
use crate::acoustics::spreading::Extent;
use crate::acoustics::units::{Feet, RECEIVER_HEIGHT};

/// Unweighted octave levels. Only their differences count.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Spectrum(pub [f64; OCTAVES]);

impl Spectrum {
    pub(crate) const LOCOMOTIVE: Self = Self([5.0, -2.8, -2.6, -1.9, -3.7, -10.1, -15.7, -20.7]);
    pub(crate) const IDLING: Self = Self([1.1, -0.4, -0.4, -0.2, -5.5, -11.9, -17.5, -22.5]);
    pub(crate) const CARS: Self = Self([-7.9, -8.1, -6.7, -3.8, -3.5, -9.4, -11.0, -10.6]);
    pub(crate) const HORN: Self = Self([-37.5, -32.5, -10.5, -2.5, -3.5, -7.5, -14.5, -24.5]);

    /// Each band's share of the A-weighted energy.
    pub(crate) fn shares(&self) -> Bands {
        let weighted = bands::energies(bands::from_array(self.0) + A_WEIGHTING);
        weighted / bands::each(bands::sum(weighted))
    }
}

/// What ISO 9613-2 needs to know of a source, beside how loud it is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Voice {
    /// Above the rails, or above the ground for a fixed source.
    pub height: Feet,
    pub spectrum: Spectrum,
}

impl Voice {
    /// The stand-in for a part of a train, with whatever the study puts in its place.
    pub(crate) fn of(part: TrainPart, settings: &IsoSettings) -> Self {
        let (height_ft, spectrum) = match part {
            TrainPart::Locomotives => (13.0, Spectrum::LOCOMOTIVE),
            TrainPart::Cars => (2.0, Spectrum::CARS),
            TrainPart::Horn => (15.0, Spectrum::HORN),
        };
        let given = settings.given_for(part);
        Self {
            height: Feet(given.height_ft.unwrap_or(height_ft)),
            spectrum: given.spectrum.map_or(spectrum, Spectrum),
        }
    }

    /// The A-weighted energy at 100 ft over level, open ground of one G, for a unit of sound power:
    /// from a point, or from each foot of an endless straight line.
    ///
    /// A method's level at 100 ft, divided by this, is the sound power that gives the same there.
    pub(crate) fn at_100_ft(&self, extent: Extent, conditions: &Conditions, g: f64) -> f64 {
        // With x = D sinh u the integrand is smooth and dies off exponentially, which suits the
        // trapezoid rule.
        const STEP: f64 = 0.05;
        const STEPS: u32 = 200;

        let shares = self.spectrum.shares();
        let from_point = |plan: Feet| {
            let ends = Ends {
                distance: Feet(plan.0.hypot(self.height.0 - RECEIVER_HEIGHT.0)).metres(),
                plan_distance: plan.metres(),
                source_height: self.height.metres(),
                receiver_height: RECEIVER_HEIGHT.metres(),
            };
            let path = conditions.over_open_ground(&ends, g);
            bands::sum(shares * path.unscreened())
        };
        let from_step = |step: u32| {
            let plan = Feet(STRENGTH_DISTANCE.0 * (f64::from(step) * STEP).cosh());
            from_point(plan) * plan.0 * STEP
        };

        match extent {
            Extent::Point => from_point(STRENGTH_DISTANCE),
            Extent::Line => from_step(0) + 2.0 * (1..STEPS).map(from_step).sum::<f64>(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::acoustics::units::Decibels;

    #[test]
    fn each_stand_in_is_given_less_its_a_weighted_total() {
        for spectrum in [
            Spectrum::LOCOMOTIVE,
            Spectrum::IDLING,
            Spectrum::CARS,
            Spectrum::HORN,
        ] {
            assert!(bands::a_weighted(bands::from_array(spectrum.0)).0.abs() < 0.1);
        }
    }

    #[test]
    fn a_low_note_over_hard_ground_by_hand() {
        // The air takes next to nothing at 63 Hz, and within 30 (hs + hr) the ground gives 3 dB.
        let voice = Voice {
            height: RECEIVER_HEIGHT,
            spectrum: Spectrum([100.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]),
        };
        let conditions = Conditions::new(&IsoSettings::default());
        let level = |extent| Decibels::from_energy(voice.at_100_ft(extent, &conditions, 0.0));
        // 3 - 11 - 20 lg 30.48
        assert!((level(Extent::Point).0 + 37.68).abs() < 0.01);
        // A line is π × 100 ft of such points, 24.97 dB more. The fifth of it that lies beyond
        // 300 ft gains a further 1.6 dB on average, which adds 0.4 dB.
        assert!((level(Extent::Line).0 + 12.3).abs() < 0.06);
    }
}

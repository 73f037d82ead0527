//! All that one path takes off the sound power of a point source (ISO 9613-2, equations 3 to 6).

use super::air;
use super::bands::{Bands, each, energies};
use super::ground::{self, Ends, Regions};
use super::screening::Screen;
use super::settings::{GroundMethod, IsoSettings};

/// What the ground under a path is like, as the study's ground method needs to know it.
#[derive(Clone, Copy, Debug)]
pub(crate) enum GroundUnder {
    Regions(Regions),
    /// hm, the mean height of the ray, in metres.
    MeanHeight(f64),
}

/// The terms of one path, in dB. A loss is positive.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Attenuation {
    /// Adiv
    pub divergence: f64,
    /// Aatm
    pub air: Bands,
    /// Agr, less DΩ under the alternative method.
    pub ground: Bands,
    /// Cmet
    pub weather: f64,
    /// Abar
    pub screening: Bands,
}

impl Attenuation {
    /// The share of the sound power that would arrive with nothing in the way.
    #[inline]
    pub(crate) fn unscreened(&self) -> Bands {
        energies(-(each(self.divergence + self.weather) + self.air + self.ground))
    }

    /// The share of that which gets past what is in the way.
    #[inline]
    pub(crate) fn past_screens(&self) -> Bands {
        energies(-self.screening)
    }
}

/// The weather of a study, and its way to treat the ground.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Conditions {
    /// In dB per metre.
    air: Bands,
    c0_db: f64,
    pub ground_method: GroundMethod,
}

impl Conditions {
    pub(crate) fn new(settings: &IsoSettings) -> Self {
        let per_km = air::absorption_per_km(settings.temperature_c, settings.humidity_percent);
        Self {
            air: per_km / 1_000.0,
            c0_db: settings.c0_db,
            ground_method: settings.ground_method,
        }
    }

    pub(crate) fn attenuation(
        &self,
        ends: &Ends,
        under: GroundUnder,
        screen: &Screen,
    ) -> Attenuation {
        let (a_gr, d_omega) = match under {
            GroundUnder::Regions(regions) => (ground::general(ends, regions), 0.0),
            GroundUnder::MeanHeight(height) => (
                each(ground::alternative(ends, height)),
                ground::reflection_near_source(ends),
            ),
        };
        let heights = ends.source_height + ends.receiver_height;
        Attenuation {
            divergence: divergence(ends.distance),
            air: self.air * each(ends.distance),
            ground: a_gr - each(d_omega),
            // Equations 21 and 22.
            weather: self.c0_db * (1.0 - 10.0 * heights / ends.plan_distance).max(0.0),
            screening: screen.attenuation(a_gr, ends.distance),
        }
    }

    /// Level ground of one kind, with nothing on it.
    pub(crate) fn over_open_ground(&self, ends: &Ends, g: f64) -> Attenuation {
        let under = match self.ground_method {
            GroundMethod::General => GroundUnder::Regions(Regions::uniform(g)),
            GroundMethod::Alternative => {
                GroundUnder::MeanHeight((ends.source_height + ends.receiver_height) / 2.0)
            }
        };
        self.attenuation(ends, under, &Screen::NONE)
    }

    /// No path of this length in metres lets more of the sound power arrive, over ground whose G is
    /// at least `hardest`.
    #[inline]
    pub(crate) fn most_that_arrives(&self, distance: f64, hardest: f64) -> Bands {
        let ground_gain = match self.ground_method {
            GroundMethod::General => {
                let gain = 6.0 * (1.0 - hardest as f32);
                Bands::from_array([6.0, gain, gain, gain, gain, gain, gain, gain])
            }
            GroundMethod::Alternative => each(3.02),
        };
        energies(ground_gain - self.air * each(distance) - 11.0) / each(distance * distance)
    }
}

/// Adiv (equation 7).
fn divergence(distance: f64) -> f64 {
    20.0 * distance.log10() + 11.0
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::acoustics::iso9613::bands::to_array;
    use crate::base::testing::seeded;

    #[test]
    fn the_weather_term_by_hand() {
        let conditions = Conditions::new(&IsoSettings {
            c0_db: 2.0,
            ..IsoSettings::default()
        });
        let weather = |distance| {
            let ends = Ends {
                distance,
                plan_distance: distance,
                source_height: 3.0,
                receiver_height: 2.0,
            };
            conditions.over_open_ground(&ends, 1.0).weather
        };
        assert_eq!([weather(40.0), weather(200.0)], [0.0, 1.5]);
    }

    proptest! {
        #![proptest_config(seeded(256))]

        #[test]
        fn no_path_beats_the_bound(
            plan_distance in 1.0..5_000.0f64,
            [source_height, receiver_height] in [0.1..40.0f64, 0.1..40.0],
            g in 0.0..=1.0f64,
            ground_method in prop_oneof![Just(GroundMethod::General), Just(GroundMethod::Alternative)],
        ) {
            let conditions = Conditions::new(&IsoSettings { ground_method, ..IsoSettings::default() });
            let distance = plan_distance.hypot(source_height - receiver_height);
            let ends = Ends { distance, plan_distance, source_height, receiver_height };
            let found = to_array(conditions.over_open_ground(&ends, g).unscreened());
            let most = to_array(conditions.most_that_arrives(plan_distance, g));
            for (found, most) in found.into_iter().zip(most) {
                prop_assert!(found <= 1.001 * most + 1e-24);
            }
        }
    }
}

//! The detailed analysis of the FTA manual, Transit Noise and Vibration Impact Assessment (2006),
//! chapter 6.

use super::fta_terms::{self, ENGINE_PIVOT, EQUATIONS, REFERENCE_SPEED, WHEEL_PIVOT};
use super::method::Method;
use crate::acoustics::emitter::{Emitter, Wayside};
use crate::acoustics::ground::Ground;
use crate::acoustics::train::{Power, Train};
use crate::acoustics::units::Mph;

/// Above this, aerodynamic noise matters.
const FASTEST: Mph = Mph(125.0);

/// The method of the FTA manual: an SEL at 50 ft and 50 mph, adjusted for the train.
pub(super) struct Fta {
    pub ground: Ground,
}

impl Fta {
    /// Tables 6-3 and 6-4.
    fn locomotives(&self, train: &Train) -> Emitter {
        let (vehicle, sel, speed_coefficient) = match train.power {
            Power::Electric => ("an electric locomotive", 90.0, 10.0),
            Power::Dmu => ("a diesel multiple unit", 85.0, 0.0),
            _ => ("a diesel locomotive", 92.0, -10.0),
        };
        let terms = [
            fta_terms::reference_sel(vehicle, sel),
            fta_terms::vehicles(train.locomotives, "locomotives", EQUATIONS),
            fta_terms::speed(speed_coefficient, train.speed, REFERENCE_SPEED, EQUATIONS),
            fta_terms::throttle(train, EQUATIONS),
        ];

        let spreading = fta_terms::spreading(train, self.ground, ENGINE_PIVOT);
        Emitter::new(terms, spreading, fta_terms::height(train))
    }

    /// Tables 6-3 and 6-4.
    fn cars(&self, train: &Train) -> Emitter {
        let (vehicle, sel, pivot) = match train.power {
            Power::AgtSteel => ("a steel-wheeled AGT car", 80.0, WHEEL_PIVOT),
            Power::AgtRubber => ("a rubber-tired AGT car", 78.0, ENGINE_PIVOT),
            Power::Monorail => ("a monorail car", 82.0, WHEEL_PIVOT),
            Power::Maglev => ("a maglev car", 72.0, WHEEL_PIVOT),
            _ => ("a rail car", 82.0, WHEEL_PIVOT),
        };
        let terms = [
            fta_terms::reference_sel(vehicle, sel),
            fta_terms::vehicles(train.cars, "cars", EQUATIONS),
            fta_terms::speed(20.0, train.speed, REFERENCE_SPEED, EQUATIONS),
            fta_terms::track(train.track, EQUATIONS),
        ];

        let spreading = fta_terms::spreading(train, self.ground, pivot);
        Emitter::new(terms, spreading, fta_terms::height(train))
    }
}

impl Method for Fta {
    fn ground(&self) -> Ground {
        self.ground
    }

    fn wayside(&self, train: &Train) -> Wayside {
        Wayside {
            locomotives: (train.locomotives > 0.0).then(|| self.locomotives(train)),
            cars: (train.cars > 0.0).then(|| self.cars(train)),
        }
    }

    fn document(&self) -> &'static str {
        "Federal Transit Administration, Transit Noise and Vibration Impact Assessment (2006), \
         chapter 6"
    }

    fn uses(&self) -> &'static [&'static str] {
        &["ground", "throttle"]
    }

    fn cautions(&self, train: &Train) -> Vec<String> {
        let mut cautions = Vec::new();
        if train.speed > FASTEST {
            cautions.push(
                "the equations leave out the aerodynamic noise of trains above 125 mph".into(),
            );
        }
        cautions
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::acoustics::horn::Taper;
    use crate::acoustics::train::{HornKind, TrackKind};
    use crate::acoustics::units::Feet;

    #[test]
    fn every_vehicle_type_matches_a_hand_calculation() {
        // Two locomotives and ten cars at 25 mph and notch 7, at 50 ft on hard ground. log 2 =
        // 0.30103.
        for (power, locomotives, cars) in [
            (Power::Diesel, 92.0 + 3.0103 + 3.0103 + 4.0, 82.0),
            (Power::Electric, 90.0 + 3.0103 - 3.0103, 82.0),
            (Power::Dmu, 85.0 + 3.0103 + 4.0, 82.0),
            (Power::Transit, 0.0, 82.0),
            (Power::AgtSteel, 0.0, 80.0),
            (Power::AgtRubber, 0.0, 78.0),
            (Power::Monorail, 0.0, 82.0),
            (Power::Maglev, 0.0, 72.0),
        ] {
            let count = if power.has_locomotives() { 2.0 } else { 0.0 };
            let train = Train {
                power,
                throttle: 7.0,
                ..Train::freight(count, 10.0, Mph(25.0))
            };
            let wayside = Fta {
                ground: Ground::Hard,
            }
            .wayside(&train);
            let sel =
                |emitter: Option<Emitter>| emitter.map_or(0.0, |emitter| emitter.sel(Feet(50.0)).0);
            assert!(
                (sel(wayside.locomotives) - locomotives).abs() < 1e-3,
                "{power}"
            );
            assert!(
                (sel(wayside.cars) - (cars + 10.0 - 6.0206)).abs() < 1e-3,
                "{power}"
            );
        }
    }

    #[test]
    fn low_sources_and_transit_horns_match_a_hand_calculation() {
        let train = Train {
            power: Power::AgtRubber,
            track: TrackKind::Aerial,
            ..Train::freight(0.0, 1.0, Mph(50.0))
        };
        // 78 + 4 − 10 log(290/50) − 6.6 log(290/29).
        let on_soft_ground = Fta {
            ground: Ground::Soft,
        };
        let sel = on_soft_ground.wayside(&train).sel(Feet(290.0));
        assert!((sel.0 - 67.766).abs() < 1e-3);

        for (kind, sel) in [(HornKind::Transit, 96.01), (HornKind::Whistle, 84.01)] {
            let train = Train {
                horn: kind,
                speed: Mph(25.0),
                ..train.clone()
            };
            let horn = fta_terms::horn(&train, Ground::Hard).unwrap();
            assert!((horn.emitter.sel(Feet(50.0)).0 - sel).abs() < 0.01);
            assert_eq!(horn.taper, Taper::None);
        }
    }
}

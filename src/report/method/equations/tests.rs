//! Works out the printed equations as a reader would, and holds them to the levels of a run.

use proptest::prelude::*;
use proptest::sample::select;

use super::{TrainSource, calculator, distance_loss, method_text, symbols_in};
use crate::acoustics::emitter::TrainPart;
use crate::acoustics::ground::Ground;
use crate::acoustics::methods::MethodName;
use crate::acoustics::methods::custom::{
    CustomEquations, CustomHorn, CustomVehicle, ReferenceLevel,
};
use crate::acoustics::model::{AcousticModel, Measured, ModelSettings};
use crate::acoustics::stationary::{self, Activity, SourceKind};
use crate::acoustics::train::{Power, Train};
use crate::acoustics::units::{Feet, Mph};
use crate::base::testing::seeded;
use crate::base::words::Keyword;

/// Printed constants have three decimals.
const TOLERANCE_DB: f64 = 0.01;

fn any_of<K: Keyword + std::fmt::Debug>() -> impl Strategy<Value = K> {
    select(K::ALL)
}

prop_compose! {
    fn trains()(
        (power, service, track, horn) in (any_of::<Power>(), any_of(), any_of(), any_of()),
        (wear, motion) in (prop::option::of(any_of()), prop::option::of(any_of())),
        (locomotives, cars, mph, throttle) in (1.0..5.0, 1.0..150.0, 5.0..80.0, 0.0..8.0),
        car_length_ft in 40.0..90.0,
        wheel_flats in prop::option::of(0.0..1.0),
    ) -> Train {
        Train {
            power,
            service,
            locomotives: if power.has_locomotives() { locomotives } else { 0.0 },
            cars,
            car_length: Some(Feet(car_length_ft)),
            speed: Mph(mph),
            throttle,
            track,
            horn,
            wheel_flats,
            wear,
            motion,
        }
    }
}

prop_compose! {
    fn custom_equations()(
        car in select(vec![ReferenceLevel::Sel(83.0), ReferenceLevel::Leq(80.0)]),
        speed in select(vec![-10.0, 0.0, 25.5]),
        horn in prop::option::of(Just(CustomHorn { sel: 108.0, far_sel: None })),
        jointed_db in prop::option::of(Just(2.5)),
    ) -> CustomEquations {
        CustomEquations {
            name: None,
            source: "made up",
            distance_ft: 100.0,
            speed_mph: 40.0,
            spreading: 15.0,
            locomotive: CustomVehicle { level: ReferenceLevel::Sel(95.0), speed },
            car: CustomVehicle { level: car, speed: 30.0 },
            horn,
            jointed_db,
        }
    }
}

prop_compose! {
    fn models()(
        (method, ground) in (any_of::<MethodName>(), any_of()),
        (car_power, absorption) in (any_of(), any_of()),
        frequency_hz in select(vec![125.0, 500.0, 8_000.0]),
        measured_part in prop::option::of(any_of()),
        custom in custom_equations(),
    ) -> ModelSettings {
        let measured = |source| Measured { source, level: 91.5, train: None, note: None };
        ModelSettings {
            method,
            ground,
            car_power: Some(car_power),
            absorption: Some(absorption),
            frequency_hz: Some(frequency_hz),
            measured: Vec::from_iter(measured_part.map(measured)),
            custom: Some(custom),
            ..ModelSettings::default()
        }
    }
}

/// The right-hand side of an equation. It has only the symbols that the appendix defines for it.
fn solve(equation: &str, values: &[(&str, f64)]) -> f64 {
    let defined = symbols_in(&[equation]);
    let mut values = values.to_vec();
    values.retain(|(name, _)| defined.iter().any(|(symbol, _)| symbol == name));
    calculator::solve(equation, &values)
}

/// The SEL that the equations give at `feet` from the track, and `to_crossing` feet along it.
fn printed_sel(model: &ModelSettings, source: TrainSource<'_>, feet: f64, to_crossing: f64) -> f64 {
    let train = source.train;
    let feet_per_second = train.speed.0 * 5_280.0 / 3_600.0;
    let values = [
        ("n", train.locomotives),
        ("c", train.cars),
        ("L", train.cars * train.car_length.unwrap().0),
        ("S", train.speed.0),
        ("v", feet_per_second),
        ("T", train.throttle),
        ("p", train.wheel_flats.unwrap_or(0.0)),
        ("x", to_crossing),
        ("D", feet),
    ];
    let formula = method_text(model).level(source).text;
    let (loss, _) = distance_loss(source.emitter.spreading);
    let level = solve(&formula, &values);
    if formula.starts_with("SEL") {
        return level - solve(&loss, &values);
    }

    // A sound power is integrated over time, by the angle at which the receptor sees it.
    const STEPS: u32 = 400;
    let step = std::f64::consts::FRAC_PI_2 / f64::from(STEPS);
    let energy_in_step = |index: u32| {
        let secant = 1.0 / ((f64::from(index) + 0.5) * step).cos();
        let seconds = feet * secant * secant * step / feet_per_second;
        let loss = solve(&loss, &[("r", 0.3048 * feet * secant)]);
        seconds * 10f64.powf((level - loss) / 10.0)
    };
    10.0 * (2.0 * (0..STEPS).map(energy_in_step).sum::<f64>()).log10()
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn the_printed_equations_give_the_levels_of_every_train(
        model in models(),
        train in trains(),
        feet in 20.0..2_000.0,
        to_crossing in 0.0..1_320.0,
    ) {
        let emission = AcousticModel::new(&model).emission(&train, "");
        for (part, emitter) in emission.parts() {
            let mut used = emitter.sel(Feet(feet)).0;
            if let (TrainPart::Horn, Some(horn)) = (part, &emission.horn) {
                used += 10.0 * horn.energy_share([Feet(to_crossing); 2]).log10();
            }
            let source = TrainSource { train: &train, part, emitter };
            let printed = printed_sel(&model, source, feet, to_crossing);
            prop_assert!((printed - used).abs() < TOLERANCE_DB, "{part}: {printed} for {used}");
        }
    }
}

#[test]
fn the_printed_loss_is_that_of_every_stationary_source() {
    let mut compared = 0;
    for &method in MethodName::ALL.iter().filter(|name| name.is_built_in()) {
        let settings = ModelSettings {
            method,
            ..ModelSettings::default()
        };
        let catalogue = AcousticModel::new(&settings).method.catalogue();
        for &kind in SourceKind::ALL {
            let emitter = |activity| stationary::emitter(kind, activity, catalogue, Ground::Soft);
            for emitter in [Activity::Events, Activity::Hours]
                .into_iter()
                .filter_map(emitter)
            {
                let (loss, _) = distance_loss(emitter.spreading);
                let printed = solve(&loss, &[("D", 700.0), ("r", 213.36)]);
                let used = -emitter.spreading.gain(Feet(700.0)).0;
                assert!((printed - used).abs() < TOLERANCE_DB, "{kind}: {loss}");
                compared += 1;
            }
        }
    }
    assert!(compared > 200);
}

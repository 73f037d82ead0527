//! The manual's own numbers for vibration, as rows of the table in `docs/validation.md`.

use super::site::{Foundation, Soil};
use super::source::TunnelType;
use super::tests::{first, in_tunnel, passenger, source};
use super::{Curve, Site};
use crate::acoustics::published::{Checks, TENTH, WHOLE};
use crate::acoustics::train::{Power, TrackKind, Train, Wear};
use crate::acoustics::units::Feet;

pub(in crate::acoustics) fn examples(checks: &mut Checks) {
    curves(checks);
    speeds(checks);
    adjustments(checks);

    let light_rail = first(source(&passenger(Power::Transit, 40.0)));
    let site = Site {
        soil: Soil::Efficient,
        ..Site::default()
    };
    let level = light_rail.level(Feet(125.0), site).0;
    checks.start("FTA 2018, Example 6-1");
    checks.add("VdB, light rail on efficient soil", "72.1", level, 0.5);
    checks.remark("known second-hand; its base level is 65, where the polynomial has 65.4");
}

fn curves(checks: &mut Checks) {
    checks.start("FTA Figure 10-1");
    for (curve, feet, printed) in [
        (Curve::Locomotive, 10.0, "94.5"),
        (Curve::Locomotive, 300.0, "67.0"),
        (Curve::Transit, 10.0, "81.5"),
        (Curve::Transit, 300.0, "56.0"),
        (Curve::RubberTired, 10.0, "75.0"),
        (Curve::RubberTired, 200.0, "50.0"),
    ] {
        let quantity = format!("VdB, {curve} at {feet} ft");
        checks.add(&quantity, printed, curve.level(Feet(feet)).0, WHOLE);
    }

    let level = Curve::Transit.level(Feet(60.0)).0;
    checks.start("FTA page 10-4");
    checks.add("VdB, light rail at 60 ft", "72", level, WHOLE);
}

fn speeds(checks: &mut Checks) {
    checks.start("FTA Table 10-1");
    for (power, wheels, printed) in [
        (
            Power::Transit,
            "steel",
            [(60.0, "1.6"), (40.0, "-1.9"), (20.0, "-8.0")],
        ),
        (
            Power::AgtRubber,
            "rubber",
            [(60.0, "6.0"), (40.0, "2.5"), (20.0, "-3.5")],
        ),
    ] {
        for (mph, printed) in printed {
            let gain = first(source(&passenger(power, mph))).strength.0;
            checks.add(
                &format!("{mph} mph on {wheels} wheels"),
                printed,
                gain,
                TENTH,
            );
        }
    }
}

fn adjustments(checks: &mut Checks) {
    let train = passenger(Power::Transit, 50.0);
    let worn = Train {
        track: TrackKind::Jointed,
        wear: Some(Wear::Flats),
        ..train.clone()
    };
    let gain = first(source(&worn)).strength.0;
    checks.start("FTA page 10-9");
    checks.add("wheel flats on jointed track", "10", gain, TENTH);

    let gain = Site::default().building_gain().0;
    checks.start("FTA page 10-11");
    checks.add("first floor of a wooden house", "-1", gain, TENTH);

    let on_rock = Site {
        foundation: Foundation::Rock,
        ..Site::default()
    };
    let feet = Feet(100.0);
    let level = first(in_tunnel(&train, TunnelType::Rock)).level(feet, on_rock);
    let gain = (level - Curve::Transit.level(feet)).0;
    checks.start("FTA page 10-11†");
    checks.add(
        "a building on rock, 100 ft from a tunnel in it",
        "-7",
        gain,
        TENTH,
    );
    checks.remark("−15 + 4 + 0 − 2 + 6");
}

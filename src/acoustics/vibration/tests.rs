//! The rules by which adjustments combine, and by which a level is judged.

use proptest::prelude::*;

use super::site::{Foundation, Soil};
use super::source::{Suspension, TrackTreatment, TunnelType};
use super::*;
use crate::acoustics::term::total;
use crate::acoustics::train::{Power, Service, TrackKind, Train, Wear};
use crate::acoustics::units::{Decibels, Feet, Mph};
use crate::base::testing::seeded;
use crate::base::words::Keyword;

#[track_caller]
fn assert_near(found: Decibels, expected: f64, within: f64) {
    assert!(
        (found.0 - expected).abs() <= within,
        "{found:?}, {expected}"
    );
}

pub(super) fn passenger(power: Power, mph: f64) -> Train {
    Train {
        power,
        service: Service::Passenger,
        ..Train::freight(0.0, 2.0, Mph(mph))
    }
}

pub(super) fn source(train: &Train) -> Source<'_> {
    Source {
        train,
        columns: VibrationColumns::default(),
        place: Place::default(),
        freight_cars: FreightCars::default(),
    }
}

pub(super) fn in_tunnel(train: &Train, tunnel_type: TunnelType) -> Source<'_> {
    let mut source = source(train);
    source.place.is_in_tunnel = true;
    source.columns.tunnel_type = tunnel_type;
    source
}

pub(super) fn first(source: Source<'_>) -> PassBy {
    source.pass_bys().next().unwrap()
}

#[test]
fn of_adjustments_that_exclude_one_another_only_the_greatest_counts() {
    use {Suspension::Stiff, TrackKind::*};
    for (track, wear, suspension, is_crossover, expected) in [
        (Jointed, None, None, false, 5.0),
        (Jointed, Some(Wear::Corrugated), None, true, 10.0),
        (Welded, Some(Wear::Flats), None, true, 10.0),
        (Welded, Some(Wear::Flats), Some(Stiff), false, 10.0),
        (Jointed, None, Some(Stiff), false, 13.0),
        (Aerial, None, None, true, 0.0),
    ] {
        let train = Train {
            track,
            wear,
            ..passenger(Power::Transit, 50.0)
        };
        let mut source = source(&train);
        source.columns.suspension = suspension;
        source.place.is_crossover = is_crossover;
        assert_near(first(source).strength, expected, 0.0);
    }
}

#[test]
fn a_tunnel_in_rock_has_the_three_factors_of_page_10_11() {
    let train = passenger(Power::Transit, 50.0);
    let pass_by = first(in_tunnel(&train, TunnelType::Rock));
    let site = Site {
        soil: Soil::Efficient,
        foundation: Foundation::Rock,
        floor: 0,
    };
    for (feet, rock) in [(20.0, 2.0), (100.0, 4.0), (175.0, 7.5), (260.0, 9.0)] {
        let added = pass_by.level(Feet(feet), site) - Curve::Transit.level(Feet(feet));
        assert_near(added, -15.0 + rock + 0.0 + 6.0, 1e-9);
    }
    assert_eq!(pass_by.noise_conversion(site), Some(Decibels(-20.0)));
}

#[test]
fn floors_take_off_2_db_and_then_1() {
    for (floor, loss) in [(0, 0.0), (3, 6.0), (5, 10.0), (7, 12.0), (40, 15.0)] {
        let site = Site {
            floor,
            ..Site::default()
        };
        assert_near(site.building_gain(), 1.0 - loss, 0.0);
    }
}

#[test]
fn long_freight_trains_are_judged_in_two_parts_and_get_nothing_for_a_treatment() {
    let parts = |cars| {
        let train = Train::freight(2.0, cars, Mph(50.0));
        let mut source = source(&train);
        source.columns.treatment = Some(TrackTreatment::BallastMat);
        Vec::from_iter(
            source
                .pass_bys()
                .map(|found| (found.part, found.strength.0)),
        )
    };
    // At 73 ft a second, 10 cars of 70 ft pass in 9.5 s.
    assert_eq!(parts(10.0), [(Part::Train, 0.0)]);
    assert_eq!(parts(11.0), [(Part::Locomotives, 0.0), (Part::Cars, 0.0)]);
}

#[test]
fn events_are_classed_as_in_table_8_1() {
    let limit = |part, events| {
        let limits = VibrationCategory::Residential.limits(EventClass::of(part, events));
        limits.unwrap().vibration.0
    };
    let by_events = [29.9, 30.0, 70.0, 70.1].map(|events| limit(Part::Train, events));
    assert_eq!(by_events, [80.0, 75.0, 75.0, 72.0]);
    assert_eq!(limit(Part::Cars, 1.0), 72.0);
}

#[test]
fn noise_of_low_frequency_never_governs() {
    for category in VibrationCategory::ALL {
        for limits in EventClass::ALL.iter().filter_map(|c| category.limits(*c)) {
            assert_eq!(limits.governing(Some(Decibels(-50.0))), limits.vibration);
        }
    }
}

#[test]
fn existing_vibration_is_allowed_for_as_in_section_8_1_2() {
    let trains = |added| Change::Trains { added };
    for (before, change, rise, expected) in [
        (4.9, trains(1.0), -8.0, Basis::FewTrains),
        (5.0, trains(1.0), -5.0, Basis::WellBelowExisting),
        (12.0, trains(1.0), -4.9, Basis::NearExisting),
        (13.0, trains(12.0), 2.9, Basis::NoSignificantIncrease),
        (13.0, trains(13.0), 0.0, Basis::EventsDoubled),
        (220.0, trains(20.0), 3.0, Basis::Higher),
        (2.0, Change::Track, 3.0, Basis::NoSignificantIncrease),
        (20.0, Change::Track, 3.1, Basis::Higher),
        (2.0, Change::None, 0.0, Basis::Unchanged),
    ] {
        let existing = ExistingVibration {
            level: Decibels(85.0),
            trains_a_day: before,
        };
        assert_eq!(existing.judge(Decibels(85.0 + rise), change), expected);
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn the_terms_add_up_and_the_reach_is_the_last_place_over_the_limit(
        power in prop::sample::select(Power::ALL),
        tunnel in prop::sample::select(TunnelType::ALL),
        soil in prop::sample::select(Soil::ALL),
        mph in 5.0..100.0,
        feet in 0.0..400.0,
        limit in 55.0..90.0,
    ) {
        let train = passenger(power, mph);
        let source = in_tunnel(&train, tunnel);
        let pass_by = first(source);
        let site = Site { soil, ..Site::default() };
        let level = pass_by.level(Feet(feet), site);
        let terms = pass_by.terms(source.terms(pass_by.part), Feet(feet), site);
        assert_near(total(&terms), level.0, 1e-9);

        let reach = pass_by.reach(Decibels(limit), site);
        if reach.is_cut_short {
            prop_assert!(pass_by.level(CURVES_END, site).0 >= limit);
        } else if reach.distance.0 > 0.0 {
            assert_near(pass_by.level(reach.distance, site), limit, 0.001);
        }
        if !reach.is_cut_short && feet > reach.distance.0 {
            prop_assert!(level.0 < limit + 0.01);
        }
    }
}

//! Looks up the level of a stationary source in the documents that list it.

use super::kind::{Activity, SourceKind};
use super::yard_source::YardSource;
use crate::acoustics::emitter::Emitter;
use crate::acoustics::ground::Ground;
use crate::acoustics::iso9613::attenuation::Conditions;
use crate::acoustics::iso9613::voice::Voice;
use crate::acoustics::iso9613::{IsoSettings, bands};
use crate::acoustics::methods::{Catalogue, create, epa, fta_terms, stb};
use crate::acoustics::spreading::{Excess, Extent, Spreading};
use crate::acoustics::term::{Term, term};
use crate::acoustics::units::{Decibels, Feet, HOUR, Mph};

/// The emitter of a kind, from the `preferred` document if that has it and otherwise from the first
/// that does. `None` if the kind is not counted in that `activity`.
pub(crate) fn emitter(
    kind: SourceKind,
    activity: Activity,
    preferred: Catalogue,
    ground: Ground,
) -> Option<Emitter> {
    let order = [
        preferred,
        Catalogue::Fta,
        Catalogue::Stb,
        Catalogue::Create,
        Catalogue::Epa,
    ];
    let mut emitter = order.into_iter().find_map(|catalogue| match catalogue {
        Catalogue::Fta => from_fta(kind, activity, ground),
        Catalogue::Stb => from_stb(kind, activity, ground),
        Catalogue::Create => from_create(kind, activity),
        Catalogue::Epa => from_epa(kind, activity),
    })?;

    if preferred == Catalogue::Epa && kind.is_engine() {
        emitter.height = epa::STACK_HEIGHT;
    }
    Some(emitter)
}

/// A measured source: the SEL of one event, or the Leq while it runs. It spreads as the FTA
/// manual's do.
pub(crate) fn custom(
    level: Decibels,
    distance: Feet,
    activity: Activity,
    height: Feet,
    ground: Ground,
) -> Emitter {
    let measured = |metric: &str| {
        let label = format!("measured {metric} at {} ft", distance.0);
        term(label, level, "the sources file")
    };
    let terms = match activity {
        Activity::Events => vec![measured("SEL")],
        Activity::Hours => vec![measured("Leq"), one_hour()],
    };
    fta_point_source(terms, distance, height, ground)
}

/// One hour of a source whose sound power is known. Its spectrum is the unweighted level of that in
/// each octave, and `g` is the study's ground factor.
pub(crate) fn from_sound_power(voice: Voice, settings: &IsoSettings, g: f64) -> Emitter {
    let power = bands::a_weighted(bands::from_array(voice.spectrum.0));
    let at_100_ft = voice.at_100_ft(Extent::Point, &Conditions::new(settings), g);
    let terms = [
        term("sound power level, A-weighted", power, "the sources file"),
        one_hour(),
        term(
            "to the level at 100 ft over open ground",
            Decibels::from_energy(at_100_ft),
            "ISO 9613-2",
        ),
    ];
    let spreading = Spreading::point(20.0, Feet(100.0), Excess::None, "ISO 9613-2, eq. 7");
    Emitter::new(terms, spreading, voice.height)
}

/// From a steady level to the SEL of one hour.
fn one_hour() -> Term {
    term("one hour: 10 log(3,600 s)", HOUR, "FTA 2006, Table 6-8")
}

/// A source whose level falls by (20 + 10 G) log(D / reference).
fn fta_point_source(terms: Vec<Term>, reference: Feet, height: Feet, ground: Ground) -> Emitter {
    let excess = Excess::Ground {
        factor: ground.factor(height, Feet(0.0)),
        pivot: reference,
    };
    let spreading = Spreading::point(20.0, reference, excess, fta_terms::PROPAGATION);
    Emitter::new(terms, spreading, height)
}

/// FTA 2006, Table 6-7, and the wayside horn.
fn from_fta(kind: SourceKind, activity: Activity, ground: Ground) -> Option<Emitter> {
    let sel = match (kind, activity) {
        (SourceKind::IdlingLocomotive | SourceKind::CrossingBell, Activity::Hours) => 109.0,
        // A note to Table 6-8 drops the duration for a crossover, which makes this the SEL of one
        // train.
        (SourceKind::Crossover, _) => 100.0,
        (SourceKind::CurveSqueal, Activity::Hours) => 136.0,
        (SourceKind::AuxiliaryEquipment, Activity::Hours) => 101.0,
        (SourceKind::IdlingTransit, Activity::Hours) => 106.0,
        (SourceKind::IdlingBus | SourceKind::CarWash, Activity::Hours) => 111.0,
        (SourceKind::Substation, Activity::Hours) => 99.0,
        // The same note drops it for ferries.
        (SourceKind::FerryLanding, Activity::Events) => 91.0,
        (SourceKind::FerryFogHorn, Activity::Events) => 90.0,
        (SourceKind::WaysideHorn, Activity::Hours) => return Some(wayside_horn(ground)),
        _ => return None,
    };
    let event = match activity {
        Activity::Events if kind == SourceKind::Crossover => "one train",
        Activity::Events => "one event",
        Activity::Hours => "one hour",
    };

    let terms = vec![term(
        format!("SEL at 50 ft: {kind}, {event}"),
        Decibels(sel),
        "FTA 2006, Table 6-7",
    )];
    Some(fta_point_source(
        terms,
        fta_terms::REFERENCE_DISTANCE,
        kind.height(),
        ground,
    ))
}

/// One hour of a horn on a pole at a crossing.
fn wayside_horn(ground: Ground) -> Emitter {
    let level = term(
        "least level of a wayside horn at 100 ft",
        Decibels(92.0),
        "49 CFR 222, appendix E",
    );
    let height = SourceKind::WaysideHorn.height();
    fta_point_source(vec![level, one_hour()], Feet(100.0), height, ground)
}

/// STB 2013, Table G-1, whose only stationary source is the idling locomotive.
fn from_stb(kind: SourceKind, activity: Activity, ground: Ground) -> Option<Emitter> {
    if kind != SourceKind::IdlingLocomotive || activity != Activity::Hours {
        return None;
    }

    let power = term(
        "sound power of an idling locomotive",
        Decibels(104.6),
        stb::TABLE,
    );
    let spreading = Spreading::Iso {
        extent: Extent::Point,
        ground,
    };
    Some(Emitter::new([power, one_hour()], spreading, kind.height()))
}

/// CREATE 2006, Table 2.
fn from_create(kind: SourceKind, activity: Activity) -> Option<Emitter> {
    use create::Source;

    let emitter = |source: Source, units: f64| {
        source.emitter(
            units,
            Mph(0.0),
            &create::Conditions::default(),
            kind.height(),
        )
    };
    let one_event = |source: Source| Some(emitter(source, 1.0));
    // A bus counts as so many of the source's own events.
    let one_bus = |source: Source| {
        let reference = source.reference();
        Some(emitter(source, reference.per / reference.buses_per?))
    };

    match (kind, activity) {
        (SourceKind::Crossover, Activity::Hours) => Some(emitter(Source::Crossover, 3_600.0)),
        (SourceKind::IdlingLocomotive, Activity::Hours) | (SourceKind::Layover, _) => {
            one_event(Source::Layover)
        }
        (_, Activity::Hours) => None,
        (SourceKind::RailYard, _) => one_event(Source::RailYard),
        (SourceKind::BusStorage, _) => one_event(Source::BusStorage),
        (SourceKind::BusOperations, _) => one_event(Source::BusOperations),
        (SourceKind::BusServicing, _) => one_bus(Source::BusOperations),
        (SourceKind::TransitCenter, _) => one_event(Source::TransitCenter),
        (SourceKind::Garage, _) => one_event(Source::Garage),
        (SourceKind::ParkAndRide, _) => one_event(Source::ParkAndRide),
        (SourceKind::ParkAndRideBuses, _) => one_bus(Source::ParkAndRide),
        _ => None,
    }
}

/// EPA 1987, Table 4-3.
fn from_epa(kind: SourceKind, activity: Activity) -> Option<Emitter> {
    let source = YardSource::from_table(kind)?;
    (source.activity == activity).then(|| source.emitter())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::words::Keyword;

    #[test]
    fn every_kind_has_its_documents_level() {
        use Activity::{Events, Hours};
        use SourceKind::*;
        // One event or hour at 100 ft on hard ground, by hand. Doubling 50 ft costs 6.02 dB (FTA)
        // or 7.53 (CREATE).
        let expected = [
            (IdlingLocomotive, Hours, 102.98),
            (CrossingBell, Hours, 102.98),
            (Crossover, Events, 93.98),
            (CurveSqueal, Hours, 129.98),
            (WaysideHorn, Hours, 127.6),
            (RailYard, Events, 97.46),
            (Layover, Hours, 101.47),
            (BusStorage, Events, 83.47),
            (BusOperations, Events, 83.46),
            (BusServicing, Events, 88.69),
            (TransitCenter, Events, 80.46),
            (Garage, Events, 54.47),
            (ParkAndRide, Events, 60.46),
            (ParkAndRideBuses, Events, 79.67),
            (HumpSwitcher, Events, 98.01),
            (MakeupSwitcher, Events, 100.02),
            (IndustrialSwitcher, Events, 97.01),
            (ClassificationSwitcher, Events, 97.01),
            (InboundTrain, Events, 99.77),
            (OutboundTrain, Events, 99.77),
            (OutboundLocal, Events, 95.0),
            (MasterRetarder, Events, 108.0),
            (InertRetarder, Events, 89.29),
            (CarImpact, Events, 87.98),
            (RefrigeratorCar, Hours, 102.6),
            (LoadTest, Hours, 122.6),
            (HostlerTruck, Events, 97.51),
            (CraneLift, Events, 112.52),
            (AuxiliaryEquipment, Hours, 94.98),
            (IdlingTransit, Hours, 99.98),
            (IdlingBus, Hours, 104.98),
            (FerryLanding, Events, 84.98),
            (FerryFogHorn, Events, 83.98),
            (CarWash, Hours, 104.98),
            (Substation, Hours, 92.98),
        ];
        assert_eq!(expected.len(), SourceKind::ALL.len() - 1);
        for (kind, activity, sel) in expected {
            let found = emitter(kind, activity, Catalogue::Fta, Ground::Hard)
                .unwrap()
                .sel(Feet(100.0));
            assert!((found.0 - sel).abs() < 0.011, "{kind}: {found:?}");
        }
    }

    #[test]
    fn the_studys_method_comes_first() {
        // By Table G-1: 104.6 + 35.6 − 20 log 30.48 − 11 − 0.058 + 3.
        for (catalogue, sel) in [
            (Catalogue::Stb, 102.46),
            (Catalogue::Create, 101.47),
            (Catalogue::Epa, 101.6),
        ] {
            let idling = emitter(
                SourceKind::IdlingLocomotive,
                Activity::Hours,
                catalogue,
                Ground::Hard,
            )
            .unwrap();
            assert!(
                (idling.sel(Feet(100.0)).0 - sel).abs() < 0.01,
                "{catalogue:?}"
            );
        }
    }
}

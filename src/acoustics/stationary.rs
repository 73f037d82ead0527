//! Sources that are not trains on the line: idling engines, bells, and the work of a yard.

use super::emitter::{Emitter, Term, term};
use super::horn;
use super::methods::{create, epa, fta, stb};
use super::spreading::{Excess, Extent, Ground, Spreading};
use super::units::{Decibels, Feet, HOUR, Mph, log};
use crate::base::words::keywords;

const YARD_TABLE: &str = "EPA 1987, Table 4-3";

keywords! {
    SourceKind, "a kind of source" {
        IdlingLocomotive = "idling locomotive" | "idling locomotives" | "locomotive idling" | "IL",
        CrossingBell = "crossing bell" | "crossing signal" | "crossing signals",
        Crossover = "crossover" | "track crossover",
        CurveSqueal = "curve squeal",
        WaysideHorn = "wayside horn",
        RailYard = "rail yard or shop" | "rail yard",
        Layover = "layover tracks" | "layover track",
        BusStorage = "bus storage yard",
        BusOperations = "bus operating facility" | "bus operations facility",
        BusServicing = "bus servicing",
        TransitCenter = "bus transit center" | "transit center",
        Garage = "parking garage",
        ParkAndRide = "park and ride lot" | "park & ride lot" | "park and ride",
        ParkAndRideBuses = "park and ride buses",
        HumpSwitcher = "hump switcher" | "hump lead switcher" | "hump switch engine" | "HS",
        MakeupSwitcher = "makeup switcher" | "MS",
        IndustrialSwitcher = "industrial switcher" | "switch engine" | "switcher" | "IS" | "SE",
        ClassificationSwitcher = "classification switcher" | "CS" | "CSE" | "CSW",
        InboundTrain = "inbound train" | "inbound trains" | "IB",
        OutboundTrain = "outbound train" | "outbound trains" | "outbound road train" | "OB" | "OB1",
        OutboundLocal = "outbound local train" | "outbound local" | "OB2",
        MasterRetarder = "master retarder" | "group retarder" | "MR",
        InertRetarder = "inert retarder" | "IR",
        CarImpact = "car impact" | "car impacts" | "car coupling" | "CI",
        RefrigeratorCar = "refrigerator car" | "refrigerator cars" | "refrigeration car" | "RC",
        LoadTest = "load test" | "locomotive load test" | "LT",
        HostlerTruck = "hostler truck" | "goat truck" | "GT",
        CraneLift = "crane lift" | "crane" | "CT",
        Custom = "custom",
    }
}

/// The documents that list such sources.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Catalogue {
    Fta,
    Stb,
    Create,
    Epa,
}

/// What a source's activity is counted in. Its emitter gives the SEL of one event, or of one hour.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Activity {
    Events,
    Hours,
}

/// The emitter of a kind, from the `preferred` document if that has it and otherwise from the first that does.
/// `None` if the kind is not counted in that `activity`.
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
        Catalogue::Epa => YardSource::of(kind)
            .filter(|source| source.activity == activity)
            .map(|source| source.emitter()),
    })?;
    if preferred == Catalogue::Epa && kind.is_engine() {
        emitter.height = epa::STACK_HEIGHT;
    }
    Some(emitter)
}

impl SourceKind {
    /// Whether the sound comes from the top of a locomotive.
    pub(crate) fn is_engine(self) -> bool {
        (Self::HumpSwitcher..=Self::OutboundLocal).contains(&self)
            || matches!(
                self,
                Self::IdlingLocomotive | Self::LoadTest | Self::Layover | Self::RailYard
            )
    }

    fn height(self) -> Feet {
        match self {
            Self::WaysideHorn => horn::HEIGHT,
            _ if self.is_engine() => fta::DIESEL_HEIGHT,
            _ => fta::WHEEL_HEIGHT,
        }
    }
}

fn one_hour() -> Term {
    term("one hour: 10 log(3,600 s)", HOUR, "FTA 2006, Table 6-8")
}

/// −(20 + 10 G) log(D / reference).
fn fta_point(terms: Vec<Term>, reference: Feet, height: Feet, ground: Ground) -> Emitter {
    let excess = Excess::Ground {
        factor: ground.factor(height, Feet(0.0)),
        pivot: reference,
    };
    Emitter::new(
        terms,
        Spreading::point(20.0, reference, excess, fta::PROPAGATION),
        height,
    )
}

fn from_fta(kind: SourceKind, activity: Activity, ground: Ground) -> Option<Emitter> {
    let sel = match (kind, activity) {
        (SourceKind::IdlingLocomotive | SourceKind::CrossingBell, Activity::Hours) => 109.0,
        // A note to Table 6-8 drops the duration for a crossover, which makes this the SEL of one train.
        (SourceKind::Crossover, _) => 100.0,
        (SourceKind::CurveSqueal, Activity::Hours) => 136.0,
        (SourceKind::WaysideHorn, Activity::Hours) => {
            let level = term(
                "least level of a wayside horn at 100 ft",
                Decibels(92.0),
                "49 CFR 222, appendix E",
            );
            return Some(fta_point(
                vec![level, one_hour()],
                Feet(100.0),
                kind.height(),
                ground,
            ));
        }
        _ => return None,
    };
    let each = if activity == Activity::Hours {
        "one hour"
    } else {
        "one train"
    };
    let reference = term(
        format!("SEL at 50 ft: {kind}, {each}"),
        Decibels(sel),
        "FTA 2006, Table 6-7",
    );
    Some(fta_point(
        vec![reference],
        Feet(50.0),
        kind.height(),
        ground,
    ))
}

fn from_stb(kind: SourceKind, activity: Activity, ground: Ground) -> Option<Emitter> {
    (kind == SourceKind::IdlingLocomotive && activity == Activity::Hours).then(|| {
        let power = term(
            "sound power of an idling locomotive",
            Decibels(104.6),
            stb::TABLE,
        );
        Emitter::new(
            [power, one_hour()],
            Spreading::Iso {
                extent: Extent::Point,
                ground,
            },
            kind.height(),
        )
    })
}

fn from_create(kind: SourceKind, activity: Activity) -> Option<Emitter> {
    use create::Source;
    let buses = |source: Source| {
        Some((
            source,
            source.reference().per / source.reference().buses_per?,
        ))
    };
    let (source, units) = match (kind, activity) {
        (SourceKind::Crossover, Activity::Hours) => (Source::Crossover, 3_600.0),
        (SourceKind::IdlingLocomotive, Activity::Hours) | (SourceKind::Layover, _) => {
            (Source::Layover, 1.0)
        }
        (_, Activity::Hours) => return None,
        (SourceKind::RailYard, _) => (Source::RailYard, 1.0),
        (SourceKind::BusStorage, _) => (Source::BusStorage, 1.0),
        (SourceKind::BusOperations, _) => (Source::BusOperations, 1.0),
        (SourceKind::BusServicing, _) => buses(Source::BusOperations)?,
        (SourceKind::TransitCenter, _) => (Source::TransitCenter, 1.0),
        (SourceKind::Garage, _) => (Source::Garage, 1.0),
        (SourceKind::ParkAndRide, _) => (Source::ParkAndRide, 1.0),
        (SourceKind::ParkAndRideBuses, _) => buses(Source::ParkAndRide)?,
        _ => return None,
    };
    Some(source.emitter(
        units,
        Mph(0.0),
        &create::Conditions::default(),
        kind.height(),
    ))
}

/// A measured source: the SEL of one event, or the Leq while it runs. It spreads as the FTA manual's do.
pub(crate) fn custom(
    level: Decibels,
    distance: Feet,
    activity: Activity,
    height: Feet,
    ground: Ground,
) -> Emitter {
    let what = if activity == Activity::Hours {
        "Leq"
    } else {
        "SEL"
    };
    let mut terms = vec![term(
        format!("measured {what} at {} ft", distance.0),
        level,
        "the sources file",
    )];
    terms.extend((activity == Activity::Hours).then(one_hour));
    fta_point(terms, distance, height, ground)
}

/// A row of the EPA report's Table 4-3.
#[derive(Clone, Copy, Debug)]
pub(crate) struct YardSource {
    pub kind: SourceKind,
    /// LS at 100 ft: the SEL of an event, or the Leq of a source that runs on.
    pub level: f64,
    pub activity: Activity,
    pub extent: Extent,
    /// NP, NL, NES and EP.
    pub passes: f64,
    pub locomotives: f64,
    pub noises: f64,
    pub probability: f64,
    /// NV: the places among which the events are shared.
    pub places: f64,
    /// ALPHAG, in dB per foot.
    pub absorption: f64,
}

impl YardSource {
    pub(crate) fn of(kind: SourceKind) -> Option<Self> {
        let fixed = |level, absorption| Self {
            kind,
            level,
            activity: Activity::Events,
            extent: Extent::Point,
            passes: 1.0,
            locomotives: 1.0,
            noises: 1.0,
            probability: 1.0,
            places: 1.0,
            absorption,
        };
        let moving = |level, passes, locomotives, alpha| Self {
            extent: Extent::Line,
            passes,
            locomotives,
            ..fixed(level, alpha)
        };
        let running = |level, alpha| Self {
            activity: Activity::Hours,
            ..fixed(level, alpha)
        };
        Some(match kind {
            SourceKind::HumpSwitcher => moving(95.0, 2.0, 1.0, 0.001),
            SourceKind::MakeupSwitcher => moving(94.0, 2.0, 2.0, 0.001),
            SourceKind::IndustrialSwitcher | SourceKind::ClassificationSwitcher => {
                moving(94.0, 2.0, 1.0, 0.001)
            }
            SourceKind::InboundTrain | SourceKind::OutboundTrain => moving(95.0, 1.0, 3.0, 0.002),
            SourceKind::OutboundLocal => moving(95.0, 1.0, 1.0, 0.002),
            SourceKind::MasterRetarder => Self {
                noises: 2.0,
                probability: 0.5,
                ..fixed(108.0, 0.01)
            },
            SourceKind::InertRetarder => Self {
                probability: 0.85,
                ..fixed(90.0, 0.01)
            },
            SourceKind::CarImpact => Self {
                places: 2.0,
                probability: 0.5,
                ..fixed(94.0, 0.005)
            },
            SourceKind::IdlingLocomotive => running(66.0, 0.0025),
            SourceKind::RefrigeratorCar => running(67.0, 0.0035),
            SourceKind::LoadTest => running(87.0, 0.002),
            SourceKind::HostlerTruck => Self {
                noises: 2.0,
                ..fixed(94.5, 0.002)
            },
            SourceKind::CraneLift => Self {
                noises: 4.0,
                ..fixed(106.5, 0.002)
            },
            _ => return None,
        })
    }

    pub(crate) fn emitter(&self) -> Emitter {
        let Self {
            kind,
            passes,
            locomotives,
            noises,
            probability,
            places,
            ..
        } = *self;
        let terms = match self.activity {
            Activity::Hours => [
                term(
                    format!("Leq at 100 ft: {kind}"),
                    Decibels(self.level),
                    YARD_TABLE,
                ),
                term("one hour: 10 log(3,600 s)", HOUR, "EPA 1987, eq. 4-1"),
            ],
            Activity::Events => [
                term(
                    format!("SEL at 100 ft: {kind}"),
                    Decibels(self.level),
                    YARD_TABLE,
                ),
                term(
                    format!(
                        "NP × NL × NES × EP / NV: 10 log({passes} × {locomotives} × {noises} × {probability} / {places})"
                    ),
                    log(10.0, passes * locomotives * noises * probability / places),
                    YARD_TABLE,
                ),
            ],
        };
        Emitter::new(
            terms,
            yard_spread(self.extent, self.absorption),
            kind.height(),
        )
    }
}

/// Equation 2-10 with Table 2-5. Section 2.4 of the report swaps the two exponents.
pub(crate) fn yard_spread(extent: Extent, absorption: f64) -> Spreading {
    let slope = if extent == Extent::Line { 10.0 } else { 20.0 };
    let (reference, excess) = (Feet(100.0), Excess::PerFoot(absorption));
    Spreading::Logarithmic {
        extent,
        slope,
        reference,
        excess,
        source: "EPA 1987, eq. 2-10",
    }
}

/// How trains wait on sidings (Appendix G).
#[derive(Clone, Copy, Debug, serde::Serialize)]
pub(crate) struct Idling {
    /// The share of trains that wait on one of the sidings.
    pub share: f64,
    pub minutes: f64,
}

impl Default for Idling {
    fn default() -> Self {
        Self {
            share: 0.25,
            minutes: 15.0,
        }
    }
}

impl Idling {
    /// The hours for which one locomotive position is filled, for each train that runs past. The waiting trains
    /// are shared among the sidings, and face either end equally often.
    pub(crate) fn hours_per_train(&self, sidings: usize) -> f64 {
        self.share / sidings as f64 / 2.0 * self.minutes / 60.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::words::Keyword;

    #[test]
    fn every_kind_has_its_documents_level() {
        use Activity::{Events, Hours};
        use SourceKind::*;
        // One event or hour at 100 ft on hard ground, by hand. Doubling 50 ft costs 6.02 dB (FTA) or 7.53 (CREATE).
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

//! Every published example and check value beside our result. The test keeps `docs/validation.md`
//! true.

use super::barrier::{self, BarrierKind, BarrierModel, Section};
use super::criteria::{self, LandUseCategory};
use super::eni::Eni;
use super::ground::Ground;
use super::lmax::{self, ByPart};
use super::methods::create::{Conditions, Source};
use super::methods::stb::CarPower;
use super::methods::{Catalogue, MethodName};
use super::model::{AcousticModel, ModelSettings};
use super::screening::{sheet, strip};
use super::stationary::{self, Activity, Idling, SourceKind};
use super::train::{EventCounts, Metric, TrackKind, Train};
use super::units::{Decibels, Feet, Mph};
use crate::base::format::grouped;

/// The tolerance of a value that is printed as a whole number.
pub(super) const WHOLE: f64 = 0.6;
/// The same for one decimal.
pub(super) const TENTH: f64 = 0.06;
/// The same for two decimals.
const HUNDREDTH: f64 = 0.006;

/// One row of the table in the docs.
struct Check {
    example: &'static str,
    quantity: String,
    /// As it is printed, which sets the decimals of ours.
    expected: &'static str,
    ours: f64,
    tolerance: f64,
    remark: &'static str,
}

/// The rows so far, and the example that the next ones belong to.
#[derive(Default)]
pub(super) struct Checks {
    rows: Vec<Check>,
    example: &'static str,
}

impl Checks {
    pub(super) fn start(&mut self, example: &'static str) {
        self.example = example;
    }

    pub(super) fn add(
        &mut self,
        quantity: &str,
        expected: &'static str,
        ours: f64,
        tolerance: f64,
    ) {
        self.rows.push(Check {
            example: self.example,
            quantity: quantity.into(),
            expected,
            ours,
            tolerance,
            remark: "",
        });
    }

    /// Adds a remark to the last row.
    pub(super) fn remark(&mut self, remark: &'static str) {
        self.rows.last_mut().unwrap().remark = remark;
    }
}

fn model(method: MethodName, ground: Ground) -> AcousticModel {
    AcousticModel::new(&ModelSettings {
        method,
        ground,
        ..ModelSettings::default()
    })
}

/// The level of a day's events that each have one SEL.
fn averaged(sel: Decibels, counts: EventCounts, metric: Metric) -> f64 {
    (sel + Decibels::from_energy(counts.weight(metric))).0
}

fn fta_commuter_train(checks: &mut Checks) {
    let train = Train {
        track: TrackKind::Jointed,
        ..Train::freight(1.0, 6.0, Mph(43.0))
    };
    let emission = model(MethodName::Fta, Ground::Hard).emission(&train, "");
    let counts = EventCounts::new(40.0, 2.0);
    let distance = Feet(50.0);
    let horn = emission.horn.unwrap().emitter.sel(distance);
    let sels = emission.wayside.sels(distance);

    checks.start("FTA Example 6-1");
    for (part, expected, sel) in [
        ("locomotive", "67.3", sels.locomotives.unwrap()),
        ("cars", "62.1", sels.cars.unwrap()),
        ("horn", "81.7", horn),
    ] {
        let leq = averaged(sel, counts, Metric::PeakHour);
        checks.add(&format!("daytime Leq, {part}"), expected, leq, TENTH);
    }

    let ldn = |sel| averaged(sel, counts, Metric::Ldn);
    let wayside = emission.wayside.sel(distance);
    let with_horn = Decibels::combine([wayside, horn]);
    checks.add("Ldn at the crossing", "81.6", ldn(with_horn), TENTH);
    checks.add("Ldn away from it", "68.2", ldn(wayside), TENTH);
    checks.remark("printed as 68.7, which its own Leqs do not give");
}

fn fta_barrier(checks: &mut Checks) {
    let wall = Section {
        kind: BarrierKind::Wall,
        height: Feet(15.0),
        source_height: Feet(8.0),
        to_source: Feet(40.0),
        to_receiver: Feet(130.0),
        beside_track: false,
    };
    let difference = wall.path_difference(wall.height);
    let attenuation = barrier::fta_attenuation(&wall, difference);
    let loss = BarrierModel::Fta(Ground::Soft).loss(&wall);

    checks.start("FTA Example 6-5");
    checks.add("path difference, ft", "0.97", difference.0, HUNDREDTH);
    checks.remark("printed as 0.96, from rounded lengths");
    checks.add("attenuation", "12.8", attenuation.0, TENTH);
    checks.add("insertion loss", "11.4", loss.0, TENTH);
}

fn fta_lmax(checks: &mut Checks) {
    let train = Train {
        throttle: 5.0,
        ..Train::freight(1.0, 6.0, Mph(43.0))
    };
    let distance = Feet(125.0);

    let reference_sels = ByPart {
        locomotives: Some(Decibels(92.0)),
        cars: Some(Decibels(82.0)),
    };
    let ByPart { locomotives, cars } = lmax::from_sels(&train, distance, reference_sels);
    checks.start("FTA Example F-1");
    checks.add(
        "Lmax, locomotive",
        "83.96",
        locomotives.unwrap().0,
        HUNDREDTH,
    );
    checks.remark("printed as 84");
    checks.add("Lmax, cars", "73.50", cars.unwrap().0, HUNDREDTH);
    checks.remark("printed as 74");

    let wayside = model(MethodName::Fta, Ground::Hard).method.wayside(&train);
    let ByPart { locomotives, cars } = lmax::from_sels(&train, distance, wayside.sels(distance));
    checks.start("The same, from that train's SELs†");
    checks.add("Lmax, locomotive", "80.6", locomotives.unwrap().0, TENTH);
    checks.add("Lmax, cars", "76.0", cars.unwrap().0, TENTH);
}

fn fta_impact_curves(checks: &mut Checks) {
    let onsets = criteria::fta_onsets(Decibels(60.0), LandUseCategory::Sleeping);

    checks.start("FTA impact curves at 60 dBA†");
    checks.add("onset of moderate impact", "57.8", onsets.moderate.0, TENTH);
    checks.add("onset of severe impact", "63.4", onsets.severe.0, TENTH);
}

fn create_spreadsheet(checks: &mut Checks) {
    let period = |per_hour| sheet::Period {
        per_hour,
        speed: Mph(25.0),
        units: 2.0,
        buses_per_hour: 0.0,
    };
    let levels = sheet::Levels::total(&[sheet::Row {
        source: Source::ElectricLocomotive,
        distance: Feet(50.0),
        day: period(3.0),
        night: period(1.0),
        conditions: Conditions::default(),
        barrier: false,
        building_rows: 0.0,
    }]);

    checks.start("CREATE Figure 2†");
    checks.add("day Leq", "59.2", levels.day().unwrap().0, TENTH);
    checks.add("night Leq", "54.4", levels.night().unwrap().0, TENTH);
    checks.add("Ldn", "61.9", levels.ldn().unwrap().0, TENTH);
}

fn epa_freight_train(checks: &mut Checks) {
    let train = Train {
        car_length: Some(Feet(50.0)),
        ..Train::freight(3.0, 70.0, Mph(33.0))
    };
    let wayside = model(MethodName::Epa, Ground::Soft).method.wayside(&train);
    let distance = Feet(100.0);
    let ByPart { locomotives, cars } = wayside.sels(distance);
    let ldn = averaged(
        wayside.sel(distance),
        EventCounts::new(4.0, 2.0),
        Metric::Ldn,
    );

    checks.start("EPA Table 3-3");
    checks.add("SEL, locomotives", "99.9", locomotives.unwrap().0, TENTH);
    checks.remark("printed as 100.1");
    checks.add("SEL, cars", "97.1", cars.unwrap().0, TENTH);
    checks.remark("printed as 97.3");
    checks.add("Ldn", "66.1", ldn, TENTH);
    checks.remark("printed as 66.3");
}

fn epa_impact_index(checks: &mut Checks) {
    let bands = [
        (1.2e6, 57.5),
        (9e5, 62.5),
        (2e5, 67.5),
        (5e4, 72.5),
        (1e4, 77.5),
    ];
    let eni: Eni = bands
        .into_iter()
        .map(|(people, ldn)| Eni::at_level(people, Decibels(ldn)))
        .sum();
    let index = eni.index().unwrap();

    checks.start("EPA Table 2-7");
    checks.add("ENI, curvilinear", "648,920", eni.curvilinear, 1_200.0);
    checks.remark("the table rounds each FI to three places");
    checks.add("ENI, linear", "667,500", eni.linear, 0.5);
    checks.add("NII, curvilinear", "0.27", index.curvilinear, HUNDREDTH);
    checks.add("NII, linear", "0.28", index.linear, HUNDREDTH);
}

fn epa_strips(checks: &mut Checks) {
    let strips = |ldn| {
        let line = strip::Line {
            ldn_100ft: Decibels(ldn),
            miles: 8_000.0,
            people_per_square_mile: 2_500.0,
            spreading: 20.0,
        };
        line.strips(&[55.0, 60.0, 65.0, 70.0].map(Decibels))
    };
    let before = strips(66.3);
    let after = strips(64.1);

    checks.start("EPA Table 3-4");
    checks.add("feet to 70 dBA", "65", before[0].near.0, WHOLE);
    checks.add("feet to 65 dBA", "116", before[0].far.0, WHOLE);
    checks.add("feet to 60 dBA", "207", before[1].far.0, WHOLE);
    checks.add("feet to 55 dBA", "367", before[2].far.0, WHOLE);

    let before: Eni = before.iter().map(|strip| strip.impact).sum();
    let after: Eni = after.iter().map(|strip| strip.impact).sum();
    let change = after.change_from(&before).linear.unwrap();
    checks.add("ENI, millions", "0.653", before.linear / 1e6, 0.004);
    checks.remark("its rows are rounded, and its FI of 0.25 is a misprint for 0.125");
    checks.add(
        "ENI after regulation, millions",
        "0.502",
        after.linear / 1e6,
        0.005,
    );
    checks.remark("printed as 0.542; its rows, from whole feet, add up to 0.502");
    checks.add("RCI, percent", "-23", change, 0.7);
}

fn stationary_sources(checks: &mut Checks) {
    let ldn = |kind, activity, counts| {
        let emitter = stationary::emitter(kind, activity, Catalogue::Fta, Ground::Soft).unwrap();
        averaged(emitter.sel(Feet(100.0)), counts, Metric::Ldn)
    };
    let idling_ldn = |hours| ldn(SourceKind::IdlingLocomotive, Activity::Hours, hours);

    let hours = EventCounts::around_the_clock(17.0).times(Idling::default().hours_per_train(4));
    let minutes = hours.total() * 60.0;
    checks.start("Appendix G sidings");
    checks.add("minutes a day at each position", "7.97", minutes, HUNDREDTH);
    checks.remark("printed as 8");

    let position = idling_ldn(hours);
    checks.start("Appendix G sidings†");
    checks.add(
        "Ldn of one position at 100 ft, fta",
        "49.3",
        position,
        TENTH,
    );

    let idling = idling_ldn(EventCounts::new(1.0, 1.0));
    checks.start("Idling an hour by day and by night†");
    checks.add("Ldn at 100 ft, fta", "62.1", idling, TENTH);

    let cars = EventCounts::new(1_000.0, 500.0);
    let retarder = ldn(SourceKind::MasterRetarder, Activity::Events, cars);
    checks.start("Master retarder, 1,000 + 500 cars†");
    checks.add("Ldn at 100 ft", "96.4", retarder, TENTH);
}

fn sub_segment_01a(checks: &mut Checks) {
    let existing = Train {
        track: TrackKind::Jointed,
        ..Train::freight(2.0, 43.1, Mph(25.0))
    };
    let proposed = Train::freight(2.0, 97.8, Mph(49.0));
    let cases = [
        ("existing", &existing, 2.0, 100.0),
        ("existing", &existing, 2.0, 400.0),
        ("proposed", &proposed, 17.0, 100.0),
        ("proposed", &proposed, 17.0, 400.0),
    ];

    checks.start("Tables G-2 and G-3, 01.A†");
    let mut check = |name: &str, model: AcousticModel, expected: [&'static str; 4]| {
        for ((case, train, trains_a_day, feet), expected) in cases.into_iter().zip(expected) {
            let sel = model.method.wayside(train).sel(Feet(feet));
            let counts = EventCounts::around_the_clock(trains_a_day);
            let ldn = averaged(sel, counts, Metric::Ldn);
            checks.add(
                &format!("{name}: {case} Ldn at {feet} ft"),
                expected,
                ldn,
                TENTH,
            );
        }
    };

    use MethodName::*;
    let soft = |method| model(method, Ground::Soft);
    let hard = |method| model(method, Ground::Hard);
    let per_car = AcousticModel::new(&ModelSettings {
        method: Stb,
        car_power: Some(CarPower::PerCar),
        ..ModelSettings::default()
    });
    check("fta", soft(Fta), ["58.7", "48.8", "67.9", "58.1"]);
    check("fta, hard", hard(Fta), ["61.9", "55.9", "70.7", "64.7"]);
    check("stb", soft(Stb), ["60.8", "52.5", "69.8", "61.5"]);
    check("stb, hard", hard(Stb), ["63.4", "56.9", "72.3", "65.9"]);
    check("stb, per car", per_car, ["59.9", "51.7", "66.5", "58.3"]);
    check("create", soft(Create), ["61.4", "52.3", "72.8", "63.8"]);
    check("epa", soft(Epa), ["60.7", "51.7", "73.6", "64.5"]);
    check("ontario", soft(Ontario), ["56.4", "50.3", "73.8", "67.7"]);
}

#[test]
fn every_example_is_met_and_the_docs_say_so() {
    let mut checks = Checks::default();
    fta_commuter_train(&mut checks);
    fta_barrier(&mut checks);
    fta_lmax(&mut checks);
    fta_impact_curves(&mut checks);
    super::vibration::published::examples(&mut checks);
    create_spreadsheet(&mut checks);
    epa_freight_train(&mut checks);
    epa_impact_index(&mut checks);
    epa_strips(&mut checks);
    stationary_sources(&mut checks);
    sub_segment_01a(&mut checks);

    let mut table = String::from(
        "| example | quantity | expected | railnoise | remark |\n|---|---|--:|--:|---|\n",
    );
    for Check {
        example,
        quantity,
        expected,
        ours,
        tolerance,
        remark,
    } in checks.rows
    {
        let value: f64 = expected.replace(',', "").parse().unwrap();
        assert!(
            (ours - value).abs() <= tolerance,
            "{example}, {quantity}: {ours} is not {expected}"
        );
        let decimals = expected
            .split_once('.')
            .map_or(0, |(_, decimals)| decimals.len());
        table += &format!(
            "| {example} | {quantity} | {expected} | {} | {remark} |\n",
            grouped(ours, decimals)
        );
    }
    assert!(
        include_str!("../../docs/validation.md").contains(&table),
        "docs/validation.md should hold:\n{table}"
    );
}

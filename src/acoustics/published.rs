//! Every published example and check value beside our result. The test keeps `docs/validation.md` true.

use super::barrier::{self, BarrierKind, BarrierModel, Section};
use super::criteria::{self, Eni, LandUseCategory};
use super::lmax;
use super::methods::MethodName;
use super::methods::create::{Conditions, Source};
use super::methods::stb::CarPower;
use super::model::{AcousticModel, ModelSettings};
use super::screening::{sheet, strip};
use super::spreading::Ground;
use super::stationary::{self, Activity, Catalogue, Idling, SourceKind};
use super::train::{EventCounts, Metric, TrackKind, Train};
use super::units::{Decibels, Feet, Mph};
use crate::base::format::grouped;

struct Check {
    example: &'static str,
    quantity: String,
    expected: &'static str,
    ours: f64,
    within: f64,
    remark: &'static str,
}

#[derive(Default)]
struct Checks(Vec<Check>);

impl Checks {
    fn add(
        &mut self,
        example: &'static str,
        quantity: &str,
        expected: &'static str,
        ours: f64,
        within: f64,
    ) {
        self.0.push(Check {
            example,
            quantity: quantity.into(),
            expected,
            ours,
            within,
            remark: "",
        });
    }

    fn remark(&mut self, remark: &'static str) {
        self.0.last_mut().unwrap().remark = remark;
    }
}

fn model(method: MethodName, ground: Ground) -> AcousticModel {
    AcousticModel::new(&ModelSettings {
        method,
        ground,
        ..ModelSettings::default()
    })
}

fn averaged(sel: Decibels, counts: EventCounts, metric: Metric) -> f64 {
    (sel + Decibels::from_energy(counts.weight(metric))).0
}

fn fta_examples(checks: &mut Checks) {
    let train = Train {
        track: TrackKind::Jointed,
        ..Train::freight(1.0, 6.0, Mph(43.0))
    };
    let (sound, counts, at) = (
        model(MethodName::Fta, Ground::Hard).sound(&train, ""),
        EventCounts::new(40.0, 2.0),
        Feet(50.0),
    );
    let horn = sound.horn.unwrap().emitter.sel(at);
    let sels: Vec<Decibels> = sound
        .wayside
        .parts()
        .map(|(_, emitter)| emitter.sel(at))
        .collect();
    let example = "FTA Example 6-1";
    for (quantity, expected, sel) in [
        ("locomotive", "67.3", sels[0]),
        ("cars", "62.1", sels[1]),
        ("horn", "81.7", horn),
    ] {
        checks.add(
            example,
            &format!("daytime Leq, {quantity}"),
            expected,
            averaged(sel, counts, Metric::PeakHour),
            0.06,
        );
    }
    let with_horn = Decibels::combine([sound.wayside.sel(at), horn]);
    checks.add(
        example,
        "Ldn at the crossing",
        "81.6",
        averaged(with_horn, counts, Metric::Ldn),
        0.06,
    );
    checks.add(
        example,
        "Ldn away from it",
        "68.2",
        averaged(sound.wayside.sel(at), counts, Metric::Ldn),
        0.06,
    );
    checks.remark("printed as 68.7, which its own Leqs do not give");

    let wall = Section {
        kind: BarrierKind::Wall,
        height: Feet(15.0),
        source_height: Feet(8.0),
        to_source: Feet(40.0),
        to_receiver: Feet(130.0),
        beside_track: false,
    };
    let difference = wall.path_difference(wall.height);
    checks.add(
        "FTA Example 6-5",
        "path difference, ft",
        "0.97",
        difference.0,
        0.006,
    );
    checks.remark("printed as 0.96, from rounded lengths");
    checks.add(
        "FTA Example 6-5",
        "attenuation",
        "12.8",
        barrier::fta_attenuation(&wall, difference).0,
        0.06,
    );
    checks.add(
        "FTA Example 6-5",
        "insertion loss",
        "11.4",
        BarrierModel::Fta(Ground::Soft).loss(&wall).0,
        0.06,
    );

    let train = Train {
        throttle: 5.0,
        ..Train::freight(1.0, 6.0, Mph(43.0))
    };
    let printed = lmax::parts(
        &train,
        Feet(125.0),
        [Some(Decibels(92.0)), Some(Decibels(82.0))],
    );
    checks.add(
        "FTA Example F-1",
        "Lmax, locomotive",
        "83.96",
        printed[0].unwrap().0,
        0.006,
    );
    checks.remark("printed as 84");
    checks.add(
        "FTA Example F-1",
        "Lmax, cars",
        "73.50",
        printed[1].unwrap().0,
        0.006,
    );
    checks.remark("printed as 74");
    let wayside = model(MethodName::Fta, Ground::Hard).method.wayside(&train);
    let sels = [wayside.locomotives, wayside.cars].map(|emitter| Some(emitter?.sel(Feet(125.0))));
    let heard = lmax::parts(&train, Feet(125.0), sels);
    checks.add(
        "The same, from that train's SELs†",
        "Lmax, locomotive",
        "80.6",
        heard[0].unwrap().0,
        0.06,
    );
    checks.add(
        "The same, from that train's SELs†",
        "Lmax, cars",
        "76.0",
        heard[1].unwrap().0,
        0.06,
    );

    let [moderate, severe] = criteria::fta_onsets(Decibels(60.0), LandUseCategory::Sleeping);
    checks.add(
        "FTA impact curves at 60 dBA†",
        "onset of moderate impact",
        "57.8",
        moderate.0,
        0.06,
    );
    checks.add(
        "FTA impact curves at 60 dBA†",
        "onset of severe impact",
        "63.4",
        severe.0,
        0.06,
    );
}

fn create_example(checks: &mut Checks) {
    let period = |per_hour| sheet::Period {
        per_hour,
        speed: Mph(25.0),
        units: 2.0,
        buses_per_hour: 0.0,
    };
    let levels = sheet::Levels::of(&[sheet::Row {
        source: Source::ElectricLocomotive,
        distance: Feet(50.0),
        periods: [period(3.0), period(1.0)],
        conditions: Conditions::default(),
        barrier: false,
        building_rows: 0.0,
    }]);
    for (quantity, expected, level) in [
        ("day Leq", "59.2", levels.day()),
        ("night Leq", "54.4", levels.night()),
        ("Ldn", "61.9", levels.ldn()),
    ] {
        checks.add(
            "CREATE Figure 2†",
            quantity,
            expected,
            level.unwrap().0,
            0.06,
        );
    }
}

fn epa_examples(checks: &mut Checks) {
    let train = Train {
        car_length: Some(Feet(50.0)),
        ..Train::freight(3.0, 70.0, Mph(33.0))
    };
    let (wayside, at) = (
        model(MethodName::Epa, Ground::Soft).method.wayside(&train),
        Feet(100.0),
    );
    let ldn = averaged(wayside.sel(at), EventCounts::new(4.0, 2.0), Metric::Ldn);
    checks.add(
        "EPA Table 3-3",
        "SEL, locomotives",
        "99.9",
        wayside.locomotives.unwrap().sel(at).0,
        0.06,
    );
    checks.remark("printed as 100.1");
    checks.add(
        "EPA Table 3-3",
        "SEL, cars",
        "97.1",
        wayside.cars.unwrap().sel(at).0,
        0.06,
    );
    checks.remark("printed as 97.3");
    checks.add("EPA Table 3-3", "Ldn", "66.1", ldn, 0.06);
    checks.remark("printed as 66.3");

    let bands = [
        (1.2e6, 57.5),
        (9e5, 62.5),
        (2e5, 67.5),
        (5e4, 72.5),
        (1e4, 77.5),
    ];
    let eni: Eni = bands
        .into_iter()
        .map(|(people, ldn)| Eni::of(people, Decibels(ldn)))
        .sum();
    checks.add(
        "EPA Table 2-7",
        "ENI, curvilinear",
        "648,920",
        eni.curvilinear,
        1_200.0,
    );
    checks.remark("the table rounds each FI to three places");
    checks.add("EPA Table 2-7", "ENI, linear", "667,500", eni.linear, 0.5);
    checks.add(
        "EPA Table 2-7",
        "NII, curvilinear",
        "0.27",
        eni.index().unwrap()[0],
        0.006,
    );
    checks.add(
        "EPA Table 2-7",
        "NII, linear",
        "0.28",
        eni.index().unwrap()[1],
        0.006,
    );

    let strips = |ldn| {
        let line = strip::Line {
            ldn_100ft: Decibels(ldn),
            miles: 8_000.0,
            people_per_square_mile: 2_500.0,
            spreading: 20.0,
        };
        line.strips(&[55.0, 60.0, 65.0, 70.0].map(Decibels))
    };
    let (before, after) = (strips(66.3), strips(64.1));
    let edges = [before[0].near, before[0].far, before[1].far, before[2].far];
    for ((level, expected), edge) in [(70, "65"), (65, "116"), (60, "207"), (55, "367")]
        .into_iter()
        .zip(edges)
    {
        checks.add(
            "EPA Table 3-4",
            &format!("feet to {level} dBA"),
            expected,
            edge.0,
            0.6,
        );
    }
    let [before, after] =
        [before, after].map(|strips| strips.iter().map(|strip| strip.impact).sum::<Eni>());
    checks.add(
        "EPA Table 3-4",
        "ENI, millions",
        "0.653",
        before.linear / 1e6,
        0.004,
    );
    checks.remark("its rows are rounded, and its FI of 0.25 is a misprint for 0.125");
    checks.add(
        "EPA Table 3-4",
        "ENI after regulation, millions",
        "0.502",
        after.linear / 1e6,
        0.005,
    );
    checks.remark("printed as 0.542; its rows, from whole feet, add up to 0.502");
    checks.add(
        "EPA Table 3-4",
        "RCI, percent",
        "-23",
        after.change_from(&before)[1].unwrap(),
        0.7,
    );
}

fn stationary_examples(checks: &mut Checks) {
    let ldn = |kind, activity, counts| {
        let emitter = stationary::emitter(kind, activity, Catalogue::Fta, Ground::Soft).unwrap();
        averaged(emitter.sel(Feet(100.0)), counts, Metric::Ldn)
    };
    let hours = EventCounts::around_the_clock(17.0).times(Idling::default().hours_per_train(4));
    checks.add(
        "Appendix G sidings",
        "minutes a day at each position",
        "7.97",
        hours.total() * 60.0,
        0.006,
    );
    checks.remark("printed as 8");
    checks.add(
        "Appendix G sidings†",
        "Ldn of one position at 100 ft, fta",
        "49.3",
        ldn(SourceKind::IdlingLocomotive, Activity::Hours, hours),
        0.06,
    );
    let idling = ldn(
        SourceKind::IdlingLocomotive,
        Activity::Hours,
        EventCounts::new(1.0, 1.0),
    );
    checks.add(
        "Idling an hour by day and by night†",
        "Ldn at 100 ft, fta",
        "62.1",
        idling,
        0.06,
    );
    let retarder = ldn(
        SourceKind::MasterRetarder,
        Activity::Events,
        EventCounts::new(1_000.0, 500.0),
    );
    checks.add(
        "Master retarder, 1,000 + 500 cars†",
        "Ldn at 100 ft",
        "96.4",
        retarder,
        0.06,
    );
}

fn sub_segment_01a(checks: &mut Checks) {
    use MethodName::*;
    let existing = Train {
        track: TrackKind::Jointed,
        ..Train::freight(2.0, 43.1, Mph(25.0))
    };
    let proposed = Train::freight(2.0, 97.8, Mph(49.0));
    for (name, method, ground, car_power, expected) in [
        (
            "fta",
            Fta,
            Ground::Soft,
            None,
            ["58.7", "48.8", "67.9", "58.1"],
        ),
        (
            "fta, hard",
            Fta,
            Ground::Hard,
            None,
            ["61.9", "55.9", "70.7", "64.7"],
        ),
        (
            "stb",
            Stb,
            Ground::Soft,
            None,
            ["60.8", "52.5", "69.8", "61.5"],
        ),
        (
            "stb, hard",
            Stb,
            Ground::Hard,
            None,
            ["63.4", "56.9", "72.3", "65.9"],
        ),
        (
            "stb, per car",
            Stb,
            Ground::Soft,
            Some(CarPower::PerCar),
            ["59.9", "51.7", "66.5", "58.3"],
        ),
        (
            "create",
            Create,
            Ground::Soft,
            None,
            ["61.4", "52.3", "72.8", "63.8"],
        ),
        (
            "epa",
            Epa,
            Ground::Soft,
            None,
            ["60.7", "51.7", "73.6", "64.5"],
        ),
        (
            "ontario",
            Ontario,
            Ground::Soft,
            None,
            ["56.4", "50.3", "73.8", "67.7"],
        ),
    ] {
        let model = AcousticModel::new(&ModelSettings {
            method,
            ground,
            car_power,
            ..ModelSettings::default()
        });
        let cases = [("existing", &existing, 2.0), ("proposed", &proposed, 17.0)].into_iter();
        for (((case, train, trains), feet), expected) in cases
            .flat_map(|case| [(case, 100.0), (case, 400.0)])
            .zip(expected)
        {
            let ldn = averaged(
                model.method.wayside(train).sel(Feet(feet)),
                EventCounts::around_the_clock(trains),
                Metric::Ldn,
            );
            checks.add(
                "Tables G-2 and G-3, 01.A†",
                &format!("{name}: {case} Ldn at {feet} ft"),
                expected,
                ldn,
                0.06,
            );
        }
    }
}

#[test]
fn every_example_is_met_and_the_docs_say_so() {
    let mut checks = Checks::default();
    for examples in [
        fta_examples,
        create_example,
        epa_examples,
        stationary_examples,
        sub_segment_01a,
    ] {
        examples(&mut checks);
    }
    let mut table = String::from(
        "| example | quantity | expected | railnoise | remark |\n|---|---|--:|--:|---|\n",
    );
    for Check {
        example,
        quantity,
        expected,
        ours,
        within,
        remark,
    } in checks.0
    {
        let value: f64 = expected.replace(',', "").parse().unwrap();
        assert!(
            (ours - value).abs() <= within,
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

//! The cases that `compare` tries: each other method, and each assumption at the ends of its range.
//!
//! The ranges are what is plausible for a US freight line whose traffic is known only from a plan.
//! docs/compare.md gives the reason for each.

use std::collections::BTreeSet;

use super::baseline_values::BaselineValues;
use super::inputs::{Operation, ScenarioInputs, ShieldingZones};
use crate::acoustics::methods::MethodName;
use crate::acoustics::model::{AcousticModel, ModelSettings};
use crate::acoustics::shielding::ShieldingCondition;
use crate::acoustics::spreading::{Ground, Spreading};
use crate::acoustics::train::EventCounts;
use crate::acoustics::units::Mph;
use crate::base::format::{short, signed};
use crate::base::words::{Keyword, keywords};

const HIGHEST_NOTCH: f64 = 8.0;
const NOTCHES: [f64; 2] = [5.0, HIGHEST_NOTCH];
const NIGHT_SHARES: [f64; 2] = [0.15, 0.5];
const SPEED_FACTORS: [f64; 2] = [0.8, 1.2];
const LENGTH_FACTORS: [f64; 2] = [0.75, 1.25];
/// The least and the most that 49 CFR 222.21 allows.
const HORN_SECONDS: [f64; 2] = [15.0, 20.0];

keywords! {
    /// What a case changes.
    Assumption, "an assumption" {
        Method = "method",
        Notch = "notch",
        NightShare = "night share",
        Speed = "speed",
        TrainLength = "train length",
        Ground = "ground",
        HornTime = "horn time",
        Shielding = "shielding",
    }
}

impl Assumption {
    /// The range over which it is moved, in words.
    pub(crate) fn range(self) -> String {
        let percent = |share: f64| short(100.0 * share);
        match self {
            Self::Method => "each method".into(),
            Self::Notch => format!("every diesel at notch {} and at {}", NOTCHES[0], NOTCHES[1]),
            Self::NightShare => {
                let [low, high] = NIGHT_SHARES.map(percent);
                format!("{low}% and {high}% of trains at night")
            }
            Self::Speed => format!("{}% slower and faster", percent(SPEED_FACTORS[1] - 1.0)),
            Self::TrainLength => {
                format!("{}% fewer and more cars", percent(LENGTH_FACTORS[1] - 1.0))
            }
            Self::Ground => "soft and hard".into(),
            Self::HornTime => {
                let [low, high] = HORN_SECONDS;
                format!("{low} s, {high} s and the full 1,320 ft")
            }
            Self::Shielding => "none anywhere, and one condition denser everywhere".into(),
        }
    }
}

/// One change to a study. Every scenario gets it, and keeps what it changes from the baseline.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Case {
    AsItStands,
    Method(MethodName),
    Notch(f64),
    /// Of each row's trains, from 0 to 1.
    NightShare(f64),
    /// A factor on each row's speed.
    Speed(f64),
    /// A factor on each row's cars.
    TrainLength(f64),
    Ground(Ground),
    /// `None` for the full quarter of a mile.
    HornSeconds(Option<f64>),
    NoShielding,
    DenserShielding,
}

/// All of a study that some case changes.
#[derive(Clone)]
pub(crate) struct CaseInputs {
    pub model: ModelSettings,
    pub scenarios: Vec<ScenarioInputs>,
    pub zones: ShieldingZones,
    pub default_shielding: ShieldingCondition,
}

impl Case {
    /// Every case that differs from the study as it stands, in a way that its method can tell.
    pub(crate) fn all_that_change(study: &CaseInputs, has_horns: bool) -> Vec<Self> {
        let methods = MethodName::ALL
            .iter()
            .filter(|method| **method != MethodName::Custom || study.model.custom.is_some());
        let mut cases: Vec<Self> = methods.copied().map(Self::Method).collect();
        if AcousticModel::new(&study.model)
            .method
            .uses()
            .contains(&"throttle")
        {
            cases.extend(NOTCHES.map(Self::Notch));
        }
        cases.extend(NIGHT_SHARES.map(Self::NightShare));
        cases.extend(SPEED_FACTORS.map(Self::Speed));
        cases.extend(LENGTH_FACTORS.map(Self::TrainLength));
        if study.depends_on_ground(has_horns) {
            cases.extend(Ground::ALL.iter().copied().map(Self::Ground));
        }
        if has_horns {
            cases.extend(HORN_SECONDS.map(|seconds| Self::HornSeconds(Some(seconds))));
            cases.push(Self::HornSeconds(None));
        }
        cases.extend([Self::NoShielding, Self::DenserShielding]);

        cases.retain(|case| case.applied_to(study).differs_from(study));
        cases
    }

    /// `None` for the study as it stands.
    pub(crate) fn assumption(self) -> Option<Assumption> {
        Some(match self {
            Self::AsItStands => return None,
            Self::Method(_) => Assumption::Method,
            Self::Notch(_) => Assumption::Notch,
            Self::NightShare(_) => Assumption::NightShare,
            Self::Speed(_) => Assumption::Speed,
            Self::TrainLength(_) => Assumption::TrainLength,
            Self::Ground(_) => Assumption::Ground,
            Self::HornSeconds(_) => Assumption::HornTime,
            Self::NoShielding | Self::DenserShielding => Assumption::Shielding,
        })
    }

    pub(crate) fn name(self) -> String {
        let change = |factor: f64| signed(100.0 * (factor - 1.0), 0);
        match self {
            Self::AsItStands => "as it stands".into(),
            Self::Method(method) => format!("method {method}"),
            Self::Notch(notch) => format!("notch {notch}"),
            Self::NightShare(share) => format!("night share {}%", short(100.0 * share)),
            Self::Speed(factor) => format!("speed {}%", change(factor)),
            Self::TrainLength(factor) => format!("train length {}%", change(factor)),
            Self::Ground(ground) => format!("ground {ground}"),
            Self::HornSeconds(Some(seconds)) => format!("horn time {seconds} s"),
            Self::HornSeconds(None) => "horn over 1,320 ft".into(),
            Self::NoShielding => "shielding none".into(),
            Self::DenserShielding => "shielding denser".into(),
        }
    }

    pub(crate) fn applied_to(self, study: &CaseInputs) -> CaseInputs {
        let mut inputs = study.clone();
        match self {
            Self::AsItStands => {}
            Self::Method(method) if method == study.model.method => {}
            Self::Method(method) => {
                inputs.model.method = method;
                // These stand for one method's reference levels, and for its error.
                inputs.model.measured.clear();
                inputs.model.offset_db = None;
            }
            Self::Notch(notch) => {
                let baseline = BaselineValues::new(&study.scenarios, notch_of);
                inputs.change_operations(|row| {
                    if let Some(difference) = baseline.difference(row) {
                        row.train.throttle = (notch + difference).clamp(0.0, HIGHEST_NOTCH);
                    }
                });
            }
            Self::NightShare(share) => {
                let baseline = BaselineValues::new(&study.scenarios, night_share_of);
                inputs.change_operations(|row| {
                    let difference = baseline.difference(row).unwrap_or_default();
                    let share = (share + difference).clamp(0.0, 1.0);
                    let trains = row.counts.total();
                    row.counts = EventCounts::new(trains * (1.0 - share), trains * share);
                });
            }
            Self::Speed(factor) => {
                inputs.change_operations(|row| row.train.speed = Mph(row.train.speed.0 * factor));
            }
            Self::TrainLength(factor) => inputs.change_operations(|row| row.train.cars *= factor),
            Self::Ground(ground) => {
                inputs.model.ground = ground;
                if let Some(settings) = &mut inputs.model.iso9613 {
                    settings.ground_factor = None;
                }
            }
            Self::HornSeconds(seconds) => inputs.model.horn_seconds = seconds,
            Self::NoShielding => inputs.change_shielding(|_| ShieldingCondition::None),
            Self::DenserShielding => inputs.change_shielding(denser),
        }
        inputs
    }
}

impl CaseInputs {
    /// The ways in which the trains lie outside what the method was made for.
    pub(crate) fn cautions(&self) -> BTreeSet<String> {
        let method = AcousticModel::new(&self.model).method;
        let running = self.operations().filter(|row| row.counts.total() > 0.0);
        running
            .flat_map(|row| method.cautions(&row.train))
            .collect()
    }

    /// A method with no term for ground may still borrow the FTA's horn, which has one.
    fn depends_on_ground(&self, has_horns: bool) -> bool {
        let horns_over = |ground: Ground| -> Vec<Spreading> {
            let method = AcousticModel::new(&ModelSettings {
                ground,
                ..self.model.clone()
            })
            .method;
            let horns = self.operations().filter_map(|row| method.horn(&row.train));
            horns.map(|horn| horn.emitter.spreading).collect()
        };
        let has_sources_or_barriers = |scenario: &ScenarioInputs| {
            !(scenario.sources.is_empty()
                && scenario.sidings.is_empty()
                && scenario.barriers.is_empty())
        };
        self.model.iso9613.is_some()
            || AcousticModel::new(&self.model)
                .method
                .uses()
                .contains(&"ground")
            || (has_horns && horns_over(Ground::Soft) != horns_over(Ground::Hard))
            || self.scenarios.iter().any(has_sources_or_barriers)
    }

    fn operations(&self) -> impl Iterator<Item = &Operation> {
        self.scenarios
            .iter()
            .flat_map(|scenario| &scenario.operations)
    }

    /// Of the rows that have trains.
    fn change_operations(&mut self, change: impl Fn(&mut Operation)) {
        let rows = self
            .scenarios
            .iter_mut()
            .flat_map(|scenario| &mut scenario.operations);
        rows.filter(|row| row.counts.total() > 0.0).for_each(change);
    }

    fn change_shielding(&mut self, change: fn(ShieldingCondition) -> ShieldingCondition) {
        self.default_shielding = change(self.default_shielding);
        for condition in &mut self.zones.conditions {
            *condition = change(*condition);
        }
        self.change_operations(|row| row.shielding = row.shielding.map(change));
    }

    fn differs_from(&self, other: &Self) -> bool {
        let rows_differ = |(a, b): (&Operation, &Operation)| {
            let night_differs = (a.counts.night - b.counts.night).abs() > 1e-9 * a.counts.total();
            night_differs || a.train != b.train || a.shielding != b.shielding
        };
        self.model.method != other.model.method
            || self.model.ground != other.model.ground
            || self.model.ground_factor() != other.model.ground_factor()
            || self.model.horn_seconds != other.model.horn_seconds
            || self.default_shielding != other.default_shielding
            || self.zones.conditions != other.zones.conditions
            || self.operations().zip(other.operations()).any(rows_differ)
    }
}

/// `None` for a train that has no throttle.
fn notch_of(row: &Operation) -> Option<f64> {
    row.train.power.has_throttle().then_some(row.train.throttle)
}

/// `None` for a row that has no trains.
fn night_share_of(row: &Operation) -> Option<f64> {
    let trains = row.counts.total();
    (trains > 0.0).then(|| row.counts.night / trains)
}

/// The next condition whose loss is nowhere less.
fn denser(condition: ShieldingCondition) -> ShieldingCondition {
    use ShieldingCondition::*;
    match condition {
        None => Rural,
        Rural => LightSuburban,
        LightSuburban => DenseSuburban,
        DenseSuburban | LightUrban | DenseUrban => DenseUrban,
    }
}

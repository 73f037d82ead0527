//! The results of every case, and their order.

use typed_index_collections::TiVec;

use crate::acoustics::criteria::Thresholds;
use crate::acoustics::methods::MethodName;
use crate::base::error::Error;
use crate::base::format::short;
use crate::base::words::Keyword;
use crate::exposure::{LevelTotals, ScenarioTotals};
use crate::report::prose::quoted;
use crate::study::cases::{Assumption, Case};
use crate::study::ids::{LevelId, ScenarioId};
use crate::study::settings::StudySettings;

/// In one sentence.
pub(super) const MOST_CASES_NAMED: usize = 6;

pub(crate) struct CaseResult {
    pub case: Case,
    pub method: MethodName,
    /// The ways in which the trains lie outside what the method was made for.
    pub cautions: Vec<String>,
    pub scenarios: TiVec<ScenarioId, ScenarioTotals>,
}

/// A case that could not be run, such as a method under which a contour would carry too far.
pub(crate) struct RefusedCase {
    pub case: Case,
    pub reason: String,
}

impl RefusedCase {
    pub(crate) fn new(case: Case, error: &Error) -> Self {
        let message = error.to_string();
        let first_line = message.lines().next().unwrap_or_default();
        Self {
            case,
            reason: first_line.trim_start_matches("error: ").to_owned(),
        }
    }
}

/// What cases are ranked by: the first of these that the study counts in every case.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Measure {
    Receptors,
    People,
    Acres,
}

impl Measure {
    pub(super) fn noun(self) -> &'static str {
        match self {
            Self::Receptors => "receptors",
            Self::People => "people",
            Self::Acres => "acres",
        }
    }

    fn of(self, totals: &LevelTotals) -> Option<f64> {
        match self {
            Self::Receptors => totals.receptors.map(f64::from),
            Self::People => totals.population,
            Self::Acres => Some(totals.acres),
        }
    }
}

/// The least and the most that one assumption makes of the measure, the study's own value included.
pub(super) struct Spread {
    pub assumption: Assumption,
    pub least: f64,
    pub most: f64,
}

/// Every case of a study. They are judged by one contour: the last scenario's, at the level by
/// which the maps mark receptors.
pub(crate) struct Sensitivity {
    /// The study as it stands, then the largest effect first.
    pub(super) cases: Vec<CaseResult>,
    pub(super) refused: Vec<RefusedCase>,
    pub(super) scenario_names: TiVec<ScenarioId, String>,
    /// Ldn, in dBA.
    pub(super) levels: TiVec<LevelId, f64>,
    pub(super) judged_level: LevelId,
    pub(super) thresholds: Thresholds,
    pub(super) measure: Measure,
    /// Whether the study has measured levels or an offset, which other methods go without.
    pub(super) is_calibrated: bool,
}

impl Sensitivity {
    /// The first of `cases` is the study as it stands.
    pub(crate) fn new(
        study: &StudySettings,
        cases: Vec<CaseResult>,
        refused: Vec<RefusedCase>,
    ) -> Self {
        let levels: TiVec<LevelId, f64> = study.contours.levels.clone().into();
        let marked = levels.position(|level| *level == study.marked_level());
        let mut sensitivity = Self {
            cases,
            refused,
            scenario_names: study
                .scenarios
                .iter()
                .map(|scenario| scenario.name.clone())
                .collect(),
            levels,
            judged_level: marked.unwrap_or(LevelId::LOWEST),
            thresholds: study.impact.thresholds.clone(),
            measure: Measure::Acres,
            is_calibrated: !study.model.measured.is_empty() || study.model.offset_db.is_some(),
        };
        sensitivity.measure = sensitivity.best_measure();
        sensitivity.sort_by_effect();
        sensitivity
    }

    fn best_measure(&self) -> Measure {
        let is_known = |measure: &Measure| {
            let mut totals = self.cases.iter().flat_map(|case| &case.scenarios);
            totals.all(|totals| measure.of(&totals.levels[self.judged_level]).is_some())
        };
        [Measure::Receptors, Measure::People]
            .into_iter()
            .find(is_known)
            .unwrap_or(Measure::Acres)
    }

    /// Cases that move the measure equally go by how far they move the acres.
    fn sort_by_effect(&mut self) {
        let own_value = self.own_value();
        let own_acres = self.judged_totals(&self.cases[0]).acres;
        let mut others = self.cases.split_off(1);
        let effect = |case: &CaseResult| (self.value(case) - own_value).abs();
        let effect_on_acres =
            |case: &CaseResult| (self.judged_totals(case).acres - own_acres).abs();
        others.sort_by(|a, b| {
            effect(b)
                .total_cmp(&effect(a))
                .then(effect_on_acres(b).total_cmp(&effect_on_acres(a)))
        });
        self.cases.append(&mut others);
    }

    /// The study as it stands, then the largest effect first.
    pub(crate) fn cases(&self) -> &[CaseResult] {
        &self.cases
    }

    pub(super) fn last_scenario(&self) -> ScenarioId {
        ScenarioId::new(self.scenario_names.len() - 1)
    }

    fn judged_totals<'a>(&self, case: &'a CaseResult) -> &'a LevelTotals {
        &case.scenarios[self.last_scenario()].levels[self.judged_level]
    }

    /// The measure of one scenario, at the level that cases are judged by.
    pub(super) fn value_in(&self, case: &CaseResult, scenario: ScenarioId) -> f64 {
        let totals = &case.scenarios[scenario].levels[self.judged_level];
        self.measure.of(totals).unwrap_or_default()
    }

    /// The measure that a case is judged by.
    pub(crate) fn value(&self, case: &CaseResult) -> f64 {
        self.value_in(case, self.last_scenario())
    }

    /// That of the study as it stands.
    pub(crate) fn own_value(&self) -> f64 {
        self.value(&self.cases[0])
    }

    /// What [`value`](Self::value) is, such as `receptors at 65 dBA or more in “proposed”`.
    pub(crate) fn measure_in_words(&self) -> String {
        format!(
            "{} at {} dBA or more in {}",
            self.measure.noun(),
            short(self.levels[self.judged_level]),
            quoted(&self.scenario_names[self.last_scenario()])
        )
    }

    /// For each assumption that was moved, the widest first.
    pub(super) fn spreads(&self) -> Vec<Spread> {
        let mut spreads = Vec::new();
        for &assumption in Assumption::ALL {
            let own = self
                .cases
                .iter()
                .filter(|result| result.case.assumption() == Some(assumption));
            let values: Vec<f64> = own.map(|result| self.value(result)).collect();
            if !values.is_empty() {
                spreads.push(Spread {
                    assumption,
                    least: values.iter().copied().fold(self.own_value(), f64::min),
                    most: values.iter().copied().fold(self.own_value(), f64::max),
                });
            }
        }
        spreads.sort_by(|a, b| (b.most - b.least).total_cmp(&(a.most - a.least)));
        spreads
    }
}

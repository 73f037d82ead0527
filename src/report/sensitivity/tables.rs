//! The tables of the cases, for the terminal, the workbook and the appendix.

use super::cases::{CaseResult, MOST_CASES_NAMED, Sensitivity};
use crate::base::format::{short, some_of};
use crate::base::words::Keyword;
use crate::exposure::LEAST_COVER;
use crate::report::prose::quoted;
use crate::report::table::{Cell, Table, change, number, text};
use crate::study::cases::{Assumption, Case};
use crate::study::ids::ScenarioId;

impl Sensitivity {
    /// One for each scenario, and then the range of each assumption.
    pub(crate) fn tables(&self) -> Vec<Table> {
        let scenarios = self.scenario_names.keys();
        let mut tables: Vec<Table> = scenarios
            .map(|scenario| self.case_table(scenario))
            .collect();
        tables.push(self.range_table());
        tables
    }

    fn case_table(&self, scenario: ScenarioId) -> Table {
        let name = &self.scenario_names[scenario];
        let level = short(self.levels[self.judged_level]);
        let title = format!("The {level} dBA contour of {} in each case", quoted(name));
        let mut table = Table::new(format!("Cases, {name}"), title)
            .columns(["Case"])
            .group("Feet", ["wayside", "crossing"])
            .columns(["Acres", "Receptors", "People", "Effect"])
            .group("STB", ["both", "mitigation"])
            .rows(self.cases.iter().map(|case| self.case_row(case, scenario)))
            .without_empty_columns();
        let is_partly_covered = |result: &&CaseResult| {
            let cover = result.scenarios[scenario].levels[self.judged_level].census_cover;
            cover.is_some_and(|cover| cover < LEAST_COVER)
        };
        let partly_covered = self
            .cases
            .iter()
            .filter(is_partly_covered)
            .map(|result| result.case.name());
        let partly_covered = some_of(partly_covered, MOST_CASES_NAMED);
        if !partly_covered.is_empty() {
            table = table.note(format!(
                "The census covers only part of the contour, so people are missed, in: \
                 {partly_covered}."
            ));
        }
        if scenario == self.last_scenario() {
            let feet = "Feet are from the track of the loudest sub-segment, outside the shielding \
                        zones.";
            let noun = self.measure.noun();
            let effect = format!("The effect is the change in {noun}. Cases are in its order.");
            table = table.note(feet).note(effect);
        }
        table
    }

    fn case_row(&self, result: &CaseResult, scenario: ScenarioId) -> Vec<Cell> {
        let totals = &result.scenarios[scenario].levels[self.judged_level];
        let stb = result.scenarios[scenario].stb;
        let count = |count: Option<u32>| number(count.map(f64::from), 0);
        let is_own = result.case == Case::AsItStands;
        let name = if is_own {
            format!("as it stands ({})", result.method)
        } else {
            result.case.name()
        };
        let effect = self.value_in(result, scenario) - self.value_in(&self.cases[0], scenario);
        vec![
            text(name),
            number(totals.wayside.0, 0),
            number(totals.at_crossing.map(|feet| feet.0), 0),
            number(totals.acres, 1),
            count(totals.receptors),
            number(totals.population, 0),
            change((!is_own).then_some(effect), 0),
            count(stb.and_then(|stb| stb.both)),
            count(stb.and_then(|stb| stb.mitigation_candidates)),
        ]
    }

    fn range_table(&self) -> Table {
        let rows = self.spreads().into_iter().map(|spread| {
            let assumption = spread.assumption;
            vec![
                text(assumption.name()),
                text(assumption.range()),
                number(spread.least, 0),
                number(spread.most, 0),
            ]
        });
        let title = format!("The {}, by what is changed", self.measure_in_words());
        let mut table = Table::new("Ranges", title)
            .columns(["Changed", "Over", "Least", "Most"])
            .rows(rows)
            .note(
                "One thing is changed at a time, in every scenario. The study's own value is \
                 included.",
            );
        if self.is_calibrated {
            table = table.note(
                "The other methods go without the study's measured reference levels and offset.",
            );
        }
        let spreads = self.spreads();
        let is_unmoved = |assumption: &&Assumption| {
            spreads
                .iter()
                .all(|spread| spread.assumption != **assumption)
        };
        let unmoved: Vec<&str> = Assumption::ALL
            .iter()
            .filter(is_unmoved)
            .map(|assumption| assumption.name())
            .collect();
        if !unmoved.is_empty() {
            table = table.note(format!(
                "Not changed, since the method or the study has no use for it: {}.",
                unmoved.join(", ")
            ));
        }
        for result in &self.cases[1..] {
            // Those of the study as it stands are among its warnings.
            let is_new = |caution: &&String| !self.cases[0].cautions.contains(caution);
            if let Some(caution) = result.cautions.iter().find(is_new) {
                table = table.note(format!(
                    "Outside its range, {}: {caution}.",
                    result.case.name()
                ));
            }
        }
        for refused in &self.refused {
            table = table.note(format!(
                "Left out: {} ({}).",
                refused.case.name(),
                refused.reason
            ));
        }
        table
    }
}

//! Which findings hold in every case, and which input is most worth pinning down.

use super::cases::{CaseResult, MOST_CASES_NAMED, Sensitivity, Spread};
use crate::base::format::{grouped, short, some_of};
use crate::exposure::StbFindings;
use crate::report::prose::{listed, quoted};
use crate::study::cases::Assumption;
use crate::study::ids::ScenarioId;

/// A question about one scenario, as the clause for each of its answers.
struct Finding {
    if_true: String,
    if_false: String,
    /// For each case.
    answers: Vec<bool>,
}

impl Finding {
    /// As it is in the study as it stands.
    fn clause(&self) -> &str {
        if self.answers[0] {
            &self.if_true
        } else {
            &self.if_false
        }
    }

    fn always_holds(&self) -> bool {
        self.answers.iter().all(|answer| *answer == self.answers[0])
    }
}

/// "12", or "12 to 30".
fn range(least: f64, most: f64) -> String {
    let [least, most] = [least, most].map(|value| grouped(value, 0));
    if least == most {
        least
    } else {
        format!("{least} to {most}")
    }
}

impl Sensitivity {
    /// The conclusions, a sentence each.
    pub(crate) fn findings(&self) -> Vec<String> {
        let mut sentences = vec![self.overall_range()];
        for scenario in self.scenario_names.keys().skip(1) {
            sentences.extend(self.sentences_about(scenario));
        }
        sentences.extend(self.what_matters_most());
        sentences
    }

    /// For the appendix.
    pub(in crate::report) fn paragraphs(&self) -> Vec<String> {
        let method = "The study was run again under each other method, and with each assumption at \
                      the ends of a plausible range, one change at a time. The tables of other \
                      methods and assumptions give each case and each range. The built-in \
                      methods are those of FTA 2006, STB 2013, CREATE 2006, EPA 1987, Hemingway \
                      1975 and the HUD DNL Calculator.";
        vec![method.to_owned(), self.findings().join(" ")]
    }

    fn overall_range(&self) -> String {
        let values = self.cases.iter().map(|case| self.value(case));
        format!(
            "As the study stands, the {} number {}; over all {} cases, {}.",
            self.measure_in_words(),
            grouped(self.own_value(), 0),
            self.cases.len(),
            range(
                values.clone().fold(f64::INFINITY, f64::min),
                values.fold(0.0, f64::max)
            )
        )
    }

    fn sentences_about(&self, scenario: ScenarioId) -> Vec<String> {
        let name = quoted(&self.scenario_names[scenario]);
        let findings = self.findings_in(scenario);
        let mut sentences = Vec::new();

        let firm = findings.iter().filter(|finding| finding.always_holds());
        let firm: Vec<&str> = firm.map(Finding::clause).collect();
        if !firm.is_empty() {
            sentences.push(format!("In every case of {name}, {}.", listed(&firm)));
        }
        for finding in findings.iter().filter(|finding| !finding.always_holds()) {
            let answers = self.cases.iter().zip(&finding.answers);
            let exceptions = answers.filter(|(_, answer)| **answer != finding.answers[0]);
            sentences.push(format!(
                "As {name} stands, {}, but that does not hold with {}.",
                finding.clause(),
                some_of(
                    exceptions.map(|(result, _)| result.case.name()),
                    MOST_CASES_NAMED
                )
            ));
        }
        sentences
    }

    /// Those that the study has the inputs for.
    fn findings_in(&self, scenario: ScenarioId) -> Vec<Finding> {
        let noun = self.measure.noun();
        let level = short(self.levels[self.judged_level]);
        let exposes_more = |case: &CaseResult| {
            self.value_in(case, scenario) > self.value_in(case, ScenarioId::BASELINE)
        };
        let mut findings = vec![Finding {
            if_true: format!("more {noun} are at {level} dBA than in the baseline"),
            if_false: format!("no more {noun} are at {level} dBA than in the baseline"),
            answers: self.cases.iter().map(exposes_more).collect(),
        }];

        let mut add = |count: fn(StbFindings) -> Option<u32>, if_true: String, if_false: String| {
            let any_in = |case: &CaseResult| Some(count(case.scenarios[scenario].stb?)? > 0);
            if let Some(answers) = self.cases.iter().map(any_in).collect() {
                findings.push(Finding {
                    if_true,
                    if_false,
                    answers,
                });
            }
        };
        add(
            |stb| Some(stb.needs_analysis as u32),
            "the traffic calls for a noise analysis".into(),
            "the traffic calls for no noise analysis".into(),
        );
        let tests = format!(
            "both of the STB's tests ({} dBA and a rise of {} dB)",
            short(self.thresholds.level),
            short(self.thresholds.increase)
        );
        add(
            |stb| stb.both,
            format!("some receptors meet {tests}"),
            format!("no receptor meets {tests}"),
        );
        add(
            |stb| stb.mitigation_candidates,
            "some receptors are candidates for mitigation".into(),
            "no receptor is a candidate for mitigation".into(),
        );
        findings
    }

    /// The method is a choice and not an input, so it is told of apart.
    fn what_matters_most(&self) -> Option<String> {
        let spreads = self.spreads();
        let gives = |spread: &Spread| {
            format!(
                "{} {}",
                range(spread.least, spread.most),
                self.measure.noun()
            )
        };
        let input = spreads
            .iter()
            .find(|spread| spread.assumption != Assumption::Method)?;
        let mut sentence = if input.most > input.least {
            format!(
                "The input most worth pinning down is the {}, whose range gives {}",
                input.assumption,
                gives(input)
            )
        } else {
            format!(
                "No input changes the number of {} within its range",
                self.measure.noun()
            )
        };
        if let Some(method) = spreads
            .iter()
            .find(|spread| spread.assumption == Assumption::Method)
        {
            sentence += &format!("; the choice of method gives {}", gives(method));
        }
        Some(sentence + ".")
    }
}

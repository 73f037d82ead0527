//! What `compare --json` prints. docs/compare.md has each key.

use serde_json::{Value, json};

use super::cases::{CaseResult, RefusedCase, Sensitivity, Spread};
use crate::base::format::round;

impl Sensitivity {
    pub(crate) fn to_json(&self) -> Value {
        let range = |spread: &Spread| {
            json!({
                "changes": spread.assumption,
                "over": spread.assumption.range(),
                "least": round(spread.least, 4),
                "most": round(spread.most, 4),
            })
        };
        let left_out = |refused: &RefusedCase| {
            let name = refused.case.name();
            json!({ "name": name, "reason": refused.reason })
        };
        json!({
            "ranked_by": {
                "measure": self.measure.noun(),
                "scenario": self.scenario_names[self.last_scenario()],
                "level": self.levels[self.judged_level],
            },
            "cases": Vec::from_iter(self.cases.iter().map(|case| self.case_json(case))),
            "ranges": Vec::from_iter(self.spreads().iter().map(range)),
            "left_out": Vec::from_iter(self.refused.iter().map(left_out)),
            "findings": self.findings(),
        })
    }

    fn case_json(&self, result: &CaseResult) -> Value {
        let mut totals = Vec::new();
        let mut impact = Vec::new();
        for (name, scenario) in self.scenario_names.iter().zip(&result.scenarios) {
            for (level, at_level) in self.levels.iter().zip(&scenario.levels) {
                totals.push(json!({
                    "scenario": name,
                    "level": level,
                    "wayside_ft": round(at_level.wayside.0, 1),
                    "crossing_ft": at_level.at_crossing.map(|feet| round(feet.0, 1)),
                    "acres": round(at_level.acres, 4),
                    "receptors": at_level.receptors,
                    "population": at_level.population.map(|people| round(people, 4)),
                    "census_cover": at_level.census_cover.map(|share| round(share, 4)),
                }));
            }
            if let Some(stb) = scenario.stb {
                impact.push(json!({
                    "scenario": name,
                    "needs_analysis": stb.needs_analysis,
                    "stb_both": stb.both,
                    "mitigation": stb.mitigation_candidates,
                }));
            }
        }
        json!({
            "name": result.case.name(),
            "changes": result.case.assumption(),
            "method": result.method,
            "outside_range": result.cautions,
            "totals": totals,
            "impact": impact,
        })
    }
}

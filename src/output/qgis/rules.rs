//! The classes into which each layer's features are sorted, and the symbol of each class.

use super::format::expression_literal;
use super::symbols::{Rule, fill, hollow_marker, line, marker};
use super::vibration;
use crate::acoustics::shielding::ShieldingCondition;
use crate::base::format::{capital, short};
use crate::base::words::Keyword;
use crate::report::Results;
use crate::report::palette::{
    self, BARRIER, Colour, GREY, INK, LIGHT_GREY, NEWLY_EXPOSED, PAPER, ZONE,
};
use crate::study::ids::{LevelId, ScenarioId};
use crate::study::inputs::ReceptorKind;

const CONTOUR_ALPHA: u8 = 130;
const OUTER_CONTOUR_WIDTH_MM: f64 = 0.5;
const INNER_CONTOUR_WIDTH_MM: f64 = 0.25;

/// The shape of the marker of each [`ReceptorKind`], in order.
const RECEPTOR_MARKERS: [&str; ReceptorKind::COUNT] = [
    "circle",
    "equilateral_triangle",
    "diamond",
    "cross_fill",
    "pentagon",
    "hexagon",
    "star",
    "square",
];
const RESIDENCE_MARKER_MM: f64 = 1.6;
const OTHER_RECEPTOR_MARKER_MM: f64 = 3.4;
/// How much smaller a receptor is drawn outside the contours.
const OUTSIDE_MARKER_SCALE: f64 = 0.75;

const ZONE_ALPHA: u8 = 70;
/// The hatching of each [`ShieldingCondition`], in order.
const ZONE_PATTERNS: [&str; 6] = [
    "no",
    "dense7",
    "b_diagonal",
    "diagonal_x",
    "horizontal",
    "cross",
];

const MONITOR_MARKER_MM: f64 = 4.2;
/// A prediction that is this near to its measurement is drawn as agreeing with it.
const AGREEMENT_DB: f64 = 3.0;
/// Dark and light, so that they differ in greyscale too.
const PREDICTED_HIGH: Colour = NEWLY_EXPOSED;
const PREDICTED_LOW: Colour = [0x6b, 0xae, 0xd6];

/// The scenarios that a layer holds as QGIS sees it. A layer of the project is filtered to one,
/// and a layer that is dragged in from the GeoPackage holds them all.
#[derive(Clone, Copy)]
pub(super) struct LayerView<'a> {
    results: Results<'a>,
    only_scenario: Option<ScenarioId>,
}

impl<'a> LayerView<'a> {
    pub(super) fn all_scenarios(results: Results<'a>) -> Self {
        Self {
            results,
            only_scenario: None,
        }
    }

    pub(super) fn one_scenario(results: Results<'a>, scenario: ScenarioId) -> Self {
        Self {
            results,
            only_scenario: Some(scenario),
        }
    }

    /// The name of the scenario to which the layer is filtered, if it is.
    pub(super) fn scenario_name(self) -> Option<&'a str> {
        Some(self.results.scenario_name(self.only_scenario?))
    }

    /// The rules of a layer. `None` for a table.
    pub(super) fn rules(self, layer: &str) -> Option<Vec<Rule>> {
        let rules = match layer {
            "contours" => self.contour_rules(),
            "receptors" => self.receptor_rules(),
            "census" => self.census_rules(),
            "segments" => self.track_rules(),
            "crossings" => self.crossing_rules(),
            "sources" => {
                let symbol = [marker("star", 4.0, BARRIER, PAPER)];
                vec![Rule::new("Source", self.any_feature_filter(), symbol)]
            }
            "source_lines" => {
                let symbol = [line(BARRIER, 0.6, &[2.0, 2.0])];
                vec![Rule::new(
                    "Moving source",
                    self.any_feature_filter(),
                    symbol,
                )]
            }
            "barriers" => {
                let symbol = [line(BARRIER, 1.2, &[])];
                vec![Rule::new("Barrier", self.any_feature_filter(), symbol)]
            }
            "shielding" => shielding_rules(),
            "monitors" => monitor_rules(),
            "vibration" => vibration::zone_rules(self, self.results.vibration()?),
            _ => return None,
        };
        Some(rules)
    }

    /// Where the features of all scenarios lie on one another, only those of the last are drawn.
    fn top_scenario(self) -> ScenarioId {
        self.only_scenario.unwrap_or(self.results.last_scenario())
    }

    fn scenario_filter(self, scenario: ScenarioId) -> String {
        let name = self.results.scenario_name(scenario);
        format!(r#""scenario" = {}"#, expression_literal(name))
    }

    /// Selects the features of the top scenario that meet a condition.
    pub(super) fn top_filter(self, condition: &str) -> String {
        let scenario_filter = self.scenario_filter(self.top_scenario());
        format!("{scenario_filter} AND {condition}")
    }

    /// Selects the features of every scenario that the layer holds.
    fn any_feature_filter(self) -> String {
        match self.only_scenario {
            Some(scenario) => self.scenario_filter(scenario),
            None => "TRUE".into(),
        }
    }

    fn contour_rules(self) -> Vec<Rule> {
        let mut rules = Vec::new();
        // The last scenario's fill goes first, so that every outline stays in sight.
        for scenario in self.results.scenarios().rev() {
            if self.only_scenario.is_none_or(|only| only == scenario) {
                for level in self.results.levels().keys() {
                    rules.push(self.contour_rule(scenario, level));
                }
            }
        }
        rules
    }

    fn contour_rule(self, scenario: ScenarioId, level: LevelId) -> Rule {
        let results = self.results;

        let is_filled = scenario == results.last_scenario();
        let pattern = if is_filled { "solid" } else { "no" };
        let colour = palette::level_colour(level.index(), results.levels().len());
        let interior = fill(colour, CONTOUR_ALPHA, pattern);

        let style = palette::scenario_style(scenario.index(), results.scenarios().len());
        let width_mm = match level {
            LevelId::LOWEST => OUTER_CONTOUR_WIDTH_MM,
            _ => INNER_CONTOUR_WIDTH_MM,
        };
        let outline = line(style.colour, width_mm, style.dashes);

        let ldn = short(results.levels()[level]);
        Rule::new(
            format!("{}, {ldn} dBA", results.scenario_name(scenario)),
            format!(r#"{} AND "level" = {ldn}"#, self.scenario_filter(scenario)),
            [interior, outline],
        )
    }

    fn receptor_rules(self) -> Vec<Rule> {
        let mut rules = Vec::new();
        for &kind in ReceptorKind::ALL {
            if self.legend_lists(kind) {
                rules.extend(self.receptor_kind_rules(kind));
            }
        }

        if self.top_scenario() != ScenarioId::BASELINE {
            rules.push(Rule::new(
                "Level and increase (STB)",
                self.top_filter(r#""stb_impact" = 'both'"#),
                [hollow_marker("circle", 2.6, NEWLY_EXPOSED)],
            ));
            rules.push(Rule::new(
                "Severe impact (FTA)",
                self.top_filter(r#""fta_impact" = 'severe'"#),
                [hollow_marker("diamond", 4.0, BARRIER)],
            ));
        }
        if self.results.vibration().is_some() {
            rules.extend(vibration::receptor_rules(self));
        }
        rules
    }

    /// The legend lists the kinds of receptor that the study has, or all if it reads no receptors.
    fn legend_lists(self, kind: ReceptorKind) -> bool {
        match self.results.receptor_levels() {
            Some(levels) => levels
                .receptors()
                .iter()
                .any(|receptor| receptor.kind == kind),
            None => true,
        }
    }

    /// A rule for the receptors of one kind outside the contours, and one for each band of level.
    fn receptor_kind_rules(self, kind: ReceptorKind) -> Vec<Rule> {
        let shape = RECEPTOR_MARKERS[kind as usize];
        let size_mm = match kind {
            ReceptorKind::Residence => RESIDENCE_MARKER_MM,
            _ => OTHER_RECEPTOR_MARKER_MM,
        };
        let heading = kind.heading();
        let filter =
            |condition: &str| self.top_filter(&format!(r#""kind" = '{kind}' AND {condition}"#));

        let lowest = self.results.lowest_level();
        let mut rules = vec![Rule::new(
            format!("{heading}, under {} dBA", short(lowest)),
            filter(&format!(r#"coalesce("ldn", 0) < {lowest}"#)),
            [marker(
                shape,
                OUTSIDE_MARKER_SCALE * size_mm,
                LIGHT_GREY,
                GREY,
            )],
        )];

        let levels = &self.results.levels().raw;
        for (index, level) in levels.iter().enumerate() {
            let mut condition = format!(r#""ldn" >= {level}"#);
            if let Some(next_level) = levels.get(index + 1) {
                condition += &format!(r#" AND "ldn" < {next_level}"#);
            }
            // A step deeper than the contour's fill, on which the marker lies.
            let colour = palette::level_colour(index + 1, levels.len() + 1);
            rules.push(Rule::new(
                format!("{heading}, from {} dBA", short(*level)),
                filter(&condition),
                [marker(shape, size_mm, colour, INK)],
            ));
        }
        rules
    }

    /// Shades each census unit by its people inside the lowest contour.
    fn census_rules(self) -> Vec<Rule> {
        let level = short(self.results.lowest_level());
        let class = |label: &str, people: std::ops::Range<f64>, alpha: u8| {
            let population = r#"coalesce("population", 0)"#;
            let condition = format!(
                r#""level" = {level} AND {population} >= {} AND {population} < {}"#,
                people.start, people.end
            );
            let symbol = [fill(GREY, alpha, "solid"), line(GREY, 0.15, &[])];
            Rule::new(label, self.top_filter(&condition), symbol)
        };

        vec![
            class("Under 10 people inside", 0.0..10.0, 40),
            class("10 to 100 people inside", 10.0..100.0, 90),
            class("100 or more people inside", 100.0..1e12, 150),
        ]
    }

    fn track_rules(self) -> Vec<Rule> {
        let mut rules = vec![Rule::new(
            "Track",
            self.top_filter(r#"NOT coalesce("needs_analysis", FALSE)"#),
            [line(INK, 0.5, &[])],
        )];
        if self.top_scenario() != ScenarioId::BASELINE {
            rules.push(Rule::new(
                "Track, analysis required",
                self.top_filter(r#""needs_analysis""#),
                [line(INK, 0.9, &[]), line(PAPER, 0.35, &[4.0, 4.0])],
            ));
        }
        rules
    }

    fn crossing_rules(self) -> Vec<Rule> {
        let class = |label: &str, horn: &str, colour| {
            let filter = self.top_filter(&format!(r#""horn" = '{horn}'"#));
            Rule::new(label, filter, [marker("square", 2.2, colour, INK)])
        };

        vec![
            class("No horn", "never", PAPER),
            class("Horn by day", "day", LIGHT_GREY),
            class("Horn", "always", INK),
        ]
    }
}

fn monitor_rules() -> Vec<Rule> {
    let class = |label: String, condition: String, colour| {
        let symbol = [
            marker("circle", MONITOR_MARKER_MM, colour, INK),
            hollow_marker("cross", MONITOR_MARKER_MM, INK),
        ];
        Rule::new(label, format!(r#""used" AND {condition}"#), symbol)
    };

    vec![
        Rule::new(
            "Left out of the statistics",
            r#"NOT "used""#,
            [hollow_marker("circle", MONITOR_MARKER_MM, GREY)],
        ),
        class(
            format!("Predicted over {AGREEMENT_DB} dB lower"),
            format!(r#""difference_db" < -{AGREEMENT_DB}"#),
            PREDICTED_LOW,
        ),
        class(
            format!("Within {AGREEMENT_DB} dB of the measurement"),
            format!(r#"abs("difference_db") <= {AGREEMENT_DB}"#),
            PAPER,
        ),
        class(
            format!("Predicted over {AGREEMENT_DB} dB higher"),
            format!(r#""difference_db" > {AGREEMENT_DB}"#),
            PREDICTED_HIGH,
        ),
    ]
}

fn shielding_rules() -> Vec<Rule> {
    let conditions = ShieldingCondition::ALL.iter().zip(ZONE_PATTERNS);
    conditions
        .map(|(condition, pattern)| {
            Rule::new(
                capital(condition.name()),
                format!(r#""condition" = '{condition}'"#),
                [fill(ZONE, ZONE_ALPHA, pattern), line(ZONE, 0.25, &[])],
            )
        })
        .collect()
}

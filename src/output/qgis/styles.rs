//! How each layer looks in QGIS.

use super::symbols::{Placement, Rule, fill, labels, line, literal, marker, renderer, rule};
use crate::acoustics::shielding::ShieldingCondition;
use crate::base::format::{capital, short};
use crate::base::words::Keyword;
use crate::output::xml;
use crate::report::Results;
use crate::report::layers::Schema;
use crate::report::palette::{self, BARRIER, GREY, INK, LIGHT_GREY, NEWLY_EXPOSED, PAPER, ZONE};
use crate::study::inputs::ReceptorKind;

const MARKERS: [&str; ReceptorKind::COUNT] = [
    "circle",
    "equilateral_triangle",
    "diamond",
    "cross_fill",
    "pentagon",
    "hexagon",
    "star",
    "square",
];

/// A layer of the project shows one scenario. One that is dragged in from the GeoPackage holds them all.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    pub results: Results<'a>,
    pub scenario: Option<usize>,
}

impl View<'_> {
    fn is(&self, scenario: usize) -> String {
        format!(
            "\"scenario\" = {}",
            literal(&self.results.source_model(scenario).name)
        )
    }

    /// Where all scenarios lie on one another, only the last is drawn.
    fn on_top(&self) -> (usize, String) {
        let scenario = self.scenario.unwrap_or(self.results.scenarios().end - 1);
        (scenario, self.is(scenario))
    }

    fn contours(&self) -> Vec<Rule> {
        let (results, count) = (self.results, self.results.scenarios().len());
        // The last scenario's fill goes first, so that every outline stays in sight.
        let shown = results
            .scenarios()
            .rev()
            .filter(|scenario| self.scenario.is_none_or(|only| only == *scenario));
        let rules = |scenario: usize| {
            results.levels().iter().enumerate().map(move |(i, level)| {
                let (colour, dashes) = palette::scenario(scenario, count);
                let inside = fill(
                    palette::level(i, results.levels().len()),
                    130,
                    if scenario + 1 == count { "solid" } else { "no" },
                );
                let (label, filter) = (
                    format!(
                        "{}, {} dBA",
                        results.source_model(scenario).name,
                        short(*level)
                    ),
                    format!("{} AND \"level\" = {}", self.is(scenario), short(*level)),
                );
                rule(
                    label,
                    filter,
                    [
                        inside,
                        line(colour, if i == 0 { 0.5 } else { 0.25 }, dashes),
                    ],
                )
            })
        };
        shown.flat_map(rules).collect()
    }

    fn receptors(&self) -> Vec<Rule> {
        let ((scenario, filter), levels) = (self.on_top(), self.results.levels());
        let is_present = |kind: &&ReceptorKind| {
            self.results
                .study
                .receptors
                .is_none_or(|all| all.receptors.iter().any(|receptor| receptor.kind == **kind))
        };
        let mut rules = Vec::new();
        for kind in ReceptorKind::ALL.iter().filter(is_present) {
            let (shape, size) = (
                MARKERS[*kind as usize],
                if *kind == ReceptorKind::Residence {
                    1.6
                } else {
                    3.4
                },
            );
            let mut add = |label: String, test: String, ink| {
                rules.push(rule(
                    format!("{}, {label}", kind.heading()),
                    format!("{filter} AND \"kind\" = '{kind}' AND {test}"),
                    [ink],
                ))
            };
            add(
                format!("under {} dBA", short(levels[0])),
                format!("coalesce(\"ldn\", 0) < {}", levels[0]),
                marker(shape, 0.75 * size, LIGHT_GREY, GREY),
            );
            for (i, level) in levels.iter().enumerate() {
                let below = levels
                    .get(i + 1)
                    .map(|next| format!(" AND \"ldn\" < {next}"))
                    .unwrap_or_default();
                add(
                    format!("from {} dBA", short(*level)),
                    format!("\"ldn\" >= {level}{below}"),
                    marker(shape, size, palette::level(i + 1, levels.len() + 1), INK),
                );
            }
        }
        if scenario > 0 {
            let ring = |shape, size, colour| marker(shape, size, colour, colour).hollow();
            rules.push(rule(
                "Level and increase (STB)",
                format!("{filter} AND \"stb_impact\" = 'both'"),
                [ring("circle", 2.6, NEWLY_EXPOSED)],
            ));
            rules.push(rule(
                "Severe impact (FTA)",
                format!("{filter} AND \"fta_impact\" = 'severe'"),
                [ring("diamond", 4.0, BARRIER)],
            ));
        }
        rules
    }

    fn census(&self) -> Vec<Rule> {
        let filter = format!(
            "{} AND \"level\" = {}",
            self.on_top().1,
            short(self.results.levels()[0])
        );
        let classes = [
            ("Under 10 people inside", 0.0, 10.0, 40),
            ("10 to 100 people inside", 10.0, 100.0, 90),
            ("100 or more people inside", 100.0, 1e12, 150),
        ];
        let class = |(label, low, high, alpha): (&str, f64, f64, u8)| {
            let test = format!(
                "{filter} AND coalesce(\"population\", 0) >= {low} AND coalesce(\"population\", 0) < {high}"
            );
            rule(
                label,
                test,
                [fill(GREY, alpha, "solid"), line(GREY, 0.15, &[])],
            )
        };
        classes.map(class).into()
    }

    /// The rules and the labels of a layer. `None` for a table.
    fn look(&self, layer: &str) -> Option<(Vec<Rule>, String)> {
        let (scenario, on_top) = self.on_top();
        let when = |test: &str| format!("{on_top} AND {test}");
        let own = self.scenario.map_or("TRUE".into(), |_| on_top.clone());
        Some(match layer {
            "contours" => (
                self.contours(),
                labels("\"level\" || ' dBA'", Placement::AlongOutline, 8_000),
            ),
            "receptors" => (
                self.receptors(),
                labels(
                    "CASE WHEN \"kind\" != 'residence' THEN \"receptor_id\" || ', ' || round(\"ldn\") || ' dBA' END",
                    Placement::AroundPoint,
                    12_000,
                ),
            ),
            "census" => (
                self.census(),
                labels(
                    "round(\"population\") || ' people'",
                    Placement::AroundPoint,
                    5_000,
                ),
            ),
            "segments" => {
                let required = (scenario > 0).then(|| {
                    rule(
                        "Track, analysis required",
                        when("\"needs_analysis\""),
                        [line(INK, 0.9, &[]), line(PAPER, 0.35, &[4.0, 4.0])],
                    )
                });
                let rules = std::iter::once(rule(
                    "Track",
                    when("NOT coalesce(\"needs_analysis\", FALSE)"),
                    [line(INK, 0.5, &[])],
                ))
                .chain(required);
                (
                    rules.collect(),
                    labels("\"sub_segment\"", Placement::AlongLine, 2_000_000),
                )
            }
            "crossings" => {
                let horns = [
                    ("never", "No horn", PAPER),
                    ("day", "Horn by day", LIGHT_GREY),
                    ("always", "Horn", INK),
                ];
                let rules = horns.map(|(horn, label, colour)| {
                    rule(
                        label,
                        when(&format!("\"horn\" = '{horn}'")),
                        [marker("square", 2.2, colour, INK)],
                    )
                });
                (
                    rules.into(),
                    labels(
                        "coalesce(\"name\", \"crossing_id\")",
                        Placement::AroundPoint,
                        25_000,
                    ),
                )
            }
            "sources" => (
                vec![rule("Source", own, [marker("star", 4.0, BARRIER, PAPER)])],
                labels("\"name\"", Placement::AroundPoint, 12_000),
            ),
            "source_lines" => (
                vec![rule(
                    "Moving source",
                    own,
                    [line(BARRIER, 0.6, &[2.0, 2.0])],
                )],
                labels("\"name\"", Placement::AlongLine, 12_000),
            ),
            "barriers" => (
                vec![rule("Barrier", own, [line(BARRIER, 1.2, &[])])],
                labels(
                    "\"name\" || ', ' || \"height_ft\" || ' ft'",
                    Placement::AlongLine,
                    25_000,
                ),
            ),
            "shielding" => {
                let patterns = [
                    "no",
                    "dense7",
                    "b_diagonal",
                    "diagonal_x",
                    "horizontal",
                    "cross",
                ];
                let class = |(condition, pattern): (&ShieldingCondition, _)| {
                    rule(
                        capital(condition.name()),
                        format!("\"condition\" = '{condition}'"),
                        [fill(ZONE, 70, pattern), line(ZONE, 0.25, &[])],
                    )
                };
                (
                    ShieldingCondition::ALL
                        .iter()
                        .zip(patterns)
                        .map(class)
                        .collect(),
                    labels("\"condition\"", Placement::AlongOutline, 25_000),
                )
            }
            _ => return None,
        })
    }

    /// The elements of a style, for a QML file or for a layer of the project.
    pub(crate) fn elements(&self, schema: &Schema) -> String {
        let alias = |(i, column): (usize, &crate::report::layers::Column)| {
            format!(
                r#"<alias index="{}" field="{}" name="{}"/>"#,
                i + 1,
                column.name,
                xml(&column.alias)
            )
        };
        let look = self
            .look(schema.name)
            .map(|(rules, labels)| renderer(&rules) + &labels)
            .unwrap_or_default();
        format!(
            "{look}<aliases>{}</aliases>",
            schema
                .columns
                .iter()
                .enumerate()
                .map(alias)
                .collect::<String>()
        )
    }
}

/// The colours of a raster of Ldn.
pub(crate) fn raster(quietest: f64) -> String {
    let stops = [
        (quietest, "#ffffd9"),
        (55.0, "#c7e9b4"),
        (60.0, "#7fcdbb"),
        (65.0, "#41b6c4"),
        (70.0, "#1d91c0"),
        (75.0, "#225ea8"),
        (85.0, "#081d58"),
    ];
    let rising = stops
        .iter()
        .enumerate()
        .filter(|(i, (level, _))| *i == 0 || *level > quietest);
    let items: String = rising
        .map(|(_, (level, colour))| {
            format!(r#"<item value="{level}" label="{level} dBA" color="{colour}" alpha="255"/>"#)
        })
        .collect();
    format!(
        r#"<pipe><rasterrenderer type="singlebandpseudocolor" band="1" opacity="0.7" alphaBand="-1" classificationMin="{quietest}" classificationMax="85"><rastershader><colorrampshader colorRampType="INTERPOLATED" classificationMode="1" clip="0" minimumValue="{quietest}" maximumValue="85">{items}</colorrampshader></rastershader></rasterrenderer></pipe>"#
    )
}

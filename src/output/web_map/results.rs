//! The results that the page shows: contours, sources, receptors and crossings.

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::grid::{Projector, Shapes};
use crate::base::words::Keyword;
use crate::exposure::{CrossingLevels, ReceptorLevels};
use crate::geometry::area::Area;
use crate::report::Results;
use crate::report::summary::receptor_findings;
use crate::study::ids::{LevelId, ScenarioId};
use crate::study::inputs::ReceptorKind;
use crate::track::horns::PlacedCrossing;

/// Every level is an Ldn in dBA, as `noise.gpkg` has it.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct MapResults<'a> {
    contour_levels: &'a [f64],
    /// The level by which receptors are marked.
    marked_level: f64,
    /// Receptors that are under this in every scenario are not listed.
    quietest_level: f64,
    /// The levels and the rises that decide something, which rounding must not seem to cross.
    level_thresholds: Vec<f64>,
    rise_thresholds: [f64; 2],
    scenarios: Vec<Scenario<'a>>,
    receptors: Receptors<'a>,
    crossings: Crossings<'a>,
}

#[derive(Serialize)]
struct Scenario<'a> {
    name: &'a str,
    /// The polygons of each contour level.
    contours: Vec<Shapes>,
    track: Shapes,
    barriers: Shapes,
    /// Points and lines.
    sources: Shapes,
}

/// Each list has an entry for each receptor, but for `findings`.
#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
struct Receptors<'a> {
    points: Shapes,
    ids: Vec<&'a str>,
    /// Positions in `kind_names`.
    kinds: Vec<u8>,
    kind_names: Vec<String>,
    /// By scenario first. `None` for silence.
    ldn: Vec<Vec<Option<f64>>>,
    /// By scenario first. Positions in `findings`.
    finding: Vec<Vec<usize>>,
    /// Each different set of sentences, once.
    findings: Vec<Vec<String>>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Crossings<'a> {
    points: Shapes,
    /// How far from the track their levels are.
    distance_ft: f64,
    details: Vec<Crossing<'a>>,
}

#[derive(Serialize)]
struct Crossing<'a> {
    id: &'a str,
    street: Option<&'a str>,
    milepost: Option<f64>,
    /// By scenario. `None` where a scenario does not have the crossing.
    horns: Vec<Option<Horn>>,
    ldn: &'a [Option<f64>],
}

#[derive(Serialize)]
struct Horn {
    sounds: &'static str,
    reason: &'static str,
}

impl<'a> MapResults<'a> {
    pub(super) fn new(
        results: Results<'a>,
        crossings: &'a [CrossingLevels],
        projector: &mut Projector<'_>,
    ) -> Self {
        let thresholds = results.thresholds();
        let contour_levels = &results.levels().raw;
        let receptors = results.receptor_levels();
        Self {
            contour_levels,
            marked_level: results.assessment().marked_level(),
            quietest_level: results.quietest_receptor(),
            level_thresholds: [
                contour_levels,
                &[thresholds.level, thresholds.mitigation_level],
            ]
            .concat(),
            rise_thresholds: [thresholds.increase, thresholds.mitigation_increase],
            scenarios: results
                .scenarios()
                .map(|scenario| Scenario::new(results, scenario, projector))
                .collect(),
            receptors: receptors
                .map(|levels| Receptors::new(results, levels, projector))
                .unwrap_or_default(),
            crossings: Crossings::new(results, crossings, projector),
        }
    }
}

impl<'a> Scenario<'a> {
    fn new(results: Results<'a>, scenario: ScenarioId, projector: &mut Projector<'_>) -> Self {
        let source_model = results.source_model(scenario);
        let layout = source_model.track();

        let mut track = Shapes::default();
        for stretch in &layout.stretches {
            track.add_line(&layout.points(stretch), projector);
        }
        let mut barriers = Shapes::default();
        for part in source_model.barriers().iter().flat_map(|wall| &wall.parts) {
            barriers.add_line(part, projector);
        }
        let mut sources = Shapes::default();
        for source in source_model.fixed_sources() {
            sources.add_line(&source.points, projector);
        }

        let levels = results.levels().keys();
        Self {
            name: results.scenario_name(scenario),
            contours: levels
                .map(|level| contour(results, scenario, level, projector))
                .collect(),
            track,
            barriers,
            sources,
        }
    }
}

/// Dissolved, so that no line shows between sub-segments.
fn contour(
    results: Results<'_>,
    scenario: ScenarioId,
    level: LevelId,
    projector: &mut Projector<'_>,
) -> Shapes {
    let pieces = results.scenario_result(scenario).contours.iter();
    let rings = pieces
        .filter(|piece| piece.level == level)
        .flat_map(|piece| piece.area.rings());

    let mut shapes = Shapes::default();
    for polygon in &Area::fill(rings, None).without_slivers().0 {
        shapes.add_rings(polygon, projector);
    }
    shapes
}

impl<'a> Receptors<'a> {
    fn new(
        results: Results<'_>,
        levels: &'a ReceptorLevels,
        projector: &mut Projector<'_>,
    ) -> Self {
        let kind_name = |kind: &ReceptorKind| kind.nouns()[0].to_owned();
        let mut listed = Self {
            kind_names: ReceptorKind::ALL.iter().map(kind_name).collect(),
            ..Self::default()
        };
        for (id, receptor) in levels.receptors().iter_enumerated() {
            listed.points.add_point(levels.heard_at(id), projector);
            listed.ids.push(&receptor.id);
            listed.kinds.push(receptor.kind as u8);
        }

        let mut positions = FxHashMap::default();
        for scenario in results.scenarios() {
            let ldn = |id| levels.level(scenario, id).ldn();
            let finding = |id| {
                let entry = positions.entry(receptor_findings(results, levels, scenario, id));
                *entry.or_insert_with_key(|sentences: &Vec<String>| {
                    listed.findings.push(sentences.clone());
                    listed.findings.len() - 1
                })
            };
            let ids = levels.receptors().keys();
            listed.finding.push(ids.clone().map(finding).collect());
            listed.ldn.push(ids.map(ldn).collect());
        }
        listed
    }
}

impl<'a> Crossings<'a> {
    fn new(results: Results<'a>, all: &'a [CrossingLevels], projector: &mut Projector<'_>) -> Self {
        let mut points = Shapes::default();
        let mut details = Vec::new();
        for crossing in all {
            let in_scenario = |scenario| {
                let horns = results.source_model(scenario).horns();
                Some(&horns.crossings[crossing.ids[scenario]?])
            };
            let by_scenario = results.scenarios().map(in_scenario);
            let Some(first) = by_scenario.clone().flatten().next() else {
                continue;
            };

            points.add_point(first.at, projector);
            details.push(Crossing {
                id: &first.crossing.id,
                street: first.crossing.name.as_deref(),
                milepost: first.milepost,
                horns: by_scenario.map(|placed| placed.map(Horn::at)).collect(),
                ldn: &crossing.ldn.raw,
            });
        }
        Self {
            points,
            distance_ft: CrossingLevels::DISTANCE_FT,
            details,
        }
    }
}

impl Horn {
    fn at(placed: &PlacedCrossing) -> Self {
        Self {
            sounds: placed.horn.name(),
            reason: placed.reason,
        }
    }
}

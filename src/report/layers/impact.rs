//! The `impact` table: receptors by their impact, and the EPA's measures.

use rustc_hash::FxHashMap;

use super::builder::{ALL, LayerBuilder};
use super::layer::Layer;
use crate::acoustics::criteria::{ByWeighting, Eni};
use crate::base::words::Keyword;
use crate::exposure::epa_bands::{EpaBand, PeopleByBand};
use crate::exposure::impact_counts::ImpactCounts;
use crate::report::columns::IMPACT_COLUMNS;
use crate::report::results::Results;
use crate::study::ids::{ScenarioId, SubSegmentId};
use crate::study::inputs::ReceptorKind;

/// One sub-segment or all, and one kind of receptor or all.
#[derive(Clone, Copy)]
struct ImpactRow {
    scenario: ScenarioId,
    sub_segment: Option<SubSegmentId>,
    kind: Option<ReceptorKind>,
    counts: ImpactCounts,
    /// The relative change in impact from the baseline, in percent.
    rci: ByWeighting<Option<f64>>,
}

impl ImpactRow {
    /// People have no kind, so they are given only in the rows for all kinds.
    fn people(&self, results: Results<'_>) -> Option<PeopleByBand> {
        if self.kind.is_some() {
            return None;
        }
        let result = results.scenario_result(self.scenario);
        result.people_by_band(self.sub_segment)
    }

    fn eni(&self, results: Results<'_>) -> Option<Eni> {
        Some(self.people(results)?.eni())
    }

    fn nii(&self, results: Results<'_>) -> Option<ByWeighting<f64>> {
        self.eni(results)?.index()
    }
}

pub(super) fn impact(results: Results<'_>) -> Layer<'_> {
    let mut layer = LayerBuilder::<ImpactRow>::new("impact", "Impact");
    layer.scenario(move |row| results.scenario_name(row.scenario));
    layer.text("sub_segment", "Sub-segment", move |row| {
        match row.sub_segment {
            Some(sub_segment) => results.sub_segment_name(row.scenario, sub_segment),
            None => ALL,
        }
    });
    layer.text("kind", "Kind", |row| row.kind.map_or(ALL, Keyword::name));

    for column in IMPACT_COLUMNS {
        layer.integer(column.field, column.heading, move |row| {
            let is_judged = results.judges_impact_in(row.scenario);
            is_judged.then(|| (column.count)(&row.counts))
        });
    }
    if results.has_epa_measures() {
        add_epa_columns(&mut layer, results);
    }

    let rows = results
        .scenarios()
        .flat_map(|scenario| impact_rows(results, scenario));
    layer.build_table(rows.collect())
}

fn add_epa_columns<'a>(layer: &mut LayerBuilder<'a, ImpactRow>, results: Results<'a>) {
    for band in EpaBand::all() {
        let lower = band.lower_edge();
        let upper = match band.upper_edge() {
            Some(edge) => edge.to_string(),
            None => "up".into(),
        };
        let name = format!("people_{lower}_{upper}");
        let alias = format!("People, {lower}-{upper} dBA");
        layer.real(name, alias, 3, move |row| {
            Some(row.people(results)?.people_in(band))
        });
    }

    layer.real("eni", "ENI, curvilinear", 3, move |row| {
        Some(row.eni(results)?.curvilinear)
    });
    layer.real("eni_linear", "ENI, linear", 3, move |row| {
        Some(row.eni(results)?.linear)
    });
    layer.real("nii", "NII, curvilinear", 5, move |row| {
        Some(row.nii(results)?.curvilinear)
    });
    layer.real("nii_linear", "NII, linear", 5, move |row| {
        Some(row.nii(results)?.linear)
    });
    layer.real("rci", "RCI, curvilinear (%)", 2, |row| row.rci.curvilinear);
    layer.real("rci_linear", "RCI, linear (%)", 2, |row| row.rci.linear);
}

/// For each sub-segment and then for all: a row for each kind of receptor, and then one for all.
fn impact_rows(results: Results<'_>, scenario: ScenarioId) -> Vec<ImpactRow> {
    if scenario == ScenarioId::BASELINE && !results.has_epa_measures() {
        return Vec::new();
    }

    let result = results.scenario_result(scenario);
    let kinds = listed_kinds(results, scenario);
    let baseline = results.scenario_result(ScenarioId::BASELINE);
    let baseline_by_name: FxHashMap<&str, SubSegmentId> = results
        .track(ScenarioId::BASELINE)
        .sub_segments
        .iter_enumerated()
        .map(|(id, sub_segment)| (&*sub_segment.id, id))
        .collect();
    let baseline_people = |sub_segment: Option<SubSegmentId>| match sub_segment {
        Some(sub_segment) => {
            let namesake = baseline_by_name.get(results.sub_segment_name(scenario, sub_segment))?;
            baseline.people_by_band(Some(*namesake))
        }
        None => baseline.people_by_band(None),
    };

    let mut rows = Vec::new();
    let sub_segments = results.track(scenario).sub_segments.keys();
    for sub_segment in sub_segments.map(Some).chain([None]) {
        let row = |kind, rci| ImpactRow {
            scenario,
            sub_segment,
            kind,
            counts: result.impact.counts(sub_segment, kind),
            rci,
        };

        for &kind in &kinds {
            rows.push(row(Some(kind), ByWeighting::default()));
        }
        let rci = results.rci(scenario, sub_segment, baseline_people(sub_segment));
        rows.push(row(None, rci));
    }
    rows
}

/// The kinds that get rows of their own. Those that the study has none of would only add zeros.
fn listed_kinds(results: Results<'_>, scenario: ScenarioId) -> Vec<ReceptorKind> {
    let receptors = match results.receptor_levels() {
        Some(levels) if scenario != ScenarioId::BASELINE => levels.receptors(),
        _ => return Vec::new(),
    };

    let is_present = |kind: &ReceptorKind| receptors.iter().any(|receptor| receptor.kind == *kind);
    ReceptorKind::ALL
        .iter()
        .copied()
        .filter(is_present)
        .collect()
}

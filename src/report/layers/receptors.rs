//! The `receptors` layer: the level and the impact at each receptor, in each scenario.

use std::sync::LazyLock;

use super::builder::LayerBuilder;
use super::layer::{GeometryType, Layer, Shape};
use super::vibration::add_receptor_columns;
use crate::acoustics::methods::hud::HudRating;
use crate::base::words::Keyword;
use crate::exposure::{Assessment, ReceptorImpact, ReceptorLevels, StoredLevel};
use crate::study::ids::{ReceptorId, ScenarioId};
use crate::study::inputs::Receptor;

/// A study without receptors still has the layer, with no rows.
static NO_RECEPTORS: LazyLock<ReceptorLevels> = LazyLock::new(ReceptorLevels::default);

struct ReceptorRow<'a> {
    scenario: ScenarioId,
    id: ReceptorId,
    receptor: &'a Receptor,
    level: &'a StoredLevel,
    /// `None` in the baseline.
    impact: Option<ReceptorImpact>,
}

/// It needs no contours, so it can be written while they are being drawn.
pub(crate) fn receptors(assessment: Assessment<'_>) -> Layer<'_> {
    let levels = assessment.receptor_levels().unwrap_or(&NO_RECEPTORS);

    let mut layer = LayerBuilder::<ReceptorRow<'_>>::new("receptors", "Receptors");
    layer.scenario(move |row| assessment.scenario_name(row.scenario));
    layer.text("receptor_id", "Receptor", |row| &*row.receptor.id);
    layer.text("kind", "Kind", |row| row.receptor.kind.name());
    layer.real("units", "Dwelling units", 2, |row| {
        let is_home = row.receptor.kind.is_residential();
        is_home.then_some(f64::from(row.receptor.units))
    });
    layer.text("sub_segment", "Loudest sub-segment", move |row| {
        let has_level = row.level.ldn().is_some();
        has_level.then(|| assessment.sub_segment_name(row.scenario, row.level.sub_segment))
    });
    add_level_columns(&mut layer, levels);
    add_impact_columns(&mut layer);
    let baseline = assessment.source_model(ScenarioId::BASELINE);
    if baseline.acoustic_model().has_hud_ratings() {
        layer.text("hud_rating", "HUD rating", |row| {
            HudRating::of(row.level.ldn()).name()
        });
    }
    if assessment.vibration().is_some() {
        add_receptor_columns(&mut layer, move |row| {
            levels.vibration(row.scenario, row.id)
        });
    }

    let receptor_count = levels.receptors().len();
    let make_row = move |index: usize| {
        let scenario = ScenarioId::new(index / receptor_count);
        let id = ReceptorId::new(index % receptor_count);
        ReceptorRow {
            scenario,
            id,
            receptor: &levels.receptors()[id],
            level: levels.level(scenario, id),
            impact: levels.impact(scenario, id, assessment.thresholds()),
        }
    };
    let row_count = receptor_count * assessment.scenarios().len();
    layer.build_on_demand(GeometryType::Points, row_count, make_row, |row| {
        Shape::Point(levels.heard_at(row.id))
    })
}

fn add_level_columns<'a>(
    layer: &mut LayerBuilder<'a, ReceptorRow<'a>>,
    levels: &'a ReceptorLevels,
) {
    layer.real("milepost", "Milepost", 3, |row| row.level.milepost());
    layer.real(
        "distance_ft",
        "Distance to the nearest source (ft)",
        2,
        |row| row.level.distance_ft(),
    );
    layer.real("shielding_db", "Shielding (dB)", 2, |row| {
        row.level.shielding_db()
    });
    layer.real("ldn", "Ldn (dBA)", 3, |row| row.level.ldn());
    layer.real("change_db", "Change from baseline (dB)", 3, |row| {
        levels.change_db(row.scenario, row.id)
    });
    layer.real("lmax", "Lmax of a pass-by (dBA)", 2, |row| row.level.lmax());
    if levels.has_cnel() {
        layer.real("cnel", "CNEL (dBA)", 3, |row| {
            levels.cnel(row.scenario, row.id)
        });
    }
}

fn add_impact_columns<'a>(layer: &mut LayerBuilder<'a, ReceptorRow<'a>>) {
    layer.text("stb_impact", "STB finding", |row| {
        Some(row.impact?.stb.name())
    });
    layer.boolean("mitigation", "Candidate for mitigation", |row| {
        Some(row.impact?.is_mitigation_candidate)
    });
    layer.text("fta_impact", "FTA impact", |row| {
        Some(row.impact?.fta?.name())
    });
    layer.integer("fta_category", "FTA land-use category", |row| {
        let category = u32::from(row.receptor.category.number());
        row.impact.is_some().then_some(category)
    });
    layer.real("existing_noise", "Existing noise (dBA)", 3, |row| {
        row.impact?.existing_noise.level
    });
    layer.text("existing_basis", "Basis of existing noise", |row| {
        Some(row.impact?.existing_noise.basis.name())
    });
    layer.real("project_noise", "Project noise (dBA)", 3, |row| {
        row.impact?.project_noise
    });
}

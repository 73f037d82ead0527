//! What a study uses, so that its appendix can leave out the rest.

use super::prose::distinct;
use super::results::Results;
use crate::acoustics::model::TrainEmission;
use crate::acoustics::shielding::ShieldingCondition;
use crate::base::words::Keyword;
use crate::propagation::SourceModel;
use crate::study::inputs::{Operation, ReceptorKind};
use crate::track::horns::HornUse;

/// The rows that have trains, in every scenario, each with what one of its trains emits.
pub(super) fn running_trains(
    results: Results<'_>,
) -> impl Iterator<Item = (&Operation, &TrainEmission)> + Clone {
    let source_models = results.assessment().source_models().iter();
    source_models.flat_map(|source_model| {
        let operations = source_model.track().operations.iter_enumerated();
        operations
            .filter(|(_, operation)| operation.counts.total() > 0.0)
            .map(move |(id, operation)| (operation, source_model.emission(id)))
    })
}

/// Whether a scenario has a crossing at which horns sound, and a train that has one.
pub(super) fn sounds_horns(source_model: &SourceModel) -> bool {
    let mut crossings = source_model.horns().crossings.iter();
    let mut operations = source_model.track().operations.iter_enumerated();
    crossings.any(|crossing| crossing.horn != HornUse::Never)
        && operations.any(|(id, operation)| {
            operation.counts.total() > 0.0 && source_model.emission(id).horn.is_some()
        })
}

/// Those of a scenario's zones, its rows and its default, and no shielding at all. In order.
pub(super) fn shielding_conditions(source_model: &SourceModel) -> Vec<ShieldingCondition> {
    let of_zones = source_model.shielding_zones().conditions.iter().copied();
    let operations = source_model.track().operations.iter();
    let of_rows = operations.filter_map(|operation| operation.shielding);
    let always = [ShieldingCondition::None, source_model.default_shielding()];

    let mut conditions = distinct(always.into_iter().chain(of_zones).chain(of_rows));
    conditions.sort();
    conditions
}

/// The kinds that the study names, or that a listed receptor has. Of any other kind the study may
/// know nothing, so a count of none would mislead.
pub(super) fn receptor_kinds(results: Results<'_>) -> Vec<ReceptorKind> {
    let mut kinds = match results.receptor_levels() {
        Some(levels) => distinct(levels.receptors().iter().map(|receptor| receptor.kind)),
        None => Vec::new(),
    };
    for input in &results.settings().receptors {
        kinds.extend(input.kind);
        kinds.extend(input.kinds.values().flatten());
    }

    let all = ReceptorKind::ALL.iter().copied();
    all.filter(|kind| kinds.contains(kind)).collect()
}

//! The tables of the workbook and the appendix, in their order.

mod exposure;
mod impact;
mod levels;
mod monitors;
mod operations;
mod provenance;
mod quiet_zones;
mod shielding;
mod sources;

use super::results::Results;
use super::sensitivity::Sensitivity;
use super::table::Table;
use super::vibration;
use crate::base::log::Warning;
use crate::input::Fingerprint;
use crate::study::ids::ScenarioId;

/// Tables that belong together, under the heading that the appendix gives them.
pub(crate) struct Section {
    pub heading: &'static str,
    pub tables: Vec<Table>,
}

impl Section {
    /// Leaves out the tables that have no rows.
    fn new(heading: &'static str, mut tables: Vec<Table>) -> Self {
        tables.retain(|table| !table.rows.is_empty());
        Self { heading, tables }
    }
}

/// Every section that has anything to show.
pub(crate) fn all(
    results: Results<'_>,
    warnings: &[Warning],
    fingerprints: &[Fingerprint],
) -> Vec<Section> {
    let provenance = vec![
        provenance::warnings(warnings),
        provenance::inputs(&results.inputs(), fingerprints),
    ];
    let mut sections = vec![
        Section::new("Operations and shielding", input_tables(results)),
        Section::new("Levels and contour distances", level_tables(results)),
        Section::new("Comparison with measurements", monitors::monitors(results)),
        Section::new(
            "Receptors and people",
            by_scenario(results, exposure::exposure),
        ),
        Section::new("Impact", impact_tables(results)),
        Section::new(
            "Quiet crossings",
            by_scenario(results, quiet_zones::quiet_zones),
        ),
        Section::new(vibration::HEADING, vibration::tables(results)),
        Section::new(
            "Other methods and assumptions",
            results
                .sensitivity()
                .map(Sensitivity::tables)
                .unwrap_or_default(),
        ),
        Section::new("Warnings and inputs", provenance),
    ];

    sections.retain(|section| !section.tables.is_empty());
    sections
}

fn input_tables(results: Results<'_>) -> Vec<Table> {
    let source_models = results.assessment().source_models();

    let mut tables = Vec::new();
    for source_model in source_models {
        tables.push(operations::operations(source_model));
    }
    tables.push(shielding::building_shielding(results.acoustic_model()));
    for source_model in source_models {
        tables.push(sources::fixed_sources(source_model));
        tables.push(shielding::barriers(source_model));
    }
    tables
}

fn level_tables(results: Results<'_>) -> Vec<Table> {
    let mut tables = Vec::new();
    for scenario in results.scenarios() {
        tables.push(levels::trackside_levels(results, scenario));
    }
    for source_model in results.assessment().source_models() {
        for &level in results.levels() {
            tables.push(levels::contour_distances(source_model, level));
        }
    }
    tables
}

fn impact_tables(results: Results<'_>) -> Vec<Table> {
    let mut tables = by_scenario(results, impact::receptor_impact);
    tables.push(impact::epa_measures(results));
    tables
}

/// The tables of each scenario in turn.
fn by_scenario(
    results: Results<'_>,
    tables_of: fn(Results<'_>, ScenarioId) -> Vec<Table>,
) -> Vec<Table> {
    results
        .scenarios()
        .flat_map(|scenario| tables_of(results, scenario))
        .collect()
}

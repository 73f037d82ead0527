//! Writes the files of a run into its draft folder.

use std::path::Path;

use super::prepare::Prepared;
use crate::base::error::{Result, Writing};
use crate::base::log::Warning;
use crate::input::fingerprint::Fingerprint;
use crate::output::gpkg::GeoPackage;
use crate::output::{csv, qgis, raster, retention, workbook};
use crate::propagation::SoundField;
use crate::report::record::{self, Record};
use crate::report::tables::{self, Section};
use crate::report::{Results, layers};

/// One for each scenario, if the study asks for them. Returns their names.
pub(crate) fn rasters(
    fields: &[SoundField],
    prepared: &Prepared,
    quietest: f64,
    draft: &Path,
) -> Result<Vec<String>> {
    let Some(grid) = &prepared.grid else {
        return Ok(Vec::new());
    };
    let write = |(scenario, field): (usize, &SoundField)| {
        let name = raster::file_name(scenario, &field.source_model.name);
        grid.write(field, &prepared.projection, quietest, &draft.join(&name))
            .map(|()| name)
    };
    fields.iter().enumerate().map(write).collect()
}

/// The rest of the GeoPackage, the QGIS project and the tables. Returns the tables, for the appendix.
pub(crate) fn files(
    results: Results<'_>,
    prepared: &Prepared,
    mut package: GeoPackage<'_>,
    rasters: &[String],
    (warnings, inputs): (&[Warning], &[Fingerprint]),
    draft: &Path,
) -> Result<Vec<Section>> {
    let maps = || {
        layers::others(results)
            .iter()
            .try_for_each(|layer| package.add(layer, true))?;
        let written = package.finish(|schema| qgis::qml(results, schema))?;
        qgis::write(
            results,
            &written,
            rasters,
            &prepared.projection.system,
            &draft.join("noise.qgz"),
        )
    };
    let tables = || {
        csv::write(&layers::summary(results), &draft.join("summary.csv"))?;
        csv::write(&layers::distances(results), &draft.join("distances.csv"))?;
        let sections = tables::all(results, warnings, inputs);
        workbook::write(
            sections.iter().flat_map(|section| &section.tables),
            &draft.join("tables.xlsx"),
        )?;
        Ok(sections)
    };
    let (maps, sections) = rayon::join(maps, tables);
    maps.and(sections)
}

/// Completes the record with what was found and written, and saves it.
pub(crate) fn record(begun: Record, results: Results<'_>, draft: &Path) -> Result<Record> {
    let (path, audience) = (draft.join(record::FILE), results.study.receptors);
    let files = retention::listing(draft);
    let record = Record {
        totals: record::totals(results),
        impact: record::impact(results),
        receptors_listed: audience.map_or(0, |audience| audience.receptors.len()),
        receptors_left_out: audience.map_or(0, |audience| audience.left_out),
        written: retention::marks(draft, &files),
        files,
        ..begun
    };
    std::fs::write(
        &path,
        serde_json::to_string_pretty(&record).writing(&path)? + "\n",
    )
    .writing(&path)?;
    Ok(record)
}

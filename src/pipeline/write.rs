//! The stage that writes the files of a run into its draft folder.

use std::path::{Path, PathBuf};

use typed_index_collections::{TiSlice, TiVec};

use super::progress::Progress;
use crate::acoustics::units::Decibels;
use crate::base::error::{Result, Writing};
use crate::base::log::Warning;
use crate::exposure::Assessment;
use crate::input::{Fingerprint, Projection};
use crate::output::gpkg::GeoPackage;
use crate::output::raster::{self, RasterGrid};
use crate::output::{csv, qgis, retention, workbook};
use crate::propagation::SoundField;
use crate::report::record::{self, Record};
use crate::report::tables::{self, Section};
use crate::report::validation::ValidationSummary;
use crate::report::{Results, layers, vibration};
use crate::study::ids::ScenarioId;

/// Writes all but the figures and the record.
pub(super) struct RunWriter<'a> {
    folder: &'a Path,
    projection: &'a Projection,
    package: GeoPackage<'a>,
    /// The names of their files. Empty if there are none.
    rasters: TiVec<ScenarioId, String>,
}

impl<'a> RunWriter<'a> {
    pub(super) fn new(folder: &'a Path, projection: &'a Projection) -> Result<Self> {
        Ok(Self {
            folder,
            projection,
            package: GeoPackage::create(folder, projection)?,
            rasters: TiVec::new(),
        })
    }

    /// The Ldn of each scenario, down to `quietest` dBA.
    pub(super) fn write_rasters(
        &mut self,
        grid: &RasterGrid,
        fields: &TiSlice<ScenarioId, SoundField>,
        quietest: f64,
    ) -> Result<()> {
        for (scenario, field) in fields.iter_enumerated() {
            let name = raster::file_name(scenario, field.source_model().name());
            grid.write(
                field,
                self.projection,
                Decibels(quietest),
                &self.folder.join(&name),
            )?;
            self.rasters.push(name);
        }
        Ok(())
    }

    /// The receptors are the largest layer, and SQLite writes on one thread. So they are written
    /// while other work keeps the rest busy.
    pub(super) fn write_receptors_during<T: Send>(
        &mut self,
        assessment: Assessment<'_>,
        work: impl FnOnce() -> T + Send,
    ) -> Result<T> {
        let package = &mut self.package;
        let (written, result) =
            rayon::join(|| package.add_layer(&layers::receptors(assessment)), work);
        written?;
        Ok(result)
    }

    /// The other layers, the QGIS project and the tables. Returns the tables, for the appendix.
    pub(super) fn finish(
        self,
        results: Results<'_>,
        warnings: &[Warning],
        inputs: &[Fingerprint],
    ) -> Result<Vec<Section>> {
        let folder = self.folder;
        let (maps, tables) = rayon::join(
            || self.write_maps(results),
            || write_tables(folder, results, warnings, inputs),
        );
        maps?;
        tables
    }

    fn write_maps(mut self, results: Results<'_>) -> Result<()> {
        for layer in &layers::all_but_receptors(results) {
            self.package.add_layer_in_parallel(layer)?;
        }
        let layers = self
            .package
            .finish(|schema| qgis::default_style(results, schema))?;
        let project = self.folder.join("noise.qgz");
        qgis::write(
            results,
            &layers,
            &self.rasters,
            &self.projection.registered,
            &project,
        )
    }
}

fn write_tables(
    folder: &Path,
    results: Results<'_>,
    warnings: &[Warning],
    inputs: &[Fingerprint],
) -> Result<Vec<Section>> {
    csv::write(&layers::summary(results), &folder.join("summary.csv"))?;
    csv::write(&layers::distances(results), &folder.join("distances.csv"))?;
    if let Some(distances) = layers::vibration_distances(results) {
        csv::write(&distances, &folder.join("vibration-distances.csv"))?;
    }
    let sections = tables::all(results, warnings, inputs);
    let tables = sections.iter().flat_map(|section| &section.tables);
    workbook::write(tables, &folder.join("tables.xlsx"))?;
    Ok(sections)
}

/// A whole run, in a hidden folder.
pub(super) struct Draft {
    pub folder: PathBuf,
    pub record: Record,
}

impl Draft {
    /// Writes `run.json`, the last file: what the run was given, and what it found and wrote.
    pub(super) fn complete(
        folder: PathBuf,
        given: Record,
        results: Results<'_>,
        progress: &Progress<'_>,
    ) -> Result<Self> {
        let levels = results.receptor_levels();
        let files = retention::list_files(&folder);
        let record = Record {
            seconds: progress.seconds(),
            totals: record::totals(results),
            impact: record::impact(results),
            monitors: results.validation().map(ValidationSummary::new),
            vibration: vibration::totals(results),
            receptors_listed: levels.map_or(0, |levels| levels.receptors().len()),
            receptors_left_out: levels.map_or(0, |levels| levels.left_out()),
            written: retention::describe_files(&folder, &files),
            files,
            ..given
        };
        let path = folder.join(record::FILE);
        let text = serde_json::to_string_pretty(&record).writing(&path)? + "\n";
        std::fs::write(&path, text).writing(&path)?;
        Ok(Self { folder, record })
    }
}

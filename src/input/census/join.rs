//! Makes census units of the polygons, with each count from a table or from their own columns.

use typed_index_collections::TiVec;

use super::polygons::{Feature, Polygons};
use super::tables::Tables;
use crate::base::format::{grouped, quoted};
use crate::base::log::{Log, WarningCode};
use crate::geometry::area::Area;
use crate::input::table::field::Field;
use crate::study::ids::CensusUnitId;
use crate::study::inputs::{CensusCounts, CensusUnit, POPULATION};
use crate::study::settings::InputSettings;

/// Where a count is read from.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum CountSource {
    Table,
    Polygons,
    Missing,
}

/// The source of each count. A table goes before the polygons.
pub(super) fn count_sources(
    count_fields: &[Field],
    polygons: &Polygons,
    tables: Option<&Tables>,
) -> Vec<CountSource> {
    let source = |field: &Field| {
        if tables.is_some_and(|tables| tables.has(field)) {
            CountSource::Table
        } else if polygons.has(field) {
            CountSource::Polygons
        } else {
            CountSource::Missing
        }
    };
    count_fields.iter().map(source).collect()
}

/// The census units near the track, and the polygon of each.
#[derive(Default)]
pub(super) struct JoinedUnits {
    pub units: TiVec<CensusUnitId, CensusUnit>,
    pub areas: TiVec<CensusUnitId, Area>,
}

/// Makes units of the features of one GEOID after another.
pub(super) struct Joiner<'a> {
    /// The polygon layer, for messages.
    input: &'a InputSettings,
    sources: &'a [CountSource],
    tables: Option<&'a Tables>,
    joined: JoinedUnits,
}

impl<'a> Joiner<'a> {
    pub(super) fn new(
        input: &'a InputSettings,
        sources: &'a [CountSource],
        tables: Option<&'a Tables>,
    ) -> Self {
        Self {
            input,
            sources,
            tables,
            joined: JoinedUnits::default(),
        }
    }

    pub(super) fn finish(self) -> JoinedUnits {
        self.joined
    }

    /// Features that all have the same counts are one unit, drawn in parts. Otherwise each is a
    /// unit with counts of its own, and they share those of a table by area.
    pub(super) fn add(&mut self, mut features: Vec<Feature>, log: &mut Log) {
        let is_one_unit = features
            .iter()
            .all(|feature| self.have_same_counts(feature, &features[0]));
        self.warn_of_repeated_population(&features, is_one_unit, log);
        if is_one_unit && features.len() > 1 {
            dissolve(&mut features);
        }

        let total_area: f64 = features
            .iter()
            .map(|feature| feature.area.plane_area())
            .sum();
        let table_counts = self
            .tables
            .and_then(|tables| tables.counts(&features[0].geoid));
        for mut feature in features {
            if !feature.is_near {
                continue;
            }
            let area = feature.area.plane_area();
            if let Some(table_counts) = table_counts {
                let share = if is_one_unit { 1.0 } else { area / total_area };
                self.take_from_table(&mut feature.counts, table_counts, share);
            }

            self.joined.units.push(CensusUnit {
                geoid: feature.geoid,
                counts: feature.counts,
                area,
            });
            self.joined.areas.push(feature.area);
        }
    }

    /// Whether two features agree in the counts that come from the polygons. Two blanks agree.
    fn have_same_counts(&self, first: &Feature, second: &Feature) -> bool {
        let pairs = first.counts.iter().zip(&second.counts);
        pairs
            .zip(self.sources)
            .filter(|(_, source)| **source == CountSource::Polygons)
            .all(|((a, b), _)| a.to_bits() == b.to_bits())
    }

    /// Sets each count that comes from a table to a share of the table's.
    fn take_from_table(&self, counts: &mut CensusCounts, table_counts: &CensusCounts, share: f64) {
        for (column, source) in self.sources.iter().enumerate() {
            if *source == CountSource::Table {
                counts[column] = table_counts[column] * share;
            }
        }
    }

    /// Splitting a polygon in a GIS copies its attributes to each part, and so its people.
    fn warn_of_repeated_population(&self, features: &[Feature], is_one_unit: bool, log: &mut Log) {
        if features.len() == 1 || self.sources[POPULATION] != CountSource::Polygons {
            return;
        }
        let mut populations: Vec<f64> = features
            .iter()
            .map(|feature| feature.counts[POPULATION])
            .filter(|people| *people > 0.0)
            .collect();
        populations.sort_by(f64::total_cmp);
        let Some(repeated) = populations.windows(2).find(|pair| pair[0] == pair[1]) else {
            return;
        };

        let outcome = if is_one_unit {
            "which was shared among its rows by area"
        } else {
            "and each row is counted"
        };
        let message = format!(
            "{} repeats with its full population of {}, {outcome}",
            quoted(&features[0].geoid),
            grouped(repeated[0], 0)
        );
        let fix = "Dissolve the layer by GEOID. If each row has people of its own, set \
                   `fields = { geoid = \"\" }`.";
        let location = self.input.files_location();
        log.warn(WarningCode::CensusRepeated, &location, message, fix);
    }
}

/// Leaves the first feature, with the area of them all.
fn dissolve(features: &mut Vec<Feature>) {
    let rings = features.iter().flat_map(|feature| feature.area.rings());
    let union = Area::fill(rings, None);
    features.truncate(1);
    features[0].area = union;
    features[0].is_near = true;
}

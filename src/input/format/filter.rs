//! A `where` filter on the rows of a table, in the same SQL as on a layer.

use gdal::vector::{Feature, LayerAccess, LayerOptions, OGRFieldType, OwnedLayer};

use super::header::is_number;
use super::{Record, gdal::bad_filter, unreadable};
use crate::base::log::Fault;
use crate::input::cell::{self, tidy};
use crate::study::settings::DecimalMark;

/// A layer in memory that holds one row at a time.
pub(super) struct Filter {
    layer: OwnedLayer,
    /// The columns that the filter names, and whether each is compared as a number.
    columns: Vec<(usize, bool)>,
}

impl Filter {
    /// Columns are compared as text, so that IDs keep their zeros, unless the filter needs numbers.
    pub(crate) fn new(filter: &str, names: &[String], sample: &[Record]) -> Result<Self, Fault> {
        super::gdal::start();
        let named = (0..names.len())
            .filter(|i| !names[*i].is_empty() && filter.to_lowercase().contains(&names[*i].to_lowercase()));
        let holds_numbers = |i: usize| sample.iter().filter_map(|row| row.cells.get(i)).any(is_number);
        let build = |columns: Vec<(usize, bool)>| {
            let mut dataset = gdal::DriverManager::get_driver_by_name("Memory")
                .or_else(|_| gdal::DriverManager::get_driver_by_name("MEM"))
                .and_then(|driver| driver.create_vector_only(""))
                .map_err(unreadable)?;
            let kind = |numeric| if numeric { OGRFieldType::OFTReal } else { OGRFieldType::OFTString };
            let fields: Vec<_> = columns.iter().map(|(i, numeric)| (names[*i].as_str(), kind(*numeric))).collect();
            dataset
                .create_layer(LayerOptions::default())
                .and_then(|layer| layer.create_defn_fields(&fields))
                .map_err(unreadable)?;
            let mut layer = dataset.into_layer(0).map_err(unreadable)?;
            layer.set_attribute_filter(filter).map_err(|_| bad_filter(filter, names))?;
            Ok(Self { layer, columns })
        };
        // As text, "9" would come after "10".
        let as_text = (!filter.contains(['<', '>']) || filter.contains("<>"))
            .then(|| build(named.clone().map(|i| (i, false)).collect()));
        as_text.filter(Result::is_ok).unwrap_or_else(|| build(named.map(|i| (i, holds_numbers(i))).collect()))
    }

    pub(crate) fn passes(
        &mut self,
        cell_of: impl Fn(usize) -> String,
        mark: Option<DecimalMark>,
    ) -> Result<bool, Fault> {
        let mut feature = Feature::new(self.layer.defn()).map_err(unreadable)?;
        for (field, (column, numeric)) in self.columns.iter().enumerate() {
            match &*tidy(&cell_of(*column)) {
                text if cell::Cell::text(text).is_missing() => Ok(()),
                text if *numeric => feature.set_field_double(field, cell::number(text, &["mp"], mark)?),
                text => feature.set_field_string(field, text),
            }
            .map_err(unreadable)?;
        }
        // SAFETY: the feature is live. With a fixed ID, each row replaces the one before it.
        unsafe { gdal_sys::OGR_F_SetFID(feature.c_feature(), 0) };
        self.layer.set_feature(feature).map_err(unreadable)?;
        Ok(self.layer.features().next().is_some())
    }
}

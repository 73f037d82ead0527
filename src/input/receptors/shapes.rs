//! Reads a layer of receptors for its geometry alone, before it is known how far the sound goes.

use super::building_codes::BuildingUse;
use super::classifier::{Classifier, KIND_FIELDS};
use crate::base::log::Log;
use crate::input::coordinates::shape::GeometryTypes;
use crate::input::format::Theme;
use crate::input::reader::{Reader, Request, SpatialFilter};
use crate::input::table::field::Field;
use crate::input::table::row::Row;
use crate::study::settings::ReceptorSettings;

/// Calls `on_row` with each feature that is near or has no place, and with whether it is a
/// receptor. The row has `more_fields` too.
///
/// What is wrong with the layer is told when its receptors are read. So nothing is logged here,
/// unless a file cannot be read at all.
pub(crate) fn read_shapes(
    reader: Reader<'_>,
    settings: &ReceptorSettings,
    more_fields: &[Field],
    is_near: SpatialFilter<'_>,
    log: &mut Log,
    mut on_row: impl FnMut(&Row<'_>, bool),
) {
    let input = &settings.input;
    let mut fields = match settings.kind {
        Some(_) => Vec::new(),
        None => KIND_FIELDS.to_vec(),
    };
    for field in more_fields {
        if !fields.iter().any(|known| known.name == field.name) {
            fields.push(field.clone());
        }
    }
    // The study may name columns that are not needed here.
    let named_fields: Vec<Field> = input.fields.keys().map(|name| Field::named(name)).collect();
    let request = Request {
        shared_fields: &named_fields,
        theme: Theme::Buildings,
        includes_unplaced_rows: true,
        ..Request::layer(input, &fields, GeometryTypes::POINTS_OR_POLYGONS).within(is_near)
    };

    let mut classifier = Classifier::new(settings);
    let mut own_log = Log::default();
    let summary = reader.read(request, &mut own_log, |row| {
        let building_use = classifier.classify(row).building_use;
        on_row(row, matches!(building_use, BuildingUse::Receptor(_)));
        row.discard_log();
    });
    if summary.files.len() < input.files.len() {
        log.absorb(own_log);
    }
}

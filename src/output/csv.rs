//! A table of the GeoPackage as a CSV file.

use std::path::Path;

use crate::base::error::{Result, Writing};
use crate::report::layers::{Layer, Value};

/// Writes the attributes of a layer, with the names of its columns as the first row.
pub(crate) fn write(layer: &Layer<'_>, path: &Path) -> Result<()> {
    let mut file = csv::Writer::from_path(path).writing(path)?;

    let header = layer.schema.columns.iter().map(|column| &*column.name);
    file.write_record(header).writing(path)?;

    let mut values = Vec::new();
    for row in 0..layer.schema.row_count {
        layer.read_row(row, &mut values);
        let cells = values.drain(..).map(format_cell);
        file.write_record(cells).writing(path)?;
    }
    file.flush().writing(path)
}

fn format_cell(value: Value<'_>) -> String {
    match value {
        Value::Null => String::new(),
        Value::Integer(integer) => integer.to_string(),
        Value::Real(real) => real.to_string(),
        Value::Text(text) => escape_formula(text),
    }
}

/// A spreadsheet would run text that starts like a formula. After an apostrophe it stays text.
fn escape_formula(text: &str) -> String {
    let starts_like_formula = text.trim_start().starts_with(['=', '+', '-', '@']);
    if starts_like_formula && text.parse::<f64>().is_err() {
        format!("'{text}")
    } else {
        text.to_owned()
    }
}

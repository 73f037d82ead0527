//! A table of the GeoPackage as a CSV file.

use std::path::Path;

use crate::base::error::{Result, Writing};
use crate::report::layers::{Layer, Value};

/// A spreadsheet would run text that starts like a formula. After an apostrophe it stays text.
fn inert(text: &str) -> String {
    let is_formula =
        text.trim_start().starts_with(['=', '+', '-', '@']) && text.parse::<f64>().is_err();
    if is_formula {
        format!("'{text}")
    } else {
        text.to_owned()
    }
}

pub(crate) fn write(layer: &Layer<'_>, path: &Path) -> Result<()> {
    let mut file = csv::Writer::from_path(path).writing(path)?;
    file.write_record(layer.schema.columns.iter().map(|column| &*column.name))
        .writing(path)?;
    let mut values = Vec::new();
    for row in 0..layer.schema.rows {
        (layer.row)(row, &mut values);
        let cells = values.drain(..).map(|value| match value {
            Value::Null => String::new(),
            Value::Whole(whole) => whole.to_string(),
            Value::Real(real) => real.to_string(),
            Value::Text(text) => inert(text),
        });
        file.write_record(cells).writing(path)?;
    }
    file.flush().writing(path)
}

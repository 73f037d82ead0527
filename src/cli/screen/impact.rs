//! The people exposed and their equivalent noise impact (ENI), with which every row and every
//! JSON object of a screening ends.

use serde_json::{Value, json};

use crate::acoustics::criteria::Eni;
use crate::base::format::round;
use crate::cli::json::merge_objects;
use crate::report::table::{Cell, number};

/// The headings of the cells that [`row_with_impact`] adds.
pub(super) const IMPACT_HEADINGS: [&str; 3] = ["People", "ENI", "ENI, curvilinear"];

pub(super) fn row_with_impact(
    cells: impl Into<Vec<Cell>>,
    impact: Eni,
    decimals: usize,
) -> Vec<Cell> {
    let mut row = cells.into();
    row.push(number(impact.people, decimals));
    row.push(number(impact.linear, decimals));
    row.push(number(impact.curvilinear, decimals));
    row
}

pub(super) fn json_with_impact(object: Value, impact: Eni) -> Value {
    let members = json!({
        "people": round(impact.people, 3),
        "eni": round(impact.linear, 3),
        "eni_curvilinear": round(impact.curvilinear, 3),
    });
    merge_objects(object, members)
}

//! What can be wrong with a file in any format.

use std::fmt::Display;

use crate::base::format::grouped;
use crate::base::limits;
use crate::base::log::{Fault, fault};

/// For a file that is of a format that we read, and that breaks its rules.
pub(super) fn damaged(cause: impl Display) -> Fault {
    fault(
        format!("the file cannot be read: {cause}"),
        "It may be cut off or damaged. Copy or export it again.",
    )
}

/// Refuses a table with too many columns.
pub(super) fn check_width(column_count: usize) -> Result<(), Fault> {
    if column_count <= limits::COLUMNS {
        return Ok(());
    }
    let limit = grouped(limits::COLUMNS as f64, 0);
    Err(fault(
        format!("there are over {limit} columns"),
        "Keep only those that the study needs, and delete any cells to the right of the table.",
    ))
}

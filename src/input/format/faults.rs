//! What can be wrong with a file in any format.

use std::fmt::Display;

use crate::base::format::grouped;
use crate::base::limits;
use crate::base::log::{Fault, fault};

const DAMAGED_FIX: &str = "It may be cut off or damaged. Copy or export it again.";

/// For a file that is of a format that we read, and that breaks its rules.
pub(super) fn damaged(cause: impl Display) -> Fault {
    fault(format!("the file cannot be read: {cause}"), DAMAGED_FIX)
}

pub(super) fn is_damage(fault: &Fault) -> bool {
    fault.fix == DAMAGED_FIX
}

/// For a file that a library would not read. It is called damaged only if the reason says so.
pub(super) fn refused(reason: &str) -> Fault {
    const SIGNS_OF_DAMAGE: [&str; 9] = [
        "corrupt",
        "malformed",
        "truncat",
        "unterminated",
        "unexpected",
        "parsing error",
        "fread",
        "end of",
        "not a database",
    ];

    let words = reason.to_lowercase();
    if SIGNS_OF_DAMAGE.iter().any(|sign| words.contains(sign)) {
        return damaged(reason);
    }
    let fix = if words.contains("permission denied") {
        "Check its permissions."
    } else {
        "If it opens in QGIS or in the program that made it, export it from there as a \
         GeoPackage. If not, get a new copy."
    };
    fault(format!("the file cannot be read: {reason}"), fix)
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

//! Whether the warnings so far let a run go on.

use crate::base::error::{Error, Result};
use crate::base::format::count;
use crate::base::log::{Log, Warning, WarningCode};

/// The warnings so far. Under `--strict`, one that the study has not accepted is an error.
pub(crate) fn review_warnings(
    log: &Log,
    accepted: &[WarningCode],
    strict: bool,
) -> Result<Vec<Warning>> {
    let warnings = log.warnings(accepted);
    let open = warnings.iter().filter(|warning| !warning.accepted).count();
    if strict && open > 0 {
        return Err(Error::usage(
            format!("--strict stops at {}", count(open, "warning")),
            "Fix them, or list their codes in the study's `accept_warnings`.",
        ));
    }
    Ok(warnings)
}

//! Messages on standard error.

use std::fmt::Display;
use std::io::Write;

use crate::base::log::{Log, WarningCode};
use crate::base::warning_groups::WarningGroup;

/// Writes a line to standard error. If that is closed, the message is dropped.
pub(super) fn print_message(message: impl Display) {
    let _ = writeln!(std::io::stderr(), "{message}");
}

/// Prints a warning about a command's flags, which have no file to point to.
pub(super) fn print_warning(code: WarningCode, message: impl Display) {
    print_message(format!("warning[{code}]: {message}"));
}

/// Prints the warnings of a log in groups, but for those that are accepted.
pub(super) fn print_warnings(log: &Log, accepted: &[WarningCode]) {
    let mut warnings = log.warnings(accepted);
    warnings.retain(|warning| !warning.accepted);

    for group in WarningGroup::all(&warnings) {
        print_message(group);
    }
}

//! What the end of a run says of the monitors.

use crate::report::record::Record;

/// Empty if the study has no monitors.
pub(super) fn monitors_section(record: &Record) -> String {
    let Some(summary) = &record.monitors else {
        return String::new();
    };

    let mut section = String::from("\nMonitors\n");
    for sentence in summary.findings().iter().chain(&summary.exclusions()) {
        section += &format!("  {}\n", sentence.replace(char::is_control, " "));
    }
    section
}

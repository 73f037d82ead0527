//! Tells `--if-changed` whether a run would only repeat the last.

use std::path::Path;

use serde_json::json;

use crate::base::error::Result;
use crate::input::InputSnapshot;
use crate::report::record::{self, Record};
use crate::study::settings::StudySettings;

/// The record of the run in `latest`, if that is whole and another would give the same.
pub(super) fn unchanged_run(
    latest: &Path,
    study: &StudySettings,
    inputs: &InputSnapshot,
    strict: bool,
) -> Result<Option<Record>> {
    let Ok(last) = Record::read(latest) else {
        return Ok(None);
    };
    let is_whole = last.files.iter().all(|file| latest.join(file).exists());
    let is_same_program = last.version == record::VERSION && last.libraries == record::libraries();
    let would_now_fail = strict && last.open_warnings().next().is_some();
    if !is_whole || !is_same_program || would_now_fail || last.settings != json!(study) {
        return Ok(None);
    }
    // Last, since it reads every input in full.
    let has_same_inputs = last.inputs == inputs.fingerprints()?;
    Ok(has_same_inputs.then_some(last))
}

//! The `[appendix]` section.

use crate::study::keys::Keys;
use crate::study::settings::AppendixSettings;

pub(super) fn read_appendix(keys: &Keys<'_>) -> AppendixSettings {
    AppendixSettings {
        docket: keys.text("docket"),
        authors: keys.texts("authors"),
    }
}

//! The `[appendix]` section.

use std::ops::RangeInclusive;

use crate::study::keys::Keys;
use crate::study::settings::{AppendixSettings, SectionSettings};

/// In dBA. Quieter receptors are not all listed, so a lower floor would give too small a count.
const FLOOR_RANGE: RangeInclusive<f64> = 45.0..=120.0;

pub(super) fn read_appendix(keys: &Keys<'_>) -> AppendixSettings {
    let is_filled = |text: &String| !text.trim().is_empty();
    AppendixSettings {
        docket: keys.text("docket").filter(is_filled),
        authors: keys
            .texts("authors")
            .into_iter()
            .filter(is_filled)
            .collect(),
        increase_floor: keys
            .number("increase_floor", FLOOR_RANGE)
            .unwrap_or(AppendixSettings::DEFAULT_INCREASE_FLOOR),
        sections: keys.tables("section").iter().map(read_section).collect(),
    }
}

fn read_section(keys: &Keys<'_>) -> SectionSettings {
    let required = |key, fix| {
        keys.require(key, fix);
        let text = keys.text(key);
        if text.as_ref().is_some_and(|text| text.trim().is_empty()) {
            keys.error(key, "this is empty", fix);
        }
        text.unwrap_or_default()
    };

    SectionSettings {
        heading: required("heading", "Give one, such as `heading = \"Mitigation\"`."),
        text: required(
            "text",
            "Put the paragraphs between ''' and ''', with a blank line after each.",
        ),
        before: keys.word("before").unwrap_or_default(),
    }
}

//! What the user adds to the text of the appendix.

use serde::Serialize;

use crate::acoustics::criteria::CRITERION;
use crate::base::words::keywords;

/// The `[appendix]` section.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct AppendixSettings {
    pub docket: Option<String>,
    pub authors: Vec<String>,
    /// The least Ldn at which a receptor is reported for its rise alone, in dBA.
    pub increase_floor: f64,
    #[serde(rename = "section")]
    pub sections: Vec<SectionSettings>,
}

impl AppendixSettings {
    /// The level below which the EPA counts no impact.
    pub(crate) const DEFAULT_INCREASE_FLOOR: f64 = CRITERION.0;

    /// Whether there is anything that only the appendix would show.
    pub(crate) fn has_text(&self) -> bool {
        self.docket.is_some() || !self.authors.is_empty() || !self.sections.is_empty()
    }
}

impl Default for AppendixSettings {
    fn default() -> Self {
        Self {
            docket: None,
            authors: Vec::new(),
            increase_floor: Self::DEFAULT_INCREASE_FLOOR,
            sections: Vec::new(),
        }
    }
}

keywords! {
    /// The part of the appendix that a section of the user's comes before.
    #[derive(Default)]
    SectionPlace, "a part of the appendix" {
        #[default]
        Method = "method",
        Tables = "tables",
        Glossary = "glossary",
    }
}

/// One `[[appendix.section]]`: a chapter in the user's own words.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct SectionSettings {
    pub heading: String,
    /// Plain text, with a blank line between paragraphs.
    pub text: String,
    pub before: SectionPlace,
}

//! Warns of names that the built-in typeface cannot set.

use std::collections::BTreeSet;

use super::font::has_glyphs;
use crate::base::format::{quoted, some_of};
use crate::base::log::{Log, WarningCode};
use crate::exposure::Assessment;
use crate::propagation::SourceModel;
use crate::study::inputs::ReceptorKind;
use crate::study::settings::{AppendixSettings, StudySettings};

const MOST_NAMES_QUOTED: usize = 5;

/// Checks the title, the user's own text, and every name from the inputs that a figure may show.
pub(crate) fn warn_of_missing_glyphs(
    study: &StudySettings,
    assessment: Assessment<'_>,
    log: &mut Log,
) {
    let mut names = vec![study.title.as_str()];
    names.extend(study.appendix.iter().flat_map(own_words));
    for model in assessment.source_models() {
        names.extend(names_in_scenario(model));
    }
    if let Some(levels) = assessment.receptor_levels() {
        // Residences have no labels.
        let receptors = levels.receptors().iter();
        let labelled = receptors.filter(|receptor| receptor.kind != ReceptorKind::Residence);
        names.extend(labelled.map(|receptor| receptor.id.as_str()));
    }

    names.retain(|name| !has_glyphs(name));
    if names.is_empty() {
        return;
    }

    let distinct: BTreeSet<String> = names.into_iter().map(quoted).collect();
    let message = format!(
        "the built-in font lacks some characters of {}, which the figures and the PDF show as boxes",
        some_of(distinct, MOST_NAMES_QUOTED)
    );
    log.warn(
        WarningCode::MissingGlyph,
        assessment.study_location(),
        message,
        "Use Latin, Greek or Cyrillic letters.",
    );
}

/// The docket, the authors, and the headings and words of the user's sections.
fn own_words(appendix: &AppendixSettings) -> Vec<&str> {
    let names = appendix.docket.iter().chain(&appendix.authors);
    let mut words: Vec<&str> = names.map(String::as_str).collect();
    for section in &appendix.sections {
        words.push(&section.heading);
        words.extend(section.text.split_whitespace());
    }
    words
}

/// The names of a scenario and of its sub-segments, fixed sources, barriers and crossings.
fn names_in_scenario(model: &SourceModel) -> Vec<&str> {
    let sub_segments = model.track().sub_segments.iter();
    let sources = model.fixed_sources().iter();
    let barriers = model.barriers().iter();
    let crossings = model.horns().crossings.iter();

    let mut names = vec![model.name()];
    names.extend(sub_segments.map(|sub_segment| sub_segment.id.as_str()));
    names.extend(sources.map(|source| source.name.as_str()));
    names.extend(barriers.map(|barrier| barrier.name.as_str()));
    names.extend(crossings.filter_map(|placed| placed.crossing.name.as_deref()));
    names
}

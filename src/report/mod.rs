//! The results as layers, tables and words, before any file format.

pub(crate) mod layers;
pub(crate) mod method;
pub(crate) mod palette;
pub(crate) mod record;
pub(crate) mod table;
pub(crate) mod tables;

use crate::exposure::{Assessment, ScenarioResult};
use crate::propagation::scene::SourceModel;

/// All that a run found.
#[derive(Clone, Copy)]
pub(crate) struct Results<'a> {
    pub study: Assessment<'a>,
    /// For each scenario.
    pub outcomes: &'a [ScenarioResult],
}

impl<'a> Results<'a> {
    pub(crate) fn source_model(&self, scenario: usize) -> &'a SourceModel {
        &self.study.source_models[scenario]
    }

    pub(crate) fn scenarios(&self) -> std::ops::Range<usize> {
        0..self.study.source_models.len()
    }

    pub(crate) fn levels(&self) -> &'a [f64] {
        &self.study.settings.contours.levels
    }

    /// Whether receptors are judged against a baseline.
    pub(crate) fn has_findings(&self) -> bool {
        self.study.settings.compares_scenarios() && self.study.receptors.is_some()
    }
}

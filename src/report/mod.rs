//! The results as layers, tables and words, before any file format.

pub(crate) mod layers;
pub(crate) mod method;
pub(crate) mod palette;
pub(crate) mod record;
pub(crate) mod table;
pub(crate) mod tables;

use crate::exposure::{Assessment, Outcome};
use crate::field::scene::Scene;

/// All that a run found.
#[derive(Clone, Copy)]
pub(crate) struct Results<'a> {
    pub study: Assessment<'a>,
    /// For each scenario.
    pub outcomes: &'a [Outcome],
}

impl<'a> Results<'a> {
    pub(crate) fn scene(&self, scenario: usize) -> &'a Scene {
        &self.study.scenes[scenario]
    }

    pub(crate) fn scenarios(&self) -> std::ops::Range<usize> {
        0..self.study.scenes.len()
    }

    pub(crate) fn levels(&self) -> &'a [f64] {
        &self.study.settings.contours.levels
    }

    /// Whether receptors are judged against a baseline.
    pub(crate) fn has_findings(&self) -> bool {
        self.study.settings.compares_scenarios() && self.study.audience.is_some()
    }
}

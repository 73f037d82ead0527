//! Sets the Ldn that was measured at each monitor beside the one that the baseline predicts.

mod offset;
mod site;
mod statistics;

pub(crate) use offset::{OFFSET_RANGE_DB, OffsetFit};
pub(crate) use site::SiteComparison;
pub(crate) use statistics::ErrorStatistics;

use crate::propagation::SoundField;
use crate::study::inputs::Monitor;

/// How well one scenario agrees with the measurements.
pub(crate) struct Validation {
    pub scenario: String,
    /// Every site, in the order of its file.
    pub sites: Vec<SiteComparison>,
    /// `None` if every site is left out.
    pub statistics: Option<ErrorStatistics>,
    /// The study's `offset_db`, which is in the predictions already.
    pub offset_db: Option<f64>,
    pub fit: OffsetFit,
}

impl Validation {
    /// `field` is the Ldn of the baseline.
    pub(crate) fn new(monitors: &[Monitor], field: &SoundField) -> Self {
        let source_model = field.source_model();
        let offset_db = source_model.acoustic_model().settings.offset_db;

        let mut sampler = field.sampler();
        let sites: Vec<SiteComparison> = monitors
            .iter()
            .map(|monitor| SiteComparison::new(monitor, field, sampler.level_at(monitor.at)))
            .collect();

        let used = || sites.iter().filter(|site| site.is_used());
        let differences: Vec<f64> = used().filter_map(SiteComparison::difference_db).collect();
        Self {
            scenario: source_model.name().to_owned(),
            statistics: ErrorStatistics::of(&differences),
            offset_db,
            fit: OffsetFit::new(used().filter_map(SiteComparison::observation)),
            sites,
        }
    }
}

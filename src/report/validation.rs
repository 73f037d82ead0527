//! How well the baseline agrees with the monitors, as figures for `run.json`, and in words.

use serde::{Deserialize, Serialize};

use super::prose::quoted;
use crate::base::format::{count, grouped, round, short, signed, some_of};
use crate::exposure::validation::{OFFSET_RANGE_DB, Validation};

/// It goes wherever the figures do.
pub(crate) const BACKGROUND_CAVEAT: &str = "A measurement includes background noise, such as \
    roads and wind, and the prediction does not. That makes the predictions look too low, most of \
    all at quiet sites.";
/// A sentence names no more sites than this.
const MOST_NAMES: usize = 10;

/// The `monitors` of `run.json`. An error is the predicted Ldn minus the measured one, in dB.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct ValidationSummary {
    pub scenario: String,
    pub sites: usize,
    /// How many of them are in the statistics.
    pub sites_used: usize,
    pub mean_error_db: Option<f64>,
    pub standard_deviation_db: Option<f64>,
    pub rms_error_db: Option<f64>,
    /// The study's own, which is in the predictions.
    pub offset_db: Option<f64>,
    /// The whole offset that would fit. It is not applied.
    pub fitted_offset_db: Option<f64>,
    /// How many sites that rests on.
    pub sites_fitted: usize,
    pub left_out: Vec<LeftOutSite>,
}

/// A site that is not in the statistics.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct LeftOutSite {
    pub id: String,
    pub reason: String,
}

impl ValidationSummary {
    pub(crate) fn new(validation: &Validation) -> Self {
        let mut left_out = Vec::new();
        for site in &validation.sites {
            if let Some(exclusion) = site.exclusion {
                left_out.push(LeftOutSite {
                    id: site.monitor.id.clone(),
                    reason: exclusion.reason().into(),
                });
            }
        }

        let rounded = |db: Option<f64>| db.map(|db| round(db, 3));
        let errors = validation.statistics;
        Self {
            scenario: validation.scenario.clone(),
            sites: validation.sites.len(),
            sites_used: validation.sites.len() - left_out.len(),
            mean_error_db: rounded(errors.map(|errors| errors.mean)),
            standard_deviation_db: rounded(errors.and_then(|errors| errors.standard_deviation)),
            rms_error_db: rounded(errors.map(|errors| errors.rms)),
            offset_db: validation.offset_db,
            fitted_offset_db: rounded(validation.fit.offset_db),
            sites_fitted: validation.fit.sites,
            left_out,
        }
    }

    /// The figures, the offset that would fit, and the caveat.
    pub(crate) fn findings(&self) -> Vec<String> {
        let mut findings = vec![self.agreement()];
        if self.sites_used > 0 {
            findings.push(self.fit());
            findings.push(BACKGROUND_CAVEAT.into());
        }
        findings
    }

    /// The mean error, its spread and the RMS error.
    pub(super) fn agreement(&self) -> String {
        let scenario = quoted(&self.scenario);
        let sites = count(self.sites, "site");
        let (Some(mean), Some(rms)) = (self.mean_error_db, self.rms_error_db) else {
            return format!("Of {sites}, none can be compared with {scenario}.");
        };

        let sites = if self.left_out.is_empty() {
            sites
        } else {
            format!("{} of {sites}", self.sites_used)
        };
        let spread = match self.standard_deviation_db {
            Some(deviation) => format!("its standard deviation {} dB", grouped(deviation, 1)),
            None => "with no spread from one site".into(),
        };
        format!(
            "At {sites}, the mean error of {scenario} (predicted minus measured Ldn) is {} dB, \
             {spread}, and the RMS error {} dB.",
            signed(mean, 1),
            grouped(rms, 1)
        )
    }

    /// Which offset would fit, and which is applied.
    pub(super) fn fit(&self) -> String {
        let applied = match self.offset_db {
            Some(offset) => format!("The predictions include offset_db = {}.", short(offset)),
            None => "No offset is applied.".into(),
        };
        format!("{applied} {}", self.fitted_offset())
    }

    fn fitted_offset(&self) -> String {
        if self.sites_fitted == 0 {
            return "None can be fitted, since at no site are trains the main source.".into();
        }
        let Some(fitted) = self.fitted_offset_db else {
            return format!(
                "None from {} to {} dB would fit, so check the traffic and the measurements.",
                signed(*OFFSET_RANGE_DB.start(), 0),
                signed(*OFFSET_RANGE_DB.end(), 0)
            );
        };

        let setting = format!("[model] offset_db = {}", grouped(fitted, 1));
        let mut words = match self.offset_db {
            Some(offset) if round(offset, 1) == round(fitted, 1) => "No change is needed to".into(),
            Some(_) => format!("In its place, {setting} would"),
            None => format!("Setting {setting} would"),
        };
        words += " bring the mean error to zero";
        if self.sites_fitted < self.sites_used {
            let sites = count(self.sites_fitted, "site");
            words += &format!(" at the {sites} where trains are the main source");
        }
        if self.sites_fitted == 1 {
            words += ", but one site cannot show that it holds elsewhere";
        }
        words + "."
    }

    /// A sentence for each reason for which sites were left out.
    pub(crate) fn exclusions(&self) -> Vec<String> {
        let mut sites: Vec<&LeftOutSite> = self.left_out.iter().collect();
        sites.sort_by_key(|site| &site.reason);

        let describe = |alike: &[&LeftOutSite]| {
            let ids = some_of(alike.iter().map(|site| quoted(&site.id)), MOST_NAMES);
            format!("Left out of the statistics ({}): {ids}.", alike[0].reason)
        };
        let by_reason = sites.chunk_by(|a, b| a.reason == b.reason);
        by_reason.map(describe).collect()
    }
}

//! `railnoise screen yard`: the people around railyards (EPA 1987, section 4).

use std::path::PathBuf;

use serde_json::{Value, json};

use super::national::NationalEstimate;
use super::yard_report::YardReport;
use crate::base::error::Result;
use crate::cli::json::pretty_json;
use crate::study::yard_file;

/// People and impact around railyards, the wall that meets each limit, and national totals
#[derive(clap::Args)]
#[command(after_help = "Example:\n  \
    railnoise init --example screening templates\n  \
    railnoise screen yard templates/screen-yard.toml")]
pub(in crate::cli) struct Arguments {
    /// A file of yards, with their sources and activity
    file: PathBuf,
    /// The highest wall to try, in feet
    #[arg(
        long,
        value_name = "FT",
        default_value_t = 30,
        value_parser = clap::value_parser!(u32).range(1..=200)
    )]
    max_height: u32,
    /// Print every band of 1 dB too
    #[arg(long)]
    bands: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Arguments {
    pub(super) fn execute(self) -> Result<String> {
        let sample = yard_file::load(&self.file)?;
        let national = NationalEstimate::from_sample(&sample.yards)?;
        let reports = sample
            .yards
            .iter()
            .map(|yard| YardReport::new(yard, &sample.limits, self.max_height));

        if self.json {
            let yards: Vec<Value> = reports.map(|report| report.to_json()).collect();
            let report = json!({ "yards": yards, "national": national.to_json() });
            return Ok(pretty_json(&report));
        }
        let yards: String = reports.map(|report| report.to_text(self.bands)).collect();
        Ok(format!("{yards}{}", national.to_table()))
    }
}

//! `railnoise walls`: the height that each barrier needs.

use serde_json::json;

use super::json::pretty_json;
use super::parsers::number_in;
use super::study::{StudyArguments, prepare_without_figures, receptors_near_track};
use crate::base::error::{Error, Result};
use crate::base::format::{count, grouped, quoted};
use crate::exposure::barrier_sizing::{BarrierDesign, size_barriers};
use crate::report::table::{Cell, Table, given, number, text};
use crate::study::settings::StudySettings;

/// Find the lowest height at which each barrier brings the receptors behind it under a target
#[derive(clap::Args)]
#[command(after_help = "Example:\n  \
    railnoise init --example yard my-yard\n  \
    railnoise walls my-yard/study.toml --target 65,70")]
pub(super) struct Arguments {
    #[command(flatten)]
    study: StudyArguments,
    /// The Ldn to get under, or several [default: the study's contour levels]
    #[arg(long, value_name = "DBA", value_delimiter = ',', value_parser = number_in(45.0..=120.0))]
    target: Vec<f64>,
    /// The highest barrier to try, in feet
    #[arg(
        long,
        value_name = "FT",
        default_value_t = 30,
        value_parser = clap::value_parser!(u32).range(1..=200)
    )]
    max_height: u32,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Arguments {
    pub(super) fn execute(self) -> Result<String> {
        let mut settings = self.study.load()?;
        check_has_barriers_and_receptors(&settings)?;
        let study = prepare_without_figures(&mut settings)?;

        let targets = if self.target.is_empty() {
            &settings.contours.levels
        } else {
            &self.target
        };
        let receptors = receptors_near_track(&study);
        let designs: Vec<BarrierDesign> = study
            .fields
            .iter()
            .flat_map(|field| size_barriers(field, receptors, targets, self.max_height))
            .collect();

        if self.json {
            let report = json!({ "max_height_ft": self.max_height, "walls": designs });
            return Ok(pretty_json(&report));
        }
        let tables: Vec<String> = designs
            .chunks(targets.len())
            .map(|designs| self.barrier_table(designs).to_string())
            .collect();
        Ok(tables.join("\n"))
    }

    /// The designs of one barrier, one for each target.
    fn barrier_table(&self, designs: &[BarrierDesign]) -> Table {
        let first = &designs[0];
        let title = format!(
            "{} in {}: {} ft long, {} behind it",
            quoted(&first.barrier),
            quoted(&first.scenario),
            grouped(first.length_ft, 0),
            count(first.receptors_behind, "receptor")
        );

        let mut table = Table::new("", title)
            .columns([
                "Target",
                "Height (ft)",
                "Over it: no wall",
                "with wall",
                "Loudest",
                "Gain 5 dB",
                "Sq ft for each",
            ])
            .rows(designs.iter().map(|design| self.design_row(design)));
        if designs.iter().any(|design| design.height_ft.is_none()) {
            table = table.note(format!(
                "Where no height will do, the row tells of a barrier {} ft high. \
                 A longer one may do more.",
                self.max_height
            ));
        }
        table
    }

    fn design_row(&self, design: &BarrierDesign) -> Vec<Cell> {
        let height = match design.height_ft {
            Some(feet) => number(f64::from(feet), 0),
            None => text(format!("none up to {}", self.max_height)),
        };
        vec![
            given(design.target, 0),
            height,
            number(design.over_target_without as f64, 0),
            number(design.over_target_with as f64, 0),
            number(design.loudest_ldn, 1),
            number(design.benefited as f64, 0),
            number(design.area_per_benefited_sq_ft, 0),
        ]
    }
}

fn check_has_barriers_and_receptors(settings: &StudySettings) -> Result<()> {
    let has_barriers = settings
        .scenarios
        .iter()
        .any(|scenario| scenario.barriers.is_some());
    if has_barriers && !settings.receptors.is_empty() {
        return Ok(());
    }
    Err(Error::usage(
        format!("{} has no barriers, or no receptors", settings.location),
        "Give a scenario its `barriers`, and the study a [[receptors]] section.",
    ))
}

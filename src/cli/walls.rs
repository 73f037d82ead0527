//! `railnoise walls`.

use serde_json::json;

use super::shared::{StudyArguments, json, read_without_figures, within};
use crate::base::error::{Error, Result};
use crate::base::format::{count, grouped, quoted};
use crate::exposure::walls::{self, Design};
use crate::report::table::{Table, given, number, text};

/// Find the lowest height at which each barrier brings the receptors behind it under a target
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  railnoise init --example yard my-yard\n  railnoise walls my-yard/study.toml --target 65,70"
)]
pub(crate) struct Arguments {
    #[command(flatten)]
    study: StudyArguments,
    /// The Ldn to get under, or several [default: the study's contour levels]
    #[arg(long, value_name = "DBA", value_delimiter = ',', value_parser = within(45.0..=120.0))]
    target: Vec<f64>,
    /// The highest barrier to try, in feet
    #[arg(long, value_name = "FT", default_value_t = 30, value_parser = clap::value_parser!(u32).range(1..=200))]
    max_height: u32,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Arguments {
    fn table(&self, designs: &[Design]) -> String {
        let first = &designs[0];
        let title = format!(
            "{} in {}: {} ft long, {} behind it",
            quoted(&first.barrier),
            quoted(&first.scenario),
            grouped(first.length_ft, 0),
            count(first.receptors_behind, "receptor")
        );
        let row = |d: &Design| {
            let counts =
                [d.over_target_without, d.over_target_with].map(|count| number(count as f64, 0));
            let height = d.height_ft.map_or_else(
                || text(format!("none up to {}", self.max_height)),
                |feet| number(f64::from(feet), 0),
            );
            [given(d.target, 0), height]
                .into_iter()
                .chain(counts)
                .chain([
                    number(d.loudest_ldn, 1),
                    number(d.benefited as f64, 0),
                    number(d.area_per_benefited_sq_ft, 0),
                ])
                .collect()
        };
        let table = Table::new("", title)
            .columns([
                "Target",
                "Height (ft)",
                "Over it: no wall",
                "with wall",
                "Loudest",
                "Gain 5 dB",
                "Sq ft for each",
            ])
            .rows(designs.iter().map(row));
        let note = designs.iter().any(|design| design.height_ft.is_none()).then(|| {
            format!(
                "Where no height will do, the row tells of a barrier {} ft high. A longer one may do more.",
                self.max_height
            )
        });
        note.into_iter().fold(table, Table::note).to_string()
    }

    pub(crate) fn execute(self) -> Result<String> {
        let mut settings = self.study.load()?;
        if settings
            .scenarios
            .iter()
            .all(|scenario| scenario.barriers.is_none())
            || settings.receptors.is_empty()
        {
            return Err(Error::usage(
                format!("{} has no barriers, or no receptors", settings.location),
                "Give a scenario its `barriers`, and the study a [[receptors]] section.",
            ));
        }
        let prepared = read_without_figures(&mut settings)?;
        let targets = if self.target.is_empty() {
            &settings.contours.levels
        } else {
            &self.target
        };
        let receptors = prepared
            .surroundings
            .receptors
            .as_ref()
            .map_or(&[][..], |receptors| &receptors.near);
        let designs: Vec<Design> = prepared
            .fields
            .iter()
            .flat_map(|field| walls::size(field, receptors, targets, self.max_height))
            .collect();
        if self.json {
            return Ok(json(
                &json!({ "max_height_ft": self.max_height, "walls": designs }),
            ));
        }
        Ok(designs
            .chunks(targets.len())
            .map(|designs| self.table(designs))
            .collect::<Vec<_>>()
            .join("\n"))
    }
}

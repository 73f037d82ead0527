//! `railnoise screen line`: the people in strips along a line (EPA 1987, section 3).

use serde_json::{Value, json};

use super::impact::{IMPACT_HEADINGS, json_with_impact, row_with_impact};
use crate::acoustics::criteria::{ByWeighting, Eni};
use crate::acoustics::methods::MethodName;
use crate::acoustics::model::{AcousticModel, ModelSettings};
use crate::acoustics::screening::strip::{Line, Strip};
use crate::acoustics::train::{EventCounts, Metric, TrackKind, Train};
use crate::acoustics::units::{Decibels, Feet, Mph};
use crate::base::error::{Error, Result};
use crate::base::format::{round, short};
use crate::base::log::WarningCode;
use crate::cli::console::print_warning;
use crate::cli::json::pretty_json;
use crate::cli::parsers::{keyword, number_in};
use crate::report::table::{Cell, Table, change, number, text};

/// Where the Ldn of a line is given.
const REFERENCE_DISTANCE: Feet = Feet(100.0);
/// The columns of the table that come before those of the impact.
const STRIP_HEADINGS: [&str; 5] = ["Band (dBA)", "From (ft)", "To (ft)", "Sq miles", "FI"];

/// People and impact in strips along both sides of a line
#[derive(clap::Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "Example:\n  \
        railnoise screen line --ldn 66.3 --miles 8000 --density 2500\n  \
        railnoise screen line --trains 17 --locomotives 2 --cars 98 --speed 49 --miles 100 \
        --density 300 --baseline-trains 4"
)]
pub(in crate::cli) struct Arguments {
    /// The Ldn at 100 ft
    #[arg(
        long,
        value_name = "DBA",
        required_unless_present = "trains",
        conflicts_with_all = [
            "trains", "trains_night", "locomotives", "cars", "speed", "baseline_trains"
        ],
        value_parser = number_in(30.0..=110.0)
    )]
    ldn: Option<f64>,
    /// The length of the line
    #[arg(long, value_parser = number_in(0.001..=1e6))]
    miles: f64,
    /// People per square mile
    #[arg(long, value_parser = number_in(0.0..=200_000.0))]
    density: f64,
    /// The edges of the bands, in dBA
    #[arg(
        long,
        value_delimiter = ',',
        default_value = "55,60,65,70",
        value_parser = number_in(30.0..=120.0)
    )]
    bands: Vec<f64>,
    /// The level falls by this times log(D/100)
    #[arg(long, default_value = "20", value_parser = number_in(5.0..=40.0))]
    spreading: f64,
    /// Trains a day, to work out the Ldn from the traffic
    #[arg(
        long,
        value_name = "N",
        requires_all = ["locomotives", "cars", "speed"],
        value_parser = number_in(0.001..=10_000.0)
    )]
    trains: Option<f64>,
    /// How many of them run from 10 pm to 7 am [default: 9/24 of them]
    #[arg(long, value_name = "N", value_parser = number_in(0.0..=10_000.0))]
    trains_night: Option<f64>,
    /// Locomotives per train
    #[arg(long, value_name = "N", value_parser = number_in(0.0..=100.0))]
    locomotives: Option<f64>,
    /// Cars per train
    #[arg(long, value_name = "N", value_parser = number_in(0.0..=2_000.0))]
    cars: Option<f64>,
    /// Miles per hour
    #[arg(long, value_name = "MPH", value_parser = number_in(0.5..=400.0))]
    speed: Option<f64>,
    /// The length of a car [default: the method's]
    #[arg(long, value_name = "FT", requires = "trains", value_parser = number_in(5.0..=500.0))]
    car_length: Option<f64>,
    /// The track condition [default: CWR]
    #[arg(long, ignore_case = true, requires = "trains", value_parser = keyword::<TrackKind>())]
    track: Option<TrackKind>,
    /// The method that gives the Ldn from the traffic [default: epa]
    #[arg(long, ignore_case = true, requires = "trains", value_parser = keyword::<MethodName>())]
    method: Option<MethodName>,
    /// A second case to compare with, by its Ldn at 100 ft
    #[arg(long, value_name = "DBA", value_parser = number_in(30.0..=110.0))]
    baseline_ldn: Option<f64>,
    /// A second case to compare with: this many of the same trains
    #[arg(
        long,
        value_name = "N",
        conflicts_with = "baseline_ldn",
        value_parser = number_in(0.001..=10_000.0)
    )]
    baseline_trains: Option<f64>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Arguments {
    pub(super) fn execute(self) -> Result<String> {
        if self.bands.len() < 2 || !self.bands.is_sorted_by(|a, b| a < b) {
            return Err(Error::usage(
                "--bands needs two or more rising levels",
                "Write it like --bands 55,60,65,70.",
            ));
        }

        let ldn = self.reference_ldn()?;
        let case = self.screen(ldn);
        let baseline = self.baseline_reference_ldn(ldn).map(|ldn| self.screen(ldn));

        if self.json {
            Ok(pretty_json(&case.to_json(baseline.as_ref())))
        } else {
            Ok(case.to_table(baseline.as_ref(), self.miles).to_string())
        }
    }

    /// The Ldn at the reference distance, as it was given or from the traffic.
    fn reference_ldn(&self) -> Result<Decibels> {
        match self.trains.zip(self.speed) {
            Some((trains_per_day, speed)) => self.ldn_from_traffic(trains_per_day, Mph(speed)),
            None => Ok(Decibels(self.ldn.unwrap_or_default())),
        }
    }

    fn ldn_from_traffic(&self, trains_per_day: f64, speed: Mph) -> Result<Decibels> {
        let locomotives = self.locomotives.unwrap_or_default();
        let cars = self.cars.unwrap_or_default();
        let freight = Train::freight(locomotives, cars, speed);
        let train = Train {
            track: self.track.unwrap_or(freight.track),
            car_length: self.car_length.map(Feet),
            ..freight
        };

        let too_many_at_night = self
            .trains_night
            .is_some_and(|night| night > trains_per_day);
        if too_many_at_night || train.locomotives + train.cars == 0.0 {
            return Err(Error::usage(
                "the traffic is not possible",
                "A train needs locomotives or cars, and --trains-night is a part of --trains.",
            ));
        }

        let method = self.method.unwrap_or(MethodName::Epa);
        if !method.is_built_in() {
            return Err(Error::usage(
                "the custom method takes its equations from a study, and this command reads none",
                "Choose another method, or give the line's level with --ldn.",
            ));
        }
        let model = AcousticModel::new(&ModelSettings {
            method,
            ..ModelSettings::default()
        });
        for caution in model.method.cautions(&train) {
            print_warning(WarningCode::OutsideRange, caution);
        }

        let counts = match self.trains_night {
            Some(night) => EventCounts::new(trains_per_day - night, night),
            None => EventCounts::around_the_clock(trains_per_day),
        };
        let sel = model.method.wayside(&train).sel(REFERENCE_DISTANCE);
        Ok(sel + Decibels::from_energy(counts.weight(Metric::Ldn)))
    }

    /// The Ldn of the case to compare with, if there is one. `ldn` is that of the main case.
    fn baseline_reference_ldn(&self, ldn: Decibels) -> Option<Decibels> {
        if let Some(baseline_ldn) = self.baseline_ldn {
            return Some(Decibels(baseline_ldn));
        }
        let traffic_ratio = self.baseline_trains? / self.trains?;
        Some(ldn + Decibels::from_energy(traffic_ratio))
    }

    fn screen(&self, ldn: Decibels) -> Case {
        let line = Line {
            ldn_100ft: ldn,
            miles: self.miles,
            people_per_square_mile: self.density,
            spreading: self.spreading,
        };
        let band_edges: Vec<Decibels> = self.bands.iter().copied().map(Decibels).collect();

        let strips = line.strips(&band_edges);
        let impact = strips.iter().map(|strip| strip.impact).sum();
        Case {
            ldn,
            strips,
            impact,
        }
    }
}

/// The line with one amount of traffic.
struct Case {
    /// At the reference distance.
    ldn: Decibels,
    /// Nearest first.
    strips: Vec<Strip>,
    /// Of all the strips together.
    impact: Eni,
}

impl Case {
    /// The relative change in impact (RCI), in percent.
    fn change_from(&self, baseline: &Self) -> ByWeighting<Option<f64>> {
        self.impact.change_from(&baseline.impact)
    }

    fn to_json(&self, baseline: Option<&Self>) -> Value {
        let bands: Vec<Value> = self.strips.iter().map(strip_json).collect();
        let rci = baseline
            .map(|baseline| self.change_from(baseline))
            .unwrap_or_default();
        let baseline = baseline.map(|baseline| {
            let level = json!({ "ldn": round(baseline.ldn.0, 3) });
            json_with_impact(level, baseline.impact)
        });

        let report = json!({
            "ldn": round(self.ldn.0, 3),
            "bands": bands,
            "baseline": baseline,
            "rci": rci.linear,
            "rci_curvilinear": rci.curvilinear,
        });
        json_with_impact(report, self.impact)
    }

    fn to_table(&self, baseline: Option<&Self>, miles: f64) -> Table {
        let mut rows: Vec<Vec<Cell>> = self.strips.iter().map(strip_row).collect();
        rows.push(row_with_impact(label_cells("Total"), self.impact, 0));

        if let Some(baseline) = baseline {
            let label = format!("Baseline, {:.1} dBA", baseline.ldn.0);
            rows.push(row_with_impact(label_cells(&label), baseline.impact, 0));

            let rci = self.change_from(baseline);
            let mut row = label_cells("RCI (%)");
            row.extend([text(""), change(rci.linear, 1), change(rci.curvilinear, 1)]);
            rows.push(row);
        }

        let title = format!(
            "{} miles at Ldn {:.1} dBA at 100 ft, both sides",
            short(miles),
            self.ldn.0
        );
        Table::new("", title)
            .columns(STRIP_HEADINGS)
            .columns(IMPACT_HEADINGS)
            .rows(rows)
            .note(format!(
                "Land nearer than {:.0} ft is louder than the top band, and is not counted.",
                self.strips[0].near.0
            ))
    }
}

/// The fractional impact (FI) of a strip, which is the impact on one person in it.
fn fractional_impact(strip: &Strip) -> Eni {
    Eni::at_level(1.0, strip.middle())
}

fn strip_json(strip: &Strip) -> Value {
    let fraction = fractional_impact(strip);
    let band = json!({
        "from": strip.from,
        "to": strip.to,
        "near_ft": round(strip.near.0, 2),
        "far_ft": round(strip.far.0, 2),
        "square_miles": round(strip.square_miles, 4),
        "fi": round(fraction.linear, 4),
        "fi_curvilinear": round(fraction.curvilinear, 4),
    });
    json_with_impact(band, strip.impact)
}

fn strip_row(strip: &Strip) -> Vec<Cell> {
    let cells = [
        text(format!("{} to {}", short(strip.from.0), short(strip.to.0))),
        number(strip.near.0, 0),
        number(strip.far.0, 0),
        number(strip.square_miles, 2),
        number(fractional_impact(strip).linear, 3),
    ];
    row_with_impact(cells, strip.impact, 0)
}

/// The start of a row under the strips: a label, and nothing in the other columns of a strip.
fn label_cells(label: &str) -> Vec<Cell> {
    let mut cells = vec![text(label)];
    cells.resize(STRIP_HEADINGS.len(), text(""));
    cells
}

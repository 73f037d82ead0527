//! `railnoise screen line`.

use serde_json::{Value, json};

use super::shared::{json, tell, within, word};
use crate::acoustics::criteria::Eni;
use crate::acoustics::methods::MethodName;
use crate::acoustics::model::{AcousticModel, ModelSettings};
use crate::acoustics::screening::strip::{Line, Strip};
use crate::acoustics::train::{EventCounts, Metric, TrackKind, Train};
use crate::acoustics::units::{Decibels, Feet, Mph};
use crate::base::error::{Error, Result};
use crate::base::format::{round, short};
use crate::base::log::WarningCode;
use crate::report::table::{Cell, Table, change, number, text};

/// People and impact in strips along both sides of a line
#[derive(clap::Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "Example:\n  railnoise screen line --ldn 66.3 --miles 8000 --density 2500\n  \
    railnoise screen line --trains 17 --locomotives 2 --cars 98 --speed 49 --miles 100 --density 300 --baseline-trains 4"
)]
pub(crate) struct Arguments {
    /// The Ldn at 100 ft
    #[arg(long, value_name = "DBA", required_unless_present = "trains", conflicts_with_all = ["trains", "trains_night", "locomotives", "cars", "speed", "baseline_trains"], value_parser = within(30.0..=110.0))]
    ldn: Option<f64>,
    /// The length of the line
    #[arg(long, value_parser = within(0.001..=1e6))]
    miles: f64,
    /// People per square mile
    #[arg(long, value_parser = within(0.0..=200_000.0))]
    density: f64,
    /// The edges of the bands, in dBA
    #[arg(long, value_delimiter = ',', default_value = "55,60,65,70", value_parser = within(30.0..=120.0))]
    bands: Vec<f64>,
    /// The level falls by this times log(D/100)
    #[arg(long, default_value = "20", value_parser = within(5.0..=40.0))]
    spreading: f64,
    /// Trains a day, to work out the Ldn from the traffic
    #[arg(long, value_name = "N", requires_all = ["locomotives", "cars", "speed"], value_parser = within(0.001..=10_000.0))]
    trains: Option<f64>,
    /// How many of them run from 10 pm to 7 am [default: 9/24 of them]
    #[arg(long, value_name = "N", value_parser = within(0.0..=10_000.0))]
    trains_night: Option<f64>,
    /// Locomotives per train
    #[arg(long, value_name = "N", value_parser = within(0.0..=100.0))]
    locomotives: Option<f64>,
    /// Cars per train
    #[arg(long, value_name = "N", value_parser = within(0.0..=2_000.0))]
    cars: Option<f64>,
    /// Miles per hour
    #[arg(long, value_name = "MPH", value_parser = within(0.5..=400.0))]
    speed: Option<f64>,
    /// The length of a car [default: the method's]
    #[arg(long, value_name = "FT", requires = "trains", value_parser = within(5.0..=500.0))]
    car_length: Option<f64>,
    /// The track condition [default: CWR]
    #[arg(long, ignore_case = true, requires = "trains", value_parser = word::<TrackKind>())]
    track: Option<TrackKind>,
    /// The method that gives the Ldn from the traffic [default: epa]
    #[arg(long, ignore_case = true, requires = "trains", value_parser = word::<MethodName>())]
    method: Option<MethodName>,
    /// A second case to compare with, by its Ldn at 100 ft
    #[arg(long, value_name = "DBA", value_parser = within(30.0..=110.0))]
    baseline_ldn: Option<f64>,
    /// A second case to compare with: this many of the same trains
    #[arg(long, value_name = "N", conflicts_with = "baseline_ldn", value_parser = within(0.001..=10_000.0))]
    baseline_trains: Option<f64>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub(crate) fn described(impact: Eni) -> Value {
    json!({ "people": round(impact.people, 3), "eni": round(impact.linear, 3), "eni_curvilinear": round(impact.curvilinear, 3) })
}

pub(crate) fn cells(impact: Eni, decimals: usize) -> [Cell; 3] {
    [impact.people, impact.linear, impact.curvilinear].map(|value| number(value, decimals))
}

impl Arguments {
    fn ldn(&self) -> Result<Decibels> {
        let Some((trains, speed)) = self.trains.zip(self.speed) else {
            return Ok(Decibels(self.ldn.unwrap_or_default()));
        };
        let usual = Train::freight(
            self.locomotives.unwrap_or_default(),
            self.cars.unwrap_or_default(),
            Mph(speed),
        );
        let train = Train {
            track: self.track.unwrap_or(usual.track),
            car_length: self.car_length.map(Feet),
            ..usual
        };
        if self.trains_night > Some(trains) || train.locomotives + train.cars == 0.0 {
            return Err(Error::usage(
                "the traffic is not possible",
                "A train needs locomotives or cars, and --trains-night is a part of --trains.",
            ));
        }
        let model = AcousticModel::new(&ModelSettings {
            method: self.method.unwrap_or(MethodName::Epa),
            ..ModelSettings::default()
        });
        model
            .method
            .cautions(&train)
            .iter()
            .for_each(|caution| tell(format!("warning[{}]: {caution}", WarningCode::OutsideRange)));
        let counts = self
            .trains_night
            .map_or(EventCounts::around_the_clock(trains), |night| {
                EventCounts::new(trains - night, night)
            });
        Ok(model.method.wayside(&train).sel(Feet(100.0))
            + Decibels::from_energy(counts.weight(Metric::Ldn)))
    }

    pub(crate) fn execute(self) -> Result<String> {
        if self.bands.len() < 2 || !self.bands.is_sorted_by(|a, b| a < b) {
            return Err(Error::usage(
                "--bands needs two or more rising levels",
                "Write it like --bands 55,60,65,70.",
            ));
        }
        let (ldn, edges) = (
            self.ldn()?,
            self.bands.iter().copied().map(Decibels).collect::<Vec<_>>(),
        );
        let strips = |ldn_100ft| {
            Line {
                ldn_100ft,
                miles: self.miles,
                people_per_square_mile: self.density,
                spreading: self.spreading,
            }
            .strips(&edges)
        };
        let sum = |strips: &[Strip]| strips.iter().map(|strip| strip.impact).sum::<Eni>();
        let fewer = self
            .baseline_trains
            .zip(self.trains)
            .map(|(before, now)| ldn + Decibels::from_energy(before / now));
        let (own, before) = (
            strips(ldn),
            self.baseline_ldn
                .map(Decibels)
                .or(fewer)
                .map(|ldn| (ldn, sum(&strips(ldn)))),
        );
        let (total, fraction) = (sum(&own), |strip: &Strip| Eni::of(1.0, strip.middle()));
        let [rci_curvilinear, rci] =
            before.map_or([None; 2], |(_, before)| total.change_from(&before));
        if self.json {
            let band = |strip: &Strip| {
                let mut value = json!({ "from": strip.from, "to": strip.to, "near_ft": round(strip.near.0, 2), "far_ft": round(strip.far.0, 2), "square_miles": round(strip.square_miles, 4) });
                (value["fi"], value["fi_curvilinear"]) = (
                    json!(round(fraction(strip).linear, 4)),
                    json!(round(fraction(strip).curvilinear, 4)),
                );
                merged(value, described(strip.impact))
            };
            let baseline = before
                .map(|(ldn, impact)| merged(json!({ "ldn": round(ldn.0, 3) }), described(impact)));
            let value = json!({ "ldn": round(ldn.0, 3), "bands": own.iter().map(band).collect::<Vec<_>>(), "baseline": baseline, "rci": rci, "rci_curvilinear": rci_curvilinear });
            return Ok(json(&merged(value, described(total))));
        }
        let row = |strip: &Strip| {
            let own = [
                text(format!("{} to {}", short(strip.from.0), short(strip.to.0))),
                number(strip.near.0, 0),
                number(strip.far.0, 0),
                number(strip.square_miles, 2),
                number(fraction(strip).linear, 3),
            ];
            own.into_iter().chain(cells(strip.impact, 0)).collect()
        };
        let foot = |name: String, last: [Cell; 3]| {
            [text(name), text(""), text(""), text(""), text("")]
                .into_iter()
                .chain(last)
                .collect::<Vec<_>>()
        };
        let compared = before.into_iter().flat_map(|(ldn, impact)| {
            [
                foot(format!("Baseline, {:.1} dBA", ldn.0), cells(impact, 0)),
                foot(
                    "RCI (%)".into(),
                    [text(""), change(rci, 1), change(rci_curvilinear, 1)],
                ),
            ]
        });
        let table = Table::new(
            "",
            format!(
                "{} miles at Ldn {:.1} dBA at 100 ft, both sides",
                short(self.miles),
                ldn.0
            ),
        )
        .columns([
            "Band (dBA)",
            "From (ft)",
            "To (ft)",
            "Sq miles",
            "FI",
            "People",
            "ENI",
            "ENI, curvilinear",
        ])
        .rows(
            own.iter()
                .map(row)
                .chain([foot("Total".into(), cells(total, 0))])
                .chain(compared),
        )
        .note(format!(
            "Land nearer than {:.0} ft is louder than the top band, and is not counted.",
            own[0].near.0
        ));
        Ok(table.to_string())
    }
}

/// Two JSON objects as one.
pub(crate) fn merged(first: Value, second: Value) -> Value {
    Value::Object(
        [first, second]
            .iter()
            .filter_map(Value::as_object)
            .flatten()
            .map(|(key, value)| (key.clone(), value.clone()))
            .collect(),
    )
}

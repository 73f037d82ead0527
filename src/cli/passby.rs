//! `railnoise passby`.

use std::path::PathBuf;

use serde_json::{Value, json};

use super::shared::{json, tell, within, word};
use crate::acoustics::emitter::{Emitter, Wayside};
use crate::acoustics::lmax::{self, ByPart};
use crate::acoustics::methods::{MethodName, ontario};
use crate::acoustics::model::{AcousticModel, ModelSettings};
use crate::acoustics::profile::Profile;
use crate::acoustics::spreading::Ground;
use crate::acoustics::train::{Motion, Power, TrackKind, Train};
use crate::acoustics::units::{Decibels, Feet, Mph, NEAREST};
use crate::base::error::{Error, Result, Writing};
use crate::base::format::{round, short};
use crate::base::log::WarningCode;
use crate::base::words::keywords;
use crate::figure::charts::{self, Moment};
use crate::report::table::{Table, number, text};

keywords! {
    Method, "a method with a pass-by" { Fta = "fta", Ontario = "ontario" }
}

/// The Lmax and the SEL of one train going by
#[derive(clap::Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "Example:\n  railnoise passby --method fta --locomotives 2 --cars 6 --speed 43 --distance 125\n  \
    railnoise passby --method ontario --cars 70 --speed 45 --distance 200 --csv train.csv --plot train.png"
)]
pub(crate) struct Arguments {
    /// The FTA manual's Appendix F, or the Ontario model of 1975
    #[arg(long, default_value = "fta", ignore_case = true, value_parser = word::<Method>())]
    method: Method,
    /// The number of locomotives. The ontario method can estimate it from the cars
    #[arg(long, value_name = "N", value_parser = within(0.0..=100.0))]
    locomotives: Option<f64>,
    /// The number of cars
    #[arg(long, value_name = "N", value_parser = within(0.0..=2_000.0))]
    cars: f64,
    /// Miles per hour
    #[arg(long, value_name = "MPH", value_parser = within(0.5..=400.0))]
    speed: f64,
    /// Feet from the track
    #[arg(long, value_name = "FT", value_parser = within(1.0..=100_000.0))]
    distance: f64,
    /// The length of a car [default: 70 with fta, 57 with ontario]
    #[arg(long, value_name = "FT", value_parser = within(5.0..=500.0))]
    car_length: Option<f64>,
    /// fta: the kind of train [default: diesel]
    #[arg(long, ignore_case = true, value_parser = word::<Power>())]
    power: Option<Power>,
    /// fta: the throttle notch [default: 5]
    #[arg(long, value_name = "NOTCH", value_parser = within(0.0..=8.0))]
    throttle: Option<f64>,
    /// fta: the track condition [default: CWR]
    #[arg(long, ignore_case = true, value_parser = word::<TrackKind>())]
    track: Option<TrackKind>,
    /// fta: the ground [default: hard]
    #[arg(long, ignore_case = true, value_parser = word::<Ground>())]
    ground: Option<Ground>,
    /// ontario: how the locomotives run [default: steady]
    #[arg(long, ignore_case = true, value_parser = word::<Motion>())]
    motion: Option<Motion>,
    /// ontario: write the level against time as a table
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// ontario: draw the level against time, as .png or .svg
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

/// A train's level, then that of its locomotives and of its cars.
type Line = [Option<Decibels>; 3];

fn with_larger(parts: ByPart) -> Line {
    [lmax::larger(parts), parts[0], parts[1]]
}

/// From when the train is still faint until it is faint again.
fn moments(profile: &Profile, spread: [Decibels; 2]) -> Vec<Moment> {
    let lead = (5.0 * profile.distance.0 / profile.speed.feet_per_second()).max(5.0);
    let span = profile.duration() + 2.0 * lead;
    let step = [0.1, 0.25, 0.5, 1.0, 5.0, 30.0]
        .into_iter()
        .find(|step| span / step <= 2_000.0)
        .unwrap_or(span / 2_000.0);
    let moment = |seconds: f64| {
        let parts = profile.at(seconds);
        let total = |deviations: f64| {
            Decibels::combine(
                parts
                    .iter()
                    .zip(spread)
                    .filter_map(|(part, sd)| Some((*part)? + Decibels(deviations * sd.0))),
            )
            .0
        };
        Moment {
            seconds,
            parts: parts.map(|part| part.map(|level| level.0)),
            total: total(0.0),
            spread: [total(-1.0), total(1.0)],
        }
    };
    (-(lead / step).ceil() as i32..=((span - lead) / step).ceil() as i32)
        .map(|i| moment(f64::from(i) * step))
        .collect()
}

impl Arguments {
    fn train(&self, model: &AcousticModel) -> Result<Train> {
        let power = self.power.unwrap_or(Power::Diesel);
        let locomotives = self
            .locomotives
            .or(model.method.estimate_locomotives(self.cars))
            .or((!power.has_locomotives()).then_some(0.0));
        let locomotives = locomotives.ok_or_else(|| {
            Error::usage(
                "the fta method needs the number of locomotives",
                "Add --locomotives N.",
            )
        })?;
        if locomotives + self.cars == 0.0 || (locomotives > 0.0 && !power.has_locomotives()) {
            return Err(Error::usage(
                format!(
                    "no {power} train has {locomotives} locomotives and {} cars",
                    self.cars
                ),
                "Check --locomotives and --cars.",
            ));
        }
        let (throttle, track, car_length) = (
            self.throttle.unwrap_or(5.0),
            self.track.unwrap_or(TrackKind::Welded),
            self.car_length.map(Feet),
        );
        let train = Train {
            power,
            throttle,
            track,
            car_length,
            motion: self.motion,
            ..Train::freight(locomotives, self.cars, Mph(self.speed))
        };
        let of_fta = [
            ("--power", self.power.is_some()),
            ("--throttle", self.throttle.is_some()),
            ("--track", self.track.is_some()),
            ("--ground", self.ground.is_some()),
        ];
        let ignored = if self.method == Method::Fta {
            &[("--motion", self.motion.is_some())][..]
        } else {
            &of_fta
        };
        for (flag, _) in ignored.iter().filter(|(_, is_given)| *is_given) {
            tell(format!(
                "warning[{}]: the {} method has no use for {flag}",
                WarningCode::IgnoredSetting,
                self.method
            ));
        }
        let too_near = (self.distance < NEAREST.0)
            .then(|| "the equations stop at 10 ft, which was used instead".into());
        model
            .method
            .cautions(&train)
            .into_iter()
            .chain(too_near)
            .for_each(|caution| tell(format!("warning[{}]: {caution}", WarningCode::OutsideRange)));
        Ok(train)
    }

    fn write_profile(&self, moments: &[Moment], title: &str) -> Result<()> {
        if let Some(path) = &self.csv {
            let cell = |value: Option<f64>| {
                value
                    .map(|value| round(value, 2).to_string())
                    .unwrap_or_default()
            };
            let row = |m: &Moment| {
                [
                    Some(m.seconds),
                    m.parts[0],
                    m.parts[1],
                    Some(m.total),
                    Some(m.spread[0]),
                    Some(m.spread[1]),
                ]
                .map(cell)
                .join(",")
                    + "\n"
            };
            std::fs::write(
                path,
                "seconds,locomotives,wheels,total,total_low,total_high\n".to_owned()
                    + &moments.iter().map(row).collect::<String>(),
            )
            .writing(path)?;
        }
        self.plot
            .iter()
            .try_for_each(|path| charts::save_passby(moments, title, path))
    }

    pub(crate) fn execute(self) -> Result<String> {
        if self.method == Method::Fta && (self.csv.is_some() || self.plot.is_some()) {
            return Err(Error::usage(
                "the fta method has no level against time",
                "Use --method ontario with --csv and --plot.",
            ));
        }
        let method = if self.method == Method::Fta {
            MethodName::Fta
        } else {
            MethodName::Ontario
        };
        let model = AcousticModel::new(&ModelSettings {
            method,
            ground: self.ground.unwrap_or(Ground::Hard),
            ..ModelSettings::default()
        });
        let (train, distance) = (self.train(&model)?, Feet(self.distance));
        let wayside = model.method.wayside(&train);
        let by_part = |Wayside { locomotives, cars }: &Wayside,
                       of: &dyn Fn(&Emitter) -> Decibels| {
            [locomotives, cars].map(|part| part.as_ref().map(of))
        };
        let sels = by_part(&wayside, &|emitter| emitter.sel(distance));
        let title = format!(
            "{} locomotives and {} cars at {} mph, {} ft away",
            short(train.locomotives),
            short(train.cars),
            short(self.speed),
            short(self.distance)
        );
        let mut lines: Vec<(&str, &str, Line)> = Vec::new();
        if self.method == Method::Fta {
            lines.push((
                "lmax",
                "Lmax by the published procedure",
                with_larger(lmax::parts(
                    &train,
                    distance,
                    by_part(&wayside, &|emitter| emitter.terms[0].db),
                )),
            ));
            lines.push((
                "lmax_from_sel",
                "Lmax from this train's SELs",
                with_larger(lmax::parts(&train, distance, sels)),
            ));
        } else {
            let profile = ontario::profile(&train, &wayside, distance);
            let (parts, together) = profile.greatest();
            lines.push(("lmax", "Lmax", [together, parts[0], parts[1]]));
            lines.push((
                "sel_integrated",
                "SEL by integrating the profile",
                [profile.integrated_sel(), None, None],
            ));
            self.write_profile(
                &moments(&profile, ontario::spread_of_measurements(&train)),
                &title,
            )?;
        }
        lines.push((
            "sel",
            "SEL",
            [Some(wayside.sel(distance)), sels[0], sels[1]],
        ));
        if self.json {
            let fields = lines.iter().flat_map(|(key, _, line)| {
                let parts = ["", "_locomotives", "_cars"]
                    .into_iter()
                    .zip(line)
                    .take(if *key == "sel_integrated" { 1 } else { 3 });
                parts.map(move |(suffix, level)| {
                    (
                        format!("{key}{suffix}"),
                        json!(level.map(|level| round(level.0, 3))),
                    )
                })
            });
            let given = [
                ("method".into(), json!(self.method)),
                ("locomotives".into(), json!(train.locomotives)),
            ];
            return Ok(json(&Value::Object(
                given.into_iter().chain(fields).collect(),
            )));
        }
        let rows = lines.iter().map(|(_, name, line)| {
            std::iter::once(text(*name))
                .chain(line.map(|level| number(level.map(|level| level.0), 1)))
                .collect()
        });
        let note = match self.method {
            Method::Fta => "Appendix F's example puts the reference SELs straight into its equations, which assume the train's own.".to_owned(),
            Method::Ontario => {
                let [engines, wheels] = ontario::spread_of_measurements(&train).map(|spread| spread.0);
                format!("One standard deviation of the paper's measurements is {engines:.1} dB for locomotives and {wheels:.1} dB for wheels.")
            }
        };
        Ok(Table::new("", format!("{title} (dBA)"))
            .columns(["", "Train", "Locomotives", "Cars"])
            .rows(rows)
            .note(note)
            .to_string())
    }
}

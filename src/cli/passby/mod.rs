//! `railnoise passby`: the Lmax and the SEL of one train.

mod levels;
mod time_history;

use std::path::PathBuf;

use clap::builder::ArgPredicate;
use levels::PassbyLevel;
use serde_json::json;

use super::console::print_warning;
use super::json::pretty_json;
use super::parsers::{keyword, number_in};
use crate::acoustics::methods::{MethodName, ontario};
use crate::acoustics::model::{AcousticModel, ModelSettings};
use crate::acoustics::profile::Profile;
use crate::acoustics::spreading::Ground;
use crate::acoustics::train::{Motion, Power, TrackKind, Train};
use crate::acoustics::units::{Feet, Mph, NEAREST};
use crate::base::error::{Error, Result};
use crate::base::format::short;
use crate::base::log::WarningCode;
use crate::base::words::keywords;
use crate::figure::save_passby_chart;
use crate::report::table::Table;
use crate::study::{self, Overrides};

const DEFAULT_THROTTLE_NOTCH: f64 = 5.0;

keywords! {
    /// The methods that give an Lmax.
    PassbyMethod, "a method with a pass-by" {
        Fta = "fta",
        Ontario = "ontario",
        Hud = "hud",
        Custom = "custom",
    }
}

/// The Lmax and the SEL of one train going by
#[derive(clap::Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "Example:\n  \
        railnoise passby --method fta --locomotives 2 --cars 6 --speed 43 --distance 125\n  \
        railnoise passby --method ontario --cars 70 --speed 45 --distance 200 \
        --csv train.csv --plot train.png\n  \
        railnoise passby --study study.toml --locomotives 2 --cars 50 --speed 30 --distance 100"
)]
pub(super) struct Arguments {
    /// The FTA manual's Appendix F, the Ontario model of 1975, HUD's equations, or those of --study
    #[arg(
        long,
        default_value = "fta",
        default_value_if("study", ArgPredicate::IsPresent, "custom"),
        ignore_case = true,
        value_parser = keyword::<PassbyMethod>()
    )]
    method: PassbyMethod,
    /// custom: the study whose [model.custom] has the equations. It implies --method custom
    #[arg(long, value_name = "FILE")]
    study: Option<PathBuf>,
    /// The number of locomotives. The ontario method can estimate it from the cars
    #[arg(long, value_name = "N", value_parser = number_in(0.0..=100.0))]
    locomotives: Option<f64>,
    /// The number of cars
    #[arg(long, value_name = "N", value_parser = number_in(0.0..=2_000.0))]
    cars: f64,
    /// Miles per hour
    #[arg(long, value_name = "MPH", value_parser = number_in(0.5..=400.0))]
    speed: f64,
    /// Feet from the track
    #[arg(long, value_name = "FT", value_parser = number_in(1.0..=100_000.0))]
    distance: f64,
    /// The length of a car [default: 57 with ontario, else 70]
    #[arg(long, value_name = "FT", value_parser = number_in(5.0..=500.0))]
    car_length: Option<f64>,
    /// fta, hud: the kind of train [default: diesel]
    #[arg(long, ignore_case = true, value_parser = keyword::<Power>())]
    power: Option<Power>,
    /// fta: the throttle notch [default: 5]
    #[arg(long, value_name = "NOTCH", value_parser = number_in(0.0..=8.0))]
    throttle: Option<f64>,
    /// fta, hud, custom: the track condition [default: CWR]
    #[arg(long, ignore_case = true, value_parser = keyword::<TrackKind>())]
    track: Option<TrackKind>,
    /// fta: the ground [default: hard]
    #[arg(long, ignore_case = true, value_parser = keyword::<Ground>())]
    ground: Option<Ground>,
    /// ontario: how the locomotives run [default: steady]
    #[arg(long, ignore_case = true, value_parser = keyword::<Motion>())]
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

impl Arguments {
    pub(super) fn execute(self) -> Result<String> {
        if self.method != PassbyMethod::Ontario && (self.csv.is_some() || self.plot.is_some()) {
            return Err(Error::usage(
                format!("the {} method has no level against time", self.method),
                "Use --method ontario with --csv and --plot.",
            ));
        }

        let model = self.acoustic_model()?;
        let train = self.train(&model)?;
        self.warn_of_ignored_flags();
        self.warn_outside_range(&model, &train);

        let distance = Feet(self.distance);
        let wayside = model.emission(&train, "").wayside;
        let mut levels = match self.method {
            PassbyMethod::Fta => levels::fta_levels(&train, &wayside, distance),
            PassbyMethod::Ontario => {
                let profile = ontario::profile(&train, &wayside, distance);
                self.write_time_history(&train, &profile)?;
                levels::ontario_levels(&profile)
            }
            PassbyMethod::Hud | PassbyMethod::Custom => {
                let method = model.method.as_ref();
                vec![levels::lmax_from_sels(method, &train, &wayside, distance)]
            }
        };
        levels.push(levels::sel(&wayside, distance));

        if self.json {
            let mut report = json!({ "method": self.method, "locomotives": train.locomotives });
            for level in &levels {
                level.add_to_json(&mut report);
            }
            return Ok(pretty_json(&report));
        }
        let table = Table::new("", format!("{} (dBA)", self.title(&train)))
            .columns(["", "Train", "Locomotives", "Cars"])
            .rows(levels.iter().map(PassbyLevel::to_row))
            .note(self.note(&model, &train));
        Ok(table.to_string())
    }

    fn acoustic_model(&self) -> Result<AcousticModel> {
        let method = match self.method {
            PassbyMethod::Fta => MethodName::Fta,
            PassbyMethod::Ontario => MethodName::Ontario,
            PassbyMethod::Hud => MethodName::Hud,
            PassbyMethod::Custom => return self.custom_model(),
        };
        if self.study.is_some() {
            return Err(Error::usage(
                format!("the {method} method takes nothing from a study"),
                "Leave out --study, or leave out --method to use the study's [model.custom].",
            ));
        }

        Ok(AcousticModel::new(&ModelSettings {
            method,
            ground: self.ground.unwrap_or(Ground::Hard),
            ..ModelSettings::default()
        }))
    }

    /// The `[model]` of `--study`, under its custom method. None of the study's inputs is read.
    fn custom_model(&self) -> Result<AcousticModel> {
        let Some(path) = &self.study else {
            return Err(Error::usage(
                "the custom method takes its equations from a study",
                "Add --study FILE, for a study that has a [model.custom] section.",
            ));
        };
        let overrides = Overrides {
            method: Some(MethodName::Custom),
            shape: None,
        };
        Ok(AcousticModel::new(&study::load(path, overrides)?.model))
    }

    /// The train that the flags describe, if there can be one.
    fn train(&self, model: &AcousticModel) -> Result<Train> {
        let power = self.power.unwrap_or(Power::Diesel);
        let cars = self.cars;

        let estimate = model.method.estimate_locomotives(cars);
        let locomotives = match self.locomotives.or(estimate) {
            Some(locomotives) => locomotives,
            None if !power.has_locomotives() => 0.0,
            None => {
                return Err(Error::usage(
                    format!("the {} method needs the number of locomotives", self.method),
                    "Add --locomotives N.",
                ));
            }
        };
        if locomotives + cars == 0.0 || (locomotives > 0.0 && !power.has_locomotives()) {
            return Err(Error::usage(
                format!("no {power} train has {locomotives} locomotives and {cars} cars"),
                "Check --locomotives and --cars.",
            ));
        }

        Ok(Train {
            power,
            throttle: self.throttle.unwrap_or(DEFAULT_THROTTLE_NOTCH),
            track: self.track.unwrap_or(TrackKind::Welded),
            car_length: self.car_length.map(Feet),
            motion: self.motion,
            ..Train::freight(locomotives, cars, Mph(self.speed))
        })
    }

    fn warn_of_ignored_flags(&self) {
        let flags_of_other_method = match self.method {
            PassbyMethod::Fta => vec![("--motion", self.motion.is_some())],
            PassbyMethod::Ontario => vec![
                ("--power", self.power.is_some()),
                ("--throttle", self.throttle.is_some()),
                ("--track", self.track.is_some()),
                ("--ground", self.ground.is_some()),
            ],
            PassbyMethod::Hud | PassbyMethod::Custom => vec![
                ("--throttle", self.throttle.is_some()),
                ("--ground", self.ground.is_some()),
                ("--motion", self.motion.is_some()),
            ],
        };
        for (flag, is_given) in flags_of_other_method {
            if is_given {
                let message = format!("the {} method has no use for {flag}", self.method);
                print_warning(WarningCode::IgnoredSetting, message);
            }
        }
    }

    fn warn_outside_range(&self, model: &AcousticModel, train: &Train) {
        for caution in model.method.cautions(train) {
            print_warning(WarningCode::OutsideRange, caution);
        }
        if self.distance < NEAREST.0 {
            let message = "the equations stop at 10 ft, which was used instead";
            print_warning(WarningCode::OutsideRange, message);
        }
    }

    /// Writes the files that `--csv` and `--plot` ask for.
    fn write_time_history(&self, train: &Train, profile: &Profile) -> Result<()> {
        let samples = time_history::sample(profile, &ontario::standard_deviations(train));
        if let Some(path) = &self.csv {
            time_history::write_csv(&samples, path)?;
        }
        if let Some(path) = &self.plot {
            save_passby_chart(&samples, &self.title(train), path)?;
        }
        Ok(())
    }

    fn title(&self, train: &Train) -> String {
        format!(
            "{} locomotives and {} cars at {} mph, {} ft away",
            short(train.locomotives),
            short(train.cars),
            short(self.speed),
            short(self.distance)
        )
    }

    fn note(&self, model: &AcousticModel, train: &Train) -> String {
        match self.method {
            PassbyMethod::Fta => "Appendix F's example puts the reference SELs straight into its \
                equations, which assume the train's own."
                .to_owned(),
            PassbyMethod::Ontario => {
                let deviations = ontario::standard_deviations(train);
                format!(
                    "One standard deviation of the paper's measurements is {:.1} dB for \
                     locomotives and {:.1} dB for wheels.",
                    deviations.locomotives.0, deviations.wheels.0
                )
            }
            PassbyMethod::Hud | PassbyMethod::Custom => {
                let mut note = format!(
                    "The SELs follow {}. The Lmax comes from them by the FTA manual's Appendix F.",
                    model.method.document()
                );
                if let Some(offset) = model.settings.offset_db {
                    note += &format!(" The study's offset of {} dB is included.", short(offset));
                }
                if !model.settings.measured.is_empty() {
                    note += " The study's measured levels are used, unless they name a `train`.";
                }
                note
            }
        }
    }
}

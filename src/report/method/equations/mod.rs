//! The equations of each method as the appendix prints them, with one kind of train's constants.
//!
//! The tests work out each printed equation, and hold it to the level that a run uses.

#[cfg(test)]
pub(super) mod calculator;
mod create;
mod custom;
mod epa;
mod fta;
mod hud;
mod loss;
mod ontario;
mod stb;
mod symbols;
#[cfg(test)]
mod tests;

pub(super) use loss::distance_loss;
pub(super) use symbols::symbols_in;

use crate::acoustics::emitter::{Emitter, TrainPart};
use crate::acoustics::methods::MethodName;
use crate::acoustics::model::ModelSettings;
use crate::acoustics::spreading::Spreading;
use crate::acoustics::train::{TrackKind, Train};
use crate::base::format::short;

/// One part of one kind of train.
#[derive(Clone, Copy)]
pub(super) struct TrainSource<'a> {
    pub train: &'a Train,
    pub part: TrainPart,
    pub emitter: &'a Emitter,
}

impl TrainSource<'_> {
    /// The level that its equation starts from, in dBA: the method's, or else a measured one.
    fn reference_level(self) -> f64 {
        self.emitter.terms[0].db.0
    }

    /// The same, as it is printed.
    fn reference(self) -> String {
        short(self.reference_level())
    }
}

/// An equation, with what it is for and where it is from.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Formula {
    /// Such as "rail cars on jointed track".
    pub subject: String,
    pub text: String,
    pub citation: &'static str,
}

impl Formula {
    fn new(subject: impl Into<String>, text: String, citation: &'static str) -> Self {
        Self {
            subject: subject.into(),
            text,
            citation,
        }
    }
}

/// How the appendix tells of one method.
pub(super) trait MethodText {
    /// A paragraph that names the method.
    fn introduction(&self) -> String;

    /// The SEL or the sound power of one source, before any loss with distance.
    fn level(&self, source: TrainSource<'_>) -> Formula;

    /// Sentences on what the equations leave open for one kind of train.
    fn remarks(&self, train: &Train) -> Vec<String>;

    /// The same for its horn.
    fn horn_remarks(&self, _train: &Train) -> Vec<String> {
        vec![BORROWED_HORN.into()]
    }
}

const BORROWED_HORN: &str = "The method has no horn of its own, so that of the FTA manual is used.";

pub(super) fn method_text(model: &ModelSettings) -> Box<dyn MethodText + '_> {
    match model.method {
        MethodName::Fta => Box::new(fta::Fta),
        MethodName::Stb => Box::new(stb::Stb(model.car_power.unwrap_or_default())),
        MethodName::Create => Box::new(create::Create),
        MethodName::Epa => Box::new(epa::Epa),
        MethodName::Ontario => Box::new(ontario::Ontario),
        MethodName::Hud => Box::new(hud::Hud),
        MethodName::Custom => {
            let equations = model.custom.as_ref();
            Box::new(custom::Custom(
                equations.expect("a study without its equations is refused"),
            ))
        }
    }
}

/// Where an emitter's level holds, such as " at 50 ft". Nothing for a sound power.
pub(super) fn at_reference_distance(emitter: &Emitter) -> String {
    match emitter.spreading {
        Spreading::Logarithmic { reference, .. } => format!(" at {} ft", short(reference.0)),
        Spreading::Iso { .. } => String::new(),
    }
}

/// " + 5", " − 2", or nothing for zero.
fn plus(db: f64) -> String {
    if db == 0.0 {
        return String::new();
    }
    let sign = if db < 0.0 { '−' } else { '+' };
    format!(" {sign} {}", short(db.abs()))
}

/// " + 20 log(S/50)", or nothing where the speed does not matter.
fn speed_term(coefficient: f64, reference_mph: f64) -> String {
    if coefficient == 0.0 {
        return String::new();
    }
    format!("{} log(S/{})", plus(coefficient), short(reference_mph))
}

/// 2 dB for each notch above 5, for an engine that has notches.
fn throttle_term(train: &Train) -> &'static str {
    if train.power.has_throttle() {
        " + 2 max(0, T − 5)"
    } else {
        ""
    }
}

/// What a kind of track adds to the level on welded rail (FTA 2006, Table 6-4).
fn track_term(track: TrackKind) -> String {
    plus(match track {
        TrackKind::Welded => 0.0,
        TrackKind::Jointed => 5.0,
        TrackKind::Embedded => 3.0,
        TrackKind::Aerial => 4.0,
    })
}

/// Such as "rail cars on jointed track".
fn on_track(vehicles: &str, track: TrackKind) -> String {
    let track = match track {
        TrackKind::Welded => "welded rail",
        TrackKind::Jointed => "jointed track",
        TrackKind::Embedded => "embedded track",
        TrackKind::Aerial => "an aerial structure",
    };
    format!("{vehicles} on {track}")
}

/// The remarks whose conditions hold.
fn those_that_apply<const N: usize>(remarks: [(bool, &str); N]) -> Vec<String> {
    let applying = remarks.into_iter().filter(|(applies, _)| *applies);
    applying.map(|(_, remark)| remark.to_owned()).collect()
}

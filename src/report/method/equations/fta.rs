//! The equations of the FTA manual (2006, chapter 6), whose horn most methods borrow.

use super::{
    Formula, MethodText, TrainSource, on_track, speed_term, those_that_apply, throttle_term,
    track_term,
};
use crate::acoustics::emitter::TrainPart;
use crate::acoustics::train::{HornKind, Power, Service, Train};

const TABLES: &str = "FTA 2006, Tables 6-3 and 6-4";

pub(super) struct Fta;

impl MethodText for Fta {
    fn introduction(&self) -> String {
        "Train noise follows the detailed analysis in chapter 6 of the Federal Transit \
         Administration's manual (FTA 2006)."
            .into()
    }

    fn level(&self, source: TrainSource<'_>) -> Formula {
        match source.part {
            TrainPart::Locomotives => locomotives(source),
            TrainPart::Cars => cars(source),
            TrainPart::Horn => horn(source),
        }
    }

    fn remarks(&self, train: &Train) -> Vec<String> {
        those_that_apply([(
            train.power == Power::Diesel && train.service != Service::Passenger,
            "The manual's reference levels are those of a commuter train. It has none for \
             freight, so the same equations are applied to freight trains.",
        )])
    }

    fn horn_remarks(&self, _train: &Train) -> Vec<String> {
        Vec::new()
    }
}

fn locomotives(source: TrainSource<'_>) -> Formula {
    let (subject, speed_coefficient) = match source.train.power {
        Power::Electric => ("electric locomotives", 10.0),
        Power::Dmu => ("diesel multiple units", 0.0),
        _ => ("diesel locomotives", -10.0),
    };
    let text = format!(
        "SEL = {} + 10 log n{}{}",
        source.reference(),
        speed_term(speed_coefficient, 50.0),
        throttle_term(source.train)
    );
    Formula::new(subject, text, TABLES)
}

fn cars(source: TrainSource<'_>) -> Formula {
    let train = source.train;
    let text = format!(
        "SEL = {} + 10 log c + 20 log(S/50){}",
        source.reference(),
        track_term(train.track)
    );
    Formula::new(on_track(car_name(train.power), train.track), text, TABLES)
}

pub(super) fn car_name(power: Power) -> &'static str {
    match power {
        Power::Diesel | Power::Electric | Power::Dmu => "rail cars",
        Power::Transit => "transit cars",
        Power::AgtSteel => "steel-wheeled guideway cars",
        Power::AgtRubber => "rubber-tired guideway cars",
        Power::Monorail => "monorail cars",
        Power::Maglev => "maglev cars",
    }
}

pub(super) fn horn(source: TrainSource<'_>) -> Formula {
    let (subject, adjustment) = match source.train.horn {
        HornKind::Transit => ("transit horns", "10 log(S/50)"),
        HornKind::Whistle => ("transit whistles", "10 log(S/50)"),
        HornKind::Locomotive | HornKind::Silent => ("locomotive horns", "3 min(1, x/660)"),
    };
    let text = format!("SEL = {} − {adjustment}", source.reference());
    Formula::new(subject, text, TABLES)
}

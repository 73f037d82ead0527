//! The equations of the CREATE model (CREATE 2006, Table 1).

use super::{
    Formula, MethodText, TrainSource, fta, on_track, speed_term, those_that_apply, track_term,
};
use crate::acoustics::emitter::TrainPart;
use crate::acoustics::train::{Power, Service, TrackKind, Train};

const TABLE: &str = "CREATE 2006, Table 1";

pub(super) struct Create;

impl MethodText for Create {
    fn introduction(&self) -> String {
        "Train noise follows the CREATE Railroad Noise Model (CREATE 2006), which is a general \
         assessment in the FTA's manner with reference levels for freight. The throttle setting \
         plays no part in it."
            .into()
    }

    fn level(&self, source: TrainSource<'_>) -> Formula {
        match source.part {
            TrainPart::Locomotives => locomotives(source),
            TrainPart::Cars => cars(source),
            TrainPart::Horn => fta::horn(source),
        }
    }

    fn remarks(&self, train: &Train) -> Vec<String> {
        those_that_apply([(
            has_flats(train),
            "The guide has no equation for wheel flats, so each car that has them is assumed to \
             be 5 dB louder.",
        )])
    }
}

fn locomotives(source: TrainSource<'_>) -> Formula {
    let train = source.train;
    let (vehicles, speed) = match (train.power, train.service) {
        (Power::Electric, _) => ("electric locomotives", speed_term(10.0, 50.0)),
        (_, Service::Passenger) => ("commuter diesel locomotives", speed_term(-10.0, 50.0)),
        _ => ("freight locomotives", speed_term(10.0, 40.0)),
    };
    let track = track_term(train.track);
    let text = format!("SEL = {} + 10 log n{speed}{track}", source.reference());
    Formula::new(on_track(vehicles, train.track), text, TABLE)
}

fn cars(source: TrainSource<'_>) -> Formula {
    const BY_CARS: &str = "10 log c + 20 log(S/50)";
    const BY_LENGTH: &str = "10 log(L/2000) + 20 log(S/40)";

    let train = source.train;
    let (vehicles, terms) = match train.service {
        _ if !train.power.has_locomotives() => (fta::car_name(train.power), BY_CARS),
        Service::Passenger => ("commuter cars", BY_CARS),
        Service::EmptyHoppers => ("empty hoppers", BY_LENGTH),
        Service::Freight => ("freight cars", BY_LENGTH),
    };

    let mut subject = on_track(vehicles, train.track);
    let mut text = format!("SEL = {} + {terms}", source.reference());
    if is_on_rails(train) || train.track != TrackKind::Jointed {
        text += &track_term(train.track);
    }
    if has_flats(train) {
        subject += ", with wheel flats";
        text += " + 10 log(1 + 2.162 p)";
    }
    Formula::new(subject, text, TABLE)
}

fn is_on_rails(train: &Train) -> bool {
    train.power.has_locomotives() || train.power == Power::Transit
}

fn has_flats(train: &Train) -> bool {
    is_on_rails(train) && train.wheel_flats.is_some_and(|share| share > 0.0)
}

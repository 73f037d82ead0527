//! The equations whose constants come from the study file.

use super::{
    BORROWED_HORN, Formula, MethodText, TrainSource, fta, on_track, plus, speed_term,
    those_that_apply, track_term,
};
use crate::acoustics::emitter::TrainPart;
use crate::acoustics::methods::custom::{CustomEquations, CustomHorn, ReferenceLevel};
use crate::acoustics::train::{HornKind, TrackKind, Train};
use crate::base::format::short;
use crate::report::prose::quoted;

/// The introduction has given the whole of the user's citation, which may be long.
const CITATION: &str = "the study's own source";

pub(super) struct Custom<'a>(pub &'a CustomEquations);

impl Custom<'_> {
    /// `None` for a train whose horn is the FTA manual's.
    fn own_horn(&self, train: &Train) -> Option<CustomHorn> {
        self.0.horn.filter(|_| train.horn == HornKind::Locomotive)
    }

    /// `None` for track that takes the FTA manual's adjustment.
    fn own_track_gain(&self, track: TrackKind) -> Option<f64> {
        match track {
            TrackKind::Welded => Some(0.0),
            TrackKind::Jointed => self.0.jointed_db,
            TrackKind::Embedded | TrackKind::Aerial => None,
        }
    }

    fn cars(&self, source: TrainSource<'_>) -> Formula {
        let track = source.train.track;
        let amount = match self.0.car.level {
            ReferenceLevel::Sel(_) => "10 log c",
            ReferenceLevel::Leq(_) => "10 log(L/v)",
        };
        let text = format!(
            "SEL = {} + {amount}{}{}",
            source.reference(),
            speed_term(self.0.car.speed, self.0.speed_mph),
            self.own_track_gain(track)
                .map_or_else(|| track_term(track), plus)
        );
        Formula::new(on_track("rail cars", track), text, CITATION)
    }
}

impl MethodText for Custom<'_> {
    fn introduction(&self) -> String {
        let name = match &self.0.name {
            Some(name) => format!(", as {}", quoted(name)),
            None => String::new(),
        };
        format!(
            "Train noise follows {}. The constants below were entered in the study file{name}. \
             They are not built into railnoise, which has not checked them against that source. \
             There is no term for the throttle setting or the kind of power.",
            self.0.source.trim_end_matches('.')
        )
    }

    fn level(&self, source: TrainSource<'_>) -> Formula {
        let reference = source.reference();
        match source.part {
            TrainPart::Locomotives => {
                let speed = speed_term(self.0.locomotive.speed, self.0.speed_mph);
                let text = format!("SEL = {reference} + 10 log n{speed}");
                Formula::new("locomotives", text, CITATION)
            }
            TrainPart::Cars => self.cars(source),
            TrainPart::Horn if self.own_horn(source.train).is_some() => {
                Formula::new("locomotive horns", format!("SEL = {reference}"), CITATION)
            }
            TrainPart::Horn => fta::horn(source),
        }
    }

    fn remarks(&self, train: &Train) -> Vec<String> {
        those_that_apply([(
            train.cars > 0.0 && self.own_track_gain(train.track).is_none(),
            "Where the study gives no adjustment for a kind of track, the FTA manual's is used \
             (FTA 2006, Table 6-4).",
        )])
    }

    fn horn_remarks(&self, train: &Train) -> Vec<String> {
        let remark = match self.own_horn(train) {
            None => BORROWED_HORN.into(),
            Some(CustomHorn { far_sel: None, .. }) => {
                "A locomotive horn has this level all through the horn zone.".into()
            }
            Some(CustomHorn {
                sel,
                far_sel: Some(far_sel),
            }) => format!(
                "A locomotive horn has this level over the half of the horn zone that is nearer \
                 the crossing, and {} dB less over the rest.",
                short(sel - far_sel)
            ),
        };
        vec![remark]
    }
}

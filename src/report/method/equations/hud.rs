//! The railway equations of HUD's Day/Night Noise Level Calculator.

use super::{Formula, MethodText, TrainSource, on_track, those_that_apply};
use crate::acoustics::emitter::TrainPart;
use crate::acoustics::train::{TrackKind, Train};

const CALCULATOR: &str = "HUD DNL Calculator";

pub(super) struct Hud;

impl MethodText for Hud {
    fn introduction(&self) -> String {
        "Train noise follows the railway equations of the Department of Housing and Urban \
         Development's Day/Night Noise Level Calculator (HUD DNL Calculator). They have no term \
         for the throttle setting or the ground. They are taken from the calculator's script, and \
         have not been checked against an example that HUD published."
            .into()
    }

    fn level(&self, source: TrainSource<'_>) -> Formula {
        let reference = source.reference();
        let engines = format!("SEL = {reference} − 10 log S + 10 log n");
        let whole_train = format!("SEL = {reference} + 20 log S + 10 log(n + c + 1)");
        let (track, car_gain, multiple) = match source.train.track {
            TrackKind::Jointed => (TrackKind::Jointed, " + 6", 5),
            _ => (TrackKind::Welded, "", 2),
        };

        let (subject, text) = match (source.part, is_electric(source.train)) {
            (TrainPart::Locomotives, _) => ("diesel locomotives".into(), engines),
            (TrainPart::Cars, false) => (
                on_track("rail cars", track),
                format!("SEL = {reference} + 20 log S + 10 log c{car_gain}"),
            ),
            (TrainPart::Cars, true) => (
                on_track("electric trains", track),
                format!("{whole_train} + 10 log {multiple}"),
            ),
            (TrainPart::Horn, false) => ("horns of diesel trains".into(), engines + " + 10 log 9"),
            (TrainPart::Horn, true) => (
                "horns of electric trains".into(),
                whole_train + " + 10 log 99",
            ),
        };
        Formula::new(subject, text, CALCULATOR)
    }

    fn remarks(&self, _train: &Train) -> Vec<String> {
        Vec::new()
    }

    fn horn_remarks(&self, train: &Train) -> Vec<String> {
        those_that_apply([
            (
                !is_electric(train),
                "The horn adds nine times the energy of the locomotives, so that the two together \
                 are 10 dB louder all through the horn zone.",
            ),
            (
                is_electric(train) && train.track != TrackKind::Jointed,
                "The calculator leaves out the horn of an electric train on welded rail. Here it \
                 adds as much as on jointed track.",
            ),
        ])
    }
}

/// HUD has two kinds of train: diesel and electric.
fn is_electric(train: &Train) -> bool {
    !train.power.has_throttle()
}

//! The sound powers of the STB's moving point sources (STB 2013, Table G-1).

use super::{
    Formula, MethodText, TrainSource, fta, on_track, those_that_apply, throttle_term, track_term,
};
use crate::acoustics::emitter::TrainPart;
use crate::acoustics::methods::stb::{CarPower, TABLE};
use crate::acoustics::train::{HornKind, Train};

pub(super) struct Stb(pub CarPower);

impl MethodText for Stb {
    fn introduction(&self) -> String {
        "Train noise follows Appendix G of the Surface Transportation Board's assessment of the \
         CSXT-LIRC joint use (STB 2013). Each vehicle is a point source that moves along the track \
         at the train's speed. The 2 dB that follows each reference level is that document's \
         margin against under-prediction."
            .into()
    }

    fn level(&self, source: TrainSource<'_>) -> Formula {
        let train = source.train;
        let power = format!("Lw = {} + 2", source.reference());

        match (source.part, train.horn) {
            (TrainPart::Locomotives, _) => {
                let text = format!("{power} + 10 log n{}", throttle_term(train));
                Formula::new("locomotives", text, TABLE)
            }
            (TrainPart::Cars, _) => {
                let amount = match self.0 {
                    CarPower::PerMetre => "10 log(0.3048 L)",
                    CarPower::PerCar => "10 log c",
                };
                let track = track_term(train.track);
                let text = format!("{power} + {amount} + 30 log(S/50){track}");
                Formula::new(on_track("rail cars", train.track), text, TABLE)
            }
            (TrainPart::Horn, HornKind::Locomotive) => {
                Formula::new("locomotive horns", power, TABLE)
            }
            (TrainPart::Horn, _) => fta::horn(source),
        }
    }

    fn remarks(&self, train: &Train) -> Vec<String> {
        let reading = match self.0 {
            CarPower::PerMetre => {
                "The figure for rail cars is read as sound power per meter of train. The document \
                 prints it per car, but only the reading per meter comes within the 1 dB of the \
                 FTA's equations that it reports."
            }
            CarPower::PerCar => {
                "The figure for rail cars is taken per car, as printed. That is about 13 dB less \
                 than the FTA's value, from which the document says it is derived."
            }
        };
        those_that_apply([(train.cars > 0.0, reading)])
    }

    fn horn_remarks(&self, train: &Train) -> Vec<String> {
        those_that_apply([(
            train.horn == HornKind::Locomotive,
            "A locomotive horn has this power all through the horn zone, so a slower train gives \
             more exposure.",
        )])
    }
}

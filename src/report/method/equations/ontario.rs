//! The equations of the Ontario model (Hemingway 1975, with its supplement).

use super::{Formula, MethodText, TrainSource, fta};
use crate::acoustics::emitter::TrainPart;
use crate::acoustics::train::{Motion, Train};
use crate::base::format::short;

/// How much quieter a slow or idling locomotive is than one at 60 mph: 94.8 less 83.6 dBA.
const IDLING_DB: f64 = 11.2;
/// From the greatest level of one locomotive to the SEL of them all.
const EXPOSURE: &str = "10 log(50/55) + 3 + 10 log(55 n/v)";

pub(super) struct Ontario;

impl MethodText for Ontario {
    fn introduction(&self) -> String {
        "Train noise follows the pass-by model of Ontario's Ministry of the Environment \
         (Hemingway 1975), by the equations of its supplement. It was fitted to trains on jointed \
         rail, and has no term for the throttle setting, the kind of track or the ground."
            .into()
    }

    fn level(&self, source: TrainSource<'_>) -> Formula {
        match source.part {
            TrainPart::Locomotives => locomotives(source),
            TrainPart::Cars => Formula::new(
                "rail cars",
                format!(
                    "SEL = {} + 25.7 log(S/60) + 10 log(L/v)",
                    source.reference()
                ),
                "Hemingway 1975, equation 17 and supplement",
            ),
            TrainPart::Horn => fta::horn(source),
        }
    }

    fn remarks(&self, _train: &Train) -> Vec<String> {
        Vec::new()
    }
}

fn locomotives(source: TrainSource<'_>) -> Formula {
    let idling = short(source.reference_level() - IDLING_DB);
    let (pace, working) = if source.train.speed.0 < 20.0 {
        ("under 20 mph", format!("{idling} + 0.15 c/n"))
    } else {
        let running = source.reference();
        (
            "from 20 mph up",
            format!("{running} + 23.5 log(S/60) + 0.15 c/n"),
        )
    };

    let (subject, level) = match source.train.motion.unwrap_or(Motion::Steady) {
        Motion::Steady => (format!("locomotives {pace}"), working),
        Motion::Accelerating => (format!("accelerating locomotives {pace}"), working + " + 3"),
        Motion::Idling => ("idling or coasting locomotives".into(), idling),
    };
    Formula::new(
        subject,
        format!("SEL = {level} + {EXPOSURE}"),
        "Hemingway 1975, equations 14 to 16 and supplement",
    )
}

//! The equations of the EPA's line model (EPA 1987, section 2.2).

use super::{Formula, MethodText, TrainSource, fta, plus};
use crate::acoustics::emitter::TrainPart;
use crate::acoustics::train::{Service, Train};

pub(super) struct Epa;

impl MethodText for Epa {
    fn introduction(&self) -> String {
        "Train noise follows the line model in section 2.2 of the Environmental Protection \
         Agency's Railroad Noise Impact Study (EPA 1987). Its levels were measured in the 1970s, \
         and the throttle setting plays no part in it."
            .into()
    }

    fn level(&self, source: TrainSource<'_>) -> Formula {
        match source.part {
            TrainPart::Locomotives => Formula::new(
                "locomotives",
                format!("SEL = {} + 10 log(100 π n/(2 v))", source.reference()),
                "EPA 1987, equation 2-4 and Table 3-3",
            ),
            TrainPart::Cars => cars(source),
            TrainPart::Horn => fta::horn(source),
        }
    }

    fn remarks(&self, _train: &Train) -> Vec<String> {
        Vec::new()
    }
}

fn cars(source: TrainSource<'_>) -> Formula {
    let (subject, terms, citation) = if source.train.service == Service::Passenger {
        (
            "passenger cars",
            "30 log(S/37) + 10 log((L + 120)/v)",
            "EPA 1987, equations 2-1, 2-5 and 2-6",
        )
    } else {
        (
            "freight cars",
            "30 log(S/20) + 10 log(L/v)",
            "EPA 1987, equation 2-7",
        )
    };
    let text = format!("SEL = {} + {terms}", source.reference());
    let mut formula = Formula::new(subject, text, citation);

    let mut terms = source.emitter.terms.iter();
    if let Some(correction) = terms.find(|term| term.source.ends_with("Table 2-3")) {
        formula.subject += &format!(", with Table 2-3's correction for {}", correction.label);
        formula.text += &plus(correction.db.0);
    }
    formula
}

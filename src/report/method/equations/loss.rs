//! The loss with distance over flat, open ground, as an equation.

use crate::acoustics::ground::Ground;
use crate::acoustics::spreading::{Excess, Spreading};
use crate::base::format::short;

/// "A = …", and the documents that it is from. A is taken off the level of the source.
pub(in crate::report::method) fn distance_loss(
    spreading: Spreading,
) -> (String, Vec<&'static str>) {
    match spreading {
        Spreading::Logarithmic {
            slope,
            reference,
            excess,
            source,
            ..
        } => {
            let mut text = format!("A = {} log(D/{})", short(slope), short(reference.0));
            let mut citations = vec![source];
            if let Some((term, citation)) = excess_term(excess) {
                text += &format!(" + {term}");
                citations.extend(citation);
            }
            (text, citations)
        }
        Spreading::Iso { ground, .. } => {
            let ground = match ground {
                Ground::Hard => "− 3",
                Ground::Soft => {
                    "+ max(0, 4.8 − (3.96/r) (17 + 300/r)) − 10 log(1 + (r² + 0.92²)/(r² + 3.96²))"
                }
            };
            let text = format!("A = 20 log r + 11 + 0.0019 r {ground}");
            (text, vec!["ISO 9613-2"])
        }
    }
}

/// With its place in the document, where that is not the place of the spreading.
fn excess_term(excess: Excess) -> Option<(String, Option<&'static str>)> {
    match excess {
        Excess::None => None,
        Excess::Ground { factor, pivot } => (factor > 0.0).then(|| {
            let term = format!("10 × {factor:.3} log(D/{})", short(pivot.0));
            (term, None)
        }),
        Excess::PerFoot(rate) => Some((format!("{rate} (D − 100)"), Some("Table 2-5"))),
        Excess::AtFrequency(hz) => Some((
            format!(
                "10 log(max(1, {hz} D/400000)/max(1, {hz} × 100/400000)) + 2 × {hz} (D − \
                 100)/1000000"
            ),
            Some("eq. 2-15 and 2-16"),
        )),
        Excess::TrainLength(_) => Some(("5 log(1 + 4 (D/L)²)".into(), None)),
    }
}

//! What walls and berms take off.

use crate::acoustics::barrier::{BarrierKind, BarrierModel};
use crate::acoustics::ground::Ground;
use crate::acoustics::methods::epa::FREQUENCY_HZ;
use crate::base::format::short;
use crate::report::passage::{Basis, Passage};
use crate::report::prose::distinct;
use crate::report::results::Results;

const FTA_BARRIER: &str = "B = min(15, 20 log(2.51 √P/tanh(4.46 √P)) + 5)";
const EPA_WALL: &str = "B = min(20, 5 + 20 log(X/tanh X))";
const EPA_BERM: &str = "B = min(23, 8 + 20 log(X/tanh X))";
const PATH_DIFFERENCE: (&str, &str) = (
    "P",
    "how much longer the path over the top is than the straight one, in feet",
);

pub(super) fn barriers(results: Results<'_>) -> Passage {
    let mut passage = Passage::new("Barriers");
    let source_models = results.assessment().source_models().iter();
    let barriers = source_models.flat_map(|source_model| source_model.barriers());
    let kinds = distinct(barriers.map(|barrier| barrier.kind));
    if kinds.is_empty() {
        return passage;
    }

    let model = results.acoustic_model().method.barriers();
    passage.paragraph(format!(
        "A barrier cuts only the paths that cross it, so sound comes around its ends. None passes \
         through it or reflects from it. Where buildings shield the same path, the larger loss \
         counts. Its attenuation B, in dB, is as follows ({}).",
        model.source()
    ));
    match model {
        BarrierModel::Fta(ground) => add_fta_equations(&mut passage, &kinds, ground),
        BarrierModel::Epa { frequency_hz } => add_epa_equations(&mut passage, &kinds, frequency_hz),
    }
    passage
}

fn add_fta_equations(passage: &mut Passage, kinds: &[BarrierKind], ground: Ground) {
    passage.equation(FTA_BARRIER);
    passage.definitions([PATH_DIFFERENCE]);

    let mut exceptions = String::from("B is 0 where the line of sight is open.");
    if kinds.contains(&BarrierKind::Wall) {
        exceptions += " For a wall within 5 ft of the source it is min(12, 5.3 log P + 6.7).";
    }
    if kinds.contains(&BarrierKind::Absorptive) {
        exceptions +=
            " For an absorptive wall within 5 ft of the source it is min(15, 5.3 log P + 9.7).";
    }
    passage.paragraph(exceptions);

    if ground == Ground::Soft {
        passage.paragraph(
            "A barrier lifts the path off the soft ground, which gives some of that back. It is \
             credited with the best insertion loss of any height up to its own:",
        );
        passage.equation("IL = max(0, B − 10 (G0 − G1) log(D/50))");
        passage.definitions([
            ("IL", "the insertion loss, in dB"),
            ("G0", "the FTA's ground factor without the barrier"),
            ("G1", "the same, with the path raised by its height"),
            (
                "D",
                "the distance from source to receptor, across the barrier, in feet",
            ),
        ]);
    }
}

fn add_epa_equations(passage: &mut Passage, kinds: &[BarrierKind], frequency_hz: f64) {
    let frequency = short(frequency_hz);
    passage.equation(format!("X = √(2 π |N|), where N = 2 P × {frequency}/1125"));
    passage.definitions([PATH_DIFFERENCE, ("N", "the Fresnel number")]);

    if kinds.iter().any(|kind| *kind != BarrierKind::Berm) {
        passage.paragraph("For a wall:");
        passage.equation(EPA_WALL);
    }
    if kinds.contains(&BarrierKind::Berm) {
        passage.paragraph("For a berm:");
        passage.equation(EPA_BERM);
    }
    passage.paragraph(
        "Where the line of sight is open, P and N are negative and tan takes the place of tanh, \
         until B has fallen to 0.",
    );
    let basis = Basis::of(frequency_hz == FREQUENCY_HZ);
    passage.assume("Frequency, for barriers", format!("{frequency} Hz"), basis);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::acoustics::barrier::Section;
    use crate::acoustics::units::Feet;
    use crate::report::method::equations::calculator::solve;

    #[test]
    fn the_printed_attenuations_are_those_that_a_run_uses() {
        let epa = BarrierModel::Epa {
            frequency_hz: 500.0,
        };
        for (equation, model, kind) in [
            (
                FTA_BARRIER,
                BarrierModel::Fta(Ground::Hard),
                BarrierKind::Wall,
            ),
            (EPA_WALL, epa, BarrierKind::Wall),
            (EPA_BERM, epa, BarrierKind::Berm),
        ] {
            for height in [9.0, 14.0, 60.0].map(Feet) {
                let section = Section {
                    kind,
                    height,
                    source_height: Feet(8.0),
                    to_source: Feet(30.0),
                    to_receiver: Feet(100.0),
                    beside_track: false,
                };
                let p = section.path_difference(height).0;
                let x = (std::f64::consts::TAU * 2.0 * p * 500.0 / 1_125.0).sqrt();
                let printed = solve(equation, &[("P", p), ("X", x)]);
                assert!(
                    (printed - model.loss(&section).0).abs() < 1e-3,
                    "{equation}"
                );
            }
        }
    }
}

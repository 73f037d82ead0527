//! How levels fall with distance over flat, open ground.

use super::equations::{distance_loss, method_text, symbols_in};
use super::stationary::fixed_sources;
use super::trains::train_sources;
use crate::acoustics::emitter::TrainPart;
use crate::acoustics::ground::Ground;
use crate::acoustics::spreading::{Excess, Extent, Spreading};
use crate::acoustics::stationary::SourceKind;
use crate::acoustics::units::{Feet, NEAREST, RECEIVER_HEIGHT};
use crate::base::format::capital;
use crate::report::passage::{Basis, Passage};
use crate::report::prose::{distinct, listed};
use crate::report::results::Results;
use crate::report::scope::sounds_horns;

/// Some sources, and the law by which their level falls.
#[derive(PartialEq)]
struct SourceLaw {
    subject: String,
    spreading: Spreading,
}

pub(super) fn over_flat_ground(results: Results<'_>) -> Passage {
    let mut passage = Passage::new("Distance and ground");
    let laws = laws_in_use(results);
    let has_custom = fixed_sources(results).any(|source| source.kind == SourceKind::Custom);
    let has = |test: fn(&Spreading) -> bool| laws.iter().any(|law| test(&law.spreading));

    let is_over_real_ground = results.settings().model.iso9613.is_some();
    passage.paragraph(if is_over_real_ground {
        "Over flat, open ground, a loss A is taken off the level of each source. In this study that \
         gives only the level at 100 ft, and the distances in the tables and charts."
    } else {
        "Over flat, open ground, a loss A is taken off the level of each source."
    });
    add_equations(&mut passage, &laws);
    if has_custom {
        passage.paragraph(
            "A custom source loses (20 + 10 G) log(D/D0), where D0 is the distance at which its \
             level is given (FTA 2006, section 6.3.1).",
        );
    }

    let ground = results.settings().model.ground;
    let has_ground_factor = has_custom || has(has_ground_factor);
    let has_sound_powers = has(|law| matches!(law, Spreading::Iso { .. }));
    if has_ground_factor {
        passage.paragraph(ground_factor(ground));
    }
    if has_sound_powers {
        add_sound_powers(&mut passage, ground, has(is_moving_sound_power));
    }
    if is_over_real_ground {
        return passage;
    }

    if has_ground_factor || has_sound_powers {
        let basis = Basis::of(ground == Ground::default());
        passage.assume("Ground", format!("{ground}, everywhere"), basis);
    }

    passage.assume("Terrain", "flat", Basis::Default);
    let height = format!("{} ft above the ground", RECEIVER_HEIGHT.0);
    passage.assume("Height of a receptor", height, Basis::Fixed);
    let nearest = format!("{} ft", NEAREST.0);
    passage.assume("Least distance from a source", nearest, Basis::Fixed);
    passage
}

fn laws_in_use(results: Results<'_>) -> Vec<SourceLaw> {
    let method = method_text(&results.settings().model);
    let mut source_models = results.assessment().source_models().iter();
    let has_horns = source_models.any(|source_model| sounds_horns(source_model));

    let of_trains = train_sources(results)
        .filter(|(_, source)| has_horns || source.part != TrainPart::Horn)
        .map(|(_, source)| SourceLaw {
            subject: method.level(source).subject,
            spreading: for_any_length(source.emitter.spreading),
        });
    let of_others = fixed_sources(results)
        .filter(|source| source.kind != SourceKind::Custom)
        .map(|source| SourceLaw {
            subject: format!("each {}", source.kind),
            spreading: source.emitter.spreading,
        });
    distinct(of_trains.chain(of_others))
}

/// The length of a train is a symbol in the equation, so trains of all lengths have one law.
fn for_any_length(mut spreading: Spreading) -> Spreading {
    if let Spreading::Logarithmic {
        excess: Excess::TrainLength(length),
        ..
    } = &mut spreading
    {
        *length = Feet(0.0);
    }
    spreading
}

/// Each equation once, under all of the sources that have it.
fn add_equations(passage: &mut Passage, laws: &[SourceLaw]) {
    let losses = distinct(laws.iter().map(|law| distance_loss(law.spreading)));
    for loss in &losses {
        let alike = laws
            .iter()
            .filter(|law| distance_loss(law.spreading) == *loss);
        let subjects = distinct(alike.map(|law| &law.subject));
        let (text, citations) = loss;
        let subjects = capital(&listed(&subjects));
        passage.paragraph(format!("{subjects} ({}):", citations.join(", ")));
        passage.equation(text);
    }
    let texts: Vec<&str> = losses.iter().map(|(text, _)| text.as_str()).collect();
    passage.definitions(symbols_in(&texts));
}

fn has_ground_factor(spreading: &Spreading) -> bool {
    matches!(
        spreading,
        Spreading::Logarithmic {
            excess: Excess::Ground { .. },
            ..
        }
    )
}

fn is_moving_sound_power(spreading: &Spreading) -> bool {
    matches!(spreading, Spreading::Iso { .. }) && spreading.extent() == Extent::Line
}

fn ground_factor(ground: Ground) -> &'static str {
    match ground {
        Ground::Hard => {
            "The ground is taken as hard, so the FTA's ground factor G is 0 and it absorbs nothing."
        }
        Ground::Soft => {
            "The ground is taken as soft. The number that follows “10 ×” is the FTA's ground \
             factor, G = 0.75 (1 − H/42), which is kept between 0 and 0.66. H is the mean of the \
             heights of the source and the receptor, in feet (FTA 2006, Figure 6-5)."
        }
    }
}

fn add_sound_powers(passage: &mut Passage, ground: Ground, are_moving: bool) {
    passage.paragraph(format!(
        "The loss from a sound power level is that of the standard's short form for A-weighted \
         levels over {ground} ground, with the source 2.44 m and the receptor 1.52 m high."
    ));
    if are_moving {
        passage.paragraph("The SEL of a moving source is its energy over the time t of its pass:");
        passage.equation("SEL = 10 log ∫ 10^((Lw − A)/10) dt");
    }
}

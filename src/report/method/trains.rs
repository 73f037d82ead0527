//! The level of the locomotives and the cars of one train.

use super::equations::{Formula, TrainSource, at_reference_distance, method_text, symbols_in};
use crate::acoustics::emitter::TrainPart;
use crate::acoustics::methods::MethodName;
use crate::acoustics::model::Measured;
use crate::base::format::{capital, short};
use crate::report::passage::{Basis, Passage};
use crate::report::prose::{distinct, quoted};
use crate::report::results::Results;
use crate::report::scope::running_trains;
use crate::study::inputs::Operation;
use crate::track::GREATEST_SPACING_FT;

pub(super) fn trains(results: Results<'_>) -> Passage {
    let model = &results.settings().model;
    let method = method_text(model);

    let mut passage = Passage::new("Trains");
    passage.paragraph(format!(
        "{} In every equation, log is the logarithm to base 10.",
        method.introduction()
    ));
    let is_default = model.method == MethodName::default();
    passage.assume("Method", model.method.to_string(), Basis::of(is_default));

    let formulas = level_formulas(results, &[TrainPart::Locomotives, TrainPart::Cars]);
    add_formulas(&mut passage, &formulas);
    let trains = running_trains(results).map(|(operation, _)| &operation.train);
    passage.paragraphs(distinct(trains.flat_map(|train| method.remarks(train))));
    if symbols_of(&formulas)
        .iter()
        .any(|(symbol, _)| *symbol == "L")
    {
        assume_car_length(&mut passage, results);
    }

    let is_used = |measured: &&Measured| {
        running_trains(results).any(|(operation, _)| measured.applies_to(&operation.label))
    };
    passage.paragraphs(model.measured.iter().filter(is_used).map(measured_level));
    if let Some(offset_db) = model.offset_db {
        add_site_offset(&mut passage, offset_db);
    }
    add_track_layout(&mut passage, results);
    passage
}

/// Every source of every train that runs, with its row.
pub(super) fn train_sources(
    results: Results<'_>,
) -> impl Iterator<Item = (&Operation, TrainSource<'_>)> + Clone {
    running_trains(results).flat_map(|(operation, emission)| {
        let source = move |(part, emitter)| TrainSource {
            train: &operation.train,
            part,
            emitter,
        };
        let sources = Vec::from_iter(emission.parts().map(source));
        sources.into_iter().map(move |source| (operation, source))
    })
}

/// The different equations that some parts of the study's trains have, part by part.
pub(super) fn level_formulas(results: Results<'_>, parts: &[TrainPart]) -> Vec<Formula> {
    let model = &results.settings().model;
    let method = method_text(model);
    let formula = |(operation, source): (&Operation, TrainSource<'_>)| {
        let mut formula = method.level(source);
        let mut measured = model.measured.iter();
        if measured.any(|level| level.source == source.part && level.applies_to(&operation.label)) {
            formula.subject += ", from a measured level";
        }
        let distance = at_reference_distance(source.emitter);
        if !distance.is_empty() {
            formula.subject += &format!(",{distance}");
        }
        formula
    };

    let of_part =
        |&part: &TrainPart| train_sources(results).filter(move |(_, source)| source.part == part);
    distinct(parts.iter().flat_map(of_part).map(formula))
}

/// Each equation under a line that says what it is for, and then the symbols of them all.
pub(super) fn add_formulas(passage: &mut Passage, formulas: &[Formula]) {
    for formula in formulas {
        let subject = capital(&formula.subject);
        passage.paragraph(format!("{subject} ({}):", formula.citation));
        passage.equation(&formula.text);
    }
    passage.definitions(symbols_of(formulas));
}

fn symbols_of(formulas: &[Formula]) -> Vec<(&'static str, &'static str)> {
    let texts: Vec<&str> = formulas.iter().map(|formula| &*formula.text).collect();
    symbols_in(&texts)
}

/// The method's own length, if a row gives none.
fn assume_car_length(passage: &mut Passage, results: Results<'_>) {
    let mut trains = running_trains(results).map(|(operation, _)| &operation.train);
    if trains.any(|train| train.cars > 0.0 && train.car_length.is_none()) {
        let length = match results.settings().model.method {
            MethodName::Ontario => "57 ft",
            _ => "70 ft",
        };
        passage.assume("Length of a car, where not given", length, Basis::Default);
    }
}

fn measured_level(measured: &Measured) -> String {
    let of_trains = match &measured.train {
        Some(label) => format!(" of {} trains", quoted(label)),
        None => String::new(),
    };
    let note = match &measured.note {
        Some(note) => format!(" ({note})"),
        None => String::new(),
    };

    format!(
        "For the {}{of_trains}, a measured level of {} dBA is used in place of the method's \
         reference level{note}.",
        measured.source,
        short(measured.level)
    )
}

fn add_site_offset(passage: &mut Passage, offset_db: f64) {
    let direction = if offset_db < 0.0 { "lowered" } else { "raised" };
    let change = format!("{direction} by {} dB", short(offset_db.abs()));
    passage.paragraph(format!(
        "Every level of a passing train, its horn included, is then {change}. This offset is the \
         study's own and no part of the method."
    ));
    passage.assume("Levels of trains", change, Basis::Study);
}

fn add_track_layout(passage: &mut Passage, results: Results<'_>) {
    let tracks = results.scenarios().map(|scenario| results.track(scenario));

    if tracks.clone().any(|track| track.has_shared_lines()) {
        let mut paragraph = format!(
            "Where tracks with the same trains run side by side within {GREATEST_SPACING_FT} ft, \
             the trains are divided equally among them. The tables give all of the trains, and \
             miles of route."
        );
        if !results.settings().contours.shape.adds_sources() {
            paragraph += " The level beside them is that of one line, at the nearest.";
        }
        passage.paragraph(paragraph);
        passage.assume("Parallel tracks", "share their trains", Basis::Study);
    }
    if tracks.clone().any(|track| track.tunnel_miles() > 0.0) {
        passage.paragraph("Trains in a tunnel are not heard, and nothing is added at its portals.");
    }
}

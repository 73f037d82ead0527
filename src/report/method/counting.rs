//! How receptors and people were counted.

use crate::base::format::short;
use crate::report::passage::{Basis, Passage};
use crate::report::prose::listed;
use crate::report::results::Results;
use crate::report::scope::receptor_kinds;
use crate::study::inputs::ReceptorKind;
use crate::study::settings::{ReceiverPosition, ReceptorSettings};

pub(super) fn counting(results: Results<'_>) -> Passage {
    let settings = results.settings();
    let mut passage = Passage::new("Counting");

    if results.receptor_levels().is_some() {
        passage.paragraph(counting_receptors(results));
        let has_buildings = settings.model.iso9613.is_some() && settings.buildings.is_some();
        assume_positions(&mut passage, &settings.receptors, has_buildings);
    }
    if results.census().is_some() {
        add_counting_people(&mut passage, settings.places_people_on_homes());
    }
    passage
}

fn counting_receptors(results: Results<'_>) -> String {
    let mut paragraph = format!(
        "A receptor is inside a contour when its own level reaches the contour's. Each counts \
         once, however many dwellings it has. Levels are not rounded to whole decibels before they \
         are compared, so a receptor at {} dBA is outside the {} dBA contour.",
        short(results.lowest_level() - 0.1),
        short(results.lowest_level())
    );

    let name = |kind: ReceptorKind| match kind {
        ReceptorKind::Other => "other sensitive places".to_owned(),
        kind => kind.heading().to_lowercase(),
    };
    let kinds: Vec<String> = receptor_kinds(results).into_iter().map(name).collect();
    if !kinds.is_empty() {
        paragraph += &format!(" The receptors of this study are {}.", listed(&kinds));
    }
    paragraph
}

fn assume_positions(passage: &mut Passage, inputs: &[ReceptorSettings], has_buildings: bool) {
    let uses = |position| inputs.iter().any(|input| input.at == position);
    let uses_centroid = uses(ReceiverPosition::Centroid);
    let position = match (uses(ReceiverPosition::Nearest), uses_centroid) {
        (_, false) => "its point nearest the track",
        (false, true) => "its centroid",
        (true, true) => "its centroid or its point nearest the track, by input",
    };
    let subject = if has_buildings {
        "Any other outline is heard at"
    } else {
        "Any receptor that is an outline is heard at"
    };
    passage.assume(subject, position, Basis::of(!uses_centroid));
}

fn add_counting_people(passage: &mut Passage, places_people_on_homes: bool) {
    let (paragraph, in_short) = if places_people_on_homes {
        (
            "The people of each census polygon are shared among its homes by dwelling units, or \
             spread over its area if it has none.",
            "in the homes of each census polygon",
        )
    } else {
        (
            "People and housing units are taken as spread evenly over each census polygon, and \
             counted by the share of its area inside a contour. They are therefore estimates, and \
             need not agree with the count of receptors.",
            "evenly over each census polygon",
        )
    };
    passage.paragraph(paragraph);
    passage.assume("People live", in_short, Basis::of(!places_people_on_homes));
}

//! The levels of the sources that are not trains on the line.

use super::equations::at_reference_distance;
use crate::acoustics::spreading::Spreading;
use crate::acoustics::stationary::{Idling, SourceKind};
use crate::acoustics::term::total;
use crate::acoustics::units::{Decibels, HOUR};
use crate::base::format::{capital, grouped, short};
use crate::report::passage::{Basis, Passage};
use crate::report::prose::{distinct, listed, quoted};
use crate::report::results::Results;
use crate::study::inputs::FixedSource;
use crate::study::settings::ScenarioSettings;

pub(super) fn stationary_sources(results: Results<'_>) -> Passage {
    let mut passage = Passage::new("Stationary and yard sources");
    if fixed_sources(results).next().is_none() {
        return passage;
    }

    passage.paragraph(
        "These sources are counted in events or in running time, as their table shows. Each is \
         reported under the nearest sub-segment. Their levels are:",
    );
    passage.list(distinct(fixed_sources(results).map(source_level)));
    for scenario in &results.settings().scenarios {
        if scenario.sidings.is_some() {
            add_sidings(&mut passage, scenario);
        }
    }
    passage
}

/// Those of every scenario.
pub(super) fn fixed_sources(results: Results<'_>) -> impl Iterator<Item = &FixedSource> {
    let source_models = results.assessment().source_models().iter();
    source_models.flat_map(|source_model| source_model.fixed_sources())
}

/// The level of one event or hour, and the published level that it is made from.
fn source_level(source: &FixedSource) -> String {
    if source.kind == SourceKind::Custom {
        return "Custom sources: the levels that the study's sources file gives.".into();
    }

    let emitter = &source.emitter;
    let kind = capital(&source.kind.to_string());
    let published = &emitter.terms[0];
    let citation = published.source;
    let level = total(&emitter.terms);
    if let Spreading::Iso { .. } = emitter.spreading {
        let power = short(published.db.0);
        return format!("{kind}: a sound power level of {power} dBA while it runs ({citation}).");
    }

    let distance = at_reference_distance(emitter);
    let each = if source.timed { "hour" } else { "event" };
    let made_from = match level - published.db {
        Decibels(0.0) => String::new(),
        added if (added - HOUR).0.abs() < 0.01 => {
            format!(", which is a steady {} dBA", short(published.db.0))
        }
        _ => {
            let labels = emitter.terms[1..].iter().map(|term| &term.label);
            format!(
                ", which is the document's {} dBA plus its term {}",
                short(published.db.0),
                listed(&Vec::from_iter(labels))
            )
        }
    };
    format!(
        "{kind}: an SEL of {} dBA{distance} for each {each}{made_from} ({citation}).",
        grouped(level.0, 1)
    )
}

fn add_sidings(passage: &mut Passage, scenario: &ScenarioSettings) {
    let Idling { share, minutes } = scenario.idling;
    let name = quoted(&scenario.name);
    let waiting = format!(
        "{}% of diesel trains wait {} minutes",
        short(100.0 * share),
        short(minutes)
    );
    passage.paragraph(format!(
        "In {name}, {waiting} on a siding. They are shared evenly among the sidings and their two \
         ends, where two locomotives idle (STB 2013)."
    ));

    let default = Idling::default();
    let basis = Basis::of(share == default.share && minutes == default.minutes);
    passage.assume(format!("Sidings in {name}"), waiting, basis);
}

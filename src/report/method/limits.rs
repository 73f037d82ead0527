//! What the results do not say, which a reader must know before relying on them.

use super::stationary::fixed_sources;
use crate::report::passage::Passage;
use crate::report::prose::listed;
use crate::report::results::Results;
use crate::report::scope::receptor_kinds;
use crate::study::inputs::ReceptorKind;

pub(super) fn limits(results: Results<'_>) -> Passage {
    let mut limits = vec![accuracy(results), sources_left_out(results)];
    if results.settings().model.iso9613.is_some() {
        limits.push(
            "ISO 9613-2 states an accuracy of 3 dB up to 1 km, for paths with no screening or \
             reflection, and none for other paths. Trees, the decks of bridges and \
             the trains themselves screen nothing."
                .into(),
        );
    }
    if results.receptor_levels().is_some() {
        limits.push(receptors_left_out(results));
    }

    let mut passage = Passage::new("Limits of the results");
    passage.list(limits);
    passage
}

fn accuracy(results: Results<'_>) -> String {
    let mut text = String::from(
        "The levels are for the day that the tables of operations describe. Any one day may be \
         louder or quieter, and another published method could give other counts.",
    );
    if results.validation().is_none() {
        text += " They have not been compared with measurements of the trains at this site.";
    }
    text
}

fn sources_left_out(results: Results<'_>) -> String {
    let counted = match fixed_sources(results).next() {
        Some(_) => "passing trains and the stationary sources in the tables are",
        None => "passing trains are",
    };
    format!(
        "Only {counted} counted. The contours and the levels at receptors have no other railroad \
         noise, and none from construction, roads or aircraft."
    )
}

/// A count of none must not be read as a finding about a kind that the study never looked for.
fn receptors_left_out(results: Results<'_>) -> String {
    use ReceptorKind::{Hospital, Library, NursingHome, Residence, Retirement, School};

    let known = receptor_kinds(results);
    let named_by_rule = [
        Residence,
        School,
        Library,
        Hospital,
        Retirement,
        NursingHome,
    ];
    let missing = named_by_rule.iter().filter(|kind| !known.contains(kind));
    let missing: Vec<&str> = missing.map(|kind| kind.nouns()[1]).collect();

    let mut text = String::from("A receptor is counted only if it is in the study's inputs.");
    if !missing.is_empty() {
        text += &format!(
            " The counts have none of these kinds, which does not show that there are none near \
             the line: {}.",
            listed(&missing)
        );
    }
    text
}

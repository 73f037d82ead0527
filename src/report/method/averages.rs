//! From the level of one event to the averages by which noise is judged.

use super::stationary::fixed_sources;
use crate::acoustics::criteria::LandUseCategory;
use crate::acoustics::train::{EventCounts, NIGHT_SHARE};
use crate::report::passage::{Basis, Passage};
use crate::report::results::Results;
use crate::report::scope::running_trains;

pub(super) fn averages(results: Results<'_>) -> Passage {
    let mut passage = Passage::new("Average levels");
    let events = match fixed_sources(results).next() {
        Some(_) => "trains, events or hours of running",
        None => "trains",
    };
    let counts = running_trains(results).map(|(operation, _)| operation.counts);

    passage.paragraph(
        "The SEL at a receptor is that of its source, less these losses. It gives the day-night \
         average sound level:",
    );
    passage.equation("Ldn = SEL + 10 log(Nd + 10 Nn) − 49.4");
    passage.definitions([
        ("Nd", format!("the {events} from 7 am to 10 pm")),
        ("Nn", format!("the {events} from 10 pm to 7 am")),
    ]);
    passage.paragraph("The levels Li of the sources that are heard together add by their energy:");
    passage.equation("Ldn = 10 log Σ 10^(Li/10)");
    if counts.clone().any(is_around_the_clock) {
        let subject = "Trains at night, where only a total is given";
        passage.assume(subject, "9 in 24, as if spread evenly", Basis::Default);
    }

    if judges_by_peak_hour(results) {
        passage.paragraph("With Nh trains in the busiest daytime hour, that hour's level is:");
        passage.equation("Leq = SEL + 10 log Nh − 35.6");
        if counts.clone().any(|counts| counts.peak_hour.is_none()) {
            let subject = "Trains in the busiest hour, where not given";
            passage.assume(subject, "1/15 of the daytime trains", Basis::Default);
        }
    }
    if results.assessment().has_evening_trains() {
        passage.paragraph("Where Ne of the daytime trains run after 7 pm:");
        passage.equation("CNEL = SEL + 10 log(Nd + 2 Ne + 10 Nn) − 49.4");
    }
    passage
}

/// Whether the FTA's criteria are applied to some receptor at which nobody sleeps.
pub(super) fn judges_by_peak_hour(results: Results<'_>) -> bool {
    let levels = results.receptor_levels().into_iter();
    let mut receptors = levels.flat_map(|levels| levels.receptors());
    results.judges_impact()
        && receptors.any(|receptor| receptor.category != LandUseCategory::Sleeping)
}

fn is_around_the_clock(counts: EventCounts) -> bool {
    (counts.night / counts.total() - NIGHT_SHARE).abs() < 1e-9
}

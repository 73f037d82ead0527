//! The method of one run, in words and equations. Nothing is told of that the study does not use.
//!
//! Each passage cites its documents in short, as in "FTA 2006, Table 6-3". The references and the
//! glossary of the appendix are then chosen by what the text has in it.

mod averages;
mod barriers;
mod contours;
mod counting;
mod criteria;
mod equations;
mod horns;
mod limits;
mod monitors;
mod real_ground;
mod shielding;
mod spreading;
mod stationary;
mod trains;

use super::passage::Passage;
use super::results::Results;

/// The topics of the method, in their order. Those that do not bear on this study are empty.
pub(crate) fn topics(results: Results<'_>) -> Vec<Passage> {
    let mut passages = vec![
        trains::trains(results),
        horns::horns(results),
        stationary::stationary_sources(results),
    ];
    passages.extend(propagation(results));
    passages.extend([
        averages::averages(results),
        contours::contours(results),
        counting::counting(results),
        criteria::stb(results),
        criteria::fta(results),
        criteria::hud(results),
        criteria::epa(results),
        monitors::measurements(results),
    ]);
    if let Some(sensitivity) = results.sensitivity() {
        let heading = "How far to trust the count";
        passages.push(Passage::of(heading, sensitivity.paragraphs()));
    }
    passages.push(limits::limits(results));
    passages
}

/// How sound gets from the sources to a receptor.
fn propagation(results: Results<'_>) -> Vec<Passage> {
    let mut passages = vec![spreading::over_flat_ground(results)];
    match &results.settings().model.iso9613 {
        Some(settings) => {
            passages.extend(real_ground::passages(results, settings));
            passages.push(shielding::rows_of_buildings(results));
        }
        None => passages.extend([
            shielding::rows_of_buildings(results),
            barriers::barriers(results),
        ]),
    }
    passages
}

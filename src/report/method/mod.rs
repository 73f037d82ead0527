//! The method and the assumptions of one run, in words.

mod contours;
mod counting;
mod monitors;
mod sources;

use super::results::Results;
use super::sensitivity::Sensitivity;

/// One topic of the method.
pub(crate) struct Passage {
    pub heading: &'static str,
    pub paragraphs: Vec<String>,
}

/// The topics that bear on this study, in their order.
pub(crate) fn passages(results: Results<'_>) -> Vec<Passage> {
    let settings = results.settings();
    let passage = |heading, paragraphs| Passage {
        heading,
        paragraphs,
    };

    let mut passages = vec![
        passage("Trains", sources::trains(results)),
        passage("Horns", sources::horns(results)),
        passage(
            "Sidings, yards and barriers",
            sources::sidings_yards_and_barriers(results),
        ),
        passage(
            "Contours and shielding",
            vec![
                contours::shape(settings.contours.shape),
                contours::shielding(&settings.shielding),
            ],
        ),
        passage("Measurements", monitors::measurements(results)),
        passage(
            "Counting and judging",
            counting::counting_and_judging(results),
        ),
        passage(
            "How far to trust the count",
            results
                .sensitivity()
                .map(Sensitivity::paragraphs)
                .unwrap_or_default(),
        ),
    ];
    passages.retain(|passage| !passage.paragraphs.is_empty());
    passages
}

//! How the level at a place is made up, and how the contours were drawn.

use crate::report::passage::{Basis, Passage};
use crate::report::results::Results;
use crate::study::settings::PropagationKind;

pub(super) fn contours(results: Results<'_>) -> Passage {
    let shape = results.settings().contours.shape;
    let is_over_real_ground = results.settings().model.iso9613.is_some();
    let (paragraph, in_short) = match shape {
        _ if is_over_real_ground => (
            "The energy of every piece of track and of every other source is added up at each \
             place, so the contours follow the terrain and the buildings. The distances in the \
             tables are for long, straight track over flat, open ground, and the contours differ \
             from them.",
            "all sources are added",
        ),
        PropagationKind::Buffer => (
            "Each point of track is treated as a long straight line, and the loudest point governs \
             the level at a place. A contour is therefore the track widened by the distances in \
             the tables. Two lines that lie close together are not added up.",
            "the loudest point of track governs",
        ),
        PropagationKind::Summed => (
            "The energy of every piece of track and of every other source is added up at each \
             place. Beside long, straight track this gives the distances in the tables. Elsewhere, \
             such as on curves, the contours differ from them.",
            "all sources are added",
        ),
    };

    let mut passage = Passage::new("Contours");
    passage.paragraph(paragraph);
    let basis = Basis::of(shape == PropagationKind::default());
    passage.assume("Level at a place", in_short, basis);
    passage
}

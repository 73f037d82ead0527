//! Adds up the pieces of all sources at one receiver.
//!
//! A piece counts as a point, which is wrong where screening changes along it. So each has a *doubt*:
//! all that it is likely to bring, and all that could come through a gap beside whatever hides its middle. The
//! most doubtful piece is cut in three until no doubt is over a small share of the total. That puts
//! the paths where they matter: on the loudest track, at the edges of shadows, and down streets.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use smallvec::SmallVec;

use super::ear::{Brought, Ear};
use super::earshot::Candidate;
use super::fineness::Fineness;
use super::runs::{Piece, Powers, Runs};
use crate::acoustics::units::Energy;
use crate::study::ids::SubSegmentId;

/// No shorter piece is cut up.
const SHORTEST_PIECE_FT: f64 = 0.5;

/// In what a piece is likely to bring, the weight of what its own middle brings.
const OWN_WEIGHT: f64 = 0.4;

/// A piece whose paths have been traced.
pub(super) struct Heard {
    pub piece: Piece,
    pub brought: Brought,
    doubt: f64,
}

impl Heard {
    /// `usual_share` is that of all the unscreened energy which reaches this receiver. With it, a
    /// piece whose middle happens to be quiet is not trusted more than one whose middle is loud.
    fn new(piece: Piece, brought: Brought, usual_share: f64) -> Self {
        let likely =
            OWN_WEIGHT * brought.energy + (1.0 - OWN_WEIGHT) * usual_share * brought.unscreened;
        let may_be_cut = piece.length_ft >= SHORTEST_PIECE_FT;
        Self {
            piece,
            brought,
            doubt: if may_be_cut {
                likely + brought.through_gaps
            } else {
                0.0
            },
        }
    }
}

impl Ord for Heard {
    fn cmp(&self, other: &Self) -> Ordering {
        self.doubt.total_cmp(&other.doubt)
    }
}

impl PartialOrd for Heard {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Heard {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Heard {}

/// The sound at one receiver.
pub(super) struct Sum {
    pub total: Energy,
    pub unscreened: Energy,
    /// All that were traced. The totals also have an estimate for the faintest, which were not.
    pub pieces: Vec<Heard>,
}

impl Sum {
    /// `zone_factor` is the share of the energy that a shielding zone lets through.
    pub(super) fn new(
        ear: &mut Ear<'_>,
        runs: &Runs,
        candidates: &[Candidate],
        zone_factor: f64,
        fineness: Fineness,
    ) -> Self {
        let mut hear = |piece: Piece, powers: &Powers| ear.hear(runs, piece, powers, zone_factor);

        let mut loudest_first: Vec<&Candidate> = candidates.iter().collect();
        loudest_first.sort_unstable_by(|a, b| b.most.total_cmp(&a.most));
        let most_of_all: f64 = candidates.iter().map(|candidate| candidate.most).sum();
        let mut most_of_traced = 0.0;
        let mut traced = Vec::with_capacity(candidates.len());
        let mut total = 0.0;
        let mut unscreened = 0.0;
        for candidate in loudest_first {
            if total > 0.0 && most_of_all - most_of_traced < fineness.untraced * total {
                break;
            }
            let brought = hear(candidate.piece, &candidate.powers);
            most_of_traced += candidate.most;
            total += brought.energy;
            unscreened += brought.unscreened;
            traced.push((candidate.piece, brought));
        }

        let greatest_doubt = fineness.greatest_doubt(total);
        let usual_share = total / unscreened.max(f64::MIN_POSITIVE);
        let judged = |(piece, brought)| Heard::new(piece, brought, usual_share);
        let mut pieces: BinaryHeap<Heard> = traced.into_iter().map(judged).collect();
        while pieces
            .peek()
            .is_some_and(|worst| worst.doubt > greatest_doubt)
            && let Some(worst) = pieces.pop()
        {
            total = (total - worst.brought.energy).max(0.0);
            for third in worst.piece.thirds() {
                let brought = hear(third, &runs.powers(third));
                total += brought.energy;
                pieces.push(judged((third, brought)));
            }
        }

        // The untraced pieces are taken to bring the same share of their most as the traced.
        let to_all = most_of_all / most_of_traced.max(f64::MIN_POSITIVE);
        let pieces = pieces.into_vec();
        let sum = |of: fn(&Brought) -> f64| {
            Energy(to_all * pieces.iter().map(|heard| of(&heard.brought)).sum::<f64>())
        };
        Self {
            total: sum(|brought| brought.energy),
            unscreened: sum(|brought| brought.unscreened),
            pieces,
        }
    }

    /// Of two that are equally loud, the first in the table. `None` if nothing is heard.
    pub(super) fn loudest(&self, runs: &Runs) -> Option<SubSegmentId> {
        let mut energies: SmallVec<[(SubSegmentId, f64); 8]> = SmallVec::new();
        for heard in &self.pieces {
            let sub_segment = runs.sub_segment(heard.piece);
            match energies.iter_mut().find(|(known, _)| *known == sub_segment) {
                Some((_, energy)) => *energy += heard.brought.energy,
                None => energies.push((sub_segment, heard.brought.energy)),
            }
        }
        let loudest = energies
            .into_iter()
            .max_by(|a, b| a.1.total_cmp(&b.1).then(b.0.cmp(&a.0)));
        loudest.map(|(sub_segment, _)| sub_segment)
    }
}

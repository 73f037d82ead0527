//! The pieces of the sources as a place sees them, and the most that each could bring there.
//! Nothing is traced here.

use super::land::Landscape;
use super::runs::{Piece, Powers, Runs};
use super::voices::Voices;
use crate::acoustics::iso9613::bands;
use crate::acoustics::units::{FEET_PER_MILE, Feet};
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, ground};

/// Sources count up to this much farther off than the nearest.
pub(super) const HORIZON_FT: f64 = 6.0 * FEET_PER_MILE;
/// A receiver that is nearer than this to a line, in plan, has it cut no finer.
const NEAREST_FT: f64 = 3.0;
/// Walls that reflect are taken to add no more than this many times the energy, or 7 dB.
const GREATEST_REFLECTION: f64 = 5.0;

/// A piece that is small for its distance.
pub(super) struct Candidate {
    pub piece: Piece,
    /// Its middle.
    pub at: Point,
    pub powers: Powers,
    /// The energy that it brings over the hardest ground, with nothing in the way.
    pub most: f64,
}

/// The sources of one scenario.
#[derive(Clone, Copy)]
pub(super) struct Earshot<'a> {
    pub landscape: &'a Landscape,
    pub voices: &'a Voices,
    pub runs: &'a Runs,
}

impl Earshot<'_> {
    /// All pieces within the horizon, none longer than the share `piece_length` of its distance.
    /// `nearest` is the distance to the nearest source.
    pub(super) fn cut(&self, receiver: Point, nearest: Feet, piece_length: f64) -> Vec<Candidate> {
        let horizon_ft = nearest.0 + HORIZON_FT;
        let mut candidates = Vec::new();
        let mut pending = self.runs.touching(&Bounds::at(receiver).grown(horizon_ft));
        while let Some(piece) = pending.pop() {
            let at = self.runs.position(piece);
            let distance_ft = ground::distance(at, receiver).max(NEAREST_FT);
            if distance_ft - piece.length_ft / 2.0 > horizon_ft {
                continue;
            }
            if piece.length_ft > piece_length * distance_ft {
                pending.extend(piece.thirds());
            } else {
                let powers = self.runs.powers(piece);
                let most = self.most_from(&powers, distance_ft);
                candidates.push(Candidate {
                    piece,
                    at,
                    powers,
                    most,
                });
            }
        }
        candidates
    }

    /// No place in a rectangle gets more energy than this. The sum stops once it is `enough`.
    pub(super) fn most_in(&self, bounds: &Bounds, enough: f64) -> f64 {
        /// No contour may lie farther off than this, less the horizon.
        const FARTHEST_FT: f64 = crate::base::limits::REACH_FT + HORIZON_FT;
        /// A piece is cut up while it is longer than this share of its distance.
        const PIECE_LENGTH: f64 = 0.3;

        let gain = if self.landscape.reflects {
            GREATEST_REFLECTION
        } else {
            1.0
        };
        let to_ground = 1.0 / ground::scale_at_most(&bounds.grown(FARTHEST_FT));
        let mut most = 0.0;
        let mut pending = self.runs.touching(&bounds.grown(FARTHEST_FT));
        while let Some(piece) = pending.pop()
            && most < enough
        {
            let middle = Bounds::at(self.runs.position(piece));
            let distance_ft = (bounds.gap_squared(&middle).sqrt() * to_ground).max(NEAREST_FT);
            if piece.length_ft > PIECE_LENGTH * distance_ft {
                let mut thirds = piece.thirds();
                // The middle one first, so that a rectangle that holds the track is soon done.
                thirds.swap(1, 2);
                pending.extend(thirds);
            } else {
                let nearest_ft = distance_ft - piece.length_ft / 2.0;
                most += gain * self.most_from(&self.runs.powers(piece), nearest_ft);
            }
        }
        most
    }

    #[inline]
    fn most_from(&self, powers: &Powers, distance_ft: f64) -> f64 {
        let Landscape {
            conditions, ground, ..
        } = self.landscape;
        let arrives = conditions.most_that_arrives(Feet(distance_ft).metres(), ground.hardest);
        let of_voice = |&(voice, power)| power * bands::sum(arrives * self.voices.shares(voice));
        powers.iter().map(of_voice).sum::<f64>()
    }
}

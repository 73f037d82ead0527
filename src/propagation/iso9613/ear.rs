//! What arrives at one receiver from a piece of a source. Each path is traced once, and serves every
//! scenario that has the same walls.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::land::Landscape;
use super::path::Tracer;
use super::path::section::Shadow;
use super::runs::{Line, Piece, Powers, Runs};
use super::voices::{VoiceId, Voices};
use crate::acoustics::iso9613::bands;
use crate::acoustics::units::Feet;
use crate::geometry::{cross, unit};
use crate::propagation::iso9613::path::scene::Spot;

/// The share of one voice's A-weighted sound power that reaches the receiver.
#[derive(Clone, Copy)]
struct Arrival {
    voice: VoiceId,
    screened: f64,
    /// As it would be with nothing in the way.
    unscreened: f64,
    shadow: Shadow,
}

/// Tells the middle of a piece from all others: its line, and the bits of where it is.
#[derive(PartialEq, Eq, Hash)]
struct SpotKey(Line, [u64; 2]);

/// What is known of the middle of a piece.
struct KnownSpot {
    spot: Spot,
    /// The sine of the angle between the line and the path.
    sine: f64,
    arrivals: SmallVec<[Arrival; 3]>,
}

/// What one piece brings. Energies are as in [`crate::acoustics::units::Energy`].
#[derive(Clone, Copy, Default)]
pub(super) struct Brought {
    pub energy: f64,
    pub unscreened: f64,
    /// What more would come, if the piece were in the open wherever it may look out of its shadow.
    pub through_gaps: f64,
}

pub(super) struct Ear<'a> {
    landscape: &'a Landscape,
    voices: &'a Voices,
    pub tracer: Tracer<'a>,
    spots: FxHashMap<SpotKey, KnownSpot>,
}

impl<'a> Ear<'a> {
    pub(super) fn new(landscape: &'a Landscape, voices: &'a Voices, tracer: Tracer<'a>) -> Self {
        /// About as many as a receiver in a town needs.
        const SPOTS: usize = 200;
        Self {
            landscape,
            voices,
            tracer,
            spots: FxHashMap::with_capacity_and_hasher(SPOTS, Default::default()),
        }
    }

    /// `zone_factor` is the share of the energy that a shielding zone lets through. Of that and the
    /// screening, the greater loss counts.
    pub(super) fn hear(
        &mut self,
        runs: &Runs,
        piece: Piece,
        powers: &Powers,
        zone_factor: f64,
    ) -> Brought {
        let at = runs.position(piece);
        let key = SpotKey(runs.all[piece.run].line, [at.x, at.y].map(f64::to_bits));
        let KnownSpot {
            spot,
            sine,
            arrivals,
        } = self.spots.entry(key).or_insert_with(|| {
            let heading = runs.heading(piece);
            KnownSpot {
                spot: runs.spot(piece, self.landscape),
                sine: cross(heading, unit(self.tracer.receiver.at - at)).abs(),
                arrivals: SmallVec::new(),
            }
        });

        let is_new = |voice: &VoiceId| arrivals.iter().all(|known| known.voice != *voice);
        let new: SmallVec<[VoiceId; 3]> = powers
            .iter()
            .map(|(voice, _)| *voice)
            .filter(is_new)
            .collect();
        if !new.is_empty() {
            let heights: SmallVec<[Feet; 3]> =
                new.iter().map(|&voice| self.voices.height(voice)).collect();
            for (voice, paths) in new.into_iter().zip(self.tracer.trace(spot, &heights)) {
                let shares = self.voices.shares(voice);
                let unscreened = paths.direct.unscreened();
                let screened = unscreened * paths.direct.past_screens() + paths.reflected;
                arrivals.push(Arrival {
                    voice,
                    screened: bands::sum(shares * screened),
                    unscreened: bands::sum(shares * unscreened),
                    shadow: paths.shadow,
                });
            }
        }

        let half_width_ft = *sine * piece.length_ft / 2.0;
        let mut brought = Brought::default();
        for &(voice, power) in powers {
            let of_voice = arrivals.iter().filter(|arrival| arrival.voice == voice);
            for arrival in of_voice {
                let in_zone = arrival.unscreened * zone_factor;
                let arrives = if zone_factor < 1.0 {
                    arrival.screened.min(in_zone)
                } else {
                    arrival.screened
                };
                brought.energy += power * arrives;
                brought.unscreened += power * arrival.unscreened;
                brought.through_gaps += power
                    * (in_zone - arrives).max(0.0)
                    * arrival.shadow.share_outside(half_width_ft);
            }
        }
        brought
    }
}

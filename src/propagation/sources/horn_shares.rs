//! How much of a horn's energy sounds at each place along the track.
//!
//! [`Horn::energy_share`] has the equation, for the distances to the nearest crossings. This
//! finds those crossings, and the places at which the share has a step or a corner.

use crate::acoustics::horn::{Horn, LONGEST_ZONE, TAPER, Taper};
use crate::acoustics::units::Feet;
use crate::study::ids::CrossingId;
use crate::track::horns::HornPoint;

/// Straight lines between this many steps follow the horn's taper to within 0.011 dB.
const TAPER_STEPS: u8 = 5;
/// Cuts closer than this are one.
const SAME_CUT_FT: f64 = 0.02;

/// The crossings at which horns sound, near one part of an alignment, in feet along it.
pub(crate) struct SoundingCrossings {
    by_day: Vec<f64>,
    by_night: Vec<f64>,
}

/// The share of a horn's full energy at the start and at the end of a span.
#[derive(Clone, Copy)]
pub(crate) struct HornShares {
    pub day: [f64; 2],
    pub night: [f64; 2],
}

impl HornShares {
    /// Of what sounds everywhere.
    pub(super) const FULL: Self = Self {
        day: [1.0; 2],
        night: [1.0; 2],
    };
}

impl SoundingCrossings {
    /// `points` are those of the whole alignment, in order along it.
    pub(crate) fn near(
        points: &[HornPoint],
        [from, to]: [f64; 2],
        silenced: &[CrossingId],
    ) -> Self {
        let first = points.partition_point(|point| point.along < from - LONGEST_ZONE.0);
        let end = points.partition_point(|point| point.along <= to + LONGEST_ZONE.0);
        let sounding = points[first..end]
            .iter()
            .filter(|point| !silenced.contains(&point.crossing));
        let at_night = sounding.clone().filter(|point| point.at_night);
        Self {
            by_day: sounding.map(|point| point.along).collect(),
            by_night: at_night.map(|point| point.along).collect(),
        }
    }

    /// For a span that lies between two neighbouring [`cuts`](Self::cuts).
    pub(crate) fn shares(&self, horn: &Horn, span: [f64; 2]) -> HornShares {
        HornShares {
            day: shares_at_ends(horn, &self.by_day, span),
            night: shares_at_ends(horn, &self.by_night, span),
        }
    }

    /// Cuts a range of the alignment so that every horn's share is linear from one cut to the next.
    /// The cuts rise, and include both ends.
    pub(super) fn cuts(&self, horns: &[&Horn], [from, to]: [f64; 2]) -> Vec<f64> {
        let mut cuts = Vec::new();
        if !horns.is_empty() {
            let inside = from + SAME_CUT_FT..to - SAME_CUT_FT;
            cuts = self.steps_and_corners(horns);
            cuts.retain(|cut| inside.contains(cut));
        }
        cuts.extend([from, to]);
        cuts.sort_by(f64::total_cmp);
        cuts.dedup_by(|next, before| *next - *before < SAME_CUT_FT);
        cuts
    }

    fn steps_and_corners(&self, horns: &[&Horn]) -> Vec<f64> {
        let steps = if horns.iter().any(|horn| horn.taper == Taper::Gradual) {
            TAPER_STEPS
        } else {
            0
        };
        let along_taper = (0..=steps).map(|i| TAPER.0 * f64::from(i) / f64::from(TAPER_STEPS));
        let zone_ends = horns.iter().map(|horn| horn.zone.0);
        let halfway_steps = horns
            .iter()
            .filter(|horn| matches!(horn.taper, Taper::Step { .. }))
            .map(|horn| horn.half_zone().0);
        let offsets: Vec<f64> = along_taper.chain(zone_ends).chain(halfway_steps).collect();

        let mut places = Vec::new();
        for crossing in &self.by_day {
            places.extend(
                offsets
                    .iter()
                    .flat_map(|offset| [crossing - offset, crossing + offset]),
            );
        }
        // Where two zones overlap, the nearer crossing governs.
        for pair in self.by_day.windows(2).chain(self.by_night.windows(2)) {
            if pair[1] - pair[0] < 2.0 * LONGEST_ZONE.0 {
                places.push((pair[0] + pair[1]) / 2.0);
            }
        }
        places
    }
}

/// The share at either end of a span, taken just inside it since there may be a step there.
fn shares_at_ends(horn: &Horn, crossings: &[f64], [from, to]: [f64; 2]) -> [f64; 2] {
    let next = crossings.partition_point(|crossing| *crossing < (from + to) / 2.0);
    let down = next
        .checked_sub(1)
        .map_or(f64::NEG_INFINITY, |last| crossings[last]);
    let up = crossings.get(next).copied().unwrap_or(f64::INFINITY);
    let inward = (1.1 * SAME_CUT_FT).min((to - from) / 2.0);
    [from + inward, to - inward]
        .map(|at| horn.energy_share([Feet((at - down).abs()), Feet((up - at).abs())]))
}

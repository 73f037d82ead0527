//! The `offset_db` that would bring the mean error to zero.
//!
//! The offset moves trains and horns, and not fixed sources. Where there are only trains, the one
//! that fits is the offset in force less the mean error.

use std::ops::RangeInclusive;

use crate::acoustics::units::{Decibels, Energy};

/// What a study may give as its `offset_db`.
pub(crate) const OFFSET_RANGE_DB: RangeInclusive<f64> = -20.0..=20.0;
/// They narrow that range to far under a thousandth of a decibel.
const HALVINGS: usize = 40;

/// The predicted sound at one site, in the part that an offset moves and the part that it does not.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct SoundParts {
    /// With their horns, and without any offset.
    pub trains: Energy,
    pub fixed_sources: Energy,
}

impl SoundParts {
    /// The Ldn under an offset: 10 log(trains × 10^(offset/10) + fixed sources).
    pub(super) fn level_with(self, offset: Decibels) -> Decibels {
        Decibels::from_energy(self.trains.0 * offset.energy() + self.fixed_sources.0)
    }
}

/// What was predicted and what was measured at one site.
#[derive(Clone, Copy, Debug)]
pub(super) struct Observation {
    pub predicted: SoundParts,
    pub measured: Decibels,
}

/// The offset that the measurements ask for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OffsetFit {
    /// How many sites it rests on.
    pub sites: usize,
    /// The whole offset, to stand in place of any that the study has. `None` if there are no sites,
    /// or if it would lie outside [`OFFSET_RANGE_DB`].
    pub offset_db: Option<f64>,
}

impl OffsetFit {
    /// Takes only the sites at which trains bring at least half of the energy. At the others, the
    /// trains would be made to answer for an error in a fixed source.
    pub(super) fn new(observations: impl Iterator<Item = Observation>) -> Self {
        let of_trains: Vec<Observation> = observations
            .filter(|site| site.predicted.trains >= site.predicted.fixed_sources)
            .collect();
        Self {
            sites: of_trains.len(),
            offset_db: offset_with_no_mean_error(&of_trains),
        }
    }
}

/// The sum of the errors rises with the offset, so halving finds where it is zero.
fn offset_with_no_mean_error(sites: &[Observation]) -> Option<f64> {
    let total_error = |offset: f64| -> f64 {
        let error =
            |site: &Observation| site.predicted.level_with(Decibels(offset)) - site.measured;
        sites.iter().map(|site| error(site).0).sum()
    };

    let mut low = *OFFSET_RANGE_DB.start();
    let mut high = *OFFSET_RANGE_DB.end();
    if sites.is_empty() || total_error(low) > 0.0 || total_error(high) < 0.0 {
        return None;
    }
    for _ in 0..HALVINGS {
        let middle = low.midpoint(high);
        if total_error(middle) < 0.0 {
            low = middle;
        } else {
            high = middle;
        }
    }
    Some(low.midpoint(high))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn site(trains: f64, fixed_sources: f64, measured: f64) -> Observation {
        Observation {
            predicted: SoundParts {
                trains: Energy(trains),
                fixed_sources: Energy(fixed_sources),
            },
            measured: Decibels(measured),
        }
    }

    #[test]
    fn the_trains_make_up_all_that_a_fixed_source_leaves() {
        // 70 dBA is 10 million. The fixed source brings 2, so the trains must go from 2 to 8.
        let fit = OffsetFit::new([site(2e6, 2e6, 70.0)].into_iter());
        assert!((fit.offset_db.unwrap() - 6.0206).abs() < 1e-4);
    }

    #[test]
    fn a_site_that_a_fixed_source_governs_has_no_say() {
        let fit = OffsetFit::new([site(1e6, 0.0, 58.0), site(1e6, 9e6, 80.0)].into_iter());
        assert_eq!(fit.sites, 1);
        assert!((fit.offset_db.unwrap() + 2.0).abs() < 1e-6);
    }

    #[test]
    fn no_offset_is_offered_that_a_study_could_not_give() {
        for measured in [39.0, 81.0] {
            let fit = OffsetFit::new([site(1e6, 0.0, measured)].into_iter());
            assert_eq!(fit.offset_db, None);
        }
    }
}

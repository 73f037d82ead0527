//! The mean, the spread and the RMS of the errors at the monitors.

/// Of the differences d, predicted minus measured, at n sites. In dB.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ErrorStatistics {
    /// Σd / n.
    pub mean: f64,
    /// That of a sample: √(Σ(d − mean)² / (n − 1)). `None` for one site.
    pub standard_deviation: Option<f64>,
    /// √(Σd² / n).
    pub rms: f64,
}

impl ErrorStatistics {
    /// `None` if there are no differences.
    pub(super) fn of(differences: &[f64]) -> Option<Self> {
        if differences.is_empty() {
            return None;
        }

        let n = differences.len() as f64;
        let mean = differences.iter().sum::<f64>() / n;
        let squares_about =
            |centre: f64| -> f64 { differences.iter().map(|d| (d - centre).powi(2)).sum() };
        let has_spread = differences.len() > 1;
        Some(Self {
            mean,
            standard_deviation: has_spread.then(|| (squares_about(mean) / (n - 1.0)).sqrt()),
            rms: (squares_about(0.0) / n).sqrt(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn three_differences_match_a_hand_calculation() {
        // About their mean of 1 they are -3, 0 and 3, and their own squares add up to 21.
        let statistics = ErrorStatistics::of(&[-2.0, 1.0, 4.0]).unwrap();
        assert_eq!(statistics.mean, 1.0);
        assert_eq!(statistics.standard_deviation, Some(3.0));
        assert_eq!(statistics.rms, 7f64.sqrt());
    }

    #[test]
    fn one_difference_has_no_spread_and_none_has_no_statistics() {
        let statistics = ErrorStatistics::of(&[-2.0]).unwrap();
        assert_eq!(statistics.standard_deviation, None);
        assert_eq!(statistics.rms, 2.0);
        assert!(ErrorStatistics::of(&[]).is_none());
    }
}

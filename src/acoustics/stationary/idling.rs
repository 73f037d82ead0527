//! How long locomotives idle on sidings.

/// How trains wait on sidings (Appendix G).
#[derive(Clone, Copy, Debug, serde::Serialize)]
pub(crate) struct Idling {
    /// The share of trains that wait on one of the sidings.
    pub share: f64,
    /// How long each of them waits.
    pub minutes: f64,
}

impl Default for Idling {
    fn default() -> Self {
        Self {
            share: 0.25,
            minutes: 15.0,
        }
    }
}

impl Idling {
    /// The hours for which one locomotive position is filled, for each train that runs past. The
    /// waiting trains are shared among the sidings, and face either end equally often.
    pub(crate) fn hours_per_train(&self, sidings: usize) -> f64 {
        self.share / sidings as f64 / 2.0 * self.minutes / 60.0
    }
}

//! How finely the sound at a point is worked out.

use crate::acoustics::units::Decibels;

/// A receptor is listed only from this level up, unless it has an impact. Those below it are the
/// most, and have the longest paths.
pub(super) const QUIET: Decibels = Decibels(45.0);

/// What a level is wanted for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Care {
    /// To tell whether it is near enough to another level to be worked out again.
    Rough,
    /// For a point near a contour.
    Contour,
    /// To be reported.
    Full,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Fineness {
    /// A piece of a line is no longer than this share of its distance from the receiver.
    pub piece_length: f64,
    /// A piece is cut up while it could be wrong by this share of the receiver's energy.
    pub doubt: f64,
    /// Below [`QUIET`], that share grows as the energy falls, up to this one.
    pub doubt_when_quiet: f64,
    /// The faintest pieces, which together could bring this share of the energy, are not traced.
    pub untraced: f64,
    /// The terrain is sampled in steps of this share of the way to the nearer end of the path.
    /// That is for cells of 10 m. Finer terrain has narrower ridges, and shorter steps.
    pub terrain_stride: f64,
    /// Among many buildings, a way round the side is followed to its end only if it could bring
    /// this many times what comes over the top. `None` follows them all.
    pub faint_side: Option<f64>,
}

impl Fineness {
    pub(super) const FULL: Self = Self {
        piece_length: 0.4,
        doubt: 0.005,
        doubt_when_quiet: 0.04,
        untraced: 0.03,
        terrain_stride: 0.16,
        faint_side: Some(4.0),
    };

    pub(super) const CONTOUR: Self = Self {
        piece_length: 0.5,
        doubt: 0.03,
        untraced: 0.05,
        ..Self::FULL
    };

    pub(super) const ROUGH: Self = Self {
        piece_length: 0.7,
        doubt: 0.11,
        doubt_when_quiet: 0.2,
        untraced: 0.2,
        terrain_stride: 0.25,
        faint_side: Some(10.0),
    };

    /// The slow, plain way: even, tiny pieces, all traced, over terrain sampled at every foot.
    #[cfg(test)]
    pub(super) const PLAIN: Self = Self {
        piece_length: 0.004,
        doubt: f64::INFINITY,
        doubt_when_quiet: f64::INFINITY,
        untraced: 0.0,
        terrain_stride: 0.0,
        faint_side: None,
    };

    /// The most energy by which one piece may be wrong, at a receiver that has about `total`.
    pub(super) fn greatest_doubt(&self, total: f64) -> f64 {
        let quietness = (QUIET.energy() / total).max(1.0);
        (self.doubt * quietness.powi(3)).min(self.doubt_when_quiet) * total
    }
}

//! How finely the sound at a receiver is worked out. Every short cut has its setting here.

/// What a level is wanted for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Care {
    /// To tell whether it is near enough to another level to be worked out in full.
    Rough,
    Full,
}

impl Care {
    /// A rough level that is farther than this from another level is on the right side of it.
    pub(super) const ROUGH_WITHIN_DB: f64 = 1.5;
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Fineness {
    /// A piece of a line is no longer than this share of its distance from the receiver.
    pub piece_length: f64,
    /// A piece is cut up while it could be wrong by this share of the receiver's energy.
    pub doubt: f64,
    /// The faintest pieces, which together could bring this share of it, are not traced.
    pub untraced: f64,
    /// The terrain is sampled in steps of this share of the way to the nearer end of the path.
    pub terrain_stride: f64,
    /// Among many buildings, a way round the side is only estimated if it brings less than this
    /// share of what comes over the top.
    pub faint_side: Option<f64>,
}

impl Fineness {
    pub(super) const FULL: Self = Self {
        piece_length: 0.5,
        doubt: 0.015,
        untraced: 0.03,
        terrain_stride: 0.08,
        faint_side: Some(0.2),
    };

    pub(super) const ROUGH: Self = Self {
        piece_length: 0.8,
        doubt: 0.15,
        untraced: 0.2,
        terrain_stride: 0.2,
        faint_side: Some(1.0),
    };

    /// The slow, plain way: even, tiny pieces, all traced, over terrain sampled at every foot.
    #[cfg(test)]
    pub(super) const PLAIN: Self = Self {
        piece_length: 0.004,
        doubt: f64::INFINITY,
        untraced: 0.0,
        terrain_stride: 0.0,
        faint_side: None,
    };
}

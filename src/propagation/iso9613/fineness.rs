//! How finely the sound at a receiver is worked out. Every short cut has its setting here.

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
    /// A way round a side is not followed once it brings less than this share of the way over the top.
    pub faint_side: f64,
}

impl Fineness {
    pub(super) const USUAL: Self = Self {
        piece_length: 0.5,
        doubt: 0.04,
        untraced: 0.03,
        terrain_stride: 0.04,
        faint_side: 0.1,
    };

    /// The slow, plain way: even, tiny pieces, all traced, over terrain sampled at every foot.
    #[cfg(test)]
    pub(super) const PLAIN: Self = Self {
        piece_length: 0.004,
        doubt: f64::INFINITY,
        untraced: 0.0,
        terrain_stride: 0.0,
        faint_side: 0.0,
    };
}

//! What a line carries of its rows' trains, where others run beside it.

/// How the trains are divided at one place on a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Sharing {
    /// The lines that run side by side here, this one among them. Each has an equal share.
    pub lines: u32,
    /// Those of them that are not in a tunnel.
    pub open_lines: u32,
    /// Whether this is the longest of them, along which the route is measured.
    pub is_main: bool,
}

impl Sharing {
    /// Of a line that has its trains to itself.
    pub(crate) const SINGLE: Self = Self {
        lines: 1,
        open_lines: 1,
        is_main: true,
    };

    pub(crate) fn is_shared(self) -> bool {
        self.lines > 1
    }

    /// The share of the trains that run on this line.
    pub(crate) fn own_share(self) -> f64 {
        1.0 / f64::from(self.lines)
    }

    /// The share of the trains that run in the open, on any of the lines.
    pub(crate) fn open_share(self) -> f64 {
        f64::from(self.open_lines) / f64::from(self.lines)
    }
}

/// A part of an alignment along which the trains are divided in one way.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SharedRange {
    /// Feet along the alignment, less than `to`.
    pub from: f64,
    pub to: f64,
    pub sharing: Sharing,
}

impl SharedRange {
    pub(crate) fn length_ft(&self) -> f64 {
        self.to - self.from
    }
}

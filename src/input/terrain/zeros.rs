//! Tells the zeros that stand for no data from those that are the sea.
//!
//! A raster that was clipped or merged without a no-data value has 0 where it has nothing.

/// Land that is this high beside a zero is no shore, in feet.
const CLIFF_FT: f32 = 15.0;
/// Zeros are no part of a landscape that is all higher than this, in feet.
const UPLAND_FT: f32 = 100.0;

/// A tally of some pixels.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Zeros {
    /// Pixels of exactly 0.
    pub count: usize,
    /// The others that have data, below [`UPLAND_FT`] and above.
    lowland: usize,
    upland: usize,
    /// Steps from a zero to the next pixel of its row or its column, where that is not one.
    shores: usize,
    cliffs: usize,
}

impl Zeros {
    /// `feet` are row by row.
    pub(super) fn among(feet: &[f32], columns: usize) -> Self {
        let count = feet.iter().filter(|feet| **feet == 0.0).count();
        let mut zeros = Self {
            count,
            lowland: feet.iter().filter(|feet| **feet < UPLAND_FT).count() - count,
            upland: feet.iter().filter(|feet| **feet >= UPLAND_FT).count(),
            ..Self::default()
        };
        if count > 0 {
            let in_rows = feet
                .chunks(columns)
                .flat_map(|row| row.iter().zip(&row[1..]));
            let in_columns = feet.iter().zip(&feet[columns..]);
            for (a, b) in in_rows.chain(in_columns) {
                let step = (a - b).abs();
                if (*a == 0.0) != (*b == 0.0) {
                    zeros.cliffs += usize::from(step > CLIFF_FT);
                    zeros.shores += usize::from(step <= CLIFF_FT);
                }
            }
        }
        zeros
    }

    pub(super) fn add(&mut self, other: Self) {
        self.count += other.count;
        self.lowland += other.lowland;
        self.upland += other.upland;
        self.shores += other.shores;
        self.cliffs += other.cliffs;
    }

    /// Whether all else is upland, or the zeros are pits with sheer sides.
    pub(super) fn are_holes(&self) -> bool {
        let are_amid_upland = self.lowland == 0 && self.upland > 0;
        let are_pits = self.cliffs > self.shores && self.count < self.lowland + self.upland;
        self.count > 0 && (are_amid_upland || are_pits)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pit_is_a_hole_and_the_sea_or_a_plain_with_a_wall_is_not() {
        let are_holes = |row: &[f32]| Zeros::among(row, row.len()).are_holes();
        assert!(are_holes(&[50.0, 52.0, 0.0, 0.0, 55.0]));
        assert!(are_holes(&[0.0, 0.0, 0.0, 0.0, 700.0]));
        assert!(!are_holes(&[0.0, 0.0, 2.0, 40.0, 300.0]));
        assert!(!are_holes(&[0.0, 0.0, 30.0, 0.0, 0.0]));
        assert!(!are_holes(&[0.0, 0.0, f32::NAN]));
    }
}

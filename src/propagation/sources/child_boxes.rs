//! The rectangles of one node's children, laid out so that the compiler can test them together
//! with vector instructions.

use crate::geometry::bounds::Bounds;

/// The most children that a node has.
pub(super) const FANOUT: usize = 4;
/// Keeps a gap below the true one, whatever the rounding.
const ROUNDING_MARGIN: f32 = 0.999_999;

/// A rectangle in single precision, rounded outwards so that no gap comes out too wide.
#[derive(Clone, Copy)]
pub(super) struct Sides {
    west: f32,
    south: f32,
    east: f32,
    north: f32,
}

impl Sides {
    #[inline]
    pub(super) fn new(Bounds { min, max }: &Bounds) -> Self {
        Self {
            west: (min.x as f32).next_down(),
            south: (min.y as f32).next_down(),
            east: (max.x as f32).next_up(),
            north: (max.y as f32).next_up(),
        }
    }
}

#[derive(Default)]
pub(super) struct ChildBoxes {
    west: [f32; FANOUT],
    south: [f32; FANOUT],
    east: [f32; FANOUT],
    north: [f32; FANOUT],
    /// The peak strength under each child. Zero where there is no child.
    pub peaks: [f32; FANOUT],
}

impl ChildBoxes {
    pub(super) fn set(&mut self, child: usize, bounds: &Bounds, peak: f32) {
        let sides = Sides::new(bounds);
        self.west[child] = sides.west;
        self.south[child] = sides.south;
        self.east[child] = sides.east;
        self.north[child] = sides.north;
        self.peaks[child] = peak.max(f32::MIN_POSITIVE);
    }

    /// The squared gap between a rectangle and each child.
    #[inline]
    pub(super) fn gaps_squared(&self, other: Sides) -> [f32; FANOUT] {
        // Unlike `f32::max`, this need not look for NaN, so it is one instruction.
        let greater = |a: f32, b: f32| if a > b { a } else { b };
        std::array::from_fn(|i| {
            let x = greater(
                greater(self.west[i] - other.east, other.west - self.east[i]),
                0.0,
            );
            let y = greater(
                greater(self.south[i] - other.north, other.south - self.north[i]),
                0.0,
            );
            (x * x + y * y) * ROUNDING_MARGIN
        })
    }
}

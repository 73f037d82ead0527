//! Finds the best element of a tree, by branch and bound. Most of a buffered run's time is spent here.

use smallvec::SmallVec;

use super::tree::{FAN, Id, Node, Tree};
use crate::geometry::bounds::Bounds;

/// The children of one node, laid out so that the compiler can test them together with vector instructions.
pub(super) struct Fan {
    /// West, south, east and north.
    sides: [[f32; FAN]; 4],
    /// Zero where there is no child.
    peaks: [f32; FAN],
}

/// Rounded outwards, so that no gap comes out too wide.
#[inline]
fn sides(Bounds { min, max }: &Bounds) -> [f32; 4] {
    [
        (min.x as f32).next_down(),
        (min.y as f32).next_down(),
        (max.x as f32).next_up(),
        (max.y as f32).next_up(),
    ]
}

impl Fan {
    pub(super) fn new(children: impl Iterator<Item = Node>) -> Self {
        let mut fan = Self {
            sides: [[0.0; FAN]; 4],
            peaks: [0.0; FAN],
        };
        for (i, child) in children.enumerate() {
            fan.sides
                .iter_mut()
                .zip(sides(&child.bounds))
                .for_each(|(all, side)| all[i] = side);
            fan.peaks[i] = child.peak.max(f32::MIN_POSITIVE);
        }
        fan
    }

    #[inline]
    fn gaps_squared(&self, [west, south, east, north]: [f32; 4]) -> [f32; FAN] {
        let greater = |a: f32, b: f32| if a > b { a } else { b };
        std::array::from_fn(|i| {
            let x = greater(
                greater(self.sides[0][i] - east, west - self.sides[2][i]),
                0.0,
            );
            let y = greater(
                greater(self.sides[1][i] - north, south - self.sides[3][i]),
                0.0,
            );
            (x * x + y * y) * 0.999_999
        })
    }
}

impl Tree {
    /// The element with the greatest score over `floor`. `bound` is given a node's squared distance from `around`,
    /// and its peak; no element under the node may score more. Only nodes that are `wanted` are entered.
    #[inline]
    pub(crate) fn best<T>(
        &self,
        around: &Bounds,
        floor: f64,
        bound: impl Fn(f32, f32) -> f32,
        wanted: impl Fn(Id) -> bool,
        mut score: impl FnMut(u32) -> Option<(f64, T)>,
    ) -> Option<T> {
        let (around, mut top, mut best) = (sides(around), floor, None);
        let mut stack: SmallVec<[(f32, Id); 64]> = SmallVec::new();
        stack.push((f32::INFINITY, self.root()?));
        while let Some((limit, id)) = stack.pop() {
            if f64::from(limit) <= top || !wanted(id) {
                continue;
            }
            if id.height == 0 {
                if let Some((value, found)) = score(id.index).filter(|(value, _)| *value > top) {
                    (top, best) = (value, Some(found));
                }
                continue;
            }
            let (fan, first) = (
                &self.fans[id.height as usize - 1][id.index as usize],
                stack.len(),
            );
            for (i, (squared, peak)) in fan
                .gaps_squared(around)
                .into_iter()
                .zip(fan.peaks)
                .enumerate()
            {
                let limit = bound(squared, peak);
                if f64::from(limit) > top && peak > 0.0 {
                    stack.push((
                        limit,
                        Id {
                            height: id.height - 1,
                            index: id.index * FAN as u32 + i as u32,
                        },
                    ));
                }
            }
            // The most promising child goes on top.
            if let [others @ .., last] = &mut stack[first..] {
                others.iter_mut().for_each(|other| {
                    if other.0 > last.0 {
                        std::mem::swap(other, last)
                    }
                });
            }
        }
        best
    }
}

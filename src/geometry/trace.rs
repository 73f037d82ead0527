//! Draws the region where a function is not negative, within one square.
//!
//! A quadtree splits only where the function may change sign and is not yet as good as linear, so the work goes
//! with the length of the boundary. Steps and corners come out sharp because they are never linear. The boundary
//! is then followed from cell to cell across the finest edges, which leaves no cracks where sizes differ.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::area::{Area, Ring, snap};
use super::bounds::Bounds;
use super::{Point, point, simplified};

/// What is known around one point. Lengths are in feet of the plane.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sample {
    /// Not negative inside. The nearer it is to a signed distance, the fewer samples are needed.
    pub value: f32,
    /// The sign is certainly the same within this distance.
    pub certain: f32,
    /// Samples this far apart miss nothing here.
    pub spacing: f32,
    /// How far the drawn boundary may stray here.
    pub tolerance: f32,
}

/// A point of the square, in halves of the smallest cell from its lower left corner.
type Node = [u32; 2];
/// The smallest cell, in nodes.
const SMALLEST: u32 = 2;

#[derive(Clone, Copy)]
struct Cell {
    corner: Node,
    size: u32,
    /// The first of four, or 0 for a leaf.
    children: u32,
    /// Whether the function is as good as linear on it.
    settled: bool,
    /// Whether its own corners differ in sign.
    crossed: bool,
}

/// The finest edge on which the sign changes, from its inside end to its outside end.
type Crossing = [Node; 2];

struct Tracer<F> {
    origin: Point,
    node_ft: f64,
    side: u32,
    function: F,
    samples: FxHashMap<Node, Sample>,
    cells: Vec<Cell>,
}

/// The widths of `square` and of the smallest cell must be powers of two.
pub(crate) fn region(
    square: &Bounds,
    smallest_ft: f64,
    function: impl FnMut(Point) -> Sample,
) -> Area {
    let node_ft = smallest_ft / f64::from(SMALLEST);
    let side = (square.size().x / node_ft) as u32;
    let root = Cell {
        corner: [0, 0],
        size: side,
        children: 0,
        settled: false,
        crossed: false,
    };
    let mut tracer = Tracer {
        origin: square.min,
        node_ft,
        side,
        function,
        samples: FxHashMap::default(),
        cells: vec![root],
    };
    let corners = corners([0, 0], side).map(|node| tracer.sample(node));
    tracer.examine(0, corners);
    let links = loop {
        if let Some(links) = tracer.link() {
            break links;
        }
    };
    Area::fill(&tracer.rings(links), None)
}

/// Anticlockwise.
fn corners([x, y]: Node, size: u32) -> [Node; 4] {
    [[x, y], [x + size, y], [x + size, y + size], [x, y + size]]
}

fn middle(a: Node, b: Node) -> Node {
    [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2]
}

fn is_inside(sample: &Sample) -> bool {
    sample.value >= 0.0
}

fn differ(samples: &[Sample]) -> bool {
    samples
        .iter()
        .any(|sample| is_inside(sample) != is_inside(&samples[0]))
}

impl<F: FnMut(Point) -> Sample> Tracer<F> {
    fn place(&self, [x, y]: Node) -> Point {
        self.origin + point(x.into(), y.into()) * self.node_ft
    }

    fn sample(&mut self, node: Node) -> Sample {
        let at = self.place(node);
        *self
            .samples
            .entry(node)
            .or_insert_with(|| (self.function)(at))
    }

    fn examine(&mut self, index: usize, samples: [Sample; 4]) {
        let size = self.cells[index].size;
        let width = size as f32 * self.node_ft as f32;
        // The cell is covered by a disc around each corner, or by a larger one around any one of them.
        let covered = samples.iter().all(|s| s.certain >= 0.708 * width)
            || samples.iter().any(|s| s.certain >= 1.415 * width);
        self.cells[index].crossed = differ(&samples);
        if size > SMALLEST && (self.cells[index].crossed || !covered) {
            self.split(index, samples);
        }
    }

    fn split(&mut self, index: usize, outer: [Sample; 4]) {
        let Cell { corner, size, .. } = self.cells[index];
        let nodes = corners(corner, size);
        let sides: [Sample; 4] =
            std::array::from_fn(|i| self.sample(middle(nodes[i], nodes[(i + 1) % 4])));
        let centre = self.sample(middle(nodes[0], nodes[2]));
        let settled = is_linear(&outer, &sides, &centre, size as f32 * self.node_ft as f32);
        let first = self.cells.len();
        self.cells[index].children = first as u32;
        let quarters = [
            [outer[0], sides[0], centre, sides[3]],
            [sides[0], outer[1], sides[1], centre],
            [centre, sides[1], outer[2], sides[2]],
            [sides[3], centre, sides[2], outer[3]],
        ];
        for (corner, samples) in corners(corner, size / 2).into_iter().zip(&quarters) {
            self.cells.push(Cell {
                corner,
                size: size / 2,
                children: 0,
                settled,
                crossed: differ(samples),
            });
        }
        if !settled {
            quarters
                .into_iter()
                .enumerate()
                .for_each(|(i, samples)| self.examine(first + i, samples));
        }
    }

    /// The leaf on the right of the way from `a` to `b`, unless that is outside the square.
    fn leaf_beside(&self, a: Node, b: Node) -> Option<usize> {
        let (x, y) = (
            a[0].min(b[0]).checked_sub(u32::from(b[1] < a[1]))?,
            a[1].min(b[1]).checked_sub(u32::from(b[0] > a[0]))?,
        );
        let mut index = 0;
        while self.cells[index].children != 0 {
            let Cell {
                corner,
                size,
                children,
                ..
            } = self.cells[index];
            let (right, up) = (x >= corner[0] + size / 2, y >= corner[1] + size / 2);
            index = children as usize
                + if up {
                    3 - usize::from(right)
                } else {
                    usize::from(right)
                };
        }
        (x < self.side && y < self.side).then_some(index)
    }

    /// Adds the finest edges between two nodes on which the sign changes, each with whether it starts inside.
    fn crossings(
        &self,
        (a, from): (Node, bool),
        (b, to): (Node, bool),
        found: &mut SmallVec<[(Node, Node, bool); 4]>,
    ) {
        let half = middle(a, b);
        match self.samples.get(&half).map(is_inside) {
            Some(inside) if a[0].abs_diff(b[0]) + a[1].abs_diff(b[1]) > SMALLEST => {
                self.crossings((a, from), (half, inside), found);
                self.crossings((half, inside), (b, to), found);
            }
            _ if from != to => found.push((a, b, from)),
            _ => {}
        }
    }

    /// From each crossing to the next, with the inside on the left. `None` if finer neighbours showed that some
    /// cell had to be split after all, in which case it has been, and this must be tried again.
    fn link(&mut self) -> Option<FxHashMap<Crossing, Crossing>> {
        let mut queued: Vec<bool> = self
            .cells
            .iter()
            .map(|cell| cell.children == 0 && cell.crossed)
            .collect();
        let mut queue: Vec<usize> = (0..queued.len()).filter(|i| queued[*i]).collect();
        let (mut links, mut complete) = (FxHashMap::default(), true);
        while let Some(index) = queue.pop() {
            let cell = self.cells[index];
            let nodes = corners(cell.corner, cell.size);
            let samples = nodes.map(|node| self.sample(node));
            let mut found = SmallVec::new();
            for (i, j) in [(0, 1), (1, 2), (2, 3), (3, 0)] {
                self.crossings(
                    (nodes[i], is_inside(&samples[i])),
                    (nodes[j], is_inside(&samples[j])),
                    &mut found,
                );
            }
            for beside in found
                .iter()
                .filter_map(|(a, b, _)| self.leaf_beside(*a, *b))
            {
                if !std::mem::replace(&mut queued[beside], true) {
                    queue.push(beside);
                }
            }
            if cell.size > SMALLEST && (found.len() > 2 || (!found.is_empty() && !cell.settled)) {
                self.split(index, samples);
                let fresh = queued.len()..self.cells.len();
                queued.extend(
                    self.cells[fresh.clone()]
                        .iter()
                        .map(|cell| cell.children == 0 && cell.crossed),
                );
                queue.extend(fresh.filter(|i| queued[*i]));
                complete = false;
                continue;
            }
            for (i, (a, b, _)) in found.iter().enumerate().filter(|(_, (.., leaves))| *leaves) {
                let (outside, inside, _) = found[(i + 1) % found.len()];
                links.insert([*a, *b], [inside, outside]);
            }
        }
        complete.then_some(links)
    }

    fn is_on_border(&self, [a, b]: Crossing) -> bool {
        (0..2).any(|axis| a[axis] == b[axis] && (a[axis] == 0 || a[axis] == self.side))
    }

    fn locate(&mut self, crossing: Crossing) -> Point {
        let [mut inside, mut outside] =
            crossing.map(|node| (self.place(node), f64::from(self.sample(node).value)));
        // The next square has other cells along this border, and agrees with this one only on the true crossing.
        while self.is_on_border(crossing) && super::length(inside.0 - outside.0) > 0.03 {
            let half = (inside.0 + outside.0) / 2.0;
            let sample = (self.function)(half);
            *(if is_inside(&sample) {
                &mut inside
            } else {
                &mut outside
            }) = (half, sample.value.into());
        }
        inside.0 + (outside.0 - inside.0) * (inside.1 / (inside.1 - outside.1))
    }

    /// How far a crossing is around the border, anticlockwise from the origin, in sides.
    fn around(&self, [a, b]: Crossing) -> f64 {
        let [x, y] = [0, 1].map(|axis| f64::from(a[axis] + b[axis]) / f64::from(2 * self.side));
        if y == 0.0 || x == 1.0 {
            x + y
        } else {
            4.0 - x - y
        }
    }

    fn rings(&mut self, mut links: FxHashMap<Crossing, Crossing>) -> Vec<Ring> {
        let mut starts: Vec<Crossing> = links.keys().copied().collect();
        starts.sort_unstable_by_key(|start| (!self.is_on_border(*start), *start));
        let (mut rings, mut open) = (Vec::new(), Vec::new());
        for start in starts {
            let mut chain = vec![start];
            while let Some(next) = links.remove(&chain[chain.len() - 1]) {
                chain.push(next);
            }
            if chain.len() > 1 {
                let points: Vec<Point> = chain
                    .iter()
                    .map(|crossing| self.locate(*crossing))
                    .collect();
                let ring: Ring = simplified(&points, 0.15)
                    .into_iter()
                    .map(|i| snap(points[i]))
                    .collect();
                if self.is_on_border(start) {
                    open.push((
                        self.around(start),
                        self.around(chain[chain.len() - 1]),
                        ring,
                    ))
                } else {
                    rings.push(ring)
                }
            }
        }
        let square = corners([0, 0], self.side).map(|node| snap(self.place(node)));
        if open.is_empty() && is_inside(&self.sample([0, 0])) {
            rings.push(square.to_vec());
        }
        // A boundary that leaves the square goes on along the border, to where the next one comes in.
        while let Some((first, mut end, mut ring)) = open.pop() {
            loop {
                let ahead = |start: f64| (start - end).rem_euclid(4.0);
                let next = (0..open.len())
                    .filter(|i| ahead(open[*i].0) < ahead(first))
                    .min_by(|i, j| ahead(open[*i].0).total_cmp(&ahead(open[*j].0)));
                let stop = end + ahead(next.map_or(first, |i| open[i].0));
                ring.extend(
                    (end.ceil() as usize..stop.ceil() as usize).map(|corner| square[corner % 4]),
                );
                let Some((_, next_end, chain)) = next.map(|i| open.swap_remove(i)) else {
                    break;
                };
                ring.extend(chain);
                end = next_end;
            }
            rings.push(ring);
        }
        rings
    }
}

/// Whether nine samples of a cell show that interpolating between them finds the boundary, or that there is none.
fn is_linear(outer: &[Sample; 4], sides: &[Sample; 4], centre: &Sample, width: f32) -> bool {
    let all = || outer.iter().chain(sides).chain([centre]);
    let least = |of: fn(&Sample) -> f32| all().map(of).fold(f32::INFINITY, f32::min);
    if width / 2.0 > least(|sample| sample.spacing) {
        return false;
    }
    let [a, b, c, d] = outer.map(|sample| sample.value);
    let bends = (0..4).map(|i| sides[i].value - (outer[i].value + outer[(i + 1) % 4].value) / 2.0);
    let bend = bends
        .chain([centre.value - (a + c) / 2.0, centre.value - (b + d) / 2.0])
        .map(f32::abs)
        .fold(0.0, f32::max);
    if all().all(|sample| is_inside(sample) == is_inside(centre))
        && bend <= least(|sample| sample.value.abs())
    {
        return true;
    }
    // Halving a cell quarters the error of a smooth function, but only halves that of a corner.
    let slope = ((b + c - a - d).powi(2) + (c + d - a - b).powi(2)).sqrt() / (2.0 * width);
    bend <= 1.5 * least(|sample| sample.tolerance) * slope
}

#[cfg(test)]
mod tests {
    use super::super::length;
    use super::*;

    fn draw(distance: impl Fn(Point) -> f64) -> Area {
        region(&Bounds::cell([0, 0], 2_048.0), 1.0, |at| {
            let value = distance(at) as f32;
            Sample {
                value,
                certain: value.abs(),
                spacing: 100.0,
                tolerance: 0.5,
            }
        })
    }

    #[test]
    fn holes_islands_and_borders_have_their_areas() {
        let from = |x, y, at: Point| length(at - point(x, y));
        let close = |area: Area, polygons: usize, rings: usize, expected: f64| {
            assert_eq!((area.0.len(), area.rings().count()), (polygons, rings));
            assert!(
                (area.plane_area() / expected - 1.0).abs() < 2e-3,
                "{} is not {expected}",
                area.plane_area()
            );
        };
        let pi = std::f64::consts::PI;
        close(
            draw(|at| {
                (100.0 - (from(900.0, 1e3, at) - 500.0).abs()).max(30.0 - from(900.0, 1e3, at))
            }),
            2,
            3,
            pi * 200_900.0,
        );
        close(
            draw(|at| from(700.0, 700.0, at) - 300.0),
            1,
            2,
            2_048.0 * 2_048.0 - pi * 9e4,
        );
        close(
            draw(|at| (600.0 - from(0.0, 0.0, at)).max(600.0 - from(2_048.0, 1e3, at))),
            2,
            2,
            0.75 * pi * 36e4,
        );
        close(
            draw(|at| (at.y - 1_000.3).abs() - 7.0),
            2,
            2,
            2_048.0 * 2_034.0,
        );
        assert!(draw(|_| -5e3).is_empty());
    }
}

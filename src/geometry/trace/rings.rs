//! Turns the linked crossings into rings, and closes those that the border of the square cuts.

use super::boundary::{Links, ZeroCrossing};
use super::quadtree::Quadtree;
use super::sample::Sample;
use crate::geometry::area::{Ring, Vertex, snap};
use crate::geometry::simplify::simplified;
use crate::geometry::vector::{Point, length};

/// A crossing on the border of the square is found to within this.
const BORDER_PRECISION_FT: f64 = 0.03;
/// How far simplifying may move the boundary.
const SIMPLIFY_FT: f64 = 0.15;
/// A position on the border is counted in sides, anticlockwise from the lower left corner.
const PERIMETER: f64 = 4.0;

/// A piece of boundary that comes in over the border of the square and leaves over it again.
struct OpenChain {
    /// The position on the border of its first vertex.
    entry: f64,
    /// That of its last.
    exit: f64,
    vertices: Vec<Vertex>,
}

/// One end of the interval in which a crossing is known to lie.
struct Bracket {
    at: Point,
    value: f64,
}

/// The rings of the region, each with the inside on its left.
pub(super) fn close_rings<F: FnMut(Point) -> Sample>(
    tree: &mut Quadtree<F>,
    mut links: Links,
) -> Vec<Ring> {
    let width = tree.width;
    // Those on the border first, so that no open chain is entered part of the way along.
    let mut starts: Vec<ZeroCrossing> = links.keys().copied().collect();
    starts.sort_unstable_by_key(|start| (!is_on_border(*start, width), *start));

    let mut rings = Vec::new();
    let mut open_chains = Vec::new();
    for start in starts {
        let crossings = take_chain(start, &mut links);
        let [_, .., last] = crossings[..] else {
            continue;
        };

        let vertices = draw_chain(tree, &crossings);
        if is_on_border(start, width) {
            open_chains.push(OpenChain {
                entry: border_position(start, width),
                exit: border_position(last, width),
                vertices,
            });
        } else {
            rings.push(vertices);
        }
    }

    let square = tree.corners().map(|node| snap(tree.point(node)));
    if open_chains.is_empty() && tree.sample([0, 0]).is_inside() {
        rings.push(square.to_vec());
    }
    while let Some(first) = open_chains.pop() {
        rings.push(close_along_border(first, &mut open_chains, &square));
    }
    rings
}

/// Follows the links from a crossing, and removes them. It is alone if they were taken before.
fn take_chain(start: ZeroCrossing, links: &mut Links) -> Vec<ZeroCrossing> {
    let mut chain = vec![start];
    while let Some(next) = links.remove(&chain[chain.len() - 1]) {
        chain.push(next);
    }
    chain
}

fn draw_chain<F: FnMut(Point) -> Sample>(
    tree: &mut Quadtree<F>,
    crossings: &[ZeroCrossing],
) -> Vec<Vertex> {
    let points: Vec<Point> = crossings
        .iter()
        .map(|crossing| find_zero(tree, *crossing))
        .collect();
    let kept = simplified(&points, SIMPLIFY_FT);
    kept.into_iter().map(|index| snap(points[index])).collect()
}

/// Where on its edge the boundary passes, by linear interpolation.
fn find_zero<F: FnMut(Point) -> Sample>(tree: &mut Quadtree<F>, crossing: ZeroCrossing) -> Point {
    let [mut inside, mut outside] = [crossing.inside, crossing.outside].map(|node| Bracket {
        at: tree.point(node),
        value: tree.sample(node).value.into(),
    });

    // The next square has other cells along this border, and agrees with this one only on the true
    // crossing. So that is sought by bisection.
    if is_on_border(crossing, tree.width) {
        while length(inside.at - outside.at) > BORDER_PRECISION_FT {
            let at = (inside.at + outside.at) / 2.0;
            let sample = tree.evaluate(at);
            let middle = Bracket {
                at,
                value: sample.value.into(),
            };
            if sample.is_inside() {
                inside = middle;
            } else {
                outside = middle;
            }
        }
    }

    let share = inside.value / (inside.value - outside.value);
    inside.at + (outside.at - inside.at) * share
}

/// Whether a crossing lies on the border of a square that is `width` nodes wide.
#[inline]
fn is_on_border(ZeroCrossing { inside, outside }: ZeroCrossing, width: u32) -> bool {
    (0..2).any(|axis| inside[axis] == outside[axis] && (inside[axis] == 0 || inside[axis] == width))
}

/// How far around the border such a crossing is, from 0 to [`PERIMETER`].
fn border_position(ZeroCrossing { inside, outside }: ZeroCrossing, width: u32) -> f64 {
    let [x, y] = [0, 1].map(|axis| f64::from(inside[axis] + outside[axis]) / f64::from(2 * width));
    let is_on_bottom_or_right = y == 0.0 || x == 1.0;
    if is_on_bottom_or_right {
        x + y
    } else {
        PERIMETER - x - y
    }
}

/// Makes a ring of one chain and those of `others` that it leads to: a boundary that leaves the
/// square goes on anticlockwise along the border, to where the next one comes in.
fn close_along_border(first: OpenChain, others: &mut Vec<OpenChain>, square: &[Vertex; 4]) -> Ring {
    let mut ring = first.vertices;
    let mut exit = first.exit;
    loop {
        let distance_to = |entry: f64| (entry - exit).rem_euclid(PERIMETER);
        let distance_home = distance_to(first.entry);
        let next = others
            .iter()
            .map(|chain| distance_to(chain.entry))
            .enumerate()
            .filter(|(_, distance)| *distance < distance_home)
            .min_by(|(_, a), (_, b)| a.total_cmp(b));

        let distance = next.map_or(distance_home, |(_, distance)| distance);
        let corners_passed = exit.ceil() as usize..(exit + distance).ceil() as usize;
        ring.extend(corners_passed.map(|corner| square[corner % 4]));

        let Some((index, _)) = next else {
            return ring;
        };
        let chain = others.swap_remove(index);
        ring.extend(chain.vertices);
        exit = chain.exit;
    }
}

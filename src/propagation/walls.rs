//! Which barriers stand in the way of a path, and what they take off it.

use crate::acoustics::barrier::{BESIDE_TRACK, BarrierKind, BarrierModel, Section};
use crate::acoustics::units::Feet;
use crate::geometry::bounds::{Bounds, Index};
use crate::geometry::{Edge, Point, cross, edges, ground, simplified};
use crate::study::inputs::Barrier;

/// No barrier lets through less of the energy than this: 23 dB, for the EPA's berm.
pub(crate) const LEAST_THROUGH: f64 = 0.005;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Panel {
    pub edge: Edge,
    pub barrier: usize,
}

impl Panel {
    /// Whether it touches the triangle between a listener and a straight source.
    pub(crate) fn may_hide(&self, source: &Edge, at: Point) -> bool {
        let triangle = [at, source.a, source.b];
        // They are apart if they do not overlap when seen along the panel, or along a side of the triangle.
        let overlap_along = |direction: Point| {
            let [p, q, r] = triangle.map(|corner| cross(direction, corner - at));
            let [a, b] = [self.edge.a, self.edge.b].map(|end| cross(direction, end - at));
            a.min(b) <= p.max(q).max(r) && p.min(q).min(r) <= a.max(b)
        };
        [
            source.a - at,
            source.b - at,
            self.edge.b - self.edge.a,
            source.b - source.a,
        ]
        .into_iter()
        .all(overlap_along)
    }
}

pub(crate) struct Walls {
    pub panels: Vec<Panel>,
    pub heights: Vec<Feet>,
    kinds: Vec<BarrierKind>,
    index: Index<u32>,
    model: BarrierModel,
}

/// A path over a panel: its number, the height of the source, and the distances from the panel to both ends.
type Geometry = (u32, Feet, [f64; 2]);

/// The last loss that was worked out. Along a wall that runs beside the track, it serves path after path.
#[derive(Default)]
pub(crate) struct Memo(smallvec::SmallVec<[(Geometry, f64); 4]>);

impl Walls {
    pub(crate) fn new(barriers: &[Barrier], model: BarrierModel) -> Self {
        let mut panels = Vec::new();
        for (barrier, part) in barriers
            .iter()
            .enumerate()
            .flat_map(|(i, barrier)| barrier.parts.iter().map(move |part| (i, part)))
        {
            let points: Vec<Point> = simplified(part, 0.03)
                .into_iter()
                .map(|i| part[i])
                .collect();
            panels.extend(
                edges(&points)
                    .filter(|edge| edge.a != edge.b)
                    .map(|edge| Panel { edge, barrier }),
            );
        }
        let index = Index::new(
            (0..)
                .zip(&panels)
                .map(|(i, panel)| (panel.edge.bounds(), i)),
        );
        Self {
            panels,
            heights: barriers.iter().map(|b| b.height).collect(),
            kinds: barriers.iter().map(|b| b.kind).collect(),
            index,
            model,
        }
    }

    /// The panels that may cross a path from one rectangle to another.
    pub(crate) fn between<'a>(
        &'a self,
        a: &'a Bounds,
        b: &'a Bounds,
    ) -> impl Iterator<Item = u32> + 'a {
        let touching = (!self.panels.is_empty())
            .then(|| self.index.touching(&a.with(*b)))
            .into_iter()
            .flatten();
        touching.filter(|panel| a.may_be_parted_by(b, &self.panels[*panel as usize].edge))
    }

    /// The distance to the nearest panel, if that is less than `reach`.
    pub(crate) fn distance(&self, at: Point, reach: f64) -> f64 {
        let near = self.index.touching(&Bounds::at(at).grown(reach));
        near.map(|panel| self.panels[panel as usize].edge.nearest(at).1.sqrt())
            .fold(reach, f64::min)
    }

    /// The share of the energy that gets past the best of some panels, from a source of some height.
    pub(crate) fn through(
        &self,
        panels: &[u32],
        heights: &[Feet],
        path: &Edge,
        source_height: Feet,
        memo: &mut Memo,
    ) -> f64 {
        let mut least: f64 = 1.0;
        for (number, Panel { edge, barrier }) in panels
            .iter()
            .map(|number| (*number, self.panels[*number as usize]))
        {
            if heights[barrier].0 <= 0.0 || path.crossing(&edge).is_none() {
                continue;
            }
            let per_foot = 1.0 / (edge.length() * ground::scale(path.b));
            let sides =
                [path.a, path.b].map(|end| cross(edge.b - edge.a, end - edge.a).abs() * per_foot);
            let is_same = |(known, height, was): &Geometry| {
                (*known, *height) == (number, source_height)
                    && (0..2).all(|i| (was[i] - sides[i]).abs() < 0.002 * sides[i])
            };
            let known = memo
                .0
                .iter()
                .find(|(geometry, _)| is_same(geometry))
                .map(|(_, through)| *through);
            least = least.min(known.unwrap_or_else(|| {
                let [to_source, to_listener] = sides.map(Feet);
                let (kind, height, beside_track) = (
                    self.kinds[barrier],
                    heights[barrier],
                    to_source <= BESIDE_TRACK,
                );
                let through = (-self.model.loss(&Section {
                    kind,
                    height,
                    source_height,
                    to_source,
                    to_receiver: to_listener,
                    beside_track,
                }))
                .energy();
                memo.0.truncate(3);
                memo.0.insert(0, ((number, source_height, sides), through));
                through
            }));
        }
        least
    }
}

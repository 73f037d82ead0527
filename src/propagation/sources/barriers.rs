//! Which barriers stand in the way of a path, and what they take off it.

use smallvec::SmallVec;
use typed_index_collections::{TiSlice, TiVec};

use crate::acoustics::barrier::{BESIDE_TRACK, BarrierKind, BarrierModel, Section};
use crate::acoustics::units::Feet;
use crate::base::id::id_types;
use crate::geometry::bounds::{Bounds, Index};
use crate::geometry::{Edge, Point, cross, edges, ground, simplified};
use crate::study::ids::BarrierId;
use crate::study::inputs::Barrier;

/// No barrier lets through less of the energy than this: 23 dB, for the EPA's berm.
pub(crate) const LEAST_TRANSMISSION: f64 = 0.005;
/// A vertex that is this near to the line between its neighbours makes no new panel.
const STRAIGHT_FT: f64 = 0.03;

id_types! {
    /// A straight piece of one of a scenario's barriers.
    PanelId,
}

pub(crate) type BarrierHeights = TiSlice<BarrierId, Feet>;

/// A straight piece of a barrier.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Panel {
    pub edge: Edge,
    pub barrier: BarrierId,
}

impl Panel {
    /// Whether it touches the triangle between a receiver and a straight source.
    pub(in crate::propagation) fn may_screen(&self, source: &Edge, at: Point) -> bool {
        let triangle = [at, source.a, source.b];
        // They are apart if they do not overlap when seen along the panel, or along a side of the
        // triangle.
        let overlap_along = |direction: Point| {
            let [p, q, r] = triangle.map(|corner| cross(direction, corner - at));
            let [a, b] = [self.edge.a, self.edge.b].map(|end| cross(direction, end - at));
            a.min(b) <= p.max(q).max(r) && p.min(q).min(r) <= a.max(b)
        };
        let directions = [
            source.a - at,
            source.b - at,
            self.edge.b - self.edge.a,
            source.b - source.a,
        ];
        directions.into_iter().all(overlap_along)
    }
}

/// All that the loss of a path over a panel depends on.
#[derive(Clone, Copy)]
struct PathOverPanel {
    panel: PanelId,
    source_height: Feet,
    /// At right angles to the panel.
    to_source: Feet,
    to_receiver: Feet,
}

impl PathOverPanel {
    /// Distances that differ by less than this share give the same loss.
    const SAME_DISTANCE: f64 = 0.002;

    fn is_like(&self, known: &Self) -> bool {
        let is_same =
            |own: Feet, other: Feet| (other.0 - own.0).abs() < Self::SAME_DISTANCE * own.0;
        self.panel == known.panel
            && self.source_height == known.source_height
            && is_same(self.to_source, known.to_source)
            && is_same(self.to_receiver, known.to_receiver)
    }
}

struct CachedLoss {
    path: PathOverPanel,
    transmission: f64,
}

/// The last few losses that were worked out for one receiver. Along a wall that runs beside the
/// track, one serves path after path.
#[derive(Default)]
pub(crate) struct LossCache(SmallVec<[CachedLoss; LossCache::SIZE]>);

impl LossCache {
    const SIZE: usize = 4;

    fn transmission(&mut self, path: PathOverPanel, work_out: impl FnOnce() -> f64) -> f64 {
        if let Some(known) = self.0.iter().find(|known| path.is_like(&known.path)) {
            return known.transmission;
        }
        let transmission = work_out();
        self.0.truncate(Self::SIZE - 1);
        self.0.insert(0, CachedLoss { path, transmission });
        transmission
    }
}

/// The barriers of one scenario, indexed by where their panels are.
pub(crate) struct BarrierIndex {
    pub panels: TiVec<PanelId, Panel>,
    /// As the study gives them.
    pub heights: TiVec<BarrierId, Feet>,
    kinds: TiVec<BarrierId, BarrierKind>,
    index: Index<PanelId>,
    model: BarrierModel,
}

impl BarrierIndex {
    pub(super) fn new(barriers: &TiSlice<BarrierId, Barrier>, model: BarrierModel) -> Self {
        let mut panels: TiVec<PanelId, Panel> = TiVec::new();
        for (id, barrier) in barriers.iter_enumerated() {
            for part in &barrier.parts {
                let corners = simplified(part, STRAIGHT_FT)
                    .into_iter()
                    .map(|vertex| part[vertex]);
                let corners: Vec<Point> = corners.collect();
                let with_length = edges(&corners).filter(|edge| edge.a != edge.b);
                panels.extend(with_length.map(|edge| Panel { edge, barrier: id }));
            }
        }
        Self {
            index: Index::new(
                panels
                    .iter_enumerated()
                    .map(|(id, panel)| (panel.edge.bounds(), id)),
            ),
            panels,
            heights: barriers.iter().map(|barrier| barrier.height).collect(),
            kinds: barriers.iter().map(|barrier| barrier.kind).collect(),
            model,
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.panels.is_empty()
    }

    /// The panels that may cross a path from one rectangle to another.
    pub(crate) fn between<'a>(
        &'a self,
        a: &'a Bounds,
        b: &'a Bounds,
    ) -> impl Iterator<Item = PanelId> + 'a {
        // Most studies have no barrier, and even an empty search takes time.
        let touching = (!self.is_empty()).then(|| self.index.touching(&a.with(*b)));
        let may_part = |panel: &PanelId| a.may_be_parted_by(b, &self.panels[*panel].edge);
        touching.into_iter().flatten().filter(may_part)
    }

    pub(crate) fn any_between(&self, a: &Bounds, b: &Bounds) -> bool {
        self.between(a, b).next().is_some()
    }

    /// The distance in the plane to the nearest panel, or `limit` if that is less.
    pub(crate) fn distance(&self, at: Point, limit: f64) -> f64 {
        let near = self.index.touching(&Bounds::at(at).grown(limit));
        let distances =
            near.map(|panel| self.panels[panel].edge.nearest(at).distance_squared.sqrt());
        distances.fold(limit, f64::min)
    }

    /// The share of the energy that gets past the most effective of some panels. The path runs from
    /// the source to the receiver.
    pub(crate) fn transmission(
        &self,
        panels: &[PanelId],
        heights: &BarrierHeights,
        path: &Edge,
        source_height: Feet,
        cache: &mut LossCache,
    ) -> f64 {
        let mut least: f64 = 1.0;
        for &panel in panels {
            let Panel { edge, barrier } = self.panels[panel];
            if heights[barrier].0 <= 0.0 || path.crossing(&edge).is_none() {
                continue;
            }
            let per_foot = 1.0 / (edge.length() * ground::scale(path.b));
            let offset = |end: Point| Feet(cross(edge.b - edge.a, end - edge.a).abs() * per_foot);
            let to_source = offset(path.a);
            let to_receiver = offset(path.b);
            let over_panel = PathOverPanel {
                panel,
                source_height,
                to_source,
                to_receiver,
            };
            let transmission = cache.transmission(over_panel, || {
                let section = Section {
                    kind: self.kinds[barrier],
                    height: heights[barrier],
                    source_height,
                    to_source,
                    to_receiver,
                    beside_track: to_source <= BESIDE_TRACK,
                };
                (-self.model.loss(&section)).energy()
            });
            least = least.min(transmission);
        }
        least
    }
}

//! The outline of a buffered contour: the track widened by the distance that the level carries.

use smallvec::{SmallVec, smallvec};

use crate::acoustics::shielding::{ShieldingCondition, ShieldingSteps};
use crate::acoustics::units::Energy;
use crate::geometry::area::Ring;
use crate::geometry::buffer::{Disc, outlines};
use crate::geometry::{Point, ground, length, mix};
use crate::propagation::sources::elements::{Element, ElementId};
use crate::propagation::sources::index::SourceIndex;
use crate::propagation::sources::laws::{self, DistanceLaws};
use crate::propagation::sources::spans::Span;
use crate::propagation::sources::tree::SourceTree;

/// How far a straight side may stray from the true reach.
const TOLERANCE_FT: f64 = 0.4;
/// A part of a span that is shorter than this is not halved again.
const SHORTEST_FT: f64 = 4.0;
/// Of the spans that share this much of one stretch, only the strongest is drawn. The edge moves by
/// less than that, and by far less unless the strength jumps there.
const CROWDED_FT: f64 = 3.0;

/// How far a level carries from one point of a span.
#[derive(Clone, Copy)]
struct Reach {
    /// Of the way along the span.
    share: f64,
    feet: f64,
}

/// The reach along a whole span, which is linear from one point to the next.
struct ReachProfile(SmallVec<[Reach; 4]>);

impl ReachProfile {
    fn new(span: &Span, laws: &DistanceLaws, steps: &ShieldingSteps, threshold: Energy) -> Self {
        let reach_at = |share: f64| {
            let energy_at = |squared| span.energy_at(laws, share, squared);
            let feet = steps
                .reach(|step| laws::reach(energy_at, threshold.0 / step.factor))
                .0;
            Reach { share, feet }
        };
        let start = reach_at(0.0);
        if span.is_uniform() {
            return Self(smallvec![
                start,
                Reach {
                    share: 1.0,
                    ..start
                }
            ]);
        }

        // The reach has corners where it stops at a step of shielding, and where it leaves it.
        let mut points: SmallVec<[Reach; 4]> = smallvec![start, reach_at(1.0)];
        let mut settled = 0;
        while let [a, b, ..] = points[settled..] {
            let is_short = (b.share - a.share) * (span.range[1] - span.range[0]) < SHORTEST_FT;
            let is_smooth = steps.all().len() == 1 && a.feet.min(b.feet) > 0.0;
            if !is_short && !is_smooth {
                let middle = reach_at((a.share + b.share) / 2.0);
                if (middle.feet - (a.feet + b.feet) / 2.0).abs() > TOLERANCE_FT {
                    points.insert(settled + 1, middle);
                    continue;
                }
            }
            settled += 1;
        }
        Self(points)
    }

    /// `share` is from 0 to 1.
    fn feet_at(&self, share: f64) -> f64 {
        let after = self.0.partition_point(|reach| reach.share < share);
        let next = self.0[after];
        let Some(before) = after.checked_sub(1).map(|before| self.0[before]) else {
            return next.feet;
        };
        mix(
            before.feet,
            next.feet,
            (share - before.share) / (next.share - before.share),
        )
    }
}

/// Collects discs along the track, and outlines each unbroken chain of them.
#[derive(Default)]
struct DiscChains {
    rings: Vec<Ring>,
    chain: Vec<Disc>,
}

impl DiscChains {
    /// A disc continues a chain if it is this like the last one.
    const SAME_CENTRE_FT: f64 = 0.05;
    const SAME_RADIUS_FT: f64 = 0.1;
    const LEAST_STEP_FT: f64 = 0.01;

    fn add_element(&mut self, element: &Element, profile: &ReachProfile) {
        let [from, to] = element.shares.map(|share| f64::from(share).clamp(0.0, 1.0));
        let disc = |centre: Point, share: f64| Disc {
            centre,
            radius: profile.feet_at(share) * ground::scale(centre),
        };
        self.continue_or_start(disc(element.edge.a, from));
        for &Reach { share, .. } in &profile.0 {
            if share > from && share < to {
                self.extend(disc(element.edge.at((share - from) / (to - from)), share));
            }
        }
        self.extend(disc(element.edge.b, to));
    }

    fn continue_or_start(&mut self, first: Disc) {
        let continues = self.chain.last().is_some_and(|last| {
            length(last.centre - first.centre) < Self::SAME_CENTRE_FT
                && (last.radius - first.radius).abs() < Self::SAME_RADIUS_FT
        });
        if !continues {
            self.end_chain();
            self.chain.push(first);
        }
    }

    fn extend(&mut self, disc: Disc) {
        let last = self.chain.last();
        if last.is_some_and(|last| length(disc.centre - last.centre) > Self::LEAST_STEP_FT) {
            self.chain.push(disc);
        }
    }

    fn end_chain(&mut self) {
        outlines(&self.chain, &mut self.rings);
        self.chain.clear();
    }
}

/// The outlines of some elements, which are in order along the track. They may overlap. `zone` is
/// the shielding of the land that they are drawn for.
pub(super) fn rings(
    sources: &SourceIndex,
    elements: &[ElementId],
    zone: Option<ShieldingCondition>,
    threshold: Energy,
) -> Vec<Ring> {
    let SourceIndex { tree, model, .. } = sources;
    let mut chains = DiscChains::default();
    for of_one_span in elements.chunk_by(|a, b| tree.elements[*a].span == tree.elements[*b].span) {
        let span = tree.span_of(of_one_span[0]);
        let steps = model.shielding_steps(zone.unwrap_or(span.condition));
        let profile = ReachProfile::new(span, &model.laws, steps, threshold);
        for &element in of_one_span {
            chains.add_element(&tree.elements[element], &profile);
        }
    }
    chains.end_chain();
    chains.rings
}

/// Thins out elements, which are in order along the track, where the ends of many horn zones cut it
/// into tiny spans. Each would have its own outline, and each of those would cross all the others.
pub(super) fn thinned(tree: &SourceTree, elements: &[ElementId]) -> Vec<ElementId> {
    let crowded_place = |element: &ElementId| {
        let span = tree.span_of(*element);
        let [from, to] = span.range;
        let step = ((from + to) / 2.0 / CROWDED_FT).floor();
        (to - from < CROWDED_FT).then_some((span.origin, step))
    };
    let peak = |element: &ElementId| tree.elements[*element].peak;
    elements
        .chunk_by(|a, b| crowded_place(a).is_some() && crowded_place(a) == crowded_place(b))
        .filter_map(|crowd| {
            crowd
                .iter()
                .copied()
                .max_by(|a, b| peak(a).total_cmp(&peak(b)))
        })
        .collect()
}

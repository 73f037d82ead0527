//! The level at a point, and the contours of a level.

mod block;
mod blocks;
mod branch;
mod chorus;
pub(crate) mod contour;
mod laws;
mod listener;
mod loudest;
mod quadrature;
pub(crate) mod scene;
mod search;
pub(crate) mod silence;
mod spans;
mod summed;
mod tree;
mod variety;
mod walls;
pub(crate) mod working;

use std::sync::Arc;

pub(crate) use listener::{LevelSampler, ReceiverLevel};
use rayon::prelude::*;
use scene::SourceModel;
use spans::{Mix, Origin, Span};
use tree::Tree;
pub(crate) use walls::Panel;

use crate::acoustics::shielding::ShieldingCondition;
use crate::acoustics::train::Metric;
use crate::acoustics::units::{Decibels, Feet};
use crate::geometry::area::Area;
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, ground, mix};
use crate::study::settings::ContourShape;
use crate::track::layout::Stretch;

/// The width of the squares in which contours are drawn.
pub(crate) const TILE_FT: f64 = 8_192.0;

/// A point of a source, and its distance from a listener.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SourcePoint {
    element: u32,
    share: f64,
    pub feet: f64,
}

/// The sound of one scenario.
pub(crate) struct SoundField {
    pub source_model: Arc<SourceModel>,
    tree: Tree,
    /// The shielding outside the zones, if it is the same beside all of the track.
    only_condition: Option<ShieldingCondition>,
}

pub(crate) fn scenes(fields: &[SoundField]) -> Vec<Arc<SourceModel>> {
    fields
        .iter()
        .map(|field| field.source_model.clone())
        .collect()
}

impl SoundField {
    pub(crate) fn new(scene: Arc<SourceModel>, metric: Metric) -> Self {
        let of_stretch = |(i, stretch): (usize, &Stretch)| {
            let mut spans = Vec::new();
            spans::of_stretch(
                &scene,
                i,
                [stretch.from, stretch.to],
                Mix::all(metric),
                &mut spans,
            );
            spans
        };
        let mut spans: Vec<Span> = scene
            .layout
            .track
            .stretches
            .par_iter()
            .enumerate()
            .flat_map_iter(of_stretch)
            .collect();
        spans.extend(
            (0..scene.layout.sources.len()).filter_map(|i| spans::of_source(&scene, i, metric)),
        );
        spans.shrink_to_fit();
        Self::of_spans(scene, spans)
    }

    fn of_spans(scene: Arc<SourceModel>, spans: Vec<Span>) -> Self {
        let mut elements = Vec::new();
        spans
            .iter()
            .enumerate()
            .for_each(|(i, span)| spans::elements(&scene, i, span, &mut elements));
        let only_condition = spans
            .first()
            .map(|span| span.condition)
            .filter(|first| spans.iter().all(|span| span.condition == *first));
        Self {
            only_condition,
            tree: Tree::new(
                spans,
                elements,
                scene.environment.shape == ContourShape::Summed,
            ),
            source_model: scene,
        }
    }

    pub(crate) fn is_summed(&self) -> bool {
        self.source_model.environment.shape == ContourShape::Summed
    }

    pub(crate) fn sampler(&self) -> LevelSampler<'_> {
        LevelSampler::new(self)
    }

    /// Of all that makes sound.
    pub(crate) fn bounds(&self) -> Bounds {
        self.tree
            .root()
            .map_or(Bounds::EMPTY, |root| self.tree.node(root).bounds)
    }

    /// The nearest point that makes sound: of all, or of the track of one sub-segment.
    pub(crate) fn nearest(&self, at: Point, owner: Option<u32>) -> Option<SourcePoint> {
        self.nearest_from(at, owner, None)
    }

    /// The same, starting from an element that is likely to be near.
    fn nearest_from(
        &self,
        at: Point,
        owner: Option<u32>,
        guess: Option<u32>,
    ) -> Option<SourcePoint> {
        let here = Bounds::at(at);
        let score = |index| {
            let (element, span) = self.tree.element(index);
            let (share, squared) = element.edge.nearest(at);
            (owner.is_none() || matches!(span.origin, Origin::Stretch(_)))
                .then_some((-squared, (index, share, squared)))
        };
        let guess = guess.and_then(score);
        let is_wanted = |id| {
            owner.is_none_or(|owner| {
                let [low, high] = self.tree.node(id).owners;
                (low..=high).contains(&owner)
            })
        };
        let found = self.tree.best(
            &here,
            guess.map_or(f64::NEG_INFINITY, |(score, _)| score),
            |squared, _| -squared,
            is_wanted,
            score,
        );
        let (element, share, squared) = found.or(guess.map(|(_, guess)| guess))?;
        Some(SourcePoint {
            element,
            share,
            feet: squared.sqrt() / ground::scale(at),
        })
    }

    /// The point of an outline that is nearest to any sound, and its squared distance in the plane.
    pub(crate) fn nearest_of(&self, outline: &Area) -> Option<(Point, f64)> {
        let bounds = outline.bounds();
        self.tree.best(
            &bounds,
            f64::NEG_INFINITY,
            |squared, _| -squared,
            |_| true,
            |index| {
                let track = &self.tree.elements[index as usize].edge;
                let nearest = outline
                    .edges()
                    .map(|edge| edge.nearest_to_edge(track))
                    .min_by(|a, b| a.1.total_cmp(&b.1))?;
                Some((-nearest.1, nearest))
            },
        )
    }

    pub(crate) fn position(&self, spot: SourcePoint) -> Point {
        self.tree.elements[spot.element as usize]
            .edge
            .at(spot.share)
    }

    /// Feet along its path.
    fn along(&self, spot: SourcePoint) -> f64 {
        let (element, span) = self.tree.element(spot.element);
        mix(span.range[0], span.range[1], element.in_span(spot.share))
    }

    /// The stretch that a spot is on, unless it is of some other source.
    pub(crate) fn stretch(&self, spot: SourcePoint) -> Option<&Stretch> {
        let Origin::Stretch(i) = self.tree.element(spot.element).1.origin else {
            return None;
        };
        Some(&self.source_model.layout.track.stretches[i as usize])
    }

    pub(crate) fn milepost(&self, spot: SourcePoint) -> Option<f64> {
        self.source_model.layout.track.network.alignments[self.stretch(spot)?.alignment]
            .milepost(self.along(spot))
    }

    /// The nearest point of the track of the sub-segment that is loudest at a place.
    pub(crate) fn abreast(&self, at: Point, heard: &ReceiverLevel) -> Option<SourcePoint> {
        let is_own = self
            .stretch(heard.nearest)
            .is_some_and(|stretch| stretch.sub_segment == heard.loudest as usize);
        if is_own {
            Some(heard.nearest)
        } else {
            self.nearest(at, Some(heard.loudest))
        }
    }

    /// Whether a sub-segment other than `owner` may bring more than some energy.
    pub(crate) fn has_rival(&self, at: Point, owner: u32, energy: f64) -> bool {
        let most = self.most_from(at, Some(ShieldingCondition::None));
        self.tree
            .best(
                &Bounds::at(at),
                energy,
                most,
                |id| self.tree.node(id).owners != [owner; 2],
                |_| Some((f64::INFINITY, ())),
            )
            .is_some()
    }

    /// The buffered energy of the loudest line that is not the one that governs at a place.
    pub(crate) fn other_line(&self, at: Point, heard: &ReceiverLevel) -> f64 {
        let path_of = |spot| self.stretch(spot).map(|stretch| stretch.alignment);
        let (shrink, zone) = (
            ground::scale(at).powi(-2),
            self.source_model.environment.zones.at(at),
        );
        let found = self.tree.best(
            &Bounds::at(at),
            0.2 * heard.energy,
            self.most_from(at, zone),
            |_| true,
            |element| {
                // A line that merely goes on from this one has no point abreast of the listener.
                let foot = self.tree.elements[element as usize].edge.foot(at);
                let is_other = (-0.1..=1.1).contains(&foot)
                    && path_of(SourcePoint {
                        element,
                        ..heard.governing
                    }) != path_of(heard.governing);
                is_other
                    .then(|| self.loudest_on(element, at, shrink, zone).energy)
                    .map(|energy| (energy, energy))
            },
        );
        found.unwrap_or(0.0)
    }

    /// Whether some place in a rectangle may reach an energy.
    pub(crate) fn may_reach(&self, bounds: &Bounds, energy: f64) -> bool {
        if self.is_summed() {
            return self.most_in(bounds, 0.0, energy) >= energy;
        }
        let (mut found, reaches) = (false, self.reaches(bounds, energy));
        self.tree.walk(|id, node| {
            let enter = !found && reaches(node);
            found |= enter && id.height == 0;
            enter
        });
        found
    }

    fn reaches(&self, bounds: &Bounds, energy: f64) -> impl Fn(&tree::Node) -> bool {
        let shrink = ground::scale_at_most(bounds).powi(-2);
        move |node| {
            f64::from(node.peak)
                * self
                    .source_model
                    .laws
                    .envelope
                    .at(node.bounds.gap_squared(bounds) * shrink)
                >= energy
        }
    }

    /// The tiles in which a level may be reached, found by halving so that empty land costs nothing.
    pub(crate) fn tiles(&self, level: Decibels) -> Vec<[i32; 2]> {
        let (mut cells, mut size) = (vec![[-1, -1], [0, -1], [-1, 0], [0, 0]], TILE_FT * 4_096.0);
        loop {
            cells = cells
                .into_par_iter()
                .filter(|cell| self.may_reach(&Bounds::cell(*cell, size), level.energy()))
                .collect();
            if size == TILE_FT {
                return cells;
            }
            cells = cells
                .iter()
                .flat_map(|[x, y]| (0..4).map(move |i| [2 * x + i % 2, 2 * y + i / 2]))
                .collect();
            size /= 2.0;
        }
    }

    /// How far a level carries from the strongest source, were that an endless line.
    pub(crate) fn farthest_reach(&self, level: Decibels) -> Feet {
        let strongest = self
            .tree
            .spans
            .iter()
            .max_by(|a, b| a.strength(0.5).total_cmp(&b.strength(0.5)));
        strongest.map_or(Feet(0.0), |span| {
            laws::reach(|squared| self.energy_of(span, 0.5, squared), level.energy())
        })
    }

    fn energy_of(&self, span: &Span, share: f64, squared: f64) -> f64 {
        span.weights
            .iter()
            .map(|weight| {
                weight.at(share) * self.source_model.laws.whole[weight.law as usize].at(squared)
            })
            .sum()
    }
}

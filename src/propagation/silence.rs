//! What would be heard if some crossings were silent, worked out from the track around them alone.

use super::listener::ReceiverLevel;

use super::spans::{self, Mix, Origin, Span};
use super::{SoundField, laws};
use crate::acoustics::horn::LONGEST_ZONE;
use crate::acoustics::train::Metric;
use crate::acoustics::units::Feet;
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, ground};

/// A change of less than this share of the energy, 0.004 dB, is taken to move no receptor.
const NEGLIGIBLE: f64 = 0.001;

pub(crate) struct QuietZoneTrial<'a> {
    field: &'a SoundField,
    /// The spans in the horn zones, in order, and those spans as they are and as they would be.
    spans: Vec<u32>,
    before: SoundField,
    after: SoundField,
}

impl<'a> QuietZoneTrial<'a> {
    /// `sites` are the paths and the places along them at which the crossings lie.
    pub(crate) fn new(field: &'a SoundField, crossings: &[usize], sites: &[(usize, f64)]) -> Self {
        let (all, stretches) = (
            &field.tree.spans,
            &field.source_model.layout.track.stretches,
        );
        let path_of = |span: &Span| {
            if let Origin::Stretch(i) = span.origin {
                stretches[i as usize].alignment
            } else {
                usize::MAX
            }
        };
        let in_zone = |(path, along): &(usize, f64)| {
            let first = all.partition_point(|span| {
                (path_of(span), span.range[1]) <= (*path, along - LONGEST_ZONE.0)
            });
            first..all.partition_point(|span| {
                (path_of(span), span.range[0]) < (*path, along + LONGEST_ZONE.0)
            })
        };
        let mut spans: Vec<u32> = sites
            .iter()
            .flat_map(in_zone)
            .filter(|i| all[*i].has_horn)
            .map(|i| i as u32)
            .collect();
        spans.sort_unstable();
        spans.dedup();
        let (own, mut quieter): (Vec<Span>, _) = (
            spans.iter().map(|i| all[*i as usize].clone()).collect(),
            Vec::new(),
        );
        for run in own.chunk_by(|a, b| a.origin == b.origin && a.range[1] == b.range[0]) {
            if let Origin::Stretch(stretch) = run[0].origin {
                let range = [run[0].range[0], run[run.len() - 1].range[1]];
                spans::of_stretch(
                    &field.source_model,
                    stretch as usize,
                    range,
                    Mix {
                        silent: crossings,
                        ..Mix::all(Metric::Ldn)
                    },
                    &mut quieter,
                );
            }
        }
        Self {
            field,
            spans,
            before: SoundField::of_spans(field.source_model.clone(), own),
            after: SoundField::of_spans(field.source_model.clone(), quieter),
        }
    }

    /// The most that the horn zones bring at a squared distance from the rectangle around them.
    fn most(&self) -> impl Fn(f64) -> f64 {
        let (tree, laws) = (&self.before.tree, &self.field.source_model.laws);
        let (peak, clusters) = tree
            .root()
            .map(|root| (tree.node(root).peak, tree.clusters(root)))
            .unwrap_or_default();
        move |squared| match self.field.is_summed() {
            true => clusters
                .iter()
                .map(|cluster| cluster.mass * laws.kernels[cluster.law as usize].energy.at(squared))
                .sum(),
            false => f64::from(peak) * laws.envelope.at(squared),
        }
    }

    /// The land in which the horn zones can matter to whether `threshold` is reached.
    pub(crate) fn bounds(&self, threshold: f64) -> Bounds {
        let (bounds, share) = (
            self.before.bounds(),
            if self.field.is_summed() {
                NEGLIGIBLE
            } else {
                1.0
            },
        );
        if bounds.is_empty() {
            bounds
        } else {
            bounds.grown(
                laws::reach(self.most(), threshold * share).0 * ground::scale_at_most(&bounds),
            )
        }
    }

    /// A test of whether a place that now reaches `threshold` would fall below it.
    pub(crate) fn frees(&self, threshold: f64) -> impl Fn(Point, &ReceiverLevel) -> bool {
        let (most, bounds, setting) = (
            self.most(),
            self.before.bounds(),
            &self.field.source_model.environment,
        );
        move |at, heard| {
            if self.field.is_summed() {
                let buildings = setting
                    .model
                    .bands(heard.condition)
                    .at(Feet(heard.nearest.feet))
                    .factor;
                let part = |field: &SoundField| field.sum_in_full(at, buildings).energy;
                let could = heard.energy
                    - most(bounds.gap_squared(&Bounds::at(at)) / ground::scale(at).powi(2))
                    < threshold;
                return could && heard.energy - part(&self.before) + part(&self.after) < threshold;
            }
            if self
                .spans
                .binary_search(&self.field.tree.elements[heard.governing.element as usize].span)
                .is_err()
            {
                return false;
            }
            let zone = setting.zones.at(at);
            let is_quiet =
                |field: &SoundField, except| field.loudest(at, zone, threshold, except).is_none();
            is_quiet(&self.after, &[]) && is_quiet(self.field, &self.spans)
        }
    }
}

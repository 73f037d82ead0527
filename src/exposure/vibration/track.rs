//! The track of one scenario as a source of vibration, with an index to find it by place.

use std::sync::Arc;

use rayon::prelude::*;

use super::sections::{Event, Section, cut_into_sections};
use crate::acoustics::term::Term;
use crate::acoustics::vibration::{Curve, FreightCars, LONGEST_SCREENING, Part, Place, Source};
use crate::base::log::Log;
use crate::geometry::bounds::{Bounds, Index};
use crate::geometry::{Point, ground};
use crate::propagation::SourceModel;
use crate::study::inputs::Operation;

/// Edges are indexed in runs of this many.
const EDGES_IN_A_RUN: usize = 8;

/// Some edges of a section, as the index holds them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Run {
    pub section: usize,
    first_edge: usize,
}

/// All the track that has trains, tunnels included.
pub(crate) struct VibratingTrack {
    pub(super) model: Arc<SourceModel>,
    freight_cars: FreightCars,
    pub(super) sections: Vec<Section>,
    pub(super) runs: Index<Run>,
}

impl VibratingTrack {
    /// `baseline` is `None` for the baseline itself.
    pub(crate) fn new(
        model: &Arc<SourceModel>,
        baseline: Option<&SourceModel>,
        freight_cars: FreightCars,
        log: &mut Log,
    ) -> Self {
        let sections = cut_into_sections(model, baseline, freight_cars, log);
        let runs = sections.iter().enumerate().flat_map(|(index, section)| {
            let with_run = move |(first_edge, bounds)| {
                let run = Run {
                    section: index,
                    first_edge,
                };
                (bounds, run)
            };
            runs_along(&section.points).map(with_run)
        });
        Self {
            model: model.clone(),
            freight_cars,
            runs: Index::new(runs),
            sections,
        }
    }

    /// Whether anything in a rectangle may be near enough to be assessed.
    pub(crate) fn may_reach(&self, bounds: &Bounds) -> bool {
        let around = bounds.grown(LONGEST_SCREENING.0 * ground::scale_at_most(bounds));
        self.runs.touching(&around).next().is_some()
    }

    /// The row of the operation table whose trains make an event.
    pub(crate) fn row(&self, event: &Event) -> &Operation {
        &self.model.track().operations[event.row]
    }

    /// What gives the terms of an event.
    pub(crate) fn source(&self, event: &Event, place: Place) -> Source<'_> {
        self.row(event).vibration_source(place, self.freight_cars)
    }

    /// That of each event, so with repeats.
    pub(crate) fn curves(&self) -> impl Iterator<Item = Curve> {
        self.events().map(|(event, _)| event.pass_by.curve)
    }

    /// Those of each event but that for speed, so with repeats.
    pub(crate) fn adjustments(&self) -> impl Iterator<Item = Term> {
        self.events()
            .flat_map(|(event, place)| self.source(event, place).adjustments(event.pass_by.part))
    }

    /// In feet, of each event that is in a tunnel.
    pub(crate) fn tunnel_depths(&self) -> impl Iterator<Item = f64> {
        let in_tunnels = self.events().filter(|(_, place)| place.is_in_tunnel);
        in_tunnels.map(|(event, _)| self.row(event).vibration.tunnel_depth.0)
    }

    /// Whether the cars of any train are judged apart from its locomotives.
    pub(crate) fn has_long_freight(&self) -> bool {
        self.events()
            .any(|(event, _)| event.pass_by.part == Part::Cars)
    }

    fn events(&self) -> impl Iterator<Item = (&Event, Place)> {
        let sections = self.sections.iter();
        sections.flat_map(|section| section.events.iter().map(|event| (event, section.place)))
    }

    pub(super) fn points_of(&self, run: Run) -> &[Point] {
        run_from(&self.sections[run.section].points, run.first_edge)
    }

    /// The sections of each sub-segment that has trains, in order.
    pub(super) fn by_sub_segment(&self) -> impl ParallelIterator<Item = &[Section]> {
        self.sections
            .par_chunk_by(|a, b| a.sub_segment == b.sub_segment)
    }
}

/// The first edge and the bounds of each run of a line.
pub(super) fn runs_along(line: &[Point]) -> impl Iterator<Item = (usize, Bounds)> {
    let first_edges = (0..line.len() - 1).step_by(EDGES_IN_A_RUN);
    first_edges.map(|first| (first, Bounds::of(run_from(line, first).iter().copied())))
}

fn run_from(line: &[Point], first_edge: usize) -> &[Point] {
    &line[first_edge..line.len().min(first_edge + EDGES_IN_A_RUN + 1)]
}

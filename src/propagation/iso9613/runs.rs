//! The sources of one scenario as runs: unbroken lengths of track that make sound, and fixed
//! sources. A run is cut into pieces, and each piece counts as a point at its middle.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use typed_index_collections::TiSlice;

use super::land::Landscape;
use super::path::scene::{Mount, Spot};
use super::voices::{Calibration, VoiceId};
use crate::geometry::bounds::{Bounds, Index};
use crate::geometry::polyline::Polyline;
use crate::geometry::{Point, mix};
use crate::propagation::sources::laws::LawId;
use crate::propagation::sources::model::SourceModel;
use crate::propagation::sources::spans::{Origin, Span};
use crate::study::ids::{AlignmentId, SourceId, SubSegmentId};

/// The A-weighted sound power of each voice of a run that makes sound in some part of it, as an
/// energy weighted like the field's metric.
pub(super) type Powers = SmallVec<[(VoiceId, f64); 3]>;

/// What a run is a part of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Line {
    Track(AlignmentId),
    Fixed(SourceId),
}

/// A part of a run. Places are in feet along its line.
#[derive(Clone, Copy, Debug)]
pub(super) struct Piece {
    /// Its position among the runs.
    pub run: usize,
    pub middle: f64,
    /// Zero for a point source.
    pub length_ft: f64,
}

impl Piece {
    /// The second has the same middle as the whole, and so the same paths.
    pub(super) fn thirds(self) -> [Self; 3] {
        let length_ft = self.length_ft / 3.0;
        [-length_ft, 0.0, length_ft].map(|offset| Self {
            middle: self.middle + offset,
            length_ft,
            ..self
        })
    }

    pub(super) fn range(self) -> [f64; 2] {
        [-0.5, 0.5].map(|share| self.middle + share * self.length_ft)
    }
}

/// The sound power of one voice along one span.
#[derive(Clone, Copy, Default)]
struct Load {
    /// Of all the run before the span.
    before: f64,
    /// For each foot, at the span's start and its end. Of the whole, for a point.
    ends: [f64; 2],
}

struct RunSpan {
    range: [f64; 2],
    sub_segment: SubSegmentId,
    /// One for each voice of the run.
    loads: SmallVec<[Load; 3]>,
}

impl RunSpan {
    /// Of one of the run's voices, from the start of the run to a place in this span.
    #[inline]
    fn power_up_to(&self, voice: usize, along: f64) -> f64 {
        let Load { before, ends } = self.loads[voice];
        let [start, end] = self.range;
        let length_ft = along.clamp(start, end) - start;
        before + length_ft * mix(ends[0], ends[1], 0.5 * length_ft / (end - start))
    }
}

pub(super) struct Run {
    pub line: Line,
    voices: SmallVec<[VoiceId; 3]>,
    /// Each starts where the last ends.
    spans: Vec<RunSpan>,
}

impl Run {
    fn new(
        model: &SourceModel,
        spans: &[&Span],
        calibrations: &TiSlice<LawId, Calibration>,
    ) -> Self {
        let strengths = spans.iter().flat_map(|span| &span.strengths);
        let mut voices: SmallVec<[VoiceId; 3]> = strengths
            .map(|strength| calibrations[strength.law].voice)
            .collect();
        voices.sort_unstable();
        voices.dedup();

        let mut powers_so_far = vec![0.0; voices.len()];
        let mut run_span = |span: &Span| {
            let loads = voices
                .iter()
                .zip(&mut powers_so_far)
                .map(|(&voice, so_far)| {
                    let load = Load {
                        before: *so_far,
                        ends: [0.0, 1.0].map(|end| power_at(span, end, voice, calibrations)),
                    };
                    *so_far +=
                        (span.range[1] - span.range[0]) * mix(load.ends[0], load.ends[1], 0.5);
                    load
                });
            RunSpan {
                range: span.range,
                sub_segment: span.sub_segment,
                loads: loads.collect(),
            }
        };

        Self {
            line: line_of(model, spans[0]),
            spans: spans.iter().map(|span| run_span(span)).collect(),
            voices,
        }
    }

    fn range(&self) -> [f64; 2] {
        [
            self.spans[0].range[0],
            self.spans[self.spans.len() - 1].range[1],
        ]
    }

    /// The first or the last, for a place beyond the run.
    #[inline]
    fn span_at(&self, along: f64) -> &RunSpan {
        let started = self.spans.partition_point(|span| span.range[0] <= along);
        &self.spans[started.saturating_sub(1)]
    }

    /// Between two places along its line, which may lie beyond it.
    #[inline]
    pub(super) fn powers(&self, [from, to]: [f64; 2]) -> Powers {
        let first = self.span_at(from);
        let last = self.span_at(to);
        let is_point = first.range[0] == first.range[1];
        let mut powers = Powers::new();
        for (index, &voice) in self.voices.iter().enumerate() {
            let power = if is_point {
                first.loads[index].ends[0]
            } else {
                last.power_up_to(index, to) - first.power_up_to(index, from)
            };
            if power > 0.0 {
                powers.push((voice, power));
            }
        }
        powers
    }
}

/// The sound power of one voice, at some share of the way along a span.
fn power_at(
    span: &Span,
    share: f64,
    voice: VoiceId,
    calibrations: &TiSlice<LawId, Calibration>,
) -> f64 {
    let mut power = 0.0;
    for strength in &span.strengths {
        let calibration = calibrations[strength.law];
        if calibration.voice == voice {
            power += strength.at(share) * calibration.to_power;
        }
    }
    power
}

fn line_of(model: &SourceModel, span: &Span) -> Line {
    match span.origin {
        Origin::Stretch(stretch) => Line::Track(model.track().stretches[stretch].alignment),
        Origin::FixedSource(source) => Line::Fixed(source),
    }
}

pub(super) struct Runs {
    model: Arc<SourceModel>,
    pub all: Vec<Run>,
    fixed_shapes: FxHashMap<SourceId, Polyline>,
    index: Index<usize>,
}

impl Runs {
    pub(super) fn new<'a>(
        model: &Arc<SourceModel>,
        spans: impl IntoIterator<Item = &'a Span>,
        calibrations: &TiSlice<LawId, Calibration>,
    ) -> Self {
        /// Spans that are no farther apart than this differ by rounding.
        const TOUCHING_FT: f64 = 0.001;

        let has_extent =
            |span: &&Span| span.range[1] > span.range[0] || span.alignment(model).is_none();
        let mut spans: Vec<&Span> = spans.into_iter().filter(has_extent).collect();
        spans.sort_by(|a, b| {
            let by_line = line_of(model, a).cmp(&line_of(model, b));
            by_line.then(a.range[0].total_cmp(&b.range[0]))
        });
        let is_unbroken = |a: &&Span, b: &&Span| {
            line_of(model, a) == line_of(model, b) && (b.range[0] - a.range[1]).abs() < TOUCHING_FT
        };
        let runs = spans.chunk_by(is_unbroken);
        let fixed_shape = |span: &&Span| match span.origin {
            Origin::FixedSource(id) => Some((id, Polyline::new(&model.fixed_sources()[id].points))),
            Origin::Stretch(_) => None,
        };

        let mut runs = Self {
            model: model.clone(),
            all: runs
                .map(|spans| Run::new(model, spans, calibrations))
                .collect(),
            fixed_shapes: spans.iter().filter_map(fixed_shape).collect(),
            index: Index::default(),
        };
        let bounds = |run: &Run| {
            let [from, to] = run.range();
            Bounds::of(runs.shape_of(run).between(from, to).map(|point| point.at))
        };
        runs.index = Index::new(runs.all.iter().map(bounds).zip(0..));
        runs
    }

    /// Each run that may touch a rectangle, as one piece, in order.
    pub(super) fn touching(&self, bounds: &Bounds) -> Vec<Piece> {
        let whole = |run: usize| {
            let [from, to] = self.all[run].range();
            Piece {
                run,
                middle: mix(from, to, 0.5),
                length_ft: to - from,
            }
        };
        self.index.sorted(bounds).into_iter().map(whole).collect()
    }

    #[inline]
    fn shape_of(&self, run: &Run) -> &Polyline {
        match run.line {
            Line::Track(alignment) => &self.model.track().alignments()[alignment].line,
            Line::Fixed(source) => &self.fixed_shapes[&source],
        }
    }

    /// Of the middle of a piece.
    #[inline]
    pub(super) fn position(&self, piece: Piece) -> Point {
        self.shape_of(&self.all[piece.run]).at(piece.middle)
    }

    #[inline]
    pub(super) fn powers(&self, piece: Piece) -> Powers {
        self.all[piece.run].powers(piece.range())
    }

    pub(super) fn sub_segment(&self, piece: Piece) -> SubSegmentId {
        self.all[piece.run].span_at(piece.middle).sub_segment
    }

    /// The direction of the line at the middle of a piece. Zero for a point source.
    pub(super) fn heading(&self, piece: Piece) -> Point {
        self.shape_of(&self.all[piece.run]).direction(piece.middle)
    }

    /// Where the sources of a piece stand.
    pub(super) fn spot(&self, piece: Piece, landscape: &Landscape) -> Spot {
        let at = self.position(piece);
        // The terrain is read around every source.
        let ground = landscape.elevation(at).unwrap_or(0.0);
        let (foot, mount) = match self.all[piece.run].line {
            Line::Track(alignment) => {
                let rails = self.model.track().alignments()[alignment].rail_elevation(piece.middle);
                (rails.unwrap_or(ground), Mount::Rails(self.heading(piece)))
            }
            Line::Fixed(source) => {
                let height = self.model.fixed_sources()[source].emitter.height;
                (ground, Mount::Ground(height))
            }
        };
        Spot {
            at,
            ground: ground.min(foot),
            foot,
            mount,
        }
    }
}

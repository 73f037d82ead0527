//! Cuts spans into straight elements.

use super::model::SourceModel;
use super::spans::{Origin, Span, SpanId, Strength};
use crate::base::id::id_types;
use crate::geometry::polyline::Polyline;
use crate::geometry::{Edge, mix};

const LONGEST_ELEMENT_FT: f64 = 1_024.0;
/// Keeps a peak above the true strength once it is rounded to an `f32`.
const ROUNDING_MARGIN: f64 = 1.000_001;

id_types! {
    /// An element of one index, in the order of the leaves of its tree.
    ElementId,
}

/// A straight piece of a span, or a point source.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Element {
    pub edge: Edge,
    pub span: SpanId,
    /// Where its ends are, as shares of the way along the span.
    pub shares: [f32; 2],
    /// Feet on the ground, or 1 for a point.
    pub length: f32,
    /// No point of it is stronger than this.
    pub peak: f32,
}

impl Element {
    /// A key that sorts elements along the track.
    pub(crate) fn track_order(&self) -> impl Ord + use<> {
        // Shares are not negative, so their bits sort as they do.
        (self.span, self.shares[0].max(0.0).to_bits())
    }

    /// From a share of the element to a share of its span.
    #[inline]
    pub(crate) fn share_of_span(&self, share: f64) -> f64 {
        mix(self.shares[0].into(), self.shares[1].into(), share)
    }

    #[inline]
    pub(crate) fn is_point(&self) -> bool {
        self.edge.a == self.edge.b
    }
}

/// The sum of the greater end of each law, which may not be the same end for all.
fn peak_strength(span: &Span, [first, last]: [f32; 2]) -> f32 {
    let greater_end = |strength: &Strength| strength.at(first.into()).max(strength.at(last.into()));
    let peak: f64 = span.strengths.iter().map(greater_end).sum();
    (peak * ROUNDING_MARGIN) as f32
}

/// Adds the elements of a span, in order along it.
pub(super) fn add_elements(
    model: &SourceModel,
    id: SpanId,
    span: &Span,
    elements: &mut Vec<Element>,
) {
    let track = model.track();
    let line = match span.origin {
        Origin::Stretch(stretch) => &track.alignment_of(&track.stretches[stretch]).line,
        Origin::FixedSource(source) => &Polyline::new(&model.fixed_sources()[source].points),
    };
    let mut add = |edge: Edge, shares: [f32; 2], length: f32| {
        elements.push(Element {
            edge,
            span: id,
            shares,
            length,
            peak: peak_strength(span, shares),
        });
    };

    let [start, end] = span.range;
    if end == start {
        return add(line.edge(0).edge, [0.0; 2], 1.0);
    }
    let vertices = line.between(start, end);
    for (from, to) in vertices.zip(line.between(start, end).skip(1)) {
        let edge = Edge {
            a: from.at,
            b: to.at,
        };
        let length = to.along - from.along;
        let count = (length / LONGEST_ELEMENT_FT).ceil();
        let share_of_span =
            |share| ((mix(from.along, to.along, share) - start) / (end - start)) as f32;
        for piece in (0..count as u32).map(f64::from) {
            let first = piece / count;
            let last = (piece + 1.0) / count;
            let part = Edge {
                a: edge.at(first),
                b: edge.at(last),
            };
            add(
                part,
                [first, last].map(share_of_span),
                (length / count) as f32,
            );
        }
    }
}

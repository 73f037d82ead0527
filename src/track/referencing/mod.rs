//! Linear referencing: the three ways in which the rows of an operation table are tied to the
//! track. Each joins the lines of the track layer into alignments in its own way.

mod by_id;
mod by_measure;
mod by_milepost;
mod chain;
mod duplicates;
mod graph;
mod measured_line;
mod orientation;
mod route_search;
mod second_tracks;
mod shared_ids;
mod spacing;

use super::context::LayoutContext;
use super::elevation::set_rails;
use super::network::Network;
use super::tunnels::mark_tunnels;
use crate::base::log::Log;
use crate::study::inputs::{Operation, TrackLine};

/// How the rows of an operation table find their track.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Referencing {
    /// By milepost, with a layer of milepost points.
    MilepostPoints,
    /// By milepost, with the lines' own M values or `begin` and `end` fields.
    LineMeasures,
    /// By the sub-segment ID that both the rows and the lines have.
    SubSegmentIds,
}

impl Referencing {
    /// The first way that the inputs allow.
    pub(super) fn choose(operations: &[Operation], context: &LayoutContext<'_>) -> Option<Self> {
        let rows_have_mileposts = operations.iter().any(|row| row.mileposts.is_some());
        let is_measured = |line: &TrackLine| line.mileposts.is_some() || !line.measures.is_empty();

        if rows_have_mileposts && context.mileposts.is_some() {
            Some(Self::MilepostPoints)
        } else if rows_have_mileposts && context.lines.iter().any(is_measured) {
            Some(Self::LineMeasures)
        } else if context.lines.iter().any(|line| line.sub_segment.is_some()) {
            Some(Self::SubSegmentIds)
        } else {
            None
        }
    }

    /// As a message puts it.
    pub(super) fn description(self) -> &'static str {
        match self {
            Self::MilepostPoints => "milepost points",
            Self::LineMeasures => "the mileposts of the lines",
            Self::SubSegmentIds => "sub-segment IDs",
        }
    }

    /// `None` if it logs an error.
    pub(super) fn build_network(
        self,
        context: &LayoutContext<'_>,
        log: &mut Log,
    ) -> Option<Network> {
        let errors_before = log.error_count();
        let mut network = match self {
            Self::MilepostPoints => by_milepost::build_network(context, log),
            Self::LineMeasures => by_measure::build_network(context, log),
            Self::SubSegmentIds => by_id::build_network(context, log),
        };
        mark_tunnels(&mut network, context.lines, context.gap_ft);
        set_rails(&mut network, context);
        network.share_trains();
        (log.error_count() == errors_before).then_some(network)
    }
}

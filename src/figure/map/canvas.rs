//! The map of one sheet while its layers are drawn.

use std::collections::BTreeSet;

use super::labels::{Anchor, Label, LabelPlacer, anchors_along};
use super::viewport::Viewport;
use crate::figure::drawing::Drawing;
use crate::figure::legend::LegendEntry;
use crate::geometry::Point;

const WIDEST_LABEL: f64 = 170.0;
/// No label comes nearer than this to the centre of a large marker.
const MARKER_RADIUS: f64 = 4.0;

/// What a label names. Those that come first here choose their positions first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum LabelClass {
    MatchLine,
    Crossing,
    Milepost,
    SourceOrBarrier,
    Receptor,
    Contour,
    ShieldingZone,
    Context,
}

/// Where a label may go.
enum Placement {
    Beside(Point),
    /// The best first.
    Along(Vec<Anchor>),
}

/// A label that waits until all that it must avoid has been drawn.
struct PendingLabel {
    class: LabelClass,
    label: Label,
    placement: Placement,
}

/// What each layer of a sheet draws on, and where it leaves its labels and legend entries.
pub(super) struct MapCanvas<'a> {
    pub viewport: Viewport,
    pub page: &'a mut Drawing,
    placer: LabelPlacer,
    pending_labels: Vec<PendingLabel>,
    legend_entries: BTreeSet<LegendEntry>,
}

impl<'a> MapCanvas<'a> {
    pub(super) fn new(page: &'a mut Drawing, viewport: Viewport) -> Self {
        Self {
            viewport,
            page,
            placer: LabelPlacer::new(viewport.frame),
            pending_labels: Vec::new(),
            legend_entries: BTreeSet::new(),
        }
    }

    pub(super) fn add_to_legend(&mut self, entry: LegendEntry) {
        self.legend_entries.insert(entry);
    }

    /// Asks for a label beside a point of the page.
    pub(super) fn label_beside(&mut self, class: LabelClass, label: Label, at: Point) {
        self.pending_labels.push(PendingLabel {
            class,
            label,
            placement: Placement::Beside(at),
        });
    }

    /// Asks for a label on one of some anchors, of which the best come first.
    pub(super) fn label_along(&mut self, class: LabelClass, label: Label, anchors: Vec<Anchor>) {
        self.pending_labels.push(PendingLabel {
            class,
            label,
            placement: Placement::Along(anchors),
        });
    }

    /// Keeps all labels off a large marker.
    pub(super) fn protect_marker(&mut self, at: Point) {
        self.placer.add_obstacle(at, MARKER_RADIUS);
    }

    /// Keeps labels off some points of the page where there is a choice.
    pub(super) fn avoid_labelling(&mut self, points: impl IntoIterator<Item = Point>) {
        self.placer.avoid(points);
    }

    /// Points `spacing` apart on some lines of the page, where those are inside the map frame.
    pub(super) fn visible_points_along(&self, lines: &[Vec<Point>], spacing: f64) -> Vec<Point> {
        anchors_along(lines, spacing)
            .into_iter()
            .map(|anchor| anchor.at)
            .filter(|at| self.viewport.frame.holds(*at))
            .collect()
    }

    /// Draws the labels that find room, and returns what the legend must explain.
    pub(super) fn finish(mut self) -> BTreeSet<LegendEntry> {
        self.pending_labels.sort_by_key(|pending| pending.class);

        for pending in self.pending_labels {
            let Label { text, font, colour } = pending.label;
            let fitted = font.shrink_to_fit(&text, WIDEST_LABEL);
            let label = Label::new(fitted.text, fitted.font, colour);
            match pending.placement {
                Placement::Beside(at) => self.placer.place_beside(&label, at),
                Placement::Along(anchors) => self.placer.place_along(&label, &anchors),
            }
        }

        self.page.overlay(self.placer.into_layer());
        self.legend_entries
    }
}

//! One map while its layers are drawn.

use std::collections::BTreeSet;

use super::labels::{Labels, anchors_along};
use super::viewport::Viewport;
use crate::figure::drawing::Drawing;
use crate::figure::legend::LegendEntry;
use crate::geometry::Point;
use crate::geometry::bounds::Bounds;

/// No label comes nearer than this to the centre of a large marker.
const MARKER_RADIUS: f64 = 4.0;

/// What each layer of a map draws on, and where it leaves its labels and legend entries.
pub(super) struct MapCanvas<'a> {
    pub viewport: Viewport,
    pub page: &'a mut Drawing,
    pub labels: Labels,
    /// What lies over all the layers, as the labels do.
    pub overprint: Drawing,
    legend_entries: BTreeSet<LegendEntry>,
}

impl<'a> MapCanvas<'a> {
    /// Whatever is drawn until [`Self::finish`] is cut off at the map frame.
    pub(super) fn new(page: &'a mut Drawing, viewport: Viewport) -> Self {
        page.clip_to(viewport.frame);
        Self {
            viewport,
            overprint: Drawing::new(page.size),
            page,
            labels: Labels::default(),
            legend_entries: BTreeSet::new(),
        }
    }

    pub(super) fn add_to_legend(&mut self, entry: LegendEntry) {
        self.legend_entries.insert(entry);
    }

    /// Keeps all labels off a large marker.
    pub(super) fn protect_marker(&mut self, at: Point) {
        self.labels.keep_out_of(Bounds::at(at).grown(MARKER_RADIUS));
    }

    /// Points `spacing` apart on some lines of the page, where those are inside the map frame.
    pub(super) fn visible_points_along(&self, lines: &[Vec<Point>], spacing: f64) -> Vec<Point> {
        anchors_along(lines, spacing)
            .into_iter()
            .map(|anchor| anchor.at)
            .filter(|at| self.viewport.frame.holds(*at))
            .collect()
    }

    /// Whether any of some lines or rings of the page has a vertex inside the map frame.
    pub(super) fn shows_any(&self, lines: &[Vec<Point>]) -> bool {
        let frame = self.viewport.frame;
        lines.iter().flatten().any(|vertex| frame.holds(*vertex))
    }

    /// Draws the labels, and returns what the legend must explain.
    pub(super) fn finish(self) -> BTreeSet<LegendEntry> {
        self.page.overlay(self.overprint);
        self.page.overlay(self.labels.arrange(self.viewport.frame));
        self.page.end_clip();
        self.legend_entries
    }
}

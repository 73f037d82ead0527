//! The noise contours on a sheet: lines for every scenario, and fills for the last.

use super::canvas::MapCanvas;
use super::labels::{Anchor, Label, LabelClass, anchors_along};
use crate::base::format::short;
use crate::exposure::Assessment;
use crate::figure::font::Font;
use crate::figure::legend::LegendEntry;
use crate::figure::symbology::{contour_fill, scenario_pen};
use crate::geometry::area::{Area, Ring, unsnap};
use crate::geometry::bounds::{Bounds, Index};
use crate::geometry::{Point, length};
use crate::report::Results;
use crate::study::ids::{LevelId, ScenarioId};

const LOWEST_LINE_WIDTH: f64 = 1.2;
const OTHER_LINE_WIDTH: f64 = 0.6;

const LABEL_FONT: Font = Font::bold(6.0);
/// The first and the second label of a contour are wanted this far along the map's diagonal.
const LABEL_TARGET_SHARES: [f64; 2] = [0.25, 0.75];
/// Each contour moves its targets on by a step, within a span, so that labels do not compete.
const TARGET_STAGGER_STEP: f64 = 0.05;
const TARGET_STAGGER_SPAN: f64 = 0.2;
/// A label that is nearer than this to the track would hide it.
const TRACK_CLEARANCE: f64 = 6.0;
const ANCHOR_SPACING: f64 = 12.0;
/// How many of the anchors nearest to its target a label may take.
const MOST_ANCHORS: usize = 14;

/// One level in one scenario.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Contour {
    scenario: ScenarioId,
    level: LevelId,
}

/// One polygon of a contour.
#[derive(Clone, Copy)]
struct ContourPolygon<'a> {
    contour: Contour,
    /// The outline, and then the holes.
    rings: &'a [Ring],
}

/// The contours of all scenarios, indexed so that a sheet finds its own.
pub(crate) struct ContourLayer<'a> {
    assessment: Assessment<'a>,
    polygons: Index<ContourPolygon<'a>>,
}

impl<'a> ContourLayer<'a> {
    pub(crate) fn new(results: Results<'a>) -> Self {
        let mut polygons = Vec::new();
        for scenario in results.scenarios() {
            for piece in &results.scenario_result(scenario).contours {
                let contour = Contour {
                    scenario,
                    level: piece.level,
                };
                for rings in &piece.area.0 {
                    let bounds = Bounds::of(rings[0].iter().copied().map(unsnap));
                    polygons.push((bounds, ContourPolygon { contour, rings }));
                }
            }
        }

        Self {
            assessment: results.assessment(),
            polygons: Index::new(polygons),
        }
    }

    pub(super) fn draw(&self, canvas: &mut MapCanvas<'_>) {
        let extent = canvas.viewport.extent();

        // The last scenario comes first, so that its fills lie under all of the lines.
        for scenario in self.assessment.scenarios().rev() {
            for level in self.assessment.levels().keys() {
                let area = self.area(scenario, level, &extent);
                let rings = canvas.viewport.project_area(&area);
                if !rings.is_empty() {
                    self.draw_contour(canvas, Contour { scenario, level }, rings);
                }
            }
        }
    }

    /// One contour within a rectangle of the plane. It is dissolved, so that no line shows between
    /// sub-segments.
    pub(super) fn area(&self, scenario: ScenarioId, level: LevelId, extent: &Bounds) -> Area {
        let rings = self
            .polygons
            .touching(extent)
            .filter(|polygon| polygon.contour == Contour { scenario, level })
            .flat_map(|polygon| polygon.rings);
        Area::fill(rings, Some(extent)).without_slivers()
    }

    /// `rings` are on the page.
    fn draw_contour(&self, canvas: &mut MapCanvas<'_>, contour: Contour, rings: Vec<Vec<Point>>) {
        let Contour { scenario, level } = contour;
        let width = if level == LevelId::LOWEST {
            LOWEST_LINE_WIDTH
        } else {
            OTHER_LINE_WIDTH
        };
        let pen = scenario_pen(self.assessment, scenario, width);
        canvas.add_to_legend(LegendEntry::Scenario(scenario));

        let mut fill = None;
        if scenario == self.assessment.last_scenario() {
            fill = Some(contour_fill(self.assessment, level));
            canvas.add_to_legend(LegendEntry::Contour(level));
        }

        let viewport = canvas.viewport;
        let track = self.assessment.source_model(scenario).track();
        let clearance_ft = TRACK_CLEARANCE * viewport.feet_per_point();
        let mut clear = anchors_along(&rings, ANCHOR_SPACING);
        clear.retain(|anchor| {
            viewport.frame.holds(anchor.at)
                && track
                    .near(viewport.to_plane(anchor.at), clearance_ft)
                    .is_empty()
        });

        for &share in &LABEL_TARGET_SHARES[..self.label_count(scenario)] {
            let target = label_target(canvas.viewport.frame, contour, share);
            let anchors = nearest_to(target, clear.clone());
            let ldn = short(self.assessment.levels()[level]);
            let label = Label::new(ldn, LABEL_FONT, pen.colour);
            canvas.labels.add_along(LabelClass::Contour, label, anchors);
        }

        let samples = canvas.visible_points_along(&rings, ANCHOR_SPACING);
        canvas.labels.avoid(samples);
        canvas.page.rings(rings, fill, pen);
    }

    /// How often each contour of a scenario is labelled on a sheet. More would hide the track.
    fn label_count(&self, scenario: ScenarioId) -> usize {
        let is_last = scenario == self.assessment.last_scenario();
        let has_few_levels = self.assessment.levels().len() <= 2;

        if has_few_levels && (is_last || scenario == ScenarioId::BASELINE) {
            2
        } else {
            usize::from(is_last)
        }
    }
}

/// The point of the page near which a label is wanted.
fn label_target(frame: Bounds, contour: Contour, share: f64) -> Point {
    let steps = contour.level.index() + 2 * contour.scenario.index();
    let stagger = (TARGET_STAGGER_STEP * steps as f64) % TARGET_STAGGER_SPAN;
    frame.min + frame.size() * (share + stagger)
}

/// The nearest first.
fn nearest_to(target: Point, mut anchors: Vec<Anchor>) -> Vec<Anchor> {
    anchors.sort_by_key(|anchor| length(anchor.at - target) as u64);
    anchors.truncate(MOST_ANCHORS);
    anchors
}

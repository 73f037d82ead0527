//! The symbols of point features, which the maps and their legends share.

use std::f64::consts::TAU;

use super::drawing::{Drawing, Fill, Pen};
use super::exposure_status::ExposureStatus;
use crate::acoustics::vibration::VibrationImpact;
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, point};
use crate::report::palette::{BARRIER, Colour, GREY, INK, LIGHT_GREY, NEWLY_EXPOSED, PAPER, ZONE};
use crate::study::ids::ScenarioId;
use crate::study::inputs::ReceptorKind;
use crate::track::horns::HornUse;

const RESIDENCE_RADIUS: f64 = 1.5;
/// Of a school, a hospital and every other receptor that is not a residence.
const INSTITUTION_RADIUS: f64 = 3.6;
const CROSSING_RADIUS: f64 = 3.8;
/// How far the arms of a crossing's cross reach, in x and in y.
const CROSSING_ARM: f64 = 1.9;
const SOURCE_RADIUS: f64 = 4.5;
const QUIET_RADIUS: f64 = 1.1;
const QUIET_COLOUR: Colour = [0xa0; 3];
const SMALL_RADIUS: f64 = 1.4;
const SMALL_RIM: f64 = 0.4;
const CURVE_MARKER_RADIUS: f64 = 2.1;

/// The corners of a pictogram, in thirds of its radius.
type Pictogram = &'static [[i8; 2]];

const OPEN_BOOK: Pictogram = &[[-3, -2], [0, -1], [3, -2], [3, 2], [0, 3], [-3, 2]];
const INVERTED_TRIANGLE: Pictogram = &[[-3, -2], [3, -2], [0, 3]];
const GREEK_CROSS: Pictogram = &[
    [-1, -3],
    [1, -3],
    [1, -1],
    [3, -1],
    [3, 1],
    [1, 1],
    [1, 3],
    [-1, 3],
    [-1, 1],
    [-3, 1],
    [-3, -1],
    [-1, -1],
];

/// An outline around a receptor's marker, for what was found there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum ImpactFlag {
    /// At the STB's level, and up by its increase.
    StbImpact,
    MitigationCandidate,
}

/// How much a receptor's marker stands out. Later ones are drawn on top.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Emphasis {
    Hollow,
    Ringed,
    Grey,
    Red,
}

impl Emphasis {
    /// How many times its plain size the marker is, its fill and its outline.
    pub(super) fn style(self) -> (f64, Colour, Pen) {
        match self {
            Self::Hollow => (1.0, PAPER, Pen::solid(GREY, 0.45)),
            Self::Ringed => (1.15, PAPER, Pen::solid(ZONE, 1.1)),
            Self::Grey => (1.15, [0xa4; 3], Pen::solid(INK, 0.5)),
            Self::Red => (1.45, NEWLY_EXPOSED, Pen::solid(INK, 0.5)),
        }
    }
}

impl From<ExposureStatus> for Emphasis {
    fn from(status: ExposureStatus) -> Self {
        match status {
            ExposureStatus::Unexposed => Self::Hollow,
            ExposureStatus::NoLongerExposed => Self::Ringed,
            ExposureStatus::Exposed => Self::Grey,
            ExposureStatus::NewlyExposed => Self::Red,
        }
    }
}

impl From<VibrationImpact> for Emphasis {
    fn from(impact: VibrationImpact) -> Self {
        match impact {
            VibrationImpact::None => Self::Hollow,
            VibrationImpact::Unknown => Self::Ringed,
            VibrationImpact::Existing => Self::Grey,
            VibrationImpact::Impact => Self::Red,
        }
    }
}

/// The shape tells the kind of receptor, and the fill and size whether it is exposed.
pub(crate) fn draw_receptor(
    page: &mut Drawing,
    at: Point,
    kind: ReceptorKind,
    emphasis: impl Into<Emphasis>,
) {
    let plain_radius = match kind {
        ReceptorKind::Residence => RESIDENCE_RADIUS,
        _ => INSTITUTION_RADIUS,
    };
    let (enlargement, colour, pen) = emphasis.into().style();
    let outline = receptor_outline(kind, at, plain_radius * enlargement);
    page.polygon(outline, Fill::opaque(colour), pen);
}

/// Small grey dots.
pub(crate) fn draw_quiet_receptors(page: &mut Drawing, points: &[Point]) {
    page.rings(dots(points, QUIET_RADIUS), Fill::opaque(QUIET_COLOUR), None);
}

/// Dots for a map of the whole study. Their one white rim sets them off from what they lie on.
pub(crate) fn draw_small_receptors(page: &mut Drawing, points: &[Point], status: ExposureStatus) {
    let (_, colour, pen) = Emphasis::from(status).style();
    let outline = (colour == PAPER).then_some(Pen::solid(pen.colour, 0.6));
    page.rings(
        dots(points, SMALL_RADIUS + SMALL_RIM),
        Fill::opaque(PAPER),
        None,
    );
    page.rings(dots(points, SMALL_RADIUS), Fill::opaque(colour), outline);
}

fn dots(points: &[Point], radius: f64) -> Vec<Vec<Point>> {
    let dot = |at: &Point| regular_polygon(*at, radius, 8);
    points.iter().map(dot).collect()
}

/// The marker that tells the curve of one scenario from another that lies on it.
pub(crate) fn draw_curve_marker(
    page: &mut Drawing,
    at: Point,
    scenario: ScenarioId,
    colour: Colour,
) {
    let outline = match scenario.index() % 5 {
        0 => circle(at, CURVE_MARKER_RADIUS),
        1 => regular_polygon(at, 1.35 * CURVE_MARKER_RADIUS, 3),
        2 => Bounds::at(at)
            .grown(0.9 * CURVE_MARKER_RADIUS)
            .corners()
            .to_vec(),
        3 => regular_polygon(at, 1.25 * CURVE_MARKER_RADIUS, 4),
        _ => pictogram(at, 1.15 * CURVE_MARKER_RADIUS, INVERTED_TRIANGLE),
    };
    page.polygon(outline, Fill::opaque(PAPER), Pen::solid(colour, 0.8));
}

fn receptor_outline(kind: ReceptorKind, at: Point, radius: f64) -> Vec<Point> {
    // The pointed shapes are enlarged, so that they look as heavy as the rest.
    match kind {
        ReceptorKind::Residence => circle(at, radius),
        ReceptorKind::School => regular_polygon(at, 1.2 * radius, 3),
        ReceptorKind::Library => pictogram(at, radius, OPEN_BOOK),
        ReceptorKind::Hospital => pictogram(at, radius, GREEK_CROSS),
        ReceptorKind::Retirement => regular_polygon(at, radius, 5),
        ReceptorKind::NursingHome => pictogram(at, radius, INVERTED_TRIANGLE),
        ReceptorKind::Worship => star(at, 1.25 * radius, 5, 0.5),
        ReceptorKind::Other => regular_polygon(at, radius, 4),
    }
}

/// A square or a ring, large enough to go round a receptor of this kind.
pub(crate) fn draw_impact_flag(
    page: &mut Drawing,
    at: Point,
    kind: ReceptorKind,
    flag: ImpactFlag,
) {
    let enlargement = match kind {
        ReceptorKind::Residence => 1.0,
        _ => 2.2,
    };
    match flag {
        ImpactFlag::StbImpact => {
            let ring = circle(at, 3.2 * enlargement);
            page.polygon(ring, None, Pen::solid(INK, 0.3));
        }
        ImpactFlag::MitigationCandidate => {
            let square = Bounds::at(at).grown(3.0 * enlargement);
            page.rectangle(square, None, Pen::solid(INK, 0.6));
        }
    }
}

/// A cross on a disc, which is darker the more the horn is sounded.
pub(crate) fn draw_crossing(page: &mut Drawing, at: Point, horn: HornUse) {
    let (disc_colour, cross_colour) = match horn {
        HornUse::Always => (INK, PAPER),
        HornUse::Day => (LIGHT_GREY, INK),
        HornUse::Never => (PAPER, INK),
    };
    let disc = circle(at, CROSSING_RADIUS);
    page.polygon(disc, Fill::opaque(disc_colour), Pen::solid(INK, 0.6));

    let arms = [
        point(CROSSING_ARM, CROSSING_ARM),
        point(CROSSING_ARM, -CROSSING_ARM),
    ];
    let strokes = arms.map(|arm| vec![at - arm, at + arm]);
    page.lines(strokes.to_vec(), Pen::solid(cross_colour, 0.9));
}

pub(crate) fn draw_fixed_source(page: &mut Drawing, at: Point) {
    let outline = star(at, SOURCE_RADIUS, 8, 0.55);
    page.polygon(outline, Fill::opaque(BARRIER), Pen::solid(PAPER, 0.3));
}

/// A polygon with enough corners to pass for a circle at the size of a marker.
pub(crate) fn circle(at: Point, radius: f64) -> Vec<Point> {
    regular_polygon(at, radius, 16)
}

/// With a corner straight up.
fn regular_polygon(at: Point, radius: f64, corners: u32) -> Vec<Point> {
    (0..corners)
        .map(|corner| at + spoke(corner, corners) * radius)
        .collect()
}

/// With a tip straight up. The notches between the tips are at `notch_share` of the radius.
fn star(at: Point, radius: f64, tips: u32, notch_share: f64) -> Vec<Point> {
    let corners = 2 * tips;
    (0..corners)
        .map(|corner| {
            let share = if corner % 2 == 1 { notch_share } else { 1.0 };
            at + spoke(corner, corners) * radius * share
        })
        .collect()
}

/// The unit vector to one of some evenly spaced corners, clockwise from straight up.
fn spoke(corner: u32, corners: u32) -> Point {
    let angle = TAU * f64::from(corner) / f64::from(corners);
    point(angle.sin(), -angle.cos())
}

fn pictogram(at: Point, radius: f64, corners: Pictogram) -> Vec<Point> {
    corners
        .iter()
        .map(|&[x, y]| at + point(f64::from(x), f64::from(y)) * (radius / 3.0))
        .collect()
}

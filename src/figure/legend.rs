//! What each thing looks like, on a figure and in its legend.

use std::collections::BTreeSet;
use std::f64::consts::TAU;

use super::drawing::{Drawing, Fill, LEFT, Pen, pen, rectangle, solid};
use super::font::{Font, regular};
use crate::base::format::short;
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, point};
use crate::report::palette::{self, BARRIER, GREY, INK, LIGHT_GREY, NEWLY_EXPOSED, PAPER, ZONE};
use crate::study::inputs::ReceptorKind;
use crate::study::settings::StudySettings;
use crate::track::horns::HornUse;

const FONT: Font = regular(7.0);
const ROW: f64 = 11.5;
const SWATCH: f64 = 18.0;
const WIDEST: f64 = 220.0;

/// Where a receptor stands, against one level.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Standing {
    Outside,
    /// In another scenario, but not in the last.
    Relieved,
    Inside,
    New,
}

/// In the order of the legend.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Key {
    Scenario(usize),
    Level(usize),
    Track,
    Milepost,
    Crossing(HornUse),
    Zone,
    Source,
    Barrier,
    Context(usize),
    Kind(ReceptorKind),
    Standing(Standing),
    /// At the STB's level, and up by its increase.
    Impact,
    Mitigation,
    Frame,
    /// The levels beside a crossing, in a chart.
    Horn,
}

pub(crate) type Keys = BTreeSet<Key>;

pub(crate) const TRACK: Pen = pen(INK, 1.2);
pub(crate) const WALL: Pen = pen(BARRIER, 2.4);
pub(crate) const SOURCE_LINE: Pen = Pen {
    dashes: &[1.5, 1.5],
    ..pen(BARRIER, 1.4)
};
pub(crate) const FRAME: Pen = pen(NEWLY_EXPOSED, 0.5);
pub(crate) const ZONE_LINE: Pen = Pen {
    dashes: &[1.0, 1.6],
    ..pen(ZONE, 0.8)
};
pub(crate) const ZONE_FILL: Fill = Fill {
    colour: ZONE,
    opacity: 9,
};

pub(crate) fn scenario_pen(settings: &StudySettings, scenario: usize, width: f64) -> Pen {
    let (colour, dashes) = palette::scenario(scenario, settings.scenarios.len());
    Pen {
        colour,
        width,
        dashes,
    }
}

pub(crate) fn level_fill(settings: &StudySettings, level: usize) -> Fill {
    Fill {
        colour: palette::level(level, settings.contours.levels.len()),
        opacity: 45,
    }
}

pub(crate) fn context_pen(layer: usize) -> Pen {
    [
        pen([0xb4; 3], 1.0),
        pen(GREY, 0.4),
        Pen {
            dashes: &[3.0, 1.5],
            ..pen([0x96; 3], 0.7)
        },
    ][layer % 3]
}

/// A regular polygon with a corner straight up, or a star if `inner` is less than 1.
fn star(at: Point, radius: f64, corners: u32, inner: f64) -> Vec<Point> {
    let count = if inner < 1.0 { 2 * corners } else { corners };
    let corner = |i: u32| {
        let turn = TAU * f64::from(i) / f64::from(count);
        at + point(turn.sin(), -turn.cos()) * radius * if i % 2 == 1 { inner } else { 1.0 }
    };
    (0..count).map(corner).collect()
}

pub(crate) fn circle(at: Point, radius: f64) -> Vec<Point> {
    star(at, radius, 16, 1.0)
}

/// The shape tells the kind, and the fill where it stands.
pub(crate) fn receptor(page: &mut Drawing, at: Point, kind: ReceptorKind, standing: Standing) {
    let radius = if kind == ReceptorKind::Residence {
        1.5
    } else {
        3.6
    } * [1.0, 1.15, 1.15, 1.45][standing as usize];
    let outline = |corners: &[(i8, i8)]| {
        corners
            .iter()
            .map(|(x, y)| at + point(f64::from(*x), f64::from(*y)) * (radius / 3.0))
            .collect()
    };
    let shape = match kind {
        ReceptorKind::Residence => circle(at, radius),
        ReceptorKind::School => star(at, 1.2 * radius, 3, 1.0),
        ReceptorKind::Library => outline(&[(-3, -2), (0, -1), (3, -2), (3, 2), (0, 3), (-3, 2)]),
        ReceptorKind::Hospital => outline(&[
            (-1, -3),
            (1, -3),
            (1, -1),
            (3, -1),
            (3, 1),
            (1, 1),
            (1, 3),
            (-1, 3),
            (-1, 1),
            (-3, 1),
            (-3, -1),
            (-1, -1),
        ]),
        ReceptorKind::Retirement => star(at, radius, 5, 1.0),
        ReceptorKind::NursingHome => outline(&[(-3, -2), (3, -2), (0, 3)]),
        ReceptorKind::Worship => star(at, 1.25 * radius, 5, 0.5),
        ReceptorKind::Other => star(at, radius, 4, 1.0),
    };
    let (fill, edge) = match standing {
        Standing::Outside => (PAPER, pen(GREY, 0.45)),
        Standing::Relieved => (PAPER, pen(ZONE, 1.1)),
        Standing::Inside => ([0x98; 3], pen(INK, 0.35)),
        Standing::New => (NEWLY_EXPOSED, pen(INK, 0.5)),
    };
    page.rings(vec![shape], solid(fill), edge);
}

/// Rings a receptor that is `size` times as large as a residence.
pub(crate) fn finding(page: &mut Drawing, at: Point, key: Key, size: f64) {
    match key {
        Key::Mitigation => page.rectangle(Bounds::at(at).grown(3.0 * size), None, pen(INK, 0.6)),
        _ => page.rings(vec![circle(at, 3.2 * size)], None, pen(INK, 0.3)),
    }
}

/// Draws a key that stands for a point.
pub(crate) fn symbol(page: &mut Drawing, at: Point, key: Key) {
    match key {
        Key::Crossing(horn) => {
            let (fill, ink) = match horn {
                HornUse::Always => (INK, PAPER),
                HornUse::Day => (LIGHT_GREY, INK),
                HornUse::Never => (PAPER, INK),
            };
            page.rings(vec![circle(at, 3.8)], solid(fill), pen(INK, 0.6));
            page.lines(
                [point(1.9, 1.9), point(1.9, -1.9)]
                    .map(|arm| vec![at - arm, at + arm])
                    .to_vec(),
                pen(ink, 0.9),
            );
        }
        Key::Source => page.rings(
            vec![star(at, 4.5, 8, 0.55)],
            solid(BARRIER),
            pen(PAPER, 0.3),
        ),
        Key::Impact | Key::Mitigation => finding(page, at, key, 1.0),
        Key::Kind(kind) => receptor(page, at, kind, Standing::Outside),
        Key::Standing(standing) => receptor(page, at, ReceptorKind::Residence, standing),
        _ => {}
    }
}

fn swatch(page: &mut Drawing, settings: &StudySettings, at: Point, key: Key) {
    let patch = rectangle(at.x - 7.0, at.y - 3.5, at.x + 7.0, at.y + 3.5);
    let mut line = |pen| {
        page.line(
            at - point(SWATCH / 2.0, 0.0),
            at + point(SWATCH / 2.0, 0.0),
            pen,
        )
    };
    match key {
        Key::Scenario(scenario) => line(scenario_pen(settings, scenario, 1.2)),
        Key::Track => line(TRACK),
        Key::Barrier => line(WALL),
        Key::Horn => line(pen(INK, 0.5)),
        Key::Context(layer) => line(context_pen(layer)),
        Key::Milepost => {
            line(TRACK);
            page.line(at - point(0.0, 4.0), at + point(0.0, 4.0), pen(INK, 0.8));
        }
        Key::Level(level) => (0..=level)
            .for_each(|under| page.rectangle(patch, level_fill(settings, under), pen(GREY, 0.3))),
        Key::Zone => page.rectangle(patch, ZONE_FILL, ZONE_LINE),
        Key::Frame => page.rectangle(patch, None, FRAME),
        _ => symbol(page, at, key),
    }
}

fn words(settings: &StudySettings, key: Key) -> String {
    let (level, limits) = (
        |i: usize| short(settings.contours.levels[i]),
        &settings.impact.thresholds,
    );
    let marked = short(settings.marked_level());
    let last = &settings.scenarios[settings.scenarios.len() - 1].name;
    match key {
        Key::Scenario(scenario) => settings.scenarios[scenario].name.clone(),
        Key::Level(i) => format!("{} dBA Ldn or more, {last}", level(i)),
        Key::Track => "Track".into(),
        Key::Milepost => "Milepost".into(),
        Key::Crossing(HornUse::Always) => "Crossing with horn".into(),
        Key::Crossing(HornUse::Day) => "Crossing with horn by day".into(),
        Key::Crossing(HornUse::Never) => "Crossing without horn".into(),
        Key::Zone => "Shielding zone".into(),
        Key::Source => "Stationary or yard source".into(),
        Key::Barrier => "Barrier".into(),
        Key::Context(layer) => settings
            .figures
            .as_ref()
            .map(|figures| figures.context[layer].name.clone())
            .unwrap_or_default(),
        Key::Kind(kind) => kind.heading().into(),
        Key::Standing(Standing::Outside) => format!("Any shape, hollow: under {} dBA", marked),
        Key::Standing(Standing::Relieved) => format!("No longer at {} dBA", marked),
        Key::Standing(Standing::Inside) if settings.compares_scenarios() => {
            format!("Already at {} dBA", marked)
        }
        Key::Standing(Standing::Inside) => format!("At {} dBA or more", marked),
        Key::Standing(Standing::New) => format!("Newly at {} dBA", marked),
        Key::Impact => format!(
            "At {} dBA, up {} dB",
            short(limits.level),
            short(limits.increase)
        ),
        Key::Mitigation => "Candidate for mitigation".into(),
        Key::Frame => "Map sheet, with its figure number".into(),
        Key::Horn => "Thin lines: at a crossing, with the horn".into(),
    }
}

/// Each key with its words and the top left of its place, flowing in rows.
fn flow(settings: &StudySettings, keys: &Keys, width: f64) -> Vec<(Key, (Font, String), Point)> {
    let mut at = point(0.0, 0.0);
    let place = |key: &Key| {
        let (font, text) = FONT.squeeze(&words(settings, *key), WIDEST);
        let taken = SWATCH + 3.0 + font.width(&text);
        let own = if at.x + taken > width {
            point(0.0, at.y + ROW)
        } else {
            at
        };
        at = own + point(taken + 9.0, 0.0);
        (*key, (font, text), own)
    };
    keys.iter().map(place).collect()
}

pub(crate) fn height(settings: &StudySettings, keys: &Keys, width: f64) -> f64 {
    flow(settings, keys, width)
        .last()
        .map_or(0.0, |(.., at)| at.y + ROW)
}

pub(crate) fn draw(page: &mut Drawing, settings: &StudySettings, keys: &Keys, place: Bounds) {
    for (key, (font, text), at) in flow(settings, keys, place.size().x) {
        let middle = place.min + at + point(SWATCH / 2.0, ROW / 2.0);
        swatch(page, settings, middle, key);
        page.text(&text, middle + point(SWATCH / 2.0 + 3.0, 2.5), font, LEFT);
    }
}

//! The level of one train against time.

use std::path::Path;

use super::axes::{Axis, Chart, Curve};
use crate::base::error::Result;
use crate::figure::drawing::{Align, Drawing, Fill, Pen, rectangle};
use crate::figure::font::Font;
use crate::figure::render;
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, point};
use crate::report::palette::{self, GREY, INK};

const PAGE_SIZE: Point = point(468.0, 300.0);
const CHART_FRAME: Bounds = Bounds {
    min: point(4.0, 4.0),
    max: point(464.0, 278.0),
};
/// The top of the level axis is a multiple of this.
const LEVEL_STEP_DB: f64 = 5.0;
/// From the bottom of the level axis to its top.
const LEVEL_RANGE_DB: f64 = 50.0;

const TOTAL_PEN: Pen = Pen::solid(INK, 1.3);
const SPREAD_FILL: Fill = Fill::translucent(GREY, 20);

/// The middle of the legend's one row.
const LEGEND_Y: f64 = 287.0;
const LEGEND_FONT: Font = Font::regular(7.0);
const SWATCH_WIDTH: f64 = 18.0;
const SWATCH_HALF_HEIGHT: f64 = 4.0;
/// From the start of a swatch to that of its words.
const LEGEND_TEXT_OFFSET: Point = point(22.0, 2.5);
/// The width of a legend entry besides its words.
const LEGEND_ENTRY_PITCH: f64 = 36.0;

/// The levels at one instant of a pass-by, in dBA.
pub(crate) struct PassbySample {
    /// Since the front of the train passed.
    pub seconds: f64,
    pub locomotives: Option<f64>,
    pub wheels: Option<f64>,
    pub total: f64,
    /// The low end of the spread of the total between trains.
    pub low_total: f64,
    /// The high end of that spread.
    pub high_total: f64,
}

/// One line of the chart.
struct Series {
    name: &'static str,
    pen: Pen,
    curve: Curve,
}

/// Writes the chart as PNG or SVG, by the extension of the path.
pub(crate) fn save_passby_chart(samples: &[PassbySample], title: &str, path: &Path) -> Result<()> {
    let mut page = Drawing::new(PAGE_SIZE);
    let chart = Chart::draw(
        &mut page,
        CHART_FRAME,
        title,
        time_axis(samples),
        level_axis(samples),
    );
    chart.shade(&mut page, &spread_outline(samples), SPREAD_FILL);

    let mut swatch_start = point(chart.plot_area.min.x, LEGEND_Y);
    for Series { name, pen, curve } in all_series(samples) {
        chart.plot(&mut page, &[curve], pen);

        page.line(swatch_start, swatch_start + point(SWATCH_WIDTH, 0.0), pen);
        draw_legend_text(&mut page, swatch_start, name);
        swatch_start.x += LEGEND_ENTRY_PITCH + LEGEND_FONT.width(name);
    }

    let patch = rectangle(
        swatch_start.x,
        LEGEND_Y - SWATCH_HALF_HEIGHT,
        swatch_start.x + SWATCH_WIDTH,
        LEGEND_Y + SWATCH_HALF_HEIGHT,
    );
    page.rectangle(patch, SPREAD_FILL, None);
    draw_legend_text(
        &mut page,
        swatch_start,
        "Spread of the total between trains",
    );

    render::save(&page, path)
}

fn time_axis(samples: &[PassbySample]) -> Axis<'static> {
    let start = samples.first().map_or(0.0, |sample| sample.seconds);
    let end = samples.last().map_or(0.0, |sample| sample.seconds);
    Axis::linear("Seconds since the front of the train passed", [start, end])
}

fn level_axis(samples: &[PassbySample]) -> Axis<'static> {
    let levels = samples.iter().map(|sample| sample.high_total);
    let peak = levels.fold(0.0, f64::max);
    let top = (peak / LEVEL_STEP_DB).ceil() * LEVEL_STEP_DB;
    Axis::linear("Sound level (dBA)", [top - LEVEL_RANGE_DB, top])
}

/// One of the levels against time, where it has a value.
fn curve(samples: &[PassbySample], level: impl Fn(&PassbySample) -> Option<f64>) -> Curve {
    samples
        .iter()
        .filter_map(|sample| Some(point(sample.seconds, level(sample)?)))
        .collect()
}

/// Out along the low totals, and back along the high.
fn spread_outline(samples: &[PassbySample]) -> Curve {
    let mut outline = curve(samples, |sample| Some(sample.low_total));
    let upper_edge = curve(samples, |sample| Some(sample.high_total));
    outline.extend(upper_edge.into_iter().rev());
    outline
}

fn all_series(samples: &[PassbySample]) -> [Series; 3] {
    // The parts borrow the dashed styles of the first two scenarios of three.
    let part_pen = |position: usize| {
        let style = palette::scenario_style(position, 3);
        Pen::dashed(style.colour, 1.1, style.dashes)
    };

    [
        Series {
            name: "Total",
            pen: TOTAL_PEN,
            curve: curve(samples, |sample| Some(sample.total)),
        },
        Series {
            name: "Locomotives",
            pen: part_pen(0),
            curve: curve(samples, |sample| sample.locomotives),
        },
        Series {
            name: "Wheels",
            pen: part_pen(1),
            curve: curve(samples, |sample| sample.wheels),
        },
    ]
}

fn draw_legend_text(page: &mut Drawing, swatch_start: Point, text: &str) {
    let anchor = swatch_start + LEGEND_TEXT_OFFSET;
    page.text(text, anchor, LEGEND_FONT, Align::Left);
}

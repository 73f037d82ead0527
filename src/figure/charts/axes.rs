//! The axes of a chart, and where values fall between them.

use crate::base::format::{grouped, short};
use crate::figure::drawing::{Align, Drawing, Fill, Pen, rectangle};
use crate::figure::font::Font;
use crate::figure::ticks::{multiples_between, round_step};
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, mix, point};
use crate::report::palette::INK;

/// The room around the plot area, for the titles and the tick labels.
const LEFT_MARGIN: f64 = 44.0;
const TOP_MARGIN: f64 = 19.0;
const RIGHT_MARGIN: f64 = 14.0;
const BOTTOM_MARGIN: f64 = 25.0;
/// The least distance between the ticks of a linear axis.
const X_TICK_SPACING: f64 = 56.0;
const Y_TICK_SPACING: f64 = 28.0;
/// A linear axis is divided into up to this many steps, on the shortest axis and on the longest.
const FEWEST_STEPS: f64 = 5.0;
const MOST_STEPS: f64 = 8.0;
/// From the end of a grid line to the anchor of its label.
const X_TICK_LABEL_OFFSET: Point = point(0.0, 9.0);
const Y_TICK_LABEL_OFFSET: Point = point(-3.0, 2.3);
/// From the top left of the plot area to the start of the chart's title.
const TITLE_OFFSET: Point = point(0.0, -4.0);
/// How far the baseline of the x axis's title is below the plot area.
const X_TITLE_DROP: f64 = 19.0;
/// How far the baseline of the y axis's title is from the left of the chart.
const Y_TITLE_INSET: f64 = 14.0;

const TITLE_FONT: Font = Font::bold(8.0);
const AXIS_TITLE_FONT: Font = Font::regular(7.0);
const TICK_FONT: Font = Font::regular(6.5);
const GRID_PEN: Pen = Pen::solid([0xe0; 3], 0.4);
const BORDER_PEN: Pen = Pen::solid(INK, 0.5);

/// Points that are joined by a line, in the units of the axes.
pub(super) type Curve = Vec<Point>;

/// One axis of a chart.
#[derive(Clone, Copy)]
pub(super) struct Axis<'a> {
    title: &'a str,
    /// The values at its two ends, the lower first.
    range: [f64; 2],
    is_logarithmic: bool,
}

impl<'a> Axis<'a> {
    pub(super) fn linear(title: &'a str, range: [f64; 2]) -> Self {
        Self {
            title,
            range,
            is_logarithmic: false,
        }
    }

    pub(super) fn logarithmic(title: &'a str, range: [f64; 2]) -> Self {
        Self {
            title,
            range,
            is_logarithmic: true,
        }
    }

    /// How far along the axis a value lies, from 0 to 1.
    fn share(&self, value: f64) -> f64 {
        let [low, high] = self.range;
        if self.is_logarithmic {
            (value / low).ln() / (high / low).ln()
        } else {
            (value - low) / (high - low)
        }
    }

    /// At most about `count` round values. A logarithmic axis has every one of 1, 2, 5, 10, 20…
    fn ticks(&self, count: f64) -> Vec<f64> {
        let [low, high] = self.range;
        if self.is_logarithmic {
            let next_round = |tick: &f64| Some(round_step(tick * 1.5));
            let ticks = std::iter::successors(Some(round_step(low)), next_round);
            return ticks.take_while(|tick| *tick <= high).collect();
        }

        let step = round_step((high - low) / count.clamp(FEWEST_STEPS, MOST_STEPS));
        multiples_between(self.range, step, 1e-9).collect()
    }
}

fn tick_label(tick: f64) -> String {
    if tick.abs() >= 1000.0 && tick.fract() == 0.0 {
        grouped(tick, 0)
    } else {
        short(tick)
    }
}

/// A pair of axes on a page, on which curves can be plotted.
pub(super) struct Chart<'a> {
    /// The rectangle between the axes.
    pub plot_area: Bounds,
    x_axis: Axis<'a>,
    y_axis: Axis<'a>,
}

impl<'a> Chart<'a> {
    /// Draws the title, the grid and the axes inside `frame`.
    pub(super) fn draw(
        page: &mut Drawing,
        frame: Bounds,
        title: &str,
        x_axis: Axis<'a>,
        y_axis: Axis<'a>,
    ) -> Self {
        let plot_area = rectangle(
            frame.min.x + LEFT_MARGIN,
            frame.min.y + TOP_MARGIN,
            frame.max.x - RIGHT_MARGIN,
            frame.max.y - BOTTOM_MARGIN,
        );
        let chart = Self {
            plot_area,
            x_axis,
            y_axis,
        };

        chart.draw_grid(page);
        page.rectangle(plot_area, None, BORDER_PEN);
        chart.draw_titles(page, frame, title);
        chart
    }

    fn draw_grid(&self, page: &mut Drawing) {
        let size = self.plot_area.size();
        let [x_low, x_high] = self.x_axis.range;
        let [y_low, y_high] = self.y_axis.range;

        for tick in self.x_axis.ticks(size.x / X_TICK_SPACING) {
            let foot = self.to_page(point(tick, y_low));
            page.line(foot, self.to_page(point(tick, y_high)), GRID_PEN);
            let anchor = foot + X_TICK_LABEL_OFFSET;
            page.text(&tick_label(tick), anchor, TICK_FONT, Align::Centre);
        }

        for tick in self.y_axis.ticks(size.y / Y_TICK_SPACING) {
            let start = self.to_page(point(x_low, tick));
            page.line(start, self.to_page(point(x_high, tick)), GRID_PEN);
            let anchor = start + Y_TICK_LABEL_OFFSET;
            page.text(&tick_label(tick), anchor, TICK_FONT, Align::Right);
        }
    }

    fn draw_titles(&self, page: &mut Drawing, frame: Bounds, title: &str) {
        let plot = self.plot_area;

        let title = TITLE_FONT.shrink_to_fit(title, plot.size().x);
        page.text(
            &title.text,
            plot.min + TITLE_OFFSET,
            title.font,
            Align::Left,
        );

        let anchor = point(plot.centre().x, plot.max.y + X_TITLE_DROP);
        page.text(self.x_axis.title, anchor, AXIS_TITLE_FONT, Align::Centre);

        let half_width = AXIS_TITLE_FONT.width(self.y_axis.title) / 2.0;
        let origin = point(frame.min.x + Y_TITLE_INSET, plot.centre().y + half_width);
        let upward = point(0.0, -1.0);
        page.rotated_text(self.y_axis.title, origin, upward, AXIS_TITLE_FONT, INK);
    }

    /// Where a pair of values lies on the page.
    pub(super) fn to_page(&self, values: Point) -> Point {
        let Bounds { min, max } = self.plot_area;
        point(
            mix(min.x, max.x, self.x_axis.share(values.x)),
            mix(max.y, min.y, self.y_axis.share(values.y)),
        )
    }

    fn curve_on_page(&self, curve: &[Point]) -> Vec<Point> {
        curve.iter().map(|values| self.to_page(*values)).collect()
    }

    /// Draws curves, cut off at the axes.
    pub(super) fn plot(&self, page: &mut Drawing, curves: &[Curve], pen: Pen) {
        let lines = curves.iter().map(|curve| self.curve_on_page(curve));
        page.clip_to(self.plot_area);
        page.lines(lines.collect(), pen);
        page.end_clip();
    }

    /// Fills the inside of a closed curve, cut off at the axes.
    pub(super) fn shade(&self, page: &mut Drawing, outline: &[Point], fill: Fill) {
        page.clip_to(self.plot_area);
        page.polygon(self.curve_on_page(outline), fill, None);
        page.end_clip();
    }
}

/// Divides a rectangle into equal cells, one for each panel of a figure. They come row by row.
pub(super) fn grid_cells(
    frame: Bounds,
    columns: usize,
    rows: usize,
) -> impl Iterator<Item = Bounds> {
    let size = point(
        frame.size().x / columns as f64,
        frame.size().y / rows as f64,
    );
    (0..columns * rows).map(move |cell| {
        let column = (cell % columns) as f64;
        let row = (cell / columns) as f64;
        let min = frame.min + point(size.x * column, size.y * row);
        Bounds {
            min,
            max: min + size,
        }
    })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::base::testing::seeded(200))]

        #[test]
        fn ticks_are_few_and_round(low in -50.0..500.0, span in 0.05..5000.0, room in 0.0..40.0) {
            let ticks = Axis::linear("", [low, low + span]).ticks(room);
            prop_assert!((2..=9).contains(&ticks.len()), "{:?}", ticks);

            let step = format!("{:.3e}", ticks[1] - ticks[0]);
            prop_assert!(["1.000", "2.000", "5.000"].contains(&&step[..5]), "{}", step);
        }
    }
}

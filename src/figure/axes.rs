//! The axes of a chart.

use super::drawing::{CENTRE, Drawing, LEFT, Pen, RIGHT, pen, rectangle};
use super::font::{bold, regular};
use crate::base::format::{grouped, short};
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, mix, point};
use crate::report::palette::INK;

/// The least of 1, 2, 5, 10, 20… that is no less than a number.
pub(crate) fn round_step(least: f64) -> f64 {
    let decade = 10f64.powf(least.log10().floor());
    decade
        * [1.0, 2.0, 5.0]
            .into_iter()
            .find(|step| step * decade >= least)
            .unwrap_or(10.0)
}

#[derive(Clone, Copy)]
pub(crate) struct Axis<'a> {
    pub title: &'a str,
    pub range: [f64; 2],
    pub is_logarithmic: bool,
}

impl<'a> Axis<'a> {
    pub(crate) fn linear(title: &'a str, range: [f64; 2]) -> Self {
        Self {
            title,
            range,
            is_logarithmic: false,
        }
    }

    fn share(&self, value: f64) -> f64 {
        let [low, high] = self.range;
        if self.is_logarithmic {
            (value / low).ln() / (high / low).ln()
        } else {
            (value - low) / (high - low)
        }
    }

    /// About `count` round values.
    fn ticks(&self, count: f64) -> Vec<f64> {
        let [low, high] = self.range;
        if self.is_logarithmic {
            let ticks =
                std::iter::successors(Some(round_step(low)), |tick| Some(round_step(tick * 1.5)));
            return ticks.take_while(|tick| *tick <= high).collect();
        }
        let step = round_step((high - low) / count.max(2.0));
        ((low / step - 1e-9).ceil() as i64..=(high / step + 1e-9).floor() as i64)
            .map(|i| i as f64 * step)
            .collect()
    }
}

pub(crate) struct Chart<'a> {
    pub plot: Bounds,
    axes: [Axis<'a>; 2],
}

impl<'a> Chart<'a> {
    /// Draws the title, the grid and the axes inside `place`.
    pub(crate) fn new(
        page: &mut Drawing,
        place: Bounds,
        title: &str,
        x: Axis<'a>,
        y: Axis<'a>,
    ) -> Self {
        let plot = rectangle(
            place.min.x + 44.0,
            place.min.y + 19.0,
            place.max.x - 14.0,
            place.max.y - 25.0,
        );
        let (chart, font, grid) = (
            Self { plot, axes: [x, y] },
            regular(6.5),
            pen([0xe0; 3], 0.4),
        );
        let number = |tick: f64| {
            if tick.abs() >= 1000.0 && tick.fract() == 0.0 {
                grouped(tick, 0)
            } else {
                short(tick)
            }
        };
        for tick in x.ticks(plot.size().x / 36.0) {
            let foot = chart.at(tick, y.range[0]);
            page.line(foot, chart.at(tick, y.range[1]), grid);
            page.text(&number(tick), foot + point(0.0, 9.0), font, CENTRE);
        }
        for tick in y.ticks(plot.size().y / 14.0) {
            let start = chart.at(x.range[0], tick);
            page.line(start, chart.at(x.range[1], tick), grid);
            page.text(&number(tick), start + point(-3.0, 2.3), font, RIGHT);
        }
        page.rectangle(plot, None, pen(INK, 0.5));
        let (heading, title) = bold(8.0).squeeze(title, plot.size().x);
        page.text(&title, plot.min - point(0.0, 4.0), heading, LEFT);
        page.text(
            x.title,
            point(plot.centre().x, plot.max.y + 19.0),
            regular(7.0),
            CENTRE,
        );
        let start = point(
            place.min.x + 14.0,
            plot.centre().y + regular(7.0).width(y.title) / 2.0,
        );
        page.turned_text(y.title, start, point(0.0, -1.0), regular(7.0), INK);
        chart
    }

    pub(crate) fn at(&self, x: f64, y: f64) -> Point {
        let Bounds { min, max } = self.plot;
        point(
            mix(min.x, max.x, self.axes[0].share(x)),
            mix(max.y, min.y, self.axes[1].share(y)),
        )
    }

    /// Lines through pairs of values, cut off at the axes.
    pub(crate) fn lines(&self, page: &mut Drawing, lines: &[Vec<(f64, f64)>], pen: Pen) {
        page.clip(Some(self.plot));
        page.lines(
            lines
                .iter()
                .map(|line| line.iter().map(|(x, y)| self.at(*x, *y)).collect())
                .collect(),
            pen,
        );
        page.clip(None);
    }
}

/// The `index`th cell of a grid, by rows.
pub(crate) fn panel(place: Bounds, [columns, rows]: [usize; 2], index: usize) -> Bounds {
    let size = point(
        place.size().x / columns as f64,
        place.size().y / rows as f64,
    );
    let min = place.min
        + point(
            size.x * (index % columns) as f64,
            size.y * (index / columns) as f64,
        );
    Bounds {
        min,
        max: min + size,
    }
}

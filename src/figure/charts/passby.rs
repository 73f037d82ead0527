//! The level of one train against time.

use std::path::Path;

use crate::base::error::Result;
use crate::figure::axes::{Axis, Chart};
use crate::figure::drawing::{Drawing, Fill, LEFT, Pen, pen, rectangle};
use crate::figure::font::regular;
use crate::figure::render;
use crate::geometry::point;
use crate::report::palette::{GREY, INK, scenario};

pub(crate) struct Moment {
    pub seconds: f64,
    /// The locomotives and the wheels.
    pub parts: [Option<f64>; 2],
    pub total: f64,
    /// The low and the high total.
    pub spread: [f64; 2],
}

/// The decibels that the chart shows below the peak.
const DEPTH: f64 = 50.0;

pub(crate) fn save_passby(moments: &[Moment], title: &str, path: &Path) -> Result<()> {
    let mut page = Drawing::new(point(468.0, 300.0));
    let top = (moments
        .iter()
        .map(|moment| moment.spread[1])
        .fold(0.0, f64::max)
        / 5.0)
        .ceil()
        * 5.0;
    let times =
        [moments.first(), moments.last()].map(|moment| moment.map_or(0.0, |moment| moment.seconds));
    let (x, y) = (
        Axis::linear("Seconds since the front of the train passed", times),
        Axis::linear("Sound level (dBA)", [top - DEPTH, top]),
    );
    let chart = Chart::new(&mut page, rectangle(4.0, 4.0, 464.0, 278.0), title, x, y);

    let (edge, shade) = (
        |side: usize| {
            moments
                .iter()
                .map(move |moment| (moment.seconds, moment.spread[side]))
        },
        Fill {
            colour: GREY,
            opacity: 20,
        },
    );
    page.clip(Some(chart.plot));
    page.rings(
        vec![
            edge(0)
                .chain(edge(1).rev())
                .map(|(x, y)| chart.at(x, y))
                .collect(),
        ],
        shade,
        None,
    );
    page.clip(None);
    let part_pen = |i: usize| Pen {
        dashes: scenario(i, 3).1,
        ..pen(scenario(i, 3).0, 1.1)
    };
    let mut at = point(chart.plot.min.x, 287.0);
    for (i, name, pen) in [
        (2, "Total", pen(INK, 1.3)),
        (0, "Locomotives", part_pen(0)),
        (1, "Wheels", part_pen(1)),
    ] {
        let level = |moment: &Moment| {
            Some((
                moment.seconds,
                moment
                    .parts
                    .get(i)
                    .map_or(Some(moment.total), |part| *part)?,
            ))
        };
        chart.lines(
            &mut page,
            &[moments.iter().filter_map(level).collect()],
            pen,
        );
        page.line(at, at + point(18.0, 0.0), pen);
        page.text(name, at + point(22.0, 2.5), regular(7.0), LEFT);
        at.x += 36.0 + regular(7.0).width(name);
    }
    page.rectangle(
        rectangle(at.x, at.y - 4.0, at.x + 18.0, at.y + 4.0),
        shade,
        None,
    );
    page.text(
        "Spread of the total between trains",
        at + point(22.0, 2.5),
        regular(7.0),
        LEFT,
    );
    render::save(&page, path)
}

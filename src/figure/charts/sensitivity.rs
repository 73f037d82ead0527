//! A bar for each case of `compare`, from the study's own result to the case's.

use std::path::Path;

use crate::base::error::Result;
use crate::base::format::grouped;
use crate::figure::drawing::{Align, Drawing, Fill, Pen, rectangle};
use crate::figure::font::Font;
use crate::figure::render;
use crate::figure::ticks::{multiples_between, round_step};
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, mix, point};
use crate::report::palette::{self, Colour, INK};
use crate::report::sensitivity::Sensitivity;
use crate::study::cases::Assumption;

const PAGE_SIZE: Point = point(468.0, 340.0);
/// The room around the plot area, for the names of the cases, the values and the axis.
const LEFT_MARGIN: f64 = 96.0;
const RIGHT_MARGIN: f64 = 16.0;
const TOP_MARGIN: f64 = 22.0;
const BOTTOM_MARGIN: f64 = 32.0;
const TICK_SPACING: f64 = 60.0;
/// The axis runs this much past the greatest value, to leave room for its label.
const HEADROOM: f64 = 1.12;
/// Of the height of a row.
const BAR_SHARE: f64 = 0.64;
const LABEL_GAP: f64 = 4.0;
/// From the middle of a line of text down to its baseline.
const BASELINE_DROP: f64 = 2.6;
const TICK_LABEL_DROP: f64 = 10.0;
const AXIS_TITLE_DROP: f64 = 23.0;

const FONT: Font = Font::regular(7.5);
const BOLD_FONT: Font = Font::bold(7.5);
const GRID_PEN: Pen = Pen::solid([0xe0; 3], 0.4);
const BORDER_PEN: Pen = Pen::solid(INK, 0.5);
const OWN_VALUE_PEN: Pen = Pen::solid(INK, 1.0);
/// Methods are dark and inputs light, so that they differ in greyscale too.
const METHOD_COLOUR: Colour = palette::BASELINE;
const INPUT_COLOUR: Colour = palette::PALE_ORANGE;

/// Writes the chart as PNG or SVG, by the extension of the path.
pub(crate) fn save_sensitivity_chart(sensitivity: &Sensitivity, path: &Path) -> Result<()> {
    let mut page = Drawing::new(PAGE_SIZE);
    draw(
        &mut page,
        rectangle(0.0, 0.0, PAGE_SIZE.x, PAGE_SIZE.y),
        sensitivity,
    );
    render::save(&page, path)
}

/// The value of every bar.
pub(crate) fn alt_text(sensitivity: &Sensitivity) -> String {
    let bars: Vec<String> = sensitivity.cases()[1..]
        .iter()
        .map(|result| {
            format!(
                "{}: {}",
                result.case.name(),
                grouped(sensitivity.value(result), 0)
            )
        })
        .collect();
    format!(
        "Bar chart of the number of {}, with one change at a time. As the study stands: {}. {}.",
        sensitivity.measure_in_words(),
        grouped(sensitivity.own_value(), 0),
        bars.join("; ")
    )
}

/// The plot area, whose one axis runs from zero.
struct Plot {
    area: Bounds,
    greatest: f64,
}

impl Plot {
    fn x(&self, value: f64) -> f64 {
        mix(self.area.min.x, self.area.max.x, value / self.greatest)
    }

    fn draw_axis(&self, page: &mut Drawing, title: &str) {
        let Bounds { min, max } = self.area;
        let step = round_step(self.greatest * TICK_SPACING / self.area.size().x).max(1.0);
        for tick in multiples_between([0.0, self.greatest], step, 1e-9) {
            let x = self.x(tick);
            page.line(point(x, min.y), point(x, max.y), GRID_PEN);
            page.text(
                &grouped(tick, 0),
                point(x, max.y + TICK_LABEL_DROP),
                FONT,
                Align::Centre,
            );
        }
        page.rectangle(self.area, None, BORDER_PEN);

        let title = FONT.shrink_to_fit(title, self.area.size().x);
        let anchor = point(self.area.centre().x, max.y + AXIS_TITLE_DROP);
        page.text(&title.text, anchor, title.font, Align::Centre);
    }

    /// The value stands at the far end of its bar, or beside the near end if there is no room.
    fn draw_value(&self, page: &mut Drawing, value: f64, own_value: f64, baseline: f64) {
        let label = grouped(value, 0);
        let fits_on_left = self.x(value) - self.area.min.x > FONT.width(&label) + 2.0 * LABEL_GAP;
        if value < own_value && fits_on_left {
            page.text(
                &label,
                point(self.x(value) - LABEL_GAP, baseline),
                FONT,
                Align::Right,
            );
        } else {
            let x = self.x(value.max(own_value)) + LABEL_GAP;
            page.text(&label, point(x, baseline), FONT, Align::Left);
        }
    }
}

pub(crate) fn draw(page: &mut Drawing, frame: Bounds, sensitivity: &Sensitivity) {
    let values = sensitivity
        .cases()
        .iter()
        .map(|case| sensitivity.value(case));
    let plot = Plot {
        area: rectangle(
            frame.min.x + LEFT_MARGIN,
            frame.min.y + TOP_MARGIN,
            frame.max.x - RIGHT_MARGIN,
            frame.max.y - BOTTOM_MARGIN,
        ),
        greatest: HEADROOM * values.fold(1.0, f64::max),
    };
    plot.draw_axis(
        page,
        &format!("Number of {}", sensitivity.measure_in_words()),
    );

    let own_value = sensitivity.own_value();
    let own_x = plot.x(own_value);
    let others = &sensitivity.cases()[1..];
    let row_height = plot.area.size().y / others.len() as f64;
    for (row, result) in others.iter().enumerate() {
        let middle = plot.area.min.y + (row as f64 + 0.5) * row_height;
        let half_height = BAR_SHARE * row_height / 2.0;
        let value = sensitivity.value(result);
        let x = plot.x(value);
        let bar = rectangle(
            x.min(own_x),
            middle - half_height,
            x.max(own_x),
            middle + half_height,
        );
        let is_method = result.case.assumption() == Some(Assumption::Method);
        let colour = if is_method {
            METHOD_COLOUR
        } else {
            INPUT_COLOUR
        };
        page.rectangle(bar, Fill::opaque(colour), BORDER_PEN);

        let baseline = middle + BASELINE_DROP;
        let name_anchor = point(plot.area.min.x - LABEL_GAP, baseline);
        page.text(&result.case.name(), name_anchor, FONT, Align::Right);
        plot.draw_value(page, value, own_value, baseline);
    }

    let top = point(own_x, plot.area.min.y - LABEL_GAP);
    page.line(top, point(own_x, plot.area.max.y), OWN_VALUE_PEN);
    let label = format!("As it stands: {}", grouped(own_value, 0));
    page.text(
        &label,
        top - point(0.0, LABEL_GAP),
        BOLD_FONT,
        Align::Centre,
    );
}

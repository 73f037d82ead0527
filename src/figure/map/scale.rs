//! The scale bar and the north arrow of a map.

use super::viewport::Viewport;
use crate::acoustics::units::FEET_PER_MILE;
use crate::base::format::grouped;
use crate::figure::drawing::{Align, Drawing, Fill, POINTS_PER_INCH, Pen, rectangle};
use crate::figure::font::Font;
use crate::figure::ticks::round_step;
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, left, point};
use crate::input::Plane;
use crate::report::palette::{INK, PAPER};

const OUTLINE_PEN: Pen = Pen::solid(INK, 0.5);
const BAR_FONT: Font = Font::regular(6.5);
const NORTH_FONT: Font = Font::bold(8.0);

/// A map with more feet than this in a point has its scale in miles.
const MOST_FEET_PER_POINT: f64 = 200.0;
/// From the top left of the frame to that of the bar.
const BAR_OFFSET: Point = point(12.0, 25.0);
const BAR_HEIGHT: f64 = 4.0;
/// The bar is the shortest round distance that is at least this long.
const SHORTEST_BAR: f64 = 35.0;
/// A bar that is longer than this has room for a number at its middle.
const ROOM_FOR_MIDDLE_NUMBER: f64 = 60.0;
/// How far the centre of the arrow is from the right of the frame.
const ARROW_INSET: f64 = 23.0;

/// Draws both side by side in `frame`, as they hold at the centre of the viewport.
pub(crate) fn draw_scale_and_north(
    page: &mut Drawing,
    frame: Bounds,
    viewport: &Viewport,
    plane: &Plane,
) {
    draw_scale_bar(page, frame.min + BAR_OFFSET, viewport.feet_per_point());

    let centre = point(frame.max.x - ARROW_INSET, frame.centre().y);
    let north = viewport.direction_on_page(plane.north(viewport.centre));
    draw_north_arrow(page, centre, north);
}

fn draw_scale_bar(page: &mut Drawing, start: Point, feet_per_point: f64) {
    let (unit, feet_per_unit) = if feet_per_point > MOST_FEET_PER_POINT {
        ("miles", FEET_PER_MILE)
    } else {
        ("feet", 1.0)
    };
    let units_per_point = feet_per_point / feet_per_unit;
    let distance = round_step(SHORTEST_BAR * units_per_point);
    let length = distance / units_per_point;

    for (quarter, colour) in [INK, PAPER, INK, PAPER].into_iter().enumerate() {
        let from = start.x + length * quarter as f64 / 4.0;
        let division = rectangle(from, start.y, from + length / 4.0, start.y + BAR_HEIGHT);
        page.rectangle(division, Fill::opaque(colour), OUTLINE_PEN);
    }

    let mut numbered_shares = vec![0.0, 1.0];
    if length > ROOM_FOR_MIDDLE_NUMBER {
        numbered_shares.push(0.5);
    }
    for share in numbered_shares {
        let above_bar = start + point(length * share, -3.0);
        let number = format_distance(distance * share);
        page.text(&number, above_bar, BAR_FONT, Align::Centre);
    }

    let after_bar = start + point(length + 3.0, 4.2);
    page.text(unit, after_bar, BAR_FONT, Align::Left);

    let below_bar = start + point(0.0, 15.0);
    let per_inch = format_distance(units_per_point * POINTS_PER_INCH);
    let verbal_scale = format!("1 inch = {per_inch} {unit}");
    page.text(&verbal_scale, below_bar, BAR_FONT, Align::Left);
}

/// With one decimal only where it matters.
fn format_distance(distance: f64) -> String {
    let needs_decimal = distance < 100.0 && (distance - distance.round()).abs() > 0.05;
    grouped(distance, usize::from(needs_decimal))
}

/// `north` is a unit vector on the page.
fn draw_north_arrow(page: &mut Drawing, centre: Point, north: Point) {
    let tip = centre + north * 9.0;
    let notch = centre - north * 9.0;
    let tail = centre - north * 14.0;
    let half_width = left(north) * 4.5;

    let dark_half = vec![tip, tail + half_width, notch];
    let light_half = vec![tip, tail - half_width, notch];
    page.polygon(dark_half, Fill::opaque(INK), OUTLINE_PEN);
    page.polygon(light_half, Fill::opaque(PAPER), OUTLINE_PEN);

    let letter_centre = centre + north * 15.0;
    let baseline = letter_centre + point(0.0, 3.0);
    page.text("N", baseline, NORTH_FONT, Align::Centre);
}

//! The section through the loudest path to a receiver: the ground, what stands on it, and the rays.

use std::path::Path;

use super::axes::{Axis, Chart};
use crate::acoustics::emitter::TrainPart;
use crate::base::error::Result;
use crate::base::format::{capital, short};
use crate::base::words::Keyword;
use crate::figure::drawing::{Align, Drawing, Fill, Pen, rectangle};
use crate::figure::font::Font;
use crate::figure::markers::circle;
use crate::figure::render;
use crate::figure::symbology::BARRIER_PEN;
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, point};
use crate::propagation::section::{PathSection, SectionRay};
use crate::report::palette::{Colour, INK};

const PAGE_WIDTH: f64 = 540.0;
const MARGIN: f64 = 6.0;
const HEADING_HEIGHT: f64 = 22.0;
const CHART_HEIGHT: f64 = 190.0;
/// Of the two lines of words under each chart.
const NOTES_HEIGHT: f64 = 30.0;
const HEADING_FONT: Font = Font::bold(10.0);
const FONT: Font = Font::regular(7.0);

const GROUND_FILL: Fill = Fill::opaque([0xe6, 0xdd, 0xc8]);
const GROUND_PEN: Pen = Pen::solid([0x7a, 0x6a, 0x48], 0.8);
const BUILDING_FILL: Fill = Fill::opaque([0xb4; 3]);
const OWN_BUILDING_FILL: Fill = Fill::opaque([0xff; 3]);
const BUILDING_PEN: Pen = Pen::solid([0x60; 3], 0.5);
const TRACK_PEN: Pen = Pen::solid(INK, 2.0);
/// Under rails that are above the ground.
const PIER_PEN: Pen = Pen::solid([0x60; 3], 1.0);
const DOT_RADIUS: f64 = 2.2;
/// From a point of the ground to the words under it.
const LABEL_DROP: Point = point(0.0, 10.0);
const SWATCH_WIDTH: f64 = 18.0;

/// The elevation axis spans at least this many feet, and has this share of its span to spare above
/// and below.
const LEAST_SPAN_FT: f64 = 30.0;
const SPARE_SHARE: f64 = 0.18;

/// One scenario at the receiver.
pub(crate) struct SectionPanel {
    pub title: String,
    pub section: PathSection,
}

/// Writes the panels one below another, as PNG or SVG by the extension of the path.
pub(crate) fn save_section_chart(
    heading: &str,
    panels: &[SectionPanel],
    path: &Path,
) -> Result<()> {
    let panel_height = CHART_HEIGHT + NOTES_HEIGHT;
    let height = HEADING_HEIGHT + panel_height * panels.len() as f64;
    let mut page = Drawing::new(point(PAGE_WIDTH, height));
    let heading = HEADING_FONT.shrink_to_fit(heading, PAGE_WIDTH - 2.0 * MARGIN);
    page.text(
        &heading.text,
        point(PAGE_WIDTH / 2.0, HEADING_HEIGHT - MARGIN),
        heading.font,
        Align::Centre,
    );

    for (index, panel) in panels.iter().enumerate() {
        let top = HEADING_HEIGHT + panel_height * index as f64;
        draw_panel(
            &mut page,
            panel,
            rectangle(MARGIN, top, PAGE_WIDTH - MARGIN, top + CHART_HEIGHT),
        );
    }
    render::save(&page, path)
}

fn draw_panel(page: &mut Drawing, panel: &SectionPanel, frame: Bounds) {
    let section = &panel.section;
    let view = view_of(section);
    let chart = Chart::draw(
        page,
        frame,
        &panel.title,
        Axis::linear("Feet from the source", [view.min.x, view.max.x]),
        Axis::linear("Elevation (ft)", [view.min.y, view.max.y]),
    );

    // What stands on the ground is drawn down to the axis, and the ground then hides its foot.
    let down_from = |top: Point| vec![top, point(top.x, view.min.y)];
    for building in &section.buildings {
        let [near, far] = building.walls.map(|x| point(x, building.roof));
        let outline = [
            point(near.x, view.min.y),
            near,
            far,
            point(far.x, view.min.y),
        ];
        chart.shade(
            page,
            &outline,
            if building.is_receptor {
                OWN_BUILDING_FILL
            } else {
                BUILDING_FILL
            },
        );
        chart.plot(page, &[outline.to_vec()], BUILDING_PEN);
    }
    for barrier in &section.barriers {
        chart.plot(page, &[down_from(barrier.top)], BARRIER_PEN);
    }
    let foot = point(0.0, section.foot);
    chart.plot(page, &[down_from(foot)], PIER_PEN);
    let mut earth = section.ground.clone();
    earth.extend([point(view.max.x, view.min.y), view.min]);
    chart.shade(page, &earth, GROUND_FILL);
    chart.plot(page, std::slice::from_ref(&section.ground), GROUND_PEN);

    if section.rays.iter().any(|ray| ray.part.is_some()) {
        let half_width = point(4.0, 0.0);
        let rails = chart.to_page(foot);
        page.line(rails - half_width, rails + half_width, TRACK_PEN);
        page.text("Track", rails + LABEL_DROP, FONT, Align::Centre);
    }
    for ray in &section.rays {
        let pen = ray_pen(ray);
        chart.plot(page, std::slice::from_ref(&ray.points), pen);
        draw_dot(page, chart.to_page(ray.points[0]), pen.colour);
    }
    for barrier in &section.barriers {
        let name = FONT.shrink_to_fit(&barrier.name, 120.0);
        page.text(
            &name.text,
            chart.to_page(barrier.top) + point(3.0, 9.0),
            name.font,
            Align::Left,
        );
    }
    let receiver = chart.to_page(section.receiver);
    draw_dot(page, receiver, INK);
    let below_receiver = section
        .ground
        .iter()
        .find(|ground| ground.x >= section.receiver.x);
    let label = chart.to_page(*below_receiver.unwrap_or(&section.receiver)) + LABEL_DROP;
    page.text("Receiver", label, FONT, Align::Centre);

    draw_notes(page, section, &chart, view, frame.max.y);
}

/// The distances and elevations that the axes span.
fn view_of(section: &PathSection) -> Bounds {
    let roofs = section
        .buildings
        .iter()
        .map(|building| point(building.walls[0], building.roof));
    let tops = section.barriers.iter().map(|barrier| barrier.top);
    let rays = section
        .rays
        .iter()
        .flat_map(|ray| ray.points.iter().copied());
    let shown = Bounds::of(
        section
            .ground
            .iter()
            .copied()
            .chain(roofs)
            .chain(tops)
            .chain(rays),
    );

    let span_ft = shown.size().y.max(LEAST_SPAN_FT);
    let spare_ft = SPARE_SHARE * span_ft;
    rectangle(
        shown.min.x,
        shown.min.y - spare_ft,
        shown.max.x,
        shown.min.y + span_ft + spare_ft,
    )
}

/// The parts differ in their dashes too, for a page without colour.
fn ray_pen(ray: &SectionRay) -> Pen {
    match ray.part {
        Some(TrainPart::Horn) => Pen::dashed([0xd5, 0x5e, 0x00], 1.1, &[5.0, 2.0]),
        Some(TrainPart::Cars) => Pen::dashed([0x00, 0x7a, 0x5a], 1.1, &[1.5, 1.5]),
        Some(TrainPart::Locomotives) | None => Pen::solid([0x00, 0x5a, 0xa0], 1.1),
    }
}

fn draw_dot(page: &mut Drawing, centre: Point, colour: Colour) {
    page.polygon(circle(centre, DOT_RADIUS), Fill::opaque(colour), None);
}

/// The legend of the rays, and what the drawing leaves out.
fn draw_notes(
    page: &mut Drawing,
    section: &PathSection,
    chart: &Chart<'_>,
    view: Bounds,
    top: f64,
) {
    let mut start = point(chart.plot_area.min.x, top + 6.0);
    for ray in &section.rays {
        let name = ray.part.map_or("source", TrainPart::name);
        let words = format!(
            "{}: screened by {:.1} dB",
            capital(name),
            ray.screening_db.max(0.0)
        );
        page.line(start, start + point(SWATCH_WIDTH, 0.0), ray_pen(ray));
        page.text(
            &words,
            start + point(SWATCH_WIDTH + 4.0, 2.5),
            FONT,
            Align::Left,
        );
        start.x += 2.0 * SWATCH_WIDTH + FONT.width(&words);
    }

    let on_page = chart.plot_area.size();
    let stretch = (on_page.y / view.size().y) / (on_page.x / view.size().x);
    let mut note = format!(
        "Heights are at {} times the scale of distances. The level adds this path to all others.",
        short((stretch * 10.0).round() / 10.0)
    );
    if section
        .buildings
        .iter()
        .any(|building| building.is_receptor)
    {
        note += " The receptor's own building is white, and screens nothing.";
    }
    page.text(
        &note,
        point(chart.plot_area.min.x, top + 20.0),
        FONT,
        Align::Left,
    );
}

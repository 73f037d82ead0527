//! The whole study at a glance: the index map, and the locator of each sheet.

use super::frames::Frame;
use super::labels::{Label, Labels};
use super::view::View;
use crate::base::format::short;
use crate::exposure::Assessment;
use crate::figure::axes::round_step;
use crate::figure::drawing::{CENTRE, Drawing, Fill, pen, solid};
use crate::figure::font::{bold, regular};
use crate::figure::legend::{FRAME, TRACK, circle};
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, left, point, simplified};
use crate::input::coordinates::plane::Plane;
use crate::report::palette::{GREY, INK, NEWLY_EXPOSED};

/// The sheets that one index map can number.
pub(crate) const SHEETS_PER_INDEX: usize = 20;

pub(crate) struct Overview {
    /// The track of all scenarios.
    lines: Vec<Vec<Point>>,
    /// With only the points that a locator could show.
    outline: Vec<Vec<Point>>,
    north: Point,
}

impl Overview {
    pub(crate) fn new(study: Assessment<'_>, plane: &Plane) -> Self {
        let layouts = study.source_models.iter().map(|scene| &scene.layout.track);
        let lines: Vec<_> = layouts
            .flat_map(|layout| {
                layout
                    .stretches
                    .iter()
                    .map(|stretch| layout.points(stretch))
            })
            .collect();
        let extent = Bounds::of(lines.iter().flatten().copied());
        let coarse = |line: &Vec<Point>| {
            simplified(line, extent.size().x.max(extent.size().y) / 1000.0)
                .into_iter()
                .map(|i| line[i])
                .collect()
        };
        Self {
            outline: lines.iter().map(coarse).collect(),
            lines,
            north: plane.north(extent.centre()),
        }
    }

    pub(crate) fn locator(&self, page: &mut Drawing, place: Bounds, frame: &Frame) {
        let points: Vec<Point> = self
            .outline
            .iter()
            .flatten()
            .copied()
            .chain(frame.view.corners())
            .collect();
        let view = View::around(
            &points,
            self.north,
            Bounds {
                max: place.max - point(0.0, 8.0),
                ..place
            }
            .grown(-4.0),
        );
        page.lines(
            self.outline
                .iter()
                .flat_map(|line| view.line(line))
                .collect(),
            pen(GREY, 0.8),
        );
        let corners = frame.view.corners().map(|corner| view.page(corner));
        if Bounds::of(corners).size().x < 6.0 {
            page.rings(
                vec![circle(view.page(frame.view.centre), 2.6)],
                solid(NEWLY_EXPOSED),
                pen(INK, 0.4),
            );
        } else {
            page.rings(
                vec![corners.to_vec()],
                Fill {
                    colour: NEWLY_EXPOSED,
                    opacity: 30,
                },
                FRAME,
            );
        }
        page.text(
            "This sheet (north is up)",
            point(place.centre().x, place.max.y - 4.0),
            regular(5.5),
            CENTRE,
        );
    }

    /// Draws some sheets with their numbers, and returns the feet in a point and the direction of north.
    pub(crate) fn index(
        &self,
        page: &mut Drawing,
        place: Bounds,
        study: Assessment<'_>,
        plane: &Plane,
        sheets: &[(Option<String>, &Frame)],
        is_whole: bool,
    ) -> (f64, Point) {
        let track = self.outline.iter().flatten().copied().filter(|_| is_whole);
        let points: Vec<Point> = sheets
            .iter()
            .flat_map(|(_, frame)| frame.view.corners())
            .chain(track)
            .collect();
        // A long line is turned to lie along the page.
        let ends = |from: Point| {
            points
                .iter()
                .copied()
                .max_by_key(|at| crate::geometry::length(*at - from) as u64)
                .unwrap_or(from)
        };
        let (upright, end) = (View::around(&points, self.north, place), ends(points[0]));
        let along = crate::geometry::unit(ends(end) - end);
        let up = if place.size().x > place.size().y {
            left(along)
        } else {
            along
        };
        let turned = View::around(&points, up * 1f64.copysign(up.y), place);
        let view = if turned.feet_per_point() < 0.75 * upright.feet_per_point() {
            turned
        } else {
            upright
        };

        let mut labels = Labels::new(place);
        let frames: Vec<Vec<Point>> = sheets
            .iter()
            .map(|(_, frame)| {
                frame
                    .view
                    .corners()
                    .map(|corner| view.page(corner))
                    .to_vec()
            })
            .collect();
        let track: Vec<_> = self.lines.iter().flat_map(|line| view.line(line)).collect();
        labels.value(
            super::labels::places_on(&track, 4.0)
                .into_iter()
                .map(|(at, _)| at)
                .chain(frames.iter().flatten().copied()),
        );
        page.clip(Some(place));
        page.rings(
            frames,
            Fill {
                colour: NEWLY_EXPOSED,
                opacity: 7,
            },
            FRAME,
        );
        page.lines(track, TRACK);
        for (number, frame) in sheets
            .iter()
            .filter_map(|(number, frame)| Some((number.as_ref()?, frame)))
        {
            labels.beside(
                Label {
                    text: number,
                    font: bold(6.5),
                    colour: NEWLY_EXPOSED,
                },
                view.page(frame.view.centre),
            );
        }
        let every =
            round_step(50.0 * view.feet_per_point() / crate::acoustics::units::FEET_PER_MILE);
        for (milepost, at, side) in super::railroad::mileposts(study, &view, every) {
            page.line(at - side * 4.0, at + side * 4.0, pen(INK, 0.8));
            labels.beside(
                Label {
                    text: &format!("MP {}", short(milepost)),
                    font: regular(7.0),
                    colour: INK,
                },
                at,
            );
        }
        page.marks.append(&mut labels.drawing.marks);
        page.clip(None);
        (
            view.feet_per_point(),
            view.direction(plane.north(view.centre)),
        )
    }
}

//! What lies under the contours on a sheet: the aerial photo, the shielding zones and the context layers.

use std::collections::BTreeMap;

use super::labels::places_on;
use super::sheet::{Rank, Sheet, Spot};
use crate::base::error::{Error, Result};
use crate::figure::drawing::{Fill, Mark, Photo};
use crate::figure::font::regular;
use crate::figure::legend::{Key, ZONE_FILL, ZONE_LINE, circle, context_pen};
use crate::geometry::area::Area;
use crate::geometry::{Point, left, length, point};
use crate::input::backdrop::Backdrop;
use crate::input::coordinates::plane::Plane;
use crate::report::palette::{PAPER, ZONE};

/// 180 dots to the inch.
const PIXELS_PER_POINT: f64 = 2.5;

impl Sheet<'_> {
    pub(crate) fn photo(&mut self, backdrop: &Backdrop, plane: &Plane) -> Result<()> {
        let (view, place) = (self.view, self.view.place);
        let size = (
            (place.size().x * PIXELS_PER_POINT) as usize,
            (place.size().y * PIXELS_PER_POINT) as usize,
        );
        let (corner, mut pixels) = (view.plane(place.min), Vec::new());
        let right = (view.plane(point(place.max.x, place.min.y)) - corner) / size.0 as f64;
        let down = (view.plane(point(place.min.x, place.max.y)) - corner) / size.1 as f64;
        for aerial in backdrop
            .aerial
            .iter()
            .filter(|aerial| aerial.bounds.touches(&view.bounds()))
        {
            pixels.resize(size.0 * size.1, PAPER);
            let painted = aerial.paint(&plane.crs, [corner, right, down], size, &mut pixels);
            painted.map_err(|fault| {
                Error::usage(
                    format!("{}: {}", aerial.path.display(), fault.message),
                    fault.fix,
                )
            })?;
        }
        if !pixels.is_empty() {
            // Faded, so that dark lines read on any photo.
            pixels
                .as_flattened_mut()
                .iter_mut()
                .for_each(|part| *part = 255 - (f32::from(255 - *part) * 0.6) as u8);
            self.page.marks.push(Mark::Photo(Photo {
                place,
                size,
                pixels,
            }));
        }
        Ok(())
    }

    pub(crate) fn zones(&mut self) {
        let (zones, bounds) = (
            &self.study.source_models[0].environment.zones,
            self.view.bounds(),
        );
        let mut conditions = BTreeMap::<String, Vec<_>>::new();
        for zone in zones
            .polygons
            .touching(&bounds)
            .map(|(zone, _)| zone)
            .collect::<std::collections::BTreeSet<_>>()
        {
            conditions
                .entry(format!("{} shielding", zones.conditions[zone]))
                .or_default()
                .extend(zones.polygons.areas()[zone].rings());
        }
        for (name, rings) in conditions {
            let area = Area::fill(rings, Some(&bounds));
            let rings = self.view.rings(&area);
            // Just inside the outline, or else along the top or the foot of the sheet.
            let border = self.view.place.grown(-9.0).corners();
            let inside = places_on(&rings, 30.0)
                .into_iter()
                .map(|(at, along)| (at - left(along) * 7.0, along));
            let places = inside.chain(places_on(
                &[border[..2].to_vec(), border[2..].to_vec()],
                30.0,
            ));
            let places: Vec<_> = places
                .filter(|(at, _)| self.view.place.holds(*at) && area.holds(self.view.plane(*at)))
                .collect();
            if !places.is_empty() {
                self.keys.insert(Key::Zone);
            }
            self.name(
                Rank::Zone,
                crate::base::format::capital(&name),
                regular(7.0),
                ZONE,
                Spot::Along(places),
            );
            self.page.rings(rings, ZONE_FILL, ZONE_LINE);
        }
    }

    pub(crate) fn context(&mut self, backdrop: &Backdrop) {
        let (view, bounds) = (self.view, self.view.bounds());
        for (i, layer) in backdrop.layers.iter().enumerate() {
            let (pen, mut lines, mut rings, mut named) = (
                context_pen(i),
                Vec::new(),
                Vec::new(),
                BTreeMap::<&str, Vec<_>>::new(),
            );
            for landmark in layer
                .index
                .sorted(&bounds)
                .into_iter()
                .map(|landmark| &layer.landmarks[landmark])
            {
                let runs: Vec<_> = landmark
                    .lines
                    .iter()
                    .flat_map(|line| view.line(line))
                    .collect();
                let area = view.rings(&Area::fill(landmark.area.rings(), Some(&bounds)));
                let dots = landmark
                    .lines
                    .iter()
                    .filter(|line| line.len() == 1 && view.shows(line[0], 0.0))
                    .map(|line| view.page(line[0]));
                for at in dots {
                    rings.push(circle(at, 1.5));
                    landmark.label.iter().for_each(|label| {
                        self.name(
                            Rank::Context,
                            label.to_string(),
                            regular(6.0),
                            [0x55; 3],
                            Spot::Beside(at),
                        )
                    });
                }
                if let Some(label) = &landmark.label {
                    named.entry(label).or_default().extend(
                        places_on(&runs, 24.0)
                            .into_iter()
                            .chain(places_on(&area, 24.0)),
                    );
                }
                lines.extend(runs);
                rings.extend(area);
            }
            for (label, mut places) in named {
                // Away from the track, where the sheet is least busy.
                places.sort_by_key(|(at, _): &(Point, Point)| {
                    (length(*at - view.place.centre()) - 170.0).abs() as u64
                });
                self.name(
                    Rank::Context,
                    label.into(),
                    regular(5.5),
                    [0x55; 3],
                    Spot::Along(places),
                );
            }
            if !lines.is_empty() || !rings.is_empty() {
                self.keys.insert(Key::Context(i));
            }
            self.page.rings(
                rings,
                Fill {
                    colour: pen.colour,
                    opacity: 15,
                },
                pen,
            );
            self.page.lines(lines, pen);
        }
    }
}

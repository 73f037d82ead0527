//! Lays sheets along the track as a strip map, each rotated to follow it.

use std::iter::Peekable;

use rustc_hash::FxHashMap;
use typed_index_collections::TiVec;

use super::sheet::{MapSheet, MatchLine, SheetId};
use super::viewport::Viewport;
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, dot, ground, left, length, point, unit};

/// The track on a sheet ends this many points from the edge, so that sheets overlap.
const OVERLAP: f64 = 26.0;
/// The share of a sheet's short side within which the track may wander.
const CORRIDOR_SHARE: f64 = 0.4;
/// The points of the page between one station and the next.
const STATION_SPACING: f64 = 10.0;
/// Stations that are more than this many spacings apart are not on one run of track.
const MOST_SPACINGS_APART: f64 = 1.5;
/// Track that is at least this far inside the sheets so far needs none of its own.
const LEAST_OVERLAP: f64 = 15.0;
/// A marker this near the edge is still whole.
const MARKER_CLEARANCE: f64 = 5.0;

/// The axes of the plane.
const GRID_EAST: Point = point(1.0, 0.0);
const GRID_NORTH: Point = point(0.0, 1.0);

/// A station, and the sheet that shows it.
#[derive(Clone, Copy)]
struct CoveredStation {
    at: Point,
    sheet: SheetId,
}

/// The sheets of a study while they are laid out. A station is a point of the track that is tested.
pub(super) struct SheetLayout {
    /// The map frame of every sheet, on the page.
    frame: Bounds,
    feet_per_point: f64,
    sheets: TiVec<SheetId, MapSheet>,
    /// The sheets that may touch each cell of a grid on the plane, in order.
    sheets_by_cell: FxHashMap<[i32; 2], Vec<SheetId>>,
}

impl SheetLayout {
    pub(super) fn new(frame: Bounds, feet_per_point: f64) -> Self {
        Self {
            frame,
            feet_per_point,
            sheets: TiVec::new(),
            sheets_by_cell: FxHashMap::default(),
        }
    }

    pub(super) fn sheet_count(&self) -> usize {
        self.sheets.len()
    }

    /// The most that the stations given to [`Self::cover_track`] may be apart along the track.
    pub(super) fn station_spacing_ft(&self) -> f64 {
        STATION_SPACING * self.feet_per_point
    }

    /// Adds sheets until every station is on one, or there are more than `most_sheets`. Neighbours
    /// on the track must follow one another.
    pub(super) fn cover_track(
        &mut self,
        stations: impl Iterator<Item = Point>,
        most_sheets: usize,
    ) {
        let mut stations = stations.peekable();
        let mut previous: Option<CoveredStation> = None;

        while let Some(station) = stations.next() {
            if self.sheets.len() > most_sheets {
                break;
            }
            let neighbour = previous.filter(|previous| self.are_neighbours(previous.at, station));

            // The stations that this step puts on a sheet.
            let mut run = vec![station];
            let sheet = match self.sheet_for_station(station, neighbour) {
                Some(sheet) => sheet,
                None => {
                    // The new sheet starts where the last one ended.
                    if let Some(neighbour) = neighbour {
                        run.insert(0, neighbour.at);
                    }
                    self.extend_run(&mut run, &mut stations);

                    // The end of a line, or a second track that starts just before the first.
                    if let Some(last) = self.last_if_all_show(&run) {
                        previous = Some(last);
                        continue;
                    }
                    let fitted = self.viewport_along(&run);
                    self.add_sheet(fitted.unwrap_or_else(|| self.viewport_centred_on(station)))
                }
            };

            if let Some(neighbour) = neighbour {
                self.join(neighbour, sheet, &run);
            }
            previous = run.last().map(|&at| CoveredStation { at, sheet });
        }
    }

    /// The sheet that shows a point. One is added beside the others if need be.
    pub(super) fn cover_point(&mut self, at: Point) -> SheetId {
        for margin in [OVERLAP, MARKER_CLEARANCE] {
            if let Some(sheet) = self.first_showing(at, margin) {
                return sheet;
            }
        }

        let viewport = match self.viewport_tiled_from_nearest(at) {
            Some(tiled) if tiled.shows(at, MARKER_CLEARANCE) => tiled,
            _ => self.viewport_centred_on(at),
        };
        self.add_sheet(viewport)
    }

    /// The sheets that are wanted, numbered anew. Match lines to the others are dropped.
    pub(super) fn select(
        &self,
        is_wanted: impl Fn(SheetId, &Viewport) -> bool,
    ) -> TiVec<SheetId, MapSheet> {
        let old_ids: TiVec<SheetId, SheetId> = self
            .sheets
            .keys()
            .filter(|id| is_wanted(*id, &self.sheets[*id].viewport))
            .collect();
        let renumbered = |line: &MatchLine| {
            let adjoining = old_ids.binary_search(&line.adjoining).ok()?;
            Some(MatchLine { adjoining, ..*line })
        };

        old_ids
            .iter()
            .map(|old_id| &self.sheets[*old_id])
            .map(|sheet| MapSheet {
                viewport: sheet.viewport,
                match_lines: sheet.match_lines.iter().filter_map(renumbered).collect(),
            })
            .collect()
    }

    /// The side of a cell of the grid, which is about the diagonal of a sheet.
    fn cell_size(&self) -> f64 {
        length(self.frame.size()) * self.feet_per_point
    }

    fn add_sheet(&mut self, viewport: Viewport) -> SheetId {
        let id = self.sheets.push_and_get_key(MapSheet {
            viewport,
            match_lines: Vec::new(),
        });
        for cell in viewport.extent().cells(self.cell_size()) {
            self.sheets_by_cell.entry(cell).or_default().push(id);
        }
        id
    }

    /// The first sheet that shows a point with a margin.
    fn first_showing(&self, at: Point, margin: f64) -> Option<SheetId> {
        let cell = Bounds::cell_of(at, self.cell_size());
        let mut candidates = self.sheets_by_cell.get(&cell)?.iter().copied();
        candidates.find(|id| self.sheets[*id].viewport.shows(at, margin))
    }

    fn are_neighbours(&self, previous: Point, station: Point) -> bool {
        let reach_ft = MOST_SPACINGS_APART * STATION_SPACING * self.feet_per_point;
        length(station - previous) <= reach_ft * ground::scale(station)
    }

    /// A sheet that shows a station already. The track stays on its sheet for as long as it can.
    fn sheet_for_station(
        &self,
        station: Point,
        neighbour: Option<CoveredStation>,
    ) -> Option<SheetId> {
        match neighbour {
            Some(CoveredStation { sheet, .. })
                if self.sheets[sheet].viewport.shows(station, OVERLAP) =>
            {
                Some(sheet)
            }
            // A point less, since a station at the end of a sheet lies just on the margin.
            _ => self.first_showing(station, OVERLAP - 1.0),
        }
    }

    /// Moves stations onto a run while they all fit on one sheet.
    fn extend_run(
        &self,
        run: &mut Vec<Point>,
        stations: &mut Peekable<impl Iterator<Item = Point>>,
    ) {
        while let Some(&next) = stations.peek() {
            run.push(next);
            if self.viewport_along(run).is_none() {
                run.pop();
                break;
            }
            stations.next();
        }
    }

    /// The last station of a run, if each is on some sheet already.
    fn last_if_all_show(&self, run: &[Point]) -> Option<CoveredStation> {
        let mut last = None;
        for &at in run {
            let sheet = self.first_showing(at, LEAST_OVERLAP)?;
            last = Some(CoveredStation { at, sheet });
        }
        last
    }

    fn viewport_centred_on(&self, at: Point) -> Viewport {
        Viewport::new(at, GRID_EAST, self.feet_per_point, self.frame)
    }

    /// The viewport whose long side follows some stations, if they all fit. North is never down.
    fn viewport_along(&self, run: &[Point]) -> Option<Viewport> {
        let size = self.frame.size();
        let is_landscape = size.x > size.y;

        let start = *run.first()?;
        let offsets = run.iter().map(|station| *station - start);
        let farthest = offsets
            .clone()
            .max_by(|a, b| dot(*a, *a).total_cmp(&dot(*b, *b)))?;
        let along = if length(farthest) > 0.0 {
            unit(farthest)
        } else if is_landscape {
            GRID_EAST
        } else {
            GRID_NORTH
        };
        let across = left(along);

        let rotated = offsets.map(|offset| point(dot(offset, along), dot(offset, across)));
        let extent = Bounds::of(rotated);
        let centre = start + along * extent.centre().x + across * extent.centre().y;

        let on_page = extent.size() / (self.feet_per_point * ground::scale(centre));
        let fits_along = on_page.x <= size.x.max(size.y) - 2.0 * OVERLAP;
        let fits_across = on_page.y <= CORRIDOR_SHARE * size.x.min(size.y);
        if !(fits_along && fits_across) {
            return None;
        }

        let level = if is_landscape { along } else { across };
        let right = level * 1f64.copysign(level.x);
        Some(Viewport::new(
            centre,
            right,
            self.feet_per_point,
            self.frame,
        ))
    }

    /// The viewport that a point would be in, if the sheet nearest to it were repeated like tiles.
    fn viewport_tiled_from_nearest(&self, at: Point) -> Option<Viewport> {
        let viewports = self.sheets.iter().map(|sheet| sheet.viewport);
        let nearest = viewports.min_by_key(|viewport| length(viewport.centre - at) as u64)?;

        let pitch = self.frame.size() - point(OVERLAP, OVERLAP) * 2.0;
        let offset = nearest.to_page(at) - self.frame.centre();
        let shift = point(
            (offset.x / pitch.x).round() * pitch.x,
            (offset.y / pitch.y).round() * pitch.y,
        );

        let centre = nearest.to_plane(self.frame.centre() + shift);
        Some(Viewport::new(
            centre,
            nearest.right,
            self.feet_per_point,
            self.frame,
        ))
    }

    /// Gives both sheets a match line, where the track goes on from a station to a run on `sheet`.
    fn join(&mut self, from: CoveredStation, sheet: SheetId, run: &[Point]) {
        if from.sheet == sheet {
            return;
        }
        let heading = match run.iter().find(|station| **station != from.at) {
            Some(ahead) => unit(*ahead - from.at),
            None => point(0.0, 0.0),
        };

        self.add_match_line(from.sheet, from.at, heading, sheet);
        self.add_match_line(sheet, from.at, -heading, from.sheet);
    }

    /// A sheet has at most one match line for each other sheet, and only where it shows.
    fn add_match_line(&mut self, sheet: SheetId, at: Point, heading: Point, adjoining: SheetId) {
        let MapSheet {
            viewport,
            match_lines,
        } = &mut self.sheets[sheet];

        let is_new = match_lines.iter().all(|line| line.adjoining != adjoining);
        if is_new && viewport.shows(at, MARKER_CLEARANCE) {
            match_lines.push(MatchLine {
                at,
                heading,
                adjoining,
            });
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::figure::drawing::rectangle;

    /// About 20 miles of stations, each of which turns by up to half of `bend`, in radians.
    fn winding_line(mut heading: f64, bend: f64, turns: &[f64]) -> Vec<Point> {
        let mut at = point(0.0, 0.0);
        let mut line = Vec::new();
        for turn in turns {
            heading += turn * bend;
            at = at + point(heading.cos(), heading.sin()) * 69.0;
            line.push(at);
        }
        line
    }

    #[test]
    fn a_second_track_that_starts_a_little_sooner_gets_no_sheet_of_its_own() {
        let sheets_for = |tracks: &[Point]| {
            let mut layout = SheetLayout::new(rectangle(0.0, 0.0, 720.0, 420.0), 500.0 / 72.0);
            let line = winding_line(0.0, 0.0, &[0.0; 170]);
            let stations = tracks
                .iter()
                .flat_map(|shift| line.iter().map(|at| *at + *shift));
            layout.cover_track(stations, 500);
            layout.sheet_count()
        };
        let first = point(0.0, 0.0);
        assert_eq!(sheets_for(&[first]), 3);
        assert_eq!(sheets_for(&[first, point(-50.0, 15.0)]), 3);
    }

    proptest! {
        #![proptest_config(crate::base::testing::seeded(20))]

        #[test]
        fn sheets_cover_any_winding_line_and_match_in_pairs(
            frame in prop_oneof![
                Just(rectangle(36.0, 36.0, 756.0, 460.0)),
                Just(rectangle(36.0, 36.0, 576.0, 640.0)),
            ],
            heading in 0.0..6.3,
            bend in 0.0..0.3,
            turns in prop::collection::vec(-0.5..0.5, 1500),
        ) {
            let line = winding_line(heading, bend, &turns);
            let mut layout = SheetLayout::new(frame, 500.0 / 72.0);
            layout.cover_track(line.iter().copied(), 500);
            let sheets = layout.select(|_, _| true);

            for at in line {
                prop_assert!(sheets.iter().any(|sheet| sheet.viewport.shows(at, 15.0)));
            }
            prop_assert!(sheets.len() < 50, "{} sheets for 20 miles", sheets.len());
            for (id, sheet) in sheets.iter_enumerated() {
                prop_assert!(!sheet.match_lines.is_empty());
                prop_assert!(sheet.viewport.right.x >= 0.0);
                for line in &sheet.match_lines {
                    let back = &sheets[line.adjoining].match_lines;
                    prop_assert!(back.iter().any(|back| back.adjoining == id));
                }
            }
        }
    }
}

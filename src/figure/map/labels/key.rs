//! The numbered key, for symbols that must be named and have no room for their names.

use super::placer::{Effort, LabelPlacer};
use super::{Label, RequiredLabel};
use crate::base::format::grouped;
use crate::figure::drawing::{Align, Drawing, Fill, Pen};
use crate::figure::font::Font;
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, length, mix, point};
use crate::report::palette::{INK, PAPER};

const NUMBER_FONT: Font = Font::bold(6.0);
const NAME_FONT: Font = Font::regular(6.0);
const BORDER_PEN: Pen = Pen::solid(INK, 0.5);
const HEADING: &str = "Numbered places";

const PADDING: f64 = 4.0;
const ROW_HEIGHT: f64 = 7.5;
/// From the left of a column to the end of a number, and to the start of a name.
const NUMBER_END: f64 = 12.0;
const NAME_START: f64 = 15.0;
/// Of a column. The least has room for the heading, and to say how many names are left out.
const LEAST_NAME_WIDTH: f64 = 56.0;
const GREATEST_NAME_WIDTH: f64 = 120.0;
/// The key takes at most this share of the map's short side, which leaves the track clear.
const DEPTH_SHARE: f64 = 0.27;
/// It is tried at these shares of the way across and down the map.
const POSITIONS: [[f64; 2]; 8] = [
    [0.0, 0.0],
    [1.0, 0.0],
    [0.0, 1.0],
    [1.0, 1.0],
    [0.5, 0.0],
    [0.5, 1.0],
    [0.0, 0.5],
    [1.0, 0.5],
];

/// One line of the key.
struct Entry<'a> {
    number: usize,
    required: &'a RequiredLabel,
}

/// The cells of a key, which are filled column by column under its heading.
struct Table {
    columns: usize,
    rows: usize,
    name_width: f64,
}

impl Table {
    /// With a cell for each name, or as many as a map of this size has room for.
    fn new(names: &[&RequiredLabel], map_size: Point) -> Self {
        let widths = names.iter().map(|name| NAME_FONT.width(&name.label.text));
        let name_width = widths.fold(LEAST_NAME_WIDTH, f64::max);
        let name_width = name_width.min(GREATEST_NAME_WIDTH);

        let room = if map_size.x > map_size.y {
            point(map_size.x, DEPTH_SHARE * map_size.y)
        } else {
            point(DEPTH_SHARE * map_size.x, map_size.y)
        };
        let most_columns = ((room.x - 2.0 * PADDING) / (NAME_START + name_width)).max(1.0) as usize;
        let most_rows = ((room.y - 2.0 * PADDING) / ROW_HEIGHT - 1.0).max(1.0) as usize;

        let columns = names.len().div_ceil(most_rows).min(most_columns);
        Self {
            columns,
            rows: names.len().div_ceil(columns).min(most_rows),
            name_width,
        }
    }

    fn size(&self) -> Point {
        let cells = point(
            self.columns as f64 * (NAME_START + self.name_width),
            (self.rows + 1) as f64 * ROW_HEIGHT,
        );
        cells + point(PADDING, PADDING) * 2.0
    }

    /// `left_out` is how many names there was no cell for.
    fn draw(&self, page: &mut Drawing, frame: Bounds, entries: &[Entry<'_>], left_out: usize) {
        page.rectangle(frame, Fill::opaque(PAPER), BORDER_PEN);
        let heading_start = frame.min + point(PADDING, PADDING + NUMBER_FONT.size);
        page.text(HEADING, heading_start, NUMBER_FONT, Align::Left);

        let cell_start = |cell: usize| {
            let x = (cell / self.rows) as f64 * (NAME_START + self.name_width);
            heading_start + point(x, (cell % self.rows + 1) as f64 * ROW_HEIGHT)
        };
        for (cell, Entry { number, required }) in entries.iter().enumerate() {
            let number_end = cell_start(cell) + point(NUMBER_END, 0.0);
            page.text(&number.to_string(), number_end, NUMBER_FONT, Align::Right);

            let name = NAME_FONT.shrink_to_fit(&required.label.text, self.name_width);
            let name_start = cell_start(cell) + point(NAME_START, 0.0);
            page.text(&name.text, name_start, name.font, Align::Left);
        }

        if left_out > 0 {
            let text = format!("{} more not named", grouped(left_out as f64, 0));
            page.text(&text, cell_start(entries.len()), NUMBER_FONT, Align::Left);
        }
    }
}

/// Numbers some symbols, and lists their names where that hides the least of the map.
pub(super) fn place(placer: &mut LabelPlacer<'_>, names: &[&RequiredLabel]) {
    if names.is_empty() {
        return;
    }
    let map = placer.frame;
    let table = Table::new(names, map.size());

    let size = table.size();
    let last_corner = map.max - size;
    let choices = POSITIONS.into_iter().map(|[across, down]| {
        let min = point(
            mix(map.min.x, last_corner.x, across),
            mix(map.min.y, last_corner.y, down),
        );
        Bounds {
            min,
            max: min + size,
        }
    });
    let Some(frame) = placer.reserve(choices) else {
        return;
    };

    // If there are too many, the last cell says so.
    let cells = table.columns * table.rows;
    let listed = if names.len() > cells {
        &names[..cells - 1]
    } else {
        names
    };
    let entries = number_symbols(placer, listed);
    let left_out = names.len() - entries.len();
    table.draw(&mut placer.layer, frame, &entries, left_out);
}

/// Numbers them along the map's long side. One that has no room even for a number shares that of
/// its nearest neighbour.
fn number_symbols<'a>(placer: &mut LabelPlacer<'_>, names: &[&'a RequiredLabel]) -> Vec<Entry<'a>> {
    let size = placer.frame.size();
    let along = |at: Point| if size.x > size.y { at.x } else { at.y };
    let mut names = names.to_vec();
    names.sort_by(|a, b| along(a.symbol).total_cmp(&along(b.symbol)));

    let mut entries: Vec<Entry<'a>> = Vec::new();
    let mut crowded = Vec::new();
    for required in names {
        let number = entries.len() + 1;
        let label = Label::new(number.to_string(), NUMBER_FONT, INK);
        if placer.place_beside(&label, required.symbol, Effort::Anywhere) {
            entries.push(Entry { number, required });
        } else {
            crowded.push(required);
        }
    }

    let share_number = |required: &'a RequiredLabel| {
        let distance = |entry: &&Entry<'_>| length(entry.required.symbol - required.symbol) as u64;
        let number = entries.iter().min_by_key(distance)?.number;
        Some(Entry { number, required })
    };
    let sharing: Vec<Entry<'a>> = crowded.into_iter().filter_map(share_number).collect();
    entries.extend(sharing);
    entries.sort_by_key(|entry| entry.number);
    entries
}

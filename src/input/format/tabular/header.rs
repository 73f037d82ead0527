//! Finds the headings of a table that may have a title above it, and two rows of them.

use typed_index_collections::TiVec;

use super::line::Line;
use crate::base::limits;
use crate::base::words::plain;
use crate::input::table::headings::{ColumnId, Headings};
use crate::input::table::schema::Schema;
use crate::input::table::text::tidy;

/// How far down the headings are looked for.
pub(super) const LINES_SEARCHED: usize = 30;

/// Second lines of a heading that leave its meaning as it is.
const QUALIFIERS: [&str; 13] = [
    "", "no", "number", "id", "mp", "mi", "mph", "ft", "feet", "tpd", "perday", "pertrain", "notch",
];

/// One or two lines that may be the headings of a table.
pub(super) struct Header {
    pub headings: TiVec<ColumnId, String>,
    /// How many lines there are down to its last.
    pub end: usize,
    /// How many of its headings name a field.
    score: usize,
}

impl Header {
    fn new(headings: TiVec<ColumnId, String>, end: usize, schema: &Schema<'_>) -> Self {
        let recognised = schema.recognises(&headings);
        Self {
            score: recognised.iter().filter(|is_known| **is_known).count(),
            headings,
            end,
        }
    }

    fn has_several_headings(&self) -> bool {
        self.headings.iter().filter(|name| !name.is_empty()).count() > 1
    }

    /// With nothing known, the first row of several cells is what the user will recognise in the
    /// message.
    fn is_better_than(&self, other: &Self) -> bool {
        (self.score, self.has_several_headings()) > (other.score, other.has_several_headings())
    }
}

/// The header that names the most fields. `None` if all the lines are blank.
pub(super) fn find_header(lines: &[Line], schema: &Schema<'_>) -> Option<Header> {
    let filled_lines = lines
        .iter()
        .enumerate()
        .filter(|(_, line)| !line.is_blank());

    let mut best: Option<Header> = None;
    for (position, line) in filled_lines.take(LINES_SEARCHED) {
        let header = header_starting_at(position, lines, schema);
        if best.as_ref().is_none_or(|best| header.is_better_than(best)) {
            best = Some(header);
        }

        // Numbers under a likely header are its data.
        let is_under_header = |best: &Header| best.score > 1 && best.end <= position;
        if best.as_ref().is_some_and(is_under_header) && line.has_number() {
            break;
        }
    }
    best
}

/// How many fields the best header among some lines names.
pub(crate) fn header_score(lines: &[Line], schema: &Schema<'_>) -> usize {
    find_header(lines, schema).map_or(0, |header| header.score)
}

/// One line as a header, or that and the next if they do better together.
fn header_starting_at(position: usize, lines: &[Line], schema: &Schema<'_>) -> Header {
    let upper = Header::new(headings_in(&lines[position]), position + 1, schema);
    let next_line = match lines.get(position + 1) {
        Some(line) if !line.is_blank() && !line.has_number() => line,
        _ => return upper,
    };
    let lower = Header::new(headings_in(next_line), position + 2, schema);
    let joined = join_rows(&upper.headings, &lower.headings, schema);
    let both = Header::new(joined, lower.end, schema);

    let is_unit = |name: &String| name.starts_with(['(', '[']) || is_qualifier(name);
    let is_lower_units = lower.headings.iter().all(is_unit);
    if both.score > upper.score.max(lower.score) || (is_lower_units && upper.score > 0) {
        both
    } else {
        upper
    }
}

fn headings_in(line: &Line) -> TiVec<ColumnId, String> {
    line.texts
        .iter()
        .take(limits::COLUMNS)
        .map(|name| tidy(name).trim_matches('"').to_owned())
        .collect()
}

fn is_qualifier(name: &str) -> bool {
    QUALIFIERS.contains(&&*plain(name))
}

/// The headings of a header in two rows. Each is the first of these that names a field: both
/// cells together, the upper alone, the lower alone. If none does, it is both together.
fn join_rows(upper: &Headings, lower: &Headings, schema: &Schema<'_>) -> TiVec<ColumnId, String> {
    let columns = (0..upper.len().max(lower.len())).map(ColumnId::new);
    let mut together = TiVec::new();
    let mut upper_alone = TiVec::new();
    let mut lower_alone = TiVec::new();

    // A blank upper cell belongs to the merged cell on its left.
    let mut spanning = "";
    for column in columns.clone() {
        let above = upper.get(column).map_or("", String::as_str);
        let below = lower.get(column).map_or("", String::as_str);
        if !above.is_empty() {
            spanning = above;
        }

        together.push(if below.is_empty() {
            above.to_owned()
        } else {
            format!("{spanning} {below}").trim().to_owned()
        });
        upper_alone.push(if is_qualifier(below) { above } else { "" }.to_owned());
        lower_alone.push(below.to_owned());
    }

    let readings = [together, upper_alone, lower_alone];
    let recognised = readings.each_ref().map(|one| schema.recognises(one));
    let best_reading = |column: ColumnId| {
        let first_known = recognised.iter().position(|is_known| is_known[column]);
        readings[first_known.unwrap_or(0)][column].clone()
    };
    columns.map(best_reading).collect()
}

//! Tells the lines of a table that are no data: notes, section headings and repeated headings.

use super::line::{Line, is_number};
use crate::input::table::cell::Cell;
use crate::input::table::context::FileContext;
use crate::input::table::field::Field;
use crate::input::table::text::{is_total, tidy};

/// Judges one line at a time, by the headings and the fields of its table.
pub(super) struct LineClassifier<'a> {
    file: &'a FileContext<'a>,
    /// The number of columns up to the last heading.
    pub width: usize,
}

impl<'a> LineClassifier<'a> {
    pub(super) fn new(file: &'a FileContext<'a>) -> Self {
        let last_named = file.headings.rposition(|heading| !heading.is_empty());
        Self {
            file,
            width: last_named.map_or(0, |column| column.index() + 1),
        }
    }

    /// A long table repeats its headings on each page.
    pub(super) fn repeats_headings(&self, line: &Line) -> bool {
        let texts = line.texts.iter().take(self.width).map(tidy);
        let headings = self.file.headings.iter().take(self.width);
        texts.eq(headings.map(String::as_str))
    }

    /// Whether a line reads like a note under the table. `is_set_apart` says that a gap or another
    /// such line stands above it.
    pub(super) fn may_be_note(&self, line: &Line, is_set_apart: bool) -> bool {
        let Some(Cell::Text(first)) = line.first_filled_column().map(|column| line.cell(column))
        else {
            return false;
        };
        let is_prose = (is_set_apart && first.contains([' ', ':'])) || starts_like_note(&first);
        is_prose && self.is_sparse(line) && !self.has_data(line)
    }

    /// Whether under half of the columns are filled, or only one.
    fn is_sparse(&self, line: &Line) -> bool {
        line.filled_columns().count() < self.width.div_ceil(2).max(2)
    }

    /// Whether a line has a number or a geometry where one belongs.
    fn has_data(&self, line: &Line) -> bool {
        let mut fields = self.file.fields.iter().zip(&self.file.columns);
        fields.any(|(field, column)| column.is_some_and(|own| is_data_for(field, line.text(own))))
    }

    /// A line with nothing but a few words, such as "Northern Division".
    ///
    /// Where rows have geometry, it could as well be a feature whose coordinates are missing,
    /// which must be warned of. So in a text file it then has to end in a colon.
    pub(super) fn is_section_heading(&self, line: &Line, is_text_file: bool) -> bool {
        let mut filled = line.filled_columns();
        let (Some(column), None) = (filled.next(), filled.next()) else {
            return false;
        };
        let Cell::Text(text) = line.cell(column) else {
            return false;
        };
        if self.width <= 2 || is_number(&text) || is_total(&text) {
            return false;
        }
        if is_marked_as_heading(line, &text) {
            return true;
        }

        let is_words =
            text.contains(' ') || (text.len() > 3 && text.chars().all(char::is_alphabetic));
        let may_be_feature = is_text_file && self.file.crs.is_some();
        is_words && !may_be_feature && self.file.field_in(column) != Some("wkt")
    }
}

/// Whether the only text of a line is surely a heading.
pub(super) fn is_marked_as_heading(line: &Line, text: &str) -> bool {
    line.is_merged_across || text.trim_end().ends_with(':')
}

fn is_data_for(field: &Field, text: &str) -> bool {
    let looks_like_wkt = text.contains('(') && text.trim_end().ends_with(')');
    (field.units.is_some() && is_number(text)) || (field.name == "wkt" && looks_like_wkt)
}

/// Whether text starts with a word such as "Source", or with a footnote's mark such as "(a)".
fn starts_like_note(text: &str) -> bool {
    const OPENINGS: [&str; 6] = ["source", "note", "key:", "*", "#", "†"];

    let text = text.to_lowercase();
    let is_footnote = text.split_once(' ').is_some_and(|(mark, rest)| {
        mark.trim_matches(['(', ')', '.']).len() == 1 && rest.contains(' ')
    });
    is_footnote || OPENINGS.iter().any(|opening| text.starts_with(opening))
}

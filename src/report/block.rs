//! The things of which a chapter is made.

use crate::base::format::grouped;
use crate::report::table::Table;

/// One thing that is set across the page, below the one before it.
#[derive(Clone, Debug)]
pub(crate) enum Block {
    /// A heading of the second level. A chapter's own is of the first.
    Subheading(String),
    Paragraph(String),
    /// Items with bullets.
    List(Vec<String>),
    Equation(Equation),
    /// The symbols of an equation, or the terms of a glossary.
    Definitions(Vec<Definition>),
    Table(CaptionedTable),
    /// The place of the contents, which list the chapters, their subheadings and the figures.
    Contents,
}

/// An equation on a line of its own, with its number at the right margin.
#[derive(Clone, Debug)]
pub(crate) struct Equation {
    /// Counted from 1 through the whole document.
    pub number: usize,
    /// Written on one line, such as "Ldn = SEL + 10 log(D + 10 N) − 49.4". It may need wrapping.
    pub formula: String,
}

impl Equation {
    /// What stands at the margin: "(3)".
    pub(crate) fn label(&self) -> String {
        format!("({})", self.number)
    }
}

/// A term or a symbol, and what it means.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Definition {
    pub term: String,
    pub meaning: String,
}

/// A table with its number. It has only the rows that are printed, and all of its notes.
#[derive(Clone, Debug)]
pub(crate) struct CaptionedTable {
    /// What the study puts before the number of each table and figure, such as "N-".
    pub prefix: String,
    /// Counted from 1 through the whole document.
    pub number: usize,
    pub table: Table,
}

impl CaptionedTable {
    /// The document gives it its number.
    pub(super) fn new(prefix: &str, whole: &Table) -> Self {
        let mut table = whole.abridged.as_deref().unwrap_or(whole).clone();
        if let Some(printed) = table.printed_rows.take()
            && printed < table.rows.len()
        {
            let all = grouped(table.rows.len() as f64, 0);
            table.rows.truncate(printed);
            table.has_total = false;
            table.notes.push(format!(
                "These are the first {printed} of {all} rows. All are in tables.xlsx."
            ));
        }

        Self {
            prefix: prefix.to_owned(),
            number: 0,
            table,
        }
    }

    /// What the text calls it: "Table N-3".
    pub(crate) fn label(&self) -> String {
        format!("Table {}{}", self.prefix, self.number)
    }

    /// "Table N-3. Its title"
    pub(crate) fn caption(&self) -> String {
        format!("{}. {}", self.label(), self.table.title)
    }
}

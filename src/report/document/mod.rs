//! The text and tables of the appendix, before any file format. The figures follow them.

mod build;
mod glossary;
mod own_text;
mod references;

pub(crate) use super::block::{Block, CaptionedTable, Definition, Equation};

/// The language of the text, as a BCP 47 tag.
pub(crate) const LANGUAGE: &str = "en-US";

/// All of the appendix that comes before the figures, in reading order.
///
/// Every string is plain text, and may hold whatever the user wrote.
#[derive(Clone, Debug)]
pub(crate) struct Document {
    pub title_block: TitleBlock,
    pub chapters: Vec<Chapter>,
}

/// What heads the first page.
#[derive(Clone, Debug)]
pub(crate) struct TitleBlock {
    /// The line above the title, which says what kind of document this is.
    pub overline: &'static str,
    pub title: String,
    pub docket: Option<String>,
    pub authors: Vec<String>,
    pub date: String,
}

impl TitleBlock {
    /// The lines below the title: the docket, the authors and the date.
    pub(crate) fn details(&self) -> Vec<String> {
        let mut lines = Vec::from_iter(self.docket.clone());
        if !self.authors.is_empty() {
            lines.push(format!("Prepared by {}", self.authors.join("; ")));
        }
        lines.push(self.date.clone());
        lines
    }
}

/// A heading of the first level, and all that comes under it. It has at least one block.
#[derive(Clone, Debug)]
pub(crate) struct Chapter {
    pub heading: String,
    pub blocks: Vec<Block>,
}

impl Chapter {
    fn new(heading: &str, blocks: Vec<Block>) -> Self {
        Self {
            heading: heading.to_owned(),
            blocks,
        }
    }

    /// Whether this is the table of contents, which does not list itself.
    pub(crate) fn is_contents(&self) -> bool {
        matches!(self.blocks[..], [Block::Contents])
    }

    pub(crate) fn tables(&self) -> impl Iterator<Item = &CaptionedTable> {
        self.blocks.iter().filter_map(|block| match block {
            Block::Table(table) => Some(table),
            _ => None,
        })
    }
}

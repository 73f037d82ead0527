//! Puts the chapters of the appendix in order.

use super::{Block, CaptionedTable, Chapter, Document, TitleBlock};
use crate::report::tables::Section;
use crate::report::{Results, method, summary};

impl Document {
    /// `prefix` starts the number of each table.
    pub(crate) fn new(
        results: Results<'_>,
        sections: &[Section],
        prefix: &str,
        date: &str,
    ) -> Self {
        let chapter = |heading: &str, blocks| Chapter {
            heading: heading.to_owned(),
            blocks,
        };
        let summary = summary::paragraphs(results).into_iter();
        let mut chapters = vec![
            chapter("Summary", summary.map(Block::Paragraph).collect()),
            chapter("Contents", vec![Block::Contents]),
            chapter("Method and assumptions", method_blocks(results)),
        ];

        let mut numbers = 1..;
        for section in sections {
            let tables = section.tables.iter();
            let printed = tables.filter(|table| table.printed_rows != Some(0));
            let blocks = printed
                .zip(&mut numbers)
                .map(|(table, number)| Block::Table(CaptionedTable::new(prefix, number, table)));
            chapters.push(chapter(section.heading, blocks.collect()));
        }
        chapters.retain(|chapter| !chapter.blocks.is_empty());

        Self {
            title_block: TitleBlock {
                overline: "Appendix: railroad noise",
                title: results.title().to_owned(),
                docket: None,
                authors: Vec::new(),
                date: date.to_owned(),
            },
            chapters,
        }
    }
}

fn method_blocks(results: Results<'_>) -> Vec<Block> {
    let mut blocks = Vec::new();
    for passage in method::passages(results) {
        blocks.push(Block::Subheading(passage.heading.to_owned()));
        blocks.extend(passage.paragraphs.into_iter().map(Block::Paragraph));
    }
    blocks
}

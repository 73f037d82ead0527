//! Puts the chapters of the appendix in order, and numbers their tables and equations.

use super::{Block, CaptionedTable, Chapter, Document, TitleBlock, glossary, own_text, references};
use crate::base::format::capital;
use crate::base::words::Keyword;
use crate::report::passage::Passage;
use crate::report::table::{Table, text};
use crate::report::tables::Section;
use crate::report::{Results, method, summary, vibration};
use crate::study::settings::{AppendixSettings, SectionPlace};

impl Document {
    /// `prefix` starts the number of each table.
    pub(crate) fn new(
        results: Results<'_>,
        sections: &[Section],
        prefix: &str,
        date: &str,
    ) -> Self {
        let appendix = results.settings().appendix.clone().unwrap_or_default();
        let own_chapters = |place| own_text::chapters(&appendix.sections, place);
        let passages = method::topics(results);
        let of_vibration = vibration::passages(results);

        let mut chapters = vec![
            summary_chapter(results, prefix),
            Chapter::new("Contents", vec![Block::Contents]),
        ];
        chapters.extend(own_chapters(SectionPlace::Method));
        chapters.push(Chapter::new("Method", passage_blocks(&passages)));
        let all_passages = [&passages[..], &of_vibration].concat();
        chapters.push(assumptions_chapter(&all_passages, prefix));
        chapters.extend(own_chapters(SectionPlace::Tables));
        for section in sections {
            let mut blocks = match section.heading {
                vibration::HEADING => passage_blocks(&of_vibration),
                _ => Vec::new(),
            };
            blocks.extend(table_blocks(&section.tables, prefix));
            chapters.push(Chapter::new(section.heading, blocks));
        }
        chapters.extend(own_chapters(SectionPlace::Glossary));

        let wording = wording(&chapters);
        chapters.push(glossary::chapter(&wording));
        chapters.push(references::chapter(&wording, &results.settings().model));
        chapters.retain(|chapter| !chapter.blocks.is_empty());
        number_tables_and_equations(&mut chapters);

        Self {
            title_block: title_block(results, appendix, date),
            chapters,
        }
    }
}

fn title_block(results: Results<'_>, appendix: AppendixSettings, date: &str) -> TitleBlock {
    let with_label = |docket: String| {
        if docket.to_lowercase().contains("docket") {
            docket
        } else {
            format!("Docket {docket}")
        }
    };
    TitleBlock {
        overline: match results.vibration() {
            Some(_) => "Appendix: railroad noise and vibration",
            None => "Appendix: railroad noise",
        },
        title: results.title().to_owned(),
        docket: appendix.docket.map(with_label),
        authors: appendix.authors,
        date: date.to_owned(),
    }
}

/// The findings lead, and the first table of the document follows them.
fn summary_chapter(results: Results<'_>, prefix: &str) -> Chapter {
    let paragraphs = summary::paragraphs(results).into_iter();
    let mut blocks: Vec<Block> = paragraphs.map(Block::Paragraph).collect();
    blocks.extend(table_blocks(&summary::tables(results), prefix));
    Chapter::new("Summary", blocks)
}

fn passage_blocks(passages: &[Passage]) -> Vec<Block> {
    let mut blocks = Vec::new();
    for passage in passages.iter().filter(|passage| !passage.blocks.is_empty()) {
        blocks.push(Block::Subheading(passage.heading.to_owned()));
        blocks.extend_from_slice(&passage.blocks);
    }
    blocks
}

fn assumptions_chapter(passages: &[Passage], prefix: &str) -> Chapter {
    let assumptions = passages.iter().flat_map(|passage| &passage.assumptions);
    let rows = assumptions.map(|assumption| {
        vec![
            text(&assumption.subject),
            text(&assumption.value),
            text(capital(assumption.basis.name())),
        ]
    });
    let table = Table::new("Assumptions", "Assumptions and defaults")
        .columns(["Subject", "Taken as", "Basis"])
        .rows(rows)
        .note(
            "A default is what the program takes unless a study says otherwise. The tables \
             of operations have the values that were taken for each kind of train.",
        );
    Chapter::new("Assumptions", table_blocks(&[table], prefix))
}

/// Leaves out the tables that are only for the workbook.
fn table_blocks(tables: &[Table], prefix: &str) -> Vec<Block> {
    let printed = tables.iter().filter(|table| table.printed_rows != Some(0));
    printed
        .map(|table| Block::Table(CaptionedTable::new(prefix, table)))
        .collect()
}

/// The text from which the glossary and the references are chosen. The cells of tables are left
/// out, since they hold the names of files and streets.
fn wording(chapters: &[Chapter]) -> String {
    let mut texts: Vec<&str> = Vec::new();
    for block in chapters.iter().flat_map(|chapter| &chapter.blocks) {
        match block {
            Block::Subheading(text) | Block::Paragraph(text) => texts.push(text),
            Block::List(items) => texts.extend(items.iter().map(String::as_str)),
            Block::Equation(equation) => texts.push(&equation.formula),
            Block::Definitions(terms) => texts.extend(terms.iter().map(|term| &*term.meaning)),
            Block::Table(CaptionedTable { table, .. }) => {
                texts.push(&table.title);
                for heading in &table.headings {
                    texts.extend([&*heading.group, &*heading.name]);
                }
                texts.extend(table.notes.iter().map(String::as_str));
            }
            Block::Contents => {}
        }
    }
    texts.join("\n")
}

fn number_tables_and_equations(chapters: &mut [Chapter]) {
    let mut tables = 0;
    let mut equations = 0;
    for block in chapters.iter_mut().flat_map(|chapter| &mut chapter.blocks) {
        match block {
            Block::Table(table) => {
                tables += 1;
                table.number = tables;
            }
            Block::Equation(equation) => {
                equations += 1;
                equation.number = equations;
            }
            _ => {}
        }
    }
}

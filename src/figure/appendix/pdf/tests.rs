//! Holds the page flow to documents of any text and any shape.

use proptest::collection::vec;
use proptest::prelude::*;

use super::*;
use crate::figure::drawing::{Element, TextRun};
use crate::geometry::point;
use crate::report::document::{
    Block, CaptionedTable, Chapter, Definition, Document, Equation, TitleBlock,
};
use crate::report::table::{self, Table};

/// Any characters, with spaces and the awkward ones made common.
fn text(most: usize) -> impl Strategy<Value = String> {
    let awkward = "\0\n\u{ad}\u{301}\u{200b}\u{202e}\u{e000}\u{feff}\u{fffe}▯鉄🚂";
    let character = prop_oneof![
        3 => Just(' '),
        12 => prop::char::range('a', 'z'),
        1 => prop::sample::select(Vec::from_iter(awkward.chars())),
        1 => any::<char>(),
    ];
    vec(character, 1..most).prop_map(String::from_iter)
}

fn any_table() -> impl Strategy<Value = CaptionedTable> {
    let group = (
        prop_oneof![Just(String::new()), text(20)],
        vec(text(25), 1..5),
    );
    let parts = (text(90), vec(group, 1..5), vec(text(40), 1..7), 0..50_usize);

    parts.prop_map(|(title, groups, cells, row_count)| {
        let mut table = Table::new("", &title).note(&title);
        for (heading, names) in groups {
            table = table.group(&heading, names);
        }
        let column_count = table.headings.len();
        let mut cells = cells.iter().cycle().map(table::text);
        let rows = (0..row_count).map(|_| cells.by_ref().take(column_count).collect());
        CaptionedTable {
            prefix: "G-".into(),
            number: 1,
            table: table.rows(rows),
        }
    })
}

fn any_block() -> impl Strategy<Value = Block> {
    let definition = (text(40), text(200)).prop_map(|(term, meaning)| Definition { term, meaning });
    prop_oneof![
        text(90).prop_map(Block::Subheading),
        text(2_000).prop_map(Block::Paragraph),
        vec(text(300), 1..6).prop_map(Block::List),
        text(150).prop_map(|formula| Block::Equation(Equation { number: 1, formula })),
        vec(definition, 1..6).prop_map(Block::Definitions),
        any_table().prop_map(Block::Table),
    ]
}

/// On letter paper, with contents and no figures.
fn appendix(title: String, mut chapters: Vec<Chapter>) -> Appendix<'static> {
    chapters.push(Chapter {
        heading: "Contents".into(),
        blocks: vec![Block::Contents],
    });
    let title_block = TitleBlock {
        overline: "Appendix",
        docket: Some(title.clone()),
        authors: vec![title.clone()],
        date: title.clone(),
        title,
    };
    Appendix {
        document: Document {
            title_block,
            chapters,
        },
        figures: Default::default(),
        figure_groups: Vec::new(),
        prefix: "G-",
        portrait: point(612.0, 792.0),
        figure_size: point(792.0, 612.0),
    }
}

fn lines_of(page: &Page) -> impl Iterator<Item = &TextRun> {
    let elements = page.pieces.iter().flat_map(|piece| match piece {
        Piece::Content(drawing) | Piece::Artifact(_, drawing) => drawing.elements.as_slice(),
        Piece::Link { .. } => &[],
    });
    elements.filter_map(|element| match element {
        Element::Text(run) => Some(run),
        _ => None,
    })
}

proptest! {
    #![proptest_config(crate::base::testing::seeded(24))]

    /// krilla refuses to finish a file that has a fault of PDF/UA-1.
    #[test]
    fn any_text_keeps_to_the_margins_and_makes_a_file(
        title in text(120),
        chapters in vec((text(90), vec(any_block(), 1..6)), 1..4),
    ) {
        let chapters = chapters.into_iter().map(|(heading, blocks)| Chapter { heading, blocks });
        let appendix = appendix(title, chapters.collect());

        for page in &TextPages::set(&appendix).pages {
            let inside = |at: f64, size: f64| (MARGIN - 0.1..size - MARGIN + 0.1).contains(&at);
            for line in lines_of(page) {
                let end = line.origin.x + line.font.width(line.text.trim_end());
                prop_assert!(inside(line.origin.x, page.size.x), "{:?}", line);
                prop_assert!(inside(end, page.size.x), "{:?}", line);
                prop_assert!(inside(line.origin.y, page.size.y), "{:?}", line);
            }
        }

        let folder = tempfile::tempdir()?;
        let path = folder.path().join("appendix.pdf");
        PdfAppendix::start(&appendix, path)?.finish()?;
    }
}

//! What the table of contents and the list of figures name, and where each entry leads.

use rustc_hash::FxHashMap;

use super::Appendix;
use crate::figure::plan::FigureId;
use crate::figure::render::pdf::Destination;
use crate::report::document::Block;

/// The heading of the last chapter, which lists the figures and then has them.
pub(super) const FIGURES_HEADING: &str = "Figures";

/// The figures of one kind, as the contents list them.
pub(crate) struct FigureGroup {
    pub title: String,
    /// How many figures come before its first.
    pub figures_before: usize,
}

/// A place to which an entry can lead.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Anchor {
    Chapter(usize),
    Subheading { chapter: usize, block: usize },
    FigureList,
    Figure(FigureId),
}

/// Where each heading and figure lies on the pages of the PDF.
pub(super) type Destinations = FxHashMap<Anchor, Destination>;

/// One line of the contents or of the list of figures.
pub(super) struct Entry {
    pub kind: EntryKind,
    pub text: String,
    pub anchor: Anchor,
}

/// What an entry leads to, which settles how it looks.
#[derive(Clone, Copy)]
pub(super) enum EntryKind {
    Chapter,
    /// A subheading, or a group of figures.
    Part,
    Figure,
}

impl Appendix<'_> {
    /// The chapters with their subheadings, and then each kind of figure.
    pub(super) fn contents(&self) -> Vec<Entry> {
        let mut entries = Vec::new();
        let mut add = |kind, text: &str, anchor| {
            let text = text.to_owned();
            entries.push(Entry { kind, text, anchor });
        };

        for (chapter, content) in self.document.chapters.iter().enumerate() {
            if !content.is_contents() {
                add(
                    EntryKind::Chapter,
                    &content.heading,
                    Anchor::Chapter(chapter),
                );
            }
            for (block, content) in content.blocks.iter().enumerate() {
                if let Block::Subheading(text) = content {
                    add(EntryKind::Part, text, Anchor::Subheading { chapter, block });
                }
            }
        }

        add(EntryKind::Chapter, FIGURES_HEADING, Anchor::FigureList);
        for group in &self.figure_groups {
            let first = FigureId::new(group.figures_before);
            add(EntryKind::Part, &group.title, Anchor::Figure(first));
        }
        entries
    }

    pub(super) fn figure_list(&self) -> Vec<Entry> {
        let entry = |figure| Entry {
            kind: EntryKind::Figure,
            text: self.labelled_caption(figure),
            anchor: Anchor::Figure(figure),
        };
        self.figures.keys().map(entry).collect()
    }

    /// The group of which a figure is the first, if there is one.
    pub(super) fn group_opened_by(&self, figure: FigureId) -> Option<&FigureGroup> {
        let mut groups = self.figure_groups.iter();
        groups.find(|group| group.figures_before == figure.index())
    }
}

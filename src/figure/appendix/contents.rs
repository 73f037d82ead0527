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

/// One line of the contents.
pub(super) struct Entry<'a> {
    /// Whether it is of the first level, and not the second.
    pub is_main: bool,
    pub text: &'a str,
    pub anchor: Anchor,
}

impl Appendix<'_> {
    /// The chapters with their subheadings, and then each kind of figure.
    pub(super) fn contents(&self) -> Vec<Entry<'_>> {
        let mut entries = Vec::new();
        let mut add = |is_main, text, anchor| {
            entries.push(Entry {
                is_main,
                text,
                anchor,
            });
        };

        for (chapter, content) in self.document.chapters.iter().enumerate() {
            if !content.is_contents() {
                add(true, content.heading.as_str(), Anchor::Chapter(chapter));
            }
            for (block, content) in content.blocks.iter().enumerate() {
                if let Block::Subheading(text) = content {
                    add(false, text, Anchor::Subheading { chapter, block });
                }
            }
        }

        add(true, FIGURES_HEADING, Anchor::FigureList);
        for group in &self.figure_groups {
            let first = FigureId::new(group.figures_before);
            add(false, &group.title, Anchor::Figure(first));
        }
        entries
    }

    /// The group of which a figure is the first, if there is one.
    pub(super) fn group_opened_by(&self, figure: FigureId) -> Option<&FigureGroup> {
        let mut groups = self.figure_groups.iter();
        groups.find(|group| group.figures_before == figure.index())
    }
}

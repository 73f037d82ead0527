//! The tags of a PDF: what each piece of a page is, and the order in which they are read.

use krilla::tagging::{Identifier, Node, TagGroup, TagKind, TagTree};
use rustc_hash::FxHashMap;

use super::PieceId;

/// A tree of tags, in reading order. It can be built before its pieces are painted, which is when
/// krilla names them.
#[derive(Default)]
pub(crate) struct Structure {
    steps: Vec<Step>,
}

enum Step {
    Open(TagKind),
    Piece(PieceId),
    Close,
}

impl Structure {
    /// What is added until the matching [`Self::close`] lies inside this tag.
    pub(crate) fn open(&mut self, tag: impl Into<TagKind>) {
        self.steps.push(Step::Open(tag.into()));
    }

    pub(crate) fn add(&mut self, piece: PieceId) {
        self.steps.push(Step::Piece(piece));
    }

    pub(crate) fn close(&mut self) {
        self.steps.push(Step::Close);
    }

    pub(super) fn into_tree(self, identifiers: &FxHashMap<PieceId, Identifier>) -> TagTree {
        nodes_until_close(&mut self.steps.into_iter(), identifiers).into()
    }
}

fn nodes_until_close(
    steps: &mut impl Iterator<Item = Step>,
    identifiers: &FxHashMap<PieceId, Identifier>,
) -> Vec<Node> {
    let mut nodes = Vec::new();
    loop {
        match steps.next() {
            Some(Step::Open(tag)) => {
                let children = nodes_until_close(steps, identifiers);
                nodes.push(TagGroup::with_children(tag, children).into());
            }
            Some(Step::Piece(piece)) => nodes.push(identifiers[&piece].into()),
            Some(Step::Close) | None => return nodes,
        }
    }
}

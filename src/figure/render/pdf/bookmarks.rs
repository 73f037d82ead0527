//! The outline that a viewer shows beside the pages.

use krilla::destination::XyzDestination;
use krilla::geom::Point;
use krilla::outline::{Outline, OutlineNode};

use super::PageId;
use crate::output::text::printable;

/// Where a link or a bookmark leads.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Destination {
    pub page: PageId,
    /// The y that comes to the top of the window.
    pub top: f64,
}

impl Destination {
    pub(crate) fn top_of(page: PageId) -> Self {
        Self { page, top: 0.0 }
    }

    pub(super) fn to_xyz(self) -> XyzDestination {
        XyzDestination::new(self.page.index(), Point::from_xy(0.0, self.top as f32))
    }
}

/// One line of the outline. It lies under the last one before it that has a lesser depth.
pub(crate) struct Bookmark {
    pub depth: usize,
    pub title: String,
    pub destination: Destination,
}

pub(super) fn outline(bookmarks: &[Bookmark]) -> Outline {
    let mut outline = Outline::new();
    for node in nested(bookmarks) {
        outline.push_child(node);
    }
    outline
}

fn nested(mut bookmarks: &[Bookmark]) -> Vec<OutlineNode> {
    let mut nodes = Vec::new();
    while let [parent, rest @ ..] = bookmarks {
        let below = rest.iter().take_while(|next| next.depth > parent.depth);
        let (descendants, later) = rest.split_at(below.count());

        let title = printable(&parent.title).into();
        let mut node = OutlineNode::new(title, parent.destination.to_xyz());
        for child in nested(descendants) {
            node.push_child(child);
        }
        nodes.push(node);
        bookmarks = later;
    }
    nodes
}

//! Drawings as the pages of a tagged PDF, which krilla writes and holds to PDF/UA-1.
//!
//! krilla keeps each page, compressed, until the end, and then copies them all into the file. So a
//! PDF takes about twice its size in memory.

mod bookmarks;
mod paint;
mod structure;

use std::io;

pub(crate) use bookmarks::{Bookmark, Destination};
use krilla::annotation::{Annotation, LinkAnnotation, Target};
use krilla::configure::{Accessibility, ConfigurationBuilder};
use krilla::error::KrillaError;
use krilla::metadata::Metadata;
use krilla::page::PageSettings;
use krilla::tagging::{Artifact, ArtifactType, ContentTag, Identifier};
use krilla::{Document, SerializeSettings};
use rustc_hash::FxHashMap;
pub(crate) use structure::Structure;

use crate::base::id::id_types;
use crate::figure::drawing::Drawing;
use crate::geometry::Point;
use crate::geometry::bounds::Bounds;
use crate::output::text::printable;

id_types! {
    /// A page of a document, from its first.
    PageId,
}

impl PageId {
    /// As it is printed, from 1.
    pub(crate) fn number(self) -> usize {
        self.index() + 1
    }
}

/// One page, in pieces that the [`Structure`] can name.
pub(crate) struct Page {
    pub size: Point,
    /// Later ones lie on top.
    pub pieces: Vec<Piece>,
}

/// A part of a page.
pub(crate) enum Piece {
    /// What a screen reader reads. It must have a place in the [`Structure`].
    Content(Drawing),
    /// What a screen reader skips: rules, shading, footers and repeated headings.
    Artifact(ArtifactType, Drawing),
    /// An area that leads to another page. It must have a place in the [`Structure`].
    Link {
        area: Bounds,
        destination: Destination,
        description: String,
    },
}

/// Names a [`Piece`] by its page and its position there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PieceId {
    pub page: PageId,
    pub position: usize,
}

/// What a viewer shows under "document properties".
pub(crate) struct Properties<'a> {
    pub title: &'a str,
    pub authors: &'a [String],
    pub language: &'a str,
}

/// A PDF to which pages are being added.
pub(crate) struct TaggedPdf {
    document: Document,
    page_count: usize,
    /// What krilla calls each piece that has been added.
    identifiers: FxHashMap<PieceId, Identifier>,
}

impl TaggedPdf {
    pub(crate) fn new() -> Self {
        let configuration = ConfigurationBuilder::new()
            .with_accessibility_validator(Accessibility::UA1)
            .finish()
            .expect("PDF/UA-1 suits the default version of PDF");

        Self {
            document: Document::new_with(SerializeSettings {
                configuration,
                ..SerializeSettings::default()
            }),
            page_count: 0,
            identifiers: FxHashMap::default(),
        }
    }

    pub(crate) fn next_page(&self) -> PageId {
        PageId::new(self.page_count)
    }

    pub(crate) fn add_page(&mut self, Page { size, pieces }: Page) -> io::Result<()> {
        let page = self.next_page();
        self.page_count += 1;

        let settings = PageSettings::from_wh(size.x as f32, size.y as f32);
        let settings = settings.ok_or_else(|| io::Error::other("a page has no size"))?;
        let mut writer = self.document.start_page_with(settings);
        let mut surface = writer.surface();
        let mut links = Vec::new();

        for (position, piece) in pieces.into_iter().enumerate() {
            let id = PieceId { page, position };
            match piece {
                Piece::Content(drawing) => {
                    let identifier = paint::tagged(&mut surface, ContentTag::Other, &drawing)?;
                    self.identifiers.insert(id, identifier);
                }
                Piece::Artifact(kind, drawing) => {
                    let tag = ContentTag::Artifact(Artifact::with_kind(kind));
                    paint::tagged(&mut surface, tag, &drawing)?;
                }
                Piece::Link {
                    area,
                    destination,
                    description,
                } => links.push((id, link(area, destination, &description)?)),
            }
        }
        surface.finish();

        for (id, link) in links {
            let identifier = writer.add_tagged_annotation(link);
            self.identifiers.insert(id, identifier);
        }
        Ok(())
    }

    /// The bytes of the file. They have no date, so equal pages give equal bytes.
    pub(crate) fn finish(
        mut self,
        properties: &Properties<'_>,
        structure: Structure,
        bookmarks: &[Bookmark],
    ) -> io::Result<Vec<u8>> {
        let mut metadata = Metadata::new()
            .title(printable(properties.title).into())
            .language(properties.language.into())
            .creator("railnoise".into());
        if !properties.authors.is_empty() {
            let authors = properties.authors.iter();
            metadata = metadata.authors(authors.map(|name| printable(name).into()).collect());
        }

        self.document.set_metadata(metadata);
        self.document.set_outline(bookmarks::outline(bookmarks));
        self.document
            .set_tag_tree(structure.into_tree(&self.identifiers));

        self.document.finish().map_err(|error| match error {
            KrillaError::Validation(faults) => {
                io::Error::other(format!("it would not meet PDF/UA-1: {faults:?}"))
            }
            other => io::Error::other(other.to_string()),
        })
    }
}

fn link(area: Bounds, destination: Destination, description: &str) -> io::Result<Annotation> {
    let area = paint::to_rect(area).ok_or_else(|| io::Error::other("a link has no size"))?;
    let target = Target::Destination(destination.to_xyz().into());
    Ok(Annotation::new_link(
        LinkAnnotation::new(area, target),
        Some(printable(description).into()),
    ))
}

//! Drawings as the pages of a PDF.
//!
//! Each page goes to the file as it comes, so that memory does not grow with their number. The
//! higher-level PDF crates hold a whole document until its end.

mod fonts;
mod objects;
mod page;

use std::io;
use std::path::Path;

use fonts::UsedCharacters;
use objects::ObjectWriter;
pub(crate) use page::EncodedPage;
use page::{JpegImage, opacity_resource_name};
use pdf_writer::writers::{Catalog, DocumentInfo};
use pdf_writer::{Filter, Name, Rect, Ref, TextStr};
use typed_index_collections::TiVec;

use crate::base::id::id_types;
use crate::figure::font::Weight;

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

/// A heading, and the page on which it stands.
pub(crate) struct Bookmark {
    pub title: String,
    pub page: PageId,
}

/// A PDF file that is being written.
pub(crate) struct Document {
    objects: ObjectWriter,
    /// Written last, when all the pages are known.
    page_tree: Ref,
    /// In the order of [`Weight::ALL`]. Written last, when all the characters are known.
    fonts: [Ref; 2],
    pages: TiVec<PageId, Ref>,
    characters: UsedCharacters,
}

impl Document {
    pub(crate) fn create(path: &Path) -> io::Result<Self> {
        let mut objects = ObjectWriter::create(path)?;
        let page_tree = objects.reserve();
        let fonts = Weight::ALL.map(|_| objects.reserve());

        Ok(Self {
            objects,
            page_tree,
            fonts,
            pages: TiVec::new(),
            characters: UsedCharacters::default(),
        })
    }

    pub(crate) fn add_page(&mut self, page: EncodedPage) -> io::Result<()> {
        let content = self.objects.add_stream(&page.content)?;

        let mut images = Vec::new();
        for image in &page.resources.images {
            let name = Name(image.resource_name.as_bytes());
            images.push((name, self.add_image(image)?));
        }

        let id = self.objects.add(|chunk, id| {
            let mut writer = chunk.page(id);
            writer
                .parent(self.page_tree)
                .media_box(Rect::new(0.0, 0.0, page.size.x as f32, page.size.y as f32))
                .contents(content);

            let mut resources = writer.resources();
            let font_names = Weight::ALL.map(fonts::resource_name);
            resources
                .fonts()
                .pairs(font_names.into_iter().zip(self.fonts));
            resources.x_objects().pairs(images);

            let mut states = resources.ext_g_states();
            for &percent in &page.resources.opacities {
                states
                    .insert(Name(opacity_resource_name(percent).as_bytes()))
                    .dict()
                    .pair(Name(b"ca"), f32::from(percent) / 100.0);
            }
        })?;

        self.pages.push(id);
        self.characters.merge(page.resources.characters);
        Ok(())
    }

    fn add_image(&mut self, image: &JpegImage) -> io::Result<Ref> {
        self.objects.add(|chunk, id| {
            let mut writer = chunk.image_xobject(id, &image.bytes);
            writer
                .width(image.columns as i32)
                .height(image.rows as i32)
                .bits_per_component(8)
                .filter(Filter::DctDecode);
            writer.color_space().device_rgb();
        })
    }

    /// Writes the bookmarks as a doubly linked list, and returns its root.
    fn add_outline(&mut self, bookmarks: &[Bookmark]) -> io::Result<Ref> {
        let root = self.objects.reserve();
        let items: Vec<Ref> = bookmarks.iter().map(|_| self.objects.reserve()).collect();

        for (position, bookmark) in bookmarks.iter().enumerate() {
            self.objects.write(items[position], |chunk, id| {
                let mut item = chunk.outline_item(id);
                item.title(TextStr(&bookmark.title)).parent(root);
                if position > 0 {
                    item.prev(items[position - 1]);
                }
                if let Some(&next) = items.get(position + 1) {
                    item.next(next);
                }
                item.dest().page(self.pages[bookmark.page]).fit();
            })?;
        }

        self.objects.write(root, |chunk, id| {
            let mut outline = chunk.outline(id);
            if let (Some(&first), Some(&last)) = (items.first(), items.last()) {
                outline.first(first).last(last).count(items.len() as i32);
            }
        })?;
        Ok(root)
    }

    /// Writes all that had to wait for the last page, and ends the file.
    pub(crate) fn finish(mut self, title: &str, bookmarks: &[Bookmark]) -> io::Result<()> {
        let outline = self.add_outline(bookmarks)?;

        for (weight, font) in Weight::ALL.into_iter().zip(self.fonts) {
            let characters = self.characters.in_weight(weight);
            fonts::embed(&mut self.objects, font, weight, characters)?;
        }

        self.objects.write(self.page_tree, |chunk, id| {
            let count = self.pages.len() as i32;
            chunk.pages(id).count(count).kids(self.pages);
        })?;
        let catalog = self.objects.add(|chunk, id| {
            chunk
                .indirect(id)
                .start::<Catalog>()
                .pages(self.page_tree)
                .outlines(outline)
                .lang(TextStr("en-US"));
        })?;
        let info = self.objects.add(|chunk, id| {
            chunk
                .indirect(id)
                .start::<DocumentInfo>()
                .title(TextStr(title))
                .producer(TextStr("railnoise"));
        })?;

        self.objects.finish(catalog, info)
    }
}

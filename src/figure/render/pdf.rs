//! Drawings as the pages of a PDF.
//!
//! Each page goes to the file as it comes, so that memory does not grow with their number. The higher-level PDF
//! crates hold a whole document until its end.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use pdf_writer::types::LineJoinStyle;
use pdf_writer::{Chunk, Content, Filter, Name, Rect, Ref, Str, TextStr};

use super::pdf_fonts::{self, code};
use crate::figure::drawing::{Drawing, Mark, Shape, Text};
use crate::geometry::Point;
use crate::geometry::bounds::Bounds;
use crate::report::palette::Colour;

const FONTS: [Name<'static>; 2] = [Name(b"Regular"), Name(b"Bold")];

pub(crate) fn deflated(bytes: &[u8]) -> io::Result<Vec<u8>> {
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::new(4));
    encoder.write_all(bytes)?;
    encoder.finish()
}

fn shares(colour: Colour) -> [f32; 3] {
    colour.map(|part| f32::from(part) / 255.0)
}

/// To 1/7200 of an inch.
fn rounded(points: f64) -> f32 {
    (points * 100.0).round() as f32 / 100.0
}

/// A page that is ready to be written. Any thread can make one.
#[derive(Default)]
pub(crate) struct Page {
    size: Point,
    content: Vec<u8>,
    photos: Vec<((usize, usize), Vec<u8>)>,
    opacities: BTreeSet<u8>,
    characters: [BTreeSet<char>; 2],
}

impl Page {
    pub(crate) fn new(drawing: &Drawing) -> io::Result<Self> {
        let (mut page, mut content) = (
            Self {
                size: drawing.size,
                ..Self::default()
            },
            Content::new(),
        );
        content
            .transform([1.0, 0.0, 0.0, -1.0, 0.0, drawing.size.y as f32])
            .set_line_join(LineJoinStyle::RoundJoin)
            .save_state();
        let edges = |bounds: &Bounds| {
            [bounds.min.x, bounds.min.y, bounds.size().x, bounds.size().y].map(rounded)
        };
        for mark in &drawing.marks {
            match mark {
                Mark::Shape(shape) => page.shape(&mut content, shape),
                Mark::Text(text) => page.text(&mut content, text),
                Mark::Photo(photo) => {
                    let ([x, y, width, height], name) =
                        (edges(&photo.place), format!("Photo{}", page.photos.len()));
                    content
                        .save_state()
                        .transform([width, 0.0, 0.0, -height, x, y + height])
                        .x_object(Name(name.as_bytes()))
                        .restore_state();
                    page.photos.push((photo.size, super::jpeg(photo)?));
                }
                Mark::Clip(bounds) => {
                    content.restore_state().save_state();
                    if let Some([x, y, width, height]) = bounds.as_ref().map(edges) {
                        content.rect(x, y, width, height).clip_nonzero().end_path();
                    }
                }
            }
        }
        content.restore_state();
        Ok(Self {
            content: deflated(&content.finish())?,
            ..page
        })
    }

    fn shape(&mut self, content: &mut Content, shape: &Shape) {
        content.save_state();
        if let Some(fill) = shape.fill {
            let [red, green, blue] = shares(fill.colour);
            content
                .set_fill_rgb(red, green, blue)
                .set_parameters(Name(format!("Fill{}", fill.opacity).as_bytes()));
            self.opacities.insert(fill.opacity);
        }
        if let Some(pen) = shape.pen {
            let [red, green, blue] = shares(pen.colour);
            content
                .set_stroke_rgb(red, green, blue)
                .set_line_width(pen.width as f32)
                .set_dash_pattern(pen.dashes.iter().map(|length| *length as f32), 0.0);
        }
        for line in &shape.lines {
            content.move_to(rounded(line[0].x), rounded(line[0].y));
            for at in &line[1..] {
                content.line_to(rounded(at.x), rounded(at.y));
            }
            if shape.is_closed {
                content.close_path();
            }
        }
        match (shape.fill, shape.pen) {
            (Some(_), Some(_)) => content.fill_nonzero_and_stroke(),
            (Some(_), None) => content.fill_nonzero(),
            (None, _) => content.stroke(),
        }
        .restore_state();
    }

    fn text(
        &mut self,
        content: &mut Content,
        Text {
            text,
            at,
            along,
            font,
            colour,
        }: &Text,
    ) {
        let ([red, green, blue], weight) = (shares(*colour), usize::from(font.is_bold));
        let codes: Vec<u8> = text
            .chars()
            .flat_map(|character| code(character).to_be_bytes())
            .collect();
        let place = [
            along.x as f32,
            along.y as f32,
            along.y as f32,
            -along.x as f32,
            rounded(at.x),
            rounded(at.y),
        ];
        content
            .set_fill_rgb(red, green, blue)
            .begin_text()
            .set_font(FONTS[weight], font.size as f32)
            .set_text_matrix(place)
            .show(Str(&codes))
            .end_text();
        self.characters[weight].extend(text.chars());
    }
}

/// The numbered objects of a file.
pub(crate) struct Objects {
    file: BufWriter<File>,
    written: usize,
    offsets: Vec<usize>,
}

impl Objects {
    fn reserve(&mut self) -> Ref {
        self.offsets.push(0);
        Ref::new(self.offsets.len() as i32)
    }

    fn bytes(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.written += bytes.len();
        self.file.write_all(bytes)
    }

    fn write(&mut self, id: Ref, object: impl FnOnce(&mut Chunk, Ref)) -> io::Result<Ref> {
        let mut chunk = Chunk::new();
        object(&mut chunk, id);
        self.offsets[id.get() as usize - 1] = self.written;
        self.bytes(chunk.as_bytes()).map(|()| id)
    }

    pub(crate) fn add(&mut self, object: impl FnOnce(&mut Chunk, Ref)) -> io::Result<Ref> {
        let id = self.reserve();
        self.write(id, object)
    }

    pub(crate) fn add_deflated(&mut self, bytes: &[u8]) -> io::Result<Ref> {
        self.add(|chunk, id| _ = chunk.stream(id, bytes).filter(Filter::FlateDecode))
    }
}

pub(crate) struct Document {
    objects: Objects,
    tree: Ref,
    fonts: [Ref; 2],
    pages: Vec<Ref>,
    characters: [BTreeSet<char>; 2],
}

impl Document {
    pub(crate) fn create(path: &Path) -> io::Result<Self> {
        let mut objects = Objects {
            file: BufWriter::new(File::create(path)?),
            written: 0,
            offsets: Vec::new(),
        };
        objects.bytes(b"%PDF-1.7\n%\x80\x80\x80\x80\n")?;
        let [tree, regular, bold] = [(); 3].map(|()| objects.reserve());
        Ok(Self {
            objects,
            tree,
            fonts: [regular, bold],
            pages: Vec::new(),
            characters: Default::default(),
        })
    }

    pub(crate) fn add(&mut self, page: Page) -> io::Result<()> {
        let content = self.objects.add_deflated(&page.content)?;
        let photo = |((width, height), jpeg): &((usize, usize), Vec<u8>)| {
            self.objects.add(|chunk, id| {
                let mut image = chunk.image_xobject(id, jpeg);
                image
                    .width(*width as i32)
                    .height(*height as i32)
                    .bits_per_component(8)
                    .filter(Filter::DctDecode);
                image.color_space().device_rgb();
            })
        };
        let photos = page
            .photos
            .iter()
            .map(photo)
            .collect::<io::Result<Vec<_>>>()?;
        self.pages.push(self.objects.add(|chunk, id| {
            let mut writer = chunk.page(id);
            writer
                .parent(self.tree)
                .media_box(Rect::new(0.0, 0.0, page.size.x as f32, page.size.y as f32))
                .contents(content);
            let mut resources = writer.resources();
            resources.fonts().pairs(FONTS.into_iter().zip(self.fonts));
            let names: Vec<String> = (0..photos.len()).map(|i| format!("Photo{i}")).collect();
            resources
                .x_objects()
                .pairs(names.iter().map(|name| Name(name.as_bytes())).zip(photos));
            let mut states = resources.ext_g_states();
            for opacity in &page.opacities {
                states
                    .insert(Name(format!("Fill{opacity}").as_bytes()))
                    .dict()
                    .pair(Name(b"ca"), f32::from(*opacity) / 100.0);
            }
        })?);
        self.characters
            .iter_mut()
            .zip(page.characters)
            .for_each(|(all, more)| all.extend(more));
        Ok(())
    }

    fn outline(&mut self, bookmarks: &[(String, usize)]) -> io::Result<Ref> {
        let (root, items): (Ref, Vec<Ref>) = (
            self.objects.reserve(),
            bookmarks.iter().map(|_| self.objects.reserve()).collect(),
        );
        for (i, (title, page)) in bookmarks.iter().enumerate() {
            self.objects.write(items[i], |chunk, id| {
                let mut item = chunk.outline_item(id);
                item.title(TextStr(title)).parent(root);
                i.checked_sub(1).map(|before| item.prev(items[before]));
                items.get(i + 1).map(|next| item.next(*next));
                item.dest().page(self.pages[*page]).fit();
            })?;
        }
        self.objects.write(root, |chunk, id| {
            let mut outline = chunk.outline(id);
            items
                .first()
                .zip(items.last())
                .map(|(first, last)| outline.first(*first).last(*last).count(items.len() as i32));
        })
    }

    /// A bookmark is a title and the index of its page.
    pub(crate) fn finish(mut self, title: &str, bookmarks: &[(String, usize)]) -> io::Result<()> {
        let outline = self.outline(bookmarks)?;
        let Self {
            mut objects,
            tree,
            fonts,
            pages,
            characters,
        } = self;
        for (weight, characters) in characters.iter().enumerate() {
            let font = pdf_fonts::embed(&mut objects, weight, characters)?;
            objects.write(fonts[weight], font)?;
        }
        objects.write(tree, |chunk, id| {
            _ = chunk.pages(id).count(pages.len() as i32).kids(pages)
        })?;
        let catalog = objects.add(|chunk, id| {
            _ = chunk
                .indirect(id)
                .start::<pdf_writer::writers::Catalog>()
                .pages(tree)
                .outlines(outline)
                .lang(TextStr("en-US"))
        })?;
        let about = objects.add(|chunk, id| {
            _ = chunk
                .indirect(id)
                .start::<pdf_writer::writers::DocumentInfo>()
                .title(TextStr(title))
                .producer(TextStr("railnoise"))
        })?;

        let Objects {
            mut file,
            written,
            offsets,
        } = objects;
        write!(file, "xref\n0 {}\n0000000000 65535 f \n", offsets.len() + 1)?;
        offsets
            .iter()
            .try_for_each(|offset| writeln!(file, "{offset:010} 00000 n "))?;
        writeln!(
            file,
            "trailer\n<< /Size {} /Root {} 0 R /Info {} 0 R >>\nstartxref\n{written}\n%%EOF",
            offsets.len() + 1,
            catalog.get(),
            about.get()
        )?;
        file.flush()
    }
}

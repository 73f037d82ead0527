//! A drawing as the content stream of one page.

use std::collections::BTreeSet;
use std::io;

use pdf_writer::types::LineJoinStyle;
use pdf_writer::{Content, Name, Str};

use super::fonts::{self, UsedCharacters};
use super::objects::Deflated;
use crate::figure::drawing::{Drawing, Element, Fill, Image, Pen, Shape, TextRun};
use crate::figure::render::jpeg;
use crate::geometry::Point;
use crate::geometry::bounds::Bounds;
use crate::report::palette::Colour;

/// A page that is ready to be written. Any thread can make one.
pub(crate) struct EncodedPage {
    pub(super) size: Point,
    pub(super) content: Deflated,
    pub(super) resources: Resources,
}

/// What the content of a page refers to by name.
#[derive(Default)]
pub(super) struct Resources {
    pub images: Vec<JpegImage>,
    /// Of the fills, in percent.
    pub opacities: BTreeSet<u8>,
    pub characters: UsedCharacters,
}

/// An image as the file holds it.
pub(super) struct JpegImage {
    pub resource_name: String,
    pub columns: usize,
    pub rows: usize,
    pub bytes: Vec<u8>,
}

/// The name of the graphics state that gives fills an opacity.
pub(super) fn opacity_resource_name(percent: u8) -> String {
    format!("Fill{percent}")
}

impl EncodedPage {
    pub(crate) fn new(drawing: &Drawing) -> io::Result<Self> {
        let mut writer = ContentWriter::new(drawing.size);
        for element in &drawing.elements {
            match element {
                Element::Shape(shape) => writer.write_shape(shape),
                Element::Text(run) => writer.write_text(run),
                Element::Image(image) => writer.write_image(image)?,
                Element::Clip(bounds) => writer.set_clip(bounds.as_ref()),
            }
        }
        writer.content.restore_state();

        Ok(Self {
            size: drawing.size,
            content: Deflated::new(&writer.content.finish())?,
            resources: writer.resources,
        })
    }
}

/// Writes the operators of a page, and notes the resources that they need.
struct ContentWriter {
    content: Content,
    resources: Resources,
}

impl ContentWriter {
    fn new(page_size: Point) -> Self {
        // In PDF y runs up. The saved state is the one with no clip.
        let flip_y = [1.0, 0.0, 0.0, -1.0, 0.0, page_size.y as f32];
        let mut content = Content::new();
        content
            .transform(flip_y)
            .set_line_join(LineJoinStyle::RoundJoin)
            .save_state();

        Self {
            content,
            resources: Resources::default(),
        }
    }

    /// A clip can only shrink, so each one starts again from the saved state.
    fn set_clip(&mut self, bounds: Option<&Bounds>) {
        self.content.restore_state().save_state();
        if let Some(bounds) = bounds {
            let [x, y, width, height] = corner_and_size(bounds);
            self.content
                .rect(x, y, width, height)
                .clip_nonzero()
                .end_path();
        }
    }

    fn set_fill(&mut self, fill: Fill) {
        let [red, green, blue] = unit_rgb(fill.colour);
        let opacity = opacity_resource_name(fill.opacity_percent);
        self.content
            .set_fill_rgb(red, green, blue)
            .set_parameters(Name(opacity.as_bytes()));
        self.resources.opacities.insert(fill.opacity_percent);
    }

    fn set_pen(&mut self, pen: Pen) {
        let [red, green, blue] = unit_rgb(pen.colour);
        self.content
            .set_stroke_rgb(red, green, blue)
            .set_line_width(pen.width as f32)
            .set_dash_pattern(pen.dashes.iter().map(|length| *length as f32), 0.0);
    }

    fn write_shape(&mut self, shape: &Shape) {
        self.content.save_state();
        if let Some(fill) = shape.fill {
            self.set_fill(fill);
        }
        if let Some(pen) = shape.pen {
            self.set_pen(pen);
        }

        let content = &mut self.content;
        for line in &shape.lines {
            content.move_to(rounded(line[0].x), rounded(line[0].y));
            for vertex in &line[1..] {
                content.line_to(rounded(vertex.x), rounded(vertex.y));
            }
            if shape.is_closed {
                content.close_path();
            }
        }

        match (shape.fill, shape.pen) {
            (Some(_), Some(_)) => content.fill_nonzero_and_stroke(),
            (Some(_), None) => content.fill_nonzero(),
            (None, _) => content.stroke(),
        };
        content.restore_state();
    }

    fn write_text(&mut self, run: &TextRun) {
        let [red, green, blue] = unit_rgb(run.colour);
        let codes: Vec<u8> = run
            .text
            .chars()
            .flat_map(|character| fonts::character_code(character).to_be_bytes())
            .collect();
        // The page is flipped, so this flips the glyphs back as well as rotates them.
        let text_to_page = [
            run.direction.x as f32,
            run.direction.y as f32,
            run.direction.y as f32,
            -run.direction.x as f32,
            rounded(run.origin.x),
            rounded(run.origin.y),
        ];

        self.content
            .set_fill_rgb(red, green, blue)
            .begin_text()
            .set_font(fonts::resource_name(run.font.weight), run.font.size as f32)
            .set_text_matrix(text_to_page)
            .show(Str(&codes))
            .end_text();
        self.resources.characters.add(run.font.weight, &run.text);
    }

    fn write_image(&mut self, image: &Image) -> io::Result<()> {
        let resource_name = format!("Photo{}", self.resources.images.len());
        let [x, y, width, height] = corner_and_size(&image.frame);
        self.content
            .save_state()
            .transform([width, 0.0, 0.0, -height, x, y + height])
            .x_object(Name(resource_name.as_bytes()))
            .restore_state();

        self.resources.images.push(JpegImage {
            resource_name,
            columns: image.columns,
            rows: image.rows,
            bytes: jpeg::encode(image)?,
        });
        Ok(())
    }
}

/// Each channel from 0 to 1.
fn unit_rgb(colour: Colour) -> [f32; 3] {
    colour.map(|channel| f32::from(channel) / 255.0)
}

/// To 1/7200 of an inch, which keeps the numbers in the file short.
fn rounded(points: f64) -> f32 {
    (points * 100.0).round() as f32 / 100.0
}

fn corner_and_size(bounds: &Bounds) -> [f32; 4] {
    [bounds.min.x, bounds.min.y, bounds.size().x, bounds.size().y].map(rounded)
}

//! A drawing as a PNG that knows its size on paper.

use std::io::{self, Write};

use tiny_skia::{
    FillRule, FilterQuality, IntSize, LineJoin, Mask, Paint, Path, PathBuilder, Pixmap,
    PixmapPaint, Rect, Stroke, StrokeDash, Transform,
};

use crate::figure::drawing::{Drawing, Element, Fill, Image, POINTS_PER_INCH, Pen, Shape, TextRun};
use crate::figure::font::Typeface;
use crate::geometry::Point;
use crate::geometry::bounds::Bounds;

const PIXELS_PER_INCH: f64 = 300.0;
const PIXELS_PER_POINT: f32 = (PIXELS_PER_INCH / POINTS_PER_INCH) as f32;
const METRES_PER_INCH: f64 = 0.0254;
/// The most bytes in one chunk of the file.
const CHUNK_BYTES: usize = 1 << 16;

/// A drawing as it looks on white paper, at 300 pixels to the inch.
pub(crate) fn rasterise(drawing: &Drawing) -> io::Result<Pixmap> {
    let no_size = || io::Error::other("a picture has no size");

    let mut canvas = Canvas::white(drawing.size).ok_or_else(no_size)?;
    for element in &drawing.elements {
        match element {
            Element::Shape(shape) => canvas.paint_shape(shape),
            Element::Text(run) => canvas.paint_text(run),
            Element::Image(image) => canvas.paint_image(image).ok_or_else(no_size)?,
            Element::Clip(Some(bounds)) => canvas.clip = canvas.clip_mask(*bounds),
            Element::Clip(None) => canvas.clip = None,
        }
    }
    Ok(canvas.pixmap)
}

/// The bytes of the file. A page is opaque, so the alpha channel is dropped.
pub(crate) fn encode(page: &Pixmap) -> io::Result<Vec<u8>> {
    let pixels_per_metre = (PIXELS_PER_INCH / METRES_PER_INCH).round() as u32;
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, page.width(), page.height());
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_compression(png::Compression::Fast);
    // To try every filter on every row takes as long as painting a sheet, and saves little.
    encoder.set_filter(png::Filter::Paeth);
    encoder.set_pixel_dims(Some(png::PixelDimensions {
        xppu: pixels_per_metre,
        yppu: pixels_per_metre,
        unit: png::Unit::Meter,
    }));

    let mut writer = encoder.write_header()?;
    let mut rows = writer.stream_writer_with_size(CHUNK_BYTES)?;
    let mut rgb = vec![[0; 3]; page.width() as usize];
    let (pixels, _) = page.data().as_chunks();
    for rgba in pixels.chunks(rgb.len()) {
        for (kept, &[red, green, blue, _]) in rgb.iter_mut().zip(rgba) {
            *kept = [red, green, blue];
        }
        rows.write_all(rgb.as_flattened())?;
    }
    rows.finish()?;
    writer.finish()?;
    Ok(bytes)
}

/// The pixels of a page while it is painted.
struct Canvas {
    pixmap: Pixmap,
    clip: Option<Mask>,
    page_to_pixels: Transform,
}

impl Canvas {
    /// `None` if the page has no area.
    fn white(page_size: Point) -> Option<Self> {
        let pixels = |points: f64| (points as f32 * PIXELS_PER_POINT).round() as u32;
        let width = pixels(page_size.x);
        let height = pixels(page_size.y);
        let rgba = vec![u8::MAX; 4 * width as usize * height as usize];

        Some(Self {
            pixmap: Pixmap::from_vec(rgba, IntSize::from_wh(width, height)?)?,
            clip: None,
            page_to_pixels: Transform::from_scale(PIXELS_PER_POINT, PIXELS_PER_POINT),
        })
    }

    fn fill(&mut self, path: &Path, paint: &Paint<'_>, to_pixels: Transform) {
        let clip = self.clip.as_ref();
        self.pixmap
            .fill_path(path, paint, FillRule::Winding, to_pixels, clip);
    }

    fn stroke(&mut self, path: &Path, pen: Pen) {
        let dashes = pen.dashes.iter().map(|length| *length as f32).collect();
        let stroke = Stroke {
            width: pen.width as f32,
            line_join: LineJoin::Round,
            dash: StrokeDash::new(dashes, 0.0),
            ..Stroke::default()
        };
        let paint = to_paint(Fill::opaque(pen.colour));
        let clip = self.clip.as_ref();
        self.pixmap
            .stroke_path(path, &paint, &stroke, self.page_to_pixels, clip);
    }

    fn paint_shape(&mut self, shape: &Shape) {
        let Some(path) = shape_path(shape) else {
            return;
        };
        if let Some(fill) = shape.fill {
            self.fill(&path, &to_paint(fill), self.page_to_pixels);
        }
        if let Some(pen) = shape.pen {
            self.stroke(&path, pen);
        }
    }

    fn paint_text(&mut self, run: &TextRun) {
        let typeface = run.font.typeface();
        let paint = to_paint(Fill::opaque(run.colour));
        // One font unit along the baseline.
        let step = run.direction * run.font.size * typeface.ems(1);

        let mut origin = run.origin;
        for character in run.text.chars() {
            if let Some(path) = glyph_path(typeface, character) {
                // A glyph's y runs up and the page's runs down, so this flips as well as rotates.
                let glyph_to_page = Transform::from_row(
                    step.x as f32,
                    step.y as f32,
                    step.y as f32,
                    -step.x as f32,
                    origin.x as f32,
                    origin.y as f32,
                );
                self.fill(&path, &paint, self.page_to_pixels.pre_concat(glyph_to_page));
            }
            origin = origin + run.direction * (typeface.advance_em(character) * run.font.size);
        }
    }

    /// `None` if the image has no pixels.
    fn paint_image(&mut self, image: &Image) -> Option<()> {
        let rgba = image
            .pixels
            .iter()
            .flat_map(|&[red, green, blue]| [red, green, blue, u8::MAX])
            .collect();
        let size = IntSize::from_wh(image.columns as u32, image.rows as u32)?;
        let source = Pixmap::from_vec(rgba, size)?;

        let frame = image.frame;
        let image_to_pixels = self
            .page_to_pixels
            .pre_translate(frame.min.x as f32, frame.min.y as f32)
            .pre_scale(
                frame.size().x as f32 / image.columns as f32,
                frame.size().y as f32 / image.rows as f32,
            );
        let paint = PixmapPaint {
            quality: FilterQuality::Bilinear,
            ..PixmapPaint::default()
        };
        self.pixmap
            .draw_pixmap(0, 0, source.as_ref(), &paint, image_to_pixels, None);
        Some(())
    }

    fn clip_mask(&self, Bounds { min, max }: Bounds) -> Option<Mask> {
        let mut mask = Mask::new(self.pixmap.width(), self.pixmap.height())?;
        let rectangle = Rect::from_ltrb(min.x as f32, min.y as f32, max.x as f32, max.y as f32)?;
        let path = PathBuilder::from_rect(rectangle);
        let anti_alias = false;
        mask.fill_path(&path, FillRule::Winding, anti_alias, self.page_to_pixels);
        Some(mask)
    }
}

fn to_paint(fill: Fill) -> Paint<'static> {
    let [red, green, blue] = fill.colour;
    let alpha = (u32::from(fill.opacity_percent) * 255 / 100) as u8;

    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, alpha);
    paint
}

fn shape_path(shape: &Shape) -> Option<Path> {
    let mut builder = PathBuilder::new();
    for line in &shape.lines {
        builder.move_to(line[0].x as f32, line[0].y as f32);
        for vertex in &line[1..] {
            builder.line_to(vertex.x as f32, vertex.y as f32);
        }
        if shape.is_closed {
            builder.close();
        }
    }
    builder.finish()
}

/// The outline of a character in font units, or `None` for a blank one.
fn glyph_path(typeface: &Typeface, character: char) -> Option<Path> {
    let glyph = typeface.glyph(character);
    let mut outline = GlyphOutline(PathBuilder::new());
    typeface.face.outline_glyph(glyph, &mut outline);
    outline.0.finish()
}

/// Passes the curves of a glyph from the font parser to the rasteriser.
struct GlyphOutline(PathBuilder);

impl ttf_parser::OutlineBuilder for GlyphOutline {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to(x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0.quad_to(x1, y1, x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0.cubic_to(x1, y1, x2, y2, x, y);
    }

    fn close(&mut self) {
        self.0.close();
    }
}

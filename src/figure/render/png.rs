//! A drawing as a PNG that knows its size on paper.

use std::io;

use tiny_skia::{
    FillRule, FilterQuality, IntSize, LineJoin, Mask, Paint, Path, PathBuilder, Pixmap,
    PixmapPaint, Rect, Stroke, StrokeDash, Transform,
};

use crate::figure::drawing::{Drawing, Fill, Mark, POINTS_PER_INCH, Photo, Shape, Text, solid};
use crate::geometry::bounds::Bounds;

const DOTS_PER_INCH: f64 = 300.0;
const ZOOM: f32 = (DOTS_PER_INCH / POINTS_PER_INCH) as f32;

struct Outline(PathBuilder);

impl ttf_parser::OutlineBuilder for Outline {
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

fn paint(
    Fill {
        colour: [red, green, blue],
        opacity,
    }: Fill,
) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, (u32::from(opacity) * 255 / 100) as u8);
    paint
}

fn path(shape: &Shape) -> Option<Path> {
    let mut path = PathBuilder::new();
    for line in &shape.lines {
        path.move_to(line[0].x as f32, line[0].y as f32);
        line[1..]
            .iter()
            .for_each(|at| path.line_to(at.x as f32, at.y as f32));
        if shape.is_closed {
            path.close();
        }
    }
    path.finish()
}

struct Canvas {
    pixmap: Pixmap,
    mask: Option<Mask>,
    zoom: Transform,
}

impl Canvas {
    fn shape(&mut self, shape: &Shape) {
        let Some(path) = path(shape) else { return };
        if let Some(fill) = shape.fill {
            self.pixmap.fill_path(
                &path,
                &paint(fill),
                FillRule::Winding,
                self.zoom,
                self.mask.as_ref(),
            );
        }
        if let Some(pen) = shape.pen {
            let dash = StrokeDash::new(
                pen.dashes.iter().map(|length| *length as f32).collect(),
                0.0,
            );
            let stroke = Stroke {
                width: pen.width as f32,
                line_join: LineJoin::Round,
                dash,
                ..Stroke::default()
            };
            self.pixmap.stroke_path(
                &path,
                &paint(solid(pen.colour)),
                &stroke,
                self.zoom,
                self.mask.as_ref(),
            );
        }
    }

    fn text(&mut self, text: &Text) {
        let (typeface, mut at, paint) = (text.font.typeface(), text.at, paint(solid(text.colour)));
        let (x, y) = (text.along * text.font.size * typeface.ems(1)).x_y();
        for character in text.text.chars() {
            let mut outline = Outline(PathBuilder::new());
            typeface
                .face
                .outline_glyph(typeface.glyph(character), &mut outline);
            if let Some(path) = outline.0.finish() {
                let place = Transform::from_row(
                    x as f32,
                    y as f32,
                    y as f32,
                    -x as f32,
                    at.x as f32,
                    at.y as f32,
                );
                self.pixmap.fill_path(
                    &path,
                    &paint,
                    FillRule::Winding,
                    self.zoom.pre_concat(place),
                    self.mask.as_ref(),
                );
            }
            at = at + text.along * (typeface.advance(character) * text.font.size);
        }
    }

    fn photo(
        &mut self,
        Photo {
            place,
            size: (width, height),
            pixels,
        }: &Photo,
    ) -> Option<()> {
        let opaque = pixels
            .iter()
            .flat_map(|[red, green, blue]| [*red, *green, *blue, 255])
            .collect();
        let source = Pixmap::from_vec(opaque, IntSize::from_wh(*width as u32, *height as u32)?)?;
        let zoom = self
            .zoom
            .pre_translate(place.min.x as f32, place.min.y as f32);
        let zoom = zoom.pre_scale(
            place.size().x as f32 / *width as f32,
            place.size().y as f32 / *height as f32,
        );
        let paint = PixmapPaint {
            quality: FilterQuality::Bilinear,
            ..PixmapPaint::default()
        };
        self.pixmap
            .draw_pixmap(0, 0, source.as_ref(), &paint, zoom, None);
        Some(())
    }

    fn mask(&self, Bounds { min, max }: Bounds) -> Option<Mask> {
        let mut mask = Mask::new(self.pixmap.width(), self.pixmap.height())?;
        let path = PathBuilder::from_rect(Rect::from_ltrb(
            min.x as f32,
            min.y as f32,
            max.x as f32,
            max.y as f32,
        )?);
        mask.fill_path(&path, FillRule::Winding, false, self.zoom);
        Some(mask)
    }
}

pub(crate) fn encode(drawing: &Drawing) -> io::Result<Vec<u8>> {
    let [width, height] =
        [drawing.size.x, drawing.size.y].map(|points| (points as f32 * ZOOM).round() as u32);
    let empty = || io::Error::other("a picture has no size");
    let white = vec![255; 4 * width as usize * height as usize];
    let pixmap = IntSize::from_wh(width, height)
        .and_then(|size| Pixmap::from_vec(white, size))
        .ok_or_else(empty)?;
    let mut canvas = Canvas {
        pixmap,
        mask: None,
        zoom: Transform::from_scale(ZOOM, ZOOM),
    };
    for mark in &drawing.marks {
        match mark {
            Mark::Shape(shape) => canvas.shape(shape),
            Mark::Text(text) => canvas.text(text),
            Mark::Photo(photo) => canvas.photo(photo).ok_or_else(empty)?,
            Mark::Clip(bounds) => canvas.mask = bounds.and_then(|bounds| canvas.mask(bounds)),
        }
    }
    let pixels: Vec<[u8; 3]> = canvas
        .pixmap
        .data()
        .as_chunks()
        .0
        .iter()
        .map(|[red, green, blue, _]| [*red, *green, *blue])
        .collect();

    let (mut bytes, per_metre) = (Vec::new(), (DOTS_PER_INCH / 0.0254).round() as u32);
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_compression(png::Compression::Fast);
    encoder.set_pixel_dims(Some(png::PixelDimensions {
        xppu: per_metre,
        yppu: per_metre,
        unit: png::Unit::Meter,
    }));
    let mut writer = encoder.write_header()?;
    writer.write_image_data(pixels.as_flattened())?;
    writer.finish()?;
    Ok(bytes)
}

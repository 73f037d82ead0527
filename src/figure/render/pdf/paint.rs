//! Paints the elements of a drawing on a page of a PDF.

use std::io;
use std::sync::LazyLock;

use krilla::color::rgb;
use krilla::geom::{Path, PathBuilder, Rect, Size, Transform};
use krilla::num::NormalizedF32;
use krilla::paint::{FillRule, LineJoin, Stroke, StrokeDash};
use krilla::surface::Surface;
use krilla::tagging::{ContentTag, Identifier};
use krilla::text::{GlyphId, KrillaGlyph};

use crate::figure::drawing::{Drawing, Element, Fill, Image, Pen, Shape, TextRun};
use crate::figure::font::Weight;
use crate::figure::render::jpeg;
use crate::geometry::bounds::Bounds;
use crate::report::palette::Colour;

/// Paints a drawing as one marked piece of a page, and returns krilla's name for it.
pub(super) fn tagged(
    surface: &mut Surface<'_>,
    tag: ContentTag<'_>,
    drawing: &Drawing,
) -> io::Result<Identifier> {
    let identifier = surface.start_tagged(tag);
    // krilla panics at a tag or a clip that is left open, so both are closed before any error.
    let painted = drawing
        .elements
        .chunk_by(|_, next| !matches!(next, Element::Clip(_)))
        .try_for_each(|elements| paint_under_one_clip(surface, elements));
    surface.end_tagged();
    painted.map(|()| identifier)
}

/// Only the first of the elements may be a clip.
fn paint_under_one_clip(surface: &mut Surface<'_>, elements: &[Element]) -> io::Result<()> {
    let clip = match elements {
        [Element::Clip(Some(bounds)), ..] => rectangle_path(*bounds),
        _ => None,
    };
    if let Some(path) = &clip {
        surface.push_clip_path(path, &FillRule::NonZero);
    }

    let painted = elements.iter().try_for_each(|element| {
        match element {
            Element::Shape(shape) => paint_shape(surface, shape),
            Element::Text(run) => paint_text(surface, run),
            Element::Image(image) => paint_image(surface, image)?,
            Element::Clip(_) => {}
        }
        Ok(())
    });

    if clip.is_some() {
        surface.pop();
    }
    painted
}

fn paint_shape(surface: &mut Surface<'_>, shape: &Shape) {
    let mut builder = PathBuilder::new();
    for line in &shape.lines {
        builder.move_to(rounded(line[0].x), rounded(line[0].y));
        for vertex in &line[1..] {
            builder.line_to(rounded(vertex.x), rounded(vertex.y));
        }
        if shape.is_closed {
            builder.close();
        }
    }

    // With neither a fill nor a pen, krilla would fill it with black.
    let shows = shape.fill.is_some() || shape.pen.is_some();
    if shows && let Some(path) = builder.finish() {
        surface.set_fill(shape.fill.map(to_fill));
        surface.set_stroke(shape.pen.map(to_stroke));
        surface.draw_path(&path);
    }
}

/// A character that the typeface lacks shows as a box, but is still searched, copied and spoken as
/// itself.
fn paint_text(surface: &mut Surface<'_>, run: &TextRun) {
    let typeface = run.font.typeface();
    let to_glyph = |(start, character): (usize, char)| KrillaGlyph {
        glyph_id: GlyphId::new(typeface.glyph(character).0.into()),
        text_range: start..start + character.len_utf8(),
        x_advance: typeface.advance_em(character) as f32,
        x_offset: 0.0,
        y_offset: 0.0,
        y_advance: 0.0,
        location: None,
    };
    let glyphs: Vec<KrillaGlyph> = run.text.char_indices().map(to_glyph).collect();

    let [cos, sin] = [run.direction.x as f32, run.direction.y as f32];
    let [x, y] = [run.origin.x, run.origin.y].map(rounded);
    surface.push_transform(&Transform::from_row(cos, sin, -sin, cos, x, y));
    surface.set_fill(Some(to_fill(Fill::opaque(run.colour))));
    surface.set_stroke(None);

    let origin = krilla::geom::Point::from_xy(0.0, 0.0);
    let font = embedded_font(run.font.weight);
    let as_outlines = false;
    let size = run.font.size as f32;
    surface.draw_glyphs(origin, &glyphs, font, &run.text, size, as_outlines);
    surface.pop();
}

fn paint_image(surface: &mut Surface<'_>, image: &Image) -> io::Result<()> {
    let interpolate = false;
    let encoded = krilla::image::Image::from_jpeg(jpeg::encode(image)?.into(), interpolate)
        .map_err(io::Error::other)?;
    let size = image.frame.size();
    let size = Size::from_wh(size.x as f32, size.y as f32)
        .ok_or_else(|| io::Error::other("an image has no size"))?;

    let corner = image.frame.min;
    surface.push_transform(&Transform::from_translate(corner.x as f32, corner.y as f32));
    surface.draw_image(encoded, size);
    surface.pop();
    Ok(())
}

fn embedded_font(weight: Weight) -> krilla::text::Font {
    fn parse(weight: Weight) -> krilla::text::Font {
        let file = weight.typeface().data;
        krilla::text::Font::new(file.into(), 0).expect("the built-in font is valid")
    }
    static REGULAR: LazyLock<krilla::text::Font> = LazyLock::new(|| parse(Weight::Regular));
    static BOLD: LazyLock<krilla::text::Font> = LazyLock::new(|| parse(Weight::Bold));

    match weight {
        Weight::Regular => REGULAR.clone(),
        Weight::Bold => BOLD.clone(),
    }
}

fn to_fill(fill: Fill) -> krilla::paint::Fill {
    let opacity = NormalizedF32::new(f32::from(fill.opacity_percent) / 100.0);
    krilla::paint::Fill {
        paint: to_paint(fill.colour),
        opacity: opacity.unwrap_or(NormalizedF32::ONE),
        rule: FillRule::NonZero,
    }
}

fn to_stroke(pen: Pen) -> Stroke {
    let dash = (!pen.dashes.is_empty()).then(|| StrokeDash {
        array: pen.dashes.iter().map(|length| *length as f32).collect(),
        offset: 0.0,
    });
    Stroke {
        paint: to_paint(pen.colour),
        width: pen.width as f32,
        line_join: LineJoin::Round,
        dash,
        ..Stroke::default()
    }
}

fn to_paint([red, green, blue]: Colour) -> krilla::paint::Paint {
    rgb::Color::new(red, green, blue).into()
}

pub(super) fn to_rect(Bounds { min, max }: Bounds) -> Option<Rect> {
    let [left, top, right, bottom] = [min.x, min.y, max.x, max.y].map(rounded);
    Rect::from_ltrb(left, top, right, bottom)
}

fn rectangle_path(bounds: Bounds) -> Option<Path> {
    let mut builder = PathBuilder::new();
    builder.push_rect(to_rect(bounds)?);
    builder.finish()
}

/// To 1/7200 of an inch, which keeps the numbers in the file short.
fn rounded(points: f64) -> f32 {
    (points * 100.0).round() as f32 / 100.0
}

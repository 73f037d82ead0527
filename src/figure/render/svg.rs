//! A drawing as SVG, whose text stays text.

use std::io::{self, Write};

use base64::Engine;

use crate::figure::drawing::{Drawing, Mark, Shape, Text};
use crate::figure::font::FAMILY;
use crate::geometry::bounds::Bounds;
use crate::output::xml;
use crate::report::palette::Colour;

fn hex([red, green, blue]: Colour) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

fn place(bounds: &Bounds) -> String {
    format!(
        r#"x="{:.2}" y="{:.2}" width="{:.2}" height="{:.2}""#,
        bounds.min.x,
        bounds.min.y,
        bounds.size().x,
        bounds.size().y
    )
}

fn shape(out: &mut Vec<u8>, shape: &Shape) -> io::Result<()> {
    write!(out, r#"<path d=""#)?;
    for line in &shape.lines {
        line.iter().enumerate().try_for_each(|(i, at)| {
            write!(
                out,
                "{}{:.2} {:.2}",
                if i == 0 { 'M' } else { 'L' },
                at.x,
                at.y
            )
        })?;
        out.extend(shape.is_closed.then_some(b'Z'));
    }
    match shape.fill {
        Some(fill) => write!(
            out,
            r#"" fill="{}" fill-opacity="{}""#,
            hex(fill.colour),
            f64::from(fill.opacity) / 100.0
        )?,
        None => write!(out, r#"" fill="none""#)?,
    }
    if let Some(pen) = shape.pen {
        write!(
            out,
            r#" stroke="{}" stroke-width="{}""#,
            hex(pen.colour),
            pen.width
        )?;
        if !pen.dashes.is_empty() {
            write!(
                out,
                r#" stroke-dasharray="{}""#,
                pen.dashes
                    .iter()
                    .map(f64::to_string)
                    .collect::<Vec<_>>()
                    .join(" ")
            )?;
        }
    }
    writeln!(out, "/>")
}

/// `textLength` holds a label to its place where the viewer has to use another font.
fn text(
    out: &mut Vec<u8>,
    Text {
        text,
        at,
        along,
        font,
        colour,
    }: &Text,
) -> io::Result<()> {
    let (turn, weight) = (
        along.y.atan2(along.x).to_degrees(),
        if font.is_bold { "bold" } else { "normal" },
    );
    write!(
        out,
        r#"<text transform="translate({:.2} {:.2}) rotate({turn:.2})" font-size="{:.2}" font-weight="{weight}" "#,
        at.x, at.y, font.size
    )?;
    writeln!(
        out,
        r#"fill="{}" textLength="{:.2}" lengthAdjust="spacingAndGlyphs">{}</text>"#,
        hex(*colour),
        font.width(text),
        xml(text)
    )
}

pub(crate) fn encode(drawing: &Drawing) -> io::Result<Vec<u8>> {
    let (mut out, (width, height)) = (Vec::new(), drawing.size.x_y());
    write!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="{width}pt" height="{height}pt" "#
    )?;
    writeln!(
        out,
        r#"viewBox="0 0 {width} {height}" font-family="{FAMILY}, Arial, sans-serif" stroke-linejoin="round" xml:space="preserve">"#
    )?;
    writeln!(
        out,
        r#"<rect width="{width}" height="{height}" fill="white"/><g>"#
    )?;
    for (i, mark) in drawing.marks.iter().enumerate() {
        match mark {
            Mark::Shape(mark) => shape(&mut out, mark)?,
            Mark::Text(mark) => text(&mut out, mark)?,
            Mark::Photo(photo) => {
                let data = base64::engine::general_purpose::STANDARD.encode(super::jpeg(photo)?);
                writeln!(
                    out,
                    r#"<image {} preserveAspectRatio="none" xlink:href="data:image/jpeg;base64,{data}"/>"#,
                    place(&photo.place)
                )?;
            }
            Mark::Clip(Some(bounds)) => writeln!(
                out,
                r#"</g><clipPath id="clip{i}"><rect {}/></clipPath><g clip-path="url(#clip{i})">"#,
                place(bounds)
            )?,
            Mark::Clip(None) => writeln!(out, "</g><g>")?,
        }
    }
    writeln!(out, "</g></svg>")?;
    Ok(out)
}

//! A drawing as SVG, whose text stays text.

use std::io::{self, Write};

use base64::Engine;

use super::jpeg;
use crate::figure::drawing::{Drawing, Element, Fill, Image, Pen, Shape, TextRun};
use crate::figure::font::{FAMILY, Weight};
use crate::geometry::Point;
use crate::geometry::bounds::Bounds;
use crate::output::text::escape_xml;
use crate::report::palette::Colour;

pub(super) fn encode(drawing: &Drawing) -> io::Result<Vec<u8>> {
    let mut out = Vec::new();
    write_header(&mut out, drawing.size)?;

    // One group is always open. Each change of clip closes it and opens the next.
    writeln!(out, "<g>")?;
    for (position, element) in drawing.elements.iter().enumerate() {
        match element {
            Element::Shape(shape) => write_shape(&mut out, shape)?,
            Element::Text(run) => write_text(&mut out, run)?,
            Element::Image(image) => write_image(&mut out, image)?,
            Element::Clip(Some(bounds)) => write_clip(&mut out, bounds, position)?,
            Element::Clip(None) => writeln!(out, "</g><g>")?,
        }
    }
    writeln!(out, "</g></svg>")?;
    Ok(out)
}

/// Opens the document, and paints the paper white.
fn write_header(out: &mut Vec<u8>, page_size: Point) -> io::Result<()> {
    let (width, height) = page_size.x_y();
    write!(out, r#"<svg xmlns="http://www.w3.org/2000/svg""#)?;
    write!(out, r#" xmlns:xlink="http://www.w3.org/1999/xlink""#)?;
    write!(out, r#" width="{width}pt" height="{height}pt""#)?;
    write!(out, r#" viewBox="0 0 {width} {height}""#)?;
    write!(out, r#" font-family="{FAMILY}, Arial, sans-serif""#)?;
    writeln!(out, r#" stroke-linejoin="round" xml:space="preserve">"#)?;

    write!(
        out,
        r#"<rect width="{width}" height="{height}" fill="white"/>"#
    )
}

fn write_shape(out: &mut Vec<u8>, shape: &Shape) -> io::Result<()> {
    write!(out, r#"<path d=""#)?;
    for line in &shape.lines {
        write!(out, "M{:.2} {:.2}", line[0].x, line[0].y)?;
        for vertex in &line[1..] {
            write!(out, "L{:.2} {:.2}", vertex.x, vertex.y)?;
        }
        if shape.is_closed {
            write!(out, "Z")?;
        }
    }
    write!(out, "\"")?;

    write_fill(out, shape.fill)?;
    if let Some(pen) = shape.pen {
        write_stroke(out, pen)?;
    }
    writeln!(out, "/>")
}

fn write_fill(out: &mut Vec<u8>, fill: Option<Fill>) -> io::Result<()> {
    let Some(fill) = fill else {
        return write!(out, r#" fill="none""#);
    };
    let colour = hex(fill.colour);
    let opacity = f64::from(fill.opacity_percent) / 100.0;
    write!(out, r#" fill="{colour}" fill-opacity="{opacity}""#)
}

fn write_stroke(out: &mut Vec<u8>, pen: Pen) -> io::Result<()> {
    let colour = hex(pen.colour);
    write!(out, r#" stroke="{colour}" stroke-width="{}""#, pen.width)?;

    if !pen.dashes.is_empty() {
        let lengths: Vec<String> = pen.dashes.iter().map(f64::to_string).collect();
        write!(out, r#" stroke-dasharray="{}""#, lengths.join(" "))?;
    }
    Ok(())
}

fn write_text(out: &mut Vec<u8>, run: &TextRun) -> io::Result<()> {
    let (x, y) = run.origin.x_y();
    let degrees = run.direction.y.atan2(run.direction.x).to_degrees();
    write!(out, r#"<text transform="translate({x:.2} {y:.2})"#)?;
    write!(out, r#" rotate({degrees:.2})""#)?;

    let size = run.font.size;
    let weight = match run.font.weight {
        Weight::Regular => "normal",
        Weight::Bold => "bold",
    };
    write!(out, r#" font-size="{size:.2}" font-weight="{weight}""#)?;
    write!(out, r#" fill="{}""#, hex(run.colour))?;

    // This holds a label to its place where the viewer has to use another font.
    write!(out, r#" textLength="{:.2}""#, run.font.width(&run.text))?;
    write!(out, r#" lengthAdjust="spacingAndGlyphs">"#)?;

    writeln!(out, "{}</text>", escape_xml(&run.text))
}

fn write_image(out: &mut Vec<u8>, image: &Image) -> io::Result<()> {
    let frame = rectangle_attributes(&image.frame);
    let data = base64::engine::general_purpose::STANDARD.encode(jpeg::encode(image)?);
    write!(out, r#"<image {frame} preserveAspectRatio="none""#)?;
    writeln!(out, r#" xlink:href="data:image/jpeg;base64,{data}"/>"#)
}

/// `number` tells this clip from the others in the file.
fn write_clip(out: &mut Vec<u8>, bounds: &Bounds, number: usize) -> io::Result<()> {
    let rectangle = rectangle_attributes(bounds);
    write!(out, r#"</g><clipPath id="clip{number}">"#)?;
    write!(out, "<rect {rectangle}/></clipPath>")?;
    writeln!(out, r#"<g clip-path="url(#clip{number})">"#)
}

fn hex([red, green, blue]: Colour) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

fn rectangle_attributes(bounds: &Bounds) -> String {
    let (x, y) = bounds.min.x_y();
    let (width, height) = bounds.size().x_y();
    format!(r#"x="{x:.2}" y="{y:.2}" width="{width:.2}" height="{height:.2}""#)
}

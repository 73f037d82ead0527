//! An image as JPEG, which is how PDF and SVG embed it; and a whole page as one, for Word.

use std::io;

use jpeg_encoder::{ColorType, Encoder};

use super::png::rasterise;
use crate::figure::drawing::{Drawing, Image};

const QUALITY_PERCENT: u8 = 85;
/// Enough for the smallest labels, and more than an aerial photo has.
const PAGE_PIXELS_PER_INCH: f64 = 200.0;

pub(super) fn encode(image: &Image) -> io::Result<Vec<u8>> {
    let size = [image.columns as u16, image.rows as u16];
    compress(image.pixels.as_flattened(), size, ColorType::Rgb)
}

pub(crate) fn encode_page(drawing: &Drawing) -> io::Result<Vec<u8>> {
    let pixmap = rasterise(drawing, PAGE_PIXELS_PER_INCH)?;
    let size = [pixmap.width() as u16, pixmap.height() as u16];
    compress(pixmap.data(), size, ColorType::Rgba)
}

fn compress(pixels: &[u8], [columns, rows]: [u16; 2], layout: ColorType) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    Encoder::new(&mut bytes, QUALITY_PERCENT)
        .encode(pixels, columns, rows, layout)
        .map_err(io::Error::other)?;
    Ok(bytes)
}

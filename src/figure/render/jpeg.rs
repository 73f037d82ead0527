//! An image as JPEG, which is how both PDF and SVG embed it.

use std::io;

use jpeg_encoder::{ColorType, Encoder};

use crate::figure::drawing::Image;

const QUALITY_PERCENT: u8 = 85;

pub(super) fn encode(image: &Image) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    Encoder::new(&mut bytes, QUALITY_PERCENT)
        .encode(
            image.pixels.as_flattened(),
            image.columns as u16,
            image.rows as u16,
            ColorType::Rgb,
        )
        .map_err(io::Error::other)?;
    Ok(bytes)
}

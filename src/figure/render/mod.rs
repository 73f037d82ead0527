//! From a drawing to a file.

pub(crate) mod pdf;
mod pdf_fonts;
mod png;
mod svg;

use std::io;
use std::path::Path;

use super::drawing::{Drawing, Photo};
use crate::base::error::{Error, Result, Writing};

/// As PNG or SVG, by the ending of the name.
pub(crate) fn save(drawing: &Drawing, path: &Path) -> Result<()> {
    match path.extension().map(|ending| ending.to_ascii_lowercase()) {
        Some(ending) if ending == "png" => png::encode(drawing),
        Some(ending) if ending == "svg" => svg::encode(drawing),
        _ => {
            return Err(Error::usage(
                format!("{} is no name for a picture", path.display()),
                "End it in .png or .svg.",
            ));
        }
    }
    .and_then(|bytes| std::fs::write(path, bytes))
    .writing(path)
}

fn jpeg(photo: &Photo) -> io::Result<Vec<u8>> {
    let (mut bytes, (width, height)) = (Vec::new(), photo.size);
    jpeg_encoder::Encoder::new(&mut bytes, 85)
        .encode(
            photo.pixels.as_flattened(),
            width as u16,
            height as u16,
            jpeg_encoder::ColorType::Rgb,
        )
        .map_err(io::Error::other)?;
    Ok(bytes)
}

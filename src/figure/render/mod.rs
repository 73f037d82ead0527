//! From a drawing to a file.

pub(crate) mod jpeg;
pub(crate) mod pdf;
pub(crate) mod png;
mod svg;

use std::path::Path;

use crate::base::error::{Error, Result, Writing};
use crate::figure::drawing::Drawing;

enum PictureFormat {
    Png,
    Svg,
}

fn picture_format(path: &Path) -> Result<PictureFormat> {
    match path.extension() {
        Some(extension) if extension.eq_ignore_ascii_case("png") => Ok(PictureFormat::Png),
        Some(extension) if extension.eq_ignore_ascii_case("svg") => Ok(PictureFormat::Svg),
        _ => Err(Error::usage(
            format!("{} is no name for a picture", path.display()),
            "End it in .png or .svg.",
        )),
    }
}

/// Gives the error that [`save`] would for the name, before any long work.
pub(crate) fn check_picture_name(path: &Path) -> Result<()> {
    picture_format(path)?;
    Ok(())
}

/// Writes a drawing as PNG or SVG, by the extension of the path.
pub(crate) fn save(drawing: &Drawing, path: &Path) -> Result<()> {
    let encoded = match picture_format(path)? {
        PictureFormat::Png => png::rasterise(drawing).and_then(|page| png::encode(&page)),
        PictureFormat::Svg => svg::encode(drawing),
    };

    let bytes = encoded.writing(path)?;
    std::fs::write(path, bytes).writing(path)
}

//! From a drawing to a file.

mod jpeg;
pub(crate) mod pdf;
mod png;
mod svg;

use std::path::Path;

use crate::base::error::{Error, Result, Writing};
use crate::figure::drawing::Drawing;

/// Writes a drawing as PNG or SVG, by the extension of the path.
pub(crate) fn save(drawing: &Drawing, path: &Path) -> Result<()> {
    let encoded = match path.extension() {
        Some(extension) if extension.eq_ignore_ascii_case("png") => png::encode(drawing),
        Some(extension) if extension.eq_ignore_ascii_case("svg") => svg::encode(drawing),
        _ => {
            return Err(Error::usage(
                format!("{} is no name for a picture", path.display()),
                "End it in .png or .svg.",
            ));
        }
    };

    let bytes = encoded.writing(path)?;
    std::fs::write(path, bytes).writing(path)
}

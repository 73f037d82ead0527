//! The files that a VRT draws on. Anything but a local file is refused.

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::{fs, iter};

use roxmltree::{Document, Node};

use crate::base::format::quoted;
use crate::base::log::{Fault, fault};
use crate::input::files::{LOCAL_FIX, locate};
use crate::input::format::bytes::contains_text;
use crate::input::format::vsi;

/// The elements that name another file.
const REFERENCES: [&str; 3] = ["SrcDataSource", "SourceFilename", "SourceDataset"];
/// The elements that hold code, which could open anything.
const CODE: [&str; 2] = ["SrcSQL", "PixelFunctionCode"];

/// To be called before GDAL opens a file, since it follows a VRT wherever that leads.
pub(crate) fn check_is_local(path: &Path) -> Result<(), Fault> {
    crate::input::gdal::start();
    with_referenced_files(path)?;
    Ok(())
}

/// Whether GDAL would take a file for a VRT, which it tells by content.
pub(super) fn is_vrt(path: &Path) -> bool {
    let head = vsi::head(path);
    contains_text(&head, "<OGRVRTDataSource") || contains_text(&head, "<VRTDataset")
}

/// The file itself, and if it is a VRT all that it draws on, through other VRTs too.
pub(super) fn with_referenced_files(path: &Path) -> Result<Vec<PathBuf>, Fault> {
    let mut files = vec![path.to_owned()];
    let mut next = 0;
    while next < files.len() {
        if is_vrt(&files[next]) {
            for referenced in direct_references(&files[next])? {
                if !files.contains(&referenced) {
                    files.push(referenced);
                }
            }
        }
        next += 1;
    }
    Ok(files)
}

fn direct_references(vrt: &Path) -> Result<Vec<PathBuf>, Fault> {
    let text = fs::read_to_string(vrt).map_err(unreadable)?;
    let document = Document::parse(&text).map_err(unreadable)?;

    let mut files = Vec::new();
    for element in document.descendants().filter(Node::is_element) {
        // GDAL takes an attribute for an element of the same name.
        let own = (
            element.tag_name().name(),
            element.text().unwrap_or_default(),
        );
        let attributes = element.attributes().map(|one| (one.name(), one.value()));

        for (name, value) in iter::once(own).chain(attributes) {
            if is_one_of(name, &CODE) {
                let message = format!("the VRT has {name}, which could open anything");
                return Err(fault(message, "Save its result as a file, and use that."));
            }
            if is_one_of(name, &REFERENCES) {
                files.push(locate_reference(value, element, vrt)?);
            }
        }
    }
    Ok(files)
}

/// The local file that an element of a VRT names.
fn locate_reference(name: &str, element: Node<'_, '_>, vrt: &Path) -> Result<PathBuf, Fault> {
    let is_relative_to_vrt = element.attributes().any(|attribute| {
        attribute.name().eq_ignore_ascii_case("relativeToVRT")
            && !is_one_of(attribute.value(), &["0", "no", "false", "off"])
    });
    let folder = match vrt.parent() {
        Some(folder) if is_relative_to_vrt => folder,
        _ => Path::new(""),
    };

    let Ok(path) = locate(folder, name.trim()) else {
        let name = quoted(name);
        let message = format!("the VRT draws on {name}, which is not a local file");
        return Err(fault(message, LOCAL_FIX));
    };
    Ok(fs::canonicalize(&path).unwrap_or(path))
}

fn is_one_of(name: &str, names: &[&str]) -> bool {
    names.iter().any(|known| known.eq_ignore_ascii_case(name))
}

fn unreadable(cause: impl Display) -> Fault {
    let message = format!("the VRT cannot be read: {cause}");
    fault(message, "Unpack it, or make it again.")
}

//! The files that a VRT draws on. Anything but a local file is refused.

use std::fs;
use std::path::{Path, PathBuf};

use memchr::memmem;

use super::vsi;
use crate::base::format::quoted;
use crate::base::log::{Fault, fault};
use crate::input::files::{LOCAL_FIX, locate};

/// Whether GDAL would take a file for a VRT, which it tells by content.
pub(super) fn is_vrt(path: &Path) -> bool {
    let head = vsi::head(path);
    ["<OGRVRTDataSource", "<VRTDataset"]
        .iter()
        .any(|tag| memmem::find(&head, tag.as_bytes()).is_some())
}

fn direct_sources(path: &Path) -> Result<Vec<PathBuf>, Fault> {
    let unreadable = |cause: String| {
        fault(
            format!("the VRT cannot be read: {cause}"),
            "Unpack it, or make it again.",
        )
    };
    let text = fs::read_to_string(path).map_err(|cause| unreadable(cause.to_string()))?;
    let document =
        roxmltree::Document::parse(&text).map_err(|cause| unreadable(cause.to_string()))?;
    let is_one_of =
        |name: &str, names: &[&str]| names.iter().any(|known| known.eq_ignore_ascii_case(name));
    let mut sources = Vec::new();
    for node in document.descendants().filter(roxmltree::Node::is_element) {
        // GDAL takes an attribute for an element of the same name.
        let own = [(node.tag_name().name(), node.text().unwrap_or_default())];
        for (name, value) in own
            .into_iter()
            .chain(node.attributes().map(|a| (a.name(), a.value())))
        {
            if is_one_of(name, &["SrcSQL", "PixelFunctionCode"]) {
                let message = format!("the VRT has {name}, which could open anything");
                return Err(fault(message, "Save its result as a file, and use that."));
            }
            if is_one_of(name, &["SrcDataSource", "SourceFilename", "SourceDataset"]) {
                let is_on = |a: roxmltree::Attribute<'_, '_>| {
                    is_one_of(a.name(), &["relativeToVRT"])
                        && !is_one_of(a.value(), &["0", "no", "false", "off"])
                };
                let folder = path
                    .parent()
                    .filter(|_| node.attributes().any(is_on))
                    .unwrap_or(Path::new(""));
                let refused = |_| {
                    fault(
                        format!(
                            "the VRT draws on {}, which is not a local file",
                            quoted(value)
                        ),
                        LOCAL_FIX,
                    )
                };
                let source = locate(folder, value.trim()).map_err(refused)?;
                sources.push(fs::canonicalize(&source).unwrap_or(source));
            }
        }
    }
    Ok(sources)
}

/// The file itself, and if it is a VRT all that it draws on, through other VRTs too.
pub(super) fn with_sources(path: &Path) -> Result<Vec<PathBuf>, Fault> {
    let mut all = vec![path.to_owned()];
    let mut next = 0;
    while let Some(path) = all.get(next).cloned() {
        if is_vrt(&path) {
            for source in direct_sources(&path)? {
                if !all.contains(&source) {
                    all.push(source);
                }
            }
        }
        next += 1;
    }
    Ok(all)
}

/// To be called before GDAL opens a file, since it follows a VRT wherever that leads.
pub(crate) fn check_is_local(path: &Path) -> Result<(), Fault> {
    super::gdal::start();
    with_sources(path).map(drop)
}

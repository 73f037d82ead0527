//! Follows a KML file's links to other local files, and into KMZ archives.

use std::path::{Path, PathBuf};

use super::document::Document;
use super::placemark::Placemark;
use crate::base::log::Fault;
use crate::input::files::{extension, file_name, locate};
use crate::input::format::bytes::{ZIP_SIGNATURE, contains_text};
use crate::input::format::faults::damaged;
use crate::input::format::vsi;

/// The contents of a file and of all that it links to.
#[derive(Default)]
pub(super) struct Collection {
    files: Vec<PathBuf>,
    pub placemarks: Vec<Placemark>,
    /// The names of attributes that are declared, even if no placemark has them.
    pub declared_attributes: Vec<String>,
    /// Web addresses and missing files.
    pub broken_links: Vec<String>,
}

impl Collection {
    pub(super) fn read(path: &Path) -> Result<Self, Fault> {
        let mut collection = Self::default();
        collection.add_file(path, &[])?;
        Ok(collection)
    }

    /// `outer_folders` are those that the file lies in, by way of the link to it. The file counts
    /// as one more.
    fn add_file(&mut self, path: &Path, outer_folders: &[String]) -> Result<(), Fault> {
        if self.files.iter().any(|known| known == path) {
            return Ok(());
        }
        self.files.push(path.to_owned());

        let folders = [outer_folders, &[vsi::stem(path)]].concat();
        if vsi::head(path).starts_with(ZIP_SIGNATURE) {
            return self.add_archive(path, &folders);
        }

        let document = Document::read(path, &folders)?;
        self.placemarks.extend(document.placemarks);
        self.declared_attributes
            .extend(document.declared_attributes);
        for link in document.links {
            match link_target(path, &link.address) {
                Some(target) => self.add_file(&target, &link.folders)?,
                None => self.broken_links.push(link.address),
            }
        }
        Ok(())
    }

    fn add_archive(&mut self, kmz: &Path, folders: &[String]) -> Result<(), Fault> {
        let mut members = vsi::zip_members(kmz)?;
        members.retain(|member| matches!(&*extension(member), "kml" | "kmz"));
        if members.is_empty() {
            return Err(damaged("the KMZ holds no KML"));
        }

        // The main document comes first, since it usually links to the others.
        members.sort_by_key(|member| (member.components().count(), file_name(member) != "doc.kml"));
        for member in &members {
            self.add_file(member, folders)?;
        }
        Ok(())
    }
}

/// The local file that a link in `path` leads to. A link in an archive may not leave it.
fn link_target(path: &Path, address: &str) -> Option<PathBuf> {
    let folder = path.parent()?;
    if vsi::is_in_archive(path) {
        let target = folder.join(address.trim_start_matches("./"));
        let is_member = !address.contains("..") && !vsi::head(&target).is_empty();
        return is_member.then_some(target);
    }
    let target = locate(folder, address).ok()?;
    Some(target.canonicalize().unwrap_or(target))
}

/// The file, and those on disk that it links to.
pub(super) fn with_linked_files(path: &Path) -> Vec<PathBuf> {
    let mut collection = Collection::default();
    if vsi::read_all(path).is_ok_and(|text| contains_text(&text, "NetworkLink")) {
        // What does not open is reported when it is read.
        let _ = collection.add_file(path, &[]);
    }
    collection.files.push(path.to_owned());
    collection.files
}

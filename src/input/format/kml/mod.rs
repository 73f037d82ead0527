//! KML and KMZ. GDAL makes a layer of each folder and drops attributes in a KMZ, so these are read here.

mod document;
mod placemark;

use std::path::{Path, PathBuf};

use document::Document;
use placemark::Placemark;

use super::{Record, Source, Visitor, archive, vsi};
use crate::base::format::{count, quoted, some_of};
use crate::base::log::{Fault, FileLocation, Log, WarningCode};
use crate::input::coordinates::crs::Crs;
use crate::input::coordinates::shape::GeometryTypes;
use crate::input::files::{extension, file_name, locate};
use crate::input::table::cell::Cell;
use crate::input::table::row::Origin;

/// The placemarks of a file, or of one of its folders with all the folders inside that.
pub(super) struct Kml {
    headings: Vec<String>,
    placemarks: Vec<Placemark>,
}

/// A file with all that it links to.
#[derive(Default)]
struct Contents {
    files: Vec<PathBuf>,
    placemarks: Vec<Placemark>,
    /// The names of attributes that are declared, even if no placemark has them.
    declared: Vec<String>,
    /// Addresses and missing files.
    broken_links: Vec<String>,
}

impl Contents {
    /// `folders` are those that the file lies in, by way of the link to it.
    fn add(&mut self, path: &Path, folders: &[String]) -> Result<(), Fault> {
        if self.files.iter().any(|known| known == path) {
            return Ok(());
        }
        self.files.push(path.to_owned());
        let stem = path
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned();
        let folders = [folders, &[stem]].concat();
        if vsi::head(path).starts_with(b"PK") {
            return self.add_archive(path, &folders);
        }
        let Document {
            placemarks,
            declared,
            links,
        } = Document::read(path, &folders)?;
        self.placemarks.extend(placemarks);
        self.declared.extend(declared);
        for link in links {
            match linked(path, &link.address) {
                Some(target) => self.add(&target, &link.folders)?,
                None => self.broken_links.push(link.address),
            }
        }
        Ok(())
    }

    /// The main document first, which usually links to the others.
    fn add_archive(&mut self, kmz: &Path, folders: &[String]) -> Result<(), Fault> {
        let mut members = vsi::zip_members(kmz)?;
        members.retain(|member| matches!(&*extension(member), "kml" | "kmz"));
        members.sort_by_key(|member| (member.components().count(), file_name(member) != "doc.kml"));
        if members.is_empty() {
            return Err(super::unreadable::damaged("the KMZ holds no KML"));
        }
        members
            .iter()
            .try_for_each(|member| self.add(member, folders))
    }
}

/// The local file that a link in `path` leads to.
fn linked(path: &Path, address: &str) -> Option<PathBuf> {
    let folder = path.parent()?;
    if vsi::is_in_archive(path) {
        let target = folder.join(address.trim_start_matches("./"));
        return (!address.contains("..") && !vsi::head(&target).is_empty()).then_some(target);
    }
    locate(folder, address)
        .ok()
        .map(|target| target.canonicalize().unwrap_or(target))
}

/// The file, and those on disk that it links to.
pub(super) fn linked_files(path: &Path) -> Vec<PathBuf> {
    let has_links = |text: Vec<u8>| memchr::memmem::find(&text, b"NetworkLink").is_some();
    let mut contents = Contents::default();
    if vsi::read_up_to(path, u64::MAX).is_ok_and(has_links) {
        // What does not open is reported when it is read.
        let _ = contents.add(path, &[]);
    }
    contents.files.push(path.to_owned());
    contents.files
}

fn distinct<'a>(names: impl Iterator<Item = &'a String>) -> Vec<&'a str> {
    let mut seen = rustc_hash::FxHashSet::default();
    names
        .filter(|name| seen.insert(name.to_lowercase()))
        .map(String::as_str)
        .collect()
}

impl Kml {
    pub(super) fn open(
        path: &Path,
        folder: Option<&str>,
        takes: GeometryTypes,
        file: &FileLocation,
        log: &mut Log,
    ) -> Result<Self, Fault> {
        let mut contents = Contents::default();
        contents.add(path, &[])?;
        let Contents {
            mut placemarks,
            declared,
            broken_links,
            ..
        } = contents;
        for address in broken_links {
            let message = format!(
                "it links to {}, which is no local file and was not read",
                quoted(&address)
            );
            log.warn(
                WarningCode::IncompleteDownload,
                file,
                message,
                "Download what it links to, and name that file.",
            );
        }
        if folder.is_some() {
            let names = distinct(
                placemarks
                    .iter()
                    .flat_map(|placemark| placemark.folders.iter()),
            );
            let chosen = names[archive::choose(&names, folder)?].to_lowercase();
            placemarks.retain(|placemark| {
                placemark
                    .folders
                    .iter()
                    .any(|name| name.to_lowercase() == chosen)
            });
        }
        leave_out_other_geometry(&mut placemarks, takes, file, log);
        let folders = distinct(
            placemarks
                .iter()
                .filter_map(|placemark| placemark.folders.last()),
        );
        if folders.len() > 1 {
            let names = some_of(folders.into_iter().map(quoted), 12);
            log.note(
                file,
                format!("all of these folders were read, and `layer` would choose one: {names}"),
            );
        }
        let given = placemarks
            .iter()
            .flat_map(|placemark| placemark.attributes.iter().map(|(name, _)| name));
        let always = ["Name".to_owned(), "description".to_owned()];
        let declared = declared
            .iter()
            .filter(|_| folder.is_none() || placemarks.iter().all(Placemark::is_bare));
        let headings = distinct(always.iter().chain(given).chain(declared))
            .into_iter()
            .map(String::from)
            .collect();
        Ok(Self {
            headings,
            placemarks,
        })
    }
}

/// A file from Google Earth mixes pins, paths and areas. If none is of the right kind, reading them will say so.
fn leave_out_other_geometry(
    placemarks: &mut Vec<Placemark>,
    takes: GeometryTypes,
    file: &FileLocation,
    log: &mut Log,
) {
    let is_wanted = |placemark: &Placemark| placemark.geometry().meets(takes);
    if !placemarks.iter().any(is_wanted) {
        return;
    }
    let before = placemarks.len();
    placemarks
        .retain(|placemark| is_wanted(placemark) || placemark.geometry() == GeometryTypes::NOTHING);
    if placemarks.len() < before {
        let others = count(before - placemarks.len(), "placemark");
        log.note(
            file,
            format!("left out {others} with no {}", takes.describe()),
        );
    }
}

impl Source for Kml {
    fn headings(&self) -> &[String] {
        &self.headings
    }

    fn geometry(&self) -> GeometryTypes {
        GeometryTypes::ANY
    }

    fn crs(&self) -> Option<Result<Crs, Fault>> {
        Some(Crs::wgs84())
    }

    fn read(
        self: Box<Self>,
        _: &Origin<'_>,
        columns: &[Option<usize>],
        log: &mut Log,
        each: &mut Visitor<'_>,
    ) -> Result<(), Fault> {
        for (number, placemark) in (1..).zip(&self.placemarks) {
            let cell = |column: &Option<usize>| {
                let value = column.and_then(|column| placemark.attribute(&self.headings[column]));
                value.map_or(Cell::Blank, Cell::text)
            };
            let cells: Vec<Cell<'_>> = columns.iter().map(cell).collect();
            if each(
                &Record::new(number, &cells, &|| placemark.shape.clone()?.within_limit()),
                log,
            )
            .is_break()
            {
                break;
            }
        }
        Ok(())
    }
}

//! Finds the data in a folder, a zip, or a zip inside a zip.

use std::path::{Path, PathBuf};

use super::definition::{DataFile, Format, SearchRank};
use super::layer_name::choose_layer;
use super::vsi;
use crate::base::format::some_of;
use crate::base::log::{Fault, fault};
use crate::base::words::alike;
use crate::input::files::{entries, extension, file_name};

/// Parts of the names of the notes that come with a download from data.census.gov or NHGIS.
const NOTE_NAMES: [&str; 4] = ["column-metadata", "table-notes", "codebook", "readme"];

/// How many zips deep the data may lie.
const MAX_ZIP_DEPTH: usize = 3;

/// A file in a folder or a zip.
struct Entry {
    /// As GDAL takes it.
    path: PathBuf,
    /// The file on disk that it is, or that it lies in.
    on_disk: PathBuf,
    /// `None` if it is in no format that is looked for.
    rank: Option<SearchRank>,
}

impl Entry {
    fn new(path: PathBuf, on_disk: &Path, formats: &[Format]) -> Self {
        Self {
            rank: search_rank(&path, formats),
            on_disk: on_disk.to_owned(),
            path,
        }
    }

    /// A shapefile is one layer, so `layer` can only mean the file's own name.
    fn may_have_layers(&self) -> bool {
        extension(&self.path) != "shp"
    }

    fn into_data_file(self, layer: Option<&str>) -> DataFile<'_> {
        DataFile {
            path: self.path,
            on_disk: self.on_disk,
            layer,
        }
    }
}

/// The file that `path` is, or else the likeliest in the folder or the zip that it is. `layer` may
/// name that file, or a layer in it.
pub(super) fn find_data_file<'a>(
    path: &Path,
    layer: Option<&'a str>,
    formats: &[Format],
) -> Result<DataFile<'a>, Fault> {
    let mut found = if path.is_dir() && extension(path) != "gdb" {
        folder_entries(path, formats)?
    } else if extension(path) == "zip" {
        zip_entries(path, formats)?
    } else {
        return Ok(DataFile {
            path: path.to_owned(),
            on_disk: path.to_owned(),
            layer,
        });
    };

    let named_rank = layer.and_then(|layer| rank_of_named_file(&found, layer));
    let best_rank = named_rank.or_else(|| found.iter().filter_map(|entry| entry.rank).min());
    if best_rank.is_none() {
        return Err(holds_no_data(&found));
    }
    found.retain(|entry| entry.rank == best_rank);

    if found.len() == 1 && found[0].may_have_layers() && named_rank.is_none() {
        return Ok(found.remove(0).into_data_file(layer));
    }
    let stems: Vec<String> = found.iter().map(|entry| vsi::stem(&entry.path)).collect();
    let stems: Vec<&str> = stems.iter().map(String::as_str).collect();
    let chosen = choose_layer(&stems, layer)?;
    Ok(found.swap_remove(chosen).into_data_file(None))
}

/// The best rank among the files that `layer` names. `None` if it names none, or if it is rather
/// taken for a layer of the only GIS file.
fn rank_of_named_file(found: &[Entry], layer: &str) -> Option<SearchRank> {
    let gis_files: Vec<&Entry> = found
        .iter()
        .filter(|entry| entry.rank == Some(SearchRank::CommonLayer))
        .collect();
    if matches!(gis_files[..], [only] if only.may_have_layers()) {
        return None;
    }

    found
        .iter()
        .filter(|entry| alike(layer, &vsi::stem(&entry.path)))
        .filter_map(|entry| entry.rank)
        .min()
}

fn holds_no_data(found: &[Entry]) -> Fault {
    let names = some_of(found.iter().map(|entry| file_name(&entry.path)), 5);
    fault(
        format!("it holds no table or layer that railnoise reads, only: {names}"),
        "Unpack it, and name the file itself. docs/inputs.md lists the formats.",
    )
}

fn search_rank(path: &Path, formats: &[Format]) -> Option<SearchRank> {
    let extension = extension(path);
    let rank = formats
        .iter()
        .flat_map(|format| format.searched_for)
        .find(|searched| searched.extensions.contains(&extension.as_str()))?
        .rank;

    let name = file_name(path).to_lowercase();
    let is_note = rank >= SearchRank::Table && NOTE_NAMES.iter().any(|part| name.contains(part));
    if is_note { None } else { Some(rank) }
}

fn folder_entries(folder: &Path, formats: &[Format]) -> Result<Vec<Entry>, Fault> {
    let files = entries(folder);
    let mut found: Vec<Entry> = files
        .iter()
        .map(|file| Entry::new(file.clone(), file, formats))
        .collect();

    // A folder often keeps the zip that its files came out of.
    let is_unpacked = found
        .iter()
        .any(|entry| entry.rank == Some(SearchRank::CommonLayer));
    if !is_unpacked {
        for zip in files.iter().filter(|file| extension(file) == "zip") {
            found.extend(zip_entries(zip, formats)?);
        }
    }
    Ok(found)
}

fn zip_entries(zip: &Path, formats: &[Format]) -> Result<Vec<Entry>, Fault> {
    let members = nested_members(zip, 1)?.into_iter();
    Ok(members.map(|path| Entry::new(path, zip, formats)).collect())
}

/// Every file in a zip, and in the zips inside it. The files of a geodatabase stand as their
/// folder.
fn nested_members(zip: &Path, depth: usize) -> Result<Vec<PathBuf>, Fault> {
    let mut files = Vec::new();
    for member in vsi::zip_members(zip)? {
        if extension(&member) == "zip" && depth < MAX_ZIP_DEPTH {
            files.extend(nested_members(&member, depth + 1)?);
        } else {
            let geodatabase = member.ancestors().find(|part| extension(part) == "gdb");
            files.push(geodatabase.unwrap_or(&member).to_owned());
        }
    }
    files.dedup();
    Ok(files)
}

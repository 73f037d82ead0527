//! Finds the dataset in a folder, a zip, or a zip inside a zip.

use std::path::{Path, PathBuf};

use super::vsi;
use crate::base::format::quoted;
use crate::base::log::{Fault, fault};
use crate::base::words::{alike, offer};
use crate::input::files::{entries, extension, file_name};

/// What is looked for, in ranks. A later rank counts only where there is nothing of an earlier one, or `layer` names it.
const RANKS: [&[&str]; 4] = [
    &["shp", "gpkg", "geojson", "kml", "gdb", "fgb"],
    &["kmz", "osm", "pbf", "parquet", "geojsonl"],
    &["csv", "tsv", "psv", "xlsx", "xlsm", "xls", "ods"],
    &["json", "dbf", "txt"],
];
/// The notes that come with a download from data.census.gov or NHGIS.
const NOTES: [&str; 4] = ["column-metadata", "table-notes", "codebook", "readme"];
/// How many zips deep a dataset may lie.
const DEEPEST: usize = 3;

pub(super) struct Dataset<'a> {
    /// As GDAL takes it.
    pub path: PathBuf,
    /// The file or folder on disk that it is, or that it lies in.
    pub on_disk: PathBuf,
    /// The layer to read in it, unless that name went into finding it.
    pub layer: Option<&'a str>,
}

/// The position of the name that is asked for, or else of the only one.
pub(super) fn choose(names: &[&str], named: Option<&str>) -> Result<usize, Fault> {
    match named {
        Some(named) => {
            let exact = names.iter().position(|name| *name == named);
            let found = exact.or_else(|| names.iter().position(|name| alike(name, named)));
            found.ok_or_else(|| {
                fault(
                    format!("there is no layer {}", quoted(named)),
                    offer(named, names),
                )
            })
        }
        None if names.len() == 1 => Ok(0),
        None if names.is_empty() => Err(fault(
            "the file holds no layer",
            "Check that it is the right file.",
        )),
        None => Err(fault(
            "the file has several layers",
            format!("Name one with `layer`. {}", offer("", names)),
        )),
    }
}

fn rank(path: &Path) -> Option<usize> {
    let is_note = NOTES
        .iter()
        .any(|word| file_name(path).to_lowercase().contains(word));
    RANKS
        .iter()
        .position(|endings| endings.contains(&&*extension(path)))
        .filter(|rank| *rank < 2 || !is_note)
}

fn stem(path: &Path) -> String {
    path.file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned()
}

/// Every file in a zip, and in the zips inside it. The files of a geodatabase stand as their folder.
fn unpacked(zip: &Path, depth: usize) -> Result<Vec<PathBuf>, Fault> {
    let mut files = Vec::new();
    for member in vsi::zip_members(zip)? {
        if extension(&member) == "zip" && depth < DEEPEST {
            files.extend(unpacked(&member, depth + 1)?);
        } else {
            files.push(
                member
                    .ancestors()
                    .find(|part| extension(part) == "gdb")
                    .unwrap_or(&member)
                    .to_owned(),
            );
        }
    }
    files.dedup();
    Ok(files)
}

/// What lies in a folder or a zip, with the file on disk that each is or is in.
fn contents(path: &Path) -> Result<Vec<Dataset<'static>>, Fault> {
    let in_zip = |zip: &Path| -> Result<Vec<Dataset<'static>>, Fault> {
        Ok(unpacked(zip, 1)?
            .into_iter()
            .map(|path| Dataset {
                path,
                on_disk: zip.to_owned(),
                layer: None,
            })
            .collect())
    };
    if !path.is_dir() {
        return in_zip(path);
    }
    let files = entries(path);
    let mut found: Vec<_> = files
        .iter()
        .map(|file| Dataset {
            path: file.clone(),
            on_disk: file.clone(),
            layer: None,
        })
        .collect();
    // A folder often keeps the zip that its files came out of.
    if files.iter().all(|file| rank(file) != Some(0)) {
        for zip in files.iter().filter(|file| extension(file) == "zip") {
            found.extend(in_zip(zip)?);
        }
    }
    Ok(found)
}

pub(super) fn find<'a>(path: &Path, layer: Option<&'a str>) -> Result<Dataset<'a>, Fault> {
    let is_container = extension(path) == "zip" || (path.is_dir() && extension(path) != "gdb");
    if !is_container {
        return Ok(Dataset {
            path: path.to_owned(),
            on_disk: path.to_owned(),
            layer,
        });
    }
    let mut found = contents(path)?;
    let is_named =
        |dataset: &&Dataset<'_>| layer.is_some_and(|layer| alike(layer, &stem(&dataset.path)));
    let best_of = |datasets: &mut dyn Iterator<Item = &Dataset<'_>>| {
        datasets.filter_map(|one| rank(&one.path)).min()
    };
    let first_rank = found
        .iter()
        .filter(|dataset| rank(&dataset.path) == Some(0));
    let has_own_layers =
        matches!(first_rank.collect::<Vec<_>>()[..], [only] if extension(&only.path) != "shp");
    let named_rank = best_of(&mut found.iter().filter(is_named)).filter(|_| !has_own_layers);
    let Some(best) = named_rank.or_else(|| best_of(&mut found.iter())) else {
        let names =
            crate::base::format::some_of(found.iter().map(|dataset| file_name(&dataset.path)), 5);
        let message = format!("it holds no table or layer that railnoise reads, only: {names}");
        return Err(fault(
            message,
            "Unpack it, and name the file itself. docs/inputs.md lists the formats.",
        ));
    };
    found.retain(|dataset| rank(&dataset.path) == Some(best));
    if found.len() == 1 && extension(&found[0].path) != "shp" && named_rank.is_none() {
        return Ok(Dataset {
            layer,
            ..found.remove(0)
        });
    }
    let stems: Vec<String> = found.iter().map(|dataset| stem(&dataset.path)).collect();
    let stems: Vec<&str> = stems.iter().map(String::as_str).collect();
    Ok(found.swap_remove(choose(&stems, layer)?))
}

//! Says what a file is when it cannot be read, so that a sound one is never called damaged.

use std::ffi::CStr;
use std::ops::Range;
use std::path::Path;
use std::ptr;

use zip::CompressionMethod;

use super::bytes::contains_text;
use super::faults::damaged;
use super::{json, vsi, xml};
use crate::base::log::{Fault, fault};
use crate::input::files::{extension, file_name};

const UNPACK_FIX: &str =
    "Unpack it, and name the file that was inside. Of archives, only zip is read as it is.";
const EXPORT_FIX: &str =
    "Open it in the program that made it, and export the layer as a GeoPackage or a shapefile.";

/// Where a tar archive has the word "ustar".
const TAR_SIGNATURE_BYTES: Range<usize> = 257..262;

/// A format that is known by its first bytes.
struct Signature {
    start: &'static [u8],
    /// What follows "it is".
    description: &'static str,
    fix: &'static str,
}

const SIGNATURES: [Signature; 12] = [
    Signature {
        start: b"PAR1",
        description: "a Parquet or GeoParquet file, and this GDAL has no driver for that",
        fix: "Convert it with a GDAL that has one, such as conda-forge's (libgdal-arrow-parquet) \
              or a recent QGIS's: `ogr2ogr out.gpkg in.parquet`.",
    },
    Signature {
        start: b"ARROW1",
        description: "an Arrow or Feather file, and this GDAL has no driver for that",
        fix: "Convert it with a GDAL that has one, such as conda-forge's: \
              `ogr2ogr out.gpkg in.arrow`.",
    },
    Signature {
        start: b"\x1f\x8b",
        description: "a gzip archive",
        fix: UNPACK_FIX,
    },
    Signature {
        start: b"BZh",
        description: "a bzip2 archive",
        fix: UNPACK_FIX,
    },
    Signature {
        start: b"\xfd7zXZ",
        description: "an xz archive",
        fix: UNPACK_FIX,
    },
    Signature {
        start: b"\x28\xb5\x2f\xfd",
        description: "a Zstandard archive",
        fix: UNPACK_FIX,
    },
    Signature {
        start: b"7z\xbc\xaf",
        description: "a 7-Zip archive, or an ArcGIS package",
        fix: UNPACK_FIX,
    },
    Signature {
        start: b"Rar!",
        description: "a RAR archive",
        fix: UNPACK_FIX,
    },
    Signature {
        start: b"%PDF",
        description: "a PDF",
        fix: "Copy its table into a spreadsheet, or ask for the data itself.",
    },
    Signature {
        start: b"AC10",
        description: "an AutoCAD drawing (DWG)",
        fix: EXPORT_FIX,
    },
    Signature {
        start: b"\0\x01\0\0Standard ",
        description: "an Access database, or a personal geodatabase",
        fix: EXPORT_FIX,
    },
    Signature {
        start: b"\xff\xe0\x04o5m",
        description: "an OpenStreetMap o5m file",
        fix: "Convert it: `osmconvert in.o5m -o=out.osm.pbf`.",
    },
];

/// Why none of our GDAL drivers took a file.
pub(super) fn unrecognised(path: &Path) -> Fault {
    let head = vsi::head(path);
    let identified = identify_by_signature(&head)
        .or_else(|| identify_by_extension(path))
        .or_else(|| identify_json(&head))
        .or_else(|| identify_by_driver(path));
    if let Some(fault) = identified {
        return fault;
    }

    if json::read_document(path).is_some() {
        return other_json("JSON, but no list of GeoJSON or Esri JSON features");
    }
    if head.is_empty() && !path.is_dir() {
        return fault("the file is empty", "Copy or download it again.");
    }
    match &*extension(path) {
        extension @ ("geojson" | "gpkg" | "fgb" | "gdb" | "osm" | "shp") => {
            damaged(format!("it is no whole .{extension} file"))
        }
        _ => fault(
            "the file is in no format that railnoise reads",
            "docs/inputs.md lists the formats. A table of text needs the ending .csv, .tsv or \
             .txt.",
        ),
    }
}

fn wrong_format(description: &str, fix: impl Into<String>) -> Fault {
    let message = format!("the file cannot be read as it is: it is {description}");
    fault(message, fix)
}

/// A sound zip whose files GDAL cannot get at.
pub(super) fn identify_closed_zip(path: &Path) -> Option<Fault> {
    let fix = "Unpack it, and name the file that was inside.";
    let mut zip = zip::ZipArchive::new(std::fs::File::open(path).ok()?).ok()?;
    for index in 0..zip.len() {
        let member = zip.by_index_raw(index).ok()?;
        if member.encrypted() {
            return Some(wrong_format("a zip with a password", fix));
        }
        let usual = [CompressionMethod::STORE, CompressionMethod::DEFLATE];
        if !usual.contains(&member.compression()) {
            return Some(wrong_format(
                "a zip that is compressed in an unusual way",
                fix,
            ));
        }
    }
    None
}

/// For sound JSON that holds no layer.
pub(super) fn other_json(description: &str) -> Fault {
    let fix = "Download the data as GeoJSON, or save it as CSV with `lat` and `lon` columns.";
    wrong_format(description, fix)
}

/// A format that is told by its first bytes, and that holds no table or layer that we read.
pub(super) fn identify_by_signature(head: &[u8]) -> Option<Fault> {
    if let Some(signature) = SIGNATURES.iter().find(|own| head.starts_with(own.start)) {
        Some(wrong_format(signature.description, signature.fix))
    } else if head.get(TAR_SIGNATURE_BYTES) == Some(b"ustar") {
        Some(wrong_format("a tar archive", UNPACK_FIX))
    } else if xml::root_name(head).as_deref() == Some("html") {
        let fix = "If it shows a table, open it in a spreadsheet and save it as XLSX. If not, \
                   download the data again.";
        Some(wrong_format("a web page", fix))
    } else {
        None
    }
}

fn identify_by_extension(path: &Path) -> Option<Fault> {
    Some(match &*extension(path) {
        "qgz" | "qgs" | "qlr" | "aprx" | "mxd" | "lyr" | "lyrx" => wrong_format(
            "a GIS project or layer file, which only points to data",
            "Name the data's own file.",
        ),
        "shx" | "prj" | "cpg" | "sbn" | "sbx" | "qix" => {
            wrong_format("one part of a shapefile", "Name the .shp file.")
        }
        "xlsb" | "numbers" | "fods" | "xltx" => {
            wrong_format("a workbook of another kind", "Save it as XLSX or CSV.")
        }
        "doc" | "docx" => wrong_format("a Word document", "Copy its table into a spreadsheet."),
        _ => return None,
    })
}

/// JSON that is not GeoJSON.
fn identify_json(head: &[u8]) -> Option<Fault> {
    const ERROR_START: &[u8] = b"{\"error\"";
    let visible = head.iter().filter(|byte| !byte.is_ascii_whitespace());
    let start: Vec<u8> = visible.take(ERROR_START.len()).copied().collect();

    if start == ERROR_START {
        Some(wrong_format(
            "a server's error message",
            "The download gave this in place of the data. Download it again.",
        ))
    } else if start.starts_with(b"{") && contains_text(head, "\"elements\"") {
        Some(wrong_format(
            "OpenStreetMap data in Overpass's JSON",
            "Ask Overpass for `[out:xml]`, or export it as GeoJSON.",
        ))
    } else if start.starts_with(b"[") {
        Some(wrong_format(
            "a JSON list, not GeoJSON",
            "Download the data as CSV or GeoJSON.",
        ))
    } else {
        None
    }
}

/// A format that GDAL knows, but that railnoise does not open.
fn identify_by_driver(path: &Path) -> Option<Fault> {
    // SAFETY: the path outlives the call.
    let driver =
        unsafe { gdal_sys::GDALIdentifyDriver(vsi::c_path(path).as_ptr(), ptr::null_mut()) };
    if driver.is_null() {
        return None;
    }
    // SAFETY: a driver lives as long as the program, and so does its name.
    let name = unsafe { CStr::from_ptr(gdal_sys::GDALGetDriverLongName(driver)) }.to_string_lossy();
    // SAFETY: the driver is valid, and the key is a C string.
    let vector_capability =
        unsafe { gdal_sys::GDALGetMetadataItem(driver, c"DCAP_VECTOR".as_ptr(), ptr::null()) };

    if vector_capability.is_null() {
        let fix = "Name a layer of points, lines or polygons.";
        return Some(wrong_format(&format!("a raster ({name})"), fix));
    }
    if name == "GeoPackage" {
        let fix = "Name a file with a layer of points, lines or polygons.";
        return Some(wrong_format("a GeoPackage with no layer of features", fix));
    }
    // GDAL takes some JSON for these that it then cannot read.
    if matches!(&*name, "GeoJSON" | "ESRIJSON") {
        return None;
    }
    let fix = format!(
        "Convert it in QGIS, or with `ogr2ogr out.gpkg {}`.",
        file_name(path)
    );
    Some(wrong_format(&format!("in the format {name}"), fix))
}

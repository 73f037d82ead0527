//! Says what a file is when it cannot be read, so that a sound one is never called damaged.

use std::ffi::CStr;
use std::path::Path;

use memchr::memmem;

use super::{vsi, xml};
use crate::base::log::{Fault, fault};
use crate::input::files::{extension, file_name};

const UNPACK: &str =
    "Unpack it, and name the file that was inside. Of archives, only zip is read as it is.";
const EXPORT: &str =
    "Open it in the program that made it, and export the layer as a GeoPackage or a shapefile.";
const NOT_THE_DATA: &str = "The download gave this in place of the data. Download it again.";

/// A format that is known by its first bytes.
struct Signature {
    start: &'static [u8],
    name: &'static str,
    fix: &'static str,
}

const SIGNATURES: [Signature; 12] = [
    Signature {
        start: b"PAR1",
        name: "a Parquet or GeoParquet file, and this GDAL has no driver for that",
        fix: "Convert it with a GDAL that has one, such as conda-forge's (libgdal-arrow-parquet) or a recent QGIS's: \
              `ogr2ogr out.gpkg in.parquet`.",
    },
    Signature {
        start: b"ARROW1",
        name: "an Arrow or Feather file, and this GDAL has no driver for that",
        fix: "Convert it with a GDAL that has one, such as conda-forge's: `ogr2ogr out.gpkg in.arrow`.",
    },
    Signature {
        start: b"\x1f\x8b",
        name: "a gzip archive",
        fix: UNPACK,
    },
    Signature {
        start: b"BZh",
        name: "a bzip2 archive",
        fix: UNPACK,
    },
    Signature {
        start: b"\xfd7zXZ",
        name: "an xz archive",
        fix: UNPACK,
    },
    Signature {
        start: b"\x28\xb5\x2f\xfd",
        name: "a Zstandard archive",
        fix: UNPACK,
    },
    Signature {
        start: b"7z\xbc\xaf",
        name: "a 7-Zip archive, or an ArcGIS package",
        fix: UNPACK,
    },
    Signature {
        start: b"Rar!",
        name: "a RAR archive",
        fix: UNPACK,
    },
    Signature {
        start: b"%PDF",
        name: "a PDF",
        fix: "Copy its table into a spreadsheet, or ask for the data itself.",
    },
    Signature {
        start: b"AC10",
        name: "an AutoCAD drawing (DWG)",
        fix: EXPORT,
    },
    Signature {
        start: b"\0\x01\0\0Standard ",
        name: "an Access database, or a personal geodatabase",
        fix: EXPORT,
    },
    Signature {
        start: b"\xff\xe0\x04o5m",
        name: "an OpenStreetMap o5m file",
        fix: "Convert it: `osmconvert in.o5m -o=out.osm.pbf`.",
    },
];

/// For a file that is of a format that we read, and that breaks its rules.
pub(super) fn damaged(cause: impl std::fmt::Display) -> Fault {
    fault(
        format!("the file cannot be read: {cause}"),
        "It may be cut off or damaged. Copy or export it again.",
    )
}

fn it_is(name: &str, fix: impl Into<String>) -> Fault {
    fault(
        format!("the file cannot be read as it is: it is {name}"),
        fix,
    )
}

/// A format that is told by its first bytes, and that holds no table or layer that we read.
pub(super) fn by_signature(head: &[u8]) -> Option<Fault> {
    if let Some(signature) = SIGNATURES
        .iter()
        .find(|signature| head.starts_with(signature.start))
    {
        return Some(it_is(signature.name, signature.fix));
    }
    if head.get(257..262) == Some(b"ustar") {
        return Some(it_is("a tar archive", UNPACK));
    }
    let is_web_page = xml::root_name(head).is_some_and(|root| root == "html");
    let fix = "If it shows a table, open it in a spreadsheet and save it as XLSX. If not, download the data again.";
    is_web_page.then(|| it_is("a web page", fix))
}

fn by_content(head: &[u8]) -> Option<Fault> {
    let has = |text: &str| memmem::find(head, text.as_bytes()).is_some();
    let packed: Vec<u8> = head
        .iter()
        .copied()
        .filter(|byte| !byte.is_ascii_whitespace())
        .take(16)
        .collect();
    if packed.starts_with(b"{\"error\"") {
        Some(it_is("a server's error message", NOT_THE_DATA))
    } else if packed.starts_with(b"{") && has("\"elements\"") {
        Some(it_is(
            "OpenStreetMap data in Overpass's JSON",
            "Ask Overpass for `[out:xml]`, or export it as GeoJSON.",
        ))
    } else if packed.starts_with(b"[") {
        Some(it_is(
            "a JSON list, not GeoJSON",
            "Download the data as CSV or GeoJSON.",
        ))
    } else {
        None
    }
}

fn by_extension(path: &Path) -> Option<Fault> {
    Some(match &*extension(path) {
        "qgz" | "qgs" | "qlr" | "aprx" | "mxd" | "lyr" | "lyrx" => it_is(
            "a GIS project or layer file, which only points to data",
            "Name the data's own file.",
        ),
        "shx" | "prj" | "cpg" | "sbn" | "sbx" | "qix" => {
            it_is("one part of a shapefile", "Name the .shp file.")
        }
        "xlsb" | "numbers" | "fods" | "xltx" => {
            it_is("a workbook of another kind", "Save it as XLSX or CSV.")
        }
        "doc" | "docx" => it_is("a Word document", "Copy its table into a spreadsheet."),
        _ => return None,
    })
}

/// A format that GDAL knows, but that railnoise does not open.
fn by_driver(path: &Path) -> Option<Fault> {
    // SAFETY: the path outlives the call. A driver lives as long as the program, and its names are copied.
    let (name, is_vector) = unsafe {
        let driver = gdal_sys::GDALIdentifyDriver(vsi::c_path(path).as_ptr(), std::ptr::null_mut());
        if driver.is_null() {
            return None;
        }
        let is_vector =
            !gdal_sys::GDALGetMetadataItem(driver, c"DCAP_VECTOR".as_ptr(), std::ptr::null())
                .is_null();
        (
            CStr::from_ptr(gdal_sys::GDALGetDriverLongName(driver))
                .to_string_lossy()
                .into_owned(),
            is_vector,
        )
    };
    Some(if is_vector {
        let fix = format!(
            "Convert it in QGIS, or with `ogr2ogr out.gpkg {}`.",
            file_name(path)
        );
        it_is(&format!("in the format {name}"), fix)
    } else {
        it_is(
            &format!("a raster ({name})"),
            "Name a layer of points, lines or polygons.",
        )
    })
}

/// Why none of our GDAL drivers took a file.
pub(super) fn unrecognised(path: &Path) -> Fault {
    let head = vsi::head(path);
    let named = by_signature(&head)
        .or_else(|| by_extension(path))
        .or_else(|| by_content(&head));
    named.or_else(|| by_driver(path)).unwrap_or_else(|| match &*extension(path) {
        _ if head.is_empty() && !path.is_dir() => fault("the file is empty", "Copy or download it again."),
        ending @ ("geojson" | "gpkg" | "fgb" | "gdb" | "osm" | "shp") => {
            damaged(format!("it is no whole .{ending} file"))
        }
        _ => fault(
            "the file is in no format that railnoise reads",
            "docs/inputs.md lists the formats. A table of text needs the ending .csv, .tsv or .txt.",
        ),
    })
}

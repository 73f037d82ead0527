//! GDAL, started once, quiet, and shut off from the network.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::path::Path;
use std::sync::Once;

use gdal::{Dataset, DatasetOptions, DriverManager, GdalOpenFlags};

use super::unreadable::{damaged, unrecognised};
use crate::base::log::Fault;
use crate::input::files::{entries, file_name};

/// Drivers that reach a server, or that open whatever a file tells them to.
const REMOTE_DRIVERS: &str = "WMS WMTS WCS WFS OAPIF OGCAPI HTTP DAAS EEDA EEDAI PLMOSAIC PLSCENES NGW CSW Carto AmigoCloud \
    Elasticsearch PostgreSQL PostGISRaster MySQL MSSQLSpatial ODBC OGR_OGDI STACIT STACTA GTI GDALG KMLSUPEROVERLAY GPSBabel \
    netCDF DODS MongoDBv3 ADBC";

type Fetch = unsafe extern "C" fn(
    *const c_char,
    *mut c_void,
    *mut c_void,
    *mut c_void,
    *mut c_void,
    *mut c_void,
    *mut c_void,
) -> *mut c_void;

unsafe extern "C" {
    fn CPLHTTPSetFetchCallback(fetch: Fetch, data: *mut c_void);
}

/// Answers every HTTP request that GDAL makes with a failure.
unsafe extern "C" fn refuse(
    _: *const c_char,
    _: *mut c_void,
    _: *mut c_void,
    _: *mut c_void,
    _: *mut c_void,
    _: *mut c_void,
    _: *mut c_void,
) -> *mut c_void {
    // SAFETY: a CPLHTTPResult is well under 256 bytes, is valid when zeroed, and starts with its status.
    unsafe {
        let result = gdal_sys::CPLCalloc(1, 256);
        *result.cast::<c_int>() = 1;
        result
    }
}

/// GDAL's own quiet handler still prints debugging messages.
unsafe extern "C" fn keep_quiet(_: gdal_sys::CPLErr::Type, _: c_int, _: *const c_char) {}

pub(crate) fn start() {
    static STARTED: Once = Once::new();
    STARTED.call_once(|| {
        for (key, value) in [
            ("GDAL_SKIP", REMOTE_DRIVERS),
            // No address equals this one, which closes /vsicurl and its kin.
            ("CPL_VSIL_CURL_ALLOWED_FILENAME", "none"),
            // Looking up the code of each .prj file takes longer than reading a small layer.
            ("USE_OSR_FIND_MATCHES", "NO"),
            ("OGR_GEOJSON_MAX_OBJ_SIZE", "400"),
            ("CPL_VSIL_GZIP_WRITE_PROPERTIES", "NO"),
            ("GDAL_CACHEMAX", "128"),
        ] {
            // This fails only on a NUL byte.
            let _ = gdal::config::set_config_option(key, value);
        }
        // SAFETY: both callbacks are plain functions that live as long as the program.
        unsafe {
            gdal_sys::CPLSetErrorHandler(Some(keep_quiet));
            gdal_sys::OSRSetPROJEnableNetwork(0);
            CPLHTTPSetFetchCallback(refuse, std::ptr::null_mut());
        }
        DriverManager::register_all();
    });
}

/// The failure that GDAL has reported on this thread since the last call, if any.
pub(crate) fn take_failure() -> Option<String> {
    // SAFETY: the message belongs to this thread, and is copied before it is reset.
    unsafe {
        let failed = gdal_sys::CPLGetLastErrorType() >= gdal_sys::CPLErr::CE_Failure;
        let message = failed.then(|| {
            CStr::from_ptr(gdal_sys::CPLGetLastErrorMsg())
                .to_string_lossy()
                .into_owned()
        });
        gdal_sys::CPLErrorReset();
        message
    }
}

pub(crate) fn open(
    path: &Path,
    kind: GdalOpenFlags,
    drivers: Option<&[&str]>,
    options: &[&str],
) -> Result<Dataset, Fault> {
    start();
    let open_flags = kind | GdalOpenFlags::GDAL_OF_VERBOSE_ERROR;
    let options = DatasetOptions {
        open_flags,
        allowed_drivers: drivers,
        open_options: Some(options),
        sibling_files: None,
    };
    Dataset::open_ex(path, options).map_err(|cause| match cause {
        gdal::errors::GdalError::NullPointer { msg, .. } if msg.contains("not recognized") => {
            unrecognised(path)
        }
        gdal::errors::GdalError::NullPointer { msg, .. } => damaged(msg),
        other => damaged(other),
    })
}

/// The versions of GDAL and PROJ that are in use.
pub(crate) fn versions() -> [String; 2] {
    let [mut major, mut minor, mut patch] = [0; 3];
    // SAFETY: GDAL writes one integer through each pointer.
    unsafe { gdal_sys::OSRGetPROJVersion(&mut major, &mut minor, &mut patch) };
    [
        gdal::version::VersionInfo::release_name(),
        format!("{major}.{minor}.{patch}"),
    ]
}

/// A digest of the names and sizes of PROJ's database and grids. A new grid moves what is on an old datum.
pub(crate) fn proj_data() -> String {
    use sha2::Digest;
    start();
    // SAFETY: the list is ours and ends in null. Its names are copied before it is freed.
    let folders: Vec<String> = unsafe {
        let list = gdal_sys::OSRGetPROJSearchPaths();
        let folder = |i| {
            CStr::from_ptr(*list.offset(i as isize))
                .to_string_lossy()
                .into_owned()
        };
        let folders = (0..gdal_sys::CSLCount(list)).map(folder).collect();
        gdal_sys::CSLDestroy(list);
        folders
    };
    let mut digest = sha2::Sha256::new();
    for file in folders.iter().flat_map(|folder| entries(Path::new(folder))) {
        // Other programs keep their downloads in this one.
        if let Some(found) = file
            .metadata()
            .ok()
            .filter(|found| found.is_file() && file_name(&file) != "cache.db")
        {
            digest.update(format!("{} {}\n", file_name(&file), found.len()));
        }
    }
    digest
        .finalize()
        .iter()
        .take(6)
        .map(|byte| format!("{byte:02x}"))
        .collect()
}

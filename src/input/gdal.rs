//! GDAL, started once, quiet, and shut off from the network.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::path::Path;
use std::sync::Once;

use gdal::DriverManager;
use sha2::{Digest, Sha256};

use crate::input::files::{entries, file_name};

/// Drivers that reach a server, or that open whatever a file tells them to.
const REMOTE_DRIVERS: &str = "WMS WMTS WCS WFS OAPIF OGCAPI HTTP DAAS EEDA EEDAI PLMOSAIC \
    PLSCENES NGW CSW Carto AmigoCloud Elasticsearch PostgreSQL PostGISRaster MySQL MSSQLSpatial \
    ODBC OGR_OGDI STACIT STACTA GTI GDALG KMLSUPEROVERLAY GPSBabel netCDF DODS MongoDBv3 ADBC";

const CONFIG_OPTIONS: [(&str, &str); 6] = [
    ("GDAL_SKIP", REMOTE_DRIVERS),
    // No address equals this one, which closes /vsicurl and its kin.
    ("CPL_VSIL_CURL_ALLOWED_FILENAME", "none"),
    // Looking up the code of each .prj file takes longer than reading a small layer.
    ("USE_OSR_FIND_MATCHES", "NO"),
    ("OGR_GEOJSON_MAX_OBJ_SIZE", "400"),
    ("CPL_VSIL_GZIP_WRITE_PROPERTIES", "NO"),
    ("GDAL_CACHEMAX", "128"),
];

/// GDAL's `CPLHTTPFetchCallbackFunc`.
type FetchCallback = unsafe extern "C" fn(
    *const c_char,
    *mut c_void,
    *mut c_void,
    *mut c_void,
    *mut c_void,
    *mut c_void,
    *mut c_void,
) -> *mut c_void;

unsafe extern "C" {
    fn CPLHTTPSetFetchCallback(fetch: FetchCallback, data: *mut c_void);
}

/// Answers every HTTP request that GDAL makes with a failure.
unsafe extern "C" fn refuse_request(
    _: *const c_char,
    _: *mut c_void,
    _: *mut c_void,
    _: *mut c_void,
    _: *mut c_void,
    _: *mut c_void,
    _: *mut c_void,
) -> *mut c_void {
    // SAFETY: a CPLHTTPResult is well under 256 bytes, is valid when zeroed, and starts with its
    // status.
    unsafe {
        let result = gdal_sys::CPLCalloc(1, 256);
        *result.cast::<c_int>() = 1;
        result
    }
}

/// GDAL's own quiet handler still prints debugging messages.
unsafe extern "C" fn ignore_message(_: gdal_sys::CPLErr::Type, _: c_int, _: *const c_char) {}

/// To be called before any use of GDAL. Only the first call does anything.
pub(crate) fn start() {
    static STARTED: Once = Once::new();
    STARTED.call_once(|| {
        for (key, value) in CONFIG_OPTIONS {
            // This fails only on a NUL byte.
            let _ = gdal::config::set_config_option(key, value);
        }
        // SAFETY: both callbacks are plain functions that live as long as the program.
        unsafe {
            gdal_sys::CPLSetErrorHandler(Some(ignore_message));
            gdal_sys::OSRSetPROJEnableNetwork(0);
            CPLHTTPSetFetchCallback(refuse_request, std::ptr::null_mut());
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

/// Copies one of GDAL's lists of strings, and frees it.
///
/// # Safety
///
/// The list must be null or end in null, and be the caller's to free.
pub(super) unsafe fn take_string_list(list: *mut *mut c_char) -> Vec<String> {
    // SAFETY: each string is within the list's count, and is copied before the list is freed.
    unsafe {
        let mut strings = Vec::new();
        for i in 0..gdal_sys::CSLCount(list) {
            let string = CStr::from_ptr(*list.offset(i as isize));
            strings.push(string.to_string_lossy().into_owned());
        }
        gdal_sys::CSLDestroy(list);
        strings
    }
}

/// The versions of the libraries that are in use, such as "3.6.2".
pub(crate) struct LibraryVersions {
    pub gdal: String,
    pub proj: String,
}

pub(crate) fn versions() -> LibraryVersions {
    let [mut major, mut minor, mut patch] = [0; 3];
    // SAFETY: GDAL writes one integer through each pointer.
    unsafe { gdal_sys::OSRGetPROJVersion(&mut major, &mut minor, &mut patch) };
    LibraryVersions {
        gdal: gdal::version::VersionInfo::release_name(),
        proj: format!("{major}.{minor}.{patch}"),
    }
}

/// A digest of the names and sizes of PROJ's database and grids. A new grid moves what is on an
/// old datum.
pub(crate) fn proj_data() -> String {
    const DIGEST_BYTES: usize = 6;

    start();
    // SAFETY: the list is ours and ends in null.
    let folders = unsafe { take_string_list(gdal_sys::OSRGetPROJSearchPaths()) };

    let mut hasher = Sha256::new();
    for file in folders.iter().flat_map(|folder| entries(Path::new(folder))) {
        let name = file_name(&file);
        // Other programs keep their downloads in cache.db.
        if let Ok(metadata) = file.metadata()
            && metadata.is_file()
            && name != "cache.db"
        {
            hasher.update(format!("{name} {}\n", metadata.len()));
        }
    }

    let digest = hasher.finalize();
    let leading_bytes = digest.iter().take(DIGEST_BYTES);
    leading_bytes.map(|byte| format!("{byte:02x}")).collect()
}

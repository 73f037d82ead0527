//! The marks that a server leaves in a JSON download when it stops before the last feature.

use std::io::Read;
use std::path::Path;

use memchr::memmem;

use super::vsi;
use crate::base::log::{FileLocation, Log, WarningCode};

const CHUNK_BYTES: u64 = 1 << 20;
/// A key and its value fit in this.
const OVERLAP_BYTES: usize = 128;

/// The first value of each of some keys, as written. A server may put them before the features or after.
fn values<const N: usize>(path: &Path, keys: [&str; N]) -> [Option<String>; N] {
    let mut found = [const { None }; N];
    let Ok(mut file) = vsi::File::open(path) else {
        return found;
    };
    let mut window = Vec::new();
    while file
        .by_ref()
        .take(CHUNK_BYTES)
        .read_to_end(&mut window)
        .is_ok_and(|read| read > 0)
    {
        for (key, found) in keys
            .iter()
            .zip(&mut found)
            .filter(|(_, found)| found.is_none())
        {
            let key = format!("\"{key}\"");
            *found = memmem::find_iter(&window, &key)
                .find_map(|start| value_at(&window[start + key.len()..]));
        }
        window.drain(..window.len().saturating_sub(OVERLAP_BYTES));
    }
    found
}

/// The word or number after a colon. `None` if the text ends before it does.
fn value_at(text: &[u8]) -> Option<String> {
    let value = text
        .trim_ascii_start()
        .strip_prefix(b":")?
        .trim_ascii_start();
    let end = value
        .iter()
        .position(|byte| !byte.is_ascii_alphanumeric())?;
    Some(String::from_utf8_lossy(&value[..end]).into_owned())
}

/// Warns of ArcGIS's `exceededTransferLimit`, and of a WFS or OGC API answer with fewer features than matched.
pub(super) fn warn_if_cut_short(path: &Path, file: &FileLocation, log: &mut Log) {
    let [exceeded, matched, returned] = values(
        path,
        ["exceededTransferLimit", "numberMatched", "numberReturned"],
    );
    let number = |text: Option<String>| text?.parse::<u64>().ok();
    let sign = match number(matched).zip(number(returned)) {
        _ if exceeded.as_deref() == Some("true") => "it says exceededTransferLimit".to_owned(),
        Some((matched, returned)) if returned < matched => {
            format!("it has {returned} of {matched} features")
        }
        _ => return,
    };
    log.warn(
        WarningCode::IncompleteDownload,
        file,
        format!("the download is incomplete, since the server stopped at its limit: {sign}"),
        "Download the whole layer, or a smaller area. If `file` lists every page of it, accept this warning.",
    );
}

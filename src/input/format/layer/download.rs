//! The marks that a server leaves in a JSON download when it stops before the last feature.

use std::io::Read;
use std::path::Path;

use memchr::memmem;

use crate::base::log::{FileLocation, Log, WarningCode};
use crate::input::format::vsi;

const CHUNK_BYTES: u64 = 1 << 20;
/// How much of one chunk is searched again with the next. A key and its value fit in this.
const OVERLAP_BYTES: usize = 128;

/// Warns of ArcGIS's `exceededTransferLimit`, and of a WFS or OGC API answer with fewer features
/// than matched.
pub(super) fn warn_if_cut_short(path: &Path, location: &FileLocation, log: &mut Log) {
    let keys = ["exceededTransferLimit", "numberMatched", "numberReturned"];
    let [exceeded, matched, returned] = first_values(path, keys);
    let as_count = |text: Option<String>| text?.parse::<u64>().ok();

    let evidence = if exceeded.as_deref() == Some("true") {
        "it says exceededTransferLimit".to_owned()
    } else if let Some(matched) = as_count(matched)
        && let Some(returned) = as_count(returned)
        && returned < matched
    {
        format!("it has {returned} of {matched} features")
    } else {
        return;
    };
    log.warn(
        WarningCode::IncompleteDownload,
        location,
        format!("the download is incomplete, since the server stopped at its limit: {evidence}"),
        "Download the whole layer, or a smaller area. If `file` lists every page of it, accept \
         this warning.",
    );
}

/// The first value of each of some keys, as written. A server may put them before the features or
/// after.
fn first_values<const N: usize>(path: &Path, keys: [&str; N]) -> [Option<String>; N] {
    let mut values = [const { None }; N];
    let Ok(mut file) = vsi::File::open(path) else {
        return values;
    };

    let mut window = Vec::new();
    while let Ok(1..) = file.by_ref().take(CHUNK_BYTES).read_to_end(&mut window) {
        for (key, value) in keys.iter().zip(&mut values) {
            if value.is_none() {
                *value = find_value(&window, key);
            }
        }
        window.drain(..window.len().saturating_sub(OVERLAP_BYTES));
    }
    values
}

fn find_value(text: &[u8], key: &str) -> Option<String> {
    let key = format!("\"{key}\"");
    memmem::find_iter(text, &key).find_map(|start| value_after_colon(&text[start + key.len()..]))
}

/// The word or number after a colon. `None` if the text ends before it does.
fn value_after_colon(text: &[u8]) -> Option<String> {
    let value = text
        .trim_ascii_start()
        .strip_prefix(b":")?
        .trim_ascii_start();
    let end = value
        .iter()
        .position(|byte| !byte.is_ascii_alphanumeric())?;
    Some(String::from_utf8_lossy(&value[..end]).into_owned())
}

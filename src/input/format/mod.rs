//! File formats, each brought to the same rows of cells.

mod delimited;
mod filter;
pub(crate) mod gdal;
mod header;
pub(crate) mod layer;
mod shapefile;
pub(crate) mod table;
mod workbook;

use encoding_rs::Encoding;

use crate::base::format::quoted;
use crate::base::log::{Fault, fault};

/// One line of a table, with its number as an editor or a spreadsheet shows it.
#[derive(Clone, Debug)]
struct Record {
    number: usize,
    cells: csv::StringRecord,
}

type Records = Box<dyn Iterator<Item = Result<Record, Fault>>>;

fn encoding(label: Option<&str>) -> Result<Option<&'static Encoding>, Fault> {
    let known = |label: &str| {
        let fix = "Use a name such as \"utf-8\", \"utf-16\" or \"windows-1252\".";
        Encoding::for_label(label.as_bytes()).ok_or_else(|| fault(format!("{} is not an encoding", quoted(label)), fix))
    };
    label.map(known).transpose()
}

/// Text in the encoding that the study names; else UTF-8 if it is valid as such; else Windows-1252.
fn decode<'a>(bytes: &'a [u8], encoding: Option<&'static Encoding>) -> std::borrow::Cow<'a, str> {
    match (encoding, str::from_utf8(bytes)) {
        (None, Ok(text)) => text.into(),
        _ => encoding.unwrap_or(encoding_rs::WINDOWS_1252).decode_without_bom_handling(bytes).0,
    }
}

fn unreadable(cause: impl std::fmt::Display) -> Fault {
    fault(format!("the file cannot be read: {cause}"), "It may be cut off or damaged. Copy or export it again.")
}

//! What the kinds of workbook have in common.

use std::io::Cursor;

use calamine::SheetVisible;
use typed_index_collections::TiVec;

use super::sheet::Sheet;
use crate::base::id::id_types;
use crate::base::limits;
use crate::base::log::{Fault, fault};

id_types! {
    /// A sheet of one workbook, in the order of the tabs.
    SheetId,
}

/// An XLSX or ODS file in memory.
pub(super) type Zip<'a> = zip::ZipArchive<Cursor<&'a [u8]>>;

/// A workbook in one of the formats.
pub(super) trait Workbook {
    fn tabs(&self) -> TiVec<SheetId, Tab>;

    /// No sheet is asked for twice.
    fn read_sheet(&mut self, sheet: SheetId) -> Result<Sheet, Fault>;
}

/// What is known of a sheet without reading it.
#[derive(Clone)]
pub(super) struct Tab {
    pub name: String,
    pub is_hidden: bool,
}

impl From<&calamine::Sheet> for Tab {
    fn from(sheet: &calamine::Sheet) -> Self {
        Self {
            name: sheet.name.clone(),
            is_hidden: sheet.visible != SheetVisible::Visible,
        }
    }
}

pub(super) fn too_large() -> Fault {
    const MEGABYTE: u64 = 1 << 20;
    let limit = limits::WORKBOOK_BYTES / MEGABYTE;
    let message = format!("the workbook unpacks to over {limit} MB");
    fault(message, "Save the sheet as CSV.")
}

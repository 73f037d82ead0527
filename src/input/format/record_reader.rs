//! The interface that every format implements, and what a format is told when it opens a file.

use std::ops::ControlFlow;

use crate::base::log::{Fault, Log};
use crate::input::coordinates::crs::Crs;
use crate::input::coordinates::shape::GeometryTypes;
use crate::input::table::context::FileContext;
use crate::input::table::headings::{ColumnId, Headings};
use crate::input::table::number::MarkEvidence;
use crate::input::table::record::Record;
use crate::input::table::schema::Schema;
use crate::study::settings::InputSettings;

/// Takes each record in turn, and may stop the reading.
pub(crate) type RecordVisitor<'a> = dyn FnMut(&Record<'_>, &mut Log) -> ControlFlow<()> + 'a;

/// An open table or layer.
pub(crate) trait RecordReader {
    fn headings(&self) -> &Headings;

    /// The kinds of geometry that it may hold. A plain table holds none.
    fn geometry_types(&self) -> GeometryTypes;

    /// `None` if the file does not say.
    fn crs(&self) -> Option<Result<Crs, Fault>>;

    /// Calls `visit` with every record in turn. A record has a cell for each of `columns`, which
    /// is blank for a `None`. Those of the fields come first, then those that the filter reads.
    fn read(
        self: Box<Self>,
        file: &FileContext<'_>,
        columns: &[Option<ColumnId>],
        log: &mut Log,
        visit: &mut RecordVisitor<'_>,
    ) -> Result<(), Fault>;

    /// The number of the row that has the headings, if they stand in one.
    fn header_row(&self) -> Option<usize> {
        None
    }

    /// Names that would be columns too, if the study named them.
    fn columns_on_request(&self) -> Vec<&str> {
        Vec::new()
    }

    /// What the file calls its feature IDs.
    fn feature_id_name(&self) -> Option<&str> {
        None
    }

    /// How the numbers that are written as text in some columns show their decimal mark.
    fn mark_evidence(&self, _columns: &[ColumnId]) -> MarkEvidence {
        MarkEvidence::PointByCustom
    }
}

/// What an input is about. It says which features to take from a file that holds a whole map.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Theme {
    Track,
    Crossings,
    Buildings,
    Any,
}

/// What is wanted from a file.
#[derive(Clone, Copy)]
pub(crate) struct OpenOptions<'a> {
    pub input: &'a InputSettings,
    /// The kinds of geometry that the input can use.
    pub geometry_types: GeometryTypes,
    pub theme: Theme,
    /// The fields by which the headings of a table are found.
    pub schema: &'a Schema<'a>,
}

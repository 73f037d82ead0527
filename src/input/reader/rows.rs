//! Takes the records of one file through the `where` filter and into the plane, and decides which
//! of them are passed on as rows.

use std::ops::ControlFlow;

use super::coordinate_columns::shape_in_cells;
use super::placer::Placer;
use super::request::{Request, SpatialFilter};
use crate::base::log::{Fault, Log, WarningCode};
use crate::input::coordinates::shape::is_over_vertex_limit;
use crate::input::table::context::FileContext;
use crate::input::table::filter::Filter;
use crate::input::table::headings::ColumnId;
use crate::input::table::record::{Defect, Record};
use crate::input::table::row::{Placement, Row};

/// Makes rows of the records of one file, and counts them.
pub(super) struct RowVisitor<'a> {
    pub request: Request<'a>,
    pub file: &'a FileContext<'a>,
    pub filter: Option<Filter>,
    /// `None` if no geometry is wanted.
    pub placer: Option<Placer<'a>>,
    /// Whether the geometry is in the cells.
    pub has_coordinate_columns: bool,
    /// How many have passed the filter, the far ones included.
    pub rows: usize,
    pub far_rows: usize,
}

impl RowVisitor<'_> {
    /// The cells that each record must have: one for each field, then those that the filter tests.
    pub(super) fn columns(&self) -> Vec<Option<ColumnId>> {
        let mut columns = self.file.columns.clone();
        if let Some(filter) = &self.filter {
            columns.extend(filter.columns.iter().copied().map(Some));
        }
        columns
    }

    /// Breaks once there are too many rows.
    pub(super) fn visit(
        &mut self,
        record: &Record<'_>,
        log: &mut Log,
        on_row: &mut dyn FnMut(&mut Row<'_>),
    ) -> ControlFlow<()> {
        let file = self.file;
        let (cells, filter_cells) = record.cells.split_at(file.fields.len());
        let has_coordinate_columns = self.has_coordinate_columns;
        let read_shape = || {
            if has_coordinate_columns {
                shape_in_cells(file, cells)
            } else {
                (record.shape)()
            }
        };

        if let Some(filter) = &mut self.filter {
            let with_shape = Record {
                shape: &read_shape,
                defect: None,
                ..*record
            };
            if !filter.passes(
                &with_shape,
                filter_cells,
                file.decimal_mark(),
                &file.location,
                log,
            ) {
                return ControlFlow::Continue(());
            }
        }
        self.rows += 1;
        if self.rows > self.request.max_rows {
            return ControlFlow::Break(());
        }

        let mut row = Row::new(file, record.number, cells);
        row.name = record.name;
        if let Some(placer) = &mut self.placer {
            let is_near = spatial_filter_for(&row, &self.request);
            let shape = read_shape();
            if let Err(fault) = &shape
                && is_over_vertex_limit(fault)
            {
                log.error(&row.location(), &fault.message, &fault.fix);
                return ControlFlow::Continue(());
            }
            placer.place(&mut row, shape, is_near);
        }
        if row.placement == Placement::Far {
            self.far_rows += 1;
        }

        let is_usable = match &record.defect {
            Some(defect) => self.check_defect(&mut row, defect),
            None => true,
        };
        if is_usable && self.check_placement(&mut row) {
            on_row(&mut row);
        }
        if !row.log.is_empty() {
            log.absorb(row.log);
        }
        ControlFlow::Continue(())
    }

    /// Logs a defect where it matters. Returns whether the row can be used in spite of it.
    fn check_defect(&self, row: &mut Row<'_>, defect: &Defect) -> bool {
        let may_not_matter = self.request.may_exceed_study_area;
        let is_far = row.placement == Placement::Far;
        let has_geometry = self.placer.is_some() && (is_far || row.placement == Placement::Near);

        match defect {
            Defect::Hidden => {
                if !is_far {
                    let message = "the row is hidden, and was left out";
                    let fix =
                        "Unhide it if it should count. If not, delete it or accept this warning.";
                    row.discard_log();
                    row.warn(WarningCode::HiddenRow, "", message, fix);
                }
                false
            }
            Defect::Misaligned(Fault { message, fix }) => {
                if may_not_matter && (is_far || !has_geometry) {
                    let message = format!("{message}, so it was left out");
                    row.warn(WarningCode::AssumedValue, "", message, fix);
                } else {
                    row.error("", message, fix);
                }
                false
            }
            // A real total has no place on the map.
            Defect::Total if has_geometry => true,
            Defect::Total => {
                if may_not_matter {
                    row.log
                        .note(row.location(), "left out as a total of the other rows");
                } else {
                    row.error("", "the row looks like a total of the others", "Delete it.");
                }
                false
            }
            Defect::Incomplete => {
                if !is_far {
                    let is_lost = has_geometry && row.shape.is_empty();
                    let message = if is_lost {
                        "the file lacks some of this feature's nodes, so it was skipped"
                    } else {
                        "the file lacks some of this feature's nodes, so only part of it was read"
                    };
                    // That also explains why a polygon had to be repaired.
                    row.discard_log();
                    let fix = "Download an area that holds all of it.";
                    row.warn(WarningCode::IncompleteDownload, "", message, fix);
                }
                true
            }
        }
    }

    /// Returns whether a row is to be passed on, given where it lies. Logs why not, or else the
    /// spreadsheet errors in it.
    fn check_placement(&self, row: &mut Row<'_>) -> bool {
        let includes_unplaced_rows = self.request.includes_unplaced_rows;
        match row.placement {
            Placement::Far => return self.request.includes_far_rows,
            Placement::Near => {
                // The repair of a polygon can leave nothing of it, and has then warned of that.
                let has_lost_its_shape = self.placer.is_some() && row.shape.is_empty();
                if has_lost_its_shape && !includes_unplaced_rows {
                    return false;
                }
            }
            Placement::Missing | Placement::Unusable(_) | Placement::Misplaced(_) => {
                if !includes_unplaced_rows {
                    row.report_placement(self.request.may_exceed_study_area);
                    return false;
                }
            }
        }

        row.report_spreadsheet_errors();
        true
    }
}

/// The test that a row must pass to be near.
fn spatial_filter_for<'a>(row: &Row<'_>, request: &Request<'a>) -> SpatialFilter<'a> {
    let is_wanted_anywhere = request
        .is_wanted_anywhere
        .is_some_and(|is_wanted| is_wanted(row));
    match request.spatial_filter {
        Some(is_near) if !is_wanted_anywhere => is_near,
        _ => &|_| true,
    }
}

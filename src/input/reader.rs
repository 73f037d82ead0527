//! Reads any input, whatever its format, as rows with their geometry in the plane.

use std::ops::ControlFlow;
use std::path::Path;

use gdal::vector::Geometry;

use crate::base::format::{grouped, quoted, some_of};
use crate::base::limits;
use crate::base::log::{Fault, FileLocation, Log, WarningCode, fault};
use crate::geometry::bounds::Bounds;
use crate::geometry::point;
use crate::input::coordinates::crs::{CRS_FIX, Crs};
use crate::input::coordinates::shape::{GeometryTypes, Shape, is_over_limit};
use crate::input::files::locate;
use crate::input::format::{self, Defect, Record, Source, Subject, Wanted};
use crate::input::placing::{Frame, Near, Placer};
use crate::input::table::cell::{self, Cell, MarkEvidence};
use crate::input::table::columns::{Field, Schema, measure, text};
use crate::input::table::filter::Filter;
use crate::input::table::row::{Location, Origin, Row};
use crate::study::settings::InputSettings;

/// The columns that give a table its geometry.
static COORDINATES: [Field; 3] = [
    measure(
        "lat",
        "latitude, lat_dd, latdd; y, point_y, northing, ycoord, y_coord",
        &["°"],
    )
    .forgiving(),
    measure(
        "lon",
        "longitude, long, lng, longitud, lon_dd, longdd; x, point_x, easting, xcoord, x_coord",
        &["°"],
    )
    .forgiving(),
    text("wkt", "geometry, geom, the_geom").forgiving(),
];

/// What is wanted from an input.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub input: &'a InputSettings,
    pub fields: &'a [Field],
    /// Fields of another input in the same file, which `fields` in the study may name too.
    pub shared: &'a [Field],
    pub takes: GeometryTypes,
    pub subject: Subject,
    /// Whether the file may cover far more than the study, so that a bad row need not be one that matters.
    pub is_broad: bool,
    /// Rows that lie elsewhere are counted, and not passed on.
    pub near: Option<Near<'a>>,
    /// Whether a row counts as near for what it says, wherever it lies.
    pub also_near: Option<&'a dyn Fn(&Row<'_>) -> bool>,
    /// Whether far rows are passed on after all, without their shapes.
    pub takes_far: bool,
    /// Whether a row without a usable place is passed on. Its reader must then report it, if it matters.
    pub takes_unplaced: bool,
    /// Whether each of the input's files may have only some of the columns that `fields` names.
    pub has_split_columns: bool,
    pub most_rows: usize,
}

impl<'a> Request<'a> {
    pub(crate) fn layer(
        input: &'a InputSettings,
        fields: &'a [Field],
        takes: GeometryTypes,
    ) -> Self {
        Self {
            input,
            fields,
            shared: &[],
            takes,
            subject: Subject::Anything,
            is_broad: false,
            near: None,
            also_near: None,
            takes_far: false,
            takes_unplaced: false,
            has_split_columns: false,
            most_rows: limits::FEATURES,
        }
    }

    pub(crate) fn table(input: &'a InputSettings, fields: &'a [Field]) -> Self {
        Self {
            most_rows: limits::TABLE_ROWS,
            ..Self::layer(input, fields, GeometryTypes::NOTHING)
        }
    }

    pub(crate) fn near(self, near: Near<'a>) -> Self {
        Self {
            near: Some(near),
            is_broad: true,
            ..self
        }
    }
}

/// What came of reading an input.
#[derive(Debug, Default)]
pub(crate) struct Tally {
    /// All rows that pass the filter, the far ones included.
    pub rows: usize,
    pub far: usize,
    /// One for each file that could be read to its end.
    pub files: Vec<FileColumns>,
}

/// Which columns of a file were used.
#[derive(Debug)]
pub(crate) struct FileColumns {
    pub file: FileLocation,
    /// The fields that it has.
    pub fields: Vec<String>,
    /// Its headings that are no field's.
    pub unused: Vec<String>,
}

impl FileColumns {
    pub(crate) fn has(&self, field: &str) -> bool {
        self.fields.iter().any(|own| own == field)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Reader<'a> {
    /// What paths are relative to.
    pub folder: &'a Path,
    /// Without one, geometry is left in its file's own coordinates.
    pub frame: Option<&'a Frame>,
}

/// What is wrong with a file that has nothing near the track, and where.
type Astray = (FileLocation, Fault);

impl Reader<'_> {
    /// Whether a rectangle of the plane lies within some ten miles of the track that is used.
    pub(crate) fn is_in_neighbourhood(&self, bounds: &Bounds) -> bool {
        self.frame
            .is_none_or(|frame| frame.is_in_neighbourhood(bounds))
    }

    /// Calls `each` with every row. What is logged about a row counts unless `each` takes it or dismisses it.
    pub(crate) fn read(
        &self,
        request: Request<'_>,
        log: &mut Log,
        mut each: impl FnMut(&mut Row<'_>),
    ) -> Tally {
        let errors = log.error_count();
        let mut tally = Tally::default();
        let mut astray = Vec::new();
        for name in &request.input.files {
            let file = FileLocation::file(name);
            let outcome = self.read_file(request, &file, &mut tally, log, &mut each);
            astray.extend(log.check(&file, outcome).flatten());
        }
        // One state's file among several may well lie elsewhere.
        let all_astray = astray.len() == request.input.files.len();
        for (place, Fault { message, fix }) in astray {
            if all_astray {
                log.error(&place, message, fix)
            } else {
                log.warn(WarningCode::FarFile, &place, message, fix)
            }
        }
        if tally.rows == 0 && log.error_count() == errors {
            let filter = request
                .input
                .filter
                .as_deref()
                .map(|filter| format!(" that pass the filter {}", quoted(filter)));
            let message = format!("there are no rows{}", filter.unwrap_or_default());
            log.warn(
                WarningCode::EmptyInput,
                &request.input.named(),
                message,
                "Check the file, or take it out of the study.",
            );
        }
        tally
    }

    fn read_file(
        &self,
        request: Request<'_>,
        file: &FileLocation,
        tally: &mut Tally,
        log: &mut Log,
        each: &mut dyn FnMut(&mut Row<'_>),
    ) -> Result<Option<Astray>, Fault> {
        let Request {
            input,
            takes,
            subject,
            ..
        } = request;
        let wants_shapes = takes != GeometryTypes::NOTHING;
        let coordinates = |are_wanted: bool| if are_wanted { &COORDINATES[..] } else { &[] };
        let as_table = Schema::new([request.fields, coordinates(wants_shapes)].concat(), input);
        as_table.check_choices(
            &[request.shared, coordinates(!request.shared.is_empty())].concat(),
            &input.location,
            log,
        );
        let path = locate(self.folder, &file.file)?;
        let source = format::open(
            &path,
            Wanted {
                input,
                takes,
                subject,
                schema: &as_table,
            },
            file,
            log,
        )?;

        let is_placed_by_columns = wants_shapes && source.geometry() == GeometryTypes::NOTHING;
        let schema = Schema::new(
            [request.fields, coordinates(is_placed_by_columns)].concat(),
            input,
        );
        let Some(origin) = self.origin(&*source, &schema, request, file, log)? else {
            return Ok(None);
        };
        let filter = input
            .filter
            .as_deref()
            .map(|text| Filter::new(text, source.headings(), source.id_name()));
        let transform = self
            .frame
            .zip(origin.crs.as_ref())
            .map(|(frame, crs)| frame.entry(crs, file, log))
            .transpose()?;
        let mut rows = FileRows {
            request,
            origin: &origin,
            filter: filter.transpose()?,
            placer: origin
                .crs
                .as_ref()
                .map(|crs| Placer::new(self.frame, crs, transform.as_deref(), takes)),
            is_placed_by_columns,
            count: 0,
            far: 0,
        };
        let filtered = rows
            .filter
            .iter()
            .flat_map(|filter| &filter.columns)
            .map(|column| Some(*column));
        let columns: Vec<Option<usize>> = origin.columns.iter().copied().chain(filtered).collect();
        source.read(&origin, &columns, log, &mut |record, log| {
            rows.visit(record, log, each)
        })?;

        if rows.count > request.most_rows {
            let message = format!(
                "there are over {} rows",
                grouped(request.most_rows as f64, 0)
            );
            return Err(fault(message, "Keep only those that the study needs."));
        }
        if let Some(filter) = &rows.filter {
            filter.report(file, log);
        }
        tally.rows += rows.count;
        tally.far += rows.far;
        tally.files.push(FileColumns {
            file: file.clone(),
            fields: origin
                .fields
                .iter()
                .map(|field| field.name.to_string())
                .filter(|name| origin.has(name))
                .collect(),
            unused: origin.unused().map(String::from).collect(),
        });
        Ok(rows.placer.and_then(|placer| {
            placer.astray(
                file,
                origin.has("milepost") && subject == Subject::Crossings,
            )
        }))
    }

    /// Finds a file's columns and its coordinate system, and notes them. `None` once the columns have been refused.
    fn origin<'s>(
        &self,
        source: &dyn Source,
        schema: &'s Schema<'_>,
        request: Request<'_>,
        file: &FileLocation,
        log: &mut Log,
    ) -> Result<Option<Origin<'s>>, Fault> {
        let header = source
            .header_row()
            .map_or_else(|| file.clone(), |row| file.row(row));
        let Some(columns) =
            schema.resolve(source.headings(), request.has_split_columns, &header, log)
        else {
            return Ok(None);
        };
        let numeric: Vec<usize> = schema
            .fields
            .iter()
            .zip(&columns)
            .filter_map(|(field, column)| field.units.and(*column))
            .collect();
        let mark = request
            .input
            .decimal
            .map_or_else(|| source.decimal_mark(&numeric), MarkEvidence::Known);
        let names = source.headings().to_vec();
        let mut origin = Origin {
            location: file.clone(),
            fields: &schema.fields,
            names,
            columns,
            mark,
            crs: None,
        };
        if request.takes != GeometryTypes::NOTHING {
            origin.crs = Some(self.crs_of(source, &origin, request)?);
        }
        let column_of = |field: &Field| {
            Some(format!(
                "{} = {}",
                field.name,
                quoted(origin.heading(&field.name)?)
            ))
        };
        let system = origin.crs.iter().map(|crs| format!("in {}", crs.name));
        let understood = some_of(system.chain(origin.fields.iter().filter_map(column_of)), 40);
        if !understood.is_empty() {
            log.note(file, understood);
        }
        Ok(Some(origin))
    }

    fn crs_of(
        &self,
        source: &dyn Source,
        origin: &Origin<'_>,
        request: Request<'_>,
    ) -> Result<Crs, Fault> {
        let is_table = source.geometry() == GeometryTypes::NOTHING;
        let has_columns = (origin.has("lat") && origin.has("lon")) || origin.has("wkt");
        let has_half_a_pair = origin.has("lat") != origin.has("lon");
        if is_table && !has_columns && (has_half_a_pair || request.subject != Subject::Crossings) {
            let fix = "Add `lat` and `lon` columns, or name them with `fields = { lat = \"...\", lon = \"...\" }`.";
            return Err(fault(
                "the file has no geometry, and no pair of columns with coordinates",
                fix,
            ));
        }
        match &request.input.crs {
            Some(text) => Crs::named(text, self.folder),
            None if is_table => Crs::wgs84(),
            None => source.crs().unwrap_or_else(|| {
                let message = "the file has no coordinate system (for a shapefile, the .prj is missing or unreadable)";
                Err(fault(message, CRS_FIX))
            }),
        }
    }
}

/// Takes the records of one file through the filter and into the plane.
struct FileRows<'a> {
    request: Request<'a>,
    origin: &'a Origin<'a>,
    filter: Option<Filter>,
    /// `None` if no geometry is wanted.
    placer: Option<Placer<'a>>,
    is_placed_by_columns: bool,
    /// Of the rows that pass the filter.
    count: usize,
    far: usize,
}

impl FileRows<'_> {
    fn visit(
        &mut self,
        record: &Record<'_>,
        log: &mut Log,
        each: &mut dyn FnMut(&mut Row<'_>),
    ) -> ControlFlow<()> {
        let origin = self.origin;
        let (cells, filtered) = record.cells.split_at(origin.fields.len());
        let is_placed_by_columns = self.is_placed_by_columns;
        let shape = || {
            if is_placed_by_columns {
                written_shape(origin, cells)
            } else {
                (record.shape)()
            }
        };
        if let Some(filter) = &mut self.filter {
            let placed = Record {
                shape: &shape,
                defect: None,
                ..*record
            };
            if !filter.passes(&placed, filtered, origin.mark.mark(), &origin.location, log) {
                return ControlFlow::Continue(());
            }
        }
        self.count += 1;
        if self.count > self.request.most_rows {
            return ControlFlow::Break(());
        }
        let mut row = Row::new(origin, record.number, cells);
        if let Some(placer) = &mut self.placer {
            let is_wanted_anywhere = self
                .request
                .also_near
                .is_some_and(|is_wanted| is_wanted(&row));
            let near = self
                .request
                .near
                .filter(|_| !is_wanted_anywhere)
                .unwrap_or(&|_| true);
            let shape = shape();
            if let Some(Fault { message, fix }) =
                shape.as_ref().err().filter(|fault| is_over_limit(fault))
            {
                log.error(&row.place(), message, fix);
                return ControlFlow::Continue(());
            }
            placer.place(&mut row, shape, near);
        }
        self.far += usize::from(row.location == Location::Far);
        if self.admits(&mut row, record.defect.as_ref()) {
            each(&mut row);
        }
        if !row.log.is_empty() {
            log.absorb(row.log);
        }
        ControlFlow::Continue(())
    }

    /// Logs what is wrong with a row as a whole. Returns whether it is to be passed on.
    fn admits(&self, row: &mut Row<'_>, defect: Option<&Defect>) -> bool {
        let Request {
            is_broad,
            takes_far,
            takes_unplaced,
            ..
        } = self.request;
        let is_far = row.location == Location::Far;
        let has_place = self.placer.is_some() && (is_far || row.location == Location::Near);
        match defect {
            Some(Defect::Hidden) if is_far => return false,
            Some(Defect::Hidden) => {
                let fix = "Unhide it if it should count. If not, delete it or accept this warning.";
                row.dismiss();
                row.warn(
                    WarningCode::HiddenRow,
                    "",
                    "the row is hidden, and was left out",
                    fix,
                );
                return false;
            }
            Some(Defect::Misaligned(Fault { message, fix })) => {
                if is_broad && (is_far || !has_place) {
                    row.warn(
                        WarningCode::AssumedValue,
                        "",
                        format!("{message}, so it was left out"),
                        fix,
                    );
                } else {
                    row.error("", message, fix);
                }
                return false;
            }
            Some(Defect::Total) if !has_place => {
                if is_broad {
                    row.log
                        .note(row.place(), "left out as a total of the other rows");
                } else {
                    row.error("", "the row looks like a total of the others", "Delete it.");
                }
                return false;
            }
            Some(Defect::Incomplete) if !is_far => {
                let message =
                    "the file lacks some of this feature's nodes, so only part of it was read";
                row.warn(
                    WarningCode::IncompleteDownload,
                    "",
                    message,
                    "Download an area that holds all of it.",
                );
            }
            _ => {}
        }
        match row.location {
            Location::Far => takes_far,
            Location::Near if self.placer.is_some() && row.shape.is_empty() && !takes_unplaced => {
                false
            }
            Location::Near => {
                row.refuse_spreadsheet_errors();
                true
            }
            _ if takes_unplaced => {
                row.refuse_spreadsheet_errors();
                true
            }
            _ => {
                row.report_location(is_broad);
                false
            }
        }
    }
}

/// The geometry in a row's columns.
fn written_shape(origin: &Origin<'_>, cells: &[Cell<'_>]) -> Result<Shape, Fault> {
    let cell = |field: &str| {
        origin
            .index(field)
            .map_or(&Cell::Blank, |index| &cells[index])
    };
    let mut shape = Shape::default();
    if origin.has("lat") && origin.has("lon") {
        let coordinate = |field: &str| {
            let named = |Fault { message, fix }| {
                fault(
                    format!(
                        "in {}, {message}",
                        quoted(origin.heading(field).unwrap_or(field))
                    ),
                    fix,
                )
            };
            cell::as_number(cell(field), &["°"], origin.mark.mark()).map_err(named)
        };
        // Inventories write 0 for a coordinate that is not known.
        if let (Some(x), Some(y)) = (coordinate("lon")?, coordinate("lat")?)
            && x != 0.0
            && y != 0.0
        {
            shape.points.push(point(x, y));
        }
    } else if let Some(text) = cell("wkt").as_text() {
        let fix = "Write it as WKT, such as POINT (-86.1 39.7).";
        let geometry = Geometry::from_wkt(&text)
            .map_err(|_| fault(format!("{} is not a geometry", quoted(&text)), fix))?;
        shape = Shape::of(&geometry)?;
    }
    Ok(shape)
}

//! Reads any input, whatever its format, as rows with their geometry in the plane.

use std::path::Path;

use gdal::vector::Geometry;

use super::cell::Cell;
use super::columns::{Field, Schema, measure, text};
use super::crs::{CRS_FIX, Crs};
use super::files::locate;
use super::format::layer::Layer;
use super::format::table::{Table, is_table};
use super::placing::{Frame, Placer};
use super::row::{Origin, Row};
use super::shape::{Shape, Takes};
use super::vicinity::Vicinity;
use crate::base::format::{grouped, quoted, some_of};
use crate::base::limits;
use crate::base::log::{Code, Fault, Log, Place, fault};
use crate::study::settings::{DecimalMark, Input};

/// A layer with more features than this is asked only for those in the rectangle around the study.
const LARGE_LAYER: usize = 50_000;
/// The columns that give a table its geometry.
static COORDINATES: [Field; 3] = [
    measure("lat", "latitude, lat_dd, latdd; y, point_y, northing, ycoord, y_coord", &["°"]),
    measure("lon", "longitude, long, lng, longitud, lon_dd, longdd; x, point_x, easting, xcoord, x_coord", &["°"]),
    text("wkt", "geometry, geom, the_geom"),
];

/// What is wanted from an input.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub input: &'a Input,
    pub fields: &'a [Field],
    /// Fields of another input in the same file, which `fields` in the study may name too.
    pub shared: &'a [Field],
    pub takes: Takes,
    /// Whether a row without geometry is passed on. Otherwise it is skipped with a warning.
    pub takes_unplaced: bool,
    /// Rows that lie outside are counted, and not passed on.
    pub near: Option<&'a Vicinity>,
    /// Whether such rows as are met are passed on after all, marked as far.
    pub takes_far: bool,
    pub most_rows: usize,
}

impl<'a> Request<'a> {
    pub(crate) fn layer(input: &'a Input, fields: &'a [Field], takes: Takes) -> Self {
        Self {
            input,
            fields,
            shared: &[],
            takes,
            takes_unplaced: false,
            near: None,
            takes_far: false,
            most_rows: limits::FEATURES,
        }
    }

    pub(crate) fn table(input: &'a Input, fields: &'a [Field]) -> Self {
        Self { most_rows: limits::TABLE_ROWS, ..Self::layer(input, fields, Takes::NOTHING) }
    }

    pub(crate) fn near(self, near: Option<&'a Vicinity>) -> Self {
        Self { near, ..self }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tally {
    /// All rows, the far ones included.
    pub rows: usize,
    pub far: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct Reader<'a> {
    /// What paths are relative to.
    pub folder: &'a Path,
    /// Without one, geometry is left in its file's own coordinates.
    pub frame: Option<&'a Frame>,
}

enum Source {
    Table(Table),
    Layer(Layer),
}

/// What came of one file.
struct Outcome {
    tally: Tally,
    /// What is wrong if none of it lies near the track.
    astray: Option<Fault>,
}

impl Reader<'_> {
    pub(crate) fn read(&self, request: Request<'_>, log: &mut Log, mut each: impl FnMut(&mut Row<'_>)) -> Tally {
        let (errors, mut tally, mut astray) = (log.error_count(), Tally::default(), Vec::new());
        for name in &request.input.files {
            let place = Place::file(name);
            let outcome = self.read_file(request, &place, log, &mut each);
            if let Some(Some(outcome)) = log.check(&place, outcome) {
                tally = Tally { rows: tally.rows + outcome.tally.rows, far: tally.far + outcome.tally.far };
                astray.extend(outcome.astray.map(|fault| (place, fault)));
            }
        }
        // One state's file among several may well lie elsewhere.
        let all_astray = astray.len() == request.input.files.len();
        for (place, Fault { message, fix }) in astray {
            if all_astray { log.error(&place, message, fix) } else { log.warn(Code::FarFile, &place, message, fix) }
        }
        if tally.rows == 0 && log.error_count() == errors {
            let filter =
                request.input.filter.as_deref().map(|filter| format!(" that pass the filter {}", quoted(filter)));
            let message = format!("there are no rows{}", filter.unwrap_or_default());
            log.warn(Code::EmptyInput, &request.input.named(), message, "Check the file, or take it out of the study.");
        }
        tally
    }

    /// `None` once the file's columns have been refused.
    fn read_file(
        &self,
        request: Request<'_>,
        place: &Place,
        log: &mut Log,
        each: &mut dyn FnMut(&mut Row<'_>),
    ) -> Result<Option<Outcome>, Fault> {
        let (input, wants_shapes) = (request.input, request.takes != Takes::NOTHING);
        let path = locate(self.folder, &place.file)?;
        let layer = (!is_table(&path)).then(|| Layer::open(&path, input, request.takes)).transpose()?;
        let by_columns = wants_shapes && layer.as_ref().is_none_or(|layer| layer.holds == Takes::NOTHING);
        let schema = Schema::new([request.fields, if by_columns { &COORDINATES } else { &[] }].concat(), input);
        schema.check_choices(
            &[request.shared, if wants_shapes || !request.shared.is_empty() { &COORDINATES } else { &[] }].concat(),
            &input.place,
            log,
        );
        let mut source = layer
            .map_or_else(|| Table::open(&path, input, &schema).map(Source::Table), |layer| Ok(Source::Layer(layer)))?;
        let (names, header) = match &source {
            Source::Table(table) => (table.names.clone(), place.row(table.header_row)),
            Source::Layer(layer) => (layer.names.clone(), place.clone()),
        };
        let Some(columns) = schema.resolve(&names, &header, log) else { return Ok(None) };
        let numeric = schema.fields.iter().zip(&columns).filter_map(|(field, column)| field.units.and(*column));
        let mark = input.decimal.or_else(|| match &source {
            Source::Table(table) => table.mark(numeric),
            Source::Layer(_) => Some(DecimalMark::Point),
        });
        let mut origin = Origin { place: place.clone(), fields: &schema.fields, names, columns, mark, crs: None };
        if wants_shapes {
            origin.crs = Some(crs_of(&source, &origin, request, by_columns)?);
        }
        let understood = origin
            .fields
            .iter()
            .filter_map(|field| Some(format!("{} = {}", field.name, quoted(origin.heading(&field.name)?))));
        let system = origin.crs.iter().map(|crs| format!("in {}", crs.name));
        let understood = some_of(system.chain(understood), 40);
        if !understood.is_empty() {
            log.note(place, understood);
        }

        let transform =
            self.frame.zip(origin.crs.as_ref()).map(|(frame, crs)| frame.entry(crs, place, log)).transpose()?;
        let mut placer = Placer::new(self.frame, transform.as_deref(), request.near);
        let mut tally = Tally::default();
        if let Source::Layer(layer) = &mut source
            && let Some(count) = layer.count()
        {
            too_many(count, request.most_rows)?;
            if let Some(window) = origin
                .crs
                .as_ref()
                .filter(|_| count > LARGE_LAYER && !by_columns)
                .and_then(|crs| placer.window(crs, layer.extent()?))
            {
                layer.restrict(&window);
                tally.rows = count;
            }
        }
        let (mut seen, mut passed) = (0, 0);
        let mut visit = |number: usize, cells: &[Cell<'_>], geometry: Option<&Geometry>, log: &mut Log| {
            let mut row =
                Row { origin: &origin, number, cells, shape: Shape::default(), log, failed: false, is_far: false };
            seen += 1;
            let written = by_columns.then(|| written_geometry(&mut row)).flatten();
            if !wants_shapes || placer.place(&mut row, geometry.or(written.as_ref()), request) {
                each(&mut row);
            }
            passed = seen - placer.far;
            seen <= request.most_rows
        };
        match source {
            Source::Table(table) => table.rows(&origin, log, |number, cells, log| visit(number, cells, None, log))?,
            Source::Layer(mut layer) => {
                layer.rows(&origin.columns, |number, cells, geometry| visit(number, cells, geometry, log))?
            }
        }
        too_many(seen, request.most_rows)?;
        tally.rows = tally.rows.max(seen);
        tally.far = tally.rows - passed;
        Ok(Some(Outcome { tally, astray: origin.crs.as_ref().and_then(|crs| placer.astray(crs)) }))
    }
}

fn too_many(rows: usize, most: usize) -> Result<(), Fault> {
    let message = format!("there are over {} rows", grouped(most as f64, 0));
    if rows > most { Err(fault(message, "Keep only those that the study needs.")) } else { Ok(()) }
}

fn crs_of(source: &Source, origin: &Origin<'_>, request: Request<'_>, by_columns: bool) -> Result<Crs, Fault> {
    let has_columns = (origin.has("lat") && origin.has("lon")) || origin.has("wkt");
    let is_half = origin.has("lat") != origin.has("lon");
    if by_columns && !has_columns && (is_half || !request.takes_unplaced) {
        let fix = "Add `lat` and `lon` columns, or name them with `fields = { lat = \"...\", lon = \"...\" }`.";
        return Err(fault("the file has no geometry, and no pair of columns with coordinates", fix));
    }
    match (&request.input.crs, source) {
        (Some(text), _) => Crs::parse(text),
        (None, Source::Layer(layer)) if !by_columns => layer.crs().unwrap_or_else(|| {
            Err(fault(
                "the file has no coordinate system (for a shapefile, the .prj is missing or unreadable)",
                CRS_FIX,
            ))
        }),
        _ => Crs::parse("EPSG:4326"),
    }
}

/// The geometry in a row's columns. A pair of coordinates goes straight into the row.
fn written_geometry(row: &mut Row<'_>) -> Option<Geometry> {
    if row.origin.has("lat") && row.origin.has("lon") {
        match ["lon", "lat"].map(|field| row.number(field, -1e9..=1e9)) {
            // Inventories write 0, 0 for a place that is not known.
            [Some(x), Some(y)] if x != 0.0 && y != 0.0 => row.shape.points.push((x, y).into()),
            _ => {}
        }
        return None;
    }
    let text = row.text("wkt")?;
    let fix = "Write it as WKT, such as POINT (-86.1 39.7).";
    Geometry::from_wkt(&text).map_err(|_| row.error("wkt", format!("{} is not a geometry", quoted(&text)), fix)).ok()
}

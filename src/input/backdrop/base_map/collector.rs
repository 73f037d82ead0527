//! Reads the layers of a base map, and keeps the features that a map can show.

use std::collections::BTreeSet;
use std::mem::take;

use geo::InteriorPoint;

use super::classes::{FeatureClass, OSM_KEYS, classify, fields, tag};
use super::names::abbreviated;
use super::{BaseMap, Place, PlaceClass, Road, RoadClass};
use crate::acoustics::units::SQUARE_FEET_PER_SQUARE_MILE;
use crate::base::format::{count, quoted};
use crate::base::log::{FileLocation, Log, WarningCode};
use crate::base::words::alike;
use crate::geometry::Point;
use crate::geometry::area::Area;
use crate::geometry::bounds::Bounds;
use crate::input::backdrop::extent::MapExtent;
use crate::input::backdrop::features::Named;
use crate::input::coordinates::shape::{GeometryTypes, Shape};
use crate::input::reader::{Reader, Request};
use crate::input::table::row::Row;
use crate::study::settings::InputSettings;

/// A place that is known only by its limits is a city or a town from these areas up.
const CITY_SQUARE_MILES: f64 = 20.0;
const TOWN_SQUARE_MILES: f64 = 2.0;

const CONTENT_FIX: &str = "Check that it covers the study, and give `crs` if its coordinate system \
    is wrong. A base map needs OpenStreetMap's tags or TIGER's MTFCC; name any other layer under \
    `context`.";

/// The features so far.
#[derive(Default)]
struct Found {
    roads: Vec<Road>,
    railways: Vec<Vec<Point>>,
    water: Vec<Named<Area>>,
    rivers: Vec<Named<Vec<Point>>>,
    streams: Vec<Named<Vec<Point>>>,
    parks: Vec<Named<Area>>,
    buildings: Vec<Area>,
    places: Vec<Place>,
}

/// Gathers the base map from one file after another.
pub(super) struct Collector<'a> {
    reader: Reader<'a>,
    input: &'a InputSettings,
    extent: &'a MapExtent,
    found: Found,
    credits: BTreeSet<String>,
    /// The fields that some layer has a column for.
    fields_found: BTreeSet<String>,
    /// The files that gave nothing.
    idle_files: Vec<FileLocation>,
    /// Polygons that are cut off by the edge of an extract.
    incomplete_areas: usize,
}

impl<'a> Collector<'a> {
    pub(super) fn new(reader: Reader<'a>, input: &'a InputSettings, extent: &'a MapExtent) -> Self {
        Self {
            reader,
            input,
            extent,
            found: Found::default(),
            credits: BTreeSet::new(),
            fields_found: BTreeSet::new(),
            idle_files: Vec::new(),
            incomplete_areas: 0,
        }
    }

    pub(super) fn add_credit(&mut self, credit: String) {
        self.credits.insert(credit);
    }

    pub(super) fn read_file(&mut self, name: &str, layers: &[Option<String>], log: &mut Log) {
        let count_before = self.found.count();
        for layer in layers {
            let mut input = InputSettings {
                files: vec![name.to_owned()],
                layer: layer.clone(),
                ..self.input.clone()
            };
            // A tag of an OpenStreetMap file is a column only if it is asked for.
            for key in OSM_KEYS {
                if !input.fields.keys().any(|field| alike(field, key)) {
                    input.fields.insert(key.into(), key.into());
                }
            }
            self.read_layer(&input, log);
        }

        if self.found.count() == count_before {
            self.idle_files.push(FileLocation::file(name));
        }
    }

    /// One layer among several may well be empty or lie elsewhere, which is not reported.
    fn read_layer(&mut self, input: &InputSettings, log: &mut Log) {
        let extent = self.extent;
        let is_near = |bounds: &Bounds| extent.may_be_on_index(bounds);
        let fields = fields();
        let request = Request {
            includes_unplaced_rows: true,
            has_split_columns: true,
            ..Request::layer(input, &fields, GeometryTypes::ANY).within(&is_near)
        };

        let reader = self.reader;
        let mut own_log = Log::default();
        let summary = reader.read(request, &mut own_log, |row| self.add_row(row));

        let Some(columns) = summary.files.into_iter().next() else {
            return log.absorb(own_log);
        };
        self.fields_found.extend(columns.fields);
        for warning in own_log.warnings(&[]) {
            if warning.code != WarningCode::EmptyInput {
                log.warn(
                    warning.code,
                    &warning.location,
                    warning.message,
                    warning.fix,
                );
            }
        }
    }

    fn add_row(&mut self, row: &mut Row<'_>) {
        // No result rests on a feature that is only drawn.
        let warnings = row.take_log().warnings(&[]);
        let Some((class, publisher)) = classify(row) else {
            return;
        };
        let shape = take(&mut row.shape);
        let is_wanted = is_on_index(class, &shape) || self.extent.may_be_on_sheet(&shape.bounds());
        if shape.is_empty() || !is_wanted {
            return;
        }

        // The missing part of a river's bank would be a straight line across the land.
        let mut codes = warnings.iter().map(|warning| warning.code);
        if !shape.polygons.is_empty() && codes.any(|code| code == WarningCode::IncompleteDownload) {
            self.incomplete_areas += 1;
            return;
        }

        self.found.add(class, name_of(row, class), shape);
        if !self.credits.contains(publisher.credit()) {
            self.credits.insert(publisher.credit().into());
        }
    }

    /// Says what was found. It is an error if that is nothing, unless there is a raster.
    pub(super) fn report(&self, has_raster: bool, log: &mut Log) {
        let location = self.input.files_location();
        let nothing = "no road, water, park or place was found near the track";
        if self.found.count() == 0 && !has_raster {
            return log.error(
                &location,
                format!("{nothing} for the base map"),
                CONTENT_FIX,
            );
        }

        for (field, heading) in &self.input.fields {
            if !heading.is_empty() && !self.fields_found.iter().any(|found| alike(found, field)) {
                let message = format!(
                    "there is no column {}, which `fields` names",
                    quoted(heading)
                );
                log.error(&location, message, "Correct it, or take it out.");
            }
        }
        for file in &self.idle_files {
            log.note(
                file,
                format!("{nothing}, so the base map has nothing from it"),
            );
        }
        if self.incomplete_areas > 0 {
            let areas = count(self.incomplete_areas, "area");
            let note = format!("the base map leaves out {areas} that the extract has only part of");
            log.note(&location, note);
        }
        if self.found.count() > 0 {
            log.note(
                &location,
                format!("the base map has {}", self.found.describe()),
            );
        }
    }

    pub(super) fn finish(self) -> BaseMap {
        let found = self.found;
        let credits = Vec::from_iter(self.credits).join("; ");
        BaseMap {
            roads: found.roads.into(),
            railways: found.railways.into(),
            water: found.water.into(),
            rivers: found.rivers.into(),
            streams: found.streams.into(),
            parks: found.parks.into(),
            buildings: found.buildings.into(),
            places: found.places.into(),
            rasters: Vec::new(),
            credit: Some(self.input.credit.clone().unwrap_or(credits)),
        }
    }
}

/// Whether a map of a whole region shows it.
fn is_on_index(class: FeatureClass, shape: &Shape) -> bool {
    match class {
        FeatureClass::Road(class) => class >= RoadClass::Collector,
        FeatureClass::Stream => !shape.polygons.is_empty(),
        FeatureClass::Building => false,
        _ => true,
    }
}

/// A freeway is known by its number, and any other road by its name.
fn name_of(row: &Row<'_>, class: FeatureClass) -> Option<String> {
    let name = row.text("name");
    let FeatureClass::Road(class) = class else {
        return name.map(String::from);
    };

    let name = name.map(|name| abbreviated(&name));
    let number = tag(row, "ref").map(|numbers| numbers.replace(';', " / "));
    match class {
        RoadClass::Freeway => number.or(name),
        _ => name.or(number),
    }
}

impl Found {
    /// Keeps the parts of a shape that suit its class.
    fn add(&mut self, class: FeatureClass, name: Option<String>, mut shape: Shape) {
        use FeatureClass as Class;

        // A closed way comes as a line unless its tags are among the usual ones of an area.
        if class == Class::Water {
            let rings = shape
                .lines
                .extract_if(.., |line| line.first() == line.last());
            shape.polygons.extend(rings.map(|ring| vec![ring]));
        }
        let area = Area::from_polygons(&shape.polygons);
        let named = |line| Named {
            name: name.clone(),
            shape: line,
        };

        match class {
            Class::Place(class) => self.places.extend(place(class, name, &shape, area)),
            Class::Water | Class::River | Class::Stream if !area.is_empty() => {
                self.water.push(Named { name, shape: area });
            }
            Class::Park if !area.is_empty() => self.parks.push(Named { name, shape: area }),
            Class::Building if !area.is_empty() => self.buildings.push(area),
            Class::Water | Class::Park | Class::Building => {}
            Class::River => self.rivers.extend(shape.lines.into_iter().map(named)),
            Class::Stream => self.streams.extend(shape.lines.into_iter().map(named)),
            Class::Railway => self.railways.extend(shape.lines),
            Class::Road(RoadClass::Path) if name.is_none() => {}
            Class::Road(class) => self.roads.extend(shape.lines.into_iter().map(|line| Road {
                class,
                name: name.clone(),
                line,
            })),
        }
    }

    fn counts(&self) -> [(usize, &'static str); 6] {
        let water = self.water.len() + self.rivers.len() + self.streams.len();
        [
            (self.roads.len(), "road line"),
            (self.railways.len(), "railway line"),
            (water, "water feature"),
            (self.parks.len(), "park"),
            (self.buildings.len(), "building"),
            (self.places.len(), "place"),
        ]
    }

    fn count(&self) -> usize {
        self.counts().iter().map(|(number, _)| number).sum()
    }

    fn describe(&self) -> String {
        self.counts()
            .map(|(number, noun)| count(number, noun))
            .join(", ")
    }
}

/// `None` if it has no name, or is a line.
fn place(
    class: Option<PlaceClass>,
    name: Option<String>,
    shape: &Shape,
    limits: Area,
) -> Option<Place> {
    let inside = || shape.multi_polygon().interior_point().map(Point::from);
    let by_area = || match limits.ground_area() / SQUARE_FEET_PER_SQUARE_MILE {
        CITY_SQUARE_MILES.. => PlaceClass::City,
        TOWN_SQUARE_MILES.. => PlaceClass::Town,
        _ => PlaceClass::Village,
    };
    Some(Place {
        class: class.unwrap_or_else(by_area),
        name: name?,
        at: shape.points.first().copied().or_else(inside)?,
        limits,
    })
}

//! The base map: roads, water, parks and towns from OpenStreetMap or TIGER, or a raster.
//!
//! [`source`] tells what each file holds, [`classes`] what each of its features is, and
//! [`collector`] keeps those that a map can show.

mod classes;
mod collector;
mod names;
mod source;

use collector::Collector;
use source::Source;

use super::aerial::AerialPhoto;
use super::extent::MapExtent;
use super::features::{Features, Located, Named};
use crate::base::log::{FileLocation, Log};
use crate::geometry::Point;
use crate::geometry::area::Area;
use crate::geometry::bounds::Bounds;
use crate::input::reader::Reader;
use crate::study::settings::InputSettings;

/// The least important comes first, which is the order in which they are drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum RoadClass {
    /// A trail or a cycleway with a name. Sidewalks have none, and are left out.
    Path,
    /// An alley, a drive or a farm track.
    Service,
    Local,
    Ramp,
    Collector,
    Arterial,
    Freeway,
}

/// One line of a road.
pub(crate) struct Road {
    pub class: RoadClass,
    /// As a map abbreviates it, such as "SE Division St", or else its route number.
    pub name: Option<String>,
    pub line: Vec<Point>,
}

impl Located for Road {
    fn bounds(&self) -> Bounds {
        self.line.bounds()
    }
}

/// The most important comes first, which is the order in which they are labelled.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum PlaceClass {
    City,
    Town,
    Village,
    /// A hamlet, or a part of a town.
    Neighbourhood,
}

/// Somewhere that people live.
pub(crate) struct Place {
    pub class: PlaceClass,
    pub name: String,
    pub at: Point,
    /// Empty where the file gives only a point.
    pub limits: Area,
}

impl Located for Place {
    fn bounds(&self) -> Bounds {
        self.limits.bounds().with(Bounds::at(self.at))
    }
}

/// What `[figures] basemap` gives. It is all empty without that key.
#[derive(Default)]
pub(crate) struct BaseMap {
    pub roads: Features<Road>,
    pub railways: Features<Vec<Point>>,
    /// Lakes, and rivers that have two banks.
    pub water: Features<Named<Area>>,
    /// Rivers that are one line, canals and coasts.
    pub rivers: Features<Named<Vec<Point>>>,
    /// Those that are too small for an index map.
    pub streams: Features<Named<Vec<Point>>>,
    pub parks: Features<Named<Area>>,
    pub buildings: Features<Area>,
    pub places: Features<Place>,
    pub rasters: Vec<AerialPhoto>,
    /// Whom it is from, which must be shown wherever it is. `None` only if there is no base map.
    pub credit: Option<String>,
}

impl BaseMap {
    pub(super) fn read(
        reader: Reader<'_>,
        input: &InputSettings,
        extent: &MapExtent,
        log: &mut Log,
    ) -> Self {
        let errors_before = log.error_count();
        let mut collector = Collector::new(reader, input, extent);
        let mut rasters = Vec::new();

        for name in &input.files {
            let file = FileLocation::file(name);
            match log.check(&file, Source::identify(reader.folder, name, input)) {
                Some(Source::Layers(layers)) => collector.read_file(name, &layers, log),
                Some(Source::Raster { credit }) => {
                    let raster = AerialPhoto::open(reader, name, input.crs.as_deref(), log);
                    rasters.extend(log.check(&file, raster));
                    collector.add_credit(credit);
                }
                None => {}
            }
        }

        if log.error_count() == errors_before {
            collector.report(!rasters.is_empty(), log);
        }
        Self {
            rasters,
            ..collector.finish()
        }
    }
}

//! The layers under the results, which tell the reader where they are.

use serde::Serialize;

use super::WebMap;
use super::grid::{Projector, Shapes};
use crate::geometry::area::Area;
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, point};
use crate::input::{Backdrop, PlaceClass, RoadClass};

/// What a layer shows. The viewer has a style for each.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) enum LayerKind {
    Census,
    Park,
    Water,
    Stream,
    River,
    ContextArea,
    Building,
    ReceptorOutline,
    Path,
    LocalRoad,
    ContextLine,
    MainRoad,
    Freeway,
    Railway,
    QuietReceptor,
    ContextPoint,
    Neighbourhood,
    Town,
}

/// Shapes of one kind.
#[derive(Serialize)]
pub(super) struct Layer<'a> {
    pub kind: LayerKind,
    pub shapes: Shapes,
    /// Each with the position of its shape.
    pub names: Vec<(usize, &'a str)>,
}

/// The shape of a feature, in the plane.
enum Geometry<'a> {
    Point(Point),
    Line(&'a [Point]),
    Area(&'a Area),
}

/// A shape, with its name if it has one.
type Feature<'a> = (Geometry<'a>, Option<&'a str>);

/// Those that have any shapes, in the order in which they are drawn.
pub(super) fn layers<'a>(map: WebMap<'a>, projector: &mut Projector<'_>) -> Vec<Layer<'a>> {
    let mut layers = Layers {
        all: Vec::new(),
        projector,
    };
    layers.add_base_map(map.backdrop);
    layers.add_context(map.backdrop);

    let shows_a_place = !layers.all.is_empty()
        || !map.backdrop.aerial_photos.is_empty()
        || !map.backdrop.base_map.rasters.is_empty();
    if let Some(census) = map.results.census().filter(|_| !shows_a_place) {
        layers.add(LayerKind::Census, census.polygons.areas().iter().map(area));
    }
    layers.add_study_layers(map.backdrop);

    layers.all.sort_by_key(|layer| layer.kind as u8);
    layers.all
}

fn area(area: &Area) -> Feature<'_> {
    (Geometry::Area(area), None)
}

struct Layers<'a, 'p, 'm> {
    all: Vec<Layer<'a>>,
    projector: &'p mut Projector<'m>,
}

impl<'a> Layers<'a, '_, '_> {
    fn add(&mut self, kind: LayerKind, features: impl Iterator<Item = Feature<'a>>) {
        let mut shapes = Shapes::default();
        let mut names = Vec::new();
        for (position, (geometry, name)) in features.enumerate() {
            match geometry {
                Geometry::Point(at) => shapes.add_point(at, self.projector),
                Geometry::Line(line) => shapes.add_line(line, self.projector),
                Geometry::Area(area) => shapes.add_rings(area.rings(), self.projector),
            }
            names.extend(name.map(|name| (position, name)));
        }
        if shapes.vertex_count() > 0 {
            self.all.push(Layer {
                kind,
                shapes,
                names,
            });
        }
    }

    fn add_base_map(&mut self, backdrop: &'a Backdrop) {
        let base = &backdrop.base_map;
        for (kind, areas) in [
            (LayerKind::Park, &base.parks),
            (LayerKind::Water, &base.water),
        ] {
            let areas = areas.all().iter();
            let features = areas.map(|area| (Geometry::Area(&area.shape), area.name.as_deref()));
            self.add(kind, features);
        }
        for (kind, lines) in [
            (LayerKind::Stream, &base.streams),
            (LayerKind::River, &base.rivers),
        ] {
            let lines = lines.all().iter();
            let features = lines.map(|line| (Geometry::Line(&line.shape), line.name.as_deref()));
            self.add(kind, features);
        }
        for kind in [
            LayerKind::Path,
            LayerKind::LocalRoad,
            LayerKind::MainRoad,
            LayerKind::Freeway,
        ] {
            let roads = base.roads.all().iter();
            let roads = roads.filter(|road| road_kind(road.class) == kind);
            let features = roads.map(|road| (Geometry::Line(&road.line), road.name.as_deref()));
            self.add(kind, features);
        }

        let mut places = Vec::from_iter(base.places.all());
        places.sort_by_key(|place| place.class);
        for (kind, is_part) in [(LayerKind::Town, false), (LayerKind::Neighbourhood, true)] {
            let places = places.iter().copied();
            let places =
                places.filter(|place| (place.class == PlaceClass::Neighbourhood) == is_part);
            let features = places.map(|place| (Geometry::Point(place.at), Some(&*place.name)));
            self.add(kind, features);
        }

        self.add(LayerKind::Building, base.buildings.all().iter().map(area));
        self.add_railways(base.railways.all());
    }

    fn add_railways(&mut self, lines: &'a [Vec<Point>]) {
        let features = lines.iter().map(|line| (Geometry::Line(line), None));
        self.add(LayerKind::Railway, features);
    }

    fn add_context(&mut self, backdrop: &'a Backdrop) {
        let everywhere = Bounds::at(point(0.0, 0.0)).grown(1e9);
        let layers = backdrop.context_layers.iter();
        let features = Vec::from_iter(layers.flat_map(|layer| layer.features_in(&everywhere)));
        let features = features.iter().copied();

        let areas = features.clone().filter(|feature| !feature.area.is_empty());
        let areas = areas.map(|feature| (Geometry::Area(&feature.area), feature.label.as_deref()));
        self.add(LayerKind::ContextArea, areas);

        for (kind, is_point) in [
            (LayerKind::ContextLine, false),
            (LayerKind::ContextPoint, true),
        ] {
            let parts = features.clone().flat_map(|feature| {
                let lines = feature.lines.iter();
                let lines = lines.filter(move |line| (line.len() == 1) == is_point);
                lines.map(|line| (Geometry::Line(line), feature.label.as_deref()))
            });
            self.add(kind, parts);
        }
    }

    fn add_study_layers(&mut self, backdrop: &'a Backdrop) {
        let study = &backdrop.study_layers;
        self.add_railways(study.track.all());
        let buildings = study.other_buildings.all().iter();
        self.add(LayerKind::Building, buildings.map(area));
        let outlines = study.receptor_outlines.all().iter();
        self.add(LayerKind::ReceptorOutline, outlines.map(area));

        // Those that are listed are drawn over theirs.
        let points = study.receptor_points.all().iter();
        let points = points.map(|&at| (Geometry::Point(at), None));
        self.add(LayerKind::QuietReceptor, points);
    }
}

fn road_kind(class: RoadClass) -> LayerKind {
    match class {
        RoadClass::Path | RoadClass::Service => LayerKind::Path,
        RoadClass::Local | RoadClass::Ramp => LayerKind::LocalRoad,
        RoadClass::Collector | RoadClass::Arterial => LayerKind::MainRoad,
        RoadClass::Freeway => LayerKind::Freeway,
    }
}

//! The study's own layers, read once more for drawing: the results keep neither outlines, nor quiet
//! receptors, nor track without trains.
//!
//! What is wrong with these layers is told where they are read for the results, so nothing is
//! logged here.

use super::extent::MapExtent;
use super::features::{Features, Located};
use crate::base::log::Log;
use crate::geometry::Point;
use crate::geometry::area::Area;
use crate::geometry::bounds::Bounds;
use crate::input::coordinates::shape::GeometryTypes;
use crate::input::format::Theme;
use crate::input::reader::{Reader, Request, SpatialFilter};
use crate::input::receptors::{ReceptorExtent, read_receptors, read_shapes};
use crate::input::table::field::Field;
use crate::input::table::row::Row;
use crate::study::inputs::{Receptor, ReceptorKind};
use crate::study::settings::{InputSettings, ReceptorSettings, StudySettings};

/// What the maps draw of the study's inputs, however quiet it is.
#[derive(Default)]
pub(crate) struct StudyLayers {
    /// Every line of the track layer, with trains or without.
    pub track: Features<Vec<Point>>,
    /// The receptors that are polygons: buildings, or parcels.
    pub receptor_outlines: Features<Area>,
    /// The receptors that are points.
    pub receptor_points: Features<Point>,
    /// The polygons of `[buildings]`, and those of `[[receptors]]` that are not receptors.
    pub other_buildings: Features<Area>,
    /// The receptors that are not residences. A polygon stands at its centroid.
    pub institutions: Features<Receptor>,
}

impl Located for Receptor {
    fn bounds(&self) -> Bounds {
        Bounds::at(self.at)
    }
}

impl StudyLayers {
    pub(super) fn read(reader: Reader<'_>, study: &StudySettings, extent: &MapExtent) -> Self {
        let on_sheet = |bounds: &Bounds| extent.may_be_on_sheet(bounds);
        let on_index = |bounds: &Bounds| extent.may_be_on_index(bounds);

        let mut track = Vec::new();
        let input = &study.track.input;
        read_geometry(reader, input, Theme::Track, &on_index, |row| {
            track.append(&mut row.shape.lines);
        });

        let mut shapes = ReceptorShapes::default();
        for layer in &study.receptors {
            let add = |row: &Row<'_>, is_receptor| shapes.add(row, is_receptor);
            read_shapes(reader, layer, &[], &on_sheet, &mut Log::default(), add);
        }
        if let Some(input) = separate_buildings(study) {
            read_geometry(reader, input, Theme::Buildings, &on_sheet, |row| {
                shapes.add(row, false);
            });
        }

        Self {
            track: track.into(),
            receptor_outlines: shapes.outlines.into(),
            receptor_points: shapes.points.into(),
            other_buildings: shapes.other_buildings.into(),
            institutions: read_institutions(reader, study, &on_sheet).into(),
        }
    }
}

#[derive(Default)]
struct ReceptorShapes {
    outlines: Vec<Area>,
    points: Vec<Point>,
    other_buildings: Vec<Area>,
}

impl ReceptorShapes {
    fn add(&mut self, row: &Row<'_>, is_receptor: bool) {
        let outline = Area::from_polygons(&row.shape.polygons);
        match (is_receptor, outline.is_empty()) {
            (true, false) => self.outlines.push(outline),
            (true, true) => self.points.extend(&row.shape.points),
            (false, false) => self.other_buildings.push(outline),
            (false, true) => {}
        }
    }
}

/// The `[buildings]` section, unless a `[[receptors]]` section has all of the same features.
fn separate_buildings(study: &StudySettings) -> Option<&InputSettings> {
    let buildings = &study.buildings.as_ref()?.input;
    let has_them_all = |layer: &ReceptorSettings| {
        layer.input.is_same_layer(buildings) && layer.input.filter.is_none()
    };
    (!study.receptors.iter().any(has_them_all)).then_some(buildings)
}

/// Calls `on_row` with each feature of an input that is near, for its shape alone.
fn read_geometry(
    reader: Reader<'_>,
    input: &InputSettings,
    theme: Theme,
    is_near: SpatialFilter<'_>,
    on_row: impl FnMut(&mut Row<'_>),
) {
    let geometry_types = match theme {
        Theme::Track => GeometryTypes::LINES,
        _ => GeometryTypes::POLYGONS,
    };
    // The study may name columns that are not needed here.
    let named_fields: Vec<Field> = input.fields.keys().map(|name| Field::named(name)).collect();
    let request = Request {
        shared_fields: &named_fields,
        theme,
        ..Request::layer(input, &[], geometry_types).within(is_near)
    };
    reader.read(request, &mut Log::default(), on_row);
}

/// Each keeps the number of its section in the study, which with its ID tells it from the others.
fn read_institutions(
    reader: Reader<'_>,
    study: &StudySettings,
    is_near: SpatialFilter<'_>,
) -> Vec<Receptor> {
    let (sections, layers): (Vec<u16>, Vec<ReceptorSettings>) = (0..=u16::MAX)
        .zip(study.receptors.iter().cloned())
        .filter(|(_, layer)| layer.kind != Some(ReceptorKind::Residence))
        .unzip();
    let extent = ReceptorExtent {
        buildings: None,
        study_area: is_near,
        quiet_sites: &|_| false,
        // The study's `fields` may name its columns.
        vibration: study.vibration.is_some().then_some(&|_| false),
    };

    let mut found = read_receptors(reader, &layers, extent, &|_| None, &mut Log::default()).near;
    found.retain(|receptor| receptor.kind != ReceptorKind::Residence);
    found.shrink_to_fit();
    for receptor in &mut found {
        receptor.section = sections[usize::from(receptor.section)];
    }
    found
}

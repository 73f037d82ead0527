//! Makes receptors of the features of one layer.

use std::ops::RangeInclusive;

use compact_str::ToCompactString;
use geo::{Centroid, InteriorPoint};

use super::building_codes::{BuildingUse, min_dwelling_units};
use super::campus::Institution;
use super::classifier::{Classifier, KIND_FIELDS};
use crate::acoustics::units::RECEIVER_HEIGHT;
use crate::base::format::count;
use crate::base::log::Log;
use crate::geometry::Point;
use crate::geometry::area::Area;
use crate::geometry::bounds::Bounds;
use crate::input::coordinates::shape::{GeometryTypes, Shape};
use crate::input::format::Theme;
use crate::input::reader::{Reader, Request, SpatialFilter};
use crate::input::table::field::{Field, number, quantity, text};
use crate::input::table::row::{Placement, Row};
use crate::input::vibration;
use crate::study::inputs::{Buildings, Receptor, ReceptorKind};
use crate::study::settings::{ReceiverPosition, ReceptorSettings};

static FIELDS: [Field; 5] = [
    text("id", "receptor_id; build_id, fd_id; osm_id|osm_way_id"),
    number("units", "dwelling_units, res_units"),
    quantity("existing_ldn", "measured_ldn", &["dba", "db"]),
    quantity("existing_leq", "; measured_leq", &["dba", "db"]).unless_ambiguous(),
    text("category", "fta_category, land_use_category"),
];
/// Where the study gives the kind, the class of a building still tells its dwelling units.
static OCCUPANCY_FIELDS: [Field; 1] = [text("occtype", "").unless_ambiguous().ignoring_errors()];

const HEIGHT_FIELD: Field = quantity(
    "receiver_height_ft",
    "receiver_height, receiver_h",
    &["ft", "feet"],
);

const EXISTING_LEVEL_RANGE_DBA: RangeInclusive<f64> = 20.0..=120.0;

/// Finds the point of an outline that is nearest to the railroad.
pub(crate) type NearestPoint<'a> = &'a (dyn Fn(&Area) -> Option<Point> + Sync);

/// Where receptors are read.
#[derive(Clone, Copy)]
pub(crate) struct ReceptorExtent<'a> {
    /// Where any receptor may matter.
    pub study_area: SpatialFilter<'a>,
    /// Where one may still have an FTA impact, if it has a measured level or is judged by the peak
    /// hour.
    pub quiet_sites: SpatialFilter<'a>,
    /// The part of the study area in which one may vibrate. `None` without `[vibration]`.
    pub vibration: Option<SpatialFilter<'a>>,
    /// Those that a receptor may be. `None` under flat propagation, which knows no heights either.
    pub buildings: Option<&'a Buildings>,
}

/// The receptors of all the layers.
#[derive(Default)]
pub(super) struct Collected {
    /// Residences and "other" receptors, which count one by one.
    pub separate: Vec<Receptor>,
    /// The rest, which may be parts of one campus.
    pub institutions: Vec<Institution>,
    /// How many features were too far to matter.
    pub far: usize,
}

impl Collected {
    fn receptor_count(&self) -> usize {
        self.separate.len() + self.institutions.len()
    }

    /// `interior_point` is costly, and only an institution needs it.
    fn push(
        &mut self,
        mut receptor: Receptor,
        outline: Area,
        interior_point: impl FnOnce() -> Point,
    ) {
        if let Some(building) = &mut receptor.vibration {
            building.at = receptor.at;
        }
        if matches!(receptor.kind, ReceptorKind::Residence | ReceptorKind::Other) {
            self.separate.push(receptor);
        } else {
            self.institutions.push(Institution {
                receptor,
                outline,
                interior_point: interior_point(),
            });
        }
    }
}

/// Adds the receptors of one layer to those that have been collected.
pub(super) struct LayerCollector<'a> {
    settings: &'a ReceptorSettings,
    /// See [`Receptor::section`].
    section: u16,
    extent: ReceptorExtent<'a>,
    nearest_point: NearestPoint<'a>,
    collected: &'a mut Collected,
    classifier: Classifier<'a>,
    /// How many buildings have their dwelling units from their class.
    with_units_from_class: usize,
}

impl<'a> LayerCollector<'a> {
    pub(super) fn new(
        settings: &'a ReceptorSettings,
        section: u16,
        extent: ReceptorExtent<'a>,
        nearest_point: NearestPoint<'a>,
        collected: &'a mut Collected,
    ) -> Self {
        Self {
            settings,
            section,
            extent,
            nearest_point,
            collected,
            classifier: Classifier::new(settings),
            with_units_from_class: 0,
        }
    }

    /// Reads the layer, and notes what it had.
    pub(super) fn read(mut self, reader: Reader<'_>, log: &mut Log) {
        let input = &self.settings.input;
        let class_fields: &[Field] = match self.settings.kind {
            Some(_) => &OCCUPANCY_FIELDS,
            None => &KIND_FIELDS,
        };
        let mut fields = [&FIELDS, class_fields].concat();
        if self.extent.vibration.is_some() {
            fields.extend_from_slice(&vibration::RECEPTOR_FIELDS);
        }
        if self.extent.buildings.is_some() {
            fields.push(HEIGHT_FIELD);
        }
        let ReceptorExtent {
            study_area,
            quiet_sites,
            ..
        } = self.extent;
        let is_near = |bounds: &Bounds| study_area(bounds) || quiet_sites(bounds);
        let request = Request {
            theme: Theme::Buildings,
            includes_unplaced_rows: true,
            ..Request::layer(input, &fields, GeometryTypes::POINTS_OR_POLYGONS).within(&is_near)
        };

        let near_before = self.collected.receptor_count();
        let far_before = self.collected.far;
        let summary = reader.read(request, log, |row| self.add_row(row));
        self.collected.far += summary.far_rows;

        self.classifier.report(&summary.files, log);
        let location = input.files_location();
        let near = count(self.collected.receptor_count() - near_before, "receptor");
        let far = count(self.collected.far - far_before, "feature");
        log.note(
            &location,
            format!("{near} near the track; {far} farther off"),
        );
        if self.with_units_from_class > 0 {
            let buildings = count(self.with_units_from_class, "apartment building");
            let note = format!("gave {buildings} the least `units` of their class, RES3A to RES3F");
            log.note(&location, note);
        }
    }

    fn add_row(&mut self, row: &mut Row<'_>) {
        let classification = self.classifier.classify(row);
        let has_geometry = row.placement == Placement::Near && !row.shape.is_empty();
        let is_in_study_area = has_geometry && (self.extent.study_area)(&row.shape.bounds());
        if is_in_study_area {
            self.classifier.count(&classification);
        }

        if classification.building_use == BuildingUse::NotSensitive {
            row.discard_log();
            return;
        }
        if !has_geometry {
            row.report_placement(true);
            return;
        }

        let receptor = match classification.building_use {
            BuildingUse::Receptor(kind) => Some(self.read_attributes(row, kind)),
            BuildingUse::NotSensitive | BuildingUse::Unknown => None,
        };
        if !is_in_study_area {
            row.discard_log();
        }
        if let Some(receptor) = receptor
            && (is_in_study_area || receptor.may_be_quiet_site())
        {
            if row.shape.polygons.is_empty() {
                self.add_points(receptor, row);
            } else {
                self.add_outline(receptor, &row.shape);
            }
        } else if !is_in_study_area {
            self.collected.far += 1;
        }
    }

    /// The receptor of a row, which has no position yet.
    fn read_attributes(&mut self, row: &mut Row<'_>, kind: ReceptorKind) -> Receptor {
        let units = self.read_dwelling_units(row);
        let category = row.keyword("category").or(self.settings.category);
        let existing_ldn = row.number("existing_ldn", EXISTING_LEVEL_RANGE_DBA);
        let existing_leq = row.number("existing_leq", EXISTING_LEVEL_RANGE_DBA);
        let may_vibrate =
            (self.extent.vibration).is_some_and(|is_near| is_near(&row.shape.bounds()));
        let height_ft = row.number("receiver_height_ft", ReceptorSettings::HEIGHT_RANGE_FT);
        let height_ft = height_ft.or(self.settings.receiver_height_ft);

        Receptor {
            at: Point::zero(),
            height_ft: height_ft.unwrap_or(RECEIVER_HEIGHT.0) as f32,
            building: None,
            id: match row.text("id") {
                Some(id) => id.as_ref().into(),
                None => row.number.to_compact_string(),
            },
            section: self.section,
            kind,
            category: category.unwrap_or(kind.usual_category()),
            units: units as f32,
            existing_ldn: existing_ldn.map(|ldn| ldn as f32),
            existing_leq: existing_leq.map(|leq| leq as f32),
            vibration: may_vibrate.then(|| Box::new(vibration::read_building(row))),
        }
    }

    /// As the row gives them, else the fewest that its class has, else one.
    fn read_dwelling_units(&mut self, row: &mut Row<'_>) -> f64 {
        if let Some(units) = row.number("units", 0.0..=100_000.0) {
            return units;
        }
        let class = row.text("occtype").or_else(|| row.text("kind"));
        if let Some(units) = class.and_then(|class| min_dwelling_units(&class)) {
            self.with_units_from_class += 1;
            return units;
        }
        1.0
    }

    /// Each point of a multipoint is a receptor, and they share the units that the row gives.
    fn add_points(&mut self, mut receptor: Receptor, row: &Row<'_>) {
        let points = &row.shape.points;
        if row.has_value("units") {
            receptor.units /= points.len() as f32;
        }
        for &at in points {
            let receptor = Receptor {
                at,
                building: self.extent.buildings.and_then(|buildings| buildings.at(at)),
                ..receptor.clone()
            };
            self.collected.push(receptor, Area::default(), || at);
        }
    }

    /// An outline is one receptor, at its point nearest to the railroad or at its centroid.
    fn add_outline(&mut self, mut receptor: Receptor, shape: &Shape) {
        let outline = Area::from_polygons(&shape.polygons);
        let first_vertex = shape.polygons[0][0][0];
        let nearest = match self.settings.at {
            ReceiverPosition::Nearest => (self.nearest_point)(&outline),
            ReceiverPosition::Centroid => None,
        };
        receptor.at = nearest.unwrap_or_else(|| {
            let centroid = shape.multi_polygon().centroid();
            centroid.map_or(first_vertex, Point::from)
        });

        if let Some(buildings) = self.extent.buildings {
            let own = buildings.with_outline(&shape.multi_polygon(), receptor.at);
            receptor.building = own.or_else(|| buildings.at(receptor.at));
        }
        if let Some(building) = &mut receptor.vibration
            && self.settings.at == ReceiverPosition::Nearest
        {
            building.outline = outline.clone();
        }

        self.collected.push(receptor, outline, || {
            let inside = shape.multi_polygon().interior_point();
            inside.map_or(first_vertex, Point::from)
        });
    }
}

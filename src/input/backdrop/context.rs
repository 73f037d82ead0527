//! Context layers: streets, water and whatever else helps the reader of a map to find their way.

use typed_index_collections::TiVec;

use crate::base::id::id_types;
use crate::base::log::Log;
use crate::geometry::area::Area;
use crate::geometry::bounds::{Bounds, Index};
use crate::input::coordinates::shape::GeometryTypes;
use crate::input::reader::{Reader, Request};
use crate::input::table::field::{Field, text};
use crate::input::table::row::Row;
use crate::study::inputs::ContextFeature;
use crate::study::settings::InputSettings;

static FIELDS: [Field; 1] = [text("label", "; name|fullname|full_name|street|st_name")];

id_types! {
    /// A feature of one context layer, in the order of its file.
    FeatureId,
}

/// The features of one layer that lie near the track.
pub(crate) struct ContextLayer {
    features: TiVec<FeatureId, ContextFeature>,
    index: Index<FeatureId>,
}

impl ContextLayer {
    pub(super) fn read(reader: Reader<'_>, input: &InputSettings, log: &mut Log) -> Self {
        let is_near = |bounds: &Bounds| reader.is_in_track_buffer(bounds);
        let request = Request {
            includes_unplaced_rows: true,
            ..Request::layer(input, &FIELDS, GeometryTypes::ANY).within(&is_near)
        };

        let mut features = TiVec::new();
        let mut extents = Vec::new();
        reader.read(request, log, |row| {
            // No result rests on a feature that is only drawn.
            row.discard_log();
            if !row.shape.is_empty() {
                let id = features.push_and_get_key(read_feature(row));
                extents.push((row.shape.bounds(), id));
            }
        });

        Self {
            features,
            index: Index::new(extents),
        }
    }

    /// The features that may show in a rectangle of the plane, in the order of the file.
    pub(crate) fn features_in(&self, bounds: &Bounds) -> Vec<&ContextFeature> {
        let ids = self.index.sorted(bounds);
        ids.into_iter().map(|id| &self.features[id]).collect()
    }
}

/// A point becomes a line of one vertex.
fn read_feature(row: &Row<'_>) -> ContextFeature {
    let shape = &row.shape;
    let points = shape.points.iter().map(|at| vec![*at]);
    ContextFeature {
        label: row.string("label"),
        lines: points.chain(shape.lines.iter().cloned()).collect(),
        area: Area::from_polygons(&shape.polygons),
    }
}

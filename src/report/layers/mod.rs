//! The layers of the GeoPackage. Each column stands beside the code that fills it.

mod builder;
mod census;
mod contours;
mod crossings;
mod distances;
mod impact;
mod layer;
mod monitors;
mod receptors;
mod segments;
mod shielding;
mod sources;
mod summary;
mod vibration;

pub(crate) use distances::distances;
pub(crate) use layer::{ColumnType, GeometryType, Layer, Schema, Shape, Value};
pub(crate) use receptors::receptors;
pub(crate) use summary::summary;
pub(crate) use vibration::vibration_distances;

use super::results::Results;

/// Every layer but the receptors, which are written while the contours are being drawn.
pub(crate) fn all_but_receptors(results: Results<'_>) -> Vec<Layer<'_>> {
    let mut layers = vec![
        segments::segments(results),
        crossings::crossings(results),
        contours::contours(results),
        census::census(results),
        distances(results),
        summary(results),
    ];

    let optional = [
        sources::point_sources(results),
        sources::line_sources(results),
        shielding::barriers(results),
        shielding::shielding_zones(results),
        impact::impact(results),
        crossings::quiet_crossings(results),
        monitors::monitors(results),
    ];
    for layer in optional {
        if layer.schema.row_count > 0 {
            layers.push(layer);
        }
    }
    layers.extend(vibration::zones(results));
    layers.extend(vibration_distances(results));
    layers
}

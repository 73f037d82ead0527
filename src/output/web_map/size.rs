//! How much one page can hold and still open on a phone.

use super::backdrop::{Layer, LayerKind};
use crate::base::format::grouped;
use crate::report::Results;

const RECEPTORS: usize = 250_000;
/// Receptors times scenarios.
const RECEPTOR_LEVELS: usize = 1_000_000;
const CONTOUR_VERTICES: usize = 3_000_000;
pub(super) const BACKDROP_VERTICES: usize = 2_000_000;

/// The layers that a page can do without, the most readily first, as a sentence names them.
const DISPENSABLE: [(&[LayerKind], &str); 7] = [
    (&[LayerKind::Building], "buildings that are not receptors"),
    (&[LayerKind::QuietReceptor], "receptors too quiet to list"),
    (&[LayerKind::ReceptorOutline], "the outlines of receptors"),
    (&[LayerKind::Census], "census boundaries"),
    (&[LayerKind::Path, LayerKind::Stream], "paths and streams"),
    (
        &[LayerKind::ContextArea, LayerKind::ContextLine],
        "the context layers",
    ),
    (
        &[LayerKind::LocalRoad, LayerKind::Park, LayerKind::Water],
        "local streets, parks and lakes",
    ),
];

/// Why a study gets no map, if it is too large. No result is ever left off a map to make it fit.
pub(super) fn too_large(results: Results<'_>) -> Option<String> {
    let receptors = results
        .receptor_levels()
        .map_or(0, |levels| levels.receptors().len());
    let vertices: usize = results
        .scenarios()
        .flat_map(|scenario| &results.scenario_result(scenario).contours)
        .flat_map(|piece| piece.area.rings())
        .map(Vec::len)
        .sum();
    excess(receptors, results.scenarios().len(), vertices)
}

fn excess(receptors: usize, scenarios: usize, contour_vertices: usize) -> Option<String> {
    let counts = [
        (receptors, RECEPTORS, "receptors"),
        (
            receptors * scenarios,
            RECEPTOR_LEVELS,
            "levels at receptors, over all of its scenarios",
        ),
        (contour_vertices, CONTOUR_VERTICES, "points in its contours"),
    ];
    let (found, most, what) = counts.into_iter().find(|(found, most, _)| found > most)?;
    Some(format!(
        "This study is too large for a map in a web page. It has {} {what}, and a page holds {}. \
         Open noise.qgz in QGIS to see all of it, or run a part of the line as a study of its own.",
        grouped(found as f64, 0),
        grouped(most as f64, 0)
    ))
}

/// Drops whole layers until the rest have no more than `most` vertices. Returns a sentence that
/// names them.
pub(super) fn leave_out_layers(layers: &mut Vec<Layer<'_>>, most: usize) -> Option<String> {
    let mut left_out = Vec::new();
    for (kinds, name) in DISPENSABLE {
        let vertices: usize = layers.iter().map(|layer| layer.shapes.vertex_count()).sum();
        if vertices > most && layers.iter().any(|layer| kinds.contains(&layer.kind)) {
            layers.retain(|layer| !kinds.contains(&layer.kind));
            left_out.push(name);
        }
    }
    (!left_out.is_empty()).then(|| {
        format!(
            "To keep the page small, its background leaves out {}. Every result is shown.",
            left_out.join("; ")
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::output::web_map::grid::Shapes;

    #[test]
    fn each_limit_is_met_exactly_and_named_when_it_is_passed() {
        assert_eq!(excess(250_000, 4, 3_000_000), None);
        for (notice, part) in [
            (
                excess(250_001, 1, 0),
                "250,001 receptors, and a page holds 250,000",
            ),
            (excess(200_001, 5, 0), "1,000,005 levels at receptors"),
            (excess(0, 1, 3_000_001), "3,000,001 points in its contours"),
        ] {
            assert!(notice.unwrap().contains(part), "{part}");
        }
    }

    #[test]
    fn no_more_layers_are_left_out_than_must_be() {
        let layer = |kind| Layer {
            kind,
            shapes: Shapes::with_vertices(10),
            names: Vec::new(),
        };
        let kinds = [
            LayerKind::Building,
            LayerKind::ReceptorOutline,
            LayerKind::Path,
        ];
        let mut layers = Vec::from(kinds.map(layer));

        assert_eq!(leave_out_layers(&mut layers, 30), None);
        let notice = leave_out_layers(&mut layers, 19).unwrap();
        assert!(notice.contains("not receptors; the outlines of receptors."));
        assert!(layers.len() == 1 && layers[0].kind == LayerKind::Path);
    }
}

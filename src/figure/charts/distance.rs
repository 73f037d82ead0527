//! Level against distance, one panel for each sub-segment.

use std::collections::HashSet;

use crate::acoustics::train::Metric;
use crate::acoustics::units::Feet;
use crate::base::format::short;
use crate::exposure::Assessment;
use crate::figure::axes::{Axis, Chart, panel};
use crate::figure::drawing::{Drawing, pen};
use crate::figure::legend::{Key, Keys, scenario_pen};
use crate::geometry::bounds::Bounds;
use crate::propagation::scene::Beside;
use crate::report::palette::GREY;

pub(crate) const PANELS: usize = 6;
const DISTANCES: [f64; 2] = [25.0, 2000.0];
const STEPS: u32 = 48;

/// The IDs of the sub-segments of all scenarios, each once.
pub(crate) fn sub_segments(study: Assessment<'_>) -> Vec<&str> {
    let mut seen = HashSet::new();
    let ids = study
        .source_models
        .iter()
        .flat_map(|scene| &scene.layout.track.sub_segments)
        .map(|sub_segment| sub_segment.id.as_str());
    ids.filter(|id| seen.insert(*id)).collect()
}

pub(crate) fn keys(study: Assessment<'_>) -> Keys {
    (0..study.source_models.len())
        .map(Key::Scenario)
        .chain([Key::Horn])
        .collect()
}

pub(crate) fn draw(page: &mut Drawing, place: Bounds, study: Assessment<'_>, ids: &[&str]) {
    let levels = &study.settings.contours.levels;
    let x = Axis {
        title: "Distance from the track (ft)",
        range: DISTANCES,
        is_logarithmic: true,
    };
    let y = Axis::linear(
        "Ldn (dBA)",
        [
            (levels[0] - 5.0).min(45.0),
            (levels[levels.len() - 1] + 5.0).max(95.0),
        ],
    );
    let (long, short_side) = (
        ids.len().div_ceil(ids.len().div_ceil(3)),
        ids.len().div_ceil(3),
    );
    let grid = if place.size().x > place.size().y {
        [long, short_side]
    } else {
        [short_side, long]
    };
    for (i, id) in ids.iter().enumerate() {
        let scenes = study.source_models.iter().enumerate();
        let found = scenes.filter_map(|(scenario, scene)| {
            Some((
                scenario,
                scene,
                scene
                    .layout
                    .track
                    .sub_segments
                    .iter()
                    .position(|own| own.id == *id)?,
            ))
        });
        let found: Vec<_> = found.collect();
        let mileposts = found
            .last()
            .and_then(|(_, scene, own)| scene.layout.track.sub_segments[*own].mileposts);
        let mileposts = mileposts
            .map(|[from, to]| format!(", MP {} to {}", short(from), short(to)))
            .unwrap_or_default();
        let chart = Chart::new(
            page,
            panel(place, grid, i),
            &format!("{id}{mileposts}"),
            x,
            y,
        );
        chart.lines(
            page,
            &levels
                .iter()
                .map(|level| DISTANCES.map(|feet| (feet, *level)).to_vec())
                .collect::<Vec<_>>(),
            pen(GREY, 0.6),
        );
        for (scenario, scene, own) in found.into_iter().rev() {
            for (beside, width) in [(Beside::Wayside, 1.4), (Beside::Crossing, 0.5)] {
                let distances = (0..=STEPS).map(|step| {
                    DISTANCES[0]
                        * (DISTANCES[1] / DISTANCES[0]).powf(f64::from(step) / f64::from(STEPS))
                });
                let level = |feet| {
                    Some((
                        feet,
                        scene
                            .level_beside(
                                scene.loudest_stretch(own),
                                beside,
                                Metric::Ldn,
                                Feet(feet),
                            )?
                            .0,
                    ))
                };
                chart.lines(
                    page,
                    &[distances.filter_map(level).collect()],
                    scenario_pen(study.settings, scenario, width),
                );
            }
        }
    }
}

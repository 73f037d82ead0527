//! Each sub-segment's traffic and level, beside the baseline's at the same place.

use crate::acoustics::criteria::Thresholds;
use crate::acoustics::train::{EventCounts, Metric};
use crate::acoustics::units::Feet;
use crate::base::words::key;
use crate::propagation::scene::{Beside, SourceModel};
use crate::track::layout::Stretch;

/// Where sub-segments differ between scenarios, the baseline is looked up this often along the track.
const STEP_FT: f64 = 500.0;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Traffic {
    pub counts: EventCounts,
    /// Locomotives and cars a day.
    pub vehicles: f64,
    pub ldn_100ft: Option<f64>,
}

impl Traffic {
    fn on(scene: &SourceModel, stretch: &Stretch) -> Self {
        let mut traffic = Self {
            ldn_100ft: scene
                .level_beside(stretch, Beside::Wayside, Metric::Ldn, Feet(100.0))
                .map(|level| level.0),
            ..Self::default()
        };
        for row in stretch
            .operations
            .iter()
            .map(|row| &scene.layout.track.operations[*row])
        {
            traffic.counts = EventCounts::new(
                traffic.counts.day + row.counts.day,
                traffic.counts.night + row.counts.night,
            );
            traffic.vehicles += row.counts.total() * (row.train.locomotives + row.train.cars);
        }
        traffic
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Emission {
    pub now: Traffic,
    /// Of the baseline's quietest track under this sub-segment.
    pub before: Traffic,
    pub needs_analysis: bool,
}

impl Emission {
    pub(crate) fn change_db(&self) -> Option<f64> {
        Some(self.now.ldn_100ft? - self.before.ldn_100ft?)
    }
}

fn baseline_under(scene: &SourceModel, sub_segment: usize, baseline: &SourceModel) -> Traffic {
    let (ours, theirs) = (&scene.layout.track, &baseline.layout.track);
    let places = ours.stretches_of(sub_segment).flat_map(|stretch| {
        let steps = ((stretch.to - stretch.from) / STEP_FT).ceil();
        (0..steps as u32).map(move |i| {
            ours.network.alignments[stretch.alignment]
                .line
                .at(stretch.from + (stretch.to - stretch.from) * (f64::from(i) + 0.5) / steps)
        })
    });
    let under = |at| {
        theirs
            .network
            .near(at, 3.0)
            .iter()
            .find_map(|near| theirs.stretch_near(near.line, near.along, 0.0))
            .map(|stretch| Traffic::on(baseline, stretch))
    };
    let quieter = |a: Traffic, b: Traffic| if b.ldn_100ft < a.ldn_100ft { b } else { a };
    places
        .map(|at| under(at).unwrap_or_default())
        .reduce(quieter)
        .unwrap_or_default()
}

pub(crate) fn emissions(
    scene: &SourceModel,
    baseline: &SourceModel,
    thresholds: &Thresholds,
) -> Vec<Emission> {
    let theirs = &baseline.layout.track.sub_segments;
    let by_id: rustc_hash::FxHashMap<String, usize> = theirs
        .iter()
        .enumerate()
        .map(|(i, sub_segment)| (key(&sub_segment.id), i))
        .collect();
    let emission = |(i, sub_segment): (usize, &crate::track::layout::SubSegment)| {
        let now = Traffic::on(scene, scene.loudest_stretch(i));
        let same = by_id.get(&key(&sub_segment.id)).filter(|j| {
            theirs[**j].mileposts == sub_segment.mileposts && theirs[**j].route == sub_segment.route
        });
        let before = same.map_or_else(
            || baseline_under(scene, i, baseline),
            |j| Traffic::on(baseline, baseline.loudest_stretch(*j)),
        );
        let [was, is] = [before, now].map(|traffic| [traffic.counts.total(), traffic.vehicles]);
        Emission {
            now,
            before,
            needs_analysis: thresholds.calls_for_analysis(was, is),
        }
    };
    scene
        .layout
        .track
        .sub_segments
        .iter()
        .enumerate()
        .map(emission)
        .collect()
}

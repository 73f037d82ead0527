//! Each sub-segment's traffic and level, beside the baseline's at the same place.

use rustc_hash::FxHashMap;
use typed_index_collections::TiVec;

use crate::acoustics::criteria::{DailyTraffic, Thresholds};
use crate::acoustics::train::{EventCounts, Metric};
use crate::acoustics::units::Feet;
use crate::base::words::key;
use crate::geometry::Point;
use crate::propagation::{Beside, SourceModel};
use crate::study::ids::SubSegmentId;
use crate::track::layout::{Stretch, SubSegment, TrackLayout};

/// Where sub-segments differ between scenarios, the baseline is looked up this often along them.
const SAMPLE_SPACING_FT: f64 = 500.0;
/// Track of the baseline that is this near to a point is the same track.
const SAME_TRACK_FT: f64 = 3.0;

/// The trains of an average day on one stretch of track.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Traffic {
    pub trains: EventCounts,
    /// Locomotives and cars a day.
    vehicles: f64,
    /// Unshielded and away from crossings, in dBA. `None` for silence.
    ldn_100ft: Option<f64>,
}

impl Traffic {
    fn on_stretch(source_model: &SourceModel, stretch: &Stretch) -> Self {
        let mut day = 0.0;
        let mut night = 0.0;
        let mut vehicles = 0.0;
        for &id in &stretch.operations {
            let operation = &source_model.track().operations[id];
            let vehicles_per_train = operation.train.locomotives + operation.train.cars;
            day += operation.counts.day;
            night += operation.counts.night;
            vehicles += operation.counts.total() * vehicles_per_train;
        }

        let level = source_model.level_beside(stretch, Beside::Wayside, Metric::Ldn, Feet(100.0));
        Self {
            trains: EventCounts::new(day, night),
            vehicles,
            ldn_100ft: level.map(|level| level.0),
        }
    }

    fn on_sub_segment(source_model: &SourceModel, sub_segment: SubSegmentId) -> Self {
        Self::on_stretch(source_model, source_model.loudest_stretch(sub_segment))
    }

    /// No traffic if the point is not on a stretch of the scenario.
    fn at_point(source_model: &SourceModel, at: Point) -> Self {
        let track = source_model.track();
        let stretch = track
            .near(at, SAME_TRACK_FT)
            .iter()
            .find_map(|near| track.stretch_near(near.line, near.along, 0.0));

        match stretch {
            Some(stretch) => Self::on_stretch(source_model, stretch),
            None => Self::default(),
        }
    }

    /// The first wins a tie.
    fn quieter(self, other: Self) -> Self {
        if other.ldn_100ft < self.ldn_100ft {
            other
        } else {
            self
        }
    }
}

/// The traffic on one sub-segment of a scenario, and what ran there in the baseline.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TrafficChange {
    /// On the same sub-segment of the baseline, or else on its quietest track under this one.
    before: Traffic,
    pub after: Traffic,
    /// Whether the growth calls for a noise analysis under 49 CFR 1105.7(e).
    pub needs_analysis: bool,
}

impl TrafficChange {
    fn new(before: Traffic, after: Traffic, thresholds: &Thresholds) -> Self {
        let volume = |traffic: Traffic| DailyTraffic {
            trains: traffic.trains.total(),
            vehicles: traffic.vehicles,
        };
        Self {
            before,
            after,
            needs_analysis: thresholds.calls_for_analysis(volume(before), volume(after)),
        }
    }

    /// Trains a day.
    pub(crate) fn trains_added(&self) -> f64 {
        self.after.trains.total() - self.before.trains.total()
    }

    /// The change in the wayside Ldn at 100 ft. `None` if either is silent.
    pub(crate) fn change_db(&self) -> Option<f64> {
        Some(self.after.ldn_100ft? - self.before.ldn_100ft?)
    }
}

/// Compares the traffic on each sub-segment of a scenario with the baseline's.
pub(super) fn compare_traffic(
    scenario: &SourceModel,
    baseline: &SourceModel,
    thresholds: &Thresholds,
) -> TiVec<SubSegmentId, TrafficChange> {
    let baseline_sub_segments = &baseline.track().sub_segments;
    let baseline_by_name: FxHashMap<String, SubSegmentId> = baseline_sub_segments
        .iter_enumerated()
        .map(|(id, sub_segment)| (key(&sub_segment.id), id))
        .collect();

    let compare = |(id, sub_segment): (SubSegmentId, &SubSegment)| {
        let before = match baseline_by_name.get(&key(&sub_segment.id)) {
            Some(&namesake) if has_same_extent(&baseline_sub_segments[namesake], sub_segment) => {
                Traffic::on_sub_segment(baseline, namesake)
            }
            _ => quietest_traffic_under(scenario.track(), id, baseline),
        };
        TrafficChange::new(before, Traffic::on_sub_segment(scenario, id), thresholds)
    };

    let sub_segments = &scenario.track().sub_segments;
    sub_segments.iter_enumerated().map(compare).collect()
}

fn has_same_extent(first: &SubSegment, second: &SubSegment) -> bool {
    first.mileposts == second.mileposts && first.route == second.route
}

/// The baseline's quietest traffic anywhere along a sub-segment of another scenario's `track`.
fn quietest_traffic_under(
    track: &TrackLayout,
    sub_segment: SubSegmentId,
    baseline: &SourceModel,
) -> Traffic {
    track
        .stretches_of(sub_segment)
        .flat_map(|stretch| sample_points(track, stretch))
        .map(|at| Traffic::at_point(baseline, at))
        .reduce(Traffic::quieter)
        .unwrap_or_default()
}

/// The middles of equal parts of a stretch, none longer than [`SAMPLE_SPACING_FT`].
fn sample_points(track: &TrackLayout, stretch: &Stretch) -> impl Iterator<Item = Point> {
    let line = &track.alignment_of(stretch).line;
    let length = stretch.length_ft();
    let parts = (length / SAMPLE_SPACING_FT).ceil();

    (0..parts as u32).map(move |part| {
        let along = stretch.from + length * (f64::from(part) + 0.5) / parts;
        line.at(along)
    })
}

/// Whether any operation gives its evening trains, without which there is no CNEL.
pub(super) fn has_evening_trains(source_model: &SourceModel) -> bool {
    let operations = &source_model.track().operations;
    operations
        .iter()
        .any(|operation| operation.counts.evening.is_some())
}

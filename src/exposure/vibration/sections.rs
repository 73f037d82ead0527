//! Cuts the track into sections along which the vibration is the same.

use rayon::prelude::*;

use super::corridor::{Corridor, HEADING_SPAN_FT};
use crate::acoustics::stationary::SourceKind;
use crate::acoustics::vibration::{EventClass, FreightCars, PassBy, Place};
use crate::base::format::quoted;
use crate::base::log::{Log, WarningCode};
use crate::geometry::{Point, mix};
use crate::propagation::SourceModel;
use crate::study::ids::{OperationId, SubSegmentId};
use crate::study::inputs::FixedSource;
use crate::track::layout::{Stretch, TrackLayout};

/// The trains of the corridor are counted at steps no longer than this, a tenth of a mile...
const STEP_FT: f64 = 528.0;
/// ...and where they change, the place is found to within this.
const BORDER_FT: f64 = 2.0;
/// Less track than this between a portal and the end of a stretch is rounding.
const SHORTEST_FT: f64 = 0.5;
/// A crossover is on the nearest line within this distance...
const CROSSOVER_SNAP_FT: f64 = 100.0;
/// ...and on any other that is no more than this farther from it.
const CROSSOVER_WIDTH_FT: f64 = 25.0;

/// A pass-by of one row's trains, with how often such a one is felt.
#[derive(Debug)]
pub(crate) struct Event {
    pub row: OperationId,
    pub pass_by: PassBy,
    /// Those of the same source, on all the lines of the corridor.
    pub events_a_day: f64,
    pub class: EventClass,
    /// Whether there are more of them than in the baseline.
    pub(super) is_new: bool,
}

/// A length of track, or a crossover.
#[derive(Debug)]
pub(crate) struct Section {
    /// At least two, which for a crossover may be the same.
    pub(super) points: Vec<Point>,
    pub sub_segment: SubSegmentId,
    pub place: Place,
    pub(super) events: Vec<Event>,
    /// A day, of all kinds, on all the lines of the corridor.
    pub trains: f64,
    /// The same in the baseline.
    pub trains_before: f64,
}

/// The sections that have trains, by sub-segment. `baseline` is `None` for the baseline itself.
pub(super) fn cut_into_sections(
    model: &SourceModel,
    baseline: Option<&SourceModel>,
    freight_cars: FreightCars,
    log: &mut Log,
) -> Vec<Section> {
    let cutter = SectionCutter {
        track: model.track(),
        baseline: baseline.map(SourceModel::track),
        freight_cars,
    };
    let stretches = model.track().stretches.raw.par_iter();
    let mut sections: Vec<Section> = stretches
        .flat_map_iter(|stretch| cutter.cut(stretch))
        .collect();
    for source in model.fixed_sources() {
        if source.kind == SourceKind::Crossover {
            sections.extend(cutter.crossover(source, log));
        }
    }
    sections.retain(|section| !section.events.is_empty());
    sections.sort_by_key(|section| section.sub_segment);
    sections
}

/// All that the events at a place depend on, beside its own rows.
#[derive(PartialEq)]
struct Conditions<'a> {
    place: Place,
    corridor: Corridor<'a>,
    /// `None` in the baseline.
    corridor_before: Option<Corridor<'a>>,
}

struct SectionCutter<'a> {
    track: &'a TrackLayout,
    baseline: Option<&'a TrackLayout>,
    freight_cars: FreightCars,
}

impl<'a> SectionCutter<'a> {
    /// Cuts a stretch at each portal, and wherever the trains beside it change.
    fn cut(&self, stretch: &'a Stretch) -> Vec<Section> {
        let alignment = self.track.alignment_of(stretch);
        let within = stretch.from + SHORTEST_FT..stretch.to - SHORTEST_FT;
        let portals = alignment.tunnels.iter().flatten().copied();
        let mut cuts = vec![stretch.from];
        cuts.extend(portals.filter(|along| within.contains(along)));
        cuts.push(stretch.to);

        let mut sections = Vec::new();
        let mut add = |from, to, conditions: &Conditions<'_>| {
            sections.push(self.section(stretch, alignment.line.slice(from, to), conditions));
        };
        for ends in cuts.windows(2) {
            let steps = ((ends[1] - ends[0]) / STEP_FT).ceil().max(1.0);
            let middle_of = |step: u32| mix(ends[0], ends[1], (f64::from(step) + 0.5) / steps);

            let mut from = ends[0];
            let mut conditions = self.conditions(stretch, middle_of(0));
            for step in 1..steps as u32 {
                let next = self.conditions(stretch, middle_of(step));
                if next != conditions {
                    let to = self.end_of(&conditions, stretch, [step - 1, step].map(middle_of));
                    add(from, to, &conditions);
                    (from, conditions) = (to, next);
                }
            }
            add(from, ends[1], &conditions);
        }
        sections
    }

    /// Where conditions end that hold at one place along a stretch, and not at a later one.
    fn end_of(
        &self,
        conditions: &Conditions<'a>,
        stretch: &'a Stretch,
        [mut inside, mut outside]: [f64; 2],
    ) -> f64 {
        while outside - inside > BORDER_FT {
            let middle = inside.midpoint(outside);
            if self.conditions(stretch, middle) == *conditions {
                inside = middle;
            } else {
                outside = middle;
            }
        }
        inside.midpoint(outside)
    }

    /// One section for each line that a crossover lies on.
    fn crossover(&self, source: &FixedSource, log: &mut Log) -> Vec<Section> {
        let track = self.track;
        let mut points = source.points.clone();
        if let [only] = points[..] {
            points.push(only);
        }
        let middle = (points[(points.len() - 1) / 2] + points[points.len() / 2]) / 2.0;

        let mut sections = Vec::new();
        let mut nearest_ft = None;
        for near in track.near(middle, CROSSOVER_SNAP_FT) {
            if let Some(stretch) = track.stretch_near(near.line, near.along, SHORTEST_FT)
                && near.offset <= *nearest_ft.get_or_insert(near.offset) + CROSSOVER_WIDTH_FT
            {
                let mut conditions = self.conditions(stretch, near.along);
                conditions.place.is_crossover = true;
                sections.push(self.section(stretch, points.clone(), &conditions));
            }
        }

        if sections.is_empty() {
            let message = format!(
                "the crossover {} is over {CROSSOVER_SNAP_FT} ft from any track with trains, and \
                 adds no vibration",
                quoted(&source.name)
            );
            let fix = "Move it onto the track.";
            log.warn(WarningCode::Implausible, &source.location, message, fix);
        }
        sections
    }

    fn conditions(&self, stretch: &'a Stretch, along: f64) -> Conditions<'a> {
        let alignment = self.track.alignment_of(stretch);
        let at = alignment.line.at(along);
        let heading = alignment.line.heading(along, HEADING_SPAN_FT);
        Conditions {
            place: Place {
                is_crossover: false,
                is_in_tunnel: alignment.is_in_tunnel(along),
            },
            corridor: Corridor::at(self.track, at, heading, Some(stretch)),
            corridor_before: (self.baseline).map(|track| Corridor::at(track, at, heading, None)),
        }
    }

    fn section(
        &self,
        stretch: &Stretch,
        points: Vec<Point>,
        conditions: &Conditions<'_>,
    ) -> Section {
        let traffic = conditions.corridor.traffic(self.freight_cars);
        let corridor_before = conditions.corridor_before.as_ref();
        let before = corridor_before.map(|corridor| corridor.traffic(self.freight_cars));

        let mut events = Vec::new();
        for &row in &stretch.operations {
            let operation = &self.track.operations[row];
            if operation.counts.total() == 0.0 {
                continue;
            }
            let pass_bys = |place| {
                operation
                    .vibration_source(place, self.freight_cars)
                    .pass_bys()
            };
            for (pass_by, on_open_track) in
                pass_bys(conditions.place).zip(pass_bys(Place::default()))
            {
                let events_a_day = traffic.events(pass_by.curve);
                let is_new = |before| traffic.has_more_than(before, &on_open_track);
                events.push(Event {
                    row,
                    pass_by,
                    events_a_day,
                    class: EventClass::of(pass_by.part, events_a_day),
                    is_new: before.as_ref().is_some_and(is_new),
                });
            }
        }

        Section {
            points,
            sub_segment: stretch.sub_segment,
            place: conditions.place,
            events,
            trains: traffic.trains,
            trains_before: before.map_or(traffic.trains, |before| before.trains),
        }
    }
}

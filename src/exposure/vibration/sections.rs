//! Cuts the track into sections along which the vibration is the same.

use rayon::prelude::*;

use super::corridor::{CrossSection, Rows, Traffic};
use crate::acoustics::stationary::SourceKind;
use crate::acoustics::vibration::{EventClass, FreightCars, PassBy, Place};
use crate::base::format::quoted;
use crate::base::log::{Log, WarningCode};
use crate::geometry::{Point, mix};
use crate::propagation::SourceModel;
use crate::study::ids::{OperationId, SubSegmentId};
use crate::study::inputs::FixedSource;
use crate::track::layout::Stretch;

/// The trains of the corridor are counted at steps no longer than this.
const STEP_FT: f64 = 200.0;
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
        traffic: Traffic::new(model.track(), freight_cars),
        baseline: baseline.map(|model| Traffic::new(model.track(), freight_cars)),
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
struct Conditions {
    place: Place,
    corridor: Rows,
    /// `None` in the baseline.
    corridor_before: Option<Rows>,
}

struct SectionCutter<'a> {
    traffic: Traffic<'a>,
    baseline: Option<Traffic<'a>>,
}

impl SectionCutter<'_> {
    /// Cuts a stretch at each portal, and wherever the trains beside it change.
    fn cut(&self, stretch: &Stretch) -> Vec<Section> {
        let alignment = self.traffic.track.alignment_of(stretch);
        let within = stretch.from + SHORTEST_FT..stretch.to - SHORTEST_FT;
        let portals = alignment.tunnels.iter().flatten().copied();
        let mut cuts = vec![stretch.from];
        cuts.extend(portals.filter(|along| within.contains(along)));
        cuts.push(stretch.to);

        let mut steps = Vec::new();
        for ends in cuts.windows(2) {
            let count = ((ends[1] - ends[0]) / STEP_FT).ceil().max(1.0);
            let along = |step: f64| mix(ends[0], ends[1], step / count);
            for step in (0..count as u32).map(f64::from) {
                let conditions = self.conditions(stretch, along(step + 0.5));
                steps.push((along(step), along(step + 1.0), conditions));
            }
        }

        let sections = steps.chunk_by(|a, b| a.2 == b.2).map(|steps| {
            let (from, _, conditions) = &steps[0];
            let (_, to, _) = &steps[steps.len() - 1];
            self.section(stretch, alignment.line.slice(*from, *to), conditions)
        });
        sections.collect()
    }

    /// One section for each line that a crossover lies on.
    fn crossover(&self, source: &FixedSource, log: &mut Log) -> Vec<Section> {
        let track = self.traffic.track;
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

    fn conditions(&self, stretch: &Stretch, along: f64) -> Conditions {
        let alignment = self.traffic.track.alignment_of(stretch);
        let across = CrossSection::new(alignment, along);
        let baseline = self.baseline.as_ref();
        Conditions {
            place: Place {
                is_crossover: false,
                is_in_tunnel: alignment.is_in_tunnel(along),
            },
            corridor: self.traffic.rows_through(across, Some(stretch)),
            corridor_before: baseline.map(|baseline| baseline.rows_through(across, None)),
        }
    }

    fn section(&self, stretch: &Stretch, points: Vec<Point>, conditions: &Conditions) -> Section {
        let traffic = &self.traffic;
        let rows = &conditions.corridor[..];
        let before = (self.baseline.as_ref()).zip(conditions.corridor_before.as_deref());

        let mut events = Vec::new();
        for &row in &stretch.operations {
            if traffic.trains(&[row]) == 0.0 {
                continue;
            }
            for pass_by in traffic.source(row, conditions.place).pass_bys() {
                let events_a_day = traffic.events(rows, pass_by.curve);
                let is_new = |before| traffic.has_more_than((row, pass_by.part), rows, before);
                events.push(Event {
                    row,
                    pass_by,
                    events_a_day,
                    class: EventClass::of(pass_by.part, events_a_day),
                    is_new: before.is_some_and(is_new),
                });
            }
        }

        let trains = traffic.trains(rows);
        Section {
            points,
            sub_segment: stretch.sub_segment,
            place: conditions.place,
            events,
            trains,
            trains_before: before.map_or(trains, |(baseline, rows)| baseline.trains(rows)),
        }
    }
}

//! The vibration at one receiver in one scenario, event by event and term by term.

use std::fmt;

use serde::Serialize;

use crate::acoustics::term::Term;
use crate::acoustics::vibration::{
    Basis, EventClass, Part, Site, VibrationCategory, VibrationImpact,
};
use crate::base::format::{grouped, round, short, signed};
use crate::cli::terms::terms_table;
use crate::exposure::vibration::{Judgement, Reading, Room, VibratingTrack};
use crate::geometry::Point;
use crate::pipeline::PreparedStudy;
use crate::study::inputs::Receptor;

/// One for each scenario. Empty without `[vibration]`.
pub(super) fn explain_vibration(
    study: &PreparedStudy,
    at: Point,
    receptor: Option<&Receptor>,
) -> Vec<VibrationExplanation> {
    let Some(vibration) = &study.vibration else {
        return Vec::new();
    };
    let room = vibration.room(at, receptor);
    let scenarios = vibration.judge(&room).into_iter().zip(vibration.tracks());
    scenarios
        .map(|(judgement, track)| VibrationExplanation::new(&judgement, track, &room))
        .collect()
}

/// How a finding comes about. Its `Display` is the text for the terminal.
#[derive(Serialize)]
pub(super) struct VibrationExplanation {
    /// The highest of any event. `None` beyond the curves.
    vdb: Option<f64>,
    ground_noise_dba: Option<f64>,
    impact: VibrationImpact,
    basis: Basis,
    category: VibrationCategory,
    #[serde(flatten)]
    site: Site,
    /// Of the baseline, where section 8.1.2 applies.
    existing_vdb: Option<f64>,
    existing_trains: Option<f64>,
    /// The one that governs comes first.
    events: Vec<EventExplanation>,
}

impl VibrationExplanation {
    fn new(judgement: &Judgement<'_>, track: &VibratingTrack, room: &Room<'_>) -> Self {
        let mut others = judgement.readings.clone();
        others.retain(|reading| reading.is_on_curves());
        others.sort_by(|a, b| b.excess_db().total_cmp(&a.excess_db()));

        // One row's trains are felt from each of its sections, and the strongest stands for all.
        let mut readings: Vec<Reading<'_>> = Vec::new();
        let identity = |reading: &Reading<'_>| {
            let event = reading.event;
            (event.row, event.pass_by.part, reading.section.place)
        };
        for reading in judgement.governing.into_iter().chain(others) {
            if !readings
                .iter()
                .any(|known| identity(known) == identity(&reading))
            {
                readings.push(reading);
            }
        }

        let finding = judgement.finding(room.category);
        let explain = |reading| EventExplanation::new(reading, track, room.site);
        Self {
            vdb: finding.vdb().map(|level| round(level, 2)),
            ground_noise_dba: finding.noise_dba().map(|level| round(level, 2)),
            impact: finding.impact,
            basis: finding.basis,
            category: room.category,
            site: room.site,
            existing_vdb: judgement.existing.map(|existing| existing.level.0),
            existing_trains: judgement.existing.map(|found| round(found.trains_a_day, 3)),
            events: readings.iter().map(explain).collect(),
        }
    }
}

impl fmt::Display for VibrationExplanation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.vdb {
            Some(vdb) => writeln!(out, "\n-- Vibration: {vdb:.2} VdB")?,
            None if self.category == VibrationCategory::Outdoor => {
                return writeln!(out, "\n-- Vibration: not assessed outdoors");
            }
            None => writeln!(
                out,
                "\n-- Vibration: no level, as no train is within 300 ft"
            )?,
        }
        let source = self.category.source();
        writeln!(out, "{} ({source}).\n", self.category.heading())?;

        for event in &self.events {
            writeln!(out, "{event}")?;
        }
        if let (Some(vdb), Some(trains)) = (self.existing_vdb, self.existing_trains) {
            let trains = short(trains);
            writeln!(
                out,
                "The baseline has {vdb:.2} VdB here, and {trains} trains a day."
            )?;
        }
        writeln!(
            out,
            "Finding: {}, since {}.",
            self.impact,
            self.basis.reason()
        )
    }
}

#[derive(Serialize)]
struct EventExplanation {
    name: String,
    given: String,
    sub_segment: String,
    source: Part,
    place: &'static str,
    distance_ft: f64,
    /// They add up to `vdb`, or beyond the curves to the level where those end.
    terms: Vec<Term>,
    vdb: Option<f64>,
    events_a_day: f64,
    events: EventClass,
    limit_vdb: f64,
    /// Of all kinds, on all the lines of the corridor; and the same in the baseline.
    corridor_trains: f64,
    corridor_trains_before: f64,
    ground_noise: Option<NoiseExplanation>,
    /// Of the vibration or the noise over its limit.
    excess_db: f64,
}

#[derive(Serialize)]
struct NoiseExplanation {
    conversion: Term,
    dba: f64,
    limit_dba: f64,
}

impl NoiseExplanation {
    fn new(reading: &Reading<'_>, site: Site) -> Option<Self> {
        Some(Self {
            conversion: reading.event.pass_by.noise_term(site)?,
            dba: round(reading.noise()?.0, 2),
            limit_dba: reading.limits.noise?.0,
        })
    }
}

impl EventExplanation {
    fn new(reading: &Reading<'_>, track: &VibratingTrack, site: Site) -> Self {
        let Reading { section, event, .. } = reading;
        let row = track.row(event);
        let part = event.pass_by.part;
        let of_source = track.source(event, section.place).terms(part);
        let name = format!("{} {part}, {}", row.label, row.location);

        Self {
            name: name.trim_start().to_owned(),
            given: row.describe(),
            sub_segment: row.sub_segment.clone(),
            source: part,
            place: section.place.name(),
            distance_ft: round(reading.distance.0, 2),
            terms: event.pass_by.terms(of_source, reading.distance, site),
            vdb: reading.is_on_curves().then_some(reading.level.0),
            events_a_day: round(event.events_a_day, 3),
            events: event.class,
            limit_vdb: reading.limits.vibration.0,
            corridor_trains: round(section.trains, 3),
            corridor_trains_before: round(section.trains_before, 3),
            ground_noise: NoiseExplanation::new(reading, site),
            excess_db: round(reading.excess_db(), 2),
        }
    }
}

impl fmt::Display for EventExplanation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let distance = grouped(self.distance_ft, 1);
        let title = format!(
            "{}: {} at {distance} ft\n  {}",
            self.name, self.place, self.given
        );
        let metric = match self.vdb {
            Some(_) => "Lv",
            None => "Lv at 300 ft",
        };
        write!(out, "{}", terms_table(&title, &self.terms, metric))?;

        let why = match self.source {
            Part::Cars => "the cars of a long freight train (FTA 2006, section 8.1.3)".into(),
            _ => format!("{} a day", short(self.events_a_day)),
        };
        let limit = self.limit_vdb;
        writeln!(
            out,
            "  Limit {limit} VdB, for {} events: {why}.",
            self.events
        )?;
        if let Some(noise) = &self.ground_noise {
            let Term { db, source, .. } = &noise.conversion;
            writeln!(
                out,
                "  Ground-borne noise is Lv − {} = {:.2} dBA ({source}), and its limit {} dBA.",
                -db.0, noise.dba, noise.limit_dba
            )?;
        }
        if self.corridor_trains != self.corridor_trains_before {
            let [now, before] = [self.corridor_trains, self.corridor_trains_before].map(short);
            writeln!(
                out,
                "  The corridor has {now} trains a day, and in the baseline {before}."
            )?;
        }
        let against = match self.ground_noise {
            Some(_) => "The worse of the two, against its limit",
            None => "Against the limit",
        };
        writeln!(out, "  {against}: {} dB.", signed(self.excess_db, 2))
    }
}

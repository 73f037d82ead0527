//! From the readings in a room to its finding in each scenario.

use typed_index_collections::TiSlice;

use super::Findings;
use super::reading::{Reading, Readings, Room};
use super::track::VibratingTrack;
use crate::acoustics::units::Decibels;
use crate::acoustics::vibration::{
    Basis, Change, ExistingVibration, Part, VibrationCategory, VibrationImpact,
};
use crate::base::format::round;
use crate::study::ids::{ScenarioId, SubSegmentId};

/// A smaller rise comes from drawing the same track twice.
const LEAST_RISE_DB: f64 = 0.1;
/// Track that is no more than this farther off than before is where it was.
const SAME_PLACE_FT: f64 = 1.0;

/// What is kept of a [`Judgement`]. It is small, since there may be millions.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Finding {
    pub impact: VibrationImpact,
    pub basis: Basis,
    pub category: VibrationCategory,
    /// `None` if no track is near enough to bear on it.
    pub governing: Option<GoverningEvent>,
    vdb: Option<f32>,
    noise_dba: Option<f32>,
}

/// The event that decides a finding, or that comes nearest to its limit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct GoverningEvent {
    pub sub_segment: SubSegmentId,
    pub part: Part,
    pub limit_vdb: f32,
    pub distance_ft: f32,
    /// Of the vibration or the noise over its limit. `None` beyond the curves.
    pub excess_db: Option<f32>,
}

impl Finding {
    /// The highest vibration of any train. `None` if all are beyond the curves.
    pub(crate) fn vdb(&self) -> Option<f64> {
        self.vdb.map(f64::from)
    }

    /// The highest ground-borne noise. `None` unless it can govern.
    pub(crate) fn noise_dba(&self) -> Option<f64> {
        self.noise_dba.map(f64::from)
    }

    /// Whether it has a level, or may be over a limit without one.
    pub(crate) fn is_of_interest(&self) -> bool {
        self.governing.is_some()
    }
}

/// All that is felt in a room in one scenario, and what follows from it.
pub(crate) struct Judgement<'a> {
    pub readings: Readings<'a>,
    pub basis: Basis,
    /// See [`GoverningEvent`].
    pub governing: Option<Reading<'a>>,
    /// `None` unless this is another scenario than the baseline, and both reach a limit.
    pub existing: Option<ExistingVibration>,
}

impl<'a> Judgement<'a> {
    /// `basis_of` judges a reading that is on the curves and reaches its limit.
    fn new(readings: Readings<'a>, basis_of: impl Fn(&Reading<'_>) -> Basis) -> Self {
        let judged = readings.iter().filter_map(|reading| {
            let basis = match (reading.is_on_curves(), reading.reaches_limit()) {
                (true, true) => basis_of(reading),
                (true, false) => Basis::UnderLimit,
                (false, true) => Basis::BeyondCurves,
                (false, false) => return None,
            };
            Some((basis, *reading))
        });
        // Of readings with one finding, the project's own says most.
        let rank = |basis: Basis| (basis.impact(), basis != Basis::Unchanged);
        let worst = judged.max_by(|(a, one), (b, other)| {
            let by_finding = rank(*a).cmp(&rank(*b));
            by_finding.then(one.excess_db().total_cmp(&other.excess_db()))
        });

        Self {
            basis: worst.map_or(Basis::UnderLimit, |(basis, _)| basis),
            governing: worst.map(|(_, reading)| reading),
            existing: None,
            readings,
        }
    }

    /// Judges another scenario, given this one as the baseline.
    fn compare<'b>(&self, readings: Readings<'b>) -> Judgement<'b> {
        let over = self.on_curves().filter(|reading| reading.reaches_limit());
        let highest_over = over.max_by(|a, b| a.level.0.total_cmp(&b.level.0));
        let Some((highest_over, level)) = highest_over.zip(self.highest_level()) else {
            return Judgement::new(readings, |_| Basis::NewlyOverLimit);
        };
        let existing = ExistingVibration {
            level,
            trains_a_day: highest_over.section.trains,
        };

        let old_line_remains = readings.iter().any(|reading| {
            reading.section.trains_before > 0.0
                && reading.distance.0 <= highest_over.distance.0 + SAME_PLACE_FT
        });
        let moved_trains = (!old_line_remains).then_some(existing.trains_a_day);
        let mut judgement = Judgement::new(readings, |reading| {
            existing.judge(reading.level, self.change_in(reading, moved_trains))
        });
        if judgement.basis.impact() >= VibrationImpact::Existing {
            judgement.existing = Some(existing);
        }
        judgement
    }

    /// How a reading of another scenario differs from these. `moved_trains` are those of a line
    /// that is gone, which are taken to have moved to any new one.
    fn change_in(&self, reading: &Reading<'_>, moved_trains: Option<f64>) -> Change {
        let Reading { section, event, .. } = reading;
        let moved_here = moved_trains.filter(|_| section.trains_before == 0.0);
        let added = section.trains - moved_here.unwrap_or(section.trains_before);
        if event.is_new && (moved_here.is_none() || round(added, 6) > 0.0) {
            return Change::Trains { added };
        }
        let was_felt = self.on_curves().any(|before| {
            before.event.pass_by.kind() == reading.event.pass_by.kind()
                && before.level.0 > reading.level.0 - LEAST_RISE_DB
        });
        if was_felt {
            Change::None
        } else {
            Change::Track
        }
    }

    fn on_curves(&self) -> impl Iterator<Item = &Reading<'a>> {
        self.readings.iter().filter(|found| found.is_on_curves())
    }

    fn highest_level(&self) -> Option<Decibels> {
        self.highest(|reading| Some(reading.level))
    }

    fn highest(&self, level: impl Fn(&Reading<'a>) -> Option<Decibels>) -> Option<Decibels> {
        let levels = self.on_curves().filter_map(level);
        levels.max_by(|a, b| a.0.total_cmp(&b.0))
    }

    pub(crate) fn finding(&self, category: VibrationCategory) -> Finding {
        let governing = self.governing.map(|reading| GoverningEvent {
            sub_segment: reading.section.sub_segment,
            part: reading.event.pass_by.part,
            limit_vdb: reading.limits.vibration.0 as f32,
            distance_ft: reading.distance.0 as f32,
            excess_db: reading.is_on_curves().then(|| reading.excess_db() as f32),
        });
        let packed = |level: Decibels| level.0 as f32;
        Finding {
            impact: self.basis.impact(),
            basis: self.basis,
            category,
            governing,
            vdb: self.highest_level().map(packed),
            noise_dba: self.highest(Reading::noise).map(packed),
        }
    }
}

/// One judgement for each scenario, of which there is at least the baseline.
pub(super) fn judge<'a>(
    tracks: &'a TiSlice<ScenarioId, VibratingTrack>,
    room: &Room<'_>,
) -> Vec<Judgement<'a>> {
    let over_limit = match tracks.len() {
        1 => Basis::OverLimit,
        _ => Basis::Baseline,
    };
    let readings = room.readings(&tracks[ScenarioId::BASELINE]);

    let mut judgements = Vec::with_capacity(tracks.len());
    judgements.push(Judgement::new(readings, |_| over_limit));
    for track in &tracks.raw[1..] {
        judgements.push(judgements[0].compare(room.readings(track)));
    }
    judgements
}

/// Empty unless some scenario's is of interest.
pub(super) fn findings(tracks: &TiSlice<ScenarioId, VibratingTrack>, room: &Room<'_>) -> Findings {
    let judgements = judge(tracks, room);
    if judgements.iter().all(|found| found.governing.is_none()) {
        return Findings::default();
    }
    let findings = judgements.iter().map(|found| found.finding(room.category));
    findings.collect()
}

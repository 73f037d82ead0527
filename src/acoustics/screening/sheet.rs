//! The CREATE spreadsheet: sources at known distances from one receiver.

use crate::acoustics::emitter::{Term, term, total};
use crate::acoustics::methods::create::{self, Conditions, Source};
use crate::acoustics::train::{DAY_HOURS, EventCounts, Metric, NIGHT_HOURS};
use crate::acoustics::units::{Decibels, Feet, HOUR, Mph, log};
use crate::base::format::short;

/// What a source does in an average hour of the day or of the night.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Period {
    pub per_hour: f64,
    pub speed: Mph,
    pub units: f64,
    /// Buses serviced at an operating facility, or calling at a park and ride lot.
    pub buses_per_hour: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub source: Source,
    pub distance: Feet,
    /// Day, then night.
    pub periods: [Period; 2],
    pub conditions: Conditions,
    pub barrier: bool,
    pub building_rows: f64,
}

impl Row {
    /// The working of one period's Leq, or `None` if nothing runs then.
    pub(crate) fn terms(&self, period: &Period) -> Option<Vec<Term>> {
        let reference = self.source.reference();
        let events = period.per_hour
            + reference
                .buses_per
                .map_or(0.0, |per| period.buses_per_hour * reference.per / per);
        (events > 0.0).then(|| {
            let emitter =
                self.source
                    .emitter(period.units, period.speed, &self.conditions, Feet(0.0));
            let mut terms = emitter.terms;
            terms.push(term(
                format!("an hour: 10 log({}) - 35.6", short(events)),
                log(10.0, events) - HOUR,
                "FTA 2006, Table 6-4",
            ));
            terms.extend(emitter.spreading.terms(self.distance));
            terms.extend(
                Some(create::shielding(self.building_rows, self.barrier))
                    .filter(|term| term.db.0 != 0.0),
            );
            terms
        })
    }

    pub(crate) fn levels(&self) -> Levels {
        Levels(self.periods.map(|period| {
            self.terms(&period)
                .map_or(0.0, |terms| total(&terms).energy())
        }))
    }
}

/// The energy of an average hour by day and by night.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Levels([f64; 2]);

impl Levels {
    pub(crate) fn of(rows: &[Row]) -> Self {
        rows.iter().map(Row::levels).fold(Self::default(), |a, b| {
            Self([a.0[0] + b.0[0], a.0[1] + b.0[1]])
        })
    }

    pub(crate) fn day(self) -> Option<Decibels> {
        Decibels::audible(self.0[0])
    }

    pub(crate) fn night(self) -> Option<Decibels> {
        Decibels::audible(self.0[1])
    }

    pub(crate) fn ldn(self) -> Option<Decibels> {
        let hours = EventCounts::new(DAY_HOURS * self.0[0], NIGHT_HOURS * self.0[1]);
        Decibels::audible(hours.weight(Metric::Ldn) * HOUR.energy())
    }
}

//! The CREATE spreadsheet: sources at known distances from one receiver.

use crate::acoustics::methods::create::{self, Conditions, Source};
use crate::acoustics::term::{Term, term, total};
use crate::acoustics::train::{DAY_HOURS, EventCounts, Metric, NIGHT_HOURS};
use crate::acoustics::units::{Decibels, Feet, HOUR, Mph, log};
use crate::base::format::short;

/// What a source does in an average hour of the day or of the night.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Period {
    /// Trains, vehicles or other events.
    pub per_hour: f64,
    pub speed: Mph,
    /// What each event has of the source's [`Units`](create::Units).
    pub units: f64,
    /// Buses serviced at an operating facility, or calling at a park and ride lot.
    pub buses_per_hour: f64,
}

/// One source of the spreadsheet.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub source: Source,
    pub distance: Feet,
    pub day: Period,
    pub night: Period,
    pub conditions: Conditions,
    /// Whether a barrier stands between the source and the receiver.
    pub barrier: bool,
    pub building_rows: f64,
}

impl Row {
    /// The terms of one period's Leq, or `None` if nothing runs then.
    pub(crate) fn terms(&self, period: &Period) -> Option<Vec<Term>> {
        let events = self.events_per_hour(period);
        (events > 0.0).then(|| self.leq_terms(period, events))
    }

    /// With the buses counted as so many of the source's own events.
    fn events_per_hour(&self, period: &Period) -> f64 {
        let reference = self.source.reference();
        let bus_events = match reference.buses_per {
            Some(buses_per) => period.buses_per_hour * reference.per / buses_per,
            None => 0.0,
        };
        period.per_hour + bus_events
    }

    fn leq_terms(&self, period: &Period, events_per_hour: f64) -> Vec<Term> {
        let emitter = self
            .source
            .emitter(period.units, period.speed, &self.conditions, Feet(0.0));

        let mut terms = emitter.terms;
        terms.push(term(
            format!("an hour: 10 log({}) - 35.6", short(events_per_hour)),
            log(10.0, events_per_hour) - HOUR,
            "FTA 2006, Table 6-4",
        ));
        terms.extend(emitter.spreading.terms(self.distance));

        let shielding = create::shielding(self.building_rows, self.barrier);
        if shielding.db.0 != 0.0 {
            terms.push(shielding);
        }
        terms
    }

    /// What this source alone gives at the receiver.
    pub(crate) fn levels(&self) -> Levels {
        let energy = |period| {
            self.terms(period)
                .map_or(0.0, |terms| total(&terms).energy())
        };
        Levels {
            day_energy: energy(&self.day),
            night_energy: energy(&self.night),
        }
    }
}

/// The sound of an average hour by day and by night. A level is `None` for silence.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Levels {
    day_energy: f64,
    night_energy: f64,
}

impl Levels {
    /// What all the sources give together.
    pub(crate) fn total(rows: &[Row]) -> Self {
        let mut total = Self::default();
        for levels in rows.iter().map(Row::levels) {
            total.day_energy += levels.day_energy;
            total.night_energy += levels.night_energy;
        }
        total
    }

    /// The Leq by day.
    pub(crate) fn day(self) -> Option<Decibels> {
        Decibels::audible(self.day_energy)
    }

    /// The Leq by night.
    pub(crate) fn night(self) -> Option<Decibels> {
        Decibels::audible(self.night_energy)
    }

    pub(crate) fn ldn(self) -> Option<Decibels> {
        // Each hour is an event whose SEL is its Leq plus `HOUR`.
        let hours = EventCounts::new(DAY_HOURS * self.day_energy, NIGHT_HOURS * self.night_energy);
        Decibels::audible(hours.weight(Metric::Ldn) * HOUR.energy())
    }
}

//! The terms of one event in the CREATE model.

use super::source::{Source, SpeedDependence, Units};
use crate::acoustics::emitter::Emitter;
use crate::acoustics::methods::fta_terms;
use crate::acoustics::spreading::{Excess, Spreading};
use crate::acoustics::term::{Term, term};
use crate::acoustics::train::TrackKind;
use crate::acoustics::units::{Decibels, Feet, Mph, log};
use crate::base::format::short;

const MOVING: &str = "CREATE 2006, Table 1";
const STATIONARY: &str = "CREATE 2006, Table 2";
const TEXT: &str = "CREATE 2006, user guide";

/// The state of the track and the wheels.
#[derive(Clone, Debug, Default)]
pub(crate) struct Conditions {
    /// Each adds its own adjustment.
    pub tracks: Vec<TrackKind>,
    /// The share of cars with wheel flats.
    pub wheel_flats: f64,
}

impl Source {
    /// One event. `units` is 1 for a source that counts nothing, and `speed` is unused for one that
    /// stands still.
    pub(crate) fn emitter(
        self,
        units: f64,
        speed: Mph,
        conditions: &Conditions,
        height: Feet,
    ) -> Emitter {
        let reference = self.reference();
        let is_moving = reference.speed.is_some();
        let table = if is_moving { MOVING } else { STATIONARY };
        let noun = match reference.units {
            Units::Locomotives => "locomotives",
            Units::Cars => "cars",
            Units::FeetOfCars => "feet of cars",
            Units::Seconds => "seconds",
            Units::Nothing => "one event",
        };

        let amount = format!("{noun}: 10 log({}/{})", short(units), reference.per);
        let mut terms = vec![
            term(
                format!("SEL at 50 ft: {self}"),
                Decibels(reference.sel),
                table,
            ),
            term(amount, log(10.0, units / reference.per), table),
        ];
        if let Some(SpeedDependence {
            coefficient,
            reference,
        }) = reference.speed
        {
            terms.push(fta_terms::speed(coefficient, speed, reference, table));
        }
        for &track in &conditions.tracks {
            if self.feels(track) {
                terms.push(fta_terms::track(track, TEXT));
            }
        }
        if self.can_have_flats() {
            terms.push(wheel_flats(conditions.wheel_flats));
        }

        let spreading = if is_moving {
            Spreading::line(15.0, Feet(50.0), Excess::None, TEXT)
        } else {
            Spreading::point(25.0, Feet(50.0), Excess::None, TEXT)
        };
        Emitter::new(terms, spreading, height)
    }
}

/// The guide says only that flats add up to 5 dB, so this assumes that each car with flats is 5 dB
/// louder.
fn wheel_flats(share: f64) -> Term {
    let gain = log(10.0, 1.0 + share * (Decibels(5.0).energy() - 1.0));
    term(
        format!("wheel flats on {}% of cars", short(100.0 * share)),
        gain,
        "assumed: 5 dB on each such car",
    )
}

/// What rows of buildings or a barrier take off. Where there are both, the larger counts.
pub(crate) fn shielding(building_rows: f64, has_barrier: bool) -> Term {
    const BARRIER_LOSS_DB: f64 = 5.0;

    let building_loss = if building_rows >= 1.0 {
        (4.5 + 1.5 * (building_rows - 1.0)).min(10.0)
    } else {
        0.0
    };

    if has_barrier && building_loss < BARRIER_LOSS_DB {
        term("barrier", Decibels(-BARRIER_LOSS_DB), TEXT)
    } else {
        let label = format!("rows of buildings: {}", short(building_rows));
        term(label, Decibels(-building_loss), TEXT)
    }
}

//! The terms of the FTA manual (2006, chapter 6), which the other methods borrow.
//!
//! A term takes its `source`, because several documents print the same equation.

use crate::acoustics::emitter::Emitter;
use crate::acoustics::ground::Ground;
use crate::acoustics::horn::{self, HornEmission, Taper};
use crate::acoustics::spreading::{Excess, Spreading};
use crate::acoustics::term::{Term, term};
use crate::acoustics::train::{HornKind, Power, TrackKind, Train};
use crate::acoustics::units::{Decibels, Feet, Mph, log};
use crate::base::format::short;

const REFERENCES: &str = "FTA 2006, Table 6-3";
pub(super) const EQUATIONS: &str = "FTA 2006, Table 6-4";
pub(crate) const PROPAGATION: &str = "FTA 2006, section 6.3.1";

/// The distance and the speed at which the manual gives its SELs.
pub(crate) const REFERENCE_DISTANCE: Feet = Feet(50.0);
pub(super) const REFERENCE_SPEED: Mph = Mph(50.0);
/// The distance at which the ground effect is nil, for engines and tires.
pub(super) const ENGINE_PIVOT: Feet = Feet(29.0);
/// The same for steel wheels.
pub(super) const WHEEL_PIVOT: Feet = Feet(42.0);
pub(crate) const DIESEL_HEIGHT: Feet = Feet(8.0);
pub(crate) const WHEEL_HEIGHT: Feet = Feet(2.0);

/// The height of a train's sound above the ground (Figure 6-5).
pub(super) fn height(train: &Train) -> Feet {
    if train.power == Power::Diesel {
        DIESEL_HEIGHT
    } else {
        WHEEL_HEIGHT
    }
}

/// −10 log(D/50) − 10 G log(D / pivot) (section 6.3.1).
pub(super) fn spreading(train: &Train, ground: Ground, pivot: Feet) -> Spreading {
    let factor = ground.factor(height(train), Feet(0.0));
    let excess = Excess::Ground { factor, pivot };
    Spreading::line(10.0, REFERENCE_DISTANCE, excess, PROPAGATION)
}

/// A row of Table 6-3.
pub(super) fn reference_sel(what: &str, sel: f64) -> Term {
    let label = format!("SEL of {what} at 50 ft and 50 mph");
    term(label, Decibels(sel), REFERENCES)
}

/// 10 log n, for the vehicles of one train.
pub(super) fn vehicles(count: f64, noun: &str, source: &'static str) -> Term {
    let label = format!("{noun} per train: 10 log({})", short(count));
    term(label, log(10.0, count), source)
}

/// K log(S / reference).
pub(super) fn speed(coefficient: f64, speed: Mph, reference: Mph, source: &'static str) -> Term {
    let label = format!(
        "speed: {coefficient} log({}/{})",
        short(speed.0),
        reference.0
    );
    term(label, log(coefficient, speed.0 / reference.0), source)
}

/// 2 dB for each notch above 5.
pub(super) fn throttle(train: &Train, source: &'static str) -> Term {
    let gain = if train.power.has_throttle() {
        2.0 * (train.throttle - 5.0).max(0.0)
    } else {
        0.0
    };
    let label = format!("throttle: 2 × ({} - 5)", short(train.throttle));
    term(label, Decibels(gain), source)
}

/// What a kind of track adds to the level on welded rail.
pub(super) fn track(kind: TrackKind, source: &'static str) -> Term {
    let gain = match kind {
        TrackKind::Welded => 0.0,
        TrackKind::Jointed => 5.0,
        TrackKind::Embedded => 3.0,
        TrackKind::Aerial => 4.0,
    };
    term(format!("{kind} track"), Decibels(gain), source)
}

/// A train's horn at a crossing (Tables 6-3 and 6-4). `None` for a train that sounds none.
pub(super) fn horn(train: &Train, ground: Ground) -> Option<HornEmission> {
    let transit_terms = |what, sel| {
        vec![
            reference_sel(what, sel),
            speed(-10.0, train.speed, REFERENCE_SPEED, EQUATIONS),
        ]
    };
    let terms = match train.horn {
        HornKind::Locomotive => vec![term(
            "SEL of a locomotive horn at 50 ft",
            Decibels(113.0),
            REFERENCES,
        )],
        HornKind::Transit => transit_terms("a transit horn", 93.0),
        HornKind::Whistle => transit_terms("a transit whistle", 81.0),
        HornKind::Silent => return None,
    };
    let taper = if train.horn == HornKind::Locomotive {
        Taper::Gradual
    } else {
        Taper::None
    };

    Some(HornEmission {
        emitter: Emitter::new(terms, spreading(train, ground, ENGINE_PIVOT), horn::HEIGHT),
        taper,
    })
}

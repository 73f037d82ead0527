//! One kind of train, and how many of them run.

use super::units::{DAY, Feet, HOUR, Mph};
use crate::base::words::keywords;

/// The length of a car or a locomotive unless one is given (Appendix G, Table G-2, note c).
pub(crate) const VEHICLE_LENGTH: Feet = Feet(70.0);
/// The hours from 10 pm to 7 am, as a share of the day.
pub(crate) const NIGHT_SHARE: f64 = 9.0 / 24.0;
/// From 7 am to 10 pm.
pub(crate) const DAY_HOURS: f64 = 15.0;
pub(crate) const NIGHT_HOURS: f64 = 9.0;
/// From 7 pm to 10 pm. They are part of the day.
const EVENING_HOURS: f64 = 3.0;

keywords! {
    /// The vehicle types of FTA Table 6-3.
    Power, "a kind of power" {
        Diesel = "diesel" | "diesel electric" | "diesel locomotive",
        Electric = "electric" | "electric locomotive",
        Dmu = "dmu" | "diesel multiple unit",
        Transit = "transit" | "emu" | "electric multiple unit" | "light rail" | "lrt" | "rrt"
            | "rapid transit" | "rail transit",
        AgtSteel = "agt steel" | "agt steel wheel" | "agt",
        AgtRubber = "agt rubber" | "agt rubber tire",
        Monorail = "monorail",
        Maglev = "maglev",
    }
}

impl Power {
    /// Whether the `locomotives` column counts anything. For a DMU it counts the powered units.
    pub(crate) fn has_locomotives(self) -> bool {
        matches!(self, Self::Diesel | Self::Electric | Self::Dmu)
    }

    /// Whether the throttle notch changes the level.
    pub(crate) fn has_throttle(self) -> bool {
        matches!(self, Self::Diesel | Self::Dmu)
    }
}

keywords! {
    /// What a train carries.
    Service, "a kind of service" {
        Freight = "freight" | "loaded hoppers" | "full hoppers",
        EmptyHoppers = "empty hoppers",
        Passenger = "passenger" | "commuter" | "intercity" | "amtrak",
    }
}

keywords! {
    /// What the wheels run on.
    TrackKind, "a track condition" {
        Welded = "CWR" | "welded" | "welded rail" | "continuous" | "continuous welded"
            | "continuous welded rail" | "continuously welded" | "continuously welded rail"
            | "continuous welded rail (CWR)" | "ribbon rail",
        Jointed = "jointed" | "jointed rail" | "jointed track" | "bolted" | "bolted rail" | "jtd",
        Embedded = "embedded" | "embedded track",
        Aerial = "aerial" | "aerial structure" | "elevated",
    }
}

keywords! {
    /// What a train sounds at crossings.
    HornKind, "a kind of horn" {
        Locomotive = "locomotive" | "locomotive horn",
        Transit = "transit" | "transit horn",
        Whistle = "whistle" | "transit whistle",
        Silent = "none" | "no",
    }
}

keywords! {
    /// The rows of the EPA report's Table 2-3, besides plain jointed rail.
    Wear, "a wheel or rail condition" {
        Smooth = "smooth" | "normal" | "none",
        RoughRail = "rough rail" | "rough welded rail",
        RoughWheels = "rough wheels",
        Corrugated = "corrugated rail" | "corrugated",
        Flats = "wheel flats" | "flats" | "wheels with flats",
        LowSpeedTrack = "low speed track",
        Switch = "switch",
        Damped = "damped wheels",
        Resilient = "resilient wheels",
    }
}

keywords! {
    /// How hard the locomotives work, for the Ontario model.
    Motion, "a way of running" {
        Steady = "steady" | "constant" | "constant speed",
        Accelerating = "accelerating" | "upgrade",
        Idling = "idling" | "idle" | "coasting" | "decelerating",
    }
}

/// One kind of train. Its numbers of vehicles are averages, and need not be whole.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Train {
    pub power: Power,
    pub service: Service,
    pub locomotives: f64,
    pub cars: f64,
    /// `None` for the method's own length.
    pub car_length: Option<Feet>,
    pub speed: Mph,
    /// The notch, from 0 to 8.
    pub throttle: f64,
    pub track: TrackKind,
    pub horn: HornKind,
    /// The share of cars with wheel flats, from 0 to 1.
    pub wheel_flats: Option<f64>,
    pub wear: Option<Wear>,
    pub motion: Option<Motion>,
}

impl Train {
    /// A diesel freight at full throttle on welded rail.
    pub(crate) fn freight(locomotives: f64, cars: f64, speed: Mph) -> Self {
        Self {
            power: Power::Diesel,
            service: Service::Freight,
            locomotives,
            cars,
            car_length: None,
            speed,
            throttle: 8.0,
            track: TrackKind::Welded,
            horn: HornKind::Locomotive,
            wheel_flats: None,
            wear: None,
            motion: None,
        }
    }

    pub(crate) fn length_of_cars(&self) -> Feet {
        Feet(self.cars * self.car_length.unwrap_or(VEHICLE_LENGTH).0)
    }
}

/// Which average of the day's events a level is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Metric {
    /// The day-night level, which counts a night event ten times.
    Ldn,
    /// The Leq of the busiest daytime hour.
    PeakHour,
    /// The community noise equivalent level, which counts an evening event three times.
    Cnel,
}

/// How often something happens in a day.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct EventCounts {
    /// From 7 am to 10 pm, the evening included.
    pub day: f64,
    pub night: f64,
    /// Those of `day` that come after 7 pm.
    pub evening: Option<f64>,
    /// Those of the busiest daytime hour.
    pub peak_hour: Option<f64>,
}

impl EventCounts {
    pub(crate) fn new(day: f64, night: f64) -> Self {
        Self {
            day,
            night,
            ..Self::default()
        }
    }

    /// Spreads a day's total evenly over the hours.
    pub(crate) fn around_the_clock(total: f64) -> Self {
        Self::new(total * (1.0 - NIGHT_SHARE), total * NIGHT_SHARE)
    }

    pub(crate) fn total(&self) -> f64 {
        self.day + self.night
    }

    pub(crate) fn times(&self, factor: f64) -> Self {
        let scaled = |count: f64| count * factor;
        Self {
            day: scaled(self.day),
            night: scaled(self.night),
            evening: self.evening.map(scaled),
            peak_hour: self.peak_hour.map(scaled),
        }
    }

    /// The factors that turn the energy of one event's SEL into that of a metric.
    ///
    /// Ldn = SEL + 10 log(N_day + 10 N_night) − 49.4, and Leq = SEL + 10 log(per hour) − 35.6.
    pub(crate) fn weights(&self, metric: Metric) -> PeriodWeights {
        let over_a_day = |day_events: f64| PeriodWeights {
            day: day_events / DAY.energy(),
            night: 10.0 * self.night / DAY.energy(),
        };

        match metric {
            Metric::Ldn => over_a_day(self.day),
            Metric::Cnel => {
                let evening = self.evening.unwrap_or(self.day * EVENING_HOURS / DAY_HOURS);
                // `day` holds each evening event once already.
                over_a_day(self.day + 2.0 * evening)
            }
            Metric::PeakHour => PeriodWeights {
                day: self.peak_hour.unwrap_or(self.day / DAY_HOURS) / HOUR.energy(),
                night: 0.0,
            },
        }
    }

    /// The [`weights`](Self::weights) of day and night together.
    pub(crate) fn weight(&self, metric: Metric) -> f64 {
        let weights = self.weights(metric);
        weights.day + weights.night
    }
}

/// What the energy of one event's SEL is multiplied by, for the events of each period.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PeriodWeights {
    pub day: f64,
    pub night: f64,
}

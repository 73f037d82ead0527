//! What the train and the track add to the curve.

use serde::Serialize;
use smallvec::{SmallVec, smallvec};

use super::TABLE_10_1;
use super::curve::{Curve, speed_term};
use super::pass_by::{Part, PassBy};
use crate::acoustics::term::{Term, term, total};
use crate::acoustics::train::{Service, TrackKind, Train, Wear};
use crate::acoustics::units::{Decibels, Feet};
use crate::base::words::{Keyword, keywords};

keywords! {
    /// What isolates the track from the ground. A track has one at most.
    TrackTreatment, "a track treatment" {
        Untreated = "none" | "no",
        FloatingSlab = "floating slab" | "floating slab trackbed",
        BallastMat = "ballast mat" | "ballast mats",
        Ties = "resilient ties" | "resiliently supported ties",
        Fasteners = "resilient fasteners" | "high-resilience fasteners",
    }
}

keywords! {
    /// A stiff primary suspension has its vertical resonance above 15 Hz.
    Suspension, "a kind of suspension" { Soft = "soft" | "normal", Stiff = "stiff" }
}

keywords! {
    /// How a tunnel is built. The curves are those of one that is bored in soil.
    #[derive(Default)]
    TunnelType, "a type of tunnel" {
        #[default]
        Bored = "bored",
        Station = "station",
        CutAndCover = "cut and cover",
        Rock = "rock" | "rock-based",
    }
}

/// What a row of an operation table says for vibration alone.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct VibrationColumns {
    pub treatment: Option<TrackTreatment>,
    pub suspension: Option<Suspension>,
    pub tunnel_type: TunnelType,
    /// From the foundations down to the rails.
    pub tunnel_depth: Feet,
    /// The user's own.
    pub adjustment: Decibels,
}

impl VibrationColumns {
    /// `None` for untreated track.
    pub(crate) fn isolation(&self) -> Option<TrackTreatment> {
        self.treatment
            .filter(|treatment| *treatment != TrackTreatment::Untreated)
    }
}

/// What FTA 2006, section 8.1.3 leaves to judgement.
#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct FreightCars {
    /// Added to the level of the cars, which have no curve of their own.
    #[serde(rename = "freight_cars_db")]
    pub adjustment: Decibels,
    /// Cars that take longer than this to pass are judged apart from their locomotives.
    pub long_train_seconds: f64,
}

impl Default for FreightCars {
    /// The limits were drawn from events of less than about 10 seconds (FTA 2006, page 8-1).
    fn default() -> Self {
        Self {
            adjustment: Decibels(0.0),
            long_train_seconds: 10.0,
        }
    }
}

/// What the track is like at one place, beyond what its row says.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Place {
    pub is_crossover: bool,
    pub is_in_tunnel: bool,
}

impl Place {
    pub(crate) fn name(self) -> &'static str {
        match (self.is_crossover, self.is_in_tunnel) {
            (false, false) => "open track",
            (false, true) => "tunnel",
            (true, false) => "crossover",
            (true, true) => "crossover in a tunnel",
        }
    }
}

/// One kind of train at one place.
#[derive(Clone, Copy)]
pub(crate) struct Source<'a> {
    pub train: &'a Train,
    pub columns: VibrationColumns,
    pub place: Place,
    pub freight_cars: FreightCars,
}

impl Source<'_> {
    /// The whole train; or the locomotives and the cars of a long freight train.
    pub(crate) fn pass_bys(self) -> impl Iterator<Item = PassBy> {
        let train = self.train;
        let seconds = train.length_of_cars().0 / train.speed.feet_per_second();
        let is_long = self.is_freight() && seconds > self.freight_cars.long_train_seconds;
        let parts: SmallVec<[Part; 2]> = match (is_long, train.locomotives > 0.0) {
            (false, _) => smallvec![Part::Train],
            (true, true) => smallvec![Part::Locomotives, Part::Cars],
            (true, false) => smallvec![Part::Cars],
        };

        let tunnel = self.place.is_in_tunnel.then_some(self.columns);
        parts.into_iter().map(move |part| PassBy {
            curve: Curve::of(train.power),
            part,
            strength: total(&self.terms(part)),
            tunnel: tunnel.map(|columns| columns.tunnel_type),
            depth: tunnel.map_or(Feet(0.0), |columns| columns.tunnel_depth),
            is_isolated: self.columns.isolation().is_some() && !self.is_freight(),
        })
    }

    /// They add up to [`PassBy::strength`].
    pub(crate) fn terms(self, part: Part) -> Vec<Term> {
        let mut terms = vec![speed_term(self.train)];
        terms.extend(self.adjustments(part));
        terms
    }

    /// The terms beside that for speed.
    pub(crate) fn adjustments(self, part: Part) -> Vec<Term> {
        let mut terms = self.wheels_and_rails(part);
        terms.extend(self.treatment());
        terms.extend(self.structure());

        let cars = self.freight_cars.adjustment;
        if part == Part::Cars && cars.0 != 0.0 {
            terms.push(term("freight cars", cars, "the study's freight_cars_db"));
        }
        let own = self.columns.adjustment;
        if own.0 != 0.0 {
            terms.push(term("own adjustment", own, "the row's vibration_db"));
        }
        terms
    }

    fn is_freight(self) -> bool {
        self.train.service != Service::Passenger
    }

    /// Worn wheels add neither to a stiff suspension nor to the state of the track. Those two do
    /// add, and whichever way gives more is taken.
    fn wheels_and_rails(self, part: Part) -> Vec<Term> {
        let mut terms = Vec::new();
        if self.columns.suspension == Some(Suspension::Stiff) {
            terms.push(from_table("stiff primary suspension", 8.0));
        }
        terms.extend(self.track_condition());

        let worn_wheels = from_table("worn wheels, or wheels with flats", 10.0);
        if self.has_worn_wheels(part) && worn_wheels.db > total(&terms) {
            return vec![worn_wheels];
        }
        terms
    }

    /// The level is the highest of a pass-by, so one car with flats in a train is enough.
    fn has_worn_wheels(self, part: Part) -> bool {
        let train = self.train;
        let cars_with_flats = train.cars * train.wheel_flats.unwrap_or(0.0);
        matches!(train.wear, Some(Wear::Flats | Wear::RoughWheels))
            || (part != Part::Locomotives && cars_with_flats >= 1.0)
    }

    /// The greatest that applies.
    fn track_condition(self) -> Option<Term> {
        let wear = self.train.wear;
        if self.place.is_crossover || wear == Some(Wear::Switch) {
            Some(from_table("special trackwork", 10.0))
        } else if matches!(wear, Some(Wear::Corrugated | Wear::RoughRail)) {
            Some(from_table("worn or corrugated track", 10.0))
        } else if self.train.track == TrackKind::Jointed {
            Some(from_table("jointed track", 5.0))
        } else {
            None
        }
    }

    fn treatment(self) -> Option<Term> {
        let treatment = self.columns.treatment?;
        let db = match treatment {
            TrackTreatment::Untreated => return None,
            TrackTreatment::FloatingSlab => -15.0,
            TrackTreatment::BallastMat | TrackTreatment::Ties => -10.0,
            TrackTreatment::Fasteners => -5.0,
        };
        if self.is_freight() {
            let label = format!("{treatment}: not effective for freight");
            return Some(term(label, Decibels(0.0), "FTA 2006, section 8.1.3"));
        }
        Some(from_table(treatment.name(), db))
    }

    /// Track is in a tunnel or on a structure, and never both.
    fn structure(self) -> Option<Term> {
        if !self.place.is_in_tunnel {
            let is_elevated = self.train.track == TrackKind::Aerial;
            return is_elevated.then(|| from_table("elevated structure", -10.0));
        }
        Some(match self.columns.tunnel_type {
            TunnelType::Bored => from_table("bored tunnel in soil", 0.0),
            TunnelType::Station => from_table("subway station", -5.0),
            TunnelType::CutAndCover => from_table("cut-and-cover tunnel", -3.0),
            TunnelType::Rock => from_table("tunnel in rock", -15.0),
        })
    }
}

fn from_table(label: &str, db: f64) -> Term {
    term(label, Decibels(db), TABLE_10_1)
}

//! A source of sound as a sum of cited terms, so that a level and its explanation always agree.

use super::lmax::ByPart;
use super::spreading::Spreading;
use super::term::{Term, total};
use super::units::{Decibels, Feet};
use crate::base::words::keywords;

keywords! {
    /// The sources of one train, each with a level and a spreading of its own.
    TrainPart, "a source of a train" {
        Locomotives = "locomotives" | "locomotive",
        Cars = "cars" | "car",
        Horn = "horn",
    }
}

/// The sound of one event, such as the locomotives of one train going by.
#[derive(Clone, Debug)]
pub(crate) struct Emitter {
    /// The reference level first, then its adjustments. With the terms of `spreading` they add up
    /// to the SEL.
    pub terms: Vec<Term>,
    pub spreading: Spreading,
    /// Above the ground, for barriers.
    pub height: Feet,
}

impl Emitter {
    /// Leaves out the adjustments that are zero.
    pub(crate) fn new(
        terms: impl IntoIterator<Item = Term>,
        spreading: Spreading,
        height: Feet,
    ) -> Self {
        let mut terms = terms.into_iter();
        let reference = terms.next();
        let adjustments = terms.filter(|term| term.db.0 != 0.0);
        Self {
            terms: reference.into_iter().chain(adjustments).collect(),
            spreading,
            height,
        }
    }

    /// The sound exposure level of the event at a distance, over open ground.
    pub(crate) fn sel(&self, distance: Feet) -> Decibels {
        total(&self.terms) + self.spreading.gain(distance)
    }
}

/// The locomotives and the cars of one train. Either may be absent.
#[derive(Clone, Debug, Default)]
pub(crate) struct Wayside {
    pub locomotives: Option<Emitter>,
    pub cars: Option<Emitter>,
}

impl Wayside {
    /// The parts that the train has, the locomotives first.
    pub(crate) fn parts(&self) -> impl Iterator<Item = (TrainPart, &Emitter)> {
        let both = [
            (TrainPart::Locomotives, &self.locomotives),
            (TrainPart::Cars, &self.cars),
        ];
        both.into_iter()
            .filter_map(|(part, emitter)| Some((part, emitter.as_ref()?)))
    }

    /// One level for each part that the train has.
    pub(crate) fn by_part(&self, level: impl Fn(&Emitter) -> Decibels) -> ByPart {
        ByPart {
            locomotives: self.locomotives.as_ref().map(&level),
            cars: self.cars.as_ref().map(&level),
        }
    }

    /// The SEL of each part at a distance from the track.
    pub(crate) fn sels(&self, distance: Feet) -> ByPart {
        self.by_part(|emitter| emitter.sel(distance))
    }

    /// The SEL of both parts together.
    pub(crate) fn sel(&self, distance: Feet) -> Decibels {
        Decibels::combine(self.parts().map(|(_, emitter)| emitter.sel(distance)))
    }
}

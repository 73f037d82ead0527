//! A source of sound as a sum of cited terms, so that the number and its working cannot part ways.

use serde::Serialize;

use super::spreading::Spreading;
use super::units::{Decibels, Feet};
use crate::base::words::keywords;

/// One line of a hand calculation.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Term {
    pub label: String,
    pub db: Decibels,
    /// The document and the place in it.
    pub source: &'static str,
}

pub(crate) fn term(label: impl Into<String>, db: Decibels, source: &'static str) -> Term {
    Term {
        label: label.into(),
        db,
        source,
    }
}

pub(crate) fn total(terms: &[Term]) -> Decibels {
    Decibels(terms.iter().map(|term| term.db.0).sum())
}

keywords! {
    TrainPart, "a source of a train" {
        Locomotives = "locomotives" | "locomotive",
        Cars = "cars" | "car",
        Horn = "horn",
    }
}

/// The sound of one event, such as the locomotives of one train going by.
#[derive(Clone, Debug)]
pub(crate) struct Emitter {
    /// The reference level first, then its adjustments. With the terms of `spread` they add up to the SEL.
    pub terms: Vec<Term>,
    pub spreading: Spreading,
    /// Above the ground, for barriers.
    pub height: Feet,
}

impl Emitter {
    /// Leaves out the adjustments that are zero.
    pub(crate) fn new(
        terms: impl IntoIterator<Item = Term>,
        spread: Spreading,
        height: Feet,
    ) -> Self {
        let kept = terms
            .into_iter()
            .enumerate()
            .filter(|(i, term)| *i == 0 || term.db.0 != 0.0);
        Self {
            terms: kept.map(|(_, term)| term).collect(),
            spreading: spread,
            height,
        }
    }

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
    pub(crate) fn parts(&self) -> impl Iterator<Item = (TrainPart, &Emitter)> {
        let both = [
            (TrainPart::Locomotives, &self.locomotives),
            (TrainPart::Cars, &self.cars),
        ];
        both.into_iter()
            .filter_map(|(part, emitter)| Some((part, emitter.as_ref()?)))
    }

    pub(crate) fn sel(&self, distance: Feet) -> Decibels {
        Decibels::combine(self.parts().map(|(_, emitter)| emitter.sel(distance)))
    }
}

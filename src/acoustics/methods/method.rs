//! The interface that every method has.

use super::fta_terms;
use crate::acoustics::barrier::BarrierModel;
use crate::acoustics::emitter::Wayside;
use crate::acoustics::ground::Ground;
use crate::acoustics::horn::HornEmission;
use crate::acoustics::lmax::{self, ByPart};
use crate::acoustics::train::{Power, Train};
use crate::acoustics::units::{Decibels, Feet};

/// The documents that list stationary sources.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Catalogue {
    Fta,
    Stb,
    Create,
    Epa,
}

/// A way to get from a train to a level. What a document leaves out defaults to the FTA manual.
pub(crate) trait Method: Send + Sync {
    /// The ground of the study, which horns and barriers use even if the method has no term for it.
    fn ground(&self) -> Ground;

    /// The locomotives and the cars of one pass-by.
    fn wayside(&self, train: &Train) -> Wayside;

    /// The document that the method comes from.
    fn document(&self) -> &'static str;

    /// The optional settings and columns that it reads.
    fn uses(&self) -> &'static [&'static str];

    /// The ways in which a train lies outside what the method was made for.
    fn cautions(&self, _train: &Train) -> Vec<String> {
        Vec::new()
    }

    /// The horn at a crossing. `None` for a train that sounds none.
    fn horn(&self, train: &Train) -> Option<HornEmission> {
        fta_terms::horn(train, self.ground())
    }

    /// The locomotives of a train whose row gives none.
    fn estimate_locomotives(&self, _cars: f64) -> Option<f64> {
        None
    }

    /// The greatest level of a pass-by, given its emitters and their SELs at the receiver.
    fn lmax(
        &self,
        train: &Train,
        _wayside: &Wayside,
        distance: Feet,
        sels: ByPart,
    ) -> Option<Decibels> {
        lmax::from_sels(train, distance, sels).larger()
    }

    /// The equations for walls and berms.
    fn barriers(&self) -> BarrierModel {
        BarrierModel::Fta(self.ground())
    }

    /// Where to look first for a stationary source.
    fn catalogue(&self) -> Catalogue {
        Catalogue::Fta
    }

    /// A loss to buildings that applies everywhere beyond 100 ft.
    fn building_loss(&self) -> Decibels {
        Decibels(0.0)
    }
}

/// The caution of the methods that know one kind of locomotive and one kind of wheel.
pub(super) fn diesels_only(train: &Train) -> Option<String> {
    (train.power != Power::Diesel).then(|| {
        format!(
            "the method knows only diesel trains, so this {} train is taken as one",
            train.power
        )
    })
}

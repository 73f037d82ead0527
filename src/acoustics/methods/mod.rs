//! The five methods, behind one interface. Nothing outside this folder knows which is in use.

pub(crate) mod create;
pub(crate) mod epa;
pub(crate) mod fta;
pub(crate) mod ontario;
pub(crate) mod stb;

use super::barrier::BarrierModel;
use super::emitter::{Emitter, Wayside};
use super::lmax::{self, ByPart};
use super::model::ModelSettings;
use super::spreading::Ground;
use super::stationary::Catalogue;
use super::train::{Power, Train};
use super::units::{Decibels, Feet};
use crate::base::words::keywords;

keywords! {
    #[derive(Default)]
    MethodName, "a method" {
        #[default]
        Fta = "fta",
        Stb = "stb",
        Create = "create",
        Epa = "epa",
        Ontario = "ontario",
    }
}

impl MethodName {
    pub(crate) fn with(self, options: &ModelSettings) -> Box<dyn Method> {
        let ground = options.ground;
        match self {
            Self::Fta => Box::new(fta::Fta { ground }),
            Self::Stb => Box::new(stb::Stb {
                ground,
                car_power: options.car_power.unwrap_or_default(),
            }),
            Self::Create => Box::new(create::Create { ground }),
            Self::Epa => Box::new(epa::Epa::new(options)),
            Self::Ontario => Box::new(ontario::Ontario { ground }),
        }
    }
}

/// A way to get from a train to a level. What a document leaves out defaults to the FTA manual.
pub(crate) trait Method: Send + Sync {
    fn ground(&self) -> Ground;

    fn wayside(&self, train: &Train) -> Wayside;

    /// The document that the method comes from.
    fn document(&self) -> &'static str;

    /// The method with its options as they are set, in paragraphs for the appendix.
    fn describe(&self) -> Vec<String>;

    /// The optional settings and columns that it reads.
    fn uses(&self) -> &'static [&'static str];

    /// The ways in which a train lies outside what the method was made for.
    fn cautions(&self, _train: &Train) -> Vec<String> {
        Vec::new()
    }

    /// The horn at a crossing, and whether it tapers away from there.
    fn horn(&self, train: &Train) -> Option<(Emitter, bool)> {
        fta::horn(train, self.ground())
    }

    /// The locomotives of a train whose row gives none.
    fn estimate_locomotives(&self, _cars: f64) -> Option<f64> {
        None
    }

    /// The greatest level of a pass-by, given its emitters and their SELs at the listener.
    fn lmax(
        &self,
        train: &Train,
        _wayside: &Wayside,
        distance: Feet,
        sels: ByPart,
    ) -> Option<Decibels> {
        lmax::larger(lmax::parts(train, distance, sels))
    }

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
fn diesels_only(train: &Train) -> Option<String> {
    (train.power != Power::Diesel).then(|| {
        format!(
            "the method knows only diesel trains, so this {} train is taken as one",
            train.power
        )
    })
}

const BORROWED_HORN: &str = "The document has no horn, so horns follow Table 6-3 of the FTA manual (2006), \
    with that manual's spreading and ground effect.";

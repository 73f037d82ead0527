//! The five methods, behind one interface. Nothing outside this folder knows which is in use.

pub(crate) mod create;
pub(crate) mod epa;
mod fta;
pub(super) mod fta_terms;
mod method;
pub(crate) mod ontario;
pub(crate) mod stb;

pub(crate) use method::{Catalogue, Method};

use super::ground::Ground;
use crate::base::words::keywords;

keywords! {
    /// The methods that a study can name.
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

/// The choices that the methods leave open. Each method reads only its own.
#[derive(Clone, Copy, Debug)]
pub(super) struct MethodOptions {
    pub ground: Ground,
    pub car_power: stb::CarPower,
    pub absorption: epa::Absorption,
    pub frequency_hz: f64,
    pub buildings: epa::Buildings,
}

impl MethodName {
    pub(super) fn build(self, options: MethodOptions) -> Box<dyn Method> {
        let MethodOptions {
            ground,
            car_power,
            absorption,
            frequency_hz,
            buildings,
        } = options;
        match self {
            Self::Fta => Box::new(fta::Fta { ground }),
            Self::Stb => Box::new(stb::Stb { ground, car_power }),
            Self::Create => Box::new(create::Create { ground }),
            Self::Epa => Box::new(epa::Epa {
                ground,
                absorption,
                frequency_hz,
                buildings,
            }),
            Self::Ontario => Box::new(ontario::Ontario { ground }),
        }
    }
}

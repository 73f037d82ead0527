//! The methods, behind one interface.

pub(crate) mod create;
pub(crate) mod custom;
pub(crate) mod epa;
mod fta;
pub(super) mod fta_terms;
pub(crate) mod hud;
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
        Hud = "hud",
        /// The equations of `[model.custom]`.
        Custom = "custom",
    }
}

/// The choices that the methods leave open. Each method reads only its own.
#[derive(Clone, Copy, Debug)]
pub(super) struct MethodOptions<'a> {
    pub ground: Ground,
    pub car_power: stb::CarPower,
    pub absorption: epa::Absorption,
    pub frequency_hz: f64,
    pub buildings: epa::Buildings,
    pub custom: Option<&'a custom::CustomEquations>,
}

impl MethodName {
    /// Whether it can be used with no equations from a study file.
    pub(crate) fn is_built_in(self) -> bool {
        self != Self::Custom
    }

    pub(super) fn build(self, options: MethodOptions<'_>) -> Box<dyn Method> {
        let MethodOptions {
            ground,
            car_power,
            absorption,
            frequency_hz,
            buildings,
            custom,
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
            Self::Hud => Box::new(hud::Hud { ground }),
            Self::Custom => {
                let equations = custom.expect("a study without its equations is refused");
                Box::new(custom::Custom {
                    equations: equations.clone(),
                    ground,
                })
            }
        }
    }
}

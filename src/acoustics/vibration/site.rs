//! What the ground and the building add to the curve.

use serde::Serialize;

use super::TABLE_10_1;
use super::curve::on_curve;
use crate::acoustics::term::{Term, term};
use crate::acoustics::units::{Decibels, Feet};
use crate::base::words::keywords;

/// The longest distance of FTA 2006, Table 9-2.
const SCREENING: Feet = Feet(600.0);
/// Half as much again, where the ground carries vibration well (FTA 2006, section 9.2.2).
pub(crate) const LONGEST_SCREENING: Feet = Feet(1.5 * SCREENING.0);
/// What the resonances of floors, walls and ceilings add in any building.
const RESONANCE: Decibels = Decibels(6.0);
/// Feet through a layer of rock, and the decibels that it adds there.
const ROCK_GAINS: [[f64; 2]; 4] = [[50.0, 2.0], [100.0, 4.0], [150.0, 6.0], [200.0, 9.0]];

keywords! {
    /// What the vibration travels through. Sand and stiff clay also shift its frequency.
    #[derive(Default)]
    Soil, "a kind of soil" {
        #[default]
        Ordinary = "ordinary" | "normal",
        Sand = "sand" | "sandy",
        Efficient = "efficient" | "shallow bedrock",
        StiffClay = "stiff clay",
        Rock = "rock" | "rock layer",
    }
}

impl Soil {
    /// In words, with what it adds.
    pub(crate) fn description(self) -> &'static str {
        match self {
            Self::Ordinary => "ordinary soil",
            Self::Sand => "sandy soil",
            Self::Efficient => "soil that carries vibration well, which adds 10 dB",
            Self::StiffClay => "stiff clay, which adds 10 dB",
            Self::Rock => "a layer of rock, which adds from 2 dB at 50 ft to 9 dB at 200 ft",
        }
    }

    /// Between the table's distances the gain in rock is interpolated, and beyond them it is held.
    fn gain(self, distance: Feet) -> Decibels {
        match self {
            Self::Ordinary | Self::Sand => Decibels(0.0),
            Self::Efficient | Self::StiffClay => Decibels(10.0),
            Self::Rock => {
                let rises = ROCK_GAINS.windows(2).map(|pair| {
                    let ([near, low], [far, high]) = (pair[0], pair[1]);
                    (high - low) * ((distance.0 - near) / (far - near)).clamp(0.0, 1.0)
                });
                Decibels(ROCK_GAINS[0][1] + rises.sum::<f64>())
            }
        }
    }
}

keywords! {
    /// How a building is built and founded.
    #[derive(Default)]
    Foundation, "a kind of foundation" {
        #[default]
        WoodFrame = "wood frame" | "wood",
        LowMasonry = "1-2 story masonry" | "masonry",
        TallMasonry = "3-4 story masonry",
        Piles = "piles" | "large masonry on piles",
        SpreadFootings = "spread footings" | "large masonry on spread footings",
        Rock = "rock" | "foundation in rock",
    }
}

impl Foundation {
    /// The building that has it, in words.
    pub(crate) fn building(self) -> &'static str {
        match self {
            Self::WoodFrame => "a wooden house",
            Self::LowMasonry => "a masonry building of 1 or 2 stories",
            Self::TallMasonry => "a masonry building of 3 or 4 stories",
            Self::Piles => "a large masonry building with piles",
            Self::SpreadFootings => "a large masonry building with spread footings",
            Self::Rock => "a building that is founded in rock",
        }
    }

    fn coupling(self) -> Decibels {
        Decibels(match self {
            Self::WoodFrame => -5.0,
            Self::LowMasonry => -7.0,
            Self::TallMasonry | Self::Piles => -10.0,
            Self::SpreadFootings => -13.0,
            Self::Rock => 0.0,
        })
    }
}

/// A room in a building on some soil.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub(crate) struct Site {
    pub soil: Soil,
    pub foundation: Foundation,
    /// 1 is the first floor over a basement, and 0 a basement or a slab on the ground.
    pub floor: u8,
}

impl Default for Site {
    /// The first floor of a wooden house on ordinary soil (FTA 2006, page 10-11).
    fn default() -> Self {
        Self {
            soil: Soil::default(),
            foundation: Foundation::default(),
            floor: 1,
        }
    }
}

impl Site {
    /// The same, but for what is given.
    pub(crate) fn with(self, given: GivenSite) -> Self {
        Self {
            soil: given.soil.unwrap_or(self.soil),
            foundation: given.foundation.unwrap_or(self.foundation),
            floor: given.floor.unwrap_or(self.floor),
        }
    }

    /// Track that is farther off than this needs no assessment.
    pub(crate) fn screening_distance(self) -> Feet {
        match self.soil {
            Soil::Ordinary | Soil::Sand => SCREENING,
            Soil::Efficient | Soil::StiffClay | Soil::Rock => LONGEST_SCREENING,
        }
    }

    /// The sum of its [`terms`](Self::terms).
    pub(super) fn gain(self, distance: Feet) -> Decibels {
        self.soil.gain(distance) + self.building_gain()
    }

    /// From the ground outside to the floor of the room.
    pub(crate) fn building_gain(self) -> Decibels {
        self.foundation.coupling() + self.floor_gain() + RESONANCE
    }

    pub(super) fn terms(self, distance: Feet) -> [Term; 4] {
        let soil = self.soil.gain(on_curve(distance));
        [
            (format!("soil: {}", self.soil), soil),
            (
                format!("foundation: {}", self.foundation),
                self.foundation.coupling(),
            ),
            (format!("floor {}", self.floor), self.floor_gain()),
            ("resonance of floors and walls".into(), RESONANCE),
        ]
        .map(|(label, db)| term(label, db, TABLE_10_1))
    }

    /// −2 dB a floor up to the fifth, and −1 dB up to the tenth, where the table ends.
    fn floor_gain(self) -> Decibels {
        let lower_floors = self.floor.min(5);
        let upper_floors = self.floor.min(10) - lower_floors;
        Decibels(0.0 - f64::from(2 * lower_floors + upper_floors))
    }
}

/// What the study, a zone or a receptor says of a [`Site`].
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct GivenSite {
    pub soil: Option<Soil>,
    pub foundation: Option<Foundation>,
    pub floor: Option<u8>,
}

impl GivenSite {
    /// No building has more.
    pub(crate) const HIGHEST_FLOOR: f64 = 200.0;

    /// The same, with its blanks filled from another.
    pub(crate) fn or(self, other: Self) -> Self {
        Self {
            soil: self.soil.or(other.soil),
            foundation: self.foundation.or(other.foundation),
            floor: self.floor.or(other.floor),
        }
    }
}

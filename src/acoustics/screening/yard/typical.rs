//! The report's typical yards: their sizes, their sources, and how many there are.

use crate::acoustics::stationary::{SourceKind, YardSource};
use crate::acoustics::units::{Feet, METRES_PER_FOOT};
use crate::base::words::keywords;

keywords! {
    /// The four types of yard in the report.
    YardType, "a type of yard" {
        Hump = "hump" | "hump classification",
        Flat = "flat" | "flat classification",
        Industrial = "industrial" | "flat industrial",
        Small = "small industrial",
    }
}

keywords! {
    /// How busy a classification yard is.
    TrafficRate, "a traffic rate" { Low = "low", Medium = "medium" | "med", High = "high" }
}

keywords! {
    /// The population of the town that a yard is in.
    PlaceSize, "a place size" {
        Small = "under 50,000",
        Medium = "50,000 to 250,000",
        Large = "over 250,000",
    }
}

keywords! {
    /// The two halves of a classification yard.
    YardArea, "an area of a yard" {
        Receiving = "receiving" | "departure",
        Classification = "classification",
    }
}

/// One of the two long boundaries of a yard.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Side {
    Near,
    Far,
}

impl Side {
    pub(crate) const BOTH: [Self; 2] = [Self::Near, Self::Far];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Near => "near",
            Self::Far => "far",
        }
    }
}

/// Where in a yard a source is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Position {
    pub to_near_side: Feet,
    pub to_far_side: Feet,
    /// How far it moves along the yard, if it moves.
    pub length: Feet,
}

impl Position {
    pub(super) fn to_boundary(self, side: Side) -> Feet {
        match side {
            Side::Near => self.to_near_side,
            Side::Far => self.to_far_side,
        }
    }
}

impl YardType {
    /// Whether cars are sorted there. Only such a yard's size goes by its traffic.
    pub(crate) fn is_classification(self) -> bool {
        matches!(self, Self::Hump | Self::Flat)
    }

    /// Where the sources of one area are (Figure 4-2, which is in metres).
    pub(crate) fn position(self, traffic: TrafficRate, area: YardArea) -> Position {
        let [d1, d2, d3, d4, l1, l2] = match (self, traffic) {
            (Self::Hump, TrafficRate::Low) => [43, 137, 64, 192, 1556, 1129],
            (Self::Hump, TrafficRate::Medium) => [43, 146, 95, 192, 1952, 1312],
            (Self::Hump, TrafficRate::High) => [55, 171, 113, 229, 1952, 1739],
            (Self::Flat, TrafficRate::Low) => [31, 107, 34, 107, 793, 854],
            (Self::Flat, TrafficRate::Medium) => [31, 137, 34, 128, 976, 1312],
            (Self::Flat, TrafficRate::High) => [92, 183, 92, 214, 1251, 2074],
            (Self::Industrial, _) => [70, 70, 70, 70, 1312, 1312],
            (Self::Small, _) => [52, 52, 52, 52, 1007, 1007],
        }
        .map(|metres| Feet(f64::from(metres) / METRES_PER_FOOT));

        match area {
            YardArea::Receiving => Position {
                to_near_side: d1,
                to_far_side: d2,
                length: l1,
            },
            YardArea::Classification => Position {
                to_near_side: d3,
                to_far_side: d4,
                length: l2,
            },
        }
    }

    /// The sources that such a yard has (Table 4-2).
    pub(crate) fn sources(self) -> Vec<SourceKind> {
        use SourceKind::*;

        let mut sources = match self {
            Self::Hump => vec![
                MasterRetarder,
                HumpSwitcher,
                InertRetarder,
                MakeupSwitcher,
                IndustrialSwitcher,
            ],
            Self::Flat => vec![ClassificationSwitcher],
            Self::Industrial | Self::Small => vec![IndustrialSwitcher],
        };
        sources.extend([CarImpact, InboundTrain, OutboundTrain, OutboundLocal]);
        if self.is_classification() {
            sources.extend([IdlingLocomotive, LoadTest, RefrigeratorCar]);
        }
        sources
    }

    /// Table 4-3 with its notes 1 to 3.
    pub(crate) fn source(self, kind: SourceKind) -> Option<YardSource> {
        let source = YardSource::from_table(kind)?;
        Some(match (kind, self) {
            (SourceKind::InboundTrain, Self::Industrial | Self::Small)
            | (SourceKind::OutboundTrain, Self::Small) => YardSource {
                locomotives: 1.0,
                ..source
            },
            (SourceKind::CarImpact, Self::Flat) => YardSource {
                places: 4.0,
                ..source
            },
            _ => source,
        })
    }

    /// The yards of this type in the country, in all or of one place size and traffic rate (Table
    /// 4-1).
    pub(crate) fn national_count(
        self,
        place: Option<PlaceSize>,
        traffic: Option<TrafficRate>,
    ) -> u32 {
        // By place size, and for a classification yard then by traffic rate.
        let table: [&[u32]; 3] = match self {
            Self::Hump => [&[19, 19, 14], &[14, 12, 8], &[13, 16, 9]],
            Self::Flat => [&[321, 204, 104], &[135, 83, 44], &[115, 70, 37]],
            Self::Industrial => [&[849], &[239], &[293]],
            Self::Small => [&[1262], &[133], &[156]],
        };
        let count_in = |row: &[u32]| match traffic {
            Some(rate) if self.is_classification() => row[rate as usize],
            _ => row.iter().sum(),
        };

        match place {
            Some(place) => count_in(table[place as usize]),
            None => table.into_iter().map(count_in).sum(),
        }
    }
}

impl YardArea {
    /// Where a kind of source usually works.
    pub(crate) fn typical_for(kind: SourceKind) -> Self {
        use SourceKind::*;
        match kind {
            MasterRetarder
            | InertRetarder
            | CarImpact
            | MakeupSwitcher
            | ClassificationSwitcher => Self::Classification,
            _ => Self::Receiving,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::words::Keyword;

    #[test]
    fn the_national_counts_add_up_as_in_table_4_1() {
        assert_eq!(
            YardType::ALL
                .iter()
                .map(|yard| yard.national_count(None, None))
                .collect::<Vec<_>>(),
            [124, 1113, 1381, 1551]
        );
        let by_place = |place| {
            YardType::ALL
                .iter()
                .map(|yard| yard.national_count(Some(place), None))
                .sum::<u32>()
        };

        assert_eq!(
            [PlaceSize::Small, PlaceSize::Medium, PlaceSize::Large].map(by_place),
            [2792, 668, 709]
        );
        assert_eq!(
            YardType::Flat.national_count(Some(PlaceSize::Medium), Some(TrafficRate::High)),
            44
        );
    }
}

//! The railyard noise impact model (EPA 1987, section 4).

use crate::acoustics::barrier::{BarrierKind, BarrierModel, Section};
use crate::acoustics::criteria::{self, CRITERION, Eni};
use crate::acoustics::methods::epa::{self, Buildings};
use crate::acoustics::spreading::Extent;
use crate::acoustics::stationary::{SourceKind, YardSource, yard_spread};
use crate::acoustics::train::{EventCounts, Metric};
use crate::acoustics::units::{Decibels, Feet, METRES_PER_FOOT, SQUARE_FEET_PER_SQUARE_MILE};
use crate::base::words::keywords;

const LOUDEST_BACKGROUND: Decibels = Decibels(54.0);

keywords! {
    YardType, "a type of yard" {
        Hump = "hump" | "hump classification",
        Flat = "flat" | "flat classification",
        Industrial = "industrial" | "flat industrial",
        Small = "small industrial",
    }
}

keywords! {
    TrafficRate, "a traffic rate" { Low = "low", Medium = "medium" | "med", High = "high" }
}

keywords! {
    PlaceSize, "a place size" { Small = "under 50,000", Medium = "50,000 to 250,000", Large = "over 250,000" }
}

keywords! {
    /// The two halves of a classification yard.
    YardArea, "an area of a yard" { Receiving = "receiving" | "departure", Classification = "classification" }
}

/// Where a source stands: its distance to the boundary on either side, and the length that it moves along.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Position {
    pub sides: [Feet; 2],
    pub length: Feet,
}

impl YardType {
    pub(crate) fn is_classification(self) -> bool {
        matches!(self, Self::Hump | Self::Flat)
    }

    /// Figure 4-2, which is in metres.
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
                sides: [d1, d2],
                length: l1,
            },
            YardArea::Classification => Position {
                sides: [d3, d4],
                length: l2,
            },
        }
    }

    /// Table 4-2.
    pub(crate) fn sources(self) -> Vec<SourceKind> {
        use SourceKind::*;
        let own: &[SourceKind] = match self {
            Self::Hump => &[
                MasterRetarder,
                HumpSwitcher,
                InertRetarder,
                MakeupSwitcher,
                IndustrialSwitcher,
            ],
            Self::Flat => &[ClassificationSwitcher],
            Self::Industrial | Self::Small => &[IndustrialSwitcher],
        };
        let serviced: &[SourceKind] = if self.is_classification() {
            &[IdlingLocomotive, LoadTest, RefrigeratorCar]
        } else {
            &[]
        };
        [
            own,
            &[CarImpact, InboundTrain, OutboundTrain, OutboundLocal],
            serviced,
        ]
        .concat()
    }

    /// Table 4-3 with its notes 1 to 3.
    pub(crate) fn source(self, kind: SourceKind) -> Option<YardSource> {
        let source = YardSource::of(kind)?;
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

    /// The yards of this type in the country, in all or of one place size and traffic rate (Table 4-1).
    pub(crate) fn national_count(
        self,
        place: Option<PlaceSize>,
        traffic: Option<TrafficRate>,
    ) -> u32 {
        let by_place: [&[u32]; 3] = match self {
            Self::Hump => [&[19, 19, 14], &[14, 12, 8], &[13, 16, 9]],
            Self::Flat => [&[321, 204, 104], &[135, 83, 44], &[115, 70, 37]],
            Self::Industrial => [&[849], &[239], &[293]],
            Self::Small => [&[1262], &[133], &[156]],
        };
        let places = by_place
            .iter()
            .enumerate()
            .filter(|(i, _)| place.is_none_or(|place| place as usize == *i));
        let rate = |counts: &[u32]| {
            traffic
                .and_then(|rate| counts.get(rate as usize))
                .filter(|_| counts.len() > 1)
                .copied()
        };
        places
            .map(|(_, counts)| rate(counts).unwrap_or_else(|| counts.iter().sum()))
            .sum()
    }
}

impl YardArea {
    /// Where a kind of source usually works.
    pub(crate) fn of(kind: SourceKind) -> Self {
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

#[derive(Clone, Debug)]
pub(crate) struct Work {
    pub source: YardSource,
    /// Events, or hours.
    pub counts: EventCounts,
    pub position: Position,
}

impl Work {
    pub(crate) fn ldn(&self, distance: Feet) -> Decibels {
        self.source.emitter().sel(distance) + Decibels::from_energy(self.counts.weight(Metric::Ldn))
    }

    fn height(&self) -> Feet {
        if self.source.kind.is_engine() {
            epa::STACK_HEIGHT
        } else {
            epa::AXLE_HEIGHT
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Yard {
    pub people_per_square_mile: f64,
    pub buildings: Buildings,
    /// How far the receiving property runs back from the boundary, if it ends before the level is down to 55.
    pub depth: Option<Feet>,
    /// How far behind the boundary a limit is to be met.
    pub setback: Feet,
    pub work: Vec<Work>,
}

/// A band of 1 dB, or what is left of one at the outer end.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Band {
    pub ldn: Decibels,
    pub near: Feet,
    pub far: Feet,
    pub square_miles: f64,
    pub impact: Eni,
}

/// Sources that stand together and spread alike, as heard on one side of the yard.
#[derive(Clone, Debug)]
pub(crate) struct Group {
    pub extent: Extent,
    pub side: usize,
    pub boundary: Feet,
    /// Each source's index in the yard, and its share of the group's energy.
    pub shares: Vec<(usize, f64)>,
    /// At the boundary, without the background and with it.
    pub ldn: Decibels,
    pub composite: Decibels,
    pub bands: Vec<Band>,
}

impl Group {
    pub(crate) fn impact(&self) -> Eni {
        self.bands.iter().map(|band| band.impact).sum()
    }
}

impl Yard {
    /// Equation 4-3.
    pub(crate) fn background(&self) -> Decibels {
        Decibels(
            criteria::background(self.people_per_square_mile)
                .0
                .min(LOUDEST_BACKGROUND.0),
        )
    }

    fn wall_loss(&self, work: &Work, side: usize, wall: Feet) -> Decibels {
        let section = Section {
            kind: BarrierKind::Wall,
            height: wall,
            source_height: work.height(),
            to_source: work.position.sides[side],
            to_receiver: self.setback,
            beside_track: false,
        };
        if wall.0 > 0.0 {
            BarrierModel::Epa {
                frequency_hz: epa::FREQUENCY_HZ,
            }
            .loss(&section)
        } else {
            Decibels(0.0)
        }
    }

    /// The yard's own Ldn at the setback on one side, behind a wall on the boundary.
    pub(crate) fn level_behind(&self, side: usize, wall: Feet) -> Decibels {
        let heard = |work: &Work| {
            work.ldn(Feet(work.position.sides[side].0 + self.setback.0))
                - self.wall_loss(work, side, wall)
        };
        Decibels::combine(self.work.iter().map(heard))
    }

    /// The lowest wall, in whole feet, that meets a limit on one side.
    pub(crate) fn wall_for(&self, side: usize, limit: Decibels, highest: u32) -> Option<Feet> {
        (0..=highest)
            .map(|feet| Feet(feet.into()))
            .find(|wall| self.level_behind(side, *wall) <= limit)
    }

    /// Every group on both sides, with a wall of the given height on each.
    pub(crate) fn groups(&self, walls: [Feet; 2]) -> Vec<Group> {
        let mut sets: Vec<Vec<usize>> = Vec::new();
        for (i, work) in self.work.iter().enumerate() {
            let traits = |work: &Work| (work.position, work.source.extent, work.source.places);
            match sets
                .iter_mut()
                .find(|set| traits(&self.work[set[0]]) == traits(work))
            {
                Some(set) => set.push(i),
                None => sets.push(vec![i]),
            }
        }
        sets.iter()
            .flat_map(|set| [0, 1].map(|side| self.group(set, side, walls[side])))
            .collect()
    }

    fn group(&self, members: &[usize], side: usize, wall: Feet) -> Group {
        let first = &self.work[members[0]];
        let (extent, boundary) = (first.source.extent, first.position.sides[side]);
        // Where a wall and buildings both shield, the larger counts.
        let at_boundary = |work: &Work| {
            work.ldn(boundary)
                - Decibels(
                    self.wall_loss(work, side, wall)
                        .0
                        .max(self.buildings.loss().0),
                )
        };
        let ldn = Decibels::combine(members.iter().map(|i| at_boundary(&self.work[*i])));
        // A group is absorbed at the rate of Table 2-6, and a lone source at its own.
        let absorption = match (members.len(), extent) {
            (1, _) => first.source.absorption,
            (_, Extent::Line) => 0.002,
            (_, Extent::Point) => 0.005,
        };
        let spread = yard_spread(extent, absorption);
        let composite_at = |d: Feet| {
            Decibels::combine([
                ldn + spread.gain(d) - spread.gain(boundary),
                self.background(),
            ])
        };

        let shares = members
            .iter()
            .map(|i| (*i, (at_boundary(&self.work[*i]) - ldn).energy()))
            .collect();
        // Equation 4-5. A stationary source that stands in several places covers that many circle segments.
        let copies = first.source.places;
        let area_within = |Feet(d): Feet| match extent {
            Extent::Line => first.position.length.0 * (d - boundary.0),
            Extent::Point => {
                copies
                    * (d * d * (boundary.0 / d).acos()
                        - boundary.0 * (d * d - boundary.0 * boundary.0).sqrt())
            }
        };
        let last = Feet(boundary.0 + self.depth.map_or(1e6, |depth| depth.0));
        let (composite, mut bands) = (composite_at(boundary), Vec::new());
        let (mut near, mut top) = (boundary, composite);
        while top > CRITERION && near < last {
            let bottom = Decibels((top.0 - 1.0).max(CRITERION.0).max(composite_at(last).0));
            let far = if bottom <= composite_at(last) {
                last
            } else {
                where_falls_to(bottom, near, last, composite_at)
            };
            let square_miles = (area_within(far) - area_within(near)) / SQUARE_FEET_PER_SQUARE_MILE;
            let ldn = Decibels((top.0 + bottom.0) / 2.0);
            bands.push(Band {
                ldn,
                near,
                far,
                square_miles,
                impact: Eni::of(square_miles * self.people_per_square_mile, ldn),
            });
            (near, top) = (far, bottom);
        }
        Group {
            extent,
            side,
            boundary,
            shares,
            ldn,
            composite,
            bands,
        }
    }
}

fn where_falls_to(
    level: Decibels,
    mut near: Feet,
    mut far: Feet,
    at: impl Fn(Feet) -> Decibels,
) -> Feet {
    while far.0 - near.0 > 1e-4 {
        let middle = Feet((near.0 + far.0) / 2.0);
        if at(middle) > level {
            near = middle
        } else {
            far = middle
        }
    }
    far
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

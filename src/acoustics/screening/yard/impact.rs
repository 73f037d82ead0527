//! The levels beside one yard, and the people who live with them.

use typed_index_collections::TiVec;

use super::typical::{Position, Side};
use crate::acoustics::barrier::{BarrierKind, BarrierModel, Section};
use crate::acoustics::criteria;
use crate::acoustics::eni::{CRITERION, Eni};
use crate::acoustics::methods::epa::{self, Buildings};
use crate::acoustics::spreading::Extent;
use crate::acoustics::stationary::{YardSource, yard_spreading};
use crate::acoustics::train::{EventCounts, Metric};
use crate::acoustics::units::{Decibels, Feet, SQUARE_FEET_PER_SQUARE_MILE};
use crate::base::id::id_types;

const LOUDEST_BACKGROUND: Decibels = Decibels(54.0);
const BAND_WIDTH: Decibels = Decibels(1.0);
/// The depth of a receiving property that has no end.
const UNLIMITED_DEPTH: Feet = Feet(1e6);

id_types! {
    /// A source of one yard.
    YardSourceId,
}

/// A source at work in a yard.
#[derive(Clone, Debug)]
pub(crate) struct OperatingSource {
    pub source: YardSource,
    /// Events, or hours.
    pub counts: EventCounts,
    pub position: Position,
}

impl OperatingSource {
    /// Its own Ldn at a distance, unshielded.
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

    /// Whether the two stand together and spread alike.
    fn groups_with(&self, other: &Self) -> bool {
        self.position == other.position
            && self.source.extent == other.source.extent
            && self.source.places == other.source.places
    }

    /// The square feet beyond one boundary that are within a distance of it (equation 4-5).
    fn area_within(&self, Feet(d): Feet, side: Side) -> f64 {
        let Feet(boundary) = self.position.to_boundary(side);
        match self.source.extent {
            Extent::Line => self.position.length.0 * (d - boundary),
            Extent::Point => {
                let sector = d * d * (boundary / d).acos();
                let triangle = boundary * (d * d - boundary * boundary).sqrt();
                // A source that stands in several places covers that many circle segments.
                self.source.places * (sector - triangle)
            }
        }
    }
}

/// A yard, and the land around it.
#[derive(Clone, Debug)]
pub(crate) struct Yard {
    pub people_per_square_mile: f64,
    pub buildings: Buildings,
    /// How far the receiving property runs back from the boundary, if it ends before the level is
    /// down to 55.
    pub depth: Option<Feet>,
    /// How far behind the boundary a limit is to be met.
    pub setback: Feet,
    pub sources: TiVec<YardSourceId, OperatingSource>,
}

/// The land in a band of 1 dB, or in what is left of one at the outer end.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Band {
    /// Midway between its edges, with the background.
    pub ldn: Decibels,
    /// From the sources to its edges.
    pub near: Feet,
    pub far: Feet,
    pub square_miles: f64,
    pub impact: Eni,
}

/// One source's part of the energy of its group.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SourceShare {
    pub source: YardSourceId,
    /// From 0 to 1.
    pub share: f64,
}

/// Sources that stand together and spread alike, and their noise on one side of the yard.
#[derive(Clone, Debug)]
pub(crate) struct Group {
    pub extent: Extent,
    pub side: Side,
    /// From the sources to the boundary on that side.
    pub boundary: Feet,
    pub shares: Vec<SourceShare>,
    /// At the boundary, without the background.
    pub ldn: Decibels,
    /// At the boundary, with the background.
    pub composite: Decibels,
    /// From the boundary outwards.
    pub bands: Vec<Band>,
}

impl Group {
    pub(crate) fn impact(&self) -> Eni {
        self.bands.iter().map(|band| band.impact).sum()
    }
}

impl Yard {
    /// The Ldn of everything but the yard (equation 4-3).
    pub(crate) fn background(&self) -> Decibels {
        let by_density = criteria::background(self.people_per_square_mile);
        Decibels(by_density.0.min(LOUDEST_BACKGROUND.0))
    }

    /// What a wall on the boundary takes off one source, at the setback.
    fn wall_loss(&self, source: &OperatingSource, side: Side, wall: Feet) -> Decibels {
        if wall.0 <= 0.0 {
            return Decibels(0.0);
        }

        let model = BarrierModel::Epa {
            frequency_hz: epa::FREQUENCY_HZ,
        };
        model.loss(&Section {
            kind: BarrierKind::Wall,
            height: wall,
            source_height: source.height(),
            to_source: source.position.to_boundary(side),
            to_receiver: self.setback,
            beside_track: false,
        })
    }

    /// The yard's own Ldn at the setback on one side, behind a wall on the boundary.
    pub(crate) fn level_behind(&self, side: Side, wall: Feet) -> Decibels {
        Decibels::combine(self.sources.iter().map(|source| {
            let distance = Feet(source.position.to_boundary(side).0 + self.setback.0);
            source.ldn(distance) - self.wall_loss(source, side, wall)
        }))
    }

    /// The lowest wall, in whole feet, that meets a limit on one side.
    pub(crate) fn wall_for(&self, side: Side, limit: Decibels, highest_ft: u32) -> Option<Feet> {
        (0..=highest_ft)
            .map(|feet| Feet(feet.into()))
            .find(|wall| self.level_behind(side, *wall) <= limit)
    }

    /// Every group on both sides, with walls of the given heights in the order of [`Side::BOTH`].
    pub(crate) fn groups(&self, walls: [Feet; 2]) -> Vec<Group> {
        let mut groups = Vec::new();
        for members in self.members_of_groups() {
            for (side, wall) in Side::BOTH.into_iter().zip(walls) {
                groups.push(self.group(&members, side, wall));
            }
        }
        groups
    }

    /// The sources of each group, in the order of their first members.
    fn members_of_groups(&self) -> Vec<Vec<YardSourceId>> {
        let mut groups: Vec<Vec<YardSourceId>> = Vec::new();
        for (id, source) in self.sources.iter_enumerated() {
            let group = groups
                .iter_mut()
                .find(|members| self.sources[members[0]].groups_with(source));
            match group {
                Some(members) => members.push(id),
                None => groups.push(vec![id]),
            }
        }
        groups
    }

    /// One source's Ldn at the boundary. Where a wall and buildings both shield, the larger counts.
    fn shielded_ldn(&self, id: YardSourceId, side: Side, wall: Feet) -> Decibels {
        let source = &self.sources[id];
        let wall_loss = self.wall_loss(source, side, wall);
        let loss = Decibels(wall_loss.0.max(self.buildings.loss().0));
        source.ldn(source.position.to_boundary(side)) - loss
    }

    fn group(&self, members: &[YardSourceId], side: Side, wall: Feet) -> Group {
        let first = &self.sources[members[0]];
        let extent = first.source.extent;
        let boundary = first.position.to_boundary(side);

        let ldn = Decibels::combine(members.iter().map(|&id| self.shielded_ldn(id, side, wall)));
        let share = |&source: &YardSourceId| SourceShare {
            source,
            share: (self.shielded_ldn(source, side, wall) - ldn).energy(),
        };

        // In dB per foot. A group is absorbed at the rate of Table 2-6, and a lone source at its
        // own.
        let absorption = match (members.len(), extent) {
            (1, _) => first.source.absorption,
            (_, Extent::Line) => 0.002,
            (_, Extent::Point) => 0.005,
        };
        let spreading = yard_spreading(extent, absorption);
        let composite_at = |distance: Feet| {
            let own = ldn + spreading.gain(distance) - spreading.gain(boundary);
            Decibels::combine([own, self.background()])
        };

        Group {
            extent,
            side,
            boundary,
            shares: members.iter().map(share).collect(),
            ldn,
            composite: composite_at(boundary),
            bands: self.bands(first, side, composite_at),
        }
    }

    /// The bands around a source, from the boundary out to [`CRITERION`] or the end of the
    /// property.
    fn bands(
        &self,
        source: &OperatingSource,
        side: Side,
        level_at: impl Fn(Feet) -> Decibels,
    ) -> Vec<Band> {
        let boundary = source.position.to_boundary(side);
        let end = Feet(boundary.0 + self.depth.unwrap_or(UNLIMITED_DEPTH).0);
        let level_at_end = level_at(end);

        let mut bands = Vec::new();
        let mut near = boundary;
        let mut top = level_at(boundary);
        while top > CRITERION && near < end {
            let bottom = Decibels((top - BAND_WIDTH).0.max(CRITERION.0).max(level_at_end.0));
            let far = if bottom <= level_at_end {
                end
            } else {
                distance_to_level(bottom, near, end, &level_at)
            };

            let square_feet = source.area_within(far, side) - source.area_within(near, side);
            let square_miles = square_feet / SQUARE_FEET_PER_SQUARE_MILE;
            let ldn = Decibels((top.0 + bottom.0) / 2.0);
            bands.push(Band {
                ldn,
                near,
                far,
                square_miles,
                impact: Eni::at_level(square_miles * self.people_per_square_mile, ldn),
            });

            near = far;
            top = bottom;
        }
        bands
    }
}

/// Where between `near` and `far` a falling level reaches `level`, by bisection.
fn distance_to_level(
    level: Decibels,
    mut near: Feet,
    mut far: Feet,
    level_at: impl Fn(Feet) -> Decibels,
) -> Feet {
    const TOLERANCE_FT: f64 = 1e-4;

    while far.0 - near.0 > TOLERANCE_FT {
        let middle = Feet((near.0 + far.0) / 2.0);
        if level_at(middle) > level {
            near = middle;
        } else {
            far = middle;
        }
    }
    far
}

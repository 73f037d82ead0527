//! Indices that say what they index. Each is a position in a `TiVec`, which takes no other
//! kind of index.

use crate::base::id::id_types;

id_types! {
    /// A scenario, in the order of the study file.
    ScenarioId,
    /// A contour level, from the lowest up.
    LevelId,
    /// A row of one scenario's operation table.
    OperationId,
    /// A sub-segment of one scenario, in the order of its operation table.
    SubSegmentId,
    /// One continuous centre line of track.
    AlignmentId,
    /// A part of an alignment that has the same trains all along it.
    StretchId,
    /// A crossing on or beside the track of one scenario.
    CrossingId,
    /// A source of one scenario that is not a train on the line.
    SourceId,
    /// A wall or a berm of one scenario.
    BarrierId,
    /// A building near the track, under ISO 9613-2.
    BuildingId,
    /// A receptor near the track.
    ReceptorId,
    /// A census polygon, or all of those with one GEOID.
    CensusUnitId,
}

impl ScenarioId {
    /// The first scenario, with which the others are compared.
    pub(crate) const BASELINE: Self = Self::new(0);
}

impl LevelId {
    /// The level whose contour holds all the others.
    pub(crate) const LOWEST: Self = Self::new(0);
}

//! The upright section through one path, as `explain --plot` draws it. A point's x is its feet from
//! the source in plan, and its y is its elevation in feet.

use crate::acoustics::emitter::TrainPart;
use crate::geometry::Point;

pub(crate) struct PathSection {
    /// That of the loudest source.
    pub source_name: String,
    /// The elevation of the rails, or of the ground under a fixed source.
    pub foot: f64,
    pub receiver: Point,
    pub ground: Vec<Point>,
    pub buildings: Vec<SectionBuilding>,
    pub barriers: Vec<SectionBarrier>,
    /// One for each source above that place.
    pub rays: Vec<SectionRay>,
}

pub(crate) struct SectionBuilding {
    /// The x of its near wall and its far one.
    pub walls: [f64; 2],
    pub roof: f64,
    pub is_receptor: bool,
}

pub(crate) struct SectionBarrier {
    pub name: String,
    pub top: Point,
}

/// The way over the top.
pub(crate) struct SectionRay {
    /// `None` for a fixed source.
    pub part: Option<TrainPart>,
    /// The source, each edge that it bends over, and the receiver.
    pub points: Vec<Point>,
    /// What screening takes off this path, with the ways round the sides.
    pub screening_db: f64,
}

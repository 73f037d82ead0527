//! Where the track runs.

use crate::base::log::FileLocation;
use crate::geometry::Point;

/// One feature of the track layer.
#[derive(Clone, Debug)]
pub(crate) struct TrackLine {
    pub location: FileLocation,
    pub route: Option<String>,
    pub sub_segment: Option<String>,
    /// As written: at the first point, then at the last.
    pub mileposts: Option<[f64; 2]>,
    /// Trains in a tunnel add nothing to any level.
    pub is_tunnel: bool,
    /// Always false in a study without terrain.
    pub is_bridge: bool,
    pub parts: Vec<Vec<Point>>,
    /// The M value of each point of each part, which may be NaN. Empty without M values.
    pub measures: Vec<Vec<f64>>,
    /// The elevation of the rails at each point of each part, in feet. Empty unless the study takes
    /// it from Z values, and the line has them.
    pub elevations: Vec<Vec<f64>>,
}

/// A point on the map whose milepost is known.
#[derive(Clone, Debug)]
pub(crate) struct Milepost {
    pub location: FileLocation,
    pub route: Option<String>,
    pub milepost: f64,
    pub at: Point,
}

/// Track on which trains wait with their engines idling.
#[derive(Clone, Debug)]
pub(crate) struct Siding {
    pub location: FileLocation,
    pub name: String,
    pub route: Option<String>,
    pub mileposts: [f64; 2],
}

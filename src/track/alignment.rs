//! One continuous centre line of track, with its mileposts, tunnels, bridges and elevations.

use smallvec::{SmallVec, smallvec};

use super::elevation::Profile;
use super::sharing::{SharedRange, Sharing};
use crate::base::log::FileLocation;
use crate::geometry::polyline::Polyline;
use crate::geometry::{Point, mix};

/// Mileposts this close are the same: half of the hundredth that they are usually given to.
pub(super) const MILEPOST_TOLERANCE: f64 = 0.005_1;
/// Less open track than this beside a portal, or beside a change of share, is rounding.
const SHORTEST_OPEN_FT: f64 = 0.5;

/// A place on a line whose milepost is known. Mileposts between two of them are interpolated.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CalibrationPoint {
    /// Feet along the line.
    pub along: f64,
    pub milepost: f64,
}

/// One continuous centre line of track.
#[derive(Debug)]
pub(crate) struct Alignment {
    pub line: Polyline,
    /// The key of its route, or of its sub-segment where rows join by ID.
    pub(super) key: String,
    /// Rising in both distance and milepost. Empty where rows join by ID.
    pub calibration: Vec<CalibrationPoint>,
    /// A line that it was made from, for messages.
    pub(super) location: FileLocation,
    /// Feet along the line at the portals of each tunnel, in order.
    pub tunnels: Vec<[f64; 2]>,
    /// The same for the ends of each bridge, marked or found. Empty without terrain.
    pub(super) bridges: Vec<[f64; 2]>,
    /// Empty without terrain.
    pub(super) rails: Profile,
    /// The parts that share their trains with lines beside them, in order.
    pub(super) shared: Vec<SharedRange>,
}

impl AsRef<Polyline> for Alignment {
    fn as_ref(&self) -> &Polyline {
        &self.line
    }
}

impl Alignment {
    pub(super) fn new(
        points: &[Point],
        key: &str,
        calibration: Vec<CalibrationPoint>,
        location: &FileLocation,
    ) -> Self {
        Self {
            line: Polyline::new(points),
            key: key.to_owned(),
            calibration,
            location: location.clone(),
            tunnels: Vec::new(),
            bridges: Vec::new(),
            rails: Profile::default(),
            shared: Vec::new(),
        }
    }

    pub(crate) fn is_in_tunnel(&self, along: f64) -> bool {
        is_within(&self.tunnels, along)
    }

    pub(crate) fn is_on_bridge(&self, along: f64) -> bool {
        is_within(&self.bridges, along)
    }

    /// In feet. `None` without terrain.
    pub(crate) fn rail_elevation(&self, along: f64) -> Option<f64> {
        self.rails.elevation(along)
    }

    /// The parts of a range of feet along it that are not in a tunnel, in order.
    pub(crate) fn in_the_open(&self, [from, to]: [f64; 2]) -> SmallVec<[[f64; 2]; 1]> {
        let first = self.tunnels.partition_point(|[_, exit]| *exit <= from);
        let mut tunnels = self.tunnels[first..]
            .iter()
            .take_while(|[entry, _]| *entry < to)
            .peekable();
        if tunnels.peek().is_none() {
            return smallvec![[from, to]];
        }

        let mut open = SmallVec::<[[f64; 2]; 1]>::new();
        let mut open_from = from;
        for [entry, exit] in tunnels {
            open.push([open_from, *entry]);
            open_from = *exit;
        }
        open.push([open_from, to]);
        open.retain(|[from, to]| *to - *from > SHORTEST_OPEN_FT);
        open
    }

    /// Whether the same rows may apply to both: they are of one sub-segment, or of one route.
    pub(crate) fn has_key_of(&self, other: &Self) -> bool {
        self.key == other.key
    }

    pub(crate) fn sharing_at(&self, along: f64) -> Sharing {
        let next = self.shared.partition_point(|range| range.to < along);
        match self.shared.get(next) {
            Some(range) if range.from <= along => range.sharing,
            _ => Sharing::SINGLE,
        }
    }

    /// Cuts a range of feet along it wherever its share of the trains changes.
    pub(crate) fn cut_by_sharing(&self, [from, to]: [f64; 2]) -> SmallVec<[SharedRange; 1]> {
        let single = |from, to| SharedRange {
            from,
            to,
            sharing: Sharing::SINGLE,
        };
        let first = self.shared.partition_point(|range| range.to <= from);
        let end = self.shared.partition_point(|range| range.from < to);
        if first >= end {
            return smallvec![single(from, to)];
        }

        let mut parts = SmallVec::<[SharedRange; 1]>::new();
        let mut reached = from;
        for range in &self.shared[first..end] {
            let part = SharedRange {
                from: range.from.max(from),
                to: range.to.min(to),
                sharing: range.sharing,
            };
            parts.extend([single(reached, part.from), part]);
            reached = part.to;
        }
        parts.push(single(reached, to));
        parts.retain(|part| part.length_ft() > SHORTEST_OPEN_FT);
        parts
    }

    pub(crate) fn has_mileposts(&self) -> bool {
        !self.calibration.is_empty()
    }

    /// Its lowest milepost and its highest.
    pub(crate) fn milepost_range(&self) -> Option<[f64; 2]> {
        let first = self.calibration.first()?;
        let last = self.calibration.last()?;
        Some([first.milepost, last.milepost])
    }

    /// The milepost at a distance along it. Beyond its known mileposts, the nearest of them.
    pub(crate) fn milepost(&self, along: f64) -> Option<f64> {
        let first = self.calibration.first()?;
        let last = self.calibration.last()?;
        let along = along.clamp(first.along, last.along);

        let next = self
            .calibration
            .partition_point(|point| point.along < along);
        if next == 0 {
            return (along == first.along).then_some(first.milepost);
        }
        let before = self.calibration[next - 1];
        let after = self.calibration.get(next)?;
        let share = (along - before.along) / (after.along - before.along);
        Some(mix(before.milepost, after.milepost, share))
    }

    /// The distance along it of a milepost, or of the nearest one that it has.
    pub(crate) fn along(&self, milepost: f64) -> f64 {
        let next = self
            .calibration
            .partition_point(|point| point.milepost < milepost);
        match (self.calibration[..next].last(), self.calibration.get(next)) {
            (Some(before), Some(after)) => {
                let share = (milepost - before.milepost) / (after.milepost - before.milepost);
                mix(before.along, after.along, share)
            }
            (Some(end), None) | (None, Some(end)) => end.along,
            (None, None) => 0.0,
        }
    }
}

/// Whether a place is in one of some ranges, which are in order and apart.
pub(super) fn is_within(ranges: &[[f64; 2]], along: f64) -> bool {
    let next = ranges.partition_point(|[_, to]| *to < along);
    ranges.get(next).is_some_and(|[from, _]| *from <= along)
}

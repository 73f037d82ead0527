//! Road and pathway crossings, as the FRA inventory describes them.

use compact_str::CompactString;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use crate::base::log::{FileLocation, Log};
use crate::base::us_state::UsState;
use crate::base::words::{key, keywords, plain};
use crate::geometry::Point;

keywords! {
    /// The codes are those of TypeXing in the FRA inventory. Its older files have 1 for a
    /// pedestrian crossing.
    CrossingType, "a type of crossing" {
        Public = "public" | "3" | "public vehicle" | "public highway",
        Private = "private" | "2" | "private vehicle",
        Pedestrian = "pedestrian" | "1",
    }
}

keywords! {
    /// The codes are those of PosXing.
    CrossingPosition, "a position of a crossing" {
        AtGrade = "at grade" | "1" | "grade" | "level",
        Separated = "grade separated" | "2" | "3" | "rr under" | "rr over" | "railroad under"
            | "railroad over" | "under" | "over" | "underpass" | "overpass" | "separated",
    }
}

keywords! {
    /// The codes are those of Whistban.
    QuietZone, "a kind of quiet zone" {
        None = "none" | "0" | "no" | "n" | "false",
        Always = "24 hr" | "1" | "24 hour" | "24 hours" | "24h" | "yes" | "y" | "true" | "full",
        Partial = "partial" | "2" | "night",
        Chicago = "Chicago excused" | "3" | "chicago",
    }
}

/// The line that an inventory puts a crossing on. Each name is in the form in which names are
/// compared, or empty.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct LineName {
    pub railroad: CompactString,
    /// The subdivision.
    pub route: CompactString,
}

impl LineName {
    pub(crate) fn new(railroad: Option<&str>, route: Option<&str>) -> Self {
        Self {
            railroad: key(railroad.unwrap_or_default()).into(),
            route: key(route.unwrap_or_default()).into(),
        }
    }

    pub(crate) fn is_blank(&self) -> bool {
        self.railroad.is_empty() && self.route.is_empty()
    }

    /// The same line, in the form that all its spellings share.
    pub(crate) fn bare(&self) -> Self {
        Self {
            railroad: self.railroad.clone(),
            route: Self::bare_route(&self.route),
        }
    }

    /// A route's name without case, spaces, punctuation or words such as "Sub". "Branch" stays,
    /// since a branch may be named after the subdivision that it leaves.
    pub(crate) fn bare_route(name: &str) -> CompactString {
        const EMPTY_WORDS: [&str; 5] = ["sub", "subdivision", "subdiv", "line", "mainline"];

        let words = name.split(|c: char| !c.is_alphanumeric()).map(plain);
        let bare: CompactString = words
            .filter(|word| !EMPTY_WORDS.contains(&word.as_str()))
            .collect();
        if bare.is_empty() {
            plain(name).into()
        } else {
            bare
        }
    }
}

/// One row of a crossing inventory.
#[derive(Clone, Debug)]
pub(crate) struct Crossing {
    pub location: FileLocation,
    pub id: CompactString,
    /// The street.
    pub name: Option<CompactString>,
    pub line: LineName,
    pub state: Option<UsState>,
    /// Empty if it has no usable coordinates. More than one is an error in `row_log`.
    pub points: SmallVec<[Point; 1]>,
    pub milepost: Option<f64>,
    pub kind: CrossingType,
    pub position: CrossingPosition,
    pub quiet_zone: QuietZone,
    pub closed: bool,
    /// Whether it is for a path or a station's platforms, and not for a road.
    pub is_pathway: bool,
    /// Whether a horn on a pole sounds there, in place of the locomotive's.
    pub has_wayside_horn: bool,
    /// The columns that decide whether horns sound, and that are blank here.
    pub blank_columns: Vec<&'static str>,
    /// What is wrong with its row. That counts only if it is open, and on the track.
    pub row_log: Option<Box<Log>>,
}

/// The crossings of one input.
#[derive(Debug, Default)]
pub(crate) struct Crossings {
    /// Those near the track, and those with no coordinates.
    pub near: Vec<Crossing>,
    /// The lines of those that have a milepost and lie far from the track.
    pub lines_elsewhere: FxHashSet<LineName>,
    /// Whether some rows were refused, so that an ID may be missing for that reason alone.
    pub has_errors: bool,
}

//! What the input files hold, checked, and with their geometry in the study's plane.

use compact_str::CompactString;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use crate::acoustics::barrier::BarrierKind;
use crate::acoustics::criteria::LandUseCategory;
use crate::acoustics::emitter::Emitter;
use crate::acoustics::shielding::ShieldingCondition;
use crate::acoustics::stationary::SourceKind;
use crate::acoustics::train::{EventCounts, Metric, Train};
use crate::acoustics::units::{Decibels, Feet};
use crate::base::log::{FileLocation, Log};
use crate::base::words::{key, keywords};
use crate::geometry::area::Area;
use crate::geometry::mosaic::Mosaic;
use crate::geometry::{Edge, Point, edges, ground};

/// One row of an operation table: one kind of train on one sub-segment.
#[derive(Clone, Debug)]
pub(crate) struct Operation {
    pub location: FileLocation,
    pub segment: Option<String>,
    pub sub_segment: String,
    pub route: Option<String>,
    /// Rising.
    pub mileposts: Option<[f64; 2]>,
    /// The `train` column, or nothing.
    pub label: String,
    pub counts: EventCounts,
    pub train: Train,
    pub shielding: Option<ShieldingCondition>,
}

impl Operation {
    /// `None` for a row that has no trains and says nothing of them.
    pub(crate) fn described(&self) -> Option<&Train> {
        Some(&self.train).filter(|train| train.locomotives + train.cars > 0.0)
    }

    /// The traffic in words.
    pub(crate) fn describe(&self) -> String {
        let Train {
            power,
            locomotives,
            cars,
            speed,
            throttle,
            track,
            ..
        } = self.train;
        let [day, night, locomotives, cars, speed, throttle] = [
            self.counts.day,
            self.counts.night,
            locomotives,
            cars,
            speed.0,
            throttle,
        ]
        .map(crate::base::format::short);
        let notch = if power.has_throttle() {
            format!(", notch {throttle}")
        } else {
            String::new()
        };
        format!(
            "{day} trains by day and {night} by night; {power}, {locomotives} locomotives, {cars} cars, {speed} mph{notch}, {track}"
        )
    }
}

/// One feature of the track layer.
#[derive(Clone, Debug)]
pub(crate) struct TrackLine {
    pub location: FileLocation,
    pub route: Option<String>,
    pub sub_segment: Option<String>,
    /// As written: at the first point, then at the last.
    pub mileposts: Option<[f64; 2]>,
    /// Trains in a tunnel are not heard.
    pub is_tunnel: bool,
    pub parts: Vec<Vec<Point>>,
    /// The M value of each point of each part, which may be NaN. Empty without M values.
    pub measures: Vec<Vec<f64>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Milepost {
    pub location: FileLocation,
    pub route: Option<String>,
    pub milepost: f64,
    pub at: Point,
}

keywords! {
    /// The codes are those of TypeXing in the FRA inventory. Its older files have 1 for a pedestrian crossing.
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
        Separated = "grade separated" | "2" | "3" | "rr under" | "rr over" | "railroad under" | "railroad over"
            | "under" | "over" | "underpass" | "overpass" | "separated",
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

/// The line that an inventory puts a crossing on. Each name is in the form in which names are compared, or empty.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct LineName {
    pub railroad: CompactString,
    /// The subdivision.
    pub route: CompactString,
}

impl LineName {
    pub(crate) fn new(railroad: Option<&str>, route: Option<&str>) -> Self {
        let [railroad, route] = [railroad, route].map(|name| key(name.unwrap_or_default()).into());
        Self { railroad, route }
    }

    pub(crate) fn is_blank(&self) -> bool {
        self.railroad.is_empty() && self.route.is_empty()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Crossing {
    pub location: FileLocation,
    pub id: CompactString,
    /// The street.
    pub name: Option<CompactString>,
    pub line: LineName,
    /// Empty if it has no usable coordinates. More than one is an error among its findings.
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
    /// A column that decides whether horns sound, and that is blank here.
    pub blank: Option<&'static str>,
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

#[derive(Debug, Default)]
pub(crate) struct ShieldingZones {
    pub polygons: Mosaic,
    pub conditions: Vec<ShieldingCondition>,
}

impl ShieldingZones {
    pub(crate) fn at(&self, at: Point) -> Option<ShieldingCondition> {
        self.polygons.at(at).map(|zone| self.conditions[zone])
    }
}

/// People, housing units, then any carried columns. NaN is unknown.
pub(crate) type CensusCounts = SmallVec<[f64; 2]>;
pub(crate) const POPULATION: usize = 0;
pub(crate) const HOUSING: usize = 1;

#[derive(Debug)]
pub(crate) struct CensusUnit {
    pub geoid: CompactString,
    pub counts: CensusCounts,
    /// In square feet of the plane.
    pub area: f64,
}

#[derive(Debug, Default)]
pub(crate) struct Census {
    pub polygons: Mosaic,
    pub units: Vec<CensusUnit>,
    /// For each of the tallies, whether any file has a column for it.
    pub has_column: Vec<bool>,
}

keywords! {
    /// The first six are those of 49 CFR 1105.7(e)(6).
    ReceptorKind, "a kind of receptor" {
        Residence = "residence" | "residences" | "residential" | "home" | "dwelling" | "house",
        School = "school" | "schools",
        Library = "library" | "libraries",
        Hospital = "hospital" | "hospitals",
        Retirement = "retirement" | "retirement community" | "retirement home",
        NursingHome = "nursing_home" | "nursing homes",
        Worship = "worship" | "place of worship" | "church",
        Other = "other",
    }
}

impl ReceptorKind {
    pub(crate) const COUNT: usize = 8;

    /// Whether people live there.
    pub(crate) fn is_residential(self) -> bool {
        matches!(self, Self::Residence | Self::Retirement | Self::NursingHome)
    }

    pub(crate) fn usual_category(self) -> LandUseCategory {
        if self.is_residential() || self == Self::Hospital {
            LandUseCategory::Sleeping
        } else {
            LandUseCategory::Daytime
        }
    }

    /// As a heading, such as "Nursing homes".
    pub(crate) fn heading(self) -> &'static str {
        [
            "Residences",
            "Schools",
            "Libraries",
            "Hospitals",
            "Retirement homes",
            "Nursing homes",
            "Places of worship",
            "Other",
        ][self as usize]
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Receptor {
    pub at: Point,
    pub id: CompactString,
    pub kind: ReceptorKind,
    pub category: LandUseCategory,
    /// Dwelling units.
    pub units: f32,
    /// Measured, in dBA.
    pub existing_ldn: Option<f32>,
    /// Measured in the hour in which the trains will be loudest, in dBA.
    pub existing_leq: Option<f32>,
}

impl Receptor {
    /// Whether it is judged by the peak hour, and only its Ldn was measured.
    pub(crate) fn needs_conversion(&self) -> bool {
        self.category != LandUseCategory::Sleeping
            && self.existing_ldn.is_some()
            && self.existing_leq.is_none()
    }

    /// Whether it could have an FTA impact at any Ldn: it may be measured as very quiet, or be judged by one hour.
    pub(crate) fn may_be_quiet_site(&self) -> bool {
        self.category != LandUseCategory::Sleeping || self.existing_ldn.is_some()
    }
}

#[derive(Debug, Default)]
pub(crate) struct Receptors {
    /// Along the Hilbert curve, so that neighbours are worked out and stored together.
    pub near: Vec<Receptor>,
    /// How many more lay too far from every source to be read.
    pub far: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Siding {
    pub location: FileLocation,
    pub name: String,
    pub route: Option<String>,
    pub mileposts: [f64; 2],
}

/// A source that is not a train on the line.
#[derive(Clone, Debug)]
pub(crate) struct FixedSource {
    pub location: FileLocation,
    pub name: String,
    pub kind: SourceKind,
    pub emitter: Emitter,
    /// Events, or hours.
    pub counts: EventCounts,
    pub timed: bool,
    /// One point, or a line.
    pub points: Vec<Point>,
}

impl FixedSource {
    pub(crate) fn events(&self) -> Option<EventCounts> {
        (!self.timed).then_some(self.counts)
    }

    pub(crate) fn minutes(&self) -> Option<EventCounts> {
        self.timed.then(|| self.counts.times(60.0))
    }

    pub(crate) fn ldn_100ft(&self) -> Option<f64> {
        let energy = self.emitter.sel(Feet(100.0)).energy() * self.counts.weight(Metric::Ldn);
        Decibels::audible(energy).map(|level| level.0)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Barrier {
    pub location: FileLocation,
    pub name: String,
    pub kind: BarrierKind,
    pub height: Feet,
    pub parts: Vec<Vec<Point>>,
}

impl Barrier {
    pub(crate) fn panels(&self) -> impl Iterator<Item = Edge> {
        self.parts.iter().flat_map(|part| edges(part))
    }

    pub(crate) fn length_ft(&self) -> f64 {
        self.panels().map(|panel| ground::length(&panel)).sum()
    }
}

/// One feature of a context layer.
#[derive(Debug)]
pub(crate) struct ContextFeature {
    pub label: Option<String>,
    /// A line of one point is a point.
    pub lines: Vec<Vec<Point>>,
    pub area: Area,
}

/// What one scenario reads.
#[derive(Debug)]
pub(crate) struct ScenarioInputs {
    pub operations: Vec<Operation>,
    pub crossings: std::sync::Arc<Crossings>,
    pub sidings: Vec<Siding>,
    pub sources: Vec<FixedSource>,
    pub barriers: Vec<Barrier>,
}

/// All that makes or stops sound.
#[derive(Debug)]
pub(crate) struct Railroad {
    pub lines: Vec<TrackLine>,
    pub mileposts: Option<Vec<Milepost>>,
    /// Whether the lines and the mileposts were read without an error, so that rows can be laid on them.
    pub track_is_whole: bool,
    pub zones: ShieldingZones,
    pub scenarios: Vec<ScenarioInputs>,
}

//! Track lines and milepost points.

use std::sync::OnceLock;

use rustc_hash::FxHashSet;

use crate::base::format::{count, quoted, some_of};
use crate::base::limits;
use crate::base::log::{Fault, Log, WarningCode, fault, logged};
use crate::base::words::{Keyword, key, keywords};
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, edges, length};
use crate::input::coordinates::corridor::Corridor;
use crate::input::coordinates::crs::{CRS_FIX, Crs};
use crate::input::coordinates::plane::Plane;
use crate::input::coordinates::shape::GeometryTypes;
use crate::input::coordinates::transform::Transform;
use crate::input::format::Subject;
use crate::input::placing::{Frame, NEIGHBOURHOOD_FT};
use crate::input::reader::{Reader, Request};
use crate::input::table::columns::{BEGIN, END, Field, ROUTE, SUB_SEGMENT, milepost, text};
use crate::input::table::row::{Location, MILEPOSTS, Row};
use crate::study::inputs::{Milepost, Operation, TrackLine};
use crate::study::settings::{InputSettings, StudySettings};

pub(crate) static FIELDS: [Field; 6] = [
    ROUTE,
    SUB_SEGMENT,
    BEGIN,
    END,
    text("segment", "segment_no, segment_id"),
    text("tunnel", "; is_tunnel|in_tunnel")
        .unless_ambiguous()
        .forgiving(),
];
static POST_FIELDS: [Field; 2] = [
    milepost("milepost", "mp, mile_post, milepost_no; mile")
        .required()
        .forgiving(),
    ROUTE.forgiving(),
];

keywords! {
    /// The values of OpenStreetMap's `tunnel`, and the T and F of Geofabrik's shapefiles. A snow shed is open on one side.
    Tunnel, "yes or no" {
        Yes = "yes" | "y" | "true" | "t" | "1" | "x" | "tunnel" | "building_passage",
        No = "no" | "n" | "false" | "f" | "0" | "none" | "avalanche_protector",
    }
}

/// How surely the operations use a line.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Use {
    Unused,
    /// Mileposts will tell.
    Possible,
    /// A row names its sub-segment or its route.
    Named,
}

/// What the operation tables ask of the track. A national layer has much else, and none of that may stop a run.
pub(crate) struct Demand {
    sub_segments: FxHashSet<String>,
    routes: FxHashSet<String>,
    by_milepost: bool,
    has_milepost_points: bool,
    /// Whether the operations are attributes of the track.
    carries_traffic: bool,
}

impl Demand {
    pub(crate) fn new(settings: &StudySettings, tables: &[Vec<Operation>]) -> Self {
        let rows = || tables.iter().flatten();
        let track = &settings.track.input;
        Self {
            sub_segments: rows().map(|row| key(&row.sub_segment)).collect(),
            routes: rows()
                .filter(|row| row.mileposts.is_some())
                .filter_map(|row| row.route.as_deref())
                .map(key)
                .collect(),
            by_milepost: rows().any(|row| row.mileposts.is_some()),
            has_milepost_points: settings.mileposts.is_some(),
            carries_traffic: settings
                .scenarios
                .iter()
                .any(|scenario| scenario.operations.is_same_layer(track)),
        }
    }

    fn sub_segment(&self, row: &Row<'_>) -> Option<String> {
        let by_segment = || {
            row.string("segment")
                .filter(|_| !row.origin.has("sub_segment") && !self.carries_traffic)
        };
        row.string("sub_segment")
            .or_else(by_segment)
            .or_else(|| self.carries_traffic.then(|| line_id(row)))
    }

    fn use_of(&self, row: &Row<'_>) -> Use {
        let route = row.text("route").map(|route| key(&route));
        let is_named = self
            .sub_segment(row)
            .is_some_and(|id| self.sub_segments.contains(&key(&id)))
            || route
                .as_ref()
                .is_some_and(|route| self.routes.contains(route));
        let may_have_mileposts =
            self.has_milepost_points || self.routes.is_empty() || route.is_none();
        if is_named {
            Use::Named
        } else if (self.by_milepost && may_have_mileposts) || self.sub_segments.is_empty() {
            Use::Possible
        } else {
            Use::Unused
        }
    }
}

/// The sub-segment ID of a line that carries its own traffic and has no other ID.
pub(crate) fn line_id(row: &Row<'_>) -> String {
    format!("{} row {}", row.origin.location.file, row.number)
}

fn request(input: &InputSettings) -> Request<'_> {
    Request {
        shared: &crate::input::operations::FIELDS,
        subject: Subject::Track,
        takes_unplaced: true,
        ..Request::layer(input, &FIELDS, GeometryTypes::LINES)
    }
}

/// The ends of the lines of one file, as written.
struct Ends {
    crs: Crs,
    used: Vec<Point>,
    unused: Vec<Point>,
}

fn plane_around(files: &[Ends]) -> Result<Plane, Fault> {
    let any_is_used = files.iter().any(|file| !file.used.is_empty());
    let mut degrees = Vec::new();
    let mut first = None;
    for Ends { crs, used, unused } in files {
        let ends = if any_is_used { used } else { unused };
        let transform = Transform::new(crs, &crs.degrees()?, &[])?;
        degrees.extend(ends.iter().copied().filter_map(transform.cursor()));
        first = first.or((!ends.is_empty()).then_some(crs));
    }
    let first = first.ok_or_else(|| {
        fault(
            "there are no track lines",
            "Check the `file`, and its `where` filter.",
        )
    })?;
    if degrees.is_empty() {
        return Err(fault(
            format!("the track is no place in {}", first.name),
            CRS_FIX,
        ));
    }
    Plane::new(first, degrees)
}

/// Looks at the track once, to centre the plane on the lines that are used. `None` once an error has been logged.
pub(crate) fn survey(
    reader: Reader<'_>,
    input: &InputSettings,
    demand: &Demand,
    log: &mut Log,
) -> Option<Frame> {
    let mut files: Vec<Ends> = Vec::new();
    let (_, findings) = logged(|log| {
        reader.read(request(input), log, |row| {
            row.dismiss();
            if let Some(crs) = row
                .origin
                .crs
                .as_ref()
                .filter(|crs| files.last().is_none_or(|last| last.crs != **crs))
            {
                files.push(Ends {
                    crs: crs.clone(),
                    used: Vec::new(),
                    unused: Vec::new(),
                });
            }
            let Some(file) = files.last_mut() else { return };
            let ends = if demand.use_of(row) == Use::Unused {
                &mut file.unused
            } else {
                &mut file.used
            };
            ends.extend(
                row.shape
                    .lines
                    .iter()
                    .flat_map(|line| [line[0], line[line.len() - 1]]),
            );
        })
    });
    if findings.error_count() > 0 {
        log.absorb(findings);
        return None;
    }
    let plane = log.check(&input.named(), plane_around(&files))?;
    Some(Frame {
        plane,
        neighbourhood: OnceLock::new(),
    })
}

fn is_tunnel(row: &mut Row<'_>) -> bool {
    let Some(value) = row.text("tunnel").filter(|_| row.gives("tunnel")) else {
        return false;
    };
    let tunnel = Tunnel::parse(&value);
    if tunnel.is_none() {
        let message = format!(
            "{} is neither yes nor no, so the line was taken to be in the open",
            quoted(&value)
        );
        row.warn(
            WarningCode::AssumedValue,
            "tunnel",
            message,
            "Write yes or no, or set `fields = { tunnel = \"\" }`.",
        );
    }
    tunnel == Some(Tunnel::Yes)
}

/// `None` if the line has no place or no length.
fn line(row: &mut Row<'_>, usage: Use, demand: &Demand) -> Option<TrackLine> {
    if row.location != Location::Near {
        row.report_location(usage != Use::Named);
        return None;
    }
    let mut parts = std::mem::take(&mut row.shape.lines);
    let mut measures = std::mem::take(&mut row.shape.measures);
    let has_length = |part: &Vec<Point>| part.iter().any(|at| length(*at - part[0]) > 0.01);
    crate::base::keep(
        &mut measures,
        &parts.iter().map(has_length).collect::<Vec<_>>(),
    );
    parts.retain(has_length);
    if parts
        .iter()
        .flatten()
        .any(|at| length(*at) > limits::EXTENT_FT)
    {
        let message = "the line is over 5,000 miles from the middle of the track";
        row.location =
            Location::Unusable(fault(message, "Check its coordinates, or split the study."));
        row.report_location(usage != Use::Named);
        return None;
    }
    if parts.is_empty() {
        row.warn(
            WarningCode::EmptyGeometry,
            "",
            "the line has no length, and was skipped",
            "Delete it.",
        );
        return None;
    }
    // Some programs fill M with zeros, or with a huge negative number, where there is none.
    measures
        .iter_mut()
        .flatten()
        .filter(|m| m.abs() > 1e30)
        .for_each(|m| *m = f64::NAN);
    if measures.len() != parts.len()
        || !measures
            .iter()
            .flatten()
            .any(|m| m.is_finite() && *m != measures[0][0])
    {
        measures.clear();
    }
    Some(TrackLine {
        location: row.place(),
        route: row.string("route"),
        sub_segment: demand.sub_segment(row),
        // Milepost points take the place of the lines' own.
        mileposts: if demand.has_milepost_points {
            None
        } else {
            row.mileposts()
        },
        is_tunnel: is_tunnel(row),
        parts,
        measures,
    })
}

pub(crate) fn lines(
    reader: Reader<'_>,
    input: &InputSettings,
    demand: &Demand,
    log: &mut Log,
) -> Vec<TrackLine> {
    let mut lines = Vec::new();
    let mut is_used = Vec::new();
    reader.read(request(input), log, |row| {
        let usage = demand.use_of(row);
        if let Some(line) = line(row, usage, demand) {
            lines.push(line);
            is_used.push(usage != Use::Unused);
        }
        if usage == Use::Unused {
            row.dismiss();
        }
    });
    if let Some(frame) = reader.frame {
        let any_is_used = is_used.contains(&true);
        let used = lines
            .iter()
            .zip(is_used)
            .filter(|(_, is_used)| *is_used || !any_is_used);
        let pieces = used
            .flat_map(|(line, _)| &line.parts)
            .flat_map(|part| edges(part))
            .map(|edge| edge.bounds());
        frame
            .neighbourhood
            .get_or_init(|| Corridor::around(pieces, NEIGHBOURHOOD_FT));
    }
    lines
}

pub(crate) fn mileposts(
    reader: Reader<'_>,
    input: &InputSettings,
    demand: &Demand,
    log: &mut Log,
) -> Vec<Milepost> {
    let mut posts = Vec::new();
    let mut unnumbered = Vec::new();
    let near = |bounds: &Bounds| reader.is_in_neighbourhood(bounds);
    let request = Request {
        takes_unplaced: true,
        ..Request::layer(input, &POST_FIELDS, GeometryTypes::POINTS).near(&near)
    };
    reader.read(request, log, |row| {
        let route = row.string("route");
        let is_of_other_route = route
            .as_ref()
            .is_some_and(|own| !demand.routes.is_empty() && !demand.routes.contains(&key(own)));
        let milepost = row.number("milepost", MILEPOSTS);
        row.dismiss();
        match (milepost, row.shape.points.first()) {
            (Some(milepost), Some(at)) => posts.push(Milepost {
                location: row.place(),
                route,
                milepost,
                at: *at,
            }),
            (Some(_), None) if !is_of_other_route => row.report_location(true),
            (None, Some(_)) => unnumbered.push(row.number.to_string()),
            _ => {}
        }
    });
    if !unnumbered.is_empty() {
        let message = format!(
            "left out {} with no number: rows {}",
            count(unnumbered.len(), "point"),
            some_of(&unnumbered, 10)
        );
        if posts.is_empty() {
            log.error(
                &input.named(),
                message,
                "Fill in the `milepost` of each, in miles.",
            );
        } else {
            log.note(input.named(), message);
        }
    }
    posts
}

//! Track lines and milepost points.

use std::sync::OnceLock;

use super::columns::{BEGIN, END, Field, ROUTE, SUB_SEGMENT, milepost, text};
use super::crs::{CRS_FIX, Crs};
use super::placing::{Frame, NEIGHBOURHOOD_FT};
use super::plane::Plane;
use super::reader::{Reader, Request};
use super::row::{MILEPOSTS, Row};
use super::shape::Takes;
use super::transform::Transform;
use super::vicinity::Vicinity;
use crate::base::limits;
use crate::base::log::{Code, Log, fault, logged};
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, edges, length};
use crate::study::inputs::{Milepost, TrackLine};
use crate::study::settings::Input;

pub(crate) static FIELDS: [Field; 5] = [ROUTE, SUB_SEGMENT, BEGIN, END, text("segment", "segment_no, segment_id")];
const POST_FIELDS: [Field; 2] = [milepost("milepost", "mp, mile_post, milepost_no; mile").required(), ROUTE];

/// The sub-segment ID of a line that carries its own traffic and has no other ID.
pub(crate) fn line_id(row: &Row<'_>) -> String {
    format!("{} row {}", row.origin.place.file, row.number)
}

fn request(input: &Input) -> Request<'_> {
    Request { shared: &super::operations::FIELDS, ..Request::layer(input, &FIELDS, Takes::LINES) }
}

/// Looks at the track once, to centre the plane on it. `None` once an error has been logged.
pub(crate) fn survey(reader: Reader<'_>, input: &Input, log: &mut Log) -> Option<Frame> {
    let mut files: Vec<(Crs, Vec<Point>)> = Vec::new();
    let ((), findings) = logged(|log| {
        reader.read(request(input), log, |row| {
            if let Some(crs) = row.origin.crs.as_ref().filter(|crs| files.last().is_none_or(|(last, _)| last != *crs)) {
                files.push((crs.clone(), Vec::new()));
            }
            let ends = row.shape.lines.iter().flat_map(|line| [line[0], line[line.len() - 1]]);
            if let Some((_, points)) = files.last_mut() {
                points.extend(ends);
            }
        });
    });
    let mut extent = Bounds::EMPTY;
    let mut frame = || {
        let (first, _) = files
            .first()
            .ok_or_else(|| fault("there are no track lines", "Check the `file`, and its `where` filter."))?;
        for (crs, points) in &files {
            let transform = Transform::new(crs, &crs.degrees()?)?;
            extent = extent.with(Bounds::of(points.iter().copied().filter_map(transform.cursor())));
        }
        if extent.is_empty() {
            return Err(fault(format!("the track is no place in {}", first.name), CRS_FIX));
        }
        Ok(Frame { plane: Plane::new(first, extent.centre())?, neighbourhood: OnceLock::new() })
    };
    if findings.error_count() > 0 {
        log.absorb(findings);
        return None;
    }
    log.check(&input.named(), frame())
}

/// `carries_traffic` says that the operations are attributes of this layer.
pub(crate) fn lines(reader: Reader<'_>, input: &Input, carries_traffic: bool, log: &mut Log) -> Vec<TrackLine> {
    let mut lines = Vec::new();
    reader.read(request(input), log, |row| {
        let (mut parts, mut measures) = (std::mem::take(&mut row.shape.lines), std::mem::take(&mut row.shape.measures));
        let has_length = |part: &Vec<Point>| part.iter().any(|at| length(*at - part[0]) > 0.01);
        crate::base::keep(&mut measures, &parts.iter().map(has_length).collect::<Vec<_>>());
        parts.retain(has_length);
        if parts.iter().flatten().any(|at| length(*at) > limits::EXTENT_FT) {
            return row.error(
                "",
                "the line is over 5,000 miles from the middle of the track",
                "Check its coordinates, or split the study.",
            );
        }
        if parts.is_empty() {
            return row.warn(Code::EmptyGeometry, "", "the line has no length, and was skipped", "Delete it.");
        }
        // Some programs fill M with zeros, or with a huge negative number, where there is none.
        measures.iter_mut().flatten().filter(|m| m.abs() > 1e30).for_each(|m| *m = f64::NAN);
        if measures.len() != parts.len() || !measures.iter().flatten().any(|m| m.is_finite() && *m != measures[0][0]) {
            measures.clear();
        }
        let by_segment = || row.string("segment").filter(|_| !row.origin.has("sub_segment") && !carries_traffic);
        let sub_segment =
            row.string("sub_segment").or_else(by_segment).or_else(|| carries_traffic.then(|| line_id(row)));
        lines.push(TrackLine {
            place: row.place(),
            route: row.string("route"),
            sub_segment,
            mileposts: row.mileposts(),
            parts,
            measures,
        });
    });
    if let Some(frame) = reader.frame {
        let pieces = lines.iter().flat_map(|line| &line.parts).flat_map(|part| edges(part)).map(|edge| edge.bounds());
        frame.neighbourhood.get_or_init(|| Vicinity::around(pieces, NEIGHBOURHOOD_FT));
    }
    lines
}

pub(crate) fn mileposts(reader: Reader<'_>, input: &Input, log: &mut Log) -> Vec<Milepost> {
    let mut posts = Vec::new();
    let near = reader.frame.and_then(|frame| frame.neighbourhood.get());
    reader.read(Request::layer(input, &POST_FIELDS, Takes::POINTS).near(near), log, |row| {
        if let Some(milepost) = row.require("milepost").number("milepost", MILEPOSTS) {
            posts.push(Milepost { place: row.place(), route: row.string("route"), milepost, at: row.shape.points[0] });
        }
    });
    posts
}

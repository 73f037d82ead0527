//! The mileposts of one line of the track layer, from its M values or its `begin` and `end` fields.

use super::chain::{ChainLink, end_points, join_lines, narrowest_gap};
use super::spacing::check_spacing;
use crate::acoustics::units::FEET_PER_MILE;
use crate::base::format::{grouped, short};
use crate::base::log::{FileLocation, Log, WarningCode};
use crate::geometry::Point;
use crate::geometry::polyline::{Polyline, distances_along};
use crate::study::inputs::TrackLine;
use crate::track::alignment::CalibrationPoint;
use crate::track::context::LayoutContext;
use crate::track::direction::Direction;
use crate::track::network::GAP_FIX;

/// M values whose ends differ from the fields by more than this are not the line's mileposts.
const MEASURE_TOLERANCE_MILES: f64 = 0.05;
/// Spacing is checked in runs of about this length, so that a short run and a long one cannot make
/// up for each other.
const SPACING_RUN_MILES: f64 = 1.0;

/// A line that runs towards higher mileposts.
pub(super) struct MeasuredLine<'a> {
    pub location: &'a FileLocation,
    pub points: Vec<Point>,
    pub calibration: Vec<CalibrationPoint>,
    /// Whether only its fields say which end is which.
    pub may_be_reversed: bool,
    /// Whether some scenario has trains on it. Nothing is reported of the others.
    pub is_studied: bool,
}

impl MeasuredLine<'_> {
    pub(super) fn first_milepost(&self) -> f64 {
        self.calibration[0].milepost
    }

    pub(super) fn last_milepost(&self) -> f64 {
        self.calibration[self.calibration.len() - 1].milepost
    }

    /// The end that a direction of travel leads to.
    pub(super) fn end(&self, direction: Direction) -> Point {
        let [first, last] = end_points(&self.points);
        match direction {
            Direction::Backward => first,
            Direction::Forward => last,
        }
    }

    pub(super) fn check_spacing(&self, log: &mut Log) {
        let mut from = self.calibration[0];
        for (index, &to) in self.calibration.iter().enumerate().skip(1) {
            let posted_miles = to.milepost - from.milepost;
            let drawn_miles = (to.along - from.along) / FEET_PER_MILE;
            let is_last = index + 1 == self.calibration.len();
            if is_last || posted_miles.max(drawn_miles) >= SPACING_RUN_MILES {
                check_spacing(from, to, self.location, log);
                from = to;
            }
        }
    }
}

/// One for each part of a line that has M values, or one for all of a line that has fields.
pub(super) fn measure_line<'a>(
    line: &'a TrackLine,
    route_key: &str,
    context: &LayoutContext<'_>,
    log: &mut Log,
) -> Vec<MeasuredLine<'a>> {
    let is_studied = milepost_range(line).is_none_or(|range| context.is_studied(route_key, range));
    let mut discarded_log = Log::default();
    let log = if is_studied { log } else { &mut discarded_log };

    let mut measured: Vec<MeasuredLine<'a>> = match fields_to_use(line, log) {
        Some(fields) => from_fields(line, fields, context, log)
            .into_iter()
            .collect(),
        None => (0..line.measures.len())
            .filter_map(|part| from_m_values(line, part, context, log))
            .collect(),
    };
    for part in &mut measured {
        part.is_studied = is_studied;
    }
    measured
}

fn known_m_values(line: &TrackLine) -> impl Iterator<Item = f64> + Clone {
    line.measures
        .iter()
        .flatten()
        .copied()
        .filter(|m| m.is_finite())
}

/// The lowest and the highest milepost that a line has, by its fields or its M values.
fn milepost_range(line: &TrackLine) -> Option<[f64; 2]> {
    let mileposts = line
        .mileposts
        .into_iter()
        .flatten()
        .chain(known_m_values(line));
    let lowest = mileposts.clone().reduce(f64::min)?;
    let highest = mileposts.reduce(f64::max)?;
    Some([lowest, highest])
}

/// A line's `begin` and `end`, unless it has M values that agree with them and so say more.
fn fields_to_use(line: &TrackLine, log: &mut Log) -> Option<[f64; 2]> {
    let [begin, end] = line.mileposts?;
    if line.measures.is_empty() {
        return Some([begin, end]);
    }

    let lowest = known_m_values(line).fold(f64::INFINITY, f64::min);
    let highest = known_m_values(line).fold(f64::NEG_INFINITY, f64::max);
    let difference = (begin.min(end) - lowest)
        .abs()
        .max((begin.max(end) - highest).abs());
    if difference <= MEASURE_TOLERANCE_MILES {
        return None;
    }

    let message = format!(
        "the M values ({} to {}) are not the `begin` and `end` fields, which were used",
        short(lowest),
        short(highest)
    );
    let fix = "To use the M values, set `fields = { begin = \"\", end = \"\" }`.";
    log.warn(WarningCode::MilepostSpacing, &line.location, message, fix);
    Some([begin, end])
}

fn from_m_values<'a>(
    line: &'a TrackLine,
    part: usize,
    context: &LayoutContext<'_>,
    log: &mut Log,
) -> Option<MeasuredLine<'a>> {
    let mut points = line.parts[part].clone();
    let mut m_values = line.measures[part].clone();

    let first = m_values[0];
    let last = m_values[m_values.len() - 1];
    if !(first.is_finite() && last.is_finite()) {
        let fix = "Calibrate the line to its ends, or give `begin` and `end` fields.";
        log.error(&line.location, "an end of the line has no M value", fix);
        return None;
    }
    if first > last {
        points.reverse();
        m_values.reverse();
    }

    let calibration: Vec<CalibrationPoint> = distances_along(&points)
        .into_iter()
        .zip(m_values)
        .map(|(along, milepost)| CalibrationPoint { along, milepost })
        .filter(|point| point.milepost.is_finite())
        .collect();
    let out_of_order = calibration
        .array_windows()
        .find(|[before, after]| after.milepost < before.milepost);
    if let Some([before, after]) = out_of_order {
        let message = format!(
            "the M values are out of order: {} follows {} at {}",
            short(after.milepost),
            short(before.milepost),
            context.describe(Polyline::new(&points).at(after.along))
        );
        log.error(&line.location, message, "Calibrate the line again.");
        return None;
    }

    Some(MeasuredLine {
        location: &line.location,
        points,
        calibration,
        may_be_reversed: false,
        is_studied: true,
    })
}

fn from_fields<'a>(
    line: &'a TrackLine,
    [begin, end]: [f64; 2],
    context: &LayoutContext<'_>,
    log: &mut Log,
) -> Option<MeasuredLine<'a>> {
    let mut points = join_parts(line, context, log)?;
    if begin > end {
        points.reverse();
    }

    let length = distances_along(&points).pop()?;
    let calibration = vec![
        CalibrationPoint {
            along: 0.0,
            milepost: begin.min(end),
        },
        CalibrationPoint {
            along: length,
            milepost: begin.max(end),
        },
    ];
    Some(MeasuredLine {
        location: &line.location,
        points,
        calibration,
        may_be_reversed: true,
        is_studied: true,
    })
}

/// The parts of a line as one run, in the direction of its first part. `None` if there is a gap.
fn join_parts(line: &TrackLine, context: &LayoutContext<'_>, log: &mut Log) -> Option<Vec<Point>> {
    if let [only] = &line.parts[..] {
        return Some(only.clone());
    }
    let parts: Vec<&[Point]> = line.parts.iter().map(Vec::as_slice).collect();
    let chains = join_lines(&parts, context.gap_ft);
    let mut points = chains[0].points(&parts);

    let other_ends = chains[1..]
        .iter()
        .flat_map(|chain| end_points(&chain.points(&parts)));
    if let Some(gap) = narrowest_gap(&points, other_ends) {
        let message = format!(
            "the parts of the line do not make one run: there is a gap of {} ft at {}",
            grouped(gap.width_ft, 0),
            context.describe(gap.at)
        );
        log.error(&line.location, message, GAP_FIX);
        return None;
    }

    let first_part_backward = ChainLink {
        line: 0,
        direction: Direction::Backward,
    };
    if chains[0].links.contains(&first_part_backward) {
        points.reverse();
    }
    Some(points)
}

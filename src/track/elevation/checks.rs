//! Says how the rails lie, and reports the signs of a wrong unit or of wrong Z values.

use super::{Land, stations, with_trains};
use crate::base::format::{count, grouped, some_of};
use crate::base::log::{Log, WarningCode};
use crate::geometry::Point;
use crate::study::inputs::TrackLine;
use crate::track::alignment::Alignment;
use crate::track::context::LayoutContext;
use crate::track::layout::TrackLayout;
use crate::track::overlay::overlays;

/// A grade is taken over this length, or over all of an alignment that has at least half of it.
const GRADE_LENGTH_FT: f64 = 1_000.0;
/// Few main lines are steeper than the first, and feet that are taken for metres make 0.8% that
/// steep. The second holds where the unit is not in doubt.
const SUSPECT_GRADE: f64 = 0.025;
const IMPLAUSIBLE_GRADE: f64 = 0.04;
/// No main line in North America is this high.
const HIGHEST_RAILS_FT: f64 = 12_000.0;
/// Rails that are this far under the ground have not just been smoothed.
const BURIED_FT: f64 = 10.0;
/// Z values that are this far above the ground all along a line are suspect, unless it is a bridge.
const ALOFT_FT: f64 = 50.0;
const PLACES_LISTED: usize = 5;

/// A place on track that has trains.
struct Station {
    at: Point,
    rail: f64,
    ground: f64,
    is_on_bridge: bool,
    is_in_tunnel: bool,
    /// Without its sign.
    grade: f64,
}

impl Station {
    fn new(alignment: &Alignment, along: f64, land: Land<'_>) -> Option<Self> {
        let at = alignment.line.at(along);
        Some(Self {
            at,
            rail: alignment.rail_elevation(along)?,
            ground: land.terrain.elevation(at)?,
            is_on_bridge: alignment.is_on_bridge(along),
            is_in_tunnel: alignment.is_in_tunnel(along),
            grade: grade_around(alignment, along).unwrap_or(0.0),
        })
    }

    fn is_buried(&self) -> bool {
        !self.is_in_tunnel && self.ground - self.rail > BURIED_FT
    }
}

fn grade_around(alignment: &Alignment, along: f64) -> Option<f64> {
    let length = alignment.line.length();
    let run = GRADE_LENGTH_FT.min(length);
    let from = (along - run / 2.0).clamp(0.0, length - run);
    let rise = alignment.rail_elevation(from + run)? - alignment.rail_elevation(from)?;
    (run >= GRADE_LENGTH_FT / 2.0).then(|| rise.abs() / run)
}

/// Does nothing without terrain.
pub(in crate::track) fn check_rails(
    track: &TrackLayout,
    context: &LayoutContext<'_>,
    log: &mut Log,
) {
    let Some(land) = context.land else {
        return;
    };
    if context.uses_z {
        for line in context.lines {
            check_z(line, track, land, log);
        }
    }

    let mut all = Vec::new();
    for stretch in with_trains(track) {
        let alignment = track.alignment_of(stretch);
        let places = stations([stretch.from, stretch.to]);
        all.extend(places.filter_map(|along| Station::new(alignment, along, land)));
    }
    let Some(steepest) = all.iter().max_by(|a, b| a.grade.total_cmp(&b.grade)) else {
        return;
    };
    let rails = all.iter().map(|station| station.rail);
    let lowest = rails.clone().fold(f64::INFINITY, f64::min);
    let highest = rails.fold(f64::NEG_INFINITY, f64::max);
    let note = format!(
        "the rails are at {} to {} ft, and their steepest grade is {}%",
        grouped(lowest, 0),
        grouped(highest, 0),
        grouped(100.0 * steepest.grade, 1)
    );
    log.note(&land.survey.location, note);
    note_structures(&all, land, context, log);

    if let Some(sign) = sign_of_wrong_unit(&all, steepest, highest, land, context) {
        let fix = if land.survey.may_be_in_feet {
            "If the elevations are in feet, set `unit = \"ft\"`. If the line is really so, accept \
             this warning."
        } else {
            "Check that the track lies where the terrain has its bed, and the unit of the \
             elevations. If the line is really so, accept this warning."
        };
        log.warn(WarningCode::SteepGrade, &land.survey.location, sign, fix);
    }
}

fn sign_of_wrong_unit(
    all: &[Station],
    steepest: &Station,
    highest: f64,
    land: Land<'_>,
    context: &LayoutContext<'_>,
) -> Option<String> {
    let limit = if land.survey.may_be_in_feet {
        SUSPECT_GRADE
    } else {
        IMPLAUSIBLE_GRADE
    };
    // Hills that are too steep are passed over, and so leave no grade to be seen.
    let buried = all.iter().filter(|station| station.is_buried()).count();
    let on_bridges = all.iter().filter(|station| station.is_on_bridge).count();
    let has_marked_bridges = context.lines.iter().any(|line| line.is_bridge);
    let off_ground = buried + if has_marked_bridges { 0 } else { on_bridges };

    if steepest.grade > limit {
        Some(format!(
            "the track has a grade of {}% at {}, which few railroads have",
            grouped(100.0 * steepest.grade, 1),
            context.describe(steepest.at)
        ))
    } else if highest > HIGHEST_RAILS_FT {
        let feet = grouped(highest, 0);
        Some(format!(
            "the track climbs to {feet} ft, which few railroads do"
        ))
    } else if !context.uses_z && 2 * off_ground > all.len() {
        Some("the ground under most of the track has grades too steep for rails".into())
    } else {
        None
    }
}

/// Notes the bridges, and where the rails pass under the ground outside a tunnel.
fn note_structures(all: &[Station], land: Land<'_>, context: &LayoutContext<'_>, log: &mut Log) {
    let list = |is_part: fn(&Station) -> bool, side: &str| {
        let mut farthest: Vec<&Station> = Vec::new();
        let offset = |station: &Station| (station.rail - station.ground).abs();
        for run in all.split(|station| !is_part(station)) {
            farthest.extend(run.iter().max_by(|a, b| offset(a).total_cmp(&offset(b))));
        }
        farthest.sort_by(|a, b| offset(b).total_cmp(&offset(a)));
        let describe = |station: &&Station| {
            let feet = grouped(offset(station), 0);
            format!("{feet} ft {side} ({})", context.describe(station.at))
        };
        (
            farthest.len(),
            some_of(farthest.iter().map(describe), PLACES_LISTED),
        )
    };

    let (bridges, places) = list(|station| station.is_on_bridge, "up");
    if bridges > 0 {
        let note = format!("the track is on {}: {places}", count(bridges, "bridge"));
        log.note(&land.survey.location, note);
    }
    let (burials, places) = list(Station::is_buried, "down");
    if burials > 0 {
        let note = format!(
            "the rails pass under the ground in {}, where no `tunnel` is marked: {places}",
            count(burials, "place")
        );
        log.note(&land.survey.location, note);
    }
}

/// Reports a line with trains whose Z values are missing, or far from the ground.
fn check_z(line: &TrackLine, track: &TrackLayout, land: Land<'_>, log: &mut Log) {
    let mut has_trains = false;
    let mut heights = Vec::new();
    for overlay in overlays(line, &track.network) {
        let alignment = track.network.alignment(overlay.alignment);
        let is_used = |along: &f64| track.stretch_near(overlay.alignment, *along, 0.0).is_some();
        for along in stations(overlay.along).filter(is_used) {
            has_trains = true;
            let station = Station::new(alignment, along, land);
            heights.extend(station.map(|station| station.rail - station.ground));
        }
    }
    let no_z_fix = "Give it the elevations of the rails, or take `elevation` and `unit` out of \
                    [track] so that it follows the terrain.";
    if has_trains && line.elevations.is_empty() {
        log.error(&line.location, "the line has no Z values", no_z_fix);
        return;
    }

    heights.sort_by(f64::total_cmp);
    let Some(&median) = heights.get(heights.len() / 2) else {
        return;
    };
    let is_all_zero = line.elevations.iter().flatten().all(|feet| *feet == 0.0);
    if is_all_zero && median.abs() > BURIED_FT {
        log.error(&line.location, "the line's Z values are all 0", no_z_fix);
    } else if (median < -BURIED_FT && !line.is_tunnel) || (median > ALOFT_FT && !line.is_bridge) {
        let message = format!(
            "the Z values put most of the line {} ft or more {} the ground",
            grouped(median.abs(), 0),
            if median > 0.0 { "above" } else { "below" }
        );
        let fix = "Check the `unit` of [track] and of [terrain], or mark the line as a `bridge` or \
                   a `tunnel`.";
        log.warn(WarningCode::Implausible, &line.location, message, fix);
    }
}

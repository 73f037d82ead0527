//! Lines of one route that have the same mileposts, where the study shares trains among them.

use super::chain::{end_points, narrowest_gap};
use super::duplicates::{is_duplicate, warn_of_duplicate};
use super::measured_line::MeasuredLine;
use crate::acoustics::units::FEET_PER_MILE;
use crate::base::format::short;
use crate::base::log::Log;
use crate::geometry::{ground, mix};
use crate::study::ids::AlignmentId;
use crate::track::alignment::MILEPOST_TOLERANCE;
use crate::track::context::LayoutContext;
use crate::track::direction::Direction;
use crate::track::indexed_lines::TOUCHING_FT;
use crate::track::network::{Gap, Network};
use crate::track::parallel::pairs::{GREATEST_SPACING_FT, SAME_MILEPOST_MILES};

/// Lines with the same mileposts are looked at this often, or more.
const SAMPLE_SPACING_FT: f64 = 100.0;

/// Lines that meet both in their mileposts and on the ground: at least one, in order.
pub(super) type Run<'a> = Vec<MeasuredLine<'a>>;

/// Sorts the lines of a route, which are in the order of their first mileposts, into one run for
/// each track. The runs are in that order too.
pub(super) fn runs_of_each_track<'a>(
    sorted: Vec<MeasuredLine<'a>>,
    gap_ft: f64,
    log: &mut Log,
) -> Vec<Run<'a>> {
    let mut runs: Vec<Run<'a>> = Vec::new();
    // The positions of the runs that reach as far as the line in hand.
    let mut reaching: Vec<usize> = Vec::new();

    for line in sorted {
        let begin = line.first_milepost();
        reaching.retain(|run| last_of(&runs[*run]).last_milepost() >= begin - MILEPOST_TOLERANCE);

        let mut last_lines = reaching.iter().map(|run| last_of(&runs[*run]));
        if let Some(original) = last_lines.find(|last| is_duplicate(&last.points, &line.points)) {
            if line.is_studied {
                warn_of_duplicate(line.location, original.location, log);
            }
            continue;
        }

        let gap_to = |run: &usize| gap_between(last_of(&runs[*run]), &line);
        let nearest = reaching
            .iter()
            .filter(|run| gap_to(run) <= gap_ft.max(TOUCHING_FT))
            .min_by(|a, b| gap_to(a).total_cmp(&gap_to(b)));
        match nearest {
            Some(&run) => runs[run].push(line),
            None => {
                reaching.push(runs.len());
                runs.push(vec![line]);
            }
        }
    }
    runs
}

fn last_of<'a, 'b>(run: &'a Run<'b>) -> &'a MeasuredLine<'b> {
    &run[run.len() - 1]
}

/// In feet, whichever way they were drawn. Infinite unless `next` begins where `line` ends.
fn gap_between(line: &MeasuredLine<'_>, next: &MeasuredLine<'_>) -> f64 {
    let mileposts_meet = (next.first_milepost() - line.last_milepost()).abs() <= MILEPOST_TOLERANCE;
    narrowest_gap(&next.points, end_points(&line.points).into_iter())
        .filter(|_| mileposts_meet)
        .map_or(f64::INFINITY, |gap| gap.width_ft)
}

/// The mileposts at which one run ends and another begins, with no track that goes through.
pub(super) fn gaps_between_runs(route_key: &str, runs: &[Run<'_>]) -> Vec<Gap> {
    let mut gaps = Vec::new();
    let mut farthest: Option<&MeasuredLine<'_>> = None;
    for run in runs {
        let first = &run[0];
        if let Some(previous) = farthest
            && gap_between(previous, first).is_finite()
            && previous.is_studied
            && first.is_studied
        {
            let at = previous.end(Direction::Forward);
            gaps.push(Gap {
                route_key: route_key.to_owned(),
                milepost: first.first_milepost(),
                width_ft: ground::distance(at, first.end(Direction::Backward)),
                at,
                location: first.location.clone(),
            });
        }

        let last = last_of(run);
        if farthest.is_none_or(|previous| last.last_milepost() > previous.last_milepost()) {
            farthest = Some(last);
        }
    }
    gaps
}

/// Reports lines that have the same mileposts and do not share: each would get all the trains.
pub(super) fn check_overlaps_are_shared(
    network: &Network,
    context: &LayoutContext<'_>,
    log: &mut Log,
) {
    for route_key in context.studied_mileposts.keys() {
        let route = network.with_key(route_key);
        for (position, &earlier) in route.iter().enumerate() {
            let overlaps = route[position + 1..]
                .iter()
                .map_while(|&later| Overlap::new(earlier, later, network));
            for overlap in overlaps {
                overlap.check(network, context, log);
            }
        }
    }
}

/// The mileposts that two alignments both have.
struct Overlap {
    earlier: AlignmentId,
    later: AlignmentId,
    mileposts: [f64; 2],
}

impl Overlap {
    /// `None` if `later` begins after `earlier` ends.
    fn new(earlier: AlignmentId, later: AlignmentId, network: &Network) -> Option<Self> {
        let [_, earlier_end] = network.alignment(earlier).milepost_range()?;
        let [begin, end] = network.alignment(later).milepost_range()?;
        (begin < earlier_end - MILEPOST_TOLERANCE).then_some(Self {
            earlier,
            later,
            mileposts: [begin, end.min(earlier_end)],
        })
    }

    fn check(&self, network: &Network, context: &LayoutContext<'_>, log: &mut Log) {
        let earlier = network.alignment(self.earlier);
        let later = network.alignment(self.later);
        let [begin, end] = self.mileposts;
        let samples = ((end - begin) * FEET_PER_MILE / SAMPLE_SPACING_FT).ceil();

        let is_shared = |&milepost: &f64| {
            let side_by_side = network.side_by_side();
            let section = side_by_side.cross_section(self.later, later.along(milepost));
            section.iter().any(|place| place.line == self.earlier)
        };
        let apart: Vec<f64> = (0..samples as u32)
            .map(|sample| mix(begin, end, (f64::from(sample) + 0.5) / samples))
            .filter(|milepost| context.is_studied(&later.key, [*milepost; 2]))
            .filter(|milepost| !is_shared(milepost))
            .collect();

        // Mileposts that are a little out leave as much at an end with nothing abreast of it.
        let apart_miles = apart.len() as f64 / samples * (end - begin);
        let is_wholly_apart = apart.len() == samples as usize;
        if let Some(&first) = apart.first()
            && (apart_miles > SAME_MILEPOST_MILES || is_wholly_apart)
        {
            let message = format!(
                "mileposts {} to {} are also on another line ({}), and the two are not side by \
                 side at {}",
                short(begin),
                short(end),
                earlier.location,
                context.describe(later.line.at(later.along(first)))
            );
            let fix = format!(
                "To share trains, lines must lie within {GREATEST_SPACING_FT} ft, with mileposts \
                 that run the same way and agree to {SAME_MILEPOST_MILES} mile. Else leave one \
                 out with `where`, or give each its own `route`."
            );
            log.error(&later.location, message, fix);
        }
    }
}

//! The line that rails would take over a ground profile.
//!
//! A bare-earth model has no bridges, and a coarse one leaves overpasses and spurs across a cut. So
//! the rails rest only on some of the stations, and run straight between them. Those are chosen to
//! make the least of a cost: each foot off the ground counts 1, and each foot of rise or fall counts
//! far more. A steady grade costs the same either way, and so is followed however steep it is. The
//! line is then smoothed.

use super::STATION_FT;
use super::profile::{Profile, ProfilePoint};

/// The cost of a foot of rise or fall. With the next two, a dip or a hump is passed over if its
/// sides are steeper than 3.6%, and it is less than about 100 times as long as it is deep.
const CLIMB_COST: f64 = 25.0;
/// The further cost of each foot beyond what the steepest grade would climb.
const STEEP_CLIMB_COST: f64 = 75.0;
const STEEPEST_GRADE: f64 = 0.035;
/// The longest span that is found without being marked.
pub(super) const LONGEST_SPAN_FT: f64 = 5_000.0;
/// Track may end off the ground, for this far.
const LONGEST_OVERHANG_FT: f64 = 300.0;
/// Beyond its last support, the track keeps the grade that it had over this length, for as far again.
const END_GRADE_FT: f64 = 1_000.0;
/// Each station is smoothed with those within this distance.
const SMOOTHING_FT: f64 = 150.0;

/// The elevation of the rails at each of `stations`. `ground` has the places on which they may
/// rest. Both are in order, and there is no line without ground.
pub(super) fn grade_line(ground: &[ProfilePoint], stations: &[f64]) -> Profile {
    let supports = with_ends(supports(ground));
    let at_station = |&along: &f64| {
        let elevation = supports.elevation(along)?;
        Some(ProfilePoint { along, elevation })
    };
    let rough: Vec<ProfilePoint> = stations.iter().filter_map(at_station).collect();

    let smooth = |&ProfilePoint { along, .. }: &ProfilePoint| {
        let first = rough.partition_point(|point| point.along <= along - SMOOTHING_FT);
        let end = rough.partition_point(|point| point.along < along + SMOOTHING_FT);
        let weight = |point: &ProfilePoint| 1.0 - (point.along - along).abs() / SMOOTHING_FT;
        let elevation = fit_line(&rough[first..end], along, weight).elevation;
        ProfilePoint { along, elevation }
    };
    Profile {
        points: rough.iter().map(smooth).collect(),
    }
}

/// The cheapest chain of points, by dynamic programming.
fn supports(ground: &[ProfilePoint]) -> Vec<ProfilePoint> {
    const MOST_SKIPPED: usize = (LONGEST_SPAN_FT / STATION_FT) as usize;
    let most_overhanging = ((LONGEST_OVERHANG_FT / STATION_FT) as usize).min(ground.len() / 4);
    let overhang_cost = |skipped: usize| {
        if skipped <= most_overhanging {
            skipped as f64 * STATION_FT
        } else {
            f64::INFINITY
        }
    };

    // Of the cheapest chain that ends at each point.
    let mut costs: Vec<f64> = Vec::with_capacity(ground.len());
    let mut previous: Vec<Option<usize>> = vec![None; ground.len()];
    for (to, point) in ground.iter().enumerate() {
        let mut least = overhang_cost(to);
        for from in to.saturating_sub(MOST_SKIPPED + 1)..to {
            let off_ground_ft = (to - from - 1) as f64 * STATION_FT;
            let cost = costs[from] + off_ground_ft + climb_cost(&ground[from], point);
            if cost < least {
                least = cost;
                previous[to] = Some(from);
            }
        }
        costs.push(least);
    }

    let total = |last: &usize| costs[*last] + overhang_cost(ground.len() - 1 - last);
    let last = (0..ground.len()).min_by(|a, b| total(a).total_cmp(&total(b)));
    let chain = std::iter::successors(last, |index| previous[*index]);
    let mut points: Vec<ProfilePoint> = chain.map(|index| ground[index]).collect();
    points.reverse();
    points
}

fn climb_cost(from: &ProfilePoint, to: &ProfilePoint) -> f64 {
    let climb = (to.elevation - from.elevation).abs();
    let too_steep = (climb - STEEPEST_GRADE * (to.along - from.along)).max(0.0);
    CLIMB_COST * climb + STEEP_CLIMB_COST * too_steep
}

/// Carries the grade on beyond the first support and the last.
fn with_ends(mut points: Vec<ProfilePoint>) -> Profile {
    let beyond = |end: &ProfilePoint, feet: f64| {
        let is_near = |point: &&ProfilePoint| (point.along - end.along).abs() <= END_GRADE_FT;
        let near: Vec<ProfilePoint> = points.iter().filter(is_near).copied().collect();
        ProfilePoint {
            along: end.along + feet,
            elevation: end.elevation + feet * fit_line(&near, end.along, |_| 1.0).grade,
        }
    };
    if let (Some(first), Some(last)) = (points.first(), points.last()) {
        let [before, after] = [beyond(first, -END_GRADE_FT), beyond(last, END_GRADE_FT)];
        points.insert(0, before);
        points.push(after);
    }
    Profile { points }
}

struct FittedLine {
    elevation: f64,
    grade: f64,
}

/// The line through some points by weighted least squares, at a place. Level for one point.
fn fit_line(
    points: &[ProfilePoint],
    along: f64,
    weight: impl Fn(&ProfilePoint) -> f64,
) -> FittedLine {
    let total: f64 = points.iter().map(&weight).sum();
    let mean = |value: &dyn Fn(&ProfilePoint) -> f64| {
        points
            .iter()
            .map(|point| weight(point) * value(point))
            .sum::<f64>()
            / total
    };
    let middle = mean(&|point| point.along);
    let level = mean(&|point| point.elevation);
    let variance = mean(&|point| (point.along - middle).powi(2));
    let covariance = mean(&|point| (point.along - middle) * (point.elevation - level));

    let grade = if variance > 1.0 {
        covariance / variance
    } else {
        0.0
    };
    FittedLine {
        elevation: level + grade * (along - middle),
        grade,
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    /// The greatest distance from `expected` of the rails over two miles of `ground`.
    fn error_ft(ground: impl Fn(f64) -> f64, expected: impl Fn(f64) -> f64) -> f64 {
        let stations: Vec<f64> = super::super::stations([0.0, 10_000.0]).collect();
        let point = |&along: &f64| ProfilePoint {
            along,
            elevation: ground(along),
        };
        let rails = grade_line(&Vec::from_iter(stations.iter().map(point)), &stations);
        let error = |along: &f64| (rails.elevation(*along).unwrap() - expected(*along)).abs();
        stations.iter().map(error).fold(0.0, f64::max)
    }

    #[test]
    fn a_summit_between_real_grades_is_only_rounded() {
        let summit = |along: f64| 500.0 - 0.022 * (along - 5_000.0).abs();
        // The mean distance under a triangular weight is a third of its reach, and the station at the
        // very top may be passed over.
        assert!(error_ft(summit, summit) < 0.022 * (150.0 / 3.0 + 25.0));
    }

    #[test]
    fn track_that_ends_over_an_underpass_does_not_dive_into_it() {
        let ground = |along: f64| 55.0 - (10.0 - along / 4.0).max(0.0);
        assert!(error_ft(ground, |_| 55.0) < 0.01);
    }

    proptest! {
        #![proptest_config(crate::base::testing::seeded(40))]

        #[test]
        fn a_steady_grade_stays_as_it_is(grade in -0.08..0.08) {
            let ground = |along: f64| 1_000.0 + grade * along;
            prop_assert!(error_ft(ground, ground) < 1e-6);
        }

        #[test]
        fn a_valley_or_a_spur_with_steep_sides_is_passed_over(
            grade in -0.02..0.02f64,
            depth in 15.0..120.0f64,
            is_valley: bool,
            half_width_in_depths in 2.0..12.0f64,
            middle in 3_000.0..7_000.0f64,
        ) {
            let rails = |along: f64| 1_000.0 + grade * along;
            let ground = |along: f64| {
                let inside = half_width_in_depths * depth - f64::abs(along - middle);
                rails(along) + (inside / 2.0).clamp(0.0, depth) * if is_valley { -1.0 } else { 1.0 }
            };
            prop_assert!(error_ft(ground, rails) < 1.5);
        }
    }
}

//! The FTA manual's equations, written out a second time with nothing from the product.

use crate::case::Point;

/// The ground factor for a source 8 ft high, on soft ground (Figure 6-5).
pub(crate) const G: f64 = 0.75 * (1.0 - 6.5 / 42.0);

/// 17 trains spread evenly over the 24 hours, with those at night counted tenfold.
pub(crate) const WEIGHTED_TRAINS: f64 = 17.0 * (15.0 + 10.0 * 9.0) / 24.0;

pub(crate) fn energy(level: f64) -> f64 {
    10f64.powf(level / 10.0)
}

pub(crate) fn level(energy: f64) -> f64 {
    10.0 * energy.log10()
}

/// The Ldn of one SEL, for those trains.
fn of_17_trains(sel: f64) -> f64 {
    sel + level(WEIGHTED_TRAINS) - 49.4
}

fn spread(feet: f64, pivot: f64) -> f64 {
    -level(feet / 50.0) - G * level(feet / pivot)
}

/// The Ldn of `FREIGHT`: 17 trains of 2 locomotives in notch 8 and 98 cars, at 49 mph on welded
/// rail.
pub(crate) fn freight(feet: f64) -> f64 {
    let locomotives = 92.0 + level(2.0) - level(49.0 / 50.0) + 6.0 + spread(feet, 29.0);
    let cars = 82.0 + level(98.0) + 2.0 * level(49.0 / 50.0) + spread(feet, 42.0);
    of_17_trains(level(energy(locomotives) + energy(cars)))
}

/// The same with a horn of this SEL.
pub(crate) fn with_horn(sel: f64, feet: f64) -> f64 {
    level(energy(freight(feet)) + energy(of_17_trains(sel + spread(feet, 29.0))))
}

/// The distance at which `FREIGHT` gives a level.
pub(crate) fn reach(ldn: f64) -> f64 {
    100.0 * energy((freight(100.0) - ldn) / (1.0 + G))
}

/// `FREIGHT` on each line, summed in steps of a foot. Each foot falls by the power 2 + G, and is as
/// strong as makes an endless line give `freight`.
pub(crate) fn summed(lines: &[&[Point]]) -> impl Fn(Point) -> f64 + use<> {
    let endless: f64 = (0..2_000_000)
        .map(|i| 2.0 * (f64::from(i) + 0.5).hypot(100.0).powf(-2.0 - G))
        .sum();
    let mut steps = Vec::new();
    for pair in lines.iter().flat_map(|line| line.windows(2)) {
        let (dx, dy) = (pair[1].0 - pair[0].0, pair[1].1 - pair[0].1);
        let count = dx.hypot(dy).ceil();
        let shares = (0..count as u32).map(|i| (f64::from(i) + 0.5) / count);
        steps.extend(shares.map(|share| {
            (
                pair[0].0 + dx * share,
                pair[0].1 + dy * share,
                dx.hypot(dy) / count,
            )
        }));
    }
    move |(x, y)| {
        let sum: f64 = steps
            .iter()
            .map(|(px, py, feet)| {
                feet * ((x - px).powi(2) + (y - py).powi(2))
                    .max(100.0)
                    .powf(-1.0 - G / 2.0)
            })
            .sum();
        freight(100.0) + level(sum / endless)
    }
}

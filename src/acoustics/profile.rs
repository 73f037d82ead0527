//! The level of one pass-by against time (Hemingway 1975, equations 6 and 13).

use super::lmax::ByPart;
use super::units::{Decibels, Feet, Mph, NEAREST};

/// The supplement's length of a locomotive.
pub(crate) const LOCOMOTIVE_LENGTH: Feet = Feet(55.0);

/// A train as the paper sees it: point sources one locomotive apart, then a line of wheels.
#[derive(Clone, Debug)]
pub(crate) struct Profile {
    /// The greatest level of one locomotive and the mean level of the wheels, both at 50 ft.
    pub levels: ByPart,
    pub locomotives: f64,
    pub length_of_cars: Feet,
    pub speed: Mph,
    pub distance: Feet,
}

impl Profile {
    fn distance(&self) -> f64 {
        self.distance.0.max(NEAREST.0)
    }

    /// How far the first locomotive's middle is ahead of the first car.
    fn lead(&self) -> f64 {
        (self.locomotives - 0.5).max(0.0) * LOCOMOTIVE_LENGTH.0
    }

    /// The energies of the locomotives and the wheels, as a function of the feet run since the head passed.
    fn energies(&self) -> impl Fn(f64) -> [f64; 2] {
        let d = self.distance();
        let [engine, wheels] = self.levels.map(|level| level.map_or(0.0, Decibels::energy));
        // Equation 12 halves the energy, which equation 13 rounds to 3 dB.
        let (engine, wheels) = (
            engine * (50.0 / d).powi(2),
            wheels * (50.0 / d) * Decibels(-3.0).energy(),
        );
        move |run| {
            // An average of 2.5 locomotives is two, and half the energy of a third.
            let each = (0..self.locomotives.ceil() as u32).map(f64::from).map(|i| {
                let slant = 1.0 + ((run - i * LOCOMOTIVE_LENGTH.0) / d).powi(2);
                (self.locomotives - i).min(1.0) / (slant * slant.sqrt())
            });
            let sine = |x: f64| x / (d * d + x * x).sqrt();
            let cars = run - self.lead();
            [
                engine * each.sum::<f64>(),
                wheels * (sine(cars) - sine(cars - self.length_of_cars.0)),
            ]
        }
    }

    /// The locomotives and the wheels, `seconds` after the first locomotive passes the listener.
    pub(crate) fn at(&self, seconds: f64) -> ByPart {
        self.energies()(seconds * self.speed.feet_per_second()).map(Decibels::audible)
    }

    /// The seconds from the first locomotive to the end of the train.
    pub(crate) fn duration(&self) -> f64 {
        (self.lead() + self.length_of_cars.0) / self.speed.feet_per_second()
    }

    /// The greatest level of the locomotives, of the wheels, and of both together.
    pub(crate) fn greatest(&self) -> (ByPart, Option<Decibels>) {
        let energies = self.energies();
        let middle_of_cars = self.lead() + self.length_of_cars.0 / 2.0;
        let engines = (self.locomotives.ceil() - 1.0).max(0.0) * LOCOMOTIVE_LENGTH.0;
        // Near the track each locomotive makes a peak of its own, so each is a starting point.
        let starts =
            || (0..self.locomotives.ceil() as u32).map(|i| f64::from(i) * LOCOMOTIVE_LENGTH.0);
        let climb = |level: &dyn Fn(f64) -> f64| {
            let all = starts()
                .chain([engines / 2.0, middle_of_cars])
                .map(|run| (run, level(run)));
            let (mut run, mut best) = all.fold((0.0, 0.0), |a, b| if b.1 > a.1 { b } else { a });
            let mut step = self.distance();
            while step > self.distance() / 64.0 {
                match [run - step, run + step]
                    .map(|next| (next, level(next)))
                    .into_iter()
                    .find(|next| next.1 > best)
                {
                    Some(higher) => (run, best) = higher,
                    None => step /= 2.0,
                }
            }
            Decibels::audible(best)
        };
        let parts = [
            climb(&|run| energies(run)[0]),
            Decibels::audible(energies(middle_of_cars)[1]),
        ];
        (parts, climb(&|run| energies(run).iter().sum()))
    }

    /// The SEL, by integrating the profile from far before the train to far after it.
    pub(crate) fn integrated_sel(&self) -> Option<Decibels> {
        let (energies, step, tail) = (
            self.energies(),
            self.distance() / 10.0,
            60.0 * self.distance(),
        );
        let steps = ((self.lead() + self.length_of_cars.0 + 2.0 * tail) / step) as usize;
        let sum: f64 = (0..=steps)
            .flat_map(|i| energies(i as f64 * step - tail))
            .sum();
        Decibels::audible(sum * step / self.speed.feet_per_second())
    }
}

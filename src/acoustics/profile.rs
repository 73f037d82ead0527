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
    /// From the track to the receiver.
    pub distance: Feet,
}

/// The greatest levels of a pass-by.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PassbyLmax {
    /// Of the locomotives alone and of the wheels alone, which come at different times.
    pub parts: ByPart,
    pub together: Option<Decibels>,
}

/// The energies at the receiver at one moment.
#[derive(Clone, Copy)]
struct Energies {
    locomotives: f64,
    wheels: f64,
}

impl Profile {
    /// From the track to the receiver, in feet.
    fn distance(&self) -> f64 {
        self.distance.0.max(NEAREST.0)
    }

    /// How far the first locomotive's middle is ahead of the first car, in feet.
    fn lead(&self) -> f64 {
        (self.locomotives - 0.5).max(0.0) * LOCOMOTIVE_LENGTH.0
    }

    /// From the first locomotive's middle to the end of the train, in feet.
    fn length(&self) -> f64 {
        self.lead() + self.length_of_cars.0
    }

    /// For each locomotive, how many are ahead of it.
    fn locomotive_ranks(&self) -> impl Iterator<Item = f64> {
        (0..self.locomotives.ceil() as u32).map(f64::from)
    }

    /// The energies as a function of the feet travelled since the first locomotive passed.
    fn energies(&self) -> impl Fn(f64) -> Energies {
        let d = self.distance();
        let energy = |level: Option<Decibels>| level.map_or(0.0, Decibels::energy);
        let one_locomotive = energy(self.levels.locomotives) * (50.0 / d).powi(2);
        // Equation 12 halves the energy, which equation 13 rounds to 3 dB.
        let wheels = energy(self.levels.cars) * (50.0 / d) * Decibels(-3.0).energy();

        move |travelled| {
            let each_locomotive = self.locomotive_ranks().map(|rank| {
                // An average of 2.5 locomotives is two, and half the energy of a third.
                let share = (self.locomotives - rank).min(1.0);
                let secant_squared = 1.0 + ((travelled - rank * LOCOMOTIVE_LENGTH.0) / d).powi(2);
                share / (secant_squared * secant_squared.sqrt())
            });

            let sine = |x: f64| x / (d * d + x * x).sqrt();
            let first_car = travelled - self.lead();
            let last_car = first_car - self.length_of_cars.0;
            Energies {
                locomotives: one_locomotive * each_locomotive.sum::<f64>(),
                wheels: wheels * (sine(first_car) - sine(last_car)),
            }
        }
    }

    /// The locomotives and the wheels, `seconds` after the first locomotive passes the receiver.
    pub(crate) fn at(&self, seconds: f64) -> ByPart {
        let energies = self.energies()(seconds * self.speed.feet_per_second());
        ByPart {
            locomotives: Decibels::audible(energies.locomotives),
            cars: Decibels::audible(energies.wheels),
        }
    }

    /// The seconds from the first locomotive to the end of the train.
    pub(crate) fn duration(&self) -> f64 {
        self.length() / self.speed.feet_per_second()
    }

    /// The greatest level of the locomotives, of the wheels, and of both together.
    pub(crate) fn lmax(&self) -> PassbyLmax {
        let energies = self.energies();
        let locomotives = self.peak(|travelled| energies(travelled).locomotives);
        let wheels = energies(self.middle_of_cars()).wheels;
        let together = self.peak(|travelled| {
            let Energies {
                locomotives,
                wheels,
            } = energies(travelled);
            locomotives + wheels
        });

        PassbyLmax {
            parts: ByPart {
                locomotives: Decibels::audible(locomotives),
                cars: Decibels::audible(wheels),
            },
            together: Decibels::audible(together),
        }
    }

    /// The feet travelled when the middle of the cars passes the receiver.
    fn middle_of_cars(&self) -> f64 {
        self.lead() + self.length_of_cars.0 / 2.0
    }

    /// The greatest value of an energy over the feet travelled, by hill climbing.
    fn peak(&self, energy_at: impl Fn(f64) -> f64) -> f64 {
        // Near the track each locomotive makes a peak of its own, so each is a starting point.
        let last_locomotive = (self.locomotives.ceil() - 1.0).max(0.0) * LOCOMOTIVE_LENGTH.0;
        let starts = self
            .locomotive_ranks()
            .map(|rank| rank * LOCOMOTIVE_LENGTH.0)
            .chain([last_locomotive / 2.0, self.middle_of_cars()]);

        let mut position = 0.0;
        let mut greatest = 0.0;
        for start in starts {
            let energy = energy_at(start);
            if energy > greatest {
                position = start;
                greatest = energy;
            }
        }

        let finest_step = self.distance() / 64.0;
        let mut step = self.distance();
        'climb: while step > finest_step {
            for neighbour in [position - step, position + step] {
                let energy = energy_at(neighbour);
                if energy > greatest {
                    position = neighbour;
                    greatest = energy;
                    continue 'climb;
                }
            }
            step /= 2.0;
        }
        greatest
    }

    /// The SEL, by integrating the profile from far before the train to far after it.
    pub(crate) fn integrated_sel(&self) -> Option<Decibels> {
        let energies = self.energies();
        let step_ft = self.distance() / 10.0;
        let tail_ft = 60.0 * self.distance();
        let steps = ((self.length() + 2.0 * tail_ft) / step_ft) as usize;

        let mut sum = 0.0;
        for step in 0..=steps {
            let sample = energies(step as f64 * step_ft - tail_ft);
            sum += sample.locomotives;
            sum += sample.wheels;
        }
        Decibels::audible(sum * step_ft / self.speed.feet_per_second())
    }
}

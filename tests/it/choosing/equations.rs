//! A freight train under each method, written out a second time with nothing from the product.

use std::f64::consts::PI;

use crate::by_hand::{G, energy, level};

const LOCOMOTIVES: f64 = 2.0;
const CARS: f64 = 75.0;
const METRES_PER_FOOT: f64 = 0.3048;

/// Trains of 2 locomotives and 75 cars, spread evenly over the 24 hours, on soft ground.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Traffic {
    pub trains: f64,
    pub mph: f64,
    pub notch: f64,
    pub jointed: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Beside {
    Wayside,
    Crossing,
}

/// The SELs of one train at a receiver.
struct Sels {
    locomotives: f64,
    cars: f64,
    horn: f64,
}

/// `coefficient × log ratio`.
fn log(coefficient: f64, ratio: f64) -> f64 {
    coefficient * ratio.log10()
}

fn fta_spread(feet: f64, pivot: f64) -> f64 {
    -level(feet / 50.0) - G * level(feet / pivot)
}

fn fta_horn(feet: f64) -> f64 {
    113.0 + fta_spread(feet, 29.0)
}

/// From a sound power to its energy summed over each metre of an endless line, by the short form
/// of ISO 9613-2. The steps are of equal angle.
fn iso_line(feet: f64) -> f64 {
    const STEPS: u32 = 2_000;
    let metres = feet * METRES_PER_FOOT;
    let step = PI / 2.0 / f64::from(STEPS);
    let energies = (0..STEPS).map(|index| {
        let cosine = ((f64::from(index) + 0.5) * step).cos();
        let r = metres / cosine;
        let ground = (4.8 - 3.96 / r * (17.0 + 300.0 / r)).max(0.0);
        let reflection = level(1.0 + (r * r + 0.92 * 0.92) / (r * r + 3.96 * 3.96));
        let gain = -log(20.0, r) - 11.0 - 0.0019 * r - ground + reflection;
        2.0 * energy(gain) * step * r / cosine
    });
    level(energies.sum())
}

impl Traffic {
    /// As the columns of `case::TRAFFIC`.
    pub(super) fn row(self) -> String {
        let track = if self.jointed { "jointed" } else { "CWR" };
        format!(
            "{},{LOCOMOTIVES},{CARS},{},{},{track}",
            self.trains, self.mph, self.notch
        )
    }

    pub(super) fn ldn(self, method: &str, beside: Beside, feet: f64) -> f64 {
        let sels = match method {
            "fta" => self.fta(feet),
            "stb" => self.stb(feet),
            "create" => self.create(feet),
            "epa" => self.epa(feet),
            "ontario" => self.ontario(feet),
            "hud" => self.hud(feet),
            _ => panic!("{method} is no method"),
        };
        let mut total = energy(sels.locomotives) + energy(sels.cars);
        if beside == Beside::Crossing {
            total += energy(sels.horn);
        }
        level(total) + level(self.trains * (15.0 + 10.0 * 9.0) / 24.0) - 49.4
    }

    /// The feet at which the level has fallen to `ldn`.
    pub(super) fn reach(self, method: &str, beside: Beside, ldn: f64) -> f64 {
        let mut inside = 10.0;
        let mut outside = 20_000.0;
        while outside - inside > 0.001 {
            let middle = (inside + outside) / 2.0;
            if self.ldn(method, beside, middle) >= ldn {
                inside = middle;
            } else {
                outside = middle;
            }
        }
        inside
    }

    fn feet_per_second(self) -> f64 {
        self.mph * 5_280.0 / 3_600.0
    }

    fn throttle(self) -> f64 {
        2.0 * (self.notch - 5.0).max(0.0)
    }

    fn joints(self, gain: f64) -> f64 {
        if self.jointed { gain } else { 0.0 }
    }

    fn fta(self, feet: f64) -> Sels {
        let locomotives = 92.0 + level(LOCOMOTIVES) - level(self.mph / 50.0) + self.throttle();
        let cars = 82.0 + level(CARS) + log(20.0, self.mph / 50.0) + self.joints(5.0);
        Sels {
            locomotives: locomotives + fta_spread(feet, 29.0),
            cars: cars + fta_spread(feet, 42.0),
            horn: fta_horn(feet),
        }
    }

    fn stb(self, feet: f64) -> Sels {
        let pass = iso_line(feet) - level(self.feet_per_second() * METRES_PER_FOOT);
        let metre_of_cars = 99.0 + log(30.0, self.mph / 50.0) + self.joints(5.0);
        Sels {
            locomotives: 122.0 + self.throttle() + level(LOCOMOTIVES) + pass,
            cars: metre_of_cars + level(CARS * 70.0 * METRES_PER_FOOT) + pass,
            horn: 144.0 + pass,
        }
    }

    fn create(self, feet: f64) -> Sels {
        let path = self.joints(5.0) - log(15.0, feet / 50.0);
        Sels {
            locomotives: 97.0 + level(LOCOMOTIVES) + level(self.mph / 40.0) + path,
            cars: 100.0 + level(CARS * 70.0 / 2_000.0) + log(20.0, self.mph / 40.0) + path,
            horn: fta_horn(feet),
        }
    }

    fn epa(self, feet: f64) -> Sels {
        let speed = self.feet_per_second();
        let spread = -log(15.0, feet / 100.0);
        let cars = 72.0 + log(30.0, self.mph / 20.0) + self.joints(1.0);
        Sels {
            locomotives: 90.0 + level(100.0 * PI * LOCOMOTIVES / (2.0 * speed)) + spread,
            cars: cars + level(CARS * 70.0 / speed) + spread,
            horn: fta_horn(feet),
        }
    }

    fn ontario(self, feet: f64) -> Sels {
        let speed = self.feet_per_second();
        let unloaded = if self.mph < 20.0 {
            83.6
        } else {
            94.8 + log(23.5, self.mph / 60.0)
        };
        let locomotive = unloaded + 0.15 * CARS / LOCOMOTIVES + log(20.0, 50.0 / feet);
        let wheels = 87.8 + log(25.7, self.mph / 60.0) + level(50.0 / feet);
        let length = CARS * 57.0;
        Sels {
            locomotives: locomotive + level(feet / 55.0) + 3.0 + level(55.0 * LOCOMOTIVES / speed),
            cars: wheels - log(5.0, 1.0 + 4.0 * (feet / length).powi(2)) + level(length / speed),
            horn: fta_horn(feet),
        }
    }

    fn hud(self, feet: f64) -> Sels {
        let locomotives = 141.7 - level(self.mph) + level(LOCOMOTIVES) - log(15.0, feet);
        Sels {
            locomotives,
            cars: 71.4 + log(20.0, self.mph) + level(CARS) + self.joints(6.0) - log(15.0, feet),
            // With the locomotives, that is 10 dB above them.
            horn: locomotives + level(9.0),
        }
    }
}

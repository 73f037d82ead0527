//! Atmospheric absorption, by ISO 9613-1, at the standard pressure of 101.325 kPa.

use super::bands::{self, Bands};

/// α, in dB per kilometre.
pub(super) fn absorption_per_km(temperature_c: f64, humidity_percent: f64) -> Bands {
    let kelvin = temperature_c + 273.15;
    let t = kelvin / 293.15;
    // The molar concentration of water vapour, in percent.
    let h = humidity_percent * 10f64.powf(-6.8346 * (273.16 / kelvin).powf(1.261) + 4.6151);
    let oxygen_relaxation_hz = 24.0 + 4.04e4 * h * (0.02 + h) / (0.391 + h);
    let nitrogen_relaxation_hz =
        (9.0 + 280.0 * h * (-4.170 * (t.powf(-1.0 / 3.0) - 1.0)).exp()) / t.sqrt();

    let alpha = |f: f64| {
        let relaxation = |hz: f64| 1.0 / (hz + f * f / hz);
        let classical = 1.84e-11 * t.sqrt();
        let oxygen = 0.01275 * (-2239.1 / kelvin).exp() * relaxation(oxygen_relaxation_hz);
        let nitrogen = 0.1068 * (-3352.0 / kelvin).exp() * relaxation(nitrogen_relaxation_hz);
        8686.0 * f * f * (classical + t.powf(-2.5) * (oxygen + nitrogen))
    };
    let exact_centre_hz = |band: usize| 1_000.0 * 10f64.powf(0.3 * (band as f64 - 4.0));
    bands::from_array(std::array::from_fn(|band| alpha(exact_centre_hz(band))))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn table_2_of_the_standard() {
        let table = [
            (10.0, 70.0, [0.1, 0.4, 1.0, 1.9, 3.7, 9.7, 32.8, 117.0]),
            (20.0, 70.0, [0.1, 0.3, 1.1, 2.8, 5.0, 9.0, 22.9, 76.6]),
            (30.0, 70.0, [0.1, 0.3, 1.0, 3.1, 7.4, 12.7, 23.1, 59.3]),
            (15.0, 20.0, [0.3, 0.6, 1.2, 2.7, 8.2, 28.2, 88.8, 202.0]),
            (15.0, 50.0, [0.1, 0.5, 1.2, 2.2, 4.2, 10.8, 36.2, 129.0]),
            (15.0, 80.0, [0.1, 0.3, 1.1, 2.4, 4.1, 8.3, 23.7, 82.8]),
        ];
        for (celsius, humidity, printed) in table {
            let found = bands::to_array(absorption_per_km(celsius, humidity));
            for (found, printed) in found.into_iter().zip(printed) {
                let last_digit = if printed > 100.0 { 1.0 } else { 0.1 };
                assert!(
                    (found - printed).abs() < 0.6 * last_digit,
                    "{found} {printed}"
                );
            }
        }
    }
}

//! The colours as a grey-scale printer and a colour-blind reader have them.
//!
//! Differences are in CIELAB, where 2.3 is just noticeable.

use super::*;
use crate::figure::markers::Emphasis;
use crate::report::palette::scenario_style;

type Matrix = [[f64; 3]; 3];

/// On linear sRGB: full vision, and then protanopia, deuteranopia and tritanopia by Machado,
/// Oliveira and Fernandes (2009).
const VISIONS: [Matrix; 4] = [
    [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]],
    [
        [0.152286, 1.052583, -0.204868],
        [0.114503, 0.786281, 0.099216],
        [-0.003882, -0.048116, 1.051998],
    ],
    [
        [0.367322, 0.860646, -0.227968],
        [0.280085, 0.672501, 0.047413],
        [-0.011820, 0.042940, 0.968881],
    ],
    [
        [1.255528, -0.076749, -0.178779],
        [-0.078411, 0.930809, 0.147602],
        [0.004733, 0.691367, 0.303900],
    ],
];
const TO_XYZ: Matrix = [
    [0.4124, 0.3576, 0.1805],
    [0.2126, 0.7152, 0.0722],
    [0.0193, 0.1192, 0.9505],
];

fn times(matrix: Matrix, vector: [f64; 3]) -> [f64; 3] {
    matrix.map(|row| row.iter().zip(vector).map(|(a, b)| a * b).sum())
}

fn linear(colour: Colour) -> [f64; 3] {
    colour.map(|channel| match f64::from(channel) / 255.0 {
        dark @ ..=0.04045 => dark / 12.92,
        value => ((value + 0.055) / 1.055).powf(2.4),
    })
}

fn lab(colour: Colour, vision: Matrix) -> [f64; 3] {
    let seen = times(vision, linear(colour)).map(|channel| channel.clamp(0.0, 1.0));
    let [xyz, white] = [seen, [1.0; 3]].map(|rgb| times(TO_XYZ, rgb));
    let [x, y, z] = std::array::from_fn(|axis| match xyz[axis] / white[axis] {
        dark @ ..=0.008856 => 7.787 * dark + 16.0 / 116.0,
        share => share.cbrt(),
    });
    [116.0 * y - 16.0, 500.0 * (x - y), 200.0 * (y - z)]
}

/// All that is left of a colour in grey-scale.
fn lightness(colour: Colour) -> f64 {
    lab(colour, VISIONS[0])[0]
}

fn difference(a: Colour, b: Colour, vision: Matrix) -> f64 {
    let pairs = lab(a, vision).into_iter().zip(lab(b, vision));
    pairs.map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt()
}

fn laid_on(under: Colour, fill: Fill) -> Colour {
    let opacity = f64::from(fill.opacity_percent) / 100.0;
    std::array::from_fn(|channel| {
        crate::geometry::mix(under[channel].into(), fill.colour[channel].into(), opacity).round()
            as u8
    })
}

/// Each colour is darker than the one before by `least`, in grey-scale, and differs by as much to
/// every eye.
#[track_caller]
fn assert_darkening(colours: &[Colour], least: f64) {
    for pair in colours.windows(2) {
        let step = lightness(pair[0]) - lightness(pair[1]);
        assert!(step >= least, "{pair:?} are {step} apart in grey");
        for vision in VISIONS {
            let step = difference(pair[0], pair[1], vision);
            assert!(step >= least, "{pair:?} are {step} apart to {vision:?}");
        }
    }
}

#[test]
fn the_measures_give_known_values() {
    let red = lab([255, 0, 0], VISIONS[0]);
    for (found, known) in red.into_iter().zip([53.24, 80.09, 67.20]) {
        assert!((found - known).abs() < 0.1, "{red:?}");
    }

    // A red and a green that deuteranopes confuse.
    let [red, green] = [[200, 60, 40], [90, 140, 30]];
    assert!(difference(red, green, VISIONS[0]) > 70.0);
    assert!(difference(red, green, VISIONS[2]) < 10.0);
}

#[test]
fn each_contour_is_darker_than_the_one_around_it() {
    for count in 1..=6 {
        let mut colours = vec![PAPER];
        for index in 0..count {
            colours.push(laid_on(colours[index], contour_tint(index, count)));
        }
        assert_darkening(&colours, 4.0);
    }
}

#[test]
fn a_greater_rise_is_darker() {
    let rises = RiseClass::ALL
        .into_iter()
        .filter(|class| *class >= RiseClass::From1);
    let colours = rises.map(|class| rise_pens(class)[0].colour);
    assert_darkening(&Vec::from_iter([PAPER].into_iter().chain(colours)), 15.0);

    let land = |change| laid_on(PAPER, contour_change_style(change).0.unwrap());
    assert_darkening(
        &[
            PAPER,
            land(ContourChange::Kept),
            land(ContourChange::Gained),
        ],
        5.0,
    );
}

#[test]
fn markers_differ_in_lightness() {
    let fills = [Emphasis::Hollow, Emphasis::Grey, Emphasis::Red].map(|each| each.style().1);
    assert_darkening(&fills, 25.0);
}

#[test]
fn the_baselines_dashes_show_on_the_last_scenarios_line() {
    let baseline = scenario_style(0, 2).colour;
    assert_darkening(&[PAPER, scenario_style(1, 2).colour, baseline], 20.0);
    assert_darkening(&[PAPER, VIBRATION_PEN.colour, baseline], 20.0);
}

#[test]
fn no_two_of_six_scenarios_differ_by_colour_alone() {
    for count in 2..=6 {
        let dashes = Vec::from_iter((0..count).map(|index| scenario_style(index, count).dashes));
        for (index, own) in dashes.iter().enumerate() {
            assert!(!dashes[..index].contains(own), "{index} of {count}");
        }
    }
}

#[test]
fn the_base_map_is_paler_than_any_result() {
    let fills = [PARK_FILL, WATER_FILL, BUILDING_FILL, RECEPTOR_OUTLINE_FILL];
    for fill in fills {
        assert!(lightness(laid_on(PAPER, fill)) > 85.0, "{fill:?}");
    }
}

/// WCAG 2's ratio for small text.
#[test]
fn every_label_has_a_contrast_of_4_5_with_the_paper() {
    let names = [
        STREET_NAME_COLOUR,
        TOWN_NAME_COLOUR,
        WATER_NAME_COLOUR,
        PARK_NAME_COLOUR,
    ];
    for colour in names
        .into_iter()
        .chain([INK, ZONE, BARRIER, NEWLY_EXPOSED, BASELINE, LAST])
    {
        let luminance = times(TO_XYZ, linear(colour))[1];
        assert!(1.05 / (luminance + 0.05) >= 4.5, "{colour:?}");
    }
}

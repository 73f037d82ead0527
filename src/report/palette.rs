//! The colours of the maps. They differ in lightness too, so that they read in greyscale and to the
//! colour-blind.

use crate::geometry::mix;

/// Red, green and blue.
pub(crate) type Colour = [u8; 3];

pub(crate) const INK: Colour = [0x1c, 0x1c, 0x1c];
pub(crate) const PAPER: Colour = [0xff, 0xff, 0xff];
pub(crate) const GREY: Colour = [0x70, 0x70, 0x70];
pub(crate) const LIGHT_GREY: Colour = [0xc8, 0xc8, 0xc8];
pub(crate) const NEWLY_EXPOSED: Colour = [0xb2, 0x00, 0x30];
pub(crate) const ZONE: Colour = [0x3c, 0x80, 0x68];
pub(crate) const BARRIER: Colour = [0x5e, 0x2a, 0x84];

pub(crate) const BASELINE: Colour = [0x00, 0x3c, 0x82];
pub(crate) const LAST: Colour = [0xc4, 0x52, 0x00];
/// For the scenarios between the baseline and the last.
const BETWEEN: [Colour; 4] = [
    [0x00, 0x8a, 0x66],
    [0x9a, 0x4f, 0x96],
    [0x6b, 0x5b, 0x1e],
    [0x3a, 0x9b, 0xd0],
];
const BASELINE_DASHES: &[f64] = &[4.0, 2.5];
const BETWEEN_DASHES: [&[f64]; 4] = [
    &[1.0, 2.0],
    &[6.0, 2.0, 1.0, 2.0],
    &[9.0, 3.0],
    &[6.0, 2.0, 1.0, 2.0, 1.0, 2.0],
];

/// The fills of the lowest and of the highest contour level.
pub(crate) const PALE_ORANGE: Colour = [254, 214, 150];
const DEEP_ORANGE: Colour = [230, 108, 30];
/// With fewer levels than this, the highest stops short of the deepest colour.
const FEWEST_SHADES: usize = 3;

/// How the lines of one scenario are drawn.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LineStyle {
    pub colour: Colour,
    /// The lengths of dashes and gaps in turn. Empty for a solid line.
    pub dashes: &'static [f64],
}

/// The style of one of `count` scenarios. The last one is solid, and the baseline dashed.
pub(crate) fn scenario_style(index: usize, count: usize) -> LineStyle {
    if index + 1 == count {
        return LineStyle {
            colour: LAST,
            dashes: &[],
        };
    }
    if index == 0 {
        return LineStyle {
            colour: BASELINE,
            dashes: BASELINE_DASHES,
        };
    }

    // Each time that the colours repeat, they are paired with other dashes.
    let position = index - 1;
    let repeats = position / BETWEEN.len();
    LineStyle {
        colour: BETWEEN[position % BETWEEN.len()],
        dashes: BETWEEN_DASHES[(position + repeats) % BETWEEN_DASHES.len()],
    }
}

/// The fill of one of `count` rising levels, from pale to deep orange.
pub(crate) fn level_colour(index: usize, count: usize) -> Colour {
    shade_between([PALE_ORANGE, DEEP_ORANGE], index, count)
}

/// The colour of one of `count` rising levels, on the way from one colour to another.
pub(crate) fn shade_between([lowest, highest]: [Colour; 2], index: usize, count: usize) -> Colour {
    let depth = index as f64 / (count.max(FEWEST_SHADES) - 1) as f64;
    std::array::from_fn(|channel| mix(lowest[channel].into(), highest[channel].into(), depth) as u8)
}

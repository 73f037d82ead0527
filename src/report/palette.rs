//! The colours of the maps. They differ in lightness too, so that they read in greyscale and to the colour-blind.

pub(crate) type Colour = [u8; 3];

pub(crate) const INK: Colour = [0x1c, 0x1c, 0x1c];
pub(crate) const PAPER: Colour = [0xff, 0xff, 0xff];
pub(crate) const GREY: Colour = [0x70, 0x70, 0x70];
pub(crate) const LIGHT_GREY: Colour = [0xc8, 0xc8, 0xc8];
pub(crate) const NEWLY_EXPOSED: Colour = [0xb2, 0x00, 0x30];
pub(crate) const ZONE: Colour = [0x4d, 0x8b, 0x74];
pub(crate) const BARRIER: Colour = [0x5e, 0x2a, 0x84];
const BASELINE: Colour = [0x00, 0x5a, 0xa0];
const LAST: Colour = [0xc4, 0x52, 0x00];
const BETWEEN: [Colour; 4] = [
    [0x00, 0x8a, 0x66],
    [0x9a, 0x4f, 0x96],
    [0x6b, 0x5b, 0x1e],
    [0x3a, 0x9b, 0xd0],
];
const DASHES: [&[f64]; 4] = [
    &[1.0, 2.0],
    &[6.0, 2.0, 1.0, 2.0],
    &[9.0, 3.0],
    &[6.0, 2.0, 1.0, 2.0, 1.0, 2.0],
];

/// The colour and the dashes of a scenario's lines. The last one is solid, and the baseline dashed.
pub(crate) fn scenario(index: usize, count: usize) -> (Colour, &'static [f64]) {
    match index {
        _ if index + 1 == count => (LAST, &[]),
        0 => (BASELINE, &[4.0, 2.5]),
        _ => (
            BETWEEN[(index - 1) % 4],
            DASHES[(index - 1 + (index - 1) / 4) % 4],
        ),
    }
}

/// The fill of one of some rising levels, from pale to deep orange.
pub(crate) fn level(index: usize, count: usize) -> Colour {
    let (pale, deep) = ([254.0, 214.0, 150.0], [230.0, 108.0, 30.0]);
    let share = index as f64 / (count.max(3) - 1) as f64;
    [0, 1, 2].map(|i| crate::geometry::mix(pale[i], deep[i], share) as u8)
}

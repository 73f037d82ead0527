//! The points and weights that integrate a kernel along a straight element, to within 0.1%.

use crate::acoustics::units::NEAREST;

const ONE: [(f64, f64); 1] = [(0.5, 1.0)];
const TWO: [(f64, f64); 2] = [
    (0.211_324_865_405_187_1, 0.5),
    (0.788_675_134_594_812_9, 0.5),
];
const THREE: [(f64, f64); 3] = [
    (0.112_701_665_379_258_3, 5.0 / 18.0),
    (0.5, 8.0 / 18.0),
    (0.887_298_334_620_741_7, 5.0 / 18.0),
];
/// The longest piece that three points serve, as a share of its distance from the listener.
pub(crate) const LONGEST: f64 = 1.0;

/// Gauss's rule on a piece with this squared length and squared distance. Calls `each` with a share and its weight.
#[inline]
pub(crate) fn gauss(
    [from, to]: [f64; 2],
    length: f64,
    distance: f64,
    each: &mut impl FnMut(f64, f64),
) {
    let rule: &[(f64, f64)] = if length < 0.0016 * distance {
        &ONE
    } else if length < 0.16 * distance {
        &TWO
    } else {
        &THREE
    };
    rule.iter()
        .for_each(|(share, weight)| each(from + (to - from) * share, (to - from).abs() * weight));
}

/// The same for any part of an element `size` ft long, whose line passes the listener at the share `foot` and the
/// squared distance `abreast`. Pieces grow as they get farther away.
#[inline]
pub(crate) fn graded(
    [from, to]: [f64; 2],
    size: f64,
    foot: f64,
    abreast: f64,
    each: &mut impl FnMut(f64, f64),
) {
    let squared = |share: f64| abreast + ((share - foot) * size).powi(2);
    let (start, feet) = (foot.clamp(from, to), (to - from) * size);
    if (feet / LONGEST).max(NEAREST.0).powi(2) <= squared(start) {
        return gauss([from, to], feet * feet, squared(start), each);
    }
    // Kernels are flat within 10 ft, and have a corner there.
    let flat = (NEAREST.0 * NEAREST.0 - abreast).max(0.0).sqrt() / size;
    for (end, sign) in [(from, -1.0), (to, 1.0)] {
        let mut near = start;
        while (end - near) * sign > 0.0 {
            let (to_corner, distance) = (
                flat - (near - foot).abs(),
                squared(near).max(NEAREST.0 * NEAREST.0),
            );
            let step = if to_corner > 1e-9 {
                to_corner
            } else {
                LONGEST * distance.sqrt() / size
            };
            let far = if step < (end - near) * sign {
                near + sign * step
            } else {
                end
            };
            gauss([near, far], ((far - near) * size).powi(2), distance, each);
            near = far;
        }
    }
}

//! Gauss-Legendre quadrature of a kernel along a straight element, to within 0.1%.

use crate::acoustics::units::NEAREST;

/// A point at which the integrand is taken. Both numbers are shares of the element's length.
#[derive(Clone, Copy)]
pub(super) struct GaussPoint {
    pub share: f64,
    pub weight: f64,
}

const fn at(share: f64, weight: f64) -> GaussPoint {
    GaussPoint { share, weight }
}

const ONE_POINT: [GaussPoint; 1] = [at(0.5, 1.0)];
const TWO_POINTS: [GaussPoint; 2] = [
    at(0.211_324_865_405_187_1, 0.5),
    at(0.788_675_134_594_812_9, 0.5),
];
const THREE_POINTS: [GaussPoint; 3] = [
    at(0.112_701_665_379_258_3, 5.0 / 18.0),
    at(0.5, 8.0 / 18.0),
    at(0.887_298_334_620_741_7, 5.0 / 18.0),
];

/// The longest piece that each rule serves, as the square of its length over its distance. Three
/// points serve a piece that is as long as its distance.
const ONE_POINT_UP_TO: f64 = 0.0016;
const TWO_POINTS_UP_TO: f64 = 0.16;

/// Whether a piece is short enough for [`gauss`], at a squared distance from the receiver.
#[inline]
pub(super) fn is_short(length_ft: f64, distance_squared: f64) -> bool {
    length_ft.max(NEAREST.0).powi(2) <= distance_squared
}

/// The points for a short piece of an element, between two shares of it.
#[inline]
pub(super) fn gauss(
    [from, to]: [f64; 2],
    length_squared: f64,
    distance_squared: f64,
    each: &mut impl FnMut(GaussPoint),
) {
    let rule: &[GaussPoint] = if length_squared < ONE_POINT_UP_TO * distance_squared {
        &ONE_POINT
    } else if length_squared < TWO_POINTS_UP_TO * distance_squared {
        &TWO_POINTS
    } else {
        &THREE_POINTS
    };
    for point in rule {
        each(at(
            from + (to - from) * point.share,
            (to - from).abs() * point.weight,
        ));
    }
}

/// How an element lies to a receiver. Lengths are in feet on the ground.
#[derive(Clone, Copy)]
pub(super) struct ElementView {
    pub length: f64,
    /// The share of the element at which its line comes nearest. It may lie beyond either end.
    pub foot: f64,
    /// The squared distance there.
    pub offset_squared: f64,
}

impl ElementView {
    #[inline]
    pub(super) fn distance_squared(&self, share: f64) -> f64 {
        self.offset_squared + ((share - self.foot) * self.length).powi(2)
    }

    /// The points for any part of the element. It is cut into pieces that grow with their distance.
    #[inline]
    pub(super) fn graded_points(&self, [from, to]: [f64; 2], each: &mut impl FnMut(GaussPoint)) {
        let nearest = self.foot.clamp(from, to);
        let feet = (to - from) * self.length;
        if is_short(feet, self.distance_squared(nearest)) {
            return gauss(
                [from, to],
                feet * feet,
                self.distance_squared(nearest),
                each,
            );
        }
        self.step_outwards(nearest, from, -1.0, each);
        self.step_outwards(nearest, to, 1.0, each);
    }

    #[inline]
    fn step_outwards(&self, mut near: f64, end: f64, sign: f64, each: &mut impl FnMut(GaussPoint)) {
        // Kernels are flat within 10 ft and have a corner there, at which a piece must end.
        let nearest_squared = NEAREST.0 * NEAREST.0;
        let flat = (nearest_squared - self.offset_squared).max(0.0).sqrt() / self.length;
        while (end - near) * sign > 0.0 {
            let to_corner = flat - (near - self.foot).abs();
            let distance_squared = self.distance_squared(near).max(nearest_squared);
            let step = if to_corner > 1e-9 {
                to_corner
            } else {
                distance_squared.sqrt() / self.length
            };
            let far = if step < (end - near) * sign {
                near + sign * step
            } else {
                end
            };
            gauss(
                [near, far],
                ((far - near) * self.length).powi(2),
                distance_squared,
                each,
            );
            near = far;
        }
    }
}

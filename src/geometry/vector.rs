//! Points, and the arithmetic of vectors.

/// A point or a vector, in feet of the plane.
pub(crate) type Point = geo::Coord<f64>;

pub(crate) const fn point(x: f64, y: f64) -> Point {
    Point { x, y }
}

#[inline]
pub(crate) fn dot(a: Point, b: Point) -> f64 {
    a.x * b.x + a.y * b.y
}

/// Positive if `b` points to the left of `a`.
#[inline]
pub(crate) fn cross(a: Point, b: Point) -> f64 {
    a.x * b.y - a.y * b.x
}

#[inline]
pub(crate) fn length(vector: Point) -> f64 {
    dot(vector, vector).sqrt()
}

/// The vector at a length of 1, or zero if it has no direction.
pub(crate) fn unit(vector: Point) -> Point {
    let length = length(vector);
    if length > 0.0 {
        vector / length
    } else {
        vector
    }
}

/// The vector turned a quarter to the left.
pub(crate) fn left(vector: Point) -> Point {
    point(-vector.y, vector.x)
}

/// Linear interpolation: `a` at a share of 0, and `b` at 1.
#[inline]
pub(crate) fn mix(a: f64, b: f64, share: f64) -> f64 {
    a + (b - a) * share
}

/// Where a point lies on the Hilbert curve. Sorting by it keeps neighbours together.
pub(crate) fn curve_position(at: Point) -> u64 {
    const CELL_FT: f64 = 64.0;
    const ORDER: u8 = 21;
    const MIDDLE_CELL: f64 = (1 << (ORDER - 1)) as f64;
    const LAST_CELL: f64 = ((1 << ORDER) - 1) as f64;

    let cell = |feet: f64| (feet / CELL_FT + MIDDLE_CELL).clamp(0.0, LAST_CELL) as u32;
    fast_hilbert::xy2h(cell(at.x), cell(at.y), ORDER)
}

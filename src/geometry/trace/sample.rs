//! Samples of the function, and what those of one cell show.

/// Discs of this radius around all four corners of a unit square cover it: √½, rounded up.
const HALF_DIAGONAL: f32 = 0.708;
/// So does one of this radius around any corner.
const DIAGONAL: f32 = 1.415;
/// How far a cell's boundary may bend, in tolerances, if it is drawn from the cell's quarters.
/// Halving a cell quarters the error of a smooth function, but only halves that of a corner.
const BEND_IN_TOLERANCES: f32 = 1.5;

/// What is known around one point. Lengths are in feet of the plane.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sample {
    /// Not negative inside. The nearer it is to a signed distance, the fewer samples are needed.
    pub value: f32,
    /// The sign is certainly the same within this distance.
    pub certain: f32,
    /// Samples this far apart miss nothing here.
    pub spacing: f32,
    /// How far the drawn boundary may stray here.
    pub tolerance: f32,
}

impl Sample {
    #[inline]
    pub(super) fn is_inside(&self) -> bool {
        self.value >= 0.0
    }
}

/// Whether some corners of a cell are inside and some are not.
#[inline]
pub(super) fn signs_differ(corners: &[Sample; 4]) -> bool {
    corners
        .iter()
        .any(|corner| corner.is_inside() != corners[0].is_inside())
}

/// Whether the discs in which its corners are certain of their sign cover a cell.
#[inline]
pub(super) fn is_certain_throughout(corners: &[Sample; 4], width: f32) -> bool {
    corners
        .iter()
        .all(|corner| corner.certain >= HALF_DIAGONAL * width)
        || corners
            .iter()
            .any(|corner| corner.certain >= DIAGONAL * width)
}

/// The nine samples of a cell that is being split.
pub(super) struct Stencil {
    /// Anticlockwise from the lower left.
    pub corners: [Sample; 4],
    /// At the middle of the side from each corner to the next.
    pub sides: [Sample; 4],
    pub centre: Sample,
}

impl Stencil {
    /// The corners of each quarter of the cell, anticlockwise from the lower left.
    #[inline]
    pub(super) fn quarters(&self) -> [[Sample; 4]; 4] {
        let Self {
            corners,
            sides,
            centre,
        } = *self;
        [
            [corners[0], sides[0], centre, sides[3]],
            [sides[0], corners[1], sides[1], centre],
            [centre, sides[1], corners[2], sides[2]],
            [sides[3], centre, sides[2], corners[3]],
        ]
    }

    /// Whether interpolating between the samples finds the boundary, or there is none.
    pub(super) fn is_linear(&self, width: f32) -> bool {
        if width / 2.0 > self.least(|sample| sample.spacing) {
            return false;
        }

        let bend = self.greatest_bend();
        let is_one_sided = self
            .all()
            .all(|sample| sample.is_inside() == self.centre.is_inside());
        if is_one_sided && bend <= self.least(|sample| sample.value.abs()) {
            return true;
        }

        let [a, b, c, d] = self.corners.map(|sample| sample.value);
        let slope = ((b + c - a - d).powi(2) + (c + d - a - b).powi(2)).sqrt() / (2.0 * width);
        bend <= BEND_IN_TOLERANCES * self.least(|sample| sample.tolerance) * slope
    }

    /// The most by which a value differs from the mean of the two corners that it lies between.
    fn greatest_bend(&self) -> f32 {
        let bend = |middle: Sample, from: usize, to: usize| {
            middle.value - (self.corners[from].value + self.corners[to].value) / 2.0
        };
        let along_sides = (0..4).map(|side| bend(self.sides[side], side, (side + 1) % 4));
        let along_diagonals = [bend(self.centre, 0, 2), bend(self.centre, 1, 3)];
        along_sides
            .chain(along_diagonals)
            .map(f32::abs)
            .fold(0.0, f32::max)
    }

    fn all(&self) -> impl Iterator<Item = &Sample> {
        self.corners.iter().chain(&self.sides).chain([&self.centre])
    }

    fn least(&self, quantity: impl Fn(&Sample) -> f32) -> f32 {
        self.all().map(quantity).fold(f32::INFINITY, f32::min)
    }
}

//! Plain geometry in the study's plane, whose unit is the foot. Nothing here knows of sound or files.

pub(crate) mod area;
pub(crate) mod bounds;
pub(crate) mod buffer;
pub(crate) mod ground;
pub(crate) mod mosaic;
pub(crate) mod overlap;
pub(crate) mod polyline;
pub(crate) mod trace;

pub(crate) type Point = geo::Coord<f64>;

pub(crate) const fn point(x: f64, y: f64) -> Point {
    Point { x, y }
}

#[inline]
pub(crate) fn dot(a: Point, b: Point) -> f64 {
    a.x * b.x + a.y * b.y
}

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

#[inline]
pub(crate) fn mix(a: f64, b: f64, share: f64) -> f64 {
    a + (b - a) * share
}

/// Where a point lies on the Hilbert curve. Sorting by it keeps neighbours together.
pub(crate) fn curve_position(at: Point) -> u64 {
    let cell =
        |feet: f64| (feet / 64.0 + f64::from(1 << 20)).clamp(0.0, f64::from((1 << 21) - 1)) as u32;
    fast_hilbert::xy2h(cell(at.x), cell(at.y), 21)
}

/// A straight piece of line, which may have no length.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Edge {
    pub a: Point,
    pub b: Point,
}

impl Edge {
    #[inline]
    pub(crate) fn at(&self, share: f64) -> Point {
        self.a + (self.b - self.a) * share
    }

    pub(crate) fn length(&self) -> f64 {
        length(self.b - self.a)
    }

    pub(crate) fn bounds(&self) -> bounds::Bounds {
        bounds::Bounds::of([self.a, self.b])
    }

    /// Where the perpendicular from a point meets the endless line: 0 at `a`, 1 at `b`.
    #[inline]
    pub(crate) fn foot(&self, from: Point) -> f64 {
        let along = self.b - self.a;
        let squared = dot(along, along);
        if squared > 0.0 {
            dot(from - self.a, along) / squared
        } else {
            0.0
        }
    }

    /// The share along the edge of its point nearest to `from`, and the squared distance to it.
    #[inline]
    pub(crate) fn nearest(&self, from: Point) -> (f64, f64) {
        let share = self.foot(from).clamp(0.0, 1.0);
        let offset = from - self.at(share);
        (share, dot(offset, offset))
    }

    /// The shares along this edge and along the other at which their endless lines meet.
    #[inline]
    pub(crate) fn meeting(&self, other: &Edge) -> Option<(f64, f64)> {
        let (ours, theirs, between) = (self.b - self.a, other.b - other.a, other.a - self.a);
        let turn = cross(ours, theirs);
        (turn != 0.0).then(|| (cross(between, theirs) / turn, cross(between, ours) / turn))
    }

    /// The same, only if the edges themselves cross or touch.
    #[inline]
    pub(crate) fn crossing(&self, other: &Edge) -> Option<(f64, f64)> {
        self.meeting(other)
            .filter(|(ours, theirs)| (0.0..=1.0).contains(ours) && (0.0..=1.0).contains(theirs))
    }

    /// The point of this edge that is nearest to the other, and the squared distance between them.
    pub(crate) fn nearest_to_edge(&self, other: &Edge) -> (Point, f64) {
        if let Some((share, _)) = self.crossing(other) {
            return (self.at(share), 0.0);
        }
        let from_ours = [self.a, self.b].map(|end| (end, other.nearest(end).1));
        let from_theirs = [other.a, other.b]
            .map(|end| self.nearest(end))
            .map(|(share, squared)| (self.at(share), squared));
        from_ours
            .into_iter()
            .chain(from_theirs)
            .fold((self.a, f64::INFINITY), |best, next| {
                if next.1 < best.1 { next } else { best }
            })
    }
}

pub(crate) fn edges(points: &[Point]) -> impl Iterator<Item = Edge> + Clone + '_ {
    points.windows(2).map(|pair| Edge {
        a: pair[0],
        b: pair[1],
    })
}

/// The indices of the points that keep a line within `tolerance` of itself.
pub(crate) fn simplified(points: &[Point], tolerance: f64) -> Vec<usize> {
    use geo::Simplify;
    // In short runs, because the algorithm recurses as deep as a line is long when the line is a spiral.
    const RUN: usize = 256;
    let mut kept = vec![0];
    for start in (0..points.len().saturating_sub(1)).step_by(RUN) {
        let run = geo::LineString(points[start..points.len().min(start + RUN + 1)].to_vec());
        kept.extend(
            run.simplify_idx(tolerance)
                .into_iter()
                .skip(1)
                .map(|i| start + i),
        );
    }
    kept
}

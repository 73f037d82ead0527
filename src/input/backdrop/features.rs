//! Features that are only drawn, and the index by which a map finds its own.

use crate::geometry::Point;
use crate::geometry::area::Area;
use crate::geometry::bounds::{Bounds, Index};

/// Anything that has a place in the plane.
pub(crate) trait Located {
    fn bounds(&self) -> Bounds;
}

impl Located for Point {
    fn bounds(&self) -> Bounds {
        Bounds::at(*self)
    }
}

impl Located for Vec<Point> {
    fn bounds(&self) -> Bounds {
        Bounds::of(self.iter().copied())
    }
}

impl Located for Area {
    fn bounds(&self) -> Bounds {
        Area::bounds(self)
    }
}

/// A shape, and what a map calls it.
pub(crate) struct Named<Shape> {
    pub name: Option<String>,
    pub shape: Shape,
}

impl<Shape: Located> Located for Named<Shape> {
    fn bounds(&self) -> Bounds {
        self.shape.bounds()
    }
}

/// Features of one kind, in the order in which they were read.
pub(crate) struct Features<T> {
    all: Vec<T>,
    /// Of the position of each in `all`.
    index: Index<u32>,
}

impl<T: Located> From<Vec<T>> for Features<T> {
    fn from(all: Vec<T>) -> Self {
        let index = Index::new(all.iter().map(T::bounds).zip(0..));
        Self { all, index }
    }
}

impl<T> Default for Features<T> {
    fn default() -> Self {
        Self {
            all: Vec::new(),
            index: Index::default(),
        }
    }
}

impl<T> Features<T> {
    pub(crate) fn all(&self) -> &[T] {
        &self.all
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    /// Those that may show in a rectangle of the plane.
    pub(crate) fn touching(&self, bounds: &Bounds) -> impl Iterator<Item = &T> + use<'_, T> {
        let positions = self.index.sorted(bounds).into_iter();
        positions.map(|position| &self.all[position as usize])
    }
}

//! Reprojects a line with all that lies between its vertices.
//!
//! An edge is straight in its file's coordinates, and so bows in the plane: 20 miles along the 40th parallel bow by
//! 56 ft. Long edges are halved until they follow the bow.

use crate::geometry::{Point, length};

/// An edge this short bows by under a tenth of a foot in any system in use.
const SHORT_FT: f64 = 2_000.0;
const TOLERANCE_FT: f64 = 0.1;
/// How often an edge is halved at most.
const DEEPEST: u8 = 12;

#[derive(Clone, Copy)]
struct Vertex {
    written: Point,
    image: Point,
    /// Its M value, or NaN.
    measure: f64,
}

struct Densifier<'a> {
    image: &'a mut dyn FnMut(Point) -> Option<Point>,
    is_degrees: bool,
    vertices: Vec<Vertex>,
}

impl Densifier<'_> {
    /// `None` where the edge is straight enough.
    fn middle(&mut self, from: &Vertex, to: &Vertex) -> Option<Vertex> {
        let chord = Some(length(to.image - from.image)).filter(|chord| *chord > SHORT_FT)?;
        let mut written = (from.written + to.written) / 2.0;
        // An edge takes the short way across the 180th meridian.
        if self.is_degrees && (to.written.x - from.written.x).abs() > 180.0 {
            written.x += if written.x > 0.0 { -180.0 } else { 180.0 };
        }
        let image = (self.image)(written)?;
        let bow = length(image - (from.image + to.image) / 2.0);
        // A bow that is greater than the chord is a jump in the file's coordinates, such as at the edge of a world map.
        (TOLERANCE_FT..chord).contains(&bow).then_some(Vertex {
            written,
            image,
            measure: (from.measure + to.measure) / 2.0,
        })
    }

    fn add_between(&mut self, from: &Vertex, to: &Vertex, depth: u8) {
        if let Some(middle) = self.middle(from, to).filter(|_| depth < DEEPEST) {
            self.add_between(from, &middle, depth + 1);
            self.vertices.push(middle);
            self.add_between(&middle, to, depth + 1);
        }
    }
}

/// Replaces a line, and its M values if it has them. Fails with the first vertex that cannot be moved.
pub(crate) fn project(
    line: &mut Vec<Point>,
    measures: Option<&mut Vec<f64>>,
    image: &mut dyn FnMut(Point) -> Option<Point>,
    is_degrees: bool,
) -> Result<(), Point> {
    let mut densifier = Densifier {
        image,
        is_degrees,
        vertices: Vec::with_capacity(line.len()),
    };
    for (i, written) in line.iter().copied().enumerate() {
        let measure = measures.as_ref().map_or(f64::NAN, |measures| measures[i]);
        let next = Vertex {
            written,
            image: (densifier.image)(written).ok_or(written)?,
            measure,
        };
        if let Some(last) = densifier.vertices.last().copied() {
            densifier.add_between(&last, &next, 0);
        }
        densifier.vertices.push(next);
    }
    line.clear();
    line.extend(densifier.vertices.iter().map(|vertex| vertex.image));
    if let Some(measures) = measures {
        *measures = densifier
            .vertices
            .iter()
            .map(|vertex| vertex.measure)
            .collect();
    }
    Ok(())
}

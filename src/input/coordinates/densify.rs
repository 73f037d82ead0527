//! Reprojects a line with all that lies between its vertices.
//!
//! An edge is straight in its file's coordinates, and so bows in the plane: 20 miles along the 40th
//! parallel bow by 56 ft. Long edges are halved until they follow the bow.

use crate::geometry::{Point, length};

/// An edge this short bows by under a tenth of a foot in any system in use.
const SHORT_EDGE_FT: f64 = 2_000.0;
const TOLERANCE_FT: f64 = 0.1;
const MAX_HALVINGS: u8 = 12;

/// Moves a line into the plane, and gives it the vertices, M values and Z values that it needs
/// there. Fails with the first vertex that cannot be moved. `is_geographic` says that the line
/// is in longitudes and latitudes.
pub(super) fn project_line(
    line: &mut Vec<Point>,
    m_and_z: [Option<&mut Vec<f64>>; 2],
    to_plane: &mut dyn FnMut(Point) -> Option<Point>,
    is_geographic: bool,
) -> Result<(), Point> {
    let mut densifier = Densifier {
        to_plane,
        is_geographic,
        vertices: Vec::with_capacity(line.len()),
    };
    for (index, &in_file) in line.iter().enumerate() {
        let values = m_and_z
            .each_ref()
            .map(|values| values.as_ref().map_or(f64::NAN, |values| values[index]));
        densifier.line_to(in_file, values)?;
    }

    let vertices = densifier.vertices;
    line.clear();
    line.extend(vertices.iter().map(|vertex| vertex.in_plane));
    for (index, values) in m_and_z.into_iter().enumerate() {
        if let Some(values) = values {
            *values = vertices
                .iter()
                .map(|vertex| vertex.m_and_z[index])
                .collect();
        }
    }
    Ok(())
}

/// A point of the line, in both systems.
#[derive(Clone, Copy)]
struct Vertex {
    in_file: Point,
    in_plane: Point,
    /// NaN where it has none.
    m_and_z: [f64; 2],
}

/// A line in the plane, as far as it has been made.
struct Densifier<'a> {
    to_plane: &'a mut dyn FnMut(Point) -> Option<Point>,
    is_geographic: bool,
    vertices: Vec<Vertex>,
}

impl Densifier<'_> {
    /// Adds a vertex of the file, after those that the edge to it needs.
    fn line_to(&mut self, in_file: Point, m_and_z: [f64; 2]) -> Result<(), Point> {
        let next = Vertex {
            in_file,
            in_plane: (self.to_plane)(in_file).ok_or(in_file)?,
            m_and_z,
        };
        if let Some(&last) = self.vertices.last() {
            self.add_between(&last, &next, 0);
        }
        self.vertices.push(next);
        Ok(())
    }

    fn add_between(&mut self, from: &Vertex, to: &Vertex, halvings: u8) {
        if let Some(middle) = self.midpoint_if_bowed(from, to)
            && halvings < MAX_HALVINGS
        {
            self.add_between(from, &middle, halvings + 1);
            self.vertices.push(middle);
            self.add_between(&middle, to, halvings + 1);
        }
    }

    /// `None` where the edge is straight enough.
    fn midpoint_if_bowed(&mut self, from: &Vertex, to: &Vertex) -> Option<Vertex> {
        let chord_ft = length(to.in_plane - from.in_plane);
        let is_long = chord_ft > SHORT_EDGE_FT;
        if !is_long {
            return None;
        }

        let mut in_file = (from.in_file + to.in_file) / 2.0;
        // An edge takes the short way across the 180th meridian.
        if self.is_geographic && (to.in_file.x - from.in_file.x).abs() > 180.0 {
            in_file.x += if in_file.x > 0.0 { -180.0 } else { 180.0 };
        }
        let in_plane = (self.to_plane)(in_file)?;

        // A bow that is greater than the chord is a jump in the file's coordinates, such as at the
        // edge of a world map.
        let bow_ft = length(in_plane - (from.in_plane + to.in_plane) / 2.0);
        (TOLERANCE_FT..chord_ft)
            .contains(&bow_ft)
            .then_some(Vertex {
                in_file,
                in_plane,
                m_and_z: [0, 1].map(|index| (from.m_and_z[index] + to.m_and_z[index]) / 2.0),
            })
    }
}

//! An image as JPEG, which is how PDF and SVG embed it; and a whole page as one, for Word.

use std::io;

use jpeg_encoder::{ColorType, Encoder};
use tiny_skia::Pixmap;

use crate::figure::drawing::Image;
use crate::report::palette::Colour;

const QUALITY_PERCENT: u8 = 85;

pub(super) fn encode(image: &Image) -> io::Result<Vec<u8>> {
    compress(&image.pixels, [image.columns, image.rows])
}

/// At 200 pixels to the inch, which is enough for the smallest labels and more than a photo has.
pub(crate) fn encode_page(page: &Pixmap) -> io::Result<Vec<u8>> {
    let size = [page.width() as usize, page.height() as usize];
    let (pixels, _) = page.data().as_chunks();
    compress(&two_thirds(pixels, size[0]), size.map(|old| old * 2 / 3))
}

/// Makes two pixels of every three, across and down. Each is the mean over its area.
fn two_thirds(rgba: &[[u8; 4]], columns: usize) -> Vec<Colour> {
    // A new pixel covers the whole of one old one, and half of the middle one of the three.
    let covered = |new: usize| [new / 2 * 3 + new % 2 * 2, new / 2 * 3 + 1];
    let [new_columns, new_rows] = [columns, rgba.len() / columns].map(|old| old * 2 / 3);

    let mut pixels = Vec::with_capacity(new_columns * new_rows);
    for row in 0..new_rows {
        let [whole_row, half_row] = covered(row).map(|old| &rgba[old * columns..]);
        for column in 0..new_columns {
            let [whole, half] = covered(column);
            let mean = |channel: usize| {
                let across = |row: &[[u8; 4]]| {
                    2 * u16::from(row[whole][channel]) + u16::from(row[half][channel])
                };
                ((2 * across(whole_row) + across(half_row)) / 9) as u8
            };
            pixels.push([mean(0), mean(1), mean(2)]);
        }
    }
    pixels
}

fn compress(pixels: &[Colour], size: [usize; 2]) -> io::Result<Vec<u8>> {
    let [columns, rows] = size.map(|count| count as u16);
    let mut bytes = Vec::new();
    Encoder::new(&mut bytes, QUALITY_PERCENT)
        .encode(pixels.as_flattened(), columns, rows, ColorType::Rgb)
        .map_err(io::Error::other)?;
    Ok(bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_smaller_page_has_the_mean_over_each_pixel() {
        // A corner has 4/9 of a new pixel, an edge 2/9 of two, and the middle 1/9 of all four.
        let mut rgba = [[0, 0, 0, 255]; 9];
        rgba[0][0] = 90;
        rgba[5][1] = 90;
        rgba[4][2] = 90;
        let expected = [[40, 0, 10], [0, 20, 10], [0, 0, 10], [0, 20, 10]];
        assert_eq!(two_thirds(&rgba, 3), expected);

        for (side, new_side) in [(4, 2), (5, 3), (6, 4)] {
            let white = two_thirds(&vec![[255; 4]; side * side], side);
            assert_eq!(white, vec![[255; 3]; new_side * new_side]);
        }
    }
}

//! The study's aerial photos and raster base map, as square pictures along the track.

use std::collections::BTreeSet;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use jpeg_encoder::{ColorType, Encoder};
use rayon::prelude::*;
use serde::Serialize;

use super::WebMap;
use super::grid::{Mercator, steps};
use crate::base::error::{Error, Result};
use crate::geometry::bounds::Bounds;
use crate::geometry::{edges, point};
use crate::input::{AerialPhoto, PixelGrid};
use crate::report::palette::PAPER;

/// Along each side of a picture.
const PIXELS: u16 = 512;
/// They come to about 5 MB.
const MOST_PICTURES: usize = 96;
/// In metres of Web Mercator. It is doubled until the pictures are few enough.
const FINEST_PIXEL: f64 = 1.0;
/// How far from the track there are pictures, at least.
const MARGIN_FT: f64 = 1_500.0;
const QUALITY_PERCENT: u8 = 70;

/// One picture, placed in steps of the grid.
#[derive(Serialize)]
pub(super) struct Photo {
    x: f64,
    y: f64,
    size: f64,
    url: String,
}

pub(super) fn photos(map: WebMap<'_>, mercator: &Mercator) -> Result<Vec<Photo>> {
    let backdrop = map.backdrop;
    let rasters = backdrop
        .base_map
        .rasters
        .iter()
        .chain(&backdrop.aerial_photos);
    let rasters: Vec<(&AerialPhoto, Bounds)> = rasters
        .filter_map(|raster| Some((raster, mercator.from_plane.bounds(&raster.bounds)?)))
        .collect();
    if rasters.is_empty() {
        return Ok(Vec::new());
    }

    let is_covered = |square: &Bounds| rasters.iter().any(|(_, bounds)| bounds.touches(square));
    let squares = squares_over(&land_by_track(map, mercator), is_covered);
    // All are collected before any is checked, so that the error is always the first.
    let painted: Vec<Result<Photo>> = squares
        .par_iter()
        .map(|square| paint(square, &rasters, mercator))
        .collect();
    painted.into_iter().collect()
}

/// Rectangles that together hold the track and its margin, in metres of Web Mercator.
fn land_by_track(map: WebMap<'_>, mercator: &Mercator) -> Vec<Bounds> {
    let mut cells = BTreeSet::new();
    for scenario in map.results.scenarios() {
        let track = map.results.track(scenario);
        for stretch in &track.stretches {
            for edge in edges(&track.points(stretch)) {
                let parts = (edge.length() / MARGIN_FT).ceil().max(1.0);
                let stations = (0..=parts as usize).map(|part| edge.at(part as f64 / parts));
                cells.extend(stations.map(|at| Bounds::cell_of(at, MARGIN_FT / 2.0)));
            }
        }
    }
    let around = |cell| Bounds::cell(cell, MARGIN_FT / 2.0).grown(MARGIN_FT);
    let land = cells.into_iter().map(around);
    land.filter_map(|bounds| mercator.from_plane.bounds(&bounds))
        .collect()
}

/// The finest squares of which few enough cover the land.
fn squares_over(land: &[Bounds], is_wanted: impl Fn(&Bounds) -> bool) -> Vec<Bounds> {
    let mut size = FINEST_PIXEL * f64::from(PIXELS);
    loop {
        let cells: BTreeSet<[i32; 2]> = land.iter().flat_map(|part| part.cells(size)).collect();
        let squares = cells.into_iter().map(|cell| Bounds::cell(cell, size));
        let squares: Vec<Bounds> = squares.filter(&is_wanted).collect();
        if squares.len() <= MOST_PICTURES {
            return squares;
        }
        size *= 2.0;
    }
}

fn paint(
    square: &Bounds,
    rasters: &[(&AerialPhoto, Bounds)],
    mercator: &Mercator,
) -> Result<Photo> {
    let side = usize::from(PIXELS);
    let pixel = square.size().x / f64::from(PIXELS);
    let grid = PixelGrid {
        corner: point(square.min.x, square.max.y),
        right: point(pixel, 0.0),
        down: point(0.0, -pixel),
        width: side,
        height: side,
    };

    let mut pixels = vec![PAPER; side * side];
    for (raster, _) in rasters.iter().filter(|(_, bounds)| bounds.touches(square)) {
        if let Err(fault) = raster.paint(&mercator.crs, &grid, &mut pixels) {
            let message = format!("{}: {}", raster.path.display(), fault.message);
            return Err(Error::usage(message, fault.fix));
        }
    }

    let mut jpeg = Vec::new();
    Encoder::new(&mut jpeg, QUALITY_PERCENT)
        .encode(pixels.as_flattened(), PIXELS, PIXELS, ColorType::Rgb)
        .expect("the pixels are as many as the size says, and memory takes any write");

    let corner = steps(grid.corner);
    Ok(Photo {
        x: corner.x,
        y: corner.y,
        size: steps(square.max).x - corner.x,
        url: format!("data:image/jpeg;base64,{}", STANDARD.encode(jpeg)),
    })
}

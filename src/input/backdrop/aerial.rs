//! Aerial photos: where each lies, and its colours on a map sheet.

use std::path::PathBuf;

use gdal::Dataset;
use gdal::raster::{ColorInterpretation, GdalDataType, RasterBand};

use super::warp::{PixelGrid, Resampling, unreadable_raster, warp};
use crate::base::format::grouped;
use crate::base::log::{Fault, FileLocation, Log, WarningCode, fault};
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, point};
use crate::input::coordinates::crs::{CRS_FIX, Crs};
use crate::input::coordinates::datum::DatumShift;
use crate::input::coordinates::frame::Frame;
use crate::input::files::locate;
use crate::input::format::{check_is_local, open_raster};
use crate::input::reader::Reader;

/// A georeferenced raster. Its pixels are read only when a sheet is drawn.
pub(crate) struct AerialPhoto {
    pub path: PathBuf,
    crs: Crs,
    /// In the plane.
    pub bounds: Bounds,
}

impl AerialPhoto {
    /// Checks that a raster can be read and lies near the track. `crs_setting` is the study's
    /// `crs` for it, which overrides the file's.
    pub(super) fn open(
        reader: Reader<'_>,
        name: &str,
        crs_setting: Option<&str>,
        log: &mut Log,
    ) -> Result<Self, Fault> {
        let path = locate(reader.folder, name)?;
        check_is_local(&path)?;
        let dataset = open_raster(&path)?;

        let crs = match crs_setting {
            Some(text) => Crs::from_setting(text, reader.folder)?,
            None => raster_crs(&dataset)?,
        };
        let extent = raster_extent(&dataset)?;
        let bounds = match reader.frame {
            Some(frame) => bounds_in_plane(&extent, &crs, frame, &FileLocation::file(name), log)?,
            None => Bounds::EMPTY,
        };
        Ok(Self { path, crs, bounds })
    }

    /// Draws the photo over the RGB pixels of a grid, row by row, wherever it has data.
    pub(crate) fn paint(
        &self,
        plane_crs: &Crs,
        grid: &PixelGrid,
        pixels: &mut [[u8; 3]],
    ) -> Result<(), Fault> {
        let photo = open_raster(&self.path)?;
        let first_band = photo.rasterband(1).map_err(unreadable_raster)?;
        let palette = first_band.color_table();
        let colour_bands = colour_band_count(&photo);
        let stretch = match palette {
            Some(_) => Stretch::NONE,
            None => Stretch::for_band(&first_band),
        };
        // The entries of a palette cannot be averaged.
        let resampling = match palette {
            Some(_) => Resampling::Nearest,
            None => Resampling::Bilinear,
        };
        let warped = warp(&photo, &self.crs, colour_bands, plane_crs, grid, resampling)?;

        let read_band = |number: usize| {
            let band = warped.rasterband(number).map_err(unreadable_raster)?;
            band.read_band_as::<f32>().map_err(unreadable_raster)
        };
        let alpha = read_band(colour_bands + 1)?;
        for channel in 0..3 {
            let values = read_band(if colour_bands >= 3 { channel + 1 } else { 1 })?;
            for ((pixel, &value), &alpha) in pixels.iter_mut().zip(values.data()).zip(alpha.data())
            {
                if alpha > 0.0 {
                    let entry = palette
                        .as_ref()
                        .and_then(|palette| palette.entry_as_rgb(value as usize));
                    pixel[channel] = match entry {
                        Some(entry) => [entry.r, entry.g, entry.b][channel] as u8,
                        None => stretch.apply(value),
                    };
                }
            }
        }
        Ok(())
    }
}

/// A linear contrast stretch: the values of a band that are drawn as black and as white.
#[derive(Clone, Copy)]
struct Stretch {
    black: f32,
    white: f32,
}

impl Stretch {
    const NONE: Self = Self {
        black: 0.0,
        white: 255.0,
    };

    /// Bytes are drawn as they are, and other values from their least to their greatest.
    fn for_band(band: &RasterBand<'_>) -> Self {
        if band.band_type() == GdalDataType::UInt8 {
            return Self::NONE;
        }
        match band.compute_raster_min_max(true) {
            Ok(range) => Self {
                black: range.min as f32,
                white: range.max as f32,
            },
            Err(_) => Self::NONE,
        }
    }

    fn apply(self, value: f32) -> u8 {
        (255.0 * (value - self.black) / (self.white - self.black)) as u8
    }
}

/// The number of bands, less the last if that is alpha.
fn colour_band_count(dataset: &Dataset) -> usize {
    let count = dataset.raster_count();
    let has_alpha = dataset
        .rasterband(count)
        .is_ok_and(|band| band.color_interpretation() == ColorInterpretation::AlphaBand);
    count - usize::from(has_alpha)
}

fn raster_crs(dataset: &Dataset) -> Result<Crs, Fault> {
    let system = dataset
        .spatial_ref()
        .map_err(|_| fault("the raster has no coordinate system", CRS_FIX))?;
    Crs::from_spatial_ref(&system)
}

/// The rectangle around a raster, in its own system.
fn raster_extent(dataset: &Dataset) -> Result<Bounds, Fault> {
    let Ok([x, x_per_column, x_per_row, y, y_per_column, y_per_row]) = dataset.geo_transform()
    else {
        let fix = "Copy its world file too, or save it as a GeoTIFF.";
        return Err(fault("the raster is not georeferenced", fix));
    };
    let georeference = |pixel: Point| {
        point(
            x + x_per_column * pixel.x + x_per_row * pixel.y,
            y + y_per_column * pixel.x + y_per_row * pixel.y,
        )
    };

    let (width, height) = dataset.raster_size();
    let in_pixels = Bounds {
        min: point(0.0, 0.0),
        max: point(width as f64, height as f64),
    };
    Ok(Bounds::of(in_pixels.corners().map(georeference)))
}

/// Where a raster lies in the plane. One that is too large to project, such as a map of the world,
/// is taken to cover all the land near the track.
fn bounds_in_plane(
    extent: &Bounds,
    crs: &Crs,
    frame: &Frame,
    file: &FileLocation,
    log: &mut Log,
) -> Result<Bounds, Fault> {
    let transform = frame.plane.transform(crs, &frame.plane.crs)?;
    report_datum_shift(&transform.datum_shift, crs, file, log);

    let around_track = frame.track_buffer().map(|buffer| buffer.bounds);
    match transform.bounds(extent).or(around_track) {
        Some(bounds) if frame.is_in_track_buffer(&bounds) => Ok(bounds),
        _ => Err(fault(
            "the raster lies nowhere near the track",
            "Check the file, and its `crs`.",
        )),
    }
}

/// GDAL warps a photo by PROJ's own choice of shift, which may be none. No count rests on it, so a
/// small error is only a note.
fn report_datum_shift(shift: &DatumShift, crs: &Crs, file: &FileLocation, log: &mut Log) {
    let Some(Fault { message, fix }) = shift.warning(crs) else {
        return;
    };
    if let Some(feet) = shift.ballpark_error_ft {
        let message = format!(
            "{} is on another datum than the track, and is drawn {} ft off",
            crs.name,
            grouped(feet, 0)
        );
        log.warn(WarningCode::Datum, file, message, fix);
    } else if shift.is_missing() {
        log.warn(WarningCode::Datum, file, message, fix);
    } else {
        log.note(file, message);
    }
}

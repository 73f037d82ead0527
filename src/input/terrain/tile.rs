//! One raster of elevations: where it lies, and what its values mean.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use gdal::errors::GdalError;
use gdal::raster::{GdalDataType, RasterBand};
use gdal::{Dataset, GeoTransform, GeoTransformEx};

use super::corridor::TerrainCorridor;
use super::unit::{ElevationUnit, LAND_FT, metres_in};
use crate::base::log::{Fault, FileLocation, Log, fault};
use crate::geometry::{Point, cross, length, point};
use crate::input::coordinates::crs::{CRS_FIX, Crs};
use crate::input::coordinates::frame::Frame;
use crate::input::coordinates::transform::Transform;
use crate::input::format::{check_is_local, open_raster};
use crate::study::settings::TerrainSettings;

/// A raster that has been checked. It is opened again when its pixels are needed.
pub(super) struct Tile {
    pub location: FileLocation,
    pub path: PathBuf,
    pub unit: ElevationUnit,
    /// Whether only the study says feet, although the coordinates are in metres or degrees.
    pub may_be_in_metres: bool,
    /// Its columns and its rows.
    pub size: [usize; 2],
    /// The longer side of a pixel.
    pub pixel_ft: f64,
    from_plane: Arc<Transform>,
    to_pixels: GeoTransform,
    no_data: Option<f32>,
    /// From a stored value to one in `unit`.
    scale: f64,
    offset: f64,
}

impl Tile {
    pub(super) fn open(
        location: FileLocation,
        path: PathBuf,
        folder: &Path,
        frame: &Frame,
        settings: &TerrainSettings,
        corridor: &TerrainCorridor,
        log: &mut Log,
    ) -> Result<Self, Fault> {
        check_is_local(&path)?;
        let raster = open_raster(&path)?;
        let band = raster.rasterband(1).map_err(unreadable)?;
        check_is_no_picture(&band)?;

        let crs = match &settings.input.crs {
            Some(text) => Crs::from_setting(text, folder)?,
            None => own_crs(&raster)?,
        };
        // This warns of a poor datum shift.
        frame.transform_from(&crs, &location, log)?;
        let vertical_unit = crs
            .metres_per_vertical_unit
            .or_else(|| own_crs(&raster).ok()?.metres_per_vertical_unit);
        let units = Vec::from_iter(vertical_unit.into_iter().chain(metres_in(&band.unit())));

        let Ok(to_pixels) = raster.geo_transform().and_then(|affine| affine.invert()) else {
            let fix = "Copy its world file too, or save it as a GeoTIFF.";
            return Err(fault("the raster is not georeferenced", fix));
        };
        let unit = ElevationUnit::settle(settings.unit, &units)?;
        let is_metric = crs.is_geographic || crs.metres_per_unit == 1.0;
        let mut tile = Self {
            location,
            path,
            unit,
            may_be_in_metres: is_metric && units.is_empty() && !unit.may_be_feet(),
            size: raster.raster_size().into(),
            pixel_ft: f64::INFINITY,
            from_plane: frame.plane.transform(&frame.plane.crs, &crs)?,
            to_pixels,
            no_data: band.no_data_value().map(|value| value as f32),
            scale: band.scale().unwrap_or(1.0),
            offset: band.offset().unwrap_or(0.0),
        };
        tile.pixel_ft = tile
            .pixel_ft_at(corridor.first_place())
            .ok_or_else(|| fault(format!("the track is no place in {}", crs.name), CRS_FIX))?;
        Ok(tile)
    }

    /// Some places of the plane in columns and rows from the raster's top left corner. `None` if
    /// its system has no such place.
    pub(super) fn in_pixels<const N: usize>(&self, mut places: [Point; N]) -> Option<[Point; N]> {
        let mut from_plane = self.from_plane.interpolator();
        for place in &mut places {
            let at = from_plane(*place)?;
            *place = self.to_pixels.apply(at.x, at.y).into();
        }
        Some(places)
    }

    fn pixel_ft_at(&self, at: Point) -> Option<f64> {
        const STEP_FT: f64 = 1_000.0;
        let steps = [at, at + point(STEP_FT, 0.0), at + point(0.0, STEP_FT)];
        let [origin, east, north] = self.in_pixels(steps)?;
        let [east, north] = [east - origin, north - origin];

        // The columns of the inverse of the matrix that has these two as its own.
        let sides = [point(north.y, -east.y), point(-north.x, east.x)];
        let longer = length(sides[0]).max(length(sides[1]));
        Some(STEP_FT * longer / cross(east, north).abs())
    }

    /// The elevation that a stored value stands for. NaN for no data.
    pub(super) fn feet(&self, value: f32) -> f32 {
        let feet = (f64::from(value) * self.scale + self.offset) * self.unit.feet();
        if LAND_FT.contains(&feet) && Some(value) != self.no_data {
            feet as f32
        } else {
            f32::NAN
        }
    }
}

fn own_crs(raster: &Dataset) -> Result<Crs, Fault> {
    let system = raster
        .spatial_ref()
        .map_err(|_| fault("the raster has no coordinate system", CRS_FIX))?;
    Crs::from_spatial_ref(&system)
}

/// A shaded relief is offered beside most elevation models, and looks like one in a GIS.
fn check_is_no_picture(band: &RasterBand<'_>) -> Result<(), Fault> {
    let is_scaled = band.scale().is_some_and(|scale| scale != 1.0);
    if band.band_type() == GdalDataType::UInt8 && !is_scaled {
        return Err(fault(
            "the raster holds bytes, so it is a picture such as a hillshade, and not elevations",
            "Download the elevation model itself. If these are elevations, save them as Float32.",
        ));
    }
    Ok(())
}

pub(super) fn unreadable(cause: GdalError) -> Fault {
    let reason = match cause {
        GdalError::CplError { msg, .. } => msg,
        other => other.to_string(),
    };
    let message = format!("the raster cannot be read: {reason}");
    fault(message, "Download or export it again.")
}

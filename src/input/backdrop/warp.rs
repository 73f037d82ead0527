//! Resamples a raster onto a grid of pixels in the plane.

use std::ptr::{null, null_mut};

use gdal::cpl::CslStringList;
use gdal::{Dataset, DriverManager};

use crate::base::log::{Fault, fault};
use crate::geometry::Point;
use crate::input::coordinates::crs::Crs;
use crate::input::gdal::take_failure;

/// Where the pixels of an image lie in the plane. It may be turned.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PixelGrid {
    /// The top left corner of the image.
    pub corner: Point,
    /// The step to the next pixel of a row, in feet.
    pub right: Point,
    /// The step to the next row, in feet.
    pub down: Point,
    /// In pixels.
    pub width: usize,
    pub height: usize,
}

impl PixelGrid {
    /// As GDAL gives a raster's affine transform.
    fn geo_transform(&self) -> [f64; 6] {
        let Self {
            corner,
            right,
            down,
            ..
        } = self;
        [corner.x, right.x, down.x, corner.y, right.y, down.y]
    }
}

#[derive(Clone, Copy)]
pub(super) enum Resampling {
    Nearest,
    Bilinear,
}

impl Resampling {
    fn gdal_name(self) -> &'static str {
        match self {
            Self::Nearest => "near",
            Self::Bilinear => "bilinear",
        }
    }
}

/// A raster in memory on `grid`, with the source's colour bands and then an alpha band.
pub(super) fn warp(
    source: &Dataset,
    source_crs: &Crs,
    colour_bands: usize,
    plane_crs: &Crs,
    grid: &PixelGrid,
    resampling: Resampling,
) -> Result<Dataset, Fault> {
    let target = empty_raster(plane_crs, grid, colour_bands + 1).map_err(unreadable_raster)?;
    let arguments = [
        "-s_srs",
        &source_crs.definition,
        "-r",
        resampling.gdal_name(),
        "-dstalpha",
        "-wo",
        "DST_ALPHA_MAX=255",
    ];
    gdalwarp(source, &target, &arguments)?;
    Ok(target)
}

fn empty_raster(crs: &Crs, grid: &PixelGrid, bands: usize) -> gdal::errors::Result<Dataset> {
    let driver = DriverManager::get_driver_by_name("MEM")?;
    let mut raster = driver.create_with_band_type::<f32, _>("", grid.width, grid.height, bands)?;
    raster.set_geo_transform(&grid.geo_transform())?;
    raster.set_projection(&crs.definition)?;
    Ok(raster)
}

/// Warps as the program of that name does, which picks an overview and honours masks.
fn gdalwarp(source: &Dataset, target: &Dataset, arguments: &[&str]) -> Result<(), Fault> {
    let mut list = CslStringList::new();
    for argument in arguments {
        list.add_string(argument).map_err(unreadable_raster)?;
    }

    // An earlier failure must not be taken for this call's.
    take_failure();
    // SAFETY: both datasets and the list outlive the call. GDAL returns the target, which stays
    // ours.
    let succeeded = unsafe {
        let options = gdal_sys::GDALWarpAppOptionsNew(list.as_ptr(), null_mut());
        let result = gdal_sys::GDALWarp(
            null(),
            target.c_dataset(),
            1,
            &mut source.c_dataset(),
            options,
            null_mut(),
        );
        gdal_sys::GDALWarpAppOptionsFree(options);
        !result.is_null()
    };

    if succeeded {
        Ok(())
    } else {
        Err(unreadable_raster(take_failure().unwrap_or_default()))
    }
}

pub(super) fn unreadable_raster(cause: impl std::fmt::Display) -> Fault {
    let message = format!("the raster cannot be read: {cause}");
    fault(message, "Copy or export it again.")
}

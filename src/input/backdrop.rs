//! What is drawn under the figures: context layers, and an aerial photo.

use std::path::PathBuf;
use std::ptr::{null, null_mut};

use gdal::raster::ColorInterpretation;
use gdal::{Dataset, DriverManager, GdalOpenFlags};

use crate::base::log::{Fault, FileLocation, Log, WarningCode, fault};
use crate::geometry::area::Area;
use crate::geometry::bounds::{Bounds, Index};
use crate::geometry::{Point, point};
use crate::input::coordinates::corridor::Corridor;
use crate::input::coordinates::crs::{CRS_FIX, Crs};
use crate::input::coordinates::shape::GeometryTypes;
use crate::input::files::locate;
use crate::input::format::check_is_local;
use crate::input::format::gdal::{open, take_failure};
use crate::input::reader::{Reader, Request};
use crate::input::table::columns::text;
use crate::study::inputs::ContextFeature;
use crate::study::settings::{FigureSettings, InputSettings};

pub(crate) struct ContextLayer {
    pub landmarks: Vec<ContextFeature>,
    pub index: Index<usize>,
}

#[derive(Default)]
pub(crate) struct Backdrop {
    pub layers: Vec<ContextLayer>,
    pub aerial: Vec<Aerial>,
}

pub(crate) fn read(reader: Reader<'_>, figures: &FigureSettings, log: &mut Log) -> Backdrop {
    let (near, mut backdrop) = (
        reader.frame.and_then(|frame| frame.neighbourhood.get()),
        Backdrop::default(),
    );
    for context in &figures.context {
        let (mut landmarks, mut boxes) = (Vec::new(), Vec::new());
        let fields = [text("label", "; name|fullname|full_name|street|st_name")];
        let is_near = |bounds: &Bounds| reader.is_in_neighbourhood(bounds);
        let request = Request {
            takes_unplaced: true,
            ..Request::layer(&context.input, &fields, GeometryTypes::ANY).near(&is_near)
        };
        reader.read(request, log, |row| {
            // No result rests on a feature that is only drawn.
            row.dismiss();
            if row.shape.is_empty() {
                return;
            }
            boxes.push((row.shape.bounds(), landmarks.len()));
            let lines = row
                .shape
                .points
                .iter()
                .map(|at| vec![*at])
                .chain(row.shape.lines.iter().cloned())
                .collect();
            landmarks.push(ContextFeature {
                label: row.string("label"),
                lines,
                area: Area::from_polygons(&row.shape.polygons),
            });
        });
        backdrop.layers.push(ContextLayer {
            landmarks,
            index: Index::new(boxes),
        });
    }
    for (input, name) in figures
        .aerial
        .iter()
        .flat_map(|input| input.files.iter().map(move |name| (input, name)))
    {
        let aerial = Aerial::check(reader, input, name, near, log);
        backdrop
            .aerial
            .extend(log.check(&FileLocation::file(name), aerial));
    }
    backdrop
}

pub(crate) struct Aerial {
    pub path: PathBuf,
    crs: Crs,
    /// In the plane.
    pub bounds: Bounds,
}

fn failed(cause: impl std::fmt::Display) -> Fault {
    fault(
        format!("the raster cannot be read: {cause}"),
        "Copy or export it again.",
    )
}

/// GDAL warps a photo by PROJ's own choice of shift, which may be none. No count rests on it, so a small error is a note.
fn warn_of_datum(
    shift: &crate::input::coordinates::datum::Shift,
    crs: &Crs,
    file: &FileLocation,
    log: &mut Log,
) {
    let Some(Fault { message, fix }) = shift.doubt(crs) else {
        return;
    };
    if let Some(feet) = shift.ballpark_error_ft {
        let feet = crate::base::format::grouped(feet, 0);
        log.warn(
            WarningCode::Datum,
            file,
            format!(
                "{} is on another datum than the track, and is drawn {feet} ft off",
                crs.name
            ),
            fix,
        );
    } else if shift.is_missing() {
        log.warn(WarningCode::Datum, file, message, fix);
    } else {
        log.note(file, message);
    }
}

impl Aerial {
    fn check(
        reader: Reader<'_>,
        input: &InputSettings,
        name: &str,
        near: Option<&Corridor>,
        log: &mut Log,
    ) -> Result<Self, Fault> {
        let path = locate(reader.folder, name)?;
        check_is_local(&path)?;
        let dataset = open(&path, GdalOpenFlags::GDAL_OF_RASTER, None, &[])?;
        let own = || {
            Crs::of(
                &dataset
                    .spatial_ref()
                    .map_err(|_| fault("the raster has no coordinate system", CRS_FIX))?,
            )
        };
        let crs = input
            .crs
            .as_deref()
            .map_or_else(own, |text| Crs::named(text, reader.folder))?;
        let unplaced = |_| {
            fault(
                "the raster is not georeferenced",
                "Copy its world file too, or save it as a GeoTIFF.",
            )
        };
        let ([x, xx, xy, y, yx, yy], (width, height)) = (
            dataset.geo_transform().map_err(unplaced)?,
            dataset.raster_size(),
        );
        let corners = Bounds {
            min: point(0.0, 0.0),
            max: point(width as f64, height as f64),
        }
        .corners();
        let extent = Bounds::of(
            corners.map(|at| point(x + xx * at.x + xy * at.y, y + yx * at.x + yy * at.y)),
        );
        let Some(frame) = reader.frame else {
            return Ok(Self {
                path,
                crs,
                bounds: Bounds::EMPTY,
            });
        };
        let transform = frame.plane.between(&crs, &frame.plane.crs)?;
        warn_of_datum(&transform.shift, &crs, &FileLocation::file(name), log);
        let bounds = transform.bounds(&extent).or(near.map(|near| near.bounds));
        let bounds = bounds.filter(|bounds| near.is_none_or(|near| near.touches(bounds)));
        let bounds = bounds.ok_or_else(|| {
            fault(
                "the raster lies nowhere near the track",
                "Check the file, and its `crs`.",
            )
        })?;
        Ok(Self { path, crs, bounds })
    }

    /// Draws the photo into RGB pixels, where it has any. `steps` are the corner of the image in the plane, and
    /// the moves of one pixel to the right and one down.
    pub(crate) fn paint(
        &self,
        plane: &Crs,
        [corner, right, down]: [Point; 3],
        size: (usize, usize),
        pixels: &mut [[u8; 3]],
    ) -> Result<(), Fault> {
        let source = open(&self.path, GdalOpenFlags::GDAL_OF_RASTER, None, &[])?;
        let first = source.rasterband(1).map_err(failed)?;
        let palette = first.color_table();
        let is_byte = first.band_type() == gdal::raster::GdalDataType::UInt8;
        let range = if is_byte || palette.is_some() {
            None
        } else {
            first.compute_raster_min_max(true).ok()
        };
        let (low, high) = range.map_or((0.0, 255.0), |range| (range.min as f32, range.max as f32));
        let is_alpha = |band| {
            source
                .rasterband(band)
                .is_ok_and(|band| band.color_interpretation() == ColorInterpretation::AlphaBand)
        };
        let bands = source.raster_count() - usize::from(is_alpha(source.raster_count()));
        let driver = DriverManager::get_driver_by_name("MEM").map_err(failed)?;
        let mut target = driver
            .create_with_band_type::<f32, _>("", size.0, size.1, bands + 1)
            .map_err(failed)?;
        target
            .set_geo_transform(&[corner.x, right.x, down.x, corner.y, right.y, down.y])
            .map_err(failed)?;
        target.set_projection(&plane.definition).map_err(failed)?;
        let resampling = if palette.is_some() {
            "near"
        } else {
            "bilinear"
        };
        warp(
            &source,
            &target,
            &[
                "-s_srs",
                &self.crs.definition,
                "-r",
                resampling,
                "-dstalpha",
                "-wo",
                "DST_ALPHA_MAX=255",
            ],
        )?;
        let band = |i: usize| {
            target
                .rasterband(i)
                .and_then(|band| band.read_band_as::<f32>())
                .map_err(failed)
        };
        let alpha = band(bands + 1)?;
        for channel in 0..3 {
            let values = band(if bands >= 3 { channel + 1 } else { 1 })?;
            for ((pixel, value), _) in pixels
                .iter_mut()
                .zip(values.data())
                .zip(alpha.data())
                .filter(|(_, alpha)| **alpha > 0.0)
            {
                let entry = palette
                    .as_ref()
                    .and_then(|palette| palette.entry_as_rgb(*value as usize));
                let stretched = (255.0 * (value - low) / (high - low)) as u8;
                pixel[channel] = entry.map_or(stretched, |entry| {
                    [entry.r, entry.g, entry.b][channel] as u8
                });
            }
        }
        Ok(())
    }
}

/// As gdalwarp does it, which picks an overview and honours masks.
fn warp(source: &Dataset, target: &Dataset, arguments: &[&str]) -> Result<(), Fault> {
    let mut list = gdal::cpl::CslStringList::new();
    arguments
        .iter()
        .try_for_each(|argument| list.add_string(argument))
        .map_err(failed)?;
    take_failure();
    // SAFETY: both datasets and the list outlive the call. GDAL returns the target, which stays ours.
    let done = unsafe {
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
    if done {
        Ok(())
    } else {
        Err(failed(take_failure().unwrap_or_default()))
    }
}

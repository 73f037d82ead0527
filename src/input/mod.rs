//! From files to the typed inputs of a study. GDAL and PROJ stay in here, and in the raster output.
//!
//! A study is read in two steps. [`read_railroad`] reads what makes or stops sound, and fixes the
//! [`Frame`] that the study is worked in. Once it is known how far the sound goes,
//! [`read_surroundings`] reads the people and places within that [`StudyArea`].
//!
//! Each layer imports only from those above it:
//!
//! | layer | job |
//! |---|---|
//! | [`files`] | finds the files that a study names |
//! | [`gdal`] | starts GDAL, quiet and shut off from the network |
//! | [`coordinates`] | coordinate systems, datums, and the plane that a study is worked in |
//! | [`table`] | columns, cells and rows, and the `where` filter |
//! | [`mod@format`] | one reader for each file format; a new format goes here |
//! | [`reader`] | any input, in any format, as rows with their geometry in the plane |
//! | one module for each kind of input | its columns, and what a row of it means |
//! | [`railroad`], [`surroundings`] | the order in which the kinds are read |
//!
//! Beside them, [`fingerprint`] records which files were read.

// From a file to rows.
mod coordinates;
mod files;
mod format;
mod gdal;
mod reader;
mod table;

// The kinds of input.
pub(crate) mod backdrop;
mod barriers;
mod calc_sheet;
mod census;
mod cover;
mod crossings;
mod fixed_sources;
mod mileposts;
mod monitors;
mod operations;
mod receptors;
mod reread;
mod shielding_zones;
mod sidings;
mod terrain;
mod track;
mod vibration;

// The study as a whole.
mod fingerprint;
mod railroad;
mod surroundings;

pub(crate) use self::gdal::{proj_data, take_failure as gdal_failure, versions};
pub(crate) use backdrop::{AerialPhoto, Backdrop, PixelGrid, PlaceClass, RoadClass};
pub(crate) use calc_sheet::read_calc_sheet;
pub(crate) use coordinates::corridor::Corridor;
pub(crate) use coordinates::crs::Crs;
pub(crate) use coordinates::frame::Frame;
pub(crate) use coordinates::plane::Plane;
pub(crate) use coordinates::projection::Projection;
pub(crate) use coordinates::registered::RegisteredCrs;
pub(crate) use coordinates::transform::Transform;
pub(crate) use fingerprint::{Fingerprint, InputFiles, InputSnapshot, sha256};
pub(crate) use railroad::{RailroadSettings, read_railroad};
pub(crate) use reread::reread_fixed_sources;
pub(crate) use shielding_zones::DeferredMessages;
pub(crate) use surroundings::{StudyArea, Surroundings, SurroundingsSettings, read_surroundings};

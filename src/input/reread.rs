//! Reads again the one input whose meaning depends on the method.

use std::path::Path;

use super::coordinates::frame::Frame;
use super::fixed_sources::read_fixed_sources;
use super::reader::Reader;
use crate::acoustics::model::AcousticModel;
use crate::base::log::Log;
use crate::study::inputs::FixedSource;
use crate::study::settings::InputSettings;

/// A scenario's fixed sources under another model than the study's. `folder` is what their path is
/// relative to.
pub(crate) fn reread_fixed_sources(
    folder: &Path,
    frame: &Frame,
    input: &InputSettings,
    model: &AcousticModel,
    log: &mut Log,
) -> Vec<FixedSource> {
    read_fixed_sources(Reader::new(folder, Some(frame)), input, model, log)
}

//! What is drawn under the figures: context layers, and aerial photos. No result rests on them.

mod aerial;
mod context;
mod warp;

use aerial::AerialPhoto;
use context::ContextLayer;
pub(crate) use warp::PixelGrid;

use crate::base::log::{FileLocation, Log};
use crate::input::reader::Reader;
use crate::study::settings::StudySettings;

/// The base map of the figures.
#[derive(Default)]
pub(crate) struct Backdrop {
    /// In the order of the study file.
    pub context_layers: Vec<ContextLayer>,
    pub aerial_photos: Vec<AerialPhoto>,
}

pub(super) fn read_backdrop(reader: Reader<'_>, study: &StudySettings, log: &mut Log) -> Backdrop {
    let Some(figures) = &study.figures else {
        return Backdrop::default();
    };
    let context_layers = figures
        .context
        .iter()
        .map(|context| ContextLayer::read(reader, &context.input, log))
        .collect();

    let mut aerial_photos = Vec::new();
    if let Some(input) = &figures.aerial {
        for name in &input.files {
            let photo = AerialPhoto::open(reader, name, input.crs.as_deref(), log);
            if let Some(photo) = log.check(&FileLocation::file(name), photo) {
                aerial_photos.push(photo);
            }
        }
    }

    Backdrop {
        context_layers,
        aerial_photos,
    }
}

//! What is drawn under the results on a map. No result rests on any of it.

mod aerial;
mod base_map;
mod context;
mod extent;
mod features;
mod study_layers;
mod warp;

pub(crate) use aerial::AerialPhoto;
pub(crate) use base_map::{BaseMap, Place, PlaceClass, RoadClass};
use context::ContextLayer;
use extent::MapExtent;
pub(crate) use features::{Features, Named};
pub(crate) use study_layers::StudyLayers;
pub(crate) use warp::PixelGrid;

use crate::base::log::{FileLocation, Log};
use crate::input::coordinates::frame::Frame;
use crate::input::reader::Reader;
use crate::study::settings::{InputSettings, StudySettings};

/// All that tells the reader of a map where they are.
#[derive(Default)]
pub(crate) struct Backdrop {
    pub base_map: BaseMap,
    pub study_layers: StudyLayers,
    /// In the order of the study file.
    pub context_layers: Vec<ContextLayer>,
    pub aerial_photos: Vec<AerialPhoto>,
}

pub(super) fn read_backdrop(reader: Reader<'_>, study: &StudySettings, log: &mut Log) -> Backdrop {
    let Some(figures) = &study.figures else {
        return Backdrop::default();
    };

    let mut backdrop = Backdrop::default();
    for context in &figures.context {
        let layer = ContextLayer::read(reader, &context.input, log);
        backdrop.context_layers.push(layer);
    }
    if let Some(input) = &figures.aerial {
        backdrop.aerial_photos = open_photos(reader, input, log);
    }

    if let Some(heard) = reader.frame.and_then(Frame::track_buffer) {
        let extent = MapExtent::new(heard, figures);
        if let Some(input) = &figures.basemap {
            backdrop.base_map = BaseMap::read(reader, input, &extent, log);
        }
        backdrop.study_layers = StudyLayers::read(reader, study, &extent);
    }
    backdrop
}

fn open_photos(reader: Reader<'_>, input: &InputSettings, log: &mut Log) -> Vec<AerialPhoto> {
    let open = |name: &String| {
        let photo = AerialPhoto::open(reader, name, input.crs.as_deref(), log);
        log.check(&FileLocation::file(name), photo)
    };
    input.files.iter().filter_map(open).collect()
}

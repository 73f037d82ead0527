//! `map.html`: the results on a map that works in a browser, from one file.
//!
//! This module gathers a study as [`MapData`], which `viewer/data.d.ts` describes once more for the
//! scripts in `viewer/`. [`page`] puts the two together. `scripts/check-web-map` checks the viewer.

mod backdrop;
mod grid;
mod page;
mod photos;
mod results;
mod size;

use std::path::Path;

use serde::Serialize;

use crate::base::error::{Result, Writing};
use crate::base::log::Log;
use crate::exposure::CrossingLevels;
use crate::input::{Backdrop, Plane};
use crate::report::Results;
use crate::study::settings::{FigureSettings, TileSettings};
use grid::{Mercator, Projector};

/// Each note about the page starts with this.
pub(crate) const FILE: &str = "map.html";

/// All that the page is made from.
#[derive(Clone, Copy)]
pub(crate) struct WebMap<'a> {
    pub results: Results<'a>,
    pub crossings: &'a [CrossingLevels],
    pub backdrop: &'a Backdrop,
    pub plane: &'a Plane,
    pub settings: &'a FigureSettings,
    /// As it is printed.
    pub date: &'a str,
}

/// All that the viewer is given.
#[derive(Serialize)]
struct MapData<'a> {
    #[serde(flatten)]
    results: results::MapResults<'a>,
    layers: Vec<backdrop::Layer<'a>>,
    photos: Vec<photos::Photo>,
    tiles: Option<&'a TileSettings>,
}

impl WebMap<'_> {
    /// A study that cannot be shown gets a page that says why, and a note. It is no warning, since
    /// no result is the worse for it.
    pub(crate) fn write(self, folder: &Path, log: &mut Log) -> Result<()> {
        let mut text = page::Text::new(self);
        let data = self.gather(&mut text.notices)?;
        for notice in &text.notices {
            log.note(FILE, notice);
        }

        let path = folder.join(FILE);
        let html = match data {
            Some(data) => page::with_map(&text, &data).writing(&path)?,
            None => page::without_map(&text),
        };
        std::fs::write(&path, html).writing(&path)
    }
}

impl<'a> WebMap<'a> {
    /// `None` if there can be no map. `notices` is told why, and of any layer that is left out.
    fn gather(self, notices: &mut Vec<String>) -> Result<Option<MapData<'a>>> {
        const OFF_THE_MAP: &str =
            "This study lies where Web Mercator cannot show it, so this page has no map.";

        if let Some(notice) = size::too_large(self.results) {
            notices.push(notice);
            return Ok(None);
        }
        let Ok(mercator) = Mercator::new(self.plane) else {
            notices.push(OFF_THE_MAP.into());
            return Ok(None);
        };

        let mut projector = Projector::new(&mercator);
        let results = results::MapResults::new(self.results, self.crossings, &mut projector);
        if projector.has_failed() {
            notices.push(OFF_THE_MAP.into());
            return Ok(None);
        }

        let mut layers = backdrop::layers(self, &mut projector);
        notices.extend(size::leave_out_layers(&mut layers, size::BACKDROP_VERTICES));
        Ok(Some(MapData {
            results,
            layers,
            photos: photos::photos(self, &mercator)?,
            tiles: self.settings.tiles.as_ref(),
        }))
    }
}

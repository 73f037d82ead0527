//! The sections that say which results to make.

use serde::Serialize;

use super::input::InputSettings;
use crate::acoustics::criteria::Thresholds;
use crate::base::words::keywords;

keywords! {
    /// Which propagation gives the levels: by distance from the track, or by summing every source.
    #[derive(Default)]
    PropagationKind, "a shape of contour" {
        #[default]
        Buffer = "buffer",
        Summed = "summed",
    }
}

impl PropagationKind {
    /// Whether the sound of all sources is added, where otherwise the loudest governs. Fixed
    /// sources and barriers need that.
    pub(crate) fn adds_sources(self) -> bool {
        match self {
            Self::Buffer => false,
            Self::Summed => true,
        }
    }
}

/// The `[contours]` section.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct ContourSettings {
    /// In dBA, rising.
    pub levels: Vec<f64>,
    pub shape: PropagationKind,
    /// The cell size of the level rasters. Without it none are written.
    pub raster_cell_ft: Option<f64>,
}

/// The `[impact]` section.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct ImpactSettings {
    #[serde(flatten)]
    pub thresholds: Thresholds,
    /// Whether to work out the EPA's measures, which need contours down to 55.
    pub epa: bool,
}

keywords! {
    /// The size of a figure's page.
    #[derive(Default)]
    Paper, "a page size" {
        #[default]
        Letter = "letter",
        Legal = "legal",
        Tabloid = "tabloid" | "ledger" | "11x17",
        A4 = "a4",
        A3 = "a3",
    }
}

keywords! {
    /// Which way a figure's page is turned.
    #[derive(Default)]
    Orientation, "an orientation" {
        #[default]
        Landscape = "landscape",
        Portrait = "portrait",
    }
}

keywords! {
    /// Which map sheets are drawn.
    #[derive(Default)]
    Sheets, "a choice of sheets" {
        #[default]
        All = "all",
        Exposed = "exposed",
    }
}

keywords! {
    /// A file that shows a study to its readers.
    Format, "a format" { Pdf = "pdf", Docx = "docx" | "word", Html = "html" }
}

/// The `[figures]` section.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct FigureSettings {
    pub page: Paper,
    pub orientation: Orientation,
    /// Feet on the ground for each inch of a sheet.
    pub scale_ft: f64,
    /// What comes before the number of each figure.
    pub prefix: String,
    pub sheets: Sheets,
    pub svg: bool,
    /// Whether the appendix has the cases of `compare`.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub compare: bool,
    pub date: Option<String>,
    pub context: Vec<ContextSettings>,
    pub aerial: Option<InputSettings>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub basemap: Option<InputSettings>,
    /// `None` for all.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub formats: Option<Vec<Format>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tiles: Option<TileSettings>,
}

impl FigureSettings {
    /// The study's own date, or else the day on which the run started.
    pub(crate) fn printed_date(&self, started: jiff::Timestamp) -> String {
        let today = || started.strftime("%B %-d, %Y").to_string();
        self.date.clone().unwrap_or_else(today)
    }

    pub(crate) fn writes(&self, format: Format) -> bool {
        self.formats
            .as_ref()
            .is_none_or(|formats| formats.contains(&format))
    }
}

/// A server of map tiles, which `map.html` asks for its background.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct TileSettings {
    /// With `{z}`, `{x}` and `{y}` in it.
    pub url: String,
    pub credit: String,
}

/// A layer that is drawn only to help the reader find their way.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct ContextSettings {
    #[serde(flatten)]
    pub input: InputSettings,
    /// Its name in the legend.
    pub name: String,
}

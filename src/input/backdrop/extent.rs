//! The land that the maps of a study can show. Nothing else is kept for drawing.

use crate::geometry::bounds::Bounds;
use crate::input::coordinates::corridor::Corridor;
use crate::study::settings::FigureSettings;

/// Half the diagonal of the largest page.
const SHEET_RADIUS_INCHES: f64 = 10.2;
/// Sheets of a smaller scale than this calls for show streets and buildings only so far out.
const WIDEST_MARGIN_FT: f64 = 5.0 * 5_280.0;

/// Where features are worth keeping.
pub(super) struct MapExtent {
    /// Where a sheet can lie.
    sheets: Corridor,
    /// What an index map can show.
    region: Bounds,
}

impl MapExtent {
    /// `heard` is the land on which the railroad can be heard.
    pub(super) fn new(heard: &Corridor, figures: &FigureSettings) -> Self {
        let sheet_radius_ft = SHEET_RADIUS_INCHES * figures.scale_ft;
        let sheets = heard.widened(sheet_radius_ft.min(WIDEST_MARGIN_FT));

        // An index map of a long line shows nearly as far to its sides as along it.
        let size = sheets.bounds.size();
        let margin_ft = (size.x.max(size.y) / 2.0).max(sheet_radius_ft);
        Self {
            region: sheets.bounds.grown(margin_ft),
            sheets,
        }
    }

    pub(super) fn may_be_on_sheet(&self, bounds: &Bounds) -> bool {
        self.sheets.touches(bounds)
    }

    pub(super) fn may_be_on_index(&self, bounds: &Bounds) -> bool {
        self.region.touches(bounds)
    }
}

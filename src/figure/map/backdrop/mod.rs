//! What lies under the results on a map, and tells the reader where they are.
//!
//! It is all pale, so that the results stand out. What is too small for the map's scale is left out.

mod context;
mod hillshade;
mod land;
mod lines;
mod outlines;
mod places;
mod raster;
mod roads;

use std::collections::BTreeSet;

use super::canvas::MapCanvas;
use crate::base::error::Result;
use crate::exposure::Assessment;
use crate::figure::drawing::{Align, Fill};
use crate::figure::font::Font;
use crate::figure::legend::LegendEntry;
use crate::figure::symbology::ContextLayerId;
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, length, point};
use crate::input::{Backdrop, Plane};
use crate::report::palette::PAPER;
use crate::study::ids::ScenarioId;

/// A shape with a shorter diagonal than this is a speck.
const LEAST_LEGIBLE: f64 = 3.0;

const CREDIT_FONT: Font = Font::regular(5.5);
const CREDIT_PADDING: f64 = 2.5;
/// The credit takes at most this share of the map's width.
const CREDIT_WIDTH_SHARE: f64 = 0.6;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum MapKind {
    Sheet,
    /// A map of the whole study, or of many sheets. It has no aerial photo and no relief, which
    /// cover only the land by the track.
    Overview,
}

/// Draws the backdrop of any map of a study.
#[derive(Clone, Copy)]
pub(crate) struct BackdropLayer<'a> {
    pub assessment: Assessment<'a>,
    pub backdrop: &'a Backdrop,
    pub plane: &'a Plane,
}

impl BackdropLayer<'_> {
    /// Fails if a raster cannot be read.
    pub(super) fn draw(self, canvas: &mut MapCanvas<'_>, kind: MapKind) -> Result<()> {
        let backdrop = self.backdrop;
        let base_map = &backdrop.base_map;
        let model = self
            .assessment
            .source_model(self.assessment.last_scenario());

        let photos = backdrop.aerial_photos.iter();
        let photos = photos.filter(|_| kind == MapKind::Sheet);
        let rasters = base_map.rasters.iter().chain(photos);
        let raster = raster::mosaic(&canvas.viewport, rasters, self.plane)?;
        let has_raster = raster.is_some();

        if let Some(image) = raster {
            canvas.page.image(image);
        } else if let Some(terrain) = model.terrain().filter(|_| kind == MapKind::Sheet)
            && let Some(relief) = hillshade::shade(&canvas.viewport, terrain)
        {
            canvas.page.image(relief);
            canvas.add_to_legend(LegendEntry::Relief);
        }

        land::draw(canvas, base_map, has_raster);
        let has_roads = roads::draw(canvas, base_map, has_raster);
        let has_buildings = outlines::draw_buildings(
            canvas,
            backdrop,
            has_raster,
            has_roads && kind == MapKind::Overview,
        );
        let has_context = context::draw(canvas, backdrop, kind);
        if let Some(census) = self.assessment.census()
            && !(has_raster || has_roads || has_buildings || has_context)
        {
            outlines::draw_census_boundaries(canvas, census);
        }
        places::draw(canvas, base_map, model.track());

        if let Some(credit) = &base_map.credit {
            draw_credit(canvas, credit);
        }
        Ok(())
    }
}

/// Every entry that the backdrop might add to the legend of a map.
pub(super) fn possible_legend_entries(
    assessment: Assessment<'_>,
    backdrop: &Backdrop,
) -> BTreeSet<LegendEntry> {
    let study = &backdrop.study_layers;
    let base_map = &backdrop.base_map;
    let places = base_map.places.all();
    let terrain = assessment.source_model(ScenarioId::BASELINE).terrain();

    let candidates = [
        (LegendEntry::Relief, terrain.is_some()),
        (LegendEntry::CensusBoundary, assessment.census().is_some()),
        (
            LegendEntry::ReceptorOutline,
            !study.receptor_outlines.is_empty(),
        ),
        (
            LegendEntry::Building,
            !study.other_buildings.is_empty() || !base_map.buildings.is_empty(),
        ),
        (
            LegendEntry::TownLimit,
            places.iter().any(|place| !place.limits.is_empty()),
        ),
    ];
    let context_layers = (0..backdrop.context_layers.len()).map(ContextLayerId::new);
    candidates
        .into_iter()
        .filter_map(|(entry, is_possible)| is_possible.then_some(entry))
        .chain(context_layers.map(LegendEntry::Context))
        .collect()
}

/// In the corner of the map itself, where OpenStreetMap's license wants it, and never cut short.
fn draw_credit(canvas: &mut MapCanvas<'_>, credit: &str) {
    let frame = canvas.viewport.frame;
    let text = format!("Base map: {credit}");
    let lines = CREDIT_FONT.wrap(&text, CREDIT_WIDTH_SHARE * frame.size().x);
    let widths = lines.iter().map(|line| CREDIT_FONT.width(line));

    let padding = point(CREDIT_PADDING, CREDIT_PADDING / 2.0);
    let size = point(
        widths.fold(0.0, f64::max),
        lines.len() as f64 * CREDIT_FONT.line_height(),
    );
    let panel = Bounds {
        min: frame.max - size - padding * 2.0,
        max: frame.max,
    };

    let overprint = &mut canvas.overprint;
    overprint.rectangle(panel, Fill::translucent(PAPER, 85), None);
    overprint.paragraph(&lines, panel.min + padding, CREDIT_FONT, Align::Left);
    canvas.labels.keep_out_of(panel);
}

/// Whether a line or a ring of the page is large enough to make out.
fn is_legible(points: &[Point]) -> bool {
    length(Bounds::of(points.iter().copied()).size()) >= LEAST_LEGIBLE
}

//! Which map sheets a study gets, and what to tell the user if there would be too many.

use std::collections::BTreeSet;

use typed_index_collections::TiVec;

use super::sheet::{MapSheet, SheetId};
use super::sheet_layout::SheetLayout;
use super::track_geometry::stations;
use super::vibration::{VibrationSeries, is_over_a_limit};
use super::viewport::Viewport;
use crate::base::error::{Error, Result};
use crate::base::format::{grouped, short};
use crate::base::limits::SHEETS;
use crate::base::log::{FileLocation, Log, WarningCode};
use crate::exposure::{Assessment, ReceptorLevels};
use crate::figure::drawing::POINTS_PER_INCH;
use crate::figure::exposure_status::ExposureStatus;
use crate::figure::ticks::round_step;
use crate::geometry::bounds::Bounds;
use crate::study::ids::ReceptorId;
use crate::study::settings::{FigureSettings, Sheets};

/// Past these counts a study is far over the limit, and no more time is spent on its layout.
const MOST_COUNTED: usize = 400 * SHEETS;
const MOST_COUNTED_EXPOSED: usize = 4 * SHEETS;
/// The scale that is suggested is this much smaller than the one that would just do.
const SUGGESTED_SCALE_MARGIN: f64 = 1.2;

/// Sheets that show all of the track, and every fixed source and exposed receptor beside it.
struct Coverage {
    layout: SheetLayout,
    /// The sheets that were chosen to show an exposed receptor.
    exposed: BTreeSet<SheetId>,
    /// False if the layout was given up, because there were far too many sheets.
    is_complete: bool,
}

impl Coverage {
    fn new(assessment: Assessment<'_>, frame: Bounds, scale_ft: f64) -> Self {
        let mut layout = SheetLayout::new(frame, scale_ft / POINTS_PER_INCH);
        for model in assessment.source_models().iter().rev() {
            let stations = stations(model.track(), layout.station_spacing_ft());
            layout.cover_track(stations, MOST_COUNTED);
        }

        let mut coverage = Self {
            is_complete: layout.sheet_count() <= MOST_COUNTED,
            layout,
            exposed: BTreeSet::new(),
        };
        if coverage.is_complete {
            coverage.cover_fixed_sources(assessment);
            coverage.cover_receptors(assessment, |levels, id| {
                let status = ExposureStatus::classify(levels, id, assessment.lowest_level());
                status != ExposureStatus::Unexposed
            });
        }
        coverage
    }

    fn cover_fixed_sources(&mut self, assessment: Assessment<'_>) {
        let models = assessment.source_models().iter();
        for source in models.flat_map(|model| model.fixed_sources()) {
            for at in &source.points {
                self.layout.cover_point(*at);
            }
        }
    }

    /// Finds the sheets of the receptors that pass a test, in place of any that were found before.
    fn cover_receptors(
        &mut self,
        assessment: Assessment<'_>,
        is_exposed: impl Fn(&ReceptorLevels, ReceptorId) -> bool,
    ) {
        self.exposed.clear();
        let Some(levels) = assessment.receptor_levels() else {
            return;
        };
        for (id, receptor) in levels.receptors().iter_enumerated() {
            if !is_exposed(levels, id) {
                continue;
            }
            if self.exposed.len() > MOST_COUNTED_EXPOSED {
                self.is_complete = false;
                return;
            }
            self.exposed.insert(self.layout.cover_point(receptor.at));
        }
    }

    fn wanted_count(&self, wants_all: bool) -> usize {
        if wants_all {
            self.layout.sheet_count()
        } else {
            self.exposed.len()
        }
    }

    fn too_many_sheets(&self, wants_all: bool, scale_ft: f64, location: &FileLocation) -> Error {
        let wanted = self.wanted_count(wants_all);
        let count = if self.is_complete || (wants_all && wanted <= MOST_COUNTED) {
            format!("about {}", grouped(wanted as f64, 0))
        } else {
            "too many".into()
        };
        let message = format!(
            "{location}: at 1 in = {} ft there would be {count} map sheets, and the limit is \
             {SHEETS}",
            short(scale_ft)
        );

        let laid_out = self.layout.sheet_count() as f64;
        let least_scale_ft = SUGGESTED_SCALE_MARGIN * scale_ft * laid_out / SHEETS as f64;
        let only_exposed = if wants_all {
            ", `sheets = \"exposed\"`"
        } else {
            ""
        };
        let fix = format!(
            "Under [figures], set `scale_ft = {}`{only_exposed} or `page = \"tabloid\"`.",
            short(round_step(least_scale_ft))
        );

        Error::usage(message, fix)
    }
}

/// The sheets of a study. Both series are cut from one layout, so that they can be compared.
pub(crate) struct SheetSeries {
    pub noise: TiVec<SheetId, MapSheet>,
    /// Empty without `[vibration]`.
    pub vibration: TiVec<SheetId, MapSheet>,
}

/// The sheets to draw, each with its map in `frame`. Fails if a series has more than [`SHEETS`].
pub(crate) fn select_sheets(
    settings: &FigureSettings,
    assessment: Assessment<'_>,
    frame: Bounds,
    log: &mut Log,
) -> Result<SheetSeries> {
    let location = assessment.study_location();
    let has_receptors = assessment.receptor_levels().is_some();
    if settings.sheets == Sheets::Exposed && !has_receptors {
        log.warn(
            WarningCode::IgnoredSetting,
            location,
            "`sheets = \"exposed\"` needs receptors, so sheets are drawn everywhere",
            "Add [[receptors]], or remove `sheets`.",
        );
    }
    let wants_all = settings.sheets == Sheets::All || !has_receptors;

    let check = |coverage: &Coverage| {
        if coverage.is_complete && coverage.wanted_count(wants_all) <= SHEETS {
            return Ok(());
        }
        Err(coverage.too_many_sheets(wants_all, settings.scale_ft, location))
    };

    let mut coverage = Coverage::new(assessment, frame, settings.scale_ft);
    check(&coverage)?;
    let is_wanted = |sheet, _: &Viewport| wants_all || coverage.exposed.contains(&sheet);
    let noise = coverage.layout.select(is_wanted);

    let mut vibration = TiVec::new();
    if let Some(series) = VibrationSeries::new(assessment) {
        coverage.cover_receptors(assessment, is_over_a_limit);
        check(&coverage)?;
        vibration = coverage.layout.select(|sheet, viewport| {
            coverage.exposed.contains(&sheet) || (wants_all && series.has_zone_on(viewport))
        });
    }
    Ok(SheetSeries { noise, vibration })
}

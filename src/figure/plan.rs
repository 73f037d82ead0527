//! Which figures a study gets, and their numbers. This is settled before any is drawn.

use std::ops::Range;

use typed_index_collections::{TiSlice, TiVec};

use super::appendix::FigureGroup;
use super::charts::width_profile::{WidthProfile, measure_profiles};
use super::charts::{distance, width};
use super::legend::LegendWriter;
use super::map::overview::SHEETS_PER_INDEX;
use super::map::rise_profile::{RiseProfile, measure_rises};
use super::map::series::possible_legend_entries;
use super::map::sheet::{MapSheet, SheetId};
use super::map::sheet_selection::{SheetSeries, select_sheets};
use super::map::vibration::VibrationSeries;
use super::missing_glyphs::warn_of_missing_glyphs;
use super::page_layout::{PageLayout, Template, figure_size};
use crate::base::error::Result;
use crate::base::id::id_types;
use crate::base::log::Log;
use crate::exposure::Assessment;
use crate::input::Backdrop;
use crate::propagation::SoundField;
use crate::study::ids::ScenarioId;
use crate::study::settings::{FigureSettings, StudySettings};

id_types! {
    /// A figure, in the order of the appendix.
    FigureId,
}

impl FigureId {
    /// As it is printed, from 1.
    pub(super) fn number(self) -> usize {
        self.index() + 1
    }
}

/// What one figure shows.
pub(super) enum Figure {
    IndexMap {
        /// The sheets that it labels with their figure numbers.
        numbered: Range<SheetId>,
        /// Whether it shows the other sheets too, and all of the track.
        shows_whole_study: bool,
    },
    MapSheet(SheetId),
    /// One of [`FigurePlan::rise_profiles`].
    RiseMap(usize),
    /// Some of [`FigurePlan::width_profiles`].
    WidthChart(Range<usize>),
    /// Some of [`FigurePlan::sub_segment_names`].
    DistanceChart(Range<usize>),
    SensitivityChart,
    /// One of [`FigurePlan::vibration_sheets`].
    VibrationSheet(SheetId),
}

impl Figure {
    /// Its kind, in the name of its file.
    pub(super) fn file_suffix(&self) -> &'static str {
        match self {
            Self::IndexMap { .. } => "index",
            Self::MapSheet(_) => "sheet",
            Self::RiseMap(_) => "rise",
            Self::WidthChart(_) => "width",
            Self::DistanceChart(_) => "distance",
            Self::SensitivityChart => "cases",
            Self::VibrationSheet(_) => "vibration",
        }
    }

    /// Its kind, in the contents.
    pub(super) fn heading(&self) -> &'static str {
        match self {
            Self::IndexMap { .. } => "Index of map sheets",
            Self::MapSheet(_) => "Map sheets",
            Self::RiseMap(_) => "Where the level rises",
            Self::WidthChart(_) => "Contour width along the line",
            Self::DistanceChart(_) => "Level against distance",
            Self::SensitivityChart => "Effect of the method and the assumptions",
            Self::VibrationSheet(_) => "Vibration sheets",
        }
    }
}

/// The figures of a study, with all that they need of its sound fields, which can then be dropped.
pub(crate) struct FigurePlan<'a> {
    pub(super) settings: &'a FigureSettings,
    pub(super) backdrop: &'a Backdrop,
    /// The same for every map sheet.
    pub(super) sheet_page: PageLayout,
    pub(super) sheets: TiVec<SheetId, MapSheet>,
    pub(super) vibration_sheets: TiVec<SheetId, MapSheet>,
    pub(super) rise_profiles: Vec<RiseProfile>,
    pub(super) width_profiles: Vec<WidthProfile<'a>>,
    /// One for each panel of the charts of level against distance.
    pub(super) sub_segment_names: Vec<&'a str>,
    pub(super) figures: TiVec<FigureId, Figure>,
}

impl<'a> FigurePlan<'a> {
    /// Fails if the study would have too many map sheets.
    pub(crate) fn new(
        settings: &'a FigureSettings,
        study: &StudySettings,
        assessment: Assessment<'a>,
        fields: &TiSlice<ScenarioId, SoundField>,
        backdrop: &'a Backdrop,
        log: &mut Log,
    ) -> Result<Self> {
        let sheet_page = sheet_page_layout(settings, assessment, backdrop);
        let SheetSeries {
            noise: sheets,
            vibration: vibration_sheets,
        } = select_sheets(settings, assessment, sheet_page.body, log)?;
        warn_of_missing_glyphs(study, assessment, log);

        let rise_profiles = measure_rises(fields);
        let width_profiles = measure_profiles(assessment, fields);
        let sub_segment_names = distance::sub_segment_names(assessment);
        let width_charts = even_ranges(width_profiles.len(), width::PANELS_PER_FIGURE);
        let distance_charts = even_ranges(sub_segment_names.len(), distance::PANELS_PER_FIGURE);

        let mut figures = index_maps(sheets.len());
        figures.extend(sheets.keys().map(Figure::MapSheet));
        figures.extend((0..rise_profiles.len()).map(Figure::RiseMap));
        figures.extend(width_charts.map(Figure::WidthChart));
        figures.extend(distance_charts.map(Figure::DistanceChart));
        if settings.compare {
            figures.push(Figure::SensitivityChart);
        }
        figures.extend(vibration_sheets.keys().map(Figure::VibrationSheet));

        Ok(Self {
            settings,
            backdrop,
            sheet_page,
            sheets,
            vibration_sheets,
            rise_profiles,
            width_profiles,
            sub_segment_names,
            figures,
        })
    }

    /// The number of a figure as it is printed, with the study's prefix.
    pub(super) fn figure_number(&self, figure: FigureId) -> String {
        format!("{}{}", self.settings.prefix, figure.number())
    }

    /// The number of the figure that is a sheet. The sheets follow the index maps.
    pub(super) fn sheet_figure_number(&self, sheet: SheetId) -> String {
        let is_index_map = |figure: &Figure| matches!(figure, Figure::IndexMap { .. });
        let first_sheet = self.figures.partition_point(is_index_map);
        self.figure_number(FigureId::new(first_sheet.index() + sheet.index()))
    }

    /// The number of the figure that is a sheet of vibration. These come last.
    pub(super) fn vibration_figure_number(&self, sheet: SheetId) -> String {
        let first_sheet = self.figures.len() - self.vibration_sheets.len();
        self.figure_number(FigureId::new(first_sheet + sheet.index()))
    }

    /// An entry of the contents for each kind of figure.
    pub(super) fn figure_groups(&self) -> Vec<FigureGroup> {
        let mut groups = Vec::new();
        let mut figures_before = 0;

        for run in self.figures.raw.chunk_by(|a, b| a.heading() == b.heading()) {
            let first = self.figure_number(FigureId::new(figures_before));
            let last = self.figure_number(FigureId::new(figures_before + run.len() - 1));
            let numbers = if run.len() > 1 {
                format!("Figures {first} to {last}")
            } else {
                format!("Figure {first}")
            };

            groups.push(FigureGroup {
                title: format!("{} ({numbers})", run[0].heading()),
                figures_before,
            });
            figures_before += run.len();
        }
        groups
    }
}

/// Gives the warnings and the errors that a [`FigurePlan`] would, with no need of a sound field.
pub(crate) fn check_sheets(
    settings: &FigureSettings,
    study: &StudySettings,
    assessment: Assessment<'_>,
    backdrop: &Backdrop,
    log: &mut Log,
) -> Result<()> {
    let sheet_page = sheet_page_layout(settings, assessment, backdrop);
    select_sheets(settings, assessment, sheet_page.body, log)?;
    warn_of_missing_glyphs(study, assessment, log);
    Ok(())
}

/// With room for the longest legend of either series.
fn sheet_page_layout(
    settings: &FigureSettings,
    assessment: Assessment<'_>,
    backdrop: &Backdrop,
) -> PageLayout {
    let legend = LegendWriter::new(assessment, &settings.context);
    let page = figure_size(settings);
    let lay_out = |entries| PageLayout::new(page, Template::MapSheet, legend, &entries);

    let for_noise = lay_out(possible_legend_entries(assessment, backdrop));
    VibrationSeries::new(assessment)
        .map(|series| lay_out(series.possible_legend_entries(backdrop)))
        .filter(|for_vibration| for_vibration.body.max.y < for_noise.body.max.y)
        .unwrap_or(for_noise)
}

/// The first shows the whole study. It numbers the sheets too, unless they need several maps.
fn index_maps(sheet_count: usize) -> TiVec<FigureId, Figure> {
    let mut ranges: Vec<Range<usize>> = even_ranges(sheet_count, SHEETS_PER_INDEX).collect();
    if ranges.len() != 1 {
        ranges.insert(0, 0..0);
    }

    ranges
        .into_iter()
        .enumerate()
        .map(|(position, range)| Figure::IndexMap {
            numbered: SheetId::new(range.start)..SheetId::new(range.end),
            shows_whole_study: position == 0,
        })
        .collect()
}

/// Divides `count` things as evenly as can be into the fewest ranges of at most `most`.
fn even_ranges(count: usize, most: usize) -> impl Iterator<Item = Range<usize>> {
    let parts = count.div_ceil(most);
    (0..parts).map(move |part| part * count / parts..(part + 1) * count / parts)
}

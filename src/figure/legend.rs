//! The legend of a figure: a swatch and some words for each thing that it shows.

use std::collections::BTreeSet;

use super::drawing::{Align, Drawing, Fill, Pen, rectangle};
use super::exposure_status::ExposureStatus;
use super::font::{FittedLine, Font};
use super::map::rise_profile::{RISE_OFFSET_FT, RiseClass};
use super::map::vibration::{ZoneSet, cut_short_note};
use super::markers::{self, ImpactFlag};
use super::symbology::{
    BARRIER_PEN, BUILDING_FILL, CENSUS_PEN, ContextLayerId, ContourChange, DARKEST_SHADE,
    LEVEL_GROUND_SHADE, MILEPOST_PEN, OTHER_TRACK_PEN, RECEPTOR_OUTLINE_FILL, RECEPTOR_OUTLINE_PEN,
    SHEET_OUTLINE_PEN, SHIELDING_ZONE_FILL, SHIELDING_ZONE_PEN, TOWN_LIMIT_PEN, TRACK_PEN,
    context_pen, contour_change_style, contour_fill, rise_pens, scenario_pen, vibration_zone_style,
};
use crate::acoustics::vibration::VibrationImpact;
use crate::base::format::short;
use crate::exposure::Assessment;
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, point};
use crate::report::palette::{GREY, INK};
use crate::study::ids::{LevelId, ScenarioId};
use crate::study::inputs::ReceptorKind;
use crate::study::settings::ContextSettings;
use crate::track::horns::HornUse;

const FONT: Font = Font::regular(7.0);
const ROW_HEIGHT: f64 = 11.5;
const SWATCH_WIDTH: f64 = 18.0;
/// Between a swatch and its words.
const SWATCH_GAP: f64 = 3.0;
/// Between the words of one entry and the swatch of the next.
const ENTRY_GAP: f64 = 9.0;
/// How far the baseline is below the middle of a row.
const BASELINE_DROP: f64 = 2.5;
const WIDEST_TEXT: f64 = 300.0;

/// Something that a legend explains. They are listed in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum LegendEntry {
    /// The lines of one scenario.
    Scenario(ScenarioId),
    /// The fill of one of the last scenario's contours.
    Contour(LevelId),
    /// The curves of one scenario, in a chart.
    Curve(ScenarioId),
    /// Words without a swatch, which lead the entries for [`Self::Rise`].
    RiseHeading,
    Rise(RiseClass),
    ContourChange(ContourChange),
    /// A dot on the map of where the level rises.
    ChangedReceptor(ExposureStatus),
    /// Words without a swatch, which lead the entries for [`Self::VibrationZone`].
    VibrationHeading,
    VibrationZone(ZoneSet),
    VibrationFinding(VibrationImpact),
    /// The fill of a receptor's marker.
    Exposure(ExposureStatus),
    Impact(ImpactFlag),
    /// The shape of a receptor's marker.
    Receptor(ReceptorKind),
    QuietReceptor,
    ReceptorOutline,
    Building,
    Track,
    OtherTrack,
    Milepost,
    Crossing(HornUse),
    ShieldingZone,
    FixedSource,
    Barrier,
    Context(ContextLayerId),
    TownLimit,
    CensusBoundary,
    Relief,
    SheetOutline,
    /// The levels beside a crossing, in a chart.
    HornCurve,
    /// Words without a swatch, which say that a zone of vibration would go on.
    CutShort,
    /// Words without a swatch, which say how to read a map in strips.
    Strips,
}

impl LegendEntry {
    /// How far its words are from its left.
    fn indent(self) -> f64 {
        match self {
            Self::RiseHeading | Self::VibrationHeading | Self::CutShort | Self::Strips => 0.0,
            _ => SWATCH_WIDTH + SWATCH_GAP,
        }
    }
}

/// An entry with its words, and its position.
struct PlacedEntry {
    entry: LegendEntry,
    description: FittedLine,
    /// From the top left of the legend to that of the entry.
    offset: Point,
}

/// Lays out and draws the legends of one study.
#[derive(Clone, Copy)]
pub(crate) struct LegendWriter<'a> {
    assessment: Assessment<'a>,
    context_layers: &'a [ContextSettings],
}

impl<'a> LegendWriter<'a> {
    pub(crate) fn new(assessment: Assessment<'a>, context_layers: &'a [ContextSettings]) -> Self {
        Self {
            assessment,
            context_layers,
        }
    }

    /// The height that some entries take, in rows of this width.
    pub(crate) fn height(&self, entries: &BTreeSet<LegendEntry>, width: f64) -> f64 {
        match self.lay_out(entries, width).last() {
            Some(last) => last.offset.y + ROW_HEIGHT,
            None => 0.0,
        }
    }

    pub(crate) fn draw(&self, page: &mut Drawing, entries: &BTreeSet<LegendEntry>, frame: Bounds) {
        for placed in self.lay_out(entries, frame.size().x) {
            let centre = frame.min + placed.offset + point(SWATCH_WIDTH / 2.0, ROW_HEIGHT / 2.0);
            self.draw_swatch(page, placed.entry, centre);

            let FittedLine { text, font } = placed.description;
            let anchor = centre + point(placed.entry.indent() - SWATCH_WIDTH / 2.0, BASELINE_DROP);
            page.text(&text, anchor, font, Align::Left);
        }
    }

    /// Sets the entries one after another, like words in a paragraph.
    fn lay_out(&self, entries: &BTreeSet<LegendEntry>, width: f64) -> Vec<PlacedEntry> {
        let mut placed = Vec::new();
        let mut offset = point(0.0, 0.0);

        for &entry in entries {
            let description = FONT.shrink_to_fit(&self.describe(entry), WIDEST_TEXT);
            let entry_width = entry.indent() + description.font.width(&description.text);
            if offset.x + entry_width > width {
                offset = point(0.0, offset.y + ROW_HEIGHT);
            }

            placed.push(PlacedEntry {
                entry,
                description,
                offset,
            });
            offset.x += entry_width + ENTRY_GAP;
        }
        placed
    }

    fn draw_swatch(&self, page: &mut Drawing, entry: LegendEntry, at: Point) {
        let assessment = self.assessment;
        let patch = rectangle(at.x - 7.0, at.y - 3.5, at.x + 7.0, at.y + 3.5);
        let half_line = point(SWATCH_WIDTH / 2.0, 0.0);
        let mut draw_line = |pen| page.line(at - half_line, at + half_line, pen);

        match entry {
            LegendEntry::Scenario(scenario) => draw_line(scenario_pen(assessment, scenario, 1.2)),
            LegendEntry::Track => draw_line(TRACK_PEN),
            LegendEntry::OtherTrack => draw_line(OTHER_TRACK_PEN),
            LegendEntry::TownLimit => draw_line(TOWN_LIMIT_PEN),
            LegendEntry::CensusBoundary => draw_line(CENSUS_PEN),
            LegendEntry::RiseHeading
            | LegendEntry::VibrationHeading
            | LegendEntry::CutShort
            | LegendEntry::Strips => {}
            LegendEntry::Rise(class) => rise_pens(class).into_iter().for_each(draw_line),
            LegendEntry::Curve(scenario) => {
                let pen = scenario_pen(assessment, scenario, 1.2);
                draw_line(pen);
                markers::draw_curve_marker(page, at, scenario, pen.colour);
            }
            LegendEntry::Barrier => draw_line(BARRIER_PEN),
            LegendEntry::HornCurve => draw_line(Pen::solid(INK, 0.5)),
            LegendEntry::Context(layer) => draw_line(context_pen(layer)),
            LegendEntry::Milepost => {
                draw_line(TRACK_PEN);
                let half_tick = point(0.0, 4.0);
                page.line(at - half_tick, at + half_tick, MILEPOST_PEN);
            }

            // The fills are translucent, so they are stacked as they are on the map.
            LegendEntry::Contour(top) => {
                for level in assessment.levels().keys().filter(|level| *level <= top) {
                    let fill = contour_fill(assessment, level);
                    page.rectangle(patch, fill, Pen::solid(GREY, 0.3));
                }
            }
            LegendEntry::ShieldingZone => {
                page.rectangle(patch, SHIELDING_ZONE_FILL, SHIELDING_ZONE_PEN);
            }
            LegendEntry::SheetOutline => page.rectangle(patch, None, SHEET_OUTLINE_PEN),
            LegendEntry::ContourChange(change) => {
                let (fill, pen) = contour_change_style(change);
                page.rectangle(patch, fill, pen);
            }
            LegendEntry::VibrationZone(set) => match vibration_zone_style(assessment, set) {
                (None, pen) => draw_line(pen),
                (fill, pen) => page.rectangle(patch, fill, pen),
            },
            LegendEntry::ReceptorOutline => {
                page.rectangle(patch, RECEPTOR_OUTLINE_FILL, RECEPTOR_OUTLINE_PEN);
            }
            LegendEntry::Building => page.rectangle(patch, BUILDING_FILL, None),
            LegendEntry::Relief => {
                page.rectangle(patch, Fill::opaque([LEVEL_GROUND_SHADE; 3]), None);
                let shadow = patch.corners()[1..].to_vec();
                page.polygon(shadow, Fill::opaque([DARKEST_SHADE; 3]), None);
            }

            LegendEntry::Crossing(horn) => markers::draw_crossing(page, at, horn),
            LegendEntry::QuietReceptor => markers::draw_quiet_receptors(page, &[at]),
            LegendEntry::ChangedReceptor(status) => {
                markers::draw_small_receptors(page, &[at], status)
            }
            LegendEntry::FixedSource => markers::draw_fixed_source(page, at),
            LegendEntry::Receptor(kind) => {
                markers::draw_receptor(page, at, kind, ExposureStatus::Unexposed);
            }
            LegendEntry::Exposure(status) => {
                markers::draw_receptor(page, at, ReceptorKind::Residence, status);
            }
            LegendEntry::VibrationFinding(impact) => {
                markers::draw_receptor(page, at, ReceptorKind::Residence, impact);
            }
            LegendEntry::Impact(flag) => {
                markers::draw_impact_flag(page, at, ReceptorKind::Residence, flag);
            }
        }
    }

    fn describe(&self, entry: LegendEntry) -> String {
        let assessment = self.assessment;
        match entry {
            LegendEntry::Scenario(scenario) | LegendEntry::Curve(scenario) => {
                assessment.scenario_name(scenario).into()
            }
            LegendEntry::RiseHeading => {
                format!("Ldn at {} ft from the track:", short(RISE_OFFSET_FT))
            }
            LegendEntry::Rise(class) => class.describe().into(),
            LegendEntry::ContourChange(change) => {
                let when = match change {
                    ContourChange::Gained => "newly",
                    ContourChange::Kept => "already",
                    ContourChange::Lost => "no longer",
                };
                format!("Land {when} at {} dBA", short(assessment.marked_level()))
            }
            LegendEntry::ChangedReceptor(status) => {
                let ldn = short(assessment.marked_level());
                match status {
                    ExposureStatus::NewlyExposed => {
                        format!("Receptor newly at {ldn} dBA, with the number in each sub-segment")
                    }
                    _ => format!("Receptor no longer at {ldn} dBA"),
                }
            }
            LegendEntry::Contour(level) => {
                let ldn = short(assessment.levels()[level]);
                let scenario = assessment.scenario_name(assessment.last_scenario());
                format!("{ldn} dBA Ldn or more, {scenario}")
            }
            LegendEntry::VibrationHeading => "Land where a building would reach its limit:".into(),
            LegendEntry::VibrationZone(ZoneSet { category, scenario }) => {
                format!(
                    "{}, {}",
                    category.heading(),
                    assessment.scenario_name(scenario)
                )
            }
            LegendEntry::VibrationFinding(impact) => impact.heading().into(),
            LegendEntry::Strips => "The strips join end to end".into(),
            LegendEntry::CutShort => cut_short_note(),
            LegendEntry::Track => "Track".into(),
            LegendEntry::OtherTrack => "Other track".into(),
            LegendEntry::QuietReceptor => "Other residence".into(),
            LegendEntry::ReceptorOutline => "Outline of a receptor".into(),
            LegendEntry::Building => "Other building".into(),
            LegendEntry::TownLimit => "Town limit".into(),
            LegendEntry::CensusBoundary => "Census boundary".into(),
            LegendEntry::Relief => "Shaded relief".into(),
            LegendEntry::Milepost => "Milepost".into(),
            LegendEntry::Crossing(HornUse::Always) => "Crossing with horn".into(),
            LegendEntry::Crossing(HornUse::Day) => "Crossing with horn by day".into(),
            LegendEntry::Crossing(HornUse::Never) => "Crossing without horn".into(),
            LegendEntry::ShieldingZone => "Shielding zone".into(),
            LegendEntry::FixedSource => "Stationary or yard source".into(),
            LegendEntry::Barrier => "Barrier".into(),
            LegendEntry::Context(layer) => self.context_layers[layer.index()].name.clone(),
            LegendEntry::Receptor(kind) => kind.heading().into(),
            LegendEntry::Exposure(status) => self.describe_exposure(status),
            LegendEntry::Impact(ImpactFlag::StbImpact) => {
                let level = short(assessment.thresholds().level);
                let increase = short(assessment.thresholds().increase);
                format!("At {level} dBA, up {increase} dB")
            }
            LegendEntry::Impact(ImpactFlag::MitigationCandidate) => {
                "Candidate for mitigation".into()
            }
            LegendEntry::SheetOutline => "Map sheet, with its figure number".into(),
            LegendEntry::HornCurve => "Thin lines: at a crossing, with the horn".into(),
        }
    }

    fn describe_exposure(&self, status: ExposureStatus) -> String {
        let ldn = short(self.assessment.marked_level());
        match status {
            ExposureStatus::Unexposed => format!("Any shape, hollow: under {ldn} dBA"),
            ExposureStatus::NoLongerExposed => format!("No longer at {ldn} dBA"),
            ExposureStatus::Exposed if self.assessment.compares_scenarios() => {
                format!("Already at {ldn} dBA")
            }
            ExposureStatus::Exposed => format!("At {ldn} dBA or more"),
            ExposureStatus::NewlyExposed => format!("Newly at {ldn} dBA"),
        }
    }
}

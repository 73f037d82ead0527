//! The sheets of vibration: the land on which a building would reach its limit, and what was found
//! at each receptor.

use std::collections::BTreeSet;

use super::alt_text::{in_each_scenario, opening, receptors_shown};
use super::backdrop::{BackdropLayer, MapKind};
use super::canvas::MapCanvas;
use super::receptors::{MarkedReceptor, draw_markers, possible_marker_entries};
use super::sheet::{MapSheet, SheetId};
use super::viewport::Viewport;
use super::{fixed_features, series, track};
use crate::acoustics::units::SQUARE_FEET_PER_ACRE;
use crate::acoustics::vibration::{CURVES_END, VibrationCategory, VibrationImpact};
use crate::base::error::Result;
use crate::base::format::{grouped, short};
use crate::base::words::Keyword;
use crate::exposure::vibration::{Vibration, VibrationZone};
use crate::exposure::{Assessment, ReceptorLevels};
use crate::figure::drawing::Drawing;
use crate::figure::legend::LegendEntry;
use crate::figure::symbology::vibration_zone_style;
use crate::geometry::area::{Area, snap};
use crate::geometry::bounds::Index;
use crate::input::Backdrop;
use crate::study::ids::{ReceptorId, ScenarioId};

/// Labels avoid points of a zone's outline that are this far apart.
const SAMPLE_SPACING: f64 = 12.0;

/// The zones of one category in one scenario, which are drawn as one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ZoneSet {
    pub category: VibrationCategory,
    pub scenario: ScenarioId,
}

/// What all the sheets of vibration are drawn from.
pub(crate) struct VibrationSeries<'a> {
    assessment: Assessment<'a>,
    vibration: &'a Vibration,
    zones: Index<(ScenarioId, &'a VibrationZone)>,
}

impl<'a> VibrationSeries<'a> {
    /// `None` without `[vibration]`.
    pub(crate) fn new(assessment: Assessment<'a>) -> Option<Self> {
        let vibration = assessment.vibration()?;
        let zones = assessment.scenarios().flat_map(|scenario| {
            let zones = vibration.zones(scenario).iter();
            zones.map(move |zone| (zone.area.bounds(), (scenario, zone)))
        });
        Some(Self {
            assessment,
            vibration,
            zones: Index::new(zones),
        })
    }

    /// Those for residences in every scenario, and the others in the last, from the bottom up.
    fn zone_sets(&self) -> Vec<ZoneSet> {
        let homes = self.assessment.scenarios().rev().map(|scenario| ZoneSet {
            category: VibrationCategory::Residential,
            scenario,
        });
        let categories = self.vibration.zone_categories().iter();
        let others = categories
            .filter(|category| **category != VibrationCategory::Residential)
            .map(|&category| ZoneSet {
                category,
                scenario: self.assessment.last_scenario(),
            });
        homes.chain(others).collect()
    }

    /// The zones of a set that may show.
    fn zones_near(
        &self,
        set: ZoneSet,
        viewport: &Viewport,
    ) -> impl Iterator<Item = &'a VibrationZone> {
        let near = self.zones.touching(&viewport.extent());
        near.filter(move |(scenario, zone)| {
            *scenario == set.scenario && zone.category == set.category
        })
        .map(|(_, zone)| zone)
    }

    /// Whether any zone shows.
    pub(super) fn has_zone_on(&self, viewport: &Viewport) -> bool {
        let sets = self.zone_sets().into_iter();
        sets.flat_map(|set| self.zones_near(set, viewport))
            .any(|zone| !part_shown(zone, viewport).is_empty())
    }

    /// Whether any zone that shows stops somewhere only because the curves do.
    fn is_cut_short_on(&self, viewport: &Viewport) -> bool {
        let sets = self.zone_sets().into_iter();
        sets.flat_map(|set| self.zones_near(set, viewport))
            .any(|zone| zone.is_cut_short && !part_shown(zone, viewport).is_empty())
    }

    /// Every entry that a sheet might need.
    pub(crate) fn possible_legend_entries(&self, backdrop: &Backdrop) -> BTreeSet<LegendEntry> {
        let mut entries = series::common_legend_entries(self.assessment, backdrop);
        entries.insert(LegendEntry::VibrationHeading);
        entries.extend(self.zone_sets().into_iter().map(LegendEntry::VibrationZone));

        let mut zones = self
            .assessment
            .scenarios()
            .flat_map(|scenario| self.vibration.zones(scenario));
        if zones.any(|zone| zone.is_cut_short) {
            entries.insert(LegendEntry::CutShort);
        }
        entries.extend(possible_marker_entries(&backdrop.study_layers, UNDER_LIMIT));
        entries.extend(findings_over_limit().map(LegendEntry::VibrationFinding));
        entries
    }

    /// Draws the map of one sheet, from the bottom layer up. Fails if a raster cannot be read.
    pub(crate) fn draw_sheet(
        &self,
        page: &mut Drawing,
        sheet: &MapSheet,
        base: BackdropLayer<'_>,
        figure_number: impl Fn(SheetId) -> String,
    ) -> Result<BTreeSet<LegendEntry>> {
        let mut canvas = MapCanvas::new(page, sheet.viewport);
        base.draw(&mut canvas, MapKind::Sheet)?;
        for set in self.zone_sets() {
            self.draw_zones(&mut canvas, set);
        }
        if self.is_cut_short_on(&sheet.viewport) {
            canvas.add_to_legend(LegendEntry::CutShort);
        }
        track::draw_on_sheet(&mut canvas, base, sheet, figure_number);

        if let Some(levels) = self.assessment.receptor_levels() {
            let shown = receptors_shown(levels, &sheet.viewport).into_iter();
            let marked = shown.map(|id| self.mark(levels, id)).collect();
            draw_markers(
                &mut canvas,
                marked,
                &base.backdrop.study_layers,
                UNDER_LIMIT,
            );
        }
        fixed_features::draw_crossings(&mut canvas, self.assessment);
        Ok(canvas.finish())
    }

    fn draw_zones(&self, canvas: &mut MapCanvas<'_>, set: ZoneSet) {
        let viewport = canvas.viewport;
        let rings = self
            .zones_near(set, &viewport)
            .flat_map(|zone| zone.area.rings());
        let dissolved = Area::fill(rings, Some(&viewport.extent())).without_slivers();
        let rings = viewport.project_area(&dissolved);
        if rings.is_empty() {
            return;
        }

        canvas.add_to_legend(LegendEntry::VibrationHeading);
        canvas.add_to_legend(LegendEntry::VibrationZone(set));
        let samples = canvas.visible_points_along(&rings, SAMPLE_SPACING);
        canvas.labels.avoid(samples);
        let (fill, pen) = vibration_zone_style(self.assessment, set);
        canvas.page.rings(rings, fill, pen);
    }

    fn mark(&self, levels: &'a ReceptorLevels, id: ReceptorId) -> MarkedReceptor<'a> {
        let finding = finding(levels, self.assessment.last_scenario(), id);
        MarkedReceptor {
            receptor: &levels.receptors()[id],
            emphasis: finding.into(),
            meaning: LegendEntry::VibrationFinding(finding),
            flag: None,
            is_inside: is_over_a_limit(levels, id),
        }
    }

    pub(crate) fn alt_text(&self, viewport: &Viewport) -> String {
        let assessment = self.assessment;
        let acres = in_each_scenario(assessment, |scenario| {
            let category = VibrationCategory::Residential;
            let zones = self.zones_near(ZoneSet { category, scenario }, viewport);
            let areas = zones.map(|zone| part_shown(zone, viewport).ground_area());
            let square_feet = areas.fold(0.0, |sum, area| sum + area);
            Some(grouped(square_feet / SQUARE_FEET_PER_ACRE, 1))
        });
        let mut sentences = vec![
            opening("vibration zones", assessment, viewport),
            format!("Acres on this sheet where a residence would reach its limit: {acres}."),
        ];

        if let Some(levels) = assessment.receptor_levels() {
            let last = assessment.last_scenario();
            let shown = receptors_shown(levels, viewport);
            let name = assessment.scenario_name(last);
            sentences.push(format!("Receptors on this sheet in {name}, by finding."));
            for impact in findings_over_limit() {
                let found = shown
                    .iter()
                    .filter(|id| finding(levels, last, **id) == impact);
                sentences.push(format!(
                    "{}: {}.",
                    impact.heading(),
                    grouped(found.count() as f64, 0)
                ));
            }
        }
        if self.is_cut_short_on(viewport) {
            sentences.push(cut_short_note() + ".");
        }
        sentences.join(" ")
    }
}

const UNDER_LIMIT: LegendEntry = LegendEntry::VibrationFinding(VibrationImpact::None);

/// The gravest first.
fn findings_over_limit() -> impl Iterator<Item = VibrationImpact> {
    let all = VibrationImpact::ALL.iter().rev().copied();
    all.filter(|impact| *impact != VibrationImpact::None)
}

fn finding(levels: &ReceptorLevels, scenario: ScenarioId, id: ReceptorId) -> VibrationImpact {
    let finding = levels.vibration(scenario, id);
    finding.map_or(VibrationImpact::None, |finding| finding.impact)
}

/// Whether a receptor reaches its limit in any scenario.
pub(super) fn is_over_a_limit(levels: &ReceptorLevels, id: ReceptorId) -> bool {
    let mut scenarios = levels.scenarios();
    scenarios.any(|scenario| finding(levels, scenario, id) >= VibrationImpact::Existing)
}

pub(crate) fn cut_short_note() -> String {
    format!(
        "Zones stop at {} ft, where the FTA's curves end. In places a limit is still passed there",
        short(CURVES_END.0)
    )
}

fn part_shown(zone: &VibrationZone, viewport: &Viewport) -> Area {
    // The page's y runs down, so its corners run clockwise in the plane.
    let corners = viewport.footprint().into_iter().rev().map(snap);
    zone.area.intersection(&Area(vec![vec![corners.collect()]]))
}

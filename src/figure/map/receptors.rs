//! The receptors on a sheet.

use std::collections::BTreeSet;

use super::alt_text::receptors_shown;
use super::canvas::MapCanvas;
use super::labels::{Label, LabelClass};
use super::viewport::Viewport;
use crate::acoustics::criteria::StbImpact;
use crate::exposure::{Assessment, ReceptorLevels};
use crate::figure::exposure_status::ExposureStatus;
use crate::figure::font::Font;
use crate::figure::legend::LegendEntry;
use crate::figure::markers::{self, ImpactFlag};
use crate::geometry::Point;
use crate::input::backdrop::StudyLayers;
use crate::report::palette::INK;
use crate::study::ids::ReceptorId;
use crate::study::inputs::{Receptor, ReceptorKind};

const LABEL_FONT: Font = Font::regular(6.5);

/// A receptor that has a marker of its own.
pub(super) struct MarkedReceptor<'a> {
    pub receptor: &'a Receptor,
    pub status: ExposureStatus,
    pub flag: Option<ImpactFlag>,
    /// Whether it lies inside any contour, so that it must be named unless it is a residence.
    pub is_inside: bool,
}

/// The receptors of a noise sheet.
pub(super) fn draw_receptors(
    canvas: &mut MapCanvas<'_>,
    assessment: Assessment<'_>,
    study: &StudyLayers,
) {
    let Some(levels) = assessment.receptor_levels() else {
        return;
    };
    let marked: Vec<MarkedReceptor<'_>> = receptors_shown(levels, &canvas.viewport)
        .into_iter()
        .map(|id| {
            let status = |ldn| ExposureStatus::classify(levels, id, ldn);
            MarkedReceptor {
                receptor: &levels.receptors()[id],
                status: status(assessment.marked_level()),
                flag: impact_flag(assessment, levels, id),
                is_inside: status(assessment.lowest_level()) != ExposureStatus::Unexposed,
            }
        })
        .collect();
    draw_markers(canvas, marked, study, LegendEntry::Exposure);
}

/// Draws some receptors over all the others of the study, which are quiet. An unexposed residence is
/// only a grey dot, or its outline. `explain` gives the legend's entry for the fill of a marker.
pub(super) fn draw_markers<'a>(
    canvas: &mut MapCanvas<'_>,
    mut marked: Vec<MarkedReceptor<'a>>,
    study: &'a StudyLayers,
    explain: fn(ExposureStatus) -> LegendEntry,
) {
    draw_quiet_points(canvas, study);

    marked.retain(|marked| {
        is_institution(marked.receptor)
            || marked.status != ExposureStatus::Unexposed
            || marked.flag.is_some()
    });
    marked.extend(quiet_institutions(&canvas.viewport, study, &marked));
    // The later lie on top.
    marked.sort_by_key(|marked| (is_institution(marked.receptor), marked.status));

    for shown in marked {
        let kind = shown.receptor.kind;
        let at = canvas.viewport.to_page(shown.receptor.at);

        markers::draw_receptor(canvas.page, at, kind, shown.status);
        canvas.add_to_legend(explain(shown.status));
        if let Some(flag) = shown.flag {
            markers::draw_impact_flag(canvas.page, at, kind, flag);
            canvas.add_to_legend(LegendEntry::Impact(flag));
        }

        if !is_institution(shown.receptor) {
            canvas.labels.keep_off_receptor(at);
            continue;
        }
        canvas.add_to_legend(LegendEntry::Receptor(kind));
        canvas.protect_marker(at);
        let label = Label::new(&shown.receptor.id, LABEL_FONT, INK);
        if shown.is_inside {
            canvas.labels.require(label, at);
        } else {
            canvas.labels.add_beside(LabelClass::Receptor, label, at);
        }
    }
}

/// Whether it is anything but a residence, and so has a large marker and a label.
fn is_institution(receptor: &Receptor) -> bool {
    receptor.kind != ReceptorKind::Residence
}

/// A dot for every receptor that is a point. A marker hides the dot under it.
fn draw_quiet_points(canvas: &mut MapCanvas<'_>, study: &StudyLayers) {
    let viewport = canvas.viewport;
    let points: Vec<Point> = study
        .receptor_points
        .touching(&viewport.extent())
        .map(|at| viewport.to_page(*at))
        .filter(|at| viewport.frame.holds(*at))
        .collect();

    if !points.is_empty() {
        canvas.add_to_legend(LegendEntry::QuietReceptor);
        markers::draw_quiet_receptors(canvas.page, &points);
    }
}

/// Those that show, and are not among the `marked`.
fn quiet_institutions<'a>(
    viewport: &Viewport,
    study: &'a StudyLayers,
    marked: &[MarkedReceptor<'_>],
) -> Vec<MarkedReceptor<'a>> {
    let is_marked = |receptor: &Receptor| {
        let mut others = marked.iter().map(|marked| marked.receptor);
        others.any(|other| other.section == receptor.section && other.id == receptor.id)
    };
    study
        .institutions
        .touching(&viewport.extent())
        .filter(|receptor| viewport.shows(receptor.at, 0.0) && !is_marked(receptor))
        .map(|receptor| MarkedReceptor {
            receptor,
            status: ExposureStatus::Unexposed,
            flag: None,
            is_inside: false,
        })
        .collect()
}

/// The gravest of what was found at a receptor in the last scenario.
fn impact_flag(
    assessment: Assessment<'_>,
    levels: &ReceptorLevels,
    receptor: ReceptorId,
) -> Option<ImpactFlag> {
    let impact = levels.impact(
        assessment.last_scenario(),
        receptor,
        assessment.thresholds(),
    )?;
    if impact.is_mitigation_candidate {
        Some(ImpactFlag::MitigationCandidate)
    } else if impact.stb == StbImpact::Both {
        Some(ImpactFlag::StbImpact)
    } else {
        None
    }
}

/// Every entry that [`draw_receptors`] might add to the legend of a sheet.
pub(super) fn possible_legend_entries(
    assessment: Assessment<'_>,
    study: &StudyLayers,
) -> BTreeSet<LegendEntry> {
    if assessment.receptor_levels().is_none() {
        return BTreeSet::new();
    }

    let institutions = study.institutions.all().iter();
    let mut entries: BTreeSet<LegendEntry> = institutions
        .map(|receptor| LegendEntry::Receptor(receptor.kind))
        .collect();
    if !entries.is_empty() {
        entries.insert(LegendEntry::Exposure(ExposureStatus::Unexposed));
    }
    if !study.receptor_points.is_empty() {
        entries.insert(LegendEntry::QuietReceptor);
    }
    entries.insert(LegendEntry::Exposure(ExposureStatus::Exposed));
    if assessment.compares_scenarios() {
        entries.extend([
            LegendEntry::Exposure(ExposureStatus::NewlyExposed),
            LegendEntry::Exposure(ExposureStatus::NoLongerExposed),
            LegendEntry::Impact(ImpactFlag::StbImpact),
            LegendEntry::Impact(ImpactFlag::MitigationCandidate),
        ]);
    }
    entries
}

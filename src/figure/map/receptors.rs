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
use crate::figure::markers::{self, Emphasis, ImpactFlag};
use crate::geometry::Point;
use crate::geometry::bounds::Bounds;
use crate::input::backdrop::StudyLayers;
use crate::report::palette::INK;
use crate::study::ids::ReceptorId;
use crate::study::inputs::{Receptor, ReceptorKind};

const LABEL_FONT: Font = Font::regular(6.5);
/// Labels keep this much farther from a marker that has a flag around it.
const FLAG_MARGIN: f64 = 1.5;
const MOST_DIGITS_IN_NAME: usize = 4;

/// A receptor that has a marker of its own.
pub(super) struct MarkedReceptor<'a> {
    pub receptor: &'a Receptor,
    pub emphasis: Emphasis,
    /// What the legend says of that.
    pub meaning: LegendEntry,
    pub flag: Option<ImpactFlag>,
    /// Whether it lies inside any contour or zone, so that it must be named unless it is a residence.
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
            let marked_status = status(assessment.marked_level());
            MarkedReceptor {
                receptor: &levels.receptors()[id],
                emphasis: marked_status.into(),
                meaning: LegendEntry::Exposure(marked_status),
                flag: impact_flag(assessment, levels, id),
                is_inside: status(assessment.lowest_level()) != ExposureStatus::Unexposed,
            }
        })
        .collect();
    let quiet = LegendEntry::Exposure(ExposureStatus::Unexposed);
    draw_markers(canvas, marked, study, quiet);
}

/// Draws some receptors over all the others of the study, which are quiet. An unexposed residence is
/// only a grey dot, or its outline. `quiet` is what the legend says of a hollow marker.
pub(super) fn draw_markers<'a>(
    canvas: &mut MapCanvas<'_>,
    mut marked: Vec<MarkedReceptor<'a>>,
    study: &'a StudyLayers,
    quiet: LegendEntry,
) {
    draw_quiet_points(canvas, study);

    marked.retain(|marked| {
        is_institution(marked.receptor)
            || marked.emphasis != Emphasis::Hollow
            || marked.flag.is_some()
    });
    marked.extend(quiet_institutions(&canvas.viewport, study, &marked, quiet));
    // The later lie on top.
    marked.sort_by_key(|marked| (is_institution(marked.receptor), marked.emphasis));

    for shown in marked {
        let kind = shown.receptor.kind;
        let at = canvas.viewport.to_page(shown.receptor.at);

        markers::draw_receptor(canvas.page, at, kind, shown.emphasis);
        canvas.add_to_legend(shown.meaning);
        if let Some(flag) = shown.flag {
            markers::draw_impact_flag(canvas.page, at, kind, flag);
            canvas.add_to_legend(LegendEntry::Impact(flag));
            canvas
                .labels
                .keep_off(Bounds::at(at).grown(FLAG_MARGIN).corners());
        }

        if !is_institution(shown.receptor) {
            canvas.labels.keep_off([at]);
            continue;
        }
        canvas.add_to_legend(LegendEntry::Receptor(kind));
        canvas.protect_marker(at);
        let label = Label::new(&shown.receptor.id, LABEL_FONT, INK);
        if shown.is_inside {
            canvas.labels.require(label, at);
        } else if is_name(&shown.receptor.id) {
            canvas.labels.add_beside(LabelClass::Receptor, label, at);
        }
    }
}

/// Whether it is anything but a residence, and so has a large marker and a label.
fn is_institution(receptor: &Receptor) -> bool {
    receptor.kind != ReceptorKind::Residence
}

/// Whether an ID would tell a reader anything, as "way/17360496" would not.
fn is_name(id: &str) -> bool {
    let mut numbers = id.split(|character: char| !character.is_ascii_digit());
    id.contains(char::is_alphabetic) && numbers.all(|digits| digits.len() <= MOST_DIGITS_IN_NAME)
}

/// A dot for every residence that is a point. A marker hides the dot under it.
fn draw_quiet_points(canvas: &mut MapCanvas<'_>, study: &StudyLayers) {
    let viewport = canvas.viewport;
    let points: Vec<Point> = study
        .receptor_points
        .touching(&viewport.extent())
        .filter(|at| {
            study
                .institutions
                .touching(&Bounds::at(**at))
                .next()
                .is_none()
        })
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
    meaning: LegendEntry,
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
            emphasis: Emphasis::Hollow,
            meaning,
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

    let mut entries =
        possible_marker_entries(study, LegendEntry::Exposure(ExposureStatus::Unexposed));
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

/// The entries that [`draw_markers`] might add to a legend, whichever receptors are marked.
pub(super) fn possible_marker_entries(
    study: &StudyLayers,
    quiet: LegendEntry,
) -> BTreeSet<LegendEntry> {
    let institutions = study.institutions.all().iter();
    let mut entries: BTreeSet<LegendEntry> = institutions
        .map(|receptor| LegendEntry::Receptor(receptor.kind))
        .collect();
    if !entries.is_empty() {
        entries.insert(quiet);
    }
    if !study.receptor_points.is_empty() {
        entries.insert(LegendEntry::QuietReceptor);
    }
    entries
}

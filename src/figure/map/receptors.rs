//! The receptors on a sheet.

use std::collections::BTreeSet;

use super::canvas::{LabelClass, MapCanvas};
use super::labels::Label;
use crate::acoustics::criteria::StbImpact;
use crate::base::words::Keyword;
use crate::exposure::{Assessment, ReceptorLevels};
use crate::figure::exposure_status::ExposureStatus;
use crate::figure::font::Font;
use crate::figure::legend::LegendEntry;
use crate::figure::markers::{self, ImpactFlag};
use crate::report::palette::INK;
use crate::study::ids::ReceptorId;
use crate::study::inputs::ReceptorKind;

const LABEL_FONT: Font = Font::regular(6.5);
/// For a label to hide an exposed residence is as bad as to hide this many others.
const EXPOSED_RESIDENCE_WEIGHT: usize = 3;

/// A receptor that shows. They are drawn in the order of these fields, so the later lie on top.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct VisibleReceptor {
    /// Whether it is anything but a residence, and so has a large marker and a label.
    is_institution: bool,
    status: ExposureStatus,
    id: ReceptorId,
}

pub(super) fn draw_receptors(canvas: &mut MapCanvas<'_>, assessment: Assessment<'_>) {
    let Some(levels) = assessment.receptor_levels() else {
        return;
    };

    let mut visible: Vec<VisibleReceptor> = levels
        .receptors()
        .iter_enumerated()
        .filter(|(_, receptor)| canvas.viewport.shows(receptor.at, 0.0))
        .map(|(id, receptor)| VisibleReceptor {
            is_institution: receptor.kind != ReceptorKind::Residence,
            status: ExposureStatus::classify(levels, id, assessment.marked_level()),
            id,
        })
        .collect();
    visible.sort();

    for shown in visible {
        let receptor = &levels.receptors()[shown.id];
        let at = canvas.viewport.to_page(receptor.at);

        markers::draw_receptor(canvas.page, at, receptor.kind, shown.status);
        canvas.add_to_legend(LegendEntry::Receptor(receptor.kind));
        canvas.add_to_legend(LegendEntry::Exposure(shown.status));

        if let Some(flag) = impact_flag(assessment, levels, shown.id) {
            markers::draw_impact_flag(canvas.page, at, receptor.kind, flag);
            canvas.add_to_legend(LegendEntry::Impact(flag));
        }

        if shown.is_institution {
            canvas.protect_marker(at);
            let label = Label::new(receptor.id.as_str(), LABEL_FONT, INK);
            canvas.label_beside(LabelClass::Receptor, label, at);
        } else if shown.status == ExposureStatus::Unexposed {
            canvas.avoid_labelling([at]);
        } else {
            canvas.avoid_labelling([at; EXPOSED_RESIDENCE_WEIGHT]);
        }
    }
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
pub(super) fn possible_legend_entries(assessment: Assessment<'_>) -> BTreeSet<LegendEntry> {
    let Some(levels) = assessment.receptor_levels() else {
        return BTreeSet::new();
    };

    let mut entries = BTreeSet::from([
        LegendEntry::Exposure(ExposureStatus::Unexposed),
        LegendEntry::Exposure(ExposureStatus::Exposed),
    ]);
    for &kind in ReceptorKind::ALL.iter() {
        if levels
            .receptors()
            .iter()
            .any(|receptor| receptor.kind == kind)
        {
            entries.insert(LegendEntry::Receptor(kind));
        }
    }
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

//! `explain --plot`: the section through the loudest path, in each scenario.

use std::path::Path;

use crate::base::error::{Error, Result};
use crate::exposure::reported_level;
use crate::figure::{SectionPanel, check_picture_name, save_section_chart};
use crate::pipeline::PreparedStudy;
use crate::propagation::SoundField;
use crate::study::inputs::Receiver;
use crate::study::settings::StudySettings;

/// More would make a picture too tall for a viewer to open.
const MOST_PANELS: usize = 40;

/// Gives the errors that need no long work.
pub(super) fn check(settings: &StudySettings, path: &Path) -> Result<()> {
    if settings.model.iso9613.is_none() {
        return Err(Error::usage(
            "--plot draws a path over the ground, and flat propagation has none",
            "Set `propagation = \"iso9613\"` under [model], or leave out --plot.",
        ));
    }
    check_picture_name(path)
}

/// `places` are the names and the receivers of all that were asked for.
pub(super) fn save(
    study: &PreparedStudy,
    places: impl Iterator<Item = (String, Receiver)>,
    path: &Path,
) -> Result<()> {
    let mut heading = String::new();
    let mut panels = Vec::new();
    for (name, receiver) in places {
        heading = format!("{name}: the loudest path");
        panels.extend(
            study
                .fields
                .iter()
                .filter_map(|field| panel(field, receiver)),
        );
    }
    if panels.is_empty() {
        return Err(Error::usage(
            "no scenario makes a sound, so there is no path to draw",
            "Leave out --plot.",
        ));
    }
    if panels.len() > MOST_PANELS {
        return Err(Error::usage(
            format!(
                "there are {} paths to draw, and {MOST_PANELS} is the most",
                panels.len()
            ),
            "Several receptors have that ID. Give the place of one with --at.",
        ));
    }
    save_section_chart(&heading, &panels, path)
}

/// `None` for silence.
fn panel(field: &SoundField, receiver: Receiver) -> Option<SectionPanel> {
    let level = field.sampler().level_for(receiver)?;
    let ldn = reported_level(level.total)?;
    let section = field.loudest_path(&level)?;
    let scenario = field.source_model().name();
    Some(SectionPanel {
        title: format!(
            "{scenario}: Ldn {ldn:.1} dBA. The loudest source is {}",
            section.source_name
        ),
        section,
    })
}

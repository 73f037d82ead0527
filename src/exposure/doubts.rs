//! Warnings that only the results can show.

use super::ScenarioResult;
use super::impact::ImpactCounts;
use super::receptors::{ReceptorLevels, listen};
use crate::acoustics::units::Decibels;
use crate::base::format::{count, grouped, quoted, short};
use crate::base::log::{Log, WarningCode, fault};
use crate::propagation::SoundField;
use crate::study::inputs::{Census, HOUSING, POPULATION};
use crate::study::settings::StudySettings;

/// A second line matters once it adds this much.
const MATERIAL_DB: f64 = 1.0;

pub(crate) fn about_lines(
    field: &SoundField,
    audience: &ReceptorLevels,
    scenario: usize,
    settings: &StudySettings,
    log: &mut Log,
) {
    let (level, hearings) = (settings.contours.levels[0], &audience.levels[scenario]);
    if field.is_summed() || field.source_model.layout.track.network.alignments.len() < 2 {
        return;
    }
    let near: Vec<usize> = (0..hearings.len())
        .filter(|i| hearings[*i].reaches(level - 3.1))
        .collect();
    let added = listen(field, &near, |listener, i| {
        let at = audience.receptors[*i].at;
        if !field.has_rival(
            at,
            hearings[*i].sub_segment,
            0.2 * Decibels(hearings[*i].ldn.get()?).energy(),
        ) {
            return None;
        }
        let heard = listener.level_at(at)?;
        let both = heard.energy + field.other_line(at, &heard);
        Some(Decibels::from_energy(both / heard.energy).0)
            .filter(|added| *added >= MATERIAL_DB && both >= Decibels(level).energy())
    });
    let raised: Vec<(usize, f64)> = near
        .into_iter()
        .zip(added)
        .filter_map(|(i, added)| Some((i, added?)))
        .collect();
    if let Some((worst, most)) = raised.iter().max_by(|a, b| a.1.total_cmp(&b.1)) {
        let message = format!(
            "in {}, a second line adds 1 dB or more at {} in or near the {} dBA contour, and {most:.1} dB at {}",
            quoted(&field.source_model.name),
            count(raised.len(), "receptor"),
            short(level),
            quoted(&audience.receptors[*worst].id)
        );
        log.warn(
            WarningCode::CloseLines,
            &settings.location,
            message,
            "Buffers count only the loudest line. Set `shape = \"summed\"` under [contours].",
        );
    }
}

/// Housing units or a carried count that is blank in a polygon inside a contour, where people live.
pub(crate) fn about_blank_counts(
    outcome: &ScenarioResult,
    census: &Census,
    settings: &StudySettings,
    log: &mut Log,
) {
    let Some(input) = settings
        .census
        .as_ref()
        .map(|census| census.table.as_ref().unwrap_or(&census.input))
    else {
        return;
    };
    let names =
        std::iter::once("housing_units").chain(settings.carried().iter().map(String::as_str));
    for (column, name) in (HOUSING..)
        .zip(names)
        .filter(|(column, _)| census.has_column[*column])
    {
        for portion in outcome
            .census_shares
            .iter()
            .filter(|portion| portion.share > 0.0)
        {
            let unit = &census.units[portion.unit as usize];
            let people = unit.counts[POPULATION];
            if unit.counts[column].is_nan() && people > 0.0 {
                let message = format!(
                    "{} has no figure for {}, where {} people live, so its total leaves them out",
                    quoted(name),
                    quoted(&unit.geoid),
                    grouped(people, 0)
                );
                let fix = "Fill it in, or say in the report that the total is a lower bound.";
                log.warn_by_size(
                    WarningCode::CensusJoin,
                    people,
                    &input.named(),
                    fault(message, fix),
                );
            }
        }
    }
}

pub(crate) fn about_counts(
    name: &str,
    outcome: &ScenarioResult,
    settings: &StudySettings,
    log: &mut Log,
) {
    let contour = format!(
        "the {} dBA contour of {}",
        short(settings.contours.levels[0]),
        quoted(name)
    );
    let covers = [
        (outcome.totals[0].cover(), contour),
        (
            outcome.epa_cover,
            format!("the 55 dBA contour of {}", quoted(name)),
        ),
    ];
    for (census, (cover, contour)) in settings
        .census
        .iter()
        .flat_map(|census| covers.iter().map(move |cover| (census, cover)))
    {
        let percent = grouped(100.0 * cover.unwrap_or(1.0), 1);
        if cover.is_some_and(|cover| cover < 0.995) {
            let message = format!(
                "the census covers {percent}% of {contour}, and nobody is counted in the rest"
            );
            log.warn(
                WarningCode::CensusCoverage,
                &census.input.named(),
                message,
                "Add the missing polygons. `census_cover` in the summary shows where.",
            );
        } else if cover.is_some_and(|cover| cover > 1.01) {
            let message = format!("the polygons overlap, and cover {percent}% of {contour}");
            log.warn(
                WarningCode::CensusRepeated,
                &census.input.named(),
                message,
                "People there are counted twice. Use one level of the census, such as blocks.",
            );
        }
    }
    let without = outcome.findings(None, None).0[ImpactCounts::NO_BACKGROUND];
    if without > 0 {
        let message = format!(
            "background noise was left out of the existing noise at {}, which overstates FTA impact",
            count(without as usize, "receptor")
        );
        log.warn(
            WarningCode::NoBackground,
            &settings.location,
            message,
            "Add [census] polygons that cover them, or give them an `existing_ldn`.",
        );
    }
}

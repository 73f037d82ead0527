//! Warnings that only the results can show.

use super::census_shares::CensusShare;
use super::epa_bands::EpaBand;
use super::receptor_levels::ReceptorLevels;
use super::sampling::sample_each;
use super::scenario_result::ScenarioResult;
use super::settings::ExposureSettings;
use super::stored_level::StoredLevel;
use crate::acoustics::units::{Decibels, Energy};
use crate::base::format::{count, grouped, quoted, short};
use crate::base::log::{FileLocation, Log, WarningCode, fault};
use crate::geometry::Point;
use crate::propagation::{LevelSampler, SoundField};
use crate::study::ids::{LevelId, ReceptorId, ScenarioId};
use crate::study::inputs::{Census, HOUSING, POPULATION};
use crate::study::settings::CensusSettings;

/// A second line matters once it adds this much.
const MATERIAL_INCREASE_DB: f64 = 1.0;
/// A second line is no louder than the first, so it can at most double the energy.
const GREATEST_INCREASE_DB: f64 = 3.1;

/// A census that covers less than this share of a contour has polygons missing.
pub(crate) const LEAST_COVER: f64 = 0.995;
/// A census that covers more than this share of a contour has polygons that overlap.
const GREATEST_COVER: f64 = 1.01;

/// A receptor whose level would be higher if a second line of track were counted.
struct RaisedReceptor {
    receptor: ReceptorId,
    increase_db: f64,
}

/// Warns where buffered contours, which count only the loudest line, leave out one that matters.
pub(super) fn warn_of_second_lines(
    field: &SoundField,
    receptor_levels: &ReceptorLevels,
    scenario: ScenarioId,
    settings: &ExposureSettings,
    log: &mut Log,
) {
    let contour_level = settings.lowest_level();
    let raised = raised_receptors(field, receptor_levels, scenario, contour_level);
    let Some(worst) = raised
        .iter()
        .max_by(|a, b| a.increase_db.total_cmp(&b.increase_db))
    else {
        return;
    };

    let message = format!(
        "in {}, a second line adds 1 dB or more at {} in or near the {} dBA contour, and {:.1} dB \
         at {}",
        quoted(field.source_model().name()),
        count(raised.len(), "receptor"),
        short(contour_level),
        worst.increase_db,
        quoted(&receptor_levels.receptors()[worst.receptor].id)
    );
    let fix = "Buffers count only the loudest line. Set `shape = \"summed\"` under [contours].";
    log.warn(WarningCode::CloseLines, &settings.location, message, fix);
}

/// The receptors at which a second line adds a material amount, and the sum is inside a contour.
fn raised_receptors(
    field: &SoundField,
    receptor_levels: &ReceptorLevels,
    scenario: ScenarioId,
    contour_level: f64,
) -> Vec<RaisedReceptor> {
    if field.source_model().track().alignments().len() < 2 {
        return Vec::new();
    }

    let near_contour = receptor_levels.reaching(scenario, contour_level - GREATEST_INCREASE_DB);
    let increases = sample_each(field, &near_contour, |sampler, &receptor| {
        let at = receptor_levels.receptors()[receptor].at;
        let level = receptor_levels.level(scenario, receptor);
        material_increase_db(sampler, at, level, contour_level)
    });

    let mut raised = Vec::new();
    for (receptor, increase) in near_contour.into_iter().zip(increases) {
        if let Some(increase_db) = increase {
            raised.push(RaisedReceptor {
                receptor,
                increase_db,
            });
        }
    }
    raised
}

/// What a second line would add at one receptor, if that matters to a contour.
fn material_increase_db(
    sampler: &mut dyn LevelSampler,
    at: Point,
    level: &StoredLevel,
    contour_level: f64,
) -> Option<f64> {
    let energy = Energy::of(Decibels(level.ldn()?));
    let lines = sampler.second_line(at, level.sub_segment, energy)?;

    let both = lines.counted.0 + lines.left_out.0;
    let increase = Decibels::from_energy(both / lines.counted.0);
    let is_inside = both >= Decibels(contour_level).energy();
    (increase.0 >= MATERIAL_INCREASE_DB && is_inside).then_some(increase.0)
}

/// Warns of housing units or a carried count that is blank where people live inside a contour.
pub(super) fn warn_of_blank_counts(
    shares: &[CensusShare],
    census: &Census,
    settings: &CensusSettings,
    log: &mut Log,
) {
    let location = settings
        .table
        .as_ref()
        .unwrap_or(&settings.input)
        .files_location();
    let carried = settings.carry.iter().map(String::as_str);
    let names = std::iter::once("housing_units").chain(carried);

    for (column, name) in (HOUSING..).zip(names) {
        if !census.has_column[column] {
            continue;
        }

        for share in shares.iter().filter(|share| share.share > 0.0) {
            let unit = &census.units[share.unit];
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
                    &location,
                    fault(message, fix),
                );
            }
        }
    }
}

/// Warns if the census covers too little or too much of the lowest contour that the study reports,
/// or of the lowest of the EPA's bands.
pub(super) fn warn_of_census_cover(
    scenario_name: &str,
    result: &ScenarioResult,
    lowest_level: f64,
    settings: &CensusSettings,
    log: &mut Log,
) {
    let location = settings.input.files_location();
    let contour = |level| {
        format!(
            "the {} dBA contour of {}",
            short(level),
            quoted(scenario_name)
        )
    };

    if let Some(cover) = result.counts[LevelId::LOWEST].total.census_cover() {
        check_cover(cover, &contour(lowest_level), &location, log);
    }

    let epa_level = EpaBand::LOWEST.lower_edge();
    if lowest_level > epa_level
        && let Some(epa) = &result.epa
        && let Some(cover) = epa.census_cover
    {
        check_cover(cover, &contour(epa_level), &location, log);
    }
}

fn check_cover(cover: f64, contour: &str, location: &FileLocation, log: &mut Log) {
    let percent = grouped(100.0 * cover, 1);

    if cover < LEAST_COVER {
        let message =
            format!("the census covers {percent}% of {contour}, and nobody is counted in the rest");
        let fix = "Add the missing polygons. `census_cover` in the summary shows where.";
        log.warn(WarningCode::CensusCoverage, location, message, fix);
    } else if cover > GREATEST_COVER {
        let message = format!("the polygons overlap, and cover {percent}% of {contour}");
        let fix = "People there are counted twice. Use one level of the census, such as blocks.";
        log.warn(WarningCode::CensusRepeated, location, message, fix);
    }
}

/// Warns of the receptors whose existing noise is that of the trains alone.
pub(super) fn warn_of_missing_background(
    result: &ScenarioResult,
    location: &FileLocation,
    log: &mut Log,
) {
    let receptors = result.impact.total().no_background;
    if receptors == 0 {
        return;
    }

    let message = format!(
        "background noise was left out of the existing noise at {}, which overstates FTA impact",
        count(receptors as usize, "receptor")
    );
    let fix = "Add [census] polygons that cover them, or give them an `existing_ldn`.";
    log.warn(WarningCode::NoBackground, location, message, fix);
}

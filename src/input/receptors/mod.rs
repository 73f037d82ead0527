//! Homes, schools and the like, from points or from building outlines.
//!
//! [`collector`] reads each layer. For every feature, [`classifier`] tells from its
//! [`building_codes`] what kind of receptor it is. Then [`campus`] merges the features that are one
//! institution.

mod building_codes;
mod campus;
mod classifier;
mod collector;
mod shapes;

use campus::merge_campuses;
use collector::{Collected, LayerCollector};
pub(super) use collector::{NearestPoint, ReceptorExtent};
use rayon::prelude::*;
pub(super) use shapes::read_shapes;

use crate::base::format::{count, quoted, some_of};
use crate::base::log::{Log, WarningCode};
use crate::geometry::curve_position;
use crate::input::reader::Reader;
use crate::study::inputs::{Receptor, Receptors};
use crate::study::settings::ReceptorSettings;

/// How many of the receptors before one, in Hilbert order, are searched for a duplicate of it.
const DUPLICATE_WINDOW: usize = 8;

/// Reads the receptors of all the layers, and sorts them along the Hilbert curve.
pub(super) fn read_receptors(
    reader: Reader<'_>,
    layers: &[ReceptorSettings],
    extent: ReceptorExtent<'_>,
    nearest_point: NearestPoint<'_>,
    log: &mut Log,
) -> Receptors {
    let mut collected = Collected::default();
    for (index, settings) in layers.iter().enumerate() {
        let section = u16::try_from(index).unwrap_or(u16::MAX);
        LayerCollector::new(settings, section, extent, nearest_point, &mut collected)
            .read(reader, log);
    }

    let campuses = merge_campuses(collected.institutions);
    note_merged_features(&campuses.merged_ids, log);

    let mut near = collected.separate;
    near.extend(campuses.receptors);
    near.par_sort_by_cached_key(|receptor| curve_position(receptor.at));
    near.shrink_to_fit();

    note_mismatched_measurements(&near, log);
    warn_of_duplicates(&near, layers, log);
    Receptors {
        near,
        far: collected.far,
    }
}

fn note_merged_features(ids: &[String], log: &mut Log) {
    if ids.is_empty() {
        return;
    }
    let features = count(ids.len(), "feature");
    let ids = some_of(ids.iter().map(|id| quoted(id)), 10);
    let note =
        format!("{features} within an outline of the same kind counted as part of it: {ids}");
    log.note("receptors", note);
}

/// Says where a measured level is not in the metric that the FTA judges the receptor by.
fn note_mismatched_measurements(receptors: &[Receptor], log: &mut Log) {
    let converted = receptors
        .iter()
        .filter(|receptor| receptor.needs_conversion())
        .count();
    if converted > 0 {
        let note = format!(
            "`existing_ldn` was converted to a peak-hour Leq at {} with no `existing_leq`",
            count(converted, "receptor")
        );
        log.note("receptors", note);
    }

    let has_unused_leq =
        |receptor: &&Receptor| receptor.existing_leq.is_some() && !receptor.may_be_quiet_site();
    let unused = receptors.iter().filter(has_unused_leq).count();
    if unused > 0 {
        let note = format!(
            "`existing_leq` was not used at {} where people sleep; give `existing_ldn`",
            count(unused, "receptor")
        );
        log.note("receptors", note);
    }
}

/// `sorted` is in Hilbert order, which puts duplicates close together.
fn warn_of_duplicates(sorted: &[Receptor], layers: &[ReceptorSettings], log: &mut Log) {
    let location_of = |section: u16| &layers[usize::from(section)].input.location;

    for (index, receptor) in sorted.iter().enumerate() {
        let just_before = &sorted[index.saturating_sub(DUPLICATE_WINDOW)..index];
        let is_same = |other: &&Receptor| other.at == receptor.at && other.id == receptor.id;
        let Some(twin) = just_before.iter().rfind(is_same) else {
            continue;
        };

        let earlier = twin.section.min(receptor.section);
        let later = twin.section.max(receptor.section);
        let id = quoted(&receptor.id);
        let mut message =
            format!("the receptor {id} is given twice at one place, and is counted twice");
        if earlier != later {
            message += &format!("; the other is from {}", location_of(earlier).within_file());
        }
        let fix = "Delete the copies, or give each [[receptors]] section its own `where`.";
        log.warn(
            WarningCode::DuplicateFeature,
            location_of(later),
            message,
            fix,
        );
    }
}

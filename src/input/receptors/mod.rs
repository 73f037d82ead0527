//! Homes, schools and the like, from points or from building outlines.
//!
//! [`collector`] reads each layer. For every feature, [`classifier`] tells from its
//! [`building_codes`] what kind of receptor it is. Then [`campus`] merges the features that are one
//! institution.

mod building_codes;
mod campus;
mod classifier;
mod collector;

use campus::merge_campuses;
use collector::{Collected, LayerCollector};
pub(super) use collector::{NearestPoint, ReceptorExtent};
use rayon::prelude::*;

use crate::base::format::{count, quoted, some_of};
use crate::base::log::{FileLocation, Log, WarningCode};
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
    for settings in layers {
        LayerCollector::new(settings, extent, nearest_point, &mut collected).read(reader, log);
    }

    let campuses = merge_campuses(collected.institutions);
    note_merged_features(&campuses.merged_ids, log);

    let mut near = collected.separate;
    near.extend(campuses.receptors);
    near.par_sort_by_cached_key(|receptor| curve_position(receptor.at));
    near.shrink_to_fit();

    note_mismatched_measurements(&near, log);
    if let Some(last) = layers.last() {
        warn_of_duplicates(&near, &last.input.location, log);
    }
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
fn warn_of_duplicates(sorted: &[Receptor], location: &FileLocation, log: &mut Log) {
    for (index, receptor) in sorted.iter().enumerate() {
        let just_before = &sorted[index.saturating_sub(DUPLICATE_WINDOW)..index];
        let is_same = |other: &Receptor| other.at == receptor.at && other.id == receptor.id;
        if just_before.iter().any(is_same) {
            let message = format!(
                "the receptor {} is given twice at one place, and is counted twice",
                quoted(&receptor.id)
            );
            let fix = "Delete the copies, or give each [[receptors]] section its own `where`.";
            log.warn(WarningCode::DuplicateFeature, location, message, fix);
        }
    }
}

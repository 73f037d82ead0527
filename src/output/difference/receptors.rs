//! Compares the receptors in the GeoPackages of two runs.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use rusqlite::{Connection, OpenFlags};
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::pair::Pair;
use crate::base::error::{Error, Result};
use crate::output::gpkg;

/// What happened to a receptor. The changes at one level are listed in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum ReceptorChangeKind {
    /// It is inside a contour only in the later run.
    Entered,
    /// Its impact is judged otherwise.
    Finding,
    /// It is inside a contour only in the earlier run.
    Left,
}

/// A receptor that entered or left one contour, or whose finding of impact changed.
#[derive(Serialize)]
pub(crate) struct ReceptorChange {
    pub scenario: String,
    /// The Ldn of the contour, in dBA. `None` for a change of finding.
    pub level: Option<f64>,
    pub change: ReceptorChangeKind,
    pub receptor_id: String,
    pub kind: String,
    pub ldn_before: Option<f64>,
    pub ldn_after: Option<f64>,
    /// Before and after, if that is what changed.
    pub findings: Option<[String; 2]>,
}

/// What identifies a receptor from run to run. Several may share one key.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct ReceptorKey {
    id: String,
    kind: String,
}

/// A row of the `receptors` layer.
struct ReceptorRow {
    /// As it is stored, since it is only tested for equality.
    geometry: Vec<u8>,
    ldn: Option<f64>,
    /// The findings of noise and of vibration in words. Empty where there are none.
    finding: String,
}

/// One receptor in both runs. It is `None` in a run that does not list it.
type MatchedRows<'a> = Pair<Option<&'a ReceptorRow>>;

/// The changes in one scenario: by rising level, and then those of findings. `with_vibration` says
/// whether both runs have findings of that too.
pub(super) fn compare(
    folders: &Pair<PathBuf>,
    scenario: &str,
    levels: &[f64],
    with_vibration: bool,
) -> Result<Vec<ReceptorChange>> {
    let mut rows_by_key = BTreeMap::<ReceptorKey, Pair<Vec<ReceptorRow>>>::new();
    read_receptors(&folders.before, scenario, with_vibration, |key, row| {
        rows_by_key.entry(key).or_default().before.push(row);
    })?;
    read_receptors(&folders.after, scenario, with_vibration, |key, row| {
        rows_by_key.entry(key).or_default().after.push(row);
    })?;

    let mut changes = Vec::new();
    for (key, rows) in &rows_by_key {
        for matched in match_rows(rows) {
            changes.extend(changes_of_receptor(scenario, key, matched, levels));
        }
    }

    let sort_level = |change: &ReceptorChange| change.level.unwrap_or(f64::MAX);
    changes.sort_by(|a, b| {
        let by_level = sort_level(a).total_cmp(&sort_level(b));
        by_level.then(a.change.cmp(&b.change))
    });
    Ok(changes)
}

/// Passes each receptor of one scenario in a run to `visit`.
fn read_receptors(
    run: &Path,
    scenario: &str,
    with_vibration: bool,
    visit: impl FnMut(ReceptorKey, ReceptorRow),
) -> Result<()> {
    let path = run.join(gpkg::FILE);
    query_receptors(&path, scenario, with_vibration, visit).map_err(|cause| {
        Error::usage(
            format!("{}: {cause}", path.display()),
            "Give the folder of a run whose files are as railnoise wrote them.",
        )
    })
}

fn query_receptors(
    path: &Path,
    scenario: &str,
    with_vibration: bool,
    mut visit: impl FnMut(ReceptorKey, ReceptorRow),
) -> rusqlite::Result<()> {
    let connection = Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_ONLY)?;
    let vibration = if with_vibration {
        "'vibration ' || vibration_impact"
    } else {
        "NULL"
    };
    let mut statement = connection.prepare(&format!(
        "SELECT receptor_id, kind, geom, ldn, \
         'STB ' || stb_impact || ', FTA ' || coalesce(fta_impact, 'not judged'), {vibration} \
         FROM receptors WHERE scenario = ?"
    ))?;

    let mut rows = statement.query([scenario])?;
    while let Some(row) = rows.next()? {
        let key = ReceptorKey {
            id: row.get(0)?,
            kind: row.get(1)?,
        };
        let findings: [Option<String>; 2] = [row.get(4)?, row.get(5)?];
        let receptor = ReceptorRow {
            geometry: row.get(2)?,
            ldn: row.get(3)?,
            finding: Vec::from_iter(findings.into_iter().flatten()).join(", "),
        };
        visit(key, receptor);
    }
    Ok(())
}

/// Matches the receptors that share a key: those in the same place first, and the rest from the
/// loudest down.
fn match_rows(rows: &Pair<Vec<ReceptorRow>>) -> Vec<MatchedRows<'_>> {
    // Each list is in reverse, so that `pop` gives the rows in their order.
    let mut later_by_place = FxHashMap::<&[u8], Vec<&ReceptorRow>>::default();
    for row in &rows.after {
        later_by_place
            .entry(&row.geometry)
            .or_default()
            .insert(0, row);
    }

    let mut matches = Vec::new();
    let mut unmatched_before = Vec::new();
    for row in &rows.before {
        let in_same_place = later_by_place.get_mut(&row.geometry[..]).and_then(Vec::pop);
        match in_same_place {
            Some(later) => matches.push(Pair {
                before: Some(row),
                after: Some(later),
            }),
            None => unmatched_before.push(row),
        }
    }

    let mut unmatched_after: Vec<_> = later_by_place.into_values().flatten().collect();
    sort_loudest_first(&mut unmatched_before);
    sort_loudest_first(&mut unmatched_after);
    for rank in 0..unmatched_before.len().max(unmatched_after.len()) {
        matches.push(Pair {
            before: unmatched_before.get(rank).copied(),
            after: unmatched_after.get(rank).copied(),
        });
    }
    matches
}

fn sort_loudest_first(rows: &mut [&ReceptorRow]) {
    rows.sort_by(|a, b| b.ldn.unwrap_or(0.0).total_cmp(&a.ldn.unwrap_or(0.0)));
}

/// A change for each contour that a receptor entered or left, and one if its finding differs.
fn changes_of_receptor(
    scenario: &str,
    key: &ReceptorKey,
    rows: MatchedRows<'_>,
    levels: &[f64],
) -> Vec<ReceptorChange> {
    let ldn = rows.map(|row| row?.ldn);
    let new_change = |change, level, findings| ReceptorChange {
        scenario: scenario.into(),
        level,
        change,
        receptor_id: key.id.clone(),
        kind: key.kind.clone(),
        ldn_before: ldn.before,
        ldn_after: ldn.after,
        findings,
    };

    let mut changes = Vec::new();
    for &level in levels {
        let is_inside = ldn.map(|ldn| ldn.is_some_and(|ldn| ldn >= level));
        let change = match (is_inside.before, is_inside.after) {
            (false, true) => ReceptorChangeKind::Entered,
            (true, false) => ReceptorChangeKind::Left,
            _ => continue,
        };
        changes.push(new_change(change, Some(level), None));
    }

    if let Some(before) = rows.before
        && let Some(after) = rows.after
        && before.finding != after.finding
    {
        let findings = [before.finding.clone(), after.finding.clone()];
        changes.push(new_change(
            ReceptorChangeKind::Finding,
            None,
            Some(findings),
        ));
    }
    changes
}

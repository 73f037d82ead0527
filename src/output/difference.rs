//! What changed between two runs, read back from their folders.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use rusqlite::{Connection, OpenFlags};
use rustc_hash::FxHashMap;
use serde::Serialize;
use serde_json::{Value, json};

use super::gpkg;
use crate::base::error::{Error, Result};
use crate::report::record::{self, Record};

#[derive(Serialize)]
pub(crate) struct Input {
    pub file: String,
    /// "added", "removed" or "changed".
    pub change: &'static str,
}

#[derive(Serialize)]
pub(crate) struct Setting {
    pub key: String,
    pub before: Value,
    pub after: Value,
}

/// A total of one contour, or without a level a count of findings.
#[derive(Serialize)]
pub(crate) struct Figure {
    pub scenario: String,
    pub level: Option<f64>,
    pub field: String,
    pub before: Option<f64>,
    pub after: Option<f64>,
}

#[derive(Serialize)]
pub(crate) struct Move {
    pub scenario: String,
    pub level: Option<f64>,
    /// "entered", "left" or "finding".
    pub change: &'static str,
    pub receptor_id: String,
    pub kind: String,
    pub ldn_before: Option<f64>,
    pub ldn_after: Option<f64>,
    /// Before and after, if that is what changed.
    pub findings: Option<[String; 2]>,
}

#[derive(Serialize)]
pub(crate) struct Difference {
    pub inputs: Vec<Input>,
    pub settings: Vec<Setting>,
    pub totals: Vec<Figure>,
    pub receptors: Vec<Move>,
}

/// The keys whose values differ, each with both values, in the order in which they first come.
fn changed<K: PartialEq + Clone, V: PartialEq + Clone>(
    [before, after]: [Vec<(K, V)>; 2],
) -> Vec<(K, [Option<V>; 2])> {
    let find = |side: &[(K, V)], key: &K| {
        side.iter()
            .find(|(known, _)| known == key)
            .map(|(_, value)| value.clone())
    };
    let keys = before
        .iter()
        .chain(after.iter().filter(|(key, _)| find(&before, key).is_none()))
        .map(|(key, _)| key.clone());
    keys.map(|key| (key.clone(), [find(&before, &key), find(&after, &key)]))
        .filter(|(_, [a, b])| a != b)
        .collect()
}

/// Each value that is set, under a key such as `scenario[2].operations.file`.
fn flatten(key: &str, value: &Value) -> Vec<(String, Value)> {
    match value {
        Value::Null => Vec::new(),
        Value::Object(map) => map
            .iter()
            .flat_map(|(name, inner)| {
                flatten(format!("{key}.{name}").trim_start_matches('.'), inner)
            })
            .collect(),
        Value::Array(items) if items.iter().all(Value::is_object) => (1..)
            .zip(items)
            .flat_map(|(i, inner)| flatten(&format!("{key}[{i}]"), inner))
            .collect(),
        other => vec![(key.to_owned(), other.clone())],
    }
}

/// A scenario, a level and a field.
type Subject = (String, Option<f64>, String);

fn figures(record: &Record) -> Vec<(Subject, f64)> {
    let contours = record
        .totals
        .iter()
        .map(|total| (&*total.scenario, Some(total.level), &total.counts));
    let findings = record
        .impact
        .iter()
        .filter_map(|row| Some((row.get("scenario")?.as_str()?, None, row)));
    let each = contours
        .chain(findings)
        .flat_map(|(scenario, level, fields)| {
            fields.iter().map(move |(field, value)| {
                Some(((scenario.to_owned(), level, field.clone()), value.as_f64()?))
            })
        });
    each.flatten().collect()
}

struct Listed {
    geometry: Vec<u8>,
    ldn: Option<f64>,
    finding: String,
}

/// By ID and kind, the receptors before and after.
type Pairs = BTreeMap<(String, String), [Vec<Listed>; 2]>;

/// The receptors of one scenario in both runs.
fn receptors(folders: &[PathBuf; 2], scenario: &str) -> Result<Pairs> {
    let mut all = BTreeMap::<_, [Vec<Listed>; 2]>::new();
    for (side, path) in folders
        .iter()
        .map(|folder| folder.join(gpkg::FILE))
        .enumerate()
    {
        let mut read = || -> rusqlite::Result<()> {
            let connection = Connection::open_with_flags(&path, OpenFlags::SQLITE_OPEN_READ_ONLY)?;
            let sql = "SELECT receptor_id, kind, geom, ldn, coalesce('STB ' || stb_impact || ', FTA ' || coalesce(fta_impact, 'not judged'), '') FROM receptors WHERE scenario = ?";
            let mut statement = connection.prepare(sql)?;
            let mut rows = statement.query([scenario])?;
            while let Some(row) = rows.next()? {
                all.entry((row.get(0)?, row.get(1)?)).or_default()[side].push(Listed {
                    geometry: row.get(2)?,
                    ldn: row.get(3)?,
                    finding: row.get(4)?,
                });
            }
            Ok(())
        };
        read().map_err(|cause| {
            Error::usage(
                format!("{}: {cause}", path.display()),
                "Give the folder of a run whose files are as railnoise wrote them.",
            )
        })?;
    }
    Ok(all)
}

/// Pairs the receptors that share an ID: those in the same place first, and the rest from the loudest down.
fn pairs([before, after]: &[Vec<Listed>; 2]) -> Vec<[Option<&Listed>; 2]> {
    let mut places = FxHashMap::<&[u8], Vec<&Listed>>::default();
    after.iter().for_each(|listed| {
        places
            .entry(&listed.geometry)
            .or_default()
            .insert(0, listed)
    });
    let (mut pairs, mut rest) = (Vec::new(), [Vec::new(), Vec::new()]);
    for listed in before {
        match places.get_mut(&listed.geometry[..]).and_then(Vec::pop) {
            Some(same) => pairs.push([Some(listed), Some(same)]),
            None => rest[0].push(listed),
        }
    }
    rest[1].extend(places.into_values().flatten());
    rest.iter_mut().for_each(|side| {
        side.sort_by(|a, b| b.ldn.unwrap_or(0.0).total_cmp(&a.ldn.unwrap_or(0.0)))
    });
    pairs.extend(
        (0..rest[0].len().max(rest[1].len()))
            .map(|i| [0, 1].map(|side| rest[side].get(i).copied())),
    );
    pairs
}

fn moves(folders: &[PathBuf; 2], scenario: &str, levels: &[f64]) -> Result<Vec<Move>> {
    let mut moves = Vec::new();
    for ((id, kind), sides) in &receptors(folders, scenario)? {
        for pair in pairs(sides) {
            let [ldn_before, ldn_after] = pair.map(|listed| listed?.ldn);
            let mut add = |level, change, findings| {
                moves.push(Move {
                    scenario: scenario.into(),
                    level,
                    change,
                    receptor_id: id.clone(),
                    kind: kind.clone(),
                    ldn_before,
                    ldn_after,
                    findings,
                })
            };
            for level in levels
                .iter()
                .filter(|level| (ldn_before >= Some(**level)) != (ldn_after >= Some(**level)))
            {
                add(
                    Some(*level),
                    if ldn_after >= Some(*level) {
                        "entered"
                    } else {
                        "left"
                    },
                    None,
                );
            }
            if let [Some(before), Some(after)] = pair
                && before.finding != after.finding
            {
                add(
                    None,
                    "finding",
                    Some([before.finding.clone(), after.finding.clone()]),
                );
            }
        }
    }
    moves.sort_by(|a, b| {
        a.level
            .unwrap_or(f64::MAX)
            .total_cmp(&b.level.unwrap_or(f64::MAX))
            .then(a.change.cmp(b.change))
    });
    Ok(moves)
}

impl Difference {
    /// A folder of results stands for its latest run.
    pub(crate) fn between(before: &Path, after: &Path) -> Result<Self> {
        let run = |folder: &Path| {
            Some(folder.join("latest"))
                .filter(|latest| latest.join(record::FILE).exists())
                .unwrap_or(folder.to_owned())
        };
        let folders = [run(before), run(after)];
        let records = [Record::read(&folders[0])?, Record::read(&folders[1])?];
        let hashes = records.each_ref().map(|record| {
            record
                .inputs
                .iter()
                .map(|input| (input.file.clone(), input.sha256.clone()))
                .collect()
        });
        let input = |(file, [before, after]): (_, [Option<String>; 2])| Input {
            file,
            change: if before.is_none() {
                "added"
            } else if after.is_none() {
                "removed"
            } else {
                "changed"
            },
        };
        let settings = records.each_ref().map(|r| {
            [
                flatten(
                    "",
                    &json!({ "version": r.version, "libraries": r.libraries }),
                ),
                flatten("", &r.settings),
            ]
            .concat()
        });
        let setting = |(key, [before, after]): (_, [Option<Value>; 2])| Setting {
            key,
            before: before.unwrap_or_default(),
            after: after.unwrap_or_default(),
        };
        let figure = |((scenario, level, field), [before, after]): (_, [Option<f64>; 2])| Figure {
            scenario,
            level,
            field,
            before,
            after,
        };
        let is_in_both = |total: &&record::Total| {
            records[1]
                .totals
                .iter()
                .any(|other| (&other.scenario, other.level) == (&total.scenario, total.level))
        };
        let common: Vec<&record::Total> = records[0].totals.iter().filter(is_in_both).collect();
        let of_scenario = |totals: &[&record::Total]| {
            moves(
                &folders,
                &totals[0].scenario,
                &totals.iter().map(|total| total.level).collect::<Vec<_>>(),
            )
        };
        Ok(Self {
            inputs: changed(hashes).into_iter().map(input).collect(),
            settings: changed(settings).into_iter().map(setting).collect(),
            totals: changed(records.each_ref().map(figures))
                .into_iter()
                .map(figure)
                .collect(),
            receptors: common
                .chunk_by(|a, b| a.scenario == b.scenario)
                .map(of_scenario)
                .collect::<Result<Vec<_>>>()?
                .into_iter()
                .flatten()
                .collect(),
        })
    }
}

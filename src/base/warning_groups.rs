//! Warnings as people read them: one message for each code and file, the worst first.

use std::fmt::{self, Display};

use rustc_hash::FxHashMap;

use super::format::{grouped, quoted, some_of};
use super::log::{FileLocation, Warning, WarningCode};

/// How many different messages of a group are spelt out.
const MESSAGES_SHOWN: usize = 10;
/// How many rows are named for a message that several share.
const ROWS_SHOWN: usize = 10;

/// The warnings of one code about one file.
pub(crate) struct WarningGroup<'a> {
    pub code: WarningCode,
    pub file: &'a str,
    pub accepted: bool,
    /// The first few different messages.
    pub messages: Vec<GroupedMessage<'a>>,
    /// How many warnings those leave out.
    pub left_out: usize,
}

/// One message, for all the rows that have it.
pub(crate) struct GroupedMessage<'a> {
    /// Such as `rows 4, 9, "Speed"`. Empty if it is about the whole file.
    pub location: String,
    pub message: String,
    pub fix: &'a str,
}

/// Sorts warnings into groups, which come in the order of their first members.
fn group_by<'a, K: std::hash::Hash + Eq>(
    warnings: impl IntoIterator<Item = &'a Warning>,
    key: impl Fn(&'a Warning) -> K,
) -> Vec<Vec<&'a Warning>> {
    let mut positions = FxHashMap::default();
    let mut groups: Vec<Vec<&Warning>> = Vec::new();
    for warning in warnings {
        let position = *positions.entry(key(warning)).or_insert(groups.len());
        if position == groups.len() {
            groups.push(Vec::new());
        }
        groups[position].push(warning);
    }
    groups
}

impl<'a> GroupedMessage<'a> {
    /// `alike` are one or more warnings with the same message and fix.
    fn new(alike: &[&'a Warning]) -> Self {
        let first = alike[0];
        if alike.len() == 1 {
            Self {
                location: first.location.within_file(),
                message: first.location.with_sub_segment(&first.message),
                fix: &first.fix,
            }
        } else {
            Self {
                location: list_locations(alike),
                message: first.message.clone(),
                fix: &first.fix,
            }
        }
    }
}

/// Where in their file several warnings are. A column that they share is named once.
fn list_locations(warnings: &[&Warning]) -> String {
    let locations = || warnings.iter().map(|warning| &warning.location);
    let column = &warnings[0].location.column;
    let in_one_column = locations().all(|other| other.column == *column && other.row.is_some());
    if !in_one_column {
        return some_of(locations().map(FileLocation::within_file), ROWS_SHOWN);
    }

    let rows = if locations().all(|location| location.feature.is_some()) {
        let names = locations().filter_map(|location| location.feature.as_deref());
        some_of(names, ROWS_SHOWN)
    } else {
        let rows = locations().filter_map(|location| location.row);
        format!(
            "rows {}",
            some_of(rows.map(|row| row.to_string()), ROWS_SHOWN)
        )
    };
    match column {
        Some(name) => format!("{rows}, {}", quoted(name)),
        None => rows,
    }
}

impl<'a> WarningGroup<'a> {
    /// `warnings` come worst first, and so do the groups.
    pub(crate) fn all(warnings: &'a [Warning]) -> Vec<Self> {
        let groups = group_by(warnings, |warning| (warning.code, &warning.location.file));
        groups.into_iter().map(Self::new).collect()
    }

    fn new(warnings: Vec<&'a Warning>) -> Self {
        let first = warnings[0];
        let by_message = group_by(warnings, |warning| (&warning.message, &warning.fix));
        Self {
            code: first.code,
            file: &first.location.file,
            accepted: first.accepted,
            messages: by_message
                .iter()
                .take(MESSAGES_SHOWN)
                .map(|alike| GroupedMessage::new(alike))
                .collect(),
            left_out: by_message.iter().skip(MESSAGES_SHOWN).map(Vec::len).sum(),
        }
    }

    /// What stands for the warnings that are left out, if any are.
    pub(crate) fn remainder(&self) -> Option<String> {
        (self.left_out > 0).then(|| {
            format!(
                "and {} more, which run.json lists",
                grouped(self.left_out as f64, 0)
            )
        })
    }
}

impl Display for WarningGroup<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "warning[{}]: {}", self.code, self.file)?;
        for (i, grouped) in self.messages.iter().enumerate() {
            let GroupedMessage {
                location, message, ..
            } = grouped;
            match (i, location.is_empty()) {
                (0, true) => write!(f, ": {message}")?,
                (0, false) => write!(f, ", {location}: {message}")?,
                (_, true) => write!(f, "\n  also: {message}")?,
                (_, false) => write!(f, "\n  also {location}: {message}")?,
            }
        }
        if let Some(remainder) = self.remainder() {
            write!(f, "\n  {remainder}")?;
        }

        let mut fixes_shown = Vec::new();
        for GroupedMessage { fix, .. } in &self.messages {
            if !fixes_shown.contains(&fix) {
                write!(f, "\n  {fix}")?;
                fixes_shown.push(fix);
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::log::{Log, fault};

    #[test]
    fn the_worst_comes_first_and_like_messages_share_a_line() {
        let file = FileLocation::file("a.shp");
        let mut log = Log::default();
        for row in 1..=12 {
            log.warn(
                WarningCode::InvalidPolygon,
                &file.row(row),
                "repaired",
                "Check it.",
            );
        }
        log.warn_by_size(
            WarningCode::TrackGap,
            40.0,
            &file.row(1),
            fault("40 ft", "Close it."),
        );
        log.warn_by_size(
            WarningCode::TrackGap,
            900.0,
            &file.row(2),
            fault("900 ft", "Close it."),
        );
        let warnings = log.warnings(&[]);
        let printed: Vec<String> = WarningGroup::all(&warnings)
            .iter()
            .map(ToString::to_string)
            .collect();
        assert_eq!(
            printed,
            [
                "warning[track-gap]: a.shp, row 2: 900 ft\n  also row 1: 40 ft\n  Close it.",
                "warning[invalid-polygon]: a.shp, rows 1, 2, 3, 4, 5, 6, 7, 8, 9, 10 and 2 more: \
                 repaired\n  Check it.",
            ]
        );
    }
}

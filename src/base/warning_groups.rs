//! Warnings as people read them: one message for each code and file, the worst first.

use std::fmt::{self, Display};

use rustc_hash::FxHashMap;

use super::format::{grouped, some_of};
use super::log::{Warning, WarningCode};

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
    pub place: String,
    pub message: String,
    pub fix: &'a str,
}

/// Sorts warnings into groups, which come in the order of their first members.
fn grouped_by<'a, K: std::hash::Hash + Eq>(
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
    fn new(alike: &[&'a Warning]) -> Self {
        let Warning {
            location: place,
            message,
            fix,
            ..
        } = alike[0];
        if alike.len() == 1 {
            return Self {
                place: place.within_file(),
                message: place.with_sub_segment(message),
                fix,
            };
        }
        let in_one_column = alike
            .iter()
            .all(|other| other.location.column == place.column && other.location.row.is_some());
        let places = if in_one_column {
            let rows = alike
                .iter()
                .filter_map(|warning| warning.location.row)
                .map(|row| row.to_string());
            let column = place
                .column
                .as_deref()
                .map(|name| format!(", {}", super::format::quoted(name)));
            format!(
                "rows {}{}",
                some_of(rows, ROWS_SHOWN),
                column.unwrap_or_default()
            )
        } else {
            some_of(
                alike.iter().map(|warning| warning.location.within_file()),
                ROWS_SHOWN,
            )
        };
        Self {
            place: places,
            message: message.clone(),
            fix,
        }
    }
}

impl<'a> WarningGroup<'a> {
    /// `warnings` come worst first, and so do the groups.
    pub(crate) fn all(warnings: &'a [Warning]) -> Vec<Self> {
        let groups = grouped_by(warnings, |warning| (warning.code, &warning.location.file));
        groups.into_iter().map(Self::new).collect()
    }

    fn new(warnings: Vec<&'a Warning>) -> Self {
        let first = warnings[0];
        let by_message = grouped_by(warnings, |warning| (&warning.message, &warning.fix));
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
        for (i, GroupedMessage { place, message, .. }) in self.messages.iter().enumerate() {
            match (i, place.is_empty()) {
                (0, true) => write!(f, ": {message}")?,
                (0, false) => write!(f, ", {place}: {message}")?,
                (_, true) => write!(f, "\n  also: {message}")?,
                (_, false) => write!(f, "\n  also {place}: {message}")?,
            }
        }
        if let Some(remainder) = self.remainder() {
            write!(f, "\n  {remainder}")?;
        }
        let mut fixes = Vec::new();
        for GroupedMessage { fix, .. } in &self.messages {
            if !fixes.contains(&fix) {
                write!(f, "\n  {fix}")?;
                fixes.push(fix);
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::log::{FileLocation, Log, fault};

    #[test]
    fn the_worst_comes_first_and_like_messages_share_a_line() {
        let (file, mut log) = (FileLocation::file("a.shp"), Log::default());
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
                "warning[invalid-polygon]: a.shp, rows 1, 2, 3, 4, 5, 6, 7, 8, 9, 10 and 2 more: repaired\n  Check it.",
            ]
        );
    }
}

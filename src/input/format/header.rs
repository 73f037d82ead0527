//! Finds the headings of a table that may have a title above it, and two rows of them.

use super::table::Line;
use crate::base::limits;
use crate::base::words::plain;
use crate::input::table::cell::{self, tidy};
use crate::input::table::columns::Schema;
use crate::study::settings::DecimalMark;

/// How far down the headings are looked for.
pub(super) const ROWS_SEARCHED: usize = 30;
/// Second lines of a heading that leave its meaning as it is.
const HARMLESS: [&str; 13] = [
    "", "no", "number", "id", "mp", "mi", "mph", "ft", "feet", "tpd", "perday", "pertrain", "notch",
];

pub(super) struct Header {
    pub names: Vec<String>,
    /// The index of its last line.
    pub last: usize,
    /// How many of its names are known.
    pub score: usize,
}

pub(super) fn is_number(text: &str) -> bool {
    cell::number(&tidy(text), &["mp"], Some(DecimalMark::Point)).is_ok()
}

fn names(line: &Line) -> Vec<String> {
    line.texts
        .iter()
        .take(limits::COLUMNS)
        .map(|name| tidy(name).trim_matches('"').to_owned())
        .collect()
}

/// The names of a header in two rows. A blank upper cell belongs to the merged cell on its left.
fn joined(upper: &[String], lower: &[String], schema: &Schema<'_>) -> Vec<String> {
    let at = |row: &[String], i: usize| row.get(i).cloned().unwrap_or_default();
    let width = upper.len().max(lower.len());
    let spanning = |i: usize| {
        (0..=i)
            .rev()
            .map(|j| at(upper, j))
            .find(|name| !name.is_empty())
            .unwrap_or_default()
    };
    let both = |i: usize| {
        if at(lower, i).is_empty() {
            at(upper, i)
        } else {
            format!("{} {}", spanning(i), at(lower, i))
                .trim()
                .to_owned()
        }
    };
    let upper_alone = |i: usize| {
        if HARMLESS.contains(&&*plain(&at(lower, i))) {
            at(upper, i)
        } else {
            String::new()
        }
    };
    let readings: [Vec<String>; 3] = [
        (0..width).map(both).collect(),
        (0..width).map(upper_alone).collect(),
        (0..width).map(|i| at(lower, i)).collect(),
    ];
    let known = readings.each_ref().map(|names| schema.recognises(names));
    (0..width)
        .map(|i| readings[(0..3).find(|reading| known[*reading][i]).unwrap_or(0)][i].clone())
        .collect()
}

pub(super) fn find(lines: &[Line], schema: &Schema<'_>) -> Option<Header> {
    let header = |names: Vec<String>, last| Header {
        score: schema
            .recognises(&names)
            .iter()
            .filter(|known| **known)
            .count(),
        names,
        last,
    };
    let filled = |line: &Line| {
        line.texts
            .iter()
            .filter(|cell| !tidy(cell).is_empty())
            .count()
    };
    let mut best: Option<Header> = None;
    for (i, line) in lines
        .iter()
        .enumerate()
        .filter(|(_, line)| filled(line) > 0)
        .take(ROWS_SEARCHED)
    {
        let mut found = header(names(line), i);
        if let Some(next) = lines
            .get(i + 1)
            .filter(|next| filled(next) > 0 && !next.texts.iter().any(is_number))
        {
            let (lower, alone) = (names(next), header(names(next), i + 1).score);
            let two = header(joined(&found.names, &lower, schema), i + 1);
            let is_units = lower
                .iter()
                .all(|name| name.starts_with(['(', '[']) || HARMLESS.contains(&&*plain(name)));
            if two.score > found.score.max(alone) || (is_units && found.score > 0) {
                found = two;
            }
        }
        // With nothing known, the first row of several cells is what the user will recognise in the message.
        let rank = |header: &Header| {
            (
                header.score,
                header.names.iter().filter(|name| !name.is_empty()).count() > 1,
            )
        };
        if best.as_ref().is_none_or(|best| rank(&found) > rank(best)) {
            best = Some(found);
        }
        if best
            .as_ref()
            .is_some_and(|best| best.score > 1 && best.last < i)
            && line.texts.iter().any(is_number)
        {
            break;
        }
    }
    best
}

/// How many known names the best header among some lines has.
pub(super) fn score(lines: &[Line], schema: &Schema<'_>) -> usize {
    find(lines, schema).map_or(0, |header| header.score)
}

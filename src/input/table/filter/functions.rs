//! The functions that a filter may call: those of GDAL's SQL, and the common ones of SQLite.

use std::ops::RangeInclusive;

use super::value::Value;
use crate::base::words::keywords;
use crate::input::format::osm::tag_in_list;
use crate::study::settings::DecimalMark;

keywords! {
    Function, "a function" {
        Upper = "UPPER",
        Lower = "LOWER",
        Trim = "TRIM",
        TrimStart = "LTRIM",
        TrimEnd = "RTRIM",
        Length = "LENGTH",
        Substring = "SUBSTR" | "SUBSTRING",
        Replace = "REPLACE",
        Position = "INSTR",
        Concatenate = "CONCAT",
        Coalesce = "COALESCE" | "IFNULL",
        NullIf = "NULLIF",
        Absolute = "ABS",
        Round = "ROUND",
        Truncate = "TRUNC",
        Like = "LIKE",
        Glob = "GLOB",
        Tag = "HSTORE_GET_VALUE",
    }
}

impl Function {
    /// How many arguments it takes.
    pub(super) fn arity(self) -> RangeInclusive<usize> {
        match self {
            Self::Upper | Self::Lower | Self::Length | Self::Absolute | Self::Truncate => 1..=1,
            Self::Trim | Self::TrimStart | Self::TrimEnd | Self::Round => 1..=2,
            Self::Position | Self::NullIf | Self::Glob | Self::Tag => 2..=2,
            Self::Substring | Self::Like => 2..=3,
            Self::Replace => 3..=3,
            Self::Concatenate | Self::Coalesce => 1..=usize::MAX,
        }
    }

    pub(super) fn call(self, arguments: Vec<Value<'_>>, mark: Option<DecimalMark>) -> Value<'_> {
        match self {
            Self::Coalesce => arguments
                .into_iter()
                .find(|value| *value != Value::Null)
                .unwrap_or(Value::Null),
            Self::NullIf if arguments[0].equals(&arguments[1], mark) == Some(true) => Value::Null,
            Self::NullIf => arguments[0].clone(),
            _ => self
                .of_known_values(&arguments, mark)
                .unwrap_or(Value::Null),
        }
    }

    /// `None` if an argument is blank, or is not the number that it should be.
    fn of_known_values(
        self,
        arguments: &[Value<'_>],
        mark: Option<DecimalMark>,
    ) -> Option<Value<'static>> {
        let texts: Vec<_> = arguments
            .iter()
            .map(Value::as_text)
            .collect::<Option<_>>()?;
        let number = |position: usize| arguments.get(position)?.as_number(mark);
        let text = &*texts[0];
        let is_trimmed = |c: char| texts.get(1).map_or(c == ' ', |set| set.contains(c));
        Some(match self {
            Self::Upper => Value::text(text.to_uppercase()),
            Self::Lower => Value::text(text.to_lowercase()),
            Self::Trim => Value::text(text.trim_matches(is_trimmed).to_owned()),
            Self::TrimStart => Value::text(text.trim_start_matches(is_trimmed).to_owned()),
            Self::TrimEnd => Value::text(text.trim_end_matches(is_trimmed).to_owned()),
            Self::Length => Value::Whole(text.chars().count() as i64),
            Self::Substring => Value::text(substring(text, number(1)?, number(2))),
            Self::Replace if texts[1].is_empty() => Value::text(text.to_owned()),
            Self::Replace => Value::text(text.replace(&*texts[1], &texts[2])),
            Self::Position => Value::Whole(
                text.find(&*texts[1])
                    .map_or(0, |at| 1 + text[..at].chars().count() as i64),
            ),
            Self::Concatenate => Value::text(texts.concat()),
            Self::Absolute => Value::Number(number(0)?.abs()),
            Self::Truncate => Value::Number(number(0)?.trunc()),
            Self::Round => Value::Number(crate::base::format::round(
                number(0)?,
                number(1).unwrap_or(0.0) as usize,
            )),
            Self::Like => {
                let escape = texts
                    .get(2)
                    .and_then(|escape| escape.to_lowercase().chars().next());
                Value::Truth(matches(
                    &like_pattern(&texts[1].to_lowercase(), escape),
                    &text.to_lowercase(),
                ))
            }
            Self::Glob => Value::Truth(matches(&glob_pattern(&texts[1]), text)),
            Self::Tag => Value::text(tag_in_list(text, &texts[1])?),
            Self::Coalesce | Self::NullIf => return None,
        })
    }
}

/// `start` counts from 1, or back from the end if it is negative.
fn substring(text: &str, start: f64, length: Option<f64>) -> String {
    let skipped = if start < 0.0 {
        text.chars().count() as f64 + start
    } else {
        start - 1.0
    };
    text.chars()
        .skip(skipped as usize)
        .take(length.map_or(usize::MAX, |length| length as usize))
        .collect()
}

/// One step of a pattern.
enum Step {
    /// Any run of characters, or none.
    Run,
    /// One character that is in one of the ranges, or with `negated` in none of them.
    One {
        ranges: Vec<RangeInclusive<char>>,
        negated: bool,
    },
}

impl Step {
    const ANY: Self = Self::One {
        ranges: Vec::new(),
        negated: true,
    };

    fn exactly(c: char) -> Self {
        Self::One {
            ranges: vec![c..=c],
            negated: false,
        }
    }
}

fn like_pattern(pattern: &str, escape: Option<char>) -> Vec<Step> {
    let mut steps = Vec::new();
    let mut characters = pattern.chars();
    while let Some(c) = characters.next() {
        steps.push(match c {
            _ if Some(c) == escape => Step::exactly(characters.next().unwrap_or(c)),
            '%' => Step::Run,
            '_' => Step::ANY,
            _ => Step::exactly(c),
        });
    }
    steps
}

fn glob_pattern(pattern: &str) -> Vec<Step> {
    let mut steps = Vec::new();
    let mut characters = pattern.chars().peekable();
    while let Some(c) = characters.next() {
        steps.push(match c {
            '*' => Step::Run,
            '?' => Step::ANY,
            '[' => {
                let negated = characters.next_if_eq(&'^').is_some();
                let mut ranges = Vec::new();
                while let Some(low) = characters.next().filter(|c| *c != ']') {
                    let high = characters.next_if_eq(&'-').and_then(|_| characters.next());
                    ranges.push(low..=high.unwrap_or(low));
                }
                Step::One { ranges, negated }
            }
            _ => Step::exactly(c),
        });
    }
    steps
}

/// On a mismatch, the last run takes one more character and the rest is tried again.
fn matches(pattern: &[Step], text: &str) -> bool {
    let text: Vec<char> = text.chars().collect();
    let mut step = 0;
    let mut position = 0;
    let mut last_run: Option<(usize, usize)> = None;
    while position < text.len() {
        match pattern.get(step) {
            Some(Step::Run) => last_run = Some((step, position)),
            Some(Step::One { ranges, negated })
                if ranges.iter().any(|range| range.contains(&text[position])) != *negated =>
            {
                position += 1;
            }
            _ => {
                let Some((run, run_end)) = last_run else {
                    return false;
                };
                step = run;
                position = run_end + 1;
                last_run = Some((step, position));
            }
        }
        step += 1;
    }
    pattern[step..].iter().all(|step| matches!(step, Step::Run))
}

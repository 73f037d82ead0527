//! The functions that a filter may call: those of GDAL's SQL, and the common ones of SQLite.

use std::ops::RangeInclusive;

use super::pattern::Pattern;
use super::value::Value;
use crate::base::format::round;
use crate::base::words::keywords;
use crate::input::table::packed_tags::packed_tag;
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

    /// There must be as many arguments as [`Self::arity`] allows.
    pub(super) fn call(self, arguments: Vec<Value<'_>>, mark: Option<DecimalMark>) -> Value<'_> {
        match self {
            Self::Coalesce => arguments
                .into_iter()
                .find(|value| *value != Value::Null)
                .unwrap_or(Value::Null),
            Self::NullIf if arguments[0].equals(&arguments[1], mark) == Some(true) => Value::Null,
            Self::NullIf => arguments[0].clone(),
            _ => self
                .call_without_nulls(&arguments, mark)
                .unwrap_or(Value::Null),
        }
    }

    /// `None` if an argument is blank, or is not the number that it should be.
    fn call_without_nulls(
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
            Self::Position => Value::Whole(position_of(&texts[1], text)),
            Self::Concatenate => Value::text(texts.concat()),
            Self::Absolute => Value::Number(number(0)?.abs()),
            Self::Truncate => Value::Number(number(0)?.trunc()),
            Self::Round => {
                let decimals = number(1).unwrap_or(0.0) as usize;
                Value::Number(round(number(0)?, decimals))
            }
            Self::Like => Value::Truth(is_like(text, &texts[1], texts.get(2).map(|text| &**text))),
            Self::Glob => Value::Truth(Pattern::glob(&texts[1]).matches(text)),
            Self::Tag => Value::text(packed_tag(text, &texts[1])?),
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
    let taken = length.map_or(usize::MAX, |length| length as usize);
    text.chars().skip(skipped as usize).take(taken).collect()
}

/// The character at which `part` first starts, from 1. It is 0 if `text` lacks it.
fn position_of(part: &str, text: &str) -> i64 {
    match text.find(part) {
        Some(offset) => 1 + text[..offset].chars().count() as i64,
        None => 0,
    }
}

/// SQL's LIKE, regardless of case.
fn is_like(text: &str, pattern: &str, escape: Option<&str>) -> bool {
    let escape = escape.and_then(|escape| escape.to_lowercase().chars().next());
    Pattern::like(&pattern.to_lowercase(), escape).matches(&text.to_lowercase())
}

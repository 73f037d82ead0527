//! The values of a filter, and how they compare.

use std::borrow::Cow;
use std::cmp::Ordering;

use crate::base::words::{Answer, Keyword};
use crate::input::table::cell::Cell;
use crate::input::table::number::parse_number;
use crate::study::settings::DecimalMark;

/// What a cell, a constant or any part of a filter comes to.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Value<'a> {
    /// A blank cell, or a test that one leaves undecided.
    Null,
    Truth(bool),
    /// Held apart from other numbers, since an ID may have more digits than a float keeps.
    Whole(i64),
    Number(f64),
    Text(Cow<'a, str>),
}

impl<'a> Value<'a> {
    pub(super) fn from_cell(cell: &'a Cell<'_>) -> Self {
        match cell {
            Cell::Blank | Cell::Error(_) => Self::Null,
            Cell::Text(text) | Cell::Date(text) => Self::Text(Cow::Borrowed(text)),
            Cell::Percent(percent) => Self::Text(format!("{percent}%").into()),
            Cell::Whole(whole) => Self::Whole(*whole),
            Cell::Number(number) => Self::Number(*number),
        }
    }

    /// Empty text is blank, as it is in a shapefile.
    pub(super) fn text(text: impl Into<Cow<'a, str>>) -> Self {
        let text = text.into();
        if text.is_empty() {
            Self::Null
        } else {
            Self::Text(text)
        }
    }

    /// A copy that shares its text.
    pub(super) fn borrowed(&self) -> Value<'_> {
        match self {
            Self::Text(text) => Value::Text(Cow::Borrowed(text)),
            other => other.clone(),
        }
    }

    pub(super) fn from_truth(truth: Option<bool>) -> Self {
        truth.map_or(Self::Null, Self::Truth)
    }

    /// `None` if it is neither true nor false.
    pub(super) fn truth(&self) -> Option<bool> {
        match self {
            Self::Null => None,
            Self::Truth(truth) => Some(*truth),
            Self::Whole(whole) => Some(*whole != 0),
            Self::Number(number) => Some(*number != 0.0),
            Self::Text(text) => Answer::parse(text).map(|answer| answer == Answer::Yes),
        }
    }

    /// A truth is 1 or 0, as in SQLite.
    pub(super) fn as_text(&self) -> Option<Cow<'_, str>> {
        match self {
            Self::Null => None,
            Self::Truth(truth) => Some(u8::from(*truth).to_string().into()),
            Self::Whole(whole) => Some(whole.to_string().into()),
            Self::Number(number) => Some(number.to_string().into()),
            Self::Text(text) => Some(Cow::Borrowed(text)),
        }
    }

    /// Text is read as any number in the file would be.
    pub(super) fn as_number(&self, mark: Option<DecimalMark>) -> Option<f64> {
        match self {
            Self::Null => None,
            Self::Truth(truth) => Some(f64::from(*truth)),
            Self::Whole(whole) => Some(*whole as f64),
            Self::Number(number) => Some(*number),
            Self::Text(text) if text.eq_ignore_ascii_case("true") => Some(1.0),
            Self::Text(text) if text.eq_ignore_ascii_case("false") => Some(0.0),
            Self::Text(text) if !text.contains(|c: char| c.is_ascii_digit()) => None,
            Self::Text(text) => parse_number(text, &["mp"], mark).ok(),
        }
    }

    fn as_whole(&self) -> Option<i64> {
        match self {
            Self::Whole(whole) => Some(*whole),
            Self::Text(text) => text.parse().ok(),
            _ => None,
        }
    }

    /// Whether it is blank, or a word such as "n/a" that stands for a number that is not known.
    pub(super) fn is_missing_number(&self) -> bool {
        self.as_text()
            .is_none_or(|text| Cell::Text(text).is_missing())
    }

    /// Whole numbers are compared exactly, and any others as floats.
    fn numeric_order(&self, other: &Value<'_>, mark: Option<DecimalMark>) -> Option<Ordering> {
        match (self.as_whole(), other.as_whole()) {
            (Some(ours), Some(theirs)) => Some(ours.cmp(&theirs)),
            _ => self.as_number(mark)?.partial_cmp(&other.as_number(mark)?),
        }
    }

    /// Two texts are equal as texts, so that the ID "01.10" is not "1.1". `None` if either is
    /// blank.
    pub(super) fn equals(&self, other: &Value<'_>, mark: Option<DecimalMark>) -> Option<bool> {
        match (self, other) {
            (Self::Null, _) | (_, Value::Null) => None,
            (Self::Text(ours), Value::Text(theirs)) => Some(text_order(ours, theirs).is_eq()),
            (Self::Truth(truth), _) => Some(other.truth() == Some(*truth)),
            (_, Value::Truth(truth)) => Some(self.truth() == Some(*truth)),
            _ => Some(self.numeric_order(other, mark) == Some(Ordering::Equal)),
        }
    }

    /// As numbers if both read as numbers, so that "9" comes before "10". `None` for a word
    /// beside a number.
    pub(super) fn order(&self, other: &Value<'_>, mark: Option<DecimalMark>) -> Option<Ordering> {
        match (self, other) {
            (Self::Text(ours), Value::Text(theirs)) => self
                .numeric_order(other, mark)
                .or_else(|| Some(text_order(ours, theirs))),
            _ => self.numeric_order(other, mark),
        }
    }
}

/// Regardless of case, and of whether a date is written 2020/01/31, as GDAL does it, or
/// 2020-01-31.
fn text_order(a: &str, b: &str) -> Ordering {
    fn letters(text: &str) -> impl Iterator<Item = char> {
        let is_date = matches!(
            text.as_bytes(),
            [b'0'..=b'9', _, _, _, b'/', _, _, b'/', _, _, ..]
        );
        text.chars()
            .map(move |c| if is_date && c == '/' { '-' } else { c })
            .flat_map(char::to_lowercase)
    }
    letters(a).cmp(letters(b))
}

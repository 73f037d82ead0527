//! Numbers as people write them: with units, footnotes, thousands separators and either decimal
//! mark.

use super::cell::Cell;
use super::text::without_footnote;
use crate::base::format::quoted;
use crate::base::log::{Fault, fault};
use crate::study::settings::DecimalMark;

pub(super) const DECIMAL_MARK_FIX: &str = "Say which mark the file uses, with \
    `decimal = \"point\"` or `decimal = \"comma\"` beside its `file`.";

/// Each is a decimal mark in some countries, and a thousands separator in others.
const MARKS: [char; 2] = ['.', ','];

/// Thousands separators that are nobody's decimal mark.
const SPACERS: [char; 3] = [' ', '\'', '’'];

/// What a file shows of its decimal mark.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum MarkEvidence {
    /// From the study, or from a number that can be read only one way.
    Known(DecimalMark),
    /// Nothing shows it, but those who write a decimal comma do not use this format.
    PointByCustom,
    /// Nothing shows it, and the format is used with both.
    PointByGuess,
    /// It shows both, or its semicolons leave it open.
    Either,
}

impl MarkEvidence {
    /// The mark that numbers are read with.
    pub(crate) fn mark(self) -> Option<DecimalMark> {
        match self {
            Self::Known(mark) => Some(mark),
            Self::PointByCustom | Self::PointByGuess => Some(DecimalMark::Point),
            Self::Either => None,
        }
    }
}

/// The decimal mark that a number can only have been written with.
pub(crate) fn evident_mark(text: &str) -> Option<DecimalMark> {
    let last = last_mark(text)?;
    let is_number = text
        .trim_start_matches('-')
        .chars()
        .all(|c| c.is_ascii_digit() || MARKS.contains(&c));
    let is_evident = is_number && (text.contains(other_mark(last)) || !is_grouped(text, last));
    is_evident.then_some(as_decimal_mark(last))
}

/// Whether a number may be one such as "1.200", which the two decimal marks read differently.
pub(super) fn may_be_ambiguous(text: &str) -> bool {
    text.rsplit_once(MARKS)
        .is_some_and(|(_, rest)| rest.bytes().take_while(u8::is_ascii_digit).count() == 3)
}

/// The number in a cell. `None` if it says that there is none.
pub(crate) fn number_in_cell(
    cell: &Cell<'_>,
    units: &[&str],
    mark: Option<DecimalMark>,
) -> Result<Option<f64>, Fault> {
    match cell {
        Cell::Whole(whole) => Ok(Some(*whole as f64)),
        Cell::Number(value) => Ok(Some(*value)),
        Cell::Percent(percent) if units.contains(&"%") => Ok(Some(*percent)),
        _ if cell.is_missing() => Ok(None),
        _ => match cell.spreadsheet_fault() {
            Some(fault) => Err(fault),
            None => parse_number(&cell.as_text().unwrap_or_default(), units, mark).map(Some),
        },
    }
}

/// `units` are the words that may stand before or after the number. With no `mark`, "1,200" is
/// refused.
pub(crate) fn parse_number(
    written: &str,
    units: &[&str],
    mark: Option<DecimalMark>,
) -> Result<f64, Fault> {
    if mark == Some(DecimalMark::Point)
        && let Some(number) = parse_finite(written)
    {
        return Ok(number);
    }
    let not_a_number = || {
        let message = format!("{} is not a number", quoted(written));
        fault(message, "Write one number, in digits.")
    };

    let mut digits = without_units(written, units);
    let spacer = thousands_spacer(&digits);
    if let Some(spacer) = spacer {
        digits = digits.replace(spacer, "");
    }
    let Some(last) = last_mark(&digits) else {
        return parse_finite(&digits).ok_or_else(not_a_number);
    };

    let may_separate_thousands =
        spacer.is_none() && !digits.contains(other_mark(last)) && is_grouped(&digits, last);
    let is_decimal = if !may_separate_thousands {
        true
    } else if digits.matches(last).count() > 1 {
        false
    } else if let Some(mark) = mark {
        mark == as_decimal_mark(last)
    } else {
        let written = quoted(written);
        let message = format!("{written} may have a decimal mark or a thousands separator");
        return Err(fault(message, DECIMAL_MARK_FIX));
    };

    let number = if is_decimal {
        parse_decimal(&digits, last)
    } else {
        parse_finite(&digits.replace(last, ""))
    };
    number.ok_or_else(not_a_number)
}

fn parse_finite(text: &str) -> Option<f64> {
    text.parse::<f64>().ok().filter(|number| number.is_finite())
}

/// Reads digits with a known decimal mark. The other mark may separate their thousands.
fn parse_decimal(digits: &str, decimal_mark: char) -> Option<f64> {
    let separator = other_mark(decimal_mark);
    let whole_part = digits.split(decimal_mark).next().unwrap_or_default();
    if whole_part.contains(separator) && !is_grouped(whole_part, separator) {
        return None;
    }
    parse_finite(&digits.replace(separator, "").replace(decimal_mark, "."))
}

/// A number without its footnote, its unit or a spreadsheet's leading apostrophe, and with a plain
/// minus sign.
fn without_units(written: &str, units: &[&str]) -> String {
    let lowercase = without_footnote(written)
        .to_lowercase()
        .replace(['−', '–'], "-");
    let bare = units
        .iter()
        .find_map(|unit| {
            lowercase
                .strip_prefix(unit)
                .or(lowercase.strip_suffix(unit))
        })
        .unwrap_or(&lowercase);
    bare.trim().trim_start_matches('\'').to_owned()
}

/// The one of [`SPACERS`] that separates the thousands, as in "1 200,5".
fn thousands_spacer(digits: &str) -> Option<char> {
    let whole_part = digits.split(MARKS).next().unwrap_or_default();
    SPACERS
        .into_iter()
        .find(|spacer| digits.contains(*spacer) && is_grouped(whole_part, *spacer))
}

/// Whether digits are grouped in threes by `separator`, as in "1,200".
fn is_grouped(digits: &str, separator: char) -> bool {
    let all_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let mut groups = digits.trim_start_matches(['-', '+']).split(separator);
    let first = groups.next().unwrap_or_default();

    (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && all_digits(first)
        && groups.all(|group| group.len() == 3 && all_digits(group))
}

fn last_mark(text: &str) -> Option<char> {
    text.chars().rfind(|c| MARKS.contains(c))
}

fn other_mark(mark: char) -> char {
    if mark == '.' { ',' } else { '.' }
}

fn as_decimal_mark(mark: char) -> DecimalMark {
    if mark == '.' {
        DecimalMark::Point
    } else {
        DecimalMark::Comma
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use DecimalMark::{Comma, Point};

    #[test]
    fn numbers_are_read_as_people_write_them() {
        for (text, mark, expected) in [
            ("1,200", Some(Point), 1_200.0),
            ("1,200", Some(Comma), 1.2),
            ("1.200", Some(Comma), 1_200.0),
            ("1.200,5", None, 1_200.5),
            ("1,200.5", None, 1_200.5),
            ("1,200,000", None, 1.2e6),
            ("1 200,5", None, 1_200.5),
            ("43,1", Some(Point), 43.1),
            ("0215.400", None, 215.4),
            ("MP 215.4", Some(Point), 215.4),
            ("−86.5", Some(Point), -86.5),
            ("25.0 a", Some(Point), 25.0),
            ("25*", Some(Point), 25.0),
            ("8 (1)", Some(Point), 8.0),
        ] {
            assert_eq!(parse_number(text, &["mp"], mark), Ok(expected), "{text}");
        }
    }

    #[test]
    fn what_is_not_one_clear_number_is_refused() {
        for text in [
            "n/a", "NaN", "inf", "1e999", "25-40", "2 3", "1,2.5", "1.2.3", "40 km/h", "2 k", ",",
            "(5)",
        ] {
            assert!(parse_number(text, &["mph"], Some(Point)).is_err(), "{text}");
        }
        assert!(
            parse_number("1,200", &[], None)
                .unwrap_err()
                .fix
                .contains("decimal")
        );
    }
}

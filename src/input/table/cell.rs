//! One value of a table, and numbers as people write them.

use std::borrow::Cow;

use unicode_normalization::{UnicodeNormalization, is_nfc_quick};

use crate::base::format::quoted;
use crate::base::log::{Fault, fault};
use crate::base::words::is_invisible;
use crate::study::settings::DecimalMark;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Cell<'a> {
    Blank,
    Text(Cow<'a, str>),
    Whole(i64),
    Number(f64),
    /// A workbook's number that is shown with a percent sign: 20 for 20%.
    Percent(f64),
    /// A workbook's date or time. No field takes one: it is what a spreadsheet makes of an ID such as 1-2.
    Date(Cow<'a, str>),
    /// What a spreadsheet shows where a formula has failed, such as #REF!.
    Error(Cow<'a, str>),
}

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

/// Without stray, non-breaking and invisible spaces, and with accents in one form.
pub(crate) fn tidy(text: &str) -> Cow<'_, str> {
    let text = text.trim_matches(|c: char| c.is_whitespace() || is_invisible(c));
    // Excel's way to keep an ID as text.
    let text = text
        .strip_prefix("=\"")
        .and_then(|rest| rest.strip_suffix('"'))
        .unwrap_or(text);
    let is_plain = |c: char| c == ' ' || !(c.is_whitespace() || is_invisible(c));
    if text.chars().all(is_plain)
        && (text.is_ascii()
            || is_nfc_quick(text.chars()) == unicode_normalization::IsNormalized::Yes)
    {
        return Cow::Borrowed(text);
    }
    let visible: String = text.nfc().filter(|c| !is_invisible(*c)).collect();
    Cow::Owned(visible.split_whitespace().collect::<Vec<_>>().join(" "))
}

/// The text without a footnote mark at its end: "Jointed e", "25*", "8 (a)", "Cars²".
pub(crate) fn without_footnote(text: &str) -> &str {
    let is_mark = |c: char| "*†‡§¹²³⁴⁵⁶⁷⁸⁹⁰ᵃᵇᶜᵈᵉᶠᵍʰ".contains(c);
    let is_letter = |mark: &str| matches!(mark.as_bytes(), [b'a'..=b'h']);
    let text = text.trim_end_matches(is_mark).trim_end();
    let bracketed = text
        .strip_suffix([')', ']'])
        .and_then(|rest| rest.rsplit_once(['(', '[']));
    let bracketed =
        bracketed.filter(|(_, mark)| is_letter(mark) || matches!(mark.as_bytes(), [b'1'..=b'9']));
    let spaced = text.rsplit_once(' ').filter(|(_, mark)| is_letter(mark));
    bracketed
        .or(spaced)
        .map(|(rest, _)| rest.trim_end())
        .filter(|rest| !rest.is_empty())
        .unwrap_or(text)
}

pub(crate) fn is_total(label: &str) -> bool {
    ["total", "totals", "grand total", "subtotal", "sum"]
        .iter()
        .any(|word| word.eq_ignore_ascii_case(label.trim_end_matches(':')))
}

impl<'a> Cell<'a> {
    pub(crate) fn text(text: &'a str) -> Self {
        Some(tidy(text))
            .filter(|text| !text.is_empty())
            .map_or(Self::Blank, Self::Text)
    }

    /// A cell of a text file or a workbook, in which a spreadsheet may have left an error.
    pub(crate) fn of_table(text: &'a str) -> Self {
        const ERRORS: [&str; 9] = [
            "#N/A", "#REF!", "#DIV/0!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!",
        ];
        let is_error =
            |text: &str| ERRORS.contains(&text) || (text.starts_with("Err:5") && text.len() == 7);
        match Self::text(text) {
            Self::Text(text) if text.starts_with(['#', 'E']) && is_error(&text) => {
                Self::Error(text)
            }
            other => other,
        }
    }

    pub(crate) fn into_owned(self) -> Cell<'static> {
        match self {
            Self::Blank => Cell::Blank,
            Self::Text(text) => Cell::Text(Cow::Owned(text.into_owned())),
            Self::Whole(whole) => Cell::Whole(whole),
            Self::Number(number) => Cell::Number(number),
            Self::Percent(percent) => Cell::Percent(percent),
            Self::Date(text) => Cell::Date(Cow::Owned(text.into_owned())),
            Self::Error(text) => Cell::Error(Cow::Owned(text.into_owned())),
        }
    }

    pub(crate) fn as_text(&self) -> Option<Cow<'_, str>> {
        match self {
            Self::Blank => None,
            Self::Text(text) | Self::Date(text) | Self::Error(text) => Some(Cow::Borrowed(text)),
            Self::Percent(percent) => Some(format!("{percent}%").into()),
            Self::Whole(whole) => Some(whole.to_string().into()),
            Self::Number(number) => Some(number.to_string().into()),
        }
    }

    /// Why it is no data, if a spreadsheet has spoilt it.
    pub(crate) fn spreadsheet_fault(&self) -> Option<Fault> {
        match self {
            Self::Date(date) => Some(fault(
                format!("the spreadsheet holds a date here ({date})"),
                "Format the cell as text, and type it again.",
            )),
            Self::Error(error) if error.starts_with("a formula") => Some(fault(
                format!("the cell holds {error}"),
                "Open the workbook in a spreadsheet, recalculate it and save it.",
            )),
            Self::Error(error) => Some(fault(
                format!("the cell holds the error {error}"),
                "Correct it, or empty it.",
            )),
            _ => None,
        }
    }

    /// Whether it says that there is no value.
    pub(crate) fn is_missing(&self) -> bool {
        const WORDS: [&str; 10] = [
            "-", "--", "–", "—", "n/a", "na", "null", "<null>", "unknown", "(x)",
        ];
        match self {
            Self::Text(text) => WORDS.iter().any(|word| word.eq_ignore_ascii_case(text)),
            other => *other == Self::Blank,
        }
    }
}

/// Whether digits are grouped in threes by `separator`, as in "1,200".
fn is_grouped(digits: &str, separator: char) -> bool {
    let mut groups = digits.trim_start_matches(['-', '+']).split(separator);
    let all_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    groups.next().is_some_and(|first| {
        (1..=3).contains(&first.len()) && !first.starts_with('0') && all_digits(first)
    }) && groups.all(|group| group.len() == 3 && all_digits(group))
}

/// The decimal mark that a number can only have been written with.
pub(crate) fn evident_mark(text: &str) -> Option<DecimalMark> {
    let last = text.chars().rfind(|c| ".,".contains(*c))?;
    let (mark, other) = if last == '.' {
        (DecimalMark::Point, ',')
    } else {
        (DecimalMark::Comma, '.')
    };
    let is_number = text
        .trim_start_matches('-')
        .chars()
        .all(|c| c.is_ascii_digit() || ".,".contains(c));
    (is_number && (text.contains(other) || !is_grouped(text, last))).then_some(mark)
}

/// Whether a number may be one such as "1.200", which the two decimal marks read differently.
pub(crate) fn may_be_ambiguous(text: &str) -> bool {
    text.rsplit_once(['.', ','])
        .is_some_and(|(_, rest)| rest.bytes().take_while(u8::is_ascii_digit).count() == 3)
}

/// The number in a cell. `None` if it says that there is none.
pub(crate) fn as_number(
    cell: &Cell<'_>,
    units: &[&str],
    mark: Option<DecimalMark>,
) -> Result<Option<f64>, Fault> {
    match cell {
        Cell::Whole(whole) => Ok(Some(*whole as f64)),
        Cell::Number(value) => Ok(Some(*value)),
        Cell::Percent(percent) if units.contains(&"%") => Ok(Some(*percent)),
        _ if cell.is_missing() => Ok(None),
        _ => cell.spreadsheet_fault().map_or_else(
            || number(&cell.as_text().unwrap_or_default(), units, mark).map(Some),
            Err,
        ),
    }
}

/// `units` are the words that may stand before or after the number. With no `mark`, "1,200" is refused.
pub(crate) fn number(
    written: &str,
    units: &[&str],
    mark: Option<DecimalMark>,
) -> Result<f64, Fault> {
    let finite = |text: &str| text.parse::<f64>().ok().filter(|number| number.is_finite());
    if let Some(plain) = finite(written).filter(|_| mark == Some(DecimalMark::Point)) {
        return Ok(plain);
    }
    let not_a_number = || {
        fault(
            format!("{} is not a number", quoted(written)),
            "Write one number, in digits.",
        )
    };
    let lower = without_footnote(written)
        .to_lowercase()
        .replace(['−', '–'], "-");
    let bare = units
        .iter()
        .find_map(|unit| lower.strip_prefix(unit).or(lower.strip_suffix(unit)))
        .unwrap_or(&lower);
    let bare = bare.trim().trim_start_matches('\'');
    let whole_part =
        |text: &'_ str, mark: &[char]| text.split(mark).next().unwrap_or_default().to_owned();
    let spaced = [' ', '\'', '’']
        .into_iter()
        .find(|c| bare.contains(*c) && is_grouped(&whole_part(bare, &['.', ',']), *c));
    let bare = spaced.map_or_else(|| bare.to_owned(), |separator| bare.replace(separator, ""));
    let Some(last) = bare.chars().rfind(|c| ".,".contains(*c)) else {
        return finite(&bare).ok_or_else(not_a_number);
    };
    let other = if last == '.' { ',' } else { '.' };
    let is_decimal = match mark {
        _ if spaced.is_some() || bare.contains(other) || !is_grouped(&bare, last) => true,
        _ if bare.matches(last).count() > 1 => false,
        Some(mark) => (mark == DecimalMark::Point) == (last == '.'),
        None => {
            let fix = "Say which mark the file uses, with `decimal = \"point\"` or `decimal = \"comma\"` beside its `file`.";
            return Err(fault(
                format!(
                    "{} may have a decimal mark or a thousands separator",
                    quoted(written)
                ),
                fix,
            ));
        }
    };
    if !is_decimal {
        return finite(&bare.replace(last, "")).ok_or_else(not_a_number);
    }
    let whole = whole_part(&bare, &[last]);
    let is_well_grouped = !whole.contains(other) || is_grouped(&whole, other);
    finite(&bare.replace(other, "").replace(last, "."))
        .filter(|_| is_well_grouped)
        .ok_or_else(not_a_number)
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
            assert_eq!(number(text, &["mp"], mark), Ok(expected), "{text}");
        }
    }

    #[test]
    fn what_is_not_one_clear_number_is_refused() {
        for text in [
            "n/a", "NaN", "inf", "1e999", "25-40", "2 3", "1,2.5", "1.2.3", "40 km/h", "2 k", ",",
            "(5)",
        ] {
            assert!(number(text, &["mph"], Some(Point)).is_err(), "{text}");
        }
        assert!(
            number("1,200", &[], None)
                .unwrap_err()
                .fix
                .contains("decimal")
        );
    }
}

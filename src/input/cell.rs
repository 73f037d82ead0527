//! One value of a table, and numbers as people write them.

use std::borrow::Cow;

use unicode_normalization::{UnicodeNormalization, is_nfc_quick};

use crate::base::format::quoted;
use crate::base::log::{Fault, fault};
use crate::study::settings::DecimalMark;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Cell<'a> {
    Blank,
    Text(Cow<'a, str>),
    Whole(i64),
    Number(f64),
}

fn is_invisible(c: char) -> bool {
    matches!(c, '\u{200b}'..='\u{200f}' | '\u{feff}' | '\u{ad}' | '\u{2060}' | '\0' | '\u{1a}')
}

/// Without stray, non-breaking and invisible spaces, and with accents in one form.
pub(crate) fn tidy(text: &str) -> Cow<'_, str> {
    let text = text.trim_matches(|c: char| c.is_whitespace() || is_invisible(c));
    // Excel's way to keep an ID as text.
    let text = text.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"')).unwrap_or(text);
    let is_plain = |c: char| c == ' ' || !(c.is_whitespace() || is_invisible(c));
    if text.chars().all(is_plain)
        && (text.is_ascii() || is_nfc_quick(text.chars()) == unicode_normalization::IsNormalized::Yes)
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
    let bracketed = text.strip_suffix([')', ']']).and_then(|rest| rest.rsplit_once(['(', '[']));
    let bracketed = bracketed.filter(|(_, mark)| is_letter(mark) || matches!(mark.as_bytes(), [b'1'..=b'9']));
    let spaced = text.rsplit_once(' ').filter(|(_, mark)| is_letter(mark));
    bracketed.or(spaced).map(|(rest, _)| rest.trim_end()).filter(|rest| !rest.is_empty()).unwrap_or(text)
}

pub(crate) fn is_total(label: &str) -> bool {
    ["total", "totals", "grand total", "subtotal", "sum"]
        .iter()
        .any(|word| word.eq_ignore_ascii_case(label.trim_end_matches(':')))
}

impl<'a> Cell<'a> {
    pub(crate) fn text(text: &'a str) -> Self {
        Some(tidy(text)).filter(|text| !text.is_empty()).map_or(Self::Blank, Self::Text)
    }

    pub(crate) fn into_owned(self) -> Cell<'static> {
        match self {
            Self::Blank => Cell::Blank,
            Self::Text(text) => Cell::Text(Cow::Owned(text.into_owned())),
            Self::Whole(whole) => Cell::Whole(whole),
            Self::Number(number) => Cell::Number(number),
        }
    }

    pub(crate) fn as_text(&self) -> Option<Cow<'_, str>> {
        match self {
            Self::Blank => None,
            Self::Text(text) => Some(Cow::Borrowed(text)),
            Self::Whole(whole) => Some(whole.to_string().into()),
            Self::Number(number) => Some(number.to_string().into()),
        }
    }

    /// Whether it says that there is no value.
    pub(crate) fn is_missing(&self) -> bool {
        const WORDS: [&str; 10] = ["-", "--", "–", "—", "n/a", "na", "null", "<null>", "unknown", "(x)"];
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
    groups.next().is_some_and(|first| (1..=3).contains(&first.len()) && !first.starts_with('0') && all_digits(first))
        && groups.all(|group| group.len() == 3 && all_digits(group))
}

/// The decimal mark that a number can only have been written with.
pub(crate) fn evident_mark(text: &str) -> Option<DecimalMark> {
    let last = text.chars().rfind(|c| ".,".contains(*c))?;
    let (mark, other) = if last == '.' { (DecimalMark::Point, ',') } else { (DecimalMark::Comma, '.') };
    let is_number = text.trim_start_matches('-').chars().all(|c| c.is_ascii_digit() || ".,".contains(c));
    (is_number && (text.contains(other) || !is_grouped(text, last))).then_some(mark)
}

/// `units` are the words that may stand before or after the number. With no `mark`, "1,200" is refused.
pub(crate) fn number(written: &str, units: &[&str], mark: Option<DecimalMark>) -> Result<f64, Fault> {
    let finite = |text: &str| text.parse::<f64>().ok().filter(|number| number.is_finite());
    if let Some(plain) = finite(written).filter(|_| mark == Some(DecimalMark::Point)) {
        return Ok(plain);
    }
    let not_a_number = || fault(format!("{} is not a number", quoted(written)), "Write one number, in digits.");
    let lower = without_footnote(written).to_lowercase().replace(['−', '–'], "-");
    let bare = units.iter().find_map(|unit| lower.strip_prefix(unit).or(lower.strip_suffix(unit))).unwrap_or(&lower);
    let bare = bare.trim().trim_start_matches('\'');
    let whole_part = |text: &'_ str, mark: &[char]| text.split(mark).next().unwrap_or_default().to_owned();
    let spaced =
        [' ', '\'', '’'].into_iter().find(|c| bare.contains(*c) && is_grouped(&whole_part(bare, &['.', ',']), *c));
    let bare = spaced.map_or_else(|| bare.to_owned(), |separator| bare.replace(separator, ""));
    let Some(last) = bare.chars().rfind(|c| ".,".contains(*c)) else { return finite(&bare).ok_or_else(not_a_number) };
    let other = if last == '.' { ',' } else { '.' };
    let is_decimal = match mark {
        _ if spaced.is_some() || bare.contains(other) || !is_grouped(&bare, last) => true,
        _ if bare.matches(last).count() > 1 => false,
        Some(mark) => (mark == DecimalMark::Point) == (last == '.'),
        None => {
            let fix =
                "Say which mark the file uses, with `decimal = \"point\"` or `decimal = \"comma\"` beside its `file`.";
            return Err(fault(format!("{} may have a decimal mark or a thousands separator", quoted(written)), fix));
        }
    };
    if !is_decimal {
        return finite(&bare.replace(last, "")).ok_or_else(not_a_number);
    }
    let whole = whole_part(&bare, &[last]);
    let is_well_grouped = !whole.contains(other) || is_grouped(&whole, other);
    finite(&bare.replace(other, "").replace(last, ".")).filter(|_| is_well_grouped).ok_or_else(not_a_number)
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
        for text in ["n/a", "NaN", "inf", "1e999", "25-40", "2 3", "1,2.5", "1.2.3", "40 km/h", "2 k", ",", "(5)"] {
            assert!(number(text, &["mph"], Some(Point)).is_err(), "{text}");
        }
        assert!(number("1,200", &[], None).unwrap_err().fix.contains("decimal"));
    }
}

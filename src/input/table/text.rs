//! Text as people type it into tables.

use std::borrow::Cow;

use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

use crate::base::words::is_invisible;

/// Without stray, non-breaking and invisible spaces, and with accents in one form.
pub(crate) fn tidy(text: &str) -> Cow<'_, str> {
    let is_blank = |c: char| c.is_whitespace() || is_invisible(c);
    let text = text.trim_matches(is_blank);
    // Excel's way to keep an ID as text.
    let text = text
        .strip_prefix("=\"")
        .and_then(|rest| rest.strip_suffix('"'))
        .unwrap_or(text);

    let has_plain_spaces = text.chars().all(|c| c == ' ' || !is_blank(c));
    if has_plain_spaces && (text.is_ascii() || is_nfc_quick(text.chars()) == IsNormalized::Yes) {
        return Cow::Borrowed(text);
    }

    let visible: String = text.nfc().filter(|c| !is_invisible(*c)).collect();
    let words: Vec<&str> = visible.split_whitespace().collect();
    Cow::Owned(words.join(" "))
}

/// The text without a footnote mark at its end: "Jointed e", "25*", "8 (a)", "Cars²".
pub(crate) fn without_footnote(text: &str) -> &str {
    const SYMBOLS: &str = "*†‡§¹²³⁴⁵⁶⁷⁸⁹⁰ᵃᵇᶜᵈᵉᶠᵍʰ";
    let is_letter = |mark: &str| matches!(mark.as_bytes(), [b'a'..=b'h']);
    let is_digit = |mark: &str| matches!(mark.as_bytes(), [b'1'..=b'9']);

    let text = text.trim_end_matches(|c| SYMBOLS.contains(c)).trim_end();
    let bracketed = text
        .strip_suffix([')', ']'])
        .and_then(|rest| rest.rsplit_once(['(', '[']))
        .filter(|(_, mark)| is_letter(mark) || is_digit(mark));
    let spaced = text.rsplit_once(' ').filter(|(_, mark)| is_letter(mark));

    match bracketed.or(spaced) {
        Some((rest, _)) if !rest.trim_end().is_empty() => rest.trim_end(),
        _ => text,
    }
}

/// Whether a label marks its row as the sum of other rows.
pub(crate) fn is_total(label: &str) -> bool {
    let label = label.trim_end_matches(':');
    ["total", "totals", "grand total", "subtotal", "sum"]
        .iter()
        .any(|word| word.eq_ignore_ascii_case(label))
}

//! One value of a table.

use std::borrow::Cow;

use super::text::tidy;
use crate::base::log::{Fault, fault};

/// One value of a table or of a feature's attributes, with as much of its type as the file gives.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Cell<'a> {
    Blank,
    Text(Cow<'a, str>),
    Whole(i64),
    Number(f64),
    /// A workbook's number that is shown with a percent sign: 20 for 20%.
    Percent(f64),
    /// A workbook's date or time. No field takes one: it is what a spreadsheet makes of an ID such
    /// as 1-2.
    Date(Cow<'a, str>),
    /// What a spreadsheet shows where a formula has failed, such as #REF!.
    Error(Cow<'a, str>),
}

impl<'a> Cell<'a> {
    /// Tidied text, or a blank if none is left.
    pub(crate) fn text(text: &'a str) -> Self {
        let text = tidy(text);
        if text.is_empty() {
            Self::Blank
        } else {
            Self::Text(text)
        }
    }

    /// A cell of a text file or a workbook, in which a spreadsheet may have left an error.
    pub(crate) fn text_or_error(text: &'a str) -> Self {
        match Self::text(text) {
            Self::Text(text) if is_spreadsheet_error(&text) => Self::Error(text),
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

/// Whether text is one of Excel's errors, or one of LibreOffice's such as "Err:502".
fn is_spreadsheet_error(text: &str) -> bool {
    const EXCEL_ERRORS: [&str; 9] = [
        "#N/A", "#REF!", "#DIV/0!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!",
    ];
    if text.starts_with('#') {
        EXCEL_ERRORS.contains(&text)
    } else {
        text.starts_with("Err:5") && text.len() == "Err:502".len()
    }
}

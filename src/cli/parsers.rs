//! Parsers for the values of flags.

use std::ops::RangeInclusive;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use crate::base::format::short;
use crate::base::words::Keyword;

/// Takes one of a set of keywords. The help lists the first spelling of each.
pub(super) fn keyword<K: Keyword + Send + Sync>() -> impl TypedValueParser<Value = K> {
    let choices = K::ALL.iter().map(|keyword| {
        let other_spellings = keyword.spellings()[1..].iter().copied();
        PossibleValue::new(keyword.name()).aliases(other_spellings)
    });
    PossibleValuesParser::new(choices).try_map(|text| K::parse(&text).ok_or(K::WHAT))
}

/// Takes a number in a range.
pub(super) fn number_in(
    range: RangeInclusive<f64>,
) -> impl Fn(&str) -> Result<f64, String> + Clone + Send + Sync {
    move |text| match text.parse() {
        Ok(value) if range.contains(&value) => Ok(value),
        _ => Err(format!(
            "give a number from {} to {}",
            short(*range.start()),
            short(*range.end())
        )),
    }
}

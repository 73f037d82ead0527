//! Numbers and lists as they are shown to people.

/// Rounds to a number of decimal places, and never to negative zero.
pub(crate) fn round(value: f64, decimals: usize) -> f64 {
    let scale = 10f64.powi(decimals as i32);
    // Adding zero turns −0 into 0.
    (value * scale).round() / scale + 0.0
}

/// A number with no more decimals than it needs, and at most three: "65", "0.25".
pub(crate) fn short(value: f64) -> String {
    round(value, 3).to_string()
}

/// A number with thousands separators: "12,345.6".
pub(crate) fn grouped(value: f64, decimals: usize) -> String {
    let value = round(value, decimals);
    let digits = format!("{:.decimals$}", value.abs());
    let whole_digits = digits.find('.').unwrap_or(digits.len());

    let mut text = String::from(if value < 0.0 { "-" } else { "" });
    for (i, digit) in digits.chars().enumerate() {
        if i > 0 && i < whole_digits && (whole_digits - i) % 3 == 0 {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// A change, with its sign: "+1,200".
pub(crate) fn signed(value: f64, decimals: usize) -> String {
    let is_rise = round(value, decimals) > 0.0;
    let plus = if is_rise { "+" } else { "" };
    format!("{plus}{}", grouped(value, decimals))
}

/// "1 row", "2,000 rows".
pub(crate) fn count(number: usize, noun: &str) -> String {
    let plural = if number == 1 { "" } else { "s" };
    format!("{} {noun}{plural}", grouped(number as f64, 0))
}

/// The first few items, and how many more there are: "a, b and 3 more".
pub(crate) fn some_of<T: AsRef<str>>(items: impl IntoIterator<Item = T>, most: usize) -> String {
    let mut items = items.into_iter();
    let shown: Vec<String> = items
        .by_ref()
        .take(most)
        .map(|item| item.as_ref().to_owned())
        .collect();

    match items.count() {
        0 => shown.join(", "),
        more => format!("{} and {} more", shown.join(", "), grouped(more as f64, 0)),
    }
}

/// A user's text in quotation marks, cut short and without control characters, for a message.
pub(crate) fn quoted(text: &str) -> String {
    const CHARACTERS_SHOWN: usize = 60;

    let shown: String = text
        .chars()
        .take(CHARACTERS_SHOWN)
        .map(|c| if c.is_control() { ' ' } else { c })
        .collect();
    let is_cut = text.chars().nth(CHARACTERS_SHOWN).is_some();
    let ellipsis = if is_cut { "…" } else { "" };
    format!("\"{shown}{ellipsis}\"")
}

/// The text with its first letter in upper case.
pub(crate) fn capital(text: &str) -> String {
    let mut letters = text.chars();
    match letters.next() {
        Some(first) => first.to_uppercase().chain(letters).collect(),
        None => String::new(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_grouped_and_zero_has_no_sign() {
        assert_eq!(grouped(-1234567.891, 1), "-1,234,567.9");
        assert_eq!(grouped(999.96, 1), "1,000.0");
        assert_eq!(signed(-0.01, 1), "0.0");
        assert_eq!(signed(12.0, 0), "+12");
    }
}

//! Names and credits as a map prints them.

const DIRECTIONS: [(&str, &str); 8] = [
    ("North", "N"),
    ("South", "S"),
    ("East", "E"),
    ("West", "W"),
    ("Northeast", "NE"),
    ("Northwest", "NW"),
    ("Southeast", "SE"),
    ("Southwest", "SW"),
];
const STREET_TYPES: [(&str, &str); 14] = [
    ("Avenue", "Ave"),
    ("Boulevard", "Blvd"),
    ("Circle", "Cir"),
    ("Court", "Ct"),
    ("Drive", "Dr"),
    ("Expressway", "Expy"),
    ("Freeway", "Fwy"),
    ("Highway", "Hwy"),
    ("Lane", "Ln"),
    ("Parkway", "Pkwy"),
    ("Place", "Pl"),
    ("Road", "Rd"),
    ("Street", "St"),
    ("Terrace", "Ter"),
];
const ENTITIES: [(&str, &str); 4] = [
    ("&copy;", "©"),
    ("&#169;", "©"),
    ("&nbsp;", " "),
    ("&amp;", "&"),
];

/// With the Postal Service's abbreviations, but never of the name itself: "North Street" is
/// "North St", and "North Court Street" is "N Court St".
pub(super) fn abbreviated(street: &str) -> String {
    let mut words: Vec<&str> = street.split_whitespace().collect();
    let mut last = words.len().saturating_sub(1);

    if last >= 2 && shorten(&mut words[last], &DIRECTIONS) {
        last -= 1;
    }
    if last >= 1 {
        shorten(&mut words[last], &STREET_TYPES);
    }
    if last >= 2 {
        shorten(&mut words[0], &DIRECTIONS);
    }
    words.join(" ")
}

/// Returns whether the table has the word.
fn shorten(word: &mut &str, table: &[(&str, &'static str)]) -> bool {
    let found = table.iter().find(|(long, _)| long == word);
    if let Some((_, short)) = found {
        *word = short;
    }
    found.is_some()
}

/// The text of a line of HTML.
pub(super) fn without_markup(html: &str) -> String {
    let mut pieces = html.split('<');
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        text += piece.split_once('>').map_or(piece, |(_tag, after)| after);
    }
    for (entity, character) in ENTITIES {
        text = text.replace(entity, character);
    }
    text.trim().to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_street_keeps_its_own_name_in_full() {
        for (long, short) in [
            ("Southeast Division Street", "SE Division St"),
            ("North Street", "North St"),
            ("North Court Street", "N Court St"),
            ("Park Avenue South", "Park Ave S"),
            ("West Avenue North", "West Ave N"),
            ("Avenue A", "Avenue A"),
            ("Broadway", "Broadway"),
            ("", ""),
        ] {
            assert_eq!(abbreviated(long), short);
        }
    }

    #[test]
    fn a_credit_loses_its_links() {
        let html = "<a href=\"https://example.org\">&copy; A &amp; B</a> contributors";
        assert_eq!(without_markup(html), "© A & B contributors");
    }
}

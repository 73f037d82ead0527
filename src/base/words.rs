//! Closed vocabularies, matched however people spell them.

use super::fault::{Fault, fault};
use super::format::quoted;

/// The letters and digits of a text, in lower case.
fn letters(text: &str) -> impl Iterator<Item = char> + '_ {
    text.chars()
        .filter(|c| c.is_alphanumeric())
        .flat_map(char::to_lowercase)
}

/// Whether a character takes no room, and so gets pasted unseen.
pub(crate) fn is_invisible(c: char) -> bool {
    matches!(
        c,
        '\u{200b}'..='\u{200f}' // Zero-width spaces and joiners, and marks of direction.
            | '\u{202a}'..='\u{202e}' // Embeddings and overrides of direction.
            | '\u{feff}' // The byte order mark.
            | '\u{ad}' // The soft hyphen.
            | '\u{2060}' // The word joiner.
            | '\0'
            | '\u{1a}' // The end-of-file mark of DOS.
    )
}

/// The text with plain spaces for no-break ones and the like, and without invisible characters.
pub(crate) fn with_plain_spaces(text: &str) -> String {
    let visible = text.chars().filter(|c| !is_invisible(*c));
    visible
        .map(|c| {
            if c.is_whitespace() && !c.is_ascii() {
                ' '
            } else {
                c
            }
        })
        .collect()
}

/// The text without case, spaces or punctuation.
pub(crate) fn plain(text: &str) -> String {
    letters(text).collect()
}

/// Whether two texts differ only in case, spaces and punctuation.
pub(crate) fn alike(a: &str, b: &str) -> bool {
    letters(a).eq(letters(b))
}

/// The form in which IDs and route names are compared. Punctuation counts: "1.10" is not "11.0".
pub(crate) fn key(id: &str) -> String {
    let words: Vec<&str> = id.split_whitespace().collect();
    words.join(" ").to_lowercase()
}

/// The choice that a misspelt word most likely means.
pub(crate) fn nearest<'a>(
    word: &str,
    choices: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    /// The Jaro-Winkler similarity above which a choice is worth suggesting.
    const SIMILAR: f64 = 0.78;
    /// Bounds the time that a very long text takes.
    const LETTERS_COMPARED: usize = 100;

    let word: String = letters(word).take(LETTERS_COMPARED).collect();
    let scored = choices
        .into_iter()
        .map(|choice| (strsim::jaro_winkler(&word, &plain(choice)), choice));
    scored
        .filter(|(score, _)| *score > SIMILAR)
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, choice)| choice)
}

/// A fix that offers the nearest choice, and lists them all.
pub(crate) fn offer(word: &str, choices: &[&str]) -> String {
    let all: Vec<String> = choices.iter().map(|choice| quoted(choice)).collect();
    let all = all.join(", ");
    match nearest(word, choices.iter().copied()) {
        Some(choice) => format!("Did you mean {}? Allowed: {all}.", quoted(choice)),
        None => format!("Allowed: {all}."),
    }
}

/// One of a fixed set of words. Declare them with [`keywords!`].
pub(crate) trait Keyword: Copy + PartialEq + 'static {
    /// What such a word is, with its article: "a track condition".
    const WHAT: &'static str;
    const ALL: &'static [Self];

    /// Our name for it first, then the others that it is known by.
    fn spellings(self) -> &'static [&'static str];

    fn name(self) -> &'static str {
        self.spellings()[0]
    }

    /// The word that a text spells, whatever its case, spaces and punctuation.
    fn parse(text: &str) -> Option<Self> {
        // A code may have passed through a spreadsheet as "3.0". Its sign and point are not
        // punctuation.
        let code = text.trim().parse::<f64>().ok();
        let matches = |spelling: &&str| match code {
            Some(code) => spelling.parse() == Ok(code),
            None => alike(spelling, text),
        };
        Self::ALL
            .iter()
            .copied()
            .find(|word| word.spellings().iter().any(matches))
    }

    /// The message and the fix for a text that is none of these words.
    fn complaint(text: &str) -> Fault {
        let names: Vec<&str> = Self::ALL.iter().map(|word| word.name()).collect();
        fault(
            format!("{} is not {}", quoted(text), Self::WHAT),
            offer(text, &names),
        )
    }
}

/// Declares an enum that is a [`Keyword`], with each variant's spellings.
macro_rules! keywords {
    ($(#[$meta:meta])* $name:ident, $what:literal {
        $($(#[$variant_meta:meta])* $variant:ident = $($spelling:literal)|+),+ $(,)?
    }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub(crate) enum $name { $($(#[$variant_meta])* $variant),+ }

        impl $crate::base::words::Keyword for $name {
            const WHAT: &'static str = $what;
            const ALL: &'static [Self] = &[$(Self::$variant),+];

            fn spellings(self) -> &'static [&'static str] {
                match self { $(Self::$variant => &[$($spelling),+]),+ }
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad($crate::base::words::Keyword::name(*self))
            }
        }

        impl serde::Serialize for $name {
            fn serialize<S: serde::Serializer>(
                &self,
                serializer: S,
            ) -> std::result::Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }
    };
}
pub(crate) use keywords;

keywords! {
    /// The ways in which a table says yes or no.
    Answer, "yes or no" {
        Yes = "yes" | "y" | "true" | "t" | "1" | "x",
        No = "no" | "n" | "false" | "f" | "0",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn codes_are_compared_as_numbers() {
        assert_eq!(Answer::parse("1.0"), Some(Answer::Yes));
        assert_eq!(Answer::parse(" Y "), Some(Answer::Yes));
        assert_eq!(Answer::parse("-1"), None);
        assert_eq!(Answer::parse(".1"), None);
    }
}

//! The built-in typeface, and how much room text takes in it.

use std::sync::LazyLock;

use ttf_parser::{Face, GlyphId};
use unicode_normalization::UnicodeNormalization;

use crate::output::printable;

pub(crate) const FAMILY: &str = "DejaVu Sans Condensed";
/// The height of a capital, and of a line of text, in ems.
pub(crate) const CAP_HEIGHT: f64 = 0.73;
pub(crate) const LEADING: f64 = 1.3;

pub(crate) struct Typeface {
    pub data: &'static [u8],
    pub face: Face<'static>,
}

/// Regular, then bold.
pub(crate) static TYPEFACES: LazyLock<[Typeface; 2]> = LazyLock::new(|| {
    [
        dejavu::sans_condensed::regular(),
        dejavu::sans_condensed::bold(),
    ]
    .map(|data| Typeface {
        data,
        face: Face::parse(data, 0).expect("the built-in font is valid"),
    })
});

impl Typeface {
    /// The empty box, for a character that the typeface lacks.
    pub(crate) fn glyph(&self, character: char) -> GlyphId {
        self.face.glyph_index(character).unwrap_or_default()
    }

    /// Font units as ems.
    pub(crate) fn ems(&self, units: impl Into<f64>) -> f64 {
        units.into() / f64::from(self.face.units_per_em())
    }

    pub(crate) fn advance(&self, character: char) -> f64 {
        self.ems(
            self.face
                .glyph_hor_advance(self.glyph(character))
                .unwrap_or(0),
        )
    }
}

/// Text as it is drawn: accents joined to their letters, and no control characters.
pub(crate) fn drawn(text: &str) -> String {
    printable(text).nfc().collect()
}

pub(crate) fn can_draw(text: &str) -> bool {
    text.is_ascii()
        || drawn(text)
            .chars()
            .all(|character| TYPEFACES[0].glyph(character).0 != 0)
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Font {
    /// In points.
    pub size: f64,
    pub is_bold: bool,
}

pub(crate) const fn regular(size: f64) -> Font {
    Font {
        size,
        is_bold: false,
    }
}

pub(crate) const fn bold(size: f64) -> Font {
    Font {
        size,
        is_bold: true,
    }
}

impl Font {
    pub(crate) fn typeface(self) -> &'static Typeface {
        &TYPEFACES[usize::from(self.is_bold)]
    }

    pub(crate) fn line(self) -> f64 {
        self.size * LEADING
    }

    pub(crate) fn width(self, text: &str) -> f64 {
        drawn(text)
            .chars()
            .map(|character| self.typeface().advance(character))
            .sum::<f64>()
            * self.size
    }

    /// The text in lines, broken at spaces where it can be. There is always one.
    pub(crate) fn wrap(self, text: &str, width: f64) -> Vec<String> {
        let (mut lines, mut line, mut used) = (Vec::new(), String::new(), 0.0);
        for character in drawn(text).chars() {
            let advance = self.typeface().advance(character) * self.size;
            while used + advance > width + 0.01 && character != ' ' && !line.is_empty() {
                let rest = line
                    .rfind(' ')
                    .or_else(|| line.rfind('/'))
                    .map(|gap| line.split_off(gap + 1))
                    .unwrap_or_default();
                lines.push(line.trim_end().to_owned());
                (used, line) = (self.width(&rest), rest);
            }
            line.push(character);
            used += advance;
        }
        lines.push(line);
        lines
    }

    /// As much of the text as fits in some lines, ending in an ellipsis if that is not all.
    pub(crate) fn fit(self, text: &str, width: f64, most: usize) -> Vec<String> {
        let mut lines = self.wrap(text, width);
        if lines.len() > most {
            let rest = lines.split_off(most - 1).join(" ");
            lines.push(self.wrap(&rest, width - self.size).swap_remove(0) + "…");
        }
        lines
    }

    /// The text on one line, in smaller type if that saves cutting it short.
    pub(crate) fn squeeze(self, text: &str, width: f64) -> (Self, String) {
        let font = Self {
            size: self.size * (width / self.width(text)).clamp(0.7, 1.0),
            ..self
        };
        (font, font.fit(text, width, 1).swap_remove(0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wrapping_loses_no_letter_and_keeps_to_the_width() {
        let (mut random, font) = (fastrand::Rng::with_seed(3), regular(9.0));
        for _ in 0..200 {
            let text: String = (0..random.usize(..200))
                .map(|_| {
                    if random.u8(..8) == 0 {
                        ' '
                    } else {
                        random.alphabetic()
                    }
                })
                .collect();
            let width = 20.0 + 200.0 * random.f64();
            let lines = font.wrap(&text, width);
            assert_eq!(lines.concat().replace(' ', ""), text.replace(' ', ""));
            assert!(
                lines
                    .iter()
                    .all(|line| font.width(line.trim_end()) <= width + 0.02),
                "{lines:?}"
            );
        }
    }
}

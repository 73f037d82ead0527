//! The built-in typeface, and how much room text takes in it.

use std::sync::LazyLock;

use ttf_parser::{Face, GlyphId};
use unicode_normalization::UnicodeNormalization;

use crate::output::text::printable;

pub(crate) const FAMILY: &str = "DejaVu Sans Condensed";
/// The height of a capital.
pub(crate) const CAP_HEIGHT_EM: f64 = 0.73;
/// From one baseline to the next.
const LEADING_EM: f64 = 1.3;
/// A line may be this many points too wide, so that rounding does not break one that just fits.
const WRAP_TOLERANCE: f64 = 0.01;
/// Type shrinks to no less than this share of its size before the text is cut short.
const LEAST_SHRINK: f64 = 0.7;
/// The empty box that stands for a character which the typeface lacks. PDF/UA forbids the glyph
/// that a font has for this.
const STAND_IN: char = '▯';
/// It takes no room, and PDF/UA forbids it in text.
const BYTE_ORDER_MARK: char = '\u{feff}';

/// The weights in which the typeface is built in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Weight {
    Regular,
    Bold,
}

impl Weight {
    pub(crate) fn typeface(self) -> &'static Typeface {
        static REGULAR: LazyLock<Typeface> =
            LazyLock::new(|| Typeface::parse(dejavu::sans_condensed::regular()));
        static BOLD: LazyLock<Typeface> =
            LazyLock::new(|| Typeface::parse(dejavu::sans_condensed::bold()));

        match self {
            Self::Regular => &REGULAR,
            Self::Bold => &BOLD,
        }
    }
}

/// The outlines and metrics of one weight.
pub(crate) struct Typeface {
    /// The TrueType file.
    pub data: &'static [u8],
    pub face: Face<'static>,
    stand_in: GlyphId,
}

impl Typeface {
    fn parse(data: &'static [u8]) -> Self {
        let face = Face::parse(data, 0).expect("the built-in font is valid");
        let stand_in = face.glyph_index(STAND_IN);
        Self {
            data,
            face,
            stand_in: stand_in.expect("the built-in font has a box"),
        }
    }

    pub(crate) fn glyph(&self, character: char) -> GlyphId {
        self.own_glyph(character).unwrap_or(self.stand_in)
    }

    fn own_glyph(&self, character: char) -> Option<GlyphId> {
        let glyph = self.face.glyph_index(character);
        glyph.filter(|glyph| *glyph != GlyphId(0))
    }

    /// Font units as ems.
    pub(crate) fn ems(&self, units: impl Into<f64>) -> f64 {
        units.into() / f64::from(self.face.units_per_em())
    }

    /// How far a character moves the next one along the baseline.
    pub(crate) fn advance_em(&self, character: char) -> f64 {
        let units = self.face.glyph_hor_advance(self.glyph(character));
        self.ems(units.unwrap_or(0))
    }
}

/// Text as it is set: accents joined to their letters, and no control characters.
pub(crate) fn normalised(text: &str) -> String {
    let text = printable(text);
    let characters = text.nfc();
    characters.filter(|each| *each != BYTE_ORDER_MARK).collect()
}

/// Whether the typeface has every character of a text.
pub(crate) fn has_glyphs(text: &str) -> bool {
    let has_glyph = |character| Weight::Regular.typeface().own_glyph(character).is_some();
    text.is_ascii() || normalised(text).chars().all(has_glyph)
}

/// The typeface in one size and weight.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Font {
    /// In points.
    pub size: f64,
    pub weight: Weight,
}

/// One line of text, with the font in which it fits its room.
pub(crate) struct FittedLine {
    pub text: String,
    pub font: Font,
}

impl Font {
    pub(crate) const fn regular(size: f64) -> Self {
        Self {
            size,
            weight: Weight::Regular,
        }
    }

    pub(crate) const fn bold(size: f64) -> Self {
        Self {
            size,
            weight: Weight::Bold,
        }
    }

    pub(crate) fn typeface(self) -> &'static Typeface {
        self.weight.typeface()
    }

    pub(crate) fn line_height(self) -> f64 {
        self.size * LEADING_EM
    }

    /// The width of a text on one line, in points.
    pub(crate) fn width(self, text: &str) -> f64 {
        let typeface = self.typeface();
        let ems: f64 = normalised(text)
            .chars()
            .map(|character| typeface.advance_em(character))
            .sum();
        ems * self.size
    }

    /// The text in lines of at most `width`, broken at spaces where it can be. There is always one.
    pub(crate) fn wrap(self, text: &str, width: f64) -> Vec<String> {
        let mut lines = Vec::new();
        let mut line = String::new();
        let mut line_width = 0.0;

        for character in normalised(text).chars() {
            let advance = self.typeface().advance_em(character) * self.size;
            while line_width + advance > width + WRAP_TOLERANCE
                && character != ' '
                && !line.is_empty()
            {
                let carried = split_off_last_word(&mut line);
                lines.push(line.trim_end().to_owned());
                line_width = self.width(&carried);
                line = carried;
            }
            line.push(character);
            line_width += advance;
        }

        lines.push(line);
        lines
    }

    /// As much of the text as fits in `most_lines`, ending in an ellipsis if that is not all.
    pub(crate) fn wrap_within(self, text: &str, width: f64, most_lines: usize) -> Vec<String> {
        let mut lines = self.wrap(text, width);
        if lines.len() > most_lines {
            let rest = lines.split_off(most_lines - 1).join(" ");
            // An em is left for the ellipsis.
            let last_line = self.wrap(&rest, width - self.size).swap_remove(0);
            lines.push(last_line + "…");
        }
        lines
    }

    /// The text on one line, in smaller type if that saves cutting it short.
    pub(crate) fn shrink_to_fit(self, text: &str, width: f64) -> FittedLine {
        let shrink = (width / self.width(text)).clamp(LEAST_SHRINK, 1.0);
        let font = Self {
            size: self.size * shrink,
            ..self
        };
        let text = font.wrap_within(text, width, 1).swap_remove(0);
        FittedLine { text, font }
    }
}

/// Takes what follows the last space of a line, or else its last slash, or else nothing.
fn split_off_last_word(line: &mut String) -> String {
    match line.rfind(' ').or_else(|| line.rfind('/')) {
        Some(separator) => line.split_off(separator + 1),
        None => String::new(),
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    /// Words of about seven letters.
    fn words() -> impl Strategy<Value = String> {
        let character = prop_oneof![
            2 => Just(' '),
            7 => prop::char::range('a', 'z'),
            7 => prop::char::range('A', 'Z'),
        ];
        prop::collection::vec(character, 0..200).prop_map(String::from_iter)
    }

    proptest! {
        #![proptest_config(crate::base::testing::seeded(200))]

        #[test]
        fn wrapping_loses_no_letter_and_keeps_to_the_width(
            text in words(),
            width in 20.0..220.0,
        ) {
            let font = Font::regular(9.0);
            let lines = font.wrap(&text, width);

            prop_assert_eq!(lines.concat().replace(' ', ""), text.replace(' ', ""));
            for line in &lines {
                prop_assert!(font.width(line.trim_end()) <= width + 0.02, "{:?}", lines);
            }
        }
    }
}

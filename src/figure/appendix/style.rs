//! How the pages of text look, in both formats. Lengths are in points.

use crate::figure::font::Font;
use crate::geometry::Point;
use crate::report::document::Definition;
use crate::report::palette::{Colour, INK};

/// On all four sides of a page of text.
pub(super) const MARGIN: f64 = 64.0;
/// So much of each edge of a figure's page is blank.
pub(super) const FIGURE_TRIM: f64 = 34.0;

/// For headings and rules. Like [`MUTED`], it has a contrast of more than 7 to 1 on white.
pub(super) const ACCENT: Colour = [0x17, 0x3a, 0x5e];
pub(super) const MUTED: Colour = [0x50, 0x50, 0x50];
/// Behind the headings of a table, and behind every other row.
pub(super) const HEADING_SHADE: Colour = [0xe1, 0xe8, 0xf0];
pub(super) const STRIPE_SHADE: Colour = [0xf4, 0xf6, 0xf9];

pub(super) const CAPTION_FONT: Font = Font::bold(9.0);
pub(super) const FOOTER_FONT: Font = Font::regular(7.5);

/// Of an item of a list, an equation, and an entry of the second level in the contents.
pub(super) const INDENT: f64 = 18.0;
/// Kept for the number of an equation or of a page, at the right margin.
pub(super) const NUMBER_WIDTH: f64 = 36.0;
/// Between a term and its meaning.
pub(super) const TERM_GAP: f64 = 12.0;
/// A longer term takes more than one line.
const WIDEST_TERM: f64 = 130.0;

/// How one kind of paragraph is set.
#[derive(Clone, Copy)]
pub(super) struct TextStyle {
    pub font: Font,
    pub colour: Colour,
    pub space_above: f64,
    pub space_below: f64,
}

impl TextStyle {
    pub(super) const fn new(
        font: Font,
        colour: Colour,
        space_above: f64,
        space_below: f64,
    ) -> Self {
        Self {
            font,
            colour,
            space_above,
            space_below,
        }
    }
}

pub(super) const OVERLINE: TextStyle = TextStyle::new(Font::regular(12.0), MUTED, 0.0, 6.0);
pub(super) const TITLE: TextStyle = TextStyle::new(Font::bold(21.0), ACCENT, 0.0, 10.0);
/// The docket, the authors and the date.
pub(super) const DETAIL: TextStyle = TextStyle::new(Font::regular(10.0), MUTED, 0.0, 2.0);
pub(super) const HEADING: TextStyle = TextStyle::new(Font::bold(14.0), ACCENT, 16.0, 7.0);
pub(super) const SUBHEADING: TextStyle = TextStyle::new(Font::bold(11.0), ACCENT, 8.0, 4.0);
pub(super) const BODY: TextStyle = TextStyle::new(Font::regular(10.0), INK, 0.0, 7.0);
/// An item of a list, a definition, or an entry of the contents.
pub(super) const ITEM: TextStyle = TextStyle::new(BODY.font, INK, 0.0, 3.0);
pub(super) const TERM: TextStyle = TextStyle::new(Font::bold(BODY.font.size), INK, 0.0, 3.0);
/// An entry of the first level in the contents.
pub(super) const MAIN_ENTRY: TextStyle = TextStyle::new(Font::bold(10.0), INK, 4.0, 3.0);
pub(super) const EQUATION: TextStyle = TextStyle::new(BODY.font, INK, 2.0, 9.0);
pub(super) const CAPTION: TextStyle = TextStyle::new(CAPTION_FONT, INK, 8.0, 4.0);
/// Below a table.
pub(super) const NOTE: TextStyle = TextStyle::new(Font::regular(7.5), MUTED, 0.0, 3.0);

/// The width between the margins of a page.
pub(super) fn text_width(page_size: Point) -> f64 {
    page_size.x - 2.0 * MARGIN
}

/// How far from the margin the meanings of some terms start.
pub(super) fn meaning_indent(definitions: &[Definition]) -> f64 {
    let widths = definitions.iter().map(|each| TERM.font.width(&each.term));
    INDENT + widths.fold(0.0, f64::max).min(WIDEST_TERM) + TERM_GAP
}

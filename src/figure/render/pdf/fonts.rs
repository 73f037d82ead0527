//! Embeds the part of a typeface that a PDF uses.
//!
//! Pages name a character by its Unicode number, so they can be written before the subset is known.

use std::collections::BTreeSet;
use std::io;

use pdf_writer::types::{CidFontType, FontFlags, SystemInfo, UnicodeCmap};
use pdf_writer::{Name, Rect, Ref, Str};

use super::objects::{Deflated, ObjectWriter};
use crate::figure::font::{CAP_HEIGHT_EM, Typeface, Weight};

const SYSTEM_INFO: SystemInfo<'static> = SystemInfo {
    registry: Str(b"Adobe"),
    ordering: Str(b"Identity"),
    supplement: 0,
};
/// PDF gives the metrics of a font in thousandths of an em.
const UNITS_PER_EM: f32 = 1000.0;
/// The thickness of an upright stroke, in those units.
const STEM_WIDTH: f32 = 90.0;

/// The characters that have been set in each weight.
#[derive(Default)]
pub(super) struct UsedCharacters {
    regular: BTreeSet<char>,
    bold: BTreeSet<char>,
}

impl UsedCharacters {
    pub(super) fn add(&mut self, weight: Weight, text: &str) {
        match weight {
            Weight::Regular => self.regular.extend(text.chars()),
            Weight::Bold => self.bold.extend(text.chars()),
        }
    }

    pub(super) fn merge(&mut self, other: Self) {
        self.regular.extend(other.regular);
        self.bold.extend(other.bold);
    }

    pub(super) fn in_weight(&self, weight: Weight) -> &BTreeSet<char> {
        match weight {
            Weight::Regular => &self.regular,
            Weight::Bold => &self.bold,
        }
    }
}

/// What the content of a page calls a font.
pub(super) fn resource_name(weight: Weight) -> Name<'static> {
    match weight {
        Weight::Regular => Name(b"Regular"),
        Weight::Bold => Name(b"Bold"),
    }
}

/// The six capitals before the PostScript name mark the font as a subset.
fn subset_name(weight: Weight) -> Name<'static> {
    match weight {
        Weight::Regular => Name(b"RAILRG+DejaVuSansCondensed"),
        Weight::Bold => Name(b"RAILBD+DejaVuSansCondensed-Bold"),
    }
}

/// The number by which a page names a character. Characters past 16 bits share the numbers that
/// Unicode leaves to surrogates.
pub(super) fn character_code(character: char) -> u16 {
    const FIRST_SURROGATE: u16 = 0xd800;
    const SURROGATE_COUNT: u32 = 0x800;

    let surrogate = FIRST_SURROGATE + (u32::from(character) % SURROGATE_COUNT) as u16;
    u16::try_from(character).unwrap_or(surrogate)
}

/// Writes one weight, with only these characters, as the reserved object `font`.
pub(super) fn embed(
    objects: &mut ObjectWriter,
    font: Ref,
    weight: Weight,
    characters: &BTreeSet<char>,
) -> io::Result<()> {
    let typeface = weight.typeface();
    let subset = Subset::new(typeface, characters)?;

    let file = objects.add_stream(&Deflated::new(&subset.file)?)?;
    let glyph_map = objects.add_stream(&Deflated::new(subset.glyph_by_code.as_flattened())?)?;
    let unicode_map = objects.add_stream(&unicode_map(characters)?)?;
    let descriptor = add_descriptor(objects, weight, file)?;

    let descendant = objects.add(|chunk, id| {
        let mut cid_font = chunk.cid_font(id);
        cid_font
            .subtype(CidFontType::Type2)
            .base_font(subset_name(weight))
            .system_info(SYSTEM_INFO)
            .font_descriptor(descriptor)
            .cid_to_gid_map_stream(glyph_map);

        let mut widths = cid_font.widths();
        for &character in characters {
            let width = UNITS_PER_EM * typeface.advance_em(character) as f32;
            widths.consecutive(character_code(character), [width]);
        }
    })?;

    objects.write(font, |chunk, id| {
        chunk
            .type0_font(id)
            .base_font(subset_name(weight))
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(descendant)
            .to_unicode(unicode_map);
    })
}

/// A typeface cut down to some characters.
struct Subset {
    /// A TrueType file.
    file: Vec<u8>,
    /// For each character code, the number of its glyph in that file, big-endian.
    glyph_by_code: Vec<[u8; 2]>,
}

impl Subset {
    fn new(typeface: &Typeface, characters: &BTreeSet<char>) -> io::Result<Self> {
        let highest_code = characters.iter().copied().map(character_code).max();
        let mut glyph_by_code = vec![[0; 2]; usize::from(highest_code.unwrap_or(0)) + 1];

        let mut remapper = subsetter::GlyphRemapper::new();
        for &character in characters {
            let glyph = remapper.remap(typeface.glyph(character).0);
            glyph_by_code[usize::from(character_code(character))] = glyph.to_be_bytes();
        }

        let file = subsetter::subset(typeface.data, 0, &remapper)
            .map_err(|cause| io::Error::other(cause.to_string()))?;
        Ok(Self {
            file,
            glyph_by_code,
        })
    }
}

/// The table that lets a reader search and copy the text.
fn unicode_map(characters: &BTreeSet<char>) -> io::Result<Deflated> {
    let mut map = UnicodeCmap::new(Name(b"Custom"), SYSTEM_INFO);
    for &character in characters {
        map.pair(character_code(character), character);
    }
    Deflated::new(&map.finish())
}

/// Writes the metrics of a weight, whose outlines are in the stream `file`.
fn add_descriptor(objects: &mut ObjectWriter, weight: Weight, file: Ref) -> io::Result<Ref> {
    let typeface = weight.typeface();
    let scaled = |font_units: i16| UNITS_PER_EM * typeface.ems(font_units) as f32;
    let bounds = typeface.face.global_bounding_box();
    let bounds = Rect::new(
        scaled(bounds.x_min),
        scaled(bounds.y_min),
        scaled(bounds.x_max),
        scaled(bounds.y_max),
    );

    objects.add(|chunk, id| {
        chunk
            .font_descriptor(id)
            .name(subset_name(weight))
            .flags(FontFlags::SYMBOLIC)
            .bbox(bounds)
            .italic_angle(0.0)
            .stem_v(STEM_WIDTH)
            .font_file2(file)
            .ascent(scaled(typeface.face.ascender()))
            .descent(scaled(typeface.face.descender()))
            .cap_height(UNITS_PER_EM * CAP_HEIGHT_EM as f32);
    })
}

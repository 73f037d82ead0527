//! Embeds the part of a typeface that a PDF uses.
//!
//! Pages name a character by its Unicode number, so they can be written before the subset is known.

use std::collections::BTreeSet;
use std::io;

use pdf_writer::types::{CidFontType, FontFlags, SystemInfo, UnicodeCmap};
use pdf_writer::{Chunk, Name, Rect, Ref, Str};

use super::pdf::{Objects, deflated};
use crate::figure::font::{CAP_HEIGHT, TYPEFACES};

const NAMES: [Name<'static>; 2] = [
    Name(b"RAILRG+DejaVuSansCondensed"),
    Name(b"RAILBD+DejaVuSansCondensed-Bold"),
];
const SYSTEM: SystemInfo<'static> = SystemInfo {
    registry: Str(b"Adobe"),
    ordering: Str(b"Identity"),
    supplement: 0,
};

/// Characters past 16 bits share the numbers that Unicode leaves to surrogates.
pub(crate) fn code(character: char) -> u16 {
    u16::try_from(character).unwrap_or(0xd800 + (u32::from(character) % 0x800) as u16)
}

/// Writes the parts of the font, and returns what writes the font itself.
pub(crate) fn embed(
    objects: &mut Objects,
    weight: usize,
    characters: &BTreeSet<char>,
) -> io::Result<impl FnOnce(&mut Chunk, Ref) + use<>> {
    let (typeface, name) = (&TYPEFACES[weight], NAMES[weight]);
    let (mut glyphs, mut unicode) = (
        subsetter::GlyphRemapper::new(),
        UnicodeCmap::new(Name(b"Custom"), SYSTEM),
    );
    let mut glyph_of = vec![
        [0; 2];
        characters
            .iter()
            .map(|character| usize::from(code(*character)))
            .max()
            .unwrap_or(0)
            + 1
    ];
    for character in characters {
        glyph_of[usize::from(code(*character))] =
            glyphs.remap(typeface.glyph(*character).0).to_be_bytes();
        unicode.pair(code(*character), *character);
    }
    let subset = subsetter::subset(typeface.data, 0, &glyphs)
        .map_err(|cause| io::Error::other(cause.to_string()))?;
    let file = objects.add_deflated(&deflated(&subset)?)?;
    let glyph_of = objects.add_deflated(&deflated(glyph_of.as_flattened())?)?;
    let unicode = objects.add_deflated(&deflated(&unicode.finish())?)?;

    let (face, scaled) = (&typeface.face, |units: i16| {
        1000.0 * typeface.ems(units) as f32
    });
    let descriptor = objects.add(|chunk, id| {
        let bounds = face.global_bounding_box();
        let bounds = Rect::new(
            scaled(bounds.x_min),
            scaled(bounds.y_min),
            scaled(bounds.x_max),
            scaled(bounds.y_max),
        );
        let mut descriptor = chunk.font_descriptor(id);
        descriptor
            .name(name)
            .flags(FontFlags::SYMBOLIC)
            .bbox(bounds)
            .italic_angle(0.0)
            .stem_v(90.0)
            .font_file2(file);
        descriptor
            .ascent(scaled(face.ascender()))
            .descent(scaled(face.descender()))
            .cap_height(1000.0 * CAP_HEIGHT as f32);
    })?;
    let descendant = objects.add(|chunk, id| {
        let mut font = chunk.cid_font(id);
        font.subtype(CidFontType::Type2)
            .base_font(name)
            .system_info(SYSTEM)
            .font_descriptor(descriptor)
            .cid_to_gid_map_stream(glyph_of);
        let mut widths = font.widths();
        for character in characters {
            widths.consecutive(
                code(*character),
                [1000.0 * typeface.advance(*character) as f32],
            );
        }
    })?;
    Ok(move |chunk: &mut Chunk, id| {
        chunk
            .type0_font(id)
            .base_font(name)
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(descendant)
            .to_unicode(unicode);
    })
}

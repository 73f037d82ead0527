//! The chapters that the user wrote in the study file.

use super::{Block, Chapter};
use crate::study::settings::{SectionPlace, SectionSettings};

/// Those that come before one part of the appendix, in the order of the study file.
pub(super) fn chapters(sections: &[SectionSettings], place: SectionPlace) -> Vec<Chapter> {
    let placed = sections.iter().filter(|section| section.before == place);
    placed
        .map(|section| Chapter::new(&section.heading, blocks(&section.text)))
        .collect()
}

/// A blank line ends a paragraph, and a line that starts with "- " begins an item of a list. Any
/// other line runs on from the one before it.
fn blocks(text: &str) -> Vec<Block> {
    let mut blocks = Vec::new();
    let mut runs_on = false;

    for line in text.lines() {
        let line = Vec::from_iter(line.split_whitespace()).join(" ");
        if line.is_empty() {
            runs_on = false;
            continue;
        }
        match (line.strip_prefix("- "), blocks.last_mut()) {
            (Some(item), Some(Block::List(items))) => items.push(item.to_owned()),
            (Some(item), _) => blocks.push(Block::List(vec![item.to_owned()])),
            (None, Some(Block::Paragraph(paragraph))) if runs_on => {
                *paragraph += &format!(" {line}");
            }
            (None, Some(Block::List(items))) if runs_on => {
                if let Some(item) = items.last_mut() {
                    *item += &format!(" {line}");
                }
            }
            (None, _) => blocks.push(Block::Paragraph(line)),
        }
        runs_on = true;
    }
    blocks
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_run_on_until_a_blank_one_or_an_item() {
        let found = blocks("\n  One\r\n  two.\n\nThree:\n- a\n  b\n\n- c\n\n-5 dB is four.");
        assert_eq!(
            format!("{found:?}"),
            r#"[Paragraph("One two."), Paragraph("Three:"), List(["a b", "c"]), Paragraph("-5 dB is four.")]"#
        );
    }
}

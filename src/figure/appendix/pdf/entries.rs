//! The table of contents and the list of figures, in which each entry is a link.

use krilla::tagging::Tag;

use super::flow::{Flow, Lines};
use crate::figure::appendix::contents::{Destinations, Entry, EntryKind};
use crate::figure::appendix::style::{INDENT, ITEM, MAIN_ENTRY, MARGIN, NUMBER_WIDTH};
use crate::figure::drawing::{Align, Pen, rectangle};
use crate::figure::render::pdf::{Destination, Piece};
use crate::geometry::point;
use crate::report::palette::GREY;

/// The dots from an entry to its page number.
const LEADER_PEN: Pen = Pen::dashed(GREY, 0.6, &[0.6, 2.4]);
const LEADER_GAP: f64 = 4.0;
/// The dots end this far from the margin.
const LEADER_END: f64 = 22.0;

/// An entry whose destination is not yet known takes the same room.
pub(super) fn add_entries(flow: &mut Flow, entries: &[Entry], known: &Destinations) {
    flow.tagged(Tag::TOC, |flow| {
        for entry in entries {
            let destination = known.get(&entry.anchor).copied();
            add_entry(flow, entry, destination.unwrap_or(flow.here()));
        }
    });
}

fn add_entry(flow: &mut Flow, entry: &Entry, destination: Destination) {
    let (style, left) = match entry.kind {
        EntryKind::Chapter => (MAIN_ENTRY, MARGIN),
        EntryKind::Part => (ITEM, MARGIN + INDENT),
        EntryKind::Figure => (ITEM, MARGIN),
    };
    let right = MARGIN + flow.text_width();
    let text = Lines::new(&entry.text, style, right - left - NUMBER_WIDTH);
    let number = Lines::new(&destination.page.number().to_string(), style, NUMBER_WIDTH);
    flow.add_space(style.space_above);
    flow.break_unless_room(text.height());

    let top = flow.cursor;
    let last_top = top + text.height() - number.height();
    let last_width = text.lines.last().map_or(0.0, |line| style.font.width(line));
    let baseline = last_top + style.font.size;
    let leader_start = point(left + last_width + LEADER_GAP, baseline);
    let leader_end = point(right - LEADER_END, baseline);
    flow.decorate(|drawing| drawing.line(leader_start, leader_end, LEADER_PEN));

    let link = |flow: &mut Flow| {
        flow.write(|drawing| {
            text.draw(drawing, point(left, top), Align::Left);
            number.draw(drawing, point(right, last_top), Align::Right);
        });
        flow.put(Piece::Link {
            area: rectangle(MARGIN, top, right, top + text.height()),
            destination,
            description: format!("Go to {}", entry.text),
        });
    };
    flow.tagged(Tag::TOCI, |flow| {
        flow.tagged(Tag::Reference, |flow| flow.tagged(Tag::Link, link));
    });
    flow.cursor += text.height() + style.space_below;
}

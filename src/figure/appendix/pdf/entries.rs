//! The table of contents and the list of figures, in which each entry is a link.

use krilla::tagging::Tag;

use super::flow::{Flow, Lines};
use crate::figure::appendix::Appendix;
use crate::figure::appendix::contents::{Anchor, Destinations, Entry};
use crate::figure::appendix::style::{
    INDENT, ITEM, MAIN_ENTRY, MARGIN, NUMBER_WIDTH, TERM_GAP, TextStyle,
};
use crate::figure::drawing::{Align, Pen, rectangle};
use crate::figure::render::pdf::{Destination, Piece};
use crate::geometry::point;
use crate::report::palette::GREY;

/// The dots from an entry to its page number.
const LEADER_PEN: Pen = Pen::dashed(GREY, 0.6, &[0.6, 2.4]);
const LEADER_GAP: f64 = 4.0;
/// The dots end this far from the margin.
const LEADER_END: f64 = 22.0;

fn style_of(entry: &Entry<'_>) -> TextStyle {
    if entry.is_main { MAIN_ENTRY } else { ITEM }
}

/// As it is if no entry takes two lines.
pub(super) fn contents_height(appendix: &Appendix<'_>) -> f64 {
    let height =
        |style: TextStyle| style.space_above + style.font.line_height() + style.space_below;
    appendix.contents().iter().map(style_of).map(height).sum()
}

pub(super) fn add_contents(flow: &mut Flow, appendix: &Appendix<'_>, known: &Destinations) {
    flow.tagged(Tag::TOC, |flow| {
        for entry in appendix.contents() {
            let line = EntryLine {
                label: "",
                text: entry.text,
                indent: if entry.is_main { 0.0 } else { INDENT },
                style: style_of(&entry),
            };
            line.add(flow, known.get(&entry.anchor).copied());
        }
    });
}

pub(super) fn add_figure_list(flow: &mut Flow, appendix: &Appendix<'_>, known: &Destinations) {
    let figures = appendix.figures.keys();
    let label_widths = figures.map(|figure| ITEM.font.width(&appendix.figure_label(figure)));
    let widest_label = label_widths.fold(0.0, f64::max);

    flow.tagged(Tag::TOC, |flow| {
        for figure in appendix.figures.keys() {
            let line = EntryLine {
                label: &appendix.figure_label(figure),
                text: &appendix.figure_caption(figure),
                indent: (widest_label + TERM_GAP).min(flow.text_width() / 2.0),
                style: ITEM,
            };
            line.add(flow, known.get(&Anchor::Figure(figure)).copied());
        }
    });
}

/// A label at the margin, which may be empty, and a text at an indent.
struct EntryLine<'a> {
    label: &'a str,
    text: &'a str,
    indent: f64,
    style: TextStyle,
}

impl EntryLine<'_> {
    /// An entry whose destination is not yet known takes the same room.
    fn add(&self, flow: &mut Flow, destination: Option<Destination>) {
        let style = self.style;
        let right = MARGIN + flow.text_width();
        let label = Lines::new(self.label, style, self.indent);
        let text = Lines::new(
            self.text,
            style,
            flow.text_width() - self.indent - NUMBER_WIDTH,
        );
        let height = text.height().max(label.height());
        flow.add_space(style.space_above);
        flow.break_unless_room(height);

        let top = flow.cursor;
        let destination = destination.unwrap_or(flow.here());
        let number = Lines::new(&destination.page.number().to_string(), style, NUMBER_WIDTH);
        let last_top = top + text.height() - number.height();

        let last_width = text.lines.last().map_or(0.0, |line| style.font.width(line));
        let baseline = last_top + style.font.size;
        let leader_start = point(MARGIN + self.indent + last_width + LEADER_GAP, baseline);
        let leader_end = point(right - LEADER_END, baseline);
        flow.decorate(|drawing| drawing.line(leader_start, leader_end, LEADER_PEN));

        let link = |flow: &mut Flow| {
            flow.write(|drawing| {
                label.draw(drawing, point(MARGIN, top), Align::Left);
                text.draw(drawing, point(MARGIN + self.indent, top), Align::Left);
                number.draw(drawing, point(right, last_top), Align::Right);
            });
            flow.put(Piece::Link {
                area: rectangle(MARGIN, top, right, top + height),
                destination,
                description: format!("Go to {}", [self.label, self.text].join(" ").trim()),
            });
        };
        flow.tagged(Tag::TOCI, |flow| {
            flow.tagged(Tag::Reference, |flow| flow.tagged(Tag::Link, link));
        });
        flow.cursor += height + style.space_below;
    }
}

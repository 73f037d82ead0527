//! Lists, definitions and equations on the page.

use krilla::tagging::{ListNumbering, Placement, Tag};

use super::flow::{Flow, Lines};
use crate::figure::appendix::style::{
    BODY, EQUATION, INDENT, ITEM, MARGIN, NUMBER_WIDTH, TERM, TERM_GAP, meaning_indent,
};
use crate::figure::drawing::Align;
use crate::geometry::point;
use crate::output::text::printable;
use crate::report::document::{Definition, Equation};

pub(super) fn add_list(flow: &mut Flow, items: &[String]) {
    let bullet = Lines::new("•", ITEM, INDENT);
    flow.tagged(Tag::L(ListNumbering::Disc), |flow| {
        for item in items {
            add_item(flow, &bullet, INDENT / 3.0, item, INDENT);
        }
    });
    flow.add_space(BODY.space_below - ITEM.space_below);
}

pub(super) fn add_definitions(flow: &mut Flow, definitions: &[Definition]) {
    let indent = meaning_indent(definitions);
    flow.tagged(Tag::L(ListNumbering::None), |flow| {
        for Definition { term, meaning } in definitions {
            let term = Lines::new(term, TERM, indent - INDENT - TERM_GAP);
            add_item(flow, &term, INDENT, meaning, indent);
        }
    });
    flow.add_space(BODY.space_below - ITEM.space_below);
}

/// Sets a label with a text beside it, each at its own indent.
fn add_item(flow: &mut Flow, label: &Lines, label_indent: f64, text: &str, indent: f64) {
    let body = Lines::new(text, ITEM, flow.text_width() - indent);
    flow.break_unless_room(label.height().max(body.opening_height()));

    let start = flow.here();
    let anchor = point(MARGIN + label_indent, start.top);
    flow.tagged(Tag::LI, |flow| {
        flow.tagged(Tag::Lbl, |flow| {
            flow.write(|drawing| label.draw(drawing, anchor, Align::Left));
        });
        flow.tagged(Tag::LBody, |flow| flow.add_lines(&body, indent));
    });

    if flow.here().page == start.page {
        flow.cursor = flow.cursor.max(start.top + label.height());
    }
    flow.cursor += ITEM.space_below;
}

/// Sets a formula on one page, with its number beside its last line.
pub(super) fn add_equation(flow: &mut Flow, equation: &Equation) {
    let width = flow.text_width() - INDENT - NUMBER_WIDTH;
    let formula = Lines::new(&equation.formula, EQUATION, width);
    let label = Lines::new(&equation.label(), EQUATION, NUMBER_WIDTH);
    flow.add_space(EQUATION.space_above);
    flow.break_unless_room(formula.height());

    let alt_text = format!("Equation {}: {}", equation.number, equation.formula);
    let tag = Tag::Formula(Some(printable(&alt_text).into()));
    flow.tagged(tag.with_placement(Some(Placement::Block)), |flow| {
        flow.add_lines(&formula, INDENT);
        let anchor = point(MARGIN + flow.text_width(), flow.cursor - label.height());
        flow.write(|drawing| label.draw(drawing, anchor, Align::Right));
    });
    flow.cursor += EQUATION.space_below;
}

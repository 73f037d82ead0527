//! The method as plain paragraphs, for a writer that cannot set equations.

use crate::report::block::Block;
use crate::report::results::Results;

pub(crate) struct Passage {
    pub heading: &'static str,
    pub paragraphs: Vec<String>,
}

pub(crate) fn passages(results: Results<'_>) -> Vec<Passage> {
    let mut passages = Vec::new();
    for topic in super::topics(results) {
        let mut paragraphs = Vec::new();
        for block in topic.blocks {
            match block {
                Block::Paragraph(text) => paragraphs.push(text),
                Block::Equation(equation) => paragraphs.push(equation.formula),
                Block::List(items) => paragraphs.extend(items),
                _ => {}
            }
        }
        if !paragraphs.is_empty() {
            passages.push(Passage {
                heading: topic.heading,
                paragraphs,
            });
        }
    }
    passages
}

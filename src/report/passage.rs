//! One topic of the appendix: its paragraphs, its equations, and what it assumes.

use super::block::{Block, Definition, Equation};
use crate::base::words::keywords;

keywords! {
    /// Where the value of an assumption comes from.
    Basis, "a basis" {
        Default = "default",
        Study = "this study's choice",
        /// No study can change it.
        Fixed = "fixed",
    }
}

impl Basis {
    pub(crate) fn of(is_default: bool) -> Self {
        if is_default {
            Self::Default
        } else {
            Self::Study
        }
    }
}

/// One row of the table of assumptions.
#[derive(Clone, Debug)]
pub(crate) struct Assumption {
    pub subject: String,
    pub value: String,
    pub basis: Basis,
}

/// A subheading and all that comes under it. One that has no blocks is not printed.
#[derive(Clone, Debug)]
pub(crate) struct Passage {
    pub heading: &'static str,
    pub blocks: Vec<Block>,
    /// Those of all passages are gathered in one table.
    pub assumptions: Vec<Assumption>,
}

impl Passage {
    pub(crate) fn new(heading: &'static str) -> Self {
        Self {
            heading,
            blocks: Vec::new(),
            assumptions: Vec::new(),
        }
    }

    /// A passage that has only paragraphs.
    pub(crate) fn of(heading: &'static str, paragraphs: impl IntoIterator<Item = String>) -> Self {
        let mut passage = Self::new(heading);
        passage.paragraphs(paragraphs);
        passage
    }

    pub(crate) fn paragraph(&mut self, text: impl Into<String>) {
        self.blocks.push(Block::Paragraph(text.into()));
    }

    pub(crate) fn paragraphs(&mut self, texts: impl IntoIterator<Item = String>) {
        self.blocks.extend(texts.into_iter().map(Block::Paragraph));
    }

    /// The document gives it its number.
    pub(crate) fn equation(&mut self, formula: impl Into<String>) {
        self.blocks.push(Block::Equation(Equation {
            number: 0,
            formula: formula.into(),
        }));
    }

    /// Symbols or terms, each with its meaning.
    pub(crate) fn definitions<T: Into<String>, M: Into<String>>(
        &mut self,
        pairs: impl IntoIterator<Item = (T, M)>,
    ) {
        let define = |(term, meaning): (T, M)| Definition {
            term: term.into(),
            meaning: meaning.into(),
        };
        let definitions: Vec<Definition> = pairs.into_iter().map(define).collect();
        if !definitions.is_empty() {
            self.blocks.push(Block::Definitions(definitions));
        }
    }

    pub(crate) fn list(&mut self, items: impl IntoIterator<Item = String>) {
        let items = Vec::from_iter(items);
        if !items.is_empty() {
            self.blocks.push(Block::List(items));
        }
    }

    pub(crate) fn assume(
        &mut self,
        subject: impl Into<String>,
        value: impl Into<String>,
        basis: Basis,
    ) {
        self.assumptions.push(Assumption {
            subject: subject.into(),
            value: value.into(),
            basis,
        });
    }
}

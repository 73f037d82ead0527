//! The wildcard patterns of LIKE and GLOB.

use std::iter::Peekable;
use std::ops::RangeInclusive;
use std::str::Chars;

/// A pattern that must match the whole of a text.
pub(super) struct Pattern {
    steps: Vec<Step>,
}

enum Step {
    /// Any run of characters, or none.
    Run,
    /// One character that is in one of the ranges, or with `negated` in none of them.
    One {
        ranges: Vec<RangeInclusive<char>>,
        negated: bool,
    },
}

/// The last [`Step::Run`] that has been met, to which a failed match goes back.
struct Backtrack {
    step: usize,
    /// The position in the text up to which the run reaches so far.
    run_end: usize,
}

impl Step {
    const ANY: Self = Self::One {
        ranges: Vec::new(),
        negated: true,
    };

    fn exactly(character: char) -> Self {
        Self::One {
            ranges: vec![character..=character],
            negated: false,
        }
    }

    /// Reads what follows the opening bracket of `[a-z]` or `[^0-9]`.
    fn character_class(characters: &mut Peekable<Chars<'_>>) -> Self {
        let negated = characters.next_if_eq(&'^').is_some();
        let mut ranges = Vec::new();
        while let Some(low) = characters.next()
            && low != ']'
        {
            let high = match characters.next_if_eq(&'-') {
                Some(_) => characters.next().unwrap_or(low),
                None => low,
            };
            ranges.push(low..=high);
        }
        Self::One { ranges, negated }
    }

    fn takes_one(&self, character: char) -> bool {
        match self {
            Self::Run => false,
            Self::One { ranges, negated } => {
                ranges.iter().any(|range| range.contains(&character)) != *negated
            }
        }
    }
}

impl Pattern {
    /// With `%` for any run and `_` for any one character, unless `escape` stands before it.
    pub(super) fn like(pattern: &str, escape: Option<char>) -> Self {
        let mut steps = Vec::new();
        let mut characters = pattern.chars();
        while let Some(character) = characters.next() {
            steps.push(match character {
                _ if Some(character) == escape => {
                    Step::exactly(characters.next().unwrap_or(character))
                }
                '%' => Step::Run,
                '_' => Step::ANY,
                _ => Step::exactly(character),
            });
        }
        Self { steps }
    }

    /// With `*` for any run, `?` for any one character, and classes in brackets.
    pub(super) fn glob(pattern: &str) -> Self {
        let mut steps = Vec::new();
        let mut characters = pattern.chars().peekable();
        while let Some(character) = characters.next() {
            steps.push(match character {
                '*' => Step::Run,
                '?' => Step::ANY,
                '[' => Step::character_class(&mut characters),
                _ => Step::exactly(character),
            });
        }
        Self { steps }
    }

    /// On a mismatch, the last run takes one more character and the rest is tried again.
    pub(super) fn matches(&self, text: &str) -> bool {
        let text: Vec<char> = text.chars().collect();
        let mut step = 0;
        let mut position = 0;
        let mut last_run = None;

        while position < text.len() {
            match self.steps.get(step) {
                Some(Step::Run) => {
                    last_run = Some(Backtrack {
                        step,
                        run_end: position,
                    });
                }
                Some(one) if one.takes_one(text[position]) => position += 1,
                _ => {
                    let Some(run) = &mut last_run else {
                        return false;
                    };
                    run.run_end += 1;
                    position = run.run_end;
                    step = run.step;
                }
            }
            step += 1;
        }

        let unused = &self.steps[step..];
        unused.iter().all(|step| matches!(step, Step::Run))
    }
}

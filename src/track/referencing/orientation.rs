//! Finds the lines of a route that were drawn from their `end` to their `begin`.
//!
//! Each line may be taken either way round. The Viterbi algorithm chooses the ways that leave the
//! least gaps between one line and the next, and reverses as few lines as it can.

use super::measured_line::MeasuredLine;
use crate::base::log::{Log, WarningCode};
use crate::geometry::ground;
use crate::track::direction::Direction::{self, Backward, Forward};
use crate::track::indexed_lines::TOUCHING_FT;

/// What it costs to reverse a line, in feet of gap.
const REVERSAL_COST_FT: f64 = 1.0;
/// What every gap costs that is too wide to bridge: its width says nothing about direction.
const UNBRIDGED_COST_FT: f64 = 1e4;

/// The cheapest way to orient the lines up to one, given the direction of that one.
#[derive(Clone, Copy)]
struct Choice {
    cost: f64,
    /// That of the line before it.
    previous_direction: Direction,
}

/// A line's two choices.
struct Choices {
    as_drawn: Choice,
    reversed: Choice,
}

impl Choices {
    fn from_fn(choice: impl Fn(Direction) -> Choice) -> Self {
        Self {
            as_drawn: choice(Forward),
            reversed: choice(Backward),
        }
    }

    fn get(&self, direction: Direction) -> Choice {
        match direction {
            Forward => self.as_drawn,
            Backward => self.reversed,
        }
    }

    /// As drawn, if both cost the same.
    fn cheaper_direction(&self) -> Direction {
        if self.reversed.cost < self.as_drawn.cost {
            Backward
        } else {
            Forward
        }
    }
}

/// Reverses the lines that were drawn against their fields. There is at least one line, and they
/// are in the order of their mileposts.
pub(super) fn orient(lines: &mut [MeasuredLine<'_>], gap_ft: f64, log: &mut Log) {
    let mut choices = vec![Choices::from_fn(|direction| Choice {
        cost: direction_cost(&lines[0], direction),
        previous_direction: Forward,
    })];
    for [previous, line] in lines.array_windows() {
        let next = next_choices(&choices[choices.len() - 1], previous, line, gap_ft);
        choices.push(next);
    }

    let mut direction = choices[choices.len() - 1].cheaper_direction();
    for (line, choices) in lines.iter_mut().zip(choices).rev() {
        if direction == Backward {
            reverse(line, log);
        }
        direction = choices.get(direction).previous_direction;
    }
}

/// The choices of a line, from those of the line before it.
fn next_choices(
    previous_choices: &Choices,
    previous: &MeasuredLine<'_>,
    line: &MeasuredLine<'_>,
    gap_ft: f64,
) -> Choices {
    Choices::from_fn(|direction| {
        let by_previous_direction = Choices::from_fn(|previous_direction| {
            let gap = ground::distance(
                previous.end(previous_direction),
                line.end(direction.reversed()),
            );
            let gap_cost = if gap <= gap_ft.max(TOUCHING_FT) {
                gap
            } else {
                UNBRIDGED_COST_FT
            };
            let cost_so_far = previous_choices.get(previous_direction).cost;
            Choice {
                cost: cost_so_far + gap_cost + direction_cost(line, direction),
                previous_direction,
            }
        });
        by_previous_direction.get(by_previous_direction.cheaper_direction())
    })
}

fn direction_cost(line: &MeasuredLine<'_>, direction: Direction) -> f64 {
    match direction {
        Forward => 0.0,
        Backward if line.may_be_reversed => REVERSAL_COST_FT,
        Backward => f64::INFINITY,
    }
}

fn reverse(line: &mut MeasuredLine<'_>, log: &mut Log) {
    line.points.reverse();
    if line.is_studied {
        let message = "the line is drawn from its `end` to its `begin`, going by its neighbours, \
                       and was turned round";
        let fix = "Reverse the line, or swap its two mileposts.";
        log.warn(WarningCode::LineDirection, line.location, message, fix);
    }
}

//! A filter as a tree, and its value for one row. A test of a blank is undecided, as in SQL.

use std::cell::Cell as Flag;
use std::cmp::Ordering;

use super::functions::Function;
use super::value::Value;
use crate::input::format::Record;
use crate::input::table::cell::Cell;
use crate::study::settings::DecimalMark;

pub(super) enum Expression {
    Constant(Value<'static>),
    /// By its position among the columns that the filter reads.
    Column(usize),
    FeatureId,
    /// Such as "POLYGON", whether in one part or several.
    GeometryType,
    /// In the units of the file's coordinate system.
    GeometryArea,
    Not(Box<Expression>),
    IsNull(Box<Expression>),
    All(Vec<Expression>),
    Any(Vec<Expression>),
    /// Whether the first equals any of the others.
    OneOf(Box<Expression>, Vec<Expression>),
    /// Whether the order of the two is one that the function accepts.
    Order(Box<[Expression; 2]>, fn(Ordering) -> bool),
    Arithmetic(Box<[Expression; 2]>, fn(f64, f64) -> f64),
    /// Pairs of a test and a result. The first test that holds decides.
    Case(Vec<[Expression; 2]>),
    Call(Function, Vec<Expression>),
}

/// The row that is being tested.
pub(super) struct Context<'a> {
    pub record: &'a Record<'a>,
    pub cells: &'a [Cell<'a>],
    pub mark: Option<DecimalMark>,
    /// Set when a word stands where a number is needed.
    pub met_non_number: Flag<bool>,
}

impl Context<'_> {
    /// The result of an operation on two numbers, which has none if either is not a number.
    fn of_numbers<'v>(&self, result: Option<Value<'v>>, operands: [Value<'_>; 2]) -> Value<'v> {
        if result.is_none() && !operands.iter().any(Value::is_missing_number) {
            self.met_non_number.set(true);
        }
        result.unwrap_or(Value::Null)
    }
}

/// SQL's OR if `decisive` is true, and its AND if it is false.
fn combine(verdicts: impl Iterator<Item = Option<bool>>, decisive: bool) -> Value<'static> {
    let mut is_undecided = false;
    for verdict in verdicts {
        if verdict == Some(decisive) {
            return Value::Truth(decisive);
        }
        is_undecided |= verdict.is_none();
    }
    if is_undecided {
        Value::Null
    } else {
        Value::Truth(!decisive)
    }
}

impl Expression {
    pub(super) fn evaluate<'a>(&'a self, row: &'a Context<'a>) -> Value<'a> {
        let truth = |test: &Self| test.evaluate(row).truth();
        match self {
            Self::Constant(value) => value.borrowed(),
            Self::Column(position) => Value::of(&row.cells[*position]),
            Self::FeatureId => Value::Whole(row.record.feature_id),
            Self::GeometryType => {
                (row.record.shape)().map_or(Value::Null, |shape| Value::text(shape.type_name()))
            }
            Self::GeometryArea => {
                (row.record.shape)().map_or(Value::Null, |shape| Value::Number(shape.area()))
            }
            Self::Not(test) => Value::from_truth(truth(test).map(|truth| !truth)),
            Self::IsNull(inner) => Value::Truth(inner.evaluate(row) == Value::Null),
            Self::All(tests) => combine(tests.iter().map(truth), false),
            Self::Any(tests) => combine(tests.iter().map(truth), true),
            Self::OneOf(subject, choices) => {
                let subject = subject.evaluate(row);
                let equals = |choice: &Self| match choice {
                    Self::Constant(Value::Text(text)) if text.is_empty() => {
                        Some(subject == Value::Null)
                    }
                    _ => subject.equals(&choice.evaluate(row), row.mark),
                };
                combine(choices.iter().map(equals), true)
            }
            Self::Order(operands, accepts) => {
                let [a, b] = operands.each_ref().map(|operand| operand.evaluate(row));
                let verdict = a
                    .order(&b, row.mark)
                    .map(|order| Value::Truth(accepts(order)));
                row.of_numbers(verdict, [a, b])
            }
            Self::Arithmetic(operands, operation) => {
                let [a, b] = operands.each_ref().map(|operand| operand.evaluate(row));
                let numbers = a.as_number(row.mark).zip(b.as_number(row.mark));
                row.of_numbers(numbers.map(|(a, b)| Value::Number(operation(a, b))), [a, b])
            }
            Self::Case(branches) => {
                let chosen = branches.iter().find(|[test, _]| truth(test) == Some(true));
                chosen.map_or(Value::Null, |[_, result]| result.evaluate(row))
            }
            Self::Call(function, arguments) => {
                let arguments: Vec<Value<'a>> = arguments
                    .iter()
                    .map(|argument| argument.evaluate(row))
                    .collect();
                function.call(arguments, row.mark)
            }
        }
    }
}

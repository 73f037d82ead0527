//! A filter as a tree, and its value for one row. A test of a blank is undecided, as in SQL.

use std::cmp::Ordering;

use typed_index_collections::TiSlice;

use super::functions::Function;
use super::value::Value;
use crate::base::id::id_types;
use crate::input::table::cell::Cell;
use crate::input::table::record::Record;
use crate::study::settings::DecimalMark;

id_types! {
    /// One mention of a column in a filter, for which each row supplies a cell.
    ReferenceId,
}

/// A filter or a part of one, with its names resolved.
pub(super) enum Expression {
    Constant(Value<'static>),
    Column(ReferenceId),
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
    /// The first branch whose condition holds decides.
    Case(Vec<Branch>),
    Call(Function, Vec<Expression>),
}

/// `WHEN condition THEN result`.
pub(super) struct Branch {
    pub condition: Expression,
    pub result: Expression,
}

/// The row that is being tested.
pub(super) struct RowContext<'a> {
    record: &'a Record<'a>,
    cells: &'a TiSlice<ReferenceId, Cell<'a>>,
    mark: Option<DecimalMark>,
    /// Set when a word stands where a number is needed.
    met_non_number: std::cell::Cell<bool>,
}

impl<'a> RowContext<'a> {
    pub(super) fn new(
        record: &'a Record<'a>,
        cells: &'a [Cell<'a>],
        mark: Option<DecimalMark>,
    ) -> Self {
        Self {
            record,
            cells: TiSlice::from_ref(cells),
            mark,
            met_non_number: false.into(),
        }
    }

    /// What left the filter undecided, if it was anything worse than a blank.
    pub(super) fn bad_value(&self) -> Option<&'static str> {
        if self.cells.iter().any(|cell| matches!(cell, Cell::Error(_))) {
            Some("a spreadsheet error")
        } else if self.met_non_number.get() {
            Some("text, where it needs a number")
        } else {
            None
        }
    }

    /// The value of an operation on two numbers, of which one is blank or is a word.
    fn undecided(&self, left: &Value<'_>, right: &Value<'_>) -> Value<'static> {
        if !left.is_missing_number() && !right.is_missing_number() {
            self.met_non_number.set(true);
        }
        Value::Null
    }
}

impl Expression {
    pub(super) fn evaluate<'a>(&'a self, row: &'a RowContext<'a>) -> Value<'a> {
        let truth = |condition: &Self| condition.evaluate(row).truth();
        match self {
            Self::Constant(value) => value.borrowed(),
            Self::Column(reference) => Value::from_cell(&row.cells[*reference]),
            Self::FeatureId => Value::Whole(row.record.feature_id),
            Self::GeometryType => {
                (row.record.shape)().map_or(Value::Null, |shape| Value::text(shape.type_name()))
            }
            Self::GeometryArea => {
                (row.record.shape)().map_or(Value::Null, |shape| Value::Number(shape.area()))
            }
            Self::Not(condition) => Value::from_truth(truth(condition).map(|truth| !truth)),
            Self::IsNull(inner) => Value::Truth(inner.evaluate(row) == Value::Null),
            Self::All(conditions) => combine(conditions.iter().map(truth), false),
            Self::Any(conditions) => combine(conditions.iter().map(truth), true),
            Self::OneOf(subject, choices) => {
                let subject = subject.evaluate(row);
                let matches = choices.iter().map(|choice| choice.equals(&subject, row));
                combine(matches, true)
            }
            Self::Order(operands, accepts) => {
                let [left, right] = operands.each_ref().map(|operand| operand.evaluate(row));
                match left.order(&right, row.mark) {
                    Some(order) => Value::Truth(accepts(order)),
                    None => row.undecided(&left, &right),
                }
            }
            Self::Arithmetic(operands, operation) => {
                let [left, right] = operands.each_ref().map(|operand| operand.evaluate(row));
                match (left.as_number(row.mark), right.as_number(row.mark)) {
                    (Some(left), Some(right)) => Value::Number(operation(left, right)),
                    _ => row.undecided(&left, &right),
                }
            }
            Self::Case(branches) => branches
                .iter()
                .find(|branch| truth(&branch.condition) == Some(true))
                .map_or(Value::Null, |branch| branch.result.evaluate(row)),
            Self::Call(function, arguments) => {
                let values = arguments.iter().map(|argument| argument.evaluate(row));
                function.call(values.collect(), row.mark)
            }
        }
    }

    /// Whether its value equals `subject`. The constant `''` asks for a blank.
    fn equals<'a>(&'a self, subject: &Value<'_>, row: &'a RowContext<'a>) -> Option<bool> {
        match self {
            Self::Constant(Value::Text(text)) if text.is_empty() => Some(*subject == Value::Null),
            _ => subject.equals(&self.evaluate(row), row.mark),
        }
    }
}

/// SQL's OR if `decisive` is true, and its AND if it is false.
fn combine(truths: impl Iterator<Item = Option<bool>>, decisive: bool) -> Value<'static> {
    let mut is_undecided = false;
    for truth in truths {
        if truth == Some(decisive) {
            return Value::Truth(decisive);
        }
        is_undecided |= truth.is_none();
    }

    if is_undecided {
        Value::Null
    } else {
        Value::Truth(!decisive)
    }
}

/// Shorthands for building a tree.
impl Expression {
    pub(super) const ZERO: Self = Self::Constant(Value::Whole(0));

    pub(super) fn truth(truth: bool) -> Self {
        Self::Constant(Value::Truth(truth))
    }

    /// With its accents in the form that cells have them in.
    pub(super) fn text(text: &str) -> Self {
        let normalised: String = unicode_normalization::UnicodeNormalization::nfc(text).collect();
        Self::Constant(Value::Text(normalised.into()))
    }

    pub(super) fn arithmetic(left: Self, right: Self, operation: fn(f64, f64) -> f64) -> Self {
        Self::Arithmetic(Box::new([left, right]), operation)
    }

    pub(super) fn negated(self) -> Self {
        Self::Not(Box::new(self))
    }

    pub(super) fn negated_if(self, is_negated: bool) -> Self {
        if is_negated { self.negated() } else { self }
    }
}

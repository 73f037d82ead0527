//! From SQL's syntax tree to an [`Expression`] on the columns of one file.

use std::cmp::Ordering;
use std::fmt::Display;
use std::{iter, slice};

use sqlparser::ast::{
    self, BinaryOperator, CaseWhen, Expr, FunctionArg, FunctionArgExpr, FunctionArguments,
    InTarget, UnaryOperator,
};
use typed_index_collections::TiVec;

use super::expression::{Branch, Expression, ReferenceId};
use super::functions::Function;
use super::syntax::{self, EXAMPLE_FIX, cannot_apply};
use super::value::Value;
use crate::base::format::{quoted, some_of};
use crate::base::log::Fault;
use crate::base::words::{Keyword, nearest};
use crate::input::table::headings::{ColumnId, Headings, column_named};

/// A filter that is ready to be evaluated.
pub(super) struct CompiledFilter {
    pub condition: Expression,
    /// The column that each reference reads.
    pub columns: TiVec<ReferenceId, ColumnId>,
    /// Names in double quotation marks that are no columns, and were taken as text.
    pub taken_as_text: Vec<String>,
}

pub(super) fn compile_filter(
    filter: &str,
    headings: &Headings,
    columns_on_request: &[&str],
    feature_id_name: Option<&str>,
) -> Result<CompiledFilter, Fault> {
    let tree = syntax::parse(filter)?;
    let mut compiler = Compiler {
        filter,
        headings,
        columns_on_request,
        feature_id_name,
        columns: TiVec::new(),
        taken_as_text: Vec::new(),
    };
    let condition = compiler.compile(&tree)?;
    Ok(CompiledFilter {
        condition,
        columns: compiler.columns,
        taken_as_text: compiler.taken_as_text,
    })
}

/// Walks a syntax tree. It has a method for each construct, which returns its [`Expression`].
struct Compiler<'a> {
    /// As the study has it, for messages.
    filter: &'a str,
    headings: &'a Headings,
    columns_on_request: &'a [&'a str],
    feature_id_name: Option<&'a str>,
    columns: TiVec<ReferenceId, ColumnId>,
    taken_as_text: Vec<String>,
}

impl Compiler<'_> {
    fn compile(&mut self, tree: &Expr) -> Result<Expression, Fault> {
        match tree {
            Expr::Identifier(name) => self.identifier(&name.value),
            Expr::Value(value) => self.constant(&value.value),
            Expr::Nested(inner) | Expr::Collate { expr: inner, .. } => self.compile(inner),
            Expr::BinaryOp { left, op, right } => match op {
                BinaryOperator::And => self.chain(tree, op).map(Expression::All),
                BinaryOperator::Or => self.chain(tree, op).map(Expression::Any),
                _ => self.binary(left, op, right),
            },
            Expr::UnaryOp { op, expr } => match op {
                UnaryOperator::Not => self.compile(expr).map(Expression::negated),
                UnaryOperator::Plus => self.compile(expr),
                UnaryOperator::Minus => self.minus(expr),
                _ => Err(self.unsupported(tree)),
            },
            Expr::IsNull(inner) => self.null_test(inner),
            Expr::IsNotNull(inner) => self.null_test(inner).map(Expression::negated),
            Expr::IsTrue(inner) => self.compile(inner).map(holds),
            Expr::IsNotTrue(inner) => Ok(holds(self.compile(inner)?).negated()),
            Expr::IsFalse(inner) => Ok(holds(self.compile(inner)?.negated())),
            Expr::IsNotFalse(inner) => Ok(holds(self.compile(inner)?.negated()).negated()),
            Expr::IsNotDistinctFrom(left, right) => self.sameness(left, right),
            Expr::IsDistinctFrom(left, right) => Ok(self.sameness(left, right)?.negated()),
            Expr::In {
                expr,
                target: InTarget::List(choices),
                negated,
                ..
            } => Ok(self.one_of(expr, choices)?.negated_if(*negated)),
            Expr::Between {
                expr,
                negated,
                low,
                high,
            } => Ok(self.between(expr, low, high)?.negated_if(*negated)),
            Expr::Like {
                negated,
                expr,
                pattern,
                escape_char,
                any: false,
            }
            | Expr::ILike {
                negated,
                expr,
                pattern,
                escape_char,
                any: false,
            } => {
                let like = self.like(expr, pattern, escape_char.as_deref())?;
                Ok(like.negated_if(*negated))
            }
            Expr::Cast {
                expr, data_type, ..
            } => self.cast(expr, data_type),
            Expr::Substring {
                expr,
                substring_from,
                substring_for,
                ..
            } => {
                let arguments = iter::once(&**expr)
                    .chain(substring_from.as_deref())
                    .chain(substring_for.as_deref());
                self.call(Function::Substring, arguments)
            }
            Expr::Trim {
                expr,
                trim_where: None,
                trim_what: None,
                trim_characters,
            } => {
                let arguments = iter::once(&**expr).chain(trim_characters.iter().flatten());
                self.call(Function::Trim, arguments)
            }
            Expr::Case {
                operand,
                conditions,
                else_result,
                ..
            } => self.case(operand.as_deref(), conditions, else_result.as_deref()),
            Expr::Function(call) => self.named_call(call),
            _ => Err(self.unsupported(tree)),
        }
    }

    /// A column, or else one of the special names of GDAL's SQL.
    fn identifier(&mut self, name: &str) -> Result<Expression, Fault> {
        if let Some(column) = column_named(name, self.headings) {
            return Ok(Expression::Column(self.columns.push_and_get_key(column)));
        }

        let is_feature_id = self
            .feature_id_name
            .is_some_and(|own| own.eq_ignore_ascii_case(name));
        match &*name.to_uppercase() {
            _ if is_feature_id => Ok(Expression::FeatureId),
            "FID" | "ROWID" => Ok(Expression::FeatureId),
            "OGR_GEOMETRY" => Ok(Expression::GeometryType),
            "OGR_GEOM_AREA" => Ok(Expression::GeometryArea),
            _ => Err(self.unknown_column(name)),
        }
    }

    fn constant(&self, written: &ast::Value) -> Result<Expression, Fault> {
        let value = match written {
            ast::Value::SingleQuotedString(text) => return Ok(Expression::text(text)),
            ast::Value::Number(digits, _) => match digits.parse() {
                Ok(whole) => Value::Whole(whole),
                Err(_) => Value::Number(digits.parse().map_err(|_| self.unsupported(written))?),
            },
            ast::Value::Boolean(truth) => Value::Truth(*truth),
            ast::Value::Null => Value::Null,
            _ => return Err(self.unsupported(written)),
        };
        Ok(Expression::Constant(value))
    }

    /// A run of ANDs or of ORs, as one list.
    fn chain(
        &mut self,
        mut tree: &Expr,
        operator: &BinaryOperator,
    ) -> Result<Vec<Expression>, Fault> {
        let mut conditions = Vec::new();
        while let Expr::BinaryOp { left, op, right } = tree
            && op == operator
        {
            conditions.push(self.compile(right)?);
            tree = left;
        }
        conditions.push(self.compile(tree)?);
        conditions.reverse();
        Ok(conditions)
    }

    fn binary(
        &mut self,
        left: &Expr,
        operator: &BinaryOperator,
        right: &Expr,
    ) -> Result<Expression, Fault> {
        match operator {
            BinaryOperator::Eq => self.equality(left, right),
            BinaryOperator::NotEq => self.equality(left, right).map(Expression::negated),
            BinaryOperator::Lt => self.order(left, right, Ordering::is_lt),
            BinaryOperator::LtEq => self.order(left, right, Ordering::is_le),
            BinaryOperator::Gt => self.order(left, right, Ordering::is_gt),
            BinaryOperator::GtEq => self.order(left, right, Ordering::is_ge),
            BinaryOperator::StringConcat => self.call(Function::Concatenate, [left, right]),
            BinaryOperator::Glob => self.call(Function::Glob, [left, right]),
            BinaryOperator::Plus => self.arithmetic(left, right, |a, b| a + b),
            BinaryOperator::Minus => self.arithmetic(left, right, |a, b| a - b),
            BinaryOperator::Multiply => self.arithmetic(left, right, |a, b| a * b),
            BinaryOperator::Divide => self.arithmetic(left, right, |a, b| a / b),
            BinaryOperator::Modulo => self.arithmetic(left, right, |a, b| a % b),
            _ => Err(self.unsupported(operator)),
        }
    }

    fn arithmetic(
        &mut self,
        left: &Expr,
        right: &Expr,
        operation: fn(f64, f64) -> f64,
    ) -> Result<Expression, Fault> {
        let left = self.compile(left)?;
        let right = self.compile(right)?;
        Ok(Expression::arithmetic(left, right, operation))
    }

    fn minus(&mut self, operand: &Expr) -> Result<Expression, Fault> {
        let operand = self.compile(operand)?;
        Ok(Expression::arithmetic(Expression::ZERO, operand, |a, b| {
            a - b
        }))
    }

    fn null_test(&mut self, operand: &Expr) -> Result<Expression, Fault> {
        Ok(Expression::IsNull(Box::new(self.compile(operand)?)))
    }

    /// What `subject` is compared with. SQLite lets text stand in double quotation marks there.
    fn comparand(&mut self, subject: &Expr, comparand: &Expr) -> Result<Expression, Fault> {
        let is_heading = |name: &str| {
            self.headings
                .iter()
                .any(|own| own.eq_ignore_ascii_case(name))
        };
        if let Expr::Identifier(name) = comparand
            && name.quote_style == Some('"')
            && !matches!(subject, Expr::Value(_))
            && !is_heading(&name.value)
        {
            self.taken_as_text.push(name.value.clone());
            return Ok(Expression::text(&name.value));
        }
        self.compile(comparand)
    }

    fn equality(&mut self, left: &Expr, right: &Expr) -> Result<Expression, Fault> {
        self.one_of(left, slice::from_ref(right))
    }

    /// SQL's `IS NOT DISTINCT FROM`, by which two blanks are the same.
    fn sameness(&mut self, left: &Expr, right: &Expr) -> Result<Expression, Fault> {
        let are_equal = holds(self.equality(left, right)?);
        let right_is_blank = Expression::IsNull(Box::new(self.comparand(left, right)?));
        let are_blank = Expression::All(vec![self.null_test(left)?, right_is_blank]);
        Ok(Expression::Any(vec![are_equal, are_blank]))
    }

    fn one_of(&mut self, subject: &Expr, choices: &[Expr]) -> Result<Expression, Fault> {
        let choices = choices
            .iter()
            .map(|choice| self.comparand(subject, choice))
            .collect::<Result<_, _>>()?;
        Ok(Expression::OneOf(Box::new(self.compile(subject)?), choices))
    }

    fn order(
        &mut self,
        left: &Expr,
        right: &Expr,
        accepts: fn(Ordering) -> bool,
    ) -> Result<Expression, Fault> {
        let operands = [self.compile(left)?, self.compile(right)?];
        Ok(Expression::Order(Box::new(operands), accepts))
    }

    fn between(&mut self, subject: &Expr, low: &Expr, high: &Expr) -> Result<Expression, Fault> {
        let at_least = self.order(subject, low, Ordering::is_ge)?;
        let at_most = self.order(subject, high, Ordering::is_le)?;
        Ok(Expression::All(vec![at_least, at_most]))
    }

    fn like(
        &mut self,
        subject: &Expr,
        pattern: &Expr,
        escape: Option<&Expr>,
    ) -> Result<Expression, Fault> {
        let mut arguments = vec![self.compile(subject)?, self.comparand(subject, pattern)?];
        if let Some(escape) = escape {
            arguments.push(self.compile(escape)?);
        }
        Ok(Expression::Call(Function::Like, arguments))
    }

    /// To a whole number, to a real one, or else to text.
    fn cast(&mut self, operand: &Expr, to: &ast::DataType) -> Result<Expression, Fault> {
        const REAL_TYPES: [&str; 5] = ["REAL", "FLOAT", "DOUBLE", "NUMERIC", "DECIMAL"];

        let type_name = to.to_string().to_uppercase();
        if type_name.contains("INT") {
            self.call(Function::Truncate, [operand])
        } else if REAL_TYPES.iter().any(|real| type_name.starts_with(real)) {
            let operand = self.compile(operand)?;
            Ok(Expression::arithmetic(operand, Expression::ZERO, |a, b| {
                a + b
            }))
        } else {
            self.call(Function::Concatenate, [operand])
        }
    }

    fn case(
        &mut self,
        subject: Option<&Expr>,
        whens: &[CaseWhen],
        otherwise: Option<&Expr>,
    ) -> Result<Expression, Fault> {
        let mut branches = Vec::new();
        for when in whens {
            let condition = match subject {
                Some(subject) => self.equality(subject, &when.condition)?,
                None => self.compile(&when.condition)?,
            };
            let result = self.compile(&when.result)?;
            branches.push(Branch { condition, result });
        }
        if let Some(otherwise) = otherwise {
            branches.push(Branch {
                condition: Expression::truth(true),
                result: self.compile(otherwise)?,
            });
        }
        Ok(Expression::Case(branches))
    }

    fn named_call(&mut self, call: &ast::Function) -> Result<Expression, Fault> {
        let name = call.name.to_string();
        let Some(function) = Function::parse(&name) else {
            let Fault { message, fix } = Function::complaint(&name);
            return Err(cannot_apply(self.filter, message, fix));
        };
        let FunctionArguments::List(list) = &call.args else {
            return Err(self.unsupported(call));
        };

        let mut arguments = Vec::new();
        for argument in &list.args {
            let FunctionArg::Unnamed(FunctionArgExpr::Expr(argument)) = argument else {
                return Err(self.unsupported(call));
            };
            arguments.push(argument);
        }
        self.call(function, arguments)
    }

    fn call<'e>(
        &mut self,
        function: Function,
        arguments: impl IntoIterator<Item = &'e Expr>,
    ) -> Result<Expression, Fault> {
        let arguments: Vec<_> = arguments
            .into_iter()
            .map(|argument| self.compile(argument))
            .collect::<Result<_, _>>()?;
        if !function.arity().contains(&arguments.len()) {
            let why = format!("{function} has the wrong number of arguments");
            return Err(cannot_apply(self.filter, why, EXAMPLE_FIX));
        }
        Ok(Expression::Call(function, arguments))
    }

    fn unsupported(&self, part: &dyn Display) -> Fault {
        let why = format!("{} is not supported", quoted(&part.to_string()));
        let fix = "docs/study.md lists what a filter may have.";
        cannot_apply(self.filter, why, fix)
    }

    fn unknown_column(&self, name: &str) -> Fault {
        let headings = self.headings.iter().map(String::as_str);
        let known = headings.filter(|heading| !heading.is_empty());
        let choices = known.clone().chain(self.columns_on_request.iter().copied());
        let hint = match nearest(name, choices) {
            Some(heading) => format!("Did you mean {}? ", quoted(heading)),
            None => String::new(),
        };
        let listed = some_of(known.map(quoted), 25);

        let why = format!("there is no column {}", quoted(name));
        let fix = format!("{hint}Text goes in 'single quotes'. The columns are {listed}.");
        cannot_apply(self.filter, why, fix)
    }
}

/// SQL's `condition IS TRUE`, which is never undecided.
fn holds(condition: Expression) -> Expression {
    Expression::Case(vec![
        Branch {
            condition,
            result: Expression::truth(true),
        },
        Branch {
            condition: Expression::truth(true),
            result: Expression::truth(false),
        },
    ])
}

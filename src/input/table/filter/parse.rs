//! From the text of a filter to an [`Expression`] on the columns of one file.

use std::cmp::Ordering;

use sqlparser::ast::{
    self, BinaryOperator, CaseWhen, Expr, FunctionArg, FunctionArgExpr, FunctionArguments, Ident,
    InTarget, UnaryOperator,
};
use sqlparser::dialect::SQLiteDialect;
use sqlparser::parser::Parser;
use sqlparser::tokenizer::{Token, Tokenizer};

use super::cannot_apply;
use super::expression::Expression;
use super::functions::Function;
use super::value::Value;
use crate::base::format::{quoted, some_of};
use crate::base::log::Fault;
use crate::base::words::{Keyword, nearest, with_plain_spaces};
use crate::input::table::columns::column_named;

/// Each operator deepens the tree, which is walked by recursion.
const MOST_OPERATORS: usize = 1_000;
const EXAMPLE: &str = "Write it like `where = \"STATE = 'IN'\"`.";

pub(super) struct Parsed {
    pub test: Expression,
    pub columns: Vec<usize>,
    pub taken_as_text: Vec<String>,
}

/// Every word of a filter that could be a column, for formats in which any name may be one.
pub(crate) fn names_in(filter: &str) -> Vec<String> {
    let tokens = Tokenizer::new(&SQLiteDialect {}, &with_plain_spaces(filter))
        .tokenize()
        .unwrap_or_default();
    let name = |token| {
        if let Token::Word(word) = token {
            Some(word.value)
        } else {
            None
        }
    };
    tokens.into_iter().filter_map(name).collect()
}

fn syntax_tree(filter: &str) -> Result<Expr, Fault> {
    let dialect = SQLiteDialect {};
    let wrong = |why: &dyn std::fmt::Display| {
        cannot_apply(
            filter,
            why.to_string().trim_start_matches("sql parser error: "),
            EXAMPLE,
        )
    };
    let tokens = Tokenizer::new(&dialect, &with_plain_spaces(filter))
        .tokenize()
        .map_err(|cause| wrong(&cause))?;
    let is_operator = |token: &&Token| match token {
        Token::Word(word) => word.keyword != sqlparser::keywords::Keyword::NoKeyword,
        Token::Whitespace(_) | Token::Comma | Token::Number(..) | Token::SingleQuotedString(_) => {
            false
        }
        Token::Eq | Token::LParen | Token::RParen => false,
        _ => true,
    };
    let comparisons = tokens.iter().filter(|token| **token == Token::Eq).count();
    if tokens.iter().filter(is_operator).count().max(comparisons) > MOST_OPERATORS {
        return Err(cannot_apply(
            filter,
            "it has over 1,000 operators",
            "List the values, as in `ID IN (1, 2, 3)`.",
        ));
    }
    let mut parser = Parser::new(&dialect).with_tokens(tokens);
    let tree = parser.parse_expr().map_err(|cause| wrong(&cause))?;
    match parser.next_token().token {
        Token::EOF => Ok(tree),
        stray => Err(wrong(&format!("it should end before {stray}"))),
    }
}

pub(super) fn parse(
    filter: &str,
    headings: &[String],
    id_name: Option<&str>,
) -> Result<Parsed, Fault> {
    let mut compiler = Compiler {
        filter,
        headings,
        id_name,
        columns: Vec::new(),
        taken_as_text: Vec::new(),
    };
    let test = compiler.compile(&syntax_tree(filter)?)?;
    Ok(Parsed {
        test,
        columns: compiler.columns,
        taken_as_text: compiler.taken_as_text,
    })
}

struct Compiler<'a> {
    filter: &'a str,
    headings: &'a [String],
    id_name: Option<&'a str>,
    columns: Vec<usize>,
    taken_as_text: Vec<String>,
}

fn not_if(negated: bool, test: Expression) -> Expression {
    if negated {
        Expression::Not(Box::new(test))
    } else {
        test
    }
}

fn text(text: &str) -> Expression {
    Expression::Constant(Value::Text(
        unicode_normalization::UnicodeNormalization::nfc(text)
            .collect::<String>()
            .into(),
    ))
}

fn arithmetic(left: Expression, right: Expression, operation: fn(f64, f64) -> f64) -> Expression {
    Expression::Arithmetic(Box::new([left, right]), operation)
}

fn zero() -> Expression {
    Expression::Constant(Value::Whole(0))
}

impl Compiler<'_> {
    fn unsupported(&self, part: &dyn std::fmt::Display) -> Fault {
        let why = format!("{} is not supported", quoted(&part.to_string()));
        cannot_apply(
            self.filter,
            why,
            "docs/study.md lists what a filter may have.",
        )
    }

    fn column(&mut self, name: &str) -> Result<Expression, Fault> {
        if let Some(column) = column_named(name, self.headings) {
            self.columns.push(column);
            return Ok(Expression::Column(self.columns.len() - 1));
        }
        match &*name.to_uppercase() {
            "FID" | "ROWID" => return Ok(Expression::FeatureId),
            _ if self.id_name.is_some_and(|id| id.eq_ignore_ascii_case(name)) => {
                return Ok(Expression::FeatureId);
            }
            "OGR_GEOMETRY" => return Ok(Expression::GeometryType),
            "OGR_GEOM_AREA" => return Ok(Expression::GeometryArea),
            _ => {}
        }
        let known = self
            .headings
            .iter()
            .map(String::as_str)
            .filter(|heading| !heading.is_empty());
        let hint = nearest(name, known.clone())
            .map(|heading| format!("Did you mean {}? ", quoted(heading)));
        let fix = format!(
            "{}Text goes in 'single quotes'. The columns are {}.",
            hint.unwrap_or_default(),
            some_of(known.map(quoted), 25)
        );
        Err(cannot_apply(
            self.filter,
            format!("there is no column {}", quoted(name)),
            fix,
        ))
    }

    /// What `subject` is compared with. SQLite lets text stand in double quotation marks there.
    fn comparand(&mut self, subject: &Expr, comparand: &Expr) -> Result<Expression, Fault> {
        match comparand {
            Expr::Identifier(Ident {
                value,
                quote_style: Some('"'),
                ..
            }) if !matches!(subject, Expr::Value(_))
                && !self.headings.iter().any(|h| h.eq_ignore_ascii_case(value)) =>
            {
                self.taken_as_text.push(value.clone());
                Ok(text(value))
            }
            other => self.compile(other),
        }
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
        Ok(Expression::Order(
            Box::new([self.compile(left)?, self.compile(right)?]),
            accepts,
        ))
    }

    fn call<'e>(
        &mut self,
        function: Function,
        given: impl IntoIterator<Item = &'e Expr>,
    ) -> Result<Expression, Fault> {
        let arguments: Vec<_> = given
            .into_iter()
            .map(|given| self.compile(given))
            .collect::<Result<_, _>>()?;
        if !function.arity().contains(&arguments.len()) {
            return Err(cannot_apply(
                self.filter,
                format!("{function} has the wrong number of arguments"),
                EXAMPLE,
            ));
        }
        Ok(Expression::Call(function, arguments))
    }

    fn named_call(&mut self, call: &ast::Function) -> Result<Expression, Fault> {
        let name = call.name.to_string();
        let function = Function::parse(&name).ok_or_else(|| {
            let (why, fix) = Function::complaint(&name);
            cannot_apply(self.filter, why, fix)
        })?;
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

    /// A run of ANDs or of ORs, as one list.
    fn chain(
        &mut self,
        mut tree: &Expr,
        operator: &BinaryOperator,
    ) -> Result<Vec<Expression>, Fault> {
        let mut tests = Vec::new();
        while let Expr::BinaryOp { left, op, right } = tree
            && op == operator
        {
            tests.push(self.compile(right)?);
            tree = left;
        }
        tests.push(self.compile(tree)?);
        tests.reverse();
        Ok(tests)
    }

    fn binary(
        &mut self,
        left: &Expr,
        operator: &BinaryOperator,
        right: &Expr,
    ) -> Result<Expression, Fault> {
        let operation: fn(f64, f64) -> f64 = match operator {
            BinaryOperator::Eq => return self.one_of(left, std::slice::from_ref(right)),
            BinaryOperator::NotEq => {
                return Ok(not_if(
                    true,
                    self.one_of(left, std::slice::from_ref(right))?,
                ));
            }
            BinaryOperator::Lt => return self.order(left, right, Ordering::is_lt),
            BinaryOperator::LtEq => return self.order(left, right, Ordering::is_le),
            BinaryOperator::Gt => return self.order(left, right, Ordering::is_gt),
            BinaryOperator::GtEq => return self.order(left, right, Ordering::is_ge),
            BinaryOperator::StringConcat => return self.call(Function::Concatenate, [left, right]),
            BinaryOperator::Glob => return self.call(Function::Glob, [left, right]),
            BinaryOperator::Plus => |a, b| a + b,
            BinaryOperator::Minus => |a, b| a - b,
            BinaryOperator::Multiply => |a, b| a * b,
            BinaryOperator::Divide => |a, b| a / b,
            BinaryOperator::Modulo => |a, b| a % b,
            other => return Err(self.unsupported(other)),
        };
        Ok(arithmetic(
            self.compile(left)?,
            self.compile(right)?,
            operation,
        ))
    }

    fn constant(&self, value: &ast::Value) -> Result<Expression, Fault> {
        Ok(Expression::Constant(match value {
            ast::Value::SingleQuotedString(written) => return Ok(text(written)),
            ast::Value::Number(digits, _) => match digits.parse() {
                Ok(whole) => Value::Whole(whole),
                Err(_) => Value::Number(digits.parse().map_err(|_| self.unsupported(value))?),
            },
            ast::Value::Boolean(truth) => Value::Truth(*truth),
            ast::Value::Null => Value::Null,
            other => return Err(self.unsupported(other)),
        }))
    }

    fn cast(&mut self, inner: &Expr, to: &ast::DataType) -> Result<Expression, Fault> {
        let name = to.to_string().to_uppercase();
        if name.contains("INT") {
            self.call(Function::Truncate, [inner])
        } else if ["REAL", "FLOAT", "DOUBLE", "NUMERIC", "DECIMAL"]
            .iter()
            .any(|kind| name.starts_with(kind))
        {
            Ok(arithmetic(self.compile(inner)?, zero(), |a, b| a + b))
        } else {
            self.call(Function::Concatenate, [inner])
        }
    }

    fn case(
        &mut self,
        subject: Option<&Expr>,
        whens: &[CaseWhen],
        last: Option<&Expr>,
    ) -> Result<Expression, Fault> {
        let mut branches = Vec::new();
        for CaseWhen { condition, result } in whens {
            let test = match subject {
                Some(subject) => self.one_of(subject, std::slice::from_ref(condition))?,
                None => self.compile(condition)?,
            };
            branches.push([test, self.compile(result)?]);
        }
        if let Some(last) = last {
            branches.push([
                Expression::Constant(Value::Truth(true)),
                self.compile(last)?,
            ]);
        }
        Ok(Expression::Case(branches))
    }

    /// IS TRUE and its kin, which are never undecided.
    fn is(&mut self, inner: &Expr, truth: bool, negated: bool) -> Result<Expression, Fault> {
        let verdict = |truth| Expression::Constant(Value::Truth(truth));
        let test = not_if(!truth, self.compile(inner)?);
        Ok(Expression::Case(vec![
            [test, verdict(!negated)],
            [verdict(true), verdict(negated)],
        ]))
    }

    fn compile(&mut self, tree: &Expr) -> Result<Expression, Fault> {
        match tree {
            Expr::Identifier(name) => self.column(&name.value),
            Expr::Value(value) => self.constant(&value.value),
            Expr::Nested(inner) | Expr::Collate { expr: inner, .. } => self.compile(inner),
            Expr::BinaryOp {
                op: op @ BinaryOperator::And,
                ..
            } => self.chain(tree, op).map(Expression::All),
            Expr::BinaryOp {
                op: op @ BinaryOperator::Or,
                ..
            } => self.chain(tree, op).map(Expression::Any),
            Expr::BinaryOp { left, op, right } => self.binary(left, op, right),
            Expr::UnaryOp {
                op: UnaryOperator::Not,
                expr,
            } => Ok(not_if(true, self.compile(expr)?)),
            Expr::UnaryOp {
                op: UnaryOperator::Plus,
                expr,
            } => self.compile(expr),
            Expr::UnaryOp {
                op: UnaryOperator::Minus,
                expr,
            } => Ok(arithmetic(zero(), self.compile(expr)?, |a, b| a - b)),
            Expr::IsNull(inner) => Ok(Expression::IsNull(Box::new(self.compile(inner)?))),
            Expr::IsNotNull(inner) => Ok(not_if(
                true,
                Expression::IsNull(Box::new(self.compile(inner)?)),
            )),
            Expr::IsTrue(inner) => self.is(inner, true, false),
            Expr::IsNotTrue(inner) => self.is(inner, true, true),
            Expr::IsFalse(inner) => self.is(inner, false, false),
            Expr::IsNotFalse(inner) => self.is(inner, false, true),
            Expr::IsDistinctFrom(left, right) | Expr::IsNotDistinctFrom(left, right) => {
                let sameness = Expr::BinaryOp {
                    left: left.clone(),
                    op: BinaryOperator::Eq,
                    right: right.clone(),
                };
                self.is(&sameness, true, matches!(tree, Expr::IsDistinctFrom(..)))
            }
            Expr::In {
                expr,
                target: InTarget::List(choices),
                negated,
                ..
            } => Ok(not_if(*negated, self.one_of(expr, choices)?)),
            Expr::Between {
                expr,
                negated,
                low,
                high,
            } => {
                let ends = vec![
                    self.order(expr, low, Ordering::is_ge)?,
                    self.order(expr, high, Ordering::is_le)?,
                ];
                Ok(not_if(*negated, Expression::All(ends)))
            }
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
                let mut arguments = vec![self.compile(expr)?, self.comparand(expr, pattern)?];
                if let Some(escape) = escape_char {
                    arguments.push(self.compile(escape)?);
                }
                Ok(not_if(
                    *negated,
                    Expression::Call(Function::Like, arguments),
                ))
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
                let range = substring_from
                    .as_deref()
                    .into_iter()
                    .chain(substring_for.as_deref());
                self.call(Function::Substring, std::iter::once(&**expr).chain(range))
            }
            Expr::Trim {
                expr,
                trim_where: None,
                trim_what: None,
                trim_characters,
            } => self.call(
                Function::Trim,
                std::iter::once(&**expr).chain(trim_characters.iter().flatten()),
            ),
            Expr::Case {
                operand,
                conditions,
                else_result,
                ..
            } => self.case(operand.as_deref(), conditions, else_result.as_deref()),
            Expr::Function(call) => self.named_call(call),
            other => Err(self.unsupported(other)),
        }
    }
}

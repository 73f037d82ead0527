//! From the text of a filter to SQL's syntax tree.

use std::fmt::Display;

use sqlparser::ast::Expr;
use sqlparser::dialect::SQLiteDialect;
use sqlparser::keywords::Keyword;
use sqlparser::parser::Parser;
use sqlparser::tokenizer::{Token, Tokenizer, TokenizerError};

use crate::base::format::quoted;
use crate::base::log::{Fault, fault};
use crate::base::words::with_plain_spaces;

/// Each operator deepens the tree, which is walked by recursion.
const MAX_OPERATORS: usize = 1_000;

pub(super) const EXAMPLE_FIX: &str = "Write it like `where = \"STATE = 'IN'\"`.";

/// The fault of a filter that is refused.
pub(super) fn cannot_apply(filter: &str, why: impl Display, fix: impl Into<String>) -> Fault {
    let message = format!("the filter {} cannot be applied: {why}", quoted(filter));
    fault(message, fix)
}

/// Every word of a filter that could be a column, for formats in which any name may be one.
pub(crate) fn names_in(filter: &str) -> Vec<String> {
    let mut names = Vec::new();
    for token in tokenize(filter).unwrap_or_default() {
        if let Token::Word(word) = token {
            names.push(word.value);
        }
    }
    names
}

/// Parses a filter as one expression in SQLite's dialect.
pub(super) fn parse(filter: &str) -> Result<Expr, Fault> {
    let tokens = tokenize(filter).map_err(|cause| syntax_error(filter, cause))?;
    if has_too_many_operators(&tokens) {
        let fix = "List the values, as in `ID IN (1, 2, 3)`.";
        return Err(cannot_apply(filter, "it has over 1,000 operators", fix));
    }

    let mut parser = Parser::new(&SQLiteDialect {}).with_tokens(tokens);
    let tree = parser
        .parse_expr()
        .map_err(|cause| syntax_error(filter, cause))?;
    match parser.next_token().token {
        Token::EOF => Ok(tree),
        stray => Err(syntax_error(
            filter,
            format!("it should end before {stray}"),
        )),
    }
}

fn tokenize(filter: &str) -> Result<Vec<Token>, TokenizerError> {
    Tokenizer::new(&SQLiteDialect {}, &with_plain_spaces(filter)).tokenize()
}

fn syntax_error(filter: &str, cause: impl Display) -> Fault {
    let cause = cause.to_string();
    let why = cause.trim_start_matches("sql parser error: ");
    cannot_apply(filter, why, EXAMPLE_FIX)
}

/// Equals signs are counted apart, so that `a = 1 OR a = 2 OR ...` counts each term once.
fn has_too_many_operators(tokens: &[Token]) -> bool {
    let operators = tokens.iter().filter(|token| is_operator(token)).count();
    let equals_signs = tokens.iter().filter(|token| **token == Token::Eq).count();
    operators.max(equals_signs) > MAX_OPERATORS
}

fn is_operator(token: &Token) -> bool {
    match token {
        Token::Word(word) => word.keyword != Keyword::NoKeyword,
        Token::Whitespace(_)
        | Token::Comma
        | Token::Number(..)
        | Token::SingleQuotedString(_)
        | Token::Eq
        | Token::LParen
        | Token::RParen => false,
        _ => true,
    }
}

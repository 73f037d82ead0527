//! What every format has in common: cells, the fields that columns are matched to, and the filter
//! on rows.
//!
//! A format yields [`record::Record`]s. The reader filters and places them, and hands each on as a
//! [`row::Row`], whose cells are looked up by the name of a [`field::Field`].

pub(crate) mod cell;
pub(crate) mod context;
pub(crate) mod field;
pub(crate) mod filter;
pub(crate) mod headings;
pub(crate) mod number;
pub(crate) mod packed_tags;
pub(crate) mod record;
pub(crate) mod row;
pub(crate) mod schema;
pub(crate) mod text;

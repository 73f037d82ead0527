//! What every other module shares: errors, warnings, keywords and limits.

pub(crate) mod error;
mod fault;
pub(crate) mod format;
pub(crate) mod id;
pub(crate) mod limits;
mod location;
pub(crate) mod log;
#[cfg(test)]
pub(crate) mod testing;
pub(crate) mod us_state;
pub(crate) mod warning_groups;
pub(crate) mod words;

/// Keeps the items whose flag is set, and frees the memory of the rest.
pub(crate) fn keep<T>(items: &mut Vec<T>, flags: &[bool]) {
    let mut flags = flags.iter();
    items.retain(|_| flags.next() == Some(&true));
    items.shrink_to_fit();
}

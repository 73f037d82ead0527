//! What the passages of the appendix share.

use crate::base::format::grouped;

/// A name in quotation marks. It is given in full, unlike a name in a message.
pub(super) fn quoted(name: &str) -> String {
    format!("“{name}”")
}

/// "a", "a and b", or "a, b, and c".
pub(super) fn listed<T: AsRef<str>>(items: &[T]) -> String {
    let items: Vec<&str> = items.iter().map(AsRef::as_ref).collect();
    match &items[..] {
        [first, second] => format!("{first} and {second}"),
        [others @ .., last] if !others.is_empty() => format!("{}, and {last}", others.join(", ")),
        _ => items.concat(),
    }
}

/// "no receptors", "1 receptor" or "1,200 receptors".
pub(super) fn counted(number: impl Into<f64>, singular: &str, plural: &str) -> String {
    let digits = grouped(number.into(), 0);
    match digits.as_str() {
        "0" => format!("no {plural}"),
        "1" => format!("1 {singular}"),
        _ => format!("{digits} {plural}"),
    }
}

/// The items without their repeats, in the order in which they first come. For a few kinds of item.
pub(super) fn distinct<T: PartialEq>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut kept = Vec::new();
    for item in items {
        if !kept.contains(&item) {
            kept.push(item);
        }
    }
    kept
}

//! What the passages of the appendix share.

/// A name in quotation marks. It is given in full, unlike a name in a message.
pub(super) fn quoted(name: &str) -> String {
    format!("“{name}”")
}

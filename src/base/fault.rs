//! A problem with the input, before it is known where in the input it is.

/// What is wrong, and what to do about it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Fault {
    pub message: String,
    pub fix: String,
}

/// Short for a [`Fault`] literal.
pub(crate) fn fault(message: impl Into<String>, fix: impl Into<String>) -> Fault {
    Fault {
        message: message.into(),
        fix: fix.into(),
    }
}

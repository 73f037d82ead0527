//! One value from each of the two runs that are compared.

/// A value of the earlier run, and its counterpart in the later one.
#[derive(Clone, Copy, Default)]
pub(super) struct Pair<T> {
    pub before: T,
    pub after: T,
}

impl<T> Pair<T> {
    pub(super) fn map<U>(self, convert: impl Fn(T) -> U) -> Pair<U> {
        Pair {
            before: convert(self.before),
            after: convert(self.after),
        }
    }
}

//! What the appendix says.

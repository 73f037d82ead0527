//! `railnoise compare`.

//! Trains that are shared among lines that run side by side.

//! Vibration, in tables and words.

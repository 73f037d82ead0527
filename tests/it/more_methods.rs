//! HUD's method, and a method of the user's own.

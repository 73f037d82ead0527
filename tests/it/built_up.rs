//! Shielding zones that are derived from buildings or receptors.

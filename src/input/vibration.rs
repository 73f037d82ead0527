//! What the inputs say of how vibration travels.

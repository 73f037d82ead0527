//! What decides how vibration travels from the track into a building.

//! Terrain as users download it, and the track on it.

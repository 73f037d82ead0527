//! What the map sheets show.

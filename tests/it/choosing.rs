//! What the manual says of where the methods differ.

//! The map for the public.

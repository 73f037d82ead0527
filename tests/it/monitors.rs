//! Measured levels beside the predicted ones.

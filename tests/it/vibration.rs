//! Ground-borne vibration and noise.

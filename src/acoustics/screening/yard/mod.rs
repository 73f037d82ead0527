//! The railyard noise impact model (EPA 1987, section 4).

mod impact;
mod typical;

pub(crate) use impact::{Band, Group, OperatingSource, Yard, YardSourceId};
pub(crate) use typical::{PlaceSize, Position, Side, TrafficRate, YardArea, YardType};

//! The traffic on the line.

use crate::acoustics::shielding::ShieldingCondition;
use crate::acoustics::train::{EventCounts, Train};
use crate::acoustics::vibration::{FreightCars, Place, Source, VibrationColumns};
use crate::base::format::short;
use crate::base::log::FileLocation;

/// One row of an operation table: one kind of train on one sub-segment.
#[derive(Clone, Debug)]
pub(crate) struct Operation {
    pub location: FileLocation,
    pub segment: Option<String>,
    pub sub_segment: String,
    pub route: Option<String>,
    /// Where it starts and ends, rising.
    pub mileposts: Option<[f64; 2]>,
    /// The `train` column, or nothing.
    pub label: String,
    pub counts: EventCounts,
    pub train: Train,
    pub shielding: Option<ShieldingCondition>,
    pub vibration: VibrationColumns,
}

impl Operation {
    /// Its trains at one place on its track.
    pub(crate) fn vibration_source(&self, place: Place, freight_cars: FreightCars) -> Source<'_> {
        Source {
            train: &self.train,
            columns: self.vibration,
            place,
            freight_cars,
        }
    }

    /// `None` for a row that has no trains and says nothing of them.
    pub(crate) fn described_train(&self) -> Option<&Train> {
        let has_vehicles = self.train.locomotives + self.train.cars > 0.0;
        has_vehicles.then_some(&self.train)
    }

    /// The traffic in words.
    pub(crate) fn describe(&self) -> String {
        let train = &self.train;
        let notch = if train.power.has_throttle() {
            format!(", notch {}", short(train.throttle))
        } else {
            String::new()
        };

        format!(
            "{day} trains by day and {night} by night; {power}, {locomotives} locomotives, {cars} \
             cars, {speed} mph{notch}, {track}",
            day = short(self.counts.day),
            night = short(self.counts.night),
            power = train.power,
            locomotives = short(train.locomotives),
            cars = short(train.cars),
            speed = short(train.speed.0),
            track = train.track,
        )
    }
}

//! What is stored of the sound at one receptor in one scenario.

mod pass_by;

pub(super) use pass_by::PassBys;

use crate::acoustics::units::{Decibels, Energy};
use crate::base::format::round;
use crate::propagation::{ReceiverLevel, SoundField};
use crate::study::ids::SubSegmentId;

/// Levels are written and counted to a thousandth of a decibel.
pub(super) const REPORTED_DECIMALS: usize = 3;

/// The level of an energy as it is written and counted, in dBA. `None` for silence.
pub(crate) fn reported_level(energy: Energy) -> Option<f64> {
    let level = energy.level()?;
    Some(round(level.0, REPORTED_DECIMALS))
}

/// A number that may be unknown, in four bytes, since there are millions of them.
#[derive(Clone, Copy, Debug)]
pub(super) struct PackedNumber(f32);

impl PackedNumber {
    const UNKNOWN: Self = Self(f32::NAN);

    pub(super) fn new(value: Option<f64>) -> Self {
        value.map_or(Self::UNKNOWN, |value| Self(value as f32))
    }

    /// Rounded, which undoes the error of storing it in single precision.
    pub(super) fn get(self) -> Option<f64> {
        let is_known = self.0.is_finite();
        is_known.then(|| round(self.0.into(), REPORTED_DECIMALS))
    }
}

/// The sound at one receptor in one scenario. Its numbers are `None` where the scenario is silent.
#[derive(Clone, Copy, Debug)]
pub(crate) struct StoredLevel {
    ldn: PackedNumber,
    /// The sub-segment that is loudest here, and under which the receptor is counted. The first
    /// one if the scenario is silent.
    pub sub_segment: SubSegmentId,
    milepost: PackedNumber,
    distance_ft: PackedNumber,
    shielding_db: PackedNumber,
    lmax: PackedNumber,
}

impl StoredLevel {
    pub(super) const SILENT: Self = Self {
        ldn: PackedNumber::UNKNOWN,
        sub_segment: SubSegmentId::new(0),
        milepost: PackedNumber::UNKNOWN,
        distance_ft: PackedNumber::UNKNOWN,
        shielding_db: PackedNumber::UNKNOWN,
        lmax: PackedNumber::UNKNOWN,
    };

    /// Keeps what the results need of `level`, the Ldn that `field` gives at a receiver.
    pub(super) fn new(field: &SoundField, level: &ReceiverLevel) -> Self {
        Self::with_pass_bys(&PassBys::row_by_row(field), level)
    }

    /// The same, for one of many points in the field of `pass_bys`.
    pub(super) fn with_pass_bys(pass_bys: &PassBys<'_>, level: &ReceiverLevel) -> Self {
        let field = pass_bys.field;
        let shielding = Decibels::from_energy(level.unshielded.0 / level.total.0);
        let shielding_db = shielding.0.max(0.0);

        let abreast = field.abreast(level);
        let milepost = abreast.and_then(|point| field.milepost(point));
        let unshielded_lmax = abreast.and_then(|point| pass_bys.lmax(point));

        Self {
            ldn: PackedNumber::new(reported_level(level.total)),
            sub_segment: level.loudest,
            milepost: PackedNumber::new(milepost),
            distance_ft: PackedNumber::new(Some(level.nearest.distance.0)),
            shielding_db: PackedNumber::new(Some(shielding_db)),
            lmax: PackedNumber::new(unshielded_lmax.map(|lmax| lmax - shielding_db)),
        }
    }

    /// In dBA.
    pub(crate) fn ldn(&self) -> Option<f64> {
        self.ldn.get()
    }

    /// Whether the Ldn is at or above a level, in dBA.
    pub(crate) fn reaches(&self, level: f64) -> bool {
        self.ldn().is_some_and(|ldn| ldn >= level)
    }

    /// Of the track abreast of the receptor.
    pub(crate) fn milepost(&self) -> Option<f64> {
        self.milepost.get()
    }

    /// To the nearest source.
    pub(crate) fn distance_ft(&self) -> Option<f64> {
        self.distance_ft.get()
    }

    /// The attenuation by buildings and barriers.
    pub(crate) fn shielding_db(&self) -> Option<f64> {
        self.shielding_db.get()
    }

    /// The greatest level of one pass-by, with shielding and without the horn, in dBA.
    pub(crate) fn lmax(&self) -> Option<f64> {
        self.lmax.get()
    }
}

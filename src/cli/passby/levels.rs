//! The levels that `railnoise passby` reports, each a row of its table and members of its JSON.

use serde_json::{Value, json};

use crate::acoustics::emitter::Wayside;
use crate::acoustics::lmax::{self, ByPart};
use crate::acoustics::methods::Method;
use crate::acoustics::profile::Profile;
use crate::acoustics::train::Train;
use crate::acoustics::units::{Decibels, Feet};
use crate::base::format::round;
use crate::report::table::{Cell, number, text};

/// One metric of a pass-by.
pub(super) struct PassbyLevel {
    /// Its name in JSON.
    key: &'static str,
    /// Its name in the table.
    label: &'static str,
    train: Option<Decibels>,
    /// `None` for a metric that is found only for the whole train.
    parts: Option<ByPart>,
}

impl PassbyLevel {
    /// The level of the train, of its locomotives and of its cars, after the label.
    pub(super) fn to_row(&self) -> Vec<Cell> {
        let cell = |level: Option<Decibels>| number(level.map(|level| level.0), 1);
        vec![
            text(self.label),
            cell(self.train),
            cell(self.parts.and_then(|parts| parts.locomotives)),
            cell(self.parts.and_then(|parts| parts.cars)),
        ]
    }

    pub(super) fn add_to_json(&self, object: &mut Value) {
        let rounded = |level: Option<Decibels>| json!(level.map(|level| round(level.0, 3)));
        let key = self.key;

        object[key] = rounded(self.train);
        if let Some(parts) = self.parts {
            object[format!("{key}_locomotives")] = rounded(parts.locomotives);
            object[format!("{key}_cars")] = rounded(parts.cars);
        }
    }
}

/// The Lmax by FTA 2006, Appendix F: from the reference SELs, as its example does, and from the
/// train's own.
pub(super) fn fta_levels(train: &Train, wayside: &Wayside, distance: Feet) -> Vec<PassbyLevel> {
    let lmax_from = |key, label, sels: ByPart| {
        let parts = lmax::from_sels(train, distance, sels);
        PassbyLevel {
            key,
            label,
            train: parts.larger(),
            parts: Some(parts),
        }
    };
    let reference_sels = wayside.by_part(|emitter| emitter.terms[0].db);
    let own_sels = wayside.sels(distance);

    vec![
        lmax_from("lmax", "Lmax by the published procedure", reference_sels),
        lmax_from("lmax_from_sel", "Lmax from this train's SELs", own_sels),
    ]
}

/// The Lmax that a study would give the train under a method that has only SELs.
pub(super) fn lmax_from_sels(
    method: &dyn Method,
    train: &Train,
    wayside: &Wayside,
    distance: Feet,
) -> PassbyLevel {
    let lmax_of = |locomotives, cars| {
        let sels = ByPart { locomotives, cars };
        method.lmax(train, wayside, distance, sels)
    };
    let sels = wayside.sels(distance);
    let parts = ByPart {
        locomotives: lmax_of(sels.locomotives, None),
        cars: lmax_of(None, sels.cars),
    };

    PassbyLevel {
        key: "lmax",
        label: "Lmax",
        train: parts.larger(),
        parts: Some(parts),
    }
}

/// The peak of the Ontario model's level against time, and its integral.
pub(super) fn ontario_levels(profile: &Profile) -> Vec<PassbyLevel> {
    let lmax = profile.lmax();
    vec![
        PassbyLevel {
            key: "lmax",
            label: "Lmax",
            train: lmax.together,
            parts: Some(lmax.parts),
        },
        PassbyLevel {
            key: "sel_integrated",
            label: "SEL by integrating the profile",
            train: profile.integrated_sel(),
            parts: None,
        },
    ]
}

/// The SEL that a study would use for the train.
pub(super) fn sel(wayside: &Wayside, distance: Feet) -> PassbyLevel {
    PassbyLevel {
        key: "sel",
        label: "SEL",
        train: Some(wayside.sel(distance)),
        parts: Some(wayside.sels(distance)),
    }
}

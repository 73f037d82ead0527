//! Warnings about a train that can be modelled, but is unlikely or does not suit the method.

use crate::acoustics::model::AcousticModel;
use crate::acoustics::train::{EventCounts, Service, Train};
use crate::base::format::short;
use crate::base::log::WarningCode;
use crate::base::words::Keyword;
use crate::input::table::row::Row;

/// The most that can be believed of a kind of train.
struct Limits {
    speed_mph: f64,
    trains_per_day: f64,
    locomotives: f64,
    cars: f64,
}

const PASSENGER: Limits = Limits {
    speed_mph: 225.0,
    trains_per_day: 1_000.0,
    locomotives: 12.0,
    cars: 50.0,
};
const FREIGHT: Limits = Limits {
    speed_mph: 80.0,
    trains_per_day: 200.0,
    locomotives: 12.0,
    cars: 300.0,
};
/// A train of no more cars than this may be a passenger train that does not say so.
const SHORT_TRAIN_CARS: f64 = 20.0;

impl Limits {
    fn for_train(train: &Train) -> Self {
        if train.service == Service::Passenger {
            PASSENGER
        } else if train.cars > SHORT_TRAIN_CARS {
            FREIGHT
        } else {
            Self {
                speed_mph: PASSENGER.speed_mph,
                ..FREIGHT
            }
        }
    }
}

pub(super) fn warn_of_implausible_train(
    row: &mut Row<'_>,
    train: &Train,
    counts: EventCounts,
    model: &AcousticModel,
) {
    let limits = Limits::for_train(train);
    warn_if_over(row, "speed_mph", train.speed.0, limits.speed_mph, "mph");
    warn_if_over(
        row,
        "trains",
        counts.total(),
        limits.trains_per_day,
        "trains a day",
    );
    warn_if_over(
        row,
        "locomotives",
        train.locomotives,
        limits.locomotives,
        "locomotives",
    );
    warn_if_over(row, "cars", train.cars, limits.cars, "cars");

    let power = train.power;
    if power.has_locomotives() && train.locomotives == 0.0 && counts.total() > 0.0 {
        let message = format!("a {power} train with no locomotive makes no engine noise");
        let fix = "Give the number, or another `power`.";
        row.warn(WarningCode::Implausible, "locomotives", message, fix);
    }

    warn_of_unsuited_method(row, train, model);
}

fn warn_if_over(row: &mut Row<'_>, field: &str, value: f64, limit: f64, unit: &str) {
    if value > limit {
        let message = format!("{} {unit} is beyond belief for such a train", short(value));
        let fix = "Check the value and its unit.";
        row.warn(WarningCode::Implausible, field, message, fix);
    }
}

/// Warns where the train is outside the method's range, or has columns that the method ignores.
fn warn_of_unsuited_method(row: &mut Row<'_>, train: &Train, model: &AcousticModel) {
    let method = model.settings.method.name();
    for caution in model.method.cautions(train) {
        let fix = format!("Check that the {method} method suits this train.");
        row.warn(WarningCode::OutsideRange, "", caution, fix);
    }

    for field in model.ignored_columns(train) {
        let heading = row.file.heading(field).unwrap_or(field);
        let column = row.file.location.column(heading);
        let message = format!("the {method} method has no use for this column");
        let fix = "Empty it, or choose another method.";
        row.log
            .warn(WarningCode::IgnoredSetting, &column, message, fix);
    }
}

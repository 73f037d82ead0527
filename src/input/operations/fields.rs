//! The columns of an operation table, and the other names that they go by.

use crate::input::table::field::{BEGIN, END, Field, ROUTE, SUB_SEGMENT, number, quantity, text};

pub(crate) static FIELDS: [Field; 26] = [
    text("segment", "segment_no, segment_number, segment_id").filling_down(),
    SUB_SEGMENT.filling_down(),
    ROUTE.filling_down(),
    BEGIN,
    END,
    text("train", "train_type, train_label"),
    number(
        "trains",
        "total_tpd, tpd, trains_per_day, total_trains, total_trains_per_day, daily_trains",
    ),
    number(
        "trains_day",
        "day_trains, daytime_trains, trains_daytime, day_tpd, tpd_day",
    ),
    number(
        "trains_night",
        "night_trains, nighttime_trains, trains_nighttime, night_tpd, tpd_night",
    ),
    number("trains_evening", "evening_trains"),
    number("trains_peak_hour", "peak_hour_trains"),
    number(
        "locomotives",
        "average_loco, average_locos, average_locomotives, avg_loco, avg_locos, loco, locos, \
         locomotives_per_train",
    ),
    number("cars", "average_cars, avg_cars, railcars, cars_per_train").required(),
    quantity("car_length_ft", "car_length", &["ft", "feet"]),
    quantity(
        "speed_mph",
        "speed, average_speed, avg_speed, average_speed_mph, train_speed, mph",
        &["mph"],
    ),
    quantity("speed_kmh", "speed_kph, kmh", &["km/h", "kmh", "kph"]),
    quantity(
        "throttle",
        "throttle_setting, notch, throttle_notch",
        &["notch", "run"],
    ),
    text("track", "track_condition, track_type, rail_type")
        .required()
        .filling_down(),
    text("power", "power_type, traction"),
    text("service", ""),
    text("horn", "horn_type"),
    quantity("wheel_flats_percent", "wheel_flats", &["%"]),
    text("wheel_rail", ""),
    text("motion", ""),
    text("shielding", "shielding_condition"),
    text("notes", "; note|remarks|comment|comments").ignoring_errors(),
];

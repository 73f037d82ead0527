//! Levels, contours and counts beside straight track, against hand calculations.

use std::f64::consts::PI;

use crate::by_hand::{G, WEIGHTED_TRAINS, energy, freight, level, reach, with_horn};
use crate::case::*;

const MIDDLE: f64 = 2.0 * MILE;

#[test]
fn levels_distances_and_acres_are_the_manuals() {
    let feet = [25.0, 100.0, 400.0, 1_000.0];
    let run = Case::straight(&feet.map(|y| (MIDDLE, y))).run();
    all_near(&run.levels(), &feet.map(freight), 0.01);
    all_near(
        &run.column("SELECT distance_ft FROM receptors ORDER BY receptor_id"),
        &feet,
        0.1,
    );
    near(run.number("SELECT milepost FROM receptors"), 2.0, 0.001);
    near(
        run.number("SELECT ldn_50ft FROM segments"),
        freight(50.0),
        0.01,
    );
    near(
        run.number(
            "SELECT distance_ft FROM distances WHERE source = 'wayside' AND shielding = 'none'",
        ),
        reach(65.0),
        0.1,
    );
    near(
        run.total("acres"),
        (2.0 * reach(65.0) * 4.0 * MILE + PI * reach(65.0).powi(2)) / 43_560.0,
        0.1,
    );
    assert_eq!((run.total("receptors"), run.warnings.as_str()), (2.0, ""));
}

#[test]
fn horns_sound_only_at_open_public_crossings_at_grade() {
    let places = [0.3, 0.9, 1.5, 2.1, 2.7, 3.3].map(|mile| mile * MILE);
    let case = Case::straight(&places.map(|x| (x, 30.0)));
    let codes = [
        "3,1,0,No",
        "2,1,0,No",
        "3,2,0,No",
        "3,1,1,No",
        "3,1,0,Yes",
        "3,1,2,No",
    ];
    let rows = (0..6).map(|i| format!("X{i},{},{}", codes[i], point((places[i], 0.0))));
    let run = case
        .section(
            "crossings",
            "CrossingID,TypeXing,PosXing,Whistban,Crossing Closed,wkt",
            rows,
        )
        .run();
    assert_eq!(
        run.column::<String>("SELECT horn FROM crossings ORDER BY crossing_id"),
        ["always", "never", "never", "never", "never", "day"]
    );
    // By day alone, 15 of the 105 weighted hours are left.
    let quiet = freight(30.0);
    let by_day = with_horn(113.0 + level(15.0 / 105.0), 30.0);
    all_near(
        &run.levels(),
        &[with_horn(113.0, 30.0), quiet, quiet, quiet, quiet, by_day],
        0.02,
    );
}

#[test]
fn a_horn_tapers_and_ends_a_quarter_mile_out() {
    let case = Case::straight(&[-330.0, 330.0, 1_000.0, 1_800.0].map(|x| (MIDDLE + x, 20.0)));
    let run = case
        .section(
            "crossings",
            "id,wkt",
            [format!("X,{}", point((MIDDLE, 0.0)))],
        )
        .run();
    all_near(
        &run.levels(),
        &[
            with_horn(111.5, 20.0),
            with_horn(111.5, 20.0),
            with_horn(110.0, 20.0),
            freight(20.0),
        ],
        0.02,
    );
    case.edit("study.toml", "name = 'a'", "name = 'a'\nquiet = ['X']");
    all_near(&case.run().levels(), &[freight(20.0); 4], 0.01);
}

#[test]
fn a_zone_shields_before_the_row_and_the_row_before_the_default() {
    let case = Case::straight(&[0.5, 1.5, 3.0].map(|mile| (mile * MILE, 350.0)));
    case.table(
        "trains.csv",
        &format!("sub_segment,begin,end,{TRAFFIC},shielding"),
        [
            format!("A,0,2,{FREIGHT},rural"),
            format!("B,2,4,{FREIGHT},"),
        ],
    );
    case.section(
        "shielding",
        "condition,wkt",
        [format!(
            "Dense Urban,{}",
            rectangle((0.0, 0.0), (MILE, 900.0))
        )],
    )
    .more("default = 'dense suburban'");
    all_near(
        &case.run().levels(),
        &[6.5, 3.0, 5.0].map(|loss| freight(350.0) - loss),
        0.01,
    );
}

#[test]
fn kinds_of_train_on_one_stretch_add_up_and_night_counts_tenfold() {
    let case = Case::straight(&[(MIDDLE, 100.0)]);
    let headings = "sub_segment,train,begin,end,trains_day,trains_night,locomotives,cars,speed_mph,\
                    throttle,track";
    let run = case
        .table(
            "trains.csv",
            headings,
            [
                "A,coal,0,4,10,0,2,98,49,8,CWR",
                "A,grain,0,4,0,3,2,98,49,8,CWR",
            ],
        )
        .run();
    near(
        run.levels()[0],
        level(energy(freight(100.0)) * 40.0 / WEIGHTED_TRAINS),
        0.01,
    );
}

#[test]
fn people_are_counted_by_the_share_of_area_inside() {
    let case = Case::straight(&[(MIDDLE, 100.0)]);
    let rows = [
        format!(
            "01,1000,400,250,{}",
            rectangle((MILE, 0.0), (2.0 * MILE, 1_000.0))
        ),
        format!("02,50,20,0,{}", rectangle((MILE, -60.0), (2.0 * MILE, 0.0))),
    ];
    let run = case
        .section("census", "GEOID,POP,HOUSING,POOR,wkt", rows)
        .more("carry = ['POOR']")
        .run();
    let share = reach(65.0) / 1_000.0;
    all_near(
        &["population", "housing_units", "census_poor"].map(|field| run.total(field)),
        &[1_000.0 * share + 50.0, 400.0 * share + 20.0, 250.0 * share],
        0.2,
    );
    assert_eq!(
        run.column::<String>("SELECT geoid FROM census ORDER BY geoid"),
        ["01", "02"]
    );
    mentions(&run.warnings, &["census-coverage"]);
}

#[test]
fn an_outline_takes_its_level_at_its_nearest_point_unless_told_otherwise() {
    let case = Case::straight(&[]);
    case.table(
        "homes.csv",
        "id,wkt",
        [format!(
            "H,{}",
            rectangle((MILE, 100.0), (MILE + 50.0, 300.0))
        )],
    );
    near(case.run().levels()[0], freight(100.0), 0.01);
    near(
        case.edit(
            "study.toml",
            "kind = 'residence'",
            "kind = 'residence'\nat = 'centroid'",
        )
        .run()
        .levels()[0],
        freight(200.0),
        0.01,
    );
}

#[test]
fn distances_stay_true_on_both_coasts_of_one_study() {
    let case = Case::empty();
    let places = [("W", -122.0), ("E", -72.0)];
    case.table(
        "track.csv",
        "sub_segment,wkt",
        places.map(|(id, lon)| format!("{id},\"LINESTRING ({lon} 45,{} 45)\"", lon + 0.01)),
    );
    case.table(
        "trains.csv",
        &format!("sub_segment,{TRAFFIC}"),
        places.map(|(id, _)| format!("{id},{FREIGHT}")),
    );
    case.table(
        "homes.csv",
        "id,wkt",
        places.map(|(id, lon)| format!("{id},POINT ({} 45.001)", lon + 0.005)),
    );
    let run = case
        .study("")
        .edit("study.toml", CRS, "crs = 'EPSG:4269'")
        .run();
    // At 45° a degree is 111,132 m of latitude and 78,847 m of longitude.
    all_near(
        &run.column("SELECT distance_ft FROM receptors"),
        &[111.132 / 0.3048; 2],
        0.3,
    );
    all_near(
        &run.column("SELECT miles FROM segments"),
        &[788.47 / 1_609.344; 2],
        0.001,
    );
}

#[test]
fn an_evening_train_counts_threefold_in_the_cnel_alone() {
    let case = Case::straight(&[(MILE, 100.0)]);
    let headings = format!("sub_segment,begin,end,{TRAFFIC},trains_evening");
    let run = case
        .table("trains.csv", &headings, [format!("A,0,4,{FREIGHT},3")])
        .run();
    let ldn = freight(100.0);
    let found = [run.levels()[0], run.number("SELECT cnel FROM receptors")];
    all_near(
        &found,
        &[ldn, ldn + level((WEIGHTED_TRAINS + 6.0) / WEIGHTED_TRAINS)],
        0.01,
    );
}

#[test]
fn a_receptors_lmax_is_that_of_table_f_1() {
    // The 140 ft of locomotives are louder than the cars.
    let sel = 92.0 + level(2.0) - level(49.0 / 50.0) + 6.0
        - level(100.0 / 50.0)
        - G * level(100.0 / 29.0);
    let lmax = sel + level(49.0 / 50.0) - level(140.0 / 50.0)
        + level(2.0 * (140.0f64 / 200.0).atan())
        - 3.3;
    near(
        Case::straight(&[(MILE, 100.0)])
            .run()
            .number("SELECT lmax FROM receptors"),
        lmax,
        0.01,
    );
}

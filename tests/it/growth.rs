//! The short cuts for many walls, sub-segments and trains, against the plain way.

use proptest::prelude::*;

use crate::by_hand::{self, WEIGHTED_TRAINS, energy, level};
use crate::case::*;
use crate::strategies::{Offset, offsets, scattered};

/// A wall 12 ft high that runs along the x axis.
#[derive(Clone, Debug)]
struct Wall {
    west: f64,
    east: f64,
    y: f64,
}

impl Wall {
    /// The share of the energy that gets past it from the track at `source_x`, on hard ground (FTA
    /// 2006, Table 6-9).
    fn through(&self, source_x: f64, (x, y): Point) -> f64 {
        let share_of_path = self.y / y;
        let crossing = source_x + (x - source_x) * share_of_path;
        if !(0.0..1.0).contains(&share_of_path) || !(self.west..self.east).contains(&crossing) {
            return 1.0;
        }
        let path_difference =
            self.y.hypot(12.0 - 8.0) + (y - self.y).hypot(12.0 - 5.0) - y.hypot(8.0 - 5.0);
        let root = path_difference.sqrt();
        energy(-(20.0 * (2.51 * root / (4.46 * root).tanh()).log10() + 5.0).min(15.0))
    }
}

/// Twenty walls that start 1,000 ft apart, each on either side of the track.
fn walls() -> impl Strategy<Value = Vec<Wall>> {
    let wall = |i: u32| {
        let west = 1_000.0 * f64::from(i);
        let side = prop_oneof![Just(1.0), Just(-1.0)];
        (side, 300.0..1_200.0, 20.0..60.0).prop_map(move |(side, length, distance)| Wall {
            west,
            east: west + length,
            y: side * distance,
        })
    };
    (0..20).map(wall).collect::<Vec<_>>()
}

/// The Ldn of `FREIGHT` at 50 ft on hard ground.
fn freight_at_50_ft() -> f64 {
    let locomotives = 92.0 + level(2.0) - level(49.0 / 50.0) + 6.0;
    let cars = 82.0 + level(98.0) + 2.0 * level(49.0 / 50.0);
    level((energy(locomotives) + energy(cars)) * WEIGHTED_TRAINS) - 49.4
}

proptest! {
    #![proptest_config(seeded(1))]

    #[test]
    fn levels_behind_many_walls_are_those_of_a_sum_in_steps_of_a_foot(
        walls in walls(),
        homes in [150.0, 1_500.0].map(|reach| offsets(reach, 10)),
    ) {
        check_levels_behind_walls(&walls, &homes.concat());
    }
}

fn check_levels_behind_walls(walls: &[Wall], homes: &[Offset]) {
    let along: Vec<Point> = (0..40).map(|i| (500.0 * f64::from(i), 0.0)).collect();
    let mut homes = scattered(&along, homes);
    homes.retain(|(_, y)| y.abs() > 12.0);

    let case = Case::straight(&homes);
    let rows = walls
        .iter()
        .map(|wall| format!("12,{}", line(&[(wall.west, wall.y), (wall.east, wall.y)])));
    crate::sources::with(&case, "barriers", "height_ft,wkt", rows);
    case.more("[model]\nground = 'hard'");

    for (i, &(x, y)) in homes.iter().enumerate() {
        // Each foot falls by the inverse square, and an endless line of them by 50 / D.
        let foot = |source_x: f64| {
            let through = walls
                .iter()
                .map(|wall| wall.through(source_x, (x, y)))
                .fold(1.0, f64::min);
            through * 50.0 / (std::f64::consts::PI * ((x - source_x).powi(2) + y * y))
        };
        let sum: f64 = (0..4 * 5_280).map(|step| foot(f64::from(step) + 0.5)).sum();
        // `explain` draws no contours, so it is quicker than a run.
        let found = case.json(&format!("explain study.toml --receptor H{i:04}"));
        near(
            number(&found["places"][0]["scenarios"][0]["ldn"]),
            freight_at_50_ft() + level(sum),
            0.05,
        );
    }
}

proptest! {
    #![proptest_config(seeded(1))]

    #[test]
    fn each_of_many_sub_segments_gets_the_land_beside_it(
        numbers in Just(Vec::from_iter(0..160)).prop_shuffle(),
    ) {
        check_land_of_sub_segments(&numbers);
    }
}

/// `numbers` gives the order of the table, which is not that along the track.
fn check_land_of_sub_segments(numbers: &[u32]) {
    const LENGTH_FT: f64 = 132.0;
    for shape in ["buffer", "summed"] {
        let row = |i: &u32| {
            format!(
                "S{i},{},{},{FREIGHT}",
                f64::from(*i) / 40.0,
                f64::from(i + 1) / 40.0
            )
        };
        let case = Case::straight(&[(MILE, 50.0)]);
        let whole = case
            .more(&format!("[contours]\nshape = '{shape}'"))
            .run()
            .total("acres");
        let run = case
            .table(
                "trains.csv",
                &format!("sub_segment,begin,end,{TRAFFIC}"),
                numbers.iter().map(row),
            )
            .run();

        near(run.total("acres") / whole, 1.0, 0.005);
        let acres_each = LENGTH_FT * 2.0 * by_hand::reach(65.0) / 43_560.0;
        for i in 20..140 {
            let own = format!("sub_segment = 'S{i}'");
            near(
                run.number(&format!("SELECT acres FROM summary WHERE {own}")) / acres_each,
                1.0,
                0.06,
            );
            let west = f64::from(i) * LENGTH_FT;
            let places = [
                (west - 10.0, 120.0),
                (west + 10.0, 120.0),
                (west + LENGTH_FT - 10.0, -60.0),
            ];
            if i % 10 == 0 {
                assert_eq!(
                    run.holds(&own, &places),
                    [false, true, true],
                    "{shape}, S{i}"
                );
            }
        }
    }
}

#[test]
fn a_buffer_follows_the_ends_of_many_horn_zones() {
    // Zones of 880 to 891 ft, half a foot apart.
    let row = |i: u32| format!("A,T{i},0,4,1,2,98,{},8,CWR", 40.0 + f64::from(i) / 44.0);
    let homes: Vec<Point> = (0..250)
        .map(|i| (MILE + 800.0 + 3.0 * f64::from(i), 230.0))
        .collect();
    let case = Case::straight(&homes);
    case.table(
        "trains.csv",
        &format!("sub_segment,train,begin,end,{TRAFFIC}"),
        (0..23).map(row),
    );
    case.section("crossings", "id,wkt", [format!("X,{}", point((MILE, 0.0)))]);
    let run = case.more("[model]\nhorn_seconds = 15").run();

    // A receptor's level does not come from the outline. 0.05 dB is about 2 ft there.
    let is_inside = run.holds("level = 65", &homes);
    assert!(is_inside.contains(&true) && is_inside.contains(&false));
    for (ldn, is_inside) in run.levels().into_iter().zip(is_inside) {
        assert!(
            (ldn - 65.0).abs() < 0.05 || is_inside == (ldn >= 65.0),
            "{ldn}"
        );
    }
}

#[derive(Clone, Debug)]
struct Train {
    cars: f64,
    speed_mph: f64,
}

fn train() -> impl Strategy<Value = Train> {
    (5.0..125.0, 20.0..55.0).prop_map(|(cars, speed_mph)| Train { cars, speed_mph })
}

proptest! {
    #![proptest_config(seeded(1))]

    #[test]
    fn trains_that_all_differ_add_up_to_what_they_give_in_small_groups(
        trains in prop::collection::vec(train(), 90),
    ) {
        check_groups_of_trains(&trains);
    }
}

fn check_groups_of_trains(trains: &[Train]) {
    let row = |(i, train): (usize, &Train)| {
        format!("A,T{i},0,4,0.2,2,{},{},8,CWR", train.cars, train.speed_mph)
    };
    let rows: Vec<String> = trains.iter().enumerate().map(row).collect();
    let case = Case::straight(&[
        (MILE, 40.0),
        (MILE + 700.0, 30.0),
        (MILE - 1_000.0, 150.0),
        (2.0 * MILE, 300.0),
    ]);
    case.section("crossings", "id,wkt", [format!("X,{}", point((MILE, 0.0)))]);
    case.more(
        "[model]\nmethod = 'ontario'\nhorn_seconds = 15\n[contours]\nshape = 'summed'\n\
         levels = [75]",
    );
    let levels = |rows: &[String]| {
        case.table(
            "trains.csv",
            &format!("sub_segment,train,begin,end,{TRAFFIC}"),
            rows,
        )
        .run()
        .levels()
    };

    // In a group of 45, each train keeps its own length and horn zone.
    let [first, second] = [&rows[..45], &rows[45..]].map(levels);
    let added: Vec<f64> = first
        .iter()
        .zip(second)
        .map(|(a, b)| level(energy(*a) + energy(b)))
        .collect();
    all_near(&levels(&rows), &added, 0.02);
}

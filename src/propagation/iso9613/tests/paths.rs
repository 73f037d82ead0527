//! What the published cases leave out, by hand and by properties. Lengths are in metres.

use geo::{ConvexHull, Coord, Intersects, Line, LineString, MultiPoint, Polygon};
use proptest::prelude::*;

use super::stage::{Place, Place3, Stage, assert_bands, terrain};
use crate::acoustics::iso9613::bands::OCTAVES;
use crate::base::testing::seeded;

const HARD: f64 = 0.0;
const WAVELENGTHS: [f64; OCTAVES] = [5.44, 2.72, 1.36, 0.68, 0.34, 0.17, 0.085, 0.0425];

/// 10^(Dz/10) of a way with these legs, past a straight line of length `d`.
fn loss_ratio(legs: &[f64], d: f64, wavelength: f64, is_over_top: bool) -> f64 {
    let whole: f64 = legs.iter().sum();
    let (first, last) = (legs[0], legs[legs.len() - 1]);
    let z = whole - d;
    let e = whole - first - last;
    let ratio_squared = (5.0 * wavelength / e).powi(2);
    let c3 = if legs.len() > 2 {
        (1.0 + ratio_squared) / (1.0 / 3.0 + ratio_squared)
    } else {
        1.0
    };
    if !is_over_top {
        return 3.0 + 20.0 / wavelength * c3 * z;
    }
    let k_met = (-(first * last * d / (2.0 * z)).sqrt() / 2_000.0).exp();
    let cap = if legs.len() > 2 {
        10f64.powf(2.5)
    } else {
        100.0
    };
    (3.0 + 20.0 / wavelength * c3 * z * k_met).min(cap)
}

/// Abar over hard ground, where Agr is a gain and is not taken off.
fn by_hand(d: f64, top: &[f64], sides: &[Vec<f64>]) -> [f64; OCTAVES] {
    WAVELENGTHS.map(|wavelength| {
        let round_sides: f64 = sides
            .iter()
            .map(|legs| 1.0 / loss_ratio(legs, d, wavelength, false))
            .sum();
        let passed = 1.0 / loss_ratio(top, d, wavelength, true) + round_sides;
        (-10.0 * passed.log10()).max(0.0)
    })
}

fn legs(points: &[Place]) -> Vec<f64> {
    points
        .windows(2)
        .map(|pair| (pair[1][0] - pair[0][0]).hypot(pair[1][1] - pair[0][1]))
        .collect()
}

fn block([west, south]: Place, [east, north]: Place) -> [Place; 4] {
    [[west, south], [east, south], [east, north], [west, north]]
}

fn with_ridge(crest_x: f64, height: f64, slope: f64, length: f64) -> Stage {
    let mut stage = Stage::on(HARD);
    stage.terrain = terrain([[-1.0, -1.0], [length + 1.0, 1.0]], |[x, _]| {
        (height - slope * (x - crest_x).abs()).max(0.0)
    });
    stage
}

#[test]
fn a_ridge_screens_by_the_way_over_its_crest() {
    // The crest is on a node of the terrain, 100 ft from the source.
    let found = with_ridge(30.48, 6.0, 0.5, 100.0).screening([0.0, 0.0, 1.0], [100.0, 0.0, 1.0]);
    let top = legs(&[[0.0, 1.0], [30.48, 6.0], [100.0, 1.0]]);
    assert_bands(found, by_hand(100.0, &top, &[]), 0.1);
}

#[test]
fn both_rims_of_a_plateau_are_edges() {
    let mut stage = Stage::on(HARD);
    let plateau = |[x, _]: Place| (8.0 - ((x - 60.96).abs() - 30.48).max(0.0)).max(0.0);
    stage.terrain = terrain([[-1.0, -1.0], [121.0, 1.0]], plateau);
    let top = legs(&[[0.0, 1.0], [30.48, 8.0], [91.44, 8.0], [120.0, 1.0]]);
    assert_bands(
        stage.screening([0.0, 0.0, 1.0], [120.0, 0.0, 1.0]),
        by_hand(120.0, &top, &[]),
        0.1,
    );
}

#[test]
fn a_wall_that_just_touches_the_line_of_sight_takes_off_4_8_db() {
    for top in [1.999, 2.001] {
        let stage = Stage::on(HARD).with_wall(&[[20.0, -900.0, top], [20.0, 900.0, top]]);
        assert_bands(
            stage.screening([0.0, 0.0, 2.0], [50.0, 0.0, 2.0]),
            [4.77; OCTAVES],
            0.01,
        );
    }
}

#[test]
fn downwind_a_low_wall_is_worth_only_4_8_db_at_two_kilometres() {
    let stage = Stage::on(HARD).with_wall(&[[500.0, -900.0, 4.0], [500.0, 900.0, 4.0]]);
    assert_bands(
        stage.screening([0.0, 0.0, 2.0], [2_000.0, 0.0, 2.0]),
        [4.77; OCTAVES],
        0.01,
    );
}

#[test]
fn hard_ground_at_a_kilometre_by_hand() {
    // Adiv is 71, and Agr is -3 - 3 (1 - 30 × 4 / 1000). The air is Table 2's at 10 °C and 70%.
    let air = [0.1, 0.4, 1.0, 1.9, 3.7, 9.7, 32.8, 117.0];
    let found = Stage::on(HARD).gains([0.0, 0.0, 2.0], [600.0, 800.0, 2.0]);
    assert_bands(found, air.map(|air| -71.0 + 5.64 - air), 0.15);
}

#[test]
fn no_way_leads_round_the_walls_of_a_closed_yard() {
    let yard = [
        [-9.0, -3.0, 6.0],
        [5.0, -3.0, 6.0],
        [5.0, 3.0, 6.0],
        [-9.0, 3.0, 6.0],
        [-9.0, -3.0, 6.0],
    ];
    let found = Stage::on(HARD)
        .with_wall(&yard)
        .screening([0.0, 0.0, 1.0], [40.0, 0.0, 1.0]);
    assert_bands(
        found,
        by_hand(40.0, &legs(&[[0.0, 1.0], [5.0, 6.0], [40.0, 1.0]]), &[]),
        0.01,
    );
}

#[test]
fn nothing_slips_between_houses_that_share_a_wall() {
    let ends = ([0.0, 0.0, 1.0], [50.0, 0.0, 1.0]);
    let whole = Stage::on(HARD).with_building(&block([20.0, -12.0], [30.0, 12.0]), 8.0);
    let terrace = [-12.0, -6.0, 0.0, 6.0]
        .into_iter()
        .fold(Stage::on(HARD), |stage, y| {
            stage.with_building(&block([20.0, y], [30.0, y + 6.0]), 8.0)
        });
    assert_bands(
        terrace.screening(ends.0, ends.1),
        whole.screening(ends.0, ends.1),
        0.01,
    );
}

#[test]
fn nothing_slips_through_a_wall_that_is_square_to_the_path() {
    // The path meets it where two panels do, and its ends are several obstacles away.
    let stage =
        Stage::on(HARD).with_wall(&[[20.0, -190.0, 40.0], [20.0, 0.0, 40.0], [20.0, 170.0, 40.0]]);
    let top = legs(&[[0.0, 1.0], [20.0, 40.0], [50.0, 1.0]]);
    let sides = [-190.0, 170.0].map(|end| legs(&[[0.0, 0.0], [20.0, end], [50.0, 0.0]]));
    assert_bands(
        stage.screening([0.0, 0.0, 1.0], [50.0, 0.0, 1.0]),
        by_hand(50.0, &top, &sides),
        0.01,
    );
}

#[test]
fn a_short_wall_on_a_ridge_opens_no_way_through_the_ridge() {
    let ends = ([0.0, 0.0, 1.0], [100.0, 0.0, 1.5]);
    let bare = with_ridge(30.48, 8.0, 0.5, 100.0);
    let with_wall = bare
        .clone()
        .with_wall(&[[30.48, -3.0, 9.0], [30.48, 3.0, 9.0]]);
    assert_bands(
        with_wall.gains(ends.0, ends.1),
        bare.gains(ends.0, ends.1),
        0.01,
    );
}

#[test]
fn a_kerb_screens_next_to_nothing() {
    let stage = Stage::on(HARD).with_wall(&[[200.0, -900.0, 0.02], [200.0, 900.0, 0.02]]);
    assert_bands(
        stage.screening([0.0, 0.0, 1.0], [400.0, 0.0, 1.5]),
        [0.0; OCTAVES],
        0.3,
    );
}

#[test]
fn the_ways_round_a_tank_do_not_depend_on_its_number_of_corners() {
    let screening = |corners: u32| {
        let corner = |index: u32| {
            let (sine, cosine) =
                (std::f64::consts::TAU * f64::from(index) / f64::from(corners)).sin_cos();
            [25.0 + 20.0 * cosine, 20.0 * sine]
        };
        let stage = Stage::on(HARD).with_building(&Vec::from_iter((0..corners).map(corner)), 30.0);
        stage.screening([0.0, 0.0, 1.0], [50.0, 0.0, 1.0])
    };
    assert_bands(screening(720), screening(48), 0.1);
}

#[test]
fn a_wall_behind_the_receiver_adds_its_image() {
    let mut stage = Stage::on(HARD).with_wall(&[[40.0, -50.0, 30.0], [40.0, 50.0, 30.0]]);
    stage.settings.reflections = true;
    let open = Stage::on(HARD);
    let direct = open.gains([0.0, 0.0, 2.0], [30.0, 0.0, 2.0]);
    let image = open.gains([0.0, 0.0, 2.0], [50.0, 0.0, 2.0]);
    let energy = |db: f64| 10f64.powf(db / 10.0);
    let expected = std::array::from_fn(|band| {
        10.0 * (energy(direct[band]) + 0.9 * energy(image[band])).log10()
    });
    assert_bands(
        stage.gains([0.0, 0.0, 2.0], [30.0, 0.0, 2.0]),
        expected,
        0.01,
    );
}

#[test]
fn a_reflection_is_screened_in_its_unfolded_section() {
    let mirror = [[40.0, -50.0, 30.0], [40.0, 50.0, 30.0]];
    let screen = [[10.0, -900.0, 5.0], [10.0, 900.0, 5.0]];
    let mut both = Stage::on(HARD).with_wall(&mirror).with_wall(&screen);
    both.settings.reflections = true;
    let image = Stage::on(HARD)
        .with_wall(&screen)
        .gains([0.0, 0.0, 2.0], [50.0, 0.0, 2.0]);
    let reflected = both
        .paths([0.0, 0.0, 2.0], [30.0, 0.0, 2.0])
        .reflected
        .to_array();
    let found = reflected.map(|share| 10.0 * (f64::from(share) / 0.9).log10());
    assert_bands(found, image, 0.01);
}

/// Blocks that do not touch, between x = 10 and x = 100.
fn blocks() -> impl Strategy<Value = Vec<[Place; 4]>> {
    let cell = (0.5..6.0, 0.5..4.0, 7.0..14.5, 5.0..9.5, any::<bool>());
    prop::collection::vec(cell, 36).prop_map(|cells| {
        let present = (0..).zip(cells).filter(|(_, cell)| cell.4);
        let placed = |(index, (west, south, east, north, _)): (u32, _)| {
            let [x, y] = [
                10.0 + 15.0 * f64::from(index % 6),
                10.0 * f64::from(index / 6) - 32.0,
            ];
            block([x + west, y + south], [x + east, y + north])
        };
        present.map(placed).collect()
    })
}

/// As the report words it: the convex hull of what blocks the way, with whatever that runs through.
fn way_by_hulls(blocks: &[[Place; 4]], side: f64, length: f64) -> Vec<Place> {
    let mut corners = vec![[0.0, 0.0], [length, 0.0]];
    let mut way = corners.clone();
    let mut unused = blocks.to_vec();
    loop {
        let crosses = |outline: &[Place; 4]| {
            let polygon = Polygon::new(LineString::from(outline.to_vec()), Vec::new());
            way.windows(2)
                .any(|leg| Line::new(leg[0], leg[1]).intersects(&polygon))
        };
        let blocking: Vec<_> = unused.extract_if(.., |outline| crosses(outline)).collect();
        if blocking.is_empty() {
            return way;
        }
        corners.extend(
            blocking
                .into_iter()
                .flatten()
                .filter(|corner| corner[1] * side > 0.0),
        );
        let hull = MultiPoint::from(corners.clone()).convex_hull();
        way = hull.exterior().0[1..]
            .iter()
            .map(|Coord { x, y }| [*x, *y])
            .collect();
        way.sort_by(|a, b| a[0].total_cmp(&b[0]));
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn a_ridge_equals_a_long_wall_with_the_same_top(
        node in 40u32..300, height in 3.0..9.0, beyond in 25.0..200.0, slope in 0.4..1.0,
    ) {
        let crest = 0.6096 * f64::from(node);
        let (source, receiver) = ([0.0, 0.0, 1.0], [crest + beyond, 0.0, 1.5]);
        let wall = Stage::on(HARD).with_wall(&[[crest, -900.0, height], [crest, 900.0, height]]);
        let ridge = with_ridge(crest, height, slope, receiver[0]);
        assert_bands(ridge.gains(source, receiver), wall.gains(source, receiver), 0.3);
    }

    #[test]
    fn the_ways_round_many_buildings_are_their_convex_hulls(blocks in blocks()) {
        let (length, roof) = (110.0, 20.0);
        let crossed = blocks.iter().filter(|block| block[0][1] < 0.0 && block[2][1] > 0.0);
        let walls: Vec<f64> = crossed.flat_map(|block| [block[0][0], block[2][0]]).collect();
        prop_assume!(!walls.is_empty());
        let near = walls.iter().copied().fold(f64::MAX, f64::min);
        let far = walls.iter().copied().fold(f64::MIN, f64::max);

        let top = legs(&[[0.0, 2.0], [near, roof], [far, roof], [length, 2.0]]);
        let sides = [1.0, -1.0].map(|side| legs(&way_by_hulls(&blocks, side, length)));
        let stage = blocks.iter().fold(Stage::on(HARD), |stage, outline| stage.with_building(outline, roof));
        assert_bands(stage.screening([0.0, 0.0, 2.0], [length, 0.0, 2.0]), by_hand(length, &top, &sides), 0.01);
    }

    #[test]
    fn moving_turning_or_mirroring_a_scene_changes_nothing(
        blocks in blocks(),
        roofs in prop::collection::vec(2.0..15.0, 36),
        (east, north) in (-900.0..900.0, -900.0..900.0),
        angle in 0.0..6.3f64,
        mirror in prop::sample::select(&[1.0, -1.0]),
        receiver_height in 1.0..20.0,
    ) {
        let gains = |place: &dyn Fn(Place) -> Place| {
            let raised = |at: Place, z: f64| -> Place3 { [place(at)[0], place(at)[1], z] };
            let mut stage = Stage::on(0.7).with_wall(&[raised([5.0, -4.0], 3.0), raised([6.0, 9.0], 5.0)]);
            stage.settings.reflections = true;
            stage.zones.push((block([20.0, -40.0], [70.0, 40.0]).map(place).to_vec(), 0.1));
            for (outline, roof) in blocks.iter().zip(&roofs) {
                stage = stage.with_building(&outline.map(place), *roof);
            }
            stage.gains(raised([0.0, 0.0], 1.0), raised([110.0, 3.0], receiver_height))
        };
        let (sine, cosine) = angle.sin_cos();
        let moved = |[x, y]: Place| [east + x * cosine - mirror * y * sine, north + x * sine + mirror * y * cosine];
        assert_bands(gains(&moved), gains(&|place| place), 0.01);
    }

    #[test]
    fn raising_a_long_wall_never_makes_it_louder(
        x in 3.0..90.0, height in 0.1..8.0, more in 0.0..3.0, source_height in 0.5..5.0, g in 0.0..1.0,
    ) {
        let gains = |top: f64| {
            let stage = Stage::on(g).with_wall(&[[x, -900.0, top], [x, 900.0, top]]);
            stage.gains([0.0, 0.0, source_height], [100.0, 10.0, 1.5])
        };
        for (high, low) in gains(height + more).into_iter().zip(gains(height)) {
            prop_assert!(high <= low + 0.001);
        }
    }
}

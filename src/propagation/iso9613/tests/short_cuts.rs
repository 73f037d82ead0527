//! Each short cut against the slow, plain way.

use std::fmt::Write;
use std::path::Path;
use std::sync::Arc;

use rayon::prelude::*;

use super::reference_folder;
use crate::acoustics::train::Metric;
use crate::acoustics::units::Decibels;
use crate::base::log::Log;
use crate::geometry::bounds::Bounds;
use crate::pipeline::{self, Progress};
use crate::propagation::interface::LevelSampler;
use crate::propagation::iso9613::facade;
use crate::propagation::iso9613::fineness::{Care, Fineness, QUIET};
use crate::propagation::iso9613::known_levels::KnownLevels;
use crate::propagation::iso9613::listener::Listener;
use crate::propagation::iso9613::sampler::IsoSampler;
use crate::propagation::iso9613::scenario::World;
use crate::propagation::sources::index::SourceIndex;
use crate::study::inputs::Receiver;
use crate::study::{self, Overrides};

fn open_with_receptors(study: &Path) -> (World, Vec<Receiver>) {
    let settings = study::load(study, Overrides::default()).unwrap();
    let study = pipeline::prepare(&settings, &Progress::silent(), &mut Log::default()).unwrap();
    let models = study
        .fields
        .iter()
        .map(|field| field.source_model().clone());
    let sources: Vec<_> = models
        .map(|model| Arc::new(SourceIndex::new(model, Metric::Ldn)))
        .collect();
    let world = World::new(&sources, settings.model.iso9613.as_ref().unwrap());

    let receptors = study.surroundings.receptors.unwrap().near;
    (
        world,
        receptors
            .iter()
            .map(|receptor| receptor.receiver())
            .collect(),
    )
}

/// The scenarios of a study, and a point at a wall of up to `count` of its receptors.
fn open(study: &Path, count: usize) -> (World, Vec<Receiver>) {
    let (world, receptors) = open_with_receptors(study);
    let chosen = receptors.iter().step_by(receptors.len().div_ceil(count));
    let at_a_wall = |receiver| facade::points_of(receiver, &world)[0];
    let points = chosen.copied().map(at_a_wall).collect();
    (world, points)
}

/// In the last scenario.
fn levels(world: &World, points: &[Receiver]) -> Vec<f64> {
    let level = |point: &Receiver| {
        let hearing =
            Listener::new(world, *point, Care::Full).hear(world.scenarios.last().unwrap());
        Decibels::from_energy(hearing.unwrap().level.total.0).0
    };
    points.par_iter().map(level).collect()
}

/// The greatest change in any level that is loud enough to be listed, from the usual fineness to another.
fn greatest_change(mut world: World, points: &[Receiver], other: Fineness) -> f64 {
    let usual = levels(&world, points);
    world.full = other;
    let changes: Vec<f64> = usual
        .iter()
        .zip(levels(&world, points))
        .filter(|(_, other)| *other >= QUIET.0)
        .map(|(usual, other)| usual - other)
        .collect();

    assert!(changes.len() > points.len() / 5);
    let count = changes.len() as f64;
    let mean = changes.iter().sum::<f64>() / count;
    let rms = (changes.iter().map(|db| db * db).sum::<f64>() / count).sqrt();
    let greatest = changes.iter().fold(0.0, |most, db| db.abs().max(most));
    println!("{count} points: mean {mean:+.3} dB, rms {rms:.3} dB, greatest {greatest:.3} dB");
    greatest
}

/// A made-up town in feet: a bent line with a crossing, rolling ground, a wall and rows of houses.
/// The second scenario has more trains.
fn town(more_model: &str) -> tempfile::TempDir {
    const EAST: f64 = 328_000.0;
    const NORTH: f64 = 1_450_000.0;
    let folder = tempfile::tempdir().unwrap();
    let file = |name: &str, text: String| std::fs::write(folder.path().join(name), text).unwrap();
    let listed = |points: &[(f64, f64)]| {
        let points = points
            .iter()
            .map(|(x, y)| format!("{} {}", EAST + x, NORTH + y));
        Vec::from_iter(points).join(",")
    };

    let track = listed(&[(-2_500.0, 0.0), (600.0, 0.0), (2_500.0, -500.0)]);
    file(
        "track.csv",
        format!("sub_segment,wkt\nA,\"LINESTRING ({track})\"\n"),
    );
    file(
        "crossings.csv",
        format!(
            "crossing_id,wkt\n100001A,POINT ({})\n",
            listed(&[(300.0, 0.0)])
        ),
    );
    for (name, trains) in [("a.csv", 10), ("b.csv", 25)] {
        let headings = "sub_segment,trains,locomotives,cars,speed_mph,throttle,track";
        file(name, format!("{headings}\nA,{trains},2,90,40,6,CWR\n"));
    }
    let wall = listed(&[(-700.0, 40.0), (-100.0, 40.0)]);
    file(
        "wall.csv",
        format!("height_ft,wkt\n14,\"LINESTRING ({wall})\"\n"),
    );

    let mut houses = "height_ft,wkt\n".to_owned();
    for index in 0..96 {
        let jitter = |step: u32| f64::from(index * step % 17);
        let x = 90.0 * f64::from(index % 16) - 700.0 + jitter(5);
        let y = 130.0 * f64::from(index / 16) + 110.0 + 2.0 * jitter(7);
        let [east, north] = [x + 40.0 + jitter(3), y + 30.0 + jitter(11)];
        let outline = listed(&[(x, y), (east, y), (east, north), (x, north), (x, y)]);
        writeln!(houses, "{},\"POLYGON (({outline}))\"", 12.0 + jitter(13)).unwrap();
    }
    file("houses.csv", houses);

    let mut dem = format!(
        "ncols 300\nnrows 150\nxllcorner {}\nyllcorner {}\ncellsize 20\n",
        EAST - 3_000.0,
        NORTH - 1_500.0
    );
    for cell in 0..300 * 150 {
        let [x, y] = [cell % 300, 150 - cell / 300].map(|index| 20.0 * f64::from(index));
        write!(
            dem,
            "{:.2} ",
            500.0 + 3.0 * (x / 400.0).sin() + 9.0 * (y / 170.0).cos()
        )
        .unwrap();
    }
    file("dem.asc", dem);

    let input = |name: &str| format!("file = '{name}'\ncrs = 'EPSG:2965'");
    let scenario = |name: &str| {
        format!(
            "[[scenario]]\nname = '{name}'\noperations = '{name}.csv'\n[scenario.barriers]\n{}",
            input("wall.csv")
        )
    };
    let sections = [
        format!("[model]\npropagation = 'iso9613'\n{more_model}"),
        format!("[track]\n{}", input("track.csv")),
        format!("[crossings]\n{}", input("crossings.csv")),
        format!("[terrain]\n{}\nunit = 'ft'", input("dem.asc")),
        format!("[buildings]\n{}", input("houses.csv")),
        format!("[[receptors]]\n{}\nkind = 'residence'", input("houses.csv")),
        scenario("a"),
        scenario("b"),
    ];
    file("study.toml", sections.join("\n"));
    folder
}

fn open_town(more_model: &str, count: usize) -> (World, Vec<Receiver>) {
    open(&town(more_model).path().join("study.toml"), count)
}

#[test]
fn a_town_is_within_0_3_db_of_the_plain_way() {
    for model in ["", "ground = 'hard'", "reflections = 1"] {
        let (world, points) = open_town(model, 32);
        assert!(
            greatest_change(world, &points, Fineness::PLAIN) < 0.3,
            "{model}"
        );
    }
}

#[test]
fn the_loudest_wall_is_found_without_working_out_every_wall_in_full() {
    let folder = town("");
    let (world, receptors) = open_with_receptors(&folder.path().join("study.toml"));
    let known = KnownLevels::new(world);
    for receptor in receptors {
        let walls = facade::points_of(receptor, &known.world);
        let loudest = levels(&known.world, &walls).into_iter().fold(0.0, f64::max);
        let found = IsoSampler::new(&known, 1).level_for(receptor).unwrap();
        assert!(loudest - Decibels::from_energy(found.total.0).0 < 0.1);
    }
}

#[test]
fn the_levels_of_a_contour_are_within_0_3_db_of_those_of_receptors() {
    let (world, points) = open_town("", 96);
    assert!(greatest_change(world, &points, Fineness::CONTOUR) < 0.3);
}

#[test]
fn halving_the_pieces_moves_no_level_by_0_1_db() {
    let halved = Fineness {
        piece_length: Fineness::FULL.piece_length / 2.0,
        doubt: Fineness::FULL.doubt / 2.0,
        ..Fineness::FULL
    };
    let (world, points) = open_town("", 96);
    assert!(greatest_change(world, &points, halved) < 0.1);
}

#[test]
fn paths_that_were_traced_for_another_scenario_give_the_same_level() {
    let (world, points) = open_town("", 24);
    let alone = levels(&world, &points);
    let known = KnownLevels::new(world);
    for (point, alone) in points.into_iter().zip(alone) {
        known.level(0, point, Care::Full);
        assert_eq!(
            Decibels::from_energy(known.level(1, point, Care::Full).unwrap().total.0).0,
            alone
        );
    }
}

#[test]
fn no_level_is_over_the_most_that_its_land_can_get() {
    for model in [
        "",
        "ground = 'hard'\nreflections = 1",
        "ground_method = 'alternative'",
    ] {
        let (world, points) = open_town(model, 48);
        let earshot = world.earshot(&world.scenarios[1].runs);
        for (point, level) in points.iter().zip(levels(&world, &points)) {
            let most = earshot.most_in(&Bounds::at(point.at), f64::INFINITY);
            assert!(level <= Decibels::from_energy(most).0, "{model}");
        }
    }
}

#[test]
#[ignore = "needs the reference studies"]
fn real_places_are_within_0_3_db_of_the_plain_way() {
    for place in ["portland", "gulch"] {
        let study = reference_folder()
            .join("data")
            .join(place)
            .join("study-3d.toml");
        let (world, points) = open(&study, 1_000);
        let with_levels = points.iter().zip(levels(&world, &points));
        let listed = with_levels.filter(|(_, level)| *level >= QUIET.0);
        let listed: Vec<Receiver> = listed.map(|(point, _)| *point).collect();
        let points = Vec::from_iter(listed.iter().copied().step_by(listed.len().div_ceil(100)));
        assert!(
            greatest_change(world, &points, Fineness::PLAIN) < 0.3,
            "{place}"
        );
    }
}

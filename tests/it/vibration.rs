//! `[vibration]`: the FTA's general assessment, against its equations written out a second time.

mod findings;
mod inputs;
mod outputs;

use proptest::prelude::*;

use crate::case::*;
use crate::strategies::{Offset, bends, offsets, scattered, winding};

/// The first floor of a wooden house (FTA 2006, page 10-11).
const HOUSE_DB: f64 = -5.0 - 2.0 + 6.0;

/// On the ground beside a train with a locomotive (Figure 10-1).
fn ground_vdb(feet: f64, mph: f64) -> f64 {
    let x = feet.max(10.0).log10();
    92.28 + 14.81 * x - 14.17 * x.powi(2) + 1.65 * x.powi(3) + 20.0 * (mph / 50.0).log10()
}

/// In the default house, from `FREIGHT`.
fn freight_vdb(feet: f64) -> f64 {
    ground_vdb(feet, 49.0) + HOUSE_DB
}

/// The feet at which that falls to a level, to a tenth.
fn freight_reach(vdb: f64) -> f64 {
    let mut steps = (100..3_000).map(|tenths| f64::from(tenths) / 10.0);
    steps.find(|feet| freight_vdb(*feet) < vdb).unwrap()
}

/// `FREIGHT` on straight track, with homes at these distances from it.
fn homes_at(feet: &[f64]) -> Case {
    Case::straight(&Vec::from_iter(feet.iter().map(|feet| (MILE, *feet))))
}

/// Replaces the trains of `Case::straight`. `more` has the headings after those of `TRAFFIC`.
fn trains(case: &Case, file: &str, more: &str, rows: &[&str]) {
    let rows = rows.iter().map(|row| format!("A,0,4,{row}"));
    case.table(
        file,
        &format!("sub_segment,begin,end,{TRAFFIC}{more}"),
        rows,
    );
}

/// Of the receptors, by scenario and then by ID.
#[track_caller]
fn field<T: rusqlite::types::FromSql>(run: &Run, name: &str) -> Vec<T> {
    run.column(&format!(
        "SELECT {name} FROM receptors ORDER BY scenario, receptor_id"
    ))
}

fn vdb(run: &Run) -> Vec<f64> {
    field(run, "vibration_vdb")
}

fn impacts(run: &Run) -> Vec<String> {
    field(run, "vibration_impact")
}

/// Whether each place is in a zone for homes.
fn in_zone(run: &Run, places: &[Point]) -> Vec<bool> {
    let zones = run.shapes("vibration", "category = '2'");
    let holds = |at: &Point| {
        let at = gdal::vector::Geometry::from_wkt(&point(*at)).unwrap();
        zones.iter().any(|zone| zone.intersects(&at))
    };
    places.iter().map(holds).collect()
}

#[test]
fn a_freight_line_gives_the_levels_distances_and_zone_of_the_curve() {
    let feet = [4.0, 50.0, 150.0, 200.0, 299.0];
    let run = homes_at(&feet).more("[vibration]").run();
    assert_eq!(run.warnings, "");
    all_near(&vdb(&run), &feet.map(freight_vdb), 0.01);
    assert_eq!(
        impacts(&run),
        ["impact", "impact", "impact", "none", "none"]
    );

    let for_homes = "FROM vibration_distances WHERE category = '2' ORDER BY source";
    let limits: Vec<String> = run.column(&format!("SELECT source || ' ' || limit_vdb {for_homes}"));
    assert_eq!(limits, ["cars 72.0", "locomotives 80.0"]);
    let distances = run.column(&format!("SELECT distance_ft {for_homes}"));
    all_near(&distances, &[72.0, 80.0].map(freight_reach), 0.11);

    let width = freight_reach(72.0);
    let acres = (8.0 * MILE * width + std::f64::consts::PI * width * width) / 43_560.0;
    near(run.number("SELECT sum(acres) FROM vibration"), acres, 0.2);
    let totals = &run.record["vibration"][0];
    near(number(&totals["vibration_acres"]), acres, 0.2);
    assert_eq!(
        [&totals["vibration_assessed"], &totals["vibration_impact"]],
        [5, 3]
    );
}

#[test]
fn nothing_is_extrapolated_beyond_300_ft() {
    let case = homes_at(&[299.0, 320.0, 880.0, 920.0]);
    let run = case.more("[vibration]").run();
    assert_eq!(impacts(&run), ["none"; 4]);
    assert_eq!(
        field::<bool>(&run, "vibration_vdb IS NULL"),
        [false, true, true, true]
    );

    // The soil adds 10 dB, which leaves 75.9 VdB at 300 ft.
    let run = case.more("soil = 'efficient'").run();
    assert_eq!(impacts(&run), ["impact", "unknown", "unknown", "none"]);
    assert_eq!(
        field::<bool>(&run, "vibration_vdb IS NULL"),
        [false, true, true, true]
    );
    mentions(
        &run.warnings,
        &["beyond-curves", "still passed at 300 ft", "2 receptors"],
    );
    assert_eq!(
        in_zone(&run, &[(MILE, 299.0), (MILE, 301.0)]),
        [true, false]
    );
    assert_eq!(run.number("SELECT min(beyond_curves) FROM vibration"), 1.0);
    let cut_short: Vec<String> =
        run.column("SELECT source FROM vibration_distances WHERE category = '2' AND beyond_curves");
    assert_eq!(cut_short, ["cars"]);
}

fn distance_to(line: &[Point], (x, y): Point) -> f64 {
    let to_edge = |edge: &[Point]| {
        let ((ax, ay), (dx, dy)) = (edge[0], (edge[1].0 - edge[0].0, edge[1].1 - edge[0].1));
        let share = (((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy)).clamp(0.0, 1.0);
        (x - ax - share * dx).hypot(y - ay - share * dy)
    };
    line.windows(2).map(to_edge).fold(f64::INFINITY, f64::min)
}

/// Two sub-segments that meet, and north of the x axis a zone of masonry, which takes off 2 dB.
fn agrees_with_the_nearest_track(bends: &[f64], offsets: &[Offset]) {
    let track = winding((0.0, 0.0), 0.0, bends);
    let homes = scattered(&track, offsets);
    let middle = track.len() / 2;
    let case = Case::network(&[("A", &track[..=middle]), ("B", &track[middle..])], &homes);
    let north = rectangle((-2.0 * MILE, 0.0), (3.0 * MILE, 2.0 * MILE));
    let run = case
        .section("vibration", "foundation,wkt", [format!("masonry,{north}")])
        .run();

    let (levels, impacts, zoned) = (vdb(&run), impacts(&run), in_zone(&run, &homes));
    for (index, home) in homes.iter().enumerate() {
        let masonry = if home.1 > 0.0 { -2.0 } else { 0.0 };
        let expected = freight_vdb(distance_to(&track, *home)) + masonry;
        near(levels[index], expected, 0.02);
        if (expected - 72.0).abs() > 0.05 {
            assert_eq!(impacts[index] == "impact", expected > 72.0, "{home:?}");
            assert_eq!(zoned[index], expected > 72.0, "{home:?}");
        }
    }

    let zones = run.shapes("vibration", "category = '2'");
    assert!(zones.iter().all(|zone| zone.is_valid()));
    let whole = zones.iter().cloned().reduce(|a, b| a.union(&b).unwrap());
    near(
        zones.iter().map(|zone| zone.area()).sum(),
        whole.unwrap().area(),
        50.0,
    );
}

proptest! {
    #![proptest_config(seeded(4))]

    #[test]
    fn on_any_track_levels_findings_and_zones_agree(
        bends in bends(24),
        offsets in offsets(210.0, 120),
    ) {
        agrees_with_the_nearest_track(&bends, &offsets);
    }
}

//! Quiet crossings and walls, each checked by a full run with the remedy in place.

use proptest::prelude::*;

use crate::case::*;
use crate::strategies::{Offset, offsets, scattered};

proptest! {
    #![proptest_config(seeded(1))]

    #[test]
    fn silencing_a_crossing_or_a_group_frees_as_many_as_was_said(homes in offsets(900.0, 400)) {
        check_quiet_crossings(&homes);
    }
}

fn check_quiet_crossings(homes: &[Offset]) {
    for shape in ["buffer", "summed"] {
        let places =
            [("X1", MILE), ("X2", MILE + 500.0), ("X3", 3.0 * MILE)].map(|(id, x)| (id, (x, 0.0)));
        let case = Case::straight(&scattered(&places.map(|(_, at)| at), homes));
        case.section(
            "crossings",
            "id,wkt",
            places.map(|(id, at)| format!("{id},{}", point(at))),
        )
        .more(&format!("[contours]\nshape = '{shape}'"));
        let sounding = case.run();
        let study = case.read("study.toml");
        let ids: Vec<String> =
            sounding.column("SELECT crossing_ids FROM quiet_crossings ORDER BY crossings, rank");
        assert_eq!(
            (ids.len(), ids[0].as_str(), ids[3].as_str()),
            (4, "X3", "X1, X2")
        );
        for ids in ids {
            let quiet = case
                .file("study.toml", &study)
                .edit(
                    "study.toml",
                    "name = 'a'",
                    &format!("name = 'a'\nquiet = ['{}']", ids.replace(", ", "','")),
                )
                .run();
            let said = sounding.number(&format!(
                "SELECT receptors_freed FROM quiet_crossings WHERE crossing_ids = '{ids}'"
            ));
            near(
                said,
                sounding.total("receptors") - quiet.total("receptors"),
                f64::from(shape == "summed"),
            );
        }
    }
}

#[test]
fn a_wall_of_the_height_given_meets_the_target_and_one_a_foot_lower_does_not() {
    let case = Case::straight(&[
        (2.0 * MILE, 70.0),
        (2.0 * MILE + 100.0, 90.0),
        (2.0 * MILE - 200.0, 400.0),
    ]);
    let build = |height: f64| {
        crate::sources::with(
            &case,
            "barriers",
            "height_ft,wkt",
            [format!(
                "{height},{}",
                line(&[(1.7 * MILE, 30.0), (2.3 * MILE, 30.0)])
            )],
        )
    };
    build(5.0);
    let found = case.json("walls study.toml --target 62,45");
    let [out_of_reach, wall] = [45.0, 62.0].map(|target| {
        found["walls"]
            .as_array()
            .unwrap()
            .iter()
            .find(|wall| wall["target"] == target)
            .unwrap()
    });
    assert!(out_of_reach["height_ft"].is_null());
    let levels = |height: f64| {
        build(height);
        case.run().levels()
    };
    let height = number(&wall["height_ft"]);
    let built = levels(height);
    let lower = levels(height - 1.0);
    let open = levels(0.0);
    assert!(built.iter().all(|ldn| *ldn < 62.0) && lower.iter().any(|ldn| *ldn >= 62.0));
    let benefited = open
        .iter()
        .zip(&built)
        .filter(|(open, built)| *open - *built >= 5.0)
        .count();
    assert_eq!(wall["benefited"], benefited);
    near(
        number(&wall["area_per_benefited_sq_ft"]),
        height * 0.6 * MILE / benefited as f64,
        2.0,
    );
}

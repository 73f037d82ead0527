//! `explain` shows the very numbers of the run.

use crate::by_hand::{energy, level};
use crate::case::*;

#[track_caller]
fn adds_up(case: &Case, id: &str) -> serde_json::Value {
    let run = case.run();
    let working = case.json(&format!("explain study.toml --receptor {id}"));
    let scenarios = working["places"][0]["scenarios"].as_array().unwrap();
    assert_eq!(
        scenarios.len(),
        run.column::<String>("SELECT DISTINCT scenario FROM receptors")
            .len()
    );
    for scenario in scenarios {
        let name = scenario["scenario"].as_str().unwrap();
        let ldn = run.number(&format!(
            "SELECT ldn FROM receptors WHERE receptor_id = '{id}' AND scenario = '{name}'"
        ));
        let of_source = |source: &serde_json::Value| {
            let terms = source["terms"].as_array().unwrap();
            assert!(
                terms
                    .iter()
                    .all(|term| !term["source"].as_str().unwrap().is_empty())
            );
            energy(terms.iter().map(|term| number(&term["db"])).sum())
        };
        near(number(&scenario["ldn"]), ldn, 0.001);
        near(
            level(
                scenario["sources"]
                    .as_array()
                    .unwrap()
                    .iter()
                    .map(of_source)
                    .sum(),
            ),
            ldn,
            0.1,
        );
    }
    working
}

#[test]
fn the_terms_add_up_by_every_method_and_shape() {
    for method in ["fta", "stb", "create", "epa", "ontario"] {
        for shape in ["buffer", "summed"] {
            let case = Case::straight(&[(MILE + 300.0, 350.0)]);
            case.section("crossings", "id,wkt", [format!("X,{}", point((MILE, 0.0)))]);
            adds_up(
                case.more(&format!(
                    "[shielding]\ndefault = 'rural'\n[model]\nmethod = '{method}'\n[contours]\n\
                     shape = '{shape}'"
                )),
                "H0000",
            );
        }
    }
}

#[test]
fn sources_and_barriers_are_listed() {
    let case = Case::example("yard");
    case.file(
        "study.toml",
        case.read("study.toml")
            .split("raster_cell_ft")
            .next()
            .unwrap(),
    );
    mentions(
        &adds_up(&case, "H00434").to_string(),
        &["Master retarder", "barriers"],
    );
}

#[test]
fn a_place_can_be_given_in_degrees_and_an_unknown_id_is_refused() {
    let case = Case::straight(&[(MILE, 200.0)]);
    let by_id = &case.json("explain study.toml --receptor H0000")["places"][0];
    let by_place = &case.json(&format!(
        "explain study.toml --at {},{}",
        by_id["lon"], by_id["lat"]
    ))["places"][0];
    near(
        number(&by_place["scenarios"][0]["ldn"]),
        crate::by_hand::freight(200.0),
        0.01,
    );
    let said = case.call("explain study.toml --receptor H9");
    assert_eq!(said.code, Some(2));
    mentions(&said.errors, &["H9"]);
}

//! Three studies against a second implementation. `RAILNOISE_REFERENCE` names the folder with
//! `data` and `reference`.

use std::collections::HashMap;
use std::path::PathBuf;

use crate::case::*;

fn folder() -> PathBuf {
    std::env::var_os("RAILNOISE_REFERENCE")
        .expect("RAILNOISE_REFERENCE names the reference folder")
        .into()
}

fn rows(name: &str) -> Vec<HashMap<String, String>> {
    let rows: Vec<_> = csv::Reader::from_path(folder().join(format!("reference/{name}.csv")))
        .unwrap()
        .deserialize()
        .map(Result::unwrap)
        .collect();
    assert!(!rows.is_empty());
    rows
}

fn value(row: &HashMap<String, String>, column: &str) -> f64 {
    row[column].parse().unwrap()
}

/// A copy of a study's file, whose inputs are links to the originals.
fn linked(study: &str) -> Case {
    let case = Case::empty();
    for entry in std::fs::read_dir(folder().join("data").join(study))
        .unwrap()
        .map(Result::unwrap)
        .filter(|entry| entry.file_name() != "study.toml")
    {
        std::os::unix::fs::symlink(entry.path(), case.path(entry.file_name().to_str().unwrap()))
            .unwrap();
    }
    case.file(
        "study.toml",
        std::fs::read(folder().join("data").join(study).join("study.toml")).unwrap(),
    );
    case
}

/// `astray` is how many feet the two ways through the network may lie apart.
fn agrees(study: &str, astray: f64) {
    let case = linked(study);
    let buffered = case.run_study(&folder().join("data").join(study).join("study.toml"));
    for row in rows(&format!("{study}-summary")) {
        for field in ["acres", "receptors", "population", "housing_units"] {
            let ours = buffered.number(&format!(
                "SELECT {field} FROM summary \
                 WHERE scenario = '{}' AND level = {} AND sub_segment = 'all'",
                row["scenario"], row["level"]
            ));
            near(
                ours,
                value(&row, field),
                (0.02 * value(&row, field)).max(if field == "receptors" { 2.0 } else { 0.0 }),
            );
        }
    }
    for (run, column) in [
        (buffered, "ldn_buffer"),
        (case.more("shape = 'summed'").run(), "ldn_summed"),
    ] {
        for row in rows(&format!("{study}-receptors")) {
            let within = 0.2
                + 16.34 * (1.0 + astray / (value(&row, "distance_ft") - astray).max(10.0)).log10();
            let sql = format!(
                "SELECT ldn FROM receptors WHERE scenario = '{}' AND receptor_id = '{}'",
                row["scenario"], row["receptor_id"]
            );
            // Some IDs are shared, and a receptor under 45 dBA is not listed.
            let ours: Vec<f64> = run.column(&sql);
            let is_left_out = ours.is_empty() && value(&row, column) < 45.0 + within;
            assert!(
                is_left_out
                    || ours
                        .iter()
                        .any(|ldn| (ldn - value(&row, column)).abs() <= within),
                "{column} {ours:?} {row:?}"
            );
        }
    }
}

#[test]
#[ignore = "needs the reference studies"]
fn lirc() {
    agrees("lirc", 0.0);
}

#[test]
#[ignore = "needs the reference studies"]
fn cambridge() {
    agrees("cambridge", 0.0);
}

#[test]
#[ignore = "needs the reference studies"]
fn pendleton() {
    agrees("pendleton", 20.0);
}

#[test]
#[ignore = "needs the reference studies"]
fn lirc_distances_and_its_table_as_printed() {
    let case = linked("lirc");
    let run = case.run();
    for row in rows("lirc-distances-65") {
        let own = format!(
            "scenario = '{}' AND sub_segment = '{}'",
            row["scenario"], row["sub_segment"]
        );
        for field in ["ldn_50ft", "ldn_100ft"] {
            near(
                run.number(&format!("SELECT {field} FROM segments WHERE {own}")),
                value(&row, field),
                0.05,
            );
        }
        for (source, shielding) in ["wayside", "crossing"].into_iter().flat_map(|source| {
            ["none", "rural", "dense urban"].map(|shielding| (source, shielding))
        }) {
            let ours = run.number(&format!(
                "SELECT distance_ft FROM distances \
                 WHERE {own} AND level = 65 AND source = '{source}' AND shielding = '{shielding}'"
            ));
            near(
                ours,
                value(
                    &row,
                    &format!("{source}_{}_ft", shielding.replace(' ', "_")),
                ),
                0.5,
            );
        }
    }
    let printed = case
        .edit("study.toml", "existing.csv", "existing-as-printed.csv")
        .run();
    for file in ["summary.csv", "distances.csv"] {
        assert_eq!(printed.text(file), run.text(file));
    }
}

#[test]
#[ignore = "needs the reference studies"]
fn portland_and_gulch_run_and_an_openstreetmap_extract_is_read() {
    for study in ["portland", "gulch"] {
        let run = linked(study).run();
        assert!(
            number(&run.record["totals"][2]["receptors"]) > run.total("receptors"),
            "{study}"
        );
    }
    // GDAL is the second reader of the extract.
    let case = linked("portland");
    let sql = "SELECT name FROM lines WHERE railway = 'light_rail'";
    let listed = Said::by(
        case.command("ogrinfo", "-q -geom=NO area.osm.pbf -sql")
            .arg(sql),
    )
    .fine()
    .out;
    case.table(
        "trains.csv",
        &format!("sub_segment,{TRAFFIC}"),
        [format!("light_rail,{FREIGHT}")],
    );
    let track = "track = { file = 'area.osm.pbf', where = \"railway = 'light_rail'\", \
                 fields = { sub_segment = 'railway' } }";
    case.file(
        "study.toml",
        format!("{track}\n[[scenario]]\nname = 'a'\noperations = 'trains.csv'"),
    );
    let lines = listed.matches("OGRFeature").count();
    assert!(lines > 10);
    mentions(
        &case.call("check study.toml").fine().out,
        &[&format!("area.osm.pbf: {lines} lines")],
    );
}

#[test]
#[ignore = "needs the reference studies"]
fn portlands_extract_is_a_base_map() {
    let case = linked("portland");
    let run = case
        .edit("study.toml", "shape = \"summed\"", "")
        .more("[figures]\nbasemap = 'area.osm.pbf'\nformats = ['pdf']\nsvg = true")
        .run();
    let credit = "© OpenStreetMap contributors";
    mentions(&run.text("figures/001-index.svg"), &[">Portland<", credit]);
    mentions(
        &run.text("figures/004-sheet.svg"),
        &[">SE Powell Blvd<", credit],
    );
}

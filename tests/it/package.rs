//! The GeoPackage, the QGIS project and the workbook, as other programs see them.

use calamine::{Data, Reader};

use crate::case::*;

/// The yard example, which has every layer, drawn coarsely.
fn yard() -> Case {
    let case = Case::example("yard");
    case.file(
        "study.toml",
        case.read("study.toml")
            .split("[impact]")
            .next()
            .unwrap()
            .replace("cell_ft = 25", "cell_ft = 100"),
    );
    case.section(
        "shielding",
        "condition,wkt",
        [format!(
            "rural,{}",
            rectangle((0.0, 0.0), (9_000.0, 40_000.0))
        )],
    );
    case
}

#[test]
fn the_geopackage_is_valid_and_its_indexes_find_everything() {
    let case = yard();
    let run = case.run();
    case.tool(
        "/usr/bin/python3",
        "-m osgeo_utils.samples.validate_gpkg --extra --warning-as-error out/latest/noise.gpkg",
    );
    assert_eq!(run.number("PRAGMA user_version"), 10_200.0);
    mentions(
        &std::fs::read_to_string(format!("{PROJECT}/docs/outputs.md")).unwrap(),
        &["GeoPackage 1.2"],
    );
    let layers: Vec<String> = run.column("SELECT table_name FROM gpkg_geometry_columns");
    assert_eq!(layers.len(), 9);
    for layer in layers {
        assert_eq!(
            run.column::<String>(&format!("SELECT rtreecheck('rtree_{layer}_geom')")),
            ["ok"]
        );
        assert_eq!(
            run.number(&format!(
                "SELECT count(*) FROM rtree_{layer}_geom WHERE minx < 9e9"
            )),
            run.number(&format!("SELECT count(*) FROM {layer}"))
        );
    }
    assert_eq!(
        run.number("SELECT count(*) FROM layer_styles WHERE useAsDefault"),
        run.number("SELECT count(*) - 1 FROM gpkg_contents")
    );
}

#[test]
#[ignore = "needs QGIS"]
fn qgis_opens_the_moved_project_and_the_bare_geopackage_styled() {
    let case = yard();
    case.edit(
        "study.toml",
        "name = \"yard\"",
        "name = \"Zoé's <b> & \\\"c\\\" a//b/../c\\\\d [% 40+2 %]\"",
    );
    std::fs::rename(case.run().folder, case.path("moved")).unwrap();
    Said::by(
        case.command("/usr/bin/python3", "")
            .arg(format!("{PROJECT}/tests/check_qgis.py"))
            .arg("moved")
            .env("QT_QPA_PLATFORM", "offscreen"),
    )
    .fine();
}

#[test]
fn a_name_is_never_a_formula_and_numbers_are_numbers() {
    const NAME: &str = "=1+1 <b> & \"é\"";
    let case = Case::straight(&[(MILE, 100.0)]);
    let run = case
        .edit("study.toml", "name = 'a'", &format!("name = '{NAME}'"))
        .edit("trains.csv", "A,0", "@SUM(1),0")
        .run();
    assert_eq!(
        run.column::<String>("SELECT DISTINCT scenario FROM summary"),
        [NAME]
    );
    for file in ["summary.csv", "distances.csv"] {
        let rows: Vec<_> = csv::Reader::from_path(run.folder.join(file))
            .unwrap()
            .records()
            .map(Result::unwrap)
            .collect();
        assert!(
            rows[0][0].ends_with(NAME)
                && rows
                    .iter()
                    .flatten()
                    .all(|cell| !cell.starts_with(['=', '@']))
        );
    }
    let mut workbook: calamine::Xlsx<_> =
        calamine::open_workbook(run.folder.join("tables.xlsx")).unwrap();
    let cells: Vec<Data> = workbook
        .worksheets()
        .iter()
        .flat_map(|(_, sheet)| sheet.used_cells().map(|(.., cell)| cell.clone()))
        .collect();
    assert!(cells.contains(&Data::String("@SUM(1)".into())));
    assert!(cells.iter().any(
        |cell| matches!(cell, Data::Float(acres) if (acres - run.total("acres")).abs() < 0.06)
    ));
    assert!(workbook.sheet_names().iter().all(|name| {
        workbook
            .worksheet_formula(name)
            .unwrap()
            .used_cells()
            .next()
            .is_none()
    }));
}

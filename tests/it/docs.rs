//! The docs and the help stay true.

use std::path::{Path, PathBuf};

use crate::case::*;

fn pages() -> Vec<(PathBuf, String)> {
    let files = ["docs", "docs/methods"]
        .iter()
        .flat_map(|folder| std::fs::read_dir(Path::new(PROJECT).join(folder)).unwrap())
        .map(|entry| entry.unwrap().path());
    let pages = files
        .filter(|path| path.extension().is_some_and(|ending| ending == "md"))
        .chain([Path::new(PROJECT).join("README.md")]);
    pages
        .map(|path| (path.clone(), std::fs::read_to_string(path).unwrap()))
        .collect()
}

fn page(name: &str) -> String {
    std::fs::read_to_string(Path::new(PROJECT).join(name)).unwrap()
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let anchor = |line: &str| {
        line.trim_start_matches('#')
            .trim()
            .to_lowercase()
            .replace(' ', "-")
            .replace(|c: char| !c.is_alphanumeric() && c != '-' && c != '_', "")
    };
    for (path, text) in pages() {
        for link in text
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split(')').next())
            .filter(|link| !link.starts_with("http"))
        {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() {
                path.clone()
            } else {
                path.with_file_name(file)
            };
            assert!(target.exists(), "{link} in {}", path.display());
            let has_heading = || {
                std::fs::read_to_string(&target)
                    .unwrap()
                    .lines()
                    .any(|line| line.starts_with('#') && anchor(line) == heading)
            };
            assert!(
                heading.is_empty() || has_heading(),
                "{link} in {}",
                path.display()
            );
        }
    }
}

#[test]
fn every_layer_field_and_warning_is_described() {
    let case = Case::example("yard");
    let run = case
        .file(
            "study.toml",
            case.read("study.toml")
                .split("raster_cell_ft")
                .next()
                .unwrap(),
        )
        .run();
    let outputs = page("docs/outputs.md");
    let warnings = page("docs/warnings.md");
    for layer in run
        .column::<String>("SELECT table_name FROM gpkg_contents WHERE table_name != 'layer_styles'")
    {
        let fields: Vec<String> = run.column(&format!(
            "SELECT name FROM pragma_table_info('{layer}') \
             WHERE name NOT IN ('fid', 'geom') AND name NOT LIKE 'people_%'"
        ));
        for name in fields.iter().chain([&layer]) {
            assert!(outputs.contains(&format!("`{name}`")), "{layer}.{name}");
        }
    }
    let source = page("src/base/log.rs");
    let codes: Vec<&str> = source
        .split("Code, ")
        .nth(1)
        .unwrap()
        .split('}')
        .next()
        .unwrap()
        .split("= \"")
        .skip(1)
        .filter_map(|rest| rest.split('"').next())
        .collect();
    assert!(codes.len() > 20);
    for code in codes {
        assert!(warnings.contains(&format!("| `{code}` |")), "{code}");
    }
}

#[test]
fn every_command_has_an_example_and_the_version_names_the_libraries() {
    let case = Case::empty();
    for command in [
        "init",
        "check",
        "run",
        "explain",
        "diff",
        "walls",
        "passby",
        "calc",
        "screen line",
        "screen yard",
        "completions",
    ] {
        mentions(
            &case.call(&format!("{command} --help")).fine().out,
            &["Example:", &format!("  railnoise {command} ")],
        );
    }
    mentions(
        &case.call("--version").fine().out,
        &[env!("CARGO_PKG_VERSION"), "GDAL 3.", "PROJ "],
    );
    mentions(&case.call("completions bash").fine().out, &["--if-changed"]);
}

#[test]
fn the_appendix_g_example_runs_without_a_warning() {
    let case = Case::example("appendix-g");
    let run = case
        .file(
            "study.toml",
            case.read("study.toml").split("[figures]").next().unwrap(),
        )
        .run();
    assert_eq!(
        (
            run.number("SELECT count(*) FROM sources"),
            run.warnings.as_str()
        ),
        (16.0, "")
    );
    // Appendix G derives 8 minutes a day at each of its positions, from 17 trains.
    near(
        run.number("SELECT min(minutes_day + minutes_night) FROM sources"),
        8.0,
        0.05,
    );
}

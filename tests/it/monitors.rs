//! Measured levels beside the predicted ones. The measurements are made up.

use calamine::{Data, Reader};
use proptest::prelude::*;

use crate::appendix::words;
use crate::by_hand::{energy, freight, level};
use crate::case::*;
use crate::sources::with;

/// A row for a site that is some feet from the track, at milepost 2.
fn site(id: &str, ldn: impl ToString, feet: f64) -> String {
    format!("{id},{},{}", ldn.to_string(), point((2.0 * MILE, feet)))
}

fn surveyed(rows: impl IntoIterator<Item = String>) -> Case {
    let case = Case::straight(&[(MILE, 100.0)]);
    case.section("monitors", "id,ldn,wkt", rows);
    case
}

/// Their errors are -2, 1 and 4 dB: a mean of 1, a standard deviation of 3, and an RMS of √7.
fn three_sites() -> Vec<String> {
    vec![
        site("M1", freight(100.0) + 2.0, 100.0),
        site("M2", freight(200.0) - 1.0, 200.0),
        site("M3", freight(400.0) - 4.0, 400.0),
    ]
}

fn figure(run: &Run, name: &str) -> f64 {
    number(&run.record["monitors"][name])
}

#[test]
fn the_baseline_is_compared_and_nothing_is_applied() {
    let case = surveyed(three_sites());
    case.file("busy.csv", case.read("trains.csv").replace(",17,", ",34,"))
        .more("[[scenario]]\nname = 'b'\noperations = 'busy.csv'");
    let run = case.run();

    let column = |name: &str| run.column::<f64>(&format!("SELECT {name} FROM monitors"));
    let distances = [100.0, 200.0, 400.0];
    all_near(&column("predicted"), &distances.map(freight), 0.02);
    all_near(&column("difference_db"), &[-2.0, 1.0, 4.0], 0.02);
    all_near(&column("distance_ft"), &distances, 0.1);
    assert_eq!(
        run.column::<String>("SELECT scenario || sub_segment || id FROM monitors"),
        ["aAM1", "aAM2", "aAM3"]
    );

    near(figure(&run, "mean_error_db"), 1.0, 0.02);
    near(figure(&run, "standard_deviation_db"), 3.0, 0.02);
    near(figure(&run, "rms_error_db"), 7f64.sqrt(), 0.02);
    near(figure(&run, "fitted_offset_db"), -1.0, 0.02);
    near(run.levels()[0], freight(100.0), 0.02);
    assert!(!run.warnings.contains("monitors"), "{}", run.warnings);
}

#[test]
fn the_commands_the_appendix_the_workbook_and_the_project_report_it() {
    let case = surveyed(three_sites());
    case.more("[figures]\nscale_ft = 4000");
    let findings = [
        "is +1.0 dB, its standard deviation 3.0 dB, and the RMS error 2.6 dB",
        "No offset is applied",
        "offset_db = -1.0",
        "A measurement includes background noise",
    ];
    mentions(&case.call("check study.toml").fine().out, &findings);
    mentions(&case.call("run study.toml --out out").fine().out, &findings);
    let appendix = words(&case);
    mentions(&appendix, &findings);
    mentions(&appendix, &["Measured and predicted Ldn", "M3 A 2.00 400"]);

    let mut workbook: calamine::Xlsx<_> =
        calamine::open_workbook(case.path("out/latest/tables.xlsx")).unwrap();
    let sheet = workbook.worksheet_range("Monitor statistics").unwrap();
    let numbers = sheet.used_cells().filter_map(|(.., cell)| match cell {
        Data::Float(number) => Some(*number),
        _ => None,
    });
    let expected = [3.0, 1.0, 3.0, 7f64.sqrt(), 0.0, -1.0];
    all_near(&numbers.collect::<Vec<_>>(), &expected, 0.02);

    let project = std::fs::File::open(case.path("out/latest/noise.qgz")).unwrap();
    let mut project = zip::ZipArchive::new(project).unwrap();
    let xml = std::io::read_to_string(project.by_name("noise.qgs").unwrap()).unwrap();
    mentions(&xml, &["layername=monitors", "Within 3 dB"]);
}

#[test]
fn a_study_without_monitors_says_nothing_of_them() {
    let case = Case::straight(&[(MILE, 100.0)]);
    let run = case.run();
    assert!(!run.text("run.json").contains("monitors"));
    let layers = run.column::<String>("SELECT table_name FROM gpkg_contents");
    assert!(!layers.contains(&"monitors".into()));
}

#[test]
fn one_site_has_no_spread() {
    let run = surveyed([site("M1", freight(100.0) + 12.0, 100.0)]).run();
    assert!(run.record["monitors"]["standard_deviation_db"].is_null());
    near(figure(&run, "rms_error_db"), 12.0, 0.02);
    mentions(
        &run.record["notes"].to_string(),
        &["no spread", "one site cannot show", "differs by -12.0 dB"],
    );
}

#[test]
fn sites_that_cannot_be_compared_are_listed_with_a_reason() {
    let mut rows = three_sites();
    rows.extend([
        site("blank", "", 100.0),
        site("code", -99, 100.0),
        site("far", 55, 3_000.0),
        site("farther", 55, 200.0 * MILE),
        site("rail", 90, 2.0),
    ]);
    let case = surveyed(rows);
    for shape in ["buffer", "summed"] {
        let record = case.json(&format!("run study.toml --out out --shape {shape}"));
        assert_eq!(record["monitors"]["sites"], 8);
        assert_eq!(record["monitors"]["sites_used"], 3);
    }

    let run = case.run();
    near(figure(&run, "mean_error_db"), 1.0, 0.02);
    assert_eq!(
        run.column::<String>("SELECT id || ': ' || reason FROM monitors WHERE NOT used"),
        [
            "blank: no measured level",
            "code: the measured level is implausible",
            "far: over half a mile from any source of the baseline",
            "farther: over half a mile from any source of the baseline",
            "rail: within 10 ft of a source",
        ]
    );
    mentions(&run.warnings, &["implausible", "monitors.csv, row 6"]);
    mentions(
        &case.call("check study.toml").fine().out,
        &["At 3 of 8 sites", "“far”, “farther”"],
    );
}

#[test]
fn a_silent_or_faint_baseline_gives_no_statistics() {
    // 0.001 trains a day are 42 dB under 17, which give some 73 dBA at the nearest site.
    for (trains, reason) in [(",0,", "is silent"), (",0.001,", "under 45 dBA")] {
        let case = surveyed(three_sites());
        case.file("new.csv", case.read("trains.csv"))
            .edit("trains.csv", ",17,", trains)
            .more("[[scenario]]\nname = 'b'\noperations = 'new.csv'");
        let run = case.run();

        let reasons = run.column::<String>("SELECT reason FROM monitors");
        assert_eq!(reasons.len(), 3);
        assert!(reasons.iter().all(|given| given.contains(reason)));
        assert!(run.record["monitors"]["mean_error_db"].is_null());
        assert!(run.record["monitors"]["fitted_offset_db"].is_null());
    }
}

#[test]
fn rows_that_cannot_be_understood_are_refused_together() {
    let rows = [
        site("M1", 70, 100.0),
        site("m1", 68, 200.0),
        site("M3", "loud", 100.0),
        site("", 70, 100.0),
        "M5,70,".into(),
    ];
    surveyed(rows).refuses(&[
        "row 3, \"id\": the site \"m1\" is also in monitors.csv, row 2",
        "row 4, \"ldn\"",
        "row 5, \"id\"",
        "row 6: the site has no location",
    ]);
}

#[test]
fn the_fit_leaves_fixed_sources_as_they_are() {
    // A steady 60 dBA at 100 ft, which is an Ldn of 66.4, stands 100 ft from the first site. The
    // second is 20 ft from another, and far from the trains.
    let fan = 60.0 + level(105.0 / 24.0);
    let case = Case::straight(&[(MILE, 100.0)]);
    let fans = [(2.0 * MILE, 200.0), (0.0, 2_020.0)];
    with(
        &case,
        "sources",
        "kind,minutes_day,minutes_night,level,distance_ft,wkt",
        fans.map(|at| format!("custom,900,540,60,100,{}", point(at))),
    );
    let measured = level(energy(freight(100.0) - 5.0) + energy(fan));
    let rows = [
        site("both", measured, 100.0),
        format!("fan,75,{}", point((0.0, 2_000.0))),
    ];
    case.section("monitors", "id,ldn,wkt", rows);

    for model in ["", "[model]\noffset_db = -5"] {
        let run = case.more(model).run();
        near(figure(&run, "fitted_offset_db"), -5.0, 0.1);
        assert_eq!(run.record["monitors"]["sites_used"], 2);
        assert_eq!(run.record["monitors"]["sites_fitted"], 1);
    }
}

#[test]
fn an_offset_that_is_set_is_weighed_as_a_whole() {
    for (offset, advice) in [
        (2, "In its place, [model] offset_db = -1.0 would bring"),
        (-1, "No change is needed"),
    ] {
        let case = surveyed(three_sites());
        case.more(&format!("[model]\noffset_db = {offset}"));
        mentions(&case.call("check study.toml").fine().out, &[advice]);
    }
}

proptest! {
    #![proptest_config(seeded(4))]

    #[test]
    fn an_offset_moves_the_mean_and_not_the_spread_or_the_fit(offset in -15.0..15.0) {
        let case = surveyed(three_sites());
        let run = case.more(&format!("[model]\noffset_db = {offset}")).run();
        near(figure(&run, "mean_error_db"), 1.0 + offset, 0.02);
        near(figure(&run, "standard_deviation_db"), 3.0, 0.02);
        near(figure(&run, "fitted_offset_db"), -1.0, 0.02);
    }
}

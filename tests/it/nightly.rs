//! Running unattended.

use std::process::Stdio;
use std::time::{Duration, Instant};

use crate::case::*;

const RUN: &str = "run study.toml --out out";

fn case() -> Case {
    Case::straight(&[(MILE, 100.0), (MILE, 200.0)])
}

fn runs(case: &Case) -> Vec<String> {
    let mut names: Vec<String> = std::fs::read_dir(case.path("out/runs"))
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    names
}

#[track_caller]
fn is_whole(case: &Case, summary: &str) {
    let record: serde_json::Value =
        serde_json::from_str(&case.read("out/latest/run.json")).unwrap();
    assert!(record["files"].as_array().unwrap().iter().all(|file| {
        case.path("out/latest")
            .join(file.as_str().unwrap())
            .is_file()
    }));
    let package = rusqlite::Connection::open(case.path("out/latest/noise.gpkg")).unwrap();
    assert_eq!(
        package
            .query_row("PRAGMA integrity_check", [], |row| row.get::<_, String>(0))
            .unwrap(),
        "ok"
    );
    assert_eq!(case.read("out/latest/summary.csv"), summary);
}

#[test]
fn a_run_killed_at_any_moment_leaves_the_last_one_whole() {
    let case = case();
    let started = Instant::now();
    case.more("[figures]\nscale_ft = 3000");
    let summary = case.run().text("summary.csv");
    let whole_run = started.elapsed();
    let mut killed = 0;
    for step in 1..=24 {
        let mut child = case
            .command("railnoise", &format!("{RUN} --keep 1 --quiet"))
            .spawn()
            .unwrap();
        std::thread::sleep(whole_run * step / 22);
        child.kill().unwrap();
        killed += usize::from(!child.wait().unwrap().success());
        is_whole(&case, &summary);
    }
    assert!(killed > 0);
    case.call(&format!("{RUN} --keep 1")).fine();
    assert_eq!(runs(&case).len(), 1);
}

#[test]
fn a_full_disk_leaves_the_last_run_whole() {
    let case = case();
    let summary = case.run().text("summary.csv");
    let limited = format!(
        "trap '' XFSZ; ulimit -f 20; exec '{}' {RUN}",
        env!("CARGO_BIN_EXE_railnoise")
    );
    let said = Said::by(case.command("sh", "-c").arg(limited));
    assert_eq!(said.code, Some(1), "{}", said.errors);
    is_whole(&case, &summary);
    assert_eq!(runs(&case).len(), 1);
}

#[test]
fn a_second_run_on_the_same_folder_exits_3() {
    let case = case();
    case.run();
    let held = std::fs::File::open(case.path("out")).unwrap();
    held.lock().unwrap();
    assert_eq!(case.call(RUN).code, Some(3));
    held.unlock().unwrap();
    case.call(RUN).fine();
}

#[test]
fn an_input_that_changes_during_the_run_fails_it() {
    use std::io::Write;
    let case = case();
    let mut child = case
        .command("railnoise", RUN)
        .stdout(Stdio::null())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut homes = std::fs::File::options()
        .append(true)
        .open(case.path("homes.csv"))
        .unwrap();
    while child.try_wait().unwrap().is_none() {
        homes.write_all(b"\n").unwrap();
        std::thread::sleep(Duration::from_micros(300));
    }
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    mentions(
        &String::from_utf8_lossy(&output.stderr),
        &["homes.csv", "changed"],
    );
    assert!(!case.path("out/latest").exists());
}

#[test]
fn if_changed_sees_sidecars_and_settings_but_not_dates_or_comments() {
    let case = case();
    case.convert("homes", "homes.shp", "")
        .swap("homes", "homes.shp");
    let skips = |case: &Case| case.json(&format!("{RUN} --if-changed"))["skipped"] == true;
    assert!(!skips(&case) && skips(&case));
    assert!(skips(
        case.file("trains.csv", case.read("trains.csv"))
            .more("# A remark.")
    ));
    assert!(!skips(case.file("homes.cpg", "UTF-8")));
    assert!(!skips(case.more("[model]\nground = 'hard'")));
    assert!(!skips(case.edit(
        "out/latest/run.json",
        env!("CARGO_PKG_VERSION"),
        "0.0.0"
    )));
}

#[test]
fn keep_prunes_only_our_own_complete_runs() {
    let case = case();
    let made: Vec<_> = (0..3).map(|_| case.run().folder).collect();
    for name in ["2001-01-01T000000Z", "notes"] {
        std::fs::create_dir(case.path("out/runs").join(name)).unwrap();
    }
    case.call(&format!("{RUN} --keep 2")).fine();
    assert_eq!(
        made.iter()
            .map(|folder| folder.exists())
            .collect::<Vec<_>>(),
        [false, false, true]
    );
    assert_eq!(runs(&case).len(), 4);
}

#[test]
fn strict_stops_at_a_warning_until_the_study_accepts_it() {
    let case = case();
    let said = case
        .edit("trains.csv", ",49,", ",190,")
        .call(&format!("{RUN} --strict --quiet"));
    assert_eq!((said.code, case.path("out").exists()), (Some(2), false));
    mentions(&said.errors, &["implausible"]);
    let said = case
        .edit(
            "study.toml",
            "[track]",
            "accept_warnings = ['implausible', 'outside-range']\n[track]",
        )
        .call(&format!("{RUN} --strict --quiet"))
        .fine();
    assert_eq!(said.out + &said.errors, "");
}

#[test]
fn diff_tells_what_changed_and_who_entered() {
    let case = case();
    let before = case.run().folder;
    case.edit("trains.csv", ",17,", ",34,")
        .more("[shielding]\ndefault = 'rural'")
        .run();
    let arguments = format!("diff {} out/latest", before.display());
    let diff = case.json(&arguments);
    assert_eq!(
        (&diff["inputs"][0]["file"], &diff["settings"][0]["key"]),
        (&"trains.csv".into(), &"shielding.default".into())
    );
    let moved = diff["totals"]
        .as_array()
        .unwrap()
        .iter()
        .find(|total| total["field"] == "receptors")
        .unwrap();
    assert_eq!(
        (moved["before"].as_f64(), moved["after"].as_f64()),
        (Some(1.0), Some(2.0))
    );
    assert_eq!(diff["receptors"].as_array().unwrap().len(), 1);
    mentions(&case.call(&arguments).fine().out, &["H0001", "entered"]);
}

#[test]
fn init_never_overwrites() {
    let case = Case::empty();
    assert_eq!(case.file("study.toml", "mine").call("init .").code, Some(2));
    assert_eq!(
        (case.read("study.toml").as_str(), case.path("data").exists()),
        ("mine", false)
    );
}

#[test]
fn keep_spares_a_run_in_which_the_user_has_saved_anything() {
    let case = case();
    let [added, changed, edited, viewed, untouched] = [(); 5].map(|()| case.run().folder);
    std::fs::write(added.join("mine.qgz"), "a project").unwrap();
    std::fs::write(changed.join("noise.qgz"), "saved over").unwrap();
    let package = rusqlite::Connection::open(edited.join("noise.gpkg")).unwrap();
    package
        .execute(
            "UPDATE gpkg_contents SET last_change = '2099-01-01T00:00:00.000Z'",
            [],
        )
        .unwrap();
    std::fs::write(viewed.join(".DS_Store"), "").unwrap();
    mentions(
        &case.call(&format!("{RUN} --keep 1")).fine().out,
        &["mine.qgz"],
    );
    assert_eq!(
        [&added, &changed, &edited, &viewed].map(|run| run.join("noise.gpkg").exists()),
        [true, true, true, false]
    );
    assert!(
        added.join("mine.qgz").exists() && viewed.join(".DS_Store").exists() && !untouched.exists()
    );
}

#[test]
fn if_changed_sees_every_file_that_is_opened_and_no_other() {
    let case = case();
    let skips = |case: &Case| case.json(&format!("{RUN} --if-changed"))["skipped"] == true;
    std::fs::create_dir(case.path("county")).unwrap();
    case.convert("homes", "county/homes.gdb", "-f OpenFileGDB -nlt POINT")
        .swap("homes", "county");
    case.file("my.prj", case.tool("gdalsrsinfo", "-o wkt_esri EPSG:2965"))
        .edit("study.toml", CRS, "crs = 'my.prj'");
    case.tool("gdal_create", "-of BMP -outsize 9 9 -burn 200 photo.bmp");
    case.file("photo.bpw", "3000\n0\n0\n-3000\n328000\n1460000\n");
    case.more(&format!(
        "[figures]\nscale_ft = 9000\naerial = {{ file = 'photo.bmp', {CRS} }}"
    ));
    assert!(!skips(&case));
    assert!(skips(
        case.file("county/notes.md", "unread")
            .file("photo.doc", "unread")
    ));
    assert!(!skips(case.convert(
        "homes",
        "county/homes.gdb",
        "-append -nln homes"
    )));
    assert!(!skips(case.edit("my.prj", "328083.333", "328093.333")));
    assert!(!skips(case.edit("photo.bpw", "328000", "328100")));
    assert!(!skips(case.edit(
        "out/latest/run.json",
        "\"gdal\": \"",
        "\"gdal\": \"0."
    )));
}

#[test]
fn a_crs_file_is_relative_to_the_study() {
    let case = case();
    std::fs::create_dir(case.path("elsewhere")).unwrap();
    case.file(
        "elsewhere/my.prj",
        case.tool("gdalsrsinfo", "-o wkt_esri EPSG:2966"),
    )
    .edit("study.toml", CRS, "crs = 'my.prj'");
    let check = || {
        Said::by(
            case.command("railnoise", "check ../study.toml")
                .current_dir(case.path("elsewhere")),
        )
    };
    mentions(&check().errors, &["my.prj", "relative to the study file"]);
    case.file("my.prj", case.tool("gdalsrsinfo", "-o wkt_esri EPSG:2965"));
    mentions(&check().fine().out, &["Indiana East"]);
}

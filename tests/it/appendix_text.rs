//! What the appendix says. It is read from the Word document, where no line or page breaks it.

use std::fs::File;
use std::io::Read;

use calamine::Reader;
use roxmltree::Node;

use crate::by_hand::reach;
use crate::case::*;

const FIGURES: &str = "[figures]\nscale_ft = 9000\nformats = ['docx']";

/// A line of 8 trains, and then of 17, which is 3.27 dB more. Its homes end up at these levels.
fn growing_line(levels: &[f64]) -> Case {
    let homes: Vec<Point> = levels.iter().map(|&ldn| (2.0 * MILE, reach(ldn))).collect();
    let case = Case::straight(&homes);
    case.file("few.csv", case.read("trains.csv").replace(",17,", ",8,"))
        .edit("study.toml", "'a'", "'today'")
        .edit("study.toml", "trains.csv", "few.csv")
        .more("[[scenario]]\nname = 'plan'\noperations = 'trains.csv'")
        .more(FIGURES);
    case
}

fn usual_study() -> Case {
    growing_line(&[72.0, 66.0, 60.0, 56.0, 50.0, 46.0])
}

/// Runs a study. Each paragraph is a line, and so is each row of a table, with " | " between cells.
fn appendix(case: &Case) -> String {
    let file = File::open(case.run().folder.join("appendix.docx")).unwrap();
    let mut archive = zip::ZipArchive::new(file).unwrap();
    let mut xml = String::new();
    let mut part = archive.by_name("word/document.xml").unwrap();
    part.read_to_string(&mut xml).unwrap();

    let is = |node: &Node<'_, '_>, name: &str| node.tag_name().name() == name;
    let text_of = |node: Node<'_, '_>| -> String {
        let runs = node.descendants().filter(|node| is(node, "t"));
        runs.filter_map(|run| run.text()).collect()
    };
    let mut lines = Vec::new();
    for node in roxmltree::Document::parse(&xml).unwrap().descendants() {
        if is(&node, "tr") {
            let cells = node.children().filter(|cell| is(cell, "tc"));
            lines.push(Vec::from_iter(cells.map(text_of)).join(" | "));
        } else if is(&node, "p") && !node.ancestors().any(|parent| is(&parent, "tc")) {
            lines.push(text_of(node));
        }
    }
    lines.join("\n")
}

/// The text between two headings.
fn between<'a>(text: &'a str, heading: &str, next: &str) -> &'a str {
    let (_, rest) = text.rsplit_once(&format!("\n{heading}\n")).unwrap();
    rest.split_once(&format!("\n{next}\n")).unwrap().0
}

#[track_caller]
fn omits(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(!text.contains(part), "{part:?} is in:\n{text}");
    }
}

#[test]
fn the_summary_leads_with_both_tests_and_counts_a_rise_alone_from_a_floor() {
    let case = usual_study();
    let text = appendix(&case);
    let summary = between(&text, "Summary", "Contents");

    let lead = "Under “plan”, 2 receptors would meet both of the STB's tests: a level of 65 dBA";
    assert!(summary.starts_with(lead), "{summary}");
    mentions(
        summary,
        &[
            "From 55 dBA to under 65 dBA, 2 receptors would have a rise of 3 dB or more",
            "2 receptors would be at or above 65 dBA Ldn, against 1 under “today”",
            ": 1 would newly reach it, and none would fall below it.",
            "Receptors newly at 65 dBA or more | – | 1",
            "Receptors at or above 65 dBA Ldn | 1 | 2",
        ],
    );
    assert!(summary.find("Table G-1").unwrap() > summary.find("By the FTA").unwrap());
    mentions(
        &text,
        &[
            "Both | 65 dBA only | +3 dB only, from 55 dBA",
            "\nTotal | 2 | 0 | 2 | 0 |",
            "meets either of two tests",
        ],
    );

    let lower = appendix(case.more("[appendix]\nincrease_floor = 48"));
    mentions(
        &lower,
        &[
            "From 48 dBA to under 65 dBA, 3 receptors",
            "A rise alone counts from | 48 dBA Ldn | This study's choice",
        ],
    );
    let without = appendix(case.edit("study.toml", "= 48", "= 65"));
    omits(&without, &["dB only", "to under 65"]);
}

#[test]
fn the_layer_and_the_workbook_count_every_rise_and_the_workbook_says_from_where() {
    let case = usual_study();
    let run = case.more("[appendix]\nincrease_floor = 58").run();
    let all = "SELECT stb_increase FROM impact WHERE sub_segment = 'all' AND kind = 'all'";
    assert_eq!(run.number(all), 4.0);

    let mut workbook = calamine::open_workbook_auto(run.folder.join("tables.xlsx")).unwrap();
    let sheet = workbook.worksheet_range("Impact by kind plan").unwrap();
    let rows = sheet.rows().map(|row| {
        let cells = row.iter().map(ToString::to_string);
        Vec::from_iter(cells).join("|")
    });
    mentions(
        &Vec::from_iter(rows).join("\n"),
        &[
            "|65 dBA only|+3 dB only|Both|",
            "Hospitals|0|",
            "Total|0|4|2|",
            "down to 45 dBA",
        ],
    );
}

#[test]
fn a_finding_of_none_does_not_hide_the_receptors_that_a_small_rise_brings_in() {
    // From 12 trains to 17 is 1.5 dB.
    let case = growing_line(&[66.0, 70.0]);
    let text = appendix(case.edit("few.csv", ",8,2,", ",12,2,"));
    let lead = between(&text, "Summary", "Contents")
        .lines()
        .next()
        .unwrap();
    mentions(
        lead,
        &[
            "no receptors would meet both",
            "But 1 receptor would newly reach 65 dBA.",
        ],
    );
}

#[test]
fn a_quieter_scenario_tells_of_the_receptors_that_leave_the_contour() {
    let case = usual_study();
    let study = case.read("study.toml").replace("trains.csv", "was.csv");
    let swapped = study
        .replace("few.csv", "trains.csv")
        .replace("was.csv", "few.csv");
    mentions(
        &appendix(case.file("study.toml", swapped)),
        &[
            "no receptors would meet both",
            "none would newly reach it, and 1 would fall below it.",
            "Nowhere on the line does traffic grow",
        ],
    );
}

#[test]
fn a_freight_study_has_its_own_equations_and_nothing_of_other_trains_or_methods() {
    let text = appendix(&usual_study());
    mentions(
        &text,
        // FTA 2006, Tables 6-3 and 6-4.
        &[
            "SEL = 92 + 10 log n − 10 log(S/50) + 2 max(0, T − 5)",
            "SEL = 82 + 10 log c + 20 log(S/50)",
            "Ldn = SEL + 10 log(Nd + 10 Nn) − 49.4",
            "Ground | soft, everywhere | Default",
            "9 in 24, as if spread evenly | Default",
        ],
    );
    let lower_case = text.to_lowercase();
    let other_trains = [
        "maglev", "monorail", "guideway", "electric", "jointed", "whistle",
    ];
    let other_topics = [
        "berm",
        "siding",
        "cnel",
        "hud",
        "create",
        "vdb",
        "dense urban",
    ];
    omits(&lower_case, &other_trains);
    omits(&lower_case, &other_topics);

    let (_, glossary) = text.rsplit_once("\nGlossary\n").unwrap();
    mentions(
        glossary,
        &[
            "Day-night average sound level",
            "Sound exposure level",
            "\nReferences\n",
            "Federal Transit Administration. 2006.",
            "title 49, section 1105.7",
        ],
    );
}

#[test]
fn what_a_study_changes_is_shown_as_its_choice_and_not_put_down_to_the_stb() {
    let case = usual_study();
    case.edit("trains.csv", "CWR", "jointed")
        .more("[model]\nground = 'hard'\n[impact]\nincrease = 2");
    let text = appendix(&case);
    mentions(
        &text,
        &[
            "SEL = 82 + 10 log c + 20 log(S/50) + 5",
            "Ground | hard, everywhere | This study's choice",
            "both of this study's tests",
        ],
    );
    omits(&text, &["STB's tests", "STB thresholds"]);
}

#[test]
fn a_kind_that_was_not_looked_for_gets_no_count_of_none() {
    let text = appendix(&usual_study());
    omits(&text, &["\nHospitals |"]);
    mentions(
        between(&text, "Limits of the results", "Assumptions"),
        &[
            "have not been compared with measurements",
            "near the line: schools, libraries, hospitals, retirement homes, and nursing homes.",
        ],
    );
}

#[test]
fn one_scenario_or_no_receptors_gives_no_finding_of_impact() {
    let case = Case::straight(&[(MILE, reach(66.0)), (MILE, reach(64.0))]);
    let text = appendix(case.more(FIGURES));
    mentions(
        &text,
        &["at or above 65 dBA Ldn at 1 receptor: 1 residence."],
    );
    omits(&text, &["STB's", "moderate"]);

    let case = usual_study();
    let homes = format!("[[receptors]]\nfile = 'homes.csv'\n{CRS}\nkind = 'residence'\n");
    let text = appendix(case.edit("study.toml", &homes, ""));
    let summary = between(&text, "Summary", "Contents");
    mentions(summary, &["acres would be at or above 65 dBA Ldn"]);
    omits(&summary.to_lowercase(), &["receptor"]);
}

#[test]
fn the_users_docket_authors_and_sections_stand_where_they_are_put() {
    let case = usual_study();
    case.more(
        "[appendix]\ndocket = 'FD 00000'\nauthors = ['<b>First & Co.', 'Second']\n\
         [[appendix.section]]\nheading = 'Mitigation'\nbefore = 'glossary'\ntext = 'A berm.'\n\
         [[appendix.section]]\nheading = 'Purpose'\ntext = '''\nOne\n  <script>.\n\n- Two\n'''",
    );
    let text = appendix(&case);
    mentions(
        &text,
        &[
            "Docket FD 00000",
            "Prepared by <b>First & Co.; Second",
            "\nPurpose\nOne <script>.\nTwo\n",
            "\nMitigation\nA berm.\n",
            // The glossary takes up the user's terms too.
            "A bank of earth",
        ],
    );
    let headings = [
        "Summary",
        "Purpose",
        "Method",
        "Impact",
        "Mitigation",
        "Glossary",
    ];
    assert!(headings.is_sorted_by_key(|heading| text.rfind(&format!("\n{heading}\n")).unwrap()));
}

#[test]
fn mistakes_in_the_users_text_are_refused_and_unprinted_text_is_noted() {
    let with = |lines: &str| {
        let case = Case::straight(&[(MILE, 100.0)]);
        case.more(lines);
        case
    };
    with("[appendix]\nincrease_floor = 30").refuses(&["increase_floor", "45"]);
    with("[[appendix.section]]\nheading = ' '\ntext = 'a'").refuses(&["heading", "empty"]);
    with("[[appendix.section]]\nheading = 'a'").refuses(&["text", "'''"]);
    with("[[appendix.section]]\nheading = 'a'\ntext = 'a'\nbefore = 'end'")
        .refuses(&["before", "glossary"]);

    let unprinted = with("[appendix]\ndocket = 'FD 00000'");
    let note = "no appendix is written without a [figures]";
    mentions(&unprinted.run().record["notes"].to_string(), &[note]);
    mentions(&unprinted.call("check study.toml").fine().out, &[note]);
}

//! The traps in workbooks. None may become data.

use crate::by_hand::freight;
use crate::case::*;

/// Saves `rows` as a.xlsx, a.xls and a.ods. A row that starts with "hidden" is hidden, a cell that
/// starts with = is a formula with no value, one that starts with # an error, and one that ends in
/// % a percentage.
const WRITER: &str = "import csv, openpyxl, xlwt, zipfile
new, old, ods = openpyxl.Workbook(), xlwt.Workbook(), ''
sheet = old.add_sheet('a')
for r, row in enumerate(csv.reader(open('rows.csv'))):
    hidden = row[0] == 'hidden'
    new.active.row_dimensions[r + 1].hidden = sheet.row(r).hidden = hidden
    ods += '<table:table-row table:visibility=\"collapse\">' if hidden else '<table:table-row>'
    for c, text in enumerate(row[hidden:]):
        cell, attributes = new.active.cell(r + 1, c + 1, text or None), \
            'office:value-type=\"string\"'
        if text.startswith('='):
            sheet.write(r, c, xlwt.Formula(text[1:]))
            attributes, text = f'table:formula=\"of:{text}\"', ''
        elif text.startswith('#'):
            sheet.row(r).set_cell_error(c, '#REF!')
            attributes += ' office:string-value=\"\" calcext:value-type=\"error\"'
        elif text.endswith('%'):
            cell.value, cell.number_format = float(text[:-1]) / 100, '0.0%_)'
            sheet.write(r, c, cell.value, xlwt.easyxf(num_format_str='0.0%'))
            attributes = f'office:value-type=\"percentage\" office:value=\"{cell.value}\"'
        elif text:
            sheet.write(r, c, text)
        ods += f'<table:table-cell {attributes}>{f\"<text:p>{text}</text:p>\" if text else \
            \"\"}</table:table-cell>'
    ods += '</table:table-row>'
new.save('a.xlsx')
old.save('a.xls')
with zipfile.ZipFile('a.ods', 'w') as book:
    book.writestr('content.xml', f'<office:spreadsheet>\
        <table:table table:name=\"a\">{ods}</table:table></office:spreadsheet>')
";
const FILES: [&str; 3] = ["a.xlsx", "a.xls", "a.ods"];

/// A study for each kind of workbook, with these rows of operations.
fn each_workbook(rows: &[String], check: impl Fn(&Case, &str)) {
    let case = Case::straight(&[(MILE, 100.0)]);
    case.table(
        "rows.csv",
        &format!("segment,sub_segment,train,begin,end,{TRAFFIC},notes"),
        rows,
    );
    case.file("write.py", WRITER)
        .tool("/usr/bin/python3", "write.py");
    for file in FILES {
        check(case.study("").edit("study.toml", "trains.csv", file), file);
    }
}

#[test]
fn a_hidden_row_is_left_out_with_a_warning() {
    each_workbook(
        &[
            format!("S,A,coal,0,4,{FREIGHT}"),
            format!("hidden,S,A,old plan,0,4,{FREIGHT}"),
        ],
        |case, file| {
            let run = case.run();
            all_near(&run.levels(), &[freight(100.0)], 0.01);
            mentions(&run.warnings, &[&format!("hidden-row]: {file}, row 3")]);
        },
    );
}

#[test]
fn an_error_or_an_unsaved_formula_is_refused_in_a_column_of_text_too() {
    each_workbook(&[format!("S,A,#REF!,0,4,{FREIGHT}")], |case, file| {
        case.refuses(&[file, "row 2", "\"train\"", "#REF!"])
    });
    each_workbook(&[format!("S,=1+1,coal,0,4,{FREIGHT}")], |case, file| {
        case.refuses(&[file, "row 2", "\"sub_segment\"", "no saved value"]);
    });
    each_workbook(&[format!("S,A,coal,0,4,{FREIGHT},#REF!")], |case, _| {
        assert_eq!(case.run().warnings, "")
    });
    let case = Case::straight(&[(MILE, 100.0)]);
    case.edit("homes.csv", "H0000", "#N/A")
        .refuses(&["homes.csv, row 2", "#N/A"]);
}

#[test]
fn a_percent_cell_is_a_percentage_or_is_refused() {
    each_workbook(
        &["S,A,coal,0,4,17,2,98,49,800%,CWR".into()],
        |case, file| case.refuses(&[file, "throttle", "800%"]),
    );
    let case = Case::empty();
    let headings =
        "source,distance_ft,speed_mph,per_hour_day,per_hour_night,units,wheel_flats_percent";
    case.table("rows.csv", headings, ["freight cars,50,40,1,1,2000,20%"])
        .file("write.py", WRITER)
        .tool("/usr/bin/python3", "write.py");
    let expected = case
        .table("plain.csv", headings, ["freight cars,50,40,1,1,2000,20"])
        .json("calc plain.csv");
    for file in FILES {
        assert_eq!(
            case.json(&format!("calc {file}"))["ldn"],
            expected["ldn"],
            "{file}"
        );
    }
}

#[test]
fn a_section_heading_is_no_row_and_fills_nothing_down() {
    let rows = [
        "Northern Division".into(),
        format!("S,A,coal,0,2,{FREIGHT}"),
        "Southern Division".into(),
        format!(",B,coal,2,4,{FREIGHT}"),
    ];
    each_workbook(&rows, |case, _| {
        let run = case.run();
        assert_eq!(
            run.column::<Option<String>>("SELECT segment FROM segments ORDER BY begin_mp"),
            [Some("S".into()), None]
        );
        mentions(
            &case.call("check study.toml").fine().out,
            &["section headings: 2, 4"],
        );
    });
}

#[test]
fn a_number_that_reads_two_ways_is_told_of() {
    let case = Case::straight(&[(MILE, 100.0)]);
    let tabbed = case.read("trains.csv").replace(',', "\t");
    case.file("trains.csv", tabbed.replace("\t17\t", "\t1.200\t"));
    mentions(
        &case.run().warnings,
        &[
            "assumed-value",
            "row 2",
            "\"1.200\" is ambiguous",
            "1.2",
            "1200",
            "decimal",
        ],
    );
    // Another number shows the mark, or the study does.
    assert_eq!(
        case.edit("trains.csv", "\t49\t", "\t49.5\t").run().warnings,
        ""
    );
    case.edit("trains.csv", "49.5", "49").edit(
        "study.toml",
        "'trains.csv'",
        "{ file = 'trains.csv', decimal = 'point' }",
    );
    assert_eq!(case.run().warnings, "");
}

#[test]
fn no_break_spaces_in_the_study_file_are_spaces_and_curly_quotes_are_named() {
    let case = Case::straight(&[(MILE, 100.0)]);
    case.edit("study.toml", "'trains.csv'", "'trains.csv\u{a0}'");
    all_near(&case.run().levels(), &[freight(100.0)], 0.01);
    all_near(
        &case
            .edit("study.toml", " = ", "\u{a0}=\u{202f}")
            .run()
            .levels(),
        &[freight(100.0)],
        0.01,
    );
    case.edit("study.toml", "'a'", "“a”")
        .refuses(&["study.toml, line", "curly"]);
}

#[test]
fn too_many_columns_or_points_are_refused() {
    let case = Case::straight(&[(MILE, 100.0)]);
    let wide = case.read("trains.csv").replacen(
        '\n',
        &((9..2_001).map(|i| format!(",c{i}")).collect::<String>() + "\n"),
        1,
    );
    case.file("wide.csv", wide)
        .edit("study.toml", "trains.csv", "wide.csv")
        .refuses(&["wide.csv", "2,000 columns"]);
    let points = vec!["1 1"; 1_000_001].join(",");
    case.study("")
        .table(
            "homes.csv",
            "id,wkt",
            [format!("H,\"MULTIPOINT ({points})\"")],
        )
        .refuses(&["homes.csv", "1,000,000 vertices"]);
}

#[test]
fn a_section_heading_among_receptors_is_called_one() {
    let case = Case::straight(&[]);
    let home = format!("H,1,{}", point((MILE, 100.0)));
    case.table("rows.csv", "id,units,wkt", ["Downtown", &home]);
    case.file("write.py", WRITER)
        .tool("/usr/bin/python3", "write.py");
    for file in FILES {
        let run = case.study("").edit("study.toml", "homes.csv", file).run();
        all_near(&run.levels(), &[freight(100.0)], 0.01);
        mentions(
            &run.warnings,
            &["\"Downtown\" stands alone", "section heading"],
        );
        assert!(!run.warnings.contains("empty-geometry"));
    }
}

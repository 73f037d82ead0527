//! Tables as people really save them.

use std::cell::Cell;

use proptest::prelude::*;
use proptest::sample::Index;

use crate::by_hand::{freight, level};
use crate::case::*;

const CLEAN: &str = "sub_segment,begin,end,trains,locomotives,cars,speed_mph,throttle,track\n\
                     Zoé,0,1.5,17,2,98,49,8,CWR\n01.10,1.5,4,8.5,2,98,49,8,CWR\n";

fn case() -> Case {
    Case::straight(&[(MILE, 100.0), (3.0 * MILE, 100.0)])
}

#[track_caller]
fn reads_right(case: &Case, file: &str) {
    let run = case.study("").edit("study.toml", "trains.csv", file).run();
    all_near(
        &run.levels(),
        &[freight(100.0), freight(100.0) - level(2.0)],
        0.01,
    );
    assert_eq!(
        run.column::<String>("SELECT sub_segment FROM segments ORDER BY begin_mp"),
        ["Zoé", "01.10"]
    );
}

#[test]
fn encodings_and_separators() {
    let utf16 = |bytes: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{}", CLEAN.replace(',', "\t"))
            .encode_utf16()
            .flat_map(bytes)
            .collect::<Vec<u8>>()
    };
    let forms = [
        (
            "a.csv",
            format!("\u{feff}{CLEAN}")
                .replace('\n', "\r\n")
                .into_bytes(),
        ),
        ("b.txt", utf16(u16::to_le_bytes)),
        ("c.tsv", utf16(u16::to_be_bytes)),
        (
            "d.csv",
            CLEAN.chars().map(|character| character as u8).collect(),
        ),
        (
            "e.csv",
            CLEAN.replace(',', ";").replace(".5", ",5").into_bytes(),
        ),
        ("f.CSV", CLEAN.replace('\n', "\r").into_bytes()),
    ];
    let case = case();
    for (name, bytes) in &forms {
        reads_right(case.file(name, bytes), name);
    }
}

#[test]
fn spaces_empty_rows_and_words_as_people_write_them() {
    let text = ",Sub-Segment No., Begin MP ,End MP,,Total TPD,Avg. Loco,Average Cars,Speed \
                (mph),Notch,Track Condition\n\n\
                , Zoé ,MP 0.0,0001.500,,17\u{a0},2,98,49 mph,8,Continuous Welded Rail\n,,,,,,,,,,\n\
                ,01.10,MP 1.5,4,, 8.5,2,98,49,8,welded\n";
    reads_right(case().file("a.csv", text), "a.csv");
}

#[test]
fn a_table_as_it_is_printed_in_a_report() {
    let text = "Table 2. Rail line operations,,,,,,,,,\n,,,,,,,,,\n\
                Segment,Sub-segment,Milepost,,Total,Average,Average,Speed,Throttle,Track\n\
                ,,Begin,End,TPD,Loco,Cars,(mph),Setting,Condition\n\
                One,Zoé,0,1.5,17,2,98,49*,8,CWR\n,01.10,1.5,4,8.5,2,98,49,8,\n,,,,,,,,,\n\
                * Timetable speed.,,,,,,,,,\nSource: made up.,,,,,,,,,\n";
    reads_right(case().file("a.csv", text), "a.csv");
}

#[test]
fn workbooks_and_dbase() {
    let case = case();
    case.file("a.csv", CLEAN).file(
        "a.csvt",
        "String,Real,Real,Real,Integer,Integer,Integer,Integer,String",
    );
    for file in ["a.xlsx", "a.ods", "a.dbf"] {
        case.tool("ogr2ogr", &format!("{file} a.csv"));
        reads_right(&case, file);
    }
    let script = "import csv, xlwt\nbook = xlwt.Workbook()\nsheet = book.add_sheet('trains')\n\
                  for r, row in enumerate(csv.reader(open('a.csv', encoding='utf-8'))):\n  for c, \
                  cell in enumerate(row):\n    sheet.write(r, c, float(cell) if r and 0 < c < 8 \
                  else cell)\nbook.save('a.xls')\n";
    case.file("xls.py", script)
        .tool("/usr/bin/python3", "xls.py");
    reads_right(&case, "a.xls");
}

#[test]
fn population_is_joined_as_the_census_bureau_hands_it_out() {
    let case = case();
    let blocks = [("010010201001000", 0.0), ("010010201001001", MILE)]
        .map(|(id, x)| format!("{id},{}", rectangle((x, 0.0), (x + MILE, 100.0))));
    let rows = [
        "Geography,Geographic Area Name, !!Total:",
        "1000000US010010201001000,\"Block 1000, Made-up County\",\"1,200\"",
        "1000000US010010201001001,Block 1001,34",
    ];
    let run = case
        .table("p1.csv", "GEO_ID,NAME,P1_001N", rows)
        .section("census", "GEOID20,wkt", blocks)
        .more("table = 'p1.csv'")
        .run();
    near(run.total("population"), 1_234.0, 0.01);
    assert_eq!(
        run.column::<String>("SELECT geoid FROM census ORDER BY geoid")[0],
        "010010201001000"
    );
    assert!(run.record["totals"][0]["housing_units"].is_null());
}

#[test]
fn the_fra_inventory_in_each_of_its_spellings() {
    let case = case();
    let place = &case.json("explain study.toml --receptor H0000")["places"][0];
    let at = format!("{},{}", number(&place["lat"]) - 0.000_27, place["lon"]);
    for (headings, open, closed) in [
        (
            "CrossingID,TypeXing,PosXing,Whistban,ReasonID,Latitude,Longitude",
            "3,1,0,14",
            "3,1,0,16",
        ),
        (
            "CROSSING,TYPEXING,POSXING,WHISTBAN,REASON,LATITUDE,LONGITUD",
            "3,1,,1",
            "3,1,,3",
        ),
        (
            "Crossing ID,Crossing Type,Crossing Position,Whistle Ban,Crossing \
             Closed,Latitude,Longitude",
            "Public,At Grade,No,No",
            "Public,at-grade,No,Y",
        ),
        (
            "crossingid,crossingtypecode,crossingpositioncode,whistlebancode,crossingclosed,\
             latitude,longitude",
            "3,1,0,No",
            "3,1,0,Yes",
        ),
    ] {
        let rows = [
            format!("000001A,{open},{at}"),
            format!("000002B,{closed},{at}"),
            format!("000003C,{open},0,0"),
            format!("000004D,{open},,"),
        ];
        let run = case
            .table("fra.csv", headings, rows)
            .study("[crossings]\nfile = 'fra.csv'")
            .run();
        assert_eq!(
            run.column::<String>("SELECT crossing_id FROM crossings WHERE horn = 'always'"),
            ["000001A"],
            "{headings}"
        );
        mentions(&run.warnings, &["crossing-unplaced"]);
    }
}

/// A few bytes of a file, and what takes their place.
#[derive(Clone, Debug)]
struct Damage {
    at: Index,
    removed: usize,
    inserted: &'static [u8],
}

fn damage() -> impl Strategy<Value = Damage> {
    const INSERTS: &[&[u8]] = &[
        b"\"",
        b",",
        b";",
        b"\n",
        b"\0",
        b"\xff\xfe",
        b"-",
        b"1e999",
        b"NaN",
        b"",
        b"\xe2\x80",
    ];
    (any::<Index>(), 0..4usize, prop::sample::select(INSERTS)).prop_map(
        |(at, removed, inserted)| Damage {
            at,
            removed,
            inserted,
        },
    )
}

fn damaged(whole: &[u8], damages: &[Damage]) -> Vec<u8> {
    let mut bytes = whole.to_vec();
    for damage in damages {
        let start = damage.at.index(bytes.len());
        let end = (start + damage.removed).min(bytes.len());
        bytes.splice(start..end, damage.inserted.iter().copied());
    }
    bytes
}

#[test]
fn damaged_tables_never_crash() {
    let case = case();
    case.file("a.csv", CLEAN).tool("ogr2ogr", "a.xlsx a.csv");
    case.tool("ogr2ogr", "a.dbf a.csv");
    // Refusals are counted over all cases, which takes the closure form of `proptest!`.
    let refused = Cell::new(0);
    for (file, rounds) in [("a.csv", 60), ("a.xlsx", 10), ("a.dbf", 20)] {
        case.study("").edit("study.toml", "trains.csv", file);
        let whole = std::fs::read(case.path(file)).unwrap();
        let check = |bytes: &[u8]| {
            let said = case.file(file, bytes).call("check study.toml");
            assert!(
                matches!(said.code, Some(0 | 2)),
                "{:?}\n{}",
                String::from_utf8_lossy(bytes),
                said.errors
            );
            refused.set(refused.get() + usize::from(said.code == Some(2)));
        };
        proptest!(seeded(rounds), |(damages in prop::collection::vec(damage(), 1..4))| {
            check(&damaged(&whole, &damages));
        });
    }
    assert!(refused.get() > 30);
}

#[test]
fn merged_cells_hold_for_each_of_their_rows() {
    let case = case();
    case.table(
        "trains.csv",
        &format!("sub_segment,begin,end,{TRAFFIC},shielding"),
        [
            format!("A,0,2,{FREIGHT},dense urban"),
            format!("B,2,4,{FREIGHT},"),
        ],
    );
    let script = "import csv, openpyxl, xlwt, zipfile
rows = list(csv.reader(open('trains.csv')))
new, old = openpyxl.Workbook(), xlwt.Workbook()
sheet = old.add_sheet('trains')
for r, row in enumerate(rows):
    new.active.append(row)
    for c, cell in enumerate(row[:9] if r else row):
        sheet.write(r, c, cell)
new.active.merge_cells('J2:J3')
sheet.write_merge(1, 2, 9, 9, 'dense urban')
new.save('a.xlsx')
old.save('a.xls')
with zipfile.ZipFile('plain.ods') as plain, zipfile.ZipFile('a.ods', 'w') as merged:
    for name in plain.namelist():
        before, word, after = plain.read(name).partition(b'dense urban')
        merged.writestr(name, (b'<table:table-cell \
            table:number-rows-spanned=\"2\"'.join(before.rsplit(b'<table:table-cell', \
            1)) if word else before) + word + after)
";
    case.tool("ogr2ogr", "plain.ods trains.csv");
    case.file("merge.py", script)
        .tool("/usr/bin/python3", "merge.py");
    for file in ["a.xlsx", "a.xls", "a.ods"] {
        all_near(
            &case
                .study("")
                .edit("study.toml", "trains.csv", file)
                .homes(&[(MILE, 150.0), (3.0 * MILE, 150.0)])
                .run()
                .levels(),
            &[freight(150.0) - 5.0; 2],
            0.01,
        );
    }
}

#[test]
fn a_percent_cell_is_read_as_shown_and_a_formula_needs_its_value() {
    let case = Case::empty();
    let script = "import openpyxl\nbook = openpyxl.Workbook()\nsheet = book.active\n\
                  sheet.append('source distance_ft speed_mph per_hour_day per_hour_night units \
                  wheel_flats_percent'.split())\n\
                  sheet.append(['freight cars', 50, 40, 1, 1, 2000, 0.2])\nbook.save('bare.xlsx')\n\
                  sheet['G2'].number_format = '0%'\nbook.save('a.xlsx')\nsheet['G2'] = '=10+10'\n\
                  book.save('formula.xlsx')\n";
    case.file("a.py", script).tool("/usr/bin/python3", "a.py");
    case.table(
        "a.csv",
        "source,distance_ft,speed_mph,per_hour_day,per_hour_night,units,wheel_flats_percent",
        ["freight cars,50,40,1,1,2000,20"],
    );
    assert_eq!(
        case.json("calc a.xlsx")["ldn"],
        case.json("calc a.csv")["ldn"]
    );
    mentions(
        &case.call("calc bare.xlsx").fine().errors,
        &["assumed-value", "20%"],
    );
    mentions(
        &case.call("calc formula.xlsx").errors,
        &["error", "row 2", "a formula with no saved value"],
    );
}

#[test]
fn a_total_is_refused_and_no_real_row_passes_for_a_note_or_a_heading() {
    for total in [
        "Total,,,,17,,,,,".to_owned(),
        format!("A,Total,0,4,{FREIGHT}"),
    ] {
        case()
            .table(
                "trains.csv",
                &format!("sub_segment,train,begin,end,{TRAFFIC}"),
                [format!("A,coal,0,4,{FREIGHT}"), total],
            )
            .refuses(&["row 3", "a total"]);
    }
    let rows = ["Geography", "2 Oak St", "3 Oak St"]
        .iter()
        .zip([1.0, 2.0, 3.0])
        .map(|(id, mile)| format!("{id},{},,,,,,", point((mile * MILE, 90.0))));
    assert_eq!(
        case()
            .table("homes.csv", "id,wkt,a,b,c,d,e,f", rows)
            .run()
            .total("receptors"),
        3.0
    );
}

#[test]
fn a_row_with_no_trains_needs_nothing_else_and_a_new_line_shows_its_change() {
    let case = case();
    case.table(
        "none.csv",
        &format!("sub_segment,begin,end,{TRAFFIC}"),
        ["Old,0,4,0,,,,,"],
    )
    .edit("study.toml", "trains.csv", "none.csv");
    let run = case.more(
        "[[scenario]]\nname = 'b'\noperations = 'trains.csv'\n[figures]\nscale_ft = 3000\n\
         context = ['t.shp', { file = 't.shp', name = 'Home' }]",
    );
    let run = run.convert("track", "t.shp", "").run();
    assert_eq!(run.total("acres"), 0.0);
    assert_eq!(
        run.column::<Option<f64>>("SELECT speed_mph FROM segments ORDER BY scenario"),
        [None, Some(49.0)]
    );
    let acres = number(&run.record["totals"][1]["acres"]);
    mentions(
        &crate::appendix::words(&case),
        &[&format!("A 0.0 {acres:.1} +{acres:.1} 0 2 +2")],
    );
}

#[test]
fn a_census_unit_in_two_rows_keeps_people_in_its_far_part() {
    let parts = |count: &str| {
        [0.0, 3.0 * MILE]
            .map(|y| format!("7{count},{}", rectangle((MILE, y), (2.0 * MILE, y + 100.0))))
    };
    let case = case();
    case.table("p.csv", "GEOID,B01001_001E,housing", ["7.0,80,-666666666"])
        .section("census", "geoid,wkt", parts(""));
    near(
        case.more("table = 'p.csv'").run().total("population"),
        40.0,
        0.01,
    );
    mentions(
        &case
            .study("")
            .section("census", "geoid,pop,wkt", parts(",80"))
            .run()
            .warnings,
        &["census-repeated"],
    );
}

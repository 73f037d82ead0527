//! The appendix as a PDF and as a Word document.
//!
//! Poppler reads the PDF. Tests that need veraPDF or LibreOffice are ignored unless asked for.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{Cursor, Read};

use roxmltree::{Document, Node, ParsingOptions};

use crate::case::*;

const PDF: &str = "out/latest/appendix.pdf";
const DOCX: &str = "out/latest/appendix.docx";
/// One sheet, and a date that does not change.
const FIGURES: &str = "[figures]\nscale_ft = 3000\ndate = 'May 1, 2030'";

fn small_study() -> Case {
    let case = Case::straight(&[(MILE, 100.0)]);
    case.more(FIGURES);
    case
}

/// Its table of operations has 80 rows, from S00 to S79.
fn study_with_a_long_table() -> Case {
    let case = small_study();
    let row = |i: i32| {
        let [begin, end] = [i, i + 1].map(|step| f64::from(step) / 20.0);
        format!("S{i:02},{begin},{end},{FREIGHT}")
    };
    let headings = format!("sub_segment,begin,end,{TRAFFIC}");
    case.table("trains.csv", &headings, (0..80).map(row));
    case
}

/// With markup, control characters, a byte order mark, and characters that the font lacks.
fn study_with_awkward_text() -> Case {
    let case = small_study();
    let title = r#"title = "<script>&amp; \"A\"\u0000B\u0007C\uFEFF 鉄道 🚂""#;
    case.edit("study.toml", "[track]", &format!("{title}\n[track]"))
        .edit("study.toml", "'a'", "'<w:p>'")
        .edit("trains.csv", "\nA,", "\n<script>\u{1},")
        .more(r#"prefix = '"\<'"#);

    let school = format!("<script>\u{2}校,{}", point((2.0 * MILE, 40.0)));
    case.table("schools.csv", "id,wkt", [school]);
    case.more("[[receptors]]\nfile = 'schools.csv'\nkind = 'school'")
        .more(CRS)
        .more("[[appendix.section]]\nheading = '</w:t>'\ntext = 'See ]]> and 駅.'");
    case
}

fn single_spaced(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The tags of the PDF, one to a line, with their attributes and text below them.
fn tags(case: &Case) -> String {
    case.tool("pdfinfo", &format!("-struct-text {PDF}"))
}

/// All that a screen reader reads, in its order.
fn spoken(tags: &str) -> String {
    let lines = tags.lines().map(str::trim);
    let quoted = lines.filter_map(|line| line.strip_prefix('"')?.strip_suffix('"'));
    single_spaced(&quoted.collect::<String>())
}

fn page_text(case: &Case, page: &str) -> String {
    single_spaced(&case.tool("pdftotext", &format!("-f {page} -l {page} {PDF} -")))
}

fn part(case: &Case, name: &str) -> Vec<u8> {
    let mut archive = zip::ZipArchive::new(File::open(case.path(DOCX)).unwrap()).unwrap();
    let mut bytes = Vec::new();
    let mut file = archive.by_name(name).unwrap();
    file.read_to_end(&mut bytes).unwrap();
    bytes
}

fn xml_part(case: &Case, name: &str) -> String {
    String::from_utf8(part(case, name)).unwrap()
}

fn all<'a>(parent: Node<'a, 'a>, name: &'a str) -> impl Iterator<Item = Node<'a, 'a>> {
    let nodes = parent.descendants();
    nodes.filter(move |node| node.tag_name().name() == name)
}

/// In whatever namespace.
fn attribute<'a>(node: Node<'a, 'a>, name: &str) -> &'a str {
    let found = node.attributes().find(|each| each.name() == name);
    found.unwrap().value()
}

fn values<'a>(parent: Node<'a, 'a>, element: &'a str, name: &str) -> Vec<&'a str> {
    let nodes = all(parent, element);
    nodes.map(|node| attribute(node, name)).collect()
}

fn text_of(parent: Node<'_, '_>) -> String {
    all(parent, "t").filter_map(|node| node.text()).collect()
}

fn in_style<'a>(root: Node<'a, 'a>, style: &'a str) -> impl Iterator<Item = Node<'a, 'a>> {
    all(root, "p").filter(move |paragraph| values(*paragraph, "pStyle", "val") == [style])
}

#[test]
fn a_table_over_several_pages_is_read_as_one_with_its_headings_once() {
    let case = study_with_a_long_table();
    case.run();
    let tags = tags(&case);
    let mut tables = tags.split("\n  Table");
    let table = tables.find(|table| table.contains("Throttle")).unwrap();

    let read = spoken(table);
    assert_eq!(read.matches("Throttle").count(), 1);
    assert_eq!(table.matches("/Scope /Row").count(), 80);
    assert!(!read.contains("continued"));
    mentions(table, &["Caption", "THead", "/Scope /Column", "/ColSpan 2"]);

    // The repeated headings and the footers are seen, but not read.
    let seen = case.tool("pdftotext", &format!("{PDF} -"));
    mentions(&seen, &["continued", "Page 2 of"]);
    assert!(!spoken(&tags).contains("Page 2 of"));
}

#[test]
fn each_link_and_bookmark_leads_to_the_page_that_has_its_words() {
    let case = small_study();
    case.run();
    let xml = case.tool("pdftohtml", &format!("-xml -i -stdout {PDF}"));
    let options = ParsingOptions {
        allow_dtd: true,
        ..ParsingOptions::default()
    };
    let document = Document::parse_with_options(&xml, options).unwrap();

    let bookmarks: Vec<_> = all(document.root(), "item").collect();
    assert!(bookmarks.len() > 10);
    for bookmark in bookmarks {
        let words: Vec<_> = bookmark.text().unwrap().split(' ').take(2).collect();
        let page = page_text(&case, attribute(bookmark, "page"));
        mentions(&page, &[&words.join(" ")]);
    }

    let mut page_numbers = 0;
    for link in all(document.root(), "a") {
        let (_, page) = attribute(link, "href").split_once('#').unwrap();
        let pieces = link.descendants().filter(Node::is_text);
        let text: String = pieces.filter_map(|piece| piece.text()).collect();
        if text.trim().parse::<u32>().is_ok() {
            assert_eq!(text.trim(), page);
            page_numbers += 1;
        }
    }
    assert_eq!(page_numbers, tags(&case).matches(" TOCI").count());
    assert!(page_numbers > 10);
}

#[test]
fn word_and_the_pdf_say_the_same_in_the_same_order() {
    let case = small_study();
    case.run();
    let squeezed = |text: &str| text.replace(' ', "");
    let read = squeezed(&spoken(&tags(&case)));

    let xml = xml_part(&case, "word/document.xml");
    let document = Document::parse(&xml).unwrap();
    let mut rest = read.as_str();
    let mut styles = BTreeSet::new();
    for paragraph in all(document.root(), "p") {
        let style = values(paragraph, "pStyle", "val")[0];
        // From here on the two differ: in the PDF, a caption is a part of its figure.
        if style == "TableofFigures" {
            break;
        }
        let text = squeezed(&text_of(paragraph));
        let (skipped, after) = rest.split_once(&text).expect(&text);
        assert!(["", "•"].contains(&skipped), "{skipped}");
        rest = after;
        styles.insert(style);
    }

    assert!(rest.starts_with("FigureG-1"));
    for style in ["Title", "Heading1", "Heading2", "Caption", "TOC1"] {
        assert!(styles.contains(style), "{style}");
    }
}

#[test]
fn word_tables_have_repeated_headings_full_rows_and_counted_captions() {
    let case = study_with_a_long_table();
    case.run();
    let xml = xml_part(&case, "word/document.xml");
    let document = Document::parse(&xml).unwrap();

    let mut most_rows = 0;
    for table in all(document.root(), "tbl") {
        let rows: Vec<_> = all(table, "tr").collect();
        let headings = rows
            .iter()
            .take_while(|row| all(**row, "tblHeader").count() == 1);
        let heading_count = headings.count();
        assert!([1, 2].contains(&heading_count));
        most_rows = most_rows.max(rows.len() - heading_count);

        for row in rows {
            let span = |cell| match values(cell, "gridSpan", "val")[..] {
                [span] => span.parse().unwrap(),
                _ => 1,
            };
            let columns: usize = all(row, "tc").map(span).sum();
            assert_eq!(columns, all(table, "gridCol").count());
        }
    }
    assert!(most_rows >= 80);

    // What each field shows is what Word would count.
    for kind in ["Table", "Figure"] {
        let code = format!(r" SEQ {kind} \* ARABIC ");
        let is_counted =
            |caption: &Node| all(*caption, "instrText").any(|node| node.text() == Some(&code));
        let captions: Vec<_> = in_style(document.root(), "Caption")
            .filter(is_counted)
            .collect();
        assert!(captions.len() > 2);
        for (number, caption) in (1..).zip(captions) {
            assert!(text_of(caption).starts_with(&format!("{kind} G-{number}. ")));
        }
    }
}

#[test]
fn all_that_the_word_document_refers_to_is_there() {
    let case = small_study();
    case.run();
    let texts = ["document.xml", "styles.xml", "_rels/document.xml.rels"]
        .map(|name| xml_part(&case, &format!("word/{name}")));
    let parsed = texts.each_ref().map(|xml| Document::parse(xml).unwrap());
    let [body, styles, relationships] = parsed.each_ref().map(Document::root);

    let all_in = |used: Vec<&str>, defined: Vec<&str>| {
        assert!(!used.is_empty());
        assert_eq!(BTreeSet::from_iter(&defined).len(), defined.len());
        for name in used {
            assert!(defined.contains(&name), "{name}");
        }
    };
    for element in ["pStyle", "tblStyle"] {
        all_in(
            values(body, element, "val"),
            values(styles, "style", "styleId"),
        );
    }
    all_in(
        values(body, "hyperlink", "anchor"),
        values(body, "bookmarkStart", "name"),
    );
    all_in(
        values(body, "blip", "embed"),
        values(relationships, "Relationship", "Id"),
    );
    for target in values(relationships, "Relationship", "Target") {
        assert!(!part(&case, &format!("word/{target}")).is_empty());
    }

    let marks = values(body, "fldChar", "fldCharType");
    let count = |kind: &str| marks.iter().filter(|mark| **mark == kind).count();
    assert_eq!(count("begin"), count("end"));
    assert_eq!(values(styles, "lang", "val"), ["en-US"]);

    // The order of ECMA-376's CT_PPr, less the elements that are not used.
    let order = "pStyle keepNext keepLines pageBreakBefore widowControl numPr pBdr tabs spacing \
                 ind jc outlineLvl sectPr";
    for properties in all(body, "pPr").chain(all(styles, "pPr")) {
        let place = |child: Node| {
            order
                .split(' ')
                .position(|name| name == child.tag_name().name())
                .unwrap()
        };
        assert!(properties.children().map(place).is_sorted_by(|a, b| a < b));
    }
}

#[test]
fn a_figure_in_word_keeps_its_scale_and_loses_nothing_to_the_crop() {
    let case = small_study();
    case.run();
    let xml = xml_part(&case, "word/document.xml");
    let document = Document::parse(&xml).unwrap();
    let pictures: Vec<_> = all(document.root(), "inline").collect();
    let pdf = std::fs::read(case.path(PDF)).unwrap();
    let tagged = String::from_utf8_lossy(&pdf).matches("/S/Figure").count();
    assert_eq!(pictures.len(), tagged);
    assert!(tagged > 2);

    for (number, picture) in (1..).zip(pictures) {
        let alt_text = values(picture, "docPr", "descr")[0];
        assert!(alt_text.contains(|each: char| each.is_ascii_digit()));

        let file = part(&case, &format!("word/media/figure{number}.png"));
        let mut reader = png::Decoder::new(Cursor::new(file)).read_info().unwrap();
        let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
        let frame = reader.next_frame(&mut pixels).unwrap();
        let [columns, rows] = [frame.width, frame.height].map(f64::from);

        // 300 pixels and 914,400 of Word's units each make an inch.
        let figure = |element, name| values(picture, element, name)[0].parse::<f64>().unwrap();
        let side = figure("srcRect", "l") / 100_000.0 * columns;
        let end = figure("srcRect", "t") / 100_000.0 * rows;
        near(
            (columns - 2.0 * side) / 300.0,
            figure("extent", "cx") / 914_400.0,
            0.001,
        );
        near(
            (rows - 2.0 * end) / 300.0,
            figure("extent", "cy") / 914_400.0,
            0.001,
        );

        let inked = pixels
            .chunks(3)
            .zip(0..)
            .filter(|(pixel, _)| *pixel != [255; 3]);
        for (_, position) in inked {
            let [x, y] = [position % frame.width, position / frame.width].map(f64::from);
            assert!((side..columns - side).contains(&x) && (end..rows - end).contains(&y));
        }
    }
}

#[test]
fn a_sheet_with_a_photo_goes_into_word_as_a_smaller_jpeg() {
    let case = small_study();
    let (x, y) = ORIGIN;
    let corners = format!("{x} {} {} {y}", y + MILE, x + 4.0 * MILE);
    let options = "-outsize 40 10 -bands 3 -burn 90 -a_srs EPSG:2965";
    case.tool(
        "gdal_create",
        &format!("{options} -a_ullr {corners} photo.tif"),
    );
    case.more("aerial = 'photo.tif'").run();

    case.file("sheet.jpeg", part(&case, "word/media/figure2.jpeg"));
    let picture = gdal::Dataset::open(case.path("sheet.jpeg")).unwrap();
    assert_eq!(picture.raster_size(), (11 * 200, 17 * 100));
}

#[test]
fn awkward_text_stays_text_in_both() {
    const TITLE: &str = "<script>&amp; \"A\" B C 鉄道 🚂";
    let case = study_with_awkward_text();
    let run = case.run();
    mentions(&run.warnings, &["missing-glyph"]);
    mentions(&run.record["warnings"].to_string(), &["鉄道", "校", "駅"]);
    let sheets = case.tool("pdftotext", &format!("-raw {PDF} -"));
    mentions(&sheets.replace(char::is_whitespace, ""), &["<script>校"]);
    mentions(
        &page_text(&case, "1"),
        &["<script>&amp; \"A\" B C", "鉄", "道", "🚂"],
    );
    mentions(
        &spoken(&tags(&case)),
        &["<w:p>", "Table \"\\<1.", "</w:t> See ]]> and"],
    );

    for name in ["word/document.xml", "word/footer.xml", "docProps/core.xml"] {
        let xml = xml_part(&case, name).replace('\u{feff}', "");
        let document = Document::parse(&xml).unwrap();
        let mut texts = document.descendants().filter_map(|node| node.text());
        assert!(texts.any(|text| text.starts_with(TITLE)), "{name}");
        assert_eq!(all(document.root(), "script").count(), 0);
    }
}

#[test]
fn formats_chooses_the_files_and_equal_studies_give_equal_bytes() {
    let case = small_study();
    let read = || [PDF, DOCX].map(|name| std::fs::read(case.path(name)).ok());
    case.run();
    let [pdf, docx] = read();
    assert!(pdf.is_some() && docx.is_some());

    case.call("run study.toml --out out --threads 1").fine();
    assert!(read() == [pdf, docx]);

    case.more("formats = ['pdf']").run();
    assert_eq!(read().map(|file| file.is_some()), [true, false]);
    let run = case.edit("study.toml", "'pdf'", "'docx'").run();
    assert_eq!(read().map(|file| file.is_some()), [false, true]);
    assert!(run.folder.join("figures/001-index.png").exists());
}

#[test]
#[ignore = "needs micromamba, to install veraPDF"]
fn long_tables_and_awkward_text_meet_pdf_ua() {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/scripts/check-pdf");
    for case in [study_with_a_long_table(), study_with_awkward_text()] {
        case.run();
        mentions(&case.tool(script, PDF), &["PASS"]);
    }
}

#[test]
#[ignore = "needs LibreOffice"]
fn libreoffice_shows_the_numbers_at_the_margin_and_each_figure_with_its_caption() {
    let case = small_study();
    case.run();
    let profile = format!(
        "-env:UserInstallation=file://{}",
        case.path("profile").display()
    );
    case.tool(
        "soffice",
        &format!("{profile} --headless --convert-to pdf {DOCX}"),
    );

    let text = case.tool("pdftotext", "-layout appendix.pdf -");
    let ends_a_line = |start: &str, end: &str| {
        let mut lines = text.lines().map(str::trim);
        lines.any(|line| line.starts_with(start) && line.ends_with(end))
    };
    assert!(ends_a_line("Summary..", "1"));
    assert!(ends_a_line("SEL = ", "(1)"));

    let pages: Vec<&str> = text.split_terminator('\u{c}').collect();
    let figure_count = xml_part(&case, "word/document.xml")
        .matches("<wp:inline")
        .count();
    let figure_pages = &pages[pages.len() - figure_count..];
    assert!(figure_count > 2);
    for (number, page) in (1..).zip(figure_pages) {
        assert!(
            page.trim_start()
                .starts_with(&format!("Figure G-{number}. ")),
            "{page}"
        );
    }
}

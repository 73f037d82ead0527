//! The rows of a text file or a workbook, without the title above them, headings among them and the notes below.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use super::header::{self, is_number};
use super::{Defect, Record, Source, Visitor, Wanted, delimited, encoding, workbook};
use crate::base::format::{count, quoted, some_of};
use crate::base::log::{Fault, Log, WarningCode, fault};
use crate::base::words::alike;
use crate::input::coordinates::crs::Crs;
use crate::input::coordinates::shape::{GeometryTypes, Shape};
use crate::input::table::cell::{Cell, MarkEvidence, evident_mark, is_total, tidy};
use crate::input::table::row::Origin;
use crate::study::settings::DecimalMark;

/// The lines that are read ahead, to find the headings and the decimal mark.
const SAMPLE: usize = 2_000;

/// One line of a table.
#[derive(Clone, Debug, Default)]
pub(super) struct Line {
    /// As an editor or a spreadsheet shows it.
    pub number: usize,
    /// Each cell as it is shown.
    pub texts: csv::StringRecord,
    /// Each cell as a workbook stores it. Empty in a text file.
    pub typed: Vec<Cell<'static>>,
    pub is_hidden: bool,
    /// Whether it has a cell that is merged across columns.
    pub is_merged_across: bool,
}

pub(super) type Lines = Box<dyn Iterator<Item = Result<Line, Fault>>>;

impl Line {
    fn cell(&self, column: usize) -> Cell<'_> {
        match self.typed.get(column) {
            Some(Cell::Text(_)) | None => {
                Cell::of_table(self.texts.get(column).unwrap_or_default())
            }
            Some(other) => other.clone(),
        }
    }

    /// The columns that have something in them.
    fn filled(&self) -> impl Iterator<Item = usize> {
        (0..self.texts.len()).filter(|column| !tidy(&self.texts[*column]).is_empty())
    }

    /// The decimal marks that its cells in some columns can only have been written with.
    fn marks<'a>(&'a self, columns: &'a [usize]) -> impl Iterator<Item = DecimalMark> + 'a {
        columns
            .iter()
            .filter_map(|column| match self.cell(*column) {
                Cell::Text(text) => evident_mark(&text),
                _ => None,
            })
    }
}

/// How a text file was opened.
struct Text {
    path: PathBuf,
    encoding: Option<&'static encoding_rs::Encoding>,
    delimiter: u8,
}

pub(super) struct Table {
    headings: Vec<String>,
    header_row: usize,
    sample: Vec<Line>,
    rest: Lines,
    /// `None` for a workbook, all of which is in the sample.
    text: Option<Text>,
}

impl Table {
    pub(super) fn delimited(path: &Path, wanted: Wanted<'_>) -> Result<Self, Fault> {
        let encoding = encoding(wanted.input.encoding.as_deref())?;
        let delimiter =
            delimited::delimiter(path, encoding, |lines| header::score(lines, wanted.schema))?;
        let mut rest = delimited::open(path, encoding, delimiter)?;
        let sample = rest.by_ref().take(SAMPLE).collect::<Result<_, _>>()?;
        Self::new(
            sample,
            rest,
            Some(Text {
                path: path.to_owned(),
                encoding,
                delimiter,
            }),
            wanted,
        )
    }

    pub(super) fn workbook(
        path: &Path,
        sheet: Option<&str>,
        wanted: Wanted<'_>,
    ) -> Result<Self, Fault> {
        let lines = workbook::open(path, sheet, |lines| header::score(lines, wanted.schema))?;
        Self::new(lines, Box::new(std::iter::empty()), None, wanted)
    }

    fn new(
        mut sample: Vec<Line>,
        rest: Lines,
        text: Option<Text>,
        wanted: Wanted<'_>,
    ) -> Result<Self, Fault> {
        super::check_width(
            sample
                .iter()
                .take(header::ROWS_SEARCHED)
                .filter_map(|line| line.filled().last())
                .max()
                .map_or(0, |last| last + 1),
        )?;
        let header = header::find(&sample, wanted.schema)
            .ok_or_else(|| fault("the file is empty", "Give it a row of headings, and rows."))?;
        let header_row = sample[header.last].number;
        sample.drain(..=header.last);
        // The Census Bureau describes each column in a second row of headings.
        let is_description =
            |text: &str| alike(text, "geography") || alike(text, "geographic area name");
        if wanted
            .schema
            .fields
            .iter()
            .any(|field| field.name == "geoid")
            && sample
                .first()
                .is_some_and(|line| line.texts.iter().any(is_description))
        {
            sample.remove(0);
        }
        Ok(Self {
            headings: header.names,
            header_row,
            sample,
            rest,
            text,
        })
    }

    /// The first decimal mark that the file shows past its sample.
    fn later_mark(&self, columns: &[usize]) -> Option<DecimalMark> {
        let Text {
            path,
            encoding,
            delimiter,
        } = self.text.as_ref()?;
        let lines = delimited::open(path, *encoding, *delimiter).ok()?;
        lines
            .map_while(Result::ok)
            .skip(SAMPLE)
            .find_map(|line| line.marks(columns).next())
    }
}

impl Source for Table {
    fn headings(&self) -> &[String] {
        &self.headings
    }

    fn geometry(&self) -> GeometryTypes {
        GeometryTypes::NOTHING
    }

    fn crs(&self) -> Option<Result<Crs, Fault>> {
        None
    }

    fn header_row(&self) -> Option<usize> {
        Some(self.header_row)
    }

    fn decimal_mark(&self, columns: &[usize]) -> MarkEvidence {
        let marks: Vec<DecimalMark> = self
            .sample
            .iter()
            .flat_map(|line| line.marks(columns))
            .collect();
        let commas = marks
            .iter()
            .filter(|mark| **mark == DecimalMark::Comma)
            .count();
        let points = marks.len() - commas;
        // One slip among a hundred numbers leaves no doubt about the others.
        let delimiter = self.text.as_ref().map(|text| text.delimiter);
        match delimiter {
            _ if points > 100 * commas => MarkEvidence::Known(DecimalMark::Point),
            _ if commas > 100 * points => MarkEvidence::Known(DecimalMark::Comma),
            _ if !marks.is_empty() => MarkEvidence::Either,
            Some(b',') => MarkEvidence::PointByCustom,
            Some(b';') => self
                .later_mark(columns)
                .map_or(MarkEvidence::Either, MarkEvidence::Known),
            _ => self
                .later_mark(columns)
                .map_or(MarkEvidence::PointByGuess, MarkEvidence::Known),
        }
    }

    fn read(
        self: Box<Self>,
        origin: &Origin<'_>,
        columns: &[Option<usize>],
        log: &mut Log,
        each: &mut Visitor<'_>,
    ) -> Result<(), Fault> {
        let mut body = Body {
            origin,
            columns,
            width: self
                .headings
                .iter()
                .rposition(|name| !name.is_empty())
                .map_or(0, |last| last + 1),
            is_text: self.text.is_some(),
            above: vec![Cell::Blank; origin.fields.len()],
            last_number: self.header_row,
            rows: 0,
            short_rows: Vec::new(),
            pending: Vec::new(),
            section_headings: Vec::new(),
        };
        for line in self.sample.into_iter().map(Ok).chain(self.rest) {
            if body.add(line?, log, each).is_break() {
                return Ok(());
            }
        }
        body.finish(log);
        Ok(())
    }
}

/// Whether a row starts the way that a note under a table does.
fn opens_notes(text: &str) -> bool {
    let lower = text.to_lowercase();
    let is_footnote = lower.split_once(' ').is_some_and(|(mark, rest)| {
        mark.trim_matches(['(', ')', '.']).len() == 1 && rest.contains(' ')
    });
    ["source", "note", "key:", "*", "#", "†"]
        .iter()
        .any(|start| lower.starts_with(start))
        || is_footnote
}

/// Sorts the lines under the headings into rows, section headings and notes.
struct Body<'a> {
    origin: &'a Origin<'a>,
    columns: &'a [Option<usize>],
    /// Up to the last heading.
    width: usize,
    is_text: bool,
    /// For each field, the last value that a blank or a ditto mark may stand for.
    above: Vec<Cell<'static>>,
    last_number: usize,
    rows: usize,
    /// The first two rows that end before a column that is used.
    short_rows: Vec<usize>,
    /// Lines that are notes, unless the table goes on after them.
    pending: Vec<Line>,
    section_headings: Vec<usize>,
}

impl Body<'_> {
    fn add(&mut self, line: Line, log: &mut Log, each: &mut Visitor<'_>) -> ControlFlow<()> {
        if line.filled().next().is_none() {
            return ControlFlow::Continue(());
        }
        let is_note = self.may_be_note(&line);
        self.last_number = line.number;
        if is_note {
            self.pending.push(line);
            return ControlFlow::Continue(());
        }
        // A long table repeats its headings on each page.
        if line
            .texts
            .iter()
            .map(tidy)
            .take(self.width)
            .eq(self.origin.names[..self.width].iter().map(String::as_str))
        {
            return ControlFlow::Continue(());
        }
        for line in std::mem::take(&mut self.pending).into_iter().chain([line]) {
            if self.is_section_heading(&line) {
                self.skip_section_heading(&line, log);
            } else {
                self.emit(&line, log, each)?;
            }
        }
        ControlFlow::Continue(())
    }

    fn may_be_note(&self, line: &Line) -> bool {
        let Some(Cell::Text(first)) = line.filled().next().map(|column| line.cell(column)) else {
            return false;
        };
        let is_apart =
            line.number > self.last_number + 1 || !self.pending.is_empty() || opens_notes(&first);
        let is_prose = first.contains([' ', ':']) || opens_notes(&first);
        let is_sparse = || line.filled().count() < self.width.div_ceil(2).max(2);
        let holds_data =
            |(field, column): (&crate::input::table::columns::Field, &Option<usize>)| {
                let text = column
                    .and_then(|column| line.texts.get(column))
                    .unwrap_or_default();
                let is_shape = text.contains('(') && text.trim_end().ends_with(')');
                (field.units.is_some() && is_number(text)) || (field.name == "wkt" && is_shape)
            };
        let has_data = || {
            self.origin
                .fields
                .iter()
                .zip(&self.origin.columns)
                .any(holds_data)
        };
        is_apart && self.rows > 0 && is_prose && is_sparse() && !has_data()
    }

    /// A line with nothing but a few words, such as "Northern Division".
    ///
    /// Where rows have a place, it could as well be a feature whose coordinates are missing, which must be warned of.
    /// So there it has to look the part.
    fn is_section_heading(&self, line: &Line) -> bool {
        let mut filled = line.filled();
        let (Some(column), None) = (filled.next(), filled.next()) else {
            return false;
        };
        let Cell::Text(text) = line.cell(column) else {
            return false;
        };
        let is_marked = line.is_merged_across || text.ends_with(':');
        let is_words =
            text.contains(' ') || (text.len() > 3 && text.chars().all(char::is_alphabetic));
        let is_data = is_number(&text)
            || is_total(&text)
            || self.origin.field_in(column) == Some("wkt") && !is_marked;
        self.width > 2 && !is_data && (is_marked || (is_words && self.origin.crs.is_none()))
    }

    fn skip_section_heading(&mut self, line: &Line, log: &mut Log) {
        self.section_headings.push(line.number);
        self.above.fill(Cell::Blank);
        let Some(column) = line.filled().next() else {
            return;
        };
        if self.origin.field_in(column) == Some("sub_segment")
            && !line.is_merged_across
            && !line.is_hidden
        {
            let message = format!(
                "{} stands alone, and was skipped as a section heading",
                quoted(&line.texts[column])
            );
            let fix = "If it is a sub-segment, fill in its row. If it is a heading, delete it or merge it across the table.";
            log.warn(
                WarningCode::AssumedValue,
                &self.origin.location.row(line.number),
                message,
                fix,
            );
        }
    }

    fn defect(&self, line: &Line) -> Option<Defect> {
        let overflows = line.texts.len() > self.origin.names.len()
            && line.filled().any(|column| column >= self.width);
        if line.is_hidden {
            Some(Defect::Hidden)
        } else if self.is_text && overflows {
            let message = format!(
                "the row has {}, and the headings {}",
                count(line.texts.len(), "cell"),
                self.width
            );
            let fix = "Put quotation marks around a value that holds a comma, as in \"1,200\".";
            Some(Defect::Misaligned(fault(message, fix)))
        } else {
            line.filled()
                .next()
                .filter(|first| is_total(&tidy(&line.texts[*first])))
                .map(|_| Defect::Total)
        }
    }

    /// Puts the value from above into each cell that stands for it: a ditto mark, or in some fields a blank.
    fn fill_down(&mut self, cells: &mut [Cell<'_>]) {
        let fields = self.origin.fields;
        for (i, field) in fields.iter().enumerate() {
            if !(field.fills_down || fields[0].fills_down && field.units.is_some()) {
                continue;
            }
            let is_ditto = cells[i]
                .as_text()
                .is_some_and(|text| ["\"", "″", "〃", "ditto"].contains(&&*text.to_lowercase()));
            if !(is_ditto || (field.fills_down && cells[i] == Cell::Blank)) {
                self.above[i] = cells[i].clone().into_owned();
            } else if self.above[i] != Cell::Blank {
                // The filter may read the same column.
                for (cell, _) in cells
                    .iter_mut()
                    .zip(self.columns)
                    .filter(|(_, column)| **column == self.columns[i])
                {
                    *cell = self.above[i].clone();
                }
            }
        }
    }

    /// A required value that was taken from above may just as well have been forgotten.
    fn warn_of_filled_blanks(&self, line: &Line, cells: &[Cell<'_>], log: &mut Log) {
        for ((field, cell), column) in self.origin.fields.iter().zip(cells).zip(self.columns) {
            if let (Some(value), Some(column)) = (
                cell.as_text()
                    .filter(|_| field.required && field.fills_down),
                column,
            ) && line.cell(*column) == Cell::Blank
            {
                let place = self
                    .origin
                    .location
                    .row(line.number)
                    .column(&self.origin.names[*column]);
                let message = format!(
                    "the cell is blank, and was read as {} like the one above",
                    quoted(&value)
                );
                log.warn(WarningCode::AssumedValue, &place, message, "Fill it in.");
            }
        }
    }

    fn emit(&mut self, line: &Line, log: &mut Log, each: &mut Visitor<'_>) -> ControlFlow<()> {
        self.rows += 1;
        let is_short = self
            .origin
            .columns
            .iter()
            .flatten()
            .any(|column| *column >= line.texts.len());
        if is_short && self.short_rows.len() < 2 {
            self.short_rows.push(line.number);
        }
        let mut cells: Vec<Cell<'_>> = self
            .columns
            .iter()
            .map(|column| column.map_or(Cell::Blank, |column| line.cell(column)))
            .collect();
        let defect = self.defect(line);
        if defect.is_none() {
            self.fill_down(&mut cells);
            self.warn_of_filled_blanks(line, &cells, log);
        }
        let no_shape = || Ok(Shape::default());
        each(
            &Record {
                feature_id: self.rows as i64,
                defect,
                ..Record::new(line.number, &cells, &no_shape)
            },
            log,
        )
    }

    fn finish(self, log: &mut Log) {
        let file = &self.origin.location;
        let last_row = self
            .pending
            .first()
            .map_or(self.last_number, |note| note.number - 1);
        if self.is_text && self.rows > 1 && self.short_rows == [last_row] {
            let fix = "The file may be cut off. If not, add the row's empty cells.";
            log.error(&file.row(last_row), "the last row ends early", fix);
        }
        if !self.section_headings.is_empty() {
            let rows = some_of(self.section_headings.iter().map(usize::to_string), 10);
            log.note(file, format!("rows taken as section headings: {rows}"));
        }
        if let Some(first) = self.pending.first() {
            log.note(
                file,
                format!(
                    "{} from row {} on taken as notes",
                    count(self.pending.len(), "line"),
                    first.number
                ),
            );
        }
    }
}

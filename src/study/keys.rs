//! Reads a TOML file key by key, so that every mistake is reported with its line and a fix.

use std::cell::RefCell;
use std::ops::RangeInclusive;
use std::path::Path;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::base::error::{Error, Result};
use crate::base::format::{grouped, quoted, short};
use crate::base::limits;
use crate::base::log::{FileLocation, Log};
use crate::base::words::{Keyword, offer, with_plain_spaces};

type Value<'a> = Spanned<DeValue<'a>>;

/// A whole file, and the errors found in it so far.
struct Document<'a> {
    text: &'a str,
    file: FileLocation,
    log: RefCell<Log>,
}

/// One table of the file. When it is dropped, each key that nobody asked for is logged as unknown.
///
/// A method that reads a key gives nothing for a missing value, and logs an error for a wrong one.
pub(crate) struct Keys<'a> {
    document: &'a Document<'a>,
    table: &'a DeTable<'a>,
    /// The byte offset of the table in the file.
    start: usize,
    /// The keys that are known here, in the order in which a fix lists them.
    asked: RefCell<Vec<&'a str>>,
}

/// Parses a file, and fails with every problem that `interpret` finds in it.
pub(crate) fn read<T>(path: &Path, interpret: impl FnOnce(&Keys<'_>) -> T) -> Result<T> {
    let mut text = read_text(path)?;
    // Text that is pasted from a web page or from Word brings no-break spaces, which TOML allows
    // only in a string.
    if DeTable::parse(&text).is_err() {
        text = with_plain_spaces(&text);
    }

    let file_name = path.file_name().unwrap_or(path.as_os_str());
    let document = Document {
        text: &text,
        file: FileLocation::file(&file_name.to_string_lossy()),
        log: RefCell::default(),
    };
    let table = DeTable::parse(&text).map_err(|error| document.syntax_error(&error))?;

    let root = Keys {
        document: &document,
        table: table.get_ref(),
        start: 0,
        asked: RefCell::default(),
    };
    let value = interpret(&root);
    // This logs the unknown keys.
    drop(root);

    document.log.borrow().stop_on_errors()?;
    Ok(value)
}

/// The text of a small file in UTF-8, or else in Windows-1252.
fn read_text(path: &Path) -> Result<String> {
    let unreadable = |why: String| {
        Error::usage(
            format!("{}: {why}", path.display()),
            "Give the path of a .toml file. `railnoise init DIR` writes a study to start from.",
        )
    };

    let metadata = std::fs::metadata(path).map_err(|cause| unreadable(cause.to_string()))?;
    if metadata.is_dir() {
        return Err(unreadable(format!(
            "it is a folder; the study may be {}",
            path.join("study.toml").display()
        )));
    }
    if !metadata.is_file() || metadata.len() > limits::STUDY_BYTES {
        return Err(unreadable(format!(
            "not a file of at most {} bytes",
            grouped(limits::STUDY_BYTES as f64, 0)
        )));
    }

    let bytes = std::fs::read(path).map_err(|cause| unreadable(cause.to_string()))?;
    let encoding = if str::from_utf8(&bytes).is_ok() {
        encoding_rs::UTF_8
    } else {
        encoding_rs::WINDOWS_1252
    };
    let (text, _, _) = encoding.decode(&bytes);
    Ok(text.into_owned())
}

impl Document<'_> {
    /// The line that holds a byte.
    fn location(&self, offset: usize) -> FileLocation {
        let bytes_before = self.text.bytes().take(offset);
        let lines_before = bytes_before.filter(|byte| *byte == b'\n').count();
        self.file.row(lines_before + 1)
    }

    /// The error for text that is not TOML, with the likeliest fix.
    fn syntax_error(&self, error: &toml::de::Error) -> Error {
        let location = self.location(error.span().map_or(0, |span| span.start));
        let line_index = location.row.unwrap_or(1) - 1;
        let line = self.text.lines().nth(line_index).unwrap_or_default();

        let fix = if line.contains(['“', '”', '‘', '’']) {
            "The line has curly quotation marks, as a word processor makes them. Type straight \
             ones."
        } else {
            "Put text in quotation marks, and write paths with / or in 'single quotes'."
        };
        Error::usage(format!("{location}: {}", error.message()), fix)
    }
}

impl<'a> Keys<'a> {
    fn find(&self, key: &str) -> Option<&'a Value<'a>> {
        self.table
            .iter()
            .find(|(name, _)| name.get_ref() == key)
            .map(|(_, value)| value)
    }

    /// Like [`Self::find`], but makes the key a known one.
    fn get(&self, key: &'a str) -> Option<&'a Value<'a>> {
        if !self.asked.borrow().contains(&key) {
            self.asked.borrow_mut().push(key);
        }
        self.find(key)
    }

    /// Whether the key is there. Asking does not make it a known one.
    pub(crate) fn has(&self, key: &str) -> bool {
        self.find(key).is_some()
    }

    /// The key's line, or that of its table if it is missing.
    pub(crate) fn location(&self, key: &str) -> FileLocation {
        let offset = self
            .find(key)
            .map_or(self.start, |value| value.span().start);
        self.document.location(offset).column(key)
    }

    pub(crate) fn error(&self, key: &str, message: impl Into<String>, fix: impl Into<String>) {
        let mut log = self.document.log.borrow_mut();
        log.error(&self.location(key), message, fix);
    }

    /// Logs an error unless the key is there.
    pub(crate) fn require(&self, key: &str, fix: &str) {
        if !self.has(key) {
            self.error(key, "this key is missing", fix);
        }
    }

    /// Logs that a value is not `expected`, with an example of one that is.
    fn refuse(&self, key: &str, value: &Value<'_>, expected: &str, example: &str) {
        let written = self.document.text.get(value.span()).unwrap_or_default();
        self.error(
            key,
            format!("{} is not {expected}", quoted(written.trim_matches('"'))),
            format!("Write it like this: {key} = {example}"),
        );
    }

    /// The items of a list. A lone value is a list of one.
    fn items(&self, key: &'a str) -> &'a [Value<'a>] {
        let Some(value) = self.get(key) else {
            return &[];
        };
        match value.get_ref().as_array() {
            Some(list) => list,
            None => std::slice::from_ref(value),
        }
    }

    fn as_text(&self, key: &str, value: &Value<'_>) -> Option<String> {
        match value.get_ref() {
            DeValue::String(text) => Some(text.to_string()),
            // IDs, names and codes are often typed without quotation marks. They are taken as
            // written.
            DeValue::Integer(_) | DeValue::Float(_) | DeValue::Datetime(_) => {
                self.document.text.get(value.span()).map(str::to_owned)
            }
            _ => {
                self.refuse(key, value, "text", "\"text\"");
                None
            }
        }
    }

    fn as_number(&self, key: &str, value: &Value<'_>, range: &RangeInclusive<f64>) -> Option<f64> {
        let number = match value.get_ref() {
            DeValue::Integer(whole) => i64::from_str_radix(whole.as_str(), whole.radix())
                .ok()
                .map(|whole| whole as f64),
            DeValue::Float(number) => number.as_str().parse().ok(),
            _ => None,
        };
        if number.is_some_and(|number| range.contains(&number)) {
            return number;
        }

        let least = short(*range.start());
        let most = short(*range.end());
        self.refuse(
            key,
            value,
            &format!("a number from {least} to {most}"),
            &format!("{most} (no quotation marks)"),
        );
        None
    }

    fn as_word<W: Keyword>(&self, key: &str, value: &Value<'_>) -> Option<W> {
        let text = self.as_text(key, value)?;
        let word = W::parse(&text);
        if word.is_none() {
            let fault = W::complaint(&text);
            self.error(key, fault.message, fault.fix);
        }
        word
    }

    fn as_table(&self, key: &str, value: &'a Value<'a>) -> Option<Keys<'a>> {
        let Some(table) = value.get_ref().as_table() else {
            self.refuse(key, value, "a section", "{ key = \"value\" }");
            return None;
        };
        Some(Keys {
            document: self.document,
            table,
            start: value.span().start,
            asked: RefCell::default(),
        })
    }

    pub(crate) fn text(&self, key: &'a str) -> Option<String> {
        self.as_text(key, self.get(key)?)
    }

    pub(crate) fn texts(&self, key: &'a str) -> Vec<String> {
        self.items(key)
            .iter()
            .filter_map(|value| self.as_text(key, value))
            .collect()
    }

    pub(crate) fn number(&self, key: &'a str, range: RangeInclusive<f64>) -> Option<f64> {
        self.as_number(key, self.get(key)?, &range)
    }

    pub(crate) fn numbers(&self, key: &'a str, range: RangeInclusive<f64>) -> Vec<f64> {
        self.items(key)
            .iter()
            .filter_map(|value| self.as_number(key, value, &range))
            .collect()
    }

    pub(crate) fn flag(&self, key: &'a str) -> Option<bool> {
        let value = self.get(key)?;
        let flag = value.get_ref().as_bool();
        if flag.is_none() {
            self.refuse(key, value, "true or false", "true (no quotation marks)");
        }
        flag
    }

    pub(crate) fn word<W: Keyword>(&self, key: &'a str) -> Option<W> {
        self.as_word(key, self.get(key)?)
    }

    pub(crate) fn words<W: Keyword>(&self, key: &'a str) -> Vec<W> {
        self.items(key)
            .iter()
            .filter_map(|value| self.as_word(key, value))
            .collect()
    }

    pub(crate) fn table(&self, key: &'a str) -> Option<Keys<'a>> {
        self.as_table(key, self.get(key)?)
    }

    pub(crate) fn tables(&self, key: &'a str) -> Vec<Keys<'a>> {
        self.items(key)
            .iter()
            .filter_map(|value| self.as_table(key, value))
            .collect()
    }

    /// A list in which each item is a table or a text.
    pub(crate) fn tables_or_texts<T>(
        &self,
        key: &'a str,
        from_table: impl Fn(&Keys<'a>) -> T,
        from_text: impl Fn(String) -> T,
    ) -> Vec<T> {
        let read_item = |value: &'a Value<'a>| {
            if value.get_ref().is_table() {
                self.as_table(key, value).map(|keys| from_table(&keys))
            } else {
                self.as_text(key, value).map(&from_text)
            }
        };
        self.items(key).iter().filter_map(read_item).collect()
    }

    pub(crate) fn holds_number(&self, key: &str) -> bool {
        let value = self.find(key).map(|value| value.get_ref());
        matches!(value, Some(DeValue::Integer(_) | DeValue::Float(_)))
    }

    /// Whether the key holds a table, or a list that starts with one.
    pub(crate) fn holds_tables(&self, key: &'a str) -> bool {
        self.items(key)
            .first()
            .is_some_and(|value| value.get_ref().is_table())
    }

    /// Every key, for a table whose keys the user chooses.
    pub(crate) fn names(&self) -> Vec<&'a str> {
        self.table
            .keys()
            .map(|name| name.get_ref().as_ref())
            .collect()
    }
}

impl Drop for Keys<'_> {
    fn drop(&mut self) {
        let asked = self.asked.borrow();
        for name in self.names() {
            if !asked.contains(&name) {
                self.error(name, "unknown key", offer(name, &asked));
            }
        }
    }
}

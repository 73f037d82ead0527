//! Finds the columns of a file by the names that people and agencies give them.

use std::borrow::Cow;
use std::collections::BTreeMap;

use crate::base::format::{quoted, some_of};
use crate::base::log::{FileLocation, Log};
use crate::base::words::{alike, nearest, offer, plain};
use crate::input::table::cell::without_footnote;
use crate::study::settings::InputSettings;

/// The length to which a shapefile cuts the name of a field.
const DBF_NAME: usize = 10;

/// A column that an input may have.
#[derive(Clone, Debug)]
pub(crate) struct Field {
    pub name: Cow<'static, str>,
    /// Other names, parted by commas. Two that both occur are ambiguous, unless `|` joins them: then they hold
    /// the same thing, and the first is taken. Names after a semicolon count only if none before it occurs.
    spellings: &'static str,
    /// For a number, the words that may go with it.
    pub units: Option<&'static [&'static str]>,
    pub required: bool,
    /// Whether a blank cell of a table means "as above".
    pub fills_down: bool,
    /// Whether a spreadsheet's error in it is taken for a blank, since no result rests on that cell alone.
    pub is_forgiving: bool,
    /// Whether it counts whole things, so that "1.200" is doubtful in any file.
    pub is_count: bool,
    /// Whether two columns that could be it leave it out, where they would otherwise be an error.
    yields_to_doubt: bool,
}

pub(crate) const fn text(name: &'static str, spellings: &'static str) -> Field {
    Field {
        name: Cow::Borrowed(name),
        spellings,
        units: None,
        required: false,
        fills_down: false,
        is_forgiving: false,
        is_count: false,
        yields_to_doubt: false,
    }
}

pub(crate) const fn number(name: &'static str, spellings: &'static str) -> Field {
    measure(name, spellings, &[])
}

pub(crate) const fn measure(
    name: &'static str,
    spellings: &'static str,
    units: &'static [&'static str],
) -> Field {
    let mut field = text(name, spellings);
    field.units = Some(units);
    field
}

pub(crate) const fn milepost(name: &'static str, spellings: &'static str) -> Field {
    measure(name, spellings, &["milepost", "m.p.", "mp"])
}

pub(crate) const ROUTE: Field = text(
    "route",
    "route_id, route_name; subdiv, subdivision, rrsubdiv, railroad subdivision",
);
pub(crate) const SUB_SEGMENT: Field = text(
    "sub_segment",
    "sub_segment_no, sub_segment_number, sub_segment_id, sub_seg, sub_seg_id, sub_seg_no",
);
pub(crate) const BEGIN: Field = milepost(
    "begin",
    "begin_mp, beg_mp, from_mp, start_mp, mp_begin, mp_from, mp_start, bmp, begin_milepost, milepost_begin, \
     from_milepost, milepost_from, start_milepost, milepost_start",
);
pub(crate) const END: Field = milepost(
    "end",
    "end_mp, to_mp, mp_end, mp_to, emp, end_milepost, milepost_end, to_milepost, milepost_to",
);

impl Field {
    pub(crate) const fn required(mut self) -> Self {
        self.required = true;
        self
    }

    pub(crate) const fn filling_down(mut self) -> Self {
        self.fills_down = true;
        self
    }

    pub(crate) const fn forgiving(mut self) -> Self {
        self.is_forgiving = true;
        self
    }

    pub(crate) const fn counting(mut self) -> Self {
        self.is_count = true;
        self
    }

    /// For a field that files were read without, and must still be read.
    pub(crate) const fn unless_ambiguous(mut self) -> Self {
        self.yields_to_doubt = true;
        self
    }

    /// A number in a column that the study names.
    pub(crate) fn named(name: &str) -> Self {
        Self {
            name: Cow::Owned(name.to_owned()),
            ..number("", "")
        }
    }

    /// The columns that could be this field.
    fn candidates(&self, headings: &[Heading]) -> Vec<usize> {
        for (tier, spellings) in self.spellings.split(';').enumerate() {
            let groups = spellings
                .split(',')
                .chain((tier == 0).then_some(&*self.name));
            let matching = |spelling: &str| -> Vec<usize> {
                let (whole, cut) = (
                    plain(spelling),
                    plain(&spelling.trim().chars().take(DBF_NAME).collect::<String>()),
                );
                (0..headings.len())
                    .filter(|i| !whole.is_empty() && headings[*i].is(&whole, &cut))
                    .collect()
            };
            let first_of = |group: &str| {
                group
                    .split('|')
                    .map(matching)
                    .find(|found| !found.is_empty())
            };
            let mut found: Vec<usize> = groups.filter_map(first_of).flatten().collect();
            found.sort_unstable();
            found.dedup();
            if !found.is_empty() {
                return found;
            }
        }
        Vec::new()
    }
}

/// The column that a filter means by a name: as written, else in any case, else as our own fields are matched.
pub(crate) fn column_named(name: &str, headings: &[String]) -> Option<usize> {
    let cut: String = name.chars().take(DBF_NAME).collect();
    let tests: [&dyn Fn(&str) -> bool; 4] = [
        &|heading| heading == name,
        &|heading| heading.to_lowercase() == name.to_lowercase(),
        &|heading| alike(heading, name),
        &|heading| heading.to_lowercase() == cut.to_lowercase(),
    ];
    tests.iter().find_map(|test| {
        headings
            .iter()
            .position(|heading| !heading.is_empty() && test(heading))
    })
}

/// A column's name, made ready to compare.
struct Heading {
    whole: String,
    unmarked: String,
    may_be_cut: bool,
}

impl Heading {
    fn all(names: &[String]) -> Vec<Self> {
        let heading = |name: &String| {
            let may_be_cut = name.chars().count() == DBF_NAME;
            Self {
                whole: plain(name),
                unmarked: plain(without_footnote(name)),
                may_be_cut,
            }
        };
        names.iter().map(heading).collect()
    }

    fn is(&self, whole: &str, cut: &str) -> bool {
        self.whole == whole || self.unmarked == whole || (self.may_be_cut && self.whole == cut)
    }
}

/// The fields of an input, with the study's own names for them.
pub(crate) struct Schema<'a> {
    pub fields: Vec<Field>,
    chosen: &'a BTreeMap<String, String>,
}

impl<'a> Schema<'a> {
    pub(crate) fn new(fields: Vec<Field>, input: &'a InputSettings) -> Self {
        Self {
            fields,
            chosen: &input.fields,
        }
    }

    fn choice(&self, field: &Field) -> Option<&str> {
        self.chosen
            .iter()
            .find(|(ours, _)| alike(ours, &field.name))
            .map(|(_, theirs)| theirs.as_str())
    }

    /// For each field, the columns that could be it. A column that the study gives to one field is no other's.
    fn candidates(&self, names: &[String]) -> Vec<Vec<usize>> {
        let headings = Heading::all(names);
        let named = |theirs: &str| -> Vec<usize> {
            let all = |test: &dyn Fn(&str) -> bool| {
                (0..names.len())
                    .filter(|i| test(&names[*i]))
                    .collect::<Vec<_>>()
            };
            let exact = all(&|name| name == theirs);
            let similar =
                || all(&|name| alike(name, theirs) || alike(without_footnote(name), theirs));
            let cut = || column_named(theirs, names).into_iter().collect::<Vec<_>>();
            [exact, similar(), cut()]
                .into_iter()
                .find(|found| !found.is_empty())
                .unwrap_or_default()
        };
        let is_taken = |column: &usize| {
            self.chosen
                .values()
                .any(|theirs| alike(theirs, &names[*column]))
        };
        let of = |field: &Field| match self.choice(field) {
            Some("") => Vec::new(),
            Some(theirs) => named(theirs),
            None => field
                .candidates(&headings)
                .into_iter()
                .filter(|column| !is_taken(column))
                .collect(),
        };
        let mut found: Vec<Vec<usize>> = self.fields.iter().map(of).collect();
        for (i, field) in self.fields.iter().enumerate() {
            let is_shared = |column: &usize| {
                found
                    .iter()
                    .filter(|theirs| theirs.contains(column))
                    .count()
                    > 1
            };
            let is_doubtful =
                found[i].len() > 1 || (found[i].iter().any(is_shared) && !field.is_count);
            if field.yields_to_doubt && is_doubtful && self.choice(field).is_none() {
                found[i].clear();
            }
        }
        found
    }

    /// Which of some headings name a field.
    pub(crate) fn recognises(&self, names: &[String]) -> Vec<bool> {
        let found = self.candidates(names);
        (0..names.len())
            .map(|column| found.iter().any(|columns| columns.contains(&column)))
            .collect()
    }

    /// Refuses `fields` entries that name no field. `others` belong to another input from the same file.
    pub(crate) fn check_choices(&self, others: &[Field], place: &FileLocation, log: &mut Log) {
        let known: Vec<&str> = self
            .fields
            .iter()
            .chain(others)
            .map(|field| &*field.name)
            .collect();
        for ours in self
            .chosen
            .keys()
            .filter(|ours| !known.iter().any(|name| alike(name, ours)))
        {
            log.error(
                &place.column("fields"),
                format!("{} is not a field of this input", quoted(ours)),
                offer(ours, &known),
            );
        }
    }

    /// The column of each field. `None` once a missing or ambiguous one has been logged.
    ///
    /// With `is_one_of_several`, an optional column that the study names may be in another file.
    pub(crate) fn resolve(
        &self,
        names: &[String],
        is_one_of_several: bool,
        place: &FileLocation,
        log: &mut Log,
    ) -> Option<Vec<Option<usize>>> {
        let (found, mut sound) = (self.candidates(names), true);
        let listed = some_of(
            names
                .iter()
                .filter(|name| !name.is_empty())
                .map(|name| quoted(name)),
            25,
        );
        for (field, columns) in self.fields.iter().zip(&found) {
            let entry =
                |theirs: &str| format!("`fields = {{ {} = {} }}`", field.name, quoted(theirs));
            let rival = |column: &usize| {
                let others = self
                    .fields
                    .iter()
                    .zip(&found)
                    .filter(|(other, _)| other.name != field.name);
                others.into_iter().find(|(other, theirs)| {
                    theirs.contains(column)
                        && !other.spellings.is_empty()
                        && self.choice(other).is_none()
                })
            };
            let (message, fix) = match (&columns[..], self.choice(field)) {
                ([], _) if is_one_of_several && !field.required => continue,
                ([], Some(theirs)) if !theirs.is_empty() => (
                    format!(
                        "there is no column {}, which `fields` names",
                        quoted(theirs)
                    ),
                    format!("The columns are {listed}."),
                ),
                ([], _) if field.required => {
                    let free = (0..names.len())
                        .filter(|i| !found.iter().any(|columns| columns.contains(i)));
                    let likely =
                        nearest(&field.name, free.map(|i| names[i].as_str())).unwrap_or("COLUMN");
                    (
                        format!("no column gives `{}`", field.name),
                        format!(
                            "Add one, or name it with {}. The columns are {listed}.",
                            entry(likely)
                        ),
                    )
                }
                ([first, _, ..], _) => (
                    format!(
                        "{} could each be `{}`",
                        some_of(columns.iter().map(|i| quoted(&names[*i])), 5),
                        field.name
                    ),
                    format!(
                        "Choose one with {}, or rename the other.",
                        entry(&names[*first])
                    ),
                ),
                ([only], None) if !field.spellings.is_empty() => match rival(only) {
                    Some((other, _)) => (
                        format!(
                            "{} could be `{}` or `{}`",
                            quoted(&names[*only]),
                            field.name,
                            other.name
                        ),
                        format!("If it is the first, say so with {}.", entry(&names[*only])),
                    ),
                    None => continue,
                },
                _ => continue,
            };
            log.error(place, message, fix);
            sound = false;
        }
        sound.then(|| {
            found
                .iter()
                .map(|columns| columns.first().copied())
                .collect()
        })
    }
}

//! The fields that an input may have, and the names that people and agencies give them.

use std::borrow::Cow;

/// A column that an input may have.
#[derive(Clone, Debug)]
pub(crate) struct Field {
    pub name: Cow<'static, str>,
    /// Other names, parted by commas. Two that both occur are ambiguous, unless `|` joins them:
    /// then they hold the same thing, and the first is taken. Names after a semicolon count only
    /// if none before it occurs.
    pub(super) aliases: &'static str,
    /// For a number, the words that may go with it. `None` for text.
    pub units: Option<&'static [&'static str]>,
    pub required: bool,
    /// Whether a blank cell of a table means "as above".
    pub fills_down: bool,
    /// Whether a spreadsheet's error in it is taken for a blank, since no result rests on that
    /// cell alone.
    pub ignores_errors: bool,
    /// Whether it counts whole things, so that "1.200" is suspect in any file.
    pub is_count: bool,
    /// Whether two columns that could be it leave it out, where they would otherwise be an error.
    pub(super) is_dropped_if_ambiguous: bool,
}

/// An optional field of text.
pub(crate) const fn text(name: &'static str, aliases: &'static str) -> Field {
    Field {
        name: Cow::Borrowed(name),
        aliases,
        units: None,
        required: false,
        fills_down: false,
        ignores_errors: false,
        is_count: false,
        is_dropped_if_ambiguous: false,
    }
}

/// An optional number without a unit.
pub(crate) const fn number(name: &'static str, aliases: &'static str) -> Field {
    quantity(name, aliases, &[])
}

/// An optional number that may be written with one of `units`, which are in lower case.
pub(crate) const fn quantity(
    name: &'static str,
    aliases: &'static str,
    units: &'static [&'static str],
) -> Field {
    let mut field = text(name, aliases);
    field.units = Some(units);
    field
}

/// An optional number that may be written as "MP 215.4".
pub(crate) const fn milepost(name: &'static str, aliases: &'static str) -> Field {
    quantity(name, aliases, &["milepost", "m.p.", "mp"])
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
    "begin_mp, beg_mp, from_mp, start_mp, mp_begin, mp_from, mp_start, bmp, begin_milepost, \
     milepost_begin, from_milepost, milepost_from, start_milepost, milepost_start",
);
pub(crate) const END: Field = milepost(
    "end",
    "end_mp, to_mp, mp_end, mp_to, emp, end_milepost, milepost_end, to_milepost, milepost_to",
);

impl Field {
    /// A number in a column that the study names.
    pub(crate) fn named(name: &str) -> Self {
        Self {
            name: Cow::Owned(name.to_owned()),
            ..number("", "")
        }
    }

    /// Makes it an error for a file to lack the column.
    pub(crate) const fn required(mut self) -> Self {
        self.required = true;
        self
    }

    /// See [`Self::fills_down`].
    pub(crate) const fn filling_down(mut self) -> Self {
        self.fills_down = true;
        self
    }

    /// See [`Self::ignores_errors`].
    pub(crate) const fn ignoring_errors(mut self) -> Self {
        self.ignores_errors = true;
        self
    }

    /// See [`Self::is_count`].
    pub(crate) const fn counting(mut self) -> Self {
        self.is_count = true;
        self
    }

    /// For a field that is not worth refusing a file over, if its column is in doubt.
    pub(crate) const fn unless_ambiguous(mut self) -> Self {
        self.is_dropped_if_ambiguous = true;
        self
    }
}

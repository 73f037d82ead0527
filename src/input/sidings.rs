//! Sidings, where trains wait with their engines idling.

use crate::base::log::Log;
use crate::input::reader::{Reader, Request};
use crate::input::table::field::{BEGIN, END, Field, ROUTE, text};
use crate::study::inputs::Siding;
use crate::study::settings::InputSettings;

static FIELDS: [Field; 4] = [
    text("name", "siding, siding_name; id"),
    BEGIN.required(),
    END.required(),
    ROUTE,
];

pub(super) fn read_sidings(
    reader: Reader<'_>,
    input: &InputSettings,
    log: &mut Log,
) -> Vec<Siding> {
    let mut sidings = Vec::new();
    reader.read(Request::table(input, &FIELDS), log, |row| {
        let Some(mileposts) = row.require("begin").mileposts() else {
            return;
        };
        let name = row.string("name");
        sidings.push(Siding {
            location: row.location(),
            name: name.unwrap_or_else(|| format!("siding {}", row.number)),
            route: row.string("route"),
            mileposts,
        });
    });
    sidings
}

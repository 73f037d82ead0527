//! The table of the sources that are not trains on the line.

use crate::base::words::Keyword;
use crate::propagation::SourceModel;
use crate::report::table::{Cell, Table, number, text};
use crate::study::inputs::FixedSource;

pub(super) fn fixed_sources(source_model: &SourceModel) -> Table {
    let name = source_model.name();

    Table::new(
        format!("Sources {name}"),
        format!("Stationary and yard sources: {name}"),
    )
    .columns(["Name", "Kind"])
    .group("Events", ["Day", "Night"])
    .group("Minutes", ["Day", "Night"])
    .columns(["Ldn at 100 ft (dBA)", "Level from"])
    .rows(source_model.fixed_sources().iter().map(source_row))
    .without_empty_columns()
}

fn source_row(source: &FixedSource) -> Vec<Cell> {
    let events = source.events();
    let minutes = source.minutes();
    let reference_level = &source.emitter.terms[0];

    vec![
        text(&source.name),
        text(source.kind.name()),
        number(events.map(|events| events.day), 1),
        number(events.map(|events| events.night), 1),
        number(minutes.map(|minutes| minutes.day), 1),
        number(minutes.map(|minutes| minutes.night), 1),
        number(source.ldn_100ft(), 1),
        text(reference_level.source),
    ]
}

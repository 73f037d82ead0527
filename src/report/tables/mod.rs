//! The tables of the workbook and the appendix, in their order.

mod findings;
mod given;

use super::Results;
use super::table::Table;
use crate::base::log::Warning;
use crate::input::fingerprint::Fingerprint;

/// Tables that belong together, under the heading that the appendix gives them.
pub(crate) struct Section {
    pub heading: &'static str,
    pub tables: Vec<Table>,
}

pub(crate) fn all(
    results: Results<'_>,
    warnings: &[Warning],
    inputs: &[Fingerprint],
) -> Vec<Section> {
    let each = |table: fn(Results<'_>, usize) -> Vec<Table>| {
        results
            .scenarios()
            .flat_map(|scenario| table(results, scenario))
            .collect::<Vec<_>>()
    };
    let sections = [
        (
            "Operations and shielding",
            [
                each(given::operations),
                vec![given::shielding(results)],
                each(given::fixtures),
            ]
            .concat(),
        ),
        (
            "Levels and contour distances",
            [each(findings::levels), each(findings::distances)].concat(),
        ),
        ("Receptors and people", each(findings::exposure)),
        (
            "Impact",
            [each(findings::impact), vec![findings::epa(results)]].concat(),
        ),
        ("Quiet crossings", each(findings::remedies)),
        (
            "Warnings and inputs",
            vec![given::warnings(warnings), given::inputs(results, inputs)],
        ),
    ];
    let filled = |(heading, tables): (_, Vec<Table>)| Section {
        heading,
        tables: tables
            .into_iter()
            .filter(|table| !table.rows.is_empty())
            .collect(),
    };
    sections
        .into_iter()
        .map(filled)
        .filter(|section| !section.tables.is_empty())
        .collect()
}

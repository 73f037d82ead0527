//! The tables of the land, receptors and people inside each contour, beside the baseline's.

use rustc_hash::FxHashMap;

use crate::base::format::{capital, round, short};
use crate::base::words::{Keyword, key};
use crate::exposure::counts::{ContourCount, LevelCounts};
use crate::report::results::Results;
use crate::report::scope::receptor_kinds;
use crate::report::table::{Cell, Table, change, number, text};
use crate::study::ids::{LevelId, ScenarioId, SubSegmentId};
use crate::study::inputs::ReceptorKind;

/// More than this would not fit across a page. Carried census counts go in further tables.
const QUANTITIES_PER_TABLE: usize = 4;

/// For each level: a scenario beside the baseline, or the baseline alone if it is the only one.
pub(super) fn exposure(results: Results<'_>, scenario: ScenarioId) -> Vec<Table> {
    if scenario == ScenarioId::BASELINE && results.compares_scenarios() {
        return Vec::new();
    }

    let comparison = Comparison::new(results, scenario);
    let quantities = quantities(results);
    let kinds = receptor_kinds(results);

    let mut tables = Vec::new();
    for level in results.levels().keys() {
        for (part, quantities) in quantities.chunks(QUANTITIES_PER_TABLE).enumerate() {
            let table = match part {
                0 => comparison.titled_table("Exposure", "Land, receptors and people", level),
                _ => comparison.titled_table("Census", "Further census counts", level),
            };
            tables.push(comparison.fill_by_sub_segment(table, level, quantities));
        }

        if results.receptor_levels().is_some() {
            let by_kind = |kinds| comparison.receptors_by_kind(level, kinds);
            tables.push(by_kind(ReceptorKind::ALL).abridged_to(by_kind(&kinds)));
        }
    }
    tables
}

/// Something that is counted inside a contour.
enum Quantity {
    Acres,
    Receptors,
    Census { heading: String, column: usize },
}

impl Quantity {
    fn heading(&self) -> &str {
        match self {
            Self::Acres => "Acres",
            Self::Receptors => "Receptors",
            Self::Census { heading, .. } => heading,
        }
    }

    fn decimals(&self) -> usize {
        match self {
            Self::Acres => 1,
            Self::Receptors | Self::Census { .. } => 0,
        }
    }

    fn value(&self, count: &ContourCount) -> Option<f64> {
        match self {
            Self::Acres => Some(count.acres),
            Self::Receptors => count.receptors().map(f64::from),
            Self::Census { column, .. } => count.census_count(*column),
        }
    }

    /// A scenario that lacks the sub-segment exposes nothing there, if the quantity is known.
    fn value_under(&self, counts: &LevelCounts, sub_segment: Option<SubSegmentId>) -> Option<f64> {
        match sub_segment {
            Some(sub_segment) => self.value(&counts.by_sub_segment[sub_segment]),
            None => self.value(&counts.total).and(Some(0.0)),
        }
    }
}

fn quantities(results: Results<'_>) -> Vec<Quantity> {
    let mut quantities = vec![Quantity::Acres, Quantity::Receptors];
    for column in results.census_columns() {
        quantities.push(Quantity::Census {
            heading: column.heading,
            column: column.index,
        });
    }
    quantities
}

/// The sub-segments that have one name in the scenarios that are compared.
struct MatchedSubSegment<'a> {
    name: &'a str,
    /// For each of [`Comparison::scenarios`]. `None` where it has no such sub-segment.
    ids: Vec<Option<SubSegmentId>>,
}

/// Scenarios that are tabled side by side.
struct Comparison<'a> {
    results: Results<'a>,
    /// The one that the tables are about.
    subject: ScenarioId,
    /// The baseline, and then the subject if that is another.
    scenarios: Vec<ScenarioId>,
    sub_segments: Vec<MatchedSubSegment<'a>>,
}

impl<'a> Comparison<'a> {
    fn new(results: Results<'a>, subject: ScenarioId) -> Self {
        let mut scenarios = vec![ScenarioId::BASELINE];
        if subject != ScenarioId::BASELINE {
            scenarios.push(subject);
        }

        Self {
            results,
            subject,
            sub_segments: match_sub_segments(results, &scenarios),
            scenarios,
        }
    }

    fn names(&self) -> impl Iterator<Item = &'a str> {
        let scenarios = self.scenarios.iter();
        scenarios.map(|&scenario| self.results.scenario_name(scenario))
    }

    /// The counts of each scenario at one level.
    fn counts(&self, level: LevelId) -> impl Iterator<Item = &'a LevelCounts> {
        let scenarios = self.scenarios.iter();
        scenarios.map(move |&scenario| &self.results.scenario_result(scenario).counts[level])
    }

    /// The headings of the cells that [`compared_cells`] makes.
    fn headings(&self) -> Vec<String> {
        let mut headings: Vec<String> = self.names().map(capital).collect();
        if self.subject != ScenarioId::BASELINE {
            headings.push("Change".into());
        }
        headings
    }

    /// An empty table, whose tab and title go on to name the level and the scenarios.
    fn titled_table(&self, tab: &str, title: &str, level: LevelId) -> Table {
        let level = short(self.results.levels()[level]);
        let subject = self.results.scenario_name(self.subject);
        let names = Vec::from_iter(self.names()).join(" and ");

        Table::new(
            format!("{tab} {level} {subject}"),
            format!("{title} at or above {level} dBA Ldn: {names}"),
        )
    }

    fn fill_by_sub_segment(&self, table: Table, level: LevelId, quantities: &[Quantity]) -> Table {
        let mut table = table.columns(["Sub-segment"]);
        let mut total = vec![text("Total")];
        for quantity in quantities {
            table = table.group(quantity.heading(), self.headings());
            let values = self
                .counts(level)
                .map(|counts| quantity.value(&counts.total));
            total.extend(compared_cells(values, quantity.decimals()));
        }

        let rows = self
            .sub_segments
            .iter()
            .map(|sub_segment| self.sub_segment_row(sub_segment, level, quantities));
        table
            .rows(rows)
            .total(total)
            .note(
                "Each is counted once, under the sub-segment that is loudest there. Totals are \
                 added before rounding.",
            )
            .without_empty_columns()
    }

    fn sub_segment_row(
        &self,
        sub_segment: &MatchedSubSegment<'_>,
        level: LevelId,
        quantities: &[Quantity],
    ) -> Vec<Cell> {
        let mut row = vec![text(sub_segment.name)];
        for quantity in quantities {
            let values = self
                .counts(level)
                .zip(&sub_segment.ids)
                .map(|(counts, &id)| quantity.value_under(counts, id));
            row.extend(compared_cells(values, quantity.decimals()));
        }
        row
    }

    fn receptors_by_kind(&self, level: LevelId, kinds: &[ReceptorKind]) -> Table {
        let rows = kinds.iter().map(|&kind| {
            self.receptor_row(kind.heading(), level, |count| count.receptors_of_kind(kind))
        });

        self.titled_table("Kinds", "Receptors by kind", level)
            .columns(["Kind"])
            .columns(self.headings())
            .rows(rows)
            .total(self.receptor_row("Total", level, ContourCount::receptors))
    }

    fn receptor_row(
        &self,
        label: &str,
        level: LevelId,
        receptors: impl Fn(&ContourCount) -> Option<u32>,
    ) -> Vec<Cell> {
        let values = self
            .counts(level)
            .map(|counts| receptors(&counts.total).map(f64::from));

        let mut row = vec![text(label)];
        row.extend(compared_cells(values, 0));
        row
    }
}

/// Pairs up the sub-segments of some scenarios by name, in the order in which they first appear.
fn match_sub_segments<'a>(
    results: Results<'a>,
    scenarios: &[ScenarioId],
) -> Vec<MatchedSubSegment<'a>> {
    let mut matched = Vec::new();
    let mut row_by_name = FxHashMap::default();

    for (column, &scenario) in scenarios.iter().enumerate() {
        for (id, sub_segment) in results.track(scenario).sub_segments.iter_enumerated() {
            let row = *row_by_name
                .entry(key(&sub_segment.id))
                .or_insert(matched.len());
            if row == matched.len() {
                matched.push(MatchedSubSegment {
                    name: &sub_segment.id,
                    ids: vec![None; scenarios.len()],
                });
            }
            matched[row].ids[column] = Some(id);
        }
    }
    matched
}

/// A cell for each scenario's value and, if there are two, one for the change between them.
fn compared_cells(values: impl Iterator<Item = Option<f64>>, decimals: usize) -> Vec<Cell> {
    let values: Vec<Option<f64>> = values.collect();
    let mut cells: Vec<Cell> = values
        .iter()
        .map(|&value| number(value, decimals))
        .collect();

    // The change is that of the printed numbers, so that the table adds up for a reader.
    if let [before, after] = values[..] {
        let difference = before
            .zip(after)
            .map(|(before, after)| round(after, decimals) - round(before, decimals));
        cells.push(change(difference, decimals));
    }
    cells
}

//! The tables of levels beside the track, and of the distances to the contours.

use crate::acoustics::shielding::ShieldingCondition;
use crate::acoustics::train::Metric;
use crate::acoustics::units::{Decibels, Feet};
use crate::base::format::{capital, short};
use crate::base::words::Keyword;
use crate::exposure::traffic::TrafficChange;
use crate::propagation::{Beside, SourceModel};
use crate::report::results::Results;
use crate::report::scope::{shielding_conditions, sounds_horns};
use crate::report::table::{Cell, Table, change, number, text, yes_or_no};
use crate::study::ids::{ScenarioId, SubSegmentId};
use crate::track::GREATEST_SPACING_FT;
use crate::track::layout::SubSegment;

/// The distances from the track at which levels are tabled, and their headings.
const DISTANCES: [Feet; 2] = [Feet(50.0), Feet(100.0)];
const DISTANCE_HEADINGS: [&str; 2] = ["50 ft", "100 ft"];

/// The unshielded Ldn beside each sub-segment, and how its traffic differs from the baseline's.
pub(super) fn trackside_levels(results: Results<'_>, scenario: ScenarioId) -> Table {
    let in_use = places_in_use(results.source_model(scenario));
    level_table(results, scenario, Beside::ALL).abridged_to(level_table(results, scenario, in_use))
}

/// A scenario in which no horn sounds is no louder at a crossing.
fn places_in_use(source_model: &SourceModel) -> &'static [Beside] {
    if sounds_horns(source_model) {
        Beside::ALL
    } else {
        &[Beside::Wayside]
    }
}

fn place_heading(beside: Beside) -> &'static str {
    match beside {
        Beside::Wayside => "Wayside",
        Beside::Crossing => "At a crossing",
    }
}

fn level_table(results: Results<'_>, scenario: ScenarioId, places: &[Beside]) -> Table {
    let source_model = results.source_model(scenario);
    let name = source_model.name();
    let is_compared = scenario != ScenarioId::BASELINE;

    let mut rows = Vec::new();
    for (sub_segment, traffic) in results.scenario_result(scenario).traffic.iter_enumerated() {
        let mut row = level_row(source_model, sub_segment, places);
        if is_compared {
            row.extend(change_cells(traffic));
        }
        rows.push(row);
    }

    let title = format!("Unshielded Ldn beside the track (dBA): {name}");
    let mut table = Table::new(format!("Levels {name}"), title).columns(["Sub-segment", "Miles"]);
    for &beside in places {
        table = table.group(place_heading(beside), DISTANCE_HEADINGS);
    }
    let table = with_sharing_note(table.rows(rows), source_model);
    if !is_compared {
        return table;
    }

    let against = format!("Against {}", results.scenario_name(ScenarioId::BASELINE));
    let thresholds = results.thresholds();
    let note = format!(
        "An analysis is required where trains rise by {} a day, or trains or vehicles by {}% \
         (49 CFR 1105.7(e)).",
        short(thresholds.trains_added),
        short(thresholds.traffic_growth_percent)
    );
    table
        .group(
            &against,
            ["Trains per day", "Wayside Ldn (dB)", "Analysis required"],
        )
        .note(note)
}

fn level_row(
    source_model: &SourceModel,
    sub_segment: SubSegmentId,
    places: &[Beside],
) -> Vec<Cell> {
    let track = source_model.track();
    let stretch = source_model.loudest_stretch(sub_segment);

    let mut row = vec![
        text(&track.sub_segments[sub_segment].id),
        number(track.miles(sub_segment), 2),
    ];
    for &beside in places {
        for distance in DISTANCES {
            let level = source_model.level_beside(stretch, beside, Metric::Ldn, distance);
            row.push(number(level.map(|level| level.0), 1));
        }
    }
    row
}

fn change_cells(traffic: &TrafficChange) -> [Cell; 3] {
    [
        change(traffic.trains_added(), 1),
        change(traffic.change_db(), 1),
        yes_or_no(traffic.needs_analysis),
    ]
}

/// How far from each sub-segment the Ldn falls to `level`, in dBA.
pub(super) fn contour_distances(source_model: &SourceModel, level: f64) -> Table {
    let table = |places, conditions| distance_table(source_model, level, places, conditions);
    let conditions = shielding_conditions(source_model);
    table(Beside::ALL, ShieldingCondition::ALL)
        .abridged_to(table(places_in_use(source_model), &conditions))
}

fn distance_table(
    source_model: &SourceModel,
    level: f64,
    places: &[Beside],
    conditions: &[ShieldingCondition],
) -> Table {
    let name = source_model.name();
    let tab = format!("Distances {} {name}", short(level));
    let title = format!("Feet from the track to {} dBA Ldn: {name}", short(level));

    let mut table = Table::new(tab, title).columns(["Sub-segment"]);
    for &beside in places {
        let place = place_heading(beside);
        table = match conditions {
            [_only] => table.columns([place]),
            _ => table.group(
                &format!("{place}, by shielding"),
                conditions.iter().map(|condition| capital(condition.name())),
            ),
        };
    }

    let row = |(id, sub_segment): (SubSegmentId, &SubSegment)| {
        let stretch = source_model.loudest_stretch(id);
        let mut row = vec![text(&sub_segment.id)];
        for &beside in places {
            for &condition in conditions {
                let reach = source_model.reach_beside(stretch, beside, condition, Decibels(level));
                row.push(number(reach.0, 0));
            }
        }
        row
    };
    let rows = source_model.track().sub_segments.iter_enumerated().map(row);
    with_sharing_note(table.rows(rows), source_model)
}

fn with_sharing_note(table: Table, source_model: &SourceModel) -> Table {
    if !source_model.track().has_shared_lines() {
        return table;
    }
    table.note(format!(
        "Lines that run side by side within {GREATEST_SPACING_FT} ft share their trains equally. \
         This table takes them as one line with all of the trains."
    ))
}

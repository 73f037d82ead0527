//! The tables of levels beside the track, and of the distances to the contours.

use crate::acoustics::shielding::ShieldingCondition;
use crate::acoustics::train::Metric;
use crate::acoustics::units::{Decibels, Feet};
use crate::base::format::{capital, short};
use crate::base::words::Keyword;
use crate::exposure::traffic::TrafficChange;
use crate::propagation::{Beside, SourceModel};
use crate::report::results::Results;
use crate::report::table::{Cell, Table, change, number, text, yes_or_no};
use crate::study::ids::{ScenarioId, SubSegmentId};
use crate::track::GREATEST_SPACING_FT;

/// The distances from the track at which levels are tabled, and their headings.
const DISTANCES: [Feet; 2] = [Feet(50.0), Feet(100.0)];
const DISTANCE_HEADINGS: [&str; 2] = ["50 ft", "100 ft"];

/// The unshielded Ldn beside each sub-segment, and how its traffic differs from the baseline's.
pub(super) fn trackside_levels(results: Results<'_>, scenario: ScenarioId) -> Table {
    let source_model = results.source_model(scenario);
    let name = source_model.name();
    let is_compared = scenario != ScenarioId::BASELINE;

    let mut rows = Vec::new();
    for (sub_segment, traffic) in results.scenario_result(scenario).traffic.iter_enumerated() {
        let mut row = level_row(source_model, sub_segment);
        if is_compared {
            row.extend(change_cells(traffic));
        }
        rows.push(row);
    }

    let title = format!("Unshielded Ldn beside the track (dBA): {name}");
    let table = Table::new(format!("Levels {name}"), title)
        .columns(["Sub-segment", "Miles"])
        .group("Wayside", DISTANCE_HEADINGS)
        .group("At a crossing", DISTANCE_HEADINGS)
        .rows(rows);
    let table = with_sharing_note(table, source_model);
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

fn level_row(source_model: &SourceModel, sub_segment: SubSegmentId) -> Vec<Cell> {
    let track = source_model.track();
    let stretch = source_model.loudest_stretch(sub_segment);

    let mut row = vec![
        text(&track.sub_segments[sub_segment].id),
        number(track.miles(sub_segment), 2),
    ];
    for &beside in Beside::ALL {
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
    let name = source_model.name();
    let tab = format!("Distances {} {name}", short(level));
    let title = format!("Feet from the track to {} dBA Ldn: {name}", short(level));
    let conditions: Vec<String> = ShieldingCondition::ALL
        .iter()
        .map(|condition| capital(condition.name()))
        .collect();

    let sub_segments = source_model.track().sub_segments.keys();
    let rows = sub_segments.map(|id| distance_row(source_model, id, Decibels(level)));
    let table = Table::new(tab, title)
        .columns(["Sub-segment"])
        .group("Wayside, by shielding", &conditions)
        .group("At a crossing, by shielding", &conditions)
        .rows(rows);
    with_sharing_note(table, source_model)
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

fn distance_row(
    source_model: &SourceModel,
    sub_segment: SubSegmentId,
    level: Decibels,
) -> Vec<Cell> {
    let stretch = source_model.loudest_stretch(sub_segment);

    let mut row = vec![text(&source_model.track().sub_segments[sub_segment].id)];
    for &beside in Beside::ALL {
        for &condition in ShieldingCondition::ALL {
            let distance = source_model.reach_beside(stretch, beside, condition, level);
            row.push(number(distance.0, 0));
        }
    }
    row
}

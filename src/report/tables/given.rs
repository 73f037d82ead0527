//! The tables of what a run was given.

use crate::acoustics::shielding::ShieldingCondition;
use crate::acoustics::train::{HornKind, Power, Service};
use crate::acoustics::units::Feet;
use crate::base::format::capital;
use crate::base::log::Warning;
use crate::base::warning_groups::WarningGroup;
use crate::base::words::Keyword;
use crate::input::fingerprint::Fingerprint;
use crate::report::Results;
use crate::report::table::{Cell, Table, given, number, text};
use crate::study::inputs::{Barrier, FixedSource, Operation};

fn word<W: Keyword>(word: Option<W>) -> Cell {
    text(word.map_or("", Keyword::name))
}

pub(super) fn operations(results: Results<'_>, scenario: usize) -> Vec<Table> {
    let scene = results.source_model(scenario);
    let rows = &scene.layout.track.operations;
    let is_usual = |row: &Operation| {
        (row.train.power, row.train.service, row.train.horn)
            == (Power::Diesel, Service::Freight, HornKind::Locomotive)
    };
    let shows_kind = !rows.iter().all(is_usual);
    let row = |row: &Operation| {
        let (train, optional) = (&row.train, |value: &Option<String>| {
            text(value.clone().unwrap_or_default())
        });
        let kind = shows_kind.then(|| {
            format!("{}, {}, {} horn", train.power, train.service, train.horn)
                .replace("none horn", "no horn")
        });
        let others = [
            train
                .car_length
                .map(|length| format!("cars {} ft", length.0)),
            train
                .wheel_flats
                .map(|share| format!("flats on {:.0}%", 100.0 * share)),
            train.wear.map(|wear| wear.to_string()),
            train.motion.map(|motion| motion.to_string()),
            row.counts
                .evening
                .map(|trains| format!("{trains} by evening")),
            row.counts
                .peak_hour
                .map(|trains| format!("{trains} in the peak hour")),
        ];
        vec![
            optional(&row.route),
            optional(&row.segment),
            text(&row.sub_segment),
            text(&row.label),
            given(row.mileposts.map(|range| range[0]), 1),
            given(row.mileposts.map(|range| range[1]), 1),
            given(row.counts.total(), 1),
            number(row.counts.day, 2),
            number(row.counts.night, 2),
            given(train.locomotives, 1),
            given(train.cars, 1),
            number(row.described().map(|train| train.speed.0), 1),
            given(
                row.described()
                    .filter(|train| train.power.has_throttle())
                    .map(|train| train.throttle),
                0,
            ),
            word(row.described().map(|train| train.track)),
            word(row.shielding),
            text(
                kind.into_iter()
                    .chain(others.into_iter().flatten())
                    .collect::<Vec<_>>()
                    .join("; "),
            ),
        ]
    };
    let table = Table::new(
        format!("Operations {}", scene.name),
        format!("Rail line operations: {}", scene.name),
    )
    .columns(["Route", "Segment", "Sub-segment", "Train"])
    .group("Milepost", ["Begin", "End"])
    .group("Trains per day", ["Total", "Day", "Night"])
    .columns([
        "Average locos",
        "Average cars",
        "Speed (mph)",
        "Throttle setting",
        "Track condition",
        "Shielding",
        "Other",
    ])
    .rows(rows.iter().map(row))
    .note("Night is 10 pm to 7 am. CWR is continuous welded rail.");
    vec![table.without_empty_columns()]
}

pub(super) fn shielding(results: Results<'_>) -> Table {
    let (model, starts) = (&results.source_model(0).environment.model, || {
        (1..=11).map(|hundreds| 100.0 * f64::from(hundreds))
    });
    let row = |condition: &ShieldingCondition| {
        let losses = starts().map(|feet| number(model.bands(*condition).at(Feet(feet)).loss.0, 1));
        std::iter::once(text(capital(condition.name())))
            .chain(losses)
            .collect()
    };
    Table::new("Shielding", "Shielding by buildings (dB)")
        .columns(["Condition"])
        .group("From this distance outwards (ft)", starts().map(|feet| crate::base::format::grouped(feet, 0)))
        .rows(ShieldingCondition::ALL.iter().map(row))
        .note("The conditions of the FRA horn noise model, as in Table G-4 of the STB's CSXT-LIRC assessment (2013).")
}

pub(super) fn fixtures(results: Results<'_>, scenario: usize) -> Vec<Table> {
    let scene = results.source_model(scenario);
    let source = |source: &FixedSource| {
        let activity = [source.events(), source.minutes()]
            .into_iter()
            .flat_map(|counts| [counts.map(|c| c.day), counts.map(|c| c.night)]);
        let names = [text(&source.name), text(source.kind.name())].into_iter();
        names
            .chain(activity.map(|count| number(count, 1)))
            .chain([
                number(source.ldn_100ft(), 1),
                text(source.emitter.terms[0].source),
            ])
            .collect()
    };
    let sources = Table::new(
        format!("Sources {}", scene.name),
        format!("Stationary and yard sources: {}", scene.name),
    )
    .columns(["Name", "Kind"])
    .group("Events", ["Day", "Night"])
    .group("Minutes", ["Day", "Night"])
    .columns(["Ldn at 100 ft (dBA)", "Level from"]);
    let barrier = |barrier: &Barrier| {
        vec![
            text(&barrier.name),
            text(barrier.kind.name()),
            given(barrier.height.0, 0),
            number(barrier.length_ft(), 0),
        ]
    };
    let barriers = Table::new(
        format!("Barriers {}", scene.name),
        format!("Barriers: {}", scene.name),
    )
    .columns(["Name", "Kind", "Height (ft)", "Length (ft)"]);
    vec![
        sources
            .rows(scene.layout.sources.iter().map(source))
            .without_empty_columns(),
        barriers.rows(scene.layout.barriers.iter().map(barrier)),
    ]
}

pub(super) fn warnings(warnings: &[Warning]) -> Table {
    let rows = |group: WarningGroup<'_>| {
        let row = |place: &str, message: &str| {
            let place = [group.file, place]
                .into_iter()
                .filter(|part| !part.is_empty())
                .collect::<Vec<_>>()
                .join(", ");
            vec![
                text(group.code.name()),
                text(place),
                text(capital(message)),
                text(if group.accepted { "yes" } else { "no" }),
            ]
        };
        let listed = group
            .messages
            .iter()
            .map(|one| row(&one.place, &one.message));
        listed
            .chain(group.remainder().map(|remainder| row("", &remainder)))
            .collect::<Vec<_>>()
    };
    let none = warnings.is_empty().then(|| {
        vec![
            text(""),
            text(""),
            text("The run gave no warnings."),
            text(""),
        ]
    });
    Table::new("Warnings", "Warnings")
        .columns(["Code", "Where", "Finding", "Accepted"])
        .rows(
            WarningGroup::all(warnings)
                .into_iter()
                .flat_map(rows)
                .chain(none),
        )
        .without_empty_columns()
}

pub(super) fn inputs(results: Results<'_>, inputs: &[Fingerprint]) -> Table {
    let named = results.study.settings.inputs();
    let row = |input: &Fingerprint| {
        let own = named
            .iter()
            .find(|(_, named)| named.files.contains(&input.file))?
            .1;
        let filter = [
            own.layer.as_ref().map(|layer| format!("layer {layer}")),
            own.filter.as_ref().map(|filter| format!("where {filter}")),
        ];
        let file = std::iter::once(input.file.clone())
            .chain(filter.into_iter().flatten())
            .collect::<Vec<_>>()
            .join(", ");
        Some(vec![
            text(&input.role),
            text(file),
            text(own.credit.clone().unwrap_or_default()),
            text(input.sha256.get(..12)?),
        ])
    };
    // A folder, such as a File Geodatabase, has no one hash.
    let folders = named
        .iter()
        .flat_map(|(role, input)| input.files.iter().map(move |file| (*role, file)));
    let folders = folders
        .filter(|(_, file)| inputs.iter().all(|input| input.file != **file))
        .map(|(role, file)| vec![text(role), text(file), text(""), text("")]);
    Table::new("Inputs", "Inputs")
        .columns(["Used as", "File", "Credit", "SHA-256 begins"])
        .rows(inputs.iter().filter_map(row).chain(folders))
        .note("run.json has the whole hash of each file and of its sidecar files.")
        .without_empty_columns()
}

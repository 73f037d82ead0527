//! The tables of what a run found.

use rustc_hash::FxHashMap;

use crate::acoustics::shielding::ShieldingCondition;
use crate::acoustics::train::Metric;
use crate::acoustics::units::{Decibels, Feet};
use crate::base::format::{capital, round, short};
use crate::base::words::{Keyword, key};
use crate::exposure::counts::{ContourCount, EPA_BANDS, epa_level};
use crate::exposure::impact::ImpactCounts;
use crate::exposure::quiet::QuietZoneCandidate;
use crate::propagation::scene::Beside;
use crate::report::Results;
use crate::report::layers::tallies;
use crate::report::table::{Cell, Table, change, given, number, text};
use crate::study::inputs::ReceptorKind;

const REMEDIES_PRINTED: usize = 15;

pub(super) fn levels(results: Results<'_>, scenario: usize) -> Vec<Table> {
    let (scene, thresholds) = (
        results.source_model(scenario),
        &results.study.settings.impact.thresholds,
    );
    let row = |(i, emission): (usize, &crate::exposure::emission::Emission)| {
        let level = |beside, feet| {
            number(
                scene
                    .level_beside(scene.loudest_stretch(i), beside, Metric::Ldn, Feet(feet))
                    .map(|level| level.0),
                1,
            )
        };
        let own = [
            text(results.sub_segment(scenario, Some(i))),
            number(scene.layout.track.miles(i), 2),
        ];
        let levels = Beside::ALL
            .iter()
            .flat_map(|beside| [50.0, 100.0].map(|feet| level(*beside, feet)));
        let added = emission.now.counts.total() - emission.before.counts.total();
        let changes = [
            change(added, 1),
            change(emission.change_db(), 1),
            text(if emission.needs_analysis { "yes" } else { "no" }),
        ];
        own.into_iter()
            .chain(levels)
            .chain(changes.into_iter().filter(|_| scenario > 0))
            .collect()
    };
    let table = Table::new(
        format!("Levels {}", scene.name),
        format!("Unshielded Ldn beside the track (dBA): {}", scene.name),
    )
    .columns(["Sub-segment", "Miles"])
    .group("Wayside", ["50 ft", "100 ft"])
    .group("At a crossing", ["50 ft", "100 ft"])
    .rows(
        results.outcomes[scenario]
            .emissions
            .iter()
            .enumerate()
            .map(row),
    );
    vec![match scenario {
        0 => table,
        _ => table.group(&format!("Against {}", results.source_model(0).name), ["Trains per day", "Wayside Ldn (dB)", "Analysis required"]).note(format!(
            "An analysis is required where trains rise by {} a day, or trains or vehicles by {}% (49 CFR 1105.7(e)).",
            short(thresholds.trains_added),
            short(thresholds.traffic_growth_percent)
        )),
    }]
}

pub(super) fn distances(results: Results<'_>, scenario: usize) -> Vec<Table> {
    let scene = results.source_model(scenario);
    let table = |level: &f64| {
        let row = |i: usize| {
            let stretch = scene.loudest_stretch(i);
            let reach = move |beside: &Beside| {
                ShieldingCondition::ALL
                    .iter()
                    .map(|c| {
                        number(
                            scene.reach_beside(stretch, *beside, *c, Decibels(*level)).0,
                            0,
                        )
                    })
                    .collect::<Vec<_>>()
            };
            std::iter::once(text(results.sub_segment(scenario, Some(i))))
                .chain(Beside::ALL.iter().flat_map(reach))
                .collect()
        };
        let conditions = || {
            ShieldingCondition::ALL
                .iter()
                .map(|condition| capital(condition.name()))
        };
        Table::new(
            format!("Distances {} {}", short(*level), scene.name),
            format!(
                "Feet from the track to {} dBA Ldn: {}",
                short(*level),
                scene.name
            ),
        )
        .columns(["Sub-segment"])
        .group("Wayside, by shielding", conditions())
        .group("At a crossing, by shielding", conditions())
        .rows((0..scene.layout.track.sub_segments.len()).map(row))
    };
    results.levels().iter().map(table).collect()
}

type Measure = (String, Box<dyn Fn(&ContourCount) -> Option<f64>>, usize);

/// One table for each level: a scenario beside the baseline, or the baseline alone if it is the only one.
pub(super) fn exposure(results: Results<'_>, scenario: usize) -> Vec<Table> {
    let sides: &[usize] = match scenario {
        0 if results.study.settings.compares_scenarios() => return Vec::new(),
        0 => &[0],
        _ => &[0, scenario],
    };
    let names: Vec<&str> = sides
        .iter()
        .map(|side| &*results.source_model(*side).name)
        .collect();
    let headings = || {
        names
            .iter()
            .map(|name| capital(name))
            .chain((scenario > 0).then(|| "Change".into()))
    };
    // The change is that of the numbers as they are printed, so that the table adds up for a reader.
    let cells = |values: Vec<Option<f64>>, decimals: usize| {
        let moved = (scenario > 0).then(|| {
            change(
                values[0]
                    .zip(values[1])
                    .map(|(a, b)| round(b, decimals) - round(a, decimals)),
                decimals,
            )
        });
        values
            .iter()
            .map(|value| number(*value, decimals))
            .chain(moved)
            .collect::<Vec<_>>()
    };
    let (mut ids, mut known) = (
        Vec::<(&str, [Option<usize>; 2])>::new(),
        FxHashMap::default(),
    );
    for (slot, side) in sides.iter().enumerate() {
        for (i, sub_segment) in results
            .source_model(*side)
            .layout
            .track
            .sub_segments
            .iter()
            .enumerate()
        {
            let row = *known.entry(key(&sub_segment.id)).or_insert(ids.len());
            ids.extend((row == ids.len()).then_some((&*sub_segment.id, [None; 2])));
            ids[row].1[slot] = Some(i);
        }
    }
    let mut measures: Vec<Measure> = vec![
        ("Acres".into(), Box::new(|c| Some(c.acres)), 1),
        (
            "Receptors".into(),
            Box::new(|c| c.receptors().map(f64::from)),
            0,
        ),
    ];
    measures.extend(
        tallies(results.study.settings)
            .into_iter()
            .map(|(_, alias, i)| {
                (
                    alias,
                    Box::new(move |c: &ContourCount| c.tally(i)) as Box<_>,
                    0,
                )
            }),
    );

    let mut tables = Vec::new();
    for (level, decibels) in results.levels().iter().enumerate() {
        let totals: Vec<Option<&ContourCount>> = sides
            .iter()
            .map(|side| Some(&results.outcomes[*side].totals[level]))
            .collect();
        let subject = format!(
            "at or above {} dBA Ldn: {}",
            short(*decibels),
            names.join(" and ")
        );
        let tab = |what: &str| {
            format!(
                "{what} {} {}",
                short(*decibels),
                results.source_model(scenario).name
            )
        };
        for (part, measures) in measures.chunks(4).enumerate() {
            let row = |id: &str, counts: &[Option<&ContourCount>]| {
                let values = measures.iter().flat_map(|(_, of, decimals)| {
                    // Where a scenario has no such sub-segment, it exposes nothing there.
                    let value = |(own, total): (&Option<&ContourCount>, &Option<&ContourCount>)| {
                        own.map_or_else(|| of((*total)?).map(|_| 0.0), of)
                    };
                    cells(counts.iter().zip(&totals).map(value).collect(), *decimals)
                });
                std::iter::once(text(id)).chain(values).collect()
            };
            let own = |indices: &[Option<usize>; 2]| {
                sides
                    .iter()
                    .zip(indices)
                    .map(|(side, i)| Some(&results.outcomes[*side].counts[level][(*i)?]))
                    .collect::<Vec<_>>()
            };
            let (short_name, what) = if part == 0 {
                ("Exposure", "Land, receptors and people")
            } else {
                ("Census", "Further census counts")
            };
            let table = measures.iter().fold(
                Table::new(tab(short_name), format!("{what} {subject}")).columns(["Sub-segment"]),
                |table, (name, ..)| table.group(name, headings()),
            );
            let table = table
                .rows(ids.iter().map(|(id, indices)| row(id, &own(indices))))
                .total(row("Total", &totals));
            tables.push(table.note("Each is counted once, under the sub-segment that is loudest there. Totals are added before rounding.").without_empty_columns());
        }
        let row = |name: &str, of: &dyn Fn(&ContourCount) -> Option<u32>| {
            [
                vec![text(name)],
                cells(
                    totals
                        .iter()
                        .map(|count| of((*count)?).map(f64::from))
                        .collect(),
                    0,
                ),
            ]
            .concat()
        };
        let kinds = ReceptorKind::ALL
            .iter()
            .map(|kind| row(kind.heading(), &|count| Some(count.kinds?[*kind as usize])));
        let table = Table::new(tab("Kinds"), format!("Receptors by kind {subject}"))
            .columns(["Kind"])
            .columns(headings());
        tables.extend(results.study.receptors.map(|_| {
            table
                .rows(kinds)
                .total(row("Total", &ContourCount::receptors))
        }));
    }
    tables
}

pub(super) fn impact(results: Results<'_>, scenario: usize) -> Vec<Table> {
    if scenario == 0 || !results.has_findings() {
        return Vec::new();
    }
    let (outcome, name, t) = (
        &results.outcomes[scenario],
        &results.source_model(scenario).name,
        &results.study.settings.impact.thresholds,
    );
    let total = outcome.findings(None, None);
    // The last two counts are of missing data, and are shown only if there is any.
    let shown = |i: &usize| *i < 6 || total.0[*i] > 0;
    let row = |label: &str, findings: ImpactCounts| {
        std::iter::once(text(label))
            .chain(
                (0..8)
                    .filter(shown)
                    .map(|i| number(f64::from(findings.0[i]), 0)),
            )
            .collect()
    };
    let table = |by: &str| {
        Table::new(
            format!("Impact by {} {name}", by.to_lowercase()),
            format!("Receptors with an impact, by {}: {name}", by.to_lowercase()),
        )
        .columns([by])
        .group(
            "STB thresholds",
            [
                format!("{} dBA only", short(t.level)),
                format!("+{} dB only", short(t.increase)),
                "Both".into(),
            ],
        )
        .columns(["Candidates for mitigation"])
        .group(
            "FTA impact",
            (4..8)
                .filter(shown)
                .map(|i| ["Moderate", "Severe", "Not judged", "Without background"][i - 4]),
        )
    };
    let note = format!(
        "Candidates for mitigation are at {} dBA or more and up by {} dB or more. Receptors under {} dBA in every scenario are counted only if they have an FTA impact.",
        short(t.mitigation_level),
        short(t.mitigation_increase),
        short(results.study.settings.quietest_receptor())
    );
    let sub_segments = (0..outcome.emissions.len()).map(|i| {
        row(
            results.sub_segment(scenario, Some(i)),
            outcome.findings(Some(i), None),
        )
    });
    let kinds = ReceptorKind::ALL
        .iter()
        .map(|kind| row(kind.heading(), outcome.findings(None, Some(*kind))));
    vec![
        table("Sub-segment")
            .rows(sub_segments)
            .total(row("Total", total))
            .note(note),
        table("Kind").rows(kinds).total(row("Total", total)),
    ]
}

pub(super) fn epa(results: Results<'_>) -> Table {
    let row = |scenario: usize| {
        let bands = results.bands(scenario, None)?;
        let eni = bands.impact();
        let rci = results.rci(scenario, None, results.bands(0, None));
        let index = [0, 1].map(|i| number(eni.index().map(|index| index[i]), 3));
        let measures = [number(eni.curvilinear, 0), number(eni.linear, 0)]
            .into_iter()
            .chain(index)
            .chain(rci.map(|percent| change(percent, 0)));
        Some(
            std::iter::once(text(&results.source_model(scenario).name))
                .chain(bands.0.map(|people| number(people, 0)))
                .chain(measures)
                .collect(),
        )
    };
    let band = |i: usize| {
        if i + 1 < EPA_BANDS {
            format!("{}–{}", epa_level(i), epa_level(i + 1))
        } else {
            format!("{}+", epa_level(i))
        }
    };
    let table = Table::new(
        "EPA measures",
        "People by band, and the EPA's measures of impact",
    )
    .columns(["Scenario"])
    .group("People, by Ldn (dBA)", (0..EPA_BANDS).map(band));
    ["ENI", "NII", "RCI (%)"]
        .into_iter()
        .fold(table, |table, name| table.group(name, ["Curve", "Linear"]))
        .rows(results.scenarios().filter_map(row))
        .note("ENI weights each person by the fractional impact of their band. NII is ENI per person, and RCI its change from the baseline.")
}

pub(super) fn remedies(results: Results<'_>, scenario: usize) -> Vec<Table> {
    let (scene, level) = (results.source_model(scenario), short(results.levels()[0]));
    let table = |groups: bool| {
        let mut ranked: Vec<&QuietZoneCandidate> = results.outcomes[scenario]
            .quiet_zones
            .iter()
            .filter(|remedy| remedy.is_group() == groups && remedy.freed[0].0 > 0)
            .collect();
        ranked.sort_by_key(|remedy| remedy.freed[0].1);
        let row = |remedy: &QuietZoneCandidate| {
            let first = &scene.layout.horns.crossings[remedy.crossings[0]];
            let street = first
                .crossing
                .name
                .as_deref()
                .filter(|_| !groups)
                .map_or(Cell::Blank, text);
            let (freed, rank) = remedy.freed[0];
            vec![
                number(f64::from(rank), 0),
                text(&remedy.ids),
                street,
                number(first.milepost, 2),
                given(remedy.group.map(|group| group as f64), 0),
                number(f64::from(freed), 0),
            ]
        };
        let (tab, subject) = if groups {
            ("Quiet groups", "a group of crossings")
        } else {
            ("Quiet crossings", "one crossing")
        };
        let table = Table::new(
            format!("{tab} {}", scene.name),
            format!("Receptors that would leave the {level} dBA contour if {subject} were silent: {}", scene.name),
        )
        .columns(["Rank", if groups { "Crossings" } else { "Crossing" }, "Street", "Milepost", "Group", "Receptors"])
        .rows(ranked.into_iter().map(row))
        .note(
            "A group is all the crossings whose horn zones overlap. Those that would free no receptor are not listed.",
        );
        // The appendix leaves the baseline's ranking to the workbook.
        let is_printed = scenario > 0 || !results.study.settings.compares_scenarios();
        Table {
            printed: Some(if is_printed { REMEDIES_PRINTED } else { 0 }),
            ..table.without_empty_columns()
        }
    };
    vec![table(false), table(true)]
}

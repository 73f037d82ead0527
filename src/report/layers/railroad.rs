//! The layers that tell of the railroad itself.

use super::{Builder, Geometry, Layer, Shape, by_scenario, with_scenario};
use crate::acoustics::shielding::ShieldingCondition;
use crate::acoustics::train::{Metric, Train};
use crate::acoustics::units::{Decibels, Feet};
use crate::base::words::Keyword;
use crate::exposure::gives_evenings;
use crate::exposure::quiet::QuietZoneCandidate;
use crate::propagation::scene::Beside;
use crate::report::Results;
use crate::study::inputs::{Barrier, FixedSource};
use crate::track::horns::PlacedCrossing;

pub(super) fn segments(results: Results<'_>) -> Layer<'_> {
    type Item = (usize, usize);
    let layout = move |scenario| &results.source_model(scenario).layout.track;
    let own = move |(s, i): &Item| &layout(*s).sub_segments[*i];
    let emission = move |(s, i): &Item| &results.outcomes[*s].emissions[*i];
    let rows = move |(s, i): &Item| {
        let all = &layout(*s).operations;
        results
            .source_model(*s)
            .loudest_stretch(*i)
            .operations
            .iter()
            .map(move |row| &all[*row])
    };
    // Where several kinds of train share the track, each counts by its number of trains.
    let mean = move |of: fn(&Train) -> f64| {
        move |item: &Item| {
            let weight = |trains: f64| {
                if emission(item).now.counts.total() > 0.0 {
                    trains
                } else {
                    1.0
                }
            };
            let sum = |of: &dyn Fn(&Train) -> f64| {
                rows(item)
                    .filter_map(|row| Some(weight(row.counts.total()) * of(row.described()?)))
                    .sum::<f64>()
            };
            sum(&of) / sum(&|_| 1.0)
        }
    };
    let level = move |metric, feet| {
        move |(s, i): &Item| {
            results
                .source_model(*s)
                .level_beside(
                    results.source_model(*s).loudest_stretch(*i),
                    Beside::Wayside,
                    metric,
                    Feet(feet),
                )
                .map(|level| level.0)
        }
    };
    let track = move |item: &Item| {
        rows(item)
            .filter_map(|row| row.described())
            .map(|train| train.track.name())
            .reduce(|a, b| if a == b { a } else { "mixed" })
    };
    with_scenario(results)
        .text("segment", "Segment", move |item| {
            own(item).segment.as_deref()
        })
        .text("sub_segment", "Sub-segment", move |item| &*own(item).id)
        .text("route", "Route", move |item| own(item).route.as_deref())
        .real("begin_mp", "Begin milepost", 4, move |item| {
            own(item).mileposts.map(|range| range[0])
        })
        .real("end_mp", "End milepost", 4, move |item| {
            own(item).mileposts.map(|range| range[1])
        })
        .real("miles", "Length (miles)", 4, move |(s, i)| {
            layout(*s).miles(*i)
        })
        .real("trains", "Trains a day", 4, move |item| {
            emission(item).now.counts.total()
        })
        .real("trains_day", "Trains by day", 4, move |item| {
            emission(item).now.counts.day
        })
        .real("trains_night", "Trains by night", 4, move |item| {
            emission(item).now.counts.night
        })
        .real(
            "locomotives",
            "Locomotives per train",
            2,
            mean(|train| train.locomotives),
        )
        .real("cars", "Cars per train", 2, mean(|train| train.cars))
        .real("speed_mph", "Speed (mph)", 2, mean(|train| train.speed.0))
        .real(
            "throttle",
            "Throttle notch",
            2,
            mean(|train| train.throttle),
        )
        .text("track", "Track condition", track)
        .real(
            "ldn_50ft",
            "Ldn at 50 ft (dBA)",
            3,
            level(Metric::Ldn, 50.0),
        )
        .real(
            "ldn_100ft",
            "Ldn at 100 ft (dBA)",
            3,
            level(Metric::Ldn, 100.0),
        )
        .only_if(gives_evenings(results.study.source_models), |layer| {
            layer.real(
                "cnel_100ft",
                "CNEL at 100 ft (dBA)",
                3,
                level(Metric::Cnel, 100.0),
            )
        })
        .real("change_db", "Change from baseline (dB)", 3, move |item| {
            emission(item).change_db()
        })
        .real("trains_added", "Trains a day added", 4, move |item| {
            emission(item).now.counts.total() - emission(item).before.counts.total()
        })
        .flag(
            "needs_analysis",
            "Crosses the STB thresholds",
            move |item| (item.0 > 0).then(|| emission(item).needs_analysis),
        )
        .layer(
            ["segments", "Sub-segments"],
            Geometry::Lines,
            by_scenario(results, |s| 0..layout(s).sub_segments.len()),
            move |(s, i)| {
                Shape::Lines(
                    layout(*s)
                        .stretches_of(*i)
                        .map(|stretch| layout(*s).points(stretch))
                        .collect(),
                )
            },
        )
}

pub(crate) fn distances(results: Results<'_>) -> Layer<'_> {
    type Item = (usize, (usize, Beside, ShieldingCondition, f64));
    let cases = |sub_segment| {
        let conditions = Beside::ALL.iter().flat_map(|beside| {
            ShieldingCondition::ALL
                .iter()
                .map(move |condition| (*beside, *condition))
        });
        conditions.flat_map(move |(beside, condition)| {
            results
                .levels()
                .iter()
                .map(move |level| (sub_segment, beside, condition, *level))
        })
    };
    let reach = move |(s, (i, beside, condition, level)): &Item| {
        results
            .source_model(*s)
            .reach_beside(
                results.source_model(*s).loudest_stretch(*i),
                *beside,
                *condition,
                Decibels(*level),
            )
            .0
    };
    with_scenario(results)
        .text("sub_segment", "Sub-segment", move |(s, (i, ..)): &Item| {
            results.sub_segment(*s, Some(*i))
        })
        .text("source", "Source", |(_, (_, beside, ..))| beside.name())
        .text("shielding", "Shielding", |(_, (.., condition, _))| {
            condition.name()
        })
        .real("level", "Ldn (dBA)", 3, |(_, (.., level))| *level)
        .real("distance_ft", "Distance from the track (ft)", 2, reach)
        .table(
            ["distances", "Contour distances"],
            by_scenario(results, |s| {
                (0..results.source_model(s).layout.track.sub_segments.len()).flat_map(cases)
            }),
        )
}

pub(super) fn crossings(results: Results<'_>) -> Layer<'_> {
    type Item<'a> = (usize, (usize, &'a PlacedCrossing));
    let remedy = move |(s, (i, _)): &Item<'_>| {
        let remedies = &results.outcomes[*s].quiet_zones;
        remedies
            .get(remedies.partition_point(|remedy| !remedy.is_group() && remedy.crossings[0] < *i))
            .filter(|remedy| remedy.crossings == [*i])
    };
    with_scenario::<(usize, &PlacedCrossing)>(results)
        .text("crossing_id", "Crossing", |(_, (_, placed))| {
            &*placed.crossing.id
        })
        .text("name", "Street", |(_, (_, placed))| {
            placed.crossing.name.as_deref()
        })
        .text("sub_segment", "Sub-segment", move |(s, (_, placed))| {
            results.sub_segment(*s, Some(placed.sub_segment))
        })
        .real("milepost", "Milepost", 3, |(_, (_, placed))| {
            placed.milepost
        })
        .real(
            "offset_ft",
            "Distance from the track (ft)",
            1,
            |(_, (_, placed))| placed.offset_ft,
        )
        .text("horn", "Horn sounds", |(_, (_, placed))| placed.horn.name())
        .text("reason", "Reason", |(_, (_, placed))| placed.reason)
        .whole(
            "receptors_freed",
            "Receptors freed if silent",
            move |item| remedy(item).map(|remedy| remedy.freed[0].0),
        )
        .whole("rank", "Rank by receptors freed", move |item| {
            remedy(item).map(|remedy| remedy.freed[0].1)
        })
        .whole(
            "horn_group",
            "Group of overlapping horn zones",
            move |item| remedy(item).and_then(|remedy| Some(remedy.group? as u32)),
        )
        .layer(
            ["crossings", "Crossings"],
            Geometry::Points,
            by_scenario(results, |s| {
                results
                    .source_model(s)
                    .layout
                    .horns
                    .crossings
                    .iter()
                    .enumerate()
            }),
            |(_, (_, placed))| Shape::Point(placed.at),
        )
}

pub(super) fn quiet_crossings(results: Results<'_>) -> Layer<'_> {
    let ranked = |s: usize| {
        let mut all: Vec<_> = (0..results.levels().len())
            .flat_map(|level| {
                results.outcomes[s]
                    .quiet_zones
                    .iter()
                    .map(move |remedy| (level, remedy))
            })
            .collect();
        all.sort_by_key(|(level, remedy)| (*level, remedy.is_group(), remedy.freed[*level].1));
        all
    };
    with_scenario::<(usize, &QuietZoneCandidate)>(results)
        .real("level", "Ldn (dBA)", 3, move |(_, (level, _))| {
            results.levels()[*level]
        })
        .text("crossing_ids", "Crossings", |(_, (_, remedy))| &*remedy.ids)
        .whole("crossings", "Number of crossings", |(_, (_, remedy))| {
            remedy.crossings.len() as u32
        })
        .whole(
            "horn_group",
            "Group of overlapping horn zones",
            |(_, (_, remedy))| remedy.group.map(|group| group as u32),
        )
        .whole(
            "receptors_freed",
            "Receptors freed if silent",
            |(_, (level, remedy))| remedy.freed[*level].0,
        )
        .whole(
            "rank",
            "Rank among single crossings, or among groups",
            |(_, (level, remedy))| remedy.freed[*level].1,
        )
        .table(
            ["quiet_crossings", "Gain from silent crossings"],
            by_scenario(results, ranked),
        )
}

fn any_sources<'a>(
    results: Results<'a>,
    names: [&'static str; 2],
    geometry: Geometry,
) -> Layer<'a> {
    let wanted = |s| {
        results
            .source_model(s)
            .layout
            .sources
            .iter()
            .filter(move |source| (source.points.len() == 1) == (geometry == Geometry::Points))
    };
    with_scenario::<&FixedSource>(results)
        .text("name", "Name", |(_, source)| &*source.name)
        .text("kind", "Kind", |(_, source)| source.kind.name())
        .real("events_day", "Events by day", 3, |(_, source)| {
            source.events().map(|counts| counts.day)
        })
        .real("events_night", "Events by night", 3, |(_, source)| {
            source.events().map(|counts| counts.night)
        })
        .real("minutes_day", "Minutes by day", 3, |(_, source)| {
            source.minutes().map(|counts| counts.day)
        })
        .real("minutes_night", "Minutes by night", 3, |(_, source)| {
            source.minutes().map(|counts| counts.night)
        })
        .real("height_ft", "Height (ft)", 1, |(_, source)| {
            source.emitter.height.0
        })
        .real("ldn_100ft", "Ldn at 100 ft (dBA)", 3, |(_, source)| {
            source.ldn_100ft()
        })
        .layer(
            names,
            geometry,
            by_scenario(results, wanted),
            |(_, source)| match source.points[..] {
                [only] => Shape::Point(only),
                _ => Shape::Lines(vec![source.points.clone()]),
            },
        )
}

pub(super) fn sources(results: Results<'_>) -> Layer<'_> {
    any_sources(results, ["sources", "Stationary sources"], Geometry::Points)
}

pub(super) fn source_lines(results: Results<'_>) -> Layer<'_> {
    any_sources(results, ["source_lines", "Moving sources"], Geometry::Lines)
}

pub(super) fn barriers(results: Results<'_>) -> Layer<'_> {
    with_scenario::<&Barrier>(results)
        .text("name", "Name", |(_, barrier)| &*barrier.name)
        .text("kind", "Kind", |(_, barrier)| barrier.kind.name())
        .real("height_ft", "Height (ft)", 2, |(_, barrier)| {
            barrier.height.0
        })
        .real("length_ft", "Length (ft)", 1, |(_, barrier)| {
            barrier.length_ft()
        })
        .layer(
            ["barriers", "Barriers"],
            Geometry::Lines,
            by_scenario(results, |s| &results.source_model(s).layout.barriers),
            |(_, barrier)| Shape::Lines(barrier.parts.clone()),
        )
}

pub(super) fn shielding(results: Results<'_>) -> Layer<'_> {
    let zones = &results.source_model(0).environment.zones;
    Builder::new()
        .text("condition", "Shielding condition", |i: &usize| {
            zones.conditions[*i].name()
        })
        .layer(
            ["shielding", "Shielding zones"],
            Geometry::Polygons,
            (0..zones.conditions.len()).collect(),
            |i| Shape::Polygons(&zones.polygons.areas()[*i].0),
        )
}

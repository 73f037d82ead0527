//! `railnoise screen yard`.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde_json::{Value, json};

use super::screen_line::{cells, described, merged};
use super::shared::json;
use crate::acoustics::criteria::Eni;
use crate::acoustics::screening::yard::{Group, Yard};
use crate::acoustics::spreading::Extent;
use crate::acoustics::units::{Decibels, Feet};
use crate::base::error::{Error, Result};
use crate::base::format::{count, round};
use crate::report::table::{Table, given, number, text};
use crate::study::yard_file::{self, SampledYard};

const SIDES: [&str; 2] = ["near", "far"];

/// People and impact around railyards, the wall that meets each limit, and national totals
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  railnoise init --example screening templates\n  railnoise screen yard templates/screen-yard.toml"
)]
pub(crate) struct Arguments {
    /// A file of yards, with their sources and activity
    file: PathBuf,
    /// The highest wall to try, in feet
    #[arg(long, value_name = "FT", default_value_t = 30, value_parser = clap::value_parser!(u32).range(1..=200))]
    max_height: u32,
    /// Print every band of 1 dB too
    #[arg(long)]
    bands: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

fn total(groups: &[Group]) -> Eni {
    groups.iter().map(Group::impact).sum()
}

/// Each source's part of its groups' impact, by its share of their energy.
fn by_source(yard: &Yard, groups: &[Group]) -> Vec<Eni> {
    let parts = |source: usize| {
        groups.iter().flat_map(move |group| {
            group
                .shares
                .iter()
                .filter(move |(i, _)| *i == source)
                .map(|(_, share)| group.impact().times(*share))
        })
    };
    (0..yard.work.len())
        .map(|source| parts(source).sum())
        .collect()
}

/// The yards of each class in the sample, their mean scaled to the national count, and what the class is.
fn national(yards: &[SampledYard]) -> Result<Vec<(String, usize, u32, Eni)>> {
    let mut classes = BTreeMap::<_, Vec<Eni>>::new();
    for yard in yards {
        let class = (
            yard.kind,
            yard.traffic.filter(|_| yard.kind.is_classification()),
            yard.place,
        );
        classes
            .entry(class)
            .or_default()
            .push(total(&yard.yard.groups([Feet(0.0); 2])));
    }
    if classes.keys().any(|a| {
        a.2.is_none()
            && classes
                .keys()
                .any(|b| (a.0, a.1) == (b.0, b.1) && b.2.is_some())
    }) {
        return Err(Error::usage(
            "some yards of one type have a `place` and some have none",
            "Give it to all or to none, or the national count would be used twice.",
        ));
    }
    let row = |((kind, traffic, place), sample): ((_, Option<_>, Option<_>), Vec<Eni>)| {
        let (yards, words) = (
            crate::acoustics::screening::yard::YardType::national_count(kind, place, traffic),
            [
                traffic.map(|t| format!(", {t} traffic")),
                place.map(|p| format!(", place {p}")),
            ],
        );
        (
            format!("{kind}{}", words.into_iter().flatten().collect::<String>()),
            sample.len(),
            yards,
            sample
                .iter()
                .copied()
                .sum::<Eni>()
                .times(f64::from(yards) / sample.len() as f64),
        )
    };
    Ok(classes.into_iter().map(row).collect())
}

impl Arguments {
    /// A yard as text and as JSON.
    fn report(
        &self,
        SampledYard {
            name, kind, yard, ..
        }: &SampledYard,
        limits: &[f64],
    ) -> (String, Value) {
        let groups = yard.groups([Feet(0.0); 2]);
        let (sum, sources) = (total(&groups), by_source(yard, &groups));
        let members = |group: &Group| {
            group
                .shares
                .iter()
                .map(|(i, _)| yard.work[*i].source.kind.to_string())
                .collect::<Vec<_>>()
        };
        let wall = |limit: &f64| {
            let heights = [0, 1].map(|side| yard.wall_for(side, Decibels(*limit), self.max_height));
            (
                *limit,
                heights,
                total(
                    &yard.groups(
                        heights.map(|height| height.unwrap_or(Feet(self.max_height.into()))),
                    ),
                ),
            )
        };
        let walls: Vec<_> = limits.iter().map(wall).collect();

        let group_json = |group: &Group| {
            let band = |b: &crate::acoustics::screening::yard::Band| {
                merged(
                    json!({ "ldn": round(b.ldn.0, 3), "near_ft": round(b.near.0, 2), "far_ft": round(b.far.0, 2), "square_miles": round(b.square_miles, 6) }),
                    described(b.impact),
                )
            };
            let own = json!({ "sources": members(group), "side": SIDES[group.side], "moving": group.extent == Extent::Line, "boundary_ft": round(group.boundary.0, 1), "ldn": round(group.ldn.0, 3),
                "ldn_with_background": round(group.composite.0, 3), "bands": group.bands.iter().map(band).collect::<Vec<_>>() });
            merged(own, described(group.impact()))
        };
        let value = json!({
            "name": name, "type": kind, "background": Some(round(yard.background().0, 3)), "buildings_db": yard.buildings.loss(),
            "groups": groups.iter().map(group_json).collect::<Vec<_>>(),
            "sources": yard.work.iter().zip(&sources).map(|(work, impact)| merged(json!({ "kind": work.source.kind, "ldn_100ft": round(work.ldn(Feet(100.0)).0, 3) }), described(*impact))).collect::<Vec<_>>(),
            "walls": walls.iter().map(|(limit, [near, far], left)| merged(json!({ "limit": limit, "near_height_ft": near, "far_height_ft": far }), described(*left))).collect::<Vec<_>>(),
        });

        let impact = ["People", "ENI", "ENI, curvilinear"];
        let title = format!(
            "== {name}: {kind} yard; background {} dBA, buildings {} dB",
            number(yard.background().0, 1),
            yard.buildings.loss().0
        );
        let source_rows = yard.work.iter().zip(&sources).map(|(work, impact)| {
            [
                text(work.source.kind.to_string()),
                number(work.ldn(Feet(100.0)).0, 1),
            ]
            .into_iter()
            .chain(cells(*impact, 1))
            .collect()
        });
        let group_row = |group: &Group| {
            let own = [
                text(members(group).join(", ")),
                text(SIDES[group.side]),
                number(group.boundary.0, 0),
                number(group.composite.0, 1),
            ];
            let band = |band: &crate::acoustics::screening::yard::Band| {
                [
                    text("  band"),
                    text(""),
                    number(band.far.0, 0),
                    number(band.ldn.0, 1),
                ]
                .into_iter()
                .chain(cells(band.impact, 1))
                .collect()
            };
            std::iter::once(own.into_iter().chain(cells(group.impact(), 1)).collect())
                .chain(group.bands.iter().filter(|_| self.bands).map(band))
                .collect::<Vec<_>>()
        };
        let height = |feet: Option<Feet>| {
            feet.map_or_else(
                || text(format!("none up to {}", self.max_height)),
                |feet| number(feet.0, 0),
            )
        };
        let wall_rows = walls.iter().map(|(limit, heights, left)| {
            [given(*limit, 0), height(heights[0]), height(heights[1])]
                .into_iter()
                .chain(cells(*left, 1))
                .collect()
        });
        let tables = [
            Table::new("", title)
                .columns(["Source", "Ldn at 100 ft"])
                .columns(impact)
                .rows(source_rows)
                .total(
                    [text("Total"), text("")]
                        .into_iter()
                        .chain(cells(sum, 1))
                        .collect(),
                ),
            Table::new("", "Groups, at the boundary")
                .columns(["Sources", "Side", "Feet", "Ldn"])
                .columns(impact)
                .rows(groups.iter().flat_map(group_row)),
            Table::new(
                "",
                format!(
                    "Boundary walls that meet a limit {} ft behind them, and what is left",
                    yard.setback.0
                ),
            )
            .columns(["Limit", "Near (ft)", "Far (ft)"])
            .columns(impact)
            .rows(wall_rows),
        ];
        (
            tables.map(|table| format!("{table}\n")).concat(),
            merged(value, described(sum)),
        )
    }

    pub(crate) fn execute(self) -> Result<String> {
        let sample = yard_file::load(&self.file)?;
        let classes = national(&sample.yards)?;
        let (texts, values): (String, Vec<Value>) = sample
            .yards
            .iter()
            .map(|yard| self.report(yard, &sample.limits))
            .unzip();
        let (yards, sum) = (
            classes.iter().map(|class| class.2).sum::<u32>(),
            classes.iter().map(|class| class.3).sum::<Eni>(),
        );
        if self.json {
            let rows: Vec<Value> = classes
                .iter()
                .map(|(name, sampled, yards, impact)| {
                    merged(
                        json!({ "class": name, "sampled": sampled, "yards": yards }),
                        described(*impact),
                    )
                })
                .collect();
            return Ok(json(
                &json!({ "yards": values, "national": merged(json!({ "yards": yards, "classes": rows }), described(sum)) }),
            ));
        }
        let row = |name: &str, sampled: usize, yards: u32, impact| {
            [
                text(name),
                number(sampled as f64, 0),
                number(f64::from(yards), 0),
            ]
            .into_iter()
            .chain(cells(impact, 0))
            .collect()
        };
        let table = Table::new(
            "",
            "== Scaled to the national counts of the report's Table 4-1",
        )
        .columns([
            "Class",
            "Sampled",
            "Yards",
            "People",
            "ENI",
            "ENI, curvilinear",
        ])
        .rows(
            classes
                .iter()
                .map(|(name, sampled, yards, impact)| row(name, *sampled, *yards, *impact)),
        )
        .total(row("Total", sample.yards.len(), yards, sum))
        .note(format!(
            "The classes in the sample stand for {}, of 4,169. The rest are not estimated.",
            count(yards as usize, "yard")
        ));
        Ok(format!("{texts}{table}"))
    }
}

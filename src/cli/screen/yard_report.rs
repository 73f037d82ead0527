//! What `railnoise screen yard` says of one yard: its sources, their groups, and its walls.

use serde_json::{Value, json};

use super::impact::{IMPACT_HEADINGS, json_with_impact, row_with_impact};
use crate::acoustics::criteria::Eni;
use crate::acoustics::screening::yard::{Band, Group, Side, Yard, YardSourceId, YardType};
use crate::acoustics::spreading::Extent;
use crate::acoustics::stationary::SourceKind;
use crate::acoustics::units::{Decibels, Feet};
use crate::base::format::round;
use crate::report::table::{Cell, Table, given, number, text};
use crate::study::yard_file::SampledYard;

/// The heights of the walls on both sides of a yard that has none.
pub(super) const NO_WALLS: [Feet; 2] = [Feet(0.0); 2];
/// Where the Ldn of each source is given.
const REFERENCE_DISTANCE: Feet = Feet(100.0);
const IMPACT_DECIMALS: usize = 1;

pub(super) fn total_impact(groups: &[Group]) -> Eni {
    groups.iter().map(Group::impact).sum()
}

/// One source of a yard.
struct SourceImpact {
    kind: SourceKind,
    /// At the reference distance.
    ldn: Decibels,
    /// Its part of the impact of its groups, by its share of their energy.
    impact: Eni,
}

impl SourceImpact {
    fn new(yard: &Yard, groups: &[Group], id: YardSourceId) -> Self {
        let parts = groups.iter().flat_map(|group| {
            let own_shares = group.shares.iter().filter(|share| share.source == id);
            own_shares.map(|share| group.impact().times(share.share))
        });
        let operating = &yard.sources[id];

        Self {
            kind: operating.source.kind,
            ldn: operating.ldn(REFERENCE_DISTANCE),
            impact: parts.sum(),
        }
    }

    fn to_json(&self) -> Value {
        let source = json!({ "kind": self.kind, "ldn_100ft": round(self.ldn.0, 3) });
        json_with_impact(source, self.impact)
    }

    fn to_row(&self) -> Vec<Cell> {
        let cells = [text(self.kind.to_string()), number(self.ldn.0, 1)];
        row_with_impact(cells, self.impact, IMPACT_DECIMALS)
    }
}

/// The lowest walls on the two boundaries that meet one limit.
struct WallDesign {
    limit: Decibels,
    /// `None` if no height up to the highest will do.
    near_height: Option<Feet>,
    far_height: Option<Feet>,
    /// With these walls, and with the highest where none will do.
    remaining_impact: Eni,
}

impl WallDesign {
    fn new(yard: &Yard, limit: Decibels, max_height_ft: u32) -> Self {
        let near_height = yard.wall_for(Side::Near, limit, max_height_ft);
        let far_height = yard.wall_for(Side::Far, limit, max_height_ft);

        let highest = Feet(max_height_ft.into());
        let walls = [
            near_height.unwrap_or(highest),
            far_height.unwrap_or(highest),
        ];
        Self {
            limit,
            near_height,
            far_height,
            remaining_impact: total_impact(&yard.groups(walls)),
        }
    }

    fn to_json(&self) -> Value {
        let walls = json!({
            "limit": self.limit.0,
            "near_height_ft": self.near_height,
            "far_height_ft": self.far_height,
        });
        json_with_impact(walls, self.remaining_impact)
    }

    fn to_row(&self, max_height_ft: u32) -> Vec<Cell> {
        let height_cell = |height: Option<Feet>| match height {
            Some(height) => number(height.0, 0),
            None => text(format!("none up to {max_height_ft}")),
        };
        let cells = [
            given(self.limit.0, 0),
            height_cell(self.near_height),
            height_cell(self.far_height),
        ];
        row_with_impact(cells, self.remaining_impact, IMPACT_DECIMALS)
    }
}

/// The impact of one yard, and the walls that would lessen it.
pub(super) struct YardReport<'a> {
    name: &'a str,
    kind: YardType,
    yard: &'a Yard,
    /// Without walls.
    groups: Vec<Group>,
    sources: Vec<SourceImpact>,
    walls: Vec<WallDesign>,
    max_height_ft: u32,
}

impl<'a> YardReport<'a> {
    /// Walls are sized for each of `limits`, an Ldn in dBA.
    pub(super) fn new(sampled: &'a SampledYard, limits: &[f64], max_height_ft: u32) -> Self {
        let yard = &sampled.yard;
        let groups = yard.groups(NO_WALLS);
        let sources = yard
            .sources
            .keys()
            .map(|id| SourceImpact::new(yard, &groups, id))
            .collect();
        let walls = limits
            .iter()
            .map(|limit| WallDesign::new(yard, Decibels(*limit), max_height_ft))
            .collect();

        Self {
            name: &sampled.name,
            kind: sampled.kind,
            yard,
            groups,
            sources,
            walls,
            max_height_ft,
        }
    }

    pub(super) fn to_json(&self) -> Value {
        let groups: Vec<Value> = self
            .groups
            .iter()
            .map(|group| self.group_json(group))
            .collect();
        let sources: Vec<Value> = self.sources.iter().map(SourceImpact::to_json).collect();
        let walls: Vec<Value> = self.walls.iter().map(WallDesign::to_json).collect();

        let yard = json!({
            "name": self.name,
            "type": self.kind,
            "background": round(self.yard.background().0, 3),
            "buildings_db": self.yard.buildings.loss(),
            "groups": groups,
            "sources": sources,
            "walls": walls,
        });
        json_with_impact(yard, total_impact(&self.groups))
    }

    /// With `show_bands`, each group is followed by its bands of 1 dB.
    pub(super) fn to_text(&self, show_bands: bool) -> String {
        let sources = self.sources_table();
        let groups = self.groups_table(show_bands);
        let walls = self.walls_table();
        format!("{sources}\n{groups}\n{walls}\n")
    }

    /// The kinds of the sources in a group.
    fn member_names(&self, group: &Group) -> Vec<String> {
        let members = group
            .shares
            .iter()
            .map(|share| &self.yard.sources[share.source]);
        members
            .map(|member| member.source.kind.to_string())
            .collect()
    }

    fn group_json(&self, group: &Group) -> Value {
        let bands: Vec<Value> = group.bands.iter().map(band_json).collect();
        let details = json!({
            "sources": self.member_names(group),
            "side": group.side.name(),
            "moving": group.extent == Extent::Line,
            "boundary_ft": round(group.boundary.0, 1),
            "ldn": round(group.ldn.0, 3),
            "ldn_with_background": round(group.composite.0, 3),
            "bands": bands,
        });
        json_with_impact(details, group.impact())
    }

    fn sources_table(&self) -> Table {
        let title = format!(
            "== {}: {} yard; background {} dBA, buildings {} dB",
            self.name,
            self.kind,
            number(self.yard.background().0, 1),
            self.yard.buildings.loss().0
        );
        let impact = total_impact(&self.groups);
        let total = row_with_impact([text("Total"), text("")], impact, IMPACT_DECIMALS);

        Table::new("", title)
            .columns(["Source", "Ldn at 100 ft"])
            .columns(IMPACT_HEADINGS)
            .rows(self.sources.iter().map(SourceImpact::to_row))
            .total(total)
    }

    fn groups_table(&self, show_bands: bool) -> Table {
        let mut rows = Vec::new();
        for group in &self.groups {
            let cells = [
                text(self.member_names(group).join(", ")),
                text(group.side.name()),
                number(group.boundary.0, 0),
                number(group.composite.0, 1),
            ];
            rows.push(row_with_impact(cells, group.impact(), IMPACT_DECIMALS));
            if show_bands {
                rows.extend(group.bands.iter().map(band_row));
            }
        }

        Table::new("", "Groups, at the boundary")
            .columns(["Sources", "Side", "Feet", "Ldn"])
            .columns(IMPACT_HEADINGS)
            .rows(rows)
    }

    fn walls_table(&self) -> Table {
        let title = format!(
            "Boundary walls that meet a limit {} ft behind them, and what is left",
            self.yard.setback.0
        );
        Table::new("", title)
            .columns(["Limit", "Near (ft)", "Far (ft)"])
            .columns(IMPACT_HEADINGS)
            .rows(
                self.walls
                    .iter()
                    .map(|walls| walls.to_row(self.max_height_ft)),
            )
    }
}

fn band_json(band: &Band) -> Value {
    let extent = json!({
        "ldn": round(band.ldn.0, 3),
        "near_ft": round(band.near.0, 2),
        "far_ft": round(band.far.0, 2),
        "square_miles": round(band.square_miles, 6),
    });
    json_with_impact(extent, band.impact)
}

fn band_row(band: &Band) -> Vec<Cell> {
    let cells = [
        text("  band"),
        text(""),
        number(band.far.0, 0),
        number(band.ldn.0, 1),
    ];
    row_with_impact(cells, band.impact, IMPACT_DECIMALS)
}

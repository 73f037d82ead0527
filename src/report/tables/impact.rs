//! The tables of impact: receptors by the STB's, the FTA's and HUD's criteria, and people by the
//! EPA's.

use crate::acoustics::criteria::Thresholds;
use crate::acoustics::methods::hud::HudRating;
use crate::base::format::short;
use crate::base::words::Keyword;
use crate::exposure::epa_bands::EpaBand;
use crate::exposure::impact_counts::ImpactCounts;
use crate::report::results::Results;
use crate::report::table::{Cell, Table, change, number, text};
use crate::study::ids::ScenarioId;
use crate::study::inputs::ReceptorKind;

/// How the receptors of one scenario fare by each criterion that applies.
pub(super) fn receptor_impact(results: Results<'_>, scenario: ScenarioId) -> Vec<Table> {
    let mut tables = stb_and_fta_impact(results, scenario);
    tables.extend(hud_ratings(results, scenario));
    tables
}

/// The receptors with an impact, by sub-segment and by kind. Nothing for the baseline.
fn stb_and_fta_impact(results: Results<'_>, scenario: ScenarioId) -> Vec<Table> {
    if !results.judges_impact_in(scenario) {
        return Vec::new();
    }

    let impact = &results.scenario_result(scenario).impact;
    let thresholds = results.thresholds();
    let layout = ImpactTableLayout {
        scenario_name: results.scenario_name(scenario),
        thresholds,
        total: impact.total(),
    };

    let sub_segment_rows = results
        .track(scenario)
        .sub_segments
        .iter_enumerated()
        .map(|(id, sub_segment)| layout.row(&sub_segment.id, impact.counts(Some(id), None)));
    let kind_rows = ReceptorKind::ALL
        .iter()
        .map(|&kind| layout.row(kind.heading(), impact.counts(None, Some(kind))));
    let note = format!(
        "Candidates for mitigation are at {} dBA or more and up by {} dB or more. Receptors under \
         {} dBA in every scenario are counted only if they have an FTA impact.",
        short(thresholds.mitigation_level),
        short(thresholds.mitigation_increase),
        short(results.quietest_receptor())
    );

    vec![
        layout.table("Sub-segment", sub_segment_rows).note(note),
        layout.table("Kind", kind_rows),
    ]
}

/// What the impact tables of one scenario share.
struct ImpactTableLayout<'a> {
    scenario_name: &'a str,
    thresholds: &'a Thresholds,
    /// The columns that count missing data are shown only if there is any.
    total: ImpactCounts,
}

impl ImpactTableLayout<'_> {
    /// `first_heading` says what the rows are.
    fn table(&self, first_heading: &str, rows: impl Iterator<Item = Vec<Cell>>) -> Table {
        let name = self.scenario_name;
        let by = first_heading.to_lowercase();
        let tab = format!("Impact by {by} {name}");
        let title = format!("Receptors with an impact, by {by}: {name}");

        let stb_headings = [
            format!("{} dBA only", short(self.thresholds.level)),
            format!("+{} dB only", short(self.thresholds.increase)),
            "Both".into(),
        ];
        let mut fta_headings = vec!["Moderate", "Severe"];
        if self.total.fta_unknown > 0 {
            fta_headings.push("Not judged");
        }
        if self.total.no_background > 0 {
            fta_headings.push("Without background");
        }

        Table::new(tab, title)
            .columns([first_heading])
            .group("STB thresholds", stb_headings)
            .columns(["Candidates for mitigation"])
            .group("FTA impact", fta_headings)
            .rows(rows)
            .total(self.row("Total", self.total))
    }

    fn row(&self, label: &str, counts: ImpactCounts) -> Vec<Cell> {
        let cell = |receptors: u32| number(f64::from(receptors), 0);

        let mut row = vec![
            text(label),
            cell(counts.stb_level),
            cell(counts.stb_increase),
            cell(counts.stb_both),
            cell(counts.mitigation_candidates),
            cell(counts.fta_moderate),
            cell(counts.fta_severe),
        ];
        if self.total.fta_unknown > 0 {
            row.push(cell(counts.fta_unknown));
        }
        if self.total.no_background > 0 {
            row.push(cell(counts.no_background));
        }
        row
    }
}

/// The receptors of each kind with each of HUD's ratings. `None` under another method.
fn hud_ratings(results: Results<'_>, scenario: ScenarioId) -> Option<Table> {
    if !results.acoustic_model().has_hud_ratings() {
        return None;
    }
    let levels = results.receptor_levels()?;

    let row = |label: &str, kinds: &[ReceptorKind]| {
        let mut counts = [0_u32; HudRating::ALL.len()];
        for (id, receptor) in levels.receptors().iter_enumerated() {
            if kinds.contains(&receptor.kind) {
                counts[HudRating::of(levels.level(scenario, id).ldn()) as usize] += 1;
            }
        }
        let mut cells = vec![text(label)];
        cells.extend(counts.map(|count| number(f64::from(count), 0)));
        cells
    };
    let rows = ReceptorKind::ALL
        .iter()
        .map(|&kind| row(kind.heading(), &[kind]));

    let name = results.scenario_name(scenario);
    let note = format!(
        "Acceptable is up to and including {} dBA, and unacceptable is above {} dBA. The ratings \
         are for rail noise alone. Receptors under {} dBA in every scenario are acceptable too, \
         but are counted only if they have an FTA impact.",
        HudRating::ACCEPTABLE_UP_TO,
        HudRating::NORMALLY_UNACCEPTABLE_UP_TO,
        short(results.quietest_receptor())
    );
    let table = Table::new(
        format!("HUD ratings {name}"),
        format!("Receptors by HUD's rating: {name}"),
    )
    .columns([
        "Kind",
        "Acceptable",
        "Normally unacceptable",
        "Unacceptable",
    ])
    .rows(rows)
    .total(row("Total", ReceptorKind::ALL))
    .note(note);
    Some(table)
}

/// One row for each scenario whose people are known by band.
pub(super) fn epa_measures(results: Results<'_>) -> Table {
    const WEIGHTINGS: [&str; 2] = ["Curve", "Linear"];

    let band_heading = |band: EpaBand| match band.upper_edge() {
        Some(upper_edge) => format!("{}–{upper_edge}", band.lower_edge()),
        None => format!("{}+", band.lower_edge()),
    };
    let rows = results
        .scenarios()
        .filter_map(|scenario| epa_row(results, scenario));

    Table::new(
        "EPA measures",
        "People by band, and the EPA's measures of impact",
    )
    .columns(["Scenario"])
    .group("People, by Ldn (dBA)", EpaBand::all().map(band_heading))
    .group("ENI", WEIGHTINGS)
    .group("NII", WEIGHTINGS)
    .group("RCI (%)", WEIGHTINGS)
    .rows(rows)
    .note(
        "ENI weights each person by the fractional impact of their band. NII is ENI per \
             person, and RCI its change from the baseline.",
    )
}

fn epa_row(results: Results<'_>, scenario: ScenarioId) -> Option<Vec<Cell>> {
    let people = results.scenario_result(scenario).people_by_band(None)?;
    let baseline_people = results
        .scenario_result(ScenarioId::BASELINE)
        .people_by_band(None);
    let eni = people.eni();
    let nii = eni.index();
    let rci = results.rci(scenario, None, baseline_people);

    let mut row = vec![text(results.scenario_name(scenario))];
    row.extend(EpaBand::all().map(|band| number(people.people_in(band), 0)));
    row.extend([
        number(eni.curvilinear, 0),
        number(eni.linear, 0),
        number(nii.map(|nii| nii.curvilinear), 3),
        number(nii.map(|nii| nii.linear), 3),
        change(rci.curvilinear, 0),
        change(rci.linear, 0),
    ]);
    Some(row)
}

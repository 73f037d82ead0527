//! The tables of impact: receptors by the STB's, the FTA's and HUD's criteria, and people by the
//! EPA's.

use crate::acoustics::methods::hud::HudRating;
use crate::base::format::short;
use crate::base::words::Keyword;
use crate::exposure::epa_bands::EpaBand;
use crate::exposure::impact_counts::{ImpactCounts, IncreaseCounts, ScenarioImpact};
use crate::report::results::Results;
use crate::report::scope::receptor_kinds;
use crate::report::table::{Cell, Table, change, number, text};
use crate::report::thresholds::{has_stb_tests, increase_counts};
use crate::study::ids::{ScenarioId, SubSegmentId};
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

    let tables = |rises| ImpactTables {
        results,
        scenario,
        total: results.scenario_result(scenario).impact.total(),
        rises,
    };
    let whole = tables(Rises::OfAllListed);
    let printed =
        tables(increase_counts(results, scenario).map_or(Rises::LeftOut, Rises::FromFloor));

    vec![
        whole.by_sub_segment().abridged_to(printed.by_sub_segment()),
        whole
            .by_kind(ReceptorKind::ALL)
            .abridged_to(printed.by_kind(&receptor_kinds(results))),
    ]
}

/// Which of the receptors that meet the test of the rise alone a table counts.
enum Rises {
    /// As the `impact` layer does, and so the workbook.
    OfAllListed,
    FromFloor(IncreaseCounts),
    LeftOut,
}

/// Picks one of the counts.
type CountOf = fn(ImpactCounts) -> u32;

/// What the impact tables of one scenario share.
struct ImpactTables<'a> {
    results: Results<'a>,
    scenario: ScenarioId,
    total: ImpactCounts,
    rises: Rises,
}

impl ImpactTables<'_> {
    fn impact(&self) -> &ScenarioImpact {
        &self.results.scenario_result(self.scenario).impact
    }

    /// The columns that count missing data, which are shown only if there is any.
    fn gaps(&self) -> Vec<(&'static str, CountOf)> {
        let mut gaps: Vec<(&str, CountOf)> = vec![
            ("Not judged", |counts| counts.fta_unknown),
            ("Without background", |counts| counts.no_background),
        ];
        gaps.retain(|(_, count)| count(self.total) > 0);
        gaps
    }

    fn by_sub_segment(&self) -> Table {
        let sub_segments = self
            .results
            .track(self.scenario)
            .sub_segments
            .iter_enumerated();
        let rows = sub_segments.map(|(id, sub_segment)| self.row(&sub_segment.id, Some(id), None));
        self.table("Sub-segment", rows)
    }

    fn by_kind(&self, kinds: &[ReceptorKind]) -> Table {
        let row = |&kind: &ReceptorKind| self.row(kind.heading(), None, Some(kind));
        self.table("Kind", kinds.iter().map(row))
    }

    /// `first_heading` says what the rows are.
    fn table(&self, first_heading: &str, rows: impl Iterator<Item = Vec<Cell>>) -> Table {
        let name = self.results.scenario_name(self.scenario);
        let by = first_heading.to_lowercase();
        let tab = format!("Impact by {by} {name}");
        let title = format!("Receptors with an impact, by {by}: {name}");

        let thresholds = self.results.thresholds();
        let [level, increase] = [thresholds.level, thresholds.increase].map(short);
        let [both, level_only] = ["Both".to_owned(), format!("{level} dBA only")];
        let rise_only = format!("+{increase} dB only");
        let (stb_headings, rise_note) = match &self.rises {
            Rises::OfAllListed => (
                vec![level_only, rise_only, both],
                format!(
                    " A rise alone is counted here down to {} dBA, and below that where there is \
                     an FTA impact. The trains may hardly be heard at such levels.",
                    short(self.results.quietest_receptor())
                ),
            ),
            Rises::FromFloor(increases) => {
                let rise_only = format!("{rise_only}, from {} dBA", short(increases.floor));
                (vec![both, level_only, rise_only], String::new())
            }
            Rises::LeftOut => (vec![both, level_only], String::new()),
        };
        let stb_group = match self.rises {
            Rises::FromFloor(_) | Rises::LeftOut if !has_stb_tests(thresholds) => "Thresholds",
            _ => "STB thresholds",
        };
        let gaps = self.gaps().into_iter().map(|(heading, _)| heading);

        Table::new(tab, title)
            .columns([first_heading])
            .group(stb_group, stb_headings)
            .columns(["Candidates for mitigation"])
            .group("FTA impact", ["Moderate", "Severe"].into_iter().chain(gaps))
            .rows(rows)
            .total(self.row("Total", None, None))
            .note(format!(
                "Both is {level} dBA Ldn or more with a rise of {increase} dB or more. Candidates \
                 for mitigation are at {} dBA or more and up by {} dB or more.{rise_note}",
                short(thresholds.mitigation_level),
                short(thresholds.mitigation_increase)
            ))
    }

    /// For one sub-segment or all, and one kind of receptor or all.
    fn row(
        &self,
        label: &str,
        sub_segment: Option<SubSegmentId>,
        kind: Option<ReceptorKind>,
    ) -> Vec<Cell> {
        let counts = self.impact().counts(sub_segment, kind);
        let mut numbers = match &self.rises {
            Rises::OfAllListed => vec![counts.stb_level, counts.stb_increase, counts.stb_both],
            Rises::FromFloor(increases) => vec![
                counts.stb_both,
                counts.stb_level,
                increases.count(sub_segment, kind),
            ],
            Rises::LeftOut => vec![counts.stb_both, counts.stb_level],
        };
        numbers.extend([
            counts.mitigation_candidates,
            counts.fta_moderate,
            counts.fta_severe,
        ]);
        numbers.extend(self.gaps().into_iter().map(|(_, count)| count(counts)));

        let mut row = vec![text(label)];
        row.extend(numbers.into_iter().map(|count| number(f64::from(count), 0)));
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

    let name = results.scenario_name(scenario);
    let note = format!(
        "Acceptable is up to and including {} dBA, and unacceptable is above {} dBA. The ratings \
         are for rail noise alone. Receptors under {} dBA in every scenario are acceptable too, \
         but are counted only if they have an FTA impact.",
        HudRating::ACCEPTABLE_UP_TO,
        HudRating::NORMALLY_UNACCEPTABLE_UP_TO,
        short(results.quietest_receptor())
    );
    let table = |kinds: &[ReceptorKind]| {
        let title = format!("Receptors by HUD's rating: {name}");
        Table::new(format!("HUD ratings {name}"), title)
            .columns(["Kind", "Acceptable"])
            .columns(["Normally unacceptable", "Unacceptable"])
            .rows(kinds.iter().map(|&kind| row(kind.heading(), &[kind])))
            .total(row("Total", ReceptorKind::ALL))
            .note(&note)
    };
    Some(table(ReceptorKind::ALL).abridged_to(table(&receptor_kinds(results))))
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

//! The layers that tell of contours, and of who is inside them.

use rustc_hash::FxHashMap;

use super::{Builder, Geometry, Layer, Shape, by_scenario, with_scenario};
use crate::acoustics::criteria::Eni;
use crate::acoustics::units::SQUARE_FEET_PER_ACRE;
use crate::base::words::Keyword;
use crate::exposure::Assessment;
use crate::exposure::counts::{ContourCount, EPA_BANDS, EpaBands, epa_level};
use crate::exposure::impact::{Finding, ImpactCounts};
use crate::exposure::receptors::ReceptorLevel;
use crate::geometry::area::ring_edges;
use crate::geometry::ground;
use crate::propagation::contour::ContourPiece;
use crate::report::Results;
use crate::study::inputs::{CensusUnit, HOUSING, POPULATION, Receptor, ReceptorKind};
use crate::study::settings::{StudySettings, carried_name};

/// The field, the alias and the number of each census count.
pub(crate) fn tallies(settings: &StudySettings) -> Vec<(String, String, usize)> {
    let fixed = [
        ("population", "People", POPULATION),
        ("housing_units", "Housing units", HOUSING),
    ];
    let carried = settings
        .carried()
        .iter()
        .zip(HOUSING + 1..)
        .map(|(column, i)| (carried_name(column), column.clone(), i));
    fixed
        .into_iter()
        .map(|(name, alias, i)| (name.into(), alias.into(), i))
        .chain(carried)
        .collect()
}

struct Heard<'a> {
    scenario: usize,
    index: usize,
    receptor: &'a Receptor,
    hearing: &'a ReceptorLevel,
    change: Option<f64>,
    finding: Option<Finding>,
}

pub(crate) fn receptors(study: Assessment<'_>) -> Layer<'_> {
    static NOBODY: std::sync::LazyLock<crate::exposure::receptors::ReceptorLevels> =
        std::sync::LazyLock::new(Default::default);
    let (audience, scenes) = (study.receptors.unwrap_or(&NOBODY), study.source_models);
    let count = audience.receptors.len();
    let item = move |row: usize| {
        let (scenario, index) = (row / count, row % count);
        let (change, finding) = (
            audience.change(scenario, index),
            audience.finding(scenario, index, &study.settings.impact.thresholds),
        );
        Heard {
            scenario,
            index,
            receptor: &audience.receptors[index],
            hearing: &audience.levels[scenario][index],
            change,
            finding,
        }
    };
    let sub_segment = move |r: &Heard<'_>| {
        r.hearing.ldn.get().map(|_| {
            &*scenes[r.scenario].layout.track.sub_segments[r.hearing.sub_segment as usize].id
        })
    };
    Builder::<Heard<'_>>::new()
        .text("scenario", "Scenario", move |r| &*scenes[r.scenario].name)
        .text("receptor_id", "Receptor", |r| &*r.receptor.id)
        .text("kind", "Kind", |r| r.receptor.kind.name())
        .real("units", "Dwelling units", 2, |r| {
            r.receptor
                .kind
                .is_residential()
                .then_some(r.receptor.units.into())
        })
        .text("sub_segment", "Loudest sub-segment", sub_segment)
        .real("milepost", "Milepost", 3, |r| r.hearing.milepost.get())
        .real(
            "distance_ft",
            "Distance to the nearest source (ft)",
            2,
            |r| r.hearing.distance_ft.get(),
        )
        .real("shielding_db", "Shielding (dB)", 2, |r| {
            r.hearing.shielding_db.get()
        })
        .real("ldn", "Ldn (dBA)", 3, |r| r.hearing.ldn.get())
        .real("change_db", "Change from baseline (dB)", 3, |r| r.change)
        .real("lmax", "Lmax of a pass-by (dBA)", 2, |r| {
            r.hearing.lmax.get()
        })
        .each(&audience.cnel, |layer, cnel| {
            layer.real("cnel", "CNEL (dBA)", 3, |r| cnel[r.scenario][r.index].get())
        })
        .text("stb_impact", "STB finding", |r| {
            r.finding.map(|finding| finding.stb.name())
        })
        .flag("mitigation", "Candidate for mitigation", |r| {
            r.finding.map(|finding| finding.mitigation)
        })
        .text("fta_impact", "FTA impact", |r| {
            r.finding.and_then(|finding| Some(finding.fta?.name()))
        })
        .whole("fta_category", "FTA land-use category", |r| {
            r.finding.map(|_| r.receptor.category.number().into())
        })
        .real("existing_noise", "Existing noise (dBA)", 3, |r| {
            r.finding.and_then(|finding| finding.existing)
        })
        .text("existing_basis", "Basis of existing noise", |r| {
            r.finding.map(|finding| finding.basis.name())
        })
        .real("project_noise", "Project noise (dBA)", 3, |r| {
            r.finding.and_then(|finding| finding.project)
        })
        .indexed(
            ["receptors", "Receptors"],
            Geometry::Points,
            count * scenes.len(),
            item,
            |r| Shape::Point(r.receptor.at),
        )
}

pub(super) fn contours(results: Results<'_>) -> Layer<'_> {
    let polygons = |s: usize| {
        results.outcomes[s]
            .contours
            .iter()
            .flat_map(|piece| (0..piece.area.0.len()).map(move |polygon| (piece, polygon)))
    };
    let acres = |(_, (piece, i)): &(usize, (&ContourPiece, usize))| {
        ground::area(piece.area.0[*i].iter().flat_map(|ring| ring_edges(ring)))
            / SQUARE_FEET_PER_ACRE
    };
    with_scenario::<(&ContourPiece, usize)>(results)
        .real("level", "Ldn at least (dBA)", 3, move |(_, (piece, _))| {
            results.levels()[piece.level]
        })
        .text(
            "sub_segment",
            "Loudest sub-segment",
            move |(s, (piece, _))| results.sub_segment(*s, Some(piece.sub_segment)),
        )
        .real("acres", "Area (acres)", 4, acres)
        .layer(
            ["contours", "Contours"],
            Geometry::Polygons,
            by_scenario(results, polygons),
            |(_, (piece, i))| Shape::Contour(&piece.area.0[*i..=*i]),
        )
}

pub(super) fn census(results: Results<'_>) -> Layer<'_> {
    type Touched<'a> = (u32, u32, &'a CensusUnit, f64);
    let census = results.study.census;
    let touched = |s: usize| {
        let runs = results.outcomes[s]
            .census_shares
            .chunk_by(|a, b| (a.level, a.unit) == (b.level, b.unit));
        runs.filter_map(move |run| {
            Some((
                run[0].level,
                run[0].unit,
                &census?.units[run[0].unit as usize],
                run.iter().map(|part| part.share).sum::<f64>().min(1.0),
            ))
        })
    };
    with_scenario::<Touched<'_>>(results)
        .real("level", "Ldn at least (dBA)", 3, move |(_, (level, ..))| {
            results.levels()[*level as usize]
        })
        .text("geoid", "GEOID", |(_, (_, _, unit, _))| &*unit.geoid)
        .real("share", "Share inside", 6, |(_, (.., share))| *share)
        .each(
            tallies(results.study.settings),
            |layer, (name, alias, i)| {
                layer.real(
                    name,
                    format!("{alias} inside"),
                    4,
                    move |(_, (.., unit, share))| unit.counts[i] * share,
                )
            },
        )
        .real(
            "total_population",
            "People in the whole polygon",
            2,
            |(_, (.., unit, _))| unit.counts[POPULATION],
        )
        .layer(
            ["census", "Census polygons"],
            Geometry::Polygons,
            by_scenario(results, touched),
            move |(_, (_, unit, ..))| {
                census.map_or(Shape::None, |census| {
                    Shape::Polygons(&census.polygons.areas()[*unit as usize].0)
                })
            },
        )
}

pub(crate) fn summary(results: Results<'_>) -> Layer<'_> {
    let rows = |s: usize| {
        let outcome = &results.outcomes[s];
        (0..results.levels().len()).flat_map(move |level| {
            let each = outcome.counts[level]
                .iter()
                .enumerate()
                .map(move |(i, count)| (level, Some(i), count));
            each.chain([(level, None, &outcome.totals[level])])
        })
    };
    with_scenario::<(usize, Option<usize>, &ContourCount)>(results)
        .real("level", "Ldn at least (dBA)", 3, move |(_, (level, ..))| {
            results.levels()[*level]
        })
        .text("sub_segment", "Sub-segment", move |(s, (_, i, _))| {
            results.sub_segment(*s, *i)
        })
        .real("acres", "Area (acres)", 4, |(_, (.., count))| count.acres)
        .whole("receptors", "Receptors", |(_, (.., count))| {
            count.receptors()
        })
        .each(ReceptorKind::ALL, |layer, kind| {
            layer.whole(kind.name(), kind.heading(), |(_, (.., count))| {
                count.kinds.map(|kinds| kinds[*kind as usize])
            })
        })
        .real(
            "units",
            "Dwelling units of the receptors",
            2,
            |(_, (.., count))| count.kinds.map(|_| count.dwelling_units),
        )
        .each(
            tallies(results.study.settings),
            |layer, (name, alias, i)| {
                layer.real(name, alias, 4, move |(_, (.., count))| count.tally(i))
            },
        )
        .real(
            "census_cover",
            "Share that the census covers",
            3,
            |(_, (.., count))| count.cover(),
        )
        .table(["summary", "Summary"], by_scenario(results, rows))
}

impl Results<'_> {
    /// The people in the EPA's bands, for one sub-segment or for all.
    pub(crate) fn bands(&self, scenario: usize, sub_segment: Option<usize>) -> Option<EpaBands> {
        let bands = &self.outcomes[scenario].bands;
        *sub_segment.map_or(bands.last(), |i| bands.get(i))?
    }

    /// The relative change in impact from the baseline's bands, curvilinear and linear.
    pub(crate) fn rci(
        &self,
        scenario: usize,
        sub_segment: Option<usize>,
        before: Option<EpaBands>,
    ) -> [Option<f64>; 2] {
        let both = self
            .bands(scenario, sub_segment)
            .zip(before)
            .filter(|_| scenario > 0);
        both.map_or([None; 2], |(now, before)| {
            now.impact().change_from(&before.impact())
        })
    }
}

/// The findings of one sub-segment or all, and of one kind of receptor or all.
#[derive(Clone, Copy)]
struct ImpactRow {
    sub_segment: Option<usize>,
    kind: Option<ReceptorKind>,
    findings: ImpactCounts,
    /// In percent, curvilinear and linear.
    rci: [Option<f64>; 2],
}

fn impact_rows(results: Results<'_>, scenario: usize) -> Vec<ImpactRow> {
    let settings = results.study.settings;
    if !(settings.impact.epa || (settings.compares_scenarios() && scenario > 0)) {
        return Vec::new();
    }
    // Kinds that the study has none of would only add rows of zeros.
    let receptors = results
        .study
        .receptors
        .filter(|_| scenario > 0)
        .map_or(&[][..], |audience| &audience.receptors);
    let present = ReceptorKind::ALL
        .iter()
        .filter(|kind| receptors.iter().any(|receptor| receptor.kind == **kind));
    let kinds: Vec<Option<ReceptorKind>> = present.map(|kind| Some(*kind)).chain([None]).collect();
    let baseline = &results.source_model(0).layout.track.sub_segments;
    let in_baseline: FxHashMap<&str, usize> = baseline
        .iter()
        .enumerate()
        .map(|(i, own)| (&*own.id, i))
        .collect();

    let outcome = &results.outcomes[scenario];
    let mut rows = Vec::new();
    for sub_segment in (0..outcome.emissions.len()).map(Some).chain([None]) {
        let before = match sub_segment {
            Some(_) => in_baseline
                .get(results.sub_segment(scenario, sub_segment))
                .and_then(|i| results.bands(0, Some(*i))),
            None => results.bands(0, None),
        };
        let rci = results.rci(scenario, sub_segment, before);
        let row = |&kind| ImpactRow {
            sub_segment,
            kind,
            findings: outcome.findings(sub_segment, kind),
            rci,
        };
        rows.extend(kinds.iter().map(row));
    }
    rows
}

pub(super) fn impact(results: Results<'_>) -> Layer<'_> {
    type Item = (usize, ImpactRow);
    let has_epa = results.study.settings.impact.epa;
    let rows = |scenario: usize| impact_rows(results, scenario).into_iter();
    let bands = move |(s, row): &Item| {
        results
            .bands(*s, row.sub_segment)
            .filter(|_| row.kind.is_none())
    };
    let eni = move |of: fn(Eni) -> Option<f64>| move |item: &Item| of(bands(item)?.impact());
    let rci = move |which: usize| move |item @ (_, row): &Item| bands(item).and(row.rci[which]);
    with_scenario(results)
        .text("sub_segment", "Sub-segment", move |(s, row): &Item| {
            results.sub_segment(*s, row.sub_segment)
        })
        .text("kind", "Kind", |(_, row)| {
            row.kind.map_or("all", Keyword::name)
        })
        .each(
            ImpactCounts::NAMES.into_iter().enumerate(),
            |layer, (i, (name, alias))| {
                layer.whole(name, alias, move |(s, row)| {
                    (*s > 0 && results.has_findings()).then_some(row.findings.0[i])
                })
            },
        )
        .only_if(has_epa, |layer| {
            layer
                .each(0..EPA_BANDS, |layer, band| {
                    let (low, top) = (
                        epa_level(band),
                        if band + 1 < EPA_BANDS {
                            epa_level(band + 1).to_string()
                        } else {
                            "up".into()
                        },
                    );
                    layer.real(
                        format!("people_{low}_{top}"),
                        format!("People, {low}-{top} dBA"),
                        3,
                        move |item| bands(item).map(|bands| bands.0[band]),
                    )
                })
                .real(
                    "eni",
                    "ENI, curvilinear",
                    3,
                    eni(|eni| Some(eni.curvilinear)),
                )
                .real("eni_linear", "ENI, linear", 3, eni(|eni| Some(eni.linear)))
                .real(
                    "nii",
                    "NII, curvilinear",
                    5,
                    eni(|eni| Some(eni.index()?[0])),
                )
                .real(
                    "nii_linear",
                    "NII, linear",
                    5,
                    eni(|eni| Some(eni.index()?[1])),
                )
                .real("rci", "RCI, curvilinear (%)", 2, rci(0))
                .real("rci_linear", "RCI, linear (%)", 2, rci(1))
        })
        .table(["impact", "Impact"], by_scenario(results, rows))
}

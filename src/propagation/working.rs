//! The level at one place, term by term, as a reviewer would write it out.

use serde::Serialize;

use super::spans::{self, Mix, Origin};
use super::{ReceiverLevel, SoundField};
use crate::acoustics::emitter::{Emitter, Term, TrainPart, term, total};
use crate::acoustics::shielding::ShieldingCondition;
use crate::acoustics::train::{EventCounts, Metric};
use crate::acoustics::units::{Decibels, Feet, log};
use crate::base::format::short;
use crate::geometry::Point;
use crate::geometry::bounds::Bounds;

/// A source that brings less than this share of the energy, 30 dB down, is not listed by itself.
const LISTED: f64 = 0.001;

#[derive(Debug, Serialize)]
pub(crate) struct Contribution {
    pub name: String,
    /// The row of traffic or the source, in words, with its place in the file.
    pub given: String,
    pub distance_ft: f64,
    pub terms: Vec<Term>,
    pub ldn: f64,
}

#[derive(Debug, Serialize)]
pub(crate) struct LevelBreakdown {
    pub sources: Vec<Contribution>,
    /// The share of the energy that the listed sources leave over: faint ones, and rounding.
    pub remainder: f64,
}

fn over_the_day(counts: EventCounts, noun: &str) -> Term {
    let label = format!(
        "{noun}: 10 log({} + 10 × {}) - 49.4",
        short(counts.day),
        short(counts.night)
    );
    term(
        label,
        Decibels::from_energy(counts.weight(Metric::Ldn)),
        "FTA 2006, Table 6-4",
    )
}

impl SoundField {
    /// The first terms of one source, taken as an endless line or a point at `feet`.
    fn contribution(
        &self,
        origin: Origin,
        voice: Option<(usize, TrainPart)>,
        feet: f64,
    ) -> Option<Contribution> {
        let laid = &self.source_model.layout;
        let (name, given, emitter, events): (_, _, &Emitter, _) = match (origin, voice) {
            (Origin::Source(i), _) => {
                let source = &laid.sources[i as usize];
                let events =
                    over_the_day(source.counts, if source.timed { "hours" } else { "events" });
                (
                    source.name.clone(),
                    format!("{}: {}", source.location, source.kind),
                    &source.emitter,
                    events,
                )
            }
            (_, voice) => {
                let (row, part) = voice?;
                let (operation, emitter) = (
                    &laid.track.operations[row],
                    self.source_model.emissions[row]
                        .parts()
                        .find(|(own, _)| *own == part)?
                        .1,
                );
                let name = [
                    &operation.sub_segment,
                    &operation.label,
                    crate::base::words::Keyword::name(part),
                ];
                let name = name
                    .into_iter()
                    .filter(|word| !word.is_empty())
                    .collect::<Vec<_>>()
                    .join(", ");
                (
                    name,
                    format!("{}: {}", operation.location, operation.describe()),
                    emitter,
                    over_the_day(operation.counts, "trains"),
                )
            }
        };
        let terms = emitter
            .terms
            .iter()
            .cloned()
            .chain([events])
            .chain(emitter.spreading.terms(Feet(feet)))
            .collect();
        Some(Contribution {
            name,
            given,
            distance_ft: feet,
            terms,
            ldn: 0.0,
        })
    }

    fn voices(&self, origin: Origin) -> Vec<Option<(usize, TrainPart)>> {
        let Origin::Stretch(i) = origin else {
            return vec![None];
        };
        let rows = self.source_model.layout.track.stretches[i as usize]
            .operations
            .iter();
        rows.flat_map(|row| {
            self.source_model.emissions[*row]
                .parts()
                .map(|(part, _)| Some((*row, part)))
        })
        .collect()
    }

    fn buffered_working(&self, heard: &ReceiverLevel, shielding: &Term) -> Vec<Contribution> {
        let (element, span) = self.tree.element(heard.governing.element);
        let of_voice = |voice: Option<(usize, TrainPart)>| {
            let mut found = self.contribution(span.origin, voice, heard.governing.feet)?;
            if let (Some((row, TrainPart::Horn)), Origin::Stretch(i)) = (voice, span.origin) {
                let path = self.source_model.layout.track.stretches[i as usize].alignment;
                let along = self.along(heard.governing);
                let nearest = self.source_model.layout.horns.points[path]
                    .iter()
                    .min_by(|a, b| (a.along - along).abs().total_cmp(&(b.along - along).abs()))?;
                let crossing = &self.source_model.layout.horns.crossings[nearest.crossing];
                let label = format!(
                    "horn zone: {:.0} ft along the track from {} ({})",
                    (nearest.along - along).abs(),
                    crossing.crossing.id,
                    crossing.reason
                );
                let gain = spans::horn_gain(
                    &self.source_model,
                    path,
                    span,
                    row,
                    element.in_span(heard.governing.share),
                );
                found
                    .terms
                    .push(term(label, log(10.0, gain), "FTA 2006, Table 6-3"));
            }
            found.terms.push(shielding.clone());
            Some(found)
        };
        self.voices(span.origin)
            .into_iter()
            .filter_map(of_voice)
            .collect()
    }

    fn summed_working(
        &self,
        at: Point,
        heard: &ReceiverLevel,
        shielding: &Term,
    ) -> Vec<Contribution> {
        let reach = 30.0 * heard.nearest.feet + 20_000.0;
        let near = self
            .tree
            .select(|node| node.bounds.gap_squared(&Bounds::at(at)) < reach * reach);
        let mut numbers: Vec<u32> = near
            .into_iter()
            .map(|index| self.tree.elements[index as usize].span)
            .collect();
        numbers.sort_unstable();
        let mut origins: Vec<Origin> = numbers
            .into_iter()
            .map(|span| self.tree.spans[span as usize].origin)
            .collect();
        origins.dedup();
        let of_voice = |origin: Origin, only: Option<(usize, TrainPart)>| {
            let mut own = Vec::new();
            match origin {
                Origin::Source(i) => own.extend(spans::of_source(
                    &self.source_model,
                    i as usize,
                    Metric::Ldn,
                )),
                Origin::Stretch(i) => {
                    let stretch = &self.source_model.layout.track.stretches[i as usize];
                    spans::of_stretch(
                        &self.source_model,
                        i as usize,
                        [stretch.from, stretch.to],
                        Mix {
                            only,
                            ..Mix::all(Metric::Ldn)
                        },
                        &mut own,
                    );
                }
            }
            let alone = SoundField::of_spans(self.source_model.clone(), own);
            let sum = Some(alone.sum_in_full(at, shielding.db.energy()))
                .filter(|sum| sum.energy >= LISTED * heard.energy)?;
            let mut found = self.contribution(origin, only, alone.nearest(at, None)?.feet)?;
            let extent = Decibels::from_energy(sum.open) - total(&found.terms);
            let what = if only.is_some_and(|(_, part)| part == TrainPart::Horn) {
                "the horn zones"
            } else {
                "the line"
            };
            let beyond = Decibels::from_energy(sum.energy / sum.open) - shielding.db;
            let label = if shielding.db.0 == 0.0 {
                "barriers"
            } else {
                "barriers, where they take off more"
            };
            let more = [
                term(
                    format!("summed along {what} as drawn"),
                    extent,
                    "docs/methods, Summed",
                ),
                shielding.clone(),
                term(
                    label,
                    beyond,
                    self.source_model
                        .environment
                        .model
                        .method
                        .barriers()
                        .source(),
                ),
            ];
            found
                .terms
                .extend(more.into_iter().filter(|term| term.db.0.abs() > 0.002));
            Some(found)
        };
        origins
            .into_iter()
            .flat_map(|origin| {
                self.voices(origin)
                    .into_iter()
                    .filter_map(move |voice| of_voice(origin, voice))
            })
            .collect()
    }

    pub(crate) fn working(&self, at: Point, heard: &ReceiverLevel) -> LevelBreakdown {
        let band = self
            .source_model
            .environment
            .model
            .bands(heard.condition)
            .at(Feet(heard.governing.feet));
        let by_table =
            crate::acoustics::shielding::ShieldingSteps::new(heard.condition, Decibels(0.0))
                .at(Feet(heard.governing.feet))
                .loss
                == band.loss;
        let what = if heard.condition == ShieldingCondition::None && !by_table {
            "buildings".into()
        } else {
            heard.condition.to_string()
        };
        let label = format!("shielding: {what}, at {:.1} ft", heard.governing.feet);
        let shielding = term(
            label,
            Decibels(0.0) - band.loss,
            if by_table {
                "STB 2013, Table G-4"
            } else {
                "EPA 1987, Table 2-4"
            },
        );
        let mut sources = if self.is_summed() {
            self.summed_working(at, heard, &shielding)
        } else {
            self.buffered_working(heard, &shielding)
        };
        sources
            .iter_mut()
            .for_each(|source| source.ldn = total(&source.terms).0);
        sources.retain(|source| source.ldn.is_finite());
        if self.is_summed() {
            sources.sort_by(|a, b| b.ldn.total_cmp(&a.ldn));
        }
        let listed: f64 = sources
            .iter()
            .map(|source| Decibels(source.ldn).energy())
            .sum();
        LevelBreakdown {
            sources,
            remainder: 1.0 - listed / heard.energy,
        }
    }
}

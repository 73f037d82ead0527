//! The map of one sheet: its contours and receptors, and the order in which all is drawn and labelled.

use super::frames::Frame;
use super::labels::{Label, Labels, places_on};
use super::view::View;
use crate::base::error::Result;
use crate::base::format::short;
use crate::base::words::Keyword;
use crate::exposure::Assessment;
use crate::exposure::receptors::ReceptorLevels;
use crate::figure::drawing::Drawing;
use crate::figure::font::{Font, bold, regular};
use crate::figure::legend::{self, Key, Keys, Standing, level_fill, scenario_pen};
use crate::geometry::area::{Area, Ring, unsnap};
use crate::geometry::bounds::{Bounds, Index};
use crate::geometry::{Point, length};
use crate::input::backdrop::Backdrop;
use crate::input::coordinates::plane::Plane;
use crate::report::Results;
use crate::report::palette::{Colour, INK};
use crate::study::inputs::ReceptorKind;
use crate::track::horns::HornUse;

const WIDEST_LABEL: f64 = 170.0;

/// Which labels choose their places first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Rank {
    Match,
    Crossing,
    Milepost,
    Fixture,
    Receptor,
    Contour,
    Zone,
    Context,
}

pub(crate) enum Spot {
    Beside(Point),
    /// Places and their directions, the best first.
    Along(Vec<(Point, Point)>),
}

pub(crate) struct Sheet<'a> {
    pub study: Assessment<'a>,
    pub view: View,
    pub page: &'a mut Drawing,
    pub labels: Labels,
    /// What has been drawn.
    pub keys: Keys,
    names: Vec<(Rank, String, Font, Colour, Spot)>,
}

pub(crate) fn standing(audience: &ReceptorLevels, receptor: usize, level: f64) -> Standing {
    let is_inside = |scenario: usize| audience.levels[scenario][receptor].reaches(level);
    match is_inside(audience.levels.len() - 1) {
        true if is_inside(0) => Standing::Inside,
        true => Standing::New,
        false if (0..audience.levels.len()).any(is_inside) => Standing::Relieved,
        false => Standing::Outside,
    }
}

/// Every key that a sheet of the study might need.
pub(crate) fn possible_keys(study: Assessment<'_>, backdrop: &Backdrop) -> Keys {
    let mut keys: Keys = [Key::Track, Key::Milepost].into();
    keys.extend(
        (0..study.source_models.len())
            .map(Key::Scenario)
            .chain((0..study.settings.contours.levels.len()).map(Key::Level)),
    );
    keys.extend((0..backdrop.layers.len()).map(Key::Context));
    for scene in study.source_models {
        let sounds = |horn: &HornUse| {
            scene
                .layout
                .horns
                .crossings
                .iter()
                .any(|placed| placed.horn == *horn)
        };
        keys.extend(
            [HornUse::Always, HornUse::Day, HornUse::Never]
                .into_iter()
                .filter(sounds)
                .map(Key::Crossing),
        );
        keys.extend(scene.layout.sources.first().map(|_| Key::Source));
        keys.extend(scene.layout.barriers.first().map(|_| Key::Barrier));
        keys.extend(
            scene
                .environment
                .zones
                .conditions
                .first()
                .map(|_| Key::Zone),
        );
    }
    if let Some(audience) = study.receptors {
        keys.extend(
            ReceptorKind::ALL
                .iter()
                .filter(|kind| {
                    audience
                        .receptors
                        .iter()
                        .any(|receptor| receptor.kind == **kind)
                })
                .map(|kind| Key::Kind(*kind)),
        );
        keys.extend([Standing::Outside, Standing::Inside].map(Key::Standing));
        let compared = [
            Key::Standing(Standing::New),
            Key::Standing(Standing::Relieved),
            Key::Impact,
            Key::Mitigation,
        ];
        keys.extend(
            compared
                .into_iter()
                .filter(|_| study.settings.compares_scenarios()),
        );
    }
    keys
}

/// What all sheets are drawn from.
pub(crate) struct Atlas<'a> {
    results: Results<'a>,
    backdrop: &'a Backdrop,
    plane: &'a Plane,
    /// Each polygon of a contour, with its scenario and level.
    contours: Index<(usize, usize, &'a [Ring])>,
}

impl<'a> Atlas<'a> {
    pub(crate) fn new(results: Results<'a>, backdrop: &'a Backdrop, plane: &'a Plane) -> Self {
        let pieces = results
            .outcomes
            .iter()
            .enumerate()
            .flat_map(|(scenario, outcome)| {
                outcome.contours.iter().map(move |piece| (scenario, piece))
            });
        let polygons = pieces.flat_map(|(scenario, piece)| {
            piece.area.0.iter().map(move |rings| {
                (
                    Bounds::of(rings[0].iter().copied().map(unsnap)),
                    (scenario, piece.level, &rings[..]),
                )
            })
        });
        Self {
            results,
            backdrop,
            plane,
            contours: Index::new(polygons),
        }
    }

    /// Returns the keys that were used, and where the sheet is, in words.
    pub(crate) fn draw(
        &self,
        page: &mut Drawing,
        frame: &Frame,
        number: impl Fn(usize) -> String,
    ) -> Result<(Keys, String)> {
        let view = frame.view;
        let mut sheet = Sheet {
            study: self.results.study,
            view,
            page,
            labels: Labels::new(view.place),
            keys: Keys::new(),
            names: Vec::new(),
        };
        sheet.photo(self.backdrop, self.plane)?;
        sheet.page.clip(Some(view.place));
        sheet.context(self.backdrop);
        sheet.zones();
        sheet.contours(&self.contours);
        let whereabouts = sheet.track();
        sheet.mileposts();
        frame
            .matches
            .iter()
            .for_each(|found| sheet.match_line(found, &number(found.sheet)));
        sheet.receptors();
        sheet.fixtures();
        sheet.crossings();
        Ok((sheet.finish(), whereabouts))
    }
}

impl Sheet<'_> {
    pub(crate) fn name(
        &mut self,
        rank: Rank,
        text: String,
        font: Font,
        colour: Colour,
        spot: Spot,
    ) {
        self.names.push((rank, text, font, colour, spot));
    }

    pub(crate) fn symbol(&mut self, at: Point, key: Key) {
        legend::symbol(self.page, at, key);
        self.labels.reserve(at, 4.0);
        self.keys.insert(key);
    }

    fn contours(&mut self, index: &Index<(usize, usize, &[Ring])>) {
        let (settings, bounds, place) = (self.study.settings, self.view.bounds(), self.view.place);
        let (near, last): (Vec<_>, usize) = (
            index.touching(&bounds).collect(),
            self.study.source_models.len() - 1,
        );
        // The last scenario's fills lie under all of the lines.
        for scenario in (0..=last).rev() {
            for (level, decibels) in settings.contours.levels.iter().enumerate() {
                let own = near
                    .iter()
                    .filter(|(s, l, _)| (*s, *l) == (scenario, level))
                    .flat_map(|(.., rings)| *rings);
                let rings = self
                    .view
                    .rings(&Area::fill(own, Some(&bounds)).without_slivers());
                if rings.is_empty() {
                    continue;
                }
                let (pen, fill) = (
                    scenario_pen(settings, scenario, if level == 0 { 1.2 } else { 0.6 }),
                    (scenario == last).then(|| level_fill(settings, level)),
                );
                self.keys.extend(
                    [Key::Scenario(scenario)]
                        .into_iter()
                        .chain(fill.map(|_| Key::Level(level))),
                );
                // More numbers than these would hide the track.
                let times = match (scenario, settings.contours.levels.len()) {
                    (_, 1..=2) if scenario == last || scenario == 0 => 2,
                    _ => usize::from(scenario == last),
                };
                for share in [0.25, 0.75].into_iter().take(times) {
                    let (mut places, wanted) = (
                        places_on(&rings, 12.0),
                        place.min
                            + place.size() * (share + 0.05 * (level + 2 * scenario) as f64 % 0.2),
                    );
                    places.retain(|(at, _)| place.holds(*at));
                    places.sort_by_key(|(at, _)| length(*at - wanted) as u64);
                    places.truncate(14);
                    self.name(
                        Rank::Contour,
                        short(*decibels),
                        bold(6.0),
                        pen.colour,
                        Spot::Along(places),
                    );
                }
                self.page.rings(rings, fill, pen);
            }
        }
    }

    fn receptors(&mut self) {
        let Some(audience) = self.study.receptors else {
            return;
        };
        let (settings, last) = (self.study.settings, self.study.source_models.len() - 1);
        let shown = (0..audience.receptors.len())
            .filter(|i| self.view.shows(audience.receptors[*i].at, 0.0));
        let mut shown: Vec<_> = shown
            .map(|i| {
                (
                    audience.receptors[i].kind != ReceptorKind::Residence,
                    standing(audience, i, settings.marked_level()),
                    i,
                )
            })
            .collect();
        shown.sort();
        for (is_special, standing, i) in shown {
            let (receptor, at) = (
                &audience.receptors[i],
                self.view.page(audience.receptors[i].at),
            );
            legend::receptor(self.page, at, receptor.kind, standing);
            self.keys
                .extend([Key::Kind(receptor.kind), Key::Standing(standing)]);
            let finding = audience.finding(last, i, &settings.impact.thresholds);
            let mark = |finding: crate::exposure::impact::Finding| match finding.mitigation {
                true => Some(Key::Mitigation),
                false => (finding.stb == crate::acoustics::criteria::StbImpact::Both)
                    .then_some(Key::Impact),
            };
            if let Some(key) = finding.and_then(mark) {
                legend::finding(self.page, at, key, if is_special { 2.2 } else { 1.0 });
                self.keys.insert(key);
            }
            if is_special {
                self.labels.reserve(at, 4.0);
                self.name(
                    Rank::Receptor,
                    receptor.id.to_string(),
                    regular(6.5),
                    INK,
                    Spot::Beside(at),
                );
            } else {
                self.labels.value(std::iter::repeat_n(
                    at,
                    if standing == Standing::Outside { 1 } else { 3 },
                ));
            }
        }
    }

    fn finish(mut self) -> Keys {
        self.names.sort_by_key(|(rank, ..)| *rank);
        for (_, text, font, colour, spot) in self.names {
            let (font, text) = font.squeeze(&text, WIDEST_LABEL);
            let label = Label {
                text: &text,
                font,
                colour,
            };
            match spot {
                Spot::Beside(at) => self.labels.beside(label, at),
                Spot::Along(places) => self.labels.along(label, places),
            };
        }
        self.page.marks.append(&mut self.labels.drawing.marks);
        self.page.clip(None);
        self.keys
    }
}

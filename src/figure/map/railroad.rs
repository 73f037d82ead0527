//! The railroad on a sheet: track, mileposts, crossings, sources, barriers and match lines.

use std::collections::{BTreeMap, BTreeSet};

use super::frames::Match;
use super::labels::places_on;
use super::sheet::{Rank, Sheet, Spot};
use super::view::View;
use crate::base::format::{grouped, short, some_of};
use crate::exposure::Assessment;
use crate::figure::axes::round_step;
use crate::figure::drawing::{Pen, pen};
use crate::figure::font::{bold, regular};
use crate::figure::legend::{Key, SOURCE_LINE, TRACK, WALL};
use crate::geometry::{Point, left, length};
use crate::report::palette::{BARRIER, INK};
use crate::track::layout::{Stretch, TrackLayout};

/// The stretches that may show, those of the last scenario first.
fn stretches<'a>(study: Assessment<'a>, view: &View) -> Vec<(&'a TrackLayout, &'a Stretch)> {
    let near = |layout: &'a TrackLayout| {
        let paths: BTreeSet<usize> = layout
            .network
            .edges(&view.bounds())
            .map(|(path, _)| path)
            .collect();
        layout
            .stretches
            .iter()
            .filter(move |stretch| paths.contains(&stretch.alignment))
            .map(move |stretch| (layout, stretch))
    };
    study
        .source_models
        .iter()
        .rev()
        .flat_map(|scene| near(&scene.layout.track))
        .collect()
}

/// The multiples of `every` that show, each with its place on the page and the direction across the track.
pub(crate) fn mileposts(
    study: Assessment<'_>,
    view: &View,
    every: f64,
) -> Vec<(f64, Point, Point)> {
    let mut found = Vec::<(f64, Point, Point)>::new();
    for (layout, stretch) in stretches(study, view) {
        let path = &layout.network.alignments[stretch.alignment];
        let Some((from, to)) = path.milepost(stretch.from).zip(path.milepost(stretch.to)) else {
            continue;
        };
        for milepost in ((from / every - 1e-6).ceil() as i64..=(to / every + 1e-6).floor() as i64)
            .map(|i| i as f64 * every)
        {
            let along = path.along(milepost);
            let at = view.page(path.line.at(along));
            if view.place.holds(at)
                && !found
                    .iter()
                    .any(|(known, place, _)| *known == milepost && length(*place - at) < 20.0)
            {
                found.push((
                    milepost,
                    at,
                    left(view.direction(path.line.heading(along, 100.0))),
                ));
            }
        }
    }
    found
}

impl Sheet<'_> {
    /// Returns the mileposts and the sub-segments that show, in words.
    pub(crate) fn track(&mut self) -> String {
        let (view, mut lines, mut ids, mut routes) = (
            self.view,
            Vec::new(),
            Vec::new(),
            BTreeMap::<&str, [f64; 2]>::new(),
        );
        for (layout, stretch) in stretches(self.study, &view) {
            let (path, sub_segment, runs) = (
                &layout.network.alignments[stretch.alignment],
                &layout.sub_segments[stretch.sub_segment],
                view.line(&layout.points(stretch)),
            );
            let places: Vec<Point> = places_on(&runs, 2.0)
                .into_iter()
                .map(|(at, _)| at)
                .filter(|at| view.place.holds(*at))
                .collect();
            for at in [places.first(), places.last()].into_iter().flatten() {
                let near = layout.network.near(view.plane(*at), view.feet_per_point());
                if let Some(milepost) = near
                    .iter()
                    .find(|near| near.line == stretch.alignment)
                    .and_then(|near| path.milepost(near.along))
                {
                    let range = routes
                        .entry(sub_segment.route.as_deref().unwrap_or_default())
                        .or_insert([milepost; 2]);
                    *range = [range[0].min(milepost), range[1].max(milepost)];
                }
            }
            if !places.is_empty() && !ids.contains(&&sub_segment.id) {
                ids.push(&sub_segment.id);
                self.keys.insert(Key::Track);
            }
            self.labels.value(places.into_iter().step_by(3));
            lines.extend(
                runs.into_iter()
                    .filter(|run| !lines.contains(run))
                    .collect::<Vec<_>>(),
            );
        }
        self.page.lines(lines, TRACK);
        let range = |(route, [from, to]): (&&str, &[f64; 2])| {
            format!("{route} MP {} to {}", grouped(*from, 1), grouped(*to, 1))
                .trim()
                .to_owned()
        };
        let ids = (!ids.is_empty()).then(|| {
            format!(
                "Sub-segment{} {}",
                if ids.len() > 1 { "s" } else { "" },
                some_of(&ids, 4)
            )
        });
        routes
            .iter()
            .map(range)
            .chain(ids)
            .collect::<Vec<_>>()
            .join("; ")
    }

    pub(crate) fn mileposts(&mut self) {
        let every =
            round_step(60.0 * self.view.feet_per_point() / crate::acoustics::units::FEET_PER_MILE);
        for (milepost, at, side) in mileposts(self.study, &self.view, every) {
            let is_named = (milepost / every).round() as i64 % 2 == 0;
            let reach = if is_named { 5.0 } else { 3.0 };
            self.page
                .line(at - side * reach, at + side * reach, pen(INK, 0.8));
            self.keys.insert(Key::Milepost);
            if is_named {
                self.name(
                    Rank::Milepost,
                    format!("MP {}", short(milepost)),
                    bold(6.5),
                    INK,
                    Spot::Beside(at),
                );
            }
        }
    }

    /// As they are in the last scenario that has them.
    pub(crate) fn crossings(&mut self) {
        let (view, mut seen) = (self.view, BTreeSet::new());
        for placed in self
            .study
            .source_models
            .iter()
            .rev()
            .flat_map(|scene| &scene.layout.horns.crossings)
            .filter(|placed| view.shows(placed.at, 0.0))
        {
            if seen.insert(&placed.crossing.id) {
                let (at, name) = (
                    view.page(placed.at),
                    placed.crossing.name.as_ref().unwrap_or(&placed.crossing.id),
                );
                self.symbol(at, Key::Crossing(placed.horn));
                self.name(
                    Rank::Crossing,
                    name.to_string(),
                    regular(6.5),
                    INK,
                    Spot::Beside(at),
                );
            }
        }
    }

    /// Those of every scenario, each once.
    pub(crate) fn fixtures(&mut self) {
        let (view, mut seen) = (self.view, Vec::new());
        let mut is_new = |name: &str, at: Point| {
            seen.push((name.to_owned(), at));
            !seen[..seen.len() - 1].contains(&seen[seen.len() - 1])
        };
        for laid in self
            .study
            .source_models
            .iter()
            .rev()
            .map(|scene| &scene.layout)
        {
            for source in laid
                .sources
                .iter()
                .filter(|source| is_new(&source.name, source.points[0]))
            {
                let runs = view.line(&source.points);
                let places: Vec<Point> = places_on(&runs, 4.0)
                    .into_iter()
                    .map(|(at, _)| at)
                    .chain([view.page(source.points[0])])
                    .filter(|at| view.place.holds(*at))
                    .collect();
                self.page.lines(runs, SOURCE_LINE);
                if let Some(at) = places.get(places.len() / 2) {
                    self.symbol(*at, Key::Source);
                    self.name(
                        Rank::Fixture,
                        source.name.clone(),
                        regular(6.5),
                        BARRIER,
                        Spot::Beside(*at),
                    );
                }
            }
            for barrier in laid.barriers.iter().filter(|barrier| {
                barrier
                    .panels()
                    .next()
                    .is_some_and(|panel| is_new(&barrier.name, panel.a))
            }) {
                let runs: Vec<_> = barrier
                    .parts
                    .iter()
                    .flat_map(|part| view.line(part))
                    .collect();
                let places: Vec<Point> = places_on(&runs, 4.0)
                    .into_iter()
                    .map(|(at, _)| at)
                    .filter(|at| view.place.holds(*at))
                    .collect();
                self.page.lines(runs, WALL);
                if let Some(at) = places.get(places.len() / 2) {
                    self.keys.insert(Key::Barrier);
                    self.name(
                        Rank::Fixture,
                        format!("{}, {} ft", barrier.name, short(barrier.height.0)),
                        bold(6.5),
                        BARRIER,
                        Spot::Beside(*at),
                    );
                }
                self.labels.value(places);
            }
        }
    }

    pub(crate) fn match_line(&mut self, found: &Match, number: &str) {
        let (at, ahead) = (self.view.page(found.at), self.view.direction(found.heading));
        // Where a branch leaves from the middle of the sheet, a line right across would seem to cut the main line too.
        let reach = if self.view.shows(found.at, 110.0) {
            90.0
        } else {
            self.view.place.size().x.min(self.view.place.size().y) * 0.55
        };
        self.page.line(
            at - left(ahead) * reach,
            at + left(ahead) * reach,
            Pen {
                dashes: &[9.0, 2.5, 2.0, 2.5],
                ..pen(INK, 0.7)
            },
        );
        let places = [7.0, -7.0].into_iter().flat_map(|off| {
            [0.6, -0.6, 0.45, -0.45, 0.3, -0.3]
                .map(|share| (at + ahead * off + left(ahead) * reach * share, left(ahead)))
        });
        self.name(
            Rank::Match,
            format!("Match line: Figure {number}"),
            bold(6.5),
            INK,
            Spot::Along(places.collect()),
        );
    }
}

//! Lays sheets along the track, each turned to follow it.

use rustc_hash::FxHashMap;

use super::view::View;
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, dot, ground, left, length, point, unit};
use crate::propagation::scene::SourceModel;

/// The track on a sheet ends this many points from the edge, so that sheets overlap.
const OVERLAP: f64 = 26.0;
/// The share of a sheet's short side within which the track may wander.
const WANDER: f64 = 0.4;
/// Points of the page between the places on the track that are tested.
const STEP: f64 = 10.0;
/// A symbol this near the edge is still whole.
const EDGE: f64 = 5.0;

/// Where the track goes on to another sheet.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Match {
    pub at: Point,
    /// Towards the other sheet.
    pub heading: Point,
    pub sheet: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Frame {
    pub view: View,
    pub matches: Vec<Match>,
}

pub(crate) struct Frames {
    place: Bounds,
    feet_per_point: f64,
    frames: Vec<Frame>,
    cells: FxHashMap<[i32; 2], Vec<usize>>,
}

/// Places along all of a scenario's track, in the order of its table.
pub(crate) fn stations(scene: &SourceModel, feet_per_point: f64) -> impl Iterator<Item = Point> {
    let layout = &scene.layout.track;
    let in_order = move |sub_segment: usize| {
        let mut stretches: Vec<_> = layout.stretches_of(sub_segment).collect();
        // Lines without mileposts run from west to east.
        stretches.sort_by_key(|stretch| {
            Some(&layout.network.alignments[stretch.alignment])
                .filter(|path| path.posts.is_empty())
                .map(|path| path.line.at(0.0).x as i64)
        });
        stretches
    };
    (0..layout.sub_segments.len())
        .flat_map(in_order)
        .flat_map(move |stretch| {
            let (line, feet) = (
                &layout.network.alignments[stretch.alignment].line,
                stretch.to - stretch.from,
            );
            let steps = (feet / (STEP * feet_per_point)).ceil().max(1.0);
            (0..=steps as usize).map(move |i| line.at(stretch.from + feet * i as f64 / steps))
        })
}

impl Frames {
    pub(crate) fn new(place: Bounds, feet_per_point: f64) -> Self {
        Self {
            place,
            feet_per_point,
            frames: Vec::new(),
            cells: FxHashMap::default(),
        }
    }

    fn cell_size(&self) -> f64 {
        length(self.place.size()) * self.feet_per_point
    }

    /// The first sheet that shows a point with a margin.
    fn holding(&self, at: Point, margin: f64) -> Option<usize> {
        self.cells
            .get(&Bounds::cell_of(at, self.cell_size()))?
            .iter()
            .copied()
            .find(|i| self.frames[*i].view.shows(at, margin))
    }

    fn add(&mut self, view: View) -> usize {
        view.bounds()
            .cells(self.cell_size())
            .for_each(|cell| self.cells.entry(cell).or_default().push(self.frames.len()));
        self.frames.push(Frame {
            view,
            matches: Vec::new(),
        });
        self.frames.len() - 1
    }

    /// The view whose long side follows some places, if they all fit. North is never down.
    fn fitted(&self, run: &[Point]) -> Option<View> {
        let size = self.place.size();
        let farthest = run
            .iter()
            .map(|at| *at - run[0])
            .max_by(|a, b| dot(*a, *a).total_cmp(&dot(*b, *b)))?;
        let along = if length(farthest) > 0.0 {
            unit(farthest)
        } else if size.x > size.y {
            point(1.0, 0.0)
        } else {
            point(0.0, 1.0)
        };
        let extent = Bounds::of(
            run.iter()
                .map(|at| point(dot(*at - run[0], along), dot(*at - run[0], left(along)))),
        );
        let centre = run[0] + along * extent.centre().x + left(along) * extent.centre().y;
        let taken = extent.size() / (self.feet_per_point * ground::scale(centre));
        let right = if size.x > size.y { along } else { left(along) };
        (taken.x <= size.x.max(size.y) - 2.0 * OVERLAP && taken.y <= WANDER * size.x.min(size.y))
            .then(|| {
                View::new(
                    centre,
                    right * 1f64.copysign(right.x),
                    self.feet_per_point,
                    self.place,
                )
            })
    }

    fn join(&mut self, sheets: [usize; 2], at: Point, heading: Point) {
        for (own, sheet, heading) in [
            (sheets[0], sheets[1], heading),
            (sheets[1], sheets[0], -heading),
        ] {
            let frame = &mut self.frames[own];
            if own != sheet
                && frame.view.shows(at, EDGE)
                && frame.matches.iter().all(|known| known.sheet != sheet)
            {
                frame.matches.push(Match { at, heading, sheet });
            }
        }
    }

    /// Adds sheets until every place is on one, or there are more than `most`. Neighbours must follow one another.
    pub(crate) fn cover(&mut self, places: impl Iterator<Item = Point>, most: usize) {
        let mut places = places.peekable();
        let mut before: Option<(Point, usize)> = None;
        while let Some(at) = places.next().filter(|_| self.frames.len() <= most) {
            let near = 1.5 * STEP * self.feet_per_point * ground::scale(at);
            let from = before.filter(|(last, _)| length(at - *last) <= near);
            let stays = from
                .map(|(_, sheet)| sheet)
                .filter(|sheet| self.frames[*sheet].view.shows(at, OVERLAP));
            let (mut run, known) = (vec![at], stays.or_else(|| self.holding(at, OVERLAP - 1.0)));
            let sheet = known.unwrap_or_else(|| {
                run.splice(..0, from.map(|(last, _)| last));
                let mut view = View::new(at, point(1.0, 0.0), self.feet_per_point, self.place);
                while let Some(wider) = places
                    .peek()
                    .and_then(|next| self.fitted(&[&run[..], &[*next]].concat()))
                {
                    view = wider;
                    run.extend(places.next());
                }
                self.add(view)
            });
            if let Some((last, other)) = from {
                let ahead = run
                    .iter()
                    .find(|ahead| **ahead != last)
                    .map_or(point(0.0, 0.0), |ahead| unit(*ahead - last));
                self.join([other, sheet], last, ahead);
            }
            before = run.last().map(|last| (*last, sheet));
        }
    }

    /// The sheet that shows a point. One is added beside the others if need be.
    pub(crate) fn showing(&mut self, at: Point) -> usize {
        self.holding(at, OVERLAP)
            .or_else(|| self.holding(at, EDGE))
            .unwrap_or_else(|| {
                let size = self.place.size() - point(OVERLAP, OVERLAP) * 2.0;
                let away = |frame: &&Frame| length(frame.view.centre - at) as u64;
                let beside = |Frame { view, .. }: &Frame| {
                    let offset = view.page(at) - self.place.centre();
                    let centre = self.place.centre()
                        + point(
                            (offset.x / size.x).round() * size.x,
                            (offset.y / size.y).round() * size.y,
                        );
                    View::new(
                        view.plane(centre),
                        view.right,
                        self.feet_per_point,
                        self.place,
                    )
                };
                let view = self
                    .frames
                    .iter()
                    .min_by_key(away)
                    .map(beside)
                    .filter(|view| view.shows(at, EDGE));
                self.add(view.unwrap_or_else(|| {
                    View::new(at, point(1.0, 0.0), self.feet_per_point, self.place)
                }))
            })
    }

    pub(crate) fn count(&self) -> usize {
        self.frames.len()
    }

    /// The sheets that are wanted, numbered anew.
    pub(crate) fn keep(self, is_wanted: impl Fn(usize) -> bool) -> Vec<Frame> {
        let kept: Vec<usize> = (0..self.frames.len()).filter(|i| is_wanted(*i)).collect();
        let renumbered = |found: &Match| {
            Some(Match {
                sheet: kept.binary_search(&found.sheet).ok()?,
                ..*found
            })
        };
        kept.iter()
            .map(|i| Frame {
                view: self.frames[*i].view,
                matches: self.frames[*i]
                    .matches
                    .iter()
                    .filter_map(renumbered)
                    .collect(),
            })
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::figure::drawing::rectangle;

    #[test]
    fn sheets_cover_any_winding_line_and_match_in_pairs() {
        let mut random = fastrand::Rng::with_seed(11);
        for place in [
            rectangle(36.0, 36.0, 756.0, 460.0),
            rectangle(36.0, 36.0, 576.0, 640.0),
        ]
        .repeat(10)
        {
            let (mut at, mut heading, bend) =
                (point(0.0, 0.0), random.f64() * 6.3, random.f64() * 0.3);
            let step = |_| {
                heading += (random.f64() - 0.5) * bend;
                at = at + point(heading.cos(), heading.sin()) * 69.0;
                at
            };
            let line: Vec<Point> = (0..1500).map(step).collect();
            let mut frames = Frames::new(place, 500.0 / 72.0);
            frames.cover(line.iter().copied(), 500);
            let frames = frames.keep(|_| true);
            assert!(
                line.iter()
                    .all(|at| frames.iter().any(|frame| frame.view.shows(*at, 15.0)))
            );
            assert!(frames.len() < 50, "{} sheets for 20 miles", frames.len());
            for (i, frame) in frames.iter().enumerate() {
                assert!(!frame.matches.is_empty() && frame.view.right.x >= 0.0);
                assert!(frame.matches.iter().all(|found| {
                    frames[found.sheet]
                        .matches
                        .iter()
                        .any(|back| back.sheet == i)
                }));
            }
        }
    }
}

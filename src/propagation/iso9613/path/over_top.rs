//! The way over the top: a rubber band from the source to the receiver, over all that stands between.

use smallvec::SmallVec;

use super::scene::Station;
use super::section::{Crest, Section, Shadow, skyline};
use crate::acoustics::iso9613::ground::Ends;
use crate::acoustics::iso9613::screening::{Detour, NearMiss, Screen};
use crate::acoustics::units::Feet;
use crate::geometry::{Edge, Point, cross, length, mix, point};
use crate::propagation::iso9613::land::obstacles::Obstacle;

/// Terrain rounds a sharp crest off over this many of its cells, which makes no second edge.
const CELLS_IN_A_CREST: f64 = 1.5;
/// Ground below the line of sight begins to screen when it stands the first share of the way up to
/// that line, and screens like a wall from the second. Lower ground is in Agr alone, as the test
/// cases of ISO/TR 17534-3 have it; and the ramp keeps a step out of the contours.
pub(super) const GROUND_RAMP: [f64; 2] = [0.5, 0.75];

/// The same for a wall, or a kerb would screen a long path.
const WALL_RAMP: [f64; 2] = [0.0, 0.3];

/// The straight line from a source to a receiver.
pub(in crate::propagation::iso9613) struct Ray {
    pub source: Station,
    pub receiver: Station,
    pub plan_ft: f64,
    pub length_ft: f64,
    /// Its rise for each foot in plan.
    pub slope: f64,
}

impl Ray {
    pub(super) fn new(source: Station, receiver: Station, plan_ft: f64) -> Self {
        let rise = receiver.elevation() - source.elevation();
        Self {
            source,
            receiver,
            plan_ft,
            length_ft: length(point(plan_ft, rise)),
            slope: rise / plan_ft,
        }
    }

    pub(super) fn ends(&self) -> Ends {
        /// The distance to which a sound power refers. Nothing is louder for being nearer.
        const NEAREST_M: f64 = 1.0;
        Ends {
            distance: Feet(self.length_ft).metres().max(NEAREST_M),
            plan_distance: Feet(self.plan_ft).metres(),
            source_height: Feet(self.source.height).metres(),
            receiver_height: Feet(self.receiver.height).metres(),
        }
    }

    /// How far a crest stands above it. Negative for one that is below.
    #[inline]
    fn overshoot(&self, crest: &Crest<'_>) -> f64 {
        crest.elevation - (self.source.elevation() + self.slope * crest.along)
    }

    /// The source and the receiver, as points of the section.
    fn in_section(&self) -> [Point; 2] {
        [
            point(0.0, self.source.elevation()),
            point(self.plan_ft, self.receiver.elevation()),
        ]
    }

    /// From the lengths of the legs of a way, in feet. It has two or more.
    pub(super) fn detour(&self, legs: &[f64]) -> Detour {
        let metres = |feet: f64| Feet(feet).metres();
        let whole: f64 = legs.iter().sum();
        let first = legs[0];
        let last = legs[legs.len() - 1];
        Detour {
            first_leg: metres(first),
            between_edges: metres(whole - first - last),
            last_leg: metres(last),
            extra: metres(whole - self.length_ft).max(0.0),
        }
    }
}

pub(in crate::propagation::iso9613) struct OverTop<'a> {
    section: &'a Section<'a>,
    ray: &'a Ray,
    /// The crests that the band bends over, in order. None if the receiver can see the source.
    pub edges: &'a [Crest<'a>],
}

/// The band leaves the source for the crest of the skyline that stands highest in its sky.
pub(in crate::propagation::iso9613) fn find<'a>(
    section: &'a Section<'a>,
    ray: &'a Ray,
) -> OverTop<'a> {
    let [source, receiver] = ray.in_section();
    let mut edges = &section.skyline[..];
    while let [first, rest @ ..] = edges {
        let next = rest.first().map_or(receiver, Crest::place);
        if cross(next - source, first.place() - source) > 0.0 {
            break;
        }
        edges = rest;
    }
    OverTop {
        section,
        ray,
        edges,
    }
}

/// The walls that stand above a ray.
#[derive(Clone, Copy)]
pub(super) struct WallsInTheWay<'a> {
    /// A house has two.
    pub count: usize,
    pub first_and_last: [&'a Obstacle; 2],
}

impl<'a> OverTop<'a> {
    /// How far the band strays from the ray, in feet. `None` unless it bends over walls alone, since
    /// there is no way round the terrain.
    pub(super) fn greatest_offset_over_walls(&self) -> Option<f64> {
        if self.edges.iter().any(|edge| edge.wall.is_none()) {
            return None;
        }
        let overshoot = self
            .edges
            .iter()
            .map(|edge| self.ray.overshoot(edge))
            .reduce(f64::max)?;
        Some(overshoot * self.ray.plan_ft / self.ray.length_ft)
    }

    /// That of the walls that the band bends over. `line` is the path in plan.
    pub(super) fn shadow(&self, line: &Edge) -> Shadow {
        let mut walls: SmallVec<[&Obstacle; 8]> =
            self.edges.iter().filter_map(|edge| edge.wall).collect();
        walls.dedup_by(|a, b| std::ptr::eq(*a, *b));
        let shadows = walls.into_iter().map(|wall| Shadow::of(wall, line));
        shadows.reduce(Shadow::with).unwrap_or(Shadow::ENDLESS)
    }

    /// `None` if no wall stands above the ray.
    pub(super) fn walls_in_the_way(&self) -> Option<WallsInTheWay<'a>> {
        let crests = self.section.crests.iter();
        let mut above =
            crests.filter(|crest| crest.wall.is_some() && self.ray.overshoot(crest) > 0.0);
        let mut first = above.next()?;
        let mut last = first;
        let mut count = 1;
        for crest in above {
            count += 1;
            first = if crest.along < first.along {
                crest
            } else {
                first
            };
            last = if crest.along > last.along {
                crest
            } else {
                last
            };
        }
        Some(WallsInTheWay {
            count,
            first_and_last: [first.wall?, last.wall?],
        })
    }

    /// With the ways round the sides, if there are any.
    pub(super) fn screen(&self, sides: [Option<Detour>; 2]) -> Screen {
        if self.edges.is_empty() {
            return Screen::Clear([self.nearest_wall(), self.nearest_ground()]);
        }
        Screen::Blocked {
            top: self.detour(),
            sides,
            terrain: sides
                .iter()
                .any(Option::is_some)
                .then(|| self.over_bare_terrain())
                .flatten(),
        }
    }

    /// `None` unless the terrain is in the way by itself.
    fn over_bare_terrain(&self) -> Option<Detour> {
        let is_in_the_way =
            |crest: &&Crest<'_>| crest.wall.is_none() && self.ray.overshoot(crest) > 0.0;
        let ground: SmallVec<[Crest<'_>; 32]> = self
            .section
            .crests
            .iter()
            .filter(is_in_the_way)
            .copied()
            .collect();
        let edges = skyline(&ground, self.ray.in_section());
        let bare = OverTop {
            section: self.section,
            ray: self.ray,
            edges: &edges,
        };
        (!edges.is_empty()).then(|| bare.detour())
    }

    /// The source, each edge and the receiver, as points of the section.
    pub(in crate::propagation::iso9613) fn points(&self) -> SmallVec<[Point; 10]> {
        let [source, receiver] = self.ray.in_section();
        let edges = self.edges.iter().map(Crest::place);
        [source]
            .into_iter()
            .chain(edges)
            .chain([receiver])
            .collect()
    }

    pub(super) fn detour(&self) -> Detour {
        let points = self.points();
        let legs: SmallVec<[f64; 9]> = points
            .array_windows()
            .map(|[from, to]| length(*to - *from))
            .collect();
        let mut detour = self.ray.detour(&legs);
        if self.edges.iter().all(|edge| edge.wall.is_none()) {
            let rounding = Feet(CELLS_IN_A_CREST * self.section.resolution_ft).metres();
            detour.between_edges = (detour.between_edges - rounding).max(0.0);
        }
        detour
    }

    /// The top of a wall that the ray clears by the least detour.
    fn nearest_wall(&self) -> Option<NearMiss> {
        let walls = self
            .section
            .crests
            .iter()
            .filter(|crest| crest.wall.is_some());
        let (_, wall) = walls
            .map(|wall| (self.extra_by_way_of(wall), wall))
            .min_by(|a, b| a.0.total_cmp(&b.0))?;
        self.near_miss(wall, WALL_RAMP)
    }

    /// The ground that stands the greatest share of the way up to the ray.
    fn nearest_ground(&self) -> Option<NearMiss> {
        let ground = self
            .section
            .crests
            .iter()
            .filter(|crest| crest.wall.is_none());
        let (_, crest) = ground
            .map(|crest| (self.share_of_way_up(crest), crest))
            .max_by(|a, b| a.0.total_cmp(&b.0))?;
        self.near_miss(crest, GROUND_RAMP)
    }

    /// `None` for a crest that is too low to count.
    fn near_miss(&self, crest: &Crest<'_>, [begins, is_full]: [f64; 2]) -> Option<NearMiss> {
        let share = self.share_of_way_up(crest);
        (share > begins).then(|| NearMiss {
            extra: self.extra_by_way_of(crest),
            weight: ((share - begins) / (is_full - begins)).min(1.0),
        })
    }

    /// 0 on the straight line between the ground at the two ends, and 1 on the ray.
    fn share_of_way_up(&self, crest: &Crest<'_>) -> f64 {
        let ray = self.ray;
        let ray_height = mix(
            ray.source.height,
            ray.receiver.height,
            crest.along / ray.plan_ft,
        );
        1.0 + ray.overshoot(crest) / ray_height
    }

    /// In metres.
    fn extra_by_way_of(&self, crest: &Crest<'_>) -> f64 {
        let [source, receiver] = self.ray.in_section();
        let crest = crest.place();
        Feet(length(crest - source) + length(receiver - crest) - self.ray.length_ft).metres()
    }
}

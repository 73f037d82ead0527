//! What lies under a path, in the upright plane through it. A path that is bent in plan is unfolded.

use super::over_top::{GROUND_RAMP, Ray};
use super::profile::{GroundPoint, Profile};
use super::scene::{Mount, Sight, Spot, Station};
use crate::acoustics::iso9613::GroundMethod;
use crate::acoustics::iso9613::attenuation::GroundUnder;
use crate::acoustics::iso9613::ground::{REGION_IN_HEIGHTS, Regions};
use crate::acoustics::units::Feet;
use crate::geometry::terrain::Terrain;
use crate::geometry::{Edge, Point, cross, dot, ground, mix, point, unit};
use crate::propagation::iso9613::land::obstacles::Obstacle;

/// The equations take no shorter path than this.
const SHORTEST_FT: f64 = 0.1;
/// The track bed reaches this far to each side, or a cell of the terrain if that is more. Its
/// ground is never above the rails, whatever a coarse terrain says.
const TRACK_BED_FT: f64 = 10.0;
/// A path that runs along the track is on its bed for no more than this many times that width.
const LONGEST_RUN_ON_BED: f64 = 4.0;

/// How far the source could move to the left and to the right of the path, in feet, and still be
/// behind the same thing.
#[derive(Clone, Copy, Debug)]
pub(in crate::propagation::iso9613) struct Shadow(pub [f32; 2]);

impl Shadow {
    /// That of the terrain, which has no gaps; and that of nothing, which has none to show either.
    pub(super) const ENDLESS: Self = Self([f32::INFINITY; 2]);

    /// The shadow of an obstacle that a line crosses, as seen from the line's end.
    pub(super) fn of(obstacle: &Obstacle, line: &Edge) -> Self {
        /// Stands in for the distance of a corner that lies behind the receiver.
        const JUST_AHEAD: f64 = 1e-6;

        let to_source = line.a - line.b;
        let mut slopes = [0.0f64; 2];
        for corner in &obstacle.corners {
            let offset = corner.at - line.b;
            let slope = cross(to_source, offset) / dot(to_source, offset).max(JUST_AHEAD);
            slopes = [slopes[0].max(slope), slopes[1].max(-slope)];
        }
        let length = line.length();
        Self(slopes.map(|slope| (slope * length) as f32))
    }

    pub(super) fn with(self, other: Self) -> Self {
        Self([self.0[0].max(other.0[0]), self.0[1].max(other.0[1])])
    }

    /// The share of a source that may look out past it, if the source reaches this far to each side.
    pub(in crate::propagation::iso9613) fn share_outside(self, half_width_ft: f64) -> f64 {
        let beyond = |reach: f32| (1.0 - f64::from(reach) / half_width_ft).max(0.0);
        (beyond(self.0[0]) + beyond(self.0[1])) / 2.0
    }
}

/// A point that sound may have to pass over.
#[derive(Clone, Copy, Debug)]
pub(in crate::propagation::iso9613) struct Crest<'a> {
    /// Feet from the source, in plan.
    pub along: f64,
    /// In feet.
    pub elevation: f64,
    /// `None` for the ground.
    pub wall: Option<&'a Obstacle>,
}

impl Crest<'_> {
    /// As a point of the section.
    #[inline]
    pub(super) fn place(&self) -> Point {
        point(self.along, self.elevation)
    }
}

pub(in crate::propagation::iso9613) type Skyline<'a> = Vec<Crest<'a>>;

/// The upper convex hull of some crests between two ends, by gift wrapping: from each edge to the
/// crest that stands highest in the sky ahead of it.
pub(super) fn skyline<'a>(crests: &[Crest<'a>], [mut from, end]: [Point; 2]) -> Skyline<'a> {
    let mut edges = Skyline::new();
    loop {
        let mut steepest = end - from;
        let mut next = None;
        for crest in crests {
            let offset = crest.place() - from;
            if cross(steepest, offset) > 0.0 && offset.x > 0.0 {
                steepest = offset;
                next = Some(crest);
            }
        }
        let Some(&next) = next else {
            return edges;
        };
        edges.push(next);
        from = next.place();
    }
}

#[derive(Default)]
pub(in crate::propagation::iso9613) struct Section<'a> {
    /// In plan.
    pub length_ft: f64,
    /// The top of each wall, and the ground where it is high enough to screen, in no order.
    pub crests: Vec<Crest<'a>>,
    /// Those that the way over the top bends over from the lowest source, in order. No higher source
    /// has any other edge.
    pub skyline: Skyline<'a>,
    /// The cell size of the terrain. Zero without one.
    pub resolution_ft: f64,
    /// The area between the ground and the straight line between its two ends, in square feet.
    /// Positive for a rise.
    rise_sq_ft: f64,
    /// Where each kind of ground ends, in feet from the source, and its G.
    strips: Vec<(f64, f64)>,
    /// Kept for its memory.
    samples: Vec<GroundPoint>,
}

/// One straight part of a path.
struct Leg<'a> {
    line: &'a Edge,
    /// Feet from the source at its start.
    start_ft: f64,
    length_ft: f64,
}

impl<'a> Section<'a> {
    /// Makes this the section under `legs`, which lead from the spot to the receiver.
    pub(super) fn cut(&mut self, sight: &Sight<'a>, spot: &Spot, legs: &[Edge], receiver: Station) {
        let landscape = sight.scene.landscape;
        self.length_ft = legs
            .iter()
            .map(ground::length)
            .sum::<f64>()
            .max(SHORTEST_FT);
        self.crests.clear();
        self.strips.clear();
        self.rise_sq_ft = 0.0;

        let mut start_ft = 0.0;
        for line in legs {
            let leg = Leg {
                line,
                start_ft,
                length_ft: ground::length(line),
            };
            if let Some(terrain) = landscape.terrain() {
                self.add_terrain(
                    terrain,
                    sight.scene.fineness.terrain_stride,
                    &leg,
                    spot,
                    receiver,
                );
            }
            self.add_walls(sight, &leg);
            let strips = landscape.ground.strips(line);
            self.strips
                .extend(strips.map(|strip| (start_ft + strip.end * leg.length_ft, strip.g)));
            start_ft += leg.length_ft;
        }
        let ends = [
            point(0.0, spot.lowest_elevation()),
            point(self.length_ft, receiver.elevation()),
        ];
        self.skyline = skyline(&self.crests, ends);
    }

    fn add_terrain(
        &mut self,
        terrain: &Terrain,
        stride: f64,
        leg: &Leg<'_>,
        spot: &Spot,
        receiver: Station,
    ) {
        self.resolution_ft = terrain.resolution_ft;
        let on_bed_ft = match spot.mount {
            Mount::Rails(heading) if leg.start_ft == 0.0 => {
                let sine = cross(heading, unit(leg.line.b - leg.line.a)).abs();
                terrain.resolution_ft.max(TRACK_BED_FT) / sine.max(1.0 / LONGEST_RUN_ON_BED)
            }
            _ => 0.0,
        };
        let slope = (receiver.ground - spot.ground) / self.length_ft;
        let base = |point: &GroundPoint| spot.ground + slope * (leg.start_ft + point.along);

        let profile = Profile::new(terrain, leg.line);
        profile.sample(stride, &mut self.samples);
        for [near, far] in self.samples.array_windows() {
            let rises = near.elevation - base(near) + far.elevation - base(far);
            self.rise_sq_ft += rises / 2.0 * (far.along - near.along);
        }

        let lowest_height = spot.lowest_elevation() - spot.ground;
        let ray_slope = (receiver.height - lowest_height) / self.length_ft;
        let screens_from = |point: &GroundPoint| {
            let ray_height = lowest_height + ray_slope * (leg.start_ft + point.along);
            base(point) + GROUND_RAMP[0] * ray_height
        };
        let add = |mut point: GroundPoint| {
            if point.along < on_bed_ft {
                point.elevation = point.elevation.min(spot.foot);
            }
            let along = leg.start_ft + point.along;
            if point.elevation > screens_from(&point) && along > 0.0 && along < self.length_ft {
                self.crests.push(Crest {
                    along,
                    elevation: point.elevation,
                    wall: None,
                });
            }
        };
        profile.visit_with_crests(&self.samples, screens_from, add);
    }

    fn add_walls(&mut self, sight: &Sight<'a>, leg: &Leg<'_>) {
        sight.for_each_along(leg.line, |obstacle| {
            obstacle.for_each_crossing(leg.line, |crossing| {
                self.crests.push(Crest {
                    along: leg.start_ft + crossing.share * leg.length_ft,
                    elevation: crossing.top,
                    wall: Some(obstacle),
                });
            });
        });
    }

    /// The straight line through the section, from a source to the receiver.
    pub(in crate::propagation::iso9613) fn ray(&self, source: Station, receiver: Station) -> Ray {
        Ray::new(source, receiver, self.length_ft)
    }

    pub(super) fn ground_under(&self, ray: &Ray, method: GroundMethod) -> GroundUnder {
        match method {
            GroundMethod::General => GroundUnder::Regions(self.regions(ray)),
            GroundMethod::Alternative => {
                let above_base_ft = mix(ray.source.height, ray.receiver.height, 0.5);
                let area_sq_ft = above_base_ft * self.length_ft - self.rise_sq_ft;
                GroundUnder::MeanHeight(Feet(area_sq_ft.max(0.0) / ray.length_ft).metres())
            }
        }
    }

    fn regions(&self, ray: &Ray) -> Regions {
        if let [(_, g)] = self.strips[..] {
            return Regions::uniform(g);
        }
        let reach =
            |end: Station| (REGION_IN_HEIGHTS * end.height).clamp(SHORTEST_FT, self.length_ft);
        let source_end = reach(ray.source);
        let receiver_start = self.length_ft - reach(ray.receiver);
        Regions {
            source: self.mean_g(0.0, source_end),
            middle: self.mean_g(source_end, receiver_start),
            receiver: self.mean_g(receiver_start, self.length_ft),
        }
    }

    /// Between two distances from the source. Zero if there is nothing between them.
    fn mean_g(&self, from: f64, to: f64) -> f64 {
        if to <= from {
            return 0.0;
        }
        let mut sum = 0.0;
        let mut start = from;
        for &(end, g) in &self.strips {
            let end = end.clamp(from, to);
            sum += g * (end - start);
            start = end;
        }
        sum / (to - from)
    }
}

//! Samples the terrain along a straight line.
//!
//! A bump matters most near an end of a path, so the steps are shortest there. Where the ground
//! bends over, they are halved until its crest is found.

use crate::geometry::terrain::Terrain;
use crate::geometry::{Edge, ground};

/// No first step is shorter than this, however fine the terrain.
const LEAST_STEP_FT: f64 = 3.0;
/// Ground that rises less than this above the line between two samples is taken to be straight.
const LEAST_BULGE_FT: f64 = 0.1;
const MOST_HALVINGS: u32 = 5;
/// Finer terrain than this has its stride shortened in proportion, down to the next share of it.
const TEN_METRES_FT: f64 = 32.8;
const LEAST_STRIDE_SHARE: f64 = 0.25;

/// A point of the ground, in feet.
#[derive(Clone, Copy, Debug)]
pub(super) struct GroundPoint {
    /// From the start of the line.
    pub along: f64,
    pub elevation: f64,
}

impl GroundPoint {
    /// How far it lies above the straight line between two others.
    #[inline]
    fn bulge(&self, before: &Self, after: &Self) -> f64 {
        let share = (self.along - before.along) / (after.along - before.along);
        self.elevation - crate::geometry::mix(before.elevation, after.elevation, share)
    }
}

/// The ground under one line.
pub(super) struct Profile<'a> {
    terrain: &'a Terrain,
    line: &'a Edge,
    length_ft: f64,
}

impl<'a> Profile<'a> {
    pub(super) fn new(terrain: &'a Terrain, line: &'a Edge) -> Self {
        Self {
            terrain,
            line,
            length_ft: ground::length(line),
        }
    }

    /// `None` beyond the terrain's corridor.
    #[inline]
    fn at(&self, along: f64) -> Option<GroundPoint> {
        let elevation = self
            .terrain
            .elevation(self.line.at(along / self.length_ft))?;
        Some(GroundPoint { along, elevation })
    }

    /// Fills `points`, in order from end to end. A step is the share `stride` of the way to the
    /// nearer end, but no shorter than a cell of the terrain. A stride of zero gives steps of a foot.
    pub(super) fn sample(&self, stride: f64, points: &mut Vec<GroundPoint>) {
        let least_step = if stride > 0.0 {
            self.terrain.resolution_ft.max(LEAST_STEP_FT)
        } else {
            1.0
        };
        let stride =
            stride * (self.terrain.resolution_ft / TEN_METRES_FT).clamp(LEAST_STRIDE_SHARE, 1.0);
        points.clear();
        let mut along = 0.0;
        while along < self.length_ft - least_step / 4.0 {
            points.extend(self.at(along));
            along += (stride * along.min(self.length_ft - along)).max(least_step);
        }
        if self.length_ft > 0.0 {
            points.extend(self.at(self.length_ft));
        }
    }

    /// Visits the samples in order, and more of them on each side of any at which the ground bends
    /// over, if its crest may be above the elevation that it `screens_from`.
    #[inline]
    pub(super) fn visit_with_crests(
        &self,
        samples: &[GroundPoint],
        screens_from: impl Fn(&GroundPoint) -> f64,
        mut visit: impl FnMut(GroundPoint),
    ) {
        let is_near_crest = |index: usize| match samples.get(index.wrapping_sub(1)..index + 2) {
            Some([before, own, after]) => {
                let bulge = own.bulge(before, after);
                bulge > LEAST_BULGE_FT && own.elevation + bulge > screens_from(own)
            }
            _ => false,
        };

        let mut was_near_crest = false;
        for (index, &sample) in samples.iter().enumerate() {
            let is_near_crest = is_near_crest(index);
            if was_near_crest || is_near_crest {
                self.visit_between(samples[index - 1], sample, MOST_HALVINGS, &mut visit);
            }
            visit(sample);
            was_near_crest = is_near_crest;
        }
    }

    fn visit_between(
        &self,
        before: GroundPoint,
        after: GroundPoint,
        halvings: u32,
        visit: &mut impl FnMut(GroundPoint),
    ) {
        if halvings > 0
            && let Some(middle) = self.at((before.along + after.along) / 2.0)
            && middle.bulge(&before, &after) > LEAST_BULGE_FT
        {
            self.visit_between(before, middle, halvings - 1, visit);
            visit(middle);
            self.visit_between(middle, after, halvings - 1, visit);
        }
    }
}

//! The ways from one point source to one receiver, and what they take off its sound.
//!
//! | module | job |
//! |---|---|
//! | [`scene`] | what a path can meet |
//! | [`section`], [`profile`] | the ground and the walls under it, in the upright plane |
//! | [`over_top`] | the way over them |
//! | [`round_sides`] | the ways round them |
//! | [`mirrors`] | the ways by a reflecting wall |
//!
//! Lengths are in feet, and become metres where they go into an equation.

mod mirrors;
pub(super) mod over_top;
mod profile;
mod round_sides;
pub(super) mod scene;
pub(super) mod section;

use smallvec::SmallVec;

use mirrors::Mirrors;
use over_top::Ray;
use round_sides::{ShortCut, Sides};
use scene::{Mount, Scene, Sight, Spot, Station};
use section::{Section, Shadow};

use crate::acoustics::iso9613::attenuation::Attenuation;
use crate::acoustics::iso9613::bands::Bands;
use crate::acoustics::iso9613::screening::Screen;
use crate::acoustics::units::Feet;
use crate::geometry::Edge;
use crate::study::ids::BuildingId;

/// Those of three houses.
const WALLS_IN_A_CROWD: usize = 6;
/// That of the locomotives and nearly that of the horn, which are what is heard among many buildings.
const HEIGHT_IN_A_CROWD: Feet = Feet(13.0);

/// All the ways from a source at one height.
#[derive(Clone, Copy, Debug)]
pub(super) struct Paths {
    /// Straight, or over and round what is in the way.
    pub direct: Attenuation,
    /// The share of the sound power that arrives by reflection.
    pub reflected: Bands,
    /// How far to each side the source could move and stay as well hidden.
    pub shadow: Shadow,
}

/// Traces paths to one receiver.
pub(super) struct Tracer<'a> {
    scene: Scene<'a>,
    pub receiver: Station,
    /// The buildings that the receiver belongs to or stands in.
    own_buildings: SmallVec<[BuildingId; 4]>,
    /// `None` unless walls reflect.
    mirrors: Option<Mirrors<'a>>,
    /// Kept for its memory.
    section: Section<'a>,
}

impl<'a> Tracer<'a> {
    /// `own_building` neither screens nor reflects, and nor does any that the receiver is inside.
    pub(super) fn new(
        scene: Scene<'a>,
        receiver: Station,
        own_building: Option<BuildingId>,
    ) -> Self {
        let mut own_buildings = scene.buildings_around(receiver.at, receiver.elevation());
        own_buildings.extend(own_building);
        Self {
            scene,
            receiver,
            own_buildings,
            mirrors: scene
                .landscape
                .reflects
                .then(|| Mirrors::new(scene, receiver.at)),
            section: Section::default(),
        }
    }

    /// The paths from each of some heights above a spot. They share one section.
    pub(super) fn trace(&mut self, spot: &Spot, heights: &[Feet]) -> SmallVec<[Paths; 3]> {
        let sight = self.sight_of(spot);
        let line = Edge {
            a: spot.at,
            b: self.receiver.at,
        };
        self.section.cut(&sight, spot, &[line], self.receiver);
        let in_crowd = self.sides_in_crowd(&sight, &line, spot);
        let mut paths: SmallVec<[Paths; 3]> = heights
            .iter()
            .map(|&height| self.direct_paths(&sight, &line, spot.source(height), in_crowd))
            .collect();

        let Some(mirrors) = &self.mirrors else {
            return paths;
        };
        for bounce in mirrors.bounces(&sight, spot.at) {
            let mut is_cut = false;
            for (paths, &height) in paths.iter_mut().zip(heights) {
                let source = spot.source(height);
                let Some(share) = bounce.reflected_share(source, self.receiver) else {
                    continue;
                };
                if !is_cut {
                    self.section.cut(&sight, spot, &bounce.legs, self.receiver);
                    is_cut = true;
                }
                let ray = self.section.ray(source, self.receiver);
                let screen = over_top::find(&self.section, &ray).screen([None; 2]);
                let path = self.attenuation(&ray, &screen);
                paths.reflected += share * path.unscreened() * path.past_screens();
            }
        }
        paths
    }

    /// The section under the straight path from a spot.
    pub(super) fn section_from(&mut self, spot: &Spot) -> &Section<'a> {
        let line = Edge {
            a: spot.at,
            b: self.receiver.at,
        };
        self.section
            .cut(&self.sight_of(spot), spot, &[line], self.receiver);
        &self.section
    }

    /// A source inside a building, such as a train under a canopy, sounds as if in the open.
    fn sight_of(&self, spot: &Spot) -> Sight<'a> {
        let mut unseen = self
            .scene
            .buildings_around(spot.at, spot.lowest_elevation());
        unseen.extend_from_slice(&self.own_buildings);
        Sight {
            scene: self.scene,
            unseen,
        }
    }

    /// `in_crowd` are the ways round the sides, if all sources of the spot share them.
    fn direct_paths(
        &self,
        sight: &Sight<'_>,
        line: &Edge,
        source: Station,
        in_crowd: Option<Sides>,
    ) -> Paths {
        let ray = self.section.ray(source, self.receiver);
        let top = over_top::find(&self.section, &ray);
        let sides = top
            .greatest_offset_over_walls()
            .map_or([None; 2], |offset_ft| {
                in_crowd.unwrap_or_else(|| round_sides::find(sight, line, &ray, offset_ft, None))
            });
        Paths {
            direct: self.attenuation(&ray, &top.screen(sides)),
            reflected: Bands::ZERO,
            shadow: top.shadow(line),
        }
    }

    /// Where many buildings stand between the track and the receiver, the ways round them are found
    /// once for all parts of a train, and with a short cut. Its error evens out along the track,
    /// which it would not at a point source.
    fn sides_in_crowd(&self, sight: &Sight<'_>, line: &Edge, spot: &Spot) -> Option<Sides> {
        let faint_side = self.scene.fineness.faint_side?;
        if !matches!(spot.mount, Mount::Rails(_)) {
            return None;
        }
        let ray = self
            .section
            .ray(spot.source(HEIGHT_IN_A_CROWD), self.receiver);
        let top = over_top::find(&self.section, &ray);
        let walls = top
            .walls_in_the_way()
            .filter(|walls| walls.count >= WALLS_IN_A_CROWD)?;
        let offset_ft = top.greatest_offset_over_walls()?;
        let short_cut = ShortCut {
            first_and_last: walls.first_and_last,
            faint_extra_m: top
                .detour()
                .extra_of_fainter_side(faint_side, ray.ends().distance),
        };
        Some(round_sides::find(
            sight,
            line,
            &ray,
            offset_ft,
            Some(short_cut),
        ))
    }

    fn attenuation(&self, ray: &Ray, screen: &Screen) -> Attenuation {
        let conditions = &self.scene.landscape.conditions;
        let under = self.section.ground_under(ray, conditions.ground_method);
        conditions.attenuation(&ray.ends(), under, screen)
    }
}

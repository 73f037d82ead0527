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
use round_sides::ShortCut;
use scene::{Mount, Scene, Sight, Spot, Station};
use section::{Section, Shadow};

use crate::acoustics::iso9613::attenuation::Attenuation;
use crate::acoustics::iso9613::bands::Bands;
use crate::acoustics::iso9613::screening::Screen;
use crate::acoustics::units::Feet;
use crate::geometry::Edge;
use crate::study::ids::BuildingId;

/// All the ways from a source at one height.
#[derive(Clone, Copy, Debug)]
pub(super) struct Paths {
    /// Straight, or over and round what is in the way.
    pub direct: Attenuation,
    /// The share of the sound power that arrives by reflection.
    pub reflected: Bands,
    /// How far to each side the source could move and stay as well hidden.
    pub shadow: Shadow,
    /// How many walls stand above the straight line. A house has two.
    pub walls_in_the_way: usize,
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
        super::stats::add(0, 1);
        super::stats::add(1, heights.len());
        let sight = self.sight_of(spot);
        let line = Edge {
            a: spot.at,
            b: self.receiver.at,
        };
        self.section.cut(&sight, spot, &[line], self.receiver);
        let mut paths: SmallVec<[Paths; 3]> = heights
            .iter()
            .map(|&height| self.direct_paths(&sight, &line, spot, height))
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

    fn direct_paths(&self, sight: &Sight<'_>, line: &Edge, spot: &Spot, height: Feet) -> Paths {
        let source = spot.source(height);
        // The error of a short cut evens out along the track, but not at a point.
        let is_of_line = matches!(spot.mount, Mount::Rails(_));
        let ray = self.section.ray(source, self.receiver);
        let top = over_top::find(&self.section, &ray);
        let walls = top.walls_in_the_way();
        let short_cut = || {
            let crowd = walls
                .filter(|walls| is_of_line && walls.count >= super::stats::knob(11) as usize)?;
            let faint_side = self.scene.fineness.faint_side?;
            Some(ShortCut {
                first_and_last: crowd.first_and_last,
                faint_extra_m: top
                    .detour()
                    .extra_of_fainter_side(faint_side, ray.ends().distance),
            })
        };
        let sides = match top.greatest_offset_over_walls() {
            Some(offset_ft) => round_sides::find(sight, line, &ray, offset_ft, short_cut()),
            None => [None; 2],
        };
        Paths {
            direct: self.attenuation(&ray, &top.screen(sides)),
            reflected: Bands::ZERO,
            shadow: top.shadow(line),
            walls_in_the_way: walls.map_or(0, |walls| walls.count),
        }
    }

    fn attenuation(&self, ray: &Ray, screen: &Screen) -> Attenuation {
        let conditions = &self.scene.landscape.conditions;
        let under = self.section.ground_under(ray, conditions.ground_method);
        conditions.attenuation(&ray.ends(), under, screen)
    }
}

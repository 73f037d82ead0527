//! Shares out the land of a tile that many sub-segments reach.
//!
//! The sub-segments are halved by where they lie, and the land is cut along the line on which the loudest of one
//! half is level with the loudest of the other. Each half then shares out its own land, so that every line between
//! neighbours is traced once, and only near that land.

use super::ContourPiece;
use super::owners::{SMALLEST_CELL_FT, alone, lead};
use crate::acoustics::shielding::ShieldingCondition;
use crate::acoustics::units::Feet;
use crate::geometry::area::Area;
use crate::geometry::bounds::Bounds;
use crate::geometry::trace::{Sample, region};
use crate::geometry::{Point, ground, point};
use crate::propagation::SoundField;
use crate::propagation::branch::{Branch, Receiver};
use crate::propagation::summed::{Share, Shares};

/// A summed sub-segment is heard with all of its track that could bring this share of a contour's energy, were that
/// track an endless line.
const FAINTEST_TRACK: f64 = 0.01;

/// One sub-segment by itself.
struct Member {
    owner: u32,
    field: SoundField,
    /// The whole of a summed field, as the tile hears it.
    root: Option<Branch>,
}

enum Members {
    One(Box<Member>),
    Halves(Box<[Group; 2]>),
}

/// Sub-segments that lie together.
struct Group {
    bounds: Bounds,
    /// The greatest strength of any point of them.
    peak: f32,
    /// For each law of a summed field, the most that any one of them has of it.
    masses: Vec<f64>,
    members: Members,
}

/// A place at which sub-segments are compared.
struct Place<'a> {
    field: &'a SoundField,
    tile: &'a Bounds,
    at: Point,
    zone: Option<ShieldingCondition>,
    /// The share of a summed field's energy that buildings let through.
    buildings: f64,
}

impl<'a> Place<'a> {
    fn new(field: &'a SoundField, tile: &'a Bounds, at: Point) -> Self {
        let setting = &field.source_model.environment;
        let zone = setting.zones.at(at);
        // Buildings take the same off every sub-segment, unless a barrier takes more off some.
        let matter = field.is_summed() && !field.source_model.walls.panels.is_empty();
        let nearest = if matter {
            field.nearest(at, None)
        } else {
            None
        };
        let buildings = nearest.map_or(1.0, |nearest| {
            let condition = zone.unwrap_or(field.tree.element(nearest.element).1.condition);
            setting.model.bands(condition).at(Feet(nearest.feet)).factor
        });
        Self {
            field,
            tile,
            at,
            zone,
            buildings,
        }
    }
}

impl Member {
    fn new(owner: u32, field: SoundField, tile: &Bounds) -> Self {
        let root = field
            .tree
            .root()
            .filter(|_| field.is_summed())
            .map(|id| Branch::new(&field, tile, id));
        Self { owner, field, root }
    }

    /// What it brings to a place, if that is more than `above`.
    fn share(&self, place: &Place<'_>, above: f64) -> Option<Share> {
        let Some(root) = &self.root else {
            let found = self.field.loudest(place.at, place.zone, above, &[])?;
            let squared = found.spot.feet.powi(2);
            return Some(Share {
                owner: self.owner,
                energy: found.energy,
                open: found.open,
                squared,
            });
        };
        let receiver = Receiver {
            field: &self.field,
            square: place.tile,
            at: place.at,
            buildings: place.buildings,
            heights: &self.field.source_model.walls.heights,
        };
        let mut shares = Shares::new();
        receiver.add(std::slice::from_ref(root), &mut shares);
        shares.pop().filter(|share| share.energy > above)
    }
}

impl Group {
    /// `None` for a sub-segment that makes no sound near the tile.
    fn of_one(member: Member) -> Option<Self> {
        let tree = &member.field.tree;
        let root = tree.root()?;
        let node = tree.node(root);
        let mut masses = vec![0.0; member.field.source_model.laws.kernels.len()];
        tree.each_cluster(root, |cluster| masses[cluster.law as usize] = cluster.mass);
        Some(Self {
            bounds: node.bounds,
            peak: node.peak,
            masses,
            members: Members::One(Box::new(member)),
        })
    }

    /// Halves some groups across their longer side, again and again.
    fn of_all(mut groups: Vec<Self>) -> Option<Self> {
        if groups.len() < 2 {
            return groups.pop();
        }
        let size = Bounds::of(groups.iter().map(|group| group.bounds.centre())).size();
        let position = |group: &Self| {
            if size.x > size.y {
                group.bounds.centre().x
            } else {
                group.bounds.centre().y
            }
        };
        groups.sort_by(|a, b| position(a).total_cmp(&position(b)));
        let second = Self::of_all(groups.split_off(groups.len() / 2))?;
        let first = Self::of_all(groups)?;
        Some(Self {
            bounds: first.bounds.with(second.bounds),
            peak: first.peak.max(second.peak),
            masses: first
                .masses
                .iter()
                .zip(&second.masses)
                .map(|(a, b)| a.max(*b))
                .collect(),
            members: Members::Halves(Box::new([first, second])),
        })
    }

    /// No one of its sub-segments brings more energy than this.
    fn most(&self, place: &Place<'_>) -> f64 {
        let gap = self.bounds.gap_squared(&Bounds::at(place.at));
        if !place.field.is_summed() {
            return place.field.most_from(place.at, place.zone)(gap as f32, self.peak).into();
        }
        let squared = gap / ground::scale(place.at).powi(2);
        let kernels = &place.field.source_model.laws.kernels;
        let open: f64 = self
            .masses
            .iter()
            .zip(kernels)
            .map(|(mass, kernel)| mass * kernel.energy.at(squared))
            .sum();
        open * place.buildings
    }

    /// Replaces `loudest` with any of its sub-segments that is louder.
    fn outdo(&self, place: &Place<'_>, loudest: &mut Share) {
        match &self.members {
            Members::One(member) => {
                *loudest = member.share(place, loudest.energy).unwrap_or(*loudest)
            }
            Members::Halves(halves) => {
                let most = halves.each_ref().map(|half| half.most(place));
                let likelier_first = if most[0] >= most[1] { [0, 1] } else { [1, 0] };
                for half in likelier_first {
                    if most[half] > loudest.energy {
                        halves[half].outdo(place, loudest);
                    }
                }
            }
        }
    }

    fn loudest(&self, place: &Place<'_>) -> Share {
        let mut loudest = Share::silent(0);
        self.outdo(place, &mut loudest);
        loudest
    }

    /// `areas` has the land of this group at each level.
    fn share_out(
        &self,
        field: &SoundField,
        tile: &Bounds,
        areas: Vec<Area>,
        pieces: &mut Vec<ContourPiece>,
    ) {
        let land = areas
            .iter()
            .map(Area::bounds)
            .fold(Bounds::EMPTY, Bounds::with);
        if land.is_empty() {
            return;
        }
        let [first, second] = match &self.members {
            Members::Halves(halves) => &**halves,
            Members::One(member) => {
                let own = areas
                    .into_iter()
                    .enumerate()
                    .filter(|(_, area)| !area.is_empty());
                return pieces.extend(own.map(|(level, area)| ContourPiece {
                    level,
                    sub_segment: member.owner as usize,
                    area,
                }));
            }
        };
        let first_is_louder = region(&square_around(&land, tile), SMALLEST_CELL_FT, |at| {
            let place = Place::new(field, tile, at);
            let outside = land.gap_squared(&Bounds::at(at)).sqrt();
            let sample = lead(&first.loudest(&place), &second.loudest(&place), outside);
            Sample {
                spacing: sample.spacing.max(outside as f32),
                ..sample
            }
        });
        let (of_first, of_second) = areas
            .into_iter()
            .map(|area| area.divided_by(&first_is_louder))
            .unzip();
        first.share_out(field, tile, of_first, pieces);
        second.share_out(field, tile, of_second, pieces);
    }
}

/// A square of the tile that holds some land, and whose width is a power of two.
fn square_around(land: &Bounds, tile: &Bounds) -> Bounds {
    let longer_side = land.size().x.max(land.size().y);
    let cells = (longer_side / SMALLEST_CELL_FT) as u32 + 2;
    let width = (f64::from(cells.next_power_of_two()) * SMALLEST_CELL_FT).min(tile.size().x);
    let corner = land.centre() - point(width, width) / 2.0;
    let min = point(
        corner.x.round().clamp(tile.min.x, tile.max.x - width),
        corner.y.round().clamp(tile.min.y, tile.max.y - width),
    );
    Bounds {
        min,
        max: min + point(width, width),
    }
}

/// `areas` has one area for each level, and `threshold` is the energy of the lowest.
pub(super) fn share_out(
    field: &SoundField,
    tile: &Bounds,
    areas: Vec<Area>,
    owners: &[u32],
    threshold: f64,
) -> Vec<ContourPiece> {
    let faintest = if field.is_summed() {
        FAINTEST_TRACK * threshold
    } else {
        threshold
    };
    let members = owners.iter().zip(alone(field, tile, owners, faintest));
    let groups = members
        .filter_map(|(owner, own)| Group::of_one(Member::new(*owner, own, tile)))
        .collect();
    let mut pieces = Vec::new();
    if let Some(all) = Group::of_all(groups) {
        all.share_out(field, tile, areas, &mut pieces);
    }
    pieces
}

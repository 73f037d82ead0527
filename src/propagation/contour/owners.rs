//! Shares the land of a tile out among the sub-segments: each gets that on which it is the loudest.

use super::ContourPiece;
use crate::acoustics::units::NEAREST;
use crate::geometry::Point;
use crate::geometry::area::Area;
use crate::geometry::bounds::Bounds;
use crate::geometry::trace::{Sample, region};
use crate::propagation::summed::{Share, Shares};
use crate::propagation::{LevelSampler, SoundField};

/// The line between two sub-segments changes no total, so it is drawn more coarsely than a contour.
pub(super) const SMALLEST_CELL_FT: f64 = 16.0;
/// Land narrower than about this may go to a neighbour. Where two sub-segments meet end to end they are nearly level
/// over a wide band, and searching all of it finely would cost more than the contours do.
const NARROWEST_FT: f64 = 91.0;

/// A small field for each sub-segment, with the spans of it that reach the tile.
pub(super) fn alone(
    field: &SoundField,
    tile: &Bounds,
    owners: &[u32],
    threshold: f64,
) -> Vec<SoundField> {
    let mut spans: Vec<u32> = field
        .tree
        .select(field.reaches(tile, threshold))
        .into_iter()
        .map(|index| field.tree.elements[index as usize].span)
        .collect();
    let span = |number: &u32| &field.tree.spans[*number as usize];
    spans.sort_unstable_by_key(|number| (span(number).owner, *number));
    spans.dedup();
    let own = |owner: u32| {
        let first = spans.partition_point(|number| span(number).owner < owner);
        spans[first..]
            .iter()
            .map(span)
            .take_while(|span| span.owner == owner)
            .cloned()
            .collect()
    };
    owners
        .iter()
        .map(|owner| SoundField::of_spans(field.source_model.clone(), own(*owner)))
        .collect()
}

/// What each of some sub-segments brings, and the most that is heard there.
fn shares(
    listener: &mut LevelSampler<'_>,
    at: Point,
    owners: &[u32],
    alone: &[SoundField],
) -> (Shares, f64) {
    let zone = listener.field.source_model.environment.zones.at(at);
    if listener.field.is_summed() {
        let (total, all) = listener
            .sum(at, zone)
            .map(|(heard, all)| (heard.open, all))
            .unwrap_or_default();
        let own = |owner: &u32| {
            all.iter()
                .find(|share| share.owner == *owner)
                .copied()
                .unwrap_or(Share::silent(*owner))
        };
        return (owners.iter().map(own).collect(), total);
    }
    let share = |(field, owner): (&SoundField, &u32)| match field.loudest(at, zone, 0.0, &[]) {
        Some(found) => Share {
            owner: *owner,
            energy: found.energy,
            open: found.open,
            squared: found.spot.feet.powi(2),
        },
        None => Share::silent(*owner),
    };
    let shares: Shares = alone[alone.len() - owners.len()..]
        .iter()
        .zip(owners)
        .map(share)
        .collect();
    let most = shares.iter().map(|share| share.open).fold(0.0, f64::max);
    (shares, most)
}

/// Where the first of some sub-segments is at least as loud as all the others.
fn sample((shares, most): (Shares, f64), threshold: f64) -> Sample {
    let rival = shares[1..].iter().fold(&shares[1], |best, next| {
        if next.energy > best.energy {
            next
        } else {
            best
        }
    });
    let nearest = distance(&shares[0]).min(distance(rival));
    lead(
        &shares[0],
        rival,
        nearest * (1.0 - (most / threshold).cbrt()).max(0.0),
    )
}

/// In feet, kept within what the arithmetic of [`lead`] can take.
fn distance(share: &Share) -> f64 {
    share.squared.sqrt().clamp(NEAREST.0, 1e5)
}

/// Where one sub-segment is at least as loud as its rival, at a place `outside` feet from the land to be shared.
pub(super) fn lead(own: &Share, rival: &Share, outside: f64) -> Sample {
    let (winner, loser, sign) = if own.energy >= rival.energy {
        (own, rival, 1.0)
    } else {
        (rival, own, -1.0)
    };
    let [near, far] = [winner, loser].map(distance);
    // How far one must go, away from the one and towards the other, for them to be level by inverse squares.
    let lead = (winner.energy / loser.energy.max(1e-30))
        .sqrt()
        .clamp(1.0, 1e6);
    let margin = near * far * (lead - 1.0) / (far + lead * near);
    Sample {
        value: (sign * margin.max(1e-9)) as f32,
        certain: margin.max(outside).max(NARROWEST_FT) as f32,
        spacing: (near.min(far) / 2.0).max(64.0) as f32,
        tolerance: (4.0 + outside) as f32,
    }
}

/// `areas` has one area for each level, and `threshold` is the energy of the lowest.
pub(super) fn share_out(
    listener: &mut LevelSampler<'_>,
    tile: &Bounds,
    mut areas: Vec<Area>,
    owners: &[u32],
    threshold: f64,
) -> Vec<ContourPiece> {
    let (mut pieces, field) = (Vec::new(), listener.field);
    let alone = if owners.len() > 1 && !field.is_summed() {
        alone(field, tile, owners, threshold)
    } else {
        Vec::new()
    };
    for (i, owner) in owners.iter().enumerate() {
        if areas.iter().all(Area::is_empty) {
            break;
        }
        let own = (i + 1 < owners.len()).then(|| {
            region(tile, SMALLEST_CELL_FT, |at| {
                sample(shares(listener, at, &owners[i..], &alone), threshold)
            })
        });
        for (level, left) in areas.iter_mut().enumerate() {
            let (area, rest) = match &own {
                Some(own) => std::mem::take(left).divided_by(own),
                None => (std::mem::take(left), Area::default()),
            };
            *left = rest;
            pieces.extend((!area.is_empty()).then_some(ContourPiece {
                level,
                sub_segment: *owner as usize,
                area,
            }));
        }
    }
    pieces
}

//! One institution that is mapped several times: its grounds, the buildings on them, and perhaps a point.

use crate::geometry::Point;
use crate::geometry::area::Area;
use crate::geometry::bounds::{Bounds, Index};
use crate::study::inputs::Receptor;

/// A receptor that is no residence, with what is needed to tell whether it lies within another.
pub(super) struct Institution {
    pub receptor: Receptor,
    /// Empty for a point.
    pub outline: Area,
    /// A point inside it.
    pub inside: Point,
}

pub(super) struct Merged {
    pub receptors: Vec<Receptor>,
    /// The ID of each feature that was taken as part of another.
    pub absorbed: Vec<String>,
}

/// Whatever lies within an outline of its own kind is a part of that, and the largest outline stands for them all.
pub(super) fn merge(mut all: Vec<Institution>) -> Merged {
    all.sort_by(|a, b| b.outline.plane_area().total_cmp(&a.outline.plane_area()));
    let outlines = all
        .iter()
        .enumerate()
        .filter(|(_, one)| !one.outline.is_empty());
    let index = Index::new(outlines.map(|(i, one)| (one.outline.bounds(), i)));
    // For each, the position of the one that it is counted under. A whole comes before its parts.
    let mut wholes: Vec<usize> = Vec::with_capacity(all.len());
    for (i, part) in all.iter().enumerate() {
        let holds_it = |other: &usize| {
            *other < i
                && all[*other].receptor.kind == part.receptor.kind
                && all[*other].outline.holds(part.inside)
        };
        let around = index
            .touching(&Bounds::at(part.inside))
            .filter(holds_it)
            .min();
        wholes.push(around.map_or(i, |around| wholes[around]));
    }
    let mut receptors: Vec<Receptor> = all.into_iter().map(|one| one.receptor).collect();
    let mut absorbed = Vec::new();
    let mut units_of_parts = vec![0.0; receptors.len()];
    for (i, whole) in wholes
        .iter()
        .copied()
        .enumerate()
        .filter(|(i, whole)| i != whole)
    {
        let part = receptors[i].clone();
        // A part with one unit has only the default.
        units_of_parts[whole] += if part.units > 1.0 { part.units } else { 0.0 };
        let whole_receptor = &mut receptors[whole];
        whole_receptor.units = whole_receptor.units.max(units_of_parts[whole]);
        whole_receptor.existing_ldn = whole_receptor.existing_ldn.or(part.existing_ldn);
        whole_receptor.existing_leq = whole_receptor.existing_leq.or(part.existing_leq);
        absorbed.push(part.id.into());
    }
    let is_whole: Vec<bool> = wholes
        .iter()
        .enumerate()
        .map(|(i, whole)| i == *whole)
        .collect();
    crate::base::keep(&mut receptors, &is_whole);
    Merged {
        receptors,
        absorbed,
    }
}

//! One institution that is mapped several times: its grounds, the buildings on them, and perhaps a
//! point.

use typed_index_collections::{TiSlice, TiVec};

use crate::base::id::id_types;
use crate::geometry::Point;
use crate::geometry::area::Area;
use crate::geometry::bounds::{Bounds, Index};
use crate::study::inputs::Receptor;

id_types! {
    /// An institution, from the largest outline down.
    InstitutionId,
}

/// A school, a hospital or the like, with what is needed to tell whether it lies within another.
pub(super) struct Institution {
    pub receptor: Receptor,
    /// Empty for a point.
    pub outline: Area,
    pub interior_point: Point,
}

/// The institutions, each counted once.
pub(super) struct Campuses {
    pub receptors: Vec<Receptor>,
    /// The ID of each feature that was taken as part of another.
    pub merged_ids: Vec<String>,
}

/// Whatever lies within an outline of its own kind is a part of that, and the largest outline
/// stands for them all.
pub(super) fn merge_campuses(mut institutions: Vec<Institution>) -> Campuses {
    institutions.sort_by(|a, b| b.outline.plane_area().total_cmp(&a.outline.plane_area()));
    let institutions: TiVec<InstitutionId, Institution> = institutions.into();
    let campus_of = find_campuses(&institutions);

    let mut receptors: TiVec<InstitutionId, Receptor> = institutions
        .into_iter()
        .map(|institution| institution.receptor)
        .collect();
    let mut units_in_parts: TiVec<InstitutionId, f32> = vec![0.0; receptors.len()].into();
    let mut merged_ids = Vec::new();
    for (id, &campus_id) in campus_of.iter_enumerated() {
        if id == campus_id {
            continue;
        }
        let part = receptors[id].clone();
        // A part with one unit has only the default.
        if part.units > 1.0 {
            units_in_parts[campus_id] += part.units;
        }

        let campus = &mut receptors[campus_id];
        campus.units = campus.units.max(units_in_parts[campus_id]);
        campus.existing_ldn = campus.existing_ldn.or(part.existing_ldn);
        campus.existing_leq = campus.existing_leq.or(part.existing_leq);
        if let Some((whole, part)) = campus.vibration.as_mut().zip(part.vibration) {
            whole.complete_from(&part);
        }
        merged_ids.push(part.id.into());
    }

    let is_campus: Vec<bool> = campus_of
        .iter_enumerated()
        .map(|(id, campus)| id == *campus)
        .collect();
    let mut receptors = receptors.raw;
    crate::base::keep(&mut receptors, &is_campus);
    Campuses {
        receptors,
        merged_ids,
    }
}

/// For each institution, the one that it is counted under, which may be itself.
fn find_campuses(
    institutions: &TiSlice<InstitutionId, Institution>,
) -> TiVec<InstitutionId, InstitutionId> {
    let outlines = institutions
        .iter_enumerated()
        .filter(|(_, institution)| !institution.outline.is_empty())
        .map(|(id, institution)| (institution.outline.bounds(), id));
    let index = Index::new(outlines);

    let mut campus_of = TiVec::with_capacity(institutions.len());
    for (id, part) in institutions.iter_enumerated() {
        // What is larger comes first, so its own campus is known by now.
        let contains_part = |&other_id: &InstitutionId| {
            let other = &institutions[other_id];
            other_id < id
                && other.receptor.kind == part.receptor.kind
                && other.outline.holds(part.interior_point)
        };
        let largest_around = index
            .touching(&Bounds::at(part.interior_point))
            .filter(contains_part)
            .min();

        let campus = largest_around.map_or(id, |around| campus_of[around]);
        campus_of.push(campus);
    }
    campus_of
}

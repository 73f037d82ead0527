//! Adds up the trains that propagate alike, so that a span costs the same however many rows it has.

use std::mem::{Discriminant, discriminant};

use rustc_hash::FxHashMap;

use super::laws::LawId;
use super::model::{PartEnergy, SourceModel};
use super::selection::{OperationPart, Selection};
use crate::acoustics::emitter::TrainPart;
use crate::acoustics::horn::{Horn, Taper};
use crate::study::ids::OperationId;

/// Parts of trains that have one distance law, and that sound on the same track.
pub(super) struct EmissionGroup<'a> {
    pub law: LawId,
    /// One of its horns, which all have the same zone and taper. `None` if it sounds everywhere.
    pub horn: Option<&'a Horn>,
    /// The strength of the trains by day.
    pub day: f64,
    /// The same by night, with its penalty.
    pub night: f64,
}

/// All that decides a horn's share along the track, as the bits of the numbers.
#[derive(PartialEq, Eq, Hash)]
struct HornPattern {
    zone: u64,
    taper: Discriminant<Taper>,
    step: Option<u64>,
    share_up: Option<u64>,
}

impl HornPattern {
    fn new(horn: &Horn) -> Self {
        let step = match horn.taper {
            Taper::Step { loss, .. } => Some(loss.0.to_bits()),
            Taper::None | Taper::Gradual => None,
        };
        Self {
            zone: horn.zone.0.to_bits(),
            taper: discriminant(&horn.taper),
            step,
            share_up: horn.share_up.map(f64::to_bits),
        }
    }
}

/// The groups of some rows' trains, in the order in which they first appear.
pub(super) fn emission_groups<'a>(
    model: &'a SourceModel,
    operations: &[OperationId],
    selection: Selection<'_>,
) -> Vec<EmissionGroup<'a>> {
    let mut groups = Vec::new();
    let mut positions = FxHashMap::default();
    for &operation in operations {
        let trains = model.track().operations[operation]
            .counts
            .weights(selection.metric);
        for &PartEnergy { part, event } in &model.part_energies[operation] {
            if !selection.includes(OperationPart { operation, part }) {
                continue;
            }
            let law = event.law;
            let horn = model
                .emission(operation)
                .horn
                .as_ref()
                .filter(|_| part == TrainPart::Horn);
            let position = *positions
                .entry((law, horn.map(HornPattern::new)))
                .or_insert_with(|| {
                    groups.push(EmissionGroup {
                        law,
                        horn,
                        day: 0.0,
                        night: 0.0,
                    });
                    groups.len() - 1
                });
            groups[position].day += event.energy * trains.day;
            groups[position].night += event.energy * trains.night;
        }
    }
    groups
}

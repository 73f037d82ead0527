//! The tables of what attenuates sound on its path: buildings and barriers.

use crate::acoustics::model::AcousticModel;
use crate::acoustics::shielding::ShieldingCondition;
use crate::acoustics::units::Feet;
use crate::base::format::{capital, grouped};
use crate::base::words::Keyword;
use crate::propagation::SourceModel;
use crate::report::table::{Table, given, number, text};
use crate::study::inputs::Barrier;

/// The distances from the track at which shielding is tabled.
const DISTANCES_FT: [f64; 11] = [
    100.0, 200.0, 300.0, 400.0, 500.0, 600.0, 700.0, 800.0, 900.0, 1_000.0, 1_100.0,
];

/// The attenuation by rows of buildings, for each shielding condition and distance. It is only for
/// the workbook, since the text of the appendix gives the conditions that are used.
pub(super) fn building_shielding(model: &AcousticModel) -> Table {
    let row = |&condition: &ShieldingCondition| {
        let steps = model.shielding_steps(condition);
        let mut row = vec![text(capital(condition.name()))];
        row.extend(DISTANCES_FT.map(|feet| number(steps.at(Feet(feet)).loss.0, 1)));
        row
    };
    let distances = DISTANCES_FT.map(|feet| grouped(feet, 0));

    let mut table = Table::new("Shielding", "Shielding by buildings (dB)")
        .columns(["Condition"])
        .group("From this distance outwards (ft)", distances)
        .rows(ShieldingCondition::ALL.iter().map(row))
        .note(
            "The conditions of the FRA horn noise model, as in Table G-4 of the STB's CSXT-LIRC \
             assessment (2013).",
        );
    table.printed_rows = Some(0);
    table
}

pub(super) fn barriers(source_model: &SourceModel) -> Table {
    let name = source_model.name();
    let row = |barrier: &Barrier| {
        vec![
            text(&barrier.name),
            text(barrier.kind.name()),
            given(barrier.height.0, 0),
            number(barrier.length_ft(), 0),
        ]
    };

    Table::new(format!("Barriers {name}"), format!("Barriers: {name}"))
        .columns(["Name", "Kind", "Height (ft)", "Length (ft)"])
        .rows(source_model.barriers().iter().map(row))
}

//! The level of one source, octave by octave.

use crate::base::format::grouped;
use crate::propagation::BandTerms;
use crate::report::table::{Table, change, number, text};

const DECIMALS: usize = 2;

/// One row for each term, and one column for each band. A term that is nothing is left out, unless
/// every study has it.
pub(super) fn bands_table(bands: &[BandTerms]) -> Table {
    let row = |label: &str, db: fn(&BandTerms) -> f64| {
        let cells = bands.iter().map(|band| change(db(band), DECIMALS));
        Vec::from_iter([text(label)].into_iter().chain(cells))
    };
    let row_if_any = |label: &str, db: fn(&BandTerms) -> f64| {
        bands
            .iter()
            .any(|band| db(band).abs() >= 0.005)
            .then(|| row(label, db))
    };
    let levels = |label: &str, db: fn(&BandTerms) -> f64| {
        let cells = bands.iter().map(|band| number(db(band), DECIMALS));
        Vec::from_iter([text(label)].into_iter().chain(cells))
    };

    let rows = [
        Some(levels("sound power", |band| band.sound_power)),
        Some(row("distance", |band| band.distance)),
        Some(row("air", |band| band.air)),
        Some(row("ground", |band| band.ground)),
        row_if_any("weather", |band| band.weather),
        Some(row("screening", |band| band.screening)),
        row_if_any("reflections", |band| band.reflections),
        row_if_any("shielding zone", |band| band.zone),
        Some(row("A-weighting", |band| band.a_weighting)),
    ];
    let headings = bands
        .iter()
        .map(|band| format!("{} Hz", grouped(band.hz.into(), 0)));
    Table::new("", "The same by octave")
        .columns(["dB".to_owned()].into_iter().chain(headings))
        .rows(rows.into_iter().flatten())
        .total(levels("= Ldn", |band| band.ldn))
}

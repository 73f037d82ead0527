//! The symbols of the equations for trains and for distance.

/// In the order in which they are listed.
const SYMBOLS: [(&str, &str); 13] = [
    ("SEL", "the sound exposure level of one train, in dBA"),
    ("Lw", "the sound power level, in dBA"),
    ("A", "the loss with distance, in dB"),
    ("n", "the number of locomotives or powered units in a train"),
    ("c", "the number of cars in a train"),
    ("L", "the length of all of a train's cars, in feet"),
    ("S", "the speed, in miles per hour"),
    ("v", "the speed, in feet per second"),
    ("T", "the throttle setting, from 0 to 8"),
    ("p", "the share of cars that have wheel flats, from 0 to 1"),
    ("x", "the distance along the track to the crossing, in feet"),
    ("D", "the distance from the track or other source, in feet"),
    ("r", "the distance from the source, in meters"),
];

/// Those that some equations use, each with its meaning.
pub(in crate::report::method) fn symbols_in(
    equations: &[&str],
) -> Vec<(&'static str, &'static str)> {
    let words: Vec<&str> = equations
        .iter()
        .flat_map(|text| text.split(|c: char| !c.is_ascii_alphabetic()))
        .collect();
    let symbols = SYMBOLS.into_iter();
    symbols
        .filter(|(symbol, _)| words.contains(symbol))
        .collect()
}

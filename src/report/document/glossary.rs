//! The glossary. It has a term only if the rest of the appendix uses it.

use super::{Block, Chapter, Definition};
use crate::base::format::capital;

/// Each term as the text has it, and its meaning.
const TERMS: &[(&str, &str)] = &[
    (
        "baseline",
        "The scenario with which the others are compared.",
    ),
    ("berm", "A bank of earth that serves as a noise barrier."),
    ("CFR", "Code of Federal Regulations."),
    (
        "CNEL",
        "Community noise equivalent level. It is like Ldn, but also counts each event from 7 pm \
         to 10 pm three times.",
    ),
    (
        "contour",
        "A line on a map around all of the land that is at or above one level.",
    ),
    (
        "CWR",
        "Continuous welded rail, which has no joints for the wheels to strike.",
    ),
    (
        "dB",
        "Decibel, the unit of level. A rise of 3 dB is twice the sound energy, and a rise of 10 \
         dB is ten times.",
    ),
    (
        "dBA",
        "A-weighted decibel. The weighting gives less to the low and very high pitches, which \
         people hear less well.",
    ),
    (
        "ENI",
        "Equivalent noise impact: the number of people, each weighted by how loud it is where \
         they live.",
    ),
    ("EPA", "U.S. Environmental Protection Agency."),
    ("FTA", "Federal Transit Administration."),
    (
        "ground-borne noise",
        "The rumble that is heard indoors when vibration shakes the floors and walls of a room.",
    ),
    (
        "horn zone",
        "The track before a crossing along which a train sounds its horn.",
    ),
    ("HUD", "U.S. Department of Housing and Urban Development."),
    (
        "insertion loss",
        "How much quieter a place is with a barrier than without it.",
    ),
    ("ISO", "International Organization for Standardization."),
    (
        "jointed track",
        "Track whose rails are bolted together. Wheels are louder on it than on welded rail.",
    ),
    (
        "Ldn",
        "Day-night average sound level: the average over 24 hours, with 10 dB added to the sound \
         between 10 pm and 7 am. It is also written DNL. A passing train is much louder than the \
         Ldn.",
    ),
    (
        "Leq",
        "Equivalent sound level: the steady level that has the same energy as the real sound over \
         some time, such as an hour.",
    ),
    (
        "milepost",
        "A place on a railroad, in miles along the line.",
    ),
    ("NII", "Noise impact index: ENI for each person exposed."),
    (
        "quiet zone",
        "A stretch of line on which trains do not routinely sound their horns at crossings. A \
         partial one is quiet only at night.",
    ),
    (
        "RCI",
        "Relative change in impact: the change in ENI from the baseline, in percent.",
    ),
    (
        "receptor",
        "A home, school or other place that is sensitive to noise, at which the level is \
         calculated.",
    ),
    (
        "retarder",
        "A brake in the track of a yard, which slows cars by gripping their wheels.",
    ),
    (
        "RMS",
        "Root mean square: a kind of average that gives more weight to large values.",
    ),
    (
        "scenario",
        "One set of trains and other conditions, such as those of today or those of a proposal.",
    ),
    (
        "SEL",
        "Sound exposure level: all of the sound energy of one event, such as a passing train, as \
         if it came in one second.",
    ),
    (
        "shielding",
        "The lowering of a level by what stands between the source and the listener.",
    ),
    (
        "siding",
        "A track beside the main line, on which a train can wait.",
    ),
    (
        "sound power level",
        "How much sound a source gives off in all directions, whatever the distance.",
    ),
    ("STB", "Surface Transportation Board."),
    (
        "sub-segment",
        "A part of the line under which results are reported.",
    ),
    (
        "switcher",
        "A locomotive that moves cars within a yard or to nearby industries.",
    ),
    (
        "throttle setting",
        "How hard a diesel engine works, in notches from 0 to 8.",
    ),
    (
        "VdB",
        "Vibration decibel: the level of the velocity at which a floor or the ground shakes, \
         relative to one millionth of an inch a second.",
    ),
    ("wayside", "Beside the track, away from any horn."),
    (
        "wheel flats",
        "Flat spots on a wheel, which strike the rail as it turns.",
    ),
];

/// `wording` is the text of the other chapters.
pub(super) fn chapter(wording: &str) -> Chapter {
    let used = TERMS.iter().filter(|(term, _)| uses(wording, term));
    let mut definitions: Vec<Definition> = used
        .map(|&(term, meaning)| Definition {
            term: term.to_owned(),
            meaning: meaning.to_owned(),
        })
        .collect();
    definitions.sort_by_key(|definition| definition.term.to_lowercase());
    Chapter::new("Glossary", vec![Block::Definitions(definitions)])
}

/// Whether a text has a term as whole words, perhaps with a capital or in the plural.
fn uses(text: &str, term: &str) -> bool {
    let is_whole = |(start, found): (usize, &str)| {
        let after = &text[start + found.len()..];
        let after = after.strip_prefix('s').unwrap_or(after);
        !text[..start].ends_with(char::is_alphabetic) && !after.starts_with(char::is_alphabetic)
    };
    text.match_indices(term).any(is_whole) || text.match_indices(&capital(term)).any(is_whole)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_term_is_not_found_inside_another_word() {
        assert!(uses("Sidings (STB's)", "siding") && uses("Sidings (STB's)", "STB"));
        assert!(!uses("residing at 65 dBA", "siding") && !uses("residing at 65 dBA", "dB"));
    }
}

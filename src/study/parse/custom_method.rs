//! The `[model.custom]` section.
//!
//! Every key of a table is read before giving up, or the rest would be reported as unknown.

use std::ops::RangeInclusive;

use crate::acoustics::methods::custom::{
    CustomEquations, CustomHorn, CustomVehicle, LEAST_SPREADING, ReferenceLevel,
};
use crate::base::words::with_plain_spaces;
use crate::study::keys::Keys;

/// In dBA.
const LEVELS: RangeInclusive<f64> = 40.0..=160.0;

/// `None` once an error has been logged.
pub(super) fn read_custom(keys: &Keys<'_>) -> Option<CustomEquations> {
    let name = keys.text("name").map(|name| on_one_line(&name));
    let source = read_source(keys);

    keys.require(
        "distance_ft",
        "Give the distance from the track at which the levels hold, such as 100.",
    );
    let distance_ft = keys.number("distance_ft", 1.0..=1_000.0);
    keys.require(
        "speed_mph",
        "Give the speed at which the levels hold, such as 40.",
    );
    let speed_mph = keys.number("speed_mph", 1.0..=400.0);
    keys.require(
        "spreading",
        "Give the dB lost for each tenfold distance: 10 for 3 dB a doubling, 15 for 4.5 dB.",
    );
    let spreading = keys.number("spreading", LEAST_SPREADING..=30.0);

    keys.require(
        "locomotive",
        "Write locomotive = { sel = …, speed = … }, with the numbers of your source.",
    );
    let locomotive = keys.table("locomotive").as_ref().and_then(read_locomotive);
    keys.require(
        "car",
        "Write car = { sel = …, speed = … }, or the same with `leq` in place of `sel`.",
    );
    let car = keys.table("car").as_ref().and_then(read_car);
    let horn = keys.table("horn").as_ref().and_then(read_horn);
    let jointed_db = keys.number("jointed_db", 0.0..=20.0);

    Some(CustomEquations {
        name: name.filter(|name| !name.is_empty()),
        source: source?,
        distance_ft: distance_ft?,
        speed_mph: speed_mph?,
        spreading: spreading?,
        locomotive: locomotive?,
        car: car?,
        horn,
        jointed_db,
    })
}

fn read_source(keys: &Keys<'_>) -> Option<&'static str> {
    const FIX: &str = "Cite the document and the page that the numbers come from. The appendix \
                       prints it.";

    keys.require("source", FIX);
    let source = on_one_line(&keys.text("source")?);
    if source.is_empty() {
        keys.error("source", "the citation is blank", FIX);
        return None;
    }
    // Terms and distance laws hold a citation as static text. This keeps one line for each study.
    Some(source.leak())
}

/// Text that may have been pasted over several lines, as it fits a sentence or a cell.
fn on_one_line(text: &str) -> String {
    let text = with_plain_spaces(text);
    let words: Vec<&str> = text
        .split(|c: char| c.is_whitespace() || c.is_control())
        .filter(|word| !word.is_empty())
        .collect();
    words.join(" ")
}

fn read_locomotive(keys: &Keys<'_>) -> Option<CustomVehicle> {
    keys.require("sel", "Give the SEL of one locomotive in dBA.");
    let sel = keys.number("sel", LEVELS);
    let speed = read_speed_slope(keys);

    Some(CustomVehicle {
        level: ReferenceLevel::Sel(sel?),
        speed: speed?,
    })
}

fn read_car(keys: &Keys<'_>) -> Option<CustomVehicle> {
    const FIX: &str = "Give one of them: `sel` for the SEL of one car, or `leq` for the level \
                       while the cars pass.";

    let sel = keys.number("sel", LEVELS).map(ReferenceLevel::Sel);
    let leq = keys.number("leq", LEVELS).map(ReferenceLevel::Leq);
    if keys.has("sel") && keys.has("leq") {
        keys.error("leq", "the car has both `sel` and `leq`", FIX);
    } else if !keys.has("sel") && !keys.has("leq") {
        keys.error("sel", "the car has neither `sel` nor `leq`", FIX);
    }
    let speed = read_speed_slope(keys);

    Some(CustomVehicle {
        level: sel.or(leq)?,
        speed: speed?,
    })
}

fn read_speed_slope(keys: &Keys<'_>) -> Option<f64> {
    keys.require(
        "speed",
        "Give K of the term K log(S / speed_mph), with its sign, or 0 if speed plays no part.",
    );
    keys.number("speed", -40.0..=60.0)
}

fn read_horn(keys: &Keys<'_>) -> Option<CustomHorn> {
    keys.require("sel", "Give the SEL of a horn near the crossing in dBA.");
    let sel = keys.number("sel", LEVELS);
    let far_sel = keys.number("far_sel", LEVELS);

    let sel = sel?;
    if far_sel.is_some_and(|far_sel| far_sel > sel) {
        keys.error(
            "far_sel",
            "the horn is louder far from the crossing than near it",
            "`sel` is for the half of the zone that is nearer the crossing. Are the two swapped?",
        );
    }
    Some(CustomHorn { sel, far_sel })
}

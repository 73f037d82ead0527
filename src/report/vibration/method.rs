//! How vibration was assessed in one run, and what was assumed.

use std::collections::BTreeSet;

use crate::acoustics::vibration::{Curve, FreightCars, Site};
use crate::base::format::{count, short};
use crate::exposure::vibration::Vibration;
use crate::report::passage::{Basis, Passage};
use crate::report::results::Results;

/// What comes before the tables of vibration.
pub(crate) fn passages(results: Results<'_>) -> Vec<Passage> {
    let settings = results.settings().vibration.as_ref();
    let Some((vibration, settings)) = results.vibration().zip(settings) else {
        return Vec::new();
    };

    let mut levels = Passage::new("Levels of vibration");
    add_equations(&mut levels, vibration);
    add_adjustments(&mut levels, vibration);
    add_site(&mut levels, vibration, settings.site);
    levels.paragraph(ENDS);

    let mut limits = Passage::new("Limits of vibration");
    limits.paragraph(LIMITS);
    if vibration
        .tracks()
        .iter()
        .any(|track| track.has_long_freight())
    {
        add_freight(&mut limits, settings.freight_cars);
    }
    if results.compares_scenarios() {
        limits.paragraph(EXISTING);
    }
    vec![levels, limits]
}

const LEVELS: &str = "Ground-borne vibration follows the FTA's general assessment (FTA 2006, \
    chapters 8 to 10). The level is read from the curves of its Figure 10-1, which lie at the \
    upper range of what is measured beside well-kept track. The polynomials that stand for them \
    here meet the ends of those curves within 0.6 dB. The levels of different trains do not add: \
    each is judged by itself.";

const ENDS: &str = "The curves run from 10 to 300 ft. A nearer building has the level at 10 ft, \
    and a farther one has no level. If a limit is still passed at 300 ft, the zone stops there, \
    and buildings beyond it are marked as not judged, out to the longest screening distance of \
    the FTA's Table 9-2: 600 ft, or 900 ft where the ground carries vibration well.";

const LIMITS: &str = "A level at or over the limit of the FTA's Table 8-1 is an impact. For \
    frequent events (over 70 a day), occasional ones (30 to 70) and infrequent ones, the limits \
    are 72, 75 and 80 VdB where people sleep (category 2), and 75, 78 and 83 VdB at schools and \
    other institutions (category 3). For sensitive equipment (category 1) the limit is 65 VdB. \
    Its Table 8-2 has those of studios and theaters. Events are counted over all the tracks that \
    run side by side within 200 ft. Ground-borne noise is judged too where it can govern: over \
    tunnels, and on stiff clay. It is the level less 35 dB, or less 20 dB over a tunnel in rock or \
    stiff clay.";

const EXISTING: &str = "Where the baseline already reaches a limit, the FTA's section 8.1.2 \
    decides whether there is a new impact. Trains that run as before are none. Added or stronger \
    trains that reach their limit are an impact if the line had fewer than 5 trains a day; with 5 \
    to 12, unless they are at least 5 VdB below the baseline; and with more, only if the trains \
    double or the level rises by 3 VdB. Track that is moved or rebuilt is an impact if the level \
    rises by more than 3 VdB.";

/// One for each curve that is used.
fn add_equations(passage: &mut Passage, vibration: &Vibration) {
    passage.paragraph(LEVELS);
    let tracks = vibration.tracks().iter();
    let curves: BTreeSet<Curve> = tracks.flat_map(|track| track.curves()).collect();
    for curve in curves {
        let [constant, factors @ ..] = curve.coefficients();
        let mut formula = format!("Lv ({curve}) = {constant:.2}");
        for (factor, power) in factors.iter().zip(["x", "x²", "x³"]) {
            formula += &format!(" {} {:.2} {power}", sign(*factor), factor.abs());
        }
        let mph = curve.reference_speed().0;
        passage.equation(format!("{formula} + 20 log(S / {mph}) + A"));
    }
    passage.definitions([
        ("Lv", "the highest level of a pass-by, in VdB"),
        (
            "x",
            "the logarithm of the distance from the centre of the track, in feet",
        ),
        ("S", "the speed, in mph"),
        (
            "A",
            "the sum of the adjustments below, from the FTA's Table 10-1",
        ),
    ]);
}

fn add_adjustments(passage: &mut Passage, vibration: &Vibration) {
    let tracks = vibration.tracks().iter();
    let used: BTreeSet<String> = tracks
        .flat_map(|track| track.adjustments())
        .map(|term| format!("{}: {}", term.label, signed_db(term.db.0)))
        .collect();
    if used.is_empty() {
        passage.paragraph("The trains and the track need no adjustment.");
        return;
    }
    passage.paragraph(
        "These adjustments apply to some of the trains or the track. Of those that exclude one \
         another, only the greatest counts.",
    );
    passage.list(used);

    if let Some(depth) = vibration
        .tracks()
        .iter()
        .flat_map(|track| track.tunnel_depths())
        .reduce(f64::min)
    {
        let value = format!("{} ft below the foundations, at the least", short(depth));
        passage.assume(
            "Vibration: rails in a tunnel",
            value,
            Basis::of(depth == 0.0),
        );
    }
}

fn add_site(passage: &mut Passage, vibration: &Vibration, site: Site) {
    let Site {
        soil,
        foundation,
        floor,
    } = site;
    let room = match floor {
        0 => "the basement or slab".to_owned(),
        1 => "the first floor".to_owned(),
        _ => format!("floor {floor}"),
    };
    let mut paragraph = format!(
        "Unless a receptor gives its own, the level is that of {room} of {} on {}. The \
         foundation, the floor and the resonances of the room together make {}.",
        foundation.building(),
        soil.description(),
        signed_db(site.building_gain().0)
    );
    if vibration.site_zone_count() > 0 {
        let zones = count(vibration.site_zone_count(), "zone");
        paragraph += &format!(" The study gives other soil or buildings in {zones}.");
    }
    passage.paragraph(paragraph);

    let default = Site::default();
    for (subject, value, is_default) in [
        ("soil", soil.to_string(), soil == default.soil),
        (
            "foundation",
            foundation.to_string(),
            foundation == default.foundation,
        ),
        ("room", room, floor == default.floor),
    ] {
        passage.assume(
            format!("Vibration: {subject}"),
            value,
            Basis::of(is_default),
        );
    }
}

fn add_freight(passage: &mut Passage, cars: FreightCars) {
    let is_default = cars.adjustment.0 == 0.0;
    let (level, remark) = if is_default {
        (
            "the level of the locomotives".to_owned(),
            ", which errs on the high side",
        )
    } else {
        let db = signed_db(cars.adjustment.0);
        (format!("the level of the locomotives {db}"), "")
    };
    passage.paragraph(format!(
        "Following the FTA's section 8.1.3, the locomotives and the cars of a freight train are \
         judged apart, if the cars take over {} seconds to pass. The locomotives have the limit \
         for the number of trains, and the cars that for frequent events. The FTA has no curve \
         for cars, so they are given {level}{remark}. Its limits were drawn from transit, and it \
         allows them to be disregarded on a spur with very few or short trains.",
        short(cars.long_train_seconds)
    ));
    passage.assume("Vibration: freight cars", level, Basis::of(is_default));
}

fn sign(value: f64) -> char {
    if value < 0.0 { '−' } else { '+' }
}

fn signed_db(db: f64) -> String {
    format!("{}{} dB", sign(db), short(db.abs()))
}
